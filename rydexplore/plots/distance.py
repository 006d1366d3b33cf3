"""The shift against the distance: the diagonalization beside the perturbative laws (Figure 2)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..errors import InputError, energy_window
from ..two_atoms.coefficients import defined
from ..two_atoms.coefficients.laws import PowerLaws
from ..two_atoms.diagonalized import frame
from ..two_atoms.diagonalized.potential import Potential
from ..two_atoms.diagonalized.spectrum import PairSpectrum
from ..two_atoms.laboratory.in_fields import LabPotential
from ..units import Floats
from . import axis, lines, style
from .style import Key

MHZ = 1e3  # in a GHz
WHOLE = 0.45  # the overlap from which a line stands for the state; at a resonance it nears 0.5
LEFT_OUT = style.COLOURS[4]
UNCONVERGED = Key("not converged", style.COLOURS[3], (), 8)


def potential(
    curve: PowerLaws | PairSpectrum,
    *,
    others: Sequence[Potential] = (),
    scale: str = "auto",
    window: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Each eigenstate is a line whose weight shows its overlap with the chosen state.

    It takes a potential, a spectrum, or `Pair.perturbative_curves` alone. 'auto' is linear, and
    framed on where the curves part; 'linear' shows every distance; 'log' adds the overlap and the
    ratio. `window` sets the range of a linear plot, in GHz.
    """
    if scale not in axis.SCALES:
        raise InputError(f"scale must be one of {', '.join(axis.SCALES)}, not {scale!r}.")
    curve, spectrum = _with_lines(curve, scale, energy_window(window))
    ax, r = style.axes(ax), np.atleast_1d(curve.r)
    panels = [ax, style.upper_panel(ax, 0.28)] if scale == "log" else [ax]
    laws = _laws(ax, curve, every=scale == "log")
    for y, key in laws:
        joined = None
        if key.label == "perturbative" and isinstance(curve, LabPotential):
            joined = np.diff(np.atleast_1d(curve._branch)) == 0
        style.draw(ax, r, y, key, joined=joined, zorder=5)
    keys = [key for _, key in laws]
    if scale == "log":
        _log_axes(ax, panels[1], curve, [y for y, _ in laws], others)
    else:
        window = spectrum.window if spectrum else window or frame.of_laws(curve, scale == "linear")
        near, far = frame.distances(curve, every=scale == "linear")
        axis.linear(ax, "x", "R (µm)", near, far)
        axis.linear(ax, "y", "shift (MHz)", MHZ * window[0], MHZ * window[1], count=8)

    if spectrum and isinstance(curve, Potential):
        own, *rest = _lines(ax, curve, spectrum, with_pale=scale != "log")
        keys = [own, *keys, *rest]
        _remarks(panels, curve)
    elif curve.c6 is None:
        style.corner(ax, "no data to diagonalize", 0.98)
    for i, other in enumerate(others):
        name = f"{other.title}, {other.label}, {other.dataset}"
        keys.append(Key(name, style.COLOURS[1 + i % 5], style.DASHES[i % len(style.DASHES)], 2.2))
        _leading(ax, other, keys[-1])
    if curve.le_roy_radius > ax.get_xlim()[0]:
        for panel in panels:
            style.strip(panel, ax.get_xlim()[0], curve.le_roy_radius, style.GREY)
        _beside(ax, curve.le_roy_radius, "Le Roy radius", y=0.06, va="bottom", rotation=90)
    style.rule(ax, y=0)
    return style.legend(ax, keys, f"{curve.title}, {curve.label}")


def _with_lines(
    given: PowerLaws | PairSpectrum, scale: str, window: tuple[float, float] | None
) -> tuple[PowerLaws, PairSpectrum | None]:
    """The laws and the shift, and the lines to draw with them."""
    curve = given.potential if isinstance(given, PairSpectrum) else given
    if not isinstance(curve, Potential):
        return curve, None
    if isinstance(given, PairSpectrum) and window is None and scale != "log":
        return curve, given
    spectrum = curve._drawn(scale, window)
    return spectrum.potential, spectrum


def _lines(ax: Axes, curve: Potential, spectrum: PairSpectrum, with_pale: bool) -> list[Key]:
    """Returns their keys, that of the lines with weight first."""
    name = "with quadrupoles" if curve.quadrupole else "dipole-dipole"
    keys = [Key(f"{name}, diagonalized", style.COLOURS[0], (), 4.5)]
    lines.weighted(ax, spectrum.paths if with_pale else curve._paths, MHZ, keys[0])
    if with_pale:
        keys.append(lines.pale_key(ax, "other pair states"))
        lines.pale(ax, spectrum.paths, MHZ, keys[-1])
    near, outermost = ax.get_xlim()[0], np.max(spectrum.r, where=~spectrum.converged, initial=0)
    if outermost >= near:
        style.strip(ax, near, 1.01 * outermost, UNCONVERGED.colour, alpha=0.18)
        keys.append(UNCONVERGED)
    return keys


def _laws(ax: Axes, curve: PowerLaws, every: bool) -> list[tuple[Floats, Key]]:
    """The perturbative curves in MHz: C6 and the sum of all terms, or `every` term too."""
    ink = style.ink(ax)
    name = "C6/R⁶ (C6 not defined)" if defined.is_noted(curve.notes) else "C6/R⁶"
    terms: list[tuple[Any, Key]] = [
        (curve.c6, Key(name, ink, (4, 2), 1.7)),
        (curve.c5, Key("C5/R⁵", ink, (), 1.0)),
        (curve.c3, Key("C3/R³", ink, (6, 1.5, 1, 1.5), 1.3)),
    ]
    present = [(y, key) for y, key in terms if y is not None and np.any(y)] or terms[1:2]
    shown = present if every or curve.c6 is None else present[:1]
    if curve.combined is not None and not np.allclose(curve.combined, present[0][0], 1e-3, 0):
        names = [key.label[:2] for _, key in present[1:]]
        label = f"with {' and '.join(names)}" if names and curve.K is not None else "perturbative"
        shown.append((curve.combined, Key(label, ink, (1, 1.5), 1.9)))
    return [(MHZ * np.atleast_1d(y), key) for y, key in shown]


def _log_axes(
    ax: Axes, upper: Axes, curve: PowerLaws, laws: list[Floats], others: Sequence[Potential]
) -> None:
    r = np.atleast_1d(curve.r)
    sound = r >= min(curve.le_roy_radius, r.max())
    values = [np.zeros(1), *(y[sound] for y in laws)]
    if isinstance(curve, Potential):
        shift, overlap = MHZ * np.atleast_1d(curve.shift), np.atleast_1d(curve.overlap)
        whole = overlap > WHOLE
        sound = whole & sound if (whole & sound).any() else sound
        cap = 30 * np.abs(shift[sound]).max()
        values = [np.zeros(1), 3 * shift[sound], *(np.clip(y[sound], -cap, cap) for y in laws)]
        values += [MHZ * np.atleast_1d(x.shift)[np.atleast_1d(x.overlap) > WHOLE] for x in others]
        only_c6 = curve.K is not None and not (curve.quadrupole or curve.c3.any())
        limit = MHZ * np.atleast_1d(np.asarray(curve.c6 if only_c6 else curve.combined))
        ratio = Key(f"ratio to {'C6/R⁶' if only_c6 else 'perturbative'}", style.ink(ax), (), 1.3)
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
    has_c6 = curve.K is not None and not defined.is_noted(curve.notes)
    if has_c6 and curve.breakdown_radius and near < curve.breakdown_radius < far:
        for panel in panels:
            style.rule(panel, x=curve.breakdown_radius, key=Key("", style.GREY, (2, 2), 1.4))
        text = f"C6/R⁶ is 10 % off \n at {curve.breakdown_radius:.3g} µm"
        _beside(ax, curve.breakdown_radius, text)
    order = np.argsort(r)
    r, matters = r[order], (np.atleast_1d(curve.incomplete) & (near <= r) & (r <= far))[order]
    if matters.any():
        marked = r[matters]  # a crossing leaves small gaps, which are closed
        for run in np.split(marked, np.flatnonzero(marked[1:] > 1.1 * marked[:-1]) + 1):
            style.strip(ax, 0.99 * run[0], 1.01 * run[-1], LEFT_OUT, height=0.05)
        style.corner(ax, "shaded: quadrupoles matter", 0.006)


def _beside(ax: Axes, x: float, text: str, **look: Any) -> None:
    """Text beside a vertical line, on the side that has more room."""
    right = ax.transLimits.transform(ax.transScale.transform([(x, 1.0)]))[0, 0] < 0.55
    place: dict[str, Any] = {"y": 0.985, "va": "top", "ha": "left" if right else "right"}
    place |= {"transform": ax.get_xaxis_transform(), "clip_on": True, "zorder": 6} | look
    ax.text(x=x, s=f" {text} ", color=style.ink(ax), fontsize="small", **place)


def _leading(ax: Axes, curve: Potential, key: Key) -> None:
    """The shift alone, where the state is still itself."""
    shift, overlap = MHZ * np.atleast_1d(curve.shift), np.atleast_1d(curve.overlap)
    # A change of sign between two large values is a jump to another branch, not a zero.
    jump = (shift[1:] * shift[:-1] < 0) & (overlap[1:] < 0.6)
    style.draw(ax, curve.r, np.where(overlap > WHOLE, shift, np.nan), key, joined=~jump, zorder=4)
