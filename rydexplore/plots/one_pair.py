"""Plots of one pair state: against angle, and channel by channel."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..common.notes import Kind, only
from ..common.text import ket, state_label
from ..two_atoms.coefficients.channels import Channels
from ..two_atoms.coefficients.orientation import AngleScan
from . import axis, style
from .style import Key


def composition(
    result: AngleScan,
    K: float | None = None,
    omega: float | None = None,
    *,
    theta_deg: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The weight of each (K, ±Ω) against θ, under the mean C6 (Figure 5).

    Args:
        result: From `pair.angle_scan()`.
        K, omega: The eigenstate to draw thick. By default none, and Ω = K.
        theta_deg: An angle in degrees to mark. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> ax = rx.plots.composition(rx.Pair("Sr 50 1P1").angle_scan(), theta_deg=45)
    >>> ax.get_ylabel()
    'weight in |1, 1⟩'
    """
    ax = style.axes(ax)
    upper = style.upper_panel(ax, 0.36)
    degrees = np.degrees(result.theta)
    top_k = max(result.weights)[0]
    chosen = None if K is None else (K, abs(K if omega is None else omega))
    present = [label for label, weight in result.weights.items() if weight.max() > 1e-9]
    shown = present
    if len(present) > style.MAX_NAMED_STATES:  # the chosen state, and the two heaviest others
        heaviest = sorted(present, key=lambda x: (x != chosen, -result.weights[x].mean()))
        shown = sorted(heaviest[:3])
    keys = [style.HEADING]
    for label in shown:
        keys.append(style.state_key(label, top_k, label == chosen))
        curve = style.draw(ax, degrees, result.weights[label], keys[-1])
        curve.texts = ([state_label(*label)] * len(degrees)).__getitem__
        curve.targets = ([style.Target(label=label)] * len(degrees)).__getitem__
    if shown != present:
        style.receded(ax, degrees, {x: result.weights[x] for x in present if x not in shown})
        keys.append(Key("others", style.FAINT))
    if theta_deg is not None:
        for panel in (ax, upper):
            style.vertical(panel, theta_deg)
    if result.mean_c6 is None:
        style.corner(upper, "no C6: weights are of C5 eigenstates", 0.3)
        axis.fix(upper, "y", "", (0, 1), [])
    elif np.isnan(result.mean_c6).all():
        style.corner(upper, "⟨C6⟩ is not defined\nso near a resonance", 0.3)
        axis.fix(upper, "y", "", (0, 1), [])
    else:
        style.draw(upper, degrees, result.mean_c6, Key("⟨C6⟩", style.ink(ax), width=2.2))
        if theta_deg is not None:
            style.ring(upper, theta_deg, float(np.interp(theta_deg, degrees, result.mean_c6)))
        if (is_undefined := np.isnan(result.mean_c6)).any():
            style.corner(upper, "gaps: not defined", 0.05)
        axis.fit_values(upper, "⟨C6⟩ (GHz µm⁶)", result.mean_c6[~is_undefined], count=3)
    axis.angles(ax, degrees)
    most = max(round(weight.max(), 9) for weight in result.weights.values())
    axis.fit_values(ax, f"weight in {ket(result.m1, result.m2)}", [0, most])
    return style.legend(ax, keys, result.title)


def channels(result: Channels, *, count: int = 12, ax: Axes | None = None) -> Axes:
    """The leading contributions to C6 and their running sum, under 1/defect (Figure 1).

    Args:
        result: From `pair.channels()`.
        count: How many of the largest to draw. By default 12.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> ax = rx.plots.channels(rx.Pair("Sr 50 1P1").channels(), count=5)
    >>> ax.get_ylabel()
    'part of C6 (GHz µm⁶)'
    """
    ax = style.axes(ax)
    upper = style.upper_panel(ax)
    values = result.contribution[:count]
    rank = np.arange(1, len(values) + 1)
    families = np.array(result.families[:count])
    inverse = 1 / result.defect[:count]
    keys = []
    width = 30 * ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi / len(rank)
    for i, family in enumerate(dict.fromkeys(families.tolist())):
        keys.append(Key(family, style.COLOURS[i % len(style.COLOURS)], width=7))
        at = families == family
        for panel, y in ((ax, values), (upper, inverse)):
            style.bars(panel, rank[at], 0, y[at], keys[-1].colour, width)
            tips = style.draw(panel, rank[at], y[at], keys[-1], visible=False)
            tips.texts = [result.names[j - 1] for j in rank[at]].__getitem__
    total = "sum (C6 not defined)" if only(result.notes, Kind.UNDEFINED_C6) else "C6"
    keys += [Key("running sum", style.ink(ax)), Key(total, style.GREY, (4, 2), 1.5)]
    running = result.running_sum
    style.draw(ax, rank, running[:count], keys[-2], marker="o", markersize=4, zorder=5)
    style.horizontal(ax, running[-1], keys[-1])
    for panel in (ax, upper):
        style.horizontal(panel)
    axis.span(ax, "x", "intermediate pair, by rank", 1, len(rank), pad=0.6)
    axis.fit_values(ax, "part of C6 (GHz µm⁶)", [0, *values, *running[:count]])
    axis.fit_values(upper, "1/Δ (GHz⁻¹)", [0, *inverse], count=3)
    return style.legend(ax, keys, style.title_with_state(result))
