"""C6 in words, for the explorer's read-out; and how a `Pair` or a `Level` shows in a notebook."""

import math
from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from ..common.notes import Kind, Note, Severity, only
from ..common.tables import Head
from ..common.text import SUPERSCRIPT, as_html, fraction, rounded, state_label
from ..one_atom.ladder import Ladder
from ..two_atoms.coefficients.interval import interval
from ..two_atoms.coefficients.system import System

# Figures to print where the error is unknown.
FIGURES = 3  # measured defects of a single channel give C6 to a percent or so
ROUGH_FIGURES = 2  # estimates, and models without errors, can be off by several percent, or more
EVEN = 0.75  # an interval is written with ± if its shorter side is at least this of its longer


class Sign(Enum):
    """Each value is the word for it. The page takes its colour from the name."""

    NONE = ""
    REPULSIVE = "repulsive"
    ATTRACTIVE = "attractive"
    PERHAPS_REPULSIVE = "repulsive?"
    PERHAPS_ATTRACTIVE = "attractive?"


class Words(NamedTuple):
    text: str
    remark: str = ""
    sign: Sign = Sign.NONE


def _on_the_number(notes: Iterable[Note]) -> list[Note]:
    """A C6/R⁶ that fails early says nothing against C6 itself."""
    return [note for note in notes if note.kind is not Kind.EARLY_BREAKDOWN]


def figures(notes: Iterable[Note]) -> int:
    is_rough = only(_on_the_number(notes), Severity.WARNING, Severity.ESTIMATE, Kind.UNKNOWN_ERRORS)
    return ROUGH_FIGURES if is_rough else FIGURES


def unit(power: int) -> str:
    return f"GHz µm{str(power).translate(SUPERSCRIPT)}"


def sign_of(value: float, doubt: bool = False) -> Sign:
    if doubt:
        return Sign.PERHAPS_REPULSIVE if value > 0 else Sign.PERHAPS_ATTRACTIVE
    return Sign.REPULSIVE if value > 0 else Sign.ATTRACTIVE


def with_interval(value: float, low: float, high: float) -> str:
    """With ± where the interval is nearly even about the value, and else with its ends.

    >>> with_interval(-9.81, -10.03, -9.59), with_interval(412.3, 131.0, 520.4)
    ('−9.81 ± 0.22', '412 (131 to 520)')
    """
    below = value - low
    above = high - value
    if min(below, above) >= EVEN * max(below, above):
        return rounded(value, (high - low) / 2)
    digits = min(4, max(3, 2 + math.floor(math.log10(max(abs(value) / (high - low), 1)))))
    value_, low_, high_ = (rounded(x, digits=digits) for x in (value, low, high))
    return f"{value_} ({low_} to {high_})"


def _c6_number(system: System, state: int) -> Words:
    value = system.values(6, state).item()
    ends = interval(system, state)
    if ends is None:
        doubt = bool(only(_on_the_number(system.notes), Severity.WARNING))
        number = rounded(value, digits=figures(system.notes))
        remark = "error unknown"
    else:
        low, high = ends[:, 0].tolist()
        doubt = min(low, value) < 0 < max(high, value)
        number = with_interval(value, low, high)
        remark = "68 % interval"
    if only(system.notes, Severity.ESTIMATE):
        remark = "only an estimate"
    return Words(f"C6 = {number} {unit(6)}", remark, sign_of(value, doubt))


def c6_in_words(system: System, state: int) -> Words:
    """The number; or the reason, where a number would mislead."""
    if system.c6_unavailable:
        return Words("C6 is not available")
    if cause := system.resonance(state):
        return Words(
            f"{'Resonant' if cause.is_resonant else 'Near a resonance'}: C6 is not defined"
        )
    return _c6_number(system, state)


def pair_html(system: System) -> str:
    title, dataset, notes = system.head()
    state = system.state(None, None)
    text, remark, sign = c6_in_words(system, state)
    lines = [f"Stretched state, {state_label(*system.layout.labels[state])}:"]
    lines.append(f"{text} ({sign.value}; {remark})" if remark else text)
    for power in (5, 3):
        if value := system.values(power, state).item():
            lines.append(f"C{power} = {rounded(value, digits=figures(notes))} {unit(power)}")
    lines.append(f"The Le Roy radius is {rounded(system.le_roy_radius, digits=2)} µm.")
    return _html(f"Pair of {title}", dataset, filter(None, [system.c6_unavailable, *notes]), lines)


def level_html(head: Head, ladder: Ladder, n: int) -> str:
    lines = [
        f"ν = {ladder.nu[n]:.4f}",
        f"Binding energy: {rounded(-ladder.energy[n], digits=6)} GHz",
        f"Angular momentum {fraction(ladder.J)}, with g = {rounded(ladder.lande(n))}",
    ]
    return _html(*head, lines)


def _html(title: str, dataset: str, notes: Iterable[str], lines: Iterable[str]) -> str:
    head = f"<b>{as_html(title)}</b>, data set {as_html(dataset)}"
    small = [f"<small>{as_html(note)}</small>" for note in notes]
    return f"<p>{'<br>'.join([head, *map(as_html, lines), *small])}</p>"
