"""The eigenstates of H(R) that contain a chosen state, at many R, without diagonalizing all of H.

H(R) is a family with one parameter, and a few dozen vectors span the state over a stretch of R:

1. The start states, with their first- and second-order corrections. These serve far out.
2. Where the residual says that they do not, Krylov vectors of (H − σ)⁻¹ at an anchor distance.

H is projected on these once, and each distance is then a small eigenproblem. Anchors are added
until the residual in the whole basis is small wherever the state is still recognizable.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg.lapack import sgetrf, sgetrs

from ..units import Bools, Floats, Ints
from .hamiltonian import Hamiltonian, Singles
from .interrupt import checkpoint
from .subspace import Subspace

TOLERANCE = 5e-4  # relative, on the shift of the leading eigenstate
NEIGHBOUR_TOLERANCE = 1e-2  # on the others that have real weight
STRETCH = 1.33  # the ratio of distances that share their vectors
SHARED_CORES = (300, 500)  # the states that an anchor solves among, when it serves a stretch
OWN_CORES = (550, 700, 700)  # and when it serves only its own distance
MOST_ANCHORS = 24  # in one such round


class Solution(NamedTuple):
    """Arrays over R, then over the eigenstates in order of falling overlap."""

    shift: Floats
    overlap: Floats
    vectors: Singles  # over the rows of `space`
    space: Singles
    solver_error: Floats  # of the leading shift, relative, from the residual
    basis_error: Floats  # relative: what the tail of the basis adds beyond second order
    whole: Bools  # where the state has not dissolved among many


def solve(h: Hamiltonian, r: Floats, reference: Floats, kept: int = 12) -> Solution:
    """The `kept` eigenstates that overlap most with reference[R], a state over `h.start`."""
    solver = Solver(h, r, reference, kept)
    solver.far_out()
    # A state that has dissolved converges in no basis, so it gets only the first round.
    solver.by_stretches(solver.excess + 2 * ~solver.whole, first=True)
    solver.by_stretches(solver.excess * solver.whole, first=False)
    for core in OWN_CORES:
        solver.one_by_one(np.flatnonzero(solver.excess * solver.whole > 1), core)
    found = solver.shift, solver.overlap, solver.vectors, solver.space.q
    return Solution(*found, solver.error, solver.basis_error, solver.whole)


class Solver:
    """The solution so far, over the rising distances `r`. `excess` is error over tolerance."""

    def __init__(self, h: Hamiltonian, r: Floats, reference: Floats, kept: int) -> None:
        self.h, self.r, self.reference, self.space = h, r, reference, Subspace(h)
        inverse = h.energy / (h.energy**2 + 1e-14)
        inverse[self.space.at_start] = 0.0
        reached = self.space.vq[0].astype(float)
        in_tail = (reached * np.abs(inverse) * h.tail) @ reached.T
        self.far_tail = (reference @ in_tail * reference).sum(axis=1) / r**6
        self.space.add(inverse * self.space.vq.reshape(-1, len(inverse)))
        self.space.add(inverse * self.space.vq[0, len(h.start) :])
        self.base = self.space.size
        self.stretch = np.floor(np.log(r / r[0]) / np.log(STRETCH)).astype(int)
        self.anchored: dict[int, list[Floats]] = {}  # each stretch's vectors, in terms of q
        self.shift, self.overlap = np.zeros((2, len(r), kept))
        self.vectors = np.zeros((len(r), kept, self.base), np.float32)
        self.error, self.basis_error, self.excess = np.zeros((3, len(r)))
        self.worst, self.whole = np.zeros(len(r), int), np.zeros(len(r), bool)

    def far_out(self) -> None:
        """With the perturbative vectors alone."""
        self._diagonalize(np.arange(len(self.r)), [])
        # These errors fall smoothly with R, so the first point of a stretch speaks for the rest.
        firsts = np.searchsorted(self.stretch, self.stretch)
        self._judge(np.unique(firsts), 0.1)
        for values in (self.error, self.basis_error, self.excess):
            values[:] = values[firsts]

    def by_stretches(self, poor: Floats, first: bool) -> None:
        """Anchor the middle of each poor stretch; or, the second time, its worst points."""
        stretches = {s: np.flatnonzero(self.stretch == s) for s in set(self.stretch[poor > 1])}
        if not stretches:
            return
        if first:
            anchors = [at[len(at) // 2] for at in stretches.values()]
        else:
            stretches = {s: at[poor[at] > 1] for s, at in stretches.items()}
            halves = (x for at in stretches.values() for x in np.array_split(at, 1 + (len(at) > 3)))
            anchors = [half[poor[half].argmax()] for half in halves]
        added = self._anchor(np.array(anchors), SHARED_CORES[0 if first else 1], 6)
        for stretch, own in zip(self.stretch[anchors], added):
            self.anchored.setdefault(stretch, []).append(own)
        for stretch, at in stretches.items():
            lent = [x[:2] for step in (-1, 1) for x in self.anchored.get(stretch + step, [])[:1]]
            self._diagonalize(at, self.anchored[stretch] + lent)
        self._judge_whole(np.concatenate(list(stretches.values())), 0.3 if first else 1.0)

    def one_by_one(self, points: Ints, core: int) -> None:
        """Anchor each point, as a narrow crossing needs. On a dense grid, only the worst."""
        if points.size:
            points = np.sort(points[np.argsort(-self.excess[points])[:MOST_ANCHORS]])
            for point, own in zip(points, self._anchor(points, core, 4)):
                self._diagonalize(np.array([point]), [own, self.vectors[point]])
            self._judge_whole(points, 1.0)

    def _diagonalize(self, points: Ints, extra: list[Any]) -> None:
        """In the span of the perturbative vectors and of the `extra` rows, given in terms of q."""
        window = np.eye(self.base, self.space.size)
        if extra:
            rows = np.zeros((sum(map(len, extra)), self.space.size))
            for part, end in zip(extra, np.cumsum([len(part) for part in extra])):
                rows[end - len(part) : end, self.base : part.shape[1]] = part[:, self.base :]
            _, sizes, directions = np.linalg.svd(rows, full_matrices=False)
            window = np.vstack([window, directions[sizes > 1e-4]])
        small, start = window @ self.space.small @ window.T, len(self.h.start)
        kept = min(self.shift.shape[1], len(window))
        for at in _batches(points):
            factors, each = self.r[at, None] ** -self.space.powers, np.arange(len(at))[:, None]
            values, vectors = np.linalg.eigh(np.tensordot(factors, small, 1))
            overlap = (self.reference[at, None, :] @ vectors[:, :start])[:, 0] ** 2
            held = (overlap * (vectors[:, :start] ** 2).sum(axis=1)).sum(axis=1)
            self.whole[at] = (held > 0.33) | (overlap.max(axis=1) > 0.47)
            best = np.argsort(-overlap, axis=1)[:, :kept]
            self.shift[at, :kept], self.overlap[at, :kept] = values[each, best], overlap[each, best]
            self.vectors[at, :kept] = vectors[each, :, best] @ window

    def _judge_whole(self, points: Ints, weight: float) -> None:
        self.error[points] = 1.0  # which stands where the state has dissolved
        self._judge(points[self.whole[points]], weight)

    def _judge(self, points: Ints, weight: float) -> None:
        """Estimate the error of the leading eigenstate, and of any other above `weight`."""
        for batch in _batches(points):
            checked = (self.overlap[batch] > weight) & self.whole[batch, None]
            checked[:, 0] = True
            row, rank = np.nonzero(checked)
            at, leading = batch[row], rank == 0
            found = self.space.residual(self.r[at], self.shift[at, rank], self.vectors[at, rank])
            # Where contributions cancel, measure errors against a hundredth of their size.
            scale = np.maximum(np.abs(self.shift[at, rank]), 0.01 * found.parts.sum(axis=1)) + 1e-100
            error = (found.residual**2 / found.distance).sum(axis=1) / scale
            tail = np.abs(found.parts[leading] @ self.h.tail.astype(np.float32) - self.far_tail[batch])
            self.error[batch], self.basis_error[batch] = error[leading], tail / scale[leading]
            excess = np.zeros(checked.shape)
            excess[row, rank] = error / NEIGHBOUR_TOLERANCE
            # There is no point in being much more exact than the basis.
            excess[:, 0] = error[leading] / np.maximum(TOLERANCE, self.basis_error[batch] / 3)
            self.excess[batch], self.worst[batch] = excess.max(axis=1), excess.argmax(axis=1)

    def _anchor(self, anchors: Ints, size: int, count: int) -> Floats:
        """Add `count` + 1 vectors that span the state around each anchor; return them in terms of q."""
        h, r, rank = self.h, self.r[anchors], self.worst[anchors]
        sigma = self.shift[anchors, rank]
        found = self.space.residual(r, sigma, self.vectors[anchors, rank])
        distance = found.distance
        inverse = found.gap / distance**2
        # The core: the top of the basis, and the states that the eigenvector or its residual needs.
        score = found.x**2 + (found.residual / distance) ** 2
        score[:, h.rank < size / 2] = score[:, self.space.at_start] = np.inf
        krylov = np.zeros((len(r), count, len(h.energy)), np.float32)
        for i, state in enumerate(self.reference[anchors] @ h.start):
            checkpoint()
            core = np.sort(np.argsort(-score[i])[:size])
            shifted = h.among(core, r[i], sigma[i] * 1.0001 + 1e-6)
            krylov[i][:, core] = _krylov(shifted, state[core], found.residual[i, core], count)
            inverse[i, core] = 0.0
        # Extend each vector to the other states in first order.
        applied = h.apply(krylov.reshape(-1, len(h.energy))).reshape(-1, *krylov.shape)
        for power, vectors in zip(h.powers, applied):
            krylov -= vectors * (inverse * (r[:, None] ** -power).astype(np.float32))[:, None]
        new = np.concatenate([krylov, (found.residual * inverse)[:, None]], axis=1)
        coordinates = self.space.add(new.reshape(-1, len(h.energy)))
        grown = np.zeros((*self.shift.shape, self.space.size), np.float32)
        grown[..., : self.vectors.shape[2]], self.vectors = self.vectors, grown
        return coordinates.reshape(*new.shape[:2], -1)


def _batches(points: Ints) -> Iterator[Ints]:
    for first in range(0, len(points), 50):
        checkpoint()
        yield points[first : first + 50]


def _krylov(matrix: Singles, state: Floats, residual: Singles, count: int) -> Floats:
    """Orthonormal rows, from the inverse of `matrix` applied over and over.

    The last two start from `residual`, and the others from `state`.
    """
    factors, pivots, singular = sgetrf(matrix.T, overwrite_a=True)
    rows = np.zeros((count, len(state)))
    new = state
    for i in range(0 if singular else count):
        new = sgetrs(factors, pivots, residual if i == count - 2 else new)[0].astype(float)
        new -= (rows[:i] @ new) @ rows[:i]
        rows[i] = new = new / (np.sqrt(new @ new) + 1e-300)
    return rows
