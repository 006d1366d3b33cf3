"""A basis of pair states with its Hamiltonian, at zero field or in fields; and its blocks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...common.notes import Note
from ...common.progress import checkpoint
from ...common.units import Bools, Floats, Ints, Singles
from ...solver.hamiltonian import Block, Coupling, Hamiltonian, inverse_gaps

TAIL = 1 / 3  # what the least important share of a basis does is taken for the error of the rest
ROWS_AT_ONCE = 32  # as many as stay in the processor's cache
CAUTION = 3  # on an error of which only the order of magnitude is known


def x_of(r: Floats) -> Floats:
    """The solver's parameter, in which the dipole-dipole term is linear."""
    return r**-3.0


def term(power: int, blocks: list[Block]) -> Coupling:
    """The part of the interaction that falls as 1/R**power."""
    return Coupling(power / 3, blocks)


@dataclass(eq=False)
class Basis:
    """Pair states of one symmetry. The pair's own states, those of R = ∞, come first.

    The first term of `h` is the dipole-dipole term.
    """

    h: Hamiltonian
    start: Floats  # each own state of the pair, as a row over the first basis states
    rank: Ints  # of each basis state, from the most important on
    pair: Ints  # the pair of levels that each basis state belongs to
    name: Callable[[int], str]  # of such a pair
    spacing: float  # of the levels of one atom, in GHz
    notes: list[Note]
    is_spare: Bools | bool = False  # these states count with the tail, whatever their rank

    def __post_init__(self) -> None:
        own = self.start.shape[1]
        energy = self.h.energy
        self._reached = np.zeros((own, len(energy)), np.float32)  # ⟨own|V|basis state⟩
        self.h.terms[0].add_rows(np.arange(own), 1.0, self._reached)
        self._inverse = inverse_gaps(energy, own)
        self._tail = np.flatnonzero((self.rank >= (1 - TAIL) * len(self.rank)) | self.is_spare)
        self._beyond = np.zeros((own, own))

    def complete(self, c6: Floats) -> "Basis":
        """Add the part of the exact `c6` that comes from pair states beyond this basis.

        The basis gives −Σᵢ V|i⟩⟨i|V / Eᵢ. With the difference as a term in 1/R⁶, large R is exact.
        """
        within = -(self._reached * self._inverse) @ self._reached.T
        self._beyond = self.start.T @ c6 @ self.start - within
        own = slice(0, len(within))
        self.h.terms.append(term(6, [Block(own, own, self._beyond.astype(np.float32))]))
        return self

    @cached_property
    def _c6_of_tail(self) -> Floats:
        """With every pair state counted as positive, as in `error`."""
        reached = self._reached[:, self._tail].astype(float)
        return (reached * np.abs(self._inverse[self._tail])) @ reached.T

    def error(self, x: Floats, shift: Floats, states: Singles) -> Floats:
        """How far the end of the basis may move some eigenvalues, in GHz. `states` are rows.

        A basis state i with the amplitude cᵢ moves an eigenvalue E by about cᵢ²·|Eᵢ − E|. The error
        is the sum over the tail, less its second order, which `complete` restores. But that is
        added at its value for R = ∞, which fails as other states mix in and as E moves.
        """
        own = states[:, : len(self._beyond)].astype(float)

        def second_order(c6: Floats) -> Floats:
            return np.abs((own @ c6 * own).sum(axis=1)) * x**2

        gaps = np.abs(self.h.energy[self._tail] - shift[:, None])
        of_tail = (states.take(self._tail, axis=1) ** 2 * gaps).sum(axis=1)
        truncation = np.abs(of_tail - second_order(self._c6_of_tail))

        mixed_in = 1 - (own**2).sum(axis=1)
        change = mixed_in + np.abs(shift) / self.spacing
        stale = second_order(self._beyond) * np.minimum(1, CAUTION * change)
        return np.maximum(truncation, stale)


class Factor(NamedTuple):
    """A one-atom matrix, with the row and the column of it that each pair state takes."""

    matrix: Floats | Singles
    rows: Ints
    columns: Ints


class Product(NamedTuple):
    """⟨a′ b′|·|a b⟩ = ⟨a′|one|a⟩·⟨b′|two|b⟩, times a weight for each column |a b⟩."""

    one: Factor
    two: Factor
    column_weight: Floats


def sum_of_products(products: list[Product], row_weight: Floats) -> Singles:
    """The sum of some products, with each row times its weight."""
    matrix = np.zeros((len(row_weight), len(products[0].column_weight)), np.float32)
    for one, two, column_weight in products:
        # With the columns picked first, all that is left is to copy and multiply whole rows.
        left = _columns(one)
        right = _columns(two)
        left *= column_weight.astype(np.float32)
        for first in range(0, len(matrix), ROWS_AT_ONCE):
            rows = slice(first, first + ROWS_AT_ONCE)
            part = left[one.rows[rows]]
            part *= right[two.rows[rows]]
            matrix[rows] += part
        checkpoint()
    matrix *= row_weight[:, None].astype(np.float32)
    return matrix


def _columns(factor: Factor) -> Singles:
    return factor.matrix.astype(np.float32, copy=False).take(factor.columns, axis=1)
