"""The non-perturbative potential, beside the perturbative laws (Figure 2)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...solver.leading import Leading
from ...solver.slices import Window, passing
from ...solver.spectrum import Paths
from ...tables import Table
from ...text import rounded
from ...units import Bools, Floats
from ..coefficients.laws import PowerLaws
from . import curves, frame
from .basis import x_of
from .curves import Curve
from .problem import Converged, Problem, total_error
from .spectrum import PairSpectrum, falling, spectrum

NEIGHBOURS = 4
BREAKDOWN = 0.1  # the relative miss at which perturbation theory is said to fail
# From this tolerance on, as for a picture, this share of the distances may miss it.
LOOSE, LOOSE_SPARE = 0.01, 0.45
# A frame through which more lines than this may pass takes so long that a sketch is drawn first.
# That has so many distances, and this share of the basis.
CROWDED, SKETCH_POINTS, SKETCH_BASIS = 150, 16, 0.3


@dataclass(frozen=True, eq=False, repr=False)
class Potential(PowerLaws):
    """`PowerLaws`, with the result of diagonalizing in up to `basis_size` symmetrized pair states.

    At each R, `shift` is the eigenvalue whose state has the largest `overlap` (a probability) with
    the chosen one, and `error` its estimated relative numerical error. `neighbours` and
    `neighbour_overlap` hold the next four as [R, rank], and `curves` follows each eigenstate along
    R. `breakdown_radius` is the largest R at which the perturbative curve is 10 % off, or None if
    `r` does not cross that point. `incomplete` marks where the quadrupole terms, if they are left
    out, would change the shift by over 10 %.
    """

    shift: Floats
    overlap: Floats
    error: Floats
    neighbours: Floats
    neighbour_overlap: Floats
    incomplete: Bools
    breakdown_radius: float | None
    basis_size: int
    quadrupole: bool
    tolerance: float
    _at: Callable[[Floats], "Potential"] | None  # the same at other distances, to find a frame
    _problem: Problem
    _leading: Leading  # at the distinct distances, from the largest on

    @property
    def reliable(self) -> Bools:
        """Where the state is still itself, has converged, and is outside the Le Roy radius."""
        converged = self.error <= self.tolerance
        return (self.overlap > 0.5) & converged & (self.r >= self.le_roy_radius)

    @cached_property
    def curves(self) -> tuple[Curve, ...]:
        return curves.of(self._paths)

    def curve_table(self) -> Table:
        return curves.table(self.curves)

    def columns(self) -> dict[str, Floats | None]:
        own = {"shift_GHz": self.shift, "overlap": self.overlap, "relative_error": self.error}
        others = {
            f"neighbour{i + 1}_{name}": values[..., i]
            for i in range(self.neighbours.shape[-1])
            for name, values in (("GHz", self.neighbours), ("overlap", self.neighbour_overlap))
        }
        return {"r_um": self.r} | own | super().columns() | others

    # For the plots

    def _spectrum(self, r: Floats, windows: Any, size: int | None = None) -> PairSpectrum:
        return spectrum(self._problem, r, windows, lambda: self, size)

    def _drawn(self, scale: str, window: Window | None) -> PairSpectrum:
        """The lines of a plot. On linear axes: over the frame, and one distance beyond each end."""
        if scale == "log":
            return self._with_weight
        if scale == "auto" and self._closer:
            return self._closer._drawn(scale, window)
        if (scale, window) not in self._pictures:
            every = scale == "linear"
            r, (near, far) = np.unique(self.r), frame.distances(self, every)
            first, after = np.searchsorted(r, near, "right") - 1, np.searchsorted(r, far) + 1
            made = self._spectrum(r[max(first, 0) : after], window or self._window(every))
            self._pictures.clear()
            self._pictures[scale, window] = made
        return self._pictures[scale, window]

    @cached_property
    def _closer(self) -> "Potential | None":
        """This potential further in, if the curves part too near to the edge of its `focus`."""
        focus = frame.closer(self, self.breakdown_radius)
        if not (self._at and focus):
            return None
        return replace(self._at(np.geomspace(*focus, frame.POINTS)), focus=focus, _at=None)

    @cached_property
    def _pictures(self) -> dict[tuple[str, Window | None], PairSpectrum]:
        return {}

    @cached_property
    def _with_weight(self) -> PairSpectrum:
        """In windows that widen inwards, to hold every line with weight."""
        return self._spectrum(self.r, curves.windows(self._leading.shift, self._leading.overlap))

    @cached_property
    def _paths(self) -> Paths:
        return curves.sharpened(self._with_weight.paths, self._leading.shift[::-1, 0])

    def _window(self, every: bool = False) -> Window:
        """That of the frame, which has `every` distance or only those of the `focus`."""
        r, back = falling(np.atleast_1d(self.r))
        law = np.empty(len(r))
        law[back] = np.atleast_1d(np.asarray(self.combined))
        near, far = frame.distances(self, every)
        inside = (0.99 * near <= r) & (r <= 1.01 * far)
        if not inside.any():
            inside[:] = True
        return frame.window(self._leading.shift[inside], self._leading.overlap[inside], law[inside])

    def _sketch(self, scale: str, window: Window | None) -> PairSpectrum | None:
        """A quick, coarser form of those lines; or None, if they are quick too."""
        if scale == "log":
            return None
        if scale == "auto" and self._closer:
            return self._closer._sketch(scale, window)
        window = window or self._window(every=scale == "linear")
        closest = float(x_of(self.r).max())
        bases = self._problem.picture_bases
        if sum(passing(basis.h, closest, window) for basis in bases) < CROWDED:
            return None
        r = np.geomspace(np.min(self.r), np.max(self.r), SKETCH_POINTS)
        return self._spectrum(r, window, round(SKETCH_BASIS * self._problem.picture_size))


def framed_spectrum(curve: Potential, own_distances: bool = True) -> PairSpectrum:
    """In the window of a potential's plot; and at its own distances, or at those of the plot."""
    if own_distances or not curve._closer:
        return curve._spectrum(curve.r, curve._window())
    return framed_spectrum(curve._closer)


def diagonalized(
    problem: Problem, found: Converged, distances: Floats, law: Floats
) -> dict[str, Any]:
    """The fields of a `Potential` that come from the solver. `law` is at the falling distances."""
    r, back = falling(distances)
    shift, overlap = found.leading.shift, found.leading.overlap
    return {
        "shift": shift[back, 0],
        "overlap": overlap[back, 0],
        "error": total_error(found.leading)[back],
        "neighbours": shift[back, 1 : NEIGHBOURS + 1],
        "neighbour_overlap": overlap[back, 1 : NEIGHBOURS + 1],
        "breakdown_radius": _breakdown(r, shift[:, 0], law),
        "basis_size": found.basis_size,
        "_problem": problem,
        "_leading": found.leading,
    }


def unconverged(r: Floats, found: Leading, sound: Bools, tolerance: float) -> list[str]:
    """A note, if the shift misses the tolerance at distances where it is otherwise `sound`."""
    error = total_error(found)
    if not (poor := sound & (error > tolerance)).any():
        return []
    return [
        f"At {poor.sum()} of the distances, up to R = {r[poor].max():.3g} µm, the shift may not "
        f"have converged to {100 * tolerance:g} %: its estimated error reaches "
        f"{rounded(100 * error[poor].max(), digits=2)} %."
    ]


def _breakdown(r: Floats, shift: Floats, law: Floats) -> float | None:
    """The first of the falling distances at which `law` misses `shift`, interpolated."""
    miss = np.abs(law - shift) / (np.abs(shift) + 1e-300)
    i = int((miss > BREAKDOWN).argmax())
    if i == 0:
        return None
    around = slice(i - 1, i + 1)
    log_r = np.interp(np.log(BREAKDOWN), np.log(miss[around] + 1e-300), np.log(r[around]))
    return float(np.exp(log_r))
