"""Weighted least squares of energies to the Rydberg-Ritz formula."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..units import Floats, Ints

LEAST_SCALE = 1e-24  # keeps the covariance positive where made-up levels fit exactly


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


class Solution(NamedTuple):
    """`covariance` is of `ritz` and then, if it was free, of the `raised` limit."""

    ritz: Floats
    raised: float
    covariance: Floats
    residuals: Floats
    chi2: float


def solve(problem: Problem) -> Solution:
    """By Gauss-Newton steps from a constant defect.

    The covariance is scaled by χ²/dof if that is above 1, or if there are no uncertainties.
    """
    n, binding, _, rydberg, terms, fit_limit = problem
    sigma = problem.weighting
    ritz, k, raised = np.zeros(terms), np.arange(terms), 0.0
    ritz[0] = np.median(problem.defects())
    with np.errstate(all="ignore"):
        for _ in range(100):
            slopes = (n[:, None] - ritz[0]) ** (-2.0 * k)  # of the defect, by coefficient
            nu = n - slopes @ ritz
            slopes[:, 0] += slopes @ (2 * k * ritz) / (n - ritz[0])
            residuals = rydberg / nu**2 - binding - raised
            jacobian = -2 * rydberg / (nu**3 * sigma)[:, None] * slopes
            if fit_limit:
                jacobian = np.column_stack([jacobian, 1 / sigma])
            scale = np.linalg.norm(jacobian, axis=0)
            if not np.isfinite(jacobian / scale).all():
                break
            inverse = np.linalg.pinv(jacobian / scale) / scale[:, None]
            step = inverse @ (residuals / sigma)
            if max([*np.abs(slopes @ step[:terms]), *np.abs(step[terms:]) / 10]) < 1e-10:
                chi2 = float(((residuals / sigma) ** 2).sum())
                covariance = inverse @ inverse.T
                if problem.sigma is None or chi2 > problem.dof:
                    covariance *= max(chi2 / max(problem.dof, 1), LEAST_SCALE)
                return Solution(ritz, raised, (covariance + covariance.T) / 2, residuals, chi2)
            ritz, raised = ritz + step[:terms], raised + float(step[terms:].sum())
    raise InputError("The fit does not converge.")
