"""The lines of the pair near zero, which are all that a laser sees, at any distance.

At each angle, `solver/response.py` reduces a basis to a few dozen states, which hold from the
crowding radius outwards. That is done twice: for the result, and with more `Effort` for its check.
Neither depends on the laser. Every other result here starts from a `Laser`.
"""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ...common import cache
from ...common.arrays import take
from ...common.cache import kept, remembered
from ...common.units import Floats, Ints, Range, Singles
from ...solver import response
from ...solver.response import Reduced, Samples, Sparse
from ..coefficients.multiplet import Multiplet
from ..coefficients.system import System
from ..laboratory.crowding import CROWDED, crowding_radius
from ..laboratory.in_fields import Setting
from ..laboratory.oriented import notes_on
from ..laboratory.pair_states import Direction
from .bases import (
    CHECK,
    RESULT,
    Effort,
    SparseBasis,
    own_states,
    sparse_basis,
)


class Folding:
    """Where the response is sampled, as ln(R / crowding radius); and which states are kept."""

    inside = (-0.12, -0.3)  # these samples give a rough answer where the pair is crowded
    even_to = 0.8  # so far they are evenly spaced. Further out the lines change little,
    growth = 1.6  # so each step is so many times the last,
    last = 3.0  # up to here, where C6/R⁶ has fallen by 10⁸
    gross_places = np.arange(-2, 16, 0.5)  # for a table of the gross shift, which sets widths
    depth = 2  # H⁻²ψ is sampled too, which tells close lines apart

    pilot_kept = 32  # for a first rough response, which shows what the result must keep
    pilot_step = 0.12  # between its samples
    pilot_gap = 0.3  # in typical shifts: no state counts as nearer to zero in that first choice
    min_need = 3e-5  # the result keeps the states whose `need_to_keep` is above this,
    min_kept = 24  # but at least so many beside the pair's own,
    max_kept = 90  # and at most so many
    blur = 0.05  # in typical shifts: no folded state counts as nearer to zero


class NearLines(NamedTuple):
    """As [point, line], in GHz."""

    shift: Floats
    weight: Floats
    slope: Floats  # dE/d(ln R)


@dataclass(eq=False)
class ReducedPair:
    """The lines that one effort gives."""

    reduced: Reduced

    def lines(self, r: Floats) -> NearLines:
        shift, weight, slope = self.reduced.lines(1 / r)
        return NearLines(shift, weight, -slope)

    def remembered(self, r: Floats) -> NearLines:
        """The same, at distances that will be asked for again when the laser changes."""
        known = _known_points(self)
        if new := [x for x in r.tolist() if x not in known]:
            by_distance = np.stack(self.lines(np.array(new)), axis=1)
            known.update(zip(new, by_distance))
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
        stretch: Range | None = None,
    ) -> None:
        any_angle = setting._replace(theta=0.0)
        self._own = partial(own_states, multiplet, n, any_angle, quadrupole)
        self._quadrupole = quadrupole
        self._nearest = nearest
        self._theta = setting.theta
        self._stretch = stretch or (math.log(nearest), Folding.last)
        own = self._own()
        self._c6 = own.effective(setting.theta)[1]
        self.mean_c6 = float(own.state @ self._c6 @ own.state)
        self.crowding_radius = crowding_radius(multiplet, n)
        self._spacing = own.pair.spacing

        basis, h = self._hamiltonian(RESULT)
        self.notes = notes_on(basis.states)
        self._gross = np.log(_gross_shift(h, self.crowding_radius * np.exp(Folding.gross_places)))
        need = response.need_to_keep(h, *self._pilot(basis, h))
        needed = (need[len(own.state) :] > Folding.min_need).sum()
        self._kept = np.clip(needed, Folding.min_kept, Folding.max_kept)
        inside = Folding.inside if nearest == 1 else ()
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

    @remembered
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
        place = np.interp(-np.log(shift), -self._gross, Folding.gross_places)
        return self.crowding_radius * math.exp(place)

    def _hamiltonian(self, effort: Effort) -> tuple[SparseBasis, Sparse]:
        direction = Direction.of(self._theta)
        basis = sparse_basis(self._own(), self._quadrupole, self._nearest, direction, effort)
        return basis, basis.hamiltonian(self._theta, self._c6)

    def _samples(self, places: Floats) -> Samples:
        shift = np.exp(np.interp(places, Folding.gross_places, self._gross))
        coupling = CROWDED * self._spacing * np.exp(-3 * places)
        return Samples(np.exp(-places) / self.crowding_radius, shift, coupling)

    def _pilot(self, basis: SparseBasis, h: Sparse) -> _Response:
        """A rough response, with the states kept that the ranking suggests."""
        samples = self._samples(_places(Folding.pilot_step, *self._stretch))
        shift = basis.states.space.shift
        guess = basis.score / (h.energy**2 + (Folding.pilot_gap * shift) ** 2)
        kept = _leading(h, guess, Folding.pilot_kept)
        return _Response(
            samples, response.responses(h, kept, samples, Folding.blur * shift, depth=1)
        )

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
        blur = Folding.blur * basis.states.space.shift
        return _Response(samples, response.responses(h, kept, samples, blur, Folding.depth))


def _thinned(found: _Response, inside: int) -> _Response:
    """What a larger basis needs of it: u alone, at every second sample that is not `inside`."""
    few = slice(len(found.samples.x) - inside - 1, None, -2)
    return _Response(take(found.samples, few), found.parts[:2, few].copy())


def _leading(h: Sparse, values: Floats, count: int) -> Ints:
    """The own states, and those `count` others that have the highest values."""
    own = len(h.prepared)
    return np.append(np.arange(own), own + np.argsort(-values[own:])[:count])


def _places(step: float, first: float, last: float) -> Floats:
    """Of the samples, from the outside in."""
    places = [first]
    while places[-1] < last:
        step *= Folding.growth if places[-1] > Folding.even_to else 1
        places.append(places[-1] + step)
    return np.array(places[::-1])


def _gross_shift(h: Sparse, r: Floats) -> Floats:
    """The shift of the prepared state at each R, if no two parts of it cancelled.

        shift = Σᵢ Vᵢ² / √(Eᵢ² + Σⱼ Vⱼ²).

    So a far state at the energy E adds V²/|E|, and a resonant one about V.
    """
    couplings = np.array([v[: len(h.prepared)].T @ h.prepared for v in h.terms.values()])
    coupled = np.flatnonzero(couplings.any(axis=0))
    powers = np.array(list(h.terms))
    squares = r[:, None] ** (-2.0 * powers) @ couplings[:, coupled] ** 2
    total = squares.sum(axis=1, keepdims=True)
    return (squares / np.sqrt(h.energy[coupled] ** 2 + total)).sum(axis=1)


pair_lines = kept(PairLines)


@dataclass(frozen=True)
class Laser:
    """`rabi` is in GHz. The lines must hold from the `nearest` distance on, in crowding radii."""

    system: System
    setting: Setting
    quadrupole: bool
    rabi: float
    nearest: float = 1.0

    @property
    def widest_angle(self) -> float:
        """Every direction is like one from 0 to this angle.

        Turning the pair over changes nothing, unless an electric field gives each atom a dipole
        that acts on a different quadrupole of the other.
        """
        alike = self.system.multiplet.identical and self.setting.m1 == self.setting.m2
        return np.pi if self.quadrupole and self.setting.efield and not alike else np.pi / 2

    def same_angle(self, theta: float) -> float:
        """It is rounded, so that angles which are alike share their lines."""
        return float(folded(theta, self.widest_angle).round(12))

    def lines(self, theta: float) -> PairLines:
        return pair_lines(*self._arguments(theta))

    @property
    def has_lines(self) -> bool:
        """Whether those at the pair's own angle are known already."""
        return cache.has((pair_lines, *self._arguments(self.setting.theta)))

    def _arguments(self, theta: float) -> tuple:
        setting = self.setting._replace(theta=self.same_angle(theta))
        return self.system.multiplet, self.system.first, setting, self.quadrupole, self.nearest


def folded(theta: Floats | float, widest: float) -> Floats:
    """The angle from 0 to `widest`, which is π/2 or π, at which the pair behaves as at `theta`."""
    return np.abs((np.asarray(theta) + widest) % (2 * widest) - widest)
