"""The lines of the pair near zero, which are all that a laser sees, at any distance.

At each angle, `solver/response.py` reduces a basis to a few dozen states, which hold from the
crowding radius outwards. That is done twice: for the result, and with more `Effort` for its check.
Neither depends on the laser.
"""

import math
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ...common.cache import kept
from ...common.units import Floats, Ints, Singles
from ...solver import response
from ...solver.response import Reduced, Samples, Sparse
from ..coefficients.multiplet import Multiplet
from ..laboratory.crowding import CROWDED, crowding_radius
from ..laboratory.in_fields import Setting
from ..laboratory.oriented import notes_on
from ..laboratory.pair_states import Direction
from .bases import (
    CHECK,
    RESULT,
    SECOND_CHECK,
    SECOND_RESULT,
    Effort,
    SparseBasis,
    own_states,
    sparse_basis,
)

# The samples of the response, as ln(R / crowding radius).
INSIDE = (-0.12, -0.3)  # these give a rough answer where the pair is crowded
EVEN_TO = 0.8  # so far they are evenly spaced. Further out the lines change little,
GROWTH = 1.6  # so each step is so many times the last,
LAST = 3.0  # up to here, where C6/R⁶ has fallen by 10⁸
GROSS_PLACES = np.arange(-2, 16, 0.5)  # the same for a table of the gross shift, to set widths
DEPTH = 2  # H⁻²ψ is sampled too, which tells close lines apart

# The states that are not folded, beside the pair's own.
PILOT_KEPT = 32  # for a first rough response, which shows what the result must keep
PILOT_STEP = 0.12  # between its samples
PILOT_GAP = 0.3  # in typical shifts: no state counts as nearer to zero in that first choice
MIN_NEED = 3e-5  # the result keeps the states whose `need_to_keep` is above this,
MIN_KEPT = 24  # but at least so many,
MAX_KEPT = 90  # and at most so many
BLUR = 0.05  # in typical shifts: no folded state counts as nearer to zero


class NearLines(NamedTuple):
    """As [point, line], in GHz."""

    shift: Floats
    weight: Floats
    slope: Floats  # dE/d(ln R)


class ReducedPair:
    """The lines that one effort gives."""

    def __init__(self, reduced: Reduced) -> None:
        self._reduced = reduced

    def lines(self, r: Floats) -> NearLines:
        shift, weight, slope = self._reduced.lines(1 / r)
        return NearLines(shift, weight, -slope)

    def remembered(self, r: Floats) -> NearLines:
        """The same, at distances that will be asked for again when the laser changes."""
        known = _known_points(self)
        if new := [x for x in r.tolist() if x not in known]:
            known |= zip(new, np.stack(self.lines(np.array(new)), axis=1))
        return NearLines(*np.stack([known[x] for x in r.tolist()], axis=1))


@kept
def _known_points(pair: ReducedPair) -> dict[float, Floats]:
    return {}


class _Response(NamedTuple):
    samples: Samples
    parts: Singles  # as [part, sample, basis state]


class PairLines:
    """The pair in one setting. It is small, for it asks anew for the bases when it needs them.

    Those are made for the `nearest` distance, in crowding radii. The lines hold from there
    outwards, or only along a `stretch` of ln(R / crowding radius).
    """

    def __init__(
        self,
        multiplet: Multiplet,
        n: int,
        setting: Setting,
        quadrupole: bool,
        nearest: float,
        stretch: tuple[float, float] | None = None,
    ) -> None:
        any_angle = setting._replace(theta=0.0)
        self._own = partial(own_states, multiplet, n, any_angle, quadrupole)
        self._quadrupole, self._nearest = quadrupole, nearest
        self._theta, self._stretch = setting.theta, stretch or (math.log(nearest), LAST)
        own = self._own()
        self._c6 = own.effective(setting.theta)[1]
        self.mean_c6 = float(own.state @ self._c6 @ own.state)
        self.crowding_radius = crowding_radius(multiplet, n)
        self._spacing = own.pair.spacing

        basis, h = self._hamiltonian(RESULT)
        self.notes = notes_on(basis.states)
        self._gross = np.log(_gross_shift(h, self.crowding_radius * np.exp(GROSS_PLACES)))
        need = response.need_to_keep(h, *self._pilot(basis, h))
        self._kept = np.clip((need[len(own.state) :] > MIN_NEED).sum(), MIN_KEPT, MAX_KEPT)
        inside = INSIDE if nearest == 1 else ()
        response_of_result = self._respond(basis, h, need, RESULT, inside)
        self.result = ReducedPair(response.reduce(h, *response_of_result, RESULT.precision))
        self._response = _thinned(response_of_result, len(inside))
        self._names = basis.names

    @cached_property
    def check(self) -> ReducedPair:
        return self.again(CHECK)

    @property
    def has_check(self) -> bool:
        return "check" in vars(self)

    @cached_property
    def second_result(self) -> ReducedPair:
        return self.again(SECOND_RESULT)

    @cached_property
    def second_check(self) -> ReducedPair:
        return self.again(SECOND_CHECK)

    def again(self, effort: Effort) -> ReducedPair:
        """With more effort. The result's response shows which states to keep."""
        basis, h = self._hamiltonian(effort)
        samples, parts = self._response
        _, here, there = np.intersect1d(basis.names, self._names, return_indices=True)
        known = np.zeros((*parts.shape[:2], len(h.energy)), np.float32)
        known[..., here] = parts[..., there]
        need = response.need_to_keep(h, samples, known)
        found = self._respond(basis, h, need, effort)
        return ReducedPair(response.reduce(h, *found, effort.precision))

    def free_from(self, shift: float) -> float:
        """A distance beyond which the pair's shift stays under this one."""
        return self.crowding_radius * math.exp(
            np.interp(-np.log(shift), -self._gross, GROSS_PLACES)
        )

    def _hamiltonian(self, effort: Effort) -> tuple[SparseBasis, Sparse]:
        direction = Direction.of(self._theta)
        basis = sparse_basis(self._own(), self._quadrupole, self._nearest, direction, effort)
        return basis, basis.hamiltonian(self._theta, self._c6)

    def _samples(self, places: Floats) -> Samples:
        shift = np.exp(np.interp(places, GROSS_PLACES, self._gross))
        coupling = CROWDED * self._spacing * np.exp(-3 * places)
        return Samples(np.exp(-places) / self.crowding_radius, shift, coupling)

    def _pilot(self, basis: SparseBasis, h: Sparse) -> _Response:
        """A rough response, with the states kept that the ranking suggests."""
        samples = self._samples(_places(PILOT_STEP, *self._stretch))
        shift = basis.states.space.shift
        guess = basis.score / (h.energy**2 + (PILOT_GAP * shift) ** 2)
        kept = _leading(h, guess, PILOT_KEPT)
        return _Response(samples, response.responses(h, kept, samples, BLUR * shift, depth=1))

    def _respond(
        self,
        basis: SparseBasis,
        h: Sparse,
        need: Floats,
        effort: Effort,
        inside: tuple[float, ...] = (),
    ) -> _Response:
        samples = self._samples(np.append(_places(effort.step, *self._stretch), inside))
        kept = _leading(h, need, round(effort.kept * self._kept))
        blur = BLUR * basis.states.space.shift
        return _Response(samples, response.responses(h, kept, samples, blur, DEPTH))


def _thinned(found: _Response, inside: int) -> _Response:
    """What a larger basis needs of it: u alone, at every second sample that is not `inside`."""
    few = slice(len(found.samples.x) - inside - 1, None, -2)
    return _Response(found.samples.take(few), found.parts[:2, few].copy())


def _leading(h: Sparse, values: Floats, count: int) -> Ints:
    """The own states, and those `count` others that have the highest values."""
    own = len(h.prepared)
    return np.append(np.arange(own), own + np.argsort(-values[own:])[:count])


def _places(step: float, first: float, last: float) -> Floats:
    """Of the samples, from the outside in."""
    places = [first]
    while places[-1] < last:
        step *= GROWTH if places[-1] > EVEN_TO else 1
        places.append(places[-1] + step)
    return np.array(places[::-1])


def _gross_shift(h: Sparse, r: Floats) -> Floats:
    """The shift of the prepared state at each R, if no two parts of it cancelled.

    A state at the energy E, with the coupling V, adds V²/|E|; or about V, if it is resonant.
    """
    couplings = np.array([v[: len(h.prepared)].T @ h.prepared for v in h.terms.values()])
    coupled = np.flatnonzero(couplings.any(axis=0))
    squares = r[:, None] ** (-2.0 * np.array(list(h.terms))) @ couplings[:, coupled] ** 2
    total = squares.sum(axis=1, keepdims=True)
    return (squares / np.sqrt(h.energy[coupled] ** 2 + total)).sum(axis=1)


pair_lines = kept(PairLines)
