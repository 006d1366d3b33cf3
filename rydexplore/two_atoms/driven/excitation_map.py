"""The double excitation at every place around one atom, with its leaks as lines."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.cache import kept
from ...common.tables import Head, Result, Table, result
from ...common.units import Bools, Floats
from . import dynamics
from .blockade import BlockadeAtAngle, Checking
from .lines import Laser, folded
from .profile import Sampling


class Mapped:
    """What the map holds."""

    angle_step = np.radians(15)
    same_angle = 1e-6  # rad
    edge = 1.35  # in blockade radii: its end, where the atoms are nearly free
    faded = Checking.leak / 3  # the D down to which a leak is followed, so that its line fades out
    same_leak = 0.1  # the share of R by which a leak can move from one angle to the next
    weak = 0.2  # a line with less weight than this makes a peak too narrow for the shading
    smallest_d = 1e-12  # which still has a logarithm


@result
class ExcitationMap(Result):
    """The `double_excitation` [R, θ] of a second atom around a first.

    θ runs from 0 to 90°, or to 180° where the two halves differ, and includes the pair's own.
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
        cells = "map", np.degrees(self.theta), self.r[:, None], self.double_excitation, converged
        rows = list(np.broadcast(*cells))
        for i, (theta, r, d) in enumerate(self.leaks):
            rows += np.broadcast(f"leak {i + 1}", np.degrees(theta), r, d, True)
        return Table.of("part theta_deg r_um double_excitation converged", rows)

    @property
    def is_mirrored(self) -> bool:
        """Whether θ ends at 90°, because the pair is the same at 180° − θ."""
        return bool(self.theta[-1] < np.pi)

    def at(self, r: Floats, theta: Floats) -> tuple[Floats, Bools]:
        """D, and whether it has converged. It is flat beyond the ends of `r`.

        ln D is interpolated along the edge of the blockade, and not across it.
        """
        theta = folded(theta, self.theta[-1])
        j, around = _between(theta, self.theta)
        logs = np.log(np.maximum(self.double_excitation, Mapped.smallest_d))
        edge = np.nan_to_num(np.diff(np.log(self.radius)))[j]  # its step in ln R, to the next angle
        total = np.zeros(np.broadcast(r, theta).shape)
        for column, share, offset in ((j, 1 - around, -around), (j + 1, around, 1 - around)):
            i, along = _between(np.log(r) + offset * edge, np.log(self.r))
            total += share * ((1 - along) * logs[i, column] + along * logs[i + 1, column])
        return np.exp(total), r >= np.interp(theta, self.theta, self.converged_from)


def _between(values: Floats, grid: Floats) -> tuple[np.ndarray, Floats]:
    """The cell of a rising grid that holds each value, and how far along it that lies."""
    place = np.interp(values, grid, np.arange(len(grid)))
    cell = np.minimum(place.astype(int), len(grid) - 2)
    return cell, place - cell


class _Column(NamedTuple):
    """The map at one angle."""

    theta: float
    shading: Floats
    radius: float
    converged_from: float
    leaks: Floats  # R and D of each, as rows


def excitation_map(head: Head, own: BlockadeAtAngle) -> ExcitationMap:
    laser = own.laser
    r, columns = _every_angle(replace(laser, setting=laser.setting._replace(theta=0.0)))
    if all(abs(x.theta - own.theta) > Mapped.same_angle for x in columns):
        columns = sorted([*columns, _column(own, r)], key=lambda x: x.theta)
    theta, shading, radius, converged_from, leaks = zip(*columns)
    return ExcitationMap(
        *head,
        rabi_mhz=1e3 * laser.rabi,
        r=r,
        theta=np.array(theta),
        double_excitation=np.transpose(shading),
        radius=np.array(radius),
        converged_from=np.array(converged_from),
        leaks=_joined(theta, leaks, converged_from),
    )


@kept
def _every_angle(laser: Laser) -> tuple[Floats, list[_Column]]:
    """The distances and the columns that stay the same while the pair's own angle changes."""
    angles = np.linspace(0, laser.widest_angle, 1 + round(laser.widest_angle / Mapped.angle_step))
    along = [BlockadeAtAngle(laser, theta) for theta in angles]
    far = Mapped.edge * max(max(x.scale, x.converged_from) for x in along)
    r = along[0].grid(along[0].crowding_radius, far)
    return r, [_column(x, r)._replace(theta=theta) for x, theta in zip(along, angles)]


def _column(blockade: BlockadeAtAngle, r: Floats) -> _Column:
    shift, weight, slope = blockade.result.remembered(r)
    is_leak = (np.abs(shift) < Sampling.step * np.abs(slope)) & (weight < Mapped.weak)
    leaks = [(x.r, x.double_excitation) for x in blockade.peaks(Mapped.faded)]
    return _Column(
        theta=blockade.theta,
        shading=dynamics.double_excitation(shift, weight * ~is_leak, blockade.laser.rabi),
        radius=blockade.radius or np.nan,
        converged_from=blockade.converged_from,
        leaks=np.reshape(leaks, (-1, 2)),
    )


def _joined(
    angles: Sequence[float], found: Sequence[Floats], limits: Sequence[float]
) -> tuple[Floats, ...]:
    """From the (R, D) of the leaks at each angle to lines. Each joins its nearest at the next.

    Inside the limit of either angle nothing is joined, since the true partner may be hidden there.
    """
    ended: list[list[tuple[float, ...]]] = []
    running: list[list[tuple[float, ...]]] = []
    wider_limits = np.maximum(limits, [0, *limits[:-1]])
    for theta, leaks, limit in zip(angles, found, wider_limits):
        here = leaks[:, :1]
        last = np.array([line[-1][1] for line in running])
        apart = np.abs(np.log(here / last))
        apart[np.minimum(here, last) < limit] = np.inf
        continued: dict[int, int] = {}  # by leak, the line that it continues
        candidates = np.argwhere(apart < Mapped.same_leak).tolist()
        for leak, line in sorted(candidates, key=lambda at: apart[*at]):
            if leak not in continued and line not in continued.values():
                continued[leak] = line
        ended += [line for i, line in enumerate(running) if i not in continued.values()]
        before = [running[continued[i]] if i in continued else [] for i in range(len(leaks))]
        running = [[*line, (theta, *leak)] for line, leak in zip(before, leaks.tolist())]
    lines = (np.transpose(line) for line in (*ended, *running))
    return tuple(line for line in lines if line[2].max() > Checking.leak)
