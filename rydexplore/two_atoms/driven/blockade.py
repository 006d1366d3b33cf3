"""The blockade at one angle: its radius, its leaks, and how far in those can be trusted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...units import Floats
from . import convergence, crossings, dynamics
from .laser import Laser, up_to_90
from .lines import NearLines

LEAK = 0.01  # the least D of a leak
SEPARATE = 0.7  # D falls to this share of the lower of two peaks, if they are two leaks
# False position ends this near to the threshold in D. The radius is then good to five figures.
SETTLED, RADIUS_STEPS = 1e-3, 3
AT_ONCE = 12  # distances of the grid, in the search for the radius from outside
BESIDE = 1.15  # one distance is checked with those within this factor, to see the leaks beside it

# In radii:
DEEPEST = 1 / 3  # leaks are looked for from here on. Further in, shifts are far beyond f
CHECKED_TO = 1.3  # from here on the shifts are too small to bring lines together
FURTHEST = 1.7  # the end of a profile, where the atoms are free


@dataclass(frozen=True)
class Leak:
    """A maximum of the `double_excitation` at `r` µm, where a weak line crosses zero."""

    r: float
    double_excitation: float


class BlockadeAtAngle:
    """Along the line at the angle `theta`. With a `stride` it skips distances of the grid."""

    def __init__(self, laser: Laser, theta: float, stride: int = 1) -> None:
        self.laser, self.stride = laser, stride
        self.theta = float(up_to_90(theta).round(12))  # so that θ and π − θ share their lines

    def lines(self, r: Floats) -> NearLines:
        return self.laser.model.lines(r, self.theta)

    def double_excitation(self, r: Floats) -> Floats:
        return self.laser.double_excitation(self.lines(r))

    def on_grid(self, r: Floats) -> Floats:
        return self.laser.double_excitation(self.laser.model.on_grid(r, self.theta))

    @property
    def innermost(self) -> float:
        return self.laser.model.innermost

    @cached_property
    def radius(self) -> float | None:
        """The largest R at which D falls to its value for E = f; None if it never does."""
        grid = self.laser.model.grid(0, self.laser.outermost, self.stride)
        count = AT_ONCE // self.stride
        for end in range(len(grid), 1, -count):
            r = grid[max(0, end - count - 1) : end]
            excess = self.on_grid(r) - dynamics.threshold()
            if (below := np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))).size:
                around = slice(below[-1], below[-1] + 2)
                return self._zero(r[around].copy(), excess[around])
        return None

    def _zero(self, r: Floats, excess: Floats) -> float:
        """By false position, between two distances at which D is below and above the threshold."""
        for _ in range(RADIUS_STEPS):
            middle = np.interp([0.0], excess, r)
            found = self.double_excitation(middle)[0] - dynamics.threshold()
            side = int(found > 0)
            r[side], excess[side] = middle[0], found
            if abs(found) < SETTLED:
                break
        return float(np.interp(0.0, excess, r))

    @property
    def scale(self) -> float:
        """The radius, or what stands in for it where nothing is blockaded."""
        return max(self.radius or self.laser.outermost, self.innermost)

    @cached_property
    def grid(self) -> Floats:
        """From deep inside the blockade to where the atoms are free."""
        return self.laser.model.grid(DEEPEST * self.scale, FURTHEST * self.scale, self.stride)

    @cached_property
    def converged_from(self) -> float:
        """The R inside which the two foldings disagree, or else the innermost that was tried."""
        near = float(self.grid[0])
        return convergence.limit(self.laser, self.theta, near, CHECKED_TO * self.scale) or near

    def limit_beside(self, r: float) -> float:
        """The same from the few distances around `r` alone, which is quick; 0 if they agree."""
        return convergence.limit(self.laser, self.theta, r / BESIDE, r * BESIDE) or 0.0

    def limit_for(self, r: float) -> float:
        """A distance from which the results hold. It is under `r` if they hold from there on."""
        if self.radius and r >= self.radius:
            return self.limit_beside(r)
        if r >= self.converged_from or self.converged_from > self.grid[0]:
            return self.converged_from
        # Further in than has been checked so far.
        near, far = r / BESIDE, self.converged_from
        deeper = convergence.limit(self.laser, self.theta, near, far, convergence.AGREE_DEEP)
        return deeper or self.innermost

    @cached_property
    def profile(self) -> tuple[Floats, Floats]:
        """R and D from inside the blockade to far outside, with every leak resolved."""
        trusted = self.grid[self.grid >= self.converged_from]
        extra = crossings.resolving(
            crossings.find(self.laser, self.theta, trusted), self.laser.rabi
        )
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
