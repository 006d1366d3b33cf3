"""Across atoms and series: what a data set allows, and every series side by side."""

from __future__ import annotations

from collections.abc import Iterable

from ..common.errors import MissingDataError, whole
from ..common.notes import Severity, only
from ..common.progress import checkpoint
from ..common.tables import Result, Table, result
from ..common.text import span
from ..datasets.lookup import levels_of, locate, series_of
from ..datasets.sets import DataSetLike, load_dataset
from ..datasets.states import State
from ..one_atom.series import N_MAX, N_MIN
from ..two_atoms.coefficients import trust
from .pair import Pair, system_of

PAPER_ATOMS = ("Sr", "Ca", "Yb")


def catalogue(dataset: DataSetLike = None) -> Table:
    """For each series, the n for which C6 and C5 are available (the paper's Table III).

    Args:
        dataset: '2012', '2025', 'multichannel', a `DataSet`, or the path of a saved one. By default
            the best for each atom.

    Returns:
        A table of `atom`, `series`, `c6`, `c5` and `estimate`. The last is true where C6 rests on a
        perturbed series or on rough quantum defects.

    >>> rx.catalogue()[0]
    {'atom': 'Sr', 'series': '1S0', 'c6': '20 to 150', 'c5': 'zero', 'estimate': False}
    """
    rows = []
    data = load_dataset(dataset)
    for symbol in data.by_symbol:
        for series in series_of(data, symbol):
            if not (levels := levels_of(data, symbol, series)):
                rows.append((symbol, series, "no", "no", False))
                continue
            pair = Pair(State(symbol, min(levels, key=lambda n: abs(n - 45)), series), dataset=data)
            usable = pair.n_range()
            level = locate(pair.a, data)
            c6 = span(usable) if pair.scan(usable[:1]).has_c6 else "no"
            quadrupole = level.ladder.J >= 1 and pair.a.wanted.L >= 1
            c5 = span(map(round, levels)) if quadrupole else "zero"
            rows.append((symbol, series, c6, c5, bool(only(pair.notes, Severity.ESTIMATE))))
    return Table.of("atom series c6 c5 estimate", rows)


@result
class Comparison(Result):
    """One `Pair` for each series that has a C6 at this `n` (the paper's Figure 6)."""

    n: int
    pairs: tuple[Pair, ...]

    def table(self) -> Table:
        rows: list[tuple] = []
        for pair in self.pairs:
            system = system_of(pair)
            for label in pair.labels:
                c6 = system.c6(system.state(*label), "au")[0]
                rows.append((pair.a.atom, pair.a.series, pair.a.n, *label, c6))
        return Table.of("atom series n K omega c6_au", rows)


def compare(
    n: int, atoms: Iterable[str] = PAPER_ATOMS, *, dataset: DataSetLike = None
) -> Comparison:
    """Every series of some atoms whose C6 is available at one n.

    Args:
        n: The principal quantum number.
        atoms: Their symbols. By default the paper's Sr, Ca and Yb.
        dataset: '2012', '2025', 'multichannel', a `DataSet`, or the path of a saved one. By default
            the best for each atom.

    Returns:
        A result with one `Pair` for each series in `.pairs`.

    >>> [pair.a.series for pair in rx.compare(50, "Ca").pairs]
    ['1S0', '1P1', '1D2', '3S1', '3P0', '3P1']
    """
    data = load_dataset(dataset)
    n = whole(n, "n", N_MIN, N_MAX)
    pairs = []
    for atom in [data[atom].symbol for atom in ([atoms] if isinstance(atoms, str) else atoms)]:
        for series in series_of(data, atom):
            if near := [x for x in levels_of(data, atom, series) if -0.5 <= x - n < 0.5]:
                checkpoint()
                pairs += [Pair(State(atom, x, series), dataset=data) for x in near]
    pairs = [pair for pair in pairs if not pair.c6_unavailable]
    if not pairs:
        raise MissingDataError(f"No series of these atoms has a C6 at n = {n}. Try n = 40.")
    notes = dict.fromkeys(x for pair in pairs for x in only(pair.notes, Severity.ESTIMATE))
    if resonant := [pair.title for pair in pairs if not system_of(pair).is_defined.all()]:
        notes[trust.undefined_for(f"one or more (K, Ω) of {', '.join(resonant)}")] = None
    return Comparison(f"every series at n = {n}", data.name, tuple(notes), n, tuple(pairs))
