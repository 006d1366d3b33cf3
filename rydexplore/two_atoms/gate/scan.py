"""The four parts of the gate's error against n, and the best n."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ... import progress
from ...interrupt import checkpoint
from ...notes import Kind, Note
from ...one_atom.stark import shift as stark
from ...one_atom.stark.shift import StarkResponse
from ...units import Bools, Floats, Ints
from ..coefficients.multiplet import Multiplet
from ..coefficients.system import System
from ..laboratory.in_fields import Setting
from ..laboratory.pair_states import crowding_radius, hydrogenic_radius
from . import estimate, notes, parts, solved
from .results import PARTS, Gate, GateScan
from .solved import Request, Standing

MHZ = 1e3  # in a GHz
AS_GOOD = 1.1  # an error up to so many times the least is about as good
USUAL_COUNT = 41  # values of n in a scan
CROWDED_SHOWN = 3  # of those, at least so many lie where the atoms are too close
ROUND_N = 5  # its ends are multiples of this, so that they stay put while R changes a little


class Conditions(NamedTuple):
    """In GHz, µm, K and V/cm. `rabi` is at the pair's own n, and `hold` says how it changes."""

    r: float
    rabi: float
    temperature: float
    noise: float
    stray: float
    spread: float
    hold: str = "rabi"

    @property
    def note(self) -> Note:
        return Kind.MODEL.remark(
            f"R = {self.r:g} µm, with a spread of {self.spread:g} µm. The temperature is "
            f"{self.temperature:g} K, the noise of the detuning {MHZ * self.noise:g} MHz, and the "
            f"stray field {1e3 * self.stray:g} mV/cm."
        )


def gate(own: System, setting: Setting, conditions: Conditions) -> Gate:
    scanner = _Scanner(own, own.n, setting, conditions)
    scan = scanner.complete()
    doubts = [*notes.on_points(scan, scanner.standings), *notes.on_size(scan.error[0])]
    remarks = [*doubts, *notes.on_decay(scan, own.multiplet), conditions.note, notes.LEFT_OUT]
    shared = (*PARTS, "error", "shift", "rabi_mhz", "converged", "decay_is_lower_bound")
    values = {name: getattr(scan, name).item() for name in shared}
    return Gate(*own.head(*remarks), r=conditions.r, **values)


def gate_scan(own: System, rungs: Ints, setting: Setting, conditions: Conditions) -> GateScan:
    scanner = _Scanner(own, rungs, setting, conditions)
    scan = scanner.complete()
    remarks = (
        *notes.on_best(scan),
        *notes.on_decay(scan, own.multiplet),
        *notes.on_points(scan, scanner.standings),
        notes.on_hold(conditions.hold, own.multiplet),
        conditions.note,
        notes.LEFT_OUT,
    )
    return replace(scan, notes=(*remarks, *scanner.system.notes, *own.remarks()))


def usual_rungs(own: System, r: float) -> Ints:
    """Up to where the atoms are too close, since the best n lies below that; and the pair's own."""
    multiplet, usable = own.multiplet, own.multiplet.rungs()
    uncrowded = [n for n in usable if crowding_radius(multiplet, n) <= r]
    far_enough = (n for n in reversed(uncrowded) if hydrogenic_radius(multiplet, n) <= r)
    too_close = next(far_enough, usable[0] - 1) + 1
    last = ROUND_N * math.ceil((too_close + CROWDED_SHOWN) / ROUND_N)
    first = min(last, usable[-1]) - USUAL_COUNT + 1
    return np.array([n for n in usable if min(first, own.first) <= n <= max(last, own.first)])


def at_same_power(multiplet: Multiplet, start: int, n: Ints) -> Floats:
    """The Rabi frequency at the rungs `n`, over that at `start`. It falls as ν^(−3/2).

    Two unlike atoms take the geometric mean of their changes.
    """
    one = multiplet.a.nu[n] / multiplet.a.nu[start]
    two = multiplet.b.nu[n + multiplet.offset] / multiplet.b.nu[start + multiplet.offset]
    return np.sqrt(one * two) ** -1.5


@dataclass
class _Scanner:
    """Starts from perturbation theory, and then solves the pair at one n after another."""

    own: System
    rungs: Ints
    setting: Setting
    conditions: Conditions

    def __post_init__(self) -> None:
        multiplet, setting, conditions = self.own.multiplet, self.setting, self.conditions
        self.system = estimate.along(multiplet, tuple(self.rungs.tolist()))
        self._rabi = np.full(len(self.rungs), conditions.rabi)
        if conditions.hold == "power":
            self._rabi *= at_same_power(multiplet, self.own.first, self.rungs)
        self._rough_shift = estimate.shifts(self.system, setting, conditions.r)
        self._rough_blockade = estimate.blockade_errors(self._rough_shift, self._rabi)

        atoms = zip(*map(multiplet.levels, self.rungs.tolist()))  # their levels, as [atom, n]
        decays, polarizabilities = [], []
        for levels, m in zip(atoms, (setting.m1, setting.m2)):
            checkpoint()
            decays.append([parts.decay_of(level, conditions.temperature) for level in levels])
            polarizabilities.append([stark.summed_polarizability(level, m) for level in levels])
        self._lifetime, self._shortest, self._longest, is_bound = np.transpose(decays, (2, 0, 1))
        self._is_lower_bound = is_bound.any(axis=0)
        self._polarizability = np.array(polarizabilities)

        self._requests = [
            Request(multiplet, n, setting, rabi, conditions.r, conditions.spread)
            for n, rabi in zip(self.rungs.tolist(), self._rabi.tolist())
        ]
        self._points = list(map(solved.known, self._requests))

    @property
    def standings(self) -> list[Standing]:
        return [point.standing for point in self._points]

    def _are(self, standing: Standing) -> Bools:
        return np.array([x is standing for x in self.standings])

    def complete(self) -> GateScan:
        """Pairs that have been solved before take no time. The rest go from the best outwards."""
        for i in np.flatnonzero(self._are(Standing.PENDING)).tolist():
            if solved.has_lines(self._requests[i]):
                self._solve(i)
        if (pending := np.flatnonzero(self._are(Standing.PENDING))).size:
            best = pending[self.so_far().error[pending].argmin()]
            order = pending[np.argsort(np.abs(pending - best), kind="stable")].tolist()
            for i in progress.through(order, "Solving the pair at each n", self.so_far):
                self._solve(i)
        return self.so_far()

    def _solve(self, i: int) -> None:
        checkpoint()
        self._points[i] = solved.solve(self._requests[i])

    def so_far(self) -> GateScan:
        """Without its notes. Perturbation theory stands in wherever the pair is not solved."""
        multiplet, rabi = self.own.multiplet, self._rabi
        blockade, shift = np.transpose([(x.blockade, x.shift) for x in self._points])
        is_solved = ~np.isnan(blockade)
        found = {
            "blockade": np.where(is_solved, blockade, self._rough_blockade),
            "decay": parts.decay_error(self._lifetime, rabi),
            "noise": parts.detuning_error(np.full((2, 1), self.conditions.noise), rabi),
            "stray": parts.detuning_error(self._stray_detunings(), rabi),
        }
        error = np.sum(list(found.values()), axis=0)
        n, converged = multiplet.a.position[self.rungs], self._are(Standing.CONVERGED)
        return GateScan(
            title=multiplet.title(),
            dataset=self.own.dataset,
            notes=(),
            n=n,
            variable=multiplet.a.variable,
            states=tuple(map(multiplet.a.state, self.rungs.tolist())),
            r=self.conditions.r,
            hold=self.conditions.hold,
            best=n[converged][error[converged].argmin()].item() if converged.any() else None,
            as_good=n[self._is_as_good(error - found["decay"], converged)],
            rabi_mhz=MHZ * rabi,
            error=error,
            **found,
            shift=np.where(is_solved, shift, self._rough_shift),
            converged=converged,
            pending=self._are(Standing.PENDING),
            decay_is_lower_bound=self._is_lower_bound,
            lifetime_us=self._lifetime[0],
            lifetime2_us=self._lifetime[1],
            polarizability=MHZ * self._polarizability[0],
            polarizability2=MHZ * self._polarizability[1],
        )

    def _stray_detunings(self) -> Floats:
        """As [atom, n]. Where the pair is not solved, the Stark shift counts as quadratic."""
        found = []
        for point, alphas in zip(self._points, self._polarizability.T.tolist()):
            quadratic = (StarkResponse(alpha * self.setting.efield, alpha) for alpha in alphas)
            responses = point.stark or quadratic
            found.append([parts.stray_detuning(x, self.conditions.stray) for x in responses])
        return np.transpose(found)

    def _is_as_good(self, without_decay: Floats, converged: Bools) -> Bools:
        """Whether the error is near the least, for any lifetimes that the data allow."""
        found = np.zeros(len(converged), bool)
        for lifetimes in (self._lifetime, self._shortest, self._longest):
            error = without_decay + parts.decay_error(lifetimes, self._rabi)
            found |= error <= AS_GOOD * error[converged].min(initial=np.inf)
        return found & converged
