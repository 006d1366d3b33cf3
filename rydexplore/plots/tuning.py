"""How a field tunes a pair: its Förster defects, under ⟨C6⟩ and its poles."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..common.errors import InputError
from ..common.text import round_up, rounded
from ..common.units import MHZ, Floats, Range
from ..pictures import frame
from ..two_atoms.laboratory.field_scan import UNITS, FieldScan
from ..two_atoms.laboratory.tuning import StarkResonances, Tuned
from . import axis, style
from .style import Key

LABELS = {"efield": "electric field (V/cm)", "bfield": "magnetic field (G)"}
NAMED = 4  # intermediate pairs have a colour and a name. The others are grey
OTHERS = Key("others", style.GREY, width=1.0)
C6_SHARE = 0.48  # of the height
BULK_SHARE = 0.8  # of the curve, which leaves out the spikes at the poles
HEIGHT_OVER_BULK = 2  # the frame of ⟨C6⟩ is so many times as high as that part
LISTED_RANGES = 4  # in the legend
LISTED_POLES = 8
NEAR = style.COLOURS[4]
TOO_MIXED = style.band_key("too strongly mixed for ⟨C6⟩")


class Curve(NamedTuple):
    """The Förster `defect` in MHz of one intermediate pair. Its `channel` decides its colour."""

    channel: str
    name: str
    fields: Floats
    defect: Floats


def field_scan(
    result: FieldScan,
    *,
    efield: float | None = None,
    bfield: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """⟨C6⟩ against a field, over the Förster defects that give it its poles.

    Args:
        result: From `lab.field_scan()`.
        efield: A field in V/cm to mark with a line, in a scan of E. By default none.
        bfield: A field in gauss to mark, in a scan of B. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> lab = rx.Pair("Sr 61 3S1").in_fields(theta=np.pi / 2, m1=0, m2=0)
    >>> rx.plots.field_scan(lab.field_scan(bfield=[0, 150])).get_xlabel()
    'magnetic field (G)'
    """
    if not result.stretches:
        raise InputError("A plot of a scan needs two different fields that have a result.")
    ax = style.axes(ax)
    ends = result.stretches[0].fields[0], result.stretches[-1].fields[-1]
    axis.linear(ax, "x", LABELS[result.variable], *ends, count=5)
    curves = [
        Curve(channel, channel, x.fields[[0, -1]], MHZ * defect[[0, -1]])
        for x in result.stretches
        for channel, defect in zip(x.channels, x.defects.T)
    ]
    # The frame holds the defects where they start: those that close, or else the nearest.
    strongest = sorted(result.poles, key=lambda pole: -pole.c3)
    leading = [pole.channel for pole in strongest]
    first = min(result.stretches, key=lambda x: np.abs(x.fields).min())
    starts = MHZ * first.defects[np.abs(first.fields).argmin()]
    closing = starts[np.isin(first.channels, leading)]
    height = np.abs(closing).max() if closing.size else HEIGHT_OVER_BULK * np.abs(starts).min()
    top = round_up(1.1 * height)
    keys = _defects(ax, curves, leading, (-top, top))
    places = ", ".join(dict.fromkeys(rounded(x.field, digits=3) for x in result.poles))
    word = f"poles: {places} {UNITS[result.variable]}" if len(leading) <= LISTED_POLES else "pole"
    keys += _dots(ax, [(x.field, x.name, x.c3) for x in result.poles], word)
    keys = _mean_c6(ax, result) + keys
    _mark(ax, efield if result.variable == "efield" else bfield)
    return style.legend(ax, keys, f"{result.title}, {result.label}")


def stark_resonances(
    result: StarkResonances,
    *,
    efield: float | None = None,
    scan: FieldScan | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The Förster defects nearest to zero against the field, with a dot at each resonance.

    Args:
        result: From `pair.stark_resonances()`.
        efield: A field in V/cm to mark with a line. By default none.
        scan: From `lab.field_scan(efield=…)`, to draw ⟨C6⟩ above. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> found = rx.Pair("Rb 37 P3/2").stark_resonances(3)
    >>> ax = rx.plots.stark_resonances(found)
    >>> ax.get_ylabel()
    'Förster defect (MHz)'
    """
    if scan and scan.variable != "efield":
        raise InputError("scan must be one of the electric field. For B, use plots.field_scan.")
    ax = style.axes(ax)
    nearest = min(result.channels, key=lambda x: np.nanmin(np.abs(x.defect)))
    strongest = max(result.found, key=lambda x: x.c3, default=None)
    lead = strongest or nearest
    known = result.efield[np.isfinite(lead.defect)]
    end = min(result.efield[-1], 1.3 * known[-1] or np.inf)
    if strongest:
        end = min(end, round_up(2 * max(x.efield for x in result if x.channel == lead.channel)))
    end = max(end, min(1.1 * (efield or 0), result.efield[-1]))
    axis.linear(ax, "x", LABELS["efield"], 0, end, count=5)
    curves = [Curve(x.channel, x.name, result.efield, MHZ * x.defect) for x in result.channels]
    leading = [x.channel for x in (lead, *sorted(result, key=lambda x: -x.c3))]
    keys = _defects(ax, curves, leading, _defect_range(result, lead, end, strongest is not None))
    if error := lead.defect_uncertainty:
        keys.append(style.band_key(style.ONE_ERROR))
        y = MHZ * lead.defect[np.isfinite(lead.defect)]
        style.band(ax, known, y - MHZ * error, y + MHZ * error, style.GREY)
    keys += _dots(ax, [(x.efield, x.name, x.c3) for x in result], "resonance")
    keys = _mean_c6(ax, scan) + keys if scan else keys
    _mark(ax, efield)
    return style.legend(ax, keys, f"{result.title}, {result.bfield:g} G")


def _defect_range(result: StarkResonances, lead: Tuned, end: float, crosses: bool) -> Range:
    """In MHz: zero and the leading defect, with room for its neighbours on each side it reaches."""
    values = MHZ * lead.defect[result.efield <= end]
    if crosses:  # beyond the resonance it runs off, and is followed as far as it started
        limit = 2 * max(abs(values[0]), 1.0)
        values = np.clip(values, -limit, limit)
    return frame.around(1.3 * values[np.isfinite(values)])


def _defects(ax: Axes, curves: list[Curve], leading: list[str], limits: Range) -> list[Key]:
    """Those within the `limits`, with the `leading` levels first. Each colour has a key."""
    low, high = limits
    left, right = ax.get_xlim()
    shown: dict[str, list[Curve]] = {}
    for x in curves:
        if ((left <= x.fields) & (x.fields <= right) & (low < x.defect) & (x.defect < high)).any():
            shown.setdefault(x.channel, []).append(x)
    keys = []
    for i, channel in enumerate(x for x in dict.fromkeys([*leading, *shown]) if x in shown):
        keys.append(Key(channel, style.COLOURS[i], width=1.8) if i < NAMED else OTHERS)
        fields = np.concatenate([[*x.fields, np.nan] for x in shown[channel]])
        defects = np.concatenate([[*x.defect, np.nan] for x in shown[channel]])
        names = [x.name for x in shown[channel] for _ in range(len(x.fields) + 1)]
        key = keys[-1]._replace(label=channel)
        style.draw(ax, fields, defects, key, zorder=3 if i < NAMED else 2).texts = names.__getitem__
    style.horizontal(ax)
    axis.linear(ax, "y", "Förster defect (MHz)", low, high, count=5)
    return keys[: NAMED + 1]


def _dots(ax: Axes, found: list[tuple[float, str, float]], word: str) -> list[Key]:
    """At each zero, given as its field, its name and its C3."""
    key = Key(word, style.ink(ax), kind="dots")
    fields = [field for field, *_ in found]
    dots = style.draw(ax, fields, np.zeros(len(found)), key, markersize=7, zorder=5)
    dots.texts = [f"{name}\nC3: {c3:.3g} GHz µm³" for _, name, c3 in found].__getitem__
    dots.pull = 5.0
    return [key] if found else []


def _mark(ax: Axes, field: float | None) -> None:
    if field:
        for panel in style.panels(ax):
            style.vertical(panel, field)


def _mean_c6(ax: Axes, scan: FieldScan) -> list[Key]:
    """In a panel above, over the fields of `ax`. It breaks at each pole."""
    upper = style.upper_panel(ax, C6_SHARE)
    left, right = ax.get_xlim()
    fields, c6 = scan.curve
    poles = [pole for pole in scan.poles if left <= pole.field <= right]
    gaps = [(a.fields[-1], b.fields[0]) for a, b in pairwise(scan.stretches)]
    gaps = [(low, high) for low, high in [*gaps, (fields[-1], right)] if low < high]
    breaks = sorted([pole.field for pole in poles] + [sum(gap) / 2 for gap in gaps])
    is_joined = np.diff(np.searchsorted(breaks, fields)) == 0
    style.draw(upper, fields, c6, Key("⟨C6⟩", style.ink(ax), width=2.2), joined=is_joined, zorder=3)
    style.horizontal(upper)
    values = c6[np.isfinite(c6) & (left <= fields) & (fields <= right)]
    if values.size:
        top = HEIGHT_OVER_BULK * np.quantile(np.abs(values), BULK_SHARE)
        axis.linear(upper, "y", "⟨C6⟩ (GHz µm⁶)", *frame.around(values.clip(-top, top)), count=4)
    else:
        axis.fix(upper, "y", "", (0, 1), [])
        style.corner(upper, "⟨C6⟩ is not defined", 0.4)
    keys = []
    if ranges := [(low, high) for low, high in scan.near if low < right]:
        for low, high in ranges:
            style.strip(upper, low, high, NEAR)
        keys.append(style.band_key(_near_in_words(ranges, UNITS[scan.variable]), NEAR))
    for low, high in gaps:
        style.strip(upper, low, high)
    return [*keys, TOO_MIXED] if any(low < right for low, _ in gaps) else keys


def _near_in_words(ranges: list[Range], unit: str) -> str:
    texts = [
        " to ".join(rounded(end, digits=2 if abs(end) < 100 else 3) for end in ends)
        for ends in ranges
    ]
    more = " and more" if len(texts) > LISTED_RANGES else ""
    return f"near a pole: {', '.join(texts[:LISTED_RANGES])} {unit}{more}"
