"""Every eigenvalue between two energies, at many x.

Each anchor (see `folding.py`) keeps an unbroken slice of its eigenstates, around the window. So no
false line can enter, and line k is simply the k-th eigenvalue of H, whichever anchor gave it. Two
neighbouring anchors are compared between them, and a new one goes there if they disagree.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..errors import MIN_WINDOW
from ..latest import latest
from ..units import Floats, Ints, Singles
from .estimate import corrections, estimate
from .folding import NUMBERS, Folded, diagonalize, eigenstates
from .hamiltonian import Hamiltonian
from .leading import BasisError

Window = tuple[float, float]  # GHz

# Lengths are in heights of the window.
AGREEMENT = 0.004  # between two anchors: under two pixels of a plot
EDGE = 0.05  # lines are checked this far beyond the window
MARGIN, SPARE = 0.25, 12  # an anchor keeps the lines this near to the window, and so many more
CORE_GAP, CORE_ERROR = 2.0, 0.003  # see `_core`
VISIBLE = 0.01  # an error from the basis that would show

BRIGHT = 0.01  # the weight from which a line is checked for that error
EXACT, ATTEMPTS = 1e-5, 6  # the relative error of `heaviest`, and the attempts to reach it
SINGLE_FROM = 60  # lines. Single precision is then quicker, and ample for a picture


class Slice:
    """An anchor at `x` with the lines around a window. They start at the eigenvalue `first`.

    `drift`, if it is known, is how far any line can move in all, and so how near one must be.
    """

    def __init__(
        self, h: Hamiltonian, x: float, window: Window, drift: float = 0.0, exact: bool = False
    ) -> None:
        low, high = self.window = window
        margin = drift or MARGIN * (high - low)
        anchor = diagonalize(h, x, _core(h, x, window, margin), (low + high) / 2)
        order = np.argsort(anchor.values, kind="stable")
        distance = _distance(anchor.values[order], window)
        count = (distance < margin).sum() + (0 if drift else SPARE)
        nearest = np.flatnonzero(distance <= np.sort(distance)[: max(count, 1)][-1])
        kept = order[nearest[0] : nearest[-1] + 1]
        self.x, self.drift, self.first, self.size = x, drift, int(nearest[0]), len(kept)

        def inverse_gaps(rows: Ints) -> Singles:
            """Only lines in the window need to be right. With their energies no gap is small."""
            gaps = np.clip(anchor.values[kept[rows]], low, high)[:, None] - anchor.values
            gaps[:, kept] = np.inf
            return (1 / gaps).astype(np.float32)

        precision = np.float64 if exact or self.size < SINGLE_FROM else np.float32
        self.folded = Folded(anchor, kept, inverse_gaps, precision)

    def solve(self, x: Floats) -> tuple[Floats, Floats]:
        """The eigenvalues [x, line] and their c [x, trial state, line]."""
        return eigenstates(*self.folded.matrices(x))

    def error(self, x: float) -> float:
        """The largest of a line in the window, from its residual, in heights of the window."""
        (values,), (c,) = self.solve(np.array([x]))
        inside = np.flatnonzero(_distance(values, self.window) == 0)
        batches = np.array_split(inside, 1 + len(inside) * len(self.folded.anchor.h) // NUMBERS)
        errors = np.concatenate(
            [corrections(self.folded, np.full(len(i), x), values[i], c.T[i])[1] for i in batches]
        )
        return errors.max(initial=0) / (self.window[1] - self.window[0])

    def states(self, x: float, c: Floats) -> Singles:
        """Those eigenvectors at one x, as [line, basis state]."""
        return self.folded.unfold(np.full(c.shape[1], x), c.T)


def _distance(energies: Floats, window: Window) -> Floats:
    return np.maximum(0, np.maximum(window[0] - energies, energies - window[1]))


def _core(h: Hamiltonian, x: float, window: Window, margin: float) -> Ints:
    """The basis states that are too near to the window for perturbation theory.

    A state at the distance d, with couplings of the size s, leaves an error of about s⁴/d³. That
    must be under `CORE_ERROR`, and d at least `CORE_GAP` times s.
    """
    height, strength = window[1] - window[0], h.strength(x)
    needed = strength * np.maximum(CORE_GAP, (strength / (CORE_ERROR * height)) ** (1 / 3))
    return np.flatnonzero(_distance(h.energy, window) <= margin + needed)


def passing(h: Hamiltonian, x: float, window: Window) -> int:
    """The states that their coupling at `x` could bring into a window: a measure of the work."""
    return int((_distance(h.energy, window) < h.strength(x)).sum())


def _agree(one: Slice, other: Slice, x: float) -> bool:
    """Whether two anchors give the same lines in the window at `x`."""
    values = np.full((2, len(one.folded.anchor.h)), np.inf)
    for row, anchor in zip(values, (one, other)):
        row[anchor.first : anchor.first + anchor.size] = anchor.solve(np.array([x]))[0][0]
    height = one.window[1] - one.window[0]
    inside = (_distance(values, one.window) < EDGE * height).any(axis=0)
    return bool((np.abs(values[0, inside] - values[1, inside]) < AGREEMENT * height).all())


def _runs(
    h: Hamiltonian, x: Floats, points: Ints, window: Window, drift: float
) -> Iterator[tuple[Slice, Ints]]:
    """Anchors, each with the next few of the `points` that it serves."""

    def between(left: Slice, right: Slice, inner: Ints) -> Iterator[tuple[Slice, Ints]]:
        if not inner.size:
            return
        i = int(np.abs(x[inner] - (left.x + right.x) / 2).argmin())
        if _agree(left, right, x[inner[i]]):  # nearer to an anchor, that is better still
            yield left, inner[: i + 1]
            yield right, inner[i + 1 :]
        else:
            middle = Slice(h, x[inner[i]], window)
            yield from between(left, middle, inner[:i])
            yield middle, inner[i : i + 1]
            yield from between(middle, right, inner[i + 1 :])

    # Where no line can come from further off, the residual can vouch for the free anchor alone.
    if drift:
        free = Slice(h, 0.0, window, drift)
        if free.error(x[points[-1]]) < AGREEMENT:
            yield free, points
            return
        del free
    last = Slice(h, x[points[-1]], window)
    if len(points) > 1:
        yield from between(Slice(h, 0.0, window), last, points[:-1])
    yield last, points[-1:]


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
        (low, high), (anchor_x, drift) = self.windows[point], self.anchors[point]
        first, states = _states_at(self.h, anchor_x, (low, high), drift, self.x[point])
        return states[self.first + column - first]


_kept_slice = latest(Slice)


@latest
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
    drift: float = 0.0,
) -> Lines:
    """`x` must rise. prepared[x] holds amplitudes of the first basis states.

    windows[x] holds (low, high), and should change only a few times, since that takes new anchors.
    `drift` is how far any line can move from x = 0 on, if that is known.
    """
    solved: list[Solved] = []
    last_states = np.zeros((0, len(h)), np.float32)
    for anchor, points in _all_runs(h, x, windows, drift):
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
    return _assemble(h, x, windows, solved)


def _at_once(anchor: Slice) -> int:
    return max(1, NUMBERS // anchor.size**2)


def _assemble(h: Hamiltonian, x: Floats, windows: Floats, solved: list[Solved]) -> Lines:
    first = min(one.first for one in solved)
    count = max(one.first + len(one.values) for one in solved) - first
    values, weights = np.full((2, len(x), count), np.nan)
    for i, one in enumerate(solved):
        columns = slice(one.first - first, one.first - first + len(one.values))
        values[i, columns], weights[i, columns] = one.values, one.weights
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


def heaviest(h: Hamiltonian, x: float, prepared: Floats) -> tuple[float, float]:
    """The eigenvalue that holds most of a state at one x, and its weight, if that is over half.

    Such a line lies within one standard deviation of the state's mean energy.
    """
    share = float(prepared @ prepared)
    state, at = (prepared / np.sqrt(share))[None], np.array([x])
    applied = h.times(at, state.astype(np.float32))[0].astype(float)
    mean = float(state[0] @ applied)
    deviation = float(np.linalg.norm(applied - mean * state[0])) + MIN_WINDOW
    folded, extra = Slice(h, x, (mean - deviation, mean + deviation), exact=True).folded, None
    for _ in range(ATTEMPTS):
        found = estimate(folded, at, state, extra)
        if found.error[0, 0] <= EXACT * abs(found.shift[0, 0]):
            break
        extra = found.missing
    return float(found.shift[0, 0]), share * float(found.overlap[0, 0])


def _all_runs(
    h: Hamiltonian, x: Floats, windows: Floats, drift: float
) -> Iterator[tuple[Slice, Ints]]:
    changes = np.flatnonzero(np.diff(windows, axis=0).any(axis=1)) + 1
    for stretch in np.split(np.arange(len(x)), changes):
        low, high = windows[stretch[0]]
        yield from (run for run in _runs(h, x, stretch, (low, high), drift) if run[1].size)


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
    point, line = np.nonzero((weights > BRIGHT) & (_distance(values, anchor.window) == 0))
    states = anchor.folded.unfold(x[point], c[point, :, line])
    error = basis_error(x[point], values[point, line], states)
    share = np.minimum(1, error / (VISIBLE * (anchor.window[1] - anchor.window[0])))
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
        successor, is_taken = np.full(count, -1), np.zeros(count, bool)
        successor[before], is_taken[after] = after, True
        successor[successor < 0] = np.flatnonzero(~is_taken)
        paths.append(successor[paths[-1]])
    return np.array(paths)
