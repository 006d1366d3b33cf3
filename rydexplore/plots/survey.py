"""Plots across atoms and series."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..api.summaries import why_no_c6
from ..api.survey import Comparison
from ..text import state_label
from ..two_atoms.coefficients.scans import Scan
from ..two_atoms.coefficients.trust import is_estimate
from . import axis, style
from .along_n import crosses, crosses_key, error_band, line, scaled, scaled_label
from .style import Key


def compare_series(scans: Sequence[Scan], *, scale: str = "auto", ax: Axes | None = None) -> Axes:
    """The stretched C6·n⁻¹¹ of several series, with bands of 68 %; estimates dashed (Figure 4)."""
    ax, keys, drawn, bands = style.axes(ax), [], [], []
    for i, scan in enumerate(scans):
        rough = is_estimate(scan.notes)
        name = scan.title.replace(" n ", " ") + ("*" if rough else "")
        colour = style.COLOURS[i % len(style.COLOURS)]
        keys.append(Key(name, colour, (4, 2), 1.5) if rough else Key(name, colour, (), 2.8))
        drawn.append(scaled(scan, 6, scan.label()))
        line(ax, scan, 6, scan.label(), keys[-1])
        crosses(ax, scan, scan.label(), colour)
        bands += error_band(ax, scan, 6, scan.label(), colour)
    keys += [key._replace(colour=style.GREY) for key in (*bands[:1], *crosses_key(ax))]
    style.rule(ax, y=0)
    axis.span(ax, "x", "n", min(s.n[0] for s in scans), max(s.n[-1] for s in scans), pad=1)
    axis.fit_values(ax, "y", scaled_label(6), np.concatenate(drawn), scale)
    if any(is_estimate(scan.notes) for scan in scans):
        keys.append(Key("* estimate", style.GREY, (), -1))
    return style.legend(ax, keys, "")


def all_series(result: Comparison, *, scale: str = "auto", ax: Axes | None = None) -> Axes:
    """C6·n⁻¹¹ of every eigenstate of every series at one n (Figure 6)."""
    ax, names, drawn = style.axes(ax), [], []
    keys = [Key("stretched state", style.COLOURS[1], (), 0), Key("other (K, Ω)", style.GREY, (), 0)]
    no_c6 = style.undefined_key(style.ink(ax))
    for i, pair in enumerate(result.pairs):
        y = np.array([pair.c6(K, omega, "au") for K, omega in pair.labels]) / float(pair.a.n) ** 11
        texts = [f"{pair.title}, {state_label(*label)}" for label in pair.labels]
        is_defined = np.array([not why_no_c6(pair, *label) for label in pair.labels])
        x, sound = np.full(len(y), i), np.where(is_defined, y, np.nan)
        rest = style.draw(ax, x[:-1], sound[:-1], keys[1], marker="_", ms=11, mew=1.5)
        stretched = style.draw(ax, i, sound[-1], keys[0], markersize=7, zorder=4)
        rest.texts, stretched.texts = texts.__getitem__, texts[-1:].__getitem__
        if not is_defined.all():
            unsound = style.draw(ax, x, np.where(is_defined, np.nan, y), no_c6)
            unsound.texts = [f"{text}: C6 is not defined" for text in texts].__getitem__
        rough = is_estimate(pair.notes)
        names.append(f"{pair.a.atom} {pair.a.wanted.symbol}{'*' * rough}")
        drawn.append(y)
    style.rule(ax, y=0)
    label = "* estimate" if result.notes else ""
    axis.fix(ax, "x", label, (-0.6, len(names) - 0.4), range(len(names)), names)
    ax.tick_params(axis="x", labelrotation=90, labelsize=min(10, 240 / len(names)))
    kind = "log" if scale == "auto" else scale
    axis.fit_values(ax, "y", scaled_label(6), np.concatenate(drawn), kind, count=7)
    return style.legend(ax, keys + crosses_key(ax), f"n = {result.n}")
