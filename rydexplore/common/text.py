"""Numbers and ranges as people write them."""

import html
import math
import re
from collections.abc import Iterable

from .arrays import decades

SUPERSCRIPT = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
SUBSCRIPT = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
NO_BREAK = "\u00a0"


def fraction(x: float) -> str:
    """A whole or half-integer quantum number.

    >>> fraction(2.0), fraction(-1.5)
    ('2', '-3/2')
    """
    return str(int(x)) if x == int(x) else f"{round(2 * x)}/2"


def as_html(text: str) -> str:
    """Text that stays text in a notebook, where $…$ and \\(…\\) would be typeset as maths.

    MathJax looks for both ends of a formula within one run of text, and a span ends that run.

    >>> as_html("a < $1")
    'a &lt; <span>$</span>1'
    """
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(text))


def state_label(K: float, omega: float) -> str:
    return f"K = {fraction(K)}, Ω = {fraction(omega)}"


def ket(m1: float, m2: float) -> str:
    return f"|{fraction(m1)}, {fraction(m2)}⟩".replace("-", "−")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(SUPERSCRIPT)


def rounded(value: float, error: float | None = None, digits: int = 4) -> str:
    """`value` to the digits that `error` justifies, and to `digits` figures at the most.

    >>> rounded(-9.8131, 0.2159), rounded(1.2038e19, 1.4e17), rounded(862.71)
    ('−9.81 ± 0.22', '(1.204 ± 0.014) × 10¹⁹', '862.7')
    >>> rounded(9.97, digits=2)
    '10'
    """
    size = max(abs(value), error or 0)
    if size == 0:
        return "0"
    size = float(f"{size:.{digits}g}")  # rounding may reach the next power of ten
    lead = math.floor(math.log10(size))
    last = lead - digits + 1
    if error:
        # Two digits of the error up to 35, one above: the Particle Data Group's rule.
        first = math.floor(math.log10(error))
        last = max(last, first - (error < 3.55 * 10.0**first))
        error = max(error, 10.0**last)
    shift = 0 if -4 < lead < 5 else lead
    parts = [
        f"{round(x, -last) / 10.0**shift + 0.0:.{max(0, shift - last)}f}".replace("-", "−")
        for x in ((value, error) if error else (value,))
    ]
    text = " ± ".join(parts)
    if shift:
        return f"{f'({text})' if error else text} × {power_of_ten(shift)}"
    return text


def signed(text: str) -> str:
    """A number with its sign, even if that is plus."""
    return text if text.startswith("−") else f"+{text}"


def frequency(ghz: float, digits: int = 2) -> str:
    """In the unit that suits it.

    >>> frequency(4.32), frequency(-0.00143)
    ('4.3 GHz', '−1.4 MHz')
    """
    if abs(ghz) < 1:
        return f"{rounded(1e3 * ghz, digits=digits)} MHz"
    return f"{rounded(ghz, digits=digits)} GHz"


def span(values: Iterable[float]) -> str:
    """The ends of a run of numbers, as '30 to 70'."""
    ordered = sorted(values)
    return f"{ordered[0]} to {ordered[-1]}" if ordered[0] != ordered[-1] else str(ordered[0])


def listed(words: Iterable[str]) -> str:
    """Such as 'a, b and c'."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def round_down(x: float, figures: int = 2) -> float:
    """Towards zero."""
    if not x:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(abs(x))) + 1 - figures)
    return float(f"{math.trunc(x / unit) * unit:.2g}")


def round_up(x: float) -> float:
    """The next round number, for the end of an axis that should hold still while x changes.

    >>> round_up(0.13), round_up(4.0), round_up(61)
    (0.15, 4.0, 80.0)
    """
    steps = decades((10, 12, 15, 20, 25, 30, 40, 50, 60, 80), math.floor(math.log10(x)), count=2)
    return next(step for step in steps if step >= x)
