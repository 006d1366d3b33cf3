"""The blockade part of the error at one n, from the true lines of the pair.

Outside the crowding radius the lines do not depend on the laser or on R, and `driven/lines.py`
keeps them. The numbers made from them are kept here. So the noise, the stray field, the lifetime
and the temperature change at no cost.
"""

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...common import cache
from ...common.errors import InputError
from ...one_atom.stark import shift as stark
from ...one_atom.stark.shift import StarkResponse
from ..coefficients.multiplet import Multiplet
from ..coefficients.system import System
from ..driven.blockade import BlockadeAtAngle
from ..driven.laser import Laser
from ..driven.lines import PairLines, ReducedPair
from ..laboratory.crowding import crowding_radius, hydrogenic_radius, manifold_radius
from ..laboratory.in_fields import Setting
from . import spread

MUST_HOLD = 2  # standard deviations of R, inwards. The atoms are closer in 2 % of the shots
# A gate feels leaks that are too faint to fail the check of a drive. So its error is checked too.
TOLERANCE = 0.25  # relative. The best n hardly moves with so small a change,
NEGLIGIBLE = 1e-4  # or with this one, which is a few percent of a good gate's error
SHIFT_TOLERANCE = 0.05  # relative, between the two bases
CHECKED = 1.07  # times further in than that, the drive is checked too: its limit has a margin
FAR_OUT = (4.0, 2.6, 1.9, 1.5, 1.2)  # crowding radii, from which smaller bases are tried first
FAR_OUT_TOLERANCE = 0.05  # for those, which more often agree by chance
LEAST_SPREAD = 0.01  # of R, for an upper estimate. Its leaks are no better placed than that
# Among pairs of high L, our bases have few of the faint leaks. Dense diagonalizations of Cs S have
# an L of about so many times f over the spacing of the levels, so we take no less.
AMONG_MANIFOLDS = 15
DEEPEST = 0.58  # crowding radii: the upper estimate has been tested no further in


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
        return self.r - MUST_HOLD * self.spread

    @property
    def blur(self) -> float:
        """The spread that an upper estimate is taken over."""
        return max(self.spread, LEAST_SPREAD * self.r)

    @property
    def is_crowded(self) -> bool:
        """Whether no basis would settle its leaks."""
        return self.closest < self.blockade().least_limit

    @property
    def farthest_basis(self) -> float:
        """In crowding radii: the distance for which the smallest basis that may do is made."""
        return next((x for x in FAR_OUT if self.closest >= self.blockade(x).least_limit), 1.0)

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
    return closest < max(DEEPEST * crowding_radius(multiplet, n), hydrogenic_radius(multiplet, n))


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
        near = max(request.closest / CHECKED, nearest * crowding_radius(*request.pair[:2]))
        curves = request.blockade(nearest).compared(near, request.closest)
        both = curves.sampler.pair, curves.check_lines
        if request.closest < curves.limit:
            continue
        error, check = (spread.mean_error(x, request.rabi, request.r, request.spread) for x in both)
        tolerance = TOLERANCE if nearest == 1 else FAR_OUT_TOLERANCE
        if abs(error - check) <= tolerance * max(error, check) + NEGLIGIBLE:
            return GatePoint(Standing.CONVERGED, error, _shift(both, request.r))
    return _upper_estimate(request, both)


def _crowded(request: Request) -> GatePoint:
    """In bases that are made for the distances of this gate alone."""
    crowded = crowding_radius(request.multiplet, request.n)
    near, far = (request.r + x * spread.WIDEST * request.blur for x in (-1, 1))
    near = max(near, request.closest / 2)  # few shots are closer, even with a wide spread
    stretch = math.log(near / crowded), math.log(far / crowded)
    lines = PairLines(*request.pair, True, request.closest / crowded, stretch)
    return _upper_estimate(request, (lines.result, lines.check))


def _upper_estimate(request: Request, both: tuple[ReducedPair, ReducedPair]) -> GatePoint:
    error = max(spread.upper_estimate(x, request.rabi, request.r, request.blur) for x in both)
    if request.closest < manifold_radius(request.multiplet, request.n):
        spacing = min(ladder.spacing(n) for ladder, n in request.multiplet.levels(request.n))
        error = max(error, spread.SAFETY * AMONG_MANIFOLDS * request.rabi / spacing)
    return GatePoint(Standing.UPPER_ESTIMATE, min(error, 1.0), _shift(both, request.r))


def _shift(both: tuple[ReducedPair, ReducedPair], r: float) -> float:
    """NaN, unless the two bases agree on it."""
    result, check = (spread.middle_shift(pair, r) for pair in both)
    return result if math.isclose(result, check, rel_tol=SHIFT_TOLERANCE) else np.nan
