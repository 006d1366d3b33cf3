"""The error of a gate against n, and what lies behind it."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..notes import Kind, only
from ..two_atoms.gate.results import PARTS, GateScan, place_of
from ..units import Bools, Floats
from . import axis, style
from .style import Key

# Each cause has the colour of the part that it decides.
COLOURS = dict(zip(PARTS, (style.COLOURS[i] for i in (1, 0, 2, 3))))
NAMES = {"blockade": "blockade", "decay": "decay", "noise": "noise", "stray": "stray fields"}
BEST = "#e69f00"
SHIFT = Key("shift (MHz)", COLOURS["blockade"], width=2.6)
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

    It is grey where the result has not converged, and the error is dotted there.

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
    keys = [Key("error", style.ink(ax), width=3.2)]
    _total(ax, scan, keys[0], BEST)
    for part in PARTS:
        is_bound = part == "decay" and scan.decay_is_lower_bound.any()
        keys.append(Key(NAMES[part] + " (at least)" * bool(is_bound), COLOURS[part], width=1.8))
        if part == "blockade":
            _from_the_pair(ax, scan, _unless_too_close(scan, scan.blockade), keys[-1])
        else:
            _line(ax, scan, _positive(getattr(scan, part)), keys[-1])
    if scan.best is not None and not scan.pending.any():
        keys.append(Key(f"best: {scan.variable} = {scan.best:g}", BEST, kind="dots"))
    for i, other in enumerate(others):
        colour = style.COLOURS[(5 + i) % len(style.COLOURS)]
        keys.append(Key(style.named(_name(other), labels, i), colour, width=2.2))
        _total(ax, other, keys[-1], colour)
    if n is not None and scan.n[0] <= n <= scan.n[-1]:
        style.ring(ax, scan.n[place_of(scan, n)], scan.error[place_of(scan, n)])

    least = max(MIN_ERROR, min(x.error.min() for x in (scan, *others)))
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
    ax, keys = style.axes(ax), []
    for key, values in _causes(scan):
        keys.append(key)
        if key is SHIFT:
            _from_the_pair(ax, scan, values, key)
        else:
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
        (SHIFT, _unless_too_close(scan, 1e3 * scan.shift)),
        (Key("Rabi frequency (MHz)", COLOURS["noise"], width=2.6), scan.rabi_mhz),
    ]
    lifetime = "lifetime (µs, at most)" if scan.decay_is_lower_bound.any() else "lifetime (µs)"
    of_atoms = (
        (lifetime, "decay", scan.lifetime_us, scan.lifetime2_us),
        ("|polarizability| (MHz cm²/V²)", "stray", scan.polarizability, scan.polarizability2),
    )
    for name, part, first, second in of_atoms:
        causes.append((Key(name, COLOURS[part], width=2.6), np.abs(first)))
        if not np.array_equal(first, second):
            causes.append((Key("of atom 2", COLOURS[part], (6, 1.5), 2.0), np.abs(second)))
    return [(key, _positive(values)) for key, values in causes]


def _total(ax: Axes, scan: GateScan, key: Key, star_colour: str) -> None:
    """The error: a line where it has converged, dotted elsewhere, and a star on the best n."""
    error = _positive(scan.error)
    if not scan.converged.all():
        is_rough = ~(scan.converged[1:] & scan.converged[:-1])
        dotted = Key(f"{key.label}, not converged", key.colour, ESTIMATE_DASHES, 1.6)
        style.draw(ax, scan.n, error, dotted, joined=is_rough).pull = 0.5
    sound = np.where(scan.converged, error, np.nan)
    style.draw(ax, scan.n, sound, key, marker="o", markersize=key.width + 1, zorder=4).pull = 2.0
    if scan.best is not None and not scan.pending.any():
        star = Key(f"best of {_name(scan)}", star_colour, kind="dots")
        look: dict = {
            "marker": "*",
            "markersize": 17,
            "markeredgecolor": style.ink(ax),
            "zorder": 7,
        }
        style.draw(ax, scan.best, scan.error[place_of(scan, scan.best)], star, **look)


def _from_the_pair(ax: Axes, scan: GateScan, values: Floats, key: Key) -> None:
    """What needs the pair's lines: dotted where they are still to come."""
    if scan.pending.any():
        is_rough = scan.pending[1:] | scan.pending[:-1]
        dotted = Key(f"{key.label}, still to come", key.colour, ESTIMATE_DASHES, key.width)
        style.draw(ax, scan.n, values, dotted, joined=is_rough)
    _line(ax, scan, np.where(scan.converged, values, np.nan), key)


def _line(ax: Axes, scan: GateScan, values: Floats, key: Key) -> None:
    """With dots if it is broken, since a point between two gaps must still show."""
    dots: dict = {"marker": "o", "markersize": 3} if np.isnan(values).any() else {}
    style.draw(ax, scan.n, values, key, **dots)


def _along_n(ax: Axes, scan: GateScan, others: Sequence[GateScan]) -> list[Key]:
    """Set the axis of n, and shade what has not converged. Returns the keys for that."""
    scans, keys = (scan, *others), []
    name = " or ".join(dict.fromkeys(x.variable for x in scans))
    low, high = min(x.n[0] for x in scans), max(x.n[-1] for x in scans)
    axis.span(ax, "x", name, math.floor(low), math.ceil(high), pad=0.5)
    edges = np.r_[scan.n[0] - 0.5, (scan.n[1:] + scan.n[:-1]) / 2, scan.n[-1] + 0.5]
    changes = np.flatnonzero(np.diff(np.r_[0, _is_too_close(scan), 0]))
    for left, right in edges[changes].reshape(-1, 2):
        style.strip(ax, left, right)
        keys = [NOT_COMPUTED if only(scan.notes, Kind.STRONG_FIELDS) else TOO_CLOSE]
    if left_to_do := sum(x.pending.sum() for x in scans):
        text = f"perturbation theory, at {left_to_do} values of {name} that are still to come"
        keys.append(Key(text, style.ink(ax), ESTIMATE_DASHES, 1.6))
    return keys


def _unless_too_close(scan: GateScan, values: Floats) -> Floats:
    """With a gap where the atoms are too close, for perturbation theory would promise too much."""
    return _positive(np.where(_is_too_close(scan), np.nan, values))


def _is_too_close(scan: GateScan) -> Bools:
    return ~(scan.converged | scan.pending)


def _positive(values: Floats) -> Floats:
    """With a gap wherever a logarithmic axis has no place for them."""
    return np.where((values > 0) & np.isfinite(values), values, np.nan)


def _name(scan: GateScan) -> str:
    return f"{scan.title}, {scan.dataset}"


def _title(scan: GateScan) -> str:
    return f"{scan.title}, R = {scan.r:g} µm"
