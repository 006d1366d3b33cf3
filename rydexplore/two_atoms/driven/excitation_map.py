"""The double excitation at every place around one atom, with its leaks as lines."""

from dataclasses import dataclass

import numpy as np

from ...tables import Head, Result, Table
from ...units import Bools, Floats
from . import convergence, crossings
from .blockade import FURTHEST, LEAK, BlockadeAtAngle
from .laser import Laser, up_to_90

ANGLES = 13  # from 0 to 90°
FEW_ANGLES = 7  # for a pair that is slow to solve,
MANY_SUBLEVELS = 64  # as one with more sublevels than this is
EDGE_IN_RADII = 1.35  # the end of the map, where the atoms are nearly free
FADED = LEAK / 5  # the D down to which a leak is followed, so that its line fades out
SAME_LEAK = 0.15  # the share of R by which a leak can move from one angle to the next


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
        theta = up_to_90(theta)
        i, along = _between(np.log(r), np.log(self.r))
        j, around = _between(theta, self.theta)
        logs = np.log(np.maximum(self.double_excitation, 1e-12))
        inner = (1 - around) * logs[i, j] + around * logs[i, j + 1]
        outer = (1 - around) * logs[i + 1, j] + around * logs[i + 1, j + 1]
        converged = r >= np.interp(theta, self.theta, self.converged_from)
        return np.exp((1 - along) * inner + along * outer), converged


def _between(values: Floats, grid: Floats) -> tuple[np.ndarray, Floats]:
    """The cell of a rising grid that holds each value, and how far along it that lies."""
    place = np.interp(values, grid, np.arange(len(grid)))
    cell = np.minimum(place.astype(int), len(grid) - 2)
    return cell, place - cell


def excitation_map(head: Head, laser: Laser) -> ExcitationMap:
    is_slow = len(laser.system.multiplet.sublevels) > MANY_SUBLEVELS
    angles = np.linspace(0, np.pi / 2, FEW_ANGLES if is_slow else ANGLES)
    # The map has the distances of the second folding, which is solved at 0°, 45° and 90°.
    along = [BlockadeAtAngle(laser, theta, convergence.STRIDE) for theta in angles]
    checked = along[:: len(along) // 2]
    columns, radii, leaks = [], [], []
    with laser.model.keeping_its_angle():
        limits = np.interp(angles, [x.theta for x in checked], [x.converged_from for x in checked])
        largest = max(x.radius or laser.outermost / FURTHEST for x in checked)
        r = laser.model.grid(limits.min(), EDGE_IN_RADII * largest, convergence.STRIDE)
        for blockade, limit in zip(along, limits):
            lines = laser.model.on_grid(r, blockade.theta)
            columns.append(laser.double_excitation(crossings.without_leaks(lines)))
            radii.append(blockade.radius or np.nan)
            leaks.append(_leaks(blockade, limit, radii[-1]))
    return ExcitationMap(
        *head,
        rabi_mhz=1e3 * laser.rabi,
        r=r,
        theta=angles,
        double_excitation=np.transpose(columns),
        radius=np.array(radii),
        converged_from=limits,
        leaks=_joined(angles, leaks),
    )


def _leaks(blockade: BlockadeAtAngle, limit: float, radius: float) -> Floats:
    """R and D of each leak between two distances, as rows."""
    if not limit < radius:  # which includes a radius of NaN
        return np.zeros((0, 2))
    laser = blockade.laser
    grid = laser.model.grid(limit, radius, blockade.stride)
    r, d = crossings.peaks(crossings.find(laser, blockade.theta, grid), laser)
    return np.column_stack([r, d])[(d > FADED) & (limit < r) & (r < radius)]


def _joined(angles: Floats, found: list[Floats]) -> tuple[Floats, ...]:
    """From the (R, D) of the leaks at each angle to lines. Each joins its nearest at the next."""
    ended: list[list[tuple[float, ...]]] = []
    running: list[list[tuple[float, ...]]] = []
    for theta, leaks in zip(angles, found):
        apart = np.abs(np.log(leaks[:, :1] / np.array([line[-1][1] for line in running])))
        continued: dict[int, int] = {}  # by leak, the line that it continues
        candidates = np.argwhere(apart < SAME_LEAK).tolist()
        for leak, line in sorted(candidates, key=lambda at: apart[*at]):
            if leak not in continued and line not in continued.values():
                continued[leak] = line
        ended += [line for i, line in enumerate(running) if i not in continued.values()]
        before = [running[continued[i]] if i in continued else [] for i in range(len(leaks))]
        running = [[*line, (theta, *leak)] for line, leak in zip(before, leaks.tolist())]
    lines = (np.transpose(line) for line in (*ended, *running))
    return tuple(line for line in lines if line[2].max() > LEAK)
