"""Plots of levels, and of what fields do to one atom and to two."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from ..one_atom.lu_fano import LuFano
from ..one_atom.stark.stark_map import StarkMap
from ..text import fraction, round_up
from ..two_atoms.diagonalized import frame
from ..two_atoms.driven.radius import LabBlockade
from ..two_atoms.laboratory.tuning import StarkResonances, Tuned
from ..units import Floats
from . import axis, lines, style
from .style import Key

EFIELD = "electric field (V/cm)"
TRIPLET, MIXED, SINGLET = style.COLOURS[0], style.COLOURS[3], style.COLOURS[4]


def lu_fano(result: LuFano, *, ax: Axes | None = None) -> Axes:
    """The quantum defect against ν: modulo 1 and by its singlet share, if channels are mixed."""
    ax = style.axes(ax)
    axis.span(ax, "x", "ν", 10 * np.floor(result.nu[0] / 10), 10 * np.ceil(result.nu[-1] / 10))
    if result.own_defect is not None:
        return _one_series(ax, result, result.own_defect)
    colours = LinearSegmentedColormap.from_list("", [TRIPLET, MIXED, SINGLET])(result.singlet)
    ax.scatter(result.nu, result.defect, s=14, c=colours, linewidths=0)
    points = style.draw(ax, result.nu, result.defect, Key("level", style.GREY), visible=False)
    points.texts = lambda i: f"{result.states[i]}\n{100 * result.singlet[i]:.0f} % singlet"
    points.targets = lambda i: style.Target(state=result.states[i])
    style.ring(ax, result.nu[result.chosen], result.defect[result.chosen])
    axis.linear(ax, "y", "quantum defect modulo 1", -0.03, 1.03)
    keys = [
        Key("triplet", TRIPLET, (), 0),
        Key("mixed", MIXED, (), 0),
        Key("singlet", SINGLET, (), 0),
    ]
    return style.legend(ax, keys, result.title)


def _one_series(ax: Axes, result: LuFano, defect: Floats) -> Axes:
    """A single channel's defect changes so little that it needs an axis of its own."""
    key = Key("levels of this series", style.COLOURS[0], (), 0)
    points = style.draw(ax, result.nu, defect, key, markersize=3.8)
    points.texts = lambda i: f"{result.states[i]}\nδ = {defect[i]:.6f}"
    points.targets = lambda i: style.Target(state=result.states[i])
    style.ring(ax, result.nu[result.chosen], defect[result.chosen])
    axis.fit_values(ax, "y", "quantum defect δ", defect[np.isfinite(defect)].round(10))
    return style.legend(ax, [key], result.title)


def stark_map(
    result: StarkMap, *, efield: float | None = None, every_l: bool = True, ax: Axes | None = None
) -> Axes:
    """Every line near the level, coloured by its share of it. A line marks `efield`.

    Without `every_l` it has only the levels of low L, which are quick to compute.
    """
    ax = style.axes(ax)
    axis.linear(ax, "x", EFIELD, result.efield[0], result.efield[-1])
    axis.linear(ax, "y", "energy (GHz)", *result.window, count=8)
    keys = [Key(f"weight of {result._name}", style.COLOURS[0], (), 4.5)]
    if every_l and result._is_solvable:
        keys.append(lines.pale_key(ax, "other states, of every L"))
        lines.weighted(ax, result.spectrum.paths, 1.0, keys[0])
        lines.pale(ax, result.spectrum.paths, 1.0, keys[1])
    else:
        keys.append(Key("other levels, of low L only", style.GREY, (), 1.0))
        for i, (name, energy) in enumerate(zip(result.names, result._of_low_l.T)):
            style.draw(ax, result.efield, energy, keys[min(i, 1)]._replace(label=name))
    if efield:
        style.rule(ax, x=efield, key=Key("", style.ink(ax), (), 1.2))
    return style.legend(ax, keys, f"{result.title}, M = {fraction(result.m)}, {result.bfield:g} G")


def stark_resonances(
    result: StarkResonances, *, efield: float | None = None, ax: Axes | None = None
) -> Axes:
    """The Förster defects nearest to zero against the field, with a dot at each resonance."""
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
            colour = colours.setdefault(
                channel.channel, style.COLOURS[len(colours) % len(style.COLOURS)]
            )
            style.draw(ax, result.efield, 1e3 * channel.defect, Key(channel.name, colour, (), 1.8))
    bands = []
    if error := lead.defect_uncertainty:
        bands.append(style.band_key(style.ONE_ERROR, style.GREY))
        y = 1e3 * lead.defect[np.isfinite(lead.defect)]
        style.band(ax, known, y - 1e3 * error, y + 1e3 * error, style.GREY)
    dots = Key("resonance", style.ink(ax), (), 0)
    found = style.draw(
        ax, [x.efield for x in result], np.zeros(len(result)), dots, markersize=7, zorder=5
    )
    found.texts, found.pull = lambda i: f"{result[i].name}\nC3: {result[i].c3:.3g} GHz µm³", 5.0
    if efield:
        style.rule(ax, x=efield, key=Key("", style.ink(ax), (), 1.2))
    style.rule(ax, y=0)
    axis.linear(ax, "x", EFIELD, 0, end, count=5)
    axis.linear(ax, "y", "Förster defect (MHz)", low, high)
    keys = [Key(name, colour) for name, colour in colours.items()][:2]
    return style.legend(
        ax, keys + bands + ([dots] if len(result) else []), f"{result.title}, {result.bfield:g} G"
    )


def _defect_range(
    result: StarkResonances, lead: Tuned, end: float, crosses: bool
) -> tuple[float, float]:
    """In MHz: zero and the leading defect, with room for its neighbours on each side it reaches."""
    values = 1e3 * lead.defect[result.efield <= end]
    if crosses:  # beyond the resonance it runs off, and is followed as far as it started
        limit = 2 * max(abs(values[0]), 1.0)
        values = np.clip(values, -limit, limit)
    return frame.around(1.3 * values[np.isfinite(values)])


def blockade_in_fields(result: LabBlockade, theta_deg: float | None, ax: Axes) -> Axes:
    degrees, radius = np.atleast_1d(np.degrees(result.theta), result.radius)
    valid = np.atleast_1d(result.valid)
    keys = [
        Key("with all pair states", style.COLOURS[0], (), 3.2),
        Key("from C6", style.ink(ax), (4, 2), 1.7),
    ]
    style.draw(ax, degrees, np.where(valid, radius, np.nan), keys[0], marker="o", markersize=5)
    style.draw(ax, degrees, result.radius_c6, keys[1], zorder=3)
    if not valid.all():
        keys.append(Key("upper bound", style.COLOURS[1], (), 0))
        style.draw(ax, degrees[~valid], radius[~valid], keys[-1])
    if theta_deg is not None:
        style.rule(ax, x=theta_deg, key=Key("", style.ink(ax), (), 1.2))
    low, high = min(0, degrees.min()), max(90, degrees.max())
    axis.fix(
        ax,
        "x",
        "θ (degrees)",
        (low - 3, high + 3),
        np.arange(45 * np.ceil(low / 45), high + 1, 45).tolist(),
    )
    top = max(radius.max(), min(np.max(result.radius_c6), 1.5 * radius.max()))
    axis.fit_values(ax, "y", "blockade radius (µm)", [0, top])
    return style.legend(ax, keys, f"{result.title}, Rabi frequency {result.rabi_mhz:g} MHz")
