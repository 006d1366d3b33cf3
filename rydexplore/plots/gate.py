"""The error of a gate against n, and what lies behind it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..common.arrays import runs
from ..common.notes import Kind, only
from ..common.text import round_down, round_up
from ..common.units import Bools, Floats
from ..two_atoms.gate.results import CAUSES, PARTS, GateScan, place_of
from . import axis, style
from .style import Key

# Each cause has the colour of the part that it decides.
COLOURS = dict(zip(PARTS, (style.COLOURS[i] for i in (1, 0, 2, 3))))
BEST = "#e69f00"
TOO_CLOSE = style.band_key("too close")
NOT_COMPUTED = style.band_key("too close, or fields too strong")
ESTIMATE_DASHES = (1, 1.5)
DECADES_BELOW_BEST = 1.5  # that the axis of the error shows at the least
MIN_ERROR = 1e-9  # the foot of that axis, if no part of the error is left
MAX_DECADES = 4  # of a cause. A shift that passes through zero does not stretch the axis
ROOM_BELOW = 0.2  # in heights of a cause's curve, so that the numbers of two panels keep apart
ROOM_ABOVE = 0.45  # the same, for its name
ATOM_2 = Key("atom 2", style.GREY, (6, 1.5), 2.0)


class Cause(NamedTuple):
    """It decides one `part` of the error. `first` and `second` are its sizes for each atom."""

    name: str
    unit: str
    part: str
    first: Floats
    second: Floats


def gate_scan(
    scan: GateScan,
    *,
    n: float | None = None,
    others: Sequence[GateScan] = (),
    labels: Sequence[str] = (),
    ax: Axes | None = None,
) -> Axes:
    """The error of a gate against n, with its four parts and the best n.

    An upper estimate is dotted, with triangles that point down. Where there is none, it is grey.

    Args:
        scan: From `lab.gate_scan()`.
        n: The n to mark with a ring. By default none.
        others: More scans, whose errors are drawn to compare with. By default none.
        labels: Words to add to the name of each of those. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> scan = rx.Pair("Rb 70 S1/2").in_fields().gate_scan(r=9, n=range(66, 76, 2))
    >>> rx.plots.gate_scan(scan, n=70).get_ylabel()
    'gate error, log scale'
    """
    ax = style.axes(ax)
    keys = _total(ax, scan, Key("error", style.ink(ax), width=3.2), BEST)
    for part in PARTS:
        values = _positive(getattr(scan, part))
        key = Key(CAUSES[part].removeprefix("the "), COLOURS[part], width=1.8)
        if part == "blockade":
            _upper_estimates(ax, scan, values, key)
            values = np.where(scan.converged, values, np.nan)
        _line(ax, scan, values, key)
        is_unknown = part == "decay" and scan.lacks_decay
        keys.append(key._replace(label="decay: unknown") if is_unknown else key)
    if scan.best is not None:
        so_far = " so far" if scan.pending.any() else ""
        keys.append(Key(f"best{so_far}: {scan.variable} = {scan.best:g}", BEST, kind="dots"))
    if _is_upper_estimate(scan).any():
        keys.append(Key("at most about", style.ink(ax), ESTIMATE_DASHES, 1.6))
    for i, other in enumerate(others):
        keys.append(style.pin_key(_name(other), labels, i))
        _total(ax, other, keys[-1], keys[-1].colour)
    if n is not None and scan.n[0] <= n <= scan.n[-1]:
        i = place_of(scan, n)
        if np.isnan(scan.error[i]):
            style.vertical(ax, scan.n[i])
        else:
            style.ring(ax, scan.n[i], scan.error[i])

    least = max(MIN_ERROR, min(_least(x) for x in (scan, *others)))
    foot = 10.0 ** math.floor(math.log10(least) - DECADES_BELOW_BEST)
    axis.log_span(ax, "y", "gate error", foot, max(1.0, 10 * least))
    return style.legend(ax, keys + _along_n(ax, scan, others), _title(scan))


def gate_causes(
    scan: GateScan,
    *,
    n: float | None = None,
    others: Sequence[GateScan] = (),
    labels: Sequence[str] = (),
    ax: Axes | None = None,
) -> Axes:
    """What decides the error of a gate: the shift, lifetime, Rabi frequency and polarizability.

    Each has a panel, and the colour of its part in `gate_scan`.

    Args:
        scan: From `lab.gate_scan()`.
        n: The n to mark with a line. By default none.
        others: More scans to compare with. By default none.
        labels: Words to add to the name of each of those. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> scan = rx.Pair("Rb 70 S1/2").in_fields().gate_scan(r=9, n=range(66, 76, 2))
    >>> rx.plots.gate_causes(scan).get_ylabel()
    'MHz cm²/V²\\nlog scale'
    """
    ax = style.axes(ax)
    pins = [style.pin_key(_name(other), labels, i) for i, other in enumerate(others)]
    panels = style.stack(ax, [1 / 4] * 3)
    is_unlike = False
    for panel, cause, *pinned in zip(panels, *map(_causes, (scan, *others))):
        own = Key(cause.name, COLOURS[cause.part], width=2.6)
        for of, key, each in zip((scan, *others), (own, *pins), (cause, *pinned)):
            _line(panel, of, each.first, key)
            if not np.array_equal(each.first, each.second, equal_nan=True):
                _line(panel, of, each.second, ATOM_2._replace(colour=key.colour))
                is_unlike = True
        _axis_of_cause(panel, cause, [y for x in (cause, *pinned) for y in (x.first, x.second)])
        if n is not None and scan.n[0] <= n <= scan.n[-1]:
            style.vertical(panel, scan.n[place_of(scan, n)])
    keys = [
        Key("colours as in the error", kind="text"),
        *[ATOM_2] * is_unlike,
        *pins,
    ]
    return style.legend(ax, keys + _along_n(ax, scan, others), _title(scan))


def _causes(scan: GateScan) -> list[Cause]:
    lifetime = "lifetime: unknown" if scan.lacks_decay else "lifetime"
    shift = 1e3 * scan.shift
    alphas = scan.polarizability, scan.polarizability2
    rows = [
        ("shift", "MHz", "blockade", shift, shift),
        ("Rabi frequency", "MHz", "noise", scan.rabi_mhz, scan.rabi_mhz),
        (lifetime, "µs", "decay", scan.lifetime_us, scan.lifetime2_us),
        ("|polarizability|", "MHz cm²/V²", "stray", *alphas),
    ]
    return [
        Cause(name, unit, part, _positive(np.abs(first)), _positive(np.abs(second)))
        for name, unit, part, first, second in rows
    ]


def _axis_of_cause(ax: Axes, cause: Cause, curves: list[Floats]) -> None:
    """Logarithmic, with three ticks, and the name of the cause above the curves."""
    ax.text(0.02, 0.96, cause.name, color=COLOURS[cause.part], va="top", transform=ax.transAxes)
    values = np.concatenate(curves)
    values = values[np.isfinite(values)]
    if not values.size:
        axis.fix(ax, "y", "", (0, 1), [])
        return
    top = round_up(1.01 * values.max())
    foot = round_down(max(values.min() / 1.01, top / 10**MAX_DECADES), figures=1)
    height = top / foot
    limits = foot / height**ROOM_BELOW, top * height**ROOM_ABOVE
    middle = round_down(math.sqrt(foot * top), figures=1)
    axis.fix(ax, "y", cause.unit, limits, sorted({foot, middle, top}), scale="log")


def _least(scan: GateScan) -> float:
    """The least error; or, while there is none, the least sum of the parts that are known."""
    known = np.nansum([getattr(scan, part) for part in PARTS], axis=0)
    is_solved = ~np.isnan(scan.blockade) | scan.pending
    return float(known[is_solved].min() if is_solved.any() else known.min())


def _total(ax: Axes, scan: GateScan, key: Key, star_colour: str) -> list[Key]:
    """The error, with a star on the best n. Returns its key, unless there is no total."""
    if scan.lacks_decay:
        return []
    error = _positive(scan.error)
    _upper_estimates(ax, scan, error, key)
    sound = np.where(scan.converged, error, np.nan)
    style.draw(ax, scan.n, sound, key, marker="o", markersize=key.width + 1, zorder=4).pull = 2.0
    if scan.best is not None:
        star = Key(f"best of {_name(scan)}", star_colour, kind="dots")
        look: dict = {
            "marker": "*",
            "markersize": 17,
            "markeredgecolor": style.ink(ax),
            "zorder": 7,
        }
        style.draw(ax, scan.best, scan.error[place_of(scan, scan.best)], star, **look)
    return [key]


def _upper_estimates(ax: Axes, scan: GateScan, values: Floats, key: Key) -> None:
    is_estimate = _is_upper_estimate(scan)
    if is_estimate.any():
        dotted = Key(f"{key.label}, at most about", key.colour, ESTIMATE_DASHES, 1.6)
        estimates = np.where(is_estimate, values, np.nan)
        style.draw(ax, scan.n, estimates, dotted, marker="v", markersize=key.width + 4).pull = 2.0


def _line(ax: Axes, scan: GateScan, values: Floats, key: Key) -> None:
    """With dots if it is broken, since a point between two gaps must still show."""
    dots: dict = {"marker": "o", "markersize": 3} if np.isnan(values).any() else {}
    style.draw(ax, scan.n, values, key, **dots)


def _along_n(ax: Axes, scan: GateScan, others: Sequence[GateScan]) -> list[Key]:
    """Set the axis of n, and shade where there is no result. Returns the keys for that."""
    scans = (scan, *others)
    keys = []
    axis.along_n(ax, scans, pad=0.5)
    edges = np.r_[scan.n[0] - 0.5, (scan.n[1:] + scan.n[:-1]) / 2, scan.n[-1] + 0.5]
    for first, after in runs(_is_too_close(scan)):
        for panel in style.panels(ax):
            style.strip(panel, edges[first], edges[after])
        keys = [NOT_COMPUTED if only(scan.notes, Kind.STRONG_FIELDS) else TOO_CLOSE]
    if left_to_do := sum(x.pending.sum() for x in scans):
        keys.append(Key(f"{left_to_do} values of {ax.get_xlabel()} still to come", kind="text"))
    return keys


def _is_upper_estimate(scan: GateScan) -> Bools:
    return ~scan.converged & ~np.isnan(scan.blockade)


def _is_too_close(scan: GateScan) -> Bools:
    return np.isnan(scan.blockade) & ~scan.pending


def _positive(values: Floats) -> Floats:
    """With a gap wherever a logarithmic axis has no place for them."""
    return np.where((values > 0) & np.isfinite(values), values, np.nan)


def _name(scan: GateScan) -> str:
    return f"{scan.title}, {scan.dataset}"


def _title(scan: GateScan) -> str:
    return f"{scan.title}, R = {scan.r:g} µm"
