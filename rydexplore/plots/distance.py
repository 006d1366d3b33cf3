"""The shift against the distance: the diagonalization beside the perturbative laws (Figure 2)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..errors import energy_window
from ..notes import Kind, only
from ..pictures.potential import picture
from ..solver.spectrum import Paths
from ..two_atoms.coefficients.laws import PowerLaws
from ..two_atoms.diagonalized.potential import Potential
from ..two_atoms.diagonalized.spectrum import PairSpectrum
from ..two_atoms.laboratory.in_fields import LabPotential
from ..units import Floats
from . import axis, lines, style
from .style import Key

MHZ = 1e3  # in a GHz
MIN_WHOLE_OVERLAP = 0.45  # such a line stands for the state; at a resonance it nears 0.5
LEFT_OUT_COLOUR = style.COLOURS[4]
UNCONVERGED = style.band_key("not converged", style.COLOURS[3])


def potential(
    curve: PowerLaws | PairSpectrum,
    *,
    others: Sequence[Potential] = (),
    scale: str = "auto",
    window: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The shift against R. Each eigenstate is a line, whose weight shows its overlap.

    Args:
        curve: From `potential()`, `spectrum()` or `perturbative_curves()`.
        others: More potentials, whose shifts are drawn to compare with. By default none.
        scale: 'auto' (default) is linear, and framed on where the curves part. 'linear' shows every
            distance, and 'log' adds the overlap and the ratio to C6/R⁶.
        window: (low, high) in GHz, for a linear plot. By default it holds the heavy lines.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> curve = rx.Pair("Sr 50 1S0").potential(np.geomspace(1.3, 4, 30), tolerance=0.01)
    >>> ax = rx.plots.potential(curve)
    >>> ax.get_ylabel()
    'shift (MHz)'
    """
    axis.check_scale(scale)
    shown, is_log = picture(curve, scale, energy_window(window)), scale == "log"
    ax, curve = style.axes(ax), shown.curve
    panels = [ax, style.upper_panel(ax, 0.28)] if is_log else [ax]
    laws = _laws(ax, curve, every=is_log)
    keys = [key for _, key in laws]
    if is_log:
        _log_axes(ax, panels[1], curve, [y for y, _ in laws], others)
    else:
        axis.linear(ax, "x", "R (µm)", *shown.distances)
        axis.linear(ax, "y", "shift (MHz)", MHZ * shown.window[0], MHZ * shown.window[1], count=8)

    if shown.lines and shown.with_weight:
        own, *rest = _lines(ax, shown.lines, shown.with_weight, with_pale=not is_log)
        keys = [own, *keys, *rest]
        _remarks(panels, shown.lines.potential)
    elif curve.c6 is None:
        style.corner(ax, "no data to diagonalize", 0.98)
    for i, other in enumerate(others):
        name = f"{other.title}, {other.label}, {other.dataset}"
        keys.append(Key(name, style.COLOURS[1 + i % 5], style.DASHES[i % len(style.DASHES)], 2.2))
        _leading(ax, other, keys[-1])
    if curve.le_roy_radius > ax.get_xlim()[0]:
        for panel in panels:
            style.strip(panel, ax.get_xlim()[0], curve.le_roy_radius)
        _beside(ax, curve.le_roy_radius, "Le Roy radius", y=0.06, va="bottom", rotation=90)
    style.horizontal(ax)
    return style.legend(ax, keys, f"{curve.title}, {curve.label}")


def _lines(ax: Axes, spectrum: PairSpectrum, with_weight: Paths, with_pale: bool) -> list[Key]:
    """Returns their keys, that of the lines with weight first."""
    name = "with quadrupoles" if spectrum.potential.quadrupole else "dipole-dipole"
    keys = [Key(f"{name}, diagonalized", style.COLOURS[0], width=4.5)]
    lines.weighted(ax, with_weight, MHZ, keys[0])
    if with_pale:
        keys.append(lines.pale_key(ax, "other pair states"))
        lines.pale(ax, spectrum.paths, MHZ, keys[-1])
    near, outermost = ax.get_xlim()[0], np.max(spectrum.r, where=~spectrum.converged, initial=0)
    if outermost >= near:
        style.strip(ax, near, 1.01 * outermost, UNCONVERGED.colour).set_alpha(0.18)
        keys.append(UNCONVERGED)
    return keys


def _laws(ax: Axes, curve: PowerLaws, every: bool) -> list[tuple[Floats, Key]]:
    """Draw C6/R⁶ and the sum of all terms, or `every` term too. Returns them in MHz."""
    ink = style.ink(ax)
    of_c6 = "C6/R⁶ (C6 not defined)" if only(curve.notes, Kind.UNDEFINED_C6) else "C6/R⁶"
    terms: dict[str, tuple[Any, Key]] = {
        "C6": (curve.c6, Key(of_c6, ink, (4, 2), 1.7)),
        "C5": (curve.c5, Key("C5/R⁵", ink, width=1.0)),
        "C3": (curve.c3, Key("C3/R³", ink, (6, 1.5, 1, 1.5), 1.3)),
    }
    first, *others = [name for name, (y, _) in terms.items() if np.any(y)] or ["C5"]
    laws = [terms[name] for name in ((first, *others) if every or curve.c6 is None else [first])]
    for y, key in laws:
        style.draw(ax, curve.r, MHZ * y, key, zorder=5)
    if curve.combined is not None and not np.allclose(curve.combined, laws[0][0], 1e-3, 0):
        key, joined = Key("perturbative", ink, (1, 1.5), 1.9), None
        if isinstance(curve, LabPotential):
            joined = np.diff(np.atleast_1d(curve.branch)) == 0
        elif others:
            key = key._replace(label=f"with {' and '.join(others)}")
        style.draw(ax, curve.r, MHZ * curve.combined, key, joined, zorder=5)
        laws.append((curve.combined, key))
    return [(MHZ * np.atleast_1d(y), key) for y, key in laws]


def _log_axes(
    ax: Axes, upper: Axes, curve: PowerLaws, laws: list[Floats], others: Sequence[Potential]
) -> None:
    r = np.atleast_1d(curve.r)
    sound = r >= min(curve.le_roy_radius, r.max())
    values = [np.zeros(1), *(y[sound] for y in laws)]
    if isinstance(curve, Potential):
        shift, overlap = MHZ * np.atleast_1d(curve.shift), np.atleast_1d(curve.overlap)
        whole = overlap > MIN_WHOLE_OVERLAP
        sound = whole & sound if (whole & sound).any() else sound
        cap = 30 * np.abs(shift[sound]).max()
        values = [np.zeros(1), 3 * shift[sound], *(np.clip(y[sound], -cap, cap) for y in laws)]
        values += [_where_whole(other) for other in others]
        only_c6 = curve.K is not None and not (curve.quadrupole or curve.c3.any())
        limit = MHZ * np.atleast_1d(np.asarray(curve.c6 if only_c6 else curve.combined))
        ratio = Key(f"ratio to {'C6/R⁶' if only_c6 else 'perturbative'}", style.ink(ax), width=1.3)
        style.draw(upper, r, np.where(whole, shift / limit, np.nan), ratio)
        style.draw(upper, r, overlap, Key("overlap", style.COLOURS[0]))
        style.corner(upper, "overlap", 0.08, style.COLOURS[0])
        style.corner(upper, ratio.label, 0.95)
    axis.log_span(ax, "x", "R (µm)", r.min(), r.max())
    ends = [abs(y[r.argmax()]) for y in laws]
    floor = max(min(ends), max(ends) / 100)
    axis.fit_values(ax, "y", "shift (MHz)", np.concatenate(values), "log", floor=floor)
    axis.fix(upper, "y", "", (-0.08, 1.6), [0, 0.5, 1, 1.5])


def _remarks(panels: list[Axes], curve: Potential) -> None:
    ax, r = panels[0], np.atleast_1d(curve.r)
    near, far = ax.get_xlim()
    has_c6 = curve.K is not None and not only(curve.notes, Kind.UNDEFINED_C6)
    if has_c6 and curve.breakdown_radius and near < curve.breakdown_radius < far:
        for panel in panels:
            style.vertical(panel, curve.breakdown_radius, Key("", style.GREY, (2, 2), 1.4))
        text = f"C6/R⁶ is 10 % off \n at {curve.breakdown_radius:.3g} µm"
        _beside(ax, curve.breakdown_radius, text)
    order = np.argsort(r)
    r, matters = r[order], (np.atleast_1d(curve.incomplete) & (near <= r) & (r <= far))[order]
    if matters.any():
        marked = r[matters]  # a crossing leaves small gaps, which are closed
        for run in np.split(marked, np.flatnonzero(marked[1:] > 1.1 * marked[:-1]) + 1):
            style.strip(ax, 0.99 * run[0], 1.01 * run[-1], LEFT_OUT_COLOUR, height=0.05)
        style.corner(ax, "shaded: quadrupoles matter", 0.006)


def _beside(ax: Axes, x: float, text: str, **look: Any) -> None:
    """Text beside a vertical line, on the side that has more room."""
    right = ax.transLimits.transform(ax.transScale.transform([(x, 1.0)]))[0, 0] < 0.55
    place: dict[str, Any] = {"y": 0.985, "va": "top", "ha": "left" if right else "right"}
    place |= {"transform": ax.get_xaxis_transform(), "clip_on": True, "zorder": 6} | look
    ax.text(x=x, s=f" {text} ", color=style.ink(ax), fontsize="small", **place)


def _where_whole(curve: Potential) -> Floats:
    """The shift in MHz, with gaps where the state is no longer itself."""
    return np.atleast_1d(np.where(curve.overlap > MIN_WHOLE_OVERLAP, MHZ * curve.shift, np.nan))


def _leading(ax: Axes, curve: Potential, key: Key) -> None:
    shift, overlap = np.atleast_1d(curve.shift, curve.overlap)
    # A change of sign between two large values is a jump to another branch, not a zero.
    jump = (shift[1:] * shift[:-1] < 0) & (overlap[1:] < 0.6)
    style.draw(ax, curve.r, _where_whole(curve), key, joined=~jump, zorder=4)
