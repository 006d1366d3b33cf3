"""From a matrix such as c6 to its eigenvalues, each with a label (K, Ω).

The interaction keeps Ω, and mostly whether K is even. So the matrix falls into small blocks, and
each is diagonalized by itself.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import permutations

import numpy as np

from ...common.units import Bools, Floats, Ints
from ...one_atom import angular

Label = tuple[float, float]  # (K, Ω)


@dataclass(frozen=True, eq=False)
class Layout:
    """The states |K, Ω⟩ of two angular momenta, and the blocks of them that interactions mix.

    Matrices are kept *packed*: row s holds only the columns `members[s]`, those of its own block.
    Eigenvectors are packed likewise, one in each row.
    """

    labels: tuple[Label, ...]
    states: Floats  # columns over |M1, M2⟩
    blocks: tuple[tuple[int, ...], ...]

    @cached_property
    def index(self) -> dict[Label, int]:
        return {label: i for i, label in enumerate(self.labels)}

    @cached_property
    def distinct(self) -> list[int]:
        """The states with Ω ≥ 0; −Ω has the same energy."""
        return [i for i, (_, omega) in enumerate(self.labels) if omega >= 0]

    def block_of(self, state: int) -> list[int]:
        return list(next(block for block in self.blocks if state in block))

    @cached_property
    def stacks(self) -> list[Ints]:
        """The blocks that need diagonalizing, stacked by size."""
        sizes = sorted({len(block) for block in self.blocks} - {1})
        return [np.array([b for b in self.blocks if len(b) == size]) for size in sizes]

    @cached_property
    def members(self) -> Ints:
        """[state, place in its block], padded with −1."""
        members = np.full((len(self.labels), max(map(len, self.blocks))), -1)
        for block in self.blocks:
            members[list(block), : len(block)] = block
        return members

    @cached_property
    def unit(self) -> Bools:
        return self.members == np.arange(len(self.labels))[:, None]

    def pack(self, matrix: Floats) -> Floats:
        return np.take_along_axis(matrix, self.members, 1) * (self.members >= 0)

    def unpack(self, packed: Floats) -> Floats:
        matrix = np.zeros((len(packed), len(packed) + 1))
        np.put_along_axis(matrix, self.members, packed, 1)
        return matrix[:, :-1]

    def block(self, packed: Floats, state: int) -> Floats:
        """The square block that holds `state`."""
        rows = self.block_of(state)
        return packed[..., rows, : len(rows)]

    def expectation(self, matrix: Floats, vectors: Floats) -> Floats:
        """Of one matrix in each of vectors[n, state]."""
        return np.einsum("nsk,skl,nsl->ns", vectors, matrix[self.members], vectors)

    def diagonalize(self, h: Floats, reference: Floats | None = None) -> tuple[Floats, Floats]:
        """Eigenvalues [n, state] and eigenvectors of h[n], ordered as `labels`.

        Each eigenvector takes the label of a different |K, Ω⟩, or vector of `reference`.
        """
        # A block of one state is diagonal already.
        values = h[..., self.unit]
        vectors = np.zeros(h.shape) + self.unit
        for stack in self.stacks:
            at = (..., stack, slice(stack.shape[1]))
            known = None if reference is None else reference[at].swapaxes(-1, -2)
            values[..., stack], columns = labelled_eigh(h[at], known)
            vectors[at] = columns.swapaxes(-1, -2)
        # What symmetry makes zero comes out as rounding noise.
        values[np.abs(values) < 1e-13 * np.abs(values).max(axis=-1, keepdims=True)] = 0.0
        return values, vectors


@cache
def layout_of(j1: float, j2: float, identical: bool) -> Layout:
    labels, states = angular.coupled_basis(j1, j2)
    blocks: dict[Label, list[int]] = {}
    for i, (K, omega) in enumerate(labels):
        # Exchange of identical states, and reflection when Ω = 0, keep even and odd K apart.
        blocks.setdefault((omega, K % 2 if identical or omega == 0 else 0), []).append(i)
    return Layout(labels, states, tuple(map(tuple, blocks.values())))


def labelled_eigh(h: Floats, reference: Floats | None = None) -> tuple[Floats, Floats]:
    """Solve h·ψ = value·ψ. The ψ are ordered so that Σᵢ |⟨reference i|ψᵢ⟩|² is largest."""
    values, vectors = np.linalg.eigh(h)
    overlaps = vectors if reference is None else reference.swapaxes(-1, -2) @ vectors
    order = _assign(overlaps**2)
    vectors = np.take_along_axis(vectors, order[..., None, :], -1)
    signs = np.copysign(1.0, np.diagonal(vectors, axis1=-2, axis2=-1))
    return np.take_along_axis(values, order, -1), vectors * signs[..., None, :]


def _assign(weights: Floats) -> Ints:
    """For each row of weights[..., row, column], its column in the best one-to-one assignment."""
    size = weights.shape[-1]
    if size <= 5:  # trying every order is quicker than importing SciPy
        orders = _orders(size)
        return orders[weights[..., np.arange(size), orders].sum(-1).argmax(-1)]
    best = weights.argmax(axis=-1)
    for at in map(tuple, np.argwhere((np.sort(best) != np.arange(size)).any(axis=-1))):
        from scipy.optimize import linear_sum_assignment

        best[at] = linear_sum_assignment(weights[at], maximize=True)[1]
    return best


@cache
def _orders(size: int) -> Ints:
    return np.array(list(permutations(range(size))))
