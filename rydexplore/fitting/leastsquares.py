"""Weighted least squares of energies to the Rydberg-Ritz formula."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.errors import InputError
from ..common.units import Floats, Ints

LEAST_SCALE = 1e-24  # keeps the covariance positive where made-up levels fit exactly
# Near the rounding error, since levels are known to twelve figures.
OPTIONS = {"method": "lm", "x_scale": "jac", "ftol": 1e-15, "xtol": 1e-15, "gtol": 1e-15}


class Problem(NamedTuple):
    """Levels in order of n, in cm⁻¹, and what to fit to them. `sigma` is None if unknown."""

    n: Ints
    binding: Floats
    sigma: Floats | None
    rydberg: float
    terms: int
    fit_limit: bool

    @property
    def weighting(self) -> Floats:
        """The uncertainties; without any, all levels count the same."""
        return np.ones(len(self.n)) if self.sigma is None else self.sigma

    @property
    def dof(self) -> int:
        return len(self.n) - self.terms - self.fit_limit

    def only(self, keep: NDArray[np.bool_]) -> "Problem":
        sigma = None if self.sigma is None else self.sigma[keep]
        return self._replace(n=self.n[keep], binding=self.binding[keep], sigma=sigma)

    def defects(self, raised: float = 0.0) -> Floats:
        """The measured δ = n − √(Ry/binding energy), with the limit `raised` by so much."""
        return self.n.astype(float) - np.sqrt(self.rydberg / (self.binding + raised))

    def misses(self, x: Floats) -> Floats:
        """(Ry/ν² − binding energy)/σ, where `x` holds δ0, δ2, … and then any rise of the limit."""
        nu = self.n - self._powers(x[0]) @ x[: self.terms]
        return (self.rydberg / nu**2 - self.binding - x[self.terms :].sum()) / self.weighting

    def jacobian(self, x: Floats) -> Floats:
        """The derivatives of those misses, as [level, parameter]."""
        ritz = x[: self.terms]
        slopes = self._powers(x[0])  # of the defect, by coefficient
        nu = self.n - slopes @ ritz
        slopes[:, 0] += slopes @ (2 * np.arange(self.terms) * ritz) / (self.n - ritz[0])
        columns = np.column_stack([2 * self.rydberg / nu[:, None] ** 3 * slopes, -np.ones(len(nu))])
        return columns[:, : len(x)] / self.weighting[:, None]

    def _powers(self, delta0: float) -> Floats:
        """(n − δ0)⁻²ᵏ as [level, k], so that δ = Σ δ₂ₖ·(n − δ0)⁻²ᵏ."""
        return (self.n[:, None] - delta0) ** (-2.0 * np.arange(self.terms))


class Solution(NamedTuple):
    """`covariance` is of `ritz` and then, if it was free, of the `raised` limit."""

    ritz: Floats
    raised: float
    covariance: Floats
    residuals: Floats
    chi2: float


def solve(problem: Problem) -> Solution:
    """By Levenberg-Marquardt steps from a constant defect. The covariance is (JᵀJ)⁻¹.

    It is scaled by χ²/dof if that is above 1, or if there are no uncertainties.
    """
    from scipy.optimize import least_squares  # here, so that C6 does not wait for SciPy to load

    start = np.zeros(problem.terms + problem.fit_limit)
    start[0] = np.median(problem.defects())
    with np.errstate(all="ignore"):  # wild levels give infinities, and are refused
        fit = least_squares(problem.misses, start, problem.jacobian, **OPTIONS)
        scale = np.linalg.norm(fit.jac, axis=0)  # the columns differ by many powers of ten
        if not (fit.success and np.isfinite(fit.jac / scale).all()):
            raise InputError("The fit does not converge.")
    inverse = np.linalg.pinv(fit.jac / scale) / scale[:, None]
    covariance = inverse @ inverse.T
    chi2 = float(fit.fun @ fit.fun)
    if problem.sigma is None or chi2 > problem.dof:
        covariance *= max(chi2 / max(problem.dof, 1), LEAST_SCALE)
    ritz = fit.x[: problem.terms]
    raised = float(fit.x[problem.terms :].sum())
    residuals = fit.fun * problem.weighting
    return Solution(ritz, raised, (covariance + covariance.T) / 2, residuals, chi2)
