"""Plots of one atom: its levels, and what a field does to them."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from ..common.text import fraction
from ..one_atom.lu_fano import LuFano
from ..one_atom.stark.stark_map import StarkMap
from ..pictures import maps
from ..solver.spectrum import Paths
from . import axis, lines, style
from .style import Key
from .tuning import LABELS

CHARACTERS = {"triplet": style.COLOURS[0], "mixed": style.COLOURS[3], "singlet": style.COLOURS[4]}


def lu_fano(result: LuFano, *, ax: Axes | None = None) -> Axes:
    """The quantum defect against ν: modulo 1 and by its singlet share, if channels are mixed.

    Args:
        result: From `level.lu_fano()`.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> ax = rx.plots.lu_fano(rx.Level("171Yb 54.28 S F=1/2").lu_fano())
    >>> ax.get_ylabel()
    'quantum defect modulo 1'
    """
    ax = style.axes(ax)
    axis.span(ax, "x", "ν", 10 * np.floor(result.nu[0] / 10), 10 * np.ceil(result.nu[-1] / 10))
    if result.own_defect is None:
        defect = result.defect
        colours = LinearSegmentedColormap.from_list("", [*CHARACTERS.values()])(result.singlet)
        ax.scatter(result.nu, defect, s=14, c=colours, linewidths=0)
        points = style.draw(ax, result.nu, defect, Key("level", style.GREY), visible=False)
        points.texts = lambda i: f"{result.states[i]}\n{100 * result.singlet[i]:.0f} % singlet"
        axis.linear(ax, "y", "quantum defect modulo 1", -0.03, 1.03)
        keys = [Key(name, colour, kind="dots") for name, colour in CHARACTERS.items()]
    else:  # a single channel's defect changes so little that it needs an axis of its own
        defect = result.own_defect
        keys = [Key("levels of this series", style.COLOURS[0], kind="dots")]
        points = style.draw(ax, result.nu, defect, keys[0], markersize=3.8)
        points.texts = lambda i: f"{result.states[i]}\nδ = {defect[i]:.6f}"
        axis.fit_values(ax, "quantum defect δ", defect.round(10))
    points.targets = lambda i: style.Target(state=result.states[i])
    style.ring(ax, result.nu[result.chosen], defect[result.chosen])
    return style.legend(ax, keys, result.title)


def stark_map(
    result: StarkMap, *, efield: float | None = None, every_l: bool = True, ax: Axes | None = None
) -> Axes:
    """Every line near the level, coloured by its share of it.

    Args:
        result: From `level.stark_map()`.
        efield: A field in V/cm to mark with a line. By default none.
        every_l: True by default. If false, only the levels of low L are drawn, which is quick.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> ax = rx.plots.stark_map(rx.Level("Rb 30 S1/2").stark_map())
    >>> ax.get_ylabel()
    'energy (GHz)'
    """
    ax = style.axes(ax)
    axis.linear(ax, "x", LABELS["efield"], result.efield[0], result.efield[-1])
    axis.linear(ax, "y", "energy (GHz)", *result.window, count=8)
    keys = [Key(f"weight of {result.name}", style.COLOURS[0], width=lines.MAX_WIDTH)]
    if isinstance(shown := maps.stark_lines(result, every_l), Paths):
        keys.append(lines.pale_key(ax, "other states, of every L"))
        lines.weighted(ax, shown, 1.0, keys[0])
        lines.pale(ax, shown, 1.0, keys[1])
    else:
        keys.append(Key("other levels, of low L only", style.GREY, width=1.0))
        for i, (name, energy) in enumerate(zip(result.names, shown.T)):
            style.draw(ax, result.efield, energy, keys[min(i, 1)]._replace(label=name))
    if efield:
        style.vertical(ax, efield)
    return style.legend(ax, keys, f"{result.title}, M = {fraction(result.m)}, {result.bfield:g} G")
