"""A small Hamiltonian that responds near zero energy as a large one does, at every x.

A drive that acts on the state ψ at the energy z excites the *response*

    u = (H − z)⁻¹ψ = Σₖ |k⟩⟨k|ψ⟩ / (Eₖ − z).

With z near zero, u consists of just those eigenstates k that lie near zero and hold some of ψ. Of
the hundreds that may lie there, these are a few dozen. So:

1. Keep the basis states that mix in strongly or lie near zero. Fold the others in, as in
   `folding.py`, which leaves a matrix of about a hundred rows.
2. Solve that for u at many x, the *samples*. Each z is imaginary, and so large that u also sees
   the lines which reach zero before the next sample.
3. Take the few directions that span all those u. Project the whole H onto them.

Here H(x) = diag(energy) + Σₚ xᵖ·Vₚ, with sparse matrices Vₚ. Vectors over the basis are rows.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from ..common.progress import checkpoint
from ..common.units import Floats, Ints, Singles
from .folding import BATCH_SIZE, flushed
from .hamiltonian import inverse_gaps


class Reduction:
    """The tuning of the three steps."""

    width = 0.1  # of z, in typical shifts: half of what a line moves between samples
    folded_terms = 2  # only the leading terms mix far states in. Step 3 has the others too
    # Step 2 multiplies its energies by this. Otherwise the weakest couplings underflow in single
    # precision, which does no harm but doubles the time.
    energy_scale = 2.0**50
    shell = 4  # samples, whose directions are added together
    ahead = 1  # an x uses the directions of so many samples beyond the next
    own_precision = 0.2  # times the precision, for the directions among the own states
    min_length_left = 0.5  # of a direction that is made orthogonal again, or it was rounding


TINY = 1e-30  # against a division by zero


class Sparse(NamedTuple):
    """A large Hamiltonian. `prepared` holds the amplitudes of its first states, the *own* ones."""

    energy: Floats
    terms: Mapping[int, Any]  # Vₚ by the power p, as SciPy's sparse arrays
    own_terms: Mapping[int, Floats]  # more such terms, which act only between the own states
    prepared: Floats


class Samples(NamedTuple):
    """Where the response is taken."""

    x: Floats
    shift: Floats  # the typical shift of a line there
    coupling: Floats  # and the typical size of the interaction

    @property
    def width(self) -> Floats:
        """z is i times this."""
        return Reduction.width * self.shift


class Reduced(NamedTuple):
    """H(x) = Σₚ xᵖ·matricesₚ, over a few states. The first of them is the prepared one.

    A smaller x needs fewer states: up to each of `ends`, only the first so many of `sizes`.
    """

    powers: Floats
    matrices: Singles  # they are no better than that, and a scan keeps those of many pairs
    ends: Floats
    sizes: Ints

    def lines(self, x: Floats) -> Floats:
        """The eigenvalues, their weights in the prepared state, and x·dE/dx; each as [x, line].

        The lines that an x does not need have no weight.
        """
        found = np.zeros((3, len(x), self.sizes[-1]))
        shift, weight, slope = found
        shift[:] = np.abs(self.matrices[0]).max()  # far from zero, where they do no harm
        sizes = self.sizes[np.searchsorted(self.ends, x)]
        for size, batch in batches(sizes):
            matrices = self.matrices[:, :size, :size].astype(float)
            factors = x[batch, None] ** self.powers
            values, vectors = np.linalg.eigh(np.tensordot(factors, matrices, 1))
            shift[batch, :size] = values
            weight[batch, :size] = vectors[:, 0] ** 2
            # By Hellmann and Feynman, x·dE/dx = ⟨k|Σₚ p·xᵖ·Vₚ|k⟩.
            derivative = np.tensordot(factors * self.powers, matrices, 1)
            slope[batch, :size] = (derivative @ vectors * vectors).sum(axis=1)
        return found


def batches(sizes: Ints) -> Iterator[tuple[int, Ints]]:
    """Each size of matrix, with as many of the points that have it as can be solved together."""
    for size in set(sizes.tolist()):
        points = np.flatnonzero(sizes == size)
        at_once = 1 + BATCH_SIZE // size**2
        for first in range(0, len(points), at_once):
            checkpoint()
            yield size, points[first : first + at_once]


def need_to_keep(h: Sparse, samples: Samples, known: Singles) -> Floats:
    """For each basis state, how much would be lost by folding it, from a `known` response.

    That is its weight in the response u, times the share of it that perturbation theory misses:

        need = |⟨i|V|u⟩|² / (Eᵢ² + width²) · coupling² / (Eᵢ² + coupling²),

    at the sample where it is largest. `known` has the real part of u and then the imaginary one.
    """
    u = np.ascontiguousarray(known.reshape(-1, len(h.energy)).T)
    x = np.tile(samples.x, 2).astype(np.float32)
    driven = np.asarray(sum(v @ (u * x**power) for power, v in h.terms.items()))
    real, imaginary = np.hsplit(driven, 2)

    energy_squared = h.energy.astype(np.float32)[:, None] ** 2
    width_squared = samples.width.astype(np.float32) ** 2
    coupling_squared = samples.coupling.astype(np.float32) ** 2
    weight = (real**2 + imaginary**2) / (energy_squared + width_squared)
    need = weight * coupling_squared / (energy_squared + coupling_squared)
    return need.max(axis=1)


def responses(h: Sparse, kept: Ints, samples: Samples, blur: float, depth: int) -> Singles:
    """Steps 1 and 2: u, and up to (H − z)^−depth·ψ, as [part, sample, basis state].

    Each has the length 1, and two parts: the real one and the imaginary one. `kept` starts with the
    own states. A folded state f mixes into a kept one k, and so joins it to another, l:

        A_kf = −V_kf·E_f / (E_f² + blur²),      H_kl = E_k·δ_kl + V_kl + Σ_f A_kf·V_fl.
    """
    size = len(kept)
    per_coupling = (-h.energy / (h.energy**2 + blur**2)).astype(np.float32)
    per_coupling[kept] = 0.0
    rows = {power: v[kept].toarray() for power, v in h.terms.items()}
    admixed = {
        power: rows[power] * per_coupling for power in sorted(rows)[: Reduction.folded_terms]
    }

    # H between the kept states, as terms that each have a power of x.
    folded = [(0, np.diag(h.energy[kept]))]
    folded += [(p, v[:, kept]) for p, v in rows.items()]
    folded += [(p, np.pad(v, (0, size - len(v)))) for p, v in h.own_terms.items()]
    for p, q in combinations_with_replacement(admixed, 2):
        checkpoint()
        second = admixed[p] @ rows[q].T
        folded.append((p + q, second if p == q else second + second.T))
    powers, terms = zip(*folded)
    factors = Reduction.energy_scale * samples.x[:, None] ** np.array(powers)
    matrices = np.tensordot(factors.astype(np.float32), np.array(terms, np.float32), 1)

    prepared = np.pad(h.prepared, (0, size - len(h.prepared)))
    parts = _solved(matrices, Reduction.energy_scale * samples.width, prepared, depth)

    # Back to the whole basis: u_f = Σ_k u_k·A_kf.
    x = samples.x[:, None].astype(np.float32)
    unfolded = np.zeros((*parts.shape[:2], len(h.energy)), np.float32)
    for power, admixture in admixed.items():
        unfolded += np.tensordot(parts * x**power, admixture, 1)
    unfolded[..., kept] = parts
    return flushed(unfolded)


def _solved(matrices: Singles, widths: Floats, prepared: Floats, depth: int) -> Singles:
    """Step 2, among the kept states: (H − i·width)·u = ψ, and then the same with u for ψ."""
    from scipy.linalg import get_lapack_funcs

    found = np.zeros((depth, len(widths), len(prepared)), np.complex64)
    factorize, solve = get_lapack_funcs(["getrf", "getrs"], [found])
    diagonal = np.diag_indices(len(prepared))
    for i, width in enumerate(widths.tolist()):
        checkpoint()
        matrix = matrices[i].astype(np.complex64)
        u = prepared.astype(np.complex64)
        matrix[diagonal] -= 1j * width
        lu, pivots, _ = factorize(matrix.T, overwrite_a=True)
        for level in range(depth):
            u, _ = solve(lu, pivots, width * u)  # the factor keeps u from underflow
            found[level, i] = u
    found /= np.linalg.norm(found, axis=2, keepdims=True)
    return flushed(np.concatenate([(x.real, x.imag) for x in found]))


def reduce(h: Sparse, samples: Samples, found: Singles, precision: float) -> Reduced:
    """Step 3, to a `precision` in the responses that were `found`. The samples' x must rise.

    Directions among the own states and among the others are kept apart. A shift of a few Hz then
    stays clear of the rounding of energies of many GHz.
    """
    own = len(h.prepared)
    among_own = _own_directions(found[..., :own], h.prepared, Reduction.own_precision * precision)
    nothing = np.zeros((0, len(h.energy)), np.float32)
    others = _extended(nothing, _admixtures(h, among_own), precision)
    counts = []
    starts = np.arange(0, len(samples.x), Reduction.shell)
    for start in starts:
        shell = slice(start, start + Reduction.shell)
        vectors = _weighted(found[:, shell], own, h.energy, samples.shift[shell])
        others = _extended(others, vectors, precision)
        counts.append(len(others))

    matrices = _projected(h, among_own, others)
    return Reduced(
        powers=np.array(list(matrices), float),
        matrices=np.array(list(matrices.values()), np.float32),
        ends=samples.x[starts[1:] - 1 - Reduction.ahead],
        sizes=len(among_own) + np.array(counts),
    )


def _projected(h: Sparse, among_own: Floats, others: Singles) -> dict[int, Floats]:
    """⟨i|Vₚ|j⟩ between these directions, by the power p of x. The energies have p = 0."""
    own = len(h.prepared)
    on_own = np.pad(among_own, [(0, len(others)), (0, 0)])
    states = np.pad(others, [(len(among_own), 0), (0, 0)])
    energy_of_own = on_own * h.energy[:own] @ on_own.T
    energy_of_others = states * h.energy.astype(np.float32) @ states.T
    matrices = {0: energy_of_own + energy_of_others}
    states[:, :own] = flushed(on_own.astype(np.float32))
    columns = np.ascontiguousarray(states.T)
    for power, v in h.terms.items():
        checkpoint()
        matrices[power] = states @ (v @ columns)
    for power, v in h.own_terms.items():
        matrices[power] = matrices.get(power, 0) + on_own @ v @ on_own.T
    return matrices


def _own_directions(parts: Singles, prepared: Floats, precision: float) -> Floats:
    """The prepared state, and what else the responses hold of the own states."""
    vectors = parts.reshape(-1, len(prepared)).astype(float)
    vectors -= np.outer(vectors @ prepared, prepared)
    _, sizes, directions = np.linalg.svd(vectors, full_matrices=False)
    return np.vstack([prepared, directions[sizes > precision]])


def _admixtures(h: Sparse, among_own: Floats) -> Singles:
    """What the leading term mixes into each of these directions, in first order and of length 1.

    Without it, a line that the responses hardly hold would lack its shift of second order.
    """
    own = len(h.prepared)
    vectors = among_own @ h.terms[min(h.terms)][:own] * inverse_gaps(h.energy, own)
    return (vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + TINY)).astype(np.float32)


def _weighted(parts: Singles, own: int, energy: Floats, shift: Floats) -> Singles:
    """What the responses hold of the other states.

    A tiny amplitude on far states can hold all of a small shift. So each vector is scaled up by the
    root of its mean energy over that shift.
    """
    vectors = parts.copy()
    vectors[..., :own] = 0.0
    squares = vectors**2
    mean_energy = squares @ np.abs(energy).astype(np.float32) / (squares.sum(axis=2) + TINY)
    vectors *= np.sqrt(1 + mean_energy / shift)[..., None].astype(np.float32)
    return vectors.reshape(-1, len(energy))


def _extended(known: Singles, vectors: Singles, precision: float) -> Singles:
    """Orthonormal rows: the `known` ones, then the leading singular vectors of what those lack."""
    # The second round mends the rounding of the first.
    for least in (precision, Reduction.min_length_left):
        checkpoint()
        vectors = vectors - vectors @ known.T @ known
        squares, mixtures = np.linalg.eigh(vectors @ vectors.T)
        matters = squares > least**2
        vectors = (mixtures[:, matters] / np.sqrt(squares[matters])).T @ vectors
    return np.vstack([known, flushed(vectors)])
