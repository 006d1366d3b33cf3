"""The blockade part of the error by perturbation theory, for every n at once.

It makes the first picture, and stands in where the pair cannot be solved. It takes one line at the
mean of C3/R³ + C6/R⁶, without the fields, so it knows no leaks.
"""

from functools import lru_cache

import numpy as np

from ...units import Floats, from_au
from ..coefficients import orientation
from ..coefficients.multiplet import Multiplet
from ..coefficients.system import System
from ..laboratory.in_fields import Setting
from . import pulse

SERIES_KEPT = 6  # the one on show, and those that are pinned


@lru_cache(maxsize=SERIES_KEPT)
def along(multiplet: Multiplet, rungs: tuple[int, ...]) -> System:
    return System(multiplet, np.array(rungs))


def shifts(system: System, setting: Setting, r: float) -> Floats:
    """In GHz. No shift of second order exceeds the coupling behind it, which is about ν₁²ν₂²/R³."""
    multiplet = system.multiplet
    state = orientation.prepared(multiplet, np.array(setting.theta), setting.m1, setting.m2)
    c3, c6 = (_mean(system, power, state) for power in (3, 6))
    nu1, nu2 = multiplet.a.nu[system.n], multiplet.b.nu[system.n + multiplet.offset]
    coupling = from_au(3) * (nu1 * nu2) ** 2 / r**3
    second_order = c6 / r**6 * coupling / np.hypot(coupling, c6 / r**6)
    return np.hypot(c3 / r**3, second_order)


def blockade_errors(shift: Floats, rabi: Floats) -> Floats:
    return pulse.errors((shift / rabi)[:, None], np.ones((len(shift), 1)), 1.0)


def _mean(system: System, power: int, state: Floats) -> Floats:
    """⟨state|c|state⟩ for each n. The matrices are packed: see `Layout`."""
    matrices = system.coefficient(power).matrices
    return np.einsum("s,nsk,sk->n", state, matrices, state[system.layout.members])
