"""What the diagrams share: arrows, and labels that keep apart. Sizes are in points."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyArrowPatch
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import offset_copy

from ...common.units import Floats
from .. import style

OF_ATOMS = style.COLOURS[2], style.COLOURS[7]  # the colour of atom 1 and of atom 2
LINE_HEIGHT = 1.25  # of a text, in its font size
BELOW_AXES = 0.9  # lines of text from the axes to the middle of the name of a column
COLUMN_WIDTH = 6  # in font sizes: the least that holds a name such as P/F F=11/2
Place = tuple[float, float]


class DiagramLabel(Text):
    """Plain, level text, whose lines start under each other."""


def font_size(ax: Axes, columns: int = 3) -> float:
    """That of the axis, or less if the diagram is too narrow for so many columns."""
    return min(float(ax.yaxis.label.get_fontsize()), style.room(ax)[0] / (COLUMN_WIDTH * columns))


def width_of(text: str) -> float:
    """Of its longest line, in bold type of size 1. Few fonts are wider than this one."""
    return max(sum(map(_width_of_letter, line)) for line in text.splitlines())


@cache
def _width_of_letter(letter: str) -> float:
    """Measured between two bars, since a space alone has no width."""
    font = FontProperties(family="DejaVu Sans", weight="bold", size=1)
    one, two = (
        text_to_path.get_text_width_height_descent(f"|{x}|", font, False)[0] for x in ("", letter)
    )
    return two - one


def write(ax: Axes, place: Place, text: str, offset: Place = (0, 0), **look: Any) -> None:
    """Text at a place in the data, moved by an `offset`. By default it is centred there."""
    moved = offset_copy(ax.transData, ax.figure, *offset, units="points")  # type: ignore[arg-type]
    look = {"ha": "center", "va": "center", "color": style.ink(ax), "size": font_size(ax)} | look
    label = DiagramLabel(*place, text, transform=moved, parse_math=False, **look)
    label.set(clip_on=False, in_layout=False)
    ax.add_artist(label)


def arrow(ax: Axes, start: Place, end: Place, colour: Any, width: float, zorder: float = 4) -> None:
    made = FancyArrowPatch(start, end, arrowstyle="-|>", shrinkA=0, shrinkB=0, zorder=zorder)
    made.set(color=colour, linewidth=width, mutation_scale=8 + 2 * width)
    ax.add_artist(made)


def heights_of(ax: Axes, values: Sequence[float] | Floats) -> Floats:
    """How far each value of y lies above the bottom of the axes."""
    places = np.column_stack([np.zeros(len(values)), values])
    return style.room(ax)[1] * (ax.transScale + ax.transLimits).transform(places)[:, 1]


def values_at(ax: Axes, heights: Floats) -> Floats:
    """The inverse of `heights_of`."""
    places = np.column_stack([np.zeros(len(heights)), heights / style.room(ax)[1]])
    return (ax.transScale + ax.transLimits).inverted().transform(places)[:, 1]


def spread(wanted: Floats, pitch: float, top: float) -> Floats:
    """The heights nearest to those `wanted`, in their order, `pitch` apart and within 0 to `top`.

    Take one pitch off each height for every label below it. What is left only has to rise, so
    each run of labels that does not is moved to its mean (pooling of adjacent violators).

    >>> print(spread(np.array([50.0, 52.0, 98.0]), pitch=10, top=100))
    [46. 56. 95.]
    """
    order = np.argsort(wanted, kind="stable")
    stacked = pitch * np.arange(len(wanted))
    runs: list[list[float]] = []
    for height in wanted[order] - stacked:
        runs.append([height])
        while len(runs) > 1 and np.mean(runs[-2]) > np.mean(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    rising = np.concatenate([np.full(len(run), np.mean(run)) for run in runs])
    placed = np.empty(len(wanted))
    placed[order] = np.clip(rising, pitch / 2, top - pitch / 2 - stacked[-1]) + stacked
    return placed
