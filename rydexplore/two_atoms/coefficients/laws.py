"""The perturbative curves of one (K, Ω), and the distances over which they are worth a look."""

import numpy as np

from ...common.arrays import decades
from ...common.tables import Result, Table, result
from ...common.text import state_label
from ...common.units import Floats, Ints, Range
from .layout import labelled_eigh
from .system import System

# The distances that are worth a look start at the larger of these two:
START_IN_FAILURE_RADII = 0.62  # where C6/R⁶, which is 10 % off at 1, has failed altogether
START_IN_LE_ROY_RADII = 1.4  # further in, the quadrupole terms spread the state beyond any basis

# Round distances, which stay the same over several n.
_WIDE = decades((10, 15, 20, 30, 50, 70), first=-2, count=8)
_CLOSE = decades((10, 13, 16, 20, 25, 32, 40, 50, 60, 80), first=-2, count=8)


@result
class PowerLaws(Result):
    """The perturbative shifts of one (K, Ω) in GHz, at the distances `r` in µm.

    `c3`, `c5` and `c6` are C3/R³, C5/R⁵ and C6/R⁶; `combined` diagonalizes their sum at each R.
    The last two are None if the data do not allow C6, and NaN if it is not defined. `focus` is
    where they start to fail. In fields the first three are the laws of the mean coefficients, and
    `K` and `omega` are None.
    """

    K: float | None
    omega: float | None
    r: Floats
    le_roy_radius: float
    focus: Range
    c3: Floats
    c5: Floats
    c6: Floats | None
    combined: Floats | None
    label: str  # of the chosen state
    branch: Ints | None  # in fields, which eigenvalue `combined` is. It jumps where that changes

    @property
    def has_c6(self) -> bool:
        return self.c6 is not None and not np.isnan(self.c6).any()

    def columns(self) -> dict[str, Floats | None]:
        names = ("c3", "c5", "c6", "combined")
        return {"r_um": self.r} | {f"{name}_GHz": getattr(self, name) for name in names}

    def table(self) -> Table:
        known = {name: values for name, values in self.columns().items() if values is not None}
        return Table.by_column(**known)


def curves(system: System, state: int, r: Floats) -> PowerLaws:
    c3, c5 = (system.values(power, state)[0] / r**power for power in (3, 5))
    c6 = total = None
    if not system.c6_unavailable:
        c6 = system.c6(state)[0] / r**6
        total = combined(system, (3, 5, 6), state, r.ravel())[0].reshape(r.shape)
        total = np.where(np.isnan(c6), np.nan, total)[()]
    K, omega = system.layout.labels[state]
    ends = focus(system, state)
    head = system.head(*system.notes_on_c6(state))
    label = state_label(K, omega)
    return PowerLaws(*head, K, omega, r, system.le_roy_radius, ends, c3, c5, c6, total, label, None)


def combined(
    system: System, powers: tuple[int, ...], state: int, r: Floats
) -> tuple[Floats, Floats]:
    """Eigenvalue [R] and eigenvector [R, block] with the label `state`, of Σ c_p/Rᵖ."""
    h = sum(c / r[:, None, None] ** p for p, c in system.blocks(powers, state).items())
    values, vectors = labelled_eigh(np.asarray(h))
    place = system.layout.block_of(state).index(state)
    return values[:, place], vectors[:, :, place]


def distance_range(system: System) -> Range:
    """From inside the Le Roy radius to where C6/R⁶ holds for every (K, Ω)."""
    inner = system.le_roy_radius
    outer = 0.0 if system.c6_unavailable else 2.5 * system.mixed_radii.max()
    low = max(end for end in _WIDE if end <= 0.9 * inner)
    return low, min((end for end in _WIDE if end >= max(8 * inner, outer)), default=_WIDE[-1])


def focus(system: System, state: int) -> Range:
    """The distances over which the true curve parts from C6/R⁶."""
    fails = 0.0 if system.c6_unavailable else system.perturbative_radii[state]
    return around_failure(fails, system.le_roy_radius)


def around_failure(radius: float, le_roy_radius: float) -> Range:
    return outwards(max(START_IN_FAILURE_RADII * radius, START_IN_LE_ROY_RADII * le_roy_radius))


def outwards(start: float) -> Range:
    """Round distances, from just inside `start` to about three times as far."""
    i = int(np.clip(np.searchsorted(_CLOSE, start) - 1, 0, len(_CLOSE) - 6))
    return _CLOSE[i], _CLOSE[i + 5]
