"""One atom in fields, among the nearby levels of low L."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...common.cache import kept
from ...common.errors import InputError
from ...common.text import fraction, round_down
from ...common.units import ATOMIC_EFIELD, ATOMIC_FIELD, BOHR_MAGNETON, HARTREE, Floats, Ints
from ..ladder import Ladder, Rung
from ..neighbours import MOST, STEPS, Neighbours
from ..orbitals import DIPOLE, MOMENT, QUADRUPOLE, SIZE

LEVELS = 300  # in the basis of an atom
MANY_SERIES = 75  # with more, as in ⁸⁷Sr, that would leave each too few, so the atom has `MOST`
NU_RANGE = 5.0  # of the series that no single dipole step reaches
GAPS_KEPT = 300  # for every n of a few series
MAX_EDGE_SHARE = 2e-3  # the most of a shift that may come from the outermost levels of the basis


Fields = tuple[float, float]  # V/cm and gauss


class States(NamedTuple):
    """The eigenstates of one M: `vectors` holds them as columns over the bare `levels`."""

    levels: Ints
    energy: Floats
    vectors: Floats

    def like(self, level: int) -> int:
        """The eigenstate that holds most of a bare level."""
        return int(np.abs(self.vectors[np.searchsorted(self.levels, level)]).argmax())


class AtomInFields:
    """The terms of H between the neighbours of some states, for each M as it is needed."""

    def __init__(self, *centres: Rung) -> None:
        series = max(len(ladder.nearby(STEPS)[0]) for ladder, _ in centres)
        most = LEVELS if series < MANY_SERIES else MOST
        self.levels = Neighbours(*centres, reach=NU_RANGE, most=most)
        self.origin = float(centres[0][0].energy[centres[0][1]])

    def with_m(self, m: float) -> Ints:
        return np.flatnonzero(abs(m) <= self.levels.J)

    def dipole(self, to: float, start: float) -> Floats:
        """The spherical component of r that leads from one M to another."""
        return self.levels.matrix(DIPOLE, (self.with_m(to), to), (self.with_m(start), start))

    @kept
    def _term(self, name: str, m: float) -> Floats:
        at = self.with_m(m), m
        matrix = self.levels.matrix
        if name == "electric":
            return HARTREE / ATOMIC_EFIELD * matrix(DIPOLE, at, at)
        if name == "magnetic":
            return BOHR_MAGNETON * matrix(MOMENT, at, at)
        across = matrix(SIZE, at, at) - matrix(QUADRUPOLE, at, at)  # (3/2)·r² sin²θ
        return HARTREE / 12 / ATOMIC_FIELD**2 * across

    def hamiltonian(self, m: float, efield: float, bfield: float) -> Floats:
        """In GHz from the first of the states."""
        h = np.diag(self.levels.energy[self.with_m(m)] - self.origin)
        if efield:
            h += efield * self._term("electric", m)
        if bfield:
            h += bfield * self._term("magnetic", m) + bfield**2 * self._term("diamagnetic", m)
        return h

    def follow(
        self, m: float, wanted: Ints, efields: Floats, bfield: float
    ) -> tuple[Floats, Floats]:
        """Energies [field, level] and vectors [field, bare, level] of some levels in the fields.

        Their eigenvectors at a few fields span them at all the others. An energy is NaN where its
        level has lost its identity.
        """
        rows = np.searchsorted(self.with_m(m), wanted)
        known = [np.eye(len(self.with_m(m)))[:, rows]]
        ends = [manifold_fields(*self.levels.place(level))[0] for level in wanted]
        shares = np.array([0.03, 0.15, 0.5, 1.0])
        anchors = efields[-1] * shares
        if min(ends) < 0.5 * efields[-1]:  # a level that meets its manifold early needs its own
            anchors = np.append(min(ends) * shares**0.5, anchors[anchors > 2 * min(ends)])
        for efield in anchors:
            states = eigenstates(self, m, efield, bfield)
            known.append(states.vectors[:, [states.like(level) for level in wanted]])
        space, sizes, _ = np.linalg.svd(np.hstack(known), full_matrices=False)
        space = space[:, sizes > 1e-6]
        still = space.T @ self.hamiltonian(m, 0.0, bfield) @ space
        moving = space.T @ self._term("electric", m) @ space
        values, vectors = np.linalg.eigh(still + efields[:, None, None] * moving)
        weights = (space[rows] @ vectors) ** 2
        best = weights.argmax(axis=2)
        followed = np.take_along_axis(vectors, best[:, None, :], 2)
        lost = (weights.max(axis=2) < 0.5) | (efields[:, None] > ends)
        lost[1:] |= (followed[1:] * followed[:-1]).sum(axis=1) ** 2 < 0.5  # it crossed in between
        energy = np.where(lost, np.nan, np.take_along_axis(values, best, 1))
        return energy, space @ followed


atom_around = kept(AtomInFields)


@kept
def eigenstates(atom: AtomInFields, m: float, efield: float, bfield: float) -> States:
    h = atom.hamiltonian(m, efield, bfield)
    if not (efield or bfield):  # `eigh` would mix degenerate levels at random
        return States(atom.with_m(m), h.diagonal().copy(), np.eye(len(h)))
    # Only an electric field mixes the two parities. Apart, they take a quarter of the time.
    parity = atom.levels.parity[atom.with_m(m)]
    blocks = [np.arange(len(h))] if efield else [np.flatnonzero(parity == x) for x in (1, -1)]
    energy = np.empty(len(h))
    vectors = np.zeros_like(h)
    for block in blocks:
        energy[block], vectors[np.ix_(block, block)] = np.linalg.eigh(h[np.ix_(block, block)])
    leading = vectors[np.abs(vectors).argmax(axis=0), np.arange(len(h))]
    vectors *= np.sign(leading)  # in phase with the bare level
    return States(atom.with_m(m), energy, vectors)


def channels_of(ladder: Ladder, n: int) -> Floats:
    """The ν of a level in each channel that has real weight."""
    weight = ladder.orbitals.amplitude[n] ** 2
    return np.unique(ladder.orbitals.nu[n][weight >= 0.1 * weight.max()])


def spread(nu: Any, efield: float, bfield: float) -> Any:
    """How far the edge of a manifold moves, 3ν²E/2 + 5ν⁴B²/16, over the spacing 1/ν³."""
    electric = 1.5 * nu**2 * abs(efield) / ATOMIC_EFIELD
    magnetic = 5 / 16 * nu**4 * (bfield / ATOMIC_FIELD) ** 2
    return (electric + magnetic) * nu**3


def half_width(n: float) -> float:
    """Of the hydrogenic manifold n, in GHz for each V/cm: 3n(n − 1)/2."""
    return 1.5 * n * (n - 1) * HARTREE / ATOMIC_EFIELD


def manifold_fields(ladder: Ladder, n: int) -> Fields:
    """The electric and the magnetic field at which a hydrogenic manifold spreads to this level.

    A basis with only low L cannot follow beyond that.
    """
    nu = channels_of(ladder, n)
    gap = np.abs(nu - np.rint(nu))  # in spacings
    electric = gap / spread(nu, 1.0, 0.0)
    magnetic = np.sqrt(gap / spread(nu, 0.0, 1.0))
    return float(electric.min()), float(magnetic.min())


@lru_cache(maxsize=GAPS_KEPT)
def gap_to_high_l(ladder: Ladder, n: int) -> float:
    """In atomic units: how far a dipole must shift this level to mix it with those of high L.

    The level must reach a hydrogenic manifold, and also a level that is one dipole step away.
    """
    nu = ladder.nu[n]
    to_manifold = abs(nu - np.rint(nu)) / nu**3
    energies = np.concatenate([x.energy[x.rungs] for x in ladder.partners()])
    to_partner = np.abs(energies - ladder.energy[n]).min() / HARTREE
    return float(max(to_manifold, to_partner))


def problem(atom: AtomInFields, centre: Rung, m: float, efield: float, bfield: float) -> str:
    """Why a level cannot be followed in these fields, if it cannot."""
    if any(abs(x) > limit for x, limit in zip((efield, bfield), manifold_fields(*centre))):
        return "lies among the hydrogenic states of high L, which the basis does not include"
    states = eigenstates(atom, m, efield, bfield)
    level = atom.levels.find(*centre)
    own = states.like(level)
    weights = states.vectors[:, own] ** 2
    if (kept := weights[np.searchsorted(states.levels, level)]) < 0.5:
        return f"is too strongly mixed: no eigenstate holds more than {100 * kept:.0f} % of it"
    parts = weights * np.abs(atom.levels.energy[states.levels] - atom.origin - states.energy[own])
    at_edge = atom.levels.edge[states.levels] & (states.levels != level)
    if parts[at_edge].sum() > MAX_EDGE_SHARE * parts.sum() + 1e-9:
        return "mixes with levels at the edge of the basis, so the result would not converge"
    return ""


def largest_fields(
    atom: AtomInFields, centre: Rung, m: float, efield: float, bfield: float
) -> Fields:
    """These fields if they work; or else the one at fault, or both, lowered until they do."""
    if not problem(atom, centre, m, efield, bfield):
        return efield, bfield
    keep_b = not problem(atom, centre, m, 0.0, bfield)
    keep_e = not keep_b and not problem(atom, centre, m, efield, 0.0)
    ends = manifold_fields(*centre)
    e, b = (math.copysign(min(abs(x), end), x) for x, end in zip((efield, bfield), ends))
    for step in range(60):
        lower_e = round_down(e * 0.85**step)
        lower_b = round_down(b * 0.85**step)
        fields = efield if keep_e else lower_e, bfield if keep_b else lower_b
        if not problem(atom, centre, m, *fields):
            return fields
    return efield * keep_e, bfield * keep_b


def top_efield(atom: AtomInFields, centre: Rung, m: float, top: float, bfield: float) -> float:
    """The end of a scan of the electric field: `top`, or as far as the level can be followed."""
    if reason := problem(atom, centre, m, 0.0, bfield):
        raise refusal(
            centre, m, reason, (0.0, bfield), largest_fields(atom, centre, m, 0.0, bfield)
        )
    if not (efield := largest_fields(atom, centre, m, top, bfield)[0]):
        raise InputError(
            f"{centre[0].title(centre[1])} cannot be followed in any electric field: it is "
            "degenerate with other levels, or the data end too near to it."
        )
    return efield


def refusal(centre: Rung, m: float, reason: str, given: Fields, possible: Fields) -> InputError:
    at = "{:g} V/cm and {:g} G".format
    level = f"{centre[0].title(centre[1])} with M = {fraction(m)}"
    return InputError(f"At {at(*given)}, {level} {reason}. It works at {at(*possible)}.")
