"""The two atoms, to scale."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.image import AxesImage
from matplotlib.patches import Circle

from ...common.arrays import decades
from ...common.errors import InputError, numbers
from ...common.text import fraction, rounded
from ...common.units import BOHR
from ...pictures.clouds import half_frame, shade
from ...two_atoms.laboratory.atoms import TwoAtoms
from .. import axis, style
from ..style import Key
from . import parts
from .parts import OF_ATOMS, Place

LE_ROY = Key("Le Roy radius", style.GREY, (4, 2), 1.5)
LE_ROY_SHADE = "#8c8c8c18"
INK = 3.5  # the opacity is 1 − exp(−INK·shade), so that a thin lobe shows from afar
PRINT_PIXELS = 256  # from the centre of a cloud to its edge, in a figure that may be enlarged
MIN_PIXELS = 8  # on screen, where a cloud has as many as it fills
ARC_RADIUS = 1.6  # of the angle θ, in font sizes
CLEARANCE = 0.8  # in font sizes, from a line to the middle of the letter that names it
INSET = 0.5  # in font sizes, from the frame to what stands at its edge
MIN_OPEN_ANGLE = math.radians(40)  # from which the letter θ fits inside its angle
SCALE_BAR_SHARE = 0.7  # of half the frame: the most that the bar takes


def atoms(
    result: TwoAtoms,
    *,
    limits: tuple[float, float, float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The two electron clouds to scale, shaded by r²|ψ|², with the Le Roy radius around atom 1.

    Args:
        result: From `pair.atoms()`.
        limits: (left, right, bottom, top) in µm from the middle. By default they hold both atoms.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> ax = rx.plots.atoms(rx.Pair("Sr 50 1P1").atoms(r=1.3, theta=np.radians(55)))
    >>> len(ax.images)
    2
    """
    ends = None if limits is None else _checked(limits)
    ax = style.axes(ax)
    left, right, bottom, top = ends or _filling(ax, half_frame(result))
    axis.fix(ax, "x", "", (left, right), [])
    axis.fix(ax, "y", "", (bottom, top), [])
    ax.set_aspect("equal")
    width, height = style.room(ax)
    points_per_um = min(width / (right - left), height / (top - bottom))

    keys = [_atom(ax, result, i, points_per_um) for i in (0, 1)]
    _le_roy_circle(ax, result)
    _distance_and_angle(ax, result, points_per_um)
    _scale_bar(ax, SCALE_BAR_SHARE * min(right - left, top - bottom) / 2, points_per_um)
    style.explain(ax, _explanation(result))
    return style.legend(ax, [*keys, LE_ROY], result.title)


def _checked(limits: tuple[float, ...]) -> tuple[float, ...]:
    ends = numbers(limits, "limits (µm)")
    if ends.shape != (4,) or ends[0] >= ends[1] or ends[2] >= ends[3]:
        raise InputError("limits must be (left, right, bottom, top) in µm, like (-2, 2, -1, 1).")
    return tuple(ends.tolist())


def _filling(ax: Axes, half: float) -> tuple[float, ...]:
    """Limits with the shape of the axes, whose shorter side reaches from −half to half."""
    width, height = style.room(ax)
    across = half * max(1, width / height)
    up = half * max(1, height / width)
    return -across, across, -up, up


def _towards(angle: float, length: float) -> Place:
    """(x, z), at an angle from the z axis."""
    return length * math.sin(angle), length * math.cos(angle)


def _atom(ax: Axes, result: TwoAtoms, i: int, points_per_um: float) -> Key:
    x, z = result.positions[i]
    edge = BOHR * result.clouds[i].edge
    pixels = PRINT_PIXELS
    if isinstance(ax.figure, style.LiveFigure):
        on_screen = round(edge * points_per_um * ax.figure.dpi / 72)
        pixels = min(max(on_screen, MIN_PIXELS), PRINT_PIXELS)
    opacity = 1 - np.exp(-INK * shade(result.clouds[i], pixels))
    colours = np.empty((*opacity.shape, 4))
    colours[..., :3] = to_rgb(OF_ATOMS[i])
    colours[..., 3] = opacity
    extent = x - edge, x + edge, z - edge, z + edge
    image = AxesImage(ax, origin="lower", interpolation="bilinear", extent=extent, zorder=2)
    image.set_data(np.round(255 * colours).astype(np.uint8))
    image.set_clip_box(ax.bbox)
    ax.add_image(image)

    m = fraction((result.m1, result.m2)[i]).replace("-", "−")
    size = f"⟨r⟩ = {rounded(result.mean_radius[i], digits=2)} µm"
    key = Key(f"{i + 1}: {size}", OF_ATOMS[i], kind="dots")
    nucleus = style.draw(ax, x, z, key, markersize=3, zorder=5)
    style.describe(nucleus, f"Atom {i + 1}: {result.names[i]}, M = {m}\n{size}")
    return key


def _le_roy_circle(ax: Axes, result: TwoAtoms) -> None:
    x, z = result.positions[0]
    radius = result.le_roy_radius
    ax.add_artist(Circle((x, z), radius, color=LE_ROY_SHADE, linewidth=0, zorder=0.5))
    around = np.linspace(0, 2 * np.pi, 121)
    circle = style.draw(ax, x + radius * np.sin(around), z + radius * np.cos(around), LE_ROY)
    style.describe(circle, f"Le Roy radius: {rounded(radius, digits=3)} µm\n2(√⟨r₁²⟩ + √⟨r₂²⟩)")


def _distance_and_angle(ax: Axes, result: TwoAtoms, points_per_um: float) -> None:
    """The line R, the axis z and the angle between. The values stand in a corner."""
    size = parts.font_size(ax)
    ink = style.ink(ax)
    theta = result.theta
    left, _ = ax.get_xlim()
    _, top = ax.get_ylim()
    clearance = CLEARANCE * size
    inset = INSET * size
    xs, zs = zip(*result.positions)
    style.draw(ax, xs, zs, Key("", ink, width=1.2), zorder=3)
    parts.arrow(ax, (0, 0), (0, top - inset / points_per_um), style.GREY, 1.0, zorder=1)
    parts.write(ax, (0, top), "z", (clearance, -clearance), color=style.GREY)

    arc = np.linspace(0, theta, 30)
    radius = ARC_RADIUS * size / points_per_um
    style.draw(ax, radius * np.sin(arc), radius * np.cos(arc), Key("", style.COLOURS[1]), zorder=3)
    beside = theta / 2 if theta >= MIN_OPEN_ANGLE else -MIN_OPEN_ANGLE / 2
    offset = _towards(beside, ARC_RADIUS * size + clearance)
    parts.write(ax, (0, 0), "θ", offset, color=style.COLOURS[1], weight="bold")

    across = theta + math.pi / 2  # the side of the line on which θ is not
    parts.write(ax, (0, 0), "R", _towards(across, size), weight="bold")
    for i, (place, cloud) in enumerate(zip(result.positions, result.clouds)):
        offset = _towards(across, BOHR * cloud.edge * points_per_um + clearance)
        parts.write(ax, place, str(i + 1), offset, color=OF_ATOMS[i], weight="bold")

    values = f"R = {result.r:.4g} µm\nθ = {math.degrees(theta):.4g}°".replace("-", "−")
    parts.write(ax, (left, top), values, (inset, -inset), ha="left", va="top")


def _scale_bar(ax: Axes, longest: float, points_per_um: float) -> None:
    lengths = decades((10, 20, 50), math.floor(math.log10(longest)), count=1)
    length = max(x for x in lengths if x <= longest)
    _, right = ax.get_xlim()
    bottom, _ = ax.get_ylim()
    inset = INSET * parts.font_size(ax)
    end = right - 2 * inset / points_per_um
    z = bottom + 2 * inset / points_per_um
    bar = Key("", style.ink(ax), width=3)
    style.draw(ax, [end - length, end], [z, z], bar, solid_capstyle="butt", zorder=5)
    parts.write(ax, (end, z), f"{length:g} µm", (0, inset), ha="right", va="bottom")


def _explanation(result: TwoAtoms) -> str:
    radius = f"the Le Roy radius of {rounded(result.le_roy_radius, digits=3)} µm"
    where = f"Once R is less than {radius},"
    if result.r < result.le_roy_radius:
        where = f"R is now less than {radius}, so"
    return (
        f"The shade is r²|ψ|², where the electron is found. {where} the clouds are too near for "
        "C6 to be trusted, even before they touch."
    )
