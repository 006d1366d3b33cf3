"""Where the quadrupole terms would matter, if a potential leaves them out."""

import numpy as np

from ...common.arrays import runs
from ...common.cache import remembered
from ...common.notes import Kind, Note
from ...common.units import Bools, Floats, from_au
from ...one_atom import angular
from ...one_atom.ladder import Rung
from ...one_atom.neighbours import Neighbours
from ...one_atom.orbitals import MULTIPOLES
from ..coefficients import laws
from ..coefficients.system import System
from . import ranking

NOTED = 0.01  # the share of the shift from which a note points them out
MATTERS = 0.1  # and that from which the curve is `incomplete`
SMALLEST_DEFECT = 1e-3  # GHz; it keeps a resonant pair from making C8 infinite


def missing(system: System, state: int, r: Floats) -> Floats:
    """What they would add to the shift of one (K, Ω), by perturbation theory."""
    with_c5, without = (laws.combined(system, p, state, r)[0] for p in ((3, 5, 6), (3, 6)))
    return with_c5 - without + _c8_of_eigenstate(system, state) / r**8


def left_out(r: Floats, shift: Floats, missing: Floats, sound: Bools) -> tuple[Bools, list[Note]]:
    """Where they matter, among the falling distances `r`; and a note that says so."""
    is_noted, matters = ((np.abs(missing) > x * np.abs(shift)) & sound for x in (NOTED, MATTERS))
    if not is_noted.any():
        return matters, []
    effects = {
        "change the shift by over 1 %": is_noted,
        "by over 10 %": matters,
        "and reverse its sign": (shift + missing) * shift < 0,
    }
    parts = [
        f"{text} {_where(r[sound], x[sound])}" for text, x in effects.items() if x[sound].any()
    ]
    note = (
        "This curve has dipoles only, which is the paper's approximation. The quadrupole terms "
        f"would {', '.join(parts)}."
    )
    return matters, [Kind.MODEL.remark(note)]


def _where(falling: Floats, chosen: Bools) -> str:
    r = falling[::-1]
    ends = [(f"{r[first]:.3g}", f"{r[after - 1]:.3g}") for first, after in runs(chosen[::-1])]
    if len(ends) > 2:
        ends = [(ends[0][0], ends[-2][1]), ends[-1]]
    return " and ".join(f"at {a} µm" if a == b else f"from {a} to {b} µm" for a, b in ends)


@remembered
def _c8_of_eigenstate(system: System, state: int) -> float:
    return c8(system, system.vectors()[:, state])


def c8(system: System, state: Floats) -> float:
    """C8 = −Σᵢ |⟨i|V_dq|ψ⟩|² / Δᵢ in GHz µm⁸: the dipole-quadrupole term in second order.

    The `state` is over |K, Ω⟩. C8 has no exchange part.
    """
    multiplet = system.multiplet
    total = 0.0
    js = multiplet.a.J, multiplet.b.J
    vector = system.layout.states @ state
    one, two = ranking.surroundings(multiplet, system.first)
    first, second = system.levels
    for k1, k2 in ((1, 2), (2, 1)):
        steps1 = _steps(one, first, k1)
        steps2 = _steps(two, second, k2)
        for j1, squares1, gaps1 in steps1:
            for j2, squares2, gaps2 in steps2:
                reached = angular.interaction((j1, j2), js, k1, k2) @ vector
                defect = np.add.outer(gaps1, gaps2)
                inverse = defect / (defect**2 + SMALLEST_DEFECT**2)
                total -= (reached @ reached) * (squares1 @ inverse @ squares2)
    return float(total) * from_au(4) ** 2


def _steps(levels: Neighbours, centre: Rung, k: int) -> list[tuple[float, Floats, Floats]]:
    """For each J that the multipole k reaches: its squared elements, and the gaps in GHz."""
    own = levels.find(*centre)
    squares = levels.from_level(own, MULTIPOLES[k]) ** 2
    gaps = levels.energy - levels.energy[own]
    groups = ((J, (levels.J == J) & (squares > 0)) for J in set(levels.J[squares > 0].tolist()))
    return [(J, squares[at], gaps[at]) for J, at in groups]
