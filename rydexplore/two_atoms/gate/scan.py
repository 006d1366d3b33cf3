"""The four parts of the gate's error against n, and the best n."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...common import progress
from ...common.notes import Kind, Note
from ...common.progress import checkpoint
from ...common.units import MHZ, Bools, Floats, Ints
from ...one_atom.ladder import Rung
from ...one_atom.stark import shift as stark
from ...one_atom.stark.shift import StarkResponse
from ..coefficients.multiplet import Multiplet
from ..coefficients.system import System
from ..laboratory.crowding import TYPICAL_SHIFT, crowding_radius
from ..laboratory.in_fields import Setting
from . import blockade, parts, results
from .blockade import Averaging, Request, Standing
from .results import FAILS, PARTS, Gate, GateScan


class Scanning:
    """Which n a scan has by default, and which of them are good."""

    count = 41  # values of n
    first_shift = 1 / 3  # in Rabi frequencies: it starts where a typical pair is hardly blockaded
    round_n = 5  # its ends are multiples of this, so that they stay put while R changes a little
    as_good = 1.1  # an error up to so many times the least is about as good


class Conditions(NamedTuple):
    """The arguments of `gate_scan`. The Rabi frequency and a lifetime are at the pair's own n."""

    hold: str
    r: float
    rabi_mhz: float
    temperature: float
    noise_mhz: float
    stray_mv_cm: float
    spread_um: float
    lifetime_us: float | None = None

    @property
    def note(self) -> Note:
        return Kind.MODEL.remark(
            f"R = {self.r:g} µm, with a spread of {self.spread_um:g} µm. The temperature is "
            f"{self.temperature:g} K, the noise of the detuning {self.noise_mhz:g} MHz, and the "
            f"stray field {self.stray_mv_cm:g} mV/cm."
        )


def gate(own: System, setting: Setting, conditions: Conditions) -> Gate:
    scanner = _Scanner(own, own.n, setting, conditions)
    scan = scanner.complete()
    doubts = [*results.on_points(scan, scanner.standings), *results.on_size(scan, 0)]
    on_decay = results.on_decay(scan, own.multiplet, conditions.lifetime_us)
    head = own.head(*doubts, *on_decay, conditions.note, results.LEFT_OUT)
    (row,) = scan.table()
    found = {name: row[name] for name in (*PARTS, "error", "converged")}
    return Gate(*head, conditions.r, row["rabi_MHz"], **found, shift=row["shift_GHz"])


def gate_scan(own: System, rungs: Ints, setting: Setting, conditions: Conditions) -> GateScan:
    scanner = _Scanner(own, rungs, setting, conditions)
    scan = scanner.complete()
    remarks = (
        *results.on_decay(scan, own.multiplet, conditions.lifetime_us),
        *results.on_best(scan),
        *results.on_points(scan, scanner.standings),
        results.on_hold(conditions.hold, own.multiplet),
        conditions.note,
        results.LEFT_OUT,
    )
    return replace(scan, notes=(*remarks, *System(own.multiplet, rungs).notes, *own.remarks()))


def usual_rungs(own: System, r: float, spread: float, rabi: float) -> Ints:
    """From where the blockade sets in, but not far into where the atoms are too close.

    The range is widened to take in the pair's own n.
    """
    multiplet = own.multiplet
    usable = own.multiplet.rungs()
    closest = r - Averaging.must_hold * spread
    weakest = Scanning.first_shift * rabi
    start = next((n for n in usable if _typical_shift(multiplet, n, closest) > weakest), usable[-1])
    far_enough = (n for n in reversed(usable) if not blockade.is_too_close(multiplet, n, closest))
    end = min(start + Scanning.count - 1, next(far_enough, usable[0]))
    last = min(Scanning.round_n * round(end / Scanning.round_n), usable[-1])
    first = last - Scanning.count + 1
    return np.array([n for n in usable if min(first, own.first) <= n <= max(last, own.first)])


def _typical_shift(multiplet: Multiplet, n: int, r: float) -> float:
    return TYPICAL_SHIFT * multiplet.spacing(n) * (crowding_radius(multiplet, n) / r) ** 6


def at_same_power(multiplet: Multiplet, start: int, n: Ints) -> Floats:
    """The Rabi frequency at the rungs `n`, over that at `start`. It falls as ν^(−3/2).

    Two unlike atoms take the geometric mean of their changes.
    """
    one = multiplet.a.nu[n] / multiplet.a.nu[start]
    two = multiplet.b.nu[n + multiplet.offset] / multiplet.b.nu[start + multiplet.offset]
    return np.sqrt(one * two) ** -1.5


@dataclass
class _Scanner:
    """Starts with the parts of each atom alone, and then solves the pair at one n after another."""

    own: System
    rungs: Ints
    setting: Setting
    conditions: Conditions

    def __post_init__(self) -> None:
        multiplet = self.own.multiplet
        setting = self.setting
        conditions = self.conditions
        self._rabi = np.full(len(self.rungs), conditions.rabi_mhz / MHZ)
        if conditions.hold == "power":
            self._rabi *= at_same_power(multiplet, self.own.first, self.rungs)

        decays = []
        polarizabilities = []
        for atom, m in enumerate((setting.m1, setting.m2)):
            checkpoint()
            levels = [multiplet.levels(n)[atom] for n in self.rungs.tolist()]
            decays.append([self._decay_of(level, atom) for level in levels])
            polarizabilities.append([stark.summed_polarizability(level, m) for level in levels])
        self._decay = parts.Decay(*np.array(decays).transpose(2, 0, 1))  # each field as [atom, n]
        self._polarizability = np.array(polarizabilities)

        self._requests = [
            Request(multiplet, n, setting, rabi, conditions.r, conditions.spread_um)
            for n, rabi in zip(self.rungs.tolist(), self._rabi.tolist())
        ]
        self._points = list(map(blockade.known, self._requests))

    def _decay_of(self, level: Rung, atom: int) -> parts.Decay:
        measured = self.conditions.lifetime_us
        temperature = self.conditions.temperature
        if measured is None:
            return parts.decay_of(level, temperature)
        start = self.own.levels[atom]
        lifetime = parts.scaled_lifetime(measured, start, level, temperature)
        return parts.Decay(lifetime, lifetime, lifetime)

    @property
    def standings(self) -> list[Standing]:
        return [point.standing for point in self._points]

    def _are(self, standing: Standing) -> Bools:
        return np.array([x is standing for x in self.standings])

    def complete(self) -> GateScan:
        """Pairs that have been solved before take no time, and crowded ones take the most."""
        for i in np.flatnonzero(self._are(Standing.PENDING)).tolist():
            if blockade.has_lines(self._requests[i]):
                self._solve(i)
        pending = np.flatnonzero(self._are(Standing.PENDING)).tolist()
        scan = self.so_far()
        other_parts = np.nansum([scan.decay, scan.noise, scan.stray], axis=0)
        # Crowded pairs go by rising n, for the best n so far lies below them all.
        crowded = [i for i in pending if self._requests[i].is_crowded]
        promising_first = sorted(set(pending) - set(crowded), key=other_parts.__getitem__)
        order = promising_first + crowded
        for i in progress.through(order, "Solving the pair at each n", self.so_far):
            self._solve(i)
        return self.so_far()

    def _solve(self, i: int) -> None:
        checkpoint()
        self._points[i] = blockade.solve(self._requests[i])

    def so_far(self) -> GateScan:
        """Without its notes."""
        multiplet = self.own.multiplet
        rabi = self._rabi
        lifetime = np.asarray(self._decay.lifetime)
        found = {
            "blockade": np.array([point.blockade for point in self._points]),
            "decay": parts.decay_error(lifetime, rabi),
            "noise": parts.noise_error(self.conditions.noise_mhz / MHZ, rabi),
            "stray": self._stray_errors(),
        }
        found = {name: np.minimum(part, 1.0) for name, part in found.items()}
        error = np.minimum(np.sum(list(found.values()), axis=0), 1.0)
        without_decay = found["blockade"] + found["noise"] + found["stray"]
        n = multiplet.a.position[self.rungs]
        works = error <= FAILS
        return GateScan(
            title=multiplet.title(),
            dataset=self.own.dataset,
            notes=(),
            n=n,
            variable=multiplet.a.variable,
            states=tuple(map(multiplet.a.state, self.rungs.tolist())),
            r=self.conditions.r,
            hold=self.conditions.hold,
            best=n[np.nanargmin(error)].item() if works.any() else None,
            as_good=n[self._is_as_good(without_decay, works)],
            rabi_mhz=MHZ * rabi,
            error=error,
            **found,
            shift=np.array([point.shift for point in self._points]),
            converged=self._are(Standing.CONVERGED),
            pending=self._are(Standing.PENDING),
            lifetime_us=lifetime[0],
            lifetime2_us=lifetime[1],
            polarizability=MHZ * self._polarizability[0],
            polarizability2=MHZ * self._polarizability[1],
        )

    def _stray_errors(self) -> Floats:
        """Where the pair is not solved, the Stark shift counts as quadratic."""
        stray = self.conditions.stray_mv_cm / 1e3  # V/cm
        found = []
        for point, alphas, rabi in zip(self._points, self._polarizability.T, self._rabi):
            quadratic = tuple(StarkResponse(x * self.setting.efield, x) for x in alphas)
            found.append(parts.stray_error(point.stark or quadratic, stray, rabi))
        return np.array(found)

    def _is_as_good(self, without_decay: Floats, works: Bools) -> Bools:
        """Whether the error is near the least, for any lifetimes that the data allow."""
        found = np.zeros(len(works), bool)
        for lifetimes in np.array(self._decay):
            error = without_decay + parts.decay_error(lifetimes, self._rabi)
            found |= error <= Scanning.as_good * error[works].min(initial=np.inf)
        return found & works
