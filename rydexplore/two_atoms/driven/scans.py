"""A driven pair at one angle: against time, and against R."""

from dataclasses import dataclass

import numpy as np

from ...common.tables import Head, Result, Table
from ...common.units import Floats
from . import dynamics
from .blockade import DEEPEST, FURTHEST, BlockadeAtAngle, Leak

DRESSED_ROOM = 1.2  # a dressed shift takes longer to fall off than D does to rise


@dataclass(frozen=True, eq=False, repr=False)
class Populations(Result):
    """The probabilities that `neither` atom is excited, exactly `one`, or `both`, at `t_us`.

    `free` holds the same three for atoms that do not interact. `lifetime_us` is None, unless the
    times come near to it. `double_excitation` is D at this distance, on resonance.
    """

    r: float
    theta: float
    rabi_mhz: float
    detuning_mhz: float
    t_us: Floats
    neither: Floats
    one: Floats
    both: Floats
    free: tuple[Floats, Floats, Floats]
    double_excitation: float
    converged: bool
    lifetime_us: float | None

    def table(self) -> Table:
        columns = np.atleast_1d(self.t_us, self.neither, self.one, self.both, *self.free)
        return Table.of("t_us neither one both free_neither free_one free_both", zip(*columns))


@dataclass(frozen=True, eq=False, repr=False)
class DistanceScan(Result):
    """The `double_excitation` against `r`; or at a detuning the `dressed_shift`, in GHz.

    `from_c6` is the same for one line at C6/R⁶, and NaN if C6 is not defined. Inside
    `converged_from` neither has converged.
    """

    theta: float
    rabi_mhz: float
    detuning_mhz: float
    r: Floats
    double_excitation: Floats | None
    dressed_shift: Floats | None
    from_c6: Floats
    radius: float | None
    leaks: tuple[Leak, ...]
    converged_from: float

    def table(self) -> Table:
        name, values = "double_excitation", self.double_excitation
        if values is None:
            name, values = "dressed_shift_GHz", self.dressed_shift
        columns = self.r, np.asarray(values), self.from_c6, self.r >= self.converged_from
        return Table.of(f"r_um {name} {name}_from_c6 converged", zip(*columns))


def distance_scan(head: Head, blockade: BlockadeAtAngle, detuning: float) -> DistanceScan:
    rabi, c6 = blockade.laser.rabi, blockade.pair.mean_c6
    if detuning:
        r = _dressed_distances(blockade, detuning)
        shift, weight, _ = blockade.result.remembered(r)
        d, dressed = None, dynamics.dressed_shift(shift, weight, rabi, detuning)
        from_c6 = dynamics.dressed_shift(c6 / r[:, None] ** 6, np.ones((len(r), 1)), rabi, detuning)
    else:
        (r, d), dressed = blockade.profile, None
        from_c6 = dynamics.of_one_line(c6 / r**6, rabi)
    return DistanceScan(
        *head,
        theta=blockade.theta,
        rabi_mhz=1e3 * rabi,
        detuning_mhz=1e3 * detuning,
        r=r,
        double_excitation=d,
        dressed_shift=dressed,
        from_c6=from_c6,
        radius=blockade.radius,
        leaks=blockade.leaks,
        converged_from=blockade.converged_from,
    )


def _dressed_distances(blockade: BlockadeAtAngle, detuning: float) -> Floats:
    """The soft core ends where the shift is 2Δ, which lies further in by about (f/2Δ)^(1/6)."""
    inwards = min(1.0, abs(blockade.laser.rabi / (2 * detuning)) ** (1 / 6))
    core = max(inwards * blockade.scale, blockade.innermost)
    return blockade.grid(DEEPEST * core, DRESSED_ROOM * FURTHEST * core)
