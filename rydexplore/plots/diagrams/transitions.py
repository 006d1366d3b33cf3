"""The levels of each atom, and the two transitions to one intermediate pair."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...common.errors import whole
from ...common.text import frequency, round_up, signed
from ...one_atom.ladder import Rung
from ...two_atoms.coefficients.level_diagram import LevelDiagram
from .. import axis, style
from ..style import Key
from . import parts
from .parts import BELOW_AXES, LINE_HEIGHT, OF_ATOMS

HALF_WIDTH = 0.085  # of a level, as a share of the axes
OUTER_COLUMNS = 0.13, 0.87  # where each atom goes
INNER_COLUMNS = 0.38, 0.62  # where each starts, unless both start in one level
EDGE = 0.02  # from the side of the axes to the label of a transition
HEADROOM = 1.45  # the axis reaches this much beyond the larger transition, for its label
MAX_AXIS_OVER_STEP = 4  # the axis takes in the next levels, unless that would flatten the arrows
MAX_DECIMALS = 4  # of a frequency in GHz. No model of these levels is better than that
NUMBER_AT = 0.65  # lines of text from a level to the middle of its number
OTHER_LEVEL = Key("other levels", style.GREY, width=1.2)


def transitions(result: LevelDiagram, *, rank: int = 1, ax: Axes | None = None) -> Axes:
    """The levels of one atom, with the transition that each atom makes to an intermediate pair.

    Atom 1 goes to the left and atom 2 to the right. Each energy counts from that atom's own level.

    Args:
        result: From `pair.level_diagram()`.
        rank: The intermediate pair, by the size of its part in C6. By default 1, the largest.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> ax = rx.plots.transitions(rx.Pair("Sr 50 1S0").level_diagram())
    >>> [text.get_text() for text in ax.texts if "GHz" in text.get_text()]
    ['−30.12 GHz', '+34.20 GHz']
    """
    chosen = whole(rank, "rank", 1, len(result.pairs)) - 1
    ax = style.axes(ax)
    ends = result.pairs[chosen][:2]
    steps = result.transitions[chosen]
    is_alike = result.start[0] == result.start[1]
    inner = (0.5, 0.5) if is_alike else INNER_COLUMNS
    size = parts.font_size(ax, columns=2 + len(set(inner)))
    spacing = min(ladder.spacing(n) for ladder, n in result.start)
    larger = np.abs(steps).max()
    top = round_up(np.clip(spacing, HEADROOM * larger, MAX_AXIS_OVER_STEP * larger))
    axis.linear(ax, "y", "energy of one atom (GHz)", -top, top)
    axis.fix(ax, "x", "", (0, 1), [])

    for x, start in dict(zip(inner, result.start)).items():
        LevelColumn(ax, x, start, start, size).draw(Key("start", style.ink(ax), width=3.5))
    keys = []
    decimals = _decimals(steps.sum())
    for i, (start, end, step) in enumerate(zip(result.start, ends, steps)):
        keys.append(Key(f"atom {i + 1}, {start[0].prefix}", OF_ATOMS[i], width=3.5))
        x = OUTER_COLUMNS[i]
        outwards = (-1, 1)[i]
        LevelColumn(ax, x, start, end, size).draw(keys[-1], _in_ghz(step, decimals))
        tail = (inner[i] + outwards * HALF_WIDTH, 0)
        head = (x - outwards * HALF_WIDTH, step)
        parts.arrow(ax, tail, head, OF_ATOMS[i], 2.0)

    style.explain(ax, _explanation(*steps))
    title = style.title_with_state(result)
    return style.legend(ax, [*keys, OTHER_LEVEL], title)


class LevelColumn:
    """The levels of one ladder at `x`, from the energy of `start`, with one of them `marked`."""

    def __init__(self, ax: Axes, x: float, start: Rung, marked: Rung, size: float) -> None:
        self.ax = ax
        self.x = x
        self.size = size
        self.ladder, self.marked = marked
        self.energy = self.ladder.energy - start[0].energy[start[1]]
        self.line = LINE_HEIGHT * size
        self.series = self._name(self.marked)[1]

    def draw(self, key: Key, step: str = "") -> None:
        """The labels of the marked level lie on the side away from zero, where no arrow comes."""
        energy = self.energy[self.marked]
        away = 1 if energy >= 0 else -1
        look = {"color": key.colour, "weight": "bold"}
        self._level(self.marked, key)
        self._write(self.x, energy, self._name(self.marked)[0], away * NUMBER_AT, **look)
        filled = [0, away * NUMBER_AT]
        if step:  # it may be wider than the column, so it starts from the edge of the axes
            edge, side = (EDGE, "left") if self.x < 0.5 else (1 - EDGE, "right")
            filled.append(away * (NUMBER_AT + 1))
            self._write(edge, energy, step, filled[-1], ha=side, **look)
        self._write(self.x, self.ax.get_ylim()[0], self.series, -BELOW_AXES)
        self._other_levels(filled)

    def _other_levels(self, filled: list[float]) -> None:
        """Each has its number if there is room. `filled` is in lines from the marked level."""
        bottom, top = self.ax.get_ylim()
        heights = parts.heights_of(self.ax, np.nan_to_num(self.energy)) / self.line
        ceiling = style.room(self.ax)[1] / self.line
        taken = [heights[self.marked] + lines for lines in filled]
        for n in np.flatnonzero((bottom < self.energy) & (self.energy < top)).tolist():
            if n == self.marked:
                continue
            self._level(n, OTHER_LEVEL)
            number, series = self._name(n)
            height = heights[n] + NUMBER_AT
            has_room = height + 0.5 < ceiling and all(abs(height - other) > 1 for other in taken)
            if has_room and series == self.series:
                self._write(self.x, self.energy[n], number, NUMBER_AT, color=style.GREY)
                taken.append(height)

    def _name(self, n: int) -> list[str]:
        """Its number, and its series."""
        return self.ladder.name(n).split(" ", 1)

    def _level(self, n: int, key: Key) -> None:
        across = [self.x - HALF_WIDTH, self.x + HALF_WIDTH]
        energy = self.energy[n]
        drawn = style.draw(self.ax, across, [energy] * 2, key, solid_capstyle="butt", zorder=3)
        style.describe(drawn, f"{self.ladder.title(n)}\n{_in_ghz(energy, 3)}")

    def _write(self, x: float, y: float, text: str, lines_up: float, **look: Any) -> None:
        parts.write(self.ax, (x, y), text, (0, lines_up * self.line), size=self.size, **look)


def _decimals(defect: float) -> int:
    """Enough for three figures of the Förster defect, so that the sum can be checked by eye."""
    return min(max(1, 2 - math.floor(math.log10(abs(defect)))), MAX_DECIMALS)


def _in_ghz(value: float, decimals: int) -> str:
    return signed(f"{value:.{decimals}f} GHz".replace("-", "−"))


def _explanation(one: float, two: float) -> str:
    decimals = _decimals(one + two)
    first, second = (
        f"{'up' if step > 0 else 'down'} by {abs(step):.{decimals}f} GHz" for step in (one, two)
    )
    return (
        f"Atom 1 goes {first} and atom 2 {second}. The sum, {signed(frequency(one + two))}, is "
        "the Förster defect Δ of this intermediate pair."
    )
