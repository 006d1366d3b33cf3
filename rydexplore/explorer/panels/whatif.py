"""Drag one quantum defect, and watch C6 and the resonances move."""

from typing import Any

import ipywidgets as widgets

from ...atoms.terms import dipole_partners, parse_term
from .. import controls
from ..panel import Panel, Plot, pick_point
from ..selection import Selection
from ..store import Store
from .overview import c6_vs_n
from .resonances import resonance


def _options(s: Selection) -> list[tuple[str, str]]:
    """The Ritz series that this pair's C6 depends on."""
    options = {}
    for atom, series in ((s.atom, s.series), s.second[:2]):
        record, own = s.base[atom], parse_term(series)
        for term in (own, *dipole_partners(own)):
            if term in record.by_term and record[term].ritz:
                options[record.label(term)] = f"{atom} {term}"
    return list(options.items())


def _varied(s: Selection) -> str | None:
    values = [value for _, value in _options(s)]
    return s.vary if s.vary in values else next(iter(values), None)


def _slider(s: Selection) -> dict[str, Any]:
    if (varied := _varied(s)) is None:
        return {"disabled": True, "value": 0}
    atom, series = varied.split()
    centre = s.base.series(atom, series).ritz[0]
    value = next((d for a, t, d in s.whatif if (a, t) == (atom, series)), centre)
    low, high = min(value, centre - s.reach), max(value, centre + s.reach)
    return {"min": low, "max": high, "step": s.reach / 50, "value": value, "disabled": False}


def _controls(store: Store) -> list[Any]:
    def drag(delta0: float) -> None:
        s = store.selection
        atom, series = str(_varied(s)).split()
        kept = tuple(change for change in s.whatif if change[:2] != (atom, series))
        moved = abs(delta0 - s.base.series(atom, series).ritz[0]) > 1e-9
        store.change(whatif=kept + ((atom, series, round(delta0, 9)),) * moved)

    def choices(s: Selection) -> dict[str, Any]:
        return {"options": tuple(_options(s)), "value": _varied(s)}

    slider = widgets.FloatSlider(description="δ0", readout_format=".5f")
    return [
        controls.bind(store, widgets.Dropdown(description="Vary"), "vary", choices),
        controls.bind(store, slider, "delta0", _slider, drag),
        controls.menu(store, "reach", "Range", [(f"±{x}", x) for x in (0.005, 0.05, 0.5)]),
        controls.button("reset", "Reset", lambda: store.change(whatif=())),
        controls.scale_menu(store),
    ]


PANEL = Panel(
    "whatif",
    "What if",
    6,
    (
        Plot("changed", "C6 against n", lambda s: c6_vs_n(s, bool(s.whatif)), click=pick_point),
        Plot("moved", "C6 and the Förster defect", resonance, click=pick_point),
    ),
    _controls,
)
