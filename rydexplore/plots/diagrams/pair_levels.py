"""The levels of the pair: which intermediate pairs push the state up, and which down."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ...common.errors import whole
from ...common.notes import Kind, only
from ...common.text import frequency, round_up, rounded, signed
from ...two_atoms.coefficients.level_diagram import LevelDiagram
from .. import axis, style
from ..style import Key, Target
from . import parts
from .parts import BELOW_AXES, LINE_HEIGHT

UP = style.COLOURS[1]  # warm for repulsive, as in the read-out
DOWN = style.COLOURS[0]
STATE = 0.03, 0.15  # where the state's own level starts and ends, across the axes
PAIRS = 0.19, 0.36  # the same for the intermediate pairs
LABELS = 0.43  # where their labels start
GAP = 0.02  # that a label keeps from its neighbours to the left and right
MIN_DRAWN_SHARE = 0.025  # of the largest part. Smaller ones lie far off, and would stretch the axis
MIN_DRAWN = 3  # so that a resonant pair is seen to be far nearer than the next ones
THICKEST = 8.0  # points, for the largest part
THINNEST = 0.6  # points: the least that shows
MAX_LABELS = 6
MAX_LINEAR_RANGE = 20  # of the defects. Beyond it, the leading pair would seem to lie at zero
HEADROOM = 1.1  # of the axis beyond the furthest pair
LARGEST_PUSH = 18  # points across its triangle
PUSH_GAP = 4  # points from the state's level to a triangle
LABEL_GAP = 0.35  # between two labels, in lines


def pair_levels(result: LevelDiagram, *, rank: int = 1, ax: Axes | None = None) -> Axes:
    """The intermediate pairs at their Förster defects, each as heavy as its part of C6.

    The triangles are the pushes of all pairs below the state, and of all above it.

    Args:
        result: From `pair.level_diagram()`.
        rank: The intermediate pair to mark, by the size of its part. By default 1, the largest.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> ax = rx.plots.pair_levels(rx.Pair("Sr 50 1S0").level_diagram())
    >>> ax.get_ylabel()
    'pair energy (GHz)'
    """
    chosen = whole(rank, "rank", 1, len(result.pairs)) - 1
    ax = style.axes(ax)
    defect = result.defect
    sizes = np.abs(result.contribution)
    count = max(MIN_DRAWN, int(np.sum(sizes >= MIN_DRAWN_SHARE * sizes[0])))
    drawn = sorted({*range(count), chosen})
    _energy_axis(ax, np.abs(defect[drawn]))
    axis.fix(ax, "x", "", (0, 1), [])

    style.horizontal(ax, key=Key("", style.FAINT, (2, 2), 0.8), right=PAIRS[1])
    own = Key("state", style.ink(ax), width=3.5)
    style.describe(style.draw(ax, STATE, [0, 0], own, solid_capstyle="butt"), result.title)
    for i in drawn:  # the heaviest first, so that it hides none
        width = max(THICKEST * sizes[i] / sizes[0], THINNEST)
        _clickable(ax, result, i, PAIRS, [defect[i]] * 2, width, solid_capstyle="butt")
    style.ring(ax, PAIRS[0], defect[chosen])
    _labels(ax, result, drawn, chosen)
    below = 0, -BELOW_AXES * LINE_HEIGHT * parts.font_size(ax)
    parts.write(ax, (sum(STATE) / 2, ax.get_ylim()[0]), own.label, below)
    parts.write(ax, (PAIRS[0] + GAP, ax.get_ylim()[0]), "intermediate pairs", below, ha="left")

    keys = [Key("below: pushes up", UP, width=4), Key("above: pushes down", DOWN, width=4)]
    if _has_c6(result):
        _pushes(ax, result)
    style.explain(ax, result.explanation)
    return style.legend(ax, keys, style.title_with_state(result))


def _energy_axis(ax: Axes, gaps: np.ndarray) -> None:
    """Even about the state. `gaps` are the sizes of the defects, the leading one first."""
    label = "pair energy (GHz)"
    top = round_up(HEADROOM * gaps.max())
    if gaps.max() <= MAX_LINEAR_RANGE * gaps[0]:
        axis.linear(ax, "y", label, -top, top)
    else:
        axis.signed_log(ax, "y", label, -2 * top, 2 * top, 10.0 ** math.floor(math.log10(gaps[0])))


def _has_c6(result: LevelDiagram) -> bool:
    return not only(result.notes, Kind.UNDEFINED_C6)


def _colour(result: LevelDiagram, i: int) -> str:
    return UP if result.pairs[i].part > 0 else DOWN


def _values(result: LevelDiagram, i: int) -> list[str]:
    """The part of C6, unless that is not defined; and the Förster defect."""
    part = f"{signed(rounded(result.pairs[i].part, digits=2))} GHz µm⁶"
    defect = f"Δ = {signed(frequency(result.defect[i]))}"
    return [part, defect] if _has_c6(result) else [defect]


def _clickable(
    ax: Axes, result: LevelDiagram, i: int, x: ArrayLike, y: ArrayLike, width: float, **look: Any
) -> None:
    """A line that stands for the pair `i`."""
    line = style.draw(ax, x, y, Key(result.names[i], _colour(result, i), width=width), **look)
    style.describe(line, "\n".join([result.names[i], *_values(result, i)]))
    line.targets = lambda _: Target(rank=i + 1)


def _labels(ax: Axes, result: LevelDiagram, drawn: list[int], chosen: int) -> None:
    """For the chosen pair and as many of the heaviest as fit, each with a line to its level."""
    width, height = style.room(ax)
    size = parts.font_size(ax)
    named = sorted(drawn, key=lambda i: i != chosen)[:MAX_LABELS]
    values = [_values(result, i)[0] for i in named]
    names = [result.names[i] for i in named]
    space = (1 - GAP - LABELS) * width
    on_one_line = [f"{name}:  {value}" for name, value in zip(names, values)]
    on_two = [f"{name}\n{value}" for name, value in zip(names, values)]
    on_three = [text.replace(" + ", " +\n", 1) for text in on_two]
    for texts in (on_one_line, on_two, on_three):
        fitting_size = space / max(map(parts.width_of, texts))
        if fitting_size >= size:
            break
    size = min(size, fitting_size)
    pitch = LINE_HEIGHT * size * (len(texts[0].splitlines()) + LABEL_GAP)
    named = named[: max(1, int(height / pitch))]

    defect = result.defect[named]
    places = parts.values_at(ax, parts.spread(parts.heights_of(ax, defect), pitch, height))
    for i, text, level, y in zip(named, texts, defect, places):
        weight = "bold" if i == chosen else "normal"
        colour = _colour(result, i)
        parts.write(ax, (LABELS, y), text, ha="left", color=colour, size=size, weight=weight)
        _clickable(ax, result, i, [PAIRS[1], LABELS - GAP], [level, y], THINNEST)
        right = LABELS + size * parts.width_of(text) / width
        _clickable(ax, result, i, [LABELS, right], [y, y], THINNEST, visible=False)


def _pushes(ax: Axes, result: LevelDiagram) -> None:
    """A triangle on each side of the state, whose areas are in the ratio of the two sums.

    An arrow would have a length, which the axis would turn into an energy.
    """
    x = float(np.mean(STATE))
    height = style.room(ax)[1]
    pushes = np.array([result.push_up, result.push_down])
    sizes = LARGEST_PUSH * np.sqrt(np.abs(pushes) / np.abs(pushes).max())
    middles = parts.values_at(ax, height / 2 + np.array([1, -1]) * (sizes / 2 + PUSH_GAP))
    sides = ("below", "^", UP), ("above", "v", DOWN)
    for push, size, y, (side, marker, colour) in zip(pushes, sizes, middles, sides):
        key = Key("push", colour, kind="dots")
        triangle = style.draw(ax, x, y, key, marker=marker, markersize=size, markeredgewidth=0)
        style.describe(triangle, f"All pairs {side}: {signed(rounded(push, digits=2))} GHz µm⁶")
