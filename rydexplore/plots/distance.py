"""The shift against the distance: the diagonalization beside the perturbative laws (Figure 2)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..common.errors import energy_window
from ..common.units import MHZ, Floats
from ..pictures.potential import picture
from ..solver.spectrum import Paths
from ..two_atoms.coefficients.laws import PowerLaws
from ..two_atoms.diagonalized.potential import Potential
from ..two_atoms.diagonalized.spectrum import PairSpectrum
from . import axis, lines, style
from .style import Key

MIN_WHOLE_OVERLAP = 0.45  # such a line stands for the state; at a resonance it nears 0.5
LEFT_OUT_COLOUR = style.COLOURS[4]
SAME_CURVE = 1e-3  # relative: two curves that differ by less are drawn as one
TERM_DASHES = {"C3/R³": (6, 1.5, 1, 1.5), "C5/R⁵": (), "C6/R⁶": (1, 1.5)}
UNCONVERGED = style.band_key("not converged", style.COLOURS[3])


def potential(
    curve: PowerLaws | PairSpectrum,
    *,
    others: Sequence[Potential] = (),
    labels: Sequence[str] = (),
    scale: str = "auto",
    window: tuple[float, float] | None = None,
    r: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The shift against R. Each eigenstate is a line, whose weight shows its overlap.

    Args:
        curve: From `potential()`, `spectrum()` or `perturbative_curves()`.
        others: More potentials, whose shifts are drawn to compare with. By default none.
        labels: Words to add to the name of each of those. By default none.
        scale: 'auto' (default) is linear, and framed on where the curves part. 'linear' shows every
            distance, and 'log' adds the overlap and the ratio to perturbation theory.
        window: (low, high) in GHz, for a linear plot. By default it holds the heavy lines.
        r: A distance in µm to mark with a line. By default none.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> curve = rx.Pair("Sr 50 1S0").potential(np.geomspace(1.3, 4, 30), tolerance=0.01)
    >>> ax = rx.plots.potential(curve)
    >>> ax.get_ylabel()
    'shift (MHz)'
    """
    axis.check_scale(scale)
    shown = picture(curve, scale, energy_window(window))
    is_log = scale == "log"
    ax = style.axes(ax)
    curve = shown.curve
    panels = [ax, style.upper_panel(ax, 0.28)] if is_log else [ax]
    laws = _laws(ax, curve, every=is_log)
    keys = [key for _, key in laws]
    if is_log:
        _log_axes(ax, panels[1], curve, laws, others)
    else:
        axis.linear(ax, "x", "R (µm)", *shown.distances)
        axis.linear(ax, "y", "shift (MHz)", MHZ * shown.window[0], MHZ * shown.window[1], count=8)

    if shown.lines and shown.with_weight:
        own, *rest = _lines(ax, shown.lines, shown.with_weight, with_pale=not is_log)
        keys = [own, *keys, *rest]
        if shown.breakdown_radius:
            keys.insert(2, _mark_breakdown(panels, shown.breakdown_radius))
        _shade_incomplete(ax, shown.lines.potential)
    elif curve.c6 is None:
        style.corner(ax, "no data to diagonalize", 0.98)
    if curve.c6 is not None and not curve.has_c6:
        style.corner(ax, "C6 is not defined", 0.98)
    for i, other in enumerate(others):
        keys.append(style.pin_key(f"{other.title}, {other.label}, {other.dataset}", labels, i))
        _leading(ax, other, keys[-1])
    if curve.le_roy_radius > ax.get_xlim()[0]:
        for panel in panels:
            style.strip(panel, ax.get_xlim()[0], curve.le_roy_radius)
        keys.append(style.band_key("inside the Le Roy radius"))
    if r is not None:
        style.vertical(ax, r)
    style.horizontal(ax)
    return style.legend(ax, keys, f"{curve.title}, {curve.label}")


def _lines(ax: Axes, spectrum: PairSpectrum, with_weight: Paths, with_pale: bool) -> list[Key]:
    """Returns their keys, that of the lines with weight first."""
    name = "every multipole" if spectrum.potential.quadrupole else "dipoles only"
    colour = style.state_colour(spectrum.potential.omega)
    keys = [Key(f"{name}, diagonalized", colour, width=lines.MAX_WIDTH)]
    lines.weighted(ax, with_weight, MHZ, keys[0])
    if with_pale:
        keys.append(lines.pale_key(ax, "other pair states"))
        lines.pale(ax, spectrum.paths, MHZ, keys[-1])
    near = ax.get_xlim()[0]
    outermost = np.max(spectrum.r, where=~spectrum.converged, initial=0)
    if outermost >= near:
        style.strip(ax, near, 1.01 * outermost, UNCONVERGED.colour).set_alpha(0.18)
        keys.append(UNCONVERGED)
    return keys


def _laws(ax: Axes, curve: PowerLaws, every: bool) -> list[tuple[Floats, Key]]:
    """Draw the whole perturbative curve, and C6/R⁶ or `every` term of it. Returns them in MHz.

    The first is the one that the true curve tends to.
    """
    ink = style.ink(ax)
    given = {"C3/R³": curve.c3, "C5/R⁵": curve.c5, "C6/R⁶": curve.c6 if curve.has_c6 else 0}
    terms = {name: np.asarray(y) for name, y in given.items() if np.any(y)}
    laws = []
    joined = None
    if curve.has_c6:
        whole = curve.law if isinstance(curve, Potential) else np.asarray(curve.combined)
        laws.append((whole, Key(_name_of(whole, curve, terms), ink, (4, 2), 1.7)))
        if curve.branch is not None:
            joined = np.diff(np.atleast_1d(curve.branch)) == 0
    names = [key.label for _, key in laws]
    for name, y in terms.items():
        if name not in names and (every or name == "C6/R⁶" or curve.c6 is None):
            laws.append((y, Key(name, ink, TERM_DASHES[name], 1.2)))
    for i, (y, key) in enumerate(laws):
        style.draw(ax, curve.r, MHZ * y, key, None if i else joined, zorder=5)
    return [(MHZ * np.atleast_1d(y), key) for y, key in laws]


def _name_of(whole: Floats, curve: PowerLaws, terms: dict[str, Floats]) -> str:
    """By its terms, of which it is the eigenvalue."""
    if curve.branch is not None:
        return "perturbation theory"
    names = [name for name in terms if name != "C5/R⁵"]
    # The matrix c5 can act even where the C5 with this label is zero.
    has_c5 = "C5/R⁵" in terms or not np.allclose(whole, sum(terms.values()), SAME_CURVE, atol=0)
    if has_c5 and (not isinstance(curve, Potential) or curve.quadrupole):
        names.append("C5/R⁵")
    return " + ".join(sorted(names))


def _log_axes(
    ax: Axes,
    upper: Axes,
    curve: PowerLaws,
    drawn: list[tuple[Floats, Key]],
    others: Sequence[Potential],
) -> None:
    r = np.atleast_1d(curve.r)
    laws = [y for y, _ in drawn]
    ends = [abs(y[r.argmax()]) for y in laws]
    sound = r >= min(curve.le_roy_radius, r.max())
    values = [np.zeros(1), *(y[sound] for y in laws)]
    if isinstance(curve, Potential):
        shift = MHZ * np.atleast_1d(curve.shift)
        overlap = np.atleast_1d(curve.overlap)
        whole = overlap > MIN_WHOLE_OVERLAP
        sound = whole & sound if (whole & sound).any() else sound
        cap = 30 * np.abs(shift[sound]).max()
        values = [np.zeros(1), 3 * shift[sound], *(np.clip(y[sound], -cap, cap) for y in laws)]
        values += [_where_whole(other) for other in others]
        colour = style.state_colour(curve.omega)
        style.draw(upper, r, overlap, Key("overlap", colour))
        style.corner(upper, "overlap", 0.08, colour)
        if curve.has_c6:
            ratio = Key(f"ratio to {drawn[0][1].label}", style.ink(ax), width=1.3)
            style.draw(upper, r, np.where(whole, shift / laws[0], np.nan), ratio)
            style.corner(upper, ratio.label, 0.95)
        else:
            ends.append(abs(shift[r.argmax()]))
    axis.log_span(ax, "x", "R (µm)", r.min(), r.max())
    floor = max(min(ends), max(ends) / 100) if ends else 1.0
    axis.fit_values(ax, "shift (MHz)", np.concatenate(values), "log", floor=floor)
    axis.fix(upper, "y", "", (-0.08, 1.6), [0, 0.5, 1, 1.5])


def _mark_breakdown(panels: list[Axes], radius: float) -> Key:
    """Its words go in the legend, after those of the law, where they hide no curve."""
    text = f"10 % off at {radius:.3g} µm"
    near, far = panels[0].get_xlim()
    if not near < radius < far:
        return Key(f"{text}, off the frame", kind="text")
    key = Key(text, style.GREY, (2, 2), 1.4)
    for panel in panels:
        style.vertical(panel, radius, key)
    return key


def _shade_incomplete(ax: Axes, curve: Potential) -> None:
    r = np.atleast_1d(curve.r)
    near, far = ax.get_xlim()
    order = np.argsort(r)
    r, matters = r[order], (np.atleast_1d(curve.incomplete) & (near <= r) & (r <= far))[order]
    if matters.any():
        marked = r[matters]  # a crossing leaves small gaps, which are closed
        for run in np.split(marked, np.flatnonzero(marked[1:] > 1.1 * marked[:-1]) + 1):
            style.strip(ax, 0.99 * run[0], 1.01 * run[-1], LEFT_OUT_COLOUR, height=0.05)
        style.corner(ax, "shaded: quadrupoles matter", 0.006)


def _where_whole(curve: Potential) -> Floats:
    """The shift in MHz, with gaps where the state is no longer itself."""
    return np.atleast_1d(np.where(curve.overlap > MIN_WHOLE_OVERLAP, MHZ * curve.shift, np.nan))


def _leading(ax: Axes, curve: Potential, key: Key) -> None:
    shift, overlap = np.atleast_1d(curve.shift, curve.overlap)
    # A change of sign between two large values is a jump to another branch, not a zero.
    jump = (shift[1:] * shift[:-1] < 0) & (overlap[1:] < 0.6)
    style.draw(ax, curve.r, _where_whole(curve), key, joined=~jump, zorder=4)
