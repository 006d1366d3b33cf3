"""Plots across atoms and series."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..api.survey import Comparison
from ..text import state_label
from ..two_atoms.scans import Scan
from . import axis, style
from .along_n import C6_LABEL
from .style import Key


def compare_series(scans: Sequence[Scan], *, scale: str = "auto", ax: Axes | None = None) -> Axes:
    """The stretched C6·n⁻¹¹ of several series, with error bars; estimates dashed (Figure 4)."""
    ax, keys, drawn = style.axes(ax), [], []
    for i, scan in enumerate(scans):
        rough = any(note.startswith("Estimate") for note in scan.notes)
        name, colour = scan.title + " (estimate)" * rough, style.COLOURS[i % len(style.COLOURS)]
        keys.append(Key(name, colour, (4, 2), 1.5) if rough else Key(name, colour, (), 2.8))
        y, error = scan.c6(unit="au") / scan.n**11.0, scan.c6_uncertainty(unit="au")
        style.draw(ax, scan.n, y, keys[-1], joined=scan.smooth())
        if error is not None:
            style.bars(ax, scan.n, y - error / scan.n**11.0, y + error / scan.n**11.0, colour, 1.2)
        drawn.append(y)
    style.rule(ax, y=0)
    axis.span(ax, "x", "n", min(s.n[0] for s in scans), max(s.n[-1] for s in scans), pad=1)
    axis.fit_values(ax, "y", C6_LABEL, np.concatenate(drawn), scale)
    return style.legend(ax, keys, "")


def all_series(result: Comparison, *, scale: str = "auto", ax: Axes | None = None) -> Axes:
    """C6·n⁻¹¹ of every eigenstate of every series at one n (Figure 6)."""
    ax, names, drawn = style.axes(ax), [], []
    keys = [Key("stretched state", style.COLOURS[1], (), 0), Key("other (K, Ω)", style.GREY, (), 0)]
    for i, pair in enumerate(result.pairs):
        y = np.array([pair.c6(*label, "au") for label in pair.labels]) / float(result.n) ** 11
        texts = [f"{pair.title}, {state_label(*label)}" for label in pair.labels]
        rest = style.draw(ax, np.full(len(y) - 1, i), y[:-1], keys[1], marker="_", ms=11, mew=1.5)
        stretched = style.draw(ax, i, y[-1], keys[0], markersize=7, zorder=4)
        rest.texts, stretched.texts = texts[:-1], texts[-1:]
        rough = any(note.startswith("Estimate") for note in pair.notes)
        names.append(f"{pair.a.atom} {pair.a.term.symbol}{'*' * rough}")
        drawn.append(y)
    style.rule(ax, y=0)
    label = "* estimate" if result.notes else ""
    axis.fix(ax, "x", label, (-0.6, len(names) - 0.4), range(len(names)), names)
    ax.tick_params(axis="x", labelrotation=90)
    kind = "log" if scale == "auto" else scale
    axis.fit_values(ax, "y", C6_LABEL, np.concatenate(drawn), kind, count=7)
    return style.legend(ax, keys, f"n = {result.n}")
