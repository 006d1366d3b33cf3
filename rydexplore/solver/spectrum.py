"""The lines in a window as users see them, for a pair and for one atom alike."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common.errors import InputError, number, whole
from ..common.tables import Result, result
from ..common.units import Bools, Floats, Ints, Shares, Singles
from .slices import EDGE_SHARE, Window
from .window import Lines

MIN_NAMED_SHARE = 0.01  # the share from which a part of an eigenstate is named


class Symmetry(NamedTuple):
    """The lines of one symmetry, and how to name the parts of their eigenvectors."""

    lines: Lines
    group: Ints  # of each basis state
    name: Callable[[int], str]  # of such a group

    def composition(self, state: Singles) -> Shares:
        groups, place = np.unique(self.group, return_inverse=True)
        weights = np.bincount(place, state**2)
        found: Shares = {}
        for i in np.argsort(-weights)[: (weights >= MIN_NAMED_SHARE).sum()]:
            name = self.name(int(groups[i]))
            found[name] = found.get(name, 0.0) + float(weights[i])
        return dict(sorted(found.items(), key=lambda item: -item[1]))


class Paths(NamedTuple):
    """Each eigenvector followed along the rising `axis`, as [point, path].

    `parts` takes a point and a path, and gives the composition there.
    """

    axis: Floats
    shift: Floats
    overlap: Floats
    parts: Callable[[int, int], Shares]


@result
class Spectrum(Result):
    """Every eigenvalue within `window`, in GHz, and its overlap with the chosen state.

    `shift` and `overlap` are [point, line]. A line keeps its column, and is NaN where it lies well
    outside the window. Lines of one symmetry never cross, and are in rising order.
    """

    window: Window
    symmetries: Sequence[Symmetry]
    axis: Floats  # the distance or the field at each x of the solver
    back: Ints  # the place among those of each point that was asked for

    @cached_property
    def shift(self) -> Floats:
        return self._shown(self._values)

    @cached_property
    def overlap(self) -> Floats:
        return self._shown(self._weights)

    def states(self, at: float, line: int) -> Shares:
        """What makes up 1 % or more of a line.

        Args:
            at: A distance in µm, or for a Stark map a field in V/cm. The nearest point is taken.
            line: The column of `shift`, counted from 0.

        Returns:
            {name: weight}, the largest first.

        >>> lines = rx.Pair("Sr 61 3S1").spectrum(3.0, window=(-0.1, 1))
        >>> list(lines.states(3.0, np.nanargmax(lines.overlap)))[0]
        '61 ³S₁ + 61 ³S₁'
        """
        point = int(np.abs(self.axis - number(at, "The place on the line")).argmin())
        if not self._columns.size:
            raise InputError("There is no line in this window.")
        column = self._columns[whole(line, "line", 0, len(self._columns) - 1)]
        if not self._is_near[point, column]:
            raise InputError(f"Line {line} is outside the window at {self.axis[point]:g}.")
        return _composition(self.symmetries, point, column)

    @cached_property
    def paths(self) -> Paths:
        """The same lines by their eigenvectors, which pass straight through a narrow crossing."""
        return follow(self.symmetries, self.axis)

    def rows(self) -> Iterator[tuple[int, float, float, float]]:
        """For a table: the line, counted from 1, the point, the shift and the overlap."""
        points = np.argsort(self.axis)
        line, place = np.nonzero(self._is_near[points][:, self._columns].T)
        at = points[place], self._columns[line]
        return zip(line + 1, self.axis[at[0]], self._values[at], self._weights[at])

    @cached_property
    def _values(self) -> Floats:
        return np.hstack([symmetry.lines.values for symmetry in self.symmetries])

    @cached_property
    def _weights(self) -> Floats:
        return np.hstack([symmetry.lines.weights for symmetry in self.symmetries])

    @cached_property
    def _is_near(self) -> Bools:
        low, high = self.symmetries[0].lines.windows.T[:, :, None]
        edge = EDGE_SHARE * (high - low)
        return (low - edge <= self._values) & (self._values <= high + edge)

    @cached_property
    def _columns(self) -> Ints:
        return np.flatnonzero(self._is_near.any(axis=0))

    def _shown(self, values: Floats) -> Floats:
        return np.where(self._is_near, values, np.nan)[:, self._columns][self.back]


def follow(symmetries: Sequence[Symmetry], axis: Floats) -> Paths:
    """`axis` is the distance or the field at each x of the solver."""
    lines = [symmetry.lines for symmetry in symmetries]
    offsets = np.cumsum([0, *(x.values.shape[1] for x in lines)])
    points = np.argsort(axis)
    columns = np.hstack([x.paths + offset for x, offset in zip(lines, offsets)])[points]
    shift = np.hstack([x.values for x in lines])[points[:, None], columns]
    overlap = np.hstack([x.weights for x in lines])[points[:, None], columns]

    def parts(i: int, path: int) -> Shares:
        return _composition(symmetries, points[i], columns[i, path])

    return Paths(axis[points], shift, overlap, parts)


def _composition(symmetries: Sequence[Symmetry], point: int, column: int) -> Shares:
    """Of one line, where the columns of the symmetries stand side by side."""
    for symmetry in symmetries:
        if column < (count := symmetry.lines.values.shape[1]):
            break
        column -= count
    return symmetry.composition(symmetry.lines.state(point, column))
