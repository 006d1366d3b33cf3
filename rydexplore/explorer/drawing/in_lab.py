"""What the read-out says of the prepared pair in the fields."""

import numpy as np

from ...api import summaries
from ...common.errors import InputError
from ...common.notes import Kind, Severity, only
from ...common.text import rounded
from ...common.units import MHZ, SIGN_CONVENTION, Range
from ...two_atoms.driven.results import place_of
from ..inputs import lab
from ..view.calls import Call, Needs, attempt, evaluate
from ..view.selection import Selection
from .headline import Card, Remarks, orientation_of

NAMED_LEAKS = 3
ZERO_C3 = 1e-9  # GHz µm³: under this, ⟨C3⟩ is only rounding
MISLEADS = 1.25  # the factor on the radius from which C6 is said not to describe the blockade
WHOLE_STATE = 0.95  # from this overlap on, the card of the shift does not give it
SHIFT_TO_COME = Card("potential", "Shift …", "working")
INTERVALS = (
    "Each interval holds the true value with a chance of 68 %. The shift is that of the eigenstate "
    "which holds most of the prepared state."
)


def needs(s: Selection) -> Needs:
    """Of all but the shift."""
    means = [*lab.coefficients(s), *_intervals_of_c6(s)]
    return lab.scan(s), lab.drive(s).call("radius_interval"), *map(attempt, means)


def _intervals_of_c6(s: Selection) -> list[Call]:
    return [lab.in_fields(view).call("c6_interval") for view in lab.symmetries(s)]


def numbers(s: Selection) -> list[Call]:
    """For Show code."""
    radius = [lab.drive(s).call(name) for name in ("radius", "radius_interval")]
    has_radius = not isinstance(evaluate(attempt(lab.scan(s))), InputError)
    is_sound = has_radius and not only(evaluate(lab.scan(s)).notes, Kind.RADIUS)
    return [*lab.coefficients(s), *_intervals_of_c6(s), *lab.shifts(s), *radius * is_sound]


def _number(s: Selection, value: float, ends: Range | None) -> str:
    if ends is None or np.isnan(ends[0]):
        return rounded(value, digits=summaries.figures(s.pair.notes))
    return summaries.with_interval(value, *ends)


def driven_card(s: Selection) -> Card:
    """A laser excites atom 1 to a and atom 2 to b, which is half of each symmetry."""
    return Card("state", s.pair.title, orientation_of(s) + (", from |a b⟩" if s.exchanges else ""))


def shift_cards(s: Selection) -> list[Card]:
    """One; or two, if the laser prepares both symmetries."""
    where = f"at {lab.distance(s):g} µm"
    return [_shift_card(*each, where) for each in zip(lab.symmetries(s), lab.shifts(s))]


def _shift_card(s: Selection, shift: Call, where: str) -> Card:
    found = evaluate(attempt(shift))
    if isinstance(found, InputError):
        return Card("potential", "Shift is unknown", f"{where}, which is too close")
    remarks = [where]
    if s.exchanges:
        remarks.append(f"of ab {'+' if s.symmetry > 0 else '−'} ba")
    if found.overlap < WHOLE_STATE:
        remarks.append(f"for {100 * found.overlap:.0f} % of the state")
    if np.isnan(found.low):
        remarks.append("error unknown")
    number = _number(s, MHZ * found.shift, (MHZ * found.low, MHZ * found.high))
    return Card(
        "potential", f"Shift {'' if found.converged else '≈ '}{number} MHz", ", ".join(remarks)
    )


def radius_card(s: Selection) -> Card:
    found = evaluate(lab.scan(s))
    if not found.radius:
        return Card("radius", "No blockade")
    if only(found.notes, Kind.RADIUS):  # it is rough, or ill defined
        return Card("radius", f"Blockade radius ≈ {rounded(found.radius, digits=2)} µm")
    ends = evaluate(lab.drive(s).call("radius_interval"))
    number = (
        summaries.with_interval(found.radius, *ends) if ends else rounded(found.radius, digits=3)
    )
    return Card("radius", f"Blockade radius {number} µm", "68 % intervals" if ends else "")


def coefficient_cards(s: Selection) -> list[Card]:
    c3 = np.mean([evaluate(c6.owner).c3() for c6 in lab.coefficients(s)])
    of_c3 = Card("c3", f"⟨C3⟩ = {_number(s, MHZ * float(c3), None)} MHz µm³")
    return [_c6_card(s), of_c3] if abs(c3) > ZERO_C3 else [_c6_card(s)]


def _c6_card(s: Selection) -> Card:
    values = [evaluate(attempt(c6)) for c6 in lab.coefficients(s)]
    if any(isinstance(value, InputError) for value in values):
        return Card("c6", "⟨C6⟩ is not defined", "at a resonance")
    c6 = float(np.mean(values))
    intervals = [evaluate(call) for call in _intervals_of_c6(s)]
    ends = None if None in intervals else tuple(np.mean(intervals, axis=0))
    card = Card("c6", f"⟨C6⟩ = {_number(s, c6, ends)} GHz µm⁶")
    radius = evaluate(lab.scan(s)).radius
    from_c6 = abs(MHZ * c6 / s.rabi_mhz) ** (1 / 6)
    if radius and 1 / MISLEADS < from_c6 / radius < MISLEADS:
        return card
    remark = (
        f"C6 does not describe the blockade here: it would give {rounded(from_c6, digits=2)} µm"
    )
    return Card("c6", "", remark)


def remarks(s: Selection) -> Remarks:
    found = evaluate(attempt(lab.in_fields(s)))
    notes = s.pair.notes if isinstance(found, InputError) else found.notes
    doubts = only(only(notes, Severity.WARNING), Kind.RESONANCE, Kind.MODEL)
    urgent = [*doubts, *only(notes, Kind.OTHER_MODEL, Severity.ESTIMATE)]
    return Remarks.of([*urgent], [SIGN_CONVENTION, INTERVALS, *notes])


def warning(s: Selection) -> str:
    """The leaks, or what is wrong with the radius."""
    found = evaluate(lab.scan(s))
    if doubts := only(found.notes, Kind.RADIUS):
        return doubts[0]
    if not found.leaks:
        return ""
    places = [
        f"{place_of(leak)} (both atoms excited {100 * leak.double_excitation:.0f} % of the time)"
        if i == 0
        else f"{place_of(leak)} ({100 * leak.double_excitation:.0f} %)"
        for i, leak in enumerate(found.leaks[:NAMED_LEAKS])
    ]
    more = " and further in" if len(found.leaks) > NAMED_LEAKS else ""
    cause = "another pair state crosses" if len(places) == 1 else "other pair states cross"
    return f"The blockade leaks at {', '.join(places)}{more}, because {cause} zero there."
