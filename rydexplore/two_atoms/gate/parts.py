"""The parts of the gate's error that each atom brings by itself.

The constants belong to the pulse of `pulse.py`. Two unlike atoms each bring half of their own part.
"""

from typing import NamedTuple

import numpy as np

from ...one_atom import lifetime
from ...one_atom.ladder import Ladder
from ...one_atom.stark.shift import StarkResponse
from ...units import Floats

TIME_EXCITED = 2.958  # Ω times the time that an atom is excited, on average over the qubit states
DETUNING_COST = 2.87  # the error at a detuning δ of both atoms, over (δ/f)²
UNKNOWN_DECAY = 3.0  # how much faster than by blackbody radiation alone a level may well decay
NS_PER_US = 1e3


class Decay(NamedTuple):
    """Of one level. The true lifetime lies between `shortest` and `longest`. All are in µs."""

    lifetime: float
    shortest: float
    longest: float
    is_lower_bound: bool  # of the decay: only blackbody radiation is known


def decay_of(level: tuple[Ladder, int], temperature: float) -> Decay:
    found = lifetime.lifetime(*level, temperature)
    if found.total is None or found.range is None:
        return Decay(found.blackbody, found.blackbody / UNKNOWN_DECAY, found.blackbody, True)
    return Decay(found.total, *found.range, False)


def decay_error(lifetime_us: Floats, rabi: Floats) -> Floats:
    """2.958/(Ωτ), from the lifetimes [atom, n]. Every decay counts as an error."""
    rate = (1 / (NS_PER_US * lifetime_us)).mean(axis=0)
    return TIME_EXCITED * rate / (2 * np.pi * rabi)


def detuning_error(detuning: Floats, rabi: Floats) -> Floats:
    """2.87·(δ/f)², from the detunings [atom, n] in GHz."""
    return DETUNING_COST * (detuning**2).mean(axis=0) / rabi**2


def stray_detuning(response: StarkResponse, stray: float) -> float:
    """The change of the Stark shift, if the field changes by `stray` V/cm in the worse way."""
    return abs(response.dipole) * stray + abs(response.polarizability) * stray**2 / 2
