"""Axes with round limits, so that they stay put while a slider moves, and ticks in plain text."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedFormatter, FixedLocator, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from ..common.errors import InputError
from ..common.text import power_of_ten
from ..common.units import Floats, Range

SCALES = ("auto", "linear", "log")
SHORT_AXIS_INCHES = 2.0  # on a shorter y axis, the remark that it is logarithmic has its own line
BULK_SHARE = 0.8  # of the values, which an automatic axis must leave readable
MAX_OVER_BULK = 8  # with a value so many times larger, they would fill too little of a linear one
MAX_PLAIN_LOG_TICK = 1e3  # larger ones are powers of ten, which leaves room for the longer label


def tick_text(x: float, plain_below: float = 1e5) -> str:
    if x == 0 or 1e-3 <= abs(x) < plain_below:
        return f"{x + 0.0:.8g}".replace("-", "−")
    mantissa, exponent = f"{abs(x):.3e}".split("e")
    size = f"{float(mantissa):g}e{int(exponent)}".replace("-", "−")
    return ("−" if x < 0 else "") + (power_of_ten(int(exponent)) if float(mantissa) == 1 else size)


def fix(
    ax: Axes,
    which: str,
    label: str,
    limits: Range,
    ticks: Sequence[float],
    texts: Sequence[str] | None = None,
    scale: str = "linear",
    linthresh: float | None = None,
) -> None:
    """Set everything about the 'x' or 'y' axis, touching only what changes."""
    axis = getattr(ax, f"{which}axis")
    if (axis.get_scale(), getattr(axis.get_transform(), "linthresh", None)) != (scale, linthresh):
        options = {"linthresh": linthresh, "linscale": 0.7} if linthresh else {}
        getattr(ax, f"set_{which}lim")(1, 2)  # any scale can start from these
        getattr(ax, f"set_{which}scale")(scale, **options)
    getattr(ax, f"set_{which}lim")(*limits)
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_major_formatter(FixedFormatter(list(texts or map(tick_text, ticks))))
    axis.set_minor_locator(NullLocator())
    axis.set_label_text(_with_scale(ax, which, label, scale, linthresh))
    axis.label.set_label(label)  # which is not drawn


def _with_scale(ax: Axes, which: str, label: str, scale: str, linthresh: float | None) -> str:
    if scale == "linear":
        return label
    remark = f"log beyond ±{tick_text(linthresh)}" if linthresh else "log scale"
    inches = ax.bbox.height / ax.figure.dpi
    return label + ("\n" if which == "y" and inches < SHORT_AXIS_INCHES else ", ") + remark


def quantity(axis: Axis) -> str:
    """The label that an axis was given, without the remark that it is logarithmic."""
    return str(axis.label.get_label())


def angles(ax: Axes, degrees: Floats) -> None:
    """An x axis of θ, from 0 to 90° at the least."""
    low = min(0, degrees.min())
    high = max(90, degrees.max())
    ticks = np.arange(45 * np.ceil(low / 45), high + 1, 45).tolist()
    fix(ax, "x", "θ (degrees)", (low - 3, high + 3), ticks)


def check_scale(scale: str) -> None:
    if scale not in SCALES:
        raise InputError(f"scale must be one of {', '.join(SCALES)}, not {scale!r}.")


def span(ax: Axes, which: str, label: str, low: float, high: float, pad: float = 0.0) -> None:
    """A linear axis over whole numbers, from `low` to `high`."""
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10], integer=True).tick_values(low - 0.1, high + 0.1)
    fix(ax, which, label, (low - pad, high + pad), [t for t in ticks if low <= t <= high])


def along_n(ax: Axes, scans: Sequence[Any], pad: float = 1) -> None:
    """An x axis of n or ν, that holds each of these scans."""
    name = " or ".join(dict.fromkeys(scan.variable for scan in scans))
    every = np.concatenate([scan.n for scan in scans])
    span(ax, "x", name, np.floor(every.min()), np.ceil(every.max()), pad)


def log_span(ax: Axes, which: str, label: str, low: float, high: float) -> None:
    """A logarithmic axis from `low` to `high`."""
    if low == high:
        low = low / 2
        high = high * 2
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    every = max(1, len(decades) // 5)
    steps = (1,) if high > 300 * low else (1, 2, 5) if high > 5 * low else (1, 1.5, 2, 3, 5, 7)
    ticks = [m * 10.0**e for e in decades if e % every == 0 for m in steps]
    ticks = [t for t in ticks if low * 0.999 <= t <= high * 1.001]
    fix(ax, which, label, (low, high), ticks if len(ticks) > 1 else [low, high], scale="log")


def fit_values(
    ax: Axes,
    label: str,
    values: ArrayLike,
    scale: str = "linear",
    *,
    floor: float | None = None,
    count: int = 5,
) -> None:
    """A y axis that holds `values`. On a signed logarithmic one, sizes under `floor` are linear."""
    check_scale(scale)
    values = np.asarray(values, float).ravel()
    values = values[~np.isnan(values)]  # the gaps of a line
    low = float(values.min())
    high = float(values.max())
    sizes = np.abs(values[values != 0])
    if scale == "auto" and sizes.size:
        # Logarithmic when a few points, as at a resonance, dwarf the rest. Small values stay
        # linear even then, or a smooth change of sign would look like a cliff.
        bulk = float(np.quantile(sizes, BULK_SHARE))
        scale = "log" if sizes.max() > MAX_OVER_BULK * bulk else "linear"
        floor = floor or 10.0 ** round(math.log10(bulk))
    if scale == "linear" or not sizes.size:
        if high - low <= 1e-6 * max(abs(low), abs(high)):
            low = low - (abs(low) / 20 or 1)
            high = high + (abs(high) / 20 or 1)
        ticks = MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, high)
        pad = 0.04 * (ticks[-1] - ticks[0])
        fix(ax, "y", label, (ticks[0] - pad, ticks[-1] + pad), _without_noise(ticks))
        return
    least = math.floor(math.log10(floor or max(np.quantile(sizes, 0.1), 1e-7 * sizes.max())))
    up, down = (
        10.0 ** max(least, math.ceil(math.log10(end))) * 1.3 if end > 0 else 10.0**least / 4
        for end in (high, -low)
    )
    signed_log(ax, "y", label, -down, up, 10.0**least, count)


def signed_log(
    ax: Axes, which: str, label: str, low: float, high: float, linthresh: float, count: int = 5
) -> None:
    """A logarithmic axis through zero, which is linear for sizes under `linthresh`."""
    least = round(math.log10(linthresh))
    up, down = (range(least, math.floor(math.log10(end)) + 1) for end in (high, -low))
    every = math.ceil((len(up) + len(down) + 1) / (count + 3))
    signed = [s * 10.0**e for s, side in ((-1, down), (1, up)) for e in side[every - 1 :: every]]
    ticks = sorted([0.0, *signed])
    texts = [tick_text(tick, plain_below=MAX_PLAIN_LOG_TICK) for tick in ticks]
    fix(ax, which, label, (low, high), ticks, texts, scale="symlog", linthresh=linthresh)


def linear(ax: Axes, which: str, label: str, low: float, high: float, count: int = 6) -> None:
    """A linear axis with exactly these ends."""
    ticks = MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, high)
    slack = 1e-9 * (high - low)
    inside = (tick for tick in ticks if low - slack <= tick <= high + slack)
    fix(ax, which, label, (low, high), _without_noise(inside))


def _without_noise(ticks: Iterable[float]) -> list[float]:
    return [float(f"{tick:.10g}") for tick in ticks]
