"""What each source of error does to the states of a pair in the fields.

A source moves the bare levels (see `defect_errors.py`). By Hellmann and Feynman, an eigenstate in
the fields then moves by the mean over its bare levels: δE = Σ weight·δE(level).
"""

import numpy as np

from ...common.cache import kept
from ...common.units import Floats, Ints
from ...one_atom.ladder import Rung
from ...one_atom.neighbours import Neighbours
from ...one_atom.orbitals import DIPOLE
from ..coefficients.defect_errors import LevelErrors, level_errors
from ..coefficients.dispersion import Steps
from ..coefficients.interval import Moves, changes
from ..coefficients.multiplet import Multiplet
from .shifted import ShiftedPair

DIPOLE_STEPS = 2  # the errors of all series so near count, since a quadrupole reaches those


def errors_of(multiplet: Multiplet) -> LevelErrors:
    return level_errors(multiplet, DIPOLE_STEPS)


def of_pairs(pair: ShiftedPair, i: Ints, j: Ints) -> Moves:
    """As [source, pair state], for the eigenstates `i` of atom 1 with `j` of atom 2.

    They hold the change of each Förster defect, and of each squared coupling to the prepared pair.
    """
    one = _of_atom(pair, 0, i)
    two = _of_atom(pair, 1, j)
    return Moves(one.energy + two.energy, one.strength + two.strength)


def of_intermediate(pair: ShiftedPair, i: Ints, j: Ints) -> Moves:
    """The same, by their places among the pair's `intermediate` states."""
    one, two = pair.intermediate
    return of_pairs(pair, one.state[i], two.state[j])


def _of_atom(pair: ShiftedPair, which: int, states: Ints) -> Moves:
    """Of the transitions from its prepared sublevel."""
    atom = pair.atoms[which]
    centre = pair.centres[which]
    bare = _of_levels(pair.multiplet, atom.levels, centre)
    weights = atom.weights(np.append(states, atom.own[centre][pair.places[which]]))
    energy = bare.energy @ weights
    return Moves(energy[:, :-1] - energy[:, -1:], bare.strength @ weights[:, :-1])


@kept
def _of_levels(multiplet: Multiplet, levels: Neighbours, centre: Rung) -> Moves:
    """As [source, bare level]. A series whose errors are unknown stays put."""
    errors = errors_of(multiplet)
    own, n = centre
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
    return Moves(energy, strength)


def of_exchange(pair: ShiftedPair) -> Floats:
    """The relative change of the C3 by which two unlike states swap, for each source."""
    if not pair.multiplet.exchanges:
        return np.zeros(len(errors_of(pair.multiplet).sources))
    other = pair.atoms[0].own[pair.centres[1]]
    return _of_atom(pair, 0, other[:1]).strength[:, 0]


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
    moved = _of_atom(pair, which, states.state)
    return float(z[own]), (moved.strength - moved.energy / gap) @ parts / parts.sum()
