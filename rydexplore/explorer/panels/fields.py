"""The prepared pair in an electric and a magnetic field, at an angle."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from ...one_atom.stark import nearby
from ...text import rounded
from ...two_atoms.diagonalized.potential import LOOSE
from ...two_atoms.laboratory import in_fields
from .. import controls
from ..calls import NP, PLOTS, Call, evaluate
from ..headline import Card, prepared_card
from ..painter import Point
from ..panel import (
    PREPARED,
    Panel,
    Plot,
    distances,
    framed_window,
    potential_needs,
    potential_sketch,
)
from ..selection import Selection
from ..store import Store

USES = (*PREPARED, "efield", "bfield")
_ROUND = [m * 10**e / 1e7 for e in range(10) for m in (10, 12, 15, 20, 25, 30, 40, 50, 60, 80)]


def _lab(s: Selection, theta_deg: float) -> Call:
    theta = NP.call("radians", theta_deg)
    return s.pair_call().call("in_fields", s.efield, s.bfield, theta, m1=s.m1, m2=s.m2)


def _potential(s: Selection) -> Call:
    frame, lab = s.frame("curves"), _lab(s, s.theta_deg)
    low, high = (frame.left, frame.right) if frame else in_fields.focus(s.pair._system)
    curve = lab.call("potential", distances(low, high), tolerance=LOOSE)
    return PLOTS.call("potential", curve, scale="linear", window=framed_window(frame))


def _blockade(s: Selection) -> Call:
    """Over θ, so the same call serves while θ moves."""
    return _lab(s, 0).call("blockade", s.rabi_mhz, NP.call("radians", range(0, 181, 15)))


def _resonances(s: Selection) -> Call:
    return s.pair_call().call("stark_resonances", m1=s.m1, m2=s.m2, bfield=s.bfield)


def _own_radius(s: Selection) -> Call:
    return _lab(s, s.theta_deg).call("blockade", s.rabi_mhz)


def _cards(s: Selection) -> list[Card]:
    lab, blockade = evaluate(_lab(s, s.theta_deg)), evaluate(_own_radius(s))
    radius = f"{'' if blockade.valid else 'under '}{rounded(float(blockade), digits=3)} µm"
    cards = [prepared_card(s), Card("radius", f"Blockade radius {radius}")]
    misleads = not 0.8 < blockade.radius_c6 / blockade.radius < 1.25
    c6 = f"⟨C6⟩ = {rounded(lab.c6(), digits=3)} GHz µm⁶"
    cards.append(Card("c6", c6, "", "no guide here" * misleads))
    if abs(lab.c3()) > 1e-9:
        cards.append(Card("c3", f"⟨C3⟩ = {rounded(1e3 * lab.c3(), digits=3)} MHz µm³"))
    return cards


def pick_field(s: Selection, point: Point) -> dict[str, Any]:
    return {"efield": float(f"{point.x:.4g}")}


def _limits(s: Selection) -> list[float]:
    """The electric and magnetic fields at which either atom meets a manifold."""
    return [
        min(x) for x in zip(*(nearby.manifold_fields(*s.place(x)) for x in (s.first, s.second)))
    ]


def _stops(top: float, decades: float) -> list[float]:
    return [0, *(x for x in _ROUND if top / 10**decades <= x <= top)]


def field_controls(
    store: Store, strongest: Callable[[Selection], float] | None = None
) -> list[Any]:
    """A slider whose range follows n for each field, and a box for any value."""

    def magnetic(s: Selection) -> list[float]:
        return [sign * x for x in _stops(_limits(s)[1] / 3, 3.5) for sign in (-1, 1)]

    def electric(s: Selection) -> list[float]:
        return _stops(strongest(s) if strongest else 0.8 * _limits(s)[0], 2.5)

    made = []
    for name, label, stops, low in (
        ("efield", "E (V/cm)", electric, 0),
        ("bfield", "B (G)", magnetic, -1e4),
    ):
        exact = widgets.BoundedFloatText(min=low, max=1e4, step=0.01 if name == "efield" else 0.1)
        made += [
            controls.stops(store, name, label, stops, readout=False),
            controls.bind(store, exact, name),
        ]
    return made


PANEL = Panel(
    "fields",
    "Fields",
    7,
    (
        Plot(
            "curves",
            "Potential in the fields",
            _potential,
            USES,
            potential_needs,
            sketch=potential_sketch,
            zooms=True,
        ),
        Plot(
            "radius",
            "Blockade radius",
            lambda s: PLOTS.call("blockade", _blockade(s), theta_deg=s.theta_deg),
            (*USES, "rabi_mhz"),
        ),
        Plot(
            "tuning",
            "Förster defects",
            lambda s: PLOTS.call("stark_resonances", _resonances(s), efield=s.efield),
            tuple(name for name in USES if name != "theta_deg"),
            click=pick_field,
        ),
    ),
    group="lab",
    controls=lambda store: [*field_controls(store), controls.rabi_slider(store)],
    cards=_cards,
    needs=lambda s: (_own_radius(s),),
)
