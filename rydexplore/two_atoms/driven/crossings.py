"""Where a line of the pair passes through zero. The laser is then resonant, and D has a peak.

Such a peak is about f/|dE/dR| wide, which is often a few nm. No grid would find it, so it is found
from the line: that changes its sign between two points of the grid.
"""

from typing import NamedTuple

import numpy as np

from ...units import Floats, Ints
from .laser import Laser
from .lines import NearLines

AROUND_ZERO = np.linspace(-1.2, 1.2, 9)  # shifts in Rabi frequencies, which cover a peak
WINGS = np.array([-8, -4, -2, 2, 4, 8])  # in half widths of that range: the sides of a peak
STEPS = 3  # of false position towards each zero
NEAR_ZERO = 0.5  # in Rabi frequencies: from there a straight line leads to the zero
DARK = 1e-3  # a line with less weight than this at its zero gives a D far under 1 %
DARKER = 2e-4  # nor does one with less than this nearby, which is known sooner
WEAK = 0.2  # a line with less weight than this makes a peak that is too narrow for the grid


class Crossings(NamedTuple):
    """Arrays run over the crossings. `lines` are all lines of the pair at the distances `r`."""

    r: Floats  # near the zero
    lines: NearLines
    line: Ints  # the one of them that crosses
    slope: Floats  # its dE/dR
    step: Floats  # of the grid there

    @property
    def shift(self) -> Floats:
        """Of the line that crosses."""
        return self.lines.shift[np.arange(len(self.line)), self.line]

    @property
    def weight(self) -> Floats:
        return self.lines.weight[np.arange(len(self.line)), self.line]

    def only(self, which: Ints) -> "Crossings":
        lines = NearLines(self.lines.shift[which], self.lines.weight[which])
        return Crossings(
            self.r[which], lines, self.line[which], self.slope[which], self.step[which]
        )


def find(laser: Laser, theta: float, r: Floats) -> Crossings:
    """Those that could make a leak, between the rising distances `r` of the grid."""
    on_grid = laser.model.on_grid(r, theta)
    changes_sign = on_grid.shift[:-1] * on_grid.shift[1:] < 0
    could_show = np.maximum(on_grid.weight[:-1], on_grid.weight[1:]) > DARKER
    point, line = np.nonzero(changes_sign & could_show)
    lines = NearLines(on_grid.shift[point], on_grid.weight[point])
    found = Crossings(r[point], lines, line, np.zeros(len(line)), step=r[point + 1] - r[point])

    # False position: each zero lies between two ends, and the next guess replaces one of them.
    ends = np.column_stack([r[point], r[point + 1]])
    at_ends = np.column_stack([on_grid.shift[point, line], on_grid.shift[point + 1, line]])
    i = np.arange(len(line))  # the crossings that are still being sought
    for _ in range(STEPS):
        found.slope[i] = (at_ends[i, 1] - at_ends[i, 0]) / (ends[i, 1] - ends[i, 0])
        found.r[i] = ends[i, 0] - at_ends[i, 0] / found.slope[i]
        lines.shift[i], lines.weight[i] = laser.model.lines(found.r[i], theta)
        end = np.where(found.shift[i] * at_ends[i, 0] < 0, 1, 0)
        ends[i, end] = found.r[i]
        at_ends[i, end] = found.shift[i]
        is_far = np.abs(found.shift) > NEAR_ZERO * laser.rabi
        i = np.flatnonzero(is_far & (found.weight > DARKER))
    return found.only(np.flatnonzero(found.weight > DARK))


def across(found: Crossings, rabi: float) -> tuple[Floats, Floats]:
    """R and the shift of the line as [crossing, point], over the top of each peak."""
    # A line that moves less than f within half a step is resolved by the grid itself.
    reach = np.minimum(rabi, np.abs(found.slope) * found.step / 2)
    shift = np.multiply.outer(reach * np.sign(found.slope), AROUND_ZERO)
    return found.r[:, None] + (shift - found.shift[:, None]) / found.slope[:, None], shift


def resolving(found: Crossings, rabi: float) -> Floats:
    """The distances that a plot of D needs beside the grid, to show each peak and its sides."""
    top, _ = across(found, rabi)
    middle = top.mean(axis=1, keepdims=True)
    half_width = np.ptp(top, axis=1, keepdims=True) / 2
    return np.append(top, middle + half_width * WINGS)


def peaks(found: Crossings, laser: Laser) -> tuple[Floats, Floats]:
    """R and D at the top of each peak. Over so short a stretch, only the crossing line moves."""
    r, moving = across(found, laser.rabi)
    each, count = np.arange(len(r)), found.lines.shift.shape[1]
    shift = np.repeat(found.lines.shift[:, None], len(AROUND_ZERO), axis=1)
    weight = np.repeat(found.lines.weight[:, None], len(AROUND_ZERO), axis=1)
    shift[each, :, found.line] = moving
    d = laser.double_excitation(NearLines(shift.reshape(-1, count), weight.reshape(-1, count)))
    d = d.reshape(r.shape)
    top = d.argmax(axis=1)
    return r[each, top], d[each, top]


def without_leaks(lines: NearLines) -> NearLines:
    """On a grid: without each weak line at the two points between which it crosses zero."""
    crosses = np.pad(lines.shift[:-1] * lines.shift[1:] < 0, [(1, 1), (0, 0)])
    is_leak = (crosses[:-1] | crosses[1:]) & (lines.weight < WEAK)
    return NearLines(lines.shift, lines.weight * ~is_leak)


def weight_through_zero(lines: NearLines) -> Floats:
    """On a grid: the weight that passes through zero between each point and the next."""
    is_below = lines.shift < 0
    change = np.abs(np.diff((lines.weight * is_below).sum(axis=1)))
    # Weight also flows between lines that do not cross. That is no leak.
    crosses = is_below[:-1] != is_below[1:]
    at_most = (np.maximum(lines.weight[:-1], lines.weight[1:]) * crosses).sum(axis=1)
    return np.append(np.minimum(change, at_most), 0.0)
