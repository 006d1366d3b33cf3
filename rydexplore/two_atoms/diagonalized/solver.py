"""The eigenstates of H(R) that contain a chosen state, at many R, without diagonalizing all of H.

H(R) is a family with one parameter, and a few dozen vectors span the state over a stretch of R:

1. The start states and the few that they mix with most, with their corrections in perturbation
   theory. These serve far out.
2. Where the residual says that they do not, Krylov vectors of (H − σ)⁻¹ at an anchor distance.

H is projected on these once, and each distance is then a small eigenproblem. Anchors are added
until the residual in the whole basis is small wherever the state is still recognizable.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg.lapack import sgetrf, sgetrs

from ...interrupt import checkpoint
from ...units import Bools, Floats, Ints
from .hamiltonian import Hamiltonian, Singles
from .subspace import Subspace

LOOSER = 20  # than that on the leading eigenstate, the tolerance on others that have real weight
STRETCH = 1.33  # the ratio of distances that share their vectors
SHARED_CORES = (250, 450)  # the states that an anchor solves among, when it serves a stretch
OWN_CORES = (550, 700)  # and when it serves only its own distance
BLUR = 0.4  # the error, beside the shifts at its R, from which an eigenvalue is not drawn
PARTNERS = 4  # pairs of levels whose curves are followed from far out
LENT = 2  # of the vectors of an anchor, to the stretches on either side
MOST_ANCHORS = 24  # in one such round
RECOGNIZABLE = 0.48  # the overlap from which a shift is worth converging


class Solution(NamedTuple):
    """Arrays over R, then over the eigenstates in order of falling overlap, each in phase."""

    shift: Floats
    overlap: Floats
    vectors: Singles  # over the rows of `space`
    space: Singles


def solve(h: Hamiltonian, r: Floats, reference: Floats, kept: int, tolerance: float) -> "Solver":
    """The `kept` eigenstates that overlap most with reference[R], a state over `h.start`."""
    solver = Solver(h, r, reference, kept, tolerance)
    solver.far_out()
    solver.first_anchors()
    solver.second_anchors()
    for core in OWN_CORES:
        solver.one_by_one(core)
    return solver


class Solver:
    """The solution so far, over the rising distances `r`.

    `error` is that of the leading shift, relative, from the residual, and `basis_error` what the
    tail of the basis adds to it beyond second order. `excess` is error over tolerance. A point is
    `whole` unless the state has dissolved among many.
    """

    def __init__(
        self, h: Hamiltonian, r: Floats, reference: Floats, kept: int, tolerance: float
    ) -> None:
        self.h, self.r, self.reference, self.space = h, r, reference, Subspace(h)
        inverse = h.energy / (h.energy**2 + 1e-14)
        inverse[self.space.at_start] = 0.0
        reached = self.space.vq[0].astype(float)
        self.c6_of_tail, self.tolerance = (
            (reached * np.abs(inverse) * h.tail) @ reached.T,
            tolerance,
        )
        partners, energies = _partners(h, inverse * (reference[0] @ reached))
        first = np.vstack([inverse * self.space.vq.reshape(-1, len(inverse)), partners])
        applied = self.space.add(first) @ self.space.vq[0]
        gaps = h.energy - energies[:, None]
        damped = gaps / (gaps**2 + (0.2 * energies[:, None]) ** 2 + 1e-14)
        own = len(first) - len(partners)
        self.space.add(np.vstack([inverse * applied[:own], damped * applied[own:]]))
        self.base = self.space.size
        self.stretch = np.floor(np.log(r / r[0]) / np.log(STRETCH)).astype(int)
        self.anchored: dict[int, list[Floats]] = {}  # each stretch's vectors, in terms of q
        self.shift, self.overlap = np.zeros((2, len(r), kept))
        self.vectors: Singles = np.zeros((len(r), kept, self.base), np.float32)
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

    def first_anchors(self) -> None:
        """One in the middle of each stretch that those vectors do not serve."""
        poor = set(self.stretch[(self.excess > 1) | ~self.whole])
        points = [np.flatnonzero(self.stretch == stretch) for stretch in poor]
        self._share([(at[len(at) // 2], 0) for at in points], SHARED_CORES[0], 5)

    def second_anchors(self) -> None:
        """At the worst points that are left. A state that has dissolved converges in no basis."""
        poor, anchors = self.excess * self.whole, []
        for stretch in set(self.stretch[poor > 1]):
            bad = np.flatnonzero((self.stretch == stretch) & (poor > 1))
            worst = (x[poor[x].argmax()] for x in np.array_split(bad, 1 + (len(bad) > 3)))
            anchors += [(point, self.worst[point]) for point in worst]
        self._share(anchors, SHARED_CORES[1], 6, poor > 1)

    def for_drawing(self) -> Solution:
        """With the other heavy curves anchored too, and without those that stay blurred."""
        blurred, anchors = (self._blur(0.07) > BLUR / 4) * self.overlap, []
        for stretch in self.anchored:
            at = np.flatnonzero(self.stretch == stretch)
            # Above and below zero: the chosen curve, and the partner that pushes it.
            for side in (self.shift > 0, self.shift < 0):
                weight = blurred * side
                if len(heavy := at[weight[at].any(axis=1)]) > len(at) / 4:
                    point = heavy[2 * len(heavy) // 3]
                    anchors.append((point, weight[point].argmax()))
        self._share(anchors, SHARED_CORES[0], 6)
        return self.solution._replace(overlap=self.overlap * (self._blur(0.03) < BLUR))

    @property
    def solution(self) -> Solution:
        return Solution(self.shift, self.overlap, self.vectors, self.space.q)

    def _share(
        self, anchors: list[tuple[int, int]], core: int, count: int, only: Bools | bool = True
    ) -> None:
        """Anchor some (point, rank), and solve their stretches again, or `only` some points."""
        if not anchors:
            return
        points, ranks = np.transpose(anchors)
        for stretch, own in zip(self.stretch[points], self._anchor(points, ranks, core, count)):
            self.anchored.setdefault(stretch, []).append(own)
        for stretch in set(self.stretch[points]):
            lent = [x[:LENT] for step in (-1, 1) for x in self.anchored.get(stretch + step, [])[:3]]
            self._diagonalize(
                np.flatnonzero((self.stretch == stretch) & only), self.anchored[stretch] + lent
            )
        self._judge_whole(np.flatnonzero(np.isin(self.stretch, self.stretch[points]) & only), 0.3)

    def one_by_one(self, core: int) -> None:
        """Anchor each poor point, as a narrow crossing needs. On a dense grid, only the worst."""
        weight = self._together(slice(None), np.minimum(2 * self.error, 0.2)[:, None])
        points = np.flatnonzero((self.excess > 1) & self.whole & (weight > RECOGNIZABLE))
        if points.size:
            points = np.sort(points[np.argsort(-self.excess[points])[:MOST_ANCHORS]])
            for point, own in zip(points, self._anchor(points, self.worst[points], core, 4)):
                self._diagonalize(np.array([point]), [own, self.vectors[point]])
                self.anchored.setdefault(self.stretch[point], []).append(
                    self.vectors[point, :1].astype(float)
                )
            self._judge_whole(points, 1.0)

    def _blur(self, weight: float) -> Floats:
        """The errors of the eigenvalues above `weight` near anchors, relative to the shifts."""
        blur = np.zeros(self.shift.shape)
        for batch in _batches(
            np.flatnonzero(np.isin(self.stretch, list(self.anchored))), 4 * len(self.h.energy)
        ):
            doubtful = self.overlap[batch] > weight
            doubtful[:, 0] = ~self.whole[batch]
            row, rank = np.nonzero(doubtful)
            at = batch[row]
            found = self.space.residual(self.r[at], self.shift[at, rank], self.vectors[at, rank])
            size = np.maximum(np.abs(self.shift[at, rank]), np.abs(self.shift[at, 0])) + 1e-100
            blur[at, rank] = (found.residual**2 / found.distance).sum(axis=1) / size
        return blur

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
        for at in _batches(points, self.space.size * len(window)):
            factors, each = self.r[at, None] ** -self.space.powers, np.arange(len(at))[:, None]
            values, vectors = np.linalg.eigh(np.tensordot(factors, small, 1))
            amplitude = (self.reference[at, None, :] @ vectors[:, :start])[:, 0]
            overlap, vectors = amplitude**2, vectors * np.copysign(1, amplitude)[:, None]
            held = (overlap * (vectors[:, :start] ** 2).sum(axis=1)).sum(axis=1)
            best = np.argsort(-overlap, axis=1)[:, :kept]
            self.shift[at], self.overlap[at], self.vectors[at] = 0.0, 0.0, 0.0
            self.shift[at, :kept], self.overlap[at, :kept] = values[each, best], overlap[each, best]
            self.vectors[at, :kept] = vectors[each, :, best] @ window
            self.whole[at] = (held > 0.33) | (self._together(at, 0.2) > RECOGNIZABLE)

    def _together(self, points: Ints | slice, width: Floats | float) -> Floats:
        """The weight within a relative `width` of the leading shift.

        A crossing that is not yet resolved splits the weight between such close eigenvalues.
        """
        shift = self.shift[points]
        close = np.abs(shift - shift[:, :1]) <= width * np.abs(shift[:, :1])
        return (self.overlap[points] * close).sum(axis=1)

    def _judge_whole(self, points: Ints, weight: float) -> None:
        self.error[points] = 1.0  # which stands where the state has dissolved
        self._judge(points[self.whole[points]], weight)

    def _judge(self, points: Ints, weight: float) -> None:
        """Estimate the error of the leading eigenstate, and of any other above `weight`."""
        for batch in _batches(points, 2 * len(self.h.energy)):
            checked = (self.overlap[batch] > weight) & self.whole[batch, None]
            checked[:, 0] = True
            row, rank = np.nonzero(checked)
            at, leading = batch[row], rank == 0
            found = self.space.residual(self.r[at], self.shift[at, rank], self.vectors[at, rank])
            # Where contributions cancel, measure errors against a hundredth of their size.
            scale = (
                np.maximum(np.abs(self.shift[at, rank]), 0.01 * found.parts.sum(axis=1)) + 1e-100
            )
            error = (found.residual**2 / found.distance).sum(axis=1) / scale
            own = self.vectors[batch, 0, : len(self.h.start)]
            second_order = (own @ self.c6_of_tail * own).sum(axis=1) / self.r[batch] ** 6
            tail = np.abs(found.parts[leading] @ self.h.tail.astype(np.float32) - second_order)
            self.error[batch], self.basis_error[batch] = error[leading], tail / scale[leading]
            excess = np.zeros(checked.shape)
            excess[row, rank] = error / (LOOSER * self.tolerance)
            # There is no point in being much more exact than the basis.
            excess[:, 0] = error[leading] / np.maximum(self.tolerance, self.basis_error[batch] / 3)
            self.excess[batch], self.worst[batch] = excess.max(axis=1), excess.argmax(axis=1)

    def _anchor(self, anchors: Ints, rank: Ints, size: int, count: int) -> Floats:
        """Add `count` + 1 vectors for the state at each anchor; return them in terms of q."""
        h, r = self.h, self.r[anchors]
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


def _partners(h: Hamiltonian, mixed: Floats) -> tuple[Floats, Floats]:
    """The parts of `mixed` in its heaviest pairs of levels, and their energies.

    These become the curves beside the chosen one, and each needs a vector to be drawn in its place.
    """
    pairs, place = np.unique(h.pair, return_inverse=True)
    weight = np.bincount(place, mixed**2)
    heaviest = np.argsort(-weight)[: min(PARTNERS, (weight > 0.02 * weight.max()).sum())]
    parts = mixed * (h.pair == pairs[heaviest, None])
    return parts, parts**2 @ h.energy / weight[heaviest]


def _batches(points: Ints, numbers: int) -> Iterator[Ints]:
    """As many points at a time as keep an array of `numbers` for each within a few MB."""
    count = int(np.clip(500_000 // numbers, 1, 50))
    for first in range(0, len(points), count):
        checkpoint()
        yield points[first : first + count]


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
