"""Eigenstates at separate distances, joined into continuous curves."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ...tables import Table
from ...units import Floats, Ints
from .hamiltonian import Hamiltonian, Singles

if TYPE_CHECKING:
    from .solver import Solution, Solver

FAINTEST = 0.002  # the overlap from which an eigenstate is part of a curve
KEPT_BASIS = 5000
_latest: dict[object, "Solver"] = {}
NAMED = 400  # the basis states that are kept, to say what a curve is made of


@dataclass(frozen=True, eq=False)
class Curve:
    """One eigenstate along rising `r`: its `shift` in GHz and `overlap` with the chosen state."""

    r: Floats
    shift: Floats
    overlap: Floats
    _parts: Callable[[int], dict[str, float]] = field(repr=False)

    def states(self, r: float) -> dict[str, float]:
        """The pairs of levels with 1 % or more of this eigenstate at the nearest of its `r`."""
        return self._parts(int(np.abs(self.r - r).argmin()))


def join(h: Hamiltonian, r: Floats, solution: "Solution") -> tuple[Curve, ...]:
    """Follow each eigenvector along the rising distances `r`. The heaviest curve comes first.

    A curve bends through an avoided crossing that the distances resolve, and passes straight
    through a narrower one.
    """
    vectors, present = solution.vectors, solution.overlap > FAINTEST
    alike = (vectors[:-1] @ vectors[1:].swapaxes(1, 2)) ** 2
    alike *= present[:-1, :, None] & present[1:, None, :]
    best = (alike == alike.max(axis=1, keepdims=True)) & (alike == alike.max(axis=2, keepdims=True))
    number = np.arange(present.size).reshape(present.shape)
    for i, before, after in np.argwhere(best & (alike > 0.3)).tolist():
        number[i + 1, after] = number[i, before]
    parts = _Parts(h, solution.space, vectors[present])
    at, rank = np.nonzero(present)
    order = np.argsort(number[present], kind="stable")
    curves = []
    for points in np.split(order, np.flatnonzero(np.diff(number[present][order])) + 1):
        for piece in np.split(points, _jumps(solution.shift[at[points], rank[points]])):
            place = at[piece], rank[piece]
            values = r[at[piece]], solution.shift[place], solution.overlap[place]
            curves.append(Curve(*values, parts.of(piece)))
    return tuple(sorted(curves, key=lambda curve: -curve.overlap.sum()))


def on_demand(
    first: "Solver",
    again: Callable[[], "Solver"],
    finish: Callable[["Solution"], "Solution"] = lambda x: x,
) -> Callable[[], tuple[Curve, ...]]:
    """A function that gives the curves, which cost about a third as much again as the shift.

    A solver is too large for every result to keep. Only the latest is, and `again` makes others.
    """
    _latest.clear()
    if len(first.h.energy) <= KEPT_BASIS:
        _latest[again] = first

    def make() -> tuple[Curve, ...]:
        solver = _latest.pop(again, None) or again()
        return join(solver.h, solver.r, finish(solver.for_drawing()))

    return make


def _jumps(shift: Floats) -> Ints:
    """Where a faint curve steps, on passing from the vectors of one anchor to the next."""
    steps = np.abs(np.diff(shift))
    if len(steps) < 3:
        return np.zeros(0, int)
    beside = np.maximum(np.append(steps[1], steps[:-1]), np.append(steps[1:], steps[-2]))
    return np.flatnonzero(steps > 3 * beside + 0.03 * np.abs(shift[1:])) + 1


class _Parts:
    """Keeps just enough of the basis to name the pairs of levels in some eigenvectors."""

    def __init__(self, h: Hamiltonian, space: Singles, vectors: Singles) -> None:
        weight = ((vectors.T @ vectors) @ space * space).sum(axis=0)
        kept = np.argsort(-weight)[:NAMED]
        pairs, self.pair = np.unique(h.pair[kept], return_inverse=True)
        self.space, self.vectors, self.pairs, self.name = space[:, kept], vectors, pairs, h.name

    def of(self, points: Ints) -> Callable[[int], dict[str, float]]:
        def parts(i: int) -> dict[str, float]:
            weights = np.bincount(self.pair, (self.vectors[points[i]] @ self.space) ** 2)
            found: dict[str, float] = {}
            for pair in np.argsort(-weights)[: (weights >= 0.01).sum()]:
                name = self.name(int(self.pairs[pair]))
                found[name] = found.get(name, 0.0) + float(weights[pair])
            return found

        return parts


def table(curves: tuple[Curve, ...]) -> Table:
    """One row for each point of each curve, with the pair of levels that leads there."""
    rows = (
        (i + 1, r, shift, overlap, next(iter(curve.states(r)), "many"))
        for i, curve in enumerate(curves)
        for r, shift, overlap in zip(curve.r, curve.shift, curve.overlap)
    )
    return Table.of("curve r_um shift_GHz overlap leading_pair", rows)
