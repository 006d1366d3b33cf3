"""Plots of levels, and of what fields do to one atom and to two."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from ..common.text import fraction, round_up
from ..common.units import Range
from ..one_atom.lu_fano import LuFano
from ..one_atom.stark.stark_map import StarkMap
from ..pictures import frame, maps
from ..solver.spectrum import Paths
from ..two_atoms.laboratory.tuning import StarkResonances, Tuned
from . import axis, lines, style
from .style import Key

EFIELD = "electric field (V/cm)"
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
    axis.linear(ax, "x", EFIELD, result.efield[0], result.efield[-1])
    axis.linear(ax, "y", "energy (GHz)", *result.window, count=8)
    keys = [Key(f"weight of {result.name}", style.COLOURS[0], width=4.5)]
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


def stark_resonances(
    result: StarkResonances, *, efield: float | None = None, ax: Axes | None = None
) -> Axes:
    """The Förster defects nearest to zero against the field, with a dot at each resonance.

    Args:
        result: From `pair.stark_resonances()`.
        efield: A field in V/cm to mark with a line. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> found = rx.Pair("Rb 37 P3/2").stark_resonances(3)
    >>> ax = rx.plots.stark_resonances(found)
    >>> ax.get_ylabel()
    'Förster defect (MHz)'
    """
    ax = style.axes(ax)
    nearest = min(result.channels, key=lambda x: np.nanmin(np.abs(x.defect)))
    strongest = max(result.found, key=lambda x: x.c3, default=None)
    lead = strongest or nearest
    known = result.efield[np.isfinite(lead.defect)]
    end = min(result.efield[-1], 1.3 * known[-1] or np.inf)
    if strongest:
        end = min(end, round_up(2 * max(x.efield for x in result if x.channel == lead.channel)))
    end = max(end, min(1.1 * (efield or 0), result.efield[-1]))
    low, high = _defect_range(result, lead, end, crosses=strongest is not None)
    colours: dict[str, str] = {}
    for channel in sorted(result.channels, key=lambda x: x.channel != lead.channel):
        defect = 1e3 * channel.defect[result.efield <= end]
        if ((low < defect) & (defect < high)).any():
            unused = style.COLOURS[len(colours) % len(style.COLOURS)]
            colour = colours.setdefault(channel.channel, unused)
            style.draw(
                ax, result.efield, 1e3 * channel.defect, Key(channel.name, colour, width=1.8)
            )
    bands = []
    if error := lead.defect_uncertainty:
        bands.append(style.band_key(style.ONE_ERROR))
        y = 1e3 * lead.defect[np.isfinite(lead.defect)]
        style.band(ax, known, y - 1e3 * error, y + 1e3 * error, style.GREY)
    dots = Key("resonance", style.ink(ax), kind="dots")
    fields = [resonance.efield for resonance in result]
    found = style.draw(ax, fields, np.zeros(len(result)), dots, markersize=7, zorder=5)
    found.texts = lambda i: f"{result[i].name}\nC3: {result[i].c3:.3g} GHz µm³"
    found.pull = 5.0
    if efield:
        style.vertical(ax, efield)
    style.horizontal(ax)
    axis.linear(ax, "x", EFIELD, 0, end, count=5)
    axis.linear(ax, "y", "Förster defect (MHz)", low, high)
    keys = [Key(name, colour) for name, colour in colours.items()][:2]
    keys += [*bands, dots] if len(result) else bands
    return style.legend(ax, keys, f"{result.title}, {result.bfield:g} G")


def _defect_range(result: StarkResonances, lead: Tuned, end: float, crosses: bool) -> Range:
    """In MHz: zero and the leading defect, with room for its neighbours on each side it reaches."""
    values = 1e3 * lead.defect[result.efield <= end]
    if crosses:  # beyond the resonance it runs off, and is followed as far as it started
        limit = 2 * max(abs(values[0]), 1.0)
        values = np.clip(values, -limit, limit)
    return frame.around(1.3 * values[np.isfinite(values)])
