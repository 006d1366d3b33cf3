"""The potential of one (K, Ω) at zero field."""

from dataclasses import replace

import numpy as np

from ...solver.leading import Leading
from ...units import Bools, Floats
from ..coefficients import laws
from ..coefficients.system import System
from . import potential, quadrupoles, ranking, symmetrized
from .basis import Basis
from .potential import LOOSE, LOOSE_SPARE, Potential
from .problem import Problem, converge
from .spectrum import falling

# Sizes are in symmetrized pair states, and are doubled with the quadrupole terms.
SIZES = (350, 1400)  # for each ladder that shares an L
PICTURE_SIZES = (700, 1400)  # for a loose tolerance. The first also serves for every line
MAX_BASIS, MAX_PICTURE = 10_000, 2000
MAX_DISTANCES = 5000
TOLERANCE = 1e-3
# A shift under 1 Hz nears the rounding error of eigenvalues of many GHz, and so does one under a
# thousandth of C3/R³. Where other pairs also mix in by less than 1e-5, perturbation theory is the
# more exact, and is what is returned.
TINY_SHIFT, TINY_SHARE, TINY_MIXING = 1e-9, 1e-3, 1e-5


def problem(system: System, state: int, quadrupole: bool, basis_size: int | None) -> Problem:
    orders = ranking.QUADRUPOLE if quadrupole else ranking.DIPOLE
    c6 = system.blocks([6], state)[6]

    def build(size: int) -> list[Basis]:
        candidates = ranking.candidates(system.multiplet, system.first, orders)
        return [symmetrized.build(candidates, state, size).complete(c6)]

    def prepared(r: Floats) -> list[Floats]:
        return [laws.combined(system, _powers(quadrupole), state, r)[1]]

    size = min(basis_size, MAX_PICTURE) if basis_size else (1 + quadrupole) * PICTURE_SIZES[0]
    return Problem(system.head, build, prepared, size)


def potential_of(
    system: System,
    state: int,
    distances: Floats,
    quadrupole: bool,
    basis_size: int | None,
    tolerance: float,
) -> Potential:
    r, back = falling(distances)
    posed = problem(system, state, quadrupole, basis_size)
    sizes = [basis_size] if basis_size else _sizes(system, quadrupole, tolerance)
    found = converge(posed, sizes, r, tolerance, LOOSE_SPARE if tolerance >= LOOSE else 0.0)
    leading = found.leading
    law = laws.combined(system, _powers(quadrupole), state, r)[0]
    take_law(leading, law, _is_far(system, state, quadrupole, r))

    sound = (leading.overlap[:, 0] > 0.5) & (r >= system.le_roy_radius)
    incomplete, notes = np.zeros(len(r), bool), list[str]()
    if not quadrupole:
        incomplete, notes = quadrupoles.left_out(system, state, r, leading.shift[:, 0], sound)
    notes += found.notes + potential.unconverged(r, leading, sound, tolerance)
    power_laws = laws.curves(system, state, distances)
    return Potential(
        **vars(replace(power_laws, notes=(*notes, *power_laws.notes))),
        **potential.diagonalized(posed, found, distances, law),
        incomplete=incomplete[back],
        quadrupole=quadrupole,
        tolerance=tolerance,
        _at=lambda r: potential_of(system, state, r, quadrupole, basis_size, max(tolerance, LOOSE)),
    )


def take_law(leading: Leading, law: Floats, far: Bools, weight: Floats | None = None) -> None:
    """Put the perturbative shift in the place of the leading line, where that is `far`."""
    leading.shift[far, 0] = law[far]
    leading.overlap[far, 0] = 1.0 if weight is None else weight[far]
    leading.error[far] = leading.basis_error[far] = 0.0
    leading.intact[far] = True


def _powers(quadrupole: bool) -> tuple[int, ...]:
    return (3, 5, 6) if quadrupole else (3, 6)


def _sizes(system: System, quadrupole: bool, tolerance: float) -> list[int]:
    if tolerance >= LOOSE:
        return [(1 + quadrupole) * size for size in PICTURE_SIZES]
    scale = max(system.multiplet.a.crowding, system.multiplet.b.crowding, 1 + quadrupole)
    return [scale * size for size in SIZES]


def _is_far(system: System, state: int, quadrupole: bool, r: Floats) -> Bools:
    terms = sum(abs(system.values(power, state)[0]) / r**power for power in _powers(quadrupole))
    largest_c3 = np.abs(system.blocks([3], state)[3]).max()
    is_tiny = terms < np.maximum(TINY_SHIFT, TINY_SHARE * largest_c3 / r**3)
    mixing = 0.1 * (system.perturbative_radii[state] / r) ** 6
    return is_tiny & (mixing < TINY_MIXING)
