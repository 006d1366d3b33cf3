"""Where perturbation theory fails: at which distance, and whether that is at a small shift.

It fails early beside a Förster resonance, where the parts of C6 nearly cancel, and where the fine
structure is narrow. A quick bound clears most states. For the rest, a diagonalization decides.
"""

import numpy as np

from ...common.notes import Kind, Note
from ...common.text import rounded, state_label
from ...common.units import Floats
from ..coefficients import laws
from ..coefficients.system import System
from .problem import LOOSE, SPECTRUM_SIZE, Eigenproblem, converge
from .zero_field import ZeroField

BREAKDOWN_MISS = 0.1  # the relative miss at which perturbation theory is said to fail

# For `radius`:
FURTHEST_IN_RANGES = 3  # of `laws.distance_range`: a margin for the dipole-quadrupole term
STEP_FACTOR = 1.07  # in R. The miss is nearly a power of R, so that is close enough to interpolate
STRETCH_FACTOR = 1.3  # the search stops this far inside the expected radius, and then goes on so
TOLERANCE = 2e-3  # of the shift, which then fixes the radius to about half a percent

# For `warning`:
SMALL_SHIFT = 1e-3  # GHz
TRIED = np.array([0.2, 0.55, 1.1])  # C6/R⁶ in such shifts. The true shift may be the smaller one
MAX_BOUND = 0.015  # under this a state is clear: over 970 states, none under it was 10 % off


def radius(problem: Eigenproblem) -> float | None:
    """Coming from far out, the R at which the perturbative law becomes 10 % off for good.

    Where C5/R⁵ and C6/R⁶ cancel, any small miss is 10 % of the shift. That alone does not count.
    """
    system = problem.system
    furthest = FURTHEST_IN_RANGES * laws.distance_range(system)[1]
    r = np.exp(np.arange(np.log(furthest), np.log(system.le_roy_radius), -np.log(STEP_FACTOR)))
    law = problem.law(r)
    cancelled = np.maximum(problem.gross_law(r) - np.abs(law), 0)

    shift = np.empty(0)
    stop = problem.expected_breakdown
    while len(shift) < len(r):
        stop /= STRETCH_FACTOR
        shift = np.append(shift, _shift(problem, r[r > stop][len(shift) :]))
        off = np.abs(law[: len(shift)] - shift)
        has_failed = off > BREAKDOWN_MISS * (np.abs(shift) + cancelled[: len(shift)])
        if has_failed.any():
            miss = off / np.abs(shift)
            return _start_of_failure(r, miss[: has_failed.argmax() + 1])
    return None


def _shift(problem: Eigenproblem, r: Floats) -> Floats:
    if not r.size:
        return r
    return converge(problem, [problem.spectrum_size], r, TOLERANCE).leading.shift[:, 0]


def _start_of_failure(r: Floats, miss: Floats) -> float:
    """Between the last of the falling distances at which the law holds, and the next."""
    if not (holds := np.flatnonzero(miss <= BREAKDOWN_MISS)).size:
        return float(r[0])
    around = slice(holds[-1], holds[-1] + 2)
    return float(np.exp(np.interp(np.log(BREAKDOWN_MISS), np.log(miss[around]), np.log(r[around]))))


def warning(system: System, state: int) -> Note | None:
    """If the perturbative curve of this state is 10 % off at a shift under 1 MHz."""
    c6 = abs(system.values(6, state).item())
    if not c6 or _bound(system, state, c6) < MAX_BOUND:
        return None
    r = (c6 / (TRIED * SMALL_SHIFT)) ** (1 / 6)
    if not (r := r[r > system.le_roy_radius]).size:
        return None
    problem = ZeroField(system, quadrupole=True, state=state, basis_size=None)
    shift = converge(problem, [SPECTRUM_SIZE], r, LOOSE).leading.shift[:, 0]
    if not (is_off := np.abs(problem.law(r) - shift) > BREAKDOWN_MISS * np.abs(shift)).any():
        return None
    which = f" of {state_label(*system.layout.labels[state])}" if len(system.labels) > 1 else ""
    has_others = any(system.values(power, state).item() for power in (3, 5))
    law = "the perturbative curve" if has_others else "C6/R⁶"
    return Kind.EARLY_BREAKDOWN.warning(
        f"{law}{which} is already over 10 % off at R = {rounded(r[is_off][0], digits=2)} µm, where "
        "the shift at zero field is only about 1 MHz or less. Use the potential."
    )


def _bound(system: System, state: int, c6: float) -> float:
    """On the relative error of C6/R⁶ at the `SMALL_SHIFT`.

    The next order is about G²/(Δ·R¹²). G is what C6 would be if none of its parts cancelled, and Δ
    the gap to the states that mix in: a mean Förster defect, or else the fine structure.
    """
    gross = system.gross_c6[state]
    mixing = system.mixing[state]
    splittings = (ladder.fine_structure(n) for ladder, n in system.levels)
    gap = min(gross / mixing, *splittings)
    return (gross / c6) ** 2 * SMALL_SHIFT / gap if gap else np.inf
