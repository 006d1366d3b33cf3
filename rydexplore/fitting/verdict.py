"""What a fit says of itself, in words."""

import numpy as np

from ..errors import InputError
from ..text import rounded
from ..units import WAVENUMBER, Floats, Ints
from .diagnosis import Diagnosis
from .energies import Energies
from .leastsquares import solve
from .levelfile import Levels


def warnings_of(
    diagnosis: Diagnosis, n: Ints, found: Energies, sigma: Floats, rydberg: float, terms: int
) -> list[str]:
    binding, warnings = found.limit - found.energy, []
    if diagnosis.perturbed:
        defect = n - np.sqrt(rydberg / binding)
        advice = "No range of these levels was found to fit."
        if diagnosis.good_range:
            advice = "Fit n = {} to {}, which does.".format(*diagnosis.good_range)
        warnings.append(
            f"Warning: the series looks perturbed, and does not follow the formula: its defects "
            f"run from {defect.min():.4f} to {defect.max():.4f}. Do not trust this fit. {advice}"
        )
    if diagnosis.outliers:
        advice = (
            "Check each, or exclude it." if len(diagnosis.outliers) > 1 else "Check or exclude it."
        )
        if diagnosis.good_range:
            advice = "Fit n = {} to {}.".format(*diagnosis.good_range)
        warnings.append(
            f"Warning: an outlier or a perturbed level at n = "
            f"{', '.join(map(str, diagnosis.outliers))}, far off the others. {advice}"
        )
    if diagnosis.limit:
        first, last = diagnosis.good_range or (n[0], n[-1])
        keep = ~np.isin(n, diagnosis.outliers) & (first <= n) & (n <= last)
        try:
            free = solve(n[keep], binding[keep], sigma[keep], rydberg, terms, True)
        except InputError:
            return warnings
        size = rounded(abs(free.raised) * WAVENUMBER * 1e3, digits=2)
        side, limit = "higher" if free.raised > 0 else "lower", found.limit + free.raised
        warnings.append(
            f"Warning: the residuals call for a limit {size} MHz {side}, at {limit:.5f} cm⁻¹, "
            f"which gives δ0 = {free.ritz[0]:.6f}. Fit the limit too."
        )
    return warnings


def notes_of(read: Levels, found: Energies, fit_limit: bool, reduced: float) -> list[str]:
    if fit_limit:
        notes = ["The limit was fitted too, and the errors of the coefficients allow for it."]
    elif found.limit and read.quantity not in ("binding", "defect", "nu"):
        held = f"Ionization limit {found.limit:.5f} cm⁻¹, held fixed"
        notes = [f"{held}: its error is not in the covariance."]
    else:
        notes = ["The error of the limit behind these values is not in the covariance."]
    if found.sigma is None:
        notes.append("The levels have no uncertainties, so the errors come from their scatter.")
    elif reduced > 1:
        notes.append(f"The errors are scaled up by √(χ²/dof) = {np.sqrt(reduced):.3g}.")
    return notes
