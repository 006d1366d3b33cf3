"""Which states matter to the lines near zero, at some nearest distance and beyond it.

Weight flows out of the prepared state. In each step, a pair state at the energy E gains

    w = Σ coupling²·w′ / (E² + s²)

from the weights w′ of the step before, where s is a typical shift. Its score is Σ w·√(E² + s²),
which is about what it does to the energy of a line. All energies here are in units of s.

There are millions of pair states. So this is first done roughly, to choose a few hundred states of
each atom, and then exactly for the pairs of those.
"""

from typing import NamedTuple

import numpy as np

from ...common.progress import checkpoint
from ...common.units import Bools, Floats, Singles, from_au
from ...solver.folding import flushed
from ..diagonalized.ranking import MIXED_IN, SMALLEST_GAP
from .crowding import TYPICAL_SHIFT
from .shifted import ShiftedPair
from .shifted_atom import ChosenStates, Flow

STEPS = 5  # of the interaction, that are followed
OTHER_SUBLEVELS = 0.3  # what they count at the start, beside the prepared state
MIN_FOLLOWED_WEIGHT = 1e-8  # from which a state takes the next step
NEAR_ZERO = 1.5  # a state within this energy may cross zero,
NEAR_ZERO_FACTOR = 30.0  # so it counts this much more, and brings its own partners,
MAX_RAISED_WEIGHT = 0.04  # up to this weight
# The squared angular factors of two terms, on average, beside that of the dipole-dipole term:
DIPOLE_QUADRUPOLE = 2.0
QUADRUPOLE_QUADRUPOLE = 8.0

ENERGY_RANGE = 500  # of the histogram of one atom's states, either way. That is five manifolds
# The power that a rough weight is raised to. A product counts a rare pair state as doubly rare.
FLATTENING = 0.7
CHOSEN_SHARE = 0.4  # of the states of an atom, to reach the crowding radius,
MIN_CHOSEN = 250  # but at least so many,
MAX_CHOSEN = 800  # and at most so many, for the memory
SPARE_SHARE = 0.3  # of the chosen states of an atom, that only a check has


class Aim(NamedTuple):
    """What a ranking is made for: the `nearest` distance in crowding radii, which is `r` µm.

    `shift` is the typical one there, in GHz: the unit s of this module.
    """

    nearest: float
    r: float
    shift: float
    quadrupole: bool

    @property
    def strengths(self) -> dict[int, float]:
        """By the rank k of a multipole. With one of each atom, its square gives a coupling²."""
        dipole, quadrupole = (from_au(power) / self.r**power / self.shift for power in (3, 5))
        return {1: dipole, 2: quadrupole} if self.quadrupole else {1: dipole}


def _gap(energy: Floats) -> Floats:
    return np.sqrt(1 + energy**2)


def _raised(energy: Floats) -> Floats:
    """How much more a state counts because it may cross zero."""
    return 1 + NEAR_ZERO_FACTOR / (1 + ((energy / NEAR_ZERO) ** 2) ** 2)


def chosen_states(pair: ShiftedPair, aim: Aim) -> tuple[ChosenStates, ChosenStates]:
    """The states of each atom that score highest. Atoms of one species share theirs."""
    totals = dict.fromkeys(pair.atoms, np.zeros(1))
    for atom, score in zip(pair.atoms, _rough_scores(pair, aim)):
        totals[atom] = totals[atom] + score

    chosen = {}
    for atom, score in totals.items():
        own = np.concatenate(list(atom.own.values()))
        count = round(min(max(CHOSEN_SHARE * len(score), MIN_CHOSEN) / aim.nearest, MAX_CHOSEN))
        ranked = np.argsort(-score)[:count]
        leading = ranked[: round((1 - SPARE_SHARE) * count)]
        inner = leading[~atom.levels.edge[atom.level[leading]]]
        chosen[atom] = ChosenStates(atom, needed=np.union1d(own, inner), spare=ranked)
    return chosen[pair.atoms[0]], chosen[pair.atoms[1]]


def _rough_scores(pair: ShiftedPair, aim: Aim) -> list[Floats]:
    """For every state of each atom: the sum of the scores of all pair states that have it.

    The flow into a pair state is taken as a product, with one factor from each atom. The sum over
    the other atom is then a convolution over a histogram of its energies.
    """
    strengths = aim.strengths
    step = max(aim.shift, TYPICAL_SHIFT * pair.spacing)  # of the histogram, in GHz
    if aim.quadrupole:
        strengths[2] *= DIPOLE_QUADRUPOLE
    energies = np.arange(-2 * ENERGY_RANGE, 2 * ENERGY_RANGE + 1.0)
    gap = _gap(energies) * step / aim.shift
    score_per_flow = _raised(energies) / gap
    weight_per_flow = score_per_flow / gap

    owns = [atom.own[centre] for atom, centre in zip(pair.atoms, pair.centres)]
    bins = []
    weights = []
    scores = []
    for atom, own, place, origin in zip(pair.atoms, owns, pair.places, pair.origins):
        energy = (atom.energy - origin) / step
        bins.append(np.rint(energy.clip(-ENERGY_RANGE, ENERGY_RANGE)).astype(int) + ENERGY_RANGE)
        weight = np.zeros(len(energy))
        weight[own] = OTHER_SUBLEVELS / len(own) / _gap(energy[own]) ** 2
        weight[own[place]] = 1.0
        weights.append(weight)
        scores.append(np.zeros(len(energy)))

    of_atom = {atom: Flow(atom, strengths) for atom in set(pair.atoms)}
    for _ in range(STEPS):
        checkpoint()
        flows = [of_atom[atom].step(x / x.sum() ** 0.5) for atom, x in zip(pair.atoms, weights)]
        for side, other in ((0, 1), (1, 0)):
            flow = flows[side]
            at = bins[side]
            partners = np.bincount(bins[other], flows[other], 2 * ENERGY_RANGE + 1)
            partners[[0, -1]] = 0.0  # these hold all that lie beyond the range
            score = flow * np.correlate(score_per_flow, partners)[at]
            weight = flow * np.correlate(weight_per_flow, partners)[at]
            weight[owns[side]] = 0.0  # or most of it would only return to where it came from
            too_much = max(1.0, weight.sum() / MIXED_IN)
            scores[side] += score / too_much
            flattened = weight**FLATTENING
            weights[side] = flattened * weight.sum() / flattened.sum() / too_much
    return scores


def pair_scores(
    atoms: tuple[ChosenStates, ChosenStates],
    energy: Floats,
    is_own: Bools,
    prepared: tuple[int, int],
    aim: Aim,
    signs: int,
) -> Singles:
    """In GHz, as [sign, state of atom 1, state of atom 2]. `energy` is in GHz too.

    The first sign is that of the prepared state under the exchange of the atoms. If parity decides
    the sign of each state, both can share one array, and `signs` is 1.
    """
    energy = np.abs(energy / aim.shift).astype(np.float32)
    gap = _gap(energy)
    raised = _raised(energy)
    weight_per_flow = ~is_own / gap**2
    squares = {atom: _squared_multipoles(atom, aim) for atom in set(atoms)}

    weight = np.zeros((signs, *energy.shape), np.float32)
    weight[0][is_own] = OTHER_SUBLEVELS / is_own.sum() ** 0.5 / gap[is_own] ** 2
    weight[0][prepared] = 1.0
    score = np.zeros_like(weight)
    for step in range(STEPS):
        checkpoint()
        weight = _flow(weight, squares[atoms[0]], squares[atoms[1]])
        if step == 0:  # far out only these count, and with their true denominators
            score += weight / (energy + SMALLEST_GAP / aim.shift)
        weight *= weight_per_flow
        weight /= max(1.0, weight.sum() / MIXED_IN)
        for of_sign, total in zip(weight, score):  # in place, since these take MBs
            np.maximum(of_sign, np.minimum(of_sign * raised, MAX_RAISED_WEIGHT), out=of_sign)
            total += of_sign * gap
    return score * np.float32(aim.shift)


def _squared_multipoles(atom: ChosenStates, aim: Aim) -> list[Singles]:
    return [flushed(atom.multipole(k) ** 2 * np.float32(x)) for k, x in aim.strengths.items()]


def _flow(weight: Singles, one: list[Singles], two: list[Singles]) -> Singles:
    """Σ coupling² · weight into each pair state, from the squared multipoles of each atom.

    A dipole of one with a quadrupole of the other reverses the sign.
    """
    largest = weight.max(axis=0)
    i, j = (np.flatnonzero(largest.max(axis) > MIN_FOLLOWED_WEIGHT) for axis in (1, 0))
    followed = flushed(weight[:, i][:, :, j])
    by_dipole = one[0][:, i] @ followed
    if len(one) == 1:
        return by_dipole @ two[0][:, j].T
    by_quadrupole = one[1][:, i] @ followed
    with_dipole = by_dipole + DIPOLE_QUADRUPOLE * by_quadrupole[::-1]
    with_quadrupole = DIPOLE_QUADRUPOLE * by_dipole[::-1] + QUADRUPOLE_QUADRUPOLE * by_quadrupole
    flow = with_dipole @ two[0][:, j].T
    flow += with_quadrupole @ two[1][:, j].T
    return flow
