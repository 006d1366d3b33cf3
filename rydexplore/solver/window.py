"""Every eigenvalue between two energies, at many x, as lines.

`slices.py` gives the eigenstates at each x. Here they get their weights, and are followed from one
x to the next.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..common.cache import kept
from ..common.units import Floats, Ints, Singles
from .folding import BATCH_SIZE
from .hamiltonian import Hamiltonian
from .leading import BasisError
from .slices import Slice, Window, outside, runs

VISIBLE_ERROR = 0.01  # in heights of the window: an error from the basis that would show
MIN_CHECKED_WEIGHT = 0.01  # the weight from which a line is checked for that error


class Solved(NamedTuple):
    """The lines of one slice at one x."""

    anchor_x: float
    drift: float
    first: int
    values: Floats
    weights: Floats
    doubtful: float
    successors: tuple[Ints, Ints]  # lines of the last x, and those of this x that they become


@dataclass(frozen=True, eq=False)
class Lines:
    """Eigenvalues and weights as [x, column], NaN where not computed.

    Column j is the eigenvalue `first` + j of H, so it bends at every avoided crossing. `paths`
    [x, path] instead lists the columns that one eigenvector takes, so a path runs straight through
    a crossing that is narrower than a step of x. `doubtful` is the weight at each x on lines that a
    larger basis would visibly move.
    """

    h: Hamiltonian
    x: Floats
    windows: Floats
    anchors: Floats  # [x, 2]: the x and the drift of the anchor that served each x
    first: int
    values: Floats
    weights: Floats
    paths: Ints
    doubtful: Floats

    def state(self, point: int, column: int) -> Singles:
        """An eigenvector over the basis. It is computed again, since all would fill the memory."""
        low, high = self.windows[point]
        anchor_x, drift = self.anchors[point]
        first, states = _states_at(self.h, anchor_x, (low, high), drift, self.x[point])
        return states[self.first + column - first]


_kept_slice = kept(Slice)


@kept
def _states_at(
    h: Hamiltonian, anchor_x: float, window: Window, drift: float, x: float
) -> tuple[int, Singles]:
    anchor = _kept_slice(h, anchor_x, window, drift)
    return anchor.first, anchor.states(x, anchor.solve(np.array([x]))[1][0])


def solve(
    h: Hamiltonian,
    x: Floats,
    prepared: Floats,
    windows: Floats,
    basis_error: BasisError | None = None,
    drifts: Floats | None = None,
) -> Lines:
    """`x` must rise. prepared[x] holds amplitudes of the first basis states.

    windows[x] holds (low, high), and should change only a few times, since that takes new anchors.
    drifts[x] is how far any line can have moved since x = 0, if that is known.
    """
    solved: list[Solved] = []
    last_states = np.zeros((0, len(h)), np.float32)
    for anchor, points in runs(h, x, windows, np.zeros(len(x)) if drifts is None else drifts):
        last_directions = None
        for batch in np.array_split(points, 1 + (len(points) - 1) // _at_once(anchor)):
            values, c = anchor.solve(x[batch])
            amplitudes = anchor.folded.project(x[batch], prepared[batch].astype(np.float32))
            weights = (amplitudes[:, None, :].astype(c.dtype) @ c)[:, 0] ** 2
            doubtful = _doubtful(anchor, x[batch], values, weights, c, basis_error)
            # The trial states of one anchor hardly change in a step, so c stands for the vector.
            for i, directions in enumerate(c / np.linalg.norm(c, axis=1, keepdims=True)):
                if not solved:
                    overlaps: Any = np.zeros((0, 0))
                elif last_directions is None:
                    overlaps = last_states @ anchor.states(x[batch[i]], c[i]).T
                else:
                    overlaps = last_directions.T @ directions
                last_directions = directions
                found = values[i], weights[i], doubtful[i], _successors(overlaps**2)
                solved.append(Solved(anchor.x, anchor.drift, anchor.first, *found))
        if len(solved) < len(x):
            last_states = anchor.states(x[points[-1]], c[-1])
        del anchor, c  # or two large anchors would be in the memory at once
    return _assemble(h, x, windows, solved)


def _at_once(anchor: Slice) -> int:
    return max(1, BATCH_SIZE // anchor.size**2)


def _assemble(h: Hamiltonian, x: Floats, windows: Floats, solved: list[Solved]) -> Lines:
    first = min(one.first for one in solved)
    count = max(one.first + len(one.values) for one in solved) - first
    values, weights = np.full((2, len(x), count), np.nan)
    for i, one in enumerate(solved):
        columns = slice(one.first - first, one.first - first + len(one.values))
        values[i, columns] = one.values
        weights[i, columns] = one.weights
    steps = [
        (new.successors[0] + old.first - first, new.successors[1] + new.first - first)
        for old, new in zip(solved, solved[1:])
    ]
    return Lines(
        h=h,
        x=x,
        windows=windows,
        anchors=np.array([(one.anchor_x, one.drift) for one in solved]),
        first=first,
        values=values,
        weights=weights,
        paths=_paths(steps, count),
        doubtful=np.array([one.doubtful for one in solved]),
    )


def _doubtful(
    anchor: Slice,
    x: Floats,
    values: Floats,
    weights: Floats,
    c: Floats,
    basis_error: BasisError | None,
) -> Floats:
    """The weight in the window that the end of the basis moves visibly, at each x."""
    if basis_error is None:
        return np.zeros(len(x))
    point, line = np.nonzero((weights > MIN_CHECKED_WEIGHT) & (outside(values, anchor.window) == 0))
    states = anchor.folded.unfold(x[point], c[point, :, line])
    error = basis_error(x[point], values[point, line], states)
    share = np.minimum(1, error / (VISIBLE_ERROR * (anchor.window[1] - anchor.window[0])))
    return np.bincount(point, weights[point, line] * share, minlength=len(x)).astype(float)


def _successors(shares: Floats) -> tuple[Ints, Ints]:
    """The rows and columns at which one line holds over half of another."""
    before, after = np.nonzero(shares > 0.5)
    # Trial states are not quite orthogonal, so a line could seem to hold half of two.
    is_only = (np.bincount(before)[before] == 1) & (np.bincount(after)[after] == 1)
    return before[is_only], after[is_only]


def _paths(steps: list[tuple[Ints, Ints]], count: int) -> Ints:
    """A line becomes the one that holds over half of it. The rest keep their order."""
    paths = [np.arange(count)]
    for before, after in steps:
        successor = np.full(count, -1)
        is_taken = np.zeros(count, bool)
        successor[before] = after
        is_taken[after] = True
        successor[successor < 0] = np.flatnonzero(~is_taken)
        paths.append(successor[paths[-1]])
    return np.array(paths)
