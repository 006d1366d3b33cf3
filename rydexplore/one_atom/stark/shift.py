"""The shift of one level in the fields, for as long as one eigenstate holds over half of it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.units import ATOMIC_EFIELD, HARTREE, Floats
from ...solver import slices
from .. import lifetime
from ..angular import clebsch_gordan
from ..ladder import Rung
from . import every_l, nearby
from .nearby import spread

# In spacings of the manifolds:
BASIS_MARGIN = 3.5  # on either side, beyond twice the distance over which the fields spread one
MAX_SPREAD = 1.5  # beyond this the basis grows too large


def strongest_efield(nu: float, bfield: float) -> float:
    """That of `MAX_SPREAD`, or the classical field of ionization 1/16ν⁴ if it is lower."""
    of_basis = (MAX_SPREAD - spread(nu, 0.0, bfield)) / spread(nu, 1.0, 0.0)
    return min(of_basis, ATOMIC_EFIELD / 16 / nu**4)


def shift(centre: Rung, m: float, efield: float, bfield: float) -> float:
    """The Stark, Zeeman and diamagnetic shifts together, in GHz."""
    atom = nearby.atom_around(centre)
    if not nearby.problem(atom, centre, m, efield, bfield):
        states = nearby.eigenstates(atom, m, efield, bfield)
        return float(states.energy[states.like(atom.levels.find(*centre))])

    ladder, n = centre
    problem = "mixes with more hydrogenic manifolds than the basis includes"
    if abs(efield) <= strongest_efield(ladder.nu[n], bfield):
        reach = BASIS_MARGIN + 2 * spread(ladder.nu[n], efield, bfield)
        sectors = every_l.sectors(centre, m, bfield, reach, bright_only=True)
        lines = [slices.heaviest(x.h, abs(efield), x.prepared) for x in sectors]
        energy, weight = max(lines, key=lambda line: line[1])
        if weight > 0.5:
            return energy
        problem = "is too strongly mixed: no eigenstate holds over half of it"
    possible = nearby.largest_fields(atom, centre, m, efield, bfield)
    raise nearby.refusal(centre, m, problem, (efield, bfield), possible)


class StarkResponse(NamedTuple):
    """A small change e of the electric field, in V/cm, shifts a level by −d·e − α·e²/2 in GHz."""

    dipole: float
    polarizability: float


def polarizability(centre: Rung, m: float) -> float:
    """α = 2·Σᵢ |⟨i|z|level⟩|² / (Eᵢ − E) in GHz/(V/cm)², so that the shift is −αE²/2."""
    return _response_of(nearby.atom_around(centre), centre, m, 0.0, 0.0).polarizability


def summed_polarizability(centre: Rung, m: float) -> float:
    """The same to four figures, as a sum over the transitions. It needs no basis, so is quick."""
    ladder, n = centre
    omega, squares, js = lifetime.transitions(ladder, n)
    along_z = np.zeros(len(js))
    for J in set(js[js >= abs(m)].tolist()):
        share = clebsch_gordan(ladder.J, m, 1, 0, J) ** 2 * (2 * ladder.J + 1) / (2 * J + 1)
        along_z[js == J] = share * squares[js == J]
    coupled = np.flatnonzero(along_z)
    return 2 * _second_order(centre, along_z[coupled], omega[coupled]) * HARTREE / ATOMIC_EFIELD**2


@lru_cache(maxsize=lifetime.LEVELS_KEPT)
def response(centre: Rung, m: float, efield: float, bfield: float) -> StarkResponse:
    """In these fields, which must let the level be followed."""
    return _response_of(nearby.atom_around(centre), centre, m, efield, bfield)


def _response_of(
    atom: nearby.AtomInFields, centre: Rung, m: float, efield: float, bfield: float
) -> StarkResponse:
    """By perturbation theory, from the eigenstates in the fields."""
    states = nearby.eigenstates(atom, m, efield, bfield)
    own = states.like(atom.levels.find(*centre))
    per_field = atom.hamiltonian(m, 1.0, 0.0) - atom.hamiltonian(m, 0.0, 0.0)
    couplings = states.vectors[:, own] @ per_field @ states.vectors
    others = np.setdiff1d(np.flatnonzero(couplings), own)
    gaps = states.energy[others] - states.energy[own]
    return StarkResponse(-couplings[own], 2 * _second_order(centre, couplings[others] ** 2, gaps))


def _second_order(centre: Rung, squares: Floats, gaps: Floats) -> float:
    if not gaps.all():
        title = centre[0].title(centre[1])
        raise InputError(f"{title} is degenerate, and has a linear Stark shift.")
    return float((squares / gaps).sum())
