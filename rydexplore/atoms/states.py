"""The state of one atom, and the many ways to write it."""

import re
from dataclasses import dataclass

from ..errors import InputError, shown, whole
from .datasets import BUILT_IN, DEFAULT, parse_atom
from .series import N_MAX, N_MIN
from .terms import LETTERS, Term, parse_term, plain

_SPELLING = re.compile(
    r"""(?P<atom> (?:\d{1,3}[\s-]*)? [a-z]{1,20}
        (?:[\s-]?\d{1,3} (?=\s+(?:n\s*=|4f|\d\d|\ds[\s.]*\d\d)))? )  # a mass number, if n follows
    \s* (?:4f\s*14\s*)? (?:(?P<core>\ds)[\s.]*(?=\d\d))? (?:n\s*=\s*)?
    (?P<n> -?\d{1,6}?(?:\.\d+)? ) (?P<orbital>[a-z])??
    (?P<term> \s+[123]?\s*[a-z]\s*[\d/.]* | [13][a-z]\d | [a-z](?:\s*\d(?:/2|\.5))? )""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class State:
    """One Rydberg atom: element, principal quantum number and series.

    >>> State("88Sr", 50, "¹P₁")
    State(atom='Sr', n=50, series='1P1')
    """

    atom: str
    n: int
    series: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "atom", parse_atom(self.atom))
        object.__setattr__(self, "n", whole(self.n, "n", N_MIN, N_MAX))
        object.__setattr__(self, "series", str(parse_term(self.series)))

    @property
    def term(self) -> Term:
        return parse_term(self.series)

    def __str__(self) -> str:
        return f"{self.atom} {self.n} {self.series}"


def parse_state(text: object) -> State:
    """Read a state from text, or pass a `State` through.

    >>> print(parse_state("sr 5s50p ¹P₁"), parse_state("Rb 70S1/2"), sep=", ")
    Sr 50 1P1, Rb 70 S1/2
    """
    if isinstance(text, State):
        return text
    found = None
    if isinstance(text, str) and len(text) < 100:
        found = _SPELLING.fullmatch(re.sub(r"[\s,;:|()]+", " ", plain(text)).strip().lower())
    if not found:
        raise InputError(
            f"Cannot read the state {shown(text)}. Write atom, n and series, "
            "like 'Sr 50 1P1', 'Sr 5s50p ¹P₁' or 'Rb 70 S1/2'."
        )
    n = float(found["n"])
    state = State(found["atom"], int(n) if n.is_integer() else n, found["term"].strip())  # type: ignore[arg-type]
    letter = LETTERS[state.term.L].lower()
    if found["orbital"] not in (None, letter):
        raise InputError(
            f"A {state.series} state has a {letter} electron, not {found['orbital']}: "
            f"write '{state}'."
        )
    atom = BUILT_IN[DEFAULT].by_symbol.get(state.atom)
    if atom and found["core"] not in (None, atom.core):
        raise InputError(f"{state.atom} has no inner {found['core']} electron: write '{state}'.")
    return state
