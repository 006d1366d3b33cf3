"""Plots for an experiment: the blockade, a magnetic field, and a fit to measured levels."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator

from ..errors import InputError
from ..fitting.fit import Fit
from ..two_atoms.driven.radius import LabBlockade
from ..two_atoms.laboratory.blockade import Blockade
from ..two_atoms.laboratory.zeeman import Zeeman
from ..units import Floats
from . import axis, style
from .fields import blockade_in_fields
from .style import Key


def blockade(
    result: Blockade | LabBlockade, *, theta_deg: float | None = None, ax: Axes | None = None
) -> Axes:
    """The blockade radius: in fields against θ, and else as a polar plot on a plain `ax`."""
    if isinstance(result, LabBlockade):
        return blockade_in_fields(result, theta_deg, style.axes(ax))
    ax, theta = style.axes(ax), np.atleast_1d(result.theta)
    around = np.append(theta, -theta[::-1])  # the radius is the same all round the axis

    def outline(radius: Floats) -> tuple[Floats, Floats]:
        both = np.append(radius, np.atleast_1d(radius)[::-1])
        return both * np.sin(around), both * np.cos(around)

    keys = [
        Key("radius", style.COLOURS[0], (), 3.2),
        Key("without C5", style.COLOURS[2], (4, 2), 1.6),
        Key("from mean C6", style.COLOURS[1], (1, 1.5), 2),
        Key("perturbation theory fails", style.GREY, (), 8),
    ]
    radii = result.radius, result.radius_c6, result.radius_mean
    for radius, key in zip(radii, keys):
        curve = style.draw(ax, *outline(radius), key)
        points = zip(np.abs(np.degrees(around)), np.hypot(*outline(radius)))
        curve.texts = [f"{key.label} at θ = {t:.0f}°, {r:.3g} µm" for t, r in points].__getitem__
    shade = np.column_stack(outline(result.valid_from))
    ax.add_artist(Polygon(shade, color=style.GREY, alpha=0.3, linewidth=0))
    rings = np.array(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, np.max(radii)))[1:]
    edge, circle, grid = rings[-1], np.linspace(0, 2 * np.pi, 91), Key("", style.GREY, (), 0.5)
    for ring in rings:
        style.draw(ax, ring * np.sin(circle), ring * np.cos(circle), grid, zorder=1)
    for degrees in range(0, 360, 45):
        x, y = edge * np.sin(np.radians(degrees)), edge * np.cos(np.radians(degrees))
        style.draw(ax, [0, x], [0, y], grid, zorder=1)
        if degrees <= 180:
            ax.text(
                1.15 * x, 1.12 * y, f"{degrees}°", ha="center", va="center", color=style.ink(ax)
            )
    if theta_deg is not None:
        angle = np.radians(theta_deg)
        r = np.interp(angle, theta, np.atleast_1d(result.radius))
        style.ring(ax, r * np.sin(angle), r * np.cos(angle))
    ticks = [float(f"{t:.6g}") for t in (*-rings[1::2][::-1], 0, *rings[1::2])]
    axis.fix(ax, "x", "across the axis (µm)", (-1.3 * edge, 1.3 * edge), ticks)
    axis.fix(ax, "y", "along the axis (µm)", (-1.25 * edge, 1.25 * edge), ticks)
    ax.set_aspect("equal")
    return style.legend(ax, keys, f"{result.title}, Rabi frequency {result.rabi_mhz:g} MHz")


def zeeman(result: Zeeman, *, field: float | None = None, ax: Axes | None = None) -> Axes:
    """The shifts that the prepared state shows against the field; a dot's area is its weight."""
    fields = np.atleast_1d(result.field)
    if fields.min() <= 0:
        raise InputError("This plot has a logarithmic axis, so it needs fields above zero.")
    ax = style.axes(ax)
    upper = style.upper_panel(ax, 0.22)
    shifts, weights = 1e3 * np.atleast_2d(result.shifts), np.atleast_2d(result.weights)
    keys = [
        Key("eigenstates", style.COLOURS[0], (), 0),
        Key("strong field", style.ink(ax), (4, 2), 1.5),
    ]
    at = np.nonzero(weights > 0.003)
    ax.scatter(fields[at[0]], shifts[at], s=1 + 50 * weights[at], c=keys[0].colour, linewidths=0)
    style.draw(ax, fields, 1e3 * result.shift, keys[0]._replace(label="shift"), visible=False)
    style.rule(ax, y=1e3 * result.diagonal, key=keys[1])
    style.draw(upper, fields, weights.max(axis=1), Key("largest weight", keys[0].colour))
    for panel in (ax, upper):
        if field:
            style.rule(panel, x=field, key=Key("", style.ink(ax), (), 1.2))
        if result.max_field < fields.max():
            style.strip(panel, result.max_field, fields.max(), style.GREY)
    if result.max_field < fields.max():
        keys.append(Key("model fails", style.GREY, (), 8))
    axis.log_span(ax, "x", "magnetic field (G)", fields.min(), fields.max())
    strong = shifts[weights >= min(0.1, weights.max())]
    axis.fit_values(ax, "y", "shift (MHz)", [0, 1e3 * result.diagonal, *strong])
    axis.fix(upper, "y", "weight", (-0.1, 1.15), [0, 1])
    title = f"{result.title}, R = {result.r:g} µm, θ = {np.degrees(result.theta):.0f}°"
    return style.legend(ax, keys, title)


def fit(result: Fit, *, ax: Axes | None = None) -> Axes:
    """The residuals of a Rydberg-Ritz fit, under the quantum defects."""
    ax = style.axes(ax)
    upper = style.upper_panel(ax, 0.5)
    keys = [Key("measured", style.COLOURS[0], (), 0), Key("Rydberg-Ritz fit", style.COLOURS[1])]
    style.draw(upper, result.n, result.fitted_defect, keys[1])
    style.draw(upper, result.n, result.defect, keys[0])
    style.draw(ax, result.n, result.residuals, keys[0])
    error = 0 if result.uncertainty is None else result.uncertainty
    ends = result.residuals - error, result.residuals + error
    style.bars(ax, result.n, *ends, keys[0].colour, 1.2)
    style.rule(ax, y=0)
    axis.span(ax, "x", "n", result.n[0], result.n[-1], pad=1)
    axis.fit_values(upper, "y", "quantum defect", [result.defect, result.fitted_defect], count=3)
    axis.fit_values(ax, "y", "residual (cm⁻¹)", ends, count=4)
    return style.legend(ax, keys, result.title)
