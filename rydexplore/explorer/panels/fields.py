"""The lines of the prepared pair in the fields, and the Förster defects that a field tunes."""

import math
from dataclasses import replace

from ...common.notes import Kind, only
from ...two_atoms.diagonalized.problem import LOOSE
from ...two_atoms.laboratory import in_fields
from ..drawing import in_lab
from ..drawing.headline import Card, prepared_card
from ..drawing.painter import Point
from ..inputs import controls, lab
from ..panel import (
    PREPARED,
    Panel,
    Plot,
    Stage,
    Switch,
    dipoles_switch,
    distances,
    framed_window,
    potential_stages,
)
from ..view.calls import NP, PLOTS, Call
from ..view.selection import Changes, Selection

FIELDS = ("efield", "bfield")
USES = (*PREPARED, *FIELDS, "r")


def _potential(s: Selection) -> Call:
    frame = s.frame("curves")
    low, high = (frame.left, frame.right) if frame else in_fields.focus(s.system)
    options = {"quadrupole": None if s.quadrupole else False, "tolerance": LOOSE}
    curve = lab.in_fields(s).call("potential", distances(low, high), **options)
    return PLOTS.call(
        "potential", curve, scale="linear", window=framed_window(frame), r=lab.distance(s)
    )


def _scan(s: Selection) -> Call:
    """From zero to the end of the field's slider. It stays the same while that moves."""
    field = getattr(s, s.tune)
    stops = lab.electric_stops(s) if s.tune == "efield" else lab.magnetic_stops(s)
    end = math.copysign(max(*stops, abs(field)), field)
    switched_off: Changes = {s.tune: 0}
    without = lab.in_fields(replace(s, **switched_off))
    return without.call("field_scan", **{s.tune: NP.call("linspace", 0, end, 2)})


def _defects(s: Selection, scan: Call | None = None) -> Call:
    found = s.pair_call().call("stark_resonances", m1=s.m1, m2=s.m2, bfield=s.bfield)
    return PLOTS.call("stark_resonances", found, efield=s.efield, scan=scan)


def _tuning(s: Selection) -> Call:
    if s.tune == "efield":
        return _defects(s, _scan(s))
    return PLOTS.call("field_scan", _scan(s), bfield=s.bfield)


def _stages(s: Selection) -> list[Stage]:
    """Against E, the defects are known long before ⟨C6⟩."""
    return [Stage(_defects(s), tuple(_defects(s).inputs()))] if s.tune == "efield" else []


def _switches(s: Selection) -> list[Switch]:
    return [
        Switch(f"Against {symbol}", s.tune == name, {"tune": name}, f"Scans the {word} field.")
        for name, symbol, word in (("efield", "E", "electric"), ("bfield", "B", "magnetic"))
    ]


def _cards(s: Selection) -> list[Card]:
    radius = in_lab.radius_card(s)
    radius = radius._replace(small="from |a b⟩") if s.exchanges else radius
    return [prepared_card(s), radius, *in_lab.coefficient_cards(s)]


def _warning(s: Selection) -> str:
    """A resonance comes first, since it is what this tab tunes."""
    return next(iter(only(in_lab.remarks(s).details, Kind.RESONANCE)), "") or in_lab.warning(s)


def _pick_field(s: Selection, point: Point) -> Changes:
    return {s.tune: float(f"{point.x:.4g}")}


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
            talk=FIELDS,
            help="The energy of the prepared pair against R. A heavier line holds more of that "
            "state. Drag to zoom.",
        ),
        Plot(
            "tuning",
            "Tuning with a field",
            _tuning,
            USES,
            stages=_stages,
            click=_pick_field,
            switches=_switches,
            slow=True,
            talk=FIELDS,
            help="⟨C6⟩ against a field, over the gap to each intermediate pair. Where one is zero, "
            "⟨C6⟩ has a pole. A click sets the field.",
        ),
    ),
    group="lab",
    controls=lambda store: [
        *lab.field_controls(store),
        lab.rabi_slider(store),
        lab.distance_slider(store),
    ],
    more=lambda store: [controls.dipoles_only(store)],
    cards=_cards,
    warning=_warning,
    remarks=in_lab.remarks,
    needs=in_lab.needs,
    gives_shift=True,
    slow_readout=True,
    idle=("K", "omega"),
    about="The pair in electric and magnetic fields, which shift its levels and can tune it into "
    "a resonance.",
)
