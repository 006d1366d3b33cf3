"""The potential of one (K, Ω) at zero field."""

from dataclasses import replace

import numpy as np

from ...common.notes import Note
from ...common.units import Bools, Floats
from ..coefficients import laws
from . import converge, quadrupoles
from .potential import MIN_OWN_OVERLAP, Potential
from .problem import SPECTRUM_SIZE, ZeroField, falling

# Sizes are in symmetrized pair states.
BASIS_SIZES = (350, 1400)  # for each ladder that shares an L
LEAST_QUADRUPOLE_SIZES = (700, 2000)  # a singlet reaches many more states with those terms
LOOSE_BASIS_SIZES = (SPECTRUM_SIZE, 1400)  # for a picture, which then needs only one basis
MAX_BASIS_SIZE = 10_000
MAX_DISTANCES = 5000
TOLERANCE = 1e-3

# Perturbation theory is the more exact, and is what is returned, where the shift is very small:
TINY_SHIFT = 1e-9  # GHz: under this it nears the rounding error of eigenvalues of many GHz,
TINY_SHARE_OF_C3 = 1e-3  # and so it does under this share of C3/R³;
TINY_MIXING = 1e-5  # if the weight with which other pairs mix in is also under this


def potential_of(problem: ZeroField, distances: Floats, tolerance: float) -> Potential:
    system, state = problem.system, problem.state
    r, back = falling(distances)

    # Perturbation theory.
    power_laws = laws.curves(system, state, distances)

    # The diagonalization.
    found = converge.converge(problem, _sizes(problem, tolerance), r, tolerance)
    converge.take_law(found.leading, problem.law(r), _is_far(problem, r))
    shift, overlap = found.leading.shift[:, 0], found.leading.overlap[:, 0]

    # How far that can be trusted.
    sound = (overlap > MIN_OWN_OVERLAP) & (r >= system.le_roy_radius)
    incomplete, notes = np.zeros(len(r), bool), list[Note]()
    if not problem.quadrupole:
        missing = quadrupoles.missing(system, state, r)
        incomplete, notes = quadrupoles.left_out(r, shift, missing, sound)
    notes += converge.notes(r, found, sound, tolerance)

    return Potential(
        **vars(replace(power_laws, notes=(*notes, *power_laws.notes))),
        incomplete=incomplete[back],
        basis_size=found.basis_size,
        quadrupole=problem.quadrupole,
        tolerance=tolerance,
        problem=problem,
        leading=found.leading,
    )


def _sizes(problem: ZeroField, tolerance: float) -> list[int]:
    """The bases to try, from the smallest on."""
    if problem.basis_size:
        return [problem.basis_size]
    if tolerance >= converge.LOOSE:
        return list(LOOSE_BASIS_SIZES)
    multiplet = problem.system.multiplet
    sizes = max(multiplet.a.crowding, multiplet.b.crowding) * np.array(BASIS_SIZES)
    return (np.maximum(sizes, LEAST_QUADRUPOLE_SIZES) if problem.quadrupole else sizes).tolist()


def _is_far(problem: ZeroField, r: Floats) -> Bools:
    system, state = problem.system, problem.state
    largest_c3 = np.abs(system.blocks([3], state)[3]).max()
    is_tiny = problem.gross_law(r) < np.maximum(TINY_SHIFT, TINY_SHARE_OF_C3 * largest_c3 / r**3)
    mixing = 0.1 * (system.perturbative_radii[state] / r) ** 6
    return is_tiny & (mixing < TINY_MIXING)
