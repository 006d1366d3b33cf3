"""From a low level to a Rydberg level: the frequency, the dipole and the Rabi frequency."""

from typing import NamedTuple

import numpy as np

from ..common.errors import InputError, MissingDataError
from ..common.notes import Kind, Note, Notes
from ..common.text import fraction
from ..common.units import ATOMIC_EFIELD, HARTREE, IMPEDANCE, WAVENUMBER
from . import angular
from .ladder import Ladder
from .radiative import LowLevel
from .terms import Term, dipole_partners, parse_term, steps

SLIGHT = 0.1  # terms with less than this share of the leading one's weight are left out of a dipole
LEFT_OUT = Kind.MODEL.remark(
    "The hyperfine structure and the isotope shift of the low level, a few GHz, are left out."
)


class Noted(float):
    """A number with `notes` on how far it can be trusted, which its `repr` shows."""

    notes: Notes

    def __new__(cls, value: float, *notes: Note) -> "Noted":
        made = super().__new__(cls, value)
        made.notes = notes
        return made

    def __repr__(self) -> str:
        return "\n".join([str(self), *self.notes])

    def __str__(self) -> str:
        return repr(float(self))


class Low(NamedTuple):
    """A low level of the atom of some ladder. `F` is its total angular momentum, if it is known."""

    level: LowLevel
    F: float | None
    title: str


def find(ladder: Ladder, n: int, term: Term, F: float | None) -> Low:
    levels = ladder.atom.radiative.low
    spin = getattr(ladder.atom, "nuclear_spin", 0)
    title = f"{ladder.prefix} {n} {term.symbol}"
    level = next((x for x in levels if (x.n, x.term) == (n, term)), None)
    if level is None:
        names = ", ".join(f"{x.n} {x.term}" for x in levels) or "none"
        raise MissingDataError(
            f"The data set has no level {title}. Below n = 20, {ladder.prefix} has {names}."
        )
    allowed = steps(abs(term.J - spin), term.J + spin)
    if F is not None and F not in allowed:
        raise InputError(f"{title} has F = {', '.join(map(fraction, allowed))}, not {fraction(F)}.")
    return Low(level, allowed[0] if len(allowed) == 1 else F, title)


def usual(ladder: Ladder, n: int) -> list[LowLevel]:
    """The low levels from which one photon reaches a level. Of an alkali's doublet, the upper."""
    term = parse_term(next(iter(ladder.weights(n))))
    constants = ladder.atom.radiative
    if not (ladder.atom.limit or constants.limit):
        return []
    found = [x for x in constants.low if term in dipole_partners(x.term)]
    if term.S == 0.5:
        return list({x.n: x for x in sorted(found, key=lambda x: (x.n, x.term.J))}.values())
    return found


def frequency(ladder: Ladder, n: int, low: Low) -> Noted:
    """In GHz, from the Rydberg level down to the low one, so it is negative."""
    limit = ladder.atom.limit or ladder.atom.radiative.limit
    if limit is None:
        raise MissingDataError(f"The data set has no ionization limit of {ladder.prefix}.")
    above_low = (limit - low.level.energy) * WAVENUMBER + ladder.energy[n]
    return Noted(-above_low, LEFT_OUT)


def total_of(low: Low) -> float:
    if low.F is None:
        raise InputError(f"A dipole needs the F of {low.title}. Add it to the name, like F=3/2.")
    return low.F


def dipole(ladder: Ladder, n: int, low: Low) -> Noted:
    """The reduced element d₀·ν^(−3/2) in e·a₀. Its sign is not known.

    A mixed level has it times the amplitude of its term, and a nuclear spin is coupled on.
    """
    weights = {parse_term(name): weight for name, weight in ladder.weights(n).items()}
    same_parity = ladder.parity == (-1) ** low.level.term.L
    is_far_in_l = all(abs(term.L - low.level.term.L) > 1 for term in weights)
    is_triangle = abs(ladder.J - total_of(low)) <= 1 <= ladder.J + total_of(low)
    if same_parity or is_far_in_l or not is_triangle:
        return Noted(0.0, Kind.MODEL.remark("A dipole cannot join these two levels."))
    refusal = f"The data set has no dipole element from {low.title} to {ladder.title(n)}"
    if not low.level.energy:
        raise MissingDataError(
            f"{refusal}, because a calculated element from the ground state cannot be trusted."
        )

    coupled = {x: w for x, w in weights.items() if x in dipole_partners(low.level.term)}
    term = max(coupled, key=coupled.__getitem__, default=None)
    known = dict(low.level.dipoles)
    if term is None or term not in known:
        series = ", ".join(map(str, known)) or "no series"
        raise MissingDataError(f"{refusal}. From that level it has {series}.")
    if any(x != term and w > SLIGHT * coupled[term] for x, w in coupled.items()):
        raise MissingDataError(f"{refusal}, which mixes several terms whose signs are not known.")

    spin = getattr(ladder.atom, "nuclear_spin", 0)
    constants = ladder.atom.radiative
    recoupling = angular.of_first((term.J, ladder.J), (low.level.term.J, total_of(low)), spin, 1)
    value = known[term] * ladder.nu[n] ** -1.5 * coupled[term] ** 0.5 * abs(recoupling)
    source = constants.dipole_source or "from the data file"
    doubt = f"this may be off by a factor of {constants.dipole_factor:g} ({source})."
    return Noted(value, Kind.DATA.estimate(doubt))


def between_sublevels(to: angular.Js, start: angular.Js) -> float:
    """⟨J M|r_q|J′ M′⟩ for a reduced element of 1, from (J, M) and (J′, M′), with q = M − M′."""
    j, m = to
    j_start, m_start = start
    return float(angular.tensor(j, j_start, 1)[round(m + j), round(m_start + j_start)])


def rabi_mhz(dipole: float, power_mw: float, waist_um: float) -> float:
    """f = |d|·E/h at the centre of a Gaussian beam, where I = 2P/πw² and E = √(2I/cε₀)."""
    intensity = 2 * (1e-3 * power_mw) / (np.pi * (1e-6 * waist_um) ** 2)  # W/m²
    field = np.sqrt(2 * IMPEDANCE * intensity) / 100  # V/cm
    return float(1e3 * HARTREE * abs(dipole) * field / ATOMIC_EFIELD)
