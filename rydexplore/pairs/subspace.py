"""The eigenstates of H(R) that contain a chosen state, at many R, by Davidson's method.

H(R) changes smoothly with R, so a few dozen vectors span what matters over a stretch of
distances. The sweep runs inwards. In each stretch it adds corrections until the residuals, taken
in the whole basis, are small at every distance.
"""

from typing import NamedTuple

import numpy as np

from ..units import Floats
from .basis import Basis

TRACKED = 5  # eigenstates reported at each R, by falling overlap
STRETCH = 25  # distances solved together
MAX_VECTORS = 110
TOLERANCE = 3e-5  # on the shift, from its residual
LOOSE = 3e-3  # the same for neighbours, and where the state has dissolved


class Solution(NamedTuple):
    """Arrays over R. `shift` and `overlap` are [R, tracked state]; the rest are of the first."""

    shift: Floats
    overlap: Floats
    residual_error: Floats  # relative error left by the iteration
    basis_error: Floats  # relative part of the shift that comes from the basis's last third


class Subspace:
    """Orthonormal vectors Q, with VQ and the projected Hamiltonian kept up to date."""

    def __init__(self, basis: Basis) -> None:
        self.basis = basis
        self.powers = np.array(list(basis.strips))
        self.q = np.empty((0, len(basis.energy)))
        self.hq = np.empty((1 + len(self.powers), *self.q.shape))  # E·Q, then each V·Q
        self._append(basis.start.T)

    def _append(self, new: Floats) -> None:
        columns = np.ascontiguousarray(new.T)
        applied = [new * self.basis.energy] + [self.basis.apply(p, columns).T for p in self.powers]
        self.q = np.concatenate([self.q, new])
        self.hq = np.concatenate([self.hq, applied], axis=1)
        self.small = self.hq @ self.q.T

    def grow(self, corrections: Floats) -> bool:
        """Add what is new in the rows of `corrections`. False if nothing is."""
        new = corrections / np.linalg.norm(corrections, axis=1, keepdims=True)
        for least in (1e-10, 0.5):  # twice, for orthogonality to rounding error
            new = new - (new @ self.q.T) @ self.q
            sizes, turn = np.linalg.eigh(new @ new.T)
            new = (turn[:, sizes > least] / np.sqrt(sizes[sizes > least])).T @ new
            if not len(new):
                return False
        self._append(new)
        return True

    def shrink(self, vectors: Floats, size: int) -> None:
        """Keep the start states, and the `size` directions that best span the rows of `vectors`."""
        fixed = self.basis.start.shape[1]
        best = np.linalg.eigh(vectors[:, fixed:].T @ vectors[:, fixed:])[1][:, -size:].T
        self.q = np.concatenate([self.q[:fixed], best @ self.q[fixed:]])
        self.hq = np.concatenate([self.hq[:, :fixed], best @ self.hq[:, fixed:]], axis=1)
        self.small = self.hq @ self.q.T

    def solve(self, r: Floats, reference: Floats) -> "_Step":
        factors = r[:, None] ** -np.append(0.0, self.powers)
        values, vectors = np.linalg.eigh(np.tensordot(factors, self.small, 1))
        overlap = (reference[:, None, :] @ vectors[:, : reference.shape[1]])[:, 0] ** 2
        best = np.argsort(-overlap, axis=1)[:, :TRACKED]
        rows = np.arange(len(r))[:, None]
        shift, overlap, vectors = values[rows, best], overlap[rows, best], vectors[rows, :, best]

        # Residuals of the leading state at every R, and of the neighbours that carry weight.
        checked = overlap > 0.02
        checked[:, 0] = True
        at, rank = np.nonzero(checked)
        c, gap = vectors[at, rank], self.basis.energy - shift[at, rank, None]
        x = c @ self.q
        residual = gap * x
        for p, vq in enumerate(self.hq[1:], start=1):
            residual += (c * factors[at, p, None]) @ vq
        parts = x**2 * np.abs(gap)  # what leaving each pair state out would do to the shift
        # Where contributions cancel, measure errors against a hundredth of their size.
        scale = np.maximum(np.abs(shift[at, rank]), 0.01 * parts.sum(axis=1))
        correction = residual * gap / (gap**2 + (0.05 * scale[:, None]) ** 2 + 1e-200)
        scale += 1e-100
        error = np.abs(residual * correction).sum(axis=1) / scale
        tolerance = np.where((rank == 0) & (overlap[at, 0] > 0.4), TOLERANCE, LOOSE)
        tail = parts[rank == 0, -(x.shape[1] // 3) :].sum(axis=1) / scale[rank == 0]
        missing = ((0, 0), (0, TRACKED - shift.shape[1]))
        solution = Solution(np.pad(shift, missing), np.pad(overlap, missing), error[rank == 0], tail)
        return _Step(solution, at, error / tolerance, correction, vectors * overlap[..., None] ** 0.5)


class _Step(NamedTuple):
    solution: Solution
    at: np.ndarray  # the distance that each of the next two belongs to
    excess: Floats  # error over tolerance
    correction: Floats
    weighted: Floats  # the tracked eigenvectors, scaled by their amplitude on the chosen state


def sweep(basis: Basis, r: Floats, reference: Floats) -> Solution:
    """Solve at the falling distances `r`, for the states reference[R] over `basis.start`."""
    space, parts = Subspace(basis), []
    # A stretch ends after STRETCH distances, or when R has fallen by a third.
    first = 0
    while first < len(r):
        last = min(first + STRETCH, first + int((r[first:] > r[first] / 1.5).sum()))
        step = _converge(space, r[first:last], reference[first:last])
        parts.append(step.solution)
        if len(space.q) > 30:
            space.shrink(step.weighted[-8:].reshape(-1, len(space.q)), 16)
        first = last
    return Solution(*map(np.concatenate, zip(*parts)))


def _converge(space: Subspace, r: Floats, reference: Floats) -> _Step:
    probes = np.unique([len(r) // 2, len(r) - 1])
    while True:
        size = len(space.q)
        while len(space.q) < MAX_VECTORS:
            step = space.solve(r[probes], reference[probes])
            # Aim below the tolerance, so that the distances in between meet it too.
            open_ = step.excess > 0.3
            dissolved = step.solution.overlap[:, 0].max() < 0.4 and len(space.q) > MAX_VECTORS / 2
            if dissolved or not open_.any() or not space.grow(step.correction[open_]):
                break
        step = space.solve(r, reference)
        excess = np.where(step.solution.overlap[step.at, 0] > 0.4, step.excess, 0.0)
        stalled = len(space.q) == size and excess[np.isin(step.at, probes)].max() > 1
        if excess.max() <= 1 or stalled or len(space.q) >= MAX_VECTORS:
            return step
        worst = np.argsort(-excess)[:4]
        probes = np.unique(step.at[worst[excess[worst] > 1]])
        if not space.grow(step.correction[worst[excess[worst] > 1]]):
            return step
