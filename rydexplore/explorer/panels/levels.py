"""One atom: the character of its levels, and their shifts in fields."""

from dataclasses import replace
from typing import Any

from ...common.errors import InputError
from ...common.notes import Severity, only
from ...common.text import fraction, rounded
from ...one_atom import lasers
from ...one_atom.lifetime import Lifetime
from ...one_atom.terms import parse_term
from ...pictures import maps
from ..drawing.headline import Card, Remarks
from ..drawing.painter import Point
from ..inputs.lab import field_controls
from ..panel import LEVEL, Panel, Plot, Stage, paragraphs, pick_point, table_html
from ..view.calls import PLOTS, Call, attempt, evaluate, made_by
from ..view.selection import Changes, Selection


def _stark_map(s: Selection) -> Call:
    options: dict[str, Any] = {}
    if frame := s.frame("stark"):
        options = {"max_efield": frame.right, "min_efield": frame.left, "window": frame[3:]}
    found = s.level_call().call("stark_map", s.m1, bfield=s.bfield, **options)
    return PLOTS.call("stark_map", found, efield=s.efield)


def _stark_stages(s: Selection) -> list[Stage]:
    call = _stark_map(s)
    low_l = replace(call, kwargs=(*call.kwargs, ("every_l", False)))
    return [Stage(low_l, (made_by(maps.stark_sketch, *call.inputs()),))]


def _shift(s: Selection) -> Call:
    return s.level_call().call("shift", s.m1, s.efield, s.bfield)


def _character(s: Selection) -> list[Card]:
    level = evaluate(s.level_call())
    shares = {parse_term(term).symbol: share for term, share in level.weights.items()}
    parts = [f"{100 * share:.0f} % {term}" for term, share in shares.items() if share > 0.05]
    return [
        Card("state", level.title, ", ".join(parts) if max(shares.values()) < 0.995 else ""),
        Card("nu", f"ν = {level.nu:.5f}", f"{rounded(level.energy, digits=7)} GHz"),
        Card("lande", f"g = {level.lande:.4f}".replace("-", "−")),
    ]


def _in_fields(s: Selection) -> list[Card]:
    level = evaluate(s.level_call())
    small = f"M = {fraction(s.m1)}"
    try:
        if s.efield or s.bfield:
            if isinstance(shift := evaluate(attempt(_shift(s))), InputError):
                return [
                    Card("shift", "Shift unknown", "the level cannot be followed to these fields")
                ]
            text = f"Shift {rounded(1e3 * shift)} MHz"
        else:
            text = f"α = {rounded(level.polarizability(s.m1))} MHz/(V/cm)²"
    except InputError as error:
        text = "Shift unknown"
        small = str(error)
    return [Card("shift", text, small)]


def _pick_field(s: Selection, point: Point) -> Changes:
    return {"efield": float(f"{point.x:.4g}")}


def _remarks(s: Selection) -> Remarks:
    notes = evaluate(s.level_call()).notes
    return Remarks.of([*only(notes, Severity.WARNING, Severity.ESTIMATE)], [*notes])


def _lifetime(s: Selection) -> Call:
    return attempt(s.level_call().call("lifetime"))


def _for_the_laser(s: Selection) -> str:
    level = evaluate(s.level_call())
    found = evaluate(_lifetime(s))
    lines = [str(found)] if isinstance(found, InputError) else _lifetime_in_words(found)
    rows = [
        (f"{low.n} {low.term.symbol}", f"{level.wavelength(f'{s.atom} {low.n} {low.term}'):.3f}")
        for low in lasers.usual(*s.place(s.first))
    ]
    if not rows:
        return paragraphs(*lines, "No low level in the data is one photon away.")
    table = table_html(("Laser from", "nm, in vacuum"), rows)
    return paragraphs(*lines) + table + paragraphs(lasers.LEFT_OUT)


def _lifetime_in_words(found: Lifetime) -> list[str]:
    value = rounded(found.total or found.blackbody, digits=2)
    return [f"Lifetime at 300 K: {'' if found.total else 'under '}{value} µs.", found.notes[0]]


PANEL = Panel(
    "levels",
    "Levels",
    6,
    (
        Plot(
            "lu-fano",
            "Lu-Fano plot",
            lambda s: PLOTS.call("lu_fano", s.level_call().call("lu_fano")),
            LEVEL,
            click=pick_point,
            cards=_character,
            help="The quantum defect of each level. A bend shows where another series mixes in. "
            "Click a level to go there.",
        ),
        Plot(
            "stark",
            "Stark map",
            _stark_map,
            (*LEVEL, "m1", "efield", "bfield"),
            needs=lambda call: (made_by(maps.stark_lines, *call.inputs()),),
            click=_pick_field,
            talk=("n", "efield"),
            stages=_stark_stages,
            zooms=True,
            cards=lambda s: [_character(s)[0], *_in_fields(s)],
            help="The levels of one atom against the electric field. The heavy line is this "
            "level. Drag to zoom.",
        ),
    ),
    controls=field_controls,
    needs=lambda s: (attempt(_shift(s)), _lifetime(s)),
    cards=lambda s: [*_character(s), *_in_fields(s)],
    remarks=_remarks,
    aside=_for_the_laser,
    lacks=lambda s: None,
    idle=("K", "omega", "theta_deg"),
    about="One Rydberg atom by itself: what its level is made of, how fields shift it, and how "
    "long it lives.",
)
