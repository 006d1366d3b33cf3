"""The lines of the prepared pair in the fields, and the Förster defects that a field tunes."""

from typing import Any

from ...two_atoms.diagonalized.potential import LOOSE
from ...two_atoms.laboratory import in_fields
from ..drawing.painter import Point
from ..inputs import lab
from ..panel import (
    PREPARED,
    Panel,
    Plot,
    distances,
    framed_window,
    potential_needs,
    potential_sketch,
)
from ..view.calls import NP, PLOTS, Call
from ..view.selection import Selection

USES = (*PREPARED, "efield", "bfield")


def _potential(s: Selection) -> Call:
    frame = s.frame("curves")
    low, high = (frame.left, frame.right) if frame else in_fields.focus(s.pair._system)
    curve = lab.in_fields(s).call("potential", distances(low, high), tolerance=LOOSE)
    return PLOTS.call("potential", curve, scale="linear", window=framed_window(frame))


def _radius(s: Selection) -> Call:
    """Over θ, so the same call serves while θ moves."""
    angles = NP.call("radians", range(0, 181, 15))
    found = lab.in_fields(s, theta_deg=0).call("blockade", s.rabi_mhz, angles)
    return PLOTS.call("blockade", found, theta_deg=s.theta_deg)


def _tuning(s: Selection) -> Call:
    found = s.pair_call().call("stark_resonances", m1=s.m1, m2=s.m2, bfield=s.bfield)
    return PLOTS.call("stark_resonances", found, efield=s.efield)


def pick_field(s: Selection, point: Point) -> dict[str, Any]:
    return {"efield": float(f"{point.x:.4g}")}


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
        Plot("radius", "Blockade radius", _radius, (*USES, "rabi_mhz"), retired=True),
        Plot(
            "tuning",
            "Förster defects",
            _tuning,
            tuple(x for x in USES if x != "theta_deg"),
            click=pick_field,
        ),
    ),
    group="lab",
    controls=lambda store: [*lab.field_controls(store), lab.rabi_slider(store)],
    cards=lab.cards,
    warning=lab.warning,
    needs=lambda s: (lab.scan(s),),
    idle=("K", "omega"),
)
