"""The blockade error of the gate, averaged over a Gaussian spread of R.

A leak is often far narrower than that spread. So, as in `driven/profile.py`, a step in R is halved
for as long as a line could reach zero within it and matter to the mean.
"""

import numpy as np

from ...units import Floats
from ..driven.lines import NearLines, ReducedPair
from ..driven.profile import hidden_peak
from . import pulse

OFFSETS = np.linspace(-3.75, 3.75, 11)  # of the first distances, in standard deviations
MISSED_SHARE = 0.005  # of the mean, that a leak within one step may hide
MISSED_LEAST = 1e-8  # the same, where the mean is next to nothing
MOST_HALVINGS = 14
FINER = 2  # the pulse has sidebands, so its leaks need a finer grid than those of D


def mean_error(pair: ReducedPair, rabi: float, r: float, spread: float) -> float:
    """∫ error(R)·p(R) dR, where p is a Gaussian of the width `spread` around `r`."""
    x: Floats = OFFSETS if spread else np.zeros(1)
    lines = pair.lines(r + spread * x)
    errors = pulse.errors(lines.shift, lines.weight, rabi)
    if not spread:
        return float(errors[0])

    for _ in range(MOST_HALVINGS):
        allowed = max(MISSED_SHARE * _mean(errors, x), MISSED_LEAST)
        middles = (x[1:] + x[:-1]) / 2
        chance = np.diff(x) * _gaussian(middles)
        is_halved = chance * _hidden(lines, r + spread * x, rabi) > allowed
        if not is_halved.any():
            break
        new = pair.lines(r + spread * middles[is_halved])
        places = np.flatnonzero(is_halved) + 1
        x = np.insert(x, places, middles[is_halved])
        errors = np.insert(errors, places, pulse.errors(new.shift, new.weight, rabi))
        lines = NearLines(*(np.insert(old, places, more, axis=0) for old, more in zip(lines, new)))
    return _mean(errors, x)


def _hidden(lines: NearLines, r: Floats, rabi: float) -> Floats:
    """The height of a leak that each step may hide, as seen from either of its ends."""
    steps = FINER * np.diff(np.log(r))
    from_inside = hidden_peak(NearLines(*(x[:-1] for x in lines)), steps, rabi)
    from_outside = hidden_peak(NearLines(*(x[1:] for x in lines)), -steps, rabi)
    return np.maximum(from_inside, from_outside)


def _gaussian(x: Floats) -> Floats:
    return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


def _mean(values: Floats, x: Floats) -> float:
    """By the trapezium rule."""
    widths = np.diff(x, prepend=x[0]) + np.diff(x, append=x[-1])
    return float(np.average(values, weights=widths * _gaussian(x)))
