"""Plots of levels, and of what fields do to one atom and to two."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from ..one_atom.maps import LuFano, StarkMap
from ..text import fraction
from ..two_atoms.coefficients.laws import round_up
from ..two_atoms.laboratory.in_fields import LabBlockade
from ..two_atoms.laboratory.tuning import StarkResonances
from . import axis, style
from .style import Key

EFIELD = "electric field (V/cm)"
TRIPLET, MIXED, SINGLET = style.COLOURS[0], style.COLOURS[3], style.COLOURS[4]


def lu_fano(result: LuFano, *, ax: Axes | None = None) -> Axes:
    """The quantum defect modulo 1 against ν, coloured from triplet to singlet."""
    ax = style.axes(ax)
    colours = LinearSegmentedColormap.from_list("", [TRIPLET, MIXED, SINGLET])(result.singlet)
    ax.scatter(result.nu, result.defect, s=14, c=colours, linewidths=0)
    points = style.draw(ax, result.nu, result.defect, Key("level", style.GREY), visible=False)
    points.texts = lambda i: f"{result.states[i]}\n{100 * result.singlet[i]:.0f} % singlet"
    points.targets = lambda i: style.Target(state=result.states[i])
    style.ring(ax, result.nu[result.chosen], result.defect[result.chosen])
    axis.span(ax, "x", "ν", 10 * np.floor(result.nu[0] / 10), 10 * np.ceil(result.nu[-1] / 10))
    axis.linear(ax, "y", "quantum defect modulo 1", -0.03, 1.03)
    keys = [
        Key("triplet", TRIPLET, (), 0),
        Key("mixed", MIXED, (), 0),
        Key("singlet", SINGLET, (), 0),
    ]
    alkali = " F=" not in result.states[0] and result.states[0].endswith("/2")
    return style.legend(ax, [Key("doublet", TRIPLET, (), 0)] if alkali else keys, result.title)


def stark_map(result: StarkMap, *, efield: float | None = None, ax: Axes | None = None) -> Axes:
    """The levels around the chosen one, between the fans of the hydrogenic manifolds."""
    ax = style.axes(ax)
    keys = [
        Key(result.names[0], style.COLOURS[0], (), 3.2),
        Key("neighbours", style.COLOURS[1], (), 1.0),
    ]
    for i, name in enumerate(result.names):
        style.draw(
            ax,
            result.efield,
            result.energy[:, i],
            keys[min(i, 1)]._replace(label=name),
            zorder=2 + (i == 0),
        )
    for low, high in result.manifolds:
        style.band(ax, result.efield, low, high, style.GREY)
    if efield and efield <= result.efield[-1]:
        style.ring(ax, efield, float(np.interp(efield, result.efield, result.energy[:, 0])))
    axis.linear(ax, "x", EFIELD, 0, result.efield[-1])
    at_zero = np.append(result.energy[0], result.manifolds[:, 0, 0])
    axis.fit_values(ax, "y", "energy (GHz)", at_zero[np.isfinite(at_zero)])
    keys.append(Key("high L", style.GREY, (), 8))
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
    top = round_up(
        1.3e3 * max(abs(lead.defect[0]), 1e-3 if strongest else np.nanmax(np.abs(lead.defect)))
    )
    top *= 2 if strongest else 1
    colours: dict[str, str] = {}
    for channel in sorted(result.channels, key=lambda x: x.channel != lead.channel):
        if (np.abs(1e3 * channel.defect[result.efield <= end]) < top).any():
            colour = colours.setdefault(
                channel.channel, style.COLOURS[len(colours) % len(style.COLOURS)]
            )
            style.draw(ax, result.efield, 1e3 * channel.defect, Key(channel.name, colour, (), 1.8))
    if error := lead.defect_uncertainty:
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
    axis.linear(ax, "y", "Förster defect (MHz)", -top, top)
    keys = [Key(name, colour) for name, colour in colours.items()][:2]
    return style.legend(
        ax, keys + ([dots] if len(result) else []), f"{result.title}, {result.bfield:g} G"
    )


def blockade_in_fields(result: LabBlockade, theta_deg: float | None, ax: Axes) -> Axes:
    degrees, radius = np.atleast_1d(np.degrees(result.theta), result.radius)
    valid = np.atleast_1d(result.valid)
    keys = [
        Key("from the curves", style.COLOURS[0], (), 3.2),
        Key("from C6", style.ink(ax), (4, 2), 1.7),
    ]
    style.draw(ax, degrees, np.where(valid, radius, np.nan), keys[0], marker="o", markersize=5)
    style.draw(ax, degrees, result.radius_c6, keys[1], zorder=3)
    if not valid.all():
        keys.append(Key("at most", style.COLOURS[1], (), 0))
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
