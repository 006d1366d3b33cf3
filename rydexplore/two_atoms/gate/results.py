"""What `lab.gate` and `lab.gate_scan` return."""

from dataclasses import dataclass

import numpy as np

from ...common.tables import Result, Table
from ...common.units import Bools, Floats

PARTS = "blockade", "decay", "noise", "stray"
FAILS = 0.1  # the error from which a gate fails, and its parts no longer add


@dataclass(frozen=True, eq=False, repr=False)
class Gate(Result):
    """The `error` 1 − F of a CZ gate: the sum of `blockade`, `decay`, `noise` and `stray`.

    Unless it has `converged`, `blockade` and `error` are upper estimates. `shift` is the typical
    size of the pair's shift, in GHz. What is unknown is None, and the notes say why.
    """

    r: float
    rabi_mhz: float
    error: float | None
    blockade: float | None
    decay: float | None
    noise: float
    stray: float
    shift: float | None
    converged: bool

    def table(self) -> Table:
        row = self.error, *(getattr(self, part) for part in PARTS), self.shift, self.converged
        return Table.of("error blockade decay noise stray shift_GHz converged", [row])


@dataclass(frozen=True, eq=False, repr=False)
class GateScan(Result):
    """Each attribute of a `Gate` as an array over `n`, which for a nuclear spin holds ν.

    What is unknown is NaN. `best` is the n with the least error, or None if no gate works.
    `as_good` holds every n that may be about as good. `states` names each level of atom 1, as
    `Pair` takes it.

    `lifetime_us` and `polarizability`, in MHz/(V/cm)², are of atom 1. Those with a 2 are of atom 2.
    While the explorer fills a scan in, the points that are still `pending` have no `blockade`.
    """

    n: Floats
    variable: str
    states: tuple[str, ...]
    r: float
    hold: str
    best: float | None
    as_good: Floats
    rabi_mhz: Floats
    error: Floats
    blockade: Floats
    decay: Floats
    noise: Floats
    stray: Floats
    shift: Floats
    converged: Bools
    pending: Bools
    lifetime_us: Floats
    lifetime2_us: Floats
    polarizability: Floats
    polarizability2: Floats

    def table(self) -> Table:
        columns = {
            "n" if self.variable == "n" else "nu": self.n,
            "error": self.error,
            **{part: getattr(self, part) for part in PARTS},
            "converged": self.converged,
            "shift_GHz": self.shift,
            "rabi_MHz": self.rabi_mhz,
            "lifetime_us": self.lifetime_us,
            "polarizability_MHz_cm2_per_V2": self.polarizability,
        }
        if not np.array_equal(self.lifetime2_us, self.lifetime_us, equal_nan=True):
            columns["lifetime2_us"] = self.lifetime2_us
        if not np.array_equal(self.polarizability2, self.polarizability):
            columns["polarizability2_MHz_cm2_per_V2"] = self.polarizability2
        return Table.of(" ".join(columns), zip(*columns.values()))


def place_of(scan: GateScan, n: float) -> int:
    """The index of the level that is nearest to this n."""
    return int(np.abs(scan.n - n).argmin())


def largest_part(scan: GateScan, i: int) -> str:
    return max(PARTS, key=lambda part: getattr(scan, part)[i])
