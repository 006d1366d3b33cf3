"""The lines that have weight, as separate curves, however far from zero they lie."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...solver.spectrum import Paths
from ...tables import Table
from ...units import Floats

FAINTEST = 0.002  # the overlap from which an eigenstate is part of a curve
FOLLOWED = 0.01  # and that from which the window is widened to hold it
ROOM = 0.25  # in heights of a window, beyond the outermost such line
STRETCH = 8.0  # distances share a window while its height changes by less than this factor
LOWEST = 1e-6  # GHz: the least height of a window
SAME = 0.02  # a line this near to `shift`, relative to it, is the same eigenstate


@dataclass(frozen=True, eq=False)
class Curve:
    """One eigenstate along rising `r`: its `shift` in GHz and `overlap` with the chosen state."""

    r: Floats
    shift: Floats
    overlap: Floats
    _parts: Callable[[int], dict[str, float]] = field(repr=False)

    def states(self, r: float) -> dict[str, float]:
        """The pairs of levels with 1 % or more of this eigenstate at the nearest of its `r`."""
        return self._parts(int(np.abs(self.r - r).argmin()))


def windows(shift: Floats, overlap: Floats) -> Floats:
    """A window for each distance, from the heaviest lines [R, line] at falling distances."""
    heavy = np.where(overlap >= FOLLOWED, shift, 0.0)
    low = np.minimum.accumulate(heavy.min(axis=1, initial=-LOWEST))
    high = np.maximum.accumulate(heavy.max(axis=1, initial=LOWEST))
    # Each stretch takes the window of its innermost distance, which is the widest.
    stretch = np.floor(np.log((high - low) / (high - low)[-1]) / -np.log(STRETCH))
    innermost = np.searchsorted(-stretch, -stretch, side="right") - 1
    room = ROOM * (high - low)
    return np.column_stack([low - room, high + room])[innermost]


def sharpened(paths: Paths, shift: Floats) -> Paths:
    """With the leading line at `shift`, which comes from a larger basis and is more exact."""
    values, points = paths.shift.copy(), np.arange(len(shift))
    leading = np.nan_to_num(paths.overlap).argmax(axis=1)
    is_same = np.abs(values[points, leading] - shift) <= SAME * np.abs(shift) + LOWEST / 100
    values[points[is_same], leading[is_same]] = shift[is_same]
    return paths._replace(shift=values)


def of(paths: Paths) -> tuple[Curve, ...]:
    """Each stretch of a path that has weight. The heaviest comes first."""
    is_bright = np.pad(paths.overlap > FAINTEST, [(1, 1), (0, 0)])
    path, ends = np.nonzero(np.diff(is_bright, axis=0).T)
    found = [_curve(paths, *place) for place in zip(path[::2], ends[::2], ends[1::2])]
    return tuple(sorted(found, key=lambda curve: -curve.overlap.sum()))


def _curve(paths: Paths, path: int, first: int, after: int) -> Curve:
    at = slice(first, after)
    return Curve(
        r=paths.axis[at],
        shift=paths.shift[at, path],
        overlap=paths.overlap[at, path],
        _parts=lambda i: paths.parts(first + i, path),
    )


def table(curves: tuple[Curve, ...]) -> Table:
    """One row for each point of each curve, with the pair of levels that leads there."""
    points = [(i, *point) for i, x in enumerate(curves) for point in zip(x.r, x.shift, x.overlap)]
    points.sort(key=lambda point: point[1])  # by R, so that each R is solved only once more
    rows = [
        (i + 1, r, shift, overlap, next(iter(curves[i].states(r)), "many"))
        for i, r, shift, overlap in points
    ]
    return Table.of("curve r_um shift_GHz overlap leading_pair", sorted(rows))
