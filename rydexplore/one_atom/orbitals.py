"""Levels as sums of Coulomb orbits, and the reduced matrix elements between them.

A single-channel level is one orbit, and a multichannel level several. The core only looks on.
Elements follow ⟨F M|T_q|F' M'⟩ = (−1)^(F−M) (F k F'; −M q M') ⟨F‖T‖F'⟩, in atomic units.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from math import sqrt
from typing import NamedTuple

import numpy as np

from ..common.cache import kept
from ..common.units import G_SPIN, Floats, Ints
from . import radial
from .angular import clebsch_gordan, of_first, of_second


class Core(NamedTuple):
    """The ion: its electron's spin and the nuclear spin, coupled to F."""

    spin: float = 0
    nucleus: float = 0
    F: float = 0
    g_nucleus: float = 0  # in Bohr magnetons, with the sign of an electron's g


class Orbit(NamedTuple):
    """The angular state |((l s)j, core)F⟩."""

    l: int
    s: float
    j: float
    F: float
    core: Core = Core()


class Operator(NamedTuple):
    """r^power C_rank; or, with no power, the magnetic moment in Bohr magnetons."""

    power: int | None
    rank: int


DIPOLE = Operator(1, 1)
QUADRUPOLE = Operator(2, 2)
SIZE = Operator(2, 0)
MOMENT = Operator(None, 1)
MULTIPOLES = {1: DIPOLE, 2: QUADRUPOLE}


def _spherical(a: Orbit, b: Orbit, k: int) -> float:
    """⟨a‖C_k‖b⟩. The paper's appendix omits its phases, and is then not Hermitian."""
    if a.s != b.s or a.core != b.core or abs(a.F - b.F) > k:
        return 0.0
    of_l = sqrt(2 * b.l + 1) * clebsch_gordan(b.l, 0, k, 0, a.l)
    of_j = of_l * of_first((a.l, a.j), (b.l, b.j), a.s, k)
    return of_j * of_first((a.j, a.F), (b.j, b.F), a.core.F, k)


def _length(j: float) -> float:
    return sqrt(j * (j + 1) * (2 * j + 1))


def _moment(a: Orbit, b: Orbit) -> float:
    """⟨a‖l + g_s (s + s_core) + g_nucleus I‖b⟩."""
    if a.s != b.s or abs(a.F - b.F) > 1:
        return 0.0
    total = 0.0
    core = a.core
    if a.core == b.core:
        orbital = of_first((a.l, a.j), (b.l, b.j), a.s, 1) * _length(a.l)
        spin = of_second((a.s, a.j), (b.s, b.j), a.l, 1) * _length(a.s)
        total += (orbital + G_SPIN * spin) * of_first((a.j, a.F), (b.j, b.F), core.F, 1)
    if a.j == b.j and core.spin:
        spin = of_first((core.spin, core.F), (core.spin, b.core.F), core.nucleus, 1)
        nuclear = of_second((core.nucleus, core.F), (core.nucleus, b.core.F), core.spin, 1)
        ion = G_SPIN * spin * _length(core.spin) + core.g_nucleus * nuclear * _length(core.nucleus)
        total += ion * of_second((core.F, a.F), (b.core.F, b.F), a.j, 1)
    return total


@cache
def angular_factors(a: tuple[Orbit, ...], b: tuple[Orbit, ...], operator: Operator) -> Floats:
    """Between two sets of orbits, each of one l."""
    k = operator.rank
    step = abs(a[0].l - b[0].l)
    if operator == MOMENT and not step:
        return np.array([[_moment(x, y) for y in b] for x in a])
    if operator != MOMENT and step <= k and (step + k) % 2 == 0:
        return np.array([[_spherical(x, y, k) for y in b] for x in a])
    return np.zeros((len(a), len(b)))


class Sheet(NamedTuple):
    """The orbits of one l and one core, which share their radial function in each level."""

    orbits: tuple[Orbit, ...]
    levels: Ints
    amplitude: Floats  # [level, orbit]
    nu: Floats


@dataclass(frozen=True, eq=False)
class Orbitals:
    """Some levels, by their `amplitude` on each orbit and their `nu` in it, as [level, orbit]."""

    orbits: tuple[Orbit, ...]
    amplitude: Floats
    nu: Floats

    def __len__(self) -> int:
        return len(self.amplitude)

    def take(self, levels: Ints | slice) -> "Orbitals":
        return Orbitals(self.orbits, self.amplitude[levels], self.nu[levels])

    @classmethod
    def join(cls, parts: Sequence["Orbitals"]) -> "Orbitals":
        orbits = tuple(dict.fromkeys(orbit for part in parts for orbit in part.orbits))
        place = {orbit: i for i, orbit in enumerate(orbits)}
        first = 0
        amplitude, nu = np.zeros((2, sum(map(len, parts)), len(orbits)))
        for part in parts:
            at = slice(first, first + len(part)), [place[orbit] for orbit in part.orbits]
            amplitude[at] = part.amplitude
            nu[at] = part.nu
            first = first + len(part)
        return cls(orbits, amplitude, nu)

    @cached_property
    def sheets(self) -> list[Sheet]:
        columns: dict[tuple[int, Core], list[int]] = {}
        for i, orbit in enumerate(self.orbits):
            columns.setdefault((orbit.l, orbit.core), []).append(i)
        sheets = []
        for at in columns.values():
            if len(levels := np.flatnonzero(self.amplitude[:, at].any(axis=1))):
                amplitude = self.amplitude[levels][:, at]
                nu = self.nu[levels][:, at].max(axis=1)
                sheets.append(Sheet(tuple(self.orbits[i] for i in at), levels, amplitude, nu))
        return sheets

    @cached_property
    def waves(self) -> list[Floats]:
        """The radial functions of each sheet."""
        nu = np.concatenate([sheet.nu for sheet in self.sheets])
        sizes = [len(s.nu) for s in self.sheets]
        ls = [s.orbits[0].l for s in self.sheets]
        every = radial.wavefunctions(nu, ls[0] if len(ls) == 1 else np.repeat(ls, sizes))
        return np.split(every, np.cumsum(sizes)[:-1], axis=1)

    def radius(self) -> Floats:
        """√⟨r²⟩ of each level."""
        squares = radial.mean_square_radius(self.nu, np.array([orbit.l for orbit in self.orbits]))
        return np.sqrt((self.amplitude**2 * squares).sum(axis=1))


def reduced(a: Orbitals, b: Orbitals, operator: Operator) -> Floats:
    """⟨a‖operator‖b⟩ as [level of a, level of b].

    It is Σᵢⱼ aᵢ·bⱼ·(angular factor)ᵢⱼ·(radial integral)ᵢⱼ, over the orbits i and j of the two
    levels.
    """
    total = np.zeros((len(a), len(b)))
    for i, one in enumerate(a.sheets):
        for j, two in enumerate(b.sheets):
            if not (factors := angular_factors(one.orbits, two.orbits, operator)).any():
                continue
            if operator.power is None:
                integrals = radial.overlaps(one.nu, two.nu)
            else:
                integrals = radial.integrals(a.waves[i], b.waves[j], operator.power)
            block = one.amplitude @ factors @ two.amplitude.T * integrals
            total[one.levels[:, None], two.levels] += block
    return total


@kept
def _lowest(orbitals: Orbitals, top: int) -> Orbitals:
    return orbitals.take(slice(top + 1))


@kept
def table(a: Orbitals, b: Orbitals, operator: Operator, top: int) -> Floats:
    """`reduced` between the levels up to `top`, kept for the next question."""
    return reduced(_lowest(a, top), _lowest(b, top), operator)
