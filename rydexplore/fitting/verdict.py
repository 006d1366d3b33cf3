"""Whether a fit can be trusted, judged by its quantum defects, and the words that say so.

C6 goes as 1/(Förster defect), and a Förster defect can be as small as 0.02 of the spacing of the
levels. An error ε in a quantum defect then changes C6 by 100·ε of itself, which sets the scales.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..common.errors import InputError
from ..common.notes import Kind, Note, is_warning
from ..common.text import rounded, span
from ..common.units import WAVENUMBER, Floats
from ..one_atom.ritz import Atom
from ..one_atom.series import LOOSE, N_MAX, N_MIN, Series
from . import known
from .diagnosis import UNDERSTATED, Diagnosis, diagnose
from .leastsquares import Problem, Solution, solve

NEGLIGIBLE = 1e-4  # a deviation of the defects that changes C6 by 1 % at most
LARGE = 0.005  # one that can change it by half
MOST_NOISE = 0.05  # no uncertainty excuses a deviation of the defects beyond this
MANY = 0.25  # the share of the levels that makes deviations a trend, and no outlier
SIGMAS = 3  # a difference within this many standard errors can be chance
POOR_FIT = UNDERSTATED**2  # the χ²/dof that understated uncertainties can no longer explain
TYPICAL_N = 50  # where a fit is compared with the built-in series


class Verdict(NamedTuple):
    """`doubt` marks every result from the fit as an estimate. It is empty for a sound fit."""

    notes: list[Note]
    doubt: str = ""
    good_range: tuple[int, int] | None = None


def judge(problem: Problem, best: Solution, fitted: Series, atom: Atom) -> Verdict:
    """The warnings come first."""
    label = atom.label(fitted.term)
    shape = _against_the_formula(problem, best, fitted, label)
    place = _against_the_known(problem, best, fitted, atom)
    doubt = shape.doubt or place.doubt
    notes = [*shape.notes, *place.notes, *_undetermined(fitted)]
    if not doubt:
        notes += _out_of_reach(fitted)
    notes.sort(key=lambda note: not is_warning(note))
    return Verdict(notes, doubt, shape.good_range)


def _against_the_formula(problem: Problem, best: Solution, fitted: Series, label: str) -> Verdict:
    diagnosis = diagnose(problem)
    defects = problem.defects(best.raised)
    deviation = np.abs(defects - fitted.defect(problem.n))
    limit = _wrong_limit(problem, best, diagnosis) if diagnosis.limit else []
    if deviation.max() < NEGLIGIBLE and not _runs_away(defects, fitted):
        diagnosis = Diagnosis()
    elif not diagnosis.outliers and not limit and _has_trend(problem, best, deviation):
        diagnosis = diagnosis._replace(perturbed=True)
    if warnings := list(irregular(problem, diagnosis)):
        doubt = f"the levels of {label} do not follow the fitted formula."
        return Verdict([*warnings, *limit], doubt, diagnosis.good_range)
    if limit:
        return Verdict(limit, f"the levels of {label} do not converge to the limit of their fit.")
    is_poor = problem.sigma is not None and best.chi2 > POOR_FIT * problem.dof
    if is_poor and deviation.max() >= NEGLIGIBLE:
        warning = Kind.INPUT.warning(
            "the levels deviate from the formula by far more than their uncertainties, "
            f"and by up to {rounded(deviation.max(), digits=2)} in the quantum defect."
        )
        return Verdict([warning], f"the levels of {label} do not follow the fitted formula.")
    return Verdict([])


def _runs_away(defects: Floats, fitted: Series) -> bool:
    """Whether δ0 is far from the last level's defect. A few perturbed levels can fit exactly so."""
    return bool(abs(fitted.ritz[0] - defects[-1]) > MOST_NOISE)


def _has_trend(problem: Problem, best: Solution, deviation: Floats) -> bool:
    """Whether many defects deviate by much, and by more than noise explains.

    Without uncertainties, the noise σ follows from neighbouring residuals, which a smooth trend
    hardly changes: the median of |r₁ − 2r₂ + r₃| is 0.674·√6·σ.
    """
    noise: Floats | float | None = problem.sigma
    if noise is None:
        steps = np.abs(np.diff(best.residuals, 2))
        noise = float(np.median(steps)) / (0.674 * np.sqrt(6)) if len(steps) else 0.0
    nu = problem.n - problem.defects(best.raised)
    excused = np.minimum(SIGMAS * noise * nu**3 / (2 * problem.rydberg), MOST_NOISE)
    return bool(np.mean(deviation > excused + LARGE) >= MANY)


def irregular(problem: Problem, diagnosis: Diagnosis) -> Iterator[Note]:
    if diagnosis.perturbed:
        defects = problem.defects()
        advice = "No range of these levels was found to fit."
        if diagnosis.good_range:
            advice = f"Fit n = {span(diagnosis.good_range)}, where it does."
        yield Kind.INPUT.warning(
            "the series looks perturbed. It does not follow the formula, and its quantum "
            f"defects run from {defects.min():.4f} to {defects.max():.4f}. Do not trust this fit. "
            + advice
        )
    if diagnosis.outliers:
        advice = "Check or exclude it."
        if diagnosis.good_range:
            advice = f"Fit n = {span(diagnosis.good_range)}."
        elif len(diagnosis.outliers) > 1:
            advice = "Check each, or exclude it."
        yield Kind.INPUT.warning(
            "there is an outlier or a perturbed level at "
            f"n = {', '.join(map(str, diagnosis.outliers))}, far off the others. {advice}"
        )


def _wrong_limit(problem: Problem, best: Solution, diagnosis: Diagnosis) -> list[Note]:
    n = problem.n
    first, last = diagnosis.good_range or (n[0], n[-1])
    regular = ~np.isin(n, diagnosis.outliers) & (first <= n) & (n <= last)
    try:
        free = solve(problem.only(regular)._replace(fit_limit=True))
    except InputError:
        return []
    if abs(free.ritz[0] - best.ritz[0]) < NEGLIGIBLE:
        return []
    size = rounded(abs(free.raised) * WAVENUMBER * 1e3, digits=2)
    side = "higher" if free.raised > 0 else "lower"
    cause = f"the levels converge to a limit that is {size} MHz {side} than the one used."
    advice = f"That would give δ0 = {free.ritz[0]:.6f}. Fit the limit too."
    return [Kind.INPUT.warning(f"{cause} {advice}")]


def _against_the_known(problem: Problem, best: Solution, fitted: Series, atom: Atom) -> Verdict:
    """The fit is compared where it will be used, and the levels themselves tell why it differs."""
    n = np.array([max(TYPICAL_N, fitted.lowest)])
    match = known.matches(atom.symbol, n, fitted.defect(n)).get(fitted.term)
    if match is None:
        return Verdict([])
    label = atom.label(fitted.term)
    own = float(fitted.defect(n[0]))
    text = (
        f"at n = {n[0]} this fit has the quantum defect {own:.4f}, and the built-in {label} has "
        f"{own - match.offset:.4f}."
    )
    chance = min(SIGMAS * fitted.defect_error(n[0]), MOST_NOISE)
    if abs(match.offset) <= match.tolerance + chance:
        return Verdict([Kind.INPUT.remark(text[0].upper() + text[1:])])

    defects = problem.defects(best.raised)
    likely = known.likely_series(atom.symbol, problem.n, defects)
    if miscount := known.matches(atom.symbol, problem.n, defects)[fitted.term].miscount():
        cause = miscount
    elif likely and fitted.term not in likely:
        cause = f"The levels look like {' or '.join(map(atom.label, likely))}. Check the series."
    else:
        cause = "Check the series and the limit, or fit only higher levels."
    doubt = f"the fit of {label} disagrees with the known quantum defects."
    return Verdict([Kind.INPUT.warning(f"{text} {cause}")], doubt)


def _undetermined(fitted: Series) -> list[Note]:
    errors = np.sqrt(np.diag(np.array(fitted.covariance)))
    names = [f"δ{2 * i}" for i in range(1, len(errors)) if errors[i] > abs(fitted.ritz[i])]
    if not names:
        return []
    cause = f"These levels do not determine {' or '.join(names)}: the error exceeds the value."
    return [Kind.INPUT.remark(cause, "A fit of fewer terms may serve better.")]


def _out_of_reach(fitted: Series) -> list[Note]:
    """The n above the levels at which the fit no longer fixes the defect."""
    assert fitted.fitted
    beyond = range(max(N_MIN, fitted.fitted[1] + 1), N_MAX + 1)
    spoiled = [n for n in beyond if fitted.defect_error(n) > LOOSE]
    if not spoiled:
        return []
    worst = fitted.defect_error(spoiled[-1])
    text = (
        f"fit cannot be extrapolated to n = {span(spoiled)}, where its quantum defect is "
        f"uncertain by up to {rounded(worst, digits=1)}. Results there are marked as estimates."
    )
    if worst > LARGE:
        return [Kind.INPUT.warning(f"the {text}")]
    return [Kind.INPUT.remark(f"The {text}")]
