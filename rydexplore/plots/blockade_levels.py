"""The picture of the blockade: the levels with none, one and both atoms excited, against R."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..common.errors import number
from ..common.text import rounded
from ..common.units import MHZ, Range
from ..solver.spectrum import Paths
from ..two_atoms.driven.results import DrivenLevels
from . import axis, lines, style
from .diagrams.parts import arrow
from .driven import BOTH, ONE, RADIUS, against_r, title_of
from .style import Key

LASER = style.COLOURS[2]
REACH = 5  # in Rabi frequencies: the shift is shown so far beyond the laser
SHORT_REACH = 2.5  # the same on a side where no line goes, which leaves room for the label
MIN_FRAMED_OVERLAP = 0.1  # such a line opens the frame on its side
FRAMED_FROM = 0.6  # in blockade radii. Further in, the lines have long left the frame
NONE_AT = 0.1  # the heights of the two lower levels in their panel, which is not to scale
ONE_AT = 0.58
NAME_GAP = 0.2  # in Rabi frequencies, from the band to the name of the top level


def blockade_levels(
    result: DrivenLevels,
    *,
    r: float | None = None,
    detuning_mhz: float = 0.0,
    ax: Axes | None = None,
) -> Axes:
    """The levels of two driven atoms. Inside the blockade radius, the top one has left the laser.

    Args:
        result: From `drive.levels()`.
        r: A distance in µm at which to draw the laser's two steps. By default none.
        detuning_mhz: The detuning from the line of one atom, in MHz. By default 0.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> drive = rx.Pair("Sr 60 3S1").in_fields().drive(rabi_mhz=1)
    >>> rx.plots.blockade_levels(drive.levels(), r=6).get_xlabel()
    'R (µm)'
    """
    f = result.rabi_mhz
    laser = 2 * number(detuning_mhz, "detuning_mhz")  # where two photons end
    ax = style.axes(ax)
    upper = style.upper_panel(ax, 0.64)
    too_close = against_r(ax, [upper], result)
    axis.linear(upper, "y", "shift (MHz)", *_frame(result, laser), count=5)
    axis.fix(ax, "y", "not to scale", (0, 1), [])
    across = ax.get_xlim()

    style.band(upper, across, laser - f, laser + f, LASER)
    lines.weighted(upper, _as_strokes(result), MHZ, Key("both excited", BOTH))
    low, high = upper.get_ylim()
    if high - laser > laser - low:  # its name takes the side of the band that the line does not
        _name(upper, "both excited", min(0, laser - f) - NAME_GAP * f, BOTH, va="top")
    else:
        _name(upper, "both excited", max(0, laser + f) + NAME_GAP * f, BOTH)
    for y, key in (
        (ONE_AT, Key("one excited", ONE)),
        (NONE_AT, Key("none excited", style.ink(ax))),
    ):
        style.describe(style.draw(ax, across, [y, y], key._replace(width=3.2)), key.label)
        _name(ax, key.label, y + 0.06, key.colour)

    keys = [style.band_key(f"laser: ± the Rabi frequency f = {f:g} MHz", LASER)]
    if result.radius:
        keys.append(RADIUS._replace(label=f"blockade radius {rounded(result.radius, digits=3)} µm"))
        for panel in (ax, upper):
            style.vertical(panel, result.radius, keys[-1])
    if r is not None and across[0] < r < across[1]:
        arrow(ax, (r, NONE_AT), (r, ONE_AT), LASER, 2.0)
        style.draw(ax, [r, r], [ONE_AT, 1], Key("", LASER))
        arrow(upper, (r, upper.get_ylim()[0]), (r, laser), LASER, 2.0)
    return style.legend(ax, [*keys, too_close], title_of(result, with_angle=True))


def _frame(result: DrivenLevels, laser: float) -> Range:
    """In MHz. It holds zero and the laser, and opens to each side where a heavy line goes."""
    f = result.rabi_mhz
    is_sound = result.r >= min(FRAMED_FROM * (result.radius or np.inf), result.r[-1])
    heavy = MHZ * result.shift[is_sound[:, None] & (result.overlap > MIN_FRAMED_OVERLAP)]
    down, up = (REACH if (side * heavy > f).any() else SHORT_REACH for side in (-1, 1))
    return min(0, laser) - down * f, max(0, laser) + up * f


def _as_strokes(result: DrivenLevels) -> Paths:
    """Each point becomes a stroke along its slope, so no line has to be followed to the next."""
    half = np.log(result.r[1] / result.r[0]) / 2
    steps = np.array([-half, half, np.nan])[:, None]  # in ln R, and then a gap
    shift = result.shift[:, None] + steps * result.slope[:, None]
    return Paths(
        axis=(result.r[:, None] * np.exp(steps.T)).ravel(),
        shift=shift.reshape(-1, shift.shape[-1]),
        overlap=np.repeat(result.overlap, len(steps), axis=0),
        parts=lambda point, line: {"both excited": 1.0},
    )


def _name(ax: Axes, text: str, y: float, colour: Any, va: str = "bottom") -> None:
    """At the right edge, where the atoms are free. It covers the line of the radius."""
    paper = {"facecolor": ax.get_facecolor(), "edgecolor": "none", "pad": 0.5}
    across = ax.get_yaxis_transform()
    ax.text(0.98, y, text, ha="right", va=va, color=colour, bbox=paper, transform=across)
