"""C6 in words, for the explorer's read-out; and how a `Pair` or a `Level` shows in a notebook."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from ..text import as_html, fraction, rounded, state_label
from ..two_atoms.coefficients import defined, orientation
from ..two_atoms.coefficients.trust import MULTICHANNEL, is_estimate
from .arguments import Q

if TYPE_CHECKING:
    from .level import Level
    from .pair import Pair

# Figures to print where the error is unknown. Measured defects of a single channel give C6 to a
# percent or so. Multichannel models and estimates can be off by several percent, or more.
FIGURES, ROUGH_FIGURES = 3, 2
EVEN = 0.75  # an interval is written with ± if its shorter side is at least this of its longer


class Words(NamedTuple):
    """`sign` is 'repulsive' or 'attractive', with a question mark if the data do not fix it."""

    text: str
    sign: str = ""
    remark: str = ""


def figures(pair: "Pair") -> int:
    is_rough = any(note.startswith(("Warning", "Estimate", MULTICHANNEL)) for note in pair.notes)
    return ROUGH_FIGURES if is_rough else FIGURES


def sign_of(value: float, doubt: bool = False) -> str:
    return ("repulsive" if value > 0 else "attractive") + ("?" if doubt else "")


def with_interval(value: float, low: float, high: float) -> str:
    """With ± where the interval is nearly even about the value, and else with its ends.

    >>> with_interval(-9.81, -10.03, -9.59), with_interval(412.3, 131.0, 520.4)
    ('−9.81 ± 0.22', '412 (131 to 520)')
    """
    below, above = value - low, high - value
    if min(below, above) >= EVEN * max(below, above):
        return rounded(value, (high - low) / 2)
    digits = min(4, max(3, 2 + math.floor(math.log10(max(abs(value) / (high - low), 1)))))
    value_, low_, high_ = (rounded(x, digits=digits) for x in (value, low, high))
    return f"{value_} ({low_} to {high_})"


def why_no_c6(pair: "Pair", K: Q, omega: Q) -> str:
    """What stands in place of a C6 that would mislead. It is empty where the number serves."""
    if pair.c6_unavailable:
        return "C6 is not available"
    doubts, state = defined.doubts(pair._system), pair._system.state(K, omega)
    if doubts.resonant[0, state]:
        return "Resonant: C6 is not defined"
    if doubts.undetermined[0, state]:
        return "Near a resonance: C6 is undetermined"
    return ""


def has_mean_c6(pair: "Pair", m1: float, m2: float) -> bool:
    return not (pair.c6_unavailable or orientation.notes_on_mean(pair._system, (m1, m2)))


def c6_number(pair: "Pair", K: Q, omega: Q) -> Words:
    value, ends = pair.c6(K, omega), pair.c6_interval(K, omega)
    if ends is None:
        doubt = any(note.startswith("Warning") for note in pair.notes)
        number, remark = rounded(value, digits=figures(pair)), "error unknown"
    else:
        doubt = min(*ends, value) < 0 < max(*ends, value)
        number, remark = with_interval(value, *ends), "68 % interval from the quantum defects"
    if is_estimate(pair.notes):
        remark = "only an estimate"
    return Words(f"C6 = {number} GHz µm⁶", sign_of(value, doubt), remark)


def c6_in_words(pair: "Pair", K: Q, omega: Q) -> Words:
    reason = why_no_c6(pair, K, omega)
    return Words(reason) if reason else c6_number(pair, K, omega)


def pair_html(pair: "Pair") -> str:
    K, omega = max(pair.labels)
    c6 = c6_in_words(pair, K, omega)
    lines = [f"Stretched state, {state_label(K, omega)}:"]
    lines.append(f"{c6.text} ({c6.sign}; {c6.remark})" if c6.sign else c6.text)
    for name, value in (("C5", pair.c5(K, omega)), ("C3", pair.c3(K, omega))):
        if value:
            unit = "GHz µm⁵" if name == "C5" else "GHz µm³"
            lines.append(f"{name} = {rounded(value, digits=figures(pair))} {unit}")
    lines.append(f"The Le Roy radius is {rounded(pair.le_roy_radius(), digits=2)} µm.")
    notes = filter(None, [pair.c6_unavailable, *pair.notes])
    return _html(f"Pair of {pair.title}", pair.dataset.name, lines, notes)


def level_html(level: "Level") -> str:
    lines = [
        f"ν = {level.nu:.4f}",
        f"Binding energy: {rounded(-level.energy, digits=6)} GHz",
        f"Angular momentum {fraction(level.J)}, with g = {rounded(level.lande)}",
    ]
    return _html(level.title, level.dataset.name, lines, level.notes)


def _html(title: str, dataset: str, lines: Iterable[str], notes: Iterable[str]) -> str:
    head = f"<b>{as_html(title)}</b>, data set {as_html(dataset)}"
    small = [f"<small>{as_html(note)}</small>" for note in notes]
    return f"<p>{'<br>'.join([head, *map(as_html, lines), *small])}</p>"
