"""The two bases of a driven pair: one for the result, and a larger one that checks it.

Most of their matrix elements join two states that hardly mix in, so they are left out, and the
matrices are sparse.

The sizes and thresholds here and in `lines.py` are about the cheapest with which random states
agree with dense diagonalization. A poor choice costs no truth: the check then fails further out.
"""

from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import take
from ...common.cache import kept
from ...common.units import Floats, Ints
from ...one_atom.angular import f
from ...solver.hamiltonian import inverse_gaps
from ...solver.response import Sparse
from ..coefficients.multiplet import Multiplet
from ..laboratory.in_fields import Setting
from ..laboratory.interaction import Arranged, angular_factors
from ..laboratory.oriented import OwnStates
from ..laboratory.pair_states import Direction, pair_space


class Sizing:
    """How large the result's basis is, in pair states."""

    min_score = 5e-5  # in typical shifts. It has the states that matter more than this,
    least = 800  # but at least so many,
    # and at most so many. A direction that keeps M1 + M2, or its parity, needs fewer.
    most = {Direction.ALONG: 1000, Direction.ACROSS: 1000, Direction.OBLIQUE: 1200}
    power = 1.7  # those sizes are for the crowding radius, and fall as this power of R
    candidates = 2  # times the size are ranked, since the result passes over the spare states
    largest_block = 700  # rows of the matrix that are dense at one time, for the memory
    own_amplitude = 100.0  # far too much, so that the own states keep every coupling


class Effort(NamedTuple):
    """All that decides how exact the lines are. `RESULT` and `CHECK` differ in each."""

    size: float  # of the basis, in multiples of the result's
    weakest: float  # coupling times both amplitudes that is kept, in typical shifts
    kept: float  # the states that are not folded, in multiples of the result's
    step: float  # in ln R, between the samples of the response
    precision: float  # of those samples
    takes_spare: bool = True  # whether each atom has its spare states too


RESULT = Effort(size=1, weakest=2e-5, kept=1, step=0.06, precision=0.015, takes_spare=False)
CHECK = Effort(size=2, weakest=7e-6, kept=1.8, step=0.045, precision=0.008)
SECOND_RESULT = CHECK._replace(takes_spare=False)
SECOND_CHECK = Effort(size=4, weakest=3e-6, kept=3, step=0.035, precision=0.005)


class SparseBasis:
    """It serves every angle of one `direction`, from the `nearest` distance in crowding radii."""

    def __init__(
        self, own: OwnStates, quadrupole: bool, nearest: float, direction: Direction, effort: Effort
    ) -> None:
        self.own = own
        space = pair_space(own.pair, quadrupole, nearest)
        shrinking = max(nearest, 1) ** Sizing.power
        least = Sizing.least / shrinking
        most = Sizing.most[direction] / shrinking
        candidates = round(Sizing.candidates * effort.size * most)
        others, score = space.leading(own.signs, direction, candidates)
        size = np.clip((score > Sizing.min_score * space.shift).sum(), least, most)
        allowed = np.flatnonzero(effort.takes_spare | ~space.is_spare(others))
        top = allowed[: round(effort.size * size)]

        self.states = Arranged(space, own.within(space), take(others, top), Sizing.largest_block)
        self.score = np.append(np.full(len(own.state), np.inf), score[top])[self.states.rank]
        # Each state's place in the whole ranking, which names it in every basis.
        self.names = np.append(np.arange(-len(own.state), 0), top)[self.states.rank]

        # A score is weight·√(E² + shift²).
        weight = self.score / np.hypot(self.states.energy, space.shift)
        amplitude = np.where(weight < np.inf, np.sqrt(np.minimum(1, weight)), Sizing.own_amplitude)
        self._terms = _sparse_terms(self.states, amplitude, effort.weakest * space.shift)

    def hamiltonian(self, theta: float, c6: Floats) -> Sparse:
        """As a function of x = 1/R.

        The basis gives c6 = −Σᵢ V|i⟩⟨i|V / Eᵢ. What that lacks of the exact `c6` is added.
        """
        terms = {}
        for power, (v, change_in_m) in self._terms.items():
            values = v.data * angular_factors(power, theta).take(change_in_m + np.int8(power - 1))
            terms[power] = type(v)((values, v.indices, v.indptr), v.shape)
        own = len(c6)
        energy = self.states.energy
        reached = terms[3][:own].toarray().astype(float)
        within = -(reached * inverse_gaps(energy, own)) @ reached.T
        return Sparse(energy, terms, {6: c6 - within}, self.own.state)


sparse_basis = kept(SparseBasis)


@kept
def own_states(multiplet: Multiplet, n: int, setting: Setting, quadrupole: bool) -> OwnStates:
    return OwnStates(setting.applied_to(multiplet, n), quadrupole, as_product=True)


def _sparse_terms(
    states: Arranged, amplitude: Floats, weakest: float
) -> dict[int, tuple[Any, Any]]:
    """For each power of 1/R: the matrix, and the change in M1 + M2 of each of its elements.

    An element V moves a line by about V times the amplitudes of its two states. It is left out if
    that is under `weakest` at the nearest distance.
    """
    from scipy.sparse import csr_array

    found: dict[int, list[tuple[Floats, Ints, Ints]]] = {}
    inverse = (1 / amplitude).astype(np.float32)
    phase = np.where(states.m % 2, -1, 1).astype(np.float32)
    for power, (rows, columns, matrix) in states.blocks(amplitude):
        least = weakest * states.space.r**power / f(power - 1)  # that is at θ = 0
        places = np.flatnonzero(np.abs(matrix) > np.float32(least))
        i, j = np.divmod(places.astype(np.int32), np.int32(matrix.shape[1]))
        i = i + rows.start
        j = j + columns.start
        values = matrix.take(places) * inverse.take(i) * inverse.take(j)
        found.setdefault(power, []).append((values, i, j))
        if rows != columns:  # the way back has the opposite Q, and so a factor (−1)^Q
            found[power].append((values * phase.take(i) * phase.take(j), j, i))
    terms = {}
    for power in sorted(found):
        values, i, j = map(np.concatenate, zip(*found.pop(power)))
        v = csr_array((values, (i, j)), shape=(len(states), len(states)))
        terms[power] = v, np.repeat(states.m, np.diff(v.indptr)) - states.m.take(v.indices)
    return terms
