"""Plots across atoms and series."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from ..api.pair import Pair, system_of
from ..api.survey import Comparison
from ..common.notes import Severity, only
from ..common.text import state_label
from ..two_atoms.coefficients.scans import Scan
from . import axis, style
from .along_n import C6, crosses, crosses_key, error_band, line
from .style import Key


def compare_series(
    scans: Sequence[Scan],
    *,
    chosen: Scan | None = None,
    scale: str = "auto",
    ax: Axes | None = None,
) -> Axes:
    """The stretched C6·n⁻¹¹ of several series, with bands of 68 %; estimates dashed (Figure 4).

    Args:
        scans: One from `pair.scan()` for each series.
        chosen: One more, to draw thick and in the colour of its state. By default none.
        scale: 'auto' (default), 'linear' or 'log', which keeps the sign.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> scans = [rx.Pair(f"{atom} 50 1S0").scan() for atom in ("Sr", "Ca")]
    >>> ax = rx.plots.compare_series(scans)
    >>> ax.get_ylabel()
    'C6·n⁻¹¹ (a.u.)'
    """
    ax = style.axes(ax)
    keys = []
    drawn = []
    bands = []
    colours = cycle(style.COLOURS)
    if chosen:
        scans = [chosen, *scans]
        own = style.state_colour(chosen.label()[1])
        colours = cycle(dict.fromkeys([own, *style.COLOURS]))
    for scan, colour in zip(scans, colours):
        rough = only(scan.notes, Severity.ESTIMATE)
        name = scan.title.replace(f" {scan.variable} ", " ") + ("*" if rough else "")
        width = 3.2 if scan is chosen else 1.8
        keys.append(Key(name, colour, (4, 2) if rough else (), width))
        drawn.append(C6.values(scan, scan.label()))
        line(ax, scan, C6, scan.label(), keys[-1])
        crosses(ax, scan, C6, scan.label(), colour)
        bands += error_band(ax, scan, C6, scan.label(), colour)
    keys += [key._replace(colour=style.GREY) for key in (*bands[:1], *crosses_key(ax))]
    style.horizontal(ax)
    axis.along_n(ax, scans)
    axis.fit_values(ax, C6.label(), np.concatenate(drawn), scale)
    if any(only(scan.notes, Severity.ESTIMATE) for scan in scans):
        keys.append(Key("* estimate", kind="text"))
    return style.legend(ax, keys, "")


def all_series(result: Comparison, *, scale: str = "auto", ax: Axes | None = None) -> Axes:
    """C6·n⁻¹¹ of every eigenstate of every series at one n (Figure 6).

    Args:
        result: From `rx.compare()`.
        scale: 'auto' (default) or 'log', which keeps the sign; or 'linear'.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> ax = rx.plots.all_series(rx.compare(50, "Yb"))
    >>> ax.get_ylabel()
    'C6·n⁻¹¹ (a.u.), log beyond ±0.1'
    """
    ax = style.axes(ax)
    drawn = []
    atoms = dict.fromkeys(system_of(pair).multiplet.a.prefix for pair in result.pairs)
    columns = [_series_name(pair, with_atom=len(atoms) > 1) for pair in result.pairs]
    names = list(dict.fromkeys(columns))  # an isotope has several levels in one series
    keys = [Key("stretched state", style.ink(ax), kind="dots"), Key("other (K, Ω)", kind="dots")]
    no_c6 = style.undefined_key(style.ink(ax))
    for i, pair in zip(map(names.index, columns), result.pairs):
        texts = [f"{pair.title}, {state_label(*label)}" for label in pair.labels]
        system = system_of(pair)
        y = np.array([system.values(6, x, "au")[0] for x in system.layout.distinct])
        y /= float(pair.a.n) ** 11
        is_defined = system.is_defined[0, system.layout.distinct]
        x = np.full(len(y), i)
        sound = np.where(is_defined, y, np.nan)
        rest = style.draw(ax, x[:-1], sound[:-1], keys[1], marker="_", ms=11, mew=1.5)
        stretched = style.draw(ax, i, sound[-1], keys[0], markersize=7, zorder=4)
        rest.texts = texts.__getitem__
        stretched.texts = texts[-1:].__getitem__
        if not is_defined.all():
            unsound = style.draw(ax, x, np.where(is_defined, np.nan, y), no_c6)
            unsound.texts = [f"{text}: C6 is not defined" for text in texts].__getitem__
        drawn.append(y)
    style.horizontal(ax)
    axis.fix(ax, "x", "", (-0.6, len(names) - 0.4), range(len(names)), names)
    has_estimates = only(result.notes, Severity.ESTIMATE)
    remarks = [*(atoms if len(atoms) == 1 else []), *(["* estimate"] if has_estimates else [])]
    ax.set_xlabel(", ".join(remarks))
    size = min(float(ax.xaxis.label.get_fontsize()), style.room(ax)[0] / len(names))  # to fit
    ax.tick_params(axis="x", labelrotation=90, labelsize=size)
    kind = "log" if scale == "auto" else scale
    axis.fit_values(ax, C6.label(), np.concatenate(drawn), kind, count=7)
    return style.legend(ax, keys + crosses_key(ax), f"n = {result.n}")


def _series_name(pair: Pair, with_atom: bool) -> str:
    atom = f"{system_of(pair).multiplet.a.prefix} " if with_atom else ""
    return f"{atom}{pair.a.wanted.symbol}{'*' if only(pair.notes, Severity.ESTIMATE) else ''}"
