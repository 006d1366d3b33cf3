"""The lines of the prepared pair in the fields, and the Förster defects that a field tunes."""

from ...common.notes import Kind, only
from ...two_atoms.diagonalized.problem import LOOSE
from ...two_atoms.laboratory import in_fields
from ..drawing.headline import Card, prepared_card
from ..drawing.painter import Point
from ..inputs import controls, lab
from ..panel import (
    PREPARED,
    Panel,
    Plot,
    dipoles_switch,
    distances,
    framed_window,
    potential_stages,
)
from ..view.calls import PLOTS, Call, attempt
from ..view.selection import Changes, Selection

USES = (*PREPARED, "efield", "bfield")
AT_ANY_ANGLE = tuple(name for name in USES if name != "theta_deg")


def _potential(s: Selection) -> Call:
    frame = s.frame("curves")
    low, high = (frame.left, frame.right) if frame else in_fields.focus(s.system)
    options = {"quadrupole": None if s.quadrupole else False, "tolerance": LOOSE}
    curve = lab.in_fields(s).call("potential", distances(low, high), **options)
    return PLOTS.call("potential", curve, scale="linear", window=framed_window(frame))


def _tuning(s: Selection) -> Call:
    found = s.pair_call().call("stark_resonances", m1=s.m1, m2=s.m2, bfield=s.bfield)
    return PLOTS.call("stark_resonances", found, efield=s.efield)


def _cards(s: Selection) -> list[Card]:
    radius = lab.radius_card(s)._replace(small="from |a b⟩" if s.exchanges else "")
    return [prepared_card(s), radius, *lab.coefficient_cards(s)]


def _warning(s: Selection) -> str:
    """A resonance comes first, since it is what this tab tunes."""
    return next(iter(only(lab.remarks(s).details, Kind.RESONANCE)), "") or lab.warning(s)


def pick_field(s: Selection, point: Point) -> Changes:
    return {"efield": float(f"{point.x:.4g}")}


PANEL = Panel(
    "fields",
    "Fields",
    8,
    (
        Plot(
            "curves",
            "Potential in the fields",
            _potential,
            USES,
            stages=lambda s: potential_stages(_potential(s)),
            zooms=True,
            switches=dipoles_switch,
            help="The energy of the prepared pair against R. A heavier line holds more of that "
            "state. Drag to zoom.",
        ),
        Plot(
            "tuning",
            "Förster defects",
            _tuning,
            AT_ANY_ANGLE,
            click=pick_field,
            help="The gap to each intermediate pair, against the field. A zero is a resonance: "
            "click it to go there.",
        ),
    ),
    group="lab",
    controls=lambda store: [*lab.field_controls(store), lab.rabi_slider(store)],
    more=lambda store: [controls.dipoles_only(store)],
    cards=_cards,
    warning=_warning,
    remarks=lab.remarks,
    needs=lambda s: (lab.scan(s), *map(attempt, lab.coefficients(s))),
    slow_readout=True,
    idle=("K", "omega"),
    about="The pair in electric and magnetic fields, which shift its levels and can tune it into "
    "a resonance.",
)
