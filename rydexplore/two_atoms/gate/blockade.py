"""The blockade part of the gate's error at one n, from the true lines of the pair.

It is averaged over a Gaussian spread of R. A leak is often far narrower than that spread. So, as in
`driven/profile.py`, a step in R is halved for as long as a line could reach zero within it and
matter to the mean. Where single leaks do not converge, there is an upper estimate. Start at
`solve`.
"""

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...common import cache
from ...common.arrays import take
from ...common.errors import InputError
from ...common.units import Floats
from ...one_atom.stark import shift as stark
from ...one_atom.stark.shift import StarkResponse
from ..coefficients.multiplet import Multiplet
from ..coefficients.system import System
from ..driven.blockade import BlockadeAtAngle
from ..driven.lines import Laser, NearLines, PairLines, ReducedPair
from ..driven.profile import hidden_peak
from ..laboratory.crowding import crowding_radius, hydrogenic_radius, manifold_radius
from ..laboratory.in_fields import Setting
from . import pulse


class Averaging:
    """For the mean over the spread of R, and for its check in a larger basis."""

    widest = 3.75  # standard deviations of R, either way
    offsets = np.linspace(-widest, widest, 11)  # of the first distances
    missed_share = 0.005  # of the mean, that a leak within one step may hide
    missed_least = 1e-7  # the same, where the mean is next to nothing
    most_halvings = 14
    finer = 2  # the pulse has sidebands, so its leaks need a finer grid than those of D

    must_hold = 2  # standard deviations inwards. The atoms are closer in 2 % of the shots
    checked = 1.07  # times further in than that, the drive is checked too: its limit has a margin
    # A gate feels leaks that are too faint to fail the check of a drive, so it has its own.
    tolerance = 0.25  # relative. The best n hardly moves with so small a change,
    negligible = 1e-4  # or with this one, which is a few percent of a good gate's error
    shift_tolerance = 0.05  # relative
    far_out = (4.0, 2.6, 1.9, 1.5, 1.2)  # crowding radii, from which smaller bases are tried first
    far_out_tolerance = 0.05  # for those, which more often agree by chance


class UpperEstimate:
    """For atoms so close that single leaks do not converge."""

    deepest = 0.58  # in crowding radii. It was tested to 0.6, and there is none further in
    least_spread = 0.01  # of R. The leaks are no better placed than that
    cells = 21  # across the spread. Each line is nearly straight across one
    # A weak line that crosses zero gives an error of about L. Dense diagonalizations of crowded
    # pairs gave up to 1.6 times our L.
    safety = 2.3
    band = 0.08  # of the shift, either way. That is about what a line moves in a typical spread
    among_manifolds = 15  # L over f/spacing, as in dense diagonalizations of Cs S


class Standing(Enum):
    """What the blockade part is. Only the first two are numbers."""

    CONVERGED = auto()
    UPPER_ESTIMATE = auto()  # a larger basis gives other leaks
    TOO_CLOSE = auto()  # even for that
    STRONG_FIELDS = auto()  # in which the pair cannot be followed
    PENDING = auto()  # still to be solved


class Request(NamedTuple):
    """All that the blockade part depends on, in GHz and µm."""

    multiplet: Multiplet
    n: int
    setting: Setting
    rabi: float
    r: float
    spread: float

    @property
    def pair(self) -> tuple[Multiplet, int, Setting]:
        return self.multiplet, self.n, self.setting

    @property
    def closest(self) -> float:
        """The lines must hold from this distance on."""
        return self.r - Averaging.must_hold * self.spread

    @property
    def blur(self) -> float:
        """The spread that an upper estimate is taken over."""
        return max(self.spread, UpperEstimate.least_spread * self.r)

    @property
    def is_crowded(self) -> bool:
        """Whether no basis would settle its leaks."""
        return self.closest < self.blockade().least_limit

    @property
    def farthest_basis(self) -> float:
        """In crowding radii: the distance for which the smallest basis that may do is made."""
        return next(
            (x for x in Averaging.far_out if self.closest >= self.blockade(x).least_limit), 1.0
        )

    def blockade(self, nearest: float = 1.0) -> BlockadeAtAngle:
        system = System(self.multiplet, np.array([self.n]))
        laser = Laser(system, self.setting, True, self.rabi, nearest)
        return BlockadeAtAngle(laser, self.setting.theta)


class GatePoint(NamedTuple):
    """`shift` is in GHz."""

    standing: Standing
    blockade: float = np.nan
    shift: float = np.nan
    stark: tuple[StarkResponse, ...] = ()  # of each atom, in the fields


def is_too_close(multiplet: Multiplet, n: int, closest: float) -> bool:
    """Whether there is not even an upper estimate, for atoms that come so close."""
    return closest < max(
        UpperEstimate.deepest * crowding_radius(multiplet, n), hydrogenic_radius(multiplet, n)
    )


def known(request: Request) -> GatePoint:
    """What can be said without solving anything."""
    if is_too_close(request.multiplet, request.n, request.closest):
        return GatePoint(Standing.TOO_CLOSE)
    return solve(request) if cache.has((solve, request)) else GatePoint(Standing.PENDING)


def has_lines(request: Request) -> bool:
    """Whether this pair was solved before, at another R or under another laser."""
    return not request.is_crowded and request.blockade(request.farthest_basis).laser.has_lines


@cache.kept
def solve(request: Request) -> GatePoint:
    try:
        point = _crowded(request) if request.is_crowded else _uncrowded(request)
    except InputError:
        point = GatePoint(Standing.STRONG_FIELDS)
    else:
        efield, bfield, _, *sublevels = request.setting
        levels = zip(request.multiplet.levels(request.n), sublevels)
        point = point._replace(stark=tuple(stark.response(*x, efield, bfield) for x in levels))
    return point


def _uncrowded(request: Request) -> GatePoint:
    """In the smallest bases that pass their checks."""
    for nearest in dict.fromkeys([request.farthest_basis, 1.0]):
        near = max(
            request.closest / Averaging.checked, nearest * crowding_radius(*request.pair[:2])
        )
        curves = request.blockade(nearest).compared(near, request.closest)
        both = curves.sampler.pair, curves.check_lines
        if request.closest < curves.limit:
            continue
        error, check = (mean_error(x, request.rabi, request.r, request.spread) for x in both)
        tolerance = Averaging.tolerance if nearest == 1 else Averaging.far_out_tolerance
        if abs(error - check) <= tolerance * max(error, check) + Averaging.negligible:
            return GatePoint(Standing.CONVERGED, error, _shift(both, request.r))
    return _upper_estimate(request, both)


def _crowded(request: Request) -> GatePoint:
    """In bases that are made for the distances of this gate alone."""
    crowded = crowding_radius(request.multiplet, request.n)
    reach = Averaging.widest * request.blur
    near = max(request.r - reach, request.closest / 2)  # few shots are closer, whatever the spread
    far = request.r + reach
    stretch = math.log(near / crowded), math.log(far / crowded)
    lines = PairLines(*request.pair, True, request.closest / crowded, stretch)
    return _upper_estimate(request, (lines.result, lines.check))


def _upper_estimate(request: Request, both: tuple[ReducedPair, ReducedPair]) -> GatePoint:
    error = max(upper_estimate(x, request.rabi, request.r, request.blur) for x in both)
    if request.closest < manifold_radius(request.multiplet, request.n):
        # Among pairs of high L, our bases have few of the faint leaks.
        spacing = request.multiplet.spacing(request.n)
        error = max(
            error, UpperEstimate.safety * UpperEstimate.among_manifolds * request.rabi / spacing
        )
    return GatePoint(Standing.UPPER_ESTIMATE, min(error, 1.0), _shift(both, request.r))


def _shift(both: tuple[ReducedPair, ReducedPair], r: float) -> float:
    """NaN, unless the two bases agree on it."""
    result, check = (middle_shift(pair, r) for pair in both)
    return result if math.isclose(result, check, rel_tol=Averaging.shift_tolerance) else np.nan


def mean_error(pair: ReducedPair, rabi: float, r: float, spread: float) -> float:
    """∫ error(R)·p(R) dR, where p is a Gaussian of the width `spread`. The pulse suits `r`."""
    x: Floats = Averaging.offsets if spread else np.zeros(1)
    lines = pair.lines(r + spread * x)
    tuned = pulse.tuned(lines.shift[len(x) // 2], lines.weight[len(x) // 2], rabi)
    b = pulse.two_atoms(tuned, lines.shift, lines.weight, rabi)
    if not spread:
        return pulse.error(tuned, b, np.ones(1))

    for _ in range(Averaging.most_halvings):
        allowed = max(
            Averaging.missed_share * pulse.error(tuned, b, _chances(x)), Averaging.missed_least
        )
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
    x, cell = np.linspace(-Averaging.widest, Averaging.widest, UpperEstimate.cells, retstep=True)
    distances = r + spread * x
    shift, weight, slope = pair.lines(distances)
    travel = slope * (spread * cell / distances)[:, None]
    crossing = (weight * _mean_lorentzian(shift / rabi, travel / rabi)).sum(axis=1)

    band = max(UpperEstimate.band * middle_shift(pair, r), np.pi * rabi)
    density = (weight * (np.abs(shift) < band)).sum(axis=1) / (2 * band)
    return UpperEstimate.safety * float(
        max(_chances(x) @ crossing, np.pi * rabi * _chances(x) @ density)
    )


def _mean_lorentzian(middle: Floats, travel: Floats) -> Floats:
    """Of 1/(1 + u²), while u moves from u₁ to u₂: (arctan u₂ − arctan u₁)/(u₂ − u₁)."""
    start = middle - travel / 2
    end = middle + travel / 2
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
    steps = Averaging.finer * np.diff(np.log(r))
    from_inside = hidden_peak(take(lines, slice(-1)), steps, rabi)
    from_outside = hidden_peak(take(lines, slice(1, None)), -steps, rabi)
    return np.maximum(from_inside, from_outside)


def _gaussian(x: Floats) -> Floats:
    return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


def _chances(x: Floats) -> Floats:
    """The share of the shots that each offset stands for, by the trapezium rule."""
    widths = np.diff(x, prepend=x[0]) + np.diff(x, append=x[-1])
    chances = widths * _gaussian(x)
    return chances / chances.sum()
