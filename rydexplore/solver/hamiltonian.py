"""A real symmetric matrix that depends on one parameter: H(x) = diag(energy) + Σₜ xᵖ⁽ᵗ⁾·Vₜ."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common.units import Floats, Ints, Singles


class Block(NamedTuple):
    """A part of a matrix. Off the diagonal, its transpose is implied.

    It is in single precision, which halves its memory and the time of a product.
    """

    rows: slice
    columns: slice
    matrix: Singles


@dataclass(frozen=True, eq=False)
class Coupling:
    """x**power times a matrix V, which is zero outside its `blocks`."""

    power: float
    blocks: list[Block]

    @cached_property
    def size(self) -> int:
        """V acts among the first so many states."""
        return max((max(x.rows.stop, x.columns.stop) for x in self.blocks), default=0)

    @cached_property
    def row_squares(self) -> Floats:
        """Σⱼ Vᵢⱼ² for each of those states i."""
        squares = np.zeros(self.size)
        for rows, columns, matrix in self.blocks:
            squares[rows] += np.einsum("ij,ij->i", matrix, matrix)
            if rows != columns:
                squares[columns] += np.einsum("ij,ij->j", matrix, matrix)
        return squares

    def slope(self, x: float) -> float:
        """The derivative of x**power."""
        return self.power * x ** (self.power - 1) if self.power else 0.0

    def apply(self, vectors: Singles) -> Singles:
        """V times each row of `vectors`, over the first `size` states."""
        product = np.zeros((len(vectors), self.size), np.float32)
        for rows, columns, matrix in self.blocks:
            # With the large matrix transposed instead, this would take up to twice as long.
            product[:, rows] += (matrix @ vectors[:, columns].T).T
            if rows != columns:
                product[:, columns] += vectors[:, rows] @ matrix
        return product

    def rows(self, states: Ints) -> Singles:
        """Those of V for some `states`, in any order."""
        rising, places = np.unique(states, return_inverse=True)
        rows = np.zeros((len(rising), self.size), np.float32)
        self.add_rows(rising, 1.0, rows)
        return rows[places]

    def add_rows(self, states: Ints, factor: float, out: Singles) -> None:
        """Add `factor` times the rows of V for some `states`, which must rise, to `out`."""
        for rows, columns, matrix in self.blocks:
            parts = [(rows, columns, matrix)]
            if rows != columns:
                parts.append((columns, rows, matrix.T))
            for here, there, part in parts:
                first, last = np.searchsorted(states, (here.start, here.stop))
                out[first:last, there] += np.float32(factor) * part[states[first:last] - here.start]


@dataclass(frozen=True, eq=False)
class Hamiltonian:
    """In GHz. The prepared state is a superposition of the first few basis states."""

    energy: Floats
    terms: list[Coupling]

    def __len__(self) -> int:
        return len(self.energy)

    def times(self, x: Floats, vectors: Singles) -> Singles:
        """H times each row of `vectors`, each at its own x."""
        product = self.energy.astype(np.float32) * vectors
        for term in self.terms:
            factors = (x[:, None] ** term.power).astype(np.float32)
            product[:, : term.size] += factors * term.apply(vectors)
        return product

    def slope_times(self, x: float, vectors: Singles) -> Singles:
        """dH/dx times each row of `vectors`."""
        product = np.zeros_like(vectors)
        for term in self.terms:
            if slope := term.slope(x):
                product[:, : term.size] += np.float32(slope) * term.apply(vectors)
        return product

    def coupling(self, states: Ints, x: float) -> Singles:
        """The rows of H(x) − diag(energy) for some `states`, which must rise."""
        rows = np.zeros((len(states), len(self)), np.float32)
        for term in self.terms:
            if factor := x**term.power:
                term.add_rows(states, factor, rows)
        return rows

    def strength(self, x: float) -> Floats:
        """About the length of each such row: how strongly each state is coupled to all others."""
        squares = np.zeros(len(self))
        for term in self.terms:
            squares[: term.size] += x ** (2 * term.power) * term.row_squares
        return np.sqrt(squares)


def inverse_gaps(energy: Floats, own: int) -> Floats:
    """1/E of the intermediate states, for perturbation theory; and zero for the first `own`."""
    is_intermediate = (np.arange(len(energy)) >= own) & (energy != 0)
    return 1 / np.where(is_intermediate, energy, np.inf)
