"""Across atoms and series: what a data set allows, and every series side by side."""

from collections.abc import Iterable
from dataclasses import dataclass

from .atoms.datasets import DataSetLike, load_dataset
from .atoms.series import N_MAX, N_MIN
from .atoms.states import State
from .errors import MissingDataError, whole
from .pair import Pair
from .pairs import coverage
from .pairs.manifold import Manifold, Side
from .tables import Result, Table
from .text import span

PAPER_ATOMS = ("Sr", "Ca", "Yb")


def catalogue(dataset: DataSetLike = None) -> Table:
    """For each series, the n for which C6 and C5 are available (the paper's Table III).

    `estimate` is true where C6 rests on a perturbed series or on rough quantum defects.
    """
    rows = []
    for atom in load_dataset(dataset).atoms:
        for term in atom.by_term:
            side = Side(atom, term)
            try:
                c6 = coverage.side_range(side)
                estimate = any(s.series.estimate for s in coverage.involved(Manifold(side, side)))
            except MissingDataError:
                c6, estimate = range(0), bool(side.series.estimate)
            c5 = span(coverage.own_range(side) or [0]) if min(term.L, term.J) >= 1 else "zero"
            rows.append((atom.symbol, str(term), span(c6) if c6 else "no", c5, estimate))
    return Table.of("atom series c6 c5 estimate", rows)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """One `Pair` for each series that has a C6 at this `n` (the paper's Figure 6)."""

    n: int
    pairs: tuple[Pair, ...]

    def table(self) -> Table:
        rows = (
            (pair.a.atom, pair.a.series, self.n, *label, pair.c6(*label, "au"))
            for pair in self.pairs
            for label in pair.labels
        )
        return Table.of("atom series n K omega c6_au", rows)


def compare(
    n: int, atoms: Iterable[str] = PAPER_ATOMS, *, dataset: DataSetLike = None
) -> Comparison:
    """Every series of `atoms` whose C6 is available at `n`."""
    data, n = load_dataset(dataset), whole(n, "n", N_MIN, N_MAX)
    chosen = [data[atom] for atom in ([atoms] if isinstance(atoms, str) else atoms)]
    states = [
        State(atom.symbol, n, str(term))
        for atom in chosen
        for term in atom.by_term
        if n in coverage.own_range(Side(atom, term))
    ]
    pairs = [p for p in (Pair(s, dataset=data) for s in states) if not p.c6_unavailable]
    if not pairs:
        raise MissingDataError(f"No series of these atoms has a C6 at n = {n}. Try n = 40.")
    notes = dict.fromkeys(x for pair in pairs for x in pair.notes if x.startswith("Estimate"))
    return Comparison(f"every series at n = {n}", data.name, tuple(notes), n, tuple(pairs))
