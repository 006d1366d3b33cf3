"""Rydberg series and atoms: quantum defects, their range and their uncertainty."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import MissingDataError
from ..units import WAVENUMBER, Floats
from .terms import Term

N_MIN, N_MAX = 20, 150  # the states that a user may ask for
N_TOP = 170  # the highest level that enters a sum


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
        """The quantum defect, for n from `lowest` to `highest`."""
        n = np.asarray(n)
        if self.defects:
            return np.array(self.defects)[n - self.lowest]
        x = (n - self.ritz[0]) ** -2.0
        defect = np.polyval(self.ritz[::-1], x)
        if self.perturber:
            defect = defect + self.perturber.strength / (x - self.perturber.position)
        return defect

    @cached_property
    def nu(self) -> Floats:
        """The effective quantum number n − δ, indexed by n; NaN where there is no level."""
        nu = np.full(N_TOP + 2, np.nan)
        n = np.arange(self.lowest, self.highest + 1)
        nu[n] = n - self.defect(n)
        return nu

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


def hydrogenic(term: Term) -> Series:
    return Series(term, lowest=term.L + 1, ritz=(0.0,))


@dataclass(frozen=True)
class Atom:
    """An element and the series that a data set has for it. `rydberg` and `limit` are in cm⁻¹."""

    symbol: str
    rydberg: float
    series: tuple[Series, ...]
    name: str = ""
    core: str = ""  # the inner valence electron, such as 5s
    isotopes: tuple[int, ...] = ()
    limit: float | None = None

    @cached_property
    def by_term(self) -> dict[Term, Series]:
        return {series.term: series for series in self.series}

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.symbol, self.series))  # atoms are cache keys on every hot path

    def __getitem__(self, term: Term) -> Series:
        if term not in self.by_term:
            raise MissingDataError(
                f"There are no data for {self.label(term)}. "
                f"{self.symbol} has {', '.join(map(str, self.by_term))}."
            )
        return self.by_term[term]

    def label(self, term: Term) -> str:
        return f"{self.symbol} {term.symbol}"

    def energy(self, nu: Floats) -> Floats:
        """The energy in GHz, from the ionization limit."""
        return -self.rydberg * WAVENUMBER / nu**2

    def with_series(self, *new: Series) -> "Atom":
        """A copy in which `new` are added, or replace the series of the same terms."""
        merged = self.by_term | {series.term: series for series in new}
        return replace(self, series=tuple(merged[term] for term in sorted(merged)))
