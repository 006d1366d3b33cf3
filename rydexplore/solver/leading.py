"""The eigenstate that holds most of a prepared state, to a relative tolerance, at many x.

The search starts with the anchor at x = 0, which is free. Where `estimate.py` finds that it no
longer holds, the next anchor takes over, and so on to the largest x.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from ..common.units import Bools, Floats, Ints, Singles
from .estimate import MIN_GAP_SHARE, Estimate, estimate
from .folding import BATCH_SIZE, Anchor, Folded, diagonalize, free_anchor, unit_vectors
from .hamiltonian import Hamiltonian

# These trade speed alone: whatever they are, a result is accepted by its error. They are the
# quickest that were found over a dozen states of Sr, Ca, Yb, Rb and Cs.
MAX_FREE_MIXING = 0.3  # the free anchor is tried until other states mix in with this amplitude
ANCHOR_AHEAD_FACTOR = 1.5  # the next anchor lies at up to so many times the first unsolved x
ANCHOR_RANGE_FACTOR = 2.5  # and is tried up to so many times its own x
CORE_SIZE = 250  # the states that it diagonalizes,
MAX_CORE_SHARE = 1 / 4  # or this share of a small basis
RETRY_CORE_SIZE = 400  # the same for a point that it failed,
RETRY_CORE_SHARE = 1 / 8  # or this share of a large basis
KEPT_STATES = 16  # the eigenstates that an anchor keeps, beside those that can be prepared
KEPT_AT_FREE_ANCHOR = 7  # the same at x = 0, where fewer matter
ATTEMPTS_PER_POINT = 3  # with one anchor
MAX_ERROR_TO_RETRY = 1.0  # relative. From further off, another attempt is of no use
EQUALLY_RANKED = 5  # so many states at the top of the ranking count as about equally important
MIN_GAP_OVER_COUPLING = 0.1  # the coupling spreads levels by this share of itself
POSSIBLE_WEIGHT_SHARE = 0.01  # what a weight that a line might gain counts, beside one that it has
INDIRECT_WEIGHT_SHARE = 1e-6  # of the largest such weight, which any line might gain in two steps

# These decide whether a result is accepted.
REPORTED_LINES = 5  # the heaviest, which are always kept
ERROR_SAFETY_FACTOR = 2  # on the estimate of the error, which misses what is of still higher order
MIN_CHECKED_WEIGHT = 0.03  # other corrected lines of this weight must converge too,
OTHER_TOLERANCE_FACTOR = 10  # but only to so many times the tolerance
MIN_SCALE_SHARE = 0.01  # where the parts of a shift cancel, errors count against this share of them
MIN_SURVIVAL = 1 / 3  # the survival probability under which the own states have dissolved,
MIN_INTACT_WEIGHT = 0.48  # unless a cluster of lines holds about half of the prepared state
CLUSTER_WIDTH = 0.2  # of such a cluster, as a share of the shift
ROUGH_TOLERANCE = 0.3  # the error that is enough at a point that no effort would make reliable

# The error in GHz that the finite basis causes, from x, the eigenvalues and their vectors.
BasisError = Callable[[Floats, Floats, Singles], Floats]


@dataclass(eq=False)
class Leading:
    """Arrays run over x; `shift` and `overlap` then over the lines, by falling overlap.

    Both errors are relative, and belong to the first line. A state that is not `intact` has
    dissolved among many eigenstates, and which of them leads is an accident of the basis.
    """

    shift: Floats
    overlap: Floats
    error: Floats
    basis_error: Floats
    intact: Bools

    @classmethod
    def unknown(cls, points: int, own: int) -> "Leading":
        shift, overlap = np.zeros((2, points, own + KEPT_STATES))
        return cls(shift, overlap, np.full(points, np.inf), np.zeros(points), np.ones(points, bool))

    def put(self, points: Ints, other: "Leading", which: Bools | slice = slice(None)) -> None:
        """Store at `points` the results of `other`, or only some of them."""
        for field in fields(self):
            getattr(self, field.name)[points[which]] = getattr(other, field.name)[which]


@dataclass(eq=False)
class Search:
    """`x` must rise. prepared[x] holds the amplitudes of the first basis states, the *own* ones."""

    h: Hamiltonian
    x: Floats
    prepared: Floats
    tolerance: float
    precision: float  # that the solver itself must reach. It is no more than the `tolerance`
    rank: Ints  # of each basis state, from the most important on
    basis_error: BasisError

    def __post_init__(self) -> None:
        self.own = self.prepared.shape[1]
        self.found = Leading.unknown(len(self.x), self.own)
        self.unsolved = np.ones(len(self.x), bool)
        first = np.zeros((1, len(self.h)), np.float32)
        first[0, : self.own] = self.prepared[0]
        self._coupling = self.h.slope_times(0.0, first)[0].astype(float)  # V·|prepared⟩

    def run(self, most_basis_error: float = np.inf) -> Leading:
        """Solve every point, or stop with the rest unknown once the basis errs by so much."""
        others = slice(self.own, None)
        mixing = np.linalg.norm(self._coupling[others] / (np.abs(self.h.energy[others]) + 1e-9))
        self._solve_near(free_anchor(self.h), MAX_FREE_MIXING / (mixing + 1e-30))

        size = min(CORE_SIZE, round(MAX_CORE_SHARE * len(self.h)))
        larger = max(RETRY_CORE_SIZE, round(RETRY_CORE_SHARE * len(self.h)))
        while self.unsolved.any():
            if (self.found.basis_error[~self.unsolved] > most_basis_error).any():
                break
            first = int(self.unsolved.argmax())
            x = self.x[first]
            ahead = self.x[self.unsolved & (self.x <= ANCHOR_AHEAD_FACTOR * x)][-1]
            self._solve_near(self._anchor(ahead, size), ANCHOR_RANGE_FACTOR * ahead)
            if self.unsolved[first]:
                self._solve_near(self._anchor(x, larger), ANCHOR_RANGE_FACTOR * x)
            self.unsolved[first] = False  # it is as good as it gets, and its error says how good
        return self.found

    def _anchor(self, x: float, size: int) -> Anchor:
        """Its core has the states that are both important and near in energy."""
        coupling = x * np.linalg.norm(self._coupling)
        gaps = np.hypot(self.h.energy, MIN_GAP_OVER_COUPLING * coupling)
        cost = (self.rank + EQUALLY_RANKED) * gaps
        cost[: self.own] = -1
        core = np.sort(np.argsort(cost)[: max(size, 2 * self.own)])
        last_shift = self.found.shift[max(0, int(self.unsolved.argmax()) - 1), 0]
        return diagonalize(self.h, x, core, last_shift, blur=coupling)

    def _solve_near(self, anchor: Anchor, end: float) -> None:
        """Try an anchor at the unsolved points up to x = `end`."""
        points = np.flatnonzero(self.unsolved & (self.x <= end))
        if not points.size:
            return
        folded = _fold(anchor, self.prepared[points[-1]], self.x[points[-1]])
        numbers = len(points) * max(self.own * len(self.h), len(folded.kept) ** 2)
        for batch in np.array_split(points, min(len(points), 1 + numbers // BATCH_SIZE)):
            extra = None
            for _ in range(ATTEMPTS_PER_POINT):
                found = estimate(folded, self.x[batch], self.prepared[batch], extra)
                again = self._accept(batch, found, is_free=not anchor.x)
                if not again.any():
                    break
                batch = batch[again]
                extra = found.missing[again]

    def _accept(self, points: Ints, found: Estimate, is_free: bool) -> Bools:
        """Store what is better than before. Returns where another attempt is worth it."""
        new = Leading.unknown(len(points), self.own)
        shift = found.shift[:, 0]
        lines = found.shift.shape[1]
        new.shift[:, :lines] = found.shift
        new.overlap[:, :lines] = found.overlap
        scale = np.maximum(np.abs(shift), MIN_SCALE_SHARE * found.gross_shift) + 1e-100
        new.error = ERROR_SAFETY_FACTOR * found.error[:, 0] / scale
        new.basis_error = self.basis_error(self.x[points], shift, found.state) / scale
        new.intact = _is_intact(found)

        sizes = np.maximum(np.abs(found.shift), scale[:, None])
        of_others = (found.error / sizes * (found.overlap > MIN_CHECKED_WEIGHT)).max(axis=1)
        is_solved = np.maximum(new.error, of_others / OTHER_TOLERANCE_FACTOR) <= self.precision
        if not is_free:
            # No effort makes a point reliable if the basis is too small, or the state is gone.
            is_lost = np.maximum(new.overlap[:, 0], _survival(found)) < MIN_INTACT_WEIGHT
            is_beyond = is_lost | (new.basis_error > self.tolerance)
            is_solved |= ~new.intact | (is_beyond & (new.error < ROUGH_TOLERANCE))
        self.found.put(points, new, is_solved | (new.error < self.found.error[points]))
        self.unsolved[points] = ~is_solved
        return ~is_solved & new.intact & (new.error < MAX_ERROR_TO_RETRY)


def _survival(found: Estimate) -> Floats:
    """Long after it is prepared, the system is in its own states with the chance Σₖ wₖ·ownₖ."""
    return (found.overlap * found.own_weight).sum(axis=1)


def _is_intact(found: Estimate) -> Bools:
    shift = found.shift[:, :1]
    cluster = found.overlap * (np.abs(found.shift - shift) <= CLUSTER_WIDTH * np.abs(shift))
    return (_survival(found) > MIN_SURVIVAL) | (cluster.sum(axis=1) > MIN_INTACT_WEIGHT)


def _fold(anchor: Anchor, prepared: Floats, end: float) -> Folded:
    """Keep the eigenstates that hold the prepared state, or that mix with its leading line."""
    h = anchor.h
    own = len(prepared)
    on_own = anchor.to_eigenstates(unit_vectors(np.arange(own), len(h)))
    amplitudes = prepared.astype(np.float32) @ on_own
    energy = anchor.values[np.abs(amplitudes).argmax()]
    gaps = energy - anchor.values

    # By first-order perturbation theory, the weight that the leading line gives each other one.
    leading = anchor.to_basis((amplitudes * (gaps == 0))[None])
    blur = MIN_GAP_SHARE * float(leading[0] ** 2 @ np.abs(energy - h.energy)) + 1e-9
    coupling = anchor.to_eigenstates(h.slope_times(anchor.x, leading))[0]
    closeness = 1 / (gaps**2 + blur**2)
    gained = (end * coupling) ** 2 * closeness
    weights = amplitudes**2 + POSSIBLE_WEIGHT_SHARE * (gained + (on_own**2).sum(axis=0))

    heaviest = np.argsort(-weights)[: own + REPORTED_LINES]
    score = (weights + INDIRECT_WEIGHT_SHARE * gained[gaps != 0].max(initial=0)) * closeness
    score[heaviest] = np.inf
    others = KEPT_STATES if anchor.x else min(KEPT_STATES, KEPT_AT_FREE_ANCHOR + own)
    kept = np.argsort(-score)[: own + others]

    # A light line matters only where it crosses the leading one, so it takes that one's energy.
    centres = np.where(np.isin(kept, heaviest), anchor.values[kept], energy)
    blurs = np.hypot(blur, MIN_GAP_SHARE * (centres - energy)).astype(np.float32)
    far = centres[:, None].astype(np.float32) - anchor.values.astype(np.float32)
    inverse_gaps = far / (far**2 + blurs[:, None] ** 2)
    inverse_gaps[:, kept] = 0.0
    return Folded(anchor, kept, lambda rows: inverse_gaps[rows])
