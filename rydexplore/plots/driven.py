"""Two atoms under a laser: the oscillation, the blockade against R, and its map."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.image import AxesImage
from matplotlib.patches import Circle, Polygon, Rectangle

from ..common.notes import Kind, only
from ..common.text import power_of_ten, round_up, rounded
from ..common.units import Floats, Range
from ..pictures.maps import pixels
from ..two_atoms.driven import dynamics
from ..two_atoms.driven.excitation_map import ExcitationMap, Mapped
from ..two_atoms.driven.lines import folded
from ..two_atoms.driven.results import DistanceScan, DrivenLevels, Populations
from . import axis, style
from .style import Key

ONE = style.COLOURS[0]  # the colour of one excited atom
BOTH = style.COLOURS[1]  # and that of two
UNCONVERGED = style.band_key("too close to compute")
# The same on the map. It is pale on a dark page too, where a dark grey would look like a small D.
UNCONVERGED_DISC = Key(UNCONVERGED.label, "#d9d9d9", width=UNCONVERGED.width)
RADIUS = Key("blockade radius", style.COLOURS[5], (3, 2), 2.0)
MEANING_OF_D = Key("D: share of the time with both excited", kind="text")
NOT_CHECKED = "Not checked yet"
MIN_D = 1e-4  # the foot of the logarithmic scale of D
MAX_D = 0.5  # the top of the colour scale; free atoms have 0.375
ROUND_STEP = 1.25  # about from one round number to the next, so that an axis ends within the data
KHZ = 1e6  # in a GHz
MIN_WIDE_ASPECT = 1.1  # width over height, from which the map is larger with its scale beside it
RUN_ON = Mapped.angle_step / 3  # of a leak's line, so that one found at a single angle shows
DISC_POINTS = 361  # one for each degree
ARC_POINTS = 8  # of a drawn arc, for each angle that was computed

# The frame of a dressed shift.
HIGHEST_PLATEAU = 0.2  # in Rabi frequencies. f⁴/8Δ³ does not hold at a small detuning
BULK_SHARE = 0.8  # of the curve, which leaves out the spikes at resonances
HEIGHT_OVER_BULK = 1.5  # the frame is so many times as high as that part
MARGIN_SHARE = 0.1  # of that height, on a side that the curve does not reach
MAX_STEP_SHARE = 0.1  # of the frame. At a larger step across zero, two states swap their roles


def populations(result: Populations, *, ax: Axes | None = None) -> Axes:
    """The Rabi oscillation of the pair, below that of two free atoms.

    Args:
        result: From `drive.populations()`.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> drive = rx.Pair("Sr 50 1S0").in_fields().drive(rabi_mhz=1)
    >>> ax = rx.plots.populations(drive.populations(4))
    >>> ax.get_ylabel()
    'probability'
    """
    ax = style.axes(ax)
    upper = style.upper_panel(ax, 0.36)
    t = np.atleast_1d(result.t_us)
    largest = max(np.max(x) for x in (result.one, result.both, *result.free[1:]))
    top = round_up(max(largest, 1e-9)) if result.detuning_mhz and largest < 0.4 else 1.0
    keys = [Key("one atom excited", ONE, width=3.0), Key("both", BOTH, width=3.0)]
    for panel, curves in ((ax, (result.one, result.both)), (upper, result.free[1:])):
        for y, key in zip(curves, keys):
            style.draw(panel, t, y, key)
        axis.fix(panel, "y", "probability", (-0.04 * top, 1.22 * top), [0, top / 2, top])
    axis.linear(ax, "x", "time (µs)", 0, t.max() or 1.0, count=5)
    style.corner(upper, "two free atoms", 0.96)
    style.corner(ax, f"at R = {result.r:.3g} µm", 0.975)
    if result.lifetime_us:
        _warning(upper, f"Near the lifetime of {rounded(result.lifetime_us, digits=2)} µs")
    if not result.converged:
        _warning(ax, "Not converged at this distance")
    elif only(result.notes, Kind.UNCHECKED):
        _warning(ax, NOT_CHECKED)
    if not result.detuning_mhz:
        _periods(ax, upper, result.rabi_mhz)
        keys.append(Key("f: Rabi frequency of one atom", kind="text"))
    return style.legend(ax, keys, title_of(result, with_angle=True))


def _warning(ax: Axes, text: str) -> None:
    box = {"facecolor": "#ffe9a8", "edgecolor": "none"}
    look: dict[str, Any] = {"ha": "center", "color": "#1a1a1a", "bbox": box}
    ax.text(0.5, 0.6, text, transform=ax.transAxes, zorder=7, **look)


def _periods(ax: Axes, upper: Axes, rabi_mhz: float) -> None:
    """Free atoms are back in the ground state after 1/f, and blockaded ones after 1/(√2·f)."""
    for panel, period, text in ((upper, 1, "1/f"), (ax, 0.5**0.5, "1/(√2 f)")):
        if (time := period / rabi_mhz) < ax.get_xlim()[1]:
            style.vertical(panel, time, Key("", style.GREY, (2, 2), 1.2))
            panel.text(time, 1.1, f"{text} ", ha="right", va="center", color=style.ink(ax))


def distance_scan(result: DistanceScan, *, r: float | None = None, ax: Axes | None = None) -> Axes:
    """D or the dressed shift against R, beside what C6 alone would give.

    Args:
        result: From `drive.distance_scan()`.
        r: A distance in µm to mark with a line. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> drive = rx.Pair("Sr 50 1S0").in_fields().drive(rabi_mhz=1)
    >>> ax = rx.plots.distance_scan(drive.distance_scan(), r=4)
    >>> ax.get_ylabel()
    'double excitation D, log scale'
    """
    ax = style.axes(ax)
    alone = "C6 alone: not defined" if only(result.notes, Kind.UNDEFINED_C6) else "C6 alone"
    keys = [Key("all pair states", BOTH, width=2.6), Key(alone, style.ink(ax), (4, 2), 1.7)]
    too_close = against_r(ax, [], result)
    if result.double_excitation is not None:
        y = np.maximum(result.double_excitation, MIN_D / 10)
        from_c6 = result.from_c6
        axis.log_span(ax, "y", "double excitation D", MIN_D, 1.0)
        keys += _radius_and_leaks(ax, result)
    else:
        y = KHZ * np.asarray(result.dressed_shift)
        from_c6 = KHZ * result.from_c6
        axis.linear(ax, "y", "dressed shift (kHz)", *_dressed_range(result, y))
        style.horizontal(ax)
    for values, key, zorder in ((y, keys[0], 2), (from_c6, keys[1], 3)):
        changes_sign = values[1:] * values[:-1] < 0
        jumps = changes_sign & (np.abs(np.diff(values)) > MAX_STEP_SHARE * np.ptp(ax.get_ylim()))
        style.draw(ax, result.r, values, key, joined=~jumps, zorder=zorder)
    keys += [too_close] if result.detuning_mhz else [too_close, MEANING_OF_D]
    if r is not None:
        style.vertical(ax, r)
    return style.legend(ax, keys, title_of(result, with_angle=True))


def against_r(ax: Axes, above: list[Axes], result: DistanceScan | DrivenLevels) -> Key:
    """Set the axis of R, and mark what cannot be trusted. Returns the key for that."""
    far = result.r[-1]
    axis.linear(ax, "x", "R (µm)", 0, min(far, round_up(far / ROUND_STEP)), count=5)
    top = [*above, ax][0]
    style.strip(top, 0, max(result.converged_from, result.r[0]), UNCONVERGED.colour)
    if only(result.notes, Kind.UNCHECKED):
        _warning(top, NOT_CHECKED)
    return UNCONVERGED


def _dressed_range(result: DistanceScan, khz: Floats) -> Range:
    """It holds the plateau, f⁴/8Δ³, and most of the curve, but not the spikes at resonances."""
    f = 1e3 * result.rabi_mhz  # in kHz
    detuning = 1e3 * abs(result.detuning_mhz)  # in kHz
    plateau = min(f**4 / (8 * detuning**3), HIGHEST_PLATEAU * f)
    converged = khz[result.r >= min(result.converged_from, result.r[-1])]
    top = round_up(HEIGHT_OVER_BULK * max(plateau, np.quantile(np.abs(converged), BULK_SHARE)))
    margin = MARGIN_SHARE * top
    return -top if khz.min() < -margin else -margin, top if khz.max() > margin else margin


def _radius_and_leaks(ax: Axes, result: DistanceScan) -> list[Key]:
    keys = []
    if result.radius:
        keys.append(Key(RADIUS.label, RADIUS.colour, kind="dots"))
        style.draw(ax, result.radius, dynamics.threshold(), keys[-1], markersize=8, zorder=5)
    if result.leaks:
        keys.append(Key("leak", style.COLOURS[2], kind="dots"))
        r = [x.r for x in result.leaks]
        d = [x.double_excitation for x in result.leaks]
        style.draw(ax, r, d, keys[-1], markersize=6, zorder=5).pull = 3.0
    return keys


def excitation_map(
    result: ExcitationMap,
    *,
    r: float | None = None,
    theta_deg: float = 0.0,
    ax: Axes | None = None,
) -> Axes:
    """D for a second atom at each place around a first, with the fields along z.

    Args:
        result: From `drive.excitation_map()`.
        r: The distance in µm at which to draw the second atom. By default it is not drawn.
        theta_deg: Its angle from the z axis, in degrees. By default 0.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> drive = rx.Pair("Sr 50 1S0").in_fields().drive(rabi_mhz=1)
    >>> ax = rx.plots.excitation_map(drive.excitation_map(), r=4)
    >>> ax.get_ylabel()
    'z (µm), along the fields'
    """
    ax = style.axes(ax)
    edge = float(result.r[-1])
    _image(ax, _colours(pixels(result)), (-edge, edge, -edge, edge))
    _disc(ax, result)
    for theta, distances, values in result.leaks:
        _leak(ax, result, theta, distances, values)
    keys = [MEANING_OF_D, RADIUS, UNCONVERGED_DISC]
    x, z = _around(result, *_finer(result.theta, result.radius))
    style.draw(ax, x, z, RADIUS, zorder=4)
    _atom(ax, 0, 0, edge)
    if r is not None:
        _atom(ax, r * np.sin(np.radians(theta_deg)), r * np.cos(np.radians(theta_deg)), edge)

    axis.linear(ax, "x", "x (µm)", -edge, edge, count=5)
    axis.linear(ax, "y", "z (µm), along the fields", -edge, edge, count=5)
    _colour_scale(ax, edge)
    ax.set_aspect("equal")
    return style.legend(ax, keys, title_of(result))


def _colour_scale(ax: Axes, edge: float) -> None:
    """A strip outside the frame: beside the map where there is room, and else above it.

    It is in the same axes, so that it keeps to the square map. Places are in units of `edge`,
    which is half the width of the map.
    """
    room = ax.get_position(original=True).transformed(ax.figure.transFigure)
    ramp = np.geomspace(MIN_D, MAX_D, 128)
    powers = range(-4, 0)
    shares = [np.log(10.0**power / MIN_D) / np.log(MAX_D / MIN_D) for power in powers]

    def write(x: float, z: float, text: str, **look: Any) -> None:
        ax.text(x * edge, z * edge, text, color=style.ink(ax), **look)

    if room.width > MIN_WIDE_ASPECT * room.height:
        _image(ax, _colours(ramp[:, None]), (1.06 * edge, 1.14 * edge, -0.9 * edge, 0.7 * edge))
        for power, share in zip(powers, shares):
            write(1.17, 1.6 * share - 0.9, power_of_ten(power), va="center")
        write(1.06, 0.75, "D", va="bottom")
        ax.set_xlim(-edge, 1.48 * edge)
    else:
        _image(ax, _colours(ramp[None]), (-0.5 * edge, 0.95 * edge, 1.06 * edge, 1.14 * edge))
        for power, share in zip(powers, shares):
            write(1.45 * share - 0.5, 1.16, power_of_ten(power), ha="center", va="bottom")
        write(-0.55, 1.1, "D", ha="right", va="center")
        ax.set_ylim(-edge, 1.32 * edge)
    ax.spines[:].set_visible(False)
    outline = Rectangle((-edge, -edge), 2 * edge, 2 * edge, fill=False, color=style.ink(ax), lw=0.8)
    ax.add_artist(outline).set_clip_on(False)


def _disc(ax: Axes, result: ExcitationMap) -> None:
    """Where the atoms are too close. It is a shape, since pixels would give it a jagged edge."""
    theta = np.linspace(-np.pi, np.pi, DISC_POINTS)
    r = np.interp(folded(theta, result.theta[-1]), result.theta, result.converged_from)
    outline = np.column_stack([r * np.sin(theta), r * np.cos(theta)])
    inside = outline.clip(-result.r[-1], result.r[-1])
    ax.add_artist(Polygon(inside, facecolor=UNCONVERGED_DISC.colour, linewidth=0, zorder=1))


def _colours(d: Floats) -> np.ndarray:
    depth = np.log(np.clip(d, MIN_D, MAX_D) / MIN_D) / np.log(MAX_D / MIN_D)
    return colormaps["magma"](depth, bytes=True)


def _image(ax: Axes, colours: np.ndarray, extent: tuple[float, float, float, float]) -> None:
    image = AxesImage(ax, origin="lower", interpolation="nearest", extent=extent, zorder=0.5)
    image.set_data(colours)
    ax.add_image(image)


def _finer(theta: Floats, r: Floats) -> tuple[Floats, Floats]:
    """More points along a line. Like the shading, it is straight in ln R."""
    places = np.arange(ARC_POINTS * (len(theta) - 1) + 1) / ARC_POINTS
    known = np.arange(len(theta))
    return np.interp(places, known, theta), np.exp(np.interp(places, known, np.log(r)))


def _around(result: ExcitationMap, theta: Floats, r: Floats) -> tuple[Floats, Floats]:
    """x and z of a line and of its mirror images, with gaps between."""
    x, z = (np.append(r * f(theta), np.nan) for f in (np.sin, np.cos))
    if result.is_mirrored:
        x = np.append(x, x)
        z = np.append(z, -z)
    return np.append(x, -x), np.append(z, z)


def _leak(ax: Axes, result: ExcitationMap, theta: Floats, r: Floats, d: Floats) -> None:
    """In the colour of its D. It runs on for a part of a step of θ beyond each end."""
    beyond = [theta[0] - RUN_ON, *theta, theta[-1] + RUN_ON]
    longer = np.clip(beyond, 0, result.theta[-1])
    distances = np.pad(r, 1, "edge")
    values = np.pad(d, 1, "edge")
    arcs = [
        np.column_stack(_around(result, *_finer(longer[i : i + 2], distances[i : i + 2])))
        for i in range(len(longer) - 1)
    ]
    colours = _colours(np.sqrt(values[1:] * values[:-1])) / 255
    lines = LineCollection(arcs, colors=colours, linewidths=1.6, capstyle="round", zorder=3)
    ax.add_collection(lines, autolim=False)


def _atom(ax: Axes, x: float, z: float, edge: float) -> None:
    disc = Circle((x, z), 0.045 * edge, facecolor=ONE, edgecolor="white", linewidth=1.5, zorder=6)
    if max(abs(x), abs(z)) <= edge:  # beyond the map it would lie on the colour scale
        ax.add_artist(disc)


def title_of(result: Any, with_angle: bool = False) -> str:
    title = f"{result.title}, f = {result.rabi_mhz:g} MHz"
    return f"{title}, θ = {np.degrees(result.theta):.3g}°" if with_angle else title
