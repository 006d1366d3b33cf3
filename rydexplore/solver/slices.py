"""The anchors that give every eigenvalue between two energies, and the x that each serves.

Each anchor (see `folding.py`) keeps an unbroken slice of its eigenstates, around the window. So no
false line can enter, and line k is simply the k-th eigenvalue of H, whichever anchor gave it. Two
neighbouring anchors are compared between them, and a new one goes there if they disagree.
"""

from collections.abc import Iterator

import numpy as np

from ..common.errors import MIN_WINDOW
from ..common.units import Floats, Ints, Singles
from .estimate import corrections, estimate
from .folding import BATCH_SIZE, Folded, diagonalize, eigenstates
from .hamiltonian import Hamiltonian

Window = tuple[float, float]  # GHz

# In heights of the window:
MAX_DISAGREEMENT = 0.004  # between two anchors: under two pixels of a plot
EDGE_SHARE = 0.05  # lines are checked this far beyond the window
MARGIN_SHARE = 0.25  # an anchor keeps the lines this near to the window
MAX_CORE_ERROR = 0.003  # from a state that is left to perturbation theory; see `_core`

SPARE_LINES = 12  # that an anchor keeps beyond its margin, since they may move in
NEAREST_CHECKED = 2  # lines are always checked, or two anchors would agree on an empty window
MIN_GAP_IN_COUPLINGS = 2.0  # a nearer state is never left to perturbation theory
SMALLER_STAGE = 0.75  # points that need under this share of the states get their own free anchor,
MIN_STAGE_POINTS = 6  # if there are enough of them to repay its making
HEAVIEST_TOLERANCE = 1e-5  # the relative error of `heaviest`
HEAVIEST_ATTEMPTS = 6  # to reach it
MIN_LINES_FOR_SINGLE = 60  # single precision is then quicker, and ample for a picture


class Slice:
    """An anchor at `x` with the lines around a window. They start at the eigenvalue `first`.

    `drift`, if it is known, is how far any line can move in all, and so how near one must be.
    """

    def __init__(
        self, h: Hamiltonian, x: float, window: Window, drift: float = 0.0, exact: bool = False
    ) -> None:
        low, high = self.window = window
        margin = drift or MARGIN_SHARE * (high - low)
        anchor = diagonalize(h, x, _core(h, x, window, margin), (low + high) / 2)
        order = np.argsort(anchor.values, kind="stable")
        distance = outside(anchor.values[order], window)
        count = (distance < margin).sum() + (0 if drift else SPARE_LINES)
        nearest = np.flatnonzero(distance <= np.sort(distance)[: max(count, 1)][-1])
        kept = order[nearest[0] : nearest[-1] + 1]
        self.x = x
        self.drift = drift
        self.first = int(nearest[0])
        self.size = len(kept)

        def inverse_gaps(rows: Ints) -> Singles:
            """Only lines in the window need to be right. With their energies no gap is small."""
            gaps = np.clip(anchor.values[kept[rows]], low, high)[:, None] - anchor.values
            gaps[:, kept] = np.inf
            return (1 / gaps).astype(np.float32)

        precision = np.float64 if exact or self.size < MIN_LINES_FOR_SINGLE else np.float32
        self.folded = Folded(anchor, kept, inverse_gaps, precision)

    def solve(self, x: Floats) -> tuple[Floats, Floats]:
        """The eigenvalues [x, line] and their c [x, trial state, line]."""
        return eigenstates(*self.folded.matrices(x))

    def error(self, x: float) -> float:
        """The largest of a line in the window, from its residual, in heights of the window."""
        (values,), (c,) = self.solve(np.array([x]))
        inside = np.flatnonzero(outside(values, self.window) == 0)
        batches = np.array_split(inside, 1 + len(inside) * len(self.folded.anchor.h) // BATCH_SIZE)
        found = (corrections(self.folded, np.full(len(i), x), values[i], c.T[i]) for i in batches)
        return max(error.max(initial=0) for _, error in found) / (self.window[1] - self.window[0])

    def states(self, x: float, c: Floats) -> Singles:
        """Those eigenvectors at one x, as [line, basis state]."""
        return self.folded.unfold(np.full(c.shape[1], x), c.T)


def outside(energies: Floats, window: Window) -> Floats:
    """How far each energy lies outside the window."""
    return np.maximum(0, np.maximum(window[0] - energies, energies - window[1]))


def _core(h: Hamiltonian, x: float, window: Window, margin: float) -> Ints:
    """The basis states that are too near to the window for perturbation theory.

    A state at the distance d, with couplings of the size s, leaves an error of about s⁴/d³. That
    must be under `MAX_CORE_ERROR`, and d at least `MIN_GAP_IN_COUPLINGS` times s.
    """
    height = window[1] - window[0]
    strength = h.strength(x)
    by_error = (strength / (MAX_CORE_ERROR * height)) ** (1 / 3)
    needed = strength * np.maximum(MIN_GAP_IN_COUPLINGS, by_error)
    return np.flatnonzero(outside(h.energy, window) <= margin + needed)


def passing(h: Hamiltonian, x: float, window: Window) -> int:
    """The states that their coupling at `x` could bring into a window: a measure of the work."""
    return int((outside(h.energy, window) < h.strength(x)).sum())


def _agree(one: Slice, other: Slice, x: float) -> bool:
    """Whether two anchors give the same lines in and next to the window at `x`."""
    values = np.full((2, len(one.folded.anchor.h)), np.inf)
    for row, anchor in zip(values, (one, other)):
        row[anchor.first : anchor.first + anchor.size] = anchor.solve(np.array([x]))[0][0]
    height = one.window[1] - one.window[0]
    distance = outside(values, one.window).min(axis=0)
    checked = distance <= max(EDGE_SHARE * height, np.sort(distance)[NEAREST_CHECKED - 1])
    apart = np.abs(values[0, checked] - values[1, checked])
    return bool((apart < MAX_DISAGREEMENT * (height + distance[checked])).all())


def _runs(
    h: Hamiltonian, x: Floats, points: Ints, window: Window, drift: float
) -> Iterator[tuple[Slice, Ints]]:
    """The same for some `points` that share one window."""
    # Where no line can come from further off, the residual can vouch for the free anchor alone.
    if drift:
        free = Slice(h, 0.0, window, drift)
        if free.error(x[points[-1]]) < MAX_DISAGREEMENT:
            yield free, points
            return
        del free
    last = Slice(h, x[points[-1]], window)
    if len(points) > 1:
        yield from _between(h, x, window, Slice(h, 0.0, window), last, points[:-1])
    yield last, points[-1:]


def _between(
    h: Hamiltonian, x: Floats, window: Window, left: Slice, right: Slice, inner: Ints
) -> Iterator[tuple[Slice, Ints]]:
    """The same for the `inner` points between two anchors."""
    if not inner.size:
        return
    i = int(np.abs(x[inner] - (left.x + right.x) / 2).argmin())
    if _agree(left, right, x[inner[i]]):  # nearer to an anchor, that is better still
        yield left, inner[: i + 1]
        if i + 1 < len(inner):
            yield right, inner[i + 1 :]
    else:
        middle = Slice(h, x[inner[i]], window)
        yield from _between(h, x, window, left, middle, inner[:i])
        yield middle, inner[i : i + 1]
        yield from _between(h, x, window, middle, right, inner[i + 1 :])


def runs(
    h: Hamiltonian, x: Floats, windows: Floats, drifts: Floats
) -> Iterator[tuple[Slice, Ints]]:
    """Anchors in the order of x, each with the points that it serves."""
    changes = np.flatnonzero(np.diff(windows, axis=0).any(axis=1)) + 1
    for stretch in np.split(np.arange(len(x)), changes):
        low, high = windows[stretch[0]]
        for points in _stages(outside(h.energy, (low, high)), stretch, drifts):
            yield from _runs(h, x, points, (low, high), drifts[points[-1]])


def _stages(distances: Floats, points: Ints, drifts: Floats) -> list[Ints]:
    """Split off the first points, for as long as far fewer states can have drifted into view."""
    counts = np.searchsorted(np.sort(distances), drifts[points])
    early = int(np.searchsorted(counts, SMALLER_STAGE * counts[-1]))
    if early < MIN_STAGE_POINTS:
        return [points]
    return [*_stages(distances, points[:early], drifts), points[early:]]


def heaviest(h: Hamiltonian, x: float, prepared: Floats) -> tuple[float, float]:
    """The eigenvalue that holds most of a state at one x, and its weight, if that is over half.

    Such a line lies within one standard deviation of the state's mean energy.
    """
    share = float(prepared @ prepared)
    state = (prepared / np.sqrt(share))[None]
    at = np.array([x])
    applied = h.times(at, state.astype(np.float32))[0].astype(float)
    mean = float(state[0] @ applied)
    deviation = float(np.linalg.norm(applied - mean * state[0])) + MIN_WINDOW
    folded = Slice(h, x, (mean - deviation, mean + deviation), exact=True).folded
    extra = None
    for _ in range(HEAVIEST_ATTEMPTS):
        found = estimate(folded, at, state, extra)
        if found.error[0, 0] <= HEAVIEST_TOLERANCE * abs(found.shift[0, 0]):
            break
        extra = found.missing
    return float(found.shift[0, 0]), share * float(found.overlap[0, 0])
