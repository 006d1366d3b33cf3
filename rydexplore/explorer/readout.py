"""The numbers above the plots, and the sketch of the two atoms, as HTML."""

import math
from functools import lru_cache
from html import escape

from ..text import fraction, rounded, state_label
from ..units import SIGN_CONVENTION, from_au
from .selection import Selection


def _card(name: str, big: str, word: str, small: str) -> str:
    kind = "doubtful" if word.endswith("?") else word
    tag = f' <span class="rx-word rx-{kind}">{word}</span>' if word else ""
    return (
        f'<div class="rx-card rx-card-{name}"><div class="rx-big">{escape(big)}{tag}</div>'
        f"<div>{escape(small)}</div></div>"
    )


def _coefficient(
    power: int, value: float, error: float | None, doubt: bool = False, more: str = ""
) -> str:
    if not value:
        return _card(f"c{power}", f"C{power} = 0", "", "by symmetry")
    factor, unit = from_au(power), f"GHz µm{'⁰¹²³⁴⁵⁶'[power]}"
    small = f"{rounded(value / factor, error and error / factor)} a.u.{more}"
    word = ("repulsive" if value > 0 else "attractive") + "?" * (doubt or (error or 0) > abs(value))
    return _card(f"c{power}", f"C{power} = {rounded(value, error)} {unit}", word, small)


@lru_cache(maxsize=4)
def _coefficients(s: Selection) -> tuple[str, tuple[str, ...]]:
    """The cards and warnings that do not depend on the angle."""
    pair, state = s.pair, (s.K, s.omega)
    warnings = [note for note in pair.notes if note.startswith("Estimate")]
    if pair.c6_unavailable:
        cards = _card("c6", "C6 is not available", "", "")
        warnings.insert(0, pair.c6_unavailable)
    else:
        budget = pair.error_budget(*state)
        more = "; uncertainty unknown" if budget.unknown else f"; error mainly {budget.dominant}"
        more *= bool(budget.unknown or budget.dominant)
        cards = _coefficient(6, budget.value, budget.total, budget.undetermined, more)
        warnings = [
            *budget.notes[:1] * budget.undetermined,
            *_other_data(s, budget.total),
            *warnings,
        ]
    if c3 := pair.c3(*state):
        cards += _coefficient(3, c3, None, more="; leads at long range")
    error = pair.c5_uncertainty(*state)
    cards += _coefficient(5, pair.c5(*state), error, more="; uncertainty unknown" * (error is None))
    return cards, tuple(warnings)


def _other_data(s: Selection, error: float | None) -> list[str]:
    other = s.other_data()
    if other is None or other.pair.c6_unavailable:
        return []
    own, theirs = (x.pair.c6(s.K, s.omega) for x in (s, other))
    value = f"C6 = {rounded(theirs)} GHz µm⁶"
    if s.whatif:
        changes = ", ".join(f"δ0 of {atom} {series} is {d:.7g}" for atom, series, d in s.whatif)
        return [f"What if {changes}. Unchanged, {value}."]
    if rounded(own) == rounded(theirs) or abs(own - theirs) <= (error or 0):
        return []
    beyond = "" if error is None else ", outside this uncertainty"
    return [f"Data set {other.dataset} gives {value}{beyond}."]


def readout(s: Selection) -> str:
    pair = s.pair
    cards, warnings = _coefficients(s.pinned())
    sign = f", ab {'+' if s.symmetry > 0 else '−'} ba" * s.exchanges
    head = _card("state", pair.title, "", state_label(s.K, s.omega) + sign)
    if not pair.c6_unavailable:
        mean = pair.mean_c6(math.radians(s.theta_deg), s.m1, s.m2)
        ket = f"|{fraction(s.m1)}, {fraction(s.m2)}⟩".replace("-", "−")
        where = f"mean of {ket} at θ = {s.theta_deg:g}°"
        cards += _card("mean", f"⟨C6⟩ = {rounded(mean, digits=3)} GHz µm⁶", "", where)
    notes = [SIGN_CONVENTION, *(note for note in pair.notes if note not in warnings)]
    marked = "".join(f'<span class="rx-warning">{escape(text)}</span> ' for text in warnings)
    return (
        f'<div class="rx-cards">{head}{cards}</div>'
        f'<div class="rx-notes" tabindex="0">{marked}{escape(" ".join(notes))}</div>'
    )


def sketch(s: Selection) -> str:
    """The laboratory axis, the two atoms and the angle between."""
    x, y = math.sin(math.radians(s.theta_deg)), -math.cos(math.radians(s.theta_deg))
    atoms = "".join(
        f'<circle cx="{k * x:.1f}" cy="{k * y:.1f}" r="8" fill="#0072b2"/>'
        f'<text x="{k * x:.1f}" y="{k * y + 4:.1f}" fill="#fff" font-size="11">{label}</text>'
        for k, label in ((-27, 1), (27, 2))
    )
    half = math.radians(max(s.theta_deg, 70) / 2)
    return (
        '<svg viewBox="-42 -48 84 90" role="img" text-anchor="middle" font-size="13" '
        f'aria-label="Two atoms on a line at {s.theta_deg:g} degrees to the laboratory axis z">'
        '<g stroke="currentColor" fill="none"><path d="M0 40V-46m-4 7l4-7l4 7"/>'
        f'<path d="M{-27 * x:.1f} {-27 * y:.1f}L{27 * x:.1f} {27 * y:.1f}" stroke-width="2"/>'
        f'<path d="M0 -13A13 13 0 0 1 {13 * x:.1f} {13 * y:.1f}" '
        'stroke="#d55e00" stroke-width="2.5"/>'
        f'</g>{atoms}<g fill="currentColor"><text x="-12" y="-37">z</text>'
        f'<text x="{23 * math.sin(half):.1f}" y="{4 - 21 * math.cos(half):.1f}">θ</text></g></svg>'
    )
