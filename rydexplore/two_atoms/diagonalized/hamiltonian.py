"""H(R) over a basis of pair states, and its making from one-atom matrices."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...interrupt import checkpoint
from ...units import Bools, Floats, Ints

# Interactions are kept in single precision, which halves their memory and time. Energies, and all
# that must cancel exactly, are in double precision.
Singles = NDArray[np.float32]


class Block(NamedTuple):
    """A part of the coefficient of 1/R**power. Off the diagonal, its transpose is implied."""

    power: int
    rows: slice
    columns: slice
    matrix: Singles


@dataclass(eq=False)
class Hamiltonian:
    """H(R) = diag(energy) + Σ blocks/Rᵖ.

    `start` holds, as rows, the states of the pair at R = ∞. Between those, `between[p]`
    holds c3 and c5 exactly, and for p = 6 the part of c6 that comes from beyond the basis.
    """

    energy: Floats
    blocks: list[Block]
    start: Floats
    rank: Ints  # of each state in importance
    pair: Ints  # the pair of levels that each state belongs to
    name: Callable[[int], str]  # of such a pair
    between: dict[int, Floats] = field(default_factory=dict)

    @cached_property
    def tail(self) -> Bools:
        """The least important third of the basis."""
        return self.rank >= 2 * len(self.rank) / 3

    @property
    def powers(self) -> list[int]:
        return sorted({block.power for block in self.blocks})

    def apply(self, vectors: Floats | Singles) -> Singles:
        """The interaction of each of `powers` applied to each row: [power, row, state]."""
        given, powers = vectors.T.astype(np.float32, order="C"), self.powers
        result = np.zeros((len(powers), *given.shape), np.float32)
        for power, rows, columns, matrix in self.blocks:
            out = result[powers.index(power)]
            if given[columns].any():
                out[rows] += matrix @ given[columns]
            if rows != columns and given[rows].any():
                out[columns] += matrix.T @ given[rows]
        return result.swapaxes(1, 2)

    def among(self, states: Ints, r: float, origin: float = 0.0) -> Singles:
        """H(r) − `origin` between some states, given in rising order."""
        h = np.empty((len(states), len(states)), np.float32)
        h.fill(0)
        np.fill_diagonal(h, self.energy[states] - origin)
        for power, rows, columns, matrix in self.blocks:
            i, j = (slice(*np.searchsorted(states, (x.start, x.stop))) for x in (rows, columns))
            part = matrix[states[i] - rows.start].take(states[j] - columns.start, axis=1)
            part *= np.float32(r**-power)
            h[i, j] += part
            if rows != columns:
                h[j, i] += part.T
        return h

    def complete(self, exact: dict[int, Floats]) -> None:
        """Take in the `exact` c3, c5 and c6 between the start states, so that large R is exact."""
        reached = self.apply(self.start)[0].astype(float)
        outside = np.where(self.start.any(axis=0) | (self.energy == 0), np.inf, self.energy)
        self.between = exact | {6: exact[6] + (reached / outside) @ reached.T}


class Factor(NamedTuple):
    """A one-atom matrix, with the row and the column of it that each pair state takes."""

    matrix: Floats
    rows: Ints
    columns: Ints


def kronecker(terms: list[tuple[Factor, Factor, Floats]], row_weight: Floats) -> Singles:
    """Σ one ⊗ two · column weight, between pair states, scaled by `row_weight`."""
    # With the columns picked first, all that is left is to copy and multiply whole rows.
    picked = [
        (_columns(one) * weight.astype(np.float32), one.rows, _columns(two), two.rows)
        for one, two, weight in terms
    ]
    total = np.empty((len(row_weight), len(terms[0][2])), np.float32)
    scale = row_weight[:, None].astype(np.float32)
    for first in range(0, len(total), 32):  # as much as stays in the processor's cache
        rows = slice(first, first + 32)
        part = sum(left[i[rows]] * right[j[rows]] for left, i, right, j in picked)
        np.multiply(part, scale[rows], out=total[rows])
    checkpoint()
    return total


def _columns(factor: Factor) -> Singles:
    return factor.matrix.astype(np.float32).take(factor.columns, axis=1)
