"""One atom: the character of its levels, and their shifts in fields."""

from ...errors import InputError
from ...one_atom.terms import parse_term
from ...text import fraction, rounded
from ..calls import PLOTS, Call, evaluate
from ..headline import Card
from ..panel import LEVEL, Panel, Plot, pick_point
from ..selection import Selection
from .fields import field_controls, pick_field


def _stark_map(s: Selection) -> Call:
    found = s.level_call().call("stark_map", s.m1, bfield=s.bfield)
    return PLOTS.call("stark_map", found, efield=s.efield)


def _character(s: Selection) -> list[Card]:
    level = evaluate(s.level_call())
    parts = [
        f"{100 * w:.0f} % {parse_term(t).symbol}" for t, w in level.weights.items() if w > 0.05
    ]
    return [
        Card(
            "state",
            level.title,
            "",
            ", ".join(parts) if max(level.weights.values()) < 0.995 else "",
        ),
        Card("nu", f"ν = {level.nu:.5f}", "", f"{rounded(level.energy, digits=7)} GHz"),
        Card("lande", f"g = {level.lande:.4f}".replace("-", "−")),
    ]


def _in_fields(s: Selection) -> list[Card]:
    level, small = evaluate(s.level_call()), f"M = {fraction(s.m1)}"
    try:
        if s.efield or s.bfield:
            text = f"Shift {rounded(1e3 * level.shift(s.m1, s.efield, s.bfield))} MHz"
        else:
            text = f"α = {rounded(level.polarizability(s.m1))} MHz/(V/cm)²"
    except InputError as error:
        text, small = "No shift", str(error)
    return [Card("shift", text, "", small)]


PANEL = Panel(
    "levels",
    "Levels",
    5,
    (
        Plot(
            "lu-fano",
            "Lu-Fano plot",
            lambda s: PLOTS.call("lu_fano", s.level_call().call("lu_fano")),
            LEVEL,
            click=pick_point,
            cards=_character,
        ),
        Plot(
            "stark",
            "Stark map",
            _stark_map,
            (*LEVEL, "m1", "efield", "bfield"),
            click=pick_field,
            cards=lambda s: [_character(s)[0], *_in_fields(s)],
        ),
    ),
    controls=field_controls,
    cards=lambda s: [*_character(s), *_in_fields(s)],
    lacks=lambda s: None,
)
