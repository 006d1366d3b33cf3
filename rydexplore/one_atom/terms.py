"""LS term symbols."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ..common.errors import InputError, number, shown
from ..common.text import SUBSCRIPT, SUPERSCRIPT, fraction

LETTERS = "SPDFGHIKLMNOQRTUV"


class Term(NamedTuple):
    """Spin, orbital and total angular momentum. `str` gives '3P1', and `symbol` '³P₁'."""

    S: float
    L: int
    J: float

    def __str__(self) -> str:
        multiplicity = "" if self.S == 0.5 else round(2 * self.S + 1)
        return f"{multiplicity}{self.letter}{fraction(self.J)}"

    @property
    def letter(self) -> str:
        return LETTERS[self.L] if len(LETTERS) > self.L else f"[{self.L}]"

    @property
    def symbol(self) -> str:
        multiplicity = str(round(2 * self.S + 1)).translate(SUPERSCRIPT)
        return multiplicity + self.letter + fraction(self.J).translate(SUBSCRIPT)


def steps(low: float, high: float) -> list[float]:
    """low, low + 1, … high; as ints when they are whole."""
    first = int(low) if low == int(low) else low
    return [first + i for i in range(round(high - low) + 1)]


def parse_half(value: object, name: str, high: float) -> float:
    """A whole or half-integer quantum number, from 3, 1.5 or '3/2'."""
    if isinstance(value, str) and re.fullmatch(r"\d{1,2}(/2|\.[05])?", value, re.ASCII):
        value = Fraction(value)
    if (x := number(value, name, 0, high)) % 0.5:
        raise InputError(f"{name} must be a whole number or a half, not {x:g}.")
    return int(x) if x % 1 == 0 else x


def terms_of(S: float, L: int) -> list[Term]:
    return [Term(S, L, J) for J in steps(abs(L - S), L + S)]


@lru_cache(maxsize=256)
def dipole_partners(term: Term) -> tuple[Term, ...]:
    """The terms that one dipole step reaches."""
    near = (t for L in (term.L - 1, term.L + 1) if L >= 0 for t in terms_of(term.S, L))
    return tuple(t for t in near if abs(t.J - term.J) <= 1 <= t.J + term.J)


@lru_cache(maxsize=256)
def plain(text: str) -> str:
    """`text` without superscripts, subscripts and LaTeX marks; a superscript starts a word."""
    text = re.sub(r"([⁰¹²³⁴-⁹]+|\^)", r" \1", text).replace("½", "1/2")
    text = unicodedata.normalize("NFKC", text).replace("⁄", "/")
    text = re.sub(r"[\^_{}$]", "", text).strip()
    # The mark of odd parity, as in ¹P°₁, says nothing that L does not.
    return re.sub(r"(?i)(?<=[123][pfh]) ?(?:[°*]|\\circ|o(?![a-z]))", "", text)


@lru_cache(maxsize=256)
def _parse(text: str) -> Term:
    found = re.fullmatch(r"([123])?([A-Z])(\d{1,2}(?:/2|\.5)?)?", "".join(plain(text).split()))
    if not found or found[2] not in LETTERS:
        raise InputError(f"Cannot read the series {shown(text)}. Write it like 1S0, 3P2 or D5/2.")
    multiplicity, letter, j = found.groups()
    if multiplicity is None and j and j.isdigit():
        raise InputError(f"The series {text!r} lacks its multiplicity. Write it like 1P1 or 3P1.")
    options = terms_of((int(multiplicity or 2) - 1) / 2, LETTERS.index(letter))
    matches = [t for t in options if j is None or Fraction(j) == t.J]
    if len(matches) != 1:
        problem = "does not exist" if j else "needs its J"
        raise InputError(f"The term {text} {problem}. Use {' or '.join(map(str, options))}.")
    return matches[0]


def parse_term(text: object) -> Term:
    """Read a term symbol.

    >>> print(parse_term("³P₂"), parse_term("1p1"), parse_term("2D_{5/2}"))
    3P2 1P1 D5/2
    """
    if isinstance(text, Term):
        return text
    if not isinstance(text, str):
        raise InputError(f"A series is text such as '1S0' or 'D5/2', not {shown(text)}.")
    return _parse(text[:100].upper())
