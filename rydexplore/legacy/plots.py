"""The plots that `rx.plots` keeps for old programs: the blockade against θ, and `zeeman`."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator

from ..errors import InputError
from ..plots import axis, style
from ..plots.style import Key
from ..signatures import short_signature
from ..two_atoms.driven.radius import LabBlockade
from ..units import Floats
from .blockade import Blockade
from .zeeman import Zeeman


@short_signature
def blockade(
    result: Blockade | LabBlockade, *, theta_deg: float | None = None, ax: Axes | None = None
) -> Axes:
    """The blockade radius: against θ if it is in fields, and else as a polar plot.

    Args:
        result: From `pair.blockade()` or `pair.in_fields().blockade()`.
        theta_deg: An angle in degrees to mark. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> ax = rx.plots.blockade(rx.Pair("Sr 50 1P1").blockade(1))
    >>> ax.get_ylabel()
    'along the axis (µm)'
    """
    if isinstance(result, LabBlockade):
        return _in_fields(result, theta_deg, style.axes(ax))
    ax, theta = style.axes(ax), np.atleast_1d(result.theta)
    around = np.append(theta, -theta[::-1])  # the radius is the same all round the axis

    def outline(radius: Floats) -> tuple[Floats, Floats]:
        both = np.append(radius, np.atleast_1d(radius)[::-1])
        return both * np.sin(around), both * np.cos(around)

    keys = [
        Key("radius", style.COLOURS[0], width=3.2),
        Key("without C5", style.COLOURS[2], (4, 2), 1.6),
        Key("from mean C6", style.COLOURS[1], (1, 1.5), 2),
        style.band_key("perturbation theory fails"),
    ]
    radii = result.radius, result.radius_c6, result.radius_mean
    for radius, key in zip(radii, keys):
        curve = style.draw(ax, *outline(radius), key)
        points = zip(np.abs(np.degrees(around)), np.hypot(*outline(radius)))
        curve.texts = [f"{key.label} at θ = {t:.0f}°, {r:.3g} µm" for t, r in points].__getitem__
    shade = np.column_stack(outline(result.valid_from))
    ax.add_artist(Polygon(shade, color=style.GREY, alpha=0.3, linewidth=0))
    rings = np.array(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, np.max(radii)))[1:]
    edge, circle, grid = rings[-1], np.linspace(0, 2 * np.pi, 91), Key("", style.GREY, width=0.5)
    for ring in rings:
        style.draw(ax, ring * np.sin(circle), ring * np.cos(circle), grid, zorder=1)
    for degrees in range(0, 360, 45):
        x, y = edge * np.sin(np.radians(degrees)), edge * np.cos(np.radians(degrees))
        style.draw(ax, [0, x], [0, y], grid, zorder=1)
        if degrees <= 180:
            label = f"{degrees}°"
            ax.text(1.15 * x, 1.12 * y, label, ha="center", va="center", color=style.ink(ax))
    if theta_deg is not None:
        angle = np.radians(theta_deg)
        r = np.interp(angle, theta, np.atleast_1d(result.radius))
        style.ring(ax, r * np.sin(angle), r * np.cos(angle))
    ticks = [float(f"{t:.6g}") for t in (*-rings[1::2][::-1], 0, *rings[1::2])]
    axis.fix(ax, "x", "across the axis (µm)", (-1.3 * edge, 1.3 * edge), ticks)
    axis.fix(ax, "y", "along the axis (µm)", (-1.25 * edge, 1.25 * edge), ticks)
    ax.set_aspect("equal")
    return style.legend(ax, keys, f"{result.title}, Rabi frequency {result.rabi_mhz:g} MHz")


@short_signature
def zeeman(result: Zeeman, *, field: float | None = None, ax: Axes | None = None) -> Axes:
    """The shifts that the prepared state shows against the field; a dot's area is its weight.

    Args:
        result: From `pair.zeeman()`.
        field: A field in gauss to mark with a line. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> ax = rx.plots.zeeman(rx.Pair("Sr 50 1P1").zeeman(4, np.pi / 2))
    >>> ax.get_ylabel()
    'shift (MHz)'
    """
    fields = np.atleast_1d(result.field)
    if fields.min() <= 0:
        raise InputError("This plot has a logarithmic axis, so it needs fields above zero.")
    ax = style.axes(ax)
    upper = style.upper_panel(ax, 0.22)
    shifts, weights = 1e3 * np.atleast_2d(result.shifts), np.atleast_2d(result.weights)
    keys = [
        Key("eigenstates", style.COLOURS[0], kind="dots"),
        Key("strong field", style.ink(ax), (4, 2), 1.5),
    ]
    at = np.nonzero(weights > 0.003)
    ax.scatter(fields[at[0]], shifts[at], s=1 + 50 * weights[at], c=keys[0].colour, linewidths=0)
    style.draw(ax, fields, 1e3 * result.shift, keys[0]._replace(label="shift"), visible=False)
    style.horizontal(ax, 1e3 * result.diagonal, keys[1])
    style.draw(upper, fields, weights.max(axis=1), Key("largest weight", keys[0].colour))
    for panel in (ax, upper):
        if field:
            style.vertical(panel, field)
        if result.max_field < fields.max():
            style.strip(panel, result.max_field, fields.max(), style.GREY)
    if result.max_field < fields.max():
        keys.append(style.band_key("model fails"))
    axis.log_span(ax, "x", "magnetic field (G)", fields.min(), fields.max())
    strong = shifts[weights >= min(0.1, weights.max())]
    axis.fit_values(ax, "y", "shift (MHz)", [0, 1e3 * result.diagonal, *strong])
    axis.fix(upper, "y", "weight", (-0.1, 1.15), [0, 1])
    title = f"{result.title}, R = {result.r:g} µm, θ = {np.degrees(result.theta):.0f}°"
    return style.legend(ax, keys, title)


def _in_fields(result: LabBlockade, theta_deg: float | None, ax: Axes) -> Axes:
    degrees, radius = np.atleast_1d(np.degrees(result.theta), result.radius)
    valid = np.atleast_1d(result.valid)
    keys = [
        Key("with all pair states", style.COLOURS[0], width=3.2),
        Key("from C6", style.ink(ax), (4, 2), 1.7),
    ]
    style.draw(ax, degrees, np.where(valid, radius, np.nan), keys[0], marker="o", markersize=5)
    style.draw(ax, degrees, result.radius_c6, keys[1], zorder=3)
    if not valid.all():
        keys.append(Key("upper bound", style.COLOURS[1], kind="dots"))
        style.draw(ax, degrees[~valid], radius[~valid], keys[-1])
    if theta_deg is not None:
        style.vertical(ax, theta_deg)
    axis.angles(ax, degrees)
    top = max(radius.max(), min(np.max(result.radius_c6), 1.5 * radius.max()))
    axis.fit_values(ax, "y", "blockade radius (µm)", [0, top])
    return style.legend(ax, keys, f"{result.title}, Rabi frequency {result.rabi_mhz:g} MHz")
