"""The blockade at one angle: its radius, its leaks, and how far in those can be trusted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...units import Bools, Floats
from ..coefficients.system import System
from ..laboratory.in_fields import Setting
from . import dynamics, lines
from .lines import Lines, Model

LEAK = 0.01  # the least D of a leak
RADIUS_STEPS = 3  # of false position, after which the radius has settled to five figures
DEEPEST = 3.0  # leaks are looked for down to the radius over this, where shifts are far beyond f
# A line that crosses zero gives most D within about one Rabi frequency of it.
AROUND_ZERO = np.linspace(-1.2, 1.2, 9)
WINGS = np.array([-8, -4, -2, 2, 4, 8])  # times that: further points, for the sides of a leak
FALSE_POSITIONS = 3  # steps towards each crossing
CHECKED = 2  # the second folding is solved at every second distance of the grid
WEAK = 0.2  # a line of less weight that crosses zero is too narrow for the grid
DARK, DARKER = 1e-3, 2e-4  # a line of less weight gives a D far under 1 %: at zero, and near it
SEPARATE = 0.7  # D falls to this share of the lower of two peaks, if they are two leaks
FURTHEST = 1.7  # in radii: the end of a profile, where the atoms are free
AT_ONCE = 12  # distances of the grid, in the search for the radius from outside
# Two foldings agree if their D differ by less than this share plus this much, and if the weights
# of their leaks differ by less than this factor.
AGREE_SHARE, AGREE_D, LEAKS_AGREE = 0.2, 0.002, 2.0
AGREE_DEEP = 5e-5  # in place of AGREE_D beyond the `DEEPEST`, where every D is smaller than that
LONE = 2  # leaks among five points of the grid. More of them are a crowd


@dataclass(frozen=True)
class Leak:
    """A maximum of the `double_excitation` at `r` µm, where a weak line crosses zero."""

    r: float
    double_excitation: float


@dataclass(frozen=True)
class Laser:
    """A pair in its fields, and the laser. `rabi` is in GHz."""

    system: System
    setting: Setting
    quadrupole: bool
    rabi: float

    @property
    def model(self) -> Model:
        return lines.model(self.system, self.setting, self.quadrupole, self.rabi)

    def double_excitation(self, found: Lines) -> Floats:
        return dynamics.double_excitation(found.shift, found.weight, self.rabi)

    @cached_property
    def outermost(self) -> float:
        """A distance beyond which every shift is well under f, at every angle.

        Away from a resonance, no shift exceeds the sum of the power laws. At one, none exceeds
        the interaction itself, 2·d₁·d₂/R³.
        """
        model, small = self.model, self.rabi / 4
        by_laws = max((size / small) ** (1 / power) for power, size in model.largest.items())
        return float(min(by_laws, (model.interaction / small) ** (1 / 3)))


def without_leaks(found: Lines) -> Lines:
    """On a grid: without each weak line at the two points between which it crosses zero."""
    crosses = np.pad(found.shift[:-1] * found.shift[1:] < 0, [(1, 1), (0, 0)])
    is_leak = (crosses[:-1] | crosses[1:]) & (found.weight < WEAK)
    return Lines(found.shift, found.weight * ~is_leak)


def _crossing_weight(found: Lines) -> Floats:
    """On a grid: the weight that passes through zero between each point and the next."""
    is_below = found.shift < 0
    change = np.abs(np.diff((found.weight * is_below).sum(axis=1)))
    # Weight also flows between lines that do not cross. That is no leak.
    at_most = (np.maximum(found.weight[:-1], found.weight[1:]) * np.diff(is_below, axis=0)).sum(
        axis=1
    )
    return np.append(np.minimum(change, at_most), 0.0)


def _differ(ours: Floats, theirs: Floats, least: float = AGREE_D) -> Bools:
    return np.abs(ours - theirs) > AGREE_SHARE * ours + least


class Blockade:
    """Along the line at the angle `theta`."""

    def __init__(self, laser: Laser, theta: float) -> None:
        self.laser = laser
        self.theta = float(np.arccos(abs(np.cos(theta))).round(12))  # θ and π − θ are alike

    def lines(self, r: Floats) -> Lines:
        return self.laser.model.lines(r, self.theta)

    def double_excitation(self, r: Floats) -> Floats:
        return self.laser.double_excitation(self.lines(r))

    def on_grid(self, r: Floats) -> Floats:
        return self.laser.double_excitation(self.laser.model.on_grid(r, self.theta))

    @cached_property
    def radius(self) -> float | None:
        """The largest R at which D falls to its value for E = f; None if it never does."""
        grid = self.laser.model.grid(self.laser.outermost)
        for end in range(len(grid), 1, -AT_ONCE):
            r = grid[max(0, end - AT_ONCE - 1) : end]
            if not np.isnan(radius := self.radius_among(r, self.on_grid(r))):
                return radius
        return None

    def radius_among(self, r: Floats, d: Floats) -> float:
        """From D at some rising distances; NaN if it is over the threshold at all of them."""
        excess = d - dynamics.threshold()
        if not (below := np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))).size:
            return np.nan
        around = slice(below[-1], below[-1] + 2)
        return self._zero(r[around], excess[around])

    @property
    def innermost(self) -> float:
        return float(self.laser.model.grid(0)[0])

    def _zero(self, r: Floats, excess: Floats) -> float:
        """Between two distances at which D lies below and above the threshold."""
        r, excess = r.copy(), excess.copy()
        for _ in range(RADIUS_STEPS):
            middle = np.interp([0.0], excess, r)
            found = self.double_excitation(middle)[0] - dynamics.threshold()
            side = int(found > 0)
            r[side], excess[side] = middle[0], found
        return float(np.interp(0.0, excess, r))

    @cached_property
    def grid(self) -> Floats:
        """From deep inside the blockade to where the atoms are free."""
        radius = self.radius or self.laser.outermost
        grid = self.laser.model.grid(FURTHEST * radius)
        return grid[grid >= min(radius / DEEPEST, grid[-AT_ONCE])]

    @cached_property
    def converged_from(self) -> float:
        """The R inside which the two foldings disagree, or else the innermost that was tried."""
        return self.disagreement(self.grid) or float(self.grid[0])

    def disagreement(self, grid: Floats, least: float = AGREE_D) -> float | None:
        """The R inside which they disagree, if they do at any of these distances of the grid."""
        r, model = grid[::CHECKED], self.laser.model
        both = [x.on_grid(r, self.theta) for x in (model, model.check)]
        leaks = np.array([_crossing_weight(x) for x in both])
        # A leak that has only moved a little does not count, nor does D beside a lone one.
        around = sliding_window_view(np.pad(leaks, [(0, 0), (2, 2)]), 5, axis=1)
        beside = around[..., 1:-1].max(axis=2)
        differ = (leaks > LEAKS_AGREE * beside[::-1] + LEAK).any(axis=0)
        is_lone = (beside >= LEAK).any(axis=0) & ((around >= LEAK).sum(axis=2) <= LONE).all(axis=0)
        ours, theirs = (self.laser.double_excitation(x) for x in both)
        differ |= _differ(ours, theirs, least) & ~is_lone
        if not differ.any():
            return None
        return float(r[min(np.flatnonzero(differ)[-1] + 1, len(r) - 1)])

    def converges_at(self, r: float) -> bool:
        """Whether the two foldings give the same D at one distance."""
        at, model = np.array([r]), self.laser.model
        ours, theirs = (
            self.laser.double_excitation(x.lines(at, self.theta)) for x in (model, model.check)
        )
        return not _differ(ours, theirs)[0]

    def crossings(self, r: Floats) -> tuple[Floats, Floats]:
        """R and D as [crossing, step], while each line that could leak passes through zero.

        `r` holds the distances of the grid between which to look.
        """
        if len(r) < 2:
            return np.zeros((0, len(AROUND_ZERO))), np.zeros((0, len(AROUND_ZERO)))
        on_grid = self.laser.model.on_grid(r, self.theta)
        could_show = np.maximum(on_grid.weight[:-1], on_grid.weight[1:]) > DARKER
        point, line = np.nonzero((on_grid.shift[:-1] * on_grid.shift[1:] < 0) & could_show)
        each = np.arange(len(line))
        ends = np.column_stack([r[point], r[point + 1]])
        shifts = np.column_stack([on_grid.shift[point, line], on_grid.shift[point + 1, line]])
        found = Lines(on_grid.shift[point], on_grid.weight[point])
        middle, miss, slope = np.zeros((3, len(line)))
        pending = each
        for _ in range(FALSE_POSITIONS):
            slope[pending] = np.diff(shifts[pending])[:, 0] / np.diff(ends[pending])[:, 0]
            middle[pending] = ends[pending, 0] - shifts[pending, 0] / slope[pending]
            found.shift[pending], found.weight[pending] = self.lines(middle[pending])
            miss = found.shift[each, line]
            side = (miss * shifts[:, 0] < 0).astype(int)
            ends[each, side], shifts[each, side] = middle, miss
            is_far = np.abs(miss) > self.laser.rabi / 2
            pending = np.flatnonzero(is_far & (found.weight[each, line] > DARKER))

        # Over so short a stretch only this line moves. A slow one is resolved by the grid itself.
        reach = np.minimum(self.laser.rabi, np.abs(slope) * (r[point + 1] - r[point]) / 2)
        energy = np.multiply.outer(reach * np.sign(slope), AROUND_ZERO)
        distances = middle[:, None] + (energy - miss[:, None]) / slope[:, None]
        shift, weight = (np.repeat(x[:, None], len(AROUND_ZERO), axis=1) for x in found)
        shift[each, :, line] = energy
        is_bright = found.weight[each, line] > DARK
        flat = (x[is_bright].reshape(-1, shift.shape[-1]) for x in (shift, weight))
        d = self.laser.double_excitation(Lines(*flat)).reshape(-1, len(AROUND_ZERO))
        return distances[is_bright], d

    @cached_property
    def profile(self) -> tuple[Floats, Floats]:
        """R and D from inside the blockade to far outside, with every leak resolved."""
        across = self.crossings(self.grid[self.grid >= self.converged_from])[0]
        middle, half = across.mean(axis=1, keepdims=True), np.ptp(across, axis=1, keepdims=True) / 2
        extra = np.append(across, middle + half * WINGS)
        extra = extra[(self.grid[0] < extra) & (extra < self.grid[-1])]
        r, order = np.unique(np.append(self.grid, extra), return_index=True)
        return r, np.append(self.on_grid(self.grid), self.double_excitation(extra))[order]

    @cached_property
    def leaks(self) -> tuple[Leak, ...]:
        """The maxima of D over 1 % inside the radius, from the outermost on."""
        r, d = self.profile
        is_peak = (d[1:-1] > d[:-2]) & (d[1:-1] >= d[2:]) & (d[1:-1] > LEAK)
        is_inside = (self.converged_from <= r[1:-1]) & (r[1:-1] < (self.radius or 0))
        peaks: list[int] = []
        for i in (1 + np.flatnonzero(is_peak & is_inside))[::-1]:
            # Two peaks are one leak, unless D falls well between them.
            if peaks and d[i : peaks[-1]].min() > SEPARATE * min(d[i], d[peaks[-1]]):
                peaks[-1] = max(i, peaks[-1], key=d.__getitem__)
            else:
                peaks.append(i)
        return tuple(Leak(float(r[i]), float(d[i])) for i in peaks)
