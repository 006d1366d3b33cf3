"""The non-perturbative potential, beside the perturbative laws (Figure 2)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

import numpy as np

from ...common.notes import Kind, Note
from ...common.tables import Table, result
from ...common.text import rounded
from ...common.units import Bools, Floats, Shares
from ...solver.leading import Leading
from ...solver.spectrum import Paths, follow
from ..coefficients.laws import PowerLaws
from . import breakdown, quadrupoles
from .problem import MIN_OWN_OVERLAP, Eigenproblem, every_line, falling, total_error

MIN_CURVE_OVERLAP = 0.002  # from which an eigenstate is part of a curve
MIN_FOLLOWED_OVERLAP = 0.01  # from which the window is widened to hold it
WINDOW_ROOM = 0.25  # in heights of a window, beyond the outermost such line
MAX_HEIGHT_RATIO = 8.0  # distances share a window while its height changes by less than this
MIN_HEIGHT = 1e-6  # GHz, of a window
SAME_LINE_SHARE = 0.02  # a line this near to `shift`, relative to it, is the same eigenstate


@dataclass(frozen=True, eq=False)
class Curve:
    """One eigenstate along rising `r`: its `shift` in GHz and `overlap` with the chosen state."""

    r: Floats
    shift: Floats
    overlap: Floats
    _parts: Callable[[int], Shares] = field(repr=False)

    def states(self, r: float) -> Shares:
        """The pairs of levels that make up 1 % or more of this eigenstate.

        Args:
            r: A distance in µm. The nearest of the curve's own is taken.

        Returns:
            {pair of levels: weight}, the largest first.

        >>> own = rx.Pair("Sr 35 3P1").potential(6.0).curves[0]
        >>> list(own.states(6.0))
        ['35 ³P₁ + 35 ³P₁', '35 ³S₁ + 36 ³S₁']
        """
        return self._parts(int(np.abs(self.r - r).argmin()))


@result
class Potential(PowerLaws):
    """`PowerLaws`, with the result of diagonalizing in up to `basis_size` symmetrized pair states.

    `incomplete` marks where the quadrupole terms, if they are left out, would change the shift by
    over 10 %.
    """

    incomplete: Bools
    basis_size: int
    quadrupole: bool
    tolerance: float
    problem: Eigenproblem
    leading: Leading  # at the distinct distances, from the largest on

    @cached_property
    def shift(self) -> Floats:
        """At each R, the eigenvalue whose state overlaps most with the chosen one, in GHz."""
        return self._at_r(self.leading.shift[:, 0])

    @cached_property
    def overlap(self) -> Floats:
        """That overlap, as a probability."""
        return self._at_r(self.leading.overlap[:, 0])

    @cached_property
    def error(self) -> Floats:
        """The estimated numerical error of `shift`, relative to it."""
        return self._at_r(total_error(self.leading))

    @cached_property
    def law(self) -> Floats:
        """The perturbative curve with the same multipoles: `combined`, or that without C5/R⁵."""
        return np.where(self.has_c6, self._at_r(self.problem.law(falling(self.r)[0])), np.nan)

    @cached_property
    def breakdown_radius(self) -> float | None:
        """Where the `law` becomes 10 % off, whatever `r` is. None if C6 is not defined, or if the
        law holds as far in as the Le Roy radius."""
        return breakdown.radius(self.problem) if self.has_c6 else None

    @property
    def reliable(self) -> Bools:
        """Where the state is still itself, has converged, and is outside the Le Roy radius."""
        converged = self.error <= self.tolerance
        return (self.overlap > MIN_OWN_OVERLAP) & converged & (self.r >= self.le_roy_radius)

    @cached_property
    def curves(self) -> tuple[Curve, ...]:
        """Each eigenstate that has weight, followed along R."""
        return with_weight(self.problem, falling(self.r)[0], self.leading)

    def curve_table(self) -> Table:
        """Every point of each of the `curves`.

        Returns:
            A table of the curve, R in µm, the shift in GHz, the overlap and the leading pair of
            levels.

        >>> rx.Pair("Sr 50 1S0").potential(5.0).curve_table()[0]["leading_pair"]
        '50 ¹S₀ + 50 ¹S₀'
        """
        curves = self.curves
        each = (np.broadcast(i + 1, x.r, x.shift, x.overlap) for i, x in enumerate(curves))
        return line_table(chain(*each), lambda line, r: curves[line].states(r))

    def columns(self) -> dict[str, Floats | None]:
        own = {"shift_GHz": self.shift, "overlap": self.overlap, "relative_error": self.error}
        return {"r_um": self.r} | own | super().columns()

    def _at_r(self, values: Floats) -> Floats:
        """From the order of `leading` to that of `r`."""
        return values[falling(self.r)[1]]


def potential_of(problem: Eigenproblem, distances: Floats, tolerance: float) -> Potential:
    r, back = falling(distances)
    laws = problem.power_laws(distances)
    found, is_itself = problem.solve(r, tolerance)

    # How far that can be trusted.
    sound = is_itself & (r >= laws.le_roy_radius)
    incomplete = np.zeros(len(r), bool)
    notes: list[Note] = []
    if not problem.quadrupole:
        shift = found.leading.shift[:, 0]
        incomplete, notes = quadrupoles.left_out(r, shift, problem.left_out(r), sound)
    notes += found.notes
    error = total_error(found.leading)
    if (poor := sound & (error > tolerance)).any():
        text = (
            f"At {poor.sum()} of the distances, up to R = {r[poor].max():.3g} µm, the shift may "
            f"not have converged to {100 * tolerance:g} %: its estimated error reaches "
            f"{rounded(100 * error[poor].max(), digits=2)} %."
        )
        notes.append(Kind.CONVERGENCE.remark(text))

    return Potential(
        **vars(replace(laws, notes=(*notes, *laws.notes))),
        incomplete=incomplete[back],
        basis_size=found.basis_size,
        quadrupole=problem.quadrupole,
        tolerance=tolerance,
        problem=problem,
        leading=found.leading,
    )


def with_weight(problem: Eigenproblem, r: Floats, leading: Leading) -> tuple[Curve, ...]:
    """Each stretch of an eigenstate that has weight at the falling `r`, the heaviest first."""
    symmetries = every_line(problem.parts(problem.spectrum_size, r), r, windows(leading))
    paths = sharpened(follow(symmetries, r), leading)
    is_bright = np.pad(paths.overlap > MIN_CURVE_OVERLAP, [(1, 1), (0, 0)])
    path, ends = np.nonzero(np.diff(is_bright, axis=0).T)
    found = [_curve(paths, *place) for place in zip(path[::2], ends[::2], ends[1::2])]
    return tuple(sorted(found, key=lambda curve: -curve.overlap.sum()))


def windows(leading: Leading) -> Floats:
    """A window for each of the falling distances, which holds the heaviest lines."""
    heavy = np.where(leading.overlap >= MIN_FOLLOWED_OVERLAP, leading.shift, 0.0)
    low = np.minimum.accumulate(heavy.min(axis=1, initial=-MIN_HEIGHT))
    high = np.maximum.accumulate(heavy.max(axis=1, initial=MIN_HEIGHT))
    # Each stretch takes the window of its innermost distance, which is the widest.
    stretch = np.floor(np.log((high - low) / (high - low)[-1]) / -np.log(MAX_HEIGHT_RATIO))
    innermost = np.searchsorted(-stretch, -stretch, side="right") - 1
    room = WINDOW_ROOM * (high - low)
    return np.column_stack([low - room, high + room])[innermost]


def sharpened(paths: Paths, leading: Leading) -> Paths:
    """With the heaviest line at the `leading` shift, which comes from a larger basis."""
    values = paths.shift.copy()
    shift = leading.shift[::-1, 0]
    points = np.arange(len(shift))
    heaviest = np.nan_to_num(paths.overlap).argmax(axis=1)
    miss = np.abs(values[points, heaviest] - shift)
    is_same = miss <= SAME_LINE_SHARE * np.abs(shift) + MIN_HEIGHT / 100
    values[points[is_same], heaviest[is_same]] = shift[is_same]
    return paths._replace(shift=values)


def _curve(paths: Paths, path: int, first: int, after: int) -> Curve:
    at = slice(first, after)
    columns = paths.axis[at], paths.shift[at, path], paths.overlap[at, path]
    return Curve(*columns, lambda i: paths.parts(first + i, path))


def line_table(points: Iterable[tuple], states: Callable[[int, float], Shares]) -> Table:
    """From (line, R, shift, overlap), with the pair of levels that leads in each line with weight.

    Lines count from 1, but for `states` from 0. They go by R, so that each R is solved only once.
    """
    rows = []
    for line, r, shift, overlap in sorted(points, key=lambda point: point[1]):
        parts = states(int(line) - 1, r) if overlap > MIN_CURVE_OVERLAP else [""]
        rows.append((line, r, shift, overlap, next(iter(parts), "many")))
    return Table.of("curve r_um shift_GHz overlap leading_pair", sorted(rows))
