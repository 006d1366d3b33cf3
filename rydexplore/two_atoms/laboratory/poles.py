"""The intermediate pairs that can give ⟨C6⟩ a pole in the fields, and when one is near.

A pair p adds −Vₚ²/Δₚ to ⟨C6⟩. A field moves its Förster defect Δₚ, and its zero is a pole.
"""

from typing import NamedTuple

import numpy as np

from ...common.notes import Kind, Notes
from ...common.text import fraction, frequency
from ...common.units import Floats, Ints
from ..coefficients.defined import RESONANT_DEFECT
from ..coefficients.system import System
from . import moves
from .in_fields import Setting, oriented
from .oriented import Oriented
from .shifted import ShiftedPair

MIN_SQUARE = 1e-4  # of the strongest coupling. A weaker pole is far narrower than its error
NEAR_SHARE = 0.5  # a pole is near if its part is this share of ⟨C6⟩ at zero field, without signs,
NEAR_DEFECT = 1 / 4  # and the fields have brought its defect under this share of what it was


class Candidates(NamedTuple):
    """Each is the state `i` of atom 1 with `j` of atom 2. Energies are in GHz."""

    i: Ints
    j: Ints
    square: Floats  # of the coupling, in (GHz µm³)²
    defect: Floats
    error: Floats  # of the defect; 0 if it is unknown
    near: Floats  # the size of the defect under which the pole is near; 0 if it was at zero field


def squares(pair: Oriented) -> Floats:
    """Of the prepared state's couplings. Within one species, |i j⟩ and |j i⟩ count as one pair."""
    square = pair.couplings(pair.state) ** 2 * np.isfinite(pair.pair.defects)
    return (
        square + square.T - np.diag(square.diagonal())
        if pair.pair.multiplet.one_species
        else square
    )


def candidates(pair: Oriented, which: tuple[Ints, Ints] | None = None) -> Candidates:
    """Those with a strong coupling, unless `which` names them."""
    square = squares(pair)
    once = np.triu(square) if pair.pair.multiplet.one_species else square
    strong = np.nonzero(once > MIN_SQUARE * once.max())
    gross_c6 = (square[strong] / _bare_defects(pair.pair, *strong)).sum()

    i, j = which or strong
    bare = _bare_defects(pair.pair, i, j)
    error = np.linalg.norm(moves.of_intermediate(pair.pair, i, j).energy, axis=0)
    near = np.minimum(square[i, j] / (NEAR_SHARE * gross_c6), NEAR_DEFECT * bare)
    near = np.maximum(near, RESONANT_DEFECT) + error
    return Candidates(i, j, square[i, j], pair.pair.defects[i, j], error, near * (bare > near))


def _bare_defects(pair: ShiftedPair, i: Ints, j: Ints) -> Floats:
    """Their sizes at zero field, by the levels that they are most like. None is quite zero."""
    defect = np.zeros(len(i))
    for atom, (ladder, n), states in zip(pair.atoms, pair.centres, (i, j)):
        defect += atom.levels.energy[atom.one_step_away.level[states]] - ladder.energy[n]
    return np.maximum(np.abs(defect), RESONANT_DEFECT)


def name_of(pair: ShiftedPair, i: int, j: int) -> tuple[str, str]:
    """The two levels that a pair state is most like; and its two M, as "(1, −1)"."""
    sides = [
        (atom.levels.place(atom.one_step_away.level[state]), atom.one_step_away.m[state])
        for atom, state in zip(pair.atoms, (i, j))
    ]
    if pair.multiplet.one_species:
        sides.sort(key=lambda side: side[0][0].energy[side[0][1]], reverse=True)
    (one, m1), (two, m2) = sides
    return pair.multiplet.name_of(one, two), f"({fraction(m1)}, {fraction(m2)})".replace("-", "−")


def notes(system: System, setting: Setting) -> Notes:
    """A warning, if the fields have brought a pole near."""
    if not (setting.efield or setting.bfield):
        return ()
    pair = oriented(system, setting)
    found = candidates(pair)
    is_near = np.abs(found.defect) < found.near
    if not is_near.any():
        return ()
    k = np.argmax(is_near * found.square / np.abs(found.defect))
    name = " ".join(name_of(pair.pair, found.i[k], found.j[k]))
    gap = frequency(abs(found.defect[k]))
    text = f"⟨C6⟩ is near a pole: these fields bring {name} within {gap} of the pair."
    return (Kind.RESONANCE.warning(text),)
