"""The name of one atom's state, and the many ways to write it."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from numbers import Integral
from typing import Any, NamedTuple

from ..common.errors import InputError, number, shown, whole
from ..common.text import fraction
from ..one_atom.series import N_MAX, N_MIN, NU_MIN
from ..one_atom.terms import LETTERS, Term, parse_half, parse_term, plain
from .sets import BUILT_IN, PAPER, element_of, has_nuclear_spin, parse_atom, parse_isotope

_SPELLING = re.compile(
    r"""(?P<atom> (?:\d{1,3}[\s-]*)? [a-z]{1,20}
        (?:[\s-]?\d{1,3} (?=\s+(?:n\s*=|4f|\d\d|\ds[\s.]*\d\d)))? )  # a mass number, if n follows
    \s* (?:4f\s*14\s*)? (?:(?P<core>\ds)[\s.]*(?=\d\d))? (?:n\s*=\s*)?
    (?P<n> -?\d{1,6}?(?:\.\d+)? ) (?P<orbital>[a-z])??
    (?P<term> \s+[123]?\s*[a-z]\s*[\d/.]* | [13][a-z]\d | [a-z](?:\s*\d(?:/2|\.5))? )""",
    re.VERBOSE,
)
_LOW = re.compile(
    r"""(?P<atom> (?:\d{1,3}[\s-]*)? [a-z]{1,20} ) \s* (?:\ds[\s.]*(?=\d[a-z]\s))?
    (?P<n> \d{1,2} ) (?:[a-z]\s*2?(?=\s))?
    (?P<term> \s+[123]?\s*[a-z]\s*[\d/.]* | [a-z]\s*\d/2 )""",
    re.VERBOSE,
)
_TOTAL = re.compile(r"\s*\b[fj]\s*=\s*([\d./]+)\s*$", re.IGNORECASE)
_LAST_OF_KET = re.compile(
    r"""(?P<total> \b[fj] \s*=\s* [\d./]+ ) \s*,\s*
    (?P<sign> [+−-]? ) (?P<m> [\d./]+ ) (?= \s*[>⟩〉]\s*$ )""",
    re.IGNORECASE | re.VERBOSE,
)


class Wanted(NamedTuple):
    """A series: an LS term, or only its L. `F` is the total angular momentum, if it is given."""

    term: Term | None
    L: int
    F: float | None
    letter: str = "F"  # what the total is called: J, in an atom with no nuclear spin

    def __str__(self) -> str:
        total = "" if self.F is None else f" {self.letter}={fraction(self.F)}"
        return f"{self.term or LETTERS[self.L]}{total}"

    @property
    def total(self) -> float:
        """F if it is given, or else J."""
        if self.F is not None:
            return self.F
        return self.term.J if self.term else 0

    @property
    def symbol(self) -> str:
        return str(self).replace(str(self.term), self.term.symbol) if self.term else str(self)


def parse_series(text: object, hyperfine: bool) -> Wanted:
    """Read '3S1', 'S F=1/2' or '3S1 F=11/2'. With `hyperfine`, an F is never a mere J."""
    if isinstance(text, str):
        return _parse_series(text[:100], hyperfine)
    term = parse_term(text)
    return Wanted(term, term.L, None)


@lru_cache(maxsize=256)
def _parse_series(text: str, hyperfine: bool) -> Wanted:
    F = None
    if total := _TOTAL.search(text := plain(text)):
        text = text[: total.start()]
        F = parse_half(total[1], "F", 20)
    if len(text) == 1 and text.upper() in LETTERS and (total or hyperfine):
        return Wanted(None, LETTERS.index(text.upper()), F, "F" if hyperfine else "J")
    term = parse_term(text)
    return Wanted(term, term.L, None if F == term.J and not hyperfine else F)


@dataclass(frozen=True)
class State:
    """The name of one atom's state.

    Args:
        atom: An element, such as 'Sr'; or an isotope, such as '171Yb'. With no data set named,
            '88Sr' stands for the multichannel model, and 'Sr' for the quantum defects.
        n: The principal quantum number; or with a series such as 'S F=1/2', the effective one ν.
        series: Such as '1P1', 'D5/2' or 'S F=1/2'.

    >>> rx.State("88Sr", 50, "¹P₁")
    State(atom='Sr', n=50, series='1P1')
    """

    atom: str
    n: float
    series: str
    isotope: str = field(init=False, repr=False, compare=False)  # the atom as it was named

    def __post_init__(self) -> None:
        object.__setattr__(self, "isotope", parse_isotope(self.atom))
        atom = parse_atom(self.atom)
        n = self.n
        wanted = parse_series(self.series, has_nuclear_spin(atom))
        if wanted.term and wanted.F is not None and number(n, "n") % 1:
            wanted = wanted._replace(term=None, letter="F" if has_nuclear_spin(atom) else "J")
        if wanted.term:
            n = whole(n, "n", N_MIN, N_MAX)
        elif number(n, "ν", NU_MIN, N_MAX):
            n = int(n) if isinstance(n, Integral) else float(n)
        for name, value in (("atom", atom), ("n", n), ("series", str(wanted))):
            object.__setattr__(self, name, value)

    @property
    def wanted(self) -> Wanted:
        return parse_series(self.series, has_nuclear_spin(self.atom))

    @property
    def term(self) -> Term | None:
        return self.wanted.term

    def __str__(self) -> str:
        return f"{self.isotope} {self.n} {self.series}"


def parse_state(text: object) -> State:
    """Read a state from text, or pass a `State` through.

    >>> print(parse_state("sr 5s50p ¹P°₁"), parse_state("171Yb |54.28, L=0, F=1/2⟩"), sep=", ")
    Sr 50 1P1, 171Yb 54.28 S F=1/2
    """
    if isinstance(text, State):
        return text
    found, total = _matched(_SPELLING, text)
    if not found:
        raise InputError(
            f"Cannot read the state {shown(text)}. Write atom, n and series, like 'Sr 50 1P1', "
            "'Sr 5s50p ¹P₁', 'Rb 70 S1/2' or '171Yb 54.28 S F=1/2'."
        )
    n = float(found["n"]) if "." in found["n"] else int(found["n"])
    state = State(found["atom"], n, f"{found['term']} {total[0] if total else ''}".strip())
    letter = LETTERS[state.wanted.L].lower()
    if found["orbital"] not in (None, letter):
        raise InputError(
            f"A {state.series} state has a {letter} electron, not {found['orbital']}: "
            f"write '{state}'."
        )
    atom = BUILT_IN[PAPER].by_symbol.get(element_of(state.atom))
    if atom and found["core"] not in (None, atom.core):
        raise InputError(f"{state.atom} has no inner {found['core']} electron: write '{state}'.")
    return state


def split_sublevel(name: State | str) -> tuple[State | str, float | None]:
    """The name of the level and m, for a ket that ends with m, as rydcalc prints it.

    >>> split_sublevel("|171Yb:60.18,L=0,F=0.5,-0.5>")
    ('|171Yb:60.18,L=0,F=0.5>', -0.5)
    """
    if not isinstance(name, str) or not (found := _LAST_OF_KET.search(name[:100])):
        return name, None
    sign = 1 if found["sign"] in ("", "+") else -1
    return _LAST_OF_KET.sub(r"\g<total>", name), sign * parse_half(found["m"], "|m|", 20)


def _matched(pattern: re.Pattern, text: object) -> tuple[Any, Any]:
    """The match of a name without its total J or F, and that of the total."""
    words = _words(text) if isinstance(text, str) and len(text) < 100 else ""
    total = _TOTAL.search(words)
    return pattern.fullmatch(words[: total.start()] if total else words), total


def _words(text: str) -> str:
    """A name in lower case, without the brackets and commas of a ket."""
    words = re.sub(r"(?:[\s,;:|()<>⟨⟩〉]|\\rangle)+", " ", plain(text)).strip().lower()
    if re.search(r"\bm[jf]?\s*=", words) or _LAST_OF_KET.search(text):
        raise InputError(
            f"A state has no sublevel in its name, as {text!r} does. Give that as m1 and m2 to the "
            "methods that need it, like pair.mean_c6(theta, m1=0, m2=0); or as m, for a Level."
        )
    if re.search(r"\w\s*\+\s*\w", words):
        one, two = (part.strip() for part in text.split("+", 1)) if "+" in text else ("a", "b")
        raise InputError(f"Give the second atom as a second argument: Pair({one!r}, {two!r}).")
    words = re.sub(r"(?:ν|\\?nu)\s*=\s*", "", words)
    return re.sub(r"\bl\s*=\s*(\d)\b", lambda l: LETTERS[int(l[1])].lower(), words)


def parse_low(text: object) -> tuple[str, int, Term, float | None] | None:
    """Atom, n, term and any F of a level below the Rydberg ones, or None if it is not one.

    >>> atom, n, term, F = parse_low("Sr 5s5p ³P₀")
    >>> print(atom, n, term, F)
    Sr 5 3P0 None
    """
    found, total = _matched(_LOW, text)
    if not found or int(found["n"]) >= N_MIN or (total and found["term"].strip().isalpha()):
        return None
    F = parse_half(total[1], "F", 20) if total else None
    return parse_atom(found["atom"]), int(found["n"]), parse_term(found["term"]), F
