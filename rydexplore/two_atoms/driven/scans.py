"""The results for a driven pair that are plotted: against time, against R, and around one atom."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...tables import Head, Result, Table
from ...units import Bools, Floats
from . import dynamics
from .blockade import FURTHEST, LEAK, Blockade, Laser, Leak, without_leaks

# A map has so many angles from 0 to 90°. A pair with over MANY sublevels is slow, and has few.
ANGLES, FEW_ANGLES, MANY = 13, 7, 64
MAP_STRIDE = 2  # the map takes every second distance of the grid
MAP_REACH = 1.35  # in radii: the edge of the map
PIXELS = 150  # from the centre of the map to that edge
DRESSED_ROOM = 1.2  # a dressed shift takes longer to fall off than D does to rise
FADED = LEAK / 5  # the D down to which a leak is followed, so that its line fades out
SAME_LEAK = 0.15  # the share of R by which a leak can move from one angle to the next


@dataclass(frozen=True, eq=False, repr=False)
class Populations(Result):
    """The probabilities that `neither` atom is excited, exactly `one`, or `both`, at `t_us`.

    `free` holds the same three for atoms that do not interact. `lifetime_us` is None, unless the
    times come near to it.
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
    converged: bool
    lifetime_us: float | None

    def table(self) -> Table:
        columns = np.atleast_1d(self.t_us, self.neither, self.one, self.both, *self.free)
        return Table.of("t_us neither one both free_neither free_one free_both", zip(*columns))


@dataclass(frozen=True, eq=False, repr=False)
class DistanceScan(Result):
    """The `double_excitation` against `r`; or at a detuning the `dressed_shift`, in GHz.

    `from_c6` is the same for one line at C6/R⁶. Inside `converged_from` neither has converged.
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


def distance_scan(head: Head, blockade: Blockade, c6: float, detuning: float) -> DistanceScan:
    rabi = blockade.laser.rabi
    if detuning:
        r = _dressed_distances(blockade, detuning)
        found = blockade.laser.model.on_grid(r, blockade.theta)
        d, dressed = None, dynamics.dressed_shift(*found, rabi, detuning)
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


def _dressed_distances(blockade: Blockade, detuning: float) -> Floats:
    """The soft core ends where the shift is 2Δ, which lies further in by about (f/2Δ)^(1/6)."""
    scale = min(1.0, abs(blockade.laser.rabi / (2 * detuning)) ** (1 / 6))
    grid = blockade.laser.model.grid(DRESSED_ROOM * scale * blockade.grid[-1])
    return grid[grid >= min(scale * blockade.grid[0], grid[-3])]


@dataclass(frozen=True, eq=False, repr=False)
class ExcitationMap(Result):
    """The `double_excitation` [R, θ] of a second atom around a first, from θ = 0 to 90°.

    Leaks are too narrow for that grid. Each of `leaks` holds the rows θ, R and D along one of them.
    `radius` and `converged_from` run over `theta`; the radius is NaN where nothing is blockaded.
    """

    rabi_mhz: float
    r: Floats
    theta: Floats
    double_excitation: Floats
    radius: Floats
    converged_from: Floats
    leaks: tuple[Floats, ...]

    def table(self) -> Table:
        converged = self.r[:, None] >= self.converged_from
        rows: list[tuple] = [
            ("map", np.degrees(self.theta[j]), self.r[i], d, converged[i, j])
            for (i, j), d in np.ndenumerate(self.double_excitation)
        ]
        for i, (theta, r, d) in enumerate(self.leaks):
            rows += [(f"leak {i + 1}", *point, True) for point in zip(np.degrees(theta), r, d)]
        return Table.of("part theta_deg r_um double_excitation converged", rows)

    def at(self, r: Floats, theta: Floats) -> tuple[Floats, Bools]:
        """D, interpolated in its logarithm, and whether it has converged. It is flat outside."""
        up_to_90 = np.arccos(np.abs(np.cos(theta)))
        i, along = _between(np.log(r), np.log(self.r))
        j, around = _between(up_to_90, self.theta)
        logs = np.log(np.maximum(self.double_excitation, 1e-12))
        inner = (1 - around) * logs[i, j] + around * logs[i, j + 1]
        outer = (1 - around) * logs[i + 1, j] + around * logs[i + 1, j + 1]
        converged = r >= np.interp(up_to_90, self.theta, self.converged_from)
        return np.exp((1 - along) * inner + along * outer), converged

    @cached_property
    def _pixels(self) -> tuple[Floats, Bools]:
        """Those over the square that holds the map, for the plot."""
        half = (np.arange(PIXELS) + 0.5) * self.r[-1] / PIXELS
        d, converged = self.at(np.hypot(half, half[:, None]), np.arctan2(half, half[:, None]))
        before = [(PIXELS, 0), (PIXELS, 0)]  # the other three quadrants are mirror images
        return np.pad(d, before, "symmetric"), np.pad(converged, before, "symmetric")


def _between(values: Floats, grid: Floats) -> tuple[np.ndarray, Floats]:
    """The cell of a rising grid that holds each value, and how far along it that lies."""
    place = np.interp(values, grid, np.arange(len(grid)))
    cell = np.minimum(place.astype(int), len(grid) - 2)
    return cell, place - cell


def excitation_map(head: Head, laser: Laser) -> ExcitationMap:
    is_slow = len(laser.system.multiplet.sublevels) > MANY
    angles = np.linspace(0, np.pi / 2, FEW_ANGLES if is_slow else ANGLES)
    along = [Blockade(laser, theta) for theta in angles]
    checked = along[:: len(along) // 2]  # the second folding is solved at 0°, 45° and 90°
    limits = np.interp(angles, [x.theta for x in checked], [x.converged_from for x in checked])
    reach = max(x.radius or laser.outermost / FURTHEST for x in checked)
    grid = laser.model.grid(MAP_REACH * reach)[::-MAP_STRIDE][::-1]
    r = grid[max(0, min(np.searchsorted(grid, limits.min()) - 1, len(grid) - 2)) :]

    columns, radii, found = [], [], []
    for blockade, limit in zip(along, limits):
        d = laser.double_excitation(without_leaks(laser.model.on_grid(r, blockade.theta)))
        radius = blockade.radius_among(r, d)
        distances, leaks = blockade.crossings(r[r >= limit / (r[1] / r[0])])
        peak = np.arange(len(leaks)), leaks.argmax(axis=1)
        is_leak = (leaks[peak] > FADED) & (limit < distances[peak]) & (distances[peak] < radius)
        columns.append(d)
        radii.append(radius)
        found.append(np.column_stack([distances[peak], leaks[peak]])[is_leak])
    return ExcitationMap(
        *head,
        rabi_mhz=1e3 * laser.rabi,
        r=r,
        theta=angles,
        double_excitation=np.transpose(columns),
        radius=np.array(radii),
        converged_from=limits,
        leaks=_joined(angles, found),
    )


def _joined(angles: Floats, found: list[Floats]) -> tuple[Floats, ...]:
    """From the (R, D) of the leaks at each angle to lines. Each joins its nearest at the next."""
    ended: list[list[tuple[float, ...]]] = []
    running: list[list[tuple[float, ...]]] = []
    for theta, leaks in zip(angles, found):
        apart = np.abs(np.log(leaks[:, :1] / np.array([line[-1][1] for line in running])))
        continued: dict[int, int] = {}  # by leak, the line that it continues
        for leak, line in sorted(
            np.argwhere(apart < SAME_LEAK).tolist(), key=lambda at: apart[*at]
        ):
            if leak not in continued and line not in continued.values():
                continued[leak] = line
        ended += [line for i, line in enumerate(running) if i not in continued.values()]
        before = [running[continued[i]] if i in continued else [] for i in range(len(leaks))]
        running = [[*line, (theta, *leak)] for line, leak in zip(before, leaks.tolist())]
    lines = (np.transpose(line) for line in (*ended, *running))
    return tuple(line for line in lines if line[2].max() > LEAK)
