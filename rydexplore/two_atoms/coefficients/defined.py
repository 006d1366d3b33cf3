"""Where C6 is not defined, because a Förster defect is too near zero. Words and plots both ask."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...units import Bools
from . import dispersion
from .defect_errors import defect_errors
from .system import System
from .trust import MATTERS, MOST_OF, RESONANT

NOTE = "C6 is not defined here, as a Förster defect is too near zero. Its value must not be used."


class Doubts(NamedTuple):
    """Each as [n, state]."""

    resonant: Bools  # a defect within RESONANT of zero gives most of C6
    undetermined: Bools  # a defect within its own error of zero gives a part that MATTERS


def doubts(system: System) -> Doubts:
    return system.kept(_doubts)


def is_defined(system: System) -> Bools:
    """As [n, state]."""
    resonant, undetermined = doubts(system)
    return ~(resonant | undetermined)


def notes(system: System, states: int | Bools) -> tuple[str, ...]:
    """For a result at one n that rests on the C6 of these `states`."""
    is_sound = system.c6_unavailable or is_defined(system)[0, states].all()
    return () if is_sound else (NOTE,)


def is_noted(notes: Iterable[str]) -> bool:
    return NOTE in notes


def _doubts(system: System) -> Doubts:
    c6 = system.coefficient(6)
    sizes = np.abs(c6.values)
    # The largest part of each C6 from a pair that is resonant, and from one that may be.
    resonant, doubtful = np.zeros((2, *sizes.shape))
    for channel in dispersion.channels(system.multiplet, system.n):
        gap = np.abs(channel.defect)
        rows, i, j = np.ix_(*map(np.arange, gap.shape))
        errors = defect_errors(system, channel.one, channel.two, rows, i, j)
        is_resonant = gap <= RESONANT
        is_doubtful = is_resonant if errors is None else gap <= errors
        for at in map(tuple, np.argwhere(is_resonant | is_doubtful)):
            row = at[0]
            matrix = np.asarray(sum(path.coupling[at] * path.angular for path in channel.paths))
            part = np.abs(system.layout.expectation(matrix, c6.vectors[[row]])[0]) / gap[at]
            resonant[row] = np.maximum(resonant[row], part * is_resonant[at])
            doubtful[row] = np.maximum(doubtful[row], part * is_doubtful[at])
    # A state whose C6 is small beside the others' does not make the pair resonant.
    has_resonance = resonant.max(axis=1) > MOST_OF * sizes.max(axis=1)
    return Doubts(has_resonance[:, None] & (resonant > MOST_OF * sizes), doubtful > MATTERS * sizes)
