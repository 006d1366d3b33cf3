"""The levels of each atom, and the two transitions to one intermediate pair."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..errors import whole
from ..text import frequency, round_up, signed, state_label
from ..two_atoms.coefficients.level_diagram import LevelDiagram, Rung
from . import axis, diagram, style
from .diagram import LINE_HEIGHT, OF_ATOMS
from .style import Key

HALF_WIDTH = 0.085  # of a level, as a share of the axes
OUTER_COLUMNS = 0.13, 0.87  # where each atom goes
INNER_COLUMNS = 0.38, 0.62  # where each starts, unless both start in one level
HEADROOM = 1.45  # the axis reaches this much beyond the larger transition, for its label
MAX_DECIMALS = 5  # of a frequency in GHz. No model of these levels is better than that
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
    ['−29.99 GHz', '+34.32 GHz']
    """
    chosen = whole(rank, "rank", 1, len(result.pairs)) - 1
    ax, ends, steps = style.axes(ax), result.pairs[chosen][:2], result.transitions[chosen]
    is_alike = result.start[0] == result.start[1]
    inner = (0.5, 0.5) if is_alike else INNER_COLUMNS
    spacing = min(ladder.spacing(n) for ladder, n in result.start)
    top = round_up(max(HEADROOM * np.abs(steps).max(), spacing))
    axis.linear(ax, "y", "energy of one atom (GHz)", -top, top)
    axis.fix(ax, "x", "", (0, 1), [])

    for x, start in dict(zip(inner, result.start)).items():
        own = Key("start", style.ink(ax), width=3.5)
        _column(ax, x, start, start, own)
    keys = []
    decimals = _decimals(steps.sum())
    for i, (start, end, step) in enumerate(zip(result.start, ends, steps)):
        keys.append(Key(f"atom {i + 1}, {start[0].prefix}", OF_ATOMS[i], width=3.5))
        x, outwards = OUTER_COLUMNS[i], (-1, 1)[i]
        _column(ax, x, start, end, keys[-1], beyond=_in_ghz(step, decimals))
        tail, head = (inner[i] + outwards * HALF_WIDTH, 0), (x - outwards * HALF_WIDTH, step)
        diagram.arrow(ax, tail, head, OF_ATOMS[i], 2.0)

    style.explain(ax, _explanation(*steps))
    title = f"{result.title}, {state_label(result.K, result.omega)}"
    return style.legend(ax, [*keys, OTHER_LEVEL], title)


def _column(ax: Axes, x: float, start: Rung, marked: Rung, key: Key, beyond: str = "") -> None:
    """The levels of one ladder, from the energy of `start`, with the name of the series below.

    The `marked` level is drawn as `key`, with its number and any text `beyond` that. Its labels lie
    on the side away from zero, where no arrow comes. Others have their number where there is room.
    """
    (ladder, chosen), (bottom, top) = marked, ax.get_ylim()
    energy = ladder.energy - start[0].energy[start[1]]
    line, away = LINE_HEIGHT * diagram.font_size(ax), 1 if energy[chosen] >= 0 else -1
    number, _, series = ladder.name(chosen).partition(" ")
    across = [x - HALF_WIDTH, x + HALF_WIDTH]

    def level(n: int, key: Key) -> None:
        drawn = style.draw(ax, across, [energy[n]] * 2, key, solid_capstyle="butt", zorder=3)
        style.describe(drawn, f"{ladder.title(n)}\n{_in_ghz(energy[n], 3)}")

    level(chosen, key)
    look: dict[str, Any] = {"color": key.colour, "weight": "bold"}
    diagram.write(ax, (x, energy[chosen]), number, (0, 0.7 * away * line), **look)
    if beyond:  # it may be wider than the column, so it starts from the edge of the axes
        edge, side = (0.02, "left") if x < 0.5 else (0.98, "right")
        diagram.write(ax, (edge, energy[chosen]), beyond, (0, 1.7 * away * line), ha=side, **look)
    diagram.write(ax, (x, bottom), series, (0, -0.9 * line))

    heights = diagram.heights_of(ax, np.nan_to_num(energy))
    taken = [heights[chosen] + away * line * lines for lines in (0, 0.7, 1.7 if beyond else 0.7)]
    for n in np.flatnonzero((bottom < energy) & (energy < top)).tolist():
        if n == chosen:
            continue
        level(n, OTHER_LEVEL)
        number, _, its_series = ladder.name(n).partition(" ")
        height = heights[n] + 0.6 * line
        has_room = all(abs(height - other) > line for other in taken)
        if has_room and its_series == series and height + line / 2 < diagram.room(ax)[1]:
            diagram.write(ax, (x, energy[n]), number, (0, 0.6 * line), color=style.GREY)
            taken.append(height)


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
