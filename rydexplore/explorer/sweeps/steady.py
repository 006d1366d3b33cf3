"""Axes that hold still during a sweep.

Each frame is first drawn with its own axes. Frames in a row then share the axes that span them all,
for as long as that leaves none of them too small to read.
"""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.scale import SymmetricalLogTransform

from ...plots import axis
from ...plots.style import LiveFigure

LEAST_SHARE = 0.35  # of a shared axis, that each frame's own range must fill


class Span(NamedTuple):
    """One axis. A signed logarithmic one is linear for sizes under `linthresh`."""

    label: str
    scale: str
    low: float
    high: float
    linthresh: float | None

    def length(self, low: float, high: float) -> float:
        """Of a range, as it would look on this axis."""
        ends = np.array([low, high])
        if self.linthresh:
            ends = SymmetricalLogTransform(10, self.linthresh, 1).transform(ends)
        elif self.scale == "log":
            ends = np.log(ends)
        return float(ends[1] - ends[0])


Spans = dict[tuple[int, str], Span]  # by the number of the panel, and "x" or "y"


def spans_of(figure: LiveFigure) -> Spans:
    """The axes that can be widened. Those of a map cannot, nor those with names for ticks."""
    found: Spans = {}
    if figure.explanation:  # a diagram has placed its labels for the axes that it has
        return found
    for i, ax in enumerate(figure.axes):
        for which, line in (("x", ax.xaxis), ("y", ax.yaxis)):
            low, high = line.get_view_interval()
            if not ax.images and low < high and _has_numbers(line):
                linthresh = getattr(line.get_transform(), "linthresh", None)
                found[i, which] = Span(axis.quantity(line), line.get_scale(), low, high, linthresh)
    return found


def _has_numbers(line: Any) -> bool:
    places = list(line.get_majorticklocs())
    texts = line.get_major_formatter().format_ticks(places)
    return bool(places) and texts == [axis.tick_text(place) for place in places]


def shared(frames: list[Spans]) -> list[Spans]:
    """For each frame, the axes that it shares with its neighbours."""
    runs: list[list[Spans]] = []
    for frame in frames:
        if runs and _can_share([*runs[-1], frame]):
            runs[-1].append(frame)
        else:
            runs.append([frame])
    return [common for run in runs for common in [_union(run)] * len(run)]


def _union(run: list[Spans]) -> Spans:
    common = {}
    for key, first in run[0].items():
        spans = [frame[key] for frame in run]
        common[key] = first._replace(
            low=min(span.low for span in spans),
            high=max(span.high for span in spans),
            linthresh=first.linthresh and min(span.linthresh or np.inf for span in spans),
        )
    return common


def _can_share(run: list[Spans]) -> bool:
    kinds = [{key: (span.label, span.scale) for key, span in frame.items()} for frame in run]
    if kinds[-1] != kinds[0]:
        return False
    for key, common in _union(run).items():
        shortest = min(common.length(frame[key].low, frame[key].high) for frame in run)
        if shortest < LEAST_SHARE * common.length(common.low, common.high):
            return False
    return True


def widen(spans: Spans, plot: Axes) -> None:
    """Give a finished plot these axes."""
    for (i, which), (label, scale, low, high, linthresh) in spans.items():
        ax = plot.figure.axes[i]
        if linthresh:
            axis.signed_log(ax, which, label, low, high, linthresh)
        elif scale == "log":
            axis.log_span(ax, which, label, low, high)
        else:
            axis.linear(ax, which, label, low, high)
