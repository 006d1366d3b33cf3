"""The distances that suit a driven pair. They are only rough, but they are known at once."""

from functools import lru_cache

import numpy as np

from ...api.pair import Pair, system_of
from ...two_atoms.coefficients import orientation

STOPS = sorted({float(f"{10 ** (i / 70):.3g}") for i in range(-140, 281)})  # µm, 3 % apart
# The slider of R runs between these multiples of the blockade radius, and starts at the third.
NEAREST = 0.35
FURTHEST = 1.7
USUAL = 0.7
MIN_IN_LE_ROY_RADII = 1.2  # but it comes no closer than this
# The blockade radius that is assumed, in Le Roy radii:
WITHOUT_C6 = 4  # where the data give none, so that the slider reaches well beyond overlap
LEAST_RADIUS = 2  # however weak the interaction, so that the slider is never empty


def around_blockade(pair: Pair, m1: float, m2: float, rabi_mhz: float) -> list[float]:
    radius = _rough_radius(pair, m1, m2, rabi_mhz / 1e3)
    low = max(NEAREST * radius, MIN_IN_LE_ROY_RADII * pair.le_roy_radius())
    return [r for r in STOPS if low <= r <= FURTHEST * radius]


def within_blockade(pair: Pair, m1: float, m2: float, rabi_mhz: float) -> float:
    usual = USUAL * _rough_radius(pair, m1, m2, rabi_mhz / 1e3)
    return min(around_blockade(pair, m1, m2, rabi_mhz), key=lambda r: abs(r - usual))


@lru_cache(maxsize=1)
def _rough_radius(pair: Pair, m1: float, m2: float, rabi: float) -> float:
    if pair.c6_unavailable:
        return WITHOUT_C6 * pair.le_roy_radius()
    system = system_of(pair)
    largest = np.abs(system.coefficient(6).values[0]).argmax()
    c6 = np.abs(orientation.mean_c6(system, np.radians([0, 90]), (m1, m2))).max()
    by_c6 = system.distance_of(rabi, c6)[largest]
    by_c3 = (max(abs(pair.c3(*x)) for x in pair.labels) / rabi) ** (1 / 3)
    return float(max(by_c6, by_c3, LEAST_RADIUS * pair.le_roy_radius()))
