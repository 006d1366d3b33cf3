"""Whether the levels follow a Rydberg-Ritz formula, and if not, why.

The tests compare scatters, so they need no uncertainties. They work on the quantum defects, which
are linear in the coefficients once δ0 is roughly known.
"""

from typing import NamedTuple

import numpy as np

from ..common.units import Floats, Ints
from .leastsquares import Problem

SURE = 1e-4  # the chance of a false alarm, for a warning
LIKELY = 1e-2  # and for the ends of a range
DRIFT = 0.2  # an unperturbed defect changes by less than this,
SETTLED = 8  # from this ν on
UNDERSTATED = 5  # the factor by which stated uncertainties may be too small
CLOSE = 4  # a χ² within this factor of another is no worse, for a handful of levels
RUNS = 12  # the runs of levels that are tried for the one that scatters least
MOST_OUTLIERS = 3  # more are a trend, and no accidents,
LEVELS_PER_OUTLIER = 15  # and so are more than one in so many levels
LIMIT_ERROR = 3.0  # cm⁻¹; residuals that need a larger change of the limit have another cause
RESOLUTION = 1e-6  # a scatter of the defects below this does not matter to any result


class Diagnosis(NamedTuple):
    limit: bool = False  # the limit is wrong
    outliers: tuple[int, ...] = ()
    perturbed: bool = False
    good_range: tuple[int, int] | None = None


class _LinearFit:
    def __init__(self, problem: Problem, leeway: float) -> None:
        n, binding, sigma, rydberg, terms, _ = problem
        self.leeway = leeway  # how far the limit may move
        free = leeway > 0
        self.nu = nu = np.sqrt(rydberg / binding)
        self.weight = 2 * rydberg / nu**3 / (1 if sigma is None else sigma)
        x = np.maximum(n - np.median((n - nu)[len(n) // 2 :]), 0.5) ** -2.0
        self.basis = np.column_stack([x**k for k in range(terms)] + [nu**3 / (2 * rydberg)] * free)
        self.defect = n - nu
        self.terms = terms
        self.size = terms + free
        least = (RESOLUTION * float(np.median(self.weight))) ** 2
        # Bounds on the variance of a weighted level.
        self.least = least if sigma is None else max(least, 1.0)
        self.most = np.inf if sigma is None else UNDERSTATED**2

    def fit(self, rows: Ints) -> tuple[float, Floats]:
        """χ², and the part of it that leaving out each level would remove."""
        weight = self.weight[rows]
        matrix = self.basis[rows] * weight[:, None]
        q = np.linalg.qr(matrix / np.linalg.norm(matrix, axis=0))[0]
        fitted = q @ (q.T @ (self.defect[rows] * weight))
        squares = (self.defect[rows] * weight - fitted) ** 2
        freedom = np.maximum(1 - (q**2).sum(axis=1), 1e-12)
        return float(squares.sum()), squares / freedom

    def worse(self, chi2: float, dof: int, base: float, base_dof: int, chance: float) -> bool:
        """Whether `chi2` exceeds that of a smaller fit by more than chance would have it."""
        from scipy.special import fdtri  # here, so that C6 does not wait for SciPy to load

        if dof <= base_dof or base_dof < 1:
            return False
        variance = max(base / base_dof, self.least)
        return (chi2 - base) / (dof - base_dof) > variance * fdtri(
            dof - base_dof, base_dof, 1 - chance
        )

    def core(self, rows: Ints) -> Ints:
        """The run of a third of the levels that scatters least, and higher n if it is close."""
        count = min(len(rows), max(self.size + 3, len(rows) // 3))
        starts = np.unique(np.linspace(0, len(rows) - count, RUNS).round().astype(int))
        runs = [rows[start : start + count] for start in starts[::-1]]
        runs = [run for run in runs if not self.drifts(run)] or runs
        squares = [max(self.fit(run)[0], self.least * (count - self.size)) for run in runs]
        return next(run for run, chi2 in zip(runs, squares) if chi2 <= CLOSE * min(squares))

    def drifts(self, rows: Ints) -> bool:
        """Whether the fitted defect changes too much, on its way to δ0, and beyond its error."""
        weight = self.weight[rows]
        basis = self.basis[rows]
        scale = np.linalg.norm(basis * weight[:, None], axis=0)
        inverse = np.linalg.pinv(basis * weight[:, None] / scale) / scale[:, None]
        coefficients = inverse @ (self.defect[rows] * weight)
        if np.abs(coefficients[self.terms :]).sum() > self.leeway:
            return True
        points = np.vstack([basis[self.nu[rows] > SETTLED], np.eye(self.size)[0]])
        points[:, self.terms :] = 0  # what a change of the limit accounts for is no drift
        fitted = points @ coefficients
        variance = self.fit(rows)[0] / max(len(rows) - self.size, 1)
        error = np.linalg.norm(points @ inverse, axis=1) * np.sqrt(min(variance, self.most))
        if self.most < np.inf:  # with stated errors, the levels themselves show it too
            high = rows[self.nu[rows] > SETTLED]
            own = self.defect[high] - self.basis[high, self.terms :] @ coefficients[self.terms :]
            fitted = np.r_[fitted, own]
            error = np.r_[error, np.sqrt(self.most) / self.weight[high]]
        return bool((fitted - 2 * error).max() - (fitted + 2 * error).min() > DRIFT)

    def follows(self, rows: Ints, core: Ints, chance: float) -> bool:
        """Whether `rows` follow the formula as well as their `core` does."""
        fits = [(self.fit(x)[0], len(x) - self.size) for x in (rows, core)]
        return not self.worse(*fits[0], *fits[1], chance) and not self.drifts(rows)

    def without_outliers(self, rows: Ints) -> Ints:
        for _ in range(min(MOST_OUTLIERS, 1 + len(rows) // LEVELS_PER_OUTLIER)):
            chi2, gains = self.fit(rows)
            rest = np.delete(rows, gains.argmax())
            dof = len(rows) - self.size
            left = self.fit(rest)[0]
            plain = dof > 1 and left < CLOSE * (dof - 1) and chi2 - left > CLOSE * self.most
            if not (plain or self.worse(chi2, dof, left, dof - 1, 10 * SURE / len(rows))):
                break
            rows = rest
        return rows

    def grown(self, core: Ints) -> Ints:
        """The longest run around `core` that follows the formula as well as it does."""
        low = core[0]
        high = core[-1] + 1
        while high < len(self.nu) and self.follows(np.arange(low, high + 1), core, LIKELY):
            high += 1
        while low > 0 and self.follows(np.arange(low - 1, high), core, LIKELY):
            low -= 1
        return np.arange(low, high)


@np.errstate(all="ignore")  # wild levels give infinities, which fail the tests as they should
def diagnose(problem: Problem) -> Diagnosis:
    """A range is suggested only if a fit of it would suggest no other."""
    found = inner = _cause(problem)
    while tried := inner.good_range:
        keep = (tried[0] <= problem.n) & (tried[1] >= problem.n)
        if keep.all():
            break
        problem = problem.only(keep)
        inner = _cause(problem)
        good = None if inner.perturbed else tried
        found = found._replace(good_range=good, limit=inner.limit and not inner.perturbed)
    return found


def _cause(problem: Problem) -> Diagnosis:
    """The simplest cause that accounts for the residuals."""
    n = problem.n
    fit_limit = problem.fit_limit
    held = _LinearFit(problem, leeway=0.0)
    free = _LinearFit(problem, leeway=np.inf if fit_limit else LIMIT_ERROR)
    every = np.arange(len(n))

    def wrong_limit(rows: Ints) -> bool:
        if fit_limit or len(rows) <= free.size:
            return False
        fits = [(model.fit(rows)[0], len(rows) - model.size) for model in (held, free)]
        return held.worse(*fits[0], *fits[1], 10 * SURE) and not free.drifts(rows)

    for leave_out in (False, True):
        model = free if fit_limit else held
        rows = model.without_outliers(every)
        if not fit_limit and len(rows) == len(n) > free.size + 1:
            rows = free.without_outliers(every)
        if (len(rows) < len(n)) != leave_out:
            continue
        limit = wrong_limit(rows)
        model = free if limit else model
        if model.follows(rows, model.core(rows), SURE):
            at_the_ends = len(rows) < len(n) and rows[-1] - rows[0] < len(rows)
            good = (int(n[rows[0]]), int(n[rows[-1]])) if at_the_ends else None
            return Diagnosis(limit, tuple(np.delete(n, rows).tolist()), False, good)
    if len(n) <= free.size:
        return Diagnosis(perturbed=True)
    run = free.grown(free.core(every))
    limit = wrong_limit(run)
    model = free if limit or fit_limit else held
    run = run if model is free else held.grown(held.core(every))
    if len(run) == len(n) or not model.follows(run, model.core(run), SURE):
        return Diagnosis(perturbed=True)
    return Diagnosis(limit, (), True, (int(n[run[0]]), int(n[run[-1]])))
