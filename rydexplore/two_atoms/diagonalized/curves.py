"""The lines that have weight, as separate curves, however far from zero they lie."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...common.tables import Table
from ...common.units import Floats
from ...solver.leading import Leading
from ...solver.spectrum import Paths, follow
from .problem import Eigenproblem, every_line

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
    _parts: Callable[[int], dict[str, float]] = field(repr=False)

    def states(self, r: float) -> dict[str, float]:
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
    values, shift = paths.shift.copy(), leading.shift[::-1, 0]
    points, heaviest = np.arange(len(shift)), np.nan_to_num(paths.overlap).argmax(axis=1)
    miss = np.abs(values[points, heaviest] - shift)
    is_same = miss <= SAME_LINE_SHARE * np.abs(shift) + MIN_HEIGHT / 100
    values[points[is_same], heaviest[is_same]] = shift[is_same]
    return paths._replace(shift=values)


def _curve(paths: Paths, path: int, first: int, after: int) -> Curve:
    at = slice(first, after)
    columns = paths.axis[at], paths.shift[at, path], paths.overlap[at, path]
    return Curve(*columns, lambda i: paths.parts(first + i, path))


def table(curves: tuple[Curve, ...]) -> Table:
    """One row for each point of each curve, with the pair of levels that leads there."""
    points = [(i, *point) for i, x in enumerate(curves) for point in zip(x.r, x.shift, x.overlap)]
    points.sort(key=lambda point: point[1])  # by R, so that each R is solved only once more
    rows = [
        (i + 1, r, shift, overlap, next(iter(curves[i].states(r)), "many"))
        for i, r, shift, overlap in points
    ]
    return Table.of("curve r_um shift_GHz overlap leading_pair", sorted(rows))
