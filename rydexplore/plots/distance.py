"""The shift against the distance: the diagonalization beside the perturbative laws (Figure 2)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb

from ..errors import InputError
from ..two_atoms.coefficients.laws import PowerLaws, round_up
from ..two_atoms.diagonalized.potential import Potential
from ..units import Floats
from . import axis, style
from .style import Key

WIDEST = 6.0  # points, for an overlap of 1
LEFT_OUT = style.COLOURS[4]


def potential(
    curve: PowerLaws,
    *,
    others: Sequence[Potential] = (),
    scale: str = "auto",
    ax: Axes | None = None,
) -> Axes:
    """Each eigenstate is a line whose weight shows its overlap with the chosen state.

    It takes a potential, or `Pair.perturbative_curves` alone. 'auto' is linear, and framed on where
    the curves part; 'linear' shows every distance; 'log' adds the overlap and the ratio.
    """
    if scale not in axis.SCALES:
        raise InputError(f"scale must be one of {', '.join(axis.SCALES)}, not {scale!r}.")
    ax, r = style.axes(ax), np.atleast_1d(curve.r)
    panels = [ax, style.upper_panel(ax, 0.28)] if scale == "log" else [ax]
    laws = _laws(ax, curve, every=scale == "log")
    for y, key in laws:
        style.draw(ax, r, y, key, zorder=5)
    keys = [key for _, key in laws]
    if scale == "log":
        _log_axes(ax, panels[1], curve, [y for y, _ in laws], others)
    else:
        _linear_axes(ax, curve, framed=scale == "auto")

    if isinstance(curve, Potential):
        name = "with quadrupoles" if curve.quadrupole else "dipole-dipole"
        keys.insert(0, Key(f"{name}, diagonalized", style.COLOURS[0], (), 4.5))
        _weighted(ax, curve, keys[0])
        _remarks(panels, curve)
    elif curve.c6 is None:
        style.corner(ax, "no C6, so no diagonalization", 0.93)
    for i, other in enumerate(others):
        name = f"{other.title}, {other.label}, {other.dataset}"
        keys.append(Key(name, style.COLOURS[1 + i % 5], style.DASHES[i % len(style.DASHES)], 2.2))
        _leading(ax, other, keys[-1])
    if curve.le_roy_radius > ax.get_xlim()[0]:
        for panel in panels:
            style.strip(panel, ax.get_xlim()[0], curve.le_roy_radius, style.GREY)
        _beside(ax, curve.le_roy_radius, "Le Roy radius", y=0.06, va="bottom", rotation=90)
    style.rule(ax, y=0)
    return style.legend(ax, keys, f"{curve.title}, {curve.label}")


def _laws(ax: Axes, curve: PowerLaws, every: bool) -> list[tuple[Floats, Key]]:
    """The perturbative curves in MHz: C6 and the sum of all terms, or `every` term too."""
    ink = style.ink(ax)
    terms: list[tuple[Any, Key]] = [
        (curve.c6, Key("C6/R⁶", ink, (4, 2), 1.7)),
        (curve.c5, Key("C5/R⁵", ink, (), 1.0)),
        (curve.c3, Key("C3/R³", ink, (6, 1.5, 1, 1.5), 1.3)),
    ]
    present = [(y, key) for y, key in terms if y is not None and np.any(y)] or terms[1:2]
    shown = present if every or curve.c6 is None else present[:1]
    if curve.combined is not None and not np.allclose(curve.combined, present[0][0], 1e-3, 0):
        names = [key.label[:2] for _, key in present[1:]]
        label = f"with {' and '.join(names)}" if names and curve.K is not None else "perturbative"
        shown.append((curve.combined, Key(label, ink, (1, 1.5), 1.9)))
    return [(1e3 * np.atleast_1d(y), key) for y, key in shown]


def _linear_axes(ax: Axes, curve: PowerLaws, framed: bool) -> None:
    r, (near, far), (low, high) = np.atleast_1d(curve.r), *curve.focus
    if not (framed and r.min() <= 1.01 * near and r.max() >= 0.99 * far):
        near, far = (r.min(), r.max()) if r.size > 1 else (0.9 * r[0], 1.1 * r[0])
    inside = (near <= r) & (r <= far)
    law = curve.c5 + curve.c3 if curve.combined is None else curve.combined
    values = np.atleast_1d(curve.shift if isinstance(curve, Potential) else law)[inside]
    if near > 1.3 * curve.focus.r[0] and values.any():  # further out, where the shift is small
        if isinstance(curve, Potential):  # at a resonance, the other branch counts as much
            heavy = np.atleast_2d(curve.neighbour_overlap)[inside] > 0.25
            values = np.append(values, np.atleast_2d(curve.neighbours)[inside][heavy])
        top = round_up(np.abs(values).max())
        low, high = -top * (0.05 + (values.min() < 0)), top * (0.05 + (values.max() > 0))
    elif isinstance(curve, Potential) and curve.K is not None:
        # The frame comes from C6. Widen it to hold the curve for as long as the state is itself.
        inwards = np.argsort(-r[inside])
        whole = np.atleast_1d(curve.overlap)[inside][inwards] > 0.4
        whole &= np.cumsum(~whole) < 4  # a narrow crossing does not end it
        reach = max(values[inwards][whole], key=abs, default=0.0)
        if not low <= reach <= high:
            top = max(round_up(1.1 * abs(reach)), 0.6 * max(-low, high))
            low, high = (-0.6 * top, top) if reach > 0 else (-top, 0.6 * top)
    axis.linear(ax, "x", "R (µm)", near, far)
    axis.linear(ax, "y", "shift (MHz)", 1e3 * low, 1e3 * high, count=8)


def _log_axes(
    ax: Axes, upper: Axes, curve: PowerLaws, laws: list[Floats], others: Sequence[Potential]
) -> None:
    r = np.atleast_1d(curve.r)
    sound = r >= min(curve.le_roy_radius, r.max())
    values = [np.zeros(1), *(y[sound] for y in laws)]
    if isinstance(curve, Potential):
        shift, overlap = 1e3 * np.atleast_1d(curve.shift), np.atleast_1d(curve.overlap)
        whole = overlap > 0.45
        sound = whole & sound if (whole & sound).any() else sound
        cap = 30 * np.abs(shift[sound]).max()
        values = [np.zeros(1), 3 * shift[sound], *(np.clip(y[sound], -cap, cap) for y in laws)]
        values += [1e3 * np.atleast_1d(x.shift)[np.atleast_1d(x.overlap) > 0.45] for x in others]
        only_c6 = curve.K is not None and not (curve.quadrupole or curve.c3.any())
        limit = 1e3 * np.atleast_1d(np.asarray(curve.c6 if only_c6 else curve.combined))
        ratio = Key(f"ratio to {'C6/R⁶' if only_c6 else 'perturbative'}", style.ink(ax), (), 1.3)
        style.draw(upper, r, np.where(whole, shift / limit, np.nan), ratio)
        style.draw(upper, r, overlap, Key("overlap", style.COLOURS[0]))
        style.corner(upper, "overlap", 0.08, style.COLOURS[0])
        style.corner(upper, ratio.label, 0.72)
    axis.log_span(ax, "x", "R (µm)", r.min(), r.max())
    ends = [abs(y[r.argmax()]) for y in laws]
    floor = max(min(ends), max(ends) / 100)
    axis.fit_values(ax, "y", "shift (MHz)", np.concatenate(values), "log", floor=floor)
    axis.fix(upper, "y", "", (-0.08, 1.6), [0, 0.5, 1, 1.5])


def _weighted(ax: Axes, result: Potential, key: Key) -> None:
    """Every curve, wider and darker with its overlap. Pointing at one names its pair states."""
    curves = result.curves
    owner = np.repeat(np.arange(len(curves)), [len(curve.r) for curve in curves])
    points = np.concatenate([np.column_stack([curve.r, 1e3 * curve.shift]) for curve in curves])
    overlap = np.concatenate([curve.overlap for curve in curves])
    weight = (overlap[1:] + overlap[:-1]) / 2
    drawn = np.flatnonzero((owner[1:] == owner[:-1]) & (weight > 0.004))
    drawn = drawn[np.argsort(weight[drawn])]
    # Opaque colours, since the ends of translucent segments would overlap as beads.
    depth = (0.2 + 0.8 * np.minimum(1, 2 * weight[drawn]) ** 0.6)[:, None]
    colours = depth * to_rgb(key.colour) + (1 - depth) * to_rgb(ax.get_facecolor())
    segments = list(np.stack([points[drawn], points[drawn + 1]], axis=1))
    widths = 0.5 + (WIDEST - 0.5) * weight[drawn]
    lines = LineCollection(segments, colors=colours, linewidths=widths, capstyle="round", zorder=3)
    ax.add_collection(lines, autolim=False)
    alone = (np.bincount(owner)[owner] == 1) & (overlap > 0.4)
    style.draw(
        ax, points[alone, 0], points[alone, 1], key._replace(label="", width=0), markersize=3.5
    )

    def describe(i: int) -> str:
        parts = list(curves[owner[i]].states(points[i, 0]).items())[:4]
        names = [f"{100 * share:.0f} % {name}" for name, share in parts] or ["many pair states"]
        return "\n".join([*names, f"overlap: {overlap[i]:.2f}"])

    handle = style.draw(ax, points[:, 0], points[:, 1], key, visible=False)
    handle.texts, handle.pull = describe, 1.5


def _remarks(panels: list[Axes], curve: Potential) -> None:
    ax, r = panels[0], np.atleast_1d(curve.r)
    near, far = ax.get_xlim()
    if curve.breakdown_radius and near < curve.breakdown_radius < far and curve.K is not None:
        for panel in panels:
            style.rule(panel, x=curve.breakdown_radius, key=Key("", style.GREY, (2, 2), 1.4))
        _beside(ax, curve.breakdown_radius, f"10 % off at {curve.breakdown_radius:.3g} µm")
    order = np.argsort(r)
    r, matters = r[order], (np.atleast_1d(curve.incomplete) & (near <= r) & (r <= far))[order]
    if matters.any():
        marked = r[matters]  # a crossing leaves small gaps, which are closed
        for run in np.split(marked, np.flatnonzero(marked[1:] > 1.1 * marked[:-1]) + 1):
            style.strip(ax, 0.99 * run[0], 1.01 * run[-1], LEFT_OUT, height=0.05)
        style.corner(ax, "shaded: quadrupoles matter", 0.006)


def _beside(ax: Axes, x: float, text: str, **look: Any) -> None:
    """Text beside a vertical line, on the side that has more room."""
    right = ax.transLimits.transform(ax.transScale.transform([(x, 1.0)]))[0, 0] < 0.55
    place: dict[str, Any] = {"y": 0.985, "va": "top", "ha": "left" if right else "right"}
    place |= {"transform": ax.get_xaxis_transform(), "clip_on": True, "zorder": 6} | look
    ax.text(x=x, s=f" {text} ", color=style.ink(ax), fontsize="small", **place)


def _leading(ax: Axes, curve: Potential, key: Key) -> None:
    """The shift alone, where the state is still itself."""
    shift, overlap = 1e3 * np.atleast_1d(curve.shift), np.atleast_1d(curve.overlap)
    # A change of sign between two large values is a jump to another branch, not a zero.
    jump = (shift[1:] * shift[:-1] < 0) & (overlap[1:] < 0.6)
    style.draw(ax, curve.r, np.where(overlap > 0.45, shift, np.nan), key, joined=~jump, zorder=4)
