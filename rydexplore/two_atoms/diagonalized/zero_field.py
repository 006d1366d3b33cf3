"""The pair at zero field, in one (K, Ω): its bases, and the law that its shift tends to."""

from dataclasses import dataclass

import numpy as np

from ...common.units import Bools, Floats
from ..coefficients import laws
from ..coefficients.laws import PowerLaws
from . import quadrupoles, ranking, symmetrized
from .basis import Basis
from .problem import (
    LOOSE,
    MAX_SPECTRUM_SIZE,
    MIN_OWN_OVERLAP,
    SPECTRUM_SIZE,
    Converged,
    Eigenproblem,
    converge,
    take_law,
)

# Sizes are in symmetrized pair states.
BASIS_SIZES = (350, 1400)  # for each ladder that shares an L
LEAST_QUADRUPOLE_SIZES = (700, 2000)  # a singlet reaches many more states with those terms
LOOSE_BASIS_SIZES = (SPECTRUM_SIZE, 1400)  # for a picture, which then needs only one basis
MAX_BASIS_SIZE = 10_000
MAX_DISTANCES = 5000
TOLERANCE = 1e-3

# Perturbation theory is the more exact, and is what is returned, where the shift is very small:
TINY_SHIFT = 1e-9  # GHz: under this it nears the rounding error of eigenvalues of many GHz,
TINY_SHARE_OF_C3 = 1e-3  # and so it does under this share of C3/R³;
TINY_MIXING = 1e-5  # if the weight with which other pairs mix in is also under this


@dataclass(eq=False)
class ZeroField(Eigenproblem):
    """One (K, Ω) of the pair. `basis_size` is None, unless the user has fixed it."""

    state: int
    basis_size: int | None

    @property
    def powers(self) -> tuple[int, ...]:
        """Of 1/R, in the perturbative law that the shift tends to."""
        return (3, 5, 6) if self.quadrupole else (3, 6)

    @property
    def spectrum_size(self) -> int:
        return min(self.basis_size or SPECTRUM_SIZE, MAX_SPECTRUM_SIZE)

    def build(self, size: int) -> list[Basis]:
        c6 = self.system.blocks([6], self.state)[6]
        orders = ranking.QUADRUPOLE if self.quadrupole else ranking.DIPOLE
        candidates = ranking.candidates(self.system.multiplet, self.system.first, orders)
        return [symmetrized.build(candidates, self.state, size).complete(c6)]

    def prepared(self, r: Floats) -> list[Floats]:
        return [laws.combined(self.system, self.powers, self.state, r)[1]]

    def law(self, r: Floats) -> Floats:
        return laws.combined(self.system, self.powers, self.state, r)[0]

    @property
    def expected_breakdown(self) -> float:
        return float(self.system.perturbative_radii[self.state])

    def gross_law(self, r: Floats) -> Floats:
        sizes = (abs(self.system.values(p, self.state)[0]) / r**p for p in self.powers)
        return np.sum(list(sizes), axis=0)

    def power_laws(self, distances: Floats) -> PowerLaws:
        return laws.curves(self.system, self.state, distances)

    def left_out(self, r: Floats) -> Floats:
        return quadrupoles.missing(self.system, self.state, r)

    def solve(self, r: Floats, tolerance: float) -> tuple[Converged, Bools]:
        found = converge(self, self._sizes(tolerance), r, tolerance)
        take_law(found.leading, self.law(r), self._is_far(r))
        return found, found.leading.overlap[:, 0] > MIN_OWN_OVERLAP

    def _sizes(self, tolerance: float) -> list[int]:
        """The bases to try, from the smallest on."""
        if self.basis_size:
            return [self.basis_size]
        if tolerance >= LOOSE:
            return list(LOOSE_BASIS_SIZES)
        multiplet = self.system.multiplet
        sizes = max(multiplet.a.crowding, multiplet.b.crowding) * np.array(BASIS_SIZES)
        return (np.maximum(sizes, LEAST_QUADRUPOLE_SIZES) if self.quadrupole else sizes).tolist()

    def _is_far(self, r: Floats) -> Bools:
        largest_c3 = np.abs(self.system.blocks([3], self.state)[3]).max()
        is_tiny = self.gross_law(r) < np.maximum(TINY_SHIFT, TINY_SHARE_OF_C3 * largest_c3 / r**3)
        mixing = self.system.mixing[self.state] / r**6
        return is_tiny & (mixing < TINY_MIXING)
