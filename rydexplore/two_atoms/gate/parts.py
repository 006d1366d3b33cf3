"""The parts of the gate's error that each atom brings by itself.

The constants are those of the time-optimal pulse. Tuning it to a finite shift changes them little.
"""

from typing import NamedTuple

import numpy as np

from ...common.units import Floats
from ...one_atom import lifetime
from ...one_atom.ladder import Rung
from ...one_atom.stark.shift import StarkResponse

TIME_EXCITED = 2.958  # Ω times the time that an atom is excited, on average over the qubit states
OWN_DETUNING = 3.075  # the error from the detuning δ of one atom, over (δ/f)²
SHARED_DETUNING = 3.28  # what two detunings give back, over δ₁δ₂/f²
NS_PER_US = 1e3


class Decay(NamedTuple):
    """Of one level, in µs, or NaN where unknown. The true `lifetime` lies between the other two."""

    lifetime: float
    shortest: float
    longest: float


def decay_of(level: Rung, temperature: float) -> Decay:
    found = lifetime.lifetime(*level, temperature)
    if found.total is None or found.range is None:
        return Decay(np.nan, np.nan, np.nan)
    return Decay(found.total, *found.range)


def scaled_lifetime(measured_us: float, start: Rung, level: Rung, temperature: float) -> float:
    """At one level of a series, from what was measured at the level `start`.

    Blackbody radiation gives a share of the measured rate, and that follows its own law. The rest
    is taken as spontaneous decay, which falls as 1/ν³.
    """
    rate = 1 / measured_us
    there, here = (1 / lifetime.lifetime(*x, temperature).blackbody for x in (start, level))
    by_blackbody = here * rate / max(rate, there)
    nu_there, nu_here = (float(ladder.nu[n]) for ladder, n in (start, level))
    spontaneous = max(rate - there, 0) * (nu_there / nu_here) ** 3
    return 1 / (by_blackbody + spontaneous)


def decay_error(lifetime_us: Floats, rabi: Floats) -> Floats:
    """2.958/(Ωτ), with the mean rate of the lifetimes [atom, n]. Every decay counts as an error."""
    rate = (1 / (NS_PER_US * lifetime_us)).mean(axis=0)
    return TIME_EXCITED * rate / (2 * np.pi * rabi)


def noise_error(noise: float, rabi: Floats) -> Floats:
    """6.15·(δ/f)², where each atom has its own detuning of the rms δ. So δ₁δ₂ averages to zero."""
    return 2 * OWN_DETUNING * (noise / rabi) ** 2


def detuning_error(one: float, two: float, rabi: float) -> float:
    """(3.07·(δ₁² + δ₂²) − 3.28·δ₁δ₂)/f²."""
    return (OWN_DETUNING * (one**2 + two**2) - SHARED_DETUNING * one * two) / rabi**2


def stray_error(responses: tuple[StarkResponse, ...], stray: float, rabi: float) -> float:
    """If the field on both atoms changes by `stray` V/cm, in the worse of the two directions."""
    errors = []
    for change in (-stray, stray):
        one, two = (-x.dipole * change - x.polarizability * change**2 / 2 for x in responses)
        errors.append(detuning_error(one, two, rabi))
    return max(errors)
