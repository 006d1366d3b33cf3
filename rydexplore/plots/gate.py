"""The error of a gate against n, and what lies behind it."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..common.arrays import runs
from ..common.notes import Kind, only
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
MAX_DECADES = 6  # of the causes. A shift that passes through zero does not stretch the axis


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
        colour = style.COLOURS[(5 + i) % len(style.COLOURS)]
        keys.append(Key(style.named(_name(other), labels, i), colour, width=2.2))
        _total(ax, other, keys[-1], colour)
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

    Each has the colour of its part in `gate_scan`.

    Args:
        scan: From `lab.gate_scan()`.
        n: The n to mark with a line. By default none.
        others: More scans, which are drawn dashed to compare with. By default none.
        labels: Words to add to the name of each of those. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> scan = rx.Pair("Rb 70 S1/2").in_fields().gate_scan(r=9, n=range(66, 76, 2))
    >>> rx.plots.gate_causes(scan).get_ylabel()
    'size in the unit of the legend, log scale'
    """
    ax = style.axes(ax)
    keys = []
    for key, values in _causes(scan):
        keys.append(key)
        _line(ax, scan, values, key)
    for i, other in enumerate(others):
        dashes = style.DASHES[1 + 2 * i % (len(style.DASHES) - 1)]
        keys.append(Key(style.named(_name(other), labels, i), style.GREY, dashes, 1.4))
        for key, values in _causes(other):
            label = f"{keys[-1].label}: {key.label}"
            style.draw(ax, other.n, values, Key(label, key.colour, dashes, 1.4))
    if n is not None and scan.n[0] <= n <= scan.n[-1]:
        style.vertical(ax, scan.n[place_of(scan, n)])

    curves = [np.log10(y[np.isfinite(y)]) for x in (scan, *others) for _, y in _causes(x)]
    decades = np.concatenate(curves)
    top = math.ceil(decades.max())
    foot = max(math.floor(decades.min()), top - MAX_DECADES)
    foot = min(foot, *(math.ceil(np.median(y)) - 1 for y in curves if y.size))  # each in sight
    axis.log_span(ax, "y", "size in the unit of the legend", 10.0**foot, 10.0**top)
    return style.legend(ax, keys + _along_n(ax, scan, others), _title(scan))


def _causes(scan: GateScan) -> list[tuple[Key, Floats]]:
    causes = [
        (Key("shift (MHz)", COLOURS["blockade"], width=2.6), 1e3 * scan.shift),
        (Key("Rabi frequency (MHz)", COLOURS["noise"], width=2.6), scan.rabi_mhz),
    ]
    lifetime = "lifetime: unknown" if scan.lacks_decay else "lifetime (µs)"
    of_atoms = (
        (lifetime, "decay", scan.lifetime_us, scan.lifetime2_us),
        ("|polarizability| (MHz cm²/V²)", "stray", scan.polarizability, scan.polarizability2),
    )
    for name, part, first, second in of_atoms:
        causes.append((Key(name, COLOURS[part], width=2.6), np.abs(first)))
        if not np.array_equal(first, second, equal_nan=True):
            causes.append((Key("of atom 2", COLOURS[part], (6, 1.5), 2.0), np.abs(second)))
    return [(key, _positive(values)) for key, values in causes]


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
        style.strip(ax, edges[first], edges[after])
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
