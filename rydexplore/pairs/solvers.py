"""The eigenstates of H(R) that contain a chosen state, without diagonalizing all of H.

Far out, the state changes smoothly and a few vectors span it over many distances: `sweep`.
Closer in, it crosses other curves at every turn, and each distance needs its own: `select`.
Both judge their answer by its residual in the whole basis.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from ..units import Floats, Ints
from .basis import Basis

TRACKED = 5  # eigenstates reported at each R, by falling overlap
STRETCH = 40  # distances that `sweep` solves together
MAX_VECTORS = 36
SWEEP_TOLERANCE = 5e-5  # relative, on the shift
NEIGHBOUR_TOLERANCE = 5e-3
SELECT_TOLERANCE = 1e-3
FEWEST, MOST = 80, 700  # pair states that `select` solves among
LANCZOS_STEPS = 24


class Solution(NamedTuple):
    """Arrays over R. `shift` and `overlap` are [R, tracked state]; the rest are of the first."""

    shift: Floats
    overlap: Floats
    solver_error: Floats  # relative, from the residual
    basis_error: Floats  # the relative part of the shift that comes from the basis's last third


class Check(NamedTuple):
    """What the residuals say of approximate eigenvectors, one in each row."""

    correction: Floats  # to the vector, to first order
    error: Floats
    basis_error: Floats


def check(energy: Floats, shift: Floats, x: Floats, vx: Floats) -> Check:
    """Judge the vectors `x`, with eigenvalues `shift`, given the interaction applied to them."""
    gap = energy - shift[:, None]
    residual = gap * x + vx
    parts = x * x * np.abs(gap)  # what leaving out each pair state would do to the shift
    # Where contributions cancel, measure errors against a hundredth of their size.
    scale = np.maximum(np.abs(shift), 0.01 * parts.sum(axis=1)) + 1e-100
    correction = -residual * gap / (gap * gap + (0.05 * scale[:, None]) ** 2)
    error = np.abs(residual * correction).sum(axis=1) / scale
    return Check(correction, error, parts[:, -(len(energy) // 3) :].sum(axis=1) / scale)


def _tracked(values: Floats, overlap: Floats) -> tuple[Ints, Floats, Floats]:
    """Which eigenstates overlap most, and their values and overlaps, padded to TRACKED."""
    best = np.argsort(-overlap, axis=1)[:, :TRACKED]
    picked = np.zeros((2, len(values), TRACKED))
    rows = np.arange(len(values))[:, None]
    picked[:, :, : best.shape[1]] = values[rows, best], overlap[rows, best]
    return best, picked[0], picked[1]


class Subspace:
    """Orthonormal rows Q, with each term of H applied to them and projected on them."""

    def __init__(self, basis: Basis) -> None:
        self.basis, self.size = basis, 0
        self.powers = np.array([0, *basis.interaction])
        self._q = np.empty((MAX_VECTORS + 4 * TRACKED, len(basis.energy)))
        self._hq = np.empty((len(self.powers), *self._q.shape))
        self._append(basis.start.T)

    def _append(self, new: Floats) -> None:
        rows = slice(self.size, self.size + len(new))
        self._q[rows], self.size = new, rows.stop
        self._hq[0, rows] = new * self.basis.energy
        self._hq[1:, rows] = [(v @ new.T).T for v in self.basis.interaction.values()]
        self.q, self.hq = self._q[: self.size], self._hq[:, : self.size]
        self.small = self.hq @ self.q.T

    def grow(self, corrections: Floats) -> bool:
        """Add what is new in the rows of `corrections`. False if nothing is, or no room."""
        new = corrections[: 4 * TRACKED] / np.linalg.norm(corrections, axis=1).max()
        for least in (1e-12, 0.5):  # twice, for orthogonality to rounding error
            new = new - (new @ self.q.T) @ self.q
            sizes, turn = np.linalg.eigh(new @ new.T)
            new = (turn[:, sizes > least] / np.sqrt(sizes[sizes > least])).T @ new
            if not len(new) or self.size >= MAX_VECTORS:
                return False
        self._append(new)
        return True

    def restart(self, vectors: Floats) -> None:
        """Keep only the start states, and what best spans the rows of `vectors`."""
        fixed = self.basis.start.shape[1]
        rest = vectors[:, fixed:]
        kept = np.linalg.eigh(rest.T @ rest)[1][:, -10:].T @ self.q[fixed:]
        self.size = fixed
        self._append(kept)

    def solve(self, r: Floats, reference: Floats) -> tuple[Solution, Floats, Floats, Floats]:
        """The solution; error over tolerance at each R; useful corrections; tracked vectors."""
        factors = r[:, None] ** -self.powers
        values, vectors = np.linalg.eigh(np.tensordot(factors, self.small, 1))
        overlap = (reference[:, None, :] @ vectors[:, : reference.shape[1]])[:, 0] ** 2
        best, shift, overlap = _tracked(values, overlap)
        vectors = vectors[np.arange(len(r))[:, None], :, best]
        # Check the leading state at every R, and any neighbour that carries real weight.
        at, rank = np.nonzero((overlap > 0.1) | (np.arange(TRACKED) == 0))
        c, first = vectors[at, rank], rank == 0
        vx = sum((c * factors[at, p, None]) @ self.hq[p] for p in range(1, len(self.powers)))
        found = check(self.basis.energy, shift[at, rank], c @ self.q, np.asarray(vx))
        excess = found.error / np.where(first, SWEEP_TOLERANCE, NEIGHBOUR_TOLERANCE)
        # Aim below the tolerance, so that the distances in between meet it too.
        useful = found.correction[excess > 0.2]
        return (
            Solution(shift, overlap, found.error[first], found.basis_error[first]),
            np.maximum.reduceat(excess, np.flatnonzero(first)),
            useful / (np.linalg.norm(useful, axis=1, keepdims=True) + 1e-300),
            (vectors * overlap[:, : best.shape[1], None] ** 0.5).reshape(-1, self.size),
        )


def sweep(basis: Basis, r: Floats, reference: Floats) -> Iterator[Solution]:
    """Davidson's method over the falling distances `r`, stretch by stretch, while it converges.

    reference[R] is the chosen state over the columns of `basis.start`.
    """
    space, first, length = Subspace(basis), 0, STRETCH
    while first < len(r):
        here = slice(first, first + min(length, int((r[first:] > r[first] / 2).sum())))
        rs, states = r[here], reference[here]
        probes = np.unique([0, len(rs) - 1])
        for _ in range(3):
            while True:
                corrections = space.solve(rs[probes], states[probes])[2]
                if not len(corrections) or not space.grow(corrections):
                    break
            solution, excess, _, vectors = space.solve(rs, states)
            if excess.max() <= 1 or space.size >= MAX_VECTORS:
                break
            probes = np.argsort(-excess)[:2]
        done = int(np.append(excess > 1, True).argmax())
        if done:
            yield Solution(*(x[:done] for x in solution))
        if done < len(rs):
            if length < STRETCH or not first + done:
                return
            length = STRETCH // 5  # try once more, in shorter stretches
        first += done
        if space.size > MAX_VECTORS // 2:
            space.restart(vectors[: TRACKED * (done + 1)][-4 * TRACKED :])


def select(basis: Basis, r: Floats, reference: Floats) -> Iterator[Solution]:
    """At each of the falling distances `r`, solve among the pair states that matter there.

    The residual names the states to add. What it leaves is added in second order.
    """
    energy, own = basis.energy, basis.start.any(axis=1)
    score, count = -np.arange(len(energy), dtype=float), FEWEST
    x = np.zeros((1, len(energy)))
    for distance, state in zip(r, reference @ basis.start.T):
        for attempt in range(6):
            chosen = np.argsort(-np.where(own, np.inf, score))[:count]
            rows = {distance**-p: v[chosen] for p, v in basis.interaction.items()}
            h = np.diag(energy[chosen]) + sum(f * v[:, chosen].toarray() for f, v in rows.items())
            values, vectors = _eigenpairs(h, state[chosen], x[0, chosen])
            best, shift, overlap = _tracked(values[None], (state[chosen] @ vectors)[None] ** 2)
            c = vectors[:, best[0, :2]]
            x = np.zeros((2, len(energy)))
            x[:, chosen] = c.T
            vx = np.asarray(sum(f * (v.T @ c) for f, v in rows.items())).T
            found = check(energy, shift[0, :2], x, vx)
            # Rank for the next round by each state's effect on the leading eigenstates.
            gap = np.hypot(energy - shift[0, :2, None], shift[0, 0])
            score = overlap[0, :2] ** 4 @ ((x + found.correction) ** 2 * gap)
            if overlap[0, 0] < 0.45:
                # A state that has dissolved converges in no basis, so it gets a small one.
                count = max(FEWEST, int(count * (0.9 if overlap[0, :2].sum() > 0.55 else 0.5)))
                break
            if found.error[0] < SELECT_TOLERANCE or (attempt and count >= min(MOST, len(energy))):
                break
            if attempt or found.error[0] > 3 * SELECT_TOLERANCE:
                count = min(MOST, int(1.6 * count))
        shift[0, :2] += np.where(found.error < 0.05, (vx * found.correction).sum(axis=1), 0.0)
        yield Solution(shift, overlap, found.error[:1], found.basis_error[:1])


def _eigenpairs(h: Floats, state: Floats, guess: Floats) -> tuple[Floats, Floats]:
    """All eigenpairs of a small `h`. Of a large one, those of `state` near the energy of `guess`.

    Lanczos steps with (h − σ)⁻¹ resolve the eigenstates near σ, for a tenth of the cost of `eigh`.
    """
    if len(h) <= FEWEST:
        return np.linalg.eigh(h)
    sigma = guess @ h @ guess / (guess @ guess)
    factors, pivots, _ = dgetrf((h - sigma * np.eye(len(h))).T, overwrite_a=True)
    q, solved = np.zeros((2, LANCZOS_STEPS, len(h)))
    new = state
    for i in range(LANCZOS_STEPS):
        for _ in range(2):
            new = new - (q[:i] @ new) @ q[:i]
        q[i] = new / np.sqrt(new @ new)
        solved[i] = new = dgetrs(factors, pivots, q[i])[0]
    inverse, turn = np.linalg.eigh(q @ solved.T)
    return sigma + 1 / inverse, q.T @ turn
