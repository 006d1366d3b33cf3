"""Weighted least squares of energies to the Rydberg-Ritz formula."""

from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..units import Floats, Ints


class Solution(NamedTuple):
    """`covariance` is of `ritz` and then, if it was free, of the `raised` limit."""

    ritz: Floats
    raised: float
    covariance: Floats
    residuals: Floats


def solve(
    n: Ints, binding: Floats, sigma: Floats, rydberg: float, terms: int, fit_limit: bool
) -> Solution:
    """By Gauss-Newton steps from a constant defect."""
    ritz, k, raised = np.zeros(terms), np.arange(terms), 0.0
    ritz[0] = np.median(n - np.sqrt(rydberg / binding))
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
                covariance = inverse @ inverse.T
                return Solution(ritz, raised, (covariance + covariance.T) / 2, residuals)
            ritz, raised = ritz + step[:terms], raised + float(step[terms:].sum())
    raise InputError(
        "The fit does not converge. Check the limit and the n of each level, leave out perturbed "
        "levels, or fit fewer terms."
    )
