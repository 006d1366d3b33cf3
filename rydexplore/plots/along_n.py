"""Plots against the principal quantum number."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..common.errors import InputError, flag
from ..common.text import rounded, span, state_label
from ..common.units import Floats, Q, from_au
from ..two_atoms.coefficients.c6_map import C6Map
from ..two_atoms.coefficients.layout import Label
from ..two_atoms.coefficients.resonances import Resonances
from ..two_atoms.coefficients.scans import Scan, plain_c6
from . import axis, style
from .style import ONE_ERROR, Key

NEARLY_ZERO = 1e-30  # for a logarithmic axis, where an interval holds zero


class Form(NamedTuple):
    """What is drawn of the coefficient with this `power`: it over n¹¹ or n⁸, or else its size."""

    power: int
    is_scaled: bool = True

    def label(self, variable: str = "n") -> str:
        if not self.is_scaled:
            return "|C6| (GHz µm⁶)"
        return f"C6·{variable}⁻¹¹ (a.u.)" if self.power == 6 else f"C5·{variable}⁻⁸ (a.u.)"

    def of(self, scan: Scan, in_au: Floats) -> Floats:
        if not self.is_scaled:
            return np.abs(in_au) * from_au(6)
        return in_au / scan.n ** (11.0 if self.power == 6 else 8.0)

    def values(self, scan: Scan, label: Label) -> Floats:
        return self.of(
            scan, plain_c6(scan, label, "au") if self.power == 6 else scan.c5(*label, "au")
        )


C5 = Form(5)
C6 = Form(6)
C6_ITSELF = Form(6, is_scaled=False)


def error_band(ax: Axes, scan: Scan, form: Form, label: Label, colour: str) -> list[Key]:
    """Of C6 the central 68 %, and of C5 one standard error either way. Returns its key, if any."""
    if form.power == 6 and (ends := scan.c6_interval(*label, "au")) is not None:
        low, high = np.sort([form.of(scan, end) for end in ends], axis=0)
        if not form.is_scaled:
            low[ends[0] * ends[1] < 0] = NEARLY_ZERO
        style.band(ax, scan.n, low, high, colour)
        return [style.band_key("68 % interval", colour)]
    if form.power == 5 and (error := scan.c5_uncertainty(*label, "au")) is not None:
        y = form.values(scan, label)
        style.band(ax, scan.n, y - form.of(scan, error), y + form.of(scan, error), colour)
        return [style.band_key(ONE_ERROR, colour)]
    return []


def where_defined(scan: Scan, label: Label, values: Floats) -> Floats:
    """With a gap wherever the C6 of `label` is not defined."""
    return np.where(scan.is_defined(*label), values, np.nan)


def line(ax: Axes, scan: Scan, form: Form, label: Label, key: Key, **look: Any) -> style.DrawnLine:
    """The line of C6 breaks at resonances, and where C6 is not defined."""
    y = form.values(scan, label)
    joined = None
    if form.power == 6:
        y = where_defined(scan, label, y)
        joined = scan.smooth(*label)
        if not joined.all() or np.isnan(y).any():  # a point between two breaks must still show
            look = {"marker": "o", "markersize": 1.8} | look
    return style.draw(ax, scan.n, y, key, joined=joined, **look)


def crosses(
    ax: Axes, scan: Scan, form: Form, label: Label, colour: str, size: float = 6
) -> style.DrawnLine:
    """What perturbation theory gives where C6 is not defined. They are never joined."""
    y = np.where(scan.is_defined(*label), np.nan, form.values(scan, label))
    curve = style.draw(ax, scan.n, y, style.undefined_key(colour), markersize=size, zorder=4)
    curve.set_markeredgewidth(size / 4)
    curve.texts = lambda i: f"{state_label(*label)}: C6 is not defined"
    return curve


def crosses_key(ax: Axes) -> list[Key]:
    """One for all the crosses that have been drawn, in the colour of the first."""
    marked = (x for x in ax.lines if x.get_marker() == "x" and np.isfinite(x.get_ydata()).any())
    return [style.undefined_key(x.get_color()) for x in marked][:1]  # type: ignore[arg-type]


def _clickable(curve: style.DrawnLine, scan: Scan, label: Label) -> None:
    curve.texts = curve.texts or (lambda i: state_label(*label))
    curve.targets = lambda i: style.Target(label, scan.states[i])


def _coefficient(
    ax: Axes, scan: Scan, form: Form, labels: Sequence[Label], chosen: Label, n: float | None
) -> tuple[list[Floats], list[Key]]:
    """Draw the C5 or C6 of `labels`. Returns the values that must fit, and the legend."""
    top_k = scan.labels[-1][0]
    shown = labels if len(labels) <= style.MAX_NAMED_STATES else scan.block(*chosen)
    keys = {x: style.state_key(x, top_k, x == chosen) for x in shown}
    for label, key in keys.items():
        look: dict = {"zorder": 4, "marker": "o", "markersize": 4} if label == chosen else {}
        _clickable(line(ax, scan, form, label, key, **look), scan, label)
    values = {x: form.values(scan, x) for x in labels}
    colour = keys[chosen].colour
    if form.power == 6:
        if not scan.is_defined(*chosen).all():
            _clickable(crosses(ax, scan, form, chosen, colour), scan, chosen)
        values |= {x: where_defined(scan, x, values[x]) for x in labels if x != chosen}
    band = error_band(ax, scan, form, chosen, colour)
    if n is not None and n in scan.n:
        style.ring(ax, n, values[chosen][scan.n == n][0])
    style.horizontal(ax)
    legend = [*keys.values()]
    if rest := {x: values[x] for x in labels if x not in keys}:
        style.receded(
            ax, scan.n, rest, {x: scan.smooth(*x) for x in rest} if form.power == 6 else None
        )
        block = [Key("same Ω and symmetry", colour, (4, 2), 1.4)] if len(keys) > 1 else []
        legend = [keys[chosen], *block, Key("others", style.FAINT)]
    return list(values.values()), [style.HEADING, *legend, *band]


def c6_vs_n(
    scan: Scan,
    K: Q = None,
    omega: Q = None,
    *,
    n: float | None = None,
    others: Sequence[tuple[Scan, Q, Q]] = (),
    labels: Sequence[str] = (),
    branches: Sequence[Scan] = (),
    scale: str = "auto",
    scaled: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """C6·n⁻¹¹ of every (K, Ω), with a band of 68 % on the chosen one.

    Lines break at a resonance and where labels swap, and a cross marks a C6 that is not defined.

    Args:
        scan: From `pair.scan()`.
        K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
        n: The n to mark with a ring. By default none.
        others: (scan, K, omega) of more curves, to compare with. By default none.
        labels: Words to add to the name of each of those. By default none.
        branches: Scans of the levels that lie between those of `scan`. By default none.
        scale: 'auto' (default), 'linear' or 'log', which keeps the sign.
        scaled: True by default. False draws |C6| itself, in GHz µm⁶ on logarithmic axes.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> scan = rx.Pair("Sr 50 1P1").scan(range(45, 56))
    >>> ax = rx.plots.c6_vs_n(scan, K=2, omega=0, n=50)
    >>> ax.get_ylabel()
    'C6·n⁻¹¹ (a.u.)'
    """
    chosen = scan.label(K, omega)
    form = C6 if flag(scaled, "scaled") else C6_ITSELF
    scan.c6()  # refuse before a figure is made
    ax = style.axes(ax)
    drawn, keys = _coefficient(ax, scan, form, scan.labels, chosen, n)
    between = Key("other branches", kind="dots")
    for branch in branches:
        _clickable(
            line(ax, branch, form, chosen, between, markersize=3, zorder=1.5), branch, chosen
        )
        _clickable(crosses(ax, branch, form, chosen, style.GREY, size=4), branch, chosen)
        drawn.append(form.values(branch, chosen))
    keys += [between] if branches else []
    for i, (other, *state) in enumerate(others):
        label = other.label(*state)
        keys.append(
            style.pin_key(f"{other.title}, {state_label(*label)}, {other.dataset}", labels, i)
        )
        drawn.append(form.values(other, label))
        line(ax, other, form, label, keys[-1], marker="s", markersize=2.5, zorder=5)
        crosses(ax, other, form, label, keys[-1].colour, size=4)
    keys += crosses_key(ax)
    axis.along_n(ax, [scan, *branches, *(other for other, *_ in others)])
    if scaled:
        axis.fit_values(ax, C6.label(scan.variable), np.concatenate(drawn), scale)
    else:
        keys += _growth(ax, scan, chosen, np.concatenate(drawn))
    return style.legend(ax, keys, scan.title)


def _growth(ax: Axes, scan: Scan, chosen: Label, drawn: Floats) -> list[Key]:
    """Set logarithmic axes, on which n¹¹ is a straight line. Returns the keys for what it adds."""
    axis.fix(ax, "x", ax.get_xlabel(), ax.get_xlim(), list(ax.get_xticks()), scale="log")
    sizes = drawn[drawn > 0]
    foot = 10.0 ** np.floor(np.log10(sizes.min()))
    top = 10.0 ** np.ceil(np.log10(sizes.max()))
    axis.log_span(ax, "y", C6_ITSELF.label(), foot, top)

    c6 = scan.c6(*chosen)
    law = Key(f"{scan.variable}¹¹", style.GREY, (2, 2), 1.4)
    typical = np.median(np.abs(plain_c6(scan, chosen, "GHz")) / scan.n**11.0)
    style.draw(ax, scan.n, typical * scan.n**11.0, law, zorder=1)
    if len(c6) > 1 and np.isfinite(growth := abs(c6[-1] / c6[0])):
        factor = f"{float(f'{growth:.2g}'):,g}".replace(",", " ")
        style.corner(ax, f"× {factor} from {scan.variable} = {span(scan.n)}", 0.03)
    if not (c6 < 0).any():
        return [law, Key("C6 > 0: repulsive", kind="text")]
    hollow = Key("", style.state_colour(chosen[1]), kind="dots")
    style.draw(ax, scan.n[c6 < 0], -c6[c6 < 0], hollow, mfc=ax.get_facecolor(), zorder=4.5)
    return [law, Key("hollow: attractive", kind="text")]


def c5_vs_n(
    scan: Scan,
    K: Q = None,
    omega: Q = None,
    *,
    n: float | None = None,
    scale: str = "auto",
    ax: Axes | None = None,
) -> Axes:
    """C5·n⁻⁸ of every (K, Ω).

    Args:
        scan: From `pair.scan()`.
        K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
        n: The n to mark with a ring. By default none.
        scale: 'auto' (default), 'linear' or 'log', which keeps the sign.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> scan = rx.Pair("Sr 50 1P1").scan(range(45, 56))
    >>> ax = rx.plots.c5_vs_n(scan, K=2, omega=0)
    >>> ax.get_ylabel()
    'C5·n⁻⁸ (a.u.)'
    """
    chosen = scan.label(K, omega)
    ax = style.axes(ax)
    drawn, keys = _coefficient(ax, scan, C5, scan.labels, chosen, n)
    axis.along_n(ax, [scan])
    axis.fit_values(ax, C5.label(scan.variable), drawn, scale)
    return style.legend(ax, keys, scan.title)


def critical_shift(
    scan: Scan, K: Q = None, omega: Q = None, *, n: float | None = None, ax: Axes | None = None
) -> Axes:
    """The size of the shift at the radius where C5/R⁵ and C6/R⁶ are equal (Figure 3).

    Args:
        scan: From `pair.scan()`.
        K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
        n: The n to mark with a ring. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> scan = rx.Pair("Sr 50 1P1").scan(range(45, 56))
    >>> ax = rx.plots.critical_shift(scan)
    >>> ax.get_ylabel()
    '|C6/R⁶| there (MHz), log scale'
    """
    chosen = scan.label(K, omega)
    top_k = scan.labels[-1][0]
    labels = [label for label in scan.labels if scan.c5(*label).all()]
    if not labels:
        raise InputError(f"C5 vanishes for {scan.title}, so there is no critical radius.")
    radii = np.array([scan.critical_radius(*label) for label in labels])
    shifts = 1e3 * np.abs([scan.critical_shift(*label) for label in labels])
    if np.isnan(radii).all():
        raise InputError(f"C6 of {scan.title} is not defined here, so there is no critical radius.")
    ax = style.axes(ax)
    shown = labels if len(labels) <= style.MAX_NAMED_STATES else scan.block(*chosen)
    keys = [style.HEADING]
    for label, x, y in zip(labels, radii, shifts):
        key = Key("others", style.FAINT, width=0.8)
        if label in shown:
            keys.append(key := style.state_key(label, top_k, label == chosen))
        marker = "o" if label in shown else ""
        curve = style.draw(ax, x, y, key, joined=scan.smooth(*label), marker=marker, markersize=2.5)
        curve.texts = [f"{state_label(*label)}, {scan.variable} = {i}" for i in scan.n].__getitem__
        if label == chosen and n and n in scan.n:
            style.ring(ax, x[scan.n == n][0], y[scan.n == n][0])
    is_defined = np.array([scan.is_defined(*label) for label in labels])
    if not is_defined.all():
        keys.append(Key("left out where C6 is not defined", kind="text"))
    radii = radii[is_defined]
    shifts = shifts[is_defined]
    axis.log_span(ax, "x", "critical radius |C6/C5| (µm)", radii.min() / 1.2, radii.max() * 1.2)
    axis.log_span(ax, "y", "|C6/R⁶| there (MHz)", shifts.min() / 2, shifts.max() * 2)
    return style.legend(ax, keys, f"{scan.title}, {scan.variable} = {span(scan.n)}")


def resonance(
    scan: Scan,
    found: Resonances,
    K: Q = None,
    omega: Q = None,
    *,
    n: float | None = None,
    scale: str = "auto",
    with_c6: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """The Förster defect of the leading channel with its error, under C6·n⁻¹¹ (Figure 7).

    Args:
        scan: From `pair.scan()`.
        found: From `pair.resonances()`.
        K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
        n: The n to mark with a ring. By default none.
        scale: 'auto' (default), 'linear' or 'log', which keeps the sign.
        with_c6: Whether to draw C6 above the defect. By default it is drawn.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> pair, ns = rx.Pair("Sr 36 3P1"), range(32, 41)
    >>> ax = rx.plots.resonance(pair.scan(ns), pair.resonances(ns))
    >>> ax.get_ylabel()
    'Förster defect (GHz)'
    """
    chosen = scan.label(K, omega)
    ax = style.axes(ax)
    panels = [ax]
    keys: list[Key] = []
    if with_c6:
        upper = style.upper_panel(ax, 0.55)
        panels.append(upper)
        drawn, keys = _coefficient(upper, scan, C6, [chosen], chosen, n)
        keys += crosses_key(upper)
        if (ends := scan.c6_interval(*chosen, "au")) is not None:
            drawn += [C6.of(scan, end) for end in ends]
    elif n and n in found.n:
        style.ring(ax, n, found.defect[found.n == n][0])
    keys.append(Key(found.channel, style.ink(ax)))
    curve = style.draw(ax, found.n, found.defect, keys[-1], marker="o", markersize=3)
    if np.array_equal(found.n, scan.n):
        curve.targets = lambda i: style.Target(chosen, scan.states[i])
    style.horizontal(ax)
    defects = [found.defect]
    if (error := found.defect_uncertainty) is not None:
        style.band(ax, found.n, found.defect - error, found.defect + error, style.GREY)
        keys.append(style.band_key(ONE_ERROR))
        defects += [found.defect - error, found.defect + error]
    if len(found):
        keys.append(Key("crossing", style.GREY, (4, 2), 1.2))
        for panel in panels:
            style.vertical(panel, found[0].crossing, keys[-1])
    axis.along_n(ax, [scan])
    if with_c6:
        axis.fit_values(upper, C6.label(scan.variable), drawn, scale, count=4)
    axis.fit_values(ax, "Förster defect (GHz)", np.append(defects, 0), count=4)
    return style.legend(ax, keys, scan.title)


def c6_map(
    result: C6Map,
    part: str = "c6",
    *,
    at: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """C6 over the n of both atoms, in signed logarithmic colours.

    Args:
        result: From `pair.c6_map()`.
        part: 'c6' (default), 'direct' or 'exchange'.
        at: The (n1, n2) to mark with a ring. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> found = rx.Pair("Rb 60 S1/2").c6_map(range(58, 63), range(58, 63))
    >>> ax = rx.plots.c6_map(found, "exchange")
    >>> ax.get_ylabel()
    'n of atom 2'
    """
    if part not in ("c6", "direct", "exchange"):
        raise InputError(f"part must be 'c6', 'direct' or 'exchange', not {part!r}.")
    ax = style.axes(ax)
    values = getattr(result, part)
    n1, n2 = np.meshgrid(result.n1, result.n2, indexing="ij")
    sizes = values / from_au(6) / (n1 * n2) ** 5.5
    top = int(np.ceil(np.log10(np.quantile(np.abs(np.nan_to_num(sizes)), 0.99) or 1)))
    ticks = np.array([-1, -0.1, -0.01, 0, 0.01, 0.1, 1]) * 10.0**top

    def shade(x: Floats) -> Floats:
        return np.arcsinh(x / 10.0 ** (top - 2.5)) / np.arcsinh(10**2.5)

    look: dict = {"cmap": "RdBu_r", "vmin": -1, "vmax": 1, "shading": "nearest", "rasterized": True}
    is_defined = result.is_defined
    no_c6 = style.undefined_key(style.ink(ax))
    ax.pcolormesh(n1, n2, shade(sizes), **look)
    style.draw(ax, n1[~is_defined], n2[~is_defined], no_c6._replace(label=""))
    keys = [] if is_defined.all() else [no_c6]
    cells = style.draw(ax, n1.ravel(), n2.ravel(), Key(part, kind="dots"), visible=False)
    cells.texts = lambda i: (
        f"{rounded(values.flat[i])} GHz µm⁶" if is_defined.flat[i] else "C6 is not defined"
    )
    if at:
        style.ring(ax, *at)
    axis.span(ax, "x", "n of atom 1", result.n1[0], result.n1[-1], pad=0.5)
    axis.span(ax, "y", "n of atom 2", result.n2[0], result.n2[-1], pad=0.5)
    bar = style.upper_panel(ax, 0.05, sharex=False)
    ramp = np.linspace(-1.1, 1.1, 101)
    bar.pcolormesh(ramp, [0, 1], [ramp, ramp], **look)
    bar.tick_params(top=True, labeltop=True, bottom=False)
    bar.xaxis.set_label_position("top")
    name = "C6" if part == "c6" else f"{part} C6"
    texts = [axis.tick_text(tick) for tick in ticks]
    label = f"{name} / √(n₁n₂)¹¹ (a.u.), log scale"
    axis.fix(bar, "x", label, (-1.1, 1.1), list(shade(ticks)), texts)
    axis.fix(bar, "y", "", (0, 1), [])
    if not isinstance(ax.figure, style.LiveFigure):
        title = result.title + ("" if is_defined.all() else ". ×: C6 not defined")
        bar.set_title(title, fontsize=ax.xaxis.label.get_fontsize())
        return style.keep_glyphs(ax)
    signs = [Key("attractive", "#2166ac", width=7), Key("repulsive", "#b2182b", width=7)]
    ax.figure.keys = signs + keys
    return ax
