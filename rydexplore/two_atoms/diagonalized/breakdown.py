"""The states whose C6/R⁶ fails at a shift so small that every experiment would see it.

That happens beside a Förster resonance, where the parts of C6 nearly cancel, and where the fine
structure is narrow. A quick bound clears most states. For the rest, a diagonalization decides.
"""

import numpy as np

from ...notes import Kind, Note
from ...text import rounded, state_label
from ..coefficients import laws
from ..coefficients.system import System
from . import converge
from .potential import BREAKDOWN_MISS
from .problem import SPECTRUM_SIZE, ZeroField

SMALL_SHIFT = 1e-3  # GHz
TRIED = np.array([0.2, 0.55, 1.1])  # C6/R⁶ in such shifts. The true shift may be the smaller one
MAX_BOUND = 0.015  # under this a state is clear: over 970 states, none under it was 10 % off


def warning(system: System, state: int) -> Note | None:
    """If C6/R⁶ of this state is 10 % off at a shift under 1 MHz."""
    c6 = abs(system.values(6, state).item())
    if not c6 or _bound(system, state, c6) < MAX_BOUND:
        return None
    r = (c6 / (TRIED * SMALL_SHIFT)) ** (1 / 6)
    if not (r := r[r > system.le_roy_radius]).size:
        return None
    problem = ZeroField(system, state, quadrupole=False, basis_size=None)
    shift = converge.converge(problem, [SPECTRUM_SIZE], r, converge.LOOSE).leading.shift[:, 0]
    law = laws.combined(system, problem.powers, state, r)[0]
    if not (is_off := np.abs(law - shift) > BREAKDOWN_MISS * np.abs(shift)).any():
        return None
    which = f" of {state_label(*system.layout.labels[state])}" if len(system.labels) > 1 else ""
    return Kind.EARLY_BREAKDOWN.warning(
        f"C6/R⁶{which} is already over 10 % off at R = {rounded(r[is_off][0], digits=2)} µm, where "
        "the shift is only about 1 MHz or less. Use the potential."
    )


def _bound(system: System, state: int, c6: float) -> float:
    """On the relative error of C6/R⁶ at the `SMALL_SHIFT`.

    The next order is about G²/(Δ·R¹²). G is what C6 would be if none of its parts cancelled, and Δ
    the gap to the states that mix in: a mean Förster defect, or else the fine structure.
    """
    gross, mixing = system.gross_c6[state], system.mixing[state]
    splittings = (ladder.fine_structure(n) for ladder, n in system.multiplet.levels(system.first))
    gap = min(gross / mixing, *splittings)
    return (gross / c6) ** 2 * SMALL_SHIFT / gap if gap else np.inf
