"""Plots of one pair state: against angle, against distance, and channel by channel."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ..text import fraction, state_label
from ..two_atoms.channels import Channels
from ..two_atoms.orientation import AngleScan
from ..two_atoms.perturbative import Curves
from ..two_atoms.potential import Potential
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
    """The weight of each (K, ±Ω) against θ, under the mean C6 (Figure 5)."""
    ax = style.axes(ax)
    upper, degrees = style.upper_panel(ax), np.degrees(result.theta)
    top_k = max(result.weights)[0]
    chosen = None if K is None else (K, abs(K if omega is None else omega))
    present = [label for label, weight in result.weights.items() if weight.max() > 1e-9]
    for label in present:
        key = style.state_key(label, top_k, 3.2 if label == chosen else 1.5)
        style.draw(ax, degrees, result.weights[label], key, state=label)
    if theta_deg is not None:
        for panel in (ax, upper):
            style.rule(panel, x=theta_deg, key=Key("", style.ink(ax), (), 1.2))
    if result.mean_c6 is None:
        upper.text(
            0.98, 0.3, "no C6: weights are of C5 eigenstates", color=style.ink(ax), **_corner(upper)
        )
        axis.fix(upper, "y", "", (0, 1), [])
    else:
        style.draw(upper, degrees, result.mean_c6, Key("⟨C6⟩", style.ink(ax), (), 2.2))
        if theta_deg is not None:
            style.ring(upper, theta_deg, float(np.interp(theta_deg, degrees, result.mean_c6)))
        axis.fit_values(upper, "y", "⟨C6⟩\n(GHz µm⁶)", result.mean_c6, count=3)
    low, high = min(0, degrees.min()), max(90, degrees.max())
    ticks = np.arange(45 * np.ceil(low / 45), high + 1, 45).tolist()
    axis.fix(ax, "x", "θ (degrees)", (low - 3, high + 3), ticks)
    ket = f"|{fraction(result.m1)}, {fraction(result.m2)}⟩".replace("-", "−")
    most = max(round(weight.max(), 9) for weight in result.weights.values())
    axis.fit_values(ax, "y", f"weight in {ket}", [0, most])
    return style.legend(ax, style.state_keys(present, top_k, chosen), result.title)


def potential(
    curve: Curves, *, others: Sequence[Potential] = (), scale: str = "auto", ax: Axes | None = None
) -> Axes:
    """The shift against R, non-perturbative beside perturbative, under their ratio (Figure 2).

    It takes `Pair.potential`, or `Pair.perturbative_curves` alone.
    """
    ax = style.axes(ax)
    upper, r, ink = style.upper_panel(ax, 0.28), np.atleast_1d(curve.r), style.ink(ax)
    laws: list[tuple[Any, Key]] = [
        (curve.c6, Key("C6/R⁶", ink, (), 1.3)),
        (curve.c5, Key("C5/R⁵", ink, (4, 2), 1.3)),
        (curve.c3, Key("C3/R³", ink, (6, 1.5, 1, 1.5), 1.3)),
    ]
    present = [(y, key) for y, key in laws if y is not None and np.any(y)] or laws[1:2]
    shown = [(1e3 * np.atleast_1d(y), key) for y, key in present]
    if curve.combined is not None and not np.allclose(curve.combined, laws[0][0], 1e-6, 0):
        shown.append((1e3 * np.atleast_1d(curve.combined), Key("combined", ink, (1, 1.5), 2.2)))
    for y, key in shown:
        style.draw(ax, r, y, key, zorder=5)
    keys, sound = [key for _, key in shown], r >= min(curve.le_roy_radius, r.max())
    values = [np.zeros(1)]

    if isinstance(curve, Potential):
        own = Key("non-perturbative", style.state_key((0, curve.omega), 0).colour, (), 4)
        ratio = Key(f"ratio to {_limit(curve)[1]}", style.ink(ax), (), 1.3)
        keys = [own, *keys, Key("states it mixes with", style.GREY, (), 0)]
        shift, overlap = 1e3 * np.atleast_1d(curve.shift), np.atleast_1d(curve.overlap)
        whole = _non_perturbative(ax, curve, own)
        style.draw(upper, r, overlap, own._replace(label="overlap", width=2))
        limit = 1e3 * np.atleast_1d(_limit(curve)[0])
        style.draw(upper, r, np.where(whole, shift / limit, np.nan), ratio)
        upper.text(0.98, 0.08, "overlap", color=own.colour, **_corner(upper))
        upper.text(0.98, 0.72, ratio.label, color=ink, **_corner(upper))
        # The pieces into which the state breaks, as dots whose area is their overlap.
        pieces = np.column_stack([shift, 1e3 * np.atleast_2d(curve.neighbours)])
        weights = np.column_stack([overlap * ~whole, np.atleast_2d(curve.neighbour_overlap)])
        at = np.nonzero(weights > 0.01)
        colours = np.where(at[1] == 0, own.colour, style.GREY).tolist()
        ax.scatter(r[at[0]], pieces[at], s=3 + 45 * weights[at], c=colours, linewidths=0)
        sound = whole & sound if (whole & sound).any() else sound
        values += [shift[sound], pieces[sound][weights[sound] > 0.2]]
        if curve.breakdown_radius:
            keys.append(
                Key(f"10 % off at {curve.breakdown_radius:.3g} µm", style.GREY, (2, 2), 1.8)
            )
            for panel in (ax, upper):
                style.rule(panel, x=curve.breakdown_radius, key=keys[-1])
        if scale != "linear":
            cap = 30 * np.abs(shift[sound]).max()
            values.append(3 * shift[sound])  # room for the dots
            values += [np.clip(y[sound], -cap, cap) for y, _ in shown]
    else:
        if curve.c6 is None:
            upper.text(
                0.98, 0.3, "no C6, so no non-perturbative curve", color=ink, **_corner(upper)
            )
        values += [y[sound] for y, _ in shown]
    for i, other in enumerate(others):
        name = f"{other.title}, {state_label(other.K, other.omega)}, {other.dataset}"
        keys.append(Key(name, style.GREY, style.DASHES[i % len(style.DASHES)], 2.8))
        values.append(1e3 * np.atleast_1d(other.shift)[_non_perturbative(ax, other, keys[-1])])

    keys.append(Key("inside Le Roy radius", style.GREY, (), 8))
    for panel in (ax, upper):
        size = max(curve.le_roy_radius - r.min() / 2, 0), 1
        shade = Rectangle((r.min() / 2, 0), *size, color=style.GREY, alpha=0.3, linewidth=0)
        shade.set_transform(panel.get_xaxis_transform())
        panel.add_artist(shade)
    style.rule(ax, y=0)
    if scale == "linear":
        axis.fit_values(ax, "x", "R (µm)", r)
    else:
        axis.log_span(ax, "x", "R (µm)", r.min(), r.max())
    ends = [abs(y[r.argmax()]) for y, _ in shown]
    floor = max(min(ends), max(ends) / 100)
    kind = "log" if scale == "auto" else scale
    axis.fit_values(ax, "y", "shift (MHz)", np.concatenate(values), kind, floor=floor)
    axis.fix(upper, "y", "", (-0.08, 1.6), [0, 0.5, 1, 1.5])
    return style.legend(ax, keys, f"{curve.title}, {state_label(curve.K, curve.omega)}")


def _limit(curve: Potential) -> tuple[Any, str]:
    """The perturbative curve that the shift tends to, and its name."""
    if curve.quadrupole or curve.c3.any():
        return curve.combined, "combined"
    return curve.c6, "C6/R⁶"


def _corner(ax: Axes) -> dict[str, Any]:
    return {"transform": ax.transAxes, "ha": "right", "va": "bottom", "fontsize": "small"}


def _non_perturbative(ax: Axes, curve: Potential, key: Key) -> np.ndarray:
    """Draw the shift where the state is still itself, and return where that is."""
    shift, whole = 1e3 * np.atleast_1d(curve.shift), np.atleast_1d(curve.overlap) > 0.45
    # A change of sign between two large values is a jump to another branch, not a zero.
    jump = (shift[1:] * shift[:-1] < 0) & (np.atleast_1d(curve.overlap)[1:] < 0.6)
    style.draw(ax, curve.r, np.where(whole, shift, np.nan), key, joined=~jump, zorder=3)
    return whole


def channels(result: Channels, *, count: int = 12, ax: Axes | None = None) -> Axes:
    """The leading contributions to C6 and their running sum, under 1/defect (Figure 1)."""
    ax = style.axes(ax)
    upper, values = style.upper_panel(ax), result.contribution[:count]
    rank, families = np.arange(1, len(values) + 1), np.array(result.families[:count])
    inverse, keys = 1 / result.defect[:count], []
    width = 30 * ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi / len(rank)
    for i, family in enumerate(dict.fromkeys(families.tolist())):
        keys.append(Key(family, style.COLOURS[i % len(style.COLOURS)], (), 7))
        at = families == family
        for panel, y in ((ax, values), (upper, inverse)):
            style.bars(panel, rank[at], 0, y[at], keys[-1].colour, width)
            tips = style.draw(panel, rank[at], y[at], keys[-1], visible=False)
            tips.texts = [result.names[j - 1] for j in rank[at]]
    keys += [Key("running sum", style.ink(ax)), Key("C6", style.GREY, (4, 2), 1.5)]
    running = result.running_sum
    style.draw(ax, rank, running[:count], keys[-2], marker="o", markersize=4, zorder=5)
    style.rule(ax, y=running[-1], key=keys[-1])
    for panel in (ax, upper):
        style.rule(panel, y=0)
    axis.span(ax, "x", "intermediate pair, by rank", 1, len(rank), pad=0.6)
    axis.fit_values(ax, "y", "part of C6 (GHz µm⁶)", [0, *values, *running[:count]])
    axis.fit_values(upper, "y", "1/defect\n(1/GHz)", [0, *inverse], count=3)
    return style.legend(ax, keys, f"{result.title}, {state_label(result.K, result.omega)}")
