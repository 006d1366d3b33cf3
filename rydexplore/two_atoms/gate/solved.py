"""The blockade part of the error at one n, from the true lines of the pair.

The lines do not depend on the laser or on R, and `driven/lines.py` keeps them. The numbers made
from them are kept here. So the noise, the stray field and the temperature change at no cost.
"""

from collections import deque
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...one_atom.stark import shift as stark
from ...one_atom.stark.shift import StarkResponse
from ..coefficients.multiplet import Multiplet
from ..coefficients.system import System
from ..driven.bases import FAR_OUT
from ..driven.blockade import BlockadeAtAngle
from ..driven.laser import Laser
from ..driven.lines import PAIRS_KEPT, pair_lines
from ..laboratory.in_fields import Setting
from . import spread

MUST_HOLD = 2  # standard deviations of R, inwards. The atoms are closer in 2 % of the shots
# A gate feels leaks that are too faint to fail the check of a drive. So its error is checked too.
TOLERANCE = 0.25  # relative. The best n hardly moves with so small a change,
NEGLIGIBLE = 3e-4  # or with this one, which is a tenth of a good gate's error
SIMPLE_TOP_J = 1  # of an S state. With F = 3/2, ¹⁷¹Yb has pair states within a few MHz
POINTS_KEPT = 2000  # a few hundred bytes each


class Standing(Enum):
    """How far the blockade part can be trusted. Only the first two come from the pair's lines."""

    CONVERGED = auto()
    UNCONVERGED = auto()  # a larger basis gives other leaks
    CROWDED = auto()  # inside the least limit, where no basis would do
    STRONG_FIELDS = auto()  # in which the level cannot be followed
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

    def blockade(self) -> BlockadeAtAngle:
        system = System(self.multiplet, np.array([self.n]))
        return BlockadeAtAngle(Laser(system, self.setting, True, self.rabi), self.setting.theta)


class GatePoint(NamedTuple):
    """`shift` is the effective one, B in GHz, from 1/B² = Σ wₖ/Eₖ²."""

    standing: Standing
    blockade: float = np.nan
    shift: float = np.nan
    stark: tuple[StarkResponse, ...] = ()  # of each atom, in the fields


_known: dict[Request, GatePoint] = {}
_pairs_solved: deque[tuple[Multiplet, int, Setting]] = deque(maxlen=PAIRS_KEPT)


def known(request: Request) -> GatePoint:
    """What can be said without solving anything."""
    if found := _known.get(request):
        return found
    is_crowded = request.closest < request.blockade().least_limit
    return GatePoint(Standing.CROWDED if is_crowded else Standing.PENDING)


def has_lines(request: Request) -> bool:
    """Whether this pair was solved before, at another R or under another laser."""
    return request.pair in _pairs_solved


def forget_lines() -> None:
    """To free their memory. The numbers that were made from them stay."""
    pair_lines.cache_clear()
    _pairs_solved.clear()


def solve(request: Request) -> GatePoint:
    if len(_known) >= POINTS_KEPT:
        _known.clear()
    found = _known[request] = _solved(request)
    if not has_lines(request):
        _pairs_solved.append(request.pair)
    return found


def _solved(request: Request) -> GatePoint:
    setting = request.setting
    try:
        blockade = _smallest_that_holds(request)
        limit = blockade.converged_from
    except InputError:
        return GatePoint(Standing.STRONG_FIELDS)
    levels = zip(request.multiplet.levels(request.n), (setting.m1, setting.m2))
    light = blockade.laser.reach.light
    responses = tuple(stark.response(*x, setting.efield, setting.bfield, light) for x in levels)
    error, check = (
        spread.mean_error(lines, request.rabi, request.r, request.spread)
        for lines in (blockade.result, blockade.curves.check_lines)
    )
    agrees = abs(error - check) <= TOLERANCE * max(error, check) + NEGLIGIBLE
    holds = agrees and request.closest >= limit
    shift, weight, _ = blockade.result.lines(np.array([request.r]))
    with np.errstate(divide="ignore"):  # a line right at zero makes B zero
        effective = np.sum(weight / shift**2, where=weight > 0) ** -0.5
    return GatePoint(
        Standing.CONVERGED if holds else Standing.UNCONVERGED,
        error,
        float(effective),
        responses,
    )


def _smallest_that_holds(request: Request) -> BlockadeAtAngle:
    """The small bases for far out, if they suit and pass their check; else those of any drive."""
    whole = request.blockade()
    far_out = BlockadeAtAngle(replace(whole.laser, reach=FAR_OUT), whole.theta)
    if request.closest >= far_out.least_limit and _suits_small_bases(request):
        with suppress(InputError):  # a strong magnetic field may need more levels
            if request.closest >= far_out.converged_from:
                return far_out
    return whole


def _suits_small_bases(request: Request) -> bool:
    """Their check has the same light atoms, so it cannot see what those lack.

    An electric field mixes in levels of high L. And any but the simplest S states have weak lines
    near zero, even far out.
    """
    are_simple = request.multiplet.are_s_states(request.n, SIMPLE_TOP_J)
    return are_simple and not request.setting.efield
