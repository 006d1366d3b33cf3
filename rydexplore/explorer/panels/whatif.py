"""Drag one quantum defect, and watch C6 and the resonances move."""

from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as widgets

from ...common.errors import number
from ...common.notes import Kind, Note
from ...one_atom.ritz import Atom
from ...one_atom.terms import dipole_partners, parse_term
from ..inputs import controls
from ..inputs.slider import DECIMALS, Scale
from ..panel import STATE, Panel, Plot, pick_point
from ..view.calls import evaluate
from ..view.selection import RANGES, Changes, Selection
from ..view.store import Store
from .overview import c6_vs_n
from .resonances import resonance

USES = (*STATE, "vary", "delta0")
STEPS = 50  # of the slider, either way


def _options(s: Selection) -> list[tuple[str, str]]:
    """The Ritz series that this pair's C6 depends on."""
    options = {}
    for atom, series in ((s.atom, s.series), s.second[:2]):
        if isinstance(record := s.base[atom], Atom):
            for term in (parse_term(series), *dipole_partners(parse_term(series))):
                if s.has_delta0(atom, str(term)):
                    options[record.label(term)] = f"{atom} {term}"
    return list(options.items())


def _varied(s: Selection) -> str | None:
    values = [value for _, value in _options(s)]
    return s.vary if s.vary in values else next(iter(values), None)


def _values(s: Selection) -> tuple[float, float]:
    """δ0 of the varied series: in the data set, and now."""
    if (varied := _varied(s)) is None:
        return 0, 0
    atom, series = varied.split()
    centre = s.base.series(atom, series).ritz[0]
    return centre, next((d for a, t, d in s.whatif if (a, t) == (atom, series)), centre)


def _scale(s: Selection) -> Scale:
    centre, value = _values(s)
    stops = (round(centre + i * s.reach / STEPS, DECIMALS) for i in range(-STEPS, STEPS + 1))
    return Scale("δ0", round(value, DECIMALS), stops, disabled=_varied(s) is None)


def _with_delta0(s: Selection, delta0: float) -> Selection:
    number(delta0, "δ0", RANGES["delta0"].low, RANGES["delta0"].high)
    atom, series = str(_varied(s)).split()
    changes = [change for change in s.whatif if change[:2] != (atom, series)]
    if delta0 != round(_values(s)[0], DECIMALS):
        changes.append((atom, series, float(delta0)))
    moved = s.changed(whatif=tuple(changes))
    evaluate(moved.pair_call())  # which refuses a defect that the data set cannot have
    return moved


def _controls(store: Store) -> list[Any]:
    def choices(s: Selection) -> Changes:
        return {"options": tuple(_options(s)), "value": _varied(s)}

    return [
        controls.bind(store, widgets.Dropdown(description="Vary"), "vary", choices),
        controls.slider(store, "delta0", _scale, _with_delta0),
        controls.menu(store, "reach", "Range", [(f"±{x}", x) for x in (0.005, 0.05, 0.5)]),
        controls.button("reset", "Reset", lambda: store.change(whatif=())),
    ]


def _lacks(s: Selection) -> Note | None:
    if s.pair.c6_unavailable or _options(s):
        return s.pair.c6_unavailable
    cause = "comes from multichannel models, which have no single δ0 to vary."
    return Kind.DATA.remark(f"{s.pair.title} {cause}")


PANEL = Panel(
    "whatif",
    "What if",
    12,
    (
        Plot(
            "changed",
            "C6 against n",
            lambda s: c6_vs_n(replace(s, scaled=True), overlay=bool(s.changes)),
            USES,
            talk=("delta0",),
            click=pick_point,
            help="C6·n⁻¹¹ with your δ0, beside that with the measured one.",
        ),
        Plot(
            "moved",
            "Förster defect",
            partial(resonance, with_c6=False),
            USES,
            talk=("delta0",),
            click=pick_point,
            help="The gap to the leading intermediate pair. It moves with δ0, and a resonance "
            "lies where it is zero.",
        ),
    ),
    group="trust",
    controls=_controls,
    more=lambda store: [controls.scale_menu(store)],
    lacks=_lacks,
    about="C6 rests on measured quantum defects. Drag one, and see how much that matters.",
)
