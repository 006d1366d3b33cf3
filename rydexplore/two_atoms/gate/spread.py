"""The blockade error of the gate, averaged over a Gaussian spread of R.

A leak is often far narrower than that spread. So, as in `driven/profile.py`, a step in R is halved
for as long as a line could reach zero within it and matter to the mean.
"""

import numpy as np

from ...common.units import Floats
from ..driven.lines import NearLines, ReducedPair
from ..driven.profile import hidden_peak
from . import pulse

WIDEST = 3.75  # standard deviations of R, either way
OFFSETS = np.linspace(-WIDEST, WIDEST, 11)  # of the first distances
MISSED_SHARE = 0.005  # of the mean, that a leak within one step may hide
MISSED_LEAST = 1e-7  # the same, where the mean is next to nothing
MOST_HALVINGS = 14
FINER = 2  # the pulse has sidebands, so its leaks need a finer grid than those of D

CELLS = 21  # of the upper estimate. Each line is nearly straight across one
# A weak line that crosses zero gives an error of about L. Dense diagonalizations of crowded pairs
# gave up to 1.6 times our L.
SAFETY = 2.3
BAND = 0.08  # of the shift, either way. That is about what a line moves in a typical spread


def mean_error(pair: ReducedPair, rabi: float, r: float, spread: float) -> float:
    """∫ error(R)·p(R) dR, where p is a Gaussian of the width `spread`. The pulse suits `r`."""
    x: Floats = OFFSETS if spread else np.zeros(1)
    lines = pair.lines(r + spread * x)
    tuned = pulse.tuned(lines.shift[len(x) // 2], lines.weight[len(x) // 2], rabi)
    b = pulse.two_atoms(tuned, lines.shift, lines.weight, rabi)
    if not spread:
        return pulse.error(tuned, b, np.ones(1))

    for _ in range(MOST_HALVINGS):
        allowed = max(MISSED_SHARE * pulse.error(tuned, b, _chances(x)), MISSED_LEAST)
        middles = (x[1:] + x[:-1]) / 2
        chance = np.diff(x) * _gaussian(middles)
        is_halved = chance * _hidden(lines, r + spread * x, rabi) > allowed
        if not is_halved.any():
            break
        new = pair.lines(r + spread * middles[is_halved])
        places = np.flatnonzero(is_halved) + 1
        x = np.insert(x, places, middles[is_halved])
        b = np.insert(b, places, pulse.two_atoms(tuned, new.shift, new.weight, rabi))
        lines = NearLines(*(np.insert(old, places, more, axis=0) for old, more in zip(lines, new)))
    return pulse.error(tuned, b, _chances(x))


def upper_estimate(pair: ReducedPair, rabi: float, r: float, spread: float) -> float:
    """2.3·L, where L = ⟨Σₖ wₖ / (1 + (Eₖ/f)²)⟩ over the spread of R.

    That needs only how much weight lies near zero, and so converges where single leaks do not. But
    a basis has only some of the lines, and by chance none of those may cross zero here. So L counts
    as at least π·f·ρ, its value if the weight in a band around zero had an even density ρ.
    """
    x, cell = np.linspace(-WIDEST, WIDEST, CELLS, retstep=True)
    distances = r + spread * x
    shift, weight, slope = pair.lines(distances)
    travel = slope * (spread * cell / distances)[:, None]
    crossing = (weight * _mean_lorentzian(shift / rabi, travel / rabi)).sum(axis=1)

    band = max(BAND * middle_shift(pair, r), np.pi * rabi)
    density = (weight * (np.abs(shift) < band)).sum(axis=1) / (2 * band)
    return SAFETY * float(max(_chances(x) @ crossing, np.pi * rabi * _chances(x) @ density))


def _mean_lorentzian(middle: Floats, travel: Floats) -> Floats:
    """Of 1/(1 + u²), while u moves from u₁ to u₂: (arctan u₂ − arctan u₁)/(u₂ − u₁)."""
    start, end = middle - travel / 2, middle + travel / 2
    angle = np.arctan2(travel, 1 + start * end)  # the difference of the two arctangents
    return np.divide(angle, travel, out=1 / (1 + middle**2), where=travel != 0)


def middle_shift(pair: ReducedPair, r: float) -> float:
    """The mean of |E| over the middle half of the weight. So faint lines play no part."""
    (shift,), (weight,), _ = pair.lines(np.array([r]))
    order = np.argsort(np.abs(shift))
    below = np.cumsum([0, *weight[order]])
    share = np.diff(below.clip(1 / 4, 3 / 4))
    return float(np.average(np.abs(shift[order]), weights=share))


def _hidden(lines: NearLines, r: Floats, rabi: float) -> Floats:
    """The height of a leak that each step may hide, as seen from either of its ends."""
    steps = FINER * np.diff(np.log(r))
    from_inside = hidden_peak(NearLines(*(x[:-1] for x in lines)), steps, rabi)
    from_outside = hidden_peak(NearLines(*(x[1:] for x in lines)), -steps, rabi)
    return np.maximum(from_inside, from_outside)


def _gaussian(x: Floats) -> Floats:
    return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


def _chances(x: Floats) -> Floats:
    """The share of the shots that each offset stands for, by the trapezium rule."""
    widths = np.diff(x, prepend=x[0]) + np.diff(x, append=x[-1])
    chances = widths * _gaussian(x)
    return chances / chances.sum()
