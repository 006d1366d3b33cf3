"""What each source of error does to the states of a pair in the fields.

A source moves the bare levels (see `defect_errors.py`). By Hellmann and Feynman, an eigenstate in
the fields then moves by the mean over its bare levels: δE = Σ weight·δE(level).
"""

from typing import NamedTuple

import numpy as np

from ...common.cache import remembered
from ...common.units import Floats, Ints
from ...one_atom.orbitals import DIPOLE
from ..coefficients.defect_errors import level_errors
from ..coefficients.dispersion import Steps
from ..coefficients.interval import Moves, changes
from .shifted import ShiftedPair


class PairMoves(NamedTuple):
    """Of atom 1 and of atom 2, over their `intermediate` states."""

    one: Moves
    two: Moves

    def of_defects(self, i: Ints, j: Ints) -> Floats:
        """In GHz, as [source, pair state]."""
        return self.one.energy[:, i] + self.two.energy[:, j]

    def of_strengths(self, i: Ints, j: Ints) -> Floats:
        """The relative change of each squared coupling, as [source, pair state]."""
        return self.one.strength[:, i] + self.two.strength[:, j]


@remembered
def moves(pair: ShiftedPair) -> PairMoves:
    return PairMoves(_of_atom(pair, 0), _of_atom(pair, 1))


def _of_atom(pair: ShiftedPair, which: int) -> Moves:
    """The transitions from its prepared sublevel. A series with unknown errors stays put."""
    errors = level_errors(pair.multiplet)
    atom = pair.atoms[which]
    levels = atom.levels
    own, n = pair.centres[which]
    energy, strength = np.zeros((2, len(errors.sources), len(levels.n)))
    for place, ladder in enumerate(levels.ladders):
        if ladder not in errors.energy or own not in errors.energy:
            continue
        is_on_it = levels.ladder == place
        rungs = levels.n[is_on_it]
        energy[:, is_on_it] = errors.energy[ladder][:, rungs]
        if ladder in own.partners():
            dipole = ladder.element(rungs[None], DIPOLE, own, np.array([[n]]))
            steps = Steps(ladder, rungs[None], levels.energy[None, is_on_it], dipole)
            strength[:, is_on_it] = changes(errors, own, np.array([n]), steps).strength[:, 0]

    energy = atom.mean_over_levels(energy)
    prepared = atom.own[own, n][pair.places[which]]
    reached = atom.one_step_away.state
    return Moves(
        energy=energy[:, reached] - energy[:, [prepared]],
        strength=atom.mean_over_levels(strength)[:, reached],
    )


def of_induced_dipole(pair: ShiftedPair, which: int) -> tuple[float, Floats]:
    """The dipole that the electric field gives an atom, and its relative change for each source.

    It goes as the polarizability, Σᵢ zᵢ²/Eᵢ.
    """
    states = pair.intermediate[which]
    centre = pair.centres[which]
    own = states.own[centre][pair.places[which]]
    z = states.xyz_from(centre)[2][:, pair.places[which]]
    gap = states.energy - states.energy[own]
    gap[gap == 0] = np.inf
    parts = z**2 / gap
    moved = moves(pair)[which]
    return float(z[own]), (moved.strength - moved.energy / gap) @ parts / parts.sum()
