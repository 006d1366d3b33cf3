"""The lines of a spectrum: all of them pale, and over those the ones that hold the chosen state."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex, to_rgb

from ..common.units import Floats
from ..solver.spectrum import Paths
from . import style
from .style import Key

MIN_WIDTH = 0.6  # points, for an overlap of 0
MAX_WIDTH = 3.2  # and for one of 1, like the chosen state in other plots
WIDTH_POWER = 0.8  # of the overlap. It is under 1, so that light lines show
MIN_COLOURED_OVERLAP = 0.004  # a lighter line is only grey
FULL_COLOUR_OVERLAP = 0.5  # from which a line has its full colour
MIN_DEPTH = 0.5  # of the colour of the faintest line, and of the grey of the others
DEPTH_POWER = 0.6  # of the overlap, as for the width
MERGING_DISTANCE = 0.004  # in heights of the plot: lines this close look like one,
MIN_MERGED_SHARE = 0.2  # and each that has this share of their weight is drawn with all of it
NAMED_PARTS = 4  # of a composition, that pointing at a line shows


def pale_key(ax: Axes, label: str) -> Key:
    return Key(label, to_hex(_faded(ax, style.GREY, np.array([MIN_DEPTH]))[0]), width=0.7)


def pale(ax: Axes, paths: Paths, unit: float, key: Key) -> None:
    """Every line that enters the plot, as one curve with gaps, which is quick to draw."""
    low, high = ax.get_ylim()
    y = unit * paths.shift
    # A path that leaps over the whole plot in one step is above it before and below it after.
    shown = np.flatnonzero((y > low).any(axis=0) & (y < high).any(axis=0))
    with_gaps = np.pad(y[:, shown], [(0, 1), (0, 0)], constant_values=np.nan)
    x = np.tile(np.append(paths.axis, np.nan), len(shown))
    curve = style.draw(ax, x, with_gaps.T.ravel(), key, zorder=1.6, snap=False)

    def describe(vertex: int) -> str:
        line, point = divmod(vertex, len(with_gaps))
        return _describe(paths, point, shown[line])

    curve.texts = describe


def weighted(ax: Axes, paths: Paths, unit: float, key: Key) -> None:
    """The lines with weight, wider and darker with their overlap. Set the axes first."""
    shown = np.flatnonzero((paths.overlap > MIN_COLOURED_OVERLAP).any(axis=0))
    y = unit * paths.shift[:, shown]
    overlap = np.nan_to_num(paths.overlap[:, shown])
    seen = _as_seen(ax, y, overlap)

    weight = (seen[1:] + seen[:-1]) / 2
    point, line = np.nonzero((weight > MIN_COLOURED_OVERLAP) & np.isfinite(y[1:] + y[:-1]))
    order = np.argsort(weight[point, line])
    point = point[order]
    line = line[order]
    weight = weight[point, line]
    ends = [np.column_stack([paths.axis[i], y[i, line]]) for i in (point, point + 1)]
    # Opaque colours, since the ends of translucent segments would overlap as beads.
    depth = MIN_DEPTH + (1 - MIN_DEPTH) * np.minimum(1, weight / FULL_COLOUR_OVERLAP) ** DEPTH_POWER
    widths = MIN_WIDTH + (MAX_WIDTH - MIN_WIDTH) * weight**WIDTH_POWER
    segments: Any = np.stack(ends, axis=1)
    colours = _faded(ax, key.colour, depth)
    drawn = LineCollection(segments, colors=colours, linewidths=widths, capstyle="round", zorder=3)
    drawn.set_snap(False)
    ax.add_collection(drawn, autolim=False)

    point, line = np.nonzero(overlap > MIN_COLOURED_OVERLAP)
    is_lone = len(paths.axis) == 1  # a single point makes no line, so it is drawn as a dot
    dots = key._replace(kind="dots")
    handle = style.draw(ax, paths.axis[point], y[point, line], dots, visible=is_lone)
    handle.texts = lambda i: _describe(paths, point[i], shown[line[i]])
    handle.pull = 2.0


def _as_seen(ax: Axes, y: Floats, overlap: Floats) -> Floats:
    """The weights [point, line], summed over lines that lie on top of each other.

    Otherwise a line would look thin where it is degenerate, and dashed at narrow crossings.
    """
    scale = ax.yaxis.get_transform()
    low, high = scale.transform(np.array(ax.get_ylim()))
    height = np.reshape(scale.transform(y.ravel()), y.shape) / (high - low)
    seen = overlap.copy()
    for row, heights, weights in zip(seen, height, overlap):
        bright = np.flatnonzero(weights > MIN_COLOURED_OVERLAP)
        heights = heights[bright]
        weights = weights[bright]
        total = (np.abs(heights[:, None] - heights) < MERGING_DISTANCE) @ weights
        row[bright] = np.where(weights > MIN_MERGED_SHARE * total, total, weights)
    return seen


def _faded(ax: Axes, colour: str, depth: Floats) -> Any:
    depth = depth[:, None]
    return depth * to_rgb(colour) + (1 - depth) * to_rgb(ax.get_facecolor())


def _describe(paths: Paths, point: int, path: int) -> str:
    parts = list(paths.parts(point, path).items())[:NAMED_PARTS]
    names = [f"{100 * share:.0f} % {name}" for name, share in parts] or ["many states"]
    return "\n".join([*names, f"overlap: {paths.overlap[point, path]:.3f}"])
