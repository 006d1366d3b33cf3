"""The pair states in the fields, and how much each matters.

Two atoms of one species have the states (|i, j⟩ + sign·|j, i⟩)/√2. The terms in R⁻³ and R⁻⁵ keep
that sign, and the dipole-quadrupole term reverses it. Without an electric field that term also
changes the parity of the pair, so each |i, j⟩ is reached with one sign only.
"""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...common.cache import kept
from ...common.units import Bools, Floats, Ints
from ..diagonalized.ranking import DIPOLE, QUADRUPOLE, leading
from . import ranking
from .crowding import TYPICAL_SHIFT, crowding_radius
from .shifted import ShiftedPair

STRAIGHT = 1e-9  # a sine, a cosine or an angular factor under this is zero


class Direction(Enum):
    """Of the line between the atoms, beside the laboratory axis."""

    ALONG = auto()
    ACROSS = auto()
    OBLIQUE = auto()

    @classmethod
    def of(cls, theta: float) -> "Direction":
        if abs(np.sin(theta)) < STRAIGHT:
            return cls.ALONG
        return cls.ACROSS if abs(np.cos(theta)) < STRAIGHT else cls.OBLIQUE

    def allows(self, change: Ints, sign_reversed: bool = False) -> Bools:
        """Whether the interaction can make these changes in M1 + M2.

        Along the axis it makes none. Across it, a change is odd if the sign has been reversed.
        """
        if self is Direction.ALONG:
            return change == 0
        if self is Direction.ACROSS:
            is_odd = change & 1  # far quicker than % 2
            return is_odd == sign_reversed
        return np.ones(change.shape, bool)


class PairStates(NamedTuple):
    """By the states `i` and `j` of each atom. The sign is 0 for atoms of different species."""

    i: Ints
    j: Ints
    sign: Ints


class PairSpace:
    """Every product of the chosen states of two atoms, as [state of atom 1, state of atom 2].

    They are chosen and ranked to hold from the `nearest` distance on, which is in crowding radii.
    """

    def __init__(self, pair: ShiftedPair, quadrupole: bool, nearest: float) -> None:
        self.multiplet = pair.multiplet
        self.spacing = pair.spacing
        self.mixed_parity = bool(pair.efield)
        self.orders = QUADRUPOLE if quadrupole else DIPOLE
        self.r = nearest * crowding_radius(pair.multiplet, pair.n)
        self.shift = TYPICAL_SHIFT * pair.spacing / nearest**3
        aim = ranking.Aim(nearest, self.r, self.shift, quadrupole)

        atoms = ranking.chosen_states(pair, aim)
        self.one, self.two = one, two = atoms
        self.own = one.own[pair.centres[0]], two.own[pair.centres[1]]  # by rising M
        self.prepared = int(self.own[0][pair.places[0]]), int(self.own[1][pair.places[1]])
        self.energy = pair.energy_of(one.energy, two.energy)

        is_own = pair.is_own(one, two)
        signs = 2 if self.mixed_parity else 1
        scores = ranking.pair_scores(atoms, self.energy, is_own, self.prepared, aim, signs)
        if self.multiplet.one_species:  # |i, j⟩ and |j, i⟩ are one state
            scores = np.triu(scores + scores.swapaxes(1, 2))
        if not self.mixed_parity:
            parity = np.outer(*(x.levels.parity[x.level].astype(np.int8) for x in atoms))
            scores = scores * np.equal.outer([1, -1], parity * parity[self.prepared])
        self._scores = scores * ~is_own

    def change_in_m(self, i: Ints, j: Ints) -> Ints:
        """Of M1 + M2, from the prepared state to |i, j⟩."""
        first, second = self.prepared
        one = self.one.m[i] - self.one.m[first]
        two = self.two.m[j] - self.two.m[second]
        return one.astype(np.int8) + two.astype(np.int8)

    def is_spare(self, states: PairStates) -> Bools:
        """Whether either atom is in a state that only serves a check."""
        return self.one.is_spare[states.i] | self.two.is_spare[states.j]

    def leading(
        self, signs: list[int], direction: Direction, count: int
    ) -> tuple[PairStates, Floats]:
        """Up to `count` states by falling score, and those scores in GHz.

        They are those that a prepared state with these `signs` can reach in this `direction`.
        """
        change = self.change_in_m(*np.ix_(*map(np.arange, self.energy.shape)))
        same = self._scores[0] * direction.allows(change)
        other = self._scores[1] * direction.allows(change, sign_reversed=True)
        if signs in ([1], [-1]):
            signs = [signs[0], -signs[0]]
            scores = np.array([same, other])
        else:
            scores = np.array([same + other] * len(signs))
        if -1 in signs:
            np.fill_diagonal(scores[signs.index(-1)], 0.0)  # |i, i⟩ − |i, i⟩ vanishes

        sign_and_i, j = leading(scores.reshape(-1, scores.shape[2]), count)
        place, i = np.divmod(sign_and_i, scores.shape[1])
        return PairStates(i, j, np.array(signs)[place]), scores[place, i, j]


pair_space = kept(PairSpace)
