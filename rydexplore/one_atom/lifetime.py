"""The lifetime of a level: blackbody radiation moves it to others, and it decays by itself."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..common.errors import MissingDataError, said_of
from ..common.notes import Kind, Notes
from ..common.tables import Table
from ..common.text import rounded
from ..common.units import ATOMIC_TIME, BOLTZMANN, FINE_STRUCTURE, HARTREE, Floats, Range
from .ladder import Ladder
from .orbitals import DIPOLE

ROOM = 300.0  # K
DOMINANT = 0.7  # the weight of a term from which a mixed level decays like that term
ESTIMATE = 1.15  # a constant that may be off by more than this factor is called an estimate
LEVELS_KEPT = 130  # with their transitions: enough for a few scans over n
COMPLETE = 0.9  # the oscillator strengths add up to 1. Under this, levels that matter are missing


@dataclass(frozen=True, repr=False)
class Lifetime:
    """In µs, or None where unknown. `range` holds the least and the most that `total` may be."""

    title: str
    temperature: float
    total: float | None
    spontaneous: float | None
    blackbody: float
    range: Range | None
    notes: Notes

    def table(self) -> Table:
        row = self.temperature, self.total, self.spontaneous, self.blackbody
        return Table.of("temperature_K total_us spontaneous_us blackbody_us", [row])

    def __repr__(self) -> str:
        return "\n".join([f"Lifetime of {self.title}", repr(self.table()), *self.notes])


class Transitions(NamedTuple):
    """To every level f that one dipole step reaches, in atomic units."""

    omega: Floats
    squares: Floats  # |⟨f‖r‖i⟩|²/(2J + 1)
    J: Floats  # of f


@lru_cache(maxsize=LEVELS_KEPT)
def transitions(ladder: Ladder, n: int) -> Transitions:
    try:
        partners = ladder.nearby(1)[0] if ladder.among_high_l else ladder.partners()
    except MissingDataError as error:
        raise said_of("The lifetime", error) from None
    omegas = []
    squares = []
    js = []
    for other in partners:
        rungs = np.array(other.rungs)
        omegas.append((other.energy[rungs] - ladder.energy[n]) / HARTREE)
        squares.append(other.element(rungs, DIPOLE, ladder, np.array([n])) ** 2)
        js.append(np.full(len(rungs), other.J))
    strengths = np.concatenate(squares) / (2 * ladder.J + 1)
    return Transitions(np.concatenate(omegas), strengths, np.concatenate(js))


def blackbody_rate(omega: Floats, squares: Floats, temperature: float) -> float:
    """Γ = Σ (4/3)·α³·|ω|³·|d|² / (exp(|ω|/kT) − 1), per µs."""
    if not temperature:
        return 0.0
    size = np.abs(omega[omega != 0])
    with np.errstate(over="ignore"):  # where there are no photons
        photons = 1 / np.expm1(size * HARTREE / (BOLTZMANN * temperature))
    rate = 4 / 3 * FINE_STRUCTURE**3 * (size**3 * squares[omega != 0] * photons).sum()
    return float(rate / ATOMIC_TIME)


@lru_cache(maxsize=8)
def lifetime(ladder: Ladder, n: int, temperature: float) -> Lifetime:
    omega, squares, _ = transitions(ladder, n)
    rate = blackbody_rate(omega, squares, temperature)
    notes = [Kind.MODEL.remark("Ionization by blackbody radiation is left out.")]
    if (strengths := 2 / 3 * omega @ squares) < COMPLETE:
        cause = f"hold only {100 * strengths:.0f} % of the oscillator strength"
        text = f"The levels in the data {cause}, so the blackbody rate may be too low."
        notes.append(Kind.DATA.remark(text))

    constants = ladder.atom.radiative
    weights = ladder.weights(n)
    known = (tau for term, tau in constants.decay if weights.get(str(term), 0) >= DOMINANT)
    spontaneous = total = ends = None
    if (tau := next(known, None)) is None:
        remark = Kind.DATA.remark(
            "The data set has no rate of spontaneous decay for this series. The lifetime is "
            "shorter than the value given, which counts blackbody radiation alone."
        )
    else:
        spontaneous = 1e-3 * tau * float(ladder.nu[n]) ** 3
        factor = constants.decay_factor
        total, low, high = (1 / (rate + 1 / (x * spontaneous)) for x in (1, 1 / factor, factor))
        ends = low, high
        text = (
            f"lifetime lies between {rounded(low, digits=2)} and {rounded(high, digits=2)} µs. "
            f"Spontaneous decay: {constants.decay_source or 'from the data file'}."
        )
        is_rough = factor > ESTIMATE
        remark = Kind.DATA.estimate(f"the {text}") if is_rough else Kind.DATA.remark(f"The {text}")
    return Lifetime(
        title=ladder.title(n),
        temperature=temperature,
        total=total,
        spontaneous=spontaneous,
        blackbody=1 / rate if rate else math.inf,
        range=ends,
        notes=(remark, *notes),
    )
