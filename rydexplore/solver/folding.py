"""Folding: a few dozen trial states stand in for the whole basis, over a range of x.

1. Diagonalize H at one x₀, the *anchor*. Only a *core* of the basis needs this. The other basis
   states lie far away in energy, and count as eigenstates as they are.
2. Keep the eigenstates k that are of interest. All others, f, are *far*.
3. Perturbation theory says how the far states mix into a kept one as x moves:

       |trial k⟩ = |k⟩ + (x − x₀)·Σ_f |f⟩⟨f|dH/dx|k⟩ / (E_k − E_f).

4. H and the overlap S between the trial states are small matrices, known at every x once a few
   coefficients are. Solving H·c = E·S·c gives eigenvalues whose error grows only as (x − x₀)⁴.

Vectors over the basis are the rows of an array.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..common.progress import checkpoint
from ..common.units import Floats, Ints, Singles
from .hamiltonian import Hamiltonian

SECOND_ORDER_STATES = 600  # outside a core, that act on it. Others act only on the kept states
BATCH_SIZE = 400_000  # numbers in the largest array of a batch, which keeps the memory small
MAX_STORED = 4_000_000  # numbers for each term of H. Only the Stark maps of isotopes have more
MIN_AMPLITUDE = 1e-12  # products of smaller ones underflow, which is very slow
# In units of the rounding error, this is added to every element before a matrix is solved. Or the
# zeros of a banded one fill with numbers that underflow, which triples the time of a Stark map.
FLOOR = 1e-3


@dataclass(frozen=True, eq=False)
class Anchor:
    """H at `x`, with its `core` diagonalized.

    Eigenstates are numbered like the basis: those of the core take the places of its states.
    """

    h: Hamiltonian
    x: float
    core: Ints
    values: Floats  # of every eigenstate
    vectors: Singles  # [state of the core, eigenstate of the core]
    coupling: Singles  # [state of the core, basis state], at this x

    def to_eigenstates(self, vectors: Singles) -> Singles:
        """From amplitudes over the basis to amplitudes over the eigenstates, in place."""
        vectors[:, self.core] = vectors[:, self.core] @ self.vectors
        return vectors

    def to_basis(self, vectors: Singles) -> Singles:
        """The other way, in place."""
        vectors[:, self.core] = vectors[:, self.core] @ self.vectors.T
        return vectors


def diagonalize(h: Hamiltonian, x: float, core: Ints, energy: float, blur: float = 0.0) -> Anchor:
    """Step 1, for the eigenstates near `energy`. It costs nothing where H is diagonal.

    The states o outside the core enter in second order, as Σₒ V|o⟩⟨o|V / (energy − Eₒ). None of
    those gaps counts as smaller than `blur`.
    """
    from scipy.linalg import eigh  # here, so that C5 and C6 do not wait for SciPy to load

    checkpoint()
    coupling = h.coupling(core, x)
    if not coupling.any():
        return Anchor(h, x, core[:0], h.energy, np.zeros((0, 0), np.float32), coupling[:0].copy())
    gaps = energy - h.energy
    gaps[core] = np.inf
    inverse_gaps = (1 / (gaps + blur**2 / (gaps + 1e-300))).astype(np.float32)
    effect = np.einsum("co,co->o", coupling, coupling) * np.abs(inverse_gaps)
    outside = np.sort(np.argsort(-effect)[:SECOND_ORDER_STATES])
    to_outside = coupling.take(outside, axis=1)
    matrix = coupling.take(core, axis=1) + (to_outside * inverse_gaps[outside]) @ to_outside.T
    matrix[np.diag_indices(len(core))] += h.energy[core]
    values = h.energy.copy()
    values[core], vectors = eigh(matrix.T, driver="evd", overwrite_a=True, check_finite=False)
    return Anchor(h, x, core, values, flushed(vectors), coupling)


def free_anchor(h: Hamiltonian) -> Anchor:
    """The one at x = 0, where the basis states are the eigenstates."""
    return diagonalize(h, 0.0, np.arange(0), 0.0)


def unit_vectors(which: Ints, size: int) -> Singles:
    vectors = np.zeros((len(which), size), np.float32)
    vectors[np.arange(len(which)), which] = 1.0
    return vectors


class Folded:
    """Steps 2 and 3: H near an anchor, between the trial states |kept⟩ + (x − x₀)·|admixture⟩.

    `inverse_gaps` gives 1/(E_k − E_f) as [k, eigenstate] for some rows of `kept`, with zero where f
    is kept too.
    In double `precision`, energies of many GHz can cancel to a few Hz.
    """

    def __init__(
        self,
        anchor: Anchor,
        kept: Ints,
        inverse_gaps: Callable[[Ints], Singles],
        precision: Any = np.float64,
    ) -> None:
        self.anchor = anchor
        self.kept = kept
        h = anchor.h
        size = len(kept)
        # The kept states and then their admixtures. Each term of H applied to those is kept too,
        # unless that takes too much memory.
        self._parts = np.empty((2 * size, len(h)), np.float32)
        stored = h.terms if self._parts.size <= MAX_STORED else []
        self._applied = [np.empty((2 * size, term.size), np.float32) for term in stored]
        batches = np.array_split(np.arange(size), 1 + size * len(h) // BATCH_SIZE)
        for rows in batches:
            self._make_parts(rows, inverse_gaps(rows))
        self.anchor = replace(anchor, coupling=anchor.coupling[:0].copy())  # which takes MBs

        self._powers = np.array([0, *(term.power for term in h.terms)])
        self._overlap = np.empty((3, size, size), precision)
        self._terms = np.empty((len(self._powers), 3, size, size), precision)
        parts = self._parts.astype(precision, copy=False)
        for rows in batches:
            both = np.r_[rows, rows + size]
            self._overlap[:, rows] = _by_order(parts[both], parts)
            self._terms[0][:, rows] = _by_order(parts[both] * h.energy.astype(precision), parts)
            for i, term in enumerate(h.terms):
                applied = self._applied[i][both] if stored else term.apply(self._parts[both])
                self._terms[i + 1][:, rows] = _by_order(applied, self._parts[:, : term.size])
        for orders in (self._overlap, *self._terms):
            orders[1] += orders[1].T.copy()

    def _make_parts(self, rows: Ints, inverse_gaps: Singles) -> None:
        checkpoint()
        anchor = self.anchor
        h = self.anchor.h
        lower = rows + len(self.kept)
        # The states outside the core mix in at the anchor already, in first order.
        states = anchor.to_basis(unit_vectors(self.kept[rows], len(h)))
        outside = states[:, anchor.core] @ anchor.coupling
        outside[:, anchor.core] = 0.0
        self._parts[rows] = states = flushed(states + inverse_gaps * outside)

        derivative = np.zeros_like(states)  # dH/dx times each kept state
        for i, term in enumerate(h.terms):
            # Without a core the kept states are basis states, and V only has to be looked up.
            product = term.apply(states) if anchor.core.size else term.rows(self.kept[rows])
            derivative[:, : term.size] += np.float32(term.slope(anchor.x)) * product
            if self._applied:
                self._applied[i][rows] = product
        admixture = flushed(anchor.to_basis(inverse_gaps * anchor.to_eigenstates(derivative)))
        self._parts[lower] = admixture
        for term, applied in zip(h.terms, self._applied):
            applied[lower] = term.apply(admixture)

    def matrices(self, x: Floats) -> tuple[Floats, Floats]:
        """H and S between the trial states, each as [x, trial state, trial state]."""
        orders = (x - self.anchor.x)[:, None] ** np.arange(3)
        factors = x[:, None, None] ** self._powers[:, None] * orders[:, None, :]
        precision = self._terms.dtype
        hamiltonians = np.tensordot(factors.astype(precision), self._terms, 2)
        return hamiltonians, np.tensordot(orders.astype(precision), self._overlap, 1)

    def first_amplitudes(self, x: Floats, count: int) -> Floats:
        """Of the trial states on the first basis states, as [x, basis state, trial state]."""
        size = len(self.kept)
        at_anchor = self._parts[:size, :count].T
        admixed = self._parts[size:, :count].T
        return at_anchor + (x - self.anchor.x)[:, None, None] * admixed

    def project(self, x: Floats, vectors: Singles) -> Floats:
        """⟨trial state|vector⟩ as [vector, trial state], with each vector at its own x.

        The vectors may cover only the first basis states.
        """
        both = vectors @ self._parts[:, : vectors.shape[1]].T
        size = len(self.kept)
        return both[:, :size] + (x - self.anchor.x)[:, None] * both[:, size:]

    def unfold(self, x: Floats, c: Floats) -> Singles:
        """From c[line, trial state], each at its own x, to vectors over the basis."""
        return self._over_parts(x, c) @ self._parts

    def interaction(self, x: Floats, c: Floats) -> Singles:
        """H(x) − diag(energy), applied to those vectors."""
        coordinates = self._over_parts(x, c)
        total = np.zeros((len(x), len(self.anchor.h)), np.float32)
        for i, term in enumerate(self.anchor.h.terms):
            factors = (x[:, None] ** term.power).astype(np.float32)
            applied = (
                coordinates @ self._applied[i] if self._applied else term.apply(self.unfold(x, c))
            )
            total[:, : term.size] += factors * applied
        return total

    def _over_parts(self, x: Floats, c: Floats) -> Singles:
        return flushed(np.hstack([c, (x - self.anchor.x)[:, None] * c]).astype(np.float32))


def eigenstates(hamiltonians: Floats, overlaps: Floats) -> tuple[Floats, Floats]:
    """Step 4, for each x: the eigenvalues [x, line], rising, and c as [x, trial state, line].

    It overwrites the matrices, to save memory.
    """
    from scipy.linalg import get_lapack_funcs

    (solve,) = get_lapack_funcs(["sygvd"], [hamiltonians])
    values = np.empty(overlaps.shape[:2])
    vectors = np.empty_like(overlaps)
    floor = FLOOR * np.finfo(overlaps.dtype).eps
    for i, (hamiltonian, overlap) in enumerate(zip(hamiltonians, overlaps)):
        checkpoint()
        hamiltonian += floor
        overlap += floor
        values[i], vectors[i], failed = solve(
            hamiltonian.T, overlap.T, overwrite_a=True, overwrite_b=True
        )
        if failed:
            raise np.linalg.LinAlgError("The folded eigenproblem has no solution.")
    return values, vectors


def _by_order(left: Any, right: Any) -> Floats:
    """Some rows of ⟨trial|·|trial⟩ as its coefficients of (x − x₀)⁰, ¹ and ².

    Each side has kept states and then their admixtures. The middle coefficient still lacks its
    transpose.
    """
    kept, admixture = np.split(left, 2)
    all_kept, all_admixtures = np.split(right, 2)
    pairs = (kept, all_kept), (kept, all_admixtures), (admixture, all_admixtures)
    return np.array([_overlaps(*pair) for pair in pairs])


def _overlaps(left: Any, right: Any) -> Floats:
    """left·rightᵀ. At the free anchor most columns of `left` are empty, and can be passed over."""
    used = np.flatnonzero(left.any(axis=0))
    if 2 * len(used) > left.shape[1]:
        return left @ right.T
    return left.take(used, axis=1) @ right.take(used, axis=1).T


def flushed(amplitudes: Singles) -> Singles:
    amplitudes *= np.abs(amplitudes) >= MIN_AMPLITUDE
    return amplitudes
