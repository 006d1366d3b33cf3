"""Levels as the controls name them, and the nearest one that a data set has."""

from collections.abc import Iterable

from ...datasets import lookup
from ...datasets.sets import DataSet, element_of, has_nuclear_spin
from ...datasets.states import State, Wanted, parse_series
from ...one_atom.isotope import Branch
from ...one_atom.ritz import Atom
from ...one_atom.terms import parse_term

Named = tuple[str, str, float]  # atom, series and n


def is_named_by_nu(series: str) -> bool:
    """As 'S F=1/2' is. The levels of an LS term are named by n."""
    return parse_series(series, hyperfine=True).term is None


def level_symbol(series: str) -> str:
    return "ν" if is_named_by_nu(series) else "n"


def total_of(named: Named) -> float:
    """J, or F."""
    return parse_series(named[1], hyperfine=True).total


def place_in(data: DataSet, named: Named) -> lookup.Place:
    return lookup.locate(State(named[0], named[2], named[1]), data)


def series_with_levels(data: DataSet, atom: str) -> list[str]:
    found = lookup.series_of(data, atom)
    if isinstance(data[atom], Atom):
        return [series for series in found if lookup.levels_of(data, atom, series)]
    return found


def same_level(data: DataSet, old: Named, atom: str) -> tuple[()] | tuple[str, float]:
    """The series and n in another atom, if either names its levels by ν and not by n."""
    ladder, n = place_in(data, old)
    if isinstance(ladder, Branch) and is_named_by_nu(old[1]):
        term = ladder.term
    elif has_nuclear_spin(atom):
        term = parse_term(old[1])
        n = int(old[2])
    else:
        return ()
    if has_nuclear_spin(atom):
        return lookup.counterpart(atom, term, n) or ()
    return str(term), n


def nearest_level(data: DataSet, atom: str, series: str, n: float) -> Named:
    if atom not in data.by_symbol and element_of(atom) in data.by_symbol:
        atom = element_of(atom)
    if atom not in data.by_symbol or not series_with_levels(data, atom):
        atom = next(other for other in data.by_symbol if series_with_levels(data, other))
    wanted = parse_series(series, hyperfine=True)
    complete = wanted.F is not None or (wanted.term is not None and not has_nuclear_spin(atom))
    exists = complete and lookup.has_series(data, atom, series)
    if not (exists and lookup.levels_of(data, atom, series)):
        offered = series_with_levels(data, atom)
        series = min(offered, key=lambda x: _unlike(parse_series(x, hyperfine=True), wanted))
    return atom, series, nearest(n, lookup.levels_of(data, atom, series))


def _unlike(a: Wanted, b: Wanted) -> tuple[float, float, float]:
    spin = abs(a.term.S - b.term.S) if a.term and b.term else 0
    return abs(a.L - b.L), spin, abs(a.total - b.total)


def nearest(value: float, options: Iterable[float]) -> float:
    return min(options, key=lambda option: (abs(option - value), -option))
