"""Plots against the principal quantum number."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..errors import InputError
from ..text import rounded, state_label
from ..two_atoms.manifold import Label
from ..two_atoms.resonances import Resonances
from ..two_atoms.scans import C6Map, Scan
from ..units import Floats, from_au
from . import axis, style
from .style import Key

C6_LABEL = "C6·n⁻¹¹ (a.u.)"
Q = float | None


def _coefficient(
    ax: Axes, scan: Scan, power: int, labels: Sequence[Label], chosen: Label, n: int | None
) -> list[Floats]:
    """Draw the scaled C5 or C6 of `labels`, and return the values drawn."""
    factor, top_k, drawn = scan.n ** (-11.0 if power == 6 else -8.0), scan.labels[-1][0], []
    value, error = (scan.c6, scan.c6_uncertainty) if power == 6 else (scan.c5, scan.c5_uncertainty)
    for label in labels:
        y, main = value(*label, "au") * factor, label == chosen
        key = style.state_key(label, top_k, 3.2 if main else 1.3)
        joined = scan.smooth(*label) if power == 6 else None
        look: dict = (
            {"zorder": 4, "markersize": 4.5} if main else {"alpha": 0.75, "markersize": 1.8}
        )
        marker = "o" if main or (joined is not None and not joined.all()) else ""
        style.draw(ax, scan.n, y, key, joined=joined, state=label, marker=marker, **look)
        drawn.append(y)
        if main and (sigma := error(*label, "au")) is not None:
            style.bars(ax, scan.n, y - sigma * factor, y + sigma * factor, (key.colour, 0.5), 1.2)
        if main and n and n in scan.n:
            style.ring(ax, n, y[scan.n == n][0])
    style.rule(ax, y=0)
    return drawn


def c6_vs_n(
    scan: Scan,
    K: Q = None,
    omega: Q = None,
    *,
    n: int | None = None,
    others: Sequence[tuple[Scan, Q, Q]] = (),
    scale: str = "auto",
    ax: Axes | None = None,
) -> Axes:
    """C6·n⁻¹¹ of every (K, Ω), with error bars on the chosen one and a ring at `n`.

    Lines break at a resonance and where labels swap. `others` adds curves for comparison.
    """
    chosen = scan.label(K, omega)
    scan.c6()  # refuse before a figure is made
    ax = style.axes(ax)
    drawn = _coefficient(ax, scan, 6, scan.labels, chosen, n)
    keys, ns = style.state_keys(scan.labels, scan.labels[-1][0], chosen), [scan.n]
    for i, (other, *state) in enumerate(others):
        label = other.label(*state)
        name = f"{other.title}, {state_label(*label)}, {other.dataset}"
        keys.append(Key(name, style.ink(ax), style.DASHES[i % len(style.DASHES)], 1.8))
        drawn.append(other.c6(*label, "au") / other.n**11.0)
        look: dict = {"marker": "x", "markersize": 3, "zorder": 5}
        style.draw(ax, other.n, drawn[-1], keys[-1], joined=other.smooth(*label), **look)
        ns.append(other.n)
    axis.span(ax, "x", "n", min(map(min, ns)), max(map(max, ns)), pad=1)
    axis.fit_values(ax, "y", C6_LABEL, np.concatenate(drawn), scale)
    return style.legend(ax, keys, scan.title)


def c5_vs_n(
    scan: Scan,
    K: Q = None,
    omega: Q = None,
    *,
    n: int | None = None,
    scale: str = "auto",
    ax: Axes | None = None,
) -> Axes:
    """C5·n⁻⁸ of every (K, Ω)."""
    chosen, ax = scan.label(K, omega), style.axes(ax)
    drawn = _coefficient(ax, scan, 5, scan.labels, chosen, n)
    axis.span(ax, "x", "n", scan.n[0], scan.n[-1], pad=1)
    axis.fit_values(ax, "y", "C5·n⁻⁸ (a.u.)", drawn, scale)
    return style.legend(ax, style.state_keys(scan.labels, scan.labels[-1][0], chosen), scan.title)


def critical_shift(
    scan: Scan, K: Q = None, omega: Q = None, *, n: int | None = None, ax: Axes | None = None
) -> Axes:
    """The size of the shift at the radius where C5/R⁵ and C6/R⁶ are equal (Figure 3)."""
    chosen, top_k = scan.label(K, omega), scan.labels[-1][0]
    labels = [label for label in scan.labels if scan.c5(*label).all()]
    if not labels:
        raise InputError(f"C5 vanishes for {scan.title}, so there is no critical radius.")
    radii = np.array([scan.critical_radius(*label) for label in labels])
    shifts = 1e3 * np.abs([scan.critical_shift(*label) for label in labels])
    ax = style.axes(ax)
    for label, x, y in zip(labels, radii, shifts):
        key = style.state_key(label, top_k, 3.2 if label == chosen else 1.3)
        curve = style.draw(ax, x, y, key, joined=scan.smooth(*label), marker="o", markersize=2.5)
        names = [f"{key.label}, n = {each}" for each in scan.n]
        curve.texts = np.insert(names, np.flatnonzero(~scan.smooth(*label)) + 1, "").tolist()
        if label == chosen and n and n in scan.n:
            style.ring(ax, x[scan.n == n][0], y[scan.n == n][0])
    axis.log_span(ax, "x", "critical radius |C6/C5| (µm)", radii.min() / 1.2, radii.max() * 1.2)
    axis.log_span(ax, "y", "|C6/R⁶| there (MHz)", shifts.min() / 2, shifts.max() * 2)
    title = f"{scan.title}, n = {scan.n[0]} to {scan.n[-1]}"
    return style.legend(ax, style.state_keys(labels, top_k, chosen), title)


def resonance(
    scan: Scan,
    found: Resonances,
    K: Q = None,
    omega: Q = None,
    *,
    n: int | None = None,
    scale: str = "auto",
    ax: Axes | None = None,
) -> Axes:
    """C6·n⁻¹¹ above the Förster defect of the leading channel, with its error (Figure 7)."""
    chosen, ax = scan.label(K, omega), style.axes(ax)
    upper = style.upper_panel(ax, 0.55)
    drawn = _coefficient(upper, scan, 6, [chosen], chosen, n)
    keys = [style.state_key(chosen, scan.labels[-1][0], 3.2), Key(found.channel, style.ink(ax))]
    style.draw(ax, found.n, found.defect, keys[1], marker="o", markersize=3)
    style.rule(ax, y=0)
    if (error := found.defect_uncertainty) is not None:
        style.bars(ax, found.n, found.defect - error, found.defect + error, style.GREY, 1.2)
    if len(found):
        keys.append(Key("crossing", style.GREY, (4, 2), 1.2))
        for panel in (ax, upper):
            style.rule(panel, x=found[0].crossing, key=keys[-1])
    axis.span(ax, "x", "n", scan.n[0], scan.n[-1], pad=1)
    axis.fit_values(upper, "y", C6_LABEL, drawn, scale, count=4)
    axis.fit_values(ax, "y", "defect (GHz)", np.append(found.defect, 0), count=4)
    return style.legend(ax, keys, scan.title)


def c6_map(
    result: C6Map, part: str = "c6", *, at: tuple[int, int] | None = None, ax: Axes | None = None
) -> Axes:
    """`part` ('c6', 'direct' or 'exchange') over (n1, n2), in signed logarithmic colours."""
    if part not in ("c6", "direct", "exchange"):
        raise InputError(f"part must be 'c6', 'direct' or 'exchange', not {part!r}.")
    ax, values = style.axes(ax), getattr(result, part)
    n1, n2 = np.meshgrid(result.n1, result.n2, indexing="ij")
    scaled = values / from_au(6) / (n1 * n2) ** 5.5
    top = int(np.ceil(np.log10(np.quantile(np.abs(scaled), 0.99) or 1)))
    ticks = np.array([-1, -0.1, -0.01, 0, 0.01, 0.1, 1]) * 10.0**top

    def shade(x: Floats) -> Floats:
        return np.arcsinh(x / 10.0 ** (top - 2.5)) / np.arcsinh(10**2.5)

    look: dict = {"cmap": "RdBu_r", "vmin": -1, "vmax": 1, "shading": "nearest", "rasterized": True}
    ax.pcolormesh(n1, n2, shade(scaled), **look)
    cells = style.draw(ax, n1.ravel(), n2.ravel(), Key(part, style.GREY, (), 0), visible=False)
    cells.texts = [f"{rounded(value)} GHz µm⁶" for value in values.ravel()]
    if at:
        style.ring(ax, *at)
    axis.span(ax, "x", "n of atom 1", result.n1[0], result.n1[-1], pad=0.5)
    axis.span(ax, "y", "n of atom 2", result.n2[0], result.n2[-1], pad=0.5)
    bar, ramp = style.upper_panel(ax, 0.05, sharex=False), np.linspace(-1.1, 1.1, 101)
    bar.pcolormesh(ramp, [0, 1], [ramp, ramp], **look)
    bar.tick_params(top=True, labeltop=True, bottom=False)
    bar.xaxis.set_label_position("top")
    name = "C6" if part == "c6" else f"{part} C6"
    texts = [axis.tick_text(tick) for tick in ticks]
    axis.fix(bar, "x", f"{name} / √(n₁n₂)¹¹ (a.u.)", (-1.1, 1.1), list(shade(ticks)), texts)
    axis.fix(bar, "y", "", (0, 1), [])
    if not isinstance(ax.figure, style.LiveFigure):
        bar.set_title(result.title, fontsize=ax.xaxis.label.get_fontsize())
        return style.keep_glyphs(ax)
    ax.figure.keys = [Key("attractive", "#2166ac", (), 7), Key("repulsive", "#b2182b", (), 7)]
    return ax
