"""A few vectors that stand in for a whole basis, with H projected on them once."""

from typing import NamedTuple

import numpy as np

from ...units import Floats
from .hamiltonian import Hamiltonian, Singles


class Residual(NamedTuple):
    """Of some approximate eigenvectors `x`, one in each row."""

    x: Singles
    residual: Singles
    gap: Singles  # from the eigenvalue to each basis state
    parts: Singles  # what leaving out each basis state would do to the eigenvalue

    @property
    def distance(self) -> Singles:
        """|gap|, blurred by the shifts that other states have at this R, like the chosen one."""
        width = self.parts.sum(axis=1, keepdims=True) + np.float32(1e-15)
        return np.sqrt(self.gap * self.gap + width * width)


class Subspace:
    """Orthonormal rows `q`, with each term of H applied to them and projected on them."""

    def __init__(self, h: Hamiltonian) -> None:
        self.h, self.powers, self.size = h, np.array([0, *h.powers, 6]), 0
        self.at_start = np.flatnonzero(h.start.any(axis=0))
        self._rows = np.empty((1 + len(h.powers), 0, len(h.energy)), np.float32)
        self.small = np.empty((len(self.powers), 0, 0))
        self._append(h.start.astype(np.float32))
        for power, matrix in h.between.items():
            self.small[self.powers.tolist().index(power)] = matrix

    def add(self, vectors: Floats | Singles) -> Floats:
        """Take in what is new in the rows of `vectors`, and return them in terms of `q`."""
        sizes = np.abs(vectors).max(axis=1, keepdims=True)
        vectors = (vectors / np.where(sizes, sizes, 1)).astype(np.float32)
        vectors[np.abs(vectors) < 1e-12] = 0.0  # products of such numbers underflow, which is slow
        new = vectors
        for least in (1e-8, 0.5):  # twice, for orthogonality to rounding error
            new = new - (new @ self.q.T) @ self.q
            sizes, turn = np.linalg.eigh((exact := new.astype(float)) @ exact.T)
            new = (turn[:, sizes > least] / np.sqrt(sizes[sizes > least])).T.astype(
                np.float32
            ) @ new
        self._append(new)
        return (vectors @ self.q.T).astype(float)

    def _append(self, new: Singles) -> None:
        old, self.size = self.size, self.size + len(new)
        if self.size > self._rows.shape[1]:
            rows = np.empty((len(self._rows), self.size + 200, new.shape[1]), np.float32)
            rows[:, :old], self._rows = self._rows[:, :old], rows
        self.q, self.vq = self._rows[0, : self.size], self._rows[1:, : self.size]
        self.q[old:], self.vq[:, old:] = new, self.h.apply(new)
        small = np.zeros((len(self.powers), self.size, self.size))
        small[:, :old, :old] = self.small
        small[0, old:] = (new * self.h.energy) @ self.q.T.astype(float)
        small[1:-1, old:] = self.vq[:, old:] @ self.q.T
        small[:, :old, old:] = small[:, old:, :old].swapaxes(1, 2)
        small[:, old:, old:] = (small[:, old:, old:] + small[:, old:, old:].swapaxes(1, 2)) / 2
        self.small = small

    def residual(self, r: Floats, shift: Floats, c: Singles) -> Residual:
        """For the eigenvectors with the coordinates `c`."""
        x = c @ self.q
        gap = self.h.energy.astype(np.float32) - shift[:, None].astype(np.float32)
        residual = gap * x
        parts = np.abs(residual * x)
        for power, applied in zip(self.h.powers, self.vq):
            residual += (c * (r[:, None] ** -power).astype(np.float32)) @ applied
        residual[:, self.at_start] = 0.0  # these are in the subspace
        return Residual(x, residual, gap, parts)
