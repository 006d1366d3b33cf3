"""The blockade at one angle: its radius, its leaks, and how far in those can be trusted."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...common.units import Floats, Range
from ..laboratory import interval
from ..laboratory.crowding import crowding_radius, hydrogenic_radius
from . import dynamics, profile
from .bases import SECOND_CHECK, SECOND_RESULT
from .lines import Laser, PairLines, ReducedPair
from .profile import Profile, Sampler, Sampling, distances


class Checking:
    """How far in the result is computed and checked, and what is said of it."""

    leak = 0.01  # the least D of a leak
    nearly_free = 1 / 4  # in Rabi frequencies: a shift under this leaves D far above the threshold
    innermost = 1.2  # in Le Roy radii: nothing is computed further in
    # The check goes inwards stretch by stretch, and ends with the first that fails, since resolving
    # the many leaks beyond would take long. Each ends so many steps outside the crowding radius.
    stretches = (20, 14, 9, 4)
    margin = 1.03  # the limit lies at least so many times further out than any disagreement
    # S states have so few lines that a larger basis settles them, and most experiments use them. So
    # they get a second try, if their limit lies beyond so many crowding radii.
    s_state_limit = 1.2
    s_state_top_j = 1.5  # with a larger nuclear spin, their lines are no longer few
    error_over_change = 3  # the error of a distance, over its change in the check, at the most
    threshold_change = 0.2  # the radius is ill defined if a threshold this share higher or lower
    max_radius_range = 0.18  # spans a range of this share of it. For a pure C3/R³ it is 0.13
    shown_from = 1 / 3  # in radii: D is shown from here, or from the crowding radius,
    shown_to = 1.7  # to where the atoms are free


@dataclass(frozen=True)
class Leak:
    """A maximum of the `double_excitation` at `r` µm, where a weak line crosses zero.

    `r_error` is the numerical error of `r`. That of the quantum defects is not in it.
    """

    r: float
    double_excitation: float
    r_error: float


class Curves(NamedTuple):
    """D by the result and by its check. They agree from the distance `limit` outwards."""

    result: Profile
    check: Profile
    limit: float
    sampler: Sampler  # of the result
    check_lines: ReducedPair


class BlockadeAtAngle:
    """Along the line at the angle `theta`. A first picture is not `checked`, and has no leaks."""

    def __init__(self, laser: Laser, theta: float, checked: bool = True) -> None:
        self.laser = laser
        self.theta = laser.same_angle(theta)
        self.checked = checked
        levels = laser.system.multiplet, laser.system.first
        self.crowding_radius = crowding_radius(*levels)
        # From where the lines may hold:
        self._nearest = max(laser.nearest * self.crowding_radius, hydrogenic_radius(*levels))
        self.innermost = min(Checking.innermost * laser.system.le_roy_radius, self.crowding_radius)

    @cached_property
    def pair(self) -> PairLines:
        return self.laser.lines(self.theta)

    def double_excitation(self, r: Floats) -> Floats:
        lines = self.result.lines(r)
        return dynamics.double_excitation(lines.shift, lines.weight, self.laser.rabi)

    def grid(self, near: float, far: float) -> Floats:
        """At least two distances of the grid, which span from `near` to `far`."""
        first, last = self._span(near, far)
        return distances(self.crowding_radius, np.arange(first, last + 1.0))

    def _span(self, near: float, far: float) -> tuple[int, int]:
        """The same as places on the grid, which count the steps from the crowding radius."""
        places = (
            np.log(np.array([self.innermost, near, far]) / self.crowding_radius) / Sampling.step
        )
        inner, first, last = places.round(9)
        start = max(math.ceil(inner), math.floor(first))
        return start, max(start + 1, math.ceil(last))

    @cached_property
    def curves(self) -> Curves:
        pair = self.pair
        if not self.checked:
            sampler = self._sampler(pair.result)
            result = sampler.cover(0, self._last, with_peaks=False)
            return Curves(result, result, self.least_limit, sampler, pair.result)
        return self.compared(self._nearest, wanted=Checking.s_state_limit * self.crowding_radius)

    def compared(self, near: float, wanted: float) -> Curves:
        """Inwards as far as `near`. S states get a second try, if the limit is over `wanted`."""
        pair = self.pair
        found = self._compare(pair.result, pair.check, near)
        if self._has_few_lines and self.laser.nearest == 1 and found.limit > wanted:
            found = self._compare(pair.again(SECOND_RESULT), pair.again(SECOND_CHECK), near)
        return found

    @property
    def _has_few_lines(self) -> bool:
        system = self.laser.system
        return system.multiplet.are_s_states(system.first, Checking.s_state_top_j)

    def _compare(self, result: ReducedPair, check: ReducedPair, nearest: float) -> Curves:
        samplers = self._sampler(result), self._sampler(check)
        end = self._span(nearest, nearest)[0]
        last = max(self._last, end + 1)
        starts = [place for place in Checking.stretches if end < place < self._last]
        for first in [*starts, end]:
            one, other = (sampler.cover(first, last) for sampler in samplers)
            # A leak at the end of a stretch may have its partner in the next.
            near = one.r[0] * (1 + profile.Agreement.in_r * (first > end))
            if r := profile.disagree_to(one, other, near):
                return Curves(one, other, self._beyond(r), samplers[0], check)
            last = first
        return Curves(one, other, self._beyond(nearest), samplers[0], check)

    def _beyond(self, r: float) -> float:
        return float(self.grid(r, Checking.margin * r)[-1])

    @property
    def least_limit(self) -> float:
        """Leaks reach just past the distance where they crowd, so no limit is less than this."""
        return self._beyond(self._nearest)

    @property
    def is_cut_short(self) -> bool:
        """Whether leaks may be missing from outside the crowding radius, or all of them."""
        return self.converged_from > min(self._beyond(self.crowding_radius), self.scale)

    def _sampler(self, pair: ReducedPair) -> Sampler:
        return Sampler(pair, self.laser.rabi, self.crowding_radius)

    @cached_property
    def _last(self) -> int:
        """The place on the grid from which the atoms are nearly free."""
        free_from = self.pair.free_from(Checking.nearly_free * self.laser.rabi)
        return self._span(self._nearest, free_from)[1]

    @property
    def result(self) -> ReducedPair:
        """The lines behind every result."""
        return self.curves.sampler.pair

    @property
    def converged_from(self) -> float:
        """The one limit that every result at this angle shares."""
        return self.curves.limit

    @cached_property
    def radius(self) -> float | None:
        """The largest R at which D falls to its value for E = f; None if it never does."""
        known = self.curves.result
        if not (radius := known.falls_to(dynamics.threshold())):
            further_in = self.curves.sampler.cover(*self._span(self.innermost, known.r[0]), False)
            radius = further_in.falls_to(dynamics.threshold())
        return radius

    @cached_property
    def radius_range(self) -> Range | None:
        """The range in which the radius may lie, if D only grazes the threshold."""
        if not self.radius or self.radius < self.converged_from:
            return None
        result, check, limit, *_ = self.curves
        level = dynamics.threshold()
        lower = result.falls_to(level * (1 - Checking.threshold_change)) or limit
        higher = result.falls_to(level * (1 + Checking.threshold_change)) or limit
        checked = check.falls_to(level) or limit
        radii = [self.radius, checked, lower, higher]
        has_moved = abs(checked / self.radius - 1) > 2 * profile.Agreement.in_r
        is_wide = max(radii) - min(radii) > Checking.max_radius_range * self.radius
        return (min(radii), max(radii)) if has_moved or is_wide else None

    @cached_property
    def radius_interval(self) -> Range | None:
        """Of 68 %. There is none for a rough radius, or if the errors of the data are unknown."""
        if not self.radius or self.radius < self.converged_from:
            return None
        laser = self.laser
        checked = self.curves.check.falls_to(dynamics.threshold()) or self.converged_from
        setting = laser.setting._replace(theta=self.theta)
        found = interval.of_radius(
            laser.system,
            setting,
            laser.quadrupole,
            laser.rabi,
            self.radius,
            abs(checked - self.radius),
        )
        grazed = self.radius_range or ()
        return found and (min((*found, *grazed)), max((*found, *grazed)))

    @property
    def scale(self) -> float:
        """The radius, or what stands in for it where nothing is blockaded."""
        return self.radius or self.crowding_radius

    @cached_property
    def profile(self) -> Profile:
        """From deep inside the blockade to far outside, with every leak resolved."""
        near = min(Checking.shown_from * self.scale, self.crowding_radius)
        first, last = self._span(near, max(Checking.shown_to * self.scale, self.converged_from))
        r, d = self.curves.sampler.cover(first, last, with_peaks=False)
        ends = distances(self.crowding_radius, np.array([first, last]))
        is_shown = (ends[0] <= r) & (r <= ends[1])
        return Profile(r[is_shown], d[is_shown])

    @cached_property
    def leaks(self) -> tuple[Leak, ...]:
        """The maxima of D over 1 % inside the radius, from the outermost on."""
        return tuple(
            x for x in self.peaks(Checking.leak / 2) if x.double_excitation > Checking.leak
        )

    def peaks(self, least: float) -> tuple[Leak, ...]:
        """The same, from another height on."""
        result, check, limit, *_ = self.curves
        places = [i for i in result.peaks(least) if limit <= result.r[i] < (self.radius or 0)]
        if not (places and self.checked):
            return ()
        r = result.tops(places)
        d = self.double_excitation(r)
        is_higher = d > result.d[places]  # than the sample, which a ragged top can prevent
        r = np.where(is_higher, r, result.r[places])
        d = np.maximum(d, result.d[places])
        checked = check.tops(check.peaks(least / 2))
        change = np.abs(r[:, None] - checked).min(axis=1, initial=np.inf)
        error = Checking.error_over_change * np.minimum(change, profile.Agreement.in_r * r)
        return tuple(map(Leak, r.tolist(), d.tolist(), error.tolist()))
