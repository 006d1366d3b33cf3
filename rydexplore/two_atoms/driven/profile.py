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

STEP = 0.035  # in ln R, of the grid that is then refined. C6/R⁶ changes by a fifth
FINE = 1 / 8  # in such steps: the spacing around the top of a peak, and around the radius
FINEST = 2.0**-30  # the same, where the halving ends in any case
MAX_TRAVEL = 0.5  # a line is resolved if it moves by this share of √(f² + E²) in a step
PEAK_PER_WEIGHT = 2.0  # a weak line at zero gives a D of up to so many times its weight
UNRESOLVED = 0.002  # the D of a peak that may be missed: a fifth of the smallest leak
LEAST_TOP = 0.005  # the D from which the top of a peak is resolved
RIPPLE = 0.97  # a maximum is no peak, if D never falls to this share of it on the way out
SEPARATE = 0.7  # D falls to this share of the lower of two maxima, if they are two peaks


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
            if self.d[i : found[-1] if found else None].min() > RIPPLE * self.d[i]:
                continue
            if found and self.d[i : found[-1]].min() > SEPARATE * self.d[[i, found[-1]]].min():
                found[-1] = max(i, found[-1], key=self.d.__getitem__)
            else:
                found.append(i)
        return found

    def tops(self, places: list[int]) -> Floats:
        """The R of those maxima, from a parabola through each and its two neighbours."""
        around = np.array(places, int)[:, None] + [-1, 0, 1]
        r, d = self.r[around], self.d[around]
        middles, slopes = (r[:, 1:] + r[:, :-1]) / 2, np.diff(d) / np.diff(r)
        share = slopes[:, 0] / (slopes[:, 0] - slopes[:, 1])
        return middles[:, 0] + share * (middles[:, 1] - middles[:, 0])


def distances(origin: float, places: Floats) -> Floats:
    """From places on the grid, which count the steps from the distance `origin`."""
    return origin * np.exp(STEP * places)


class Sampler:
    """Builds a profile stretch by stretch, on the grid that starts at the distance `origin`."""

    def __init__(self, pair: ReducedPair, rabi: float, origin: float) -> None:
        self.pair, self._rabi, self._origin = pair, rabi, origin
        self._d: dict[float, float] = {}  # by the place

    def cover(self, first: int, last: int, with_peaks: bool = True) -> Profile:
        """Add a stretch of the grid, and return all that is known, with the radius resolved."""
        self._add(np.arange(first, last + 1.0))
        starts, step = np.arange(first, last, 1.0), 1.0
        while with_peaks and starts.size and step > FINEST:
            starts = starts[self._may_hide_peak(starts, step)]
            step /= 2
            self._add(starts + step)
            starts = np.append(starts, starts + step)
        while True:
            places, d = np.array(sorted(self._d.items())).T
            is_halved = np.zeros(len(d) - 1, bool)
            if (radius := _last_rise(d, dynamics.threshold())) is not None:
                is_top = _is_top(d, LEAST_TOP) & with_peaks
                is_halved[:radius] = (is_top[:-1] | is_top[1:])[:radius]
                is_halved[radius] = True
            if not (halved := np.flatnonzero(is_halved & (np.diff(places) > FINE))).size:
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
        lengths = STEP * np.repeat([step, -step], len(starts))
        return hidden_peak(lines, lengths, self._rabi).reshape(2, -1).max(axis=0) > UNRESOLVED


def hidden_peak(lines: NearLines, steps: Floats, rabi: float) -> Floats:
    """About the highest D that the lines at each point may give unseen, within a step in ln R."""
    travel = lines.slope * steps[:, None]
    nearest = np.maximum(0, np.abs(lines.shift + travel / 2) - np.abs(travel) / 2)  # to zero
    detuned = np.hypot(rabi, nearest)
    is_unresolved = np.abs(travel) > MAX_TRAVEL * detuned
    height = PEAK_PER_WEIGHT * lines.weight * (rabi / detuned) ** 2
    return (height * is_unresolved).sum(axis=1)


def _is_top(d: Floats, least: float) -> Bools:
    is_top = np.zeros(len(d), bool)
    is_top[1:-1] = (d[1:-1] > d[:-2]) & (d[1:-1] >= d[2:]) & (d[1:-1] > least)
    return is_top


def _last_rise(d: Floats, level: float) -> int | None:
    """The last step over which D rises to this level."""
    rises = np.flatnonzero((d[:-1] < level) & (d[1:] >= level))
    return int(rises[-1]) if rises.size else None
