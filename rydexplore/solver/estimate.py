"""The leading line of a folded Hamiltonian, with its error.

The leading line is the eigenstate ψ that holds most of a prepared state. What the trial states
miss of it shows in its residual ρ = (H − E)ψ. In perturbation theory the far eigenstates f add

    δψ = Σ_f |f⟩⟨f|ρ⟩ / (E − E_f)   and   δE = ⟨ρ|δψ⟩.

E is corrected by δE, and the size of the terms of that sum is its error. If that is too large,
δψ serves as one more trial state in a second attempt.
"""

from typing import NamedTuple

import numpy as np

from ..common.units import Floats, Singles
from .folding import Folded, eigenstates, flushed

MIN_GAP_SHARE = 0.1  # of the gross shift. Far states have moved since the anchor, and blur a gap
# Other lines are corrected too if they are other sublevels, or the other branch of a resonance:
MIN_CORRECTED_OVERLAP = 0.003  # they hold this share of the prepared state,
MIN_CORRECTED_OWN_WEIGHT = 0.3  # and consist so much of the states that can be prepared
TINY = np.float32(1e-30)  # against a division by zero


class Estimate(NamedTuple):
    """Arrays run over x. The first four then run over the lines, by falling overlap."""

    shift: Floats
    overlap: Floats
    own_weight: Floats  # of each line on all the states that can be prepared
    error: Floats  # in GHz; zero for the lines that are not corrected
    gross_shift: Floats  # Σᵢ ψᵢ²·|E − Eᵢ| of the leading line: its shift, if nothing cancelled
    state: Singles  # its ψ over the basis
    missing: Singles  # what the trial states lack of it


def estimate(folded: Folded, x: Floats, prepared: Floats, extra: Singles | None = None) -> Estimate:
    """prepared[x] holds amplitudes of the first basis states, and extra[x] one more trial state."""
    h = folded.anchor.h
    size = len(folded.kept)
    own = prepared.shape[1]
    hamiltonians, overlaps = folded.matrices(x)
    on_own = folded.first_amplitudes(x, own)
    if extra is not None:
        extra = flushed(extra / (np.linalg.norm(extra, axis=1, keepdims=True) + TINY))
        h_extra = h.times(x, extra)
        hamiltonians = _bordered(hamiltonians, folded.project(x, h_extra), _dot(extra, h_extra))
        overlaps = _bordered(overlaps, folded.project(x, extra), _dot(extra, extra))
        on_own = np.concatenate([on_own, extra[:, :own, None]], axis=2)

    values, vectors = eigenstates(hamiltonians, overlaps)
    on_own = on_own @ vectors
    weights = (prepared[:, None, :] @ on_own)[:, 0] ** 2
    by_overlap = np.arange(len(x))[:, None], np.argsort(-weights, axis=1)[:, :size]
    shift = values[by_overlap]
    overlap = weights[by_overlap]
    own_weight = (on_own**2).sum(axis=1)[by_overlap]

    # From here on a row is one line at one x. The leading lines come first.
    is_corrected = (overlap > MIN_CORRECTED_OVERLAP) & (own_weight > MIN_CORRECTED_OWN_WEIGHT)
    is_corrected[:, 0] = True
    rank, point = np.nonzero(is_corrected.T)
    c = vectors[point, :, by_overlap[1][point, rank]]
    energy = shift[point, rank, None].astype(np.float32)
    gaps = energy - h.energy.astype(np.float32)
    state = folded.unfold(x[point], c[:, :size])
    residual = folded.interaction(x[point], c[:, :size]) - gaps * state
    if extra is not None:
        amplitude = c[:, size:].astype(np.float32)
        residual += amplitude * (h_extra[point] - energy * extra[point])
        extra = amplitude * extra[point]
        state += extra
    gross_shift = _dot(np.abs(gaps) * state, state)

    blur = MIN_GAP_SHARE * gross_shift
    correction, sizes, change = _from_far_states(folded, energy, residual, blur)
    error = np.zeros(shift.shape)
    shift[point, rank] += correction
    error[point, rank] = sizes
    if extra is not None:
        change += extra
    top = slice(len(x))  # the leading lines
    return Estimate(shift, overlap, own_weight, error, gross_shift[top], state[top], change[top])


def corrections(folded: Folded, x: Floats, values: Floats, c: Floats) -> tuple[Floats, Floats]:
    """δE and the size of its terms, for any lines c[line, trial state], each at its own x."""
    energy = values[:, None].astype(np.float32)
    gaps = energy - folded.anchor.h.energy.astype(np.float32)
    residual = folded.interaction(x, c) - gaps * folded.unfold(x, c)
    return _from_far_states(folded, energy, residual, blur=0 * x)[:2]


def _from_far_states(
    folded: Folded, energy: Singles, residual: Singles, blur: Floats
) -> tuple[Floats, Floats, Singles]:
    """δE, the sum of the sizes of its terms, and δψ."""
    anchor = folded.anchor
    residual = anchor.to_eigenstates(residual)
    residual[:, folded.kept] = 0.0
    gaps = energy - anchor.values.astype(np.float32)
    distance = np.sqrt(gaps**2 + (blur[:, None].astype(np.float32) ** 2 + TINY))
    change = (residual / distance).astype(np.float32, copy=False)
    error = _dot(change, residual)
    change *= gaps / distance
    return _dot(change, residual), error, anchor.to_basis(change)


def _dot(a: Singles, b: Singles) -> Floats:
    """Row by row."""
    return (a[:, None, :] @ b[:, :, None])[:, 0, 0].astype(float)


def _bordered(matrices: Floats, border: Floats, corner: Floats) -> Floats:
    """Symmetric matrices with one more row and column."""
    larger = np.empty((len(matrices), border.shape[1] + 1, border.shape[1] + 1))
    larger[:, :-1, :-1] = matrices
    larger[:, -1, :-1] = larger[:, :-1, -1] = border
    larger[:, -1, -1] = corner
    return larger
