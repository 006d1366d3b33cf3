"""The picture of a potential: which distances and energies it shows, and the lines in them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..common.cache import kept
from ..common.units import Floats
from ..solver.slices import Window, passing
from ..solver.spectrum import Paths
from ..two_atoms.coefficients.laws import PowerLaws, Range
from ..two_atoms.diagonalized import potential
from ..two_atoms.diagonalized.basis import x_of
from ..two_atoms.diagonalized.potential import Potential, potential_of
from ..two_atoms.diagonalized.problem import LOOSE, Eigenproblem
from ..two_atoms.diagonalized.spectrum import PairSpectrum, spectrum
from ..two_atoms.diagonalized.zero_field import ZeroField
from . import frame

MIN_LINES_FOR_SKETCH = 150  # that may pass through a frame. Fewer are quick enough without one
SKETCH_POINTS = 16  # distances, which are enough to see where the lines go
SKETCH_BASIS_SHARE = 0.3  # of the basis, which has the lines with weight

Plotted = PowerLaws | PairSpectrum


class PotentialPicture(NamedTuple):
    """`curve` may lie further in than the result did. The power laws alone have no lines."""

    curve: PowerLaws
    distances: Range  # µm; these two are the frame on linear axes
    window: Window  # GHz
    lines: PairSpectrum | None = None
    with_weight: Paths | None = None  # the paths to draw in colour
    breakdown_radius: float | None = None  # to mark


@kept
def picture(given: Plotted, scale: str, window: Window | None) -> PotentialPicture:
    """`scale` and `window` are those of `plots.potential`."""
    curve = given.potential if isinstance(given, PairSpectrum) else given
    every = scale == "linear"
    if not isinstance(curve, Potential):
        window = window or frame.of_laws(curve, every)
        return PotentialPicture(curve, frame.distances(curve, every), window)
    if scale == "log":  # in windows that widen inwards, to hold every line with weight
        lines = spectrum(curve.problem, curve.r, potential.windows(curve.leading), lambda: curve)
        paths = potential.sharpened(lines.paths, curve.leading)
    elif isinstance(given, PairSpectrum) and window is None:
        lines = given
        paths = given.paths
    else:
        lines = _in_frame(curve, scale, window)
        paths = lines.paths
    distances = frame.distances(lines.potential, every)
    # In fields the state has several lines, so that no one radius speaks for it.
    radius = curve.breakdown_radius if isinstance(curve.problem, ZeroField) else None
    return PotentialPicture(lines.potential, distances, lines.window, lines, paths, radius)


def _in_frame(curve: Potential, scale: str, window: Window | None) -> PairSpectrum:
    """The lines over the frame, and at one distance beyond each of its ends."""
    curve, window = _framed(curve, scale, window)
    r = np.unique(curve.r)
    near, far = frame.distances(curve, every=scale == "linear")
    first = np.searchsorted(r, near, "right") - 1
    after = np.searchsorted(r, far) + 1
    return spectrum(curve.problem, r[max(first, 0) : after], window, lambda: curve)


def sketch(curve: Potential, scale: str, window: Window | None) -> PairSpectrum | None:
    """A quick, coarser form of those lines; or None, if they are quick too."""
    if scale == "log":
        return None
    curve, window = _framed(curve, scale, window)
    closest = float(x_of(curve.r).max())
    problem = curve.problem
    if sum(passing(x.h, closest, window) for x in problem.spectrum_bases) < MIN_LINES_FOR_SKETCH:
        return None
    r = np.geomspace(np.min(curve.r), np.max(curve.r), SKETCH_POINTS)
    size = round(SKETCH_BASIS_SHARE * problem.spectrum_size)
    return spectrum(problem, r, window, lambda: curve, size)


def spectrum_of(
    problem: Eigenproblem, r: Floats, window: Window | None, may_move_in: bool = False
) -> PairSpectrum:
    """Every line in a window, which by default is that of the potential's plot."""
    if window:
        return spectrum(problem, r, window, lambda: potential_of(problem, r, LOOSE))
    curve = potential_of(problem, r, LOOSE)
    curve = _closer(curve) if may_move_in else curve
    return spectrum(problem, curve.r, frame.window(curve, every=False), lambda: curve)


def _framed(curve: Potential, scale: str, window: Window | None) -> tuple[Potential, Window]:
    curve = _closer(curve) if scale == "auto" else curve
    return curve, window or frame.window(curve, every=scale == "linear")


@kept
def _closer(curve: Potential) -> Potential:
    """The same further in, if the curves part too near to the edge of its `focus`.

    In fields it never moves, so that the plot holds still while a field changes.
    """
    if not isinstance(curve.problem, ZeroField) or not (focus := frame.closer(curve)):
        return curve
    r = np.geomspace(*focus, frame.POINTS)
    tolerance = max(curve.tolerance, LOOSE)
    return replace(potential_of(curve.problem, r, tolerance), focus=focus)
