"""The Hamiltonian of one atom in fields, over the states of every L around a level.

Low L are the ladders of the data set. In a high L the electron never meets the core, and its spin
is free. So those states are |n l m⟩·|spins⟩, hydrogenic but for a small quantum defect. Low L are
written in the same products, in which the fields act simply: on l and m alone, or on the spins.
"""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from ...common.progress import checkpoint
from ...common.text import fraction
from ...common.units import (
    ATOMIC_EFIELD,
    ATOMIC_FIELD,
    BOHR_MAGNETON,
    G_SPIN,
    HARTREE,
    Floats,
    Ints,
)
from ...solver.hamiltonian import Block, Coupling, Hamiltonian
from .. import angular, orbitals, radial
from ..ladder import HighL, Rung
from ..orbitals import MOMENT, Core, Orbit, Orbitals
from ..series import core_defects
from ..terms import steps

LADDER_RANGE = 8.0  # in ν, for the ladders. A level's own shift has then converged to four figures


class Spins(NamedTuple):
    """The spin of the Rydberg electron, and the state of the core."""

    m_s: float
    core: Core
    m_core: float

    @property
    def m(self) -> float:
        return self.m_s + self.m_core


class PartialWave(NamedTuple):
    """The part of some basis states that has one l and one state of the core."""

    l: int
    core: Core
    states: Ints  # their places in their group
    amplitude: Floats  # [state, spins]
    nu: Floats


class Group(NamedTuple):
    """Basis states that stand together: all ladders, or one high L."""

    energy: Floats  # GHz, from the ionization limit
    names: list[str]
    sheets: list[PartialWave]


class Sector(NamedTuple):
    """States that the fields couple. `prepared` holds the amplitudes of the chosen level."""

    h: Hamiltonian  # x is the electric field in V/cm
    prepared: Floats
    names: list[str]


def sectors(
    centre: Rung, m: float, bfield: float, reach: float, bright_only: bool = False
) -> list[Sector]:
    """The states of one M, with the manifolds within `reach` in ν.

    A high L keeps its m_l. Where that is more than any ladder has, the states are a sector apart.
    With `bright_only`, sectors without a share of the level are left out.
    """
    ladder, n = centre
    high = ladder.high_l()
    apart: dict[tuple[float, float] | None, list[Spins]] = {}
    for spins in _every(high):
        meets_ladders = abs(m - spins.m) < high.first
        apart.setdefault(None if meets_ladders else (spins.m_s, spins.m_core), []).append(spins)

    found = []
    for key, some in apart.items():
        checkpoint()
        level = _sheets(ladder.orbitals.take(np.array([n])), m, some)
        if bright_only and not any(sheet.amplitude.any() for sheet in level):
            continue
        groups = [_ladders(high, centre, m, some, reach)] if key is None else []
        groups += _manifolds(high, float(ladder.energy[n]), m, some, reach)
        if groups:
            h = _hamiltonian(groups, m, some, bfield, origin=float(ladder.energy[n]))
            names = [name for group in groups for name in group.names]
            found.append(Sector(h, _amplitudes(centre, level, groups, high), names))
    return found


def _every(high: HighL) -> list[Spins]:
    return [
        Spins(m_s, core, m_core)
        for core in high.thresholds
        for m_s, m_core in product(steps(-high.spin, high.spin), steps(-core.F, core.F))
    ]


def coupled_spins(high: HighL, m: float) -> list[Spins]:
    """Those of the sector that has the ladders."""
    return [spins for spins in _every(high) if abs(m - spins.m) < high.first]


def _sheets(levels: Orbitals, m: float, spins: list[Spins]) -> list[PartialWave]:
    """Uncouple |((l s)j, core)F M⟩ by two Clebsch-Gordan coefficients."""

    def amplitude(orbit: Orbit, x: Spins) -> float:
        if orbit.core != x.core:
            return 0.0
        of_spin = angular.clebsch_gordan(orbit.l, m - x.m, orbit.s, x.m_s, orbit.j)
        return of_spin * angular.clebsch_gordan(orbit.j, m - x.m_core, x.core.F, x.m_core, orbit.F)

    sheets = []
    for sheet in levels.sheets:
        turn = np.array([[amplitude(orbit, x) for x in spins] for orbit in sheet.orbits])
        first = sheet.orbits[0]
        turned = sheet.amplitude @ turn
        sheets.append(PartialWave(first.l, first.core, sheet.levels, turned, sheet.nu))
    return sheets


def _ladders(high: HighL, centre: Rung, m: float, spins: list[Spins], reach: float) -> Group:
    nu = centre[0].nu[centre[1]]
    reach = max(reach, LADDER_RANGE)
    near = [(x, np.flatnonzero(np.abs(x.nu - nu) <= reach)) for x in high.ladders if abs(m) <= x.J]
    levels = Orbitals.join([x.orbitals.take(rungs) for x, rungs in near])
    return Group(
        energy=np.concatenate([np.zeros(0), *(x.energy[rungs] for x, rungs in near)]),
        names=[x.name(n) for x, rungs in near for n in rungs.tolist()],
        sheets=_sheets(levels, m, spins),
    )


def _manifolds(
    high: HighL, energy: float, m: float, spins: list[Spins], reach: float
) -> list[Group]:
    """One group for each high L: E = threshold − Ry/(n − δ)², for the n near `energy`."""
    principal = {}
    for core, threshold in high.thresholds.items():
        nu = np.sqrt(high.rydberg / (threshold - energy))
        principal[core] = np.arange(np.ceil(nu - reach), nu + reach).astype(int)

    groups = []
    for l in range(high.first, max(ns[-1] for ns in principal.values())):
        ritz = core_defects(l, high.polarizability)
        energies = [np.zeros(0)]
        names = list[str]()
        sheets = []
        for core, threshold in high.thresholds.items():
            ns = principal[core][principal[core] > l]
            allowed = [i for i, x in enumerate(spins) if x.core == core and abs(m - x.m) <= l]
            n = np.repeat(ns, len(allowed))
            if n.size:
                nu = n - np.polyval(ritz[::-1], (n - ritz[0]) ** -2.0)
                amplitude = np.eye(len(spins))[np.tile(allowed, len(ns))]
                sheets.append(PartialWave(l, core, len(names) + np.arange(len(n)), amplitude, nu))
                energies.append(threshold - high.rydberg / nu**2)
                of_core = f", core F = {fraction(core.F)}" if core.nucleus else ""
                names += [f"n = {x}, L ≥ {high.first}{of_core}" for x in n.tolist()]
        if sheets:
            groups.append(Group(np.concatenate(energies), names, sheets))
    return groups


def _amplitudes(centre: Rung, level: list[PartialWave], groups: list[Group], high: HighL) -> Floats:
    """Of the chosen level on each basis state."""
    ladder, n = centre
    if ladder in high.ladders:
        name = ladder.name(n)
        is_own = [x == name for group in groups for x in group.names]
        energy = np.concatenate([group.energy for group in groups])
        return 1.0 * (np.array(is_own) & (energy == ladder.energy[n]))
    parts = [np.zeros(len(group.energy)) for group in groups]
    for part, group in zip(parts, groups):
        for sheet, own in product(group.sheets, level):
            if sheet.l == own.l:
                same_n = np.abs(sheet.nu - own.nu[0]) < 0.5
                part[sheet.states] += same_n * (sheet.amplitude @ own.amplitude[0])
    return np.concatenate(parts)


def _cosine(to: int, start: int, m_l: Floats) -> Floats:
    """⟨l′ m|cos θ|l m⟩ = √((L² − m²) / (4L² − 1)) for l′ = l ± 1, with L the larger of the two."""
    larger = max(to, start)
    if abs(to - start) != 1 or min(to, start) < 0:
        return 0 * m_l
    return np.sqrt(np.maximum(0, larger**2 - m_l**2) / (4 * larger**2 - 1))


def _sine_squared(to: int, start: int, m_l: Floats) -> Floats:
    """1 − cos²θ, with cos²θ as two steps."""
    twice = sum(_cosine(to, l, m_l) * _cosine(l, start, m_l) for l in (start - 1, start + 1))
    return (to == start) - np.asarray(twice)


def _moment(m_l: Floats, spins: list[Spins]) -> Floats:
    """m_l + g·m_s, and the moment of the core, between the spin states."""
    moment = np.diag(m_l + G_SPIN * np.array([x.m_s for x in spins]))
    for (i, to), (j, start) in product(enumerate(spins), repeat=2):
        if (to.m_s, to.m_core) == (start.m_s, start.m_core):
            a, b = (Orbit(0, 0, 0, x.core.F, x.core) for x in (to, start))  # the core alone
            reduced = orbitals.angular_factors((a,), (b,), MOMENT)[0, 0]
            place = round(to.m_core + a.F), round(to.m_core + b.F)
            moment[i, j] += reduced * angular.tensor(a.F, b.F, 1)[place]
    return moment


def _hamiltonian(
    groups: list[Group], m: float, spins: list[Spins], bfield: float, origin: float
) -> Hamiltonian:
    m_l = m - np.array([x.m for x in spins])
    waves = _waves([sheet for group in groups for sheet in group.sheets])

    def element(a: PartialWave, b: PartialWave, angle: Floats, power: int) -> Floats:
        table_a, of_a = waves[id(a)]
        table_b, of_b = waves[id(b)]
        integrals = radial.integrals(table_a, table_b, power)[of_a][:, of_b]
        return (a.amplitude * angle) @ b.amplitude.T * integrals

    def electric(a: PartialWave, b: PartialWave) -> Floats | None:
        if abs(a.l - b.l) != 1 or a.core != b.core:
            return None
        return HARTREE / ATOMIC_EFIELD * element(a, b, _cosine(a.l, b.l, m_l), 1)

    def zeeman(a: PartialWave, b: PartialWave) -> Floats | None:
        if a.l != b.l:
            return None
        angle = a.amplitude @ moment @ b.amplitude.T
        return BOHR_MAGNETON * bfield * angle * radial.overlaps(a.nu, b.nu)

    def diamagnetic(a: PartialWave, b: PartialWave) -> Floats | None:
        if abs(a.l - b.l) not in (0, 2) or a.core != b.core:
            return None
        size = HARTREE / 8 * (bfield / ATOMIC_FIELD) ** 2
        return size * element(a, b, _sine_squared(a.l, b.l, m_l), 2)

    terms = [Coupling(1, _blocks(groups, electric))]
    if bfield:
        moment = _moment(m_l, spins)
        terms.append(Coupling(0, _blocks(groups, zeeman) + _blocks(groups, diamagnetic)))
    return Hamiltonian(np.concatenate([group.energy for group in groups]) - origin, terms)


def _waves(sheets: list[PartialWave]) -> dict[int, tuple[Floats, Ints]]:
    """For each sheet, its distinct radial functions, and which of them each state has."""
    distinct = [np.unique(sheet.nu, return_inverse=True) for sheet in sheets]
    counts = [len(nu) for nu, _ in distinct]
    ls = np.repeat([sheet.l for sheet in sheets], counts)
    every = radial.wavefunctions(np.concatenate([nu for nu, _ in distinct]), ls)
    tables = np.split(every, np.cumsum(counts)[:-1], axis=1)
    return {id(x): (table, which) for x, table, (_, which) in zip(sheets, tables, distinct)}


def _blocks(
    groups: list[Group], operator: Callable[[PartialWave, PartialWave], Floats | None]
) -> list[Block]:
    """An operator that changes L by 2 at most, so that it joins only neighbouring groups."""
    ends = np.cumsum([0, *(len(group.energy) for group in groups)]).tolist()
    places = [slice(first, after) for first, after in zip(ends, ends[1:])]
    blocks = []
    for i, one in enumerate(groups):
        for two, columns in zip(groups[i : i + 3], places[i : i + 3]):
            matrix = np.zeros((len(one.energy), len(two.energy)), np.float32)
            for a, b in product(one.sheets, two.sheets):
                if (part := operator(a, b)) is not None:
                    matrix[a.states[:, None], b.states] += part
            if matrix.any():
                blocks.append(Block(places[i], columns, matrix))
    return blocks
