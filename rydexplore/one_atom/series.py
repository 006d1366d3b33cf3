"""A Rydberg series: its quantum defects, their range and their uncertainty."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..common.units import Floats
from .orbitals import Orbit, Orbitals
from .terms import Term

N_MIN = 20  # a user may ask for states from here
N_MAX = 150  # to here
NU_MIN = 15  # and the lowest ν by which one may be named
N_TOP = 170  # the highest level that enters a sum
LOOSE = 1e-3  # an error of the quantum defect that can change C6 by a tenth


class Perturber(NamedTuple):
    """The term strength / ((n − δ0)⁻² − position) of a quantum defect."""

    strength: float
    uncertainty: float
    position: float


@dataclass(frozen=True)
class Series:
    """One series, as Rydberg-Ritz coefficients δ0, δ2, … or as a table of defects from `lowest`.

    No level below `lowest` is ever used, because Ritz formulas diverge under their range.
    """

    term: Term
    lowest: int
    ritz: tuple[float, ...] = ()
    defects: tuple[float, ...] = ()
    perturber: Perturber | None = None
    uncertainties: tuple[float, ...] | None = None
    covariance: tuple[tuple[float, ...], ...] | None = None
    fitted: tuple[int, int] | None = None
    estimate: str = ""  # why results that rest on this series are only estimates
    sources: tuple[str, ...] = ()

    @property
    def highest(self) -> int:
        return min(N_TOP, self.lowest + len(self.defects) - 1) if self.defects else N_TOP

    def defect(self, n: ArrayLike) -> Floats:
        """δ = δ0 + δ2/(n − δ0)² + δ4/(n − δ0)⁴ + …, for n from `lowest` to `highest`."""
        n = np.asarray(n)
        if self.defects:
            return np.array(self.defects)[n - self.lowest]
        x = (n - self.ritz[0]) ** -2.0
        defect = np.polyval(self.ritz[::-1], x)
        if self.perturber:
            defect = defect + self.perturber.strength / (x - self.perturber.position)
        return defect

    def defect_error(self, n: int) -> float:
        """The standard error of the defect at n, from the `covariance` of a fit; else 0."""
        if self.covariance is None:
            return 0.0
        slopes = (n - self.ritz[0]) ** (-2.0 * np.arange(len(self.covariance)))
        return float(np.sqrt(max(slopes @ np.array(self.covariance) @ slopes, 0.0)))

    @cached_property
    def nu(self) -> Floats:
        """The effective quantum number n − δ, indexed by n; NaN where there is no level."""
        nu = np.full(N_TOP + 2, np.nan)
        n = np.arange(self.lowest, self.highest + 1)
        nu[n] = n - self.defect(n)
        return nu

    @cached_property
    def orbitals(self) -> Orbitals:
        """One electron's orbit serves for the atom: the core's spin is counted into S."""
        orbit = Orbit(self.term.L, self.term.S, self.term.J, self.term.J)
        nu = self.nu[:, None]
        return Orbitals((orbit,), np.isfinite(nu).astype(float), nu)

    @cached_property
    def typical_defect(self) -> float:
        """The defect at high n, which aligns the n of one series with those of another."""
        return self.defects[-1] if self.defects else self.ritz[0]

    @cached_property
    def variations(self) -> "dict[str, Series] | None":
        """This series moved by one standard error in each independent way; None if unknown."""
        if self.covariance is not None:
            # Each column of the Cholesky factor moves one coefficient, and the later ones with it.
            moves = np.linalg.cholesky(np.array(self.covariance)).T
        elif self.uncertainties is not None:
            moves = np.diag(self.uncertainties)
        else:
            return None
        varied = {
            f"δ{2 * i}": replace(self, ritz=tuple((self.ritz + move).tolist()))
            for i, move in enumerate(moves)
            if move.any()
        }
        if self.perturber:
            strength = self.perturber.strength + self.perturber.uncertainty
            varied["perturber"] = replace(
                self, perturber=self.perturber._replace(strength=strength)
            )
        return varied


def core_defects(l: int, polarizability: tuple[float, ...]) -> tuple[float, ...]:
    """δ0, δ2 and δ4 of a high l, from the core's dipole and quadrupole polarizability in a.u.

    The shift is −(α_d⟨r⁻⁴⟩ + α_q⟨r⁻⁶⟩)/2, with the hydrogenic means.
    """
    dipole, quadrupole = polarizability or (0.0, 0.0)
    ll = l * (l + 1)
    low = (l + 1.5) * (l + 0.5) * (l - 0.5) * l * (l + 1)
    fourth = np.array([3, -ll, 0]) / (2 * low)
    sixth = np.array([35, 25 - 30 * ll, 3 * ll * (ll - 2)])
    sixth = sixth / (8 * low * (l + 2.5) * (l + 2) * (l - 1) * (l - 1.5))
    return tuple(((dipole * fourth + quadrupole * sixth) / 2).tolist())
