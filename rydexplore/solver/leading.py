"""The eigenstate that holds most of a prepared state, to a relative tolerance, at many x.

The search starts with the anchor at x = 0, which is free. Where `estimate.py` finds that it no
longer serves, the next anchor takes over, and so on to the largest x.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from ..units import Bools, Floats, Ints, Singles
from .estimate import BLUR, Estimate, estimate
from .folding import NUMBERS, Anchor, Folded, diagonalize, unit_vectors
from .hamiltonian import Hamiltonian

# These trade speed alone: whatever they are, a result is accepted by its error. They are the
# quickest that were found over the dozen states of the benchmark.
FREE_MIXING = 0.3  # the free anchor is tried until other states mix in with this amplitude
STRIDE, REACH = 1.5, 2.5  # an anchor lies at STRIDE times the first open x, and is tried to REACH
CORE, CORE_SHARE = 250, 1 / 4  # it diagonalizes so many states, or this share of a small basis
RETRY, RETRY_SHARE = 400, 1 / 8  # or, for a point that it failed, the larger of these
KEPT_FREE, KEPT = 7, 16  # the eigenstates that are kept, beside those that can be prepared
ATTEMPTS, HOPELESS = 3, 1.0  # at one point with one anchor, unless the error is above the second
EQUALS = 5  # so many states at the top of the ranking count as about equally important
SPREAD = 0.1  # the coupling spreads levels by this share of itself, so no gap counts as smaller
POSSIBLE = 0.01  # what a weight that a line might gain counts, beside one that it has
INDIRECT = 1e-6  # of the largest such weight, which any line might gain in two steps

HEAVIEST = 5  # lines that are always kept, since they are reported
SAFETY = 2  # on the estimate of the error, which misses what is of still higher order
LOOSER, MATTERS = 10, 0.03  # times the tolerance, for other corrected lines of this weight
CANCELLED = 0.01  # where the parts of a shift cancel, errors count against this share of their size
RETURNS = 1 / 3  # the lasting chance to find the own states, under which they have dissolved
NEARBY, HALF = 0.2, 0.48  # unless lines within this share of the shift hold about half together
ROUGH = 0.3  # the error that is enough at a point that no effort would make reliable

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
        shift, overlap = np.zeros((2, points, own + KEPT))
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
    rank: Ints  # of each basis state, from the most important on
    basis_error: BasisError

    def __post_init__(self) -> None:
        self.own = self.prepared.shape[1]
        self.found = Leading.unknown(len(self.x), self.own)
        self.open = np.ones(len(self.x), bool)
        first = np.zeros((1, len(self.h)), np.float32)
        first[0, : self.own] = self.prepared[0]
        self._coupling = self.h.slope_times(0.0, first)[0].astype(float)  # V·|prepared⟩

    def run(self, most_basis_error: float = np.inf) -> Leading:
        """Solve every point, or stop with the rest unknown once the basis errs by so much."""
        others = slice(self.own, None)
        mixing = np.linalg.norm(self._coupling[others] / (np.abs(self.h.energy[others]) + 1e-9))
        self._serve(diagonalize(self.h, 0.0, np.arange(0), 0.0), FREE_MIXING / (mixing + 1e-30))

        size = min(CORE, round(CORE_SHARE * len(self.h)))
        larger = max(RETRY, round(RETRY_SHARE * len(self.h)))
        while self.open.any():
            if (self.found.basis_error[~self.open] > most_basis_error).any():
                break
            first = int(self.open.argmax())
            ahead = self.x[self.open & (self.x <= STRIDE * self.x[first])][-1]
            self._serve(self._anchor(ahead, size), REACH * ahead)
            if self.open[first]:
                self._serve(self._anchor(self.x[first], larger), REACH * self.x[first])
            self.open[first] = False  # it is as good as it gets, and its error says how good
        return self.found

    def _anchor(self, x: float, size: int) -> Anchor:
        """Its core has the states that are both important and near in energy."""
        coupling = x * np.linalg.norm(self._coupling)
        cost = (self.rank + EQUALS) * np.hypot(self.h.energy, SPREAD * coupling)
        cost[: self.own] = -1
        core = np.sort(np.argsort(cost)[: max(size, 2 * self.own)])
        last_shift = self.found.shift[max(0, int(self.open.argmax()) - 1), 0]
        return diagonalize(self.h, x, core, last_shift, blur=coupling)

    def _serve(self, anchor: Anchor, end: float) -> None:
        """Try an anchor at the open points up to x = `end`."""
        points = np.flatnonzero(self.open & (self.x <= end))
        if not points.size:
            return
        folded = _fold(anchor, self.prepared[points[-1]], self.x[points[-1]])
        numbers = len(points) * max(self.own * len(self.h), len(folded.kept) ** 2)
        for batch in np.array_split(points, min(len(points), 1 + numbers // NUMBERS)):
            extra = None
            for _ in range(ATTEMPTS):
                found = estimate(folded, self.x[batch], self.prepared[batch], extra)
                again = self._take(batch, found, is_free=not anchor.x)
                if not again.any():
                    break
                batch, extra = batch[again], found.missing[again]

    def _take(self, points: Ints, found: Estimate, is_free: bool) -> Bools:
        """Store what is better than before. Returns where another attempt is worth it."""
        new, shift = Leading.unknown(len(points), self.own), found.shift[:, 0]
        lines = found.shift.shape[1]
        new.shift[:, :lines], new.overlap[:, :lines] = found.shift, found.overlap
        scale = np.maximum(np.abs(shift), CANCELLED * found.pushes) + 1e-100
        new.error = SAFETY * found.error[:, 0] / scale
        new.basis_error = self.basis_error(self.x[points], shift, found.state) / scale
        new.intact = _is_intact(found)

        sizes = np.maximum(np.abs(found.shift), scale[:, None])
        of_others = (found.error / sizes * (found.overlap > MATTERS)).max(axis=1)
        served = (new.error <= self.tolerance) & (of_others <= LOOSER * self.tolerance)
        if not is_free:
            # No effort makes a point reliable if the basis is too small, or the state is gone.
            is_lost = np.maximum(new.overlap[:, 0], _returns(found)) < HALF
            is_beyond = is_lost | (new.basis_error > self.tolerance)
            served |= ~new.intact | (is_beyond & (new.error < ROUGH))
        self.found.put(points, new, served | (new.error < self.found.error[points]))
        self.open[points] = ~served
        return ~served & new.intact & (new.error < HOPELESS)


def _returns(found: Estimate) -> Floats:
    """Long after it is prepared, the system is in its own states with the chance Σₖ wₖ·ownₖ."""
    return (found.overlap * found.own_weight).sum(axis=1)


def _is_intact(found: Estimate) -> Bools:
    nearby = np.abs(found.shift - found.shift[:, :1]) <= NEARBY * np.abs(found.shift[:, :1])
    return (_returns(found) > RETURNS) | ((found.overlap * nearby).sum(axis=1) > HALF)


def _fold(anchor: Anchor, prepared: Floats, end: float) -> Folded:
    """Keep the eigenstates that hold the prepared state, or that mix with its leading line."""
    h, own = anchor.h, len(prepared)
    on_own = anchor.to_eigenstates(unit_vectors(np.arange(own), len(h)))
    amplitudes = prepared.astype(np.float32) @ on_own
    energy = anchor.values[np.abs(amplitudes).argmax()]
    gaps = energy - anchor.values

    # By first-order perturbation theory, the weight that the leading line gives each other one.
    leading = anchor.to_basis((amplitudes * (gaps == 0))[None])
    blur = BLUR * float(leading[0] ** 2 @ np.abs(energy - h.energy)) + 1e-9
    coupling = anchor.to_eigenstates(h.slope_times(anchor.x, leading))[0]
    closeness = 1 / (gaps**2 + blur**2)
    gained = (end * coupling) ** 2 * closeness
    weights = amplitudes**2 + POSSIBLE * (gained + (on_own**2).sum(axis=0))

    heaviest = np.argsort(-weights)[: own + HEAVIEST]
    score = (weights + INDIRECT * gained[gaps != 0].max(initial=0)) * closeness
    score[heaviest] = np.inf
    others = KEPT if anchor.x else min(KEPT, KEPT_FREE + own)
    kept = np.argsort(-score)[: own + others]

    # A light line matters only where it crosses the leading one, so it takes that one's energy.
    centres = np.where(np.isin(kept, heaviest), anchor.values[kept], energy)
    blurs = np.hypot(blur, BLUR * (centres - energy)).astype(np.float32)
    far = centres[:, None].astype(np.float32) - anchor.values.astype(np.float32)
    inverse_gaps = far / (far**2 + blurs[:, None] ** 2)
    inverse_gaps[:, kept] = 0.0
    return Folded(anchor, kept, lambda rows: inverse_gaps[rows])
