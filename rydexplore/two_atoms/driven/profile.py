"""The double excitation D against R, at distances that miss none of its peaks.

Where a line of the pair passes through zero the laser is resonant, and D has a peak. That is about
f/|dE/dR| wide, often a few nm, so no even grid would find it. But at each distance we know every
line with its slope, and so whether it could reach zero before the next. If so, that step is halved.
"""

from typing import NamedTuple

import numpy as np

from ...common.units import Bools, Floats
from . import dynamics
from .lines import NearLines, ReducedPair


class Sampling:
    """How closely D is sampled, and what counts as a peak."""

    step = 0.035  # in ln R, of the grid that is then refined. C6/R⁶ changes by a fifth
    fine = 1 / 8  # in such steps: the spacing around the top of a peak, and around the radius
    finest = 2.0**-30  # the same, where the halving ends in any case
    max_travel = 0.5  # a line is resolved if it moves by this share of √(f² + E²) in a step
    peak_per_weight = 2.0  # a weak line at zero gives a D of up to so many times its weight
    unresolved = 0.002  # the D of a peak that may be missed: a fifth of the smallest leak
    least_top = 0.005  # the D from which the top of a peak is resolved
    ripple = 0.97  # a maximum is no peak, if D never falls to this share of it on the way out
    separate = 0.7  # D falls to this share of the lower of two maxima, if they are two peaks


class Agreement:
    """When two profiles are the same. It is under half of what we promise, as a check errs too."""

    in_r = 0.004  # relative
    in_d = 0.15  # relative, and besides that `Sampling.unresolved`
    no_leak = 0.007  # a peak of D that is lower than this in both may lie anywhere


class Profile(NamedTuple):
    """`d` at the rising distances `r`. Between them it is a straight line."""

    r: Floats
    d: Floats

    def falls_to(self, level: float) -> float | None:
        """The largest R at which D falls to this level, coming from outside."""
        if (i := _last_rise(self.d, level)) is None:
            return None
        return float(np.interp(level, self.d[i : i + 2], self.r[i : i + 2]))

    def peaks(self, least: float) -> list[int]:
        """The places of the maxima above `least`, from the outermost on."""
        found: list[int] = []
        for i in np.flatnonzero(_is_top(self.d, least))[::-1].tolist():
            # The least D on the way out, as far as the last peak.
            valley = self.d[i : found[-1] if found else None].min()
            if valley > Sampling.ripple * self.d[i]:
                continue
            if not found or valley <= Sampling.separate * min(self.d[i], self.d[found[-1]]):
                found.append(i)
            elif self.d[i] >= self.d[found[-1]]:  # the higher top of one peak
                found[-1] = i
        return found

    def tops(self, places: list[int]) -> Floats:
        """The R of those maxima, from a parabola through each and its two neighbours."""
        around = np.array(places, int)[:, None] + [-1, 0, 1]
        r = self.r[around]
        d = self.d[around]
        middles = (r[:, 1:] + r[:, :-1]) / 2
        slopes = np.diff(d) / np.diff(r)
        share = slopes[:, 0] / (slopes[:, 0] - slopes[:, 1])
        return middles[:, 0] + share * (middles[:, 1] - middles[:, 0])


def distances(origin: float, places: Floats) -> Floats:
    """From places on the grid, which count the steps from the distance `origin`."""
    return origin * np.exp(Sampling.step * places)


class Sampler:
    """Builds a profile stretch by stretch, on the grid that starts at the distance `origin`."""

    def __init__(self, pair: ReducedPair, rabi: float, origin: float) -> None:
        self.pair = pair
        self._rabi = rabi
        self._origin = origin
        self._d: dict[float, float] = {}  # by the place

    def cover(self, first: int, last: int, with_peaks: bool = True) -> Profile:
        """Add a stretch of the grid, and return all that is known, with the radius resolved."""
        self._add(np.arange(first, last + 1.0))
        starts = np.arange(first, last, 1.0)
        step = 1.0
        while with_peaks and starts.size and step > Sampling.finest:
            starts = starts[self._may_hide_peak(starts, step)]
            step /= 2
            self._add(starts + step)
            starts = np.append(starts, starts + step)
        while True:
            places, d = np.array(sorted(self._d.items())).T
            is_coarse = np.diff(places) > Sampling.fine
            halved = np.flatnonzero(is_coarse & _is_at_top_or_radius(d, with_peaks))
            if not halved.size:
                return Profile(distances(self._origin, places), d)
            self._add((places[halved] + places[halved + 1]) / 2)

    def _lines(self, places: Floats) -> NearLines:
        return self.pair.remembered(distances(self._origin, places))

    def _add(self, places: Floats) -> None:
        if new := [place for place in places.tolist() if place not in self._d]:
            shift, weight, _ = self._lines(np.array(new))
            self._d |= zip(new, dynamics.double_excitation(shift, weight, self._rabi).tolist())

    def _may_hide_peak(self, starts: Floats, step: float) -> Bools:
        """For some steps of one length. Each line is followed straight on from either end."""
        lines = self._lines(np.append(starts, starts + step))
        lengths = Sampling.step * np.repeat([step, -step], len(starts))
        return (
            hidden_peak(lines, lengths, self._rabi).reshape(2, -1).max(axis=0) > Sampling.unresolved
        )


def hidden_peak(lines: NearLines, steps: Floats, rabi: float) -> Floats:
    """About the highest D that the lines at each point may give unseen, within a step in ln R.

    A line that comes as near to zero as E gives D ≈ 2·w·f²/(f² + E²).
    """
    travel = lines.slope * steps[:, None]
    nearest = np.maximum(0, np.abs(lines.shift + travel / 2) - np.abs(travel) / 2)  # to zero
    detuned = np.hypot(rabi, nearest)
    is_unresolved = np.abs(travel) > Sampling.max_travel * detuned
    height = Sampling.peak_per_weight * lines.weight * (rabi / detuned) ** 2
    return (height * is_unresolved).sum(axis=1)


def _is_at_top_or_radius(d: Floats, with_peaks: bool) -> Bools:
    """For each step, whether it holds the radius, or lies beside a maximum inside that."""
    found = np.zeros(len(d) - 1, bool)
    if (radius := _last_rise(d, dynamics.threshold())) is not None:
        is_top = _is_top(d, Sampling.least_top) & with_peaks
        found[:radius] = (is_top[:-1] | is_top[1:])[:radius]
        found[radius] = True
    return found


def _is_top(d: Floats, least: float) -> Bools:
    is_top = np.zeros(len(d), bool)
    is_top[1:-1] = (d[1:-1] > d[:-2]) & (d[1:-1] >= d[2:]) & (d[1:-1] > least)
    return is_top


def _last_rise(d: Floats, level: float) -> int | None:
    """The last step over which D rises to this level."""
    rises = np.flatnonzero((d[:-1] < level) & (d[1:] >= level))
    return int(rises[-1]) if rises.size else None


def disagree_to(one: Profile, other: Profile, near: float) -> float | None:
    """The largest R at which two curves differ; or None, if they agree from `near` outwards.

    They agree if each point of one lies near to the other, along R or along D. So a leak may move a
    little, although D on its steep sides then changes a lot.
    """
    r = np.append(one.r[_is_off(one, other)], other.r[_is_off(other, one)])
    return float(r.max()) if (r >= near).any() else None


def _is_off(one: Profile, other: Profile) -> Bools:
    """For each point of `one`, whether it is outside the range of D that the other has nearby."""
    ends = np.outer(one.r, [1 - Agreement.in_r, 1 + Agreement.in_r])
    at_ends = np.interp(ends, other.r, other.d)
    is_between = (ends[:, :1] < other.r) & (other.r < ends[:, 1:])
    nearby = np.hstack([at_ends, np.where(is_between, other.d, at_ends[:, :1])])
    nearest = np.clip(one.d, nearby.min(axis=1), nearby.max(axis=1))
    larger = np.maximum(one.d, nearest)
    return (np.abs(one.d - nearest) > Agreement.in_d * larger + Sampling.unresolved) & (
        larger > Agreement.no_leak
    )
