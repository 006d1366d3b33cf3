"""From the name of a state to its level in a data set."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..common.errors import InputError, MissingDataError
from ..common.text import span
from ..one_atom.isotope import Branch, Family, Isotope
from ..one_atom.ladder import HIGH_L, Ladder
from ..one_atom.series import N_MAX, N_MIN
from ..one_atom.terms import Term, plain
from .sets import (
    BEST,
    BUILT_IN,
    MULTICHANNEL,
    NEWEST,
    PAPER,
    DataSet,
    DataSetLike,
    element_of,
    has_nuclear_spin,
    load_dataset,
    parse_atom,
)
from .states import NU_MIN, State, Wanted, parse_series


class Place(NamedTuple):
    ladder: Ladder
    n: int

    @property
    def state(self) -> State:
        """The name that the level itself gives."""
        return State(self.ladder.species, *self.ladder.spelling(self.n))


def choose_dataset(states: Sequence[State], dataset: DataSetLike) -> DataSet:
    """`dataset`, or else the best for these states."""
    if dataset is None:
        dataset = best_dataset([(state.isotope, state.series) for state in states])
    return load_dataset(dataset)


def best_dataset(wanted: Sequence[tuple[str, str]]) -> str:
    """The name of a built-in data set that has the best data for each (atom, series).

    Those are the newest quantum defects. But an isotope that is named has its multichannel model,
    and so has Yb, whose mixed ¹P₁ and ³P₁ series one channel cannot describe.
    """
    with_model = {parse_atom(atom) for atom, series in wanted if _takes_model(atom, series)}
    if not with_model:
        return NEWEST
    has_plain_sr = "Sr" not in with_model and any(atom == "Sr" for atom, _ in wanted)
    return BEST if has_plain_sr else MULTICHANNEL


def _takes_model(atom: str, series: str) -> bool:
    if atom != element_of(atom):
        return True
    if atom != "Yb" and has_series(BUILT_IN[NEWEST], atom, series):
        return False
    return has_series(BUILT_IN[MULTICHANNEL], atom, series)


def has_series(data: DataSet, symbol: str, series: str) -> bool:
    atom = data.by_symbol.get(symbol)
    wanted = parse_series(series, has_nuclear_spin(symbol))
    if isinstance(atom, Isotope):
        return bool(_families(atom, wanted))
    return atom is not None and wanted.F is None and wanted.term in atom.by_term


def series_of(data: DataSet, symbol: str) -> list[str]:
    """The series of an atom: LS terms, or L and F where the nuclear spin mixes those."""
    atom = data[symbol]
    if not isinstance(atom, Isotope):
        return [str(term) for term in atom.by_term]
    if not atom.nuclear_spin:
        terms = {c.inner for x in atom.families for c in x.model.channels if c.inner in x.terms}
        return [str(term) for term in sorted(terms)]
    pairs = sorted((L, family.F) for family in atom.families for L in family.ls)
    return [str(Wanted(None, L, F)) for L, F in pairs]


def levels_of(data: DataSet, symbol: str, series: str) -> Sequence[float]:
    """The n, or the ν, of the levels of one series, rising."""
    atom = data[symbol]
    wanted = parse_series(series, has_nuclear_spin(symbol))
    if not isinstance(atom, Isotope):
        return _single_channel(data, symbol, wanted).selectable
    return _levels(tuple(_families(atom, wanted)), wanted)


@lru_cache(maxsize=64)
def _levels(families: tuple[Family, ...], wanted: Wanted) -> tuple[float, ...]:
    found: list[float] = []
    for family in families:
        if wanted.term:
            named = (family.named[level] for level in family.places if level in family.named)
            found += [n for n, term in named if term == wanted.term and N_MIN <= n <= N_MAX]
        else:
            levels = np.array(list(family.places))
            nu = family.rounded_nu[levels[family.L[levels] == wanted.L]]
            found += nu[(nu >= NU_MIN) & (nu <= N_MAX)].tolist()
    return tuple(sorted(set(found)))


def branch_of(place: Place) -> list[float]:
    """The ν of the levels on the branch of a multichannel level, as far as they have its L."""
    branch = place.ladder
    assert isinstance(branch, Branch)
    family = branch.family
    levels = branch.level[branch.selectable]
    with_same_l = family.L[levels] == family.L[branch.level[place.n]]
    return family.rounded_nu[levels[with_same_l]].tolist()


def counterpart(symbol: str, term: Term, n: int) -> tuple[str, float] | None:
    """The series and the ν of the level of a built-in isotope that is most like n and this term."""
    atom = BUILT_IN[MULTICHANNEL].by_symbol.get(symbol)
    families = atom.families if isinstance(atom, Isotope) else []
    like = [x for family in families if term in family.terms for x in family.branches]
    if not (like := [branch for branch in like if branch.term == term]):
        return None
    branch = min(like, key=lambda x: abs(x.J - term.J))
    nu, series = branch.spelling(min(branch.selectable, key=lambda rung: abs(rung - n)))
    return series, nu


def locate(state: State, data: DataSet, high_l: bool = False) -> Place:
    """With `high_l`, a single-channel series of high L is estimated if the data lack it."""
    atom = data[state.atom]
    wanted = state.wanted
    if not isinstance(atom, Isotope):
        ladder = _single_channel(data, state.atom, wanted, high_l)
        ladder.require(int(state.n), c6=False)
        return Place(ladder, int(state.n))
    if not (families := _families(atom, wanted)):
        raise MissingDataError(
            f"There are no data for {atom.prefix} {wanted.symbol}. "
            f"It has {', '.join(series_of(data, state.atom))}."
        )
    found = []
    near = []
    for family in families:
        matching, close = _by_term(family, state) if wanted.term else _by_nu(family, state)
        found += [Place(*family.places[level]) for level in matching]
        near += [Place(*family.places[level]) for level in close]
    if len(found) == 1:
        return found[0]
    name = f"{plain(atom.prefix)} {state.n} {state.series}"
    if candidates := found or near:
        problem = (
            "could be"
            if found
            else ("names no level: none has 70 % of its weight in that term. The nearest are")
        )
        raise InputError(f"'{name}' {problem}: {'; '.join(map(_describe, candidates[:8]))}.")
    usable = levels_of(data, state.atom, state.series)
    advice = f" Use {'n' if wanted.term else 'ν'} = {span(usable)}." if usable else ""
    raise MissingDataError(f"The data set has no level '{name}'.{advice}")


def _single_channel(data: DataSet, symbol: str, wanted: Wanted, high_l: bool = False) -> Ladder:
    atom = data.single_channel(symbol)
    if wanted.term is None or wanted.F is not None:
        raise MissingDataError(
            f"In data set {data.name}, {symbol} has no hyperfine structure and no levels named by "
            f"ν. Name one by n and one of {', '.join(map(str, atom.by_term))}."
        )
    spins = {term.S for term in atom.by_term}
    is_estimated = high_l and wanted.L >= HIGH_L and wanted.term.S in spins
    if wanted.term not in atom.by_term and not is_estimated:
        sets = PAPER, NEWEST, MULTICHANNEL
        others = [name for name in sets if has_series(BUILT_IN[name], symbol, str(wanted))]
        hint = f" Data set {others[0]} has it." if others else ""
        raise MissingDataError(
            f"There are no data for {atom.label(wanted.term)} in data set {data.name}. "
            f"{symbol} has {', '.join(map(str, atom.by_term))}.{hint}"
        )
    return atom.ladder(wanted.term)


def _families(atom: Isotope, wanted: Wanted) -> list[Family]:
    with_l = (x for x in atom.families if wanted.L in x.ls and wanted.F in (None, x.F))
    return [x for x in with_l if wanted.term is None or wanted.term in x.terms]


def _by_term(family: Family, state: State) -> tuple[list[int], list[int]]:
    """The level with this n and term, and those that have a share in it."""
    column = family.terms.index(state.term)  # type: ignore[arg-type]
    off = np.abs(family.principal[:, column] - state.n)
    weight = family.weights[:, column]
    close = [
        x for x in np.flatnonzero((off < 0.75) & (weight > 0.05)).tolist() if x in family.places
    ]
    return [level for level in close if family.named.get(level) == (state.n, state.term)], close


def _by_nu(family: Family, state: State) -> tuple[list[int], list[int]]:
    """The levels that round to this ν, or else the nearest."""
    digits = 0 if isinstance(state.n, int) else max(2, len(str(state.n).partition(".")[2]))
    off = np.where(state.wanted.L == family.L, np.abs(family.nu - state.n), np.inf)
    levels = np.flatnonzero(off <= max(0.5 * 10.0**-digits, min(off.min(), 0.6))).tolist()
    return [level for level in levels if level in family.places], []


def _describe(place: Place) -> str:
    family = place.ladder.family  # type: ignore[attr-defined]
    nu, series = family.by_nu(place.ladder.level[place.n])  # type: ignore[attr-defined]
    term, weight = next(iter(place.ladder.weights(place.n).items()))
    return f"'{plain(family.atom.prefix)} {nu} {series}' ({100 * weight:.0f} % {term})"
