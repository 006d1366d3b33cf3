"""The pair states in the fields, and how much each matters.

Two atoms of one species have the states (|i, j⟩ + sign·|j, i⟩)/√2. The terms in R⁻³ and R⁻⁵ keep
that sign, and the dipole-quadrupole term reverses it. Without an electric field that term also
changes the parity of the pair, so each |i, j⟩ is reached with one sign only.
"""

from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...interrupt import checkpoint
from ...one_atom.stark import nearby
from ...solver.folding import flushed
from ...units import BOHR, HARTREE, Bools, Floats, Ints, Singles, from_au
from ..coefficients.multiplet import Label, Multiplet
from ..diagonalized import ranking
from .shifted_atom import ShiftedAtom

ROUNDING = 1e-11  # GHz: pair energies under this are zero
STRAIGHT = 1e-9  # a sine, a cosine or an angular factor under this is zero
CROWDED = 0.02  # the interaction over the spacing of the levels, at the crowding radius
# A basis is ranked for this shift, in spacings of the levels. It is typical of the crowding radius.
TYPICAL_SHIFT = 0.01
OTHER_SUBLEVELS = 0.3  # what they count in a ranking, beside the prepared state
STEPS = 4  # of the interaction that a ranking follows

# For `multipole_scores`:
MIN_FOLLOWED_WEIGHT = 1e-5  # from which a state takes the next step
NEAR_ZERO = 1.5  # in typical shifts: a state within this energy may cross zero,
NEAR_ZERO_FACTOR = 30.0  # so it counts this much more, and brings its own partners,
MAX_RAISED_WEIGHT = 0.04  # up to this weight
# The squared angular factors of two terms, on average, beside that of the dipole-dipole term:
DIPOLE_QUADRUPOLE = 2.0
QUADRUPOLE_QUADRUPOLE = 8.0


def crowding_radius(multiplet: Multiplet, n: int) -> float:
    """In µm. Inside it, pair states of other manifolds sweep through zero.

    Neighbouring pair states interact by about ν⁴/R³, and levels lie 1/ν³ apart. This is the R at
    which the ratio ν⁷/R³ of the two is `CROWDED`. Of unlike atoms, the higher one sets the spacing.
    """
    nu1, nu2 = (float(ladder.nu[rung]) for ladder, rung in multiplet.levels(n))
    return BOHR * (nu1**2 * nu2**2 * max(nu1, nu2) ** 3 / CROWDED) ** (1 / 3)


def hydrogenic_radius(multiplet: Multiplet, n: int) -> float:
    """In µm. Inside it, the pair lies among states of high L, which no basis here includes.

    Such states have dipoles of up to 3ν²/2, so their pairs spread by 2·(3ν₁²/2)·(3ν₂²/2)/R³. This
    is beyond the crowding radius only if ν is within 0.045 of a whole number, as for Li D.
    """
    levels = multiplet.levels(n)
    one, two = (1.5 * float(ladder.nu[rung]) ** 2 for ladder, rung in levels)
    gap = sum(nearby.gap_to_high_l(*level) for level in levels)
    gap = max(gap, ROUNDING / HARTREE)  # hydrogen has none, and its radius must stay a number
    return BOHR * (2 * one * two / gap) ** (1 / 3)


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

    def take(self, which: Ints | slice) -> "PairStates":
        return PairStates(self.i[which], self.j[which], self.sign[which])


class PairSpace:
    """Every product of the states of two atoms. Arrays are [state of atom 1, state of atom 2]."""

    def __init__(
        self,
        multiplet: Multiplet,
        n: int,
        sublevels: Label,
        atoms: tuple[ShiftedAtom, ShiftedAtom],
        mixed_parity: bool,
    ) -> None:
        self.multiplet, self.mixed_parity = multiplet, mixed_parity
        self.one, self.two = one, two = atoms
        a, b = multiplet.levels(n)
        self.own = one.own[a], two.own[b]  # the sublevels of each atom, by rising M
        self.spacing = min(one.levels.spacing, two.levels.spacing)
        self.crowding_radius = crowding_radius(multiplet, n)
        # The prepared state, by its places among those sublevels and among all states.
        self.places = round(sublevels[0] + multiplet.a.J), round(sublevels[1] + multiplet.b.J)
        self.prepared = i, j = int(self.own[0][self.places[0]]), int(self.own[1][self.places[1]])
        self.energy = np.add.outer(one.energy - one.energy[i], two.energy - two.energy[j])
        self.energy[np.abs(self.energy) < ROUNDING] = 0.0
        self.is_own = np.zeros(self.energy.shape, bool)
        self.is_own[np.ix_(*self.own)] = True
        if multiplet.one_species:
            self.is_own |= self.is_own.T

    @property
    def shift(self) -> float:
        return TYPICAL_SHIFT * self.spacing

    def change_in_m(self, i: Ints, j: Ints) -> Ints:
        """Of M1 + M2, from the prepared state to |i, j⟩."""
        first, second = self.prepared
        one, two = self.one.m[i] - self.one.m[first], self.two.m[j] - self.two.m[second]
        return one.astype(np.int8) + two.astype(np.int8)

    def _source(self) -> Floats:
        """The weights from which a ranking starts. Other sublevels count as far as they mix in."""
        own = np.ix_(*self.own)
        source = np.zeros(self.energy.shape)
        source[own] = 1 / (1 + (self.energy[own] / self.shift) ** 2)
        if self.multiplet.one_species:
            source[own[::-1]] = source[own]
        source *= OTHER_SUBLEVELS / self.is_own.sum() ** 0.5
        source[self.prepared] = 1.0
        return source

    @cached_property
    def dipole_score(self) -> Floats:
        """How much each state matters to the lines of the prepared state, with dipoles alone."""
        terms = [(3, from_au(3) * self.one.dipole**2, from_au(3) * self.two.dipole**2)]
        return self._once(ranking.importance(self.energy, self._source(), terms, self.shift, STEPS))

    @cached_property
    def multipole_scores(self) -> tuple[Floats, Floats]:
        """How much each state matters to any line near zero at the crowding radius, in GHz.

        The first is for the states with the sign of the prepared one, and the second for the other
        sign. As in `ranking.importance`, weight flows from state to state as coupling²/gap², and
        the score is weight times gap.
        """
        energy = np.abs(self.energy / self.shift).astype(np.float32)  # in typical shifts, as below
        gap = np.sqrt(1 + energy**2)
        weight_per_flow = ~self.is_own / gap**2
        raised = 1 + NEAR_ZERO_FACTOR / (1 + ((energy / NEAR_ZERO) ** 2) ** 2)
        of_atom = {atom: self._squared_multipoles(atom) for atom in {self.one, self.two}}

        weight = np.zeros((2, *energy.shape), np.float32)
        weight[0] = self._source()
        score = np.zeros_like(weight)
        for step in range(STEPS):
            checkpoint()
            weight = _flow(weight, of_atom[self.one], of_atom[self.two])
            if step == 0:  # far out only these count, and with their true denominators
                score += weight / (energy + ranking.SMALLEST_GAP / self.shift)
            weight *= weight_per_flow
            weight /= max(1.0, weight.sum() / ranking.MIXED_IN)
            for of_sign, total in zip(weight, score):  # in place, since these take MBs
                np.maximum(of_sign, np.minimum(of_sign * raised, MAX_RAISED_WEIGHT), out=of_sign)
                total += of_sign * gap
        score *= self.shift
        return self._once(score[0]), self._once(score[1])

    def _squared_multipoles(self, atom: ShiftedAtom) -> tuple[Singles, Singles]:
        """The product of one from each atom is a squared coupling, in typical shifts."""
        dipole, quadrupole = (
            atom.multipole(k) ** 2 * (from_au(power) / self.crowding_radius**power / self.shift)
            for k, power in ((1, 3), (2, 5))
        )
        return flushed(dipole.astype(np.float32)), flushed(quadrupole.astype(np.float32))

    def _once(self, score: Floats) -> Floats:
        """With each pair state of like atoms counted once, and without the pair's own."""
        score = np.triu(score + score.T) if self.multiplet.one_species else score
        return np.where(self.is_own, 0, score)

    def leading(self, scores: dict[int, Floats], count: int) -> tuple[PairStates, Floats]:
        """Up to `count` states by falling score, and those scores. `scores` go by the sign."""
        signs, stacked = list(scores), np.array(list(scores.values()))
        if -1 in signs:
            np.fill_diagonal(stacked[signs.index(-1)], 0.0)  # |i, i⟩ − |i, i⟩ vanishes
        sign_and_i, j = ranking.leading(stacked.reshape(-1, stacked.shape[2]), count)
        place, i = np.divmod(sign_and_i, stacked.shape[1])
        return PairStates(i, j, np.array(signs)[place]), stacked[place, i, j]

    def scores(self, signs: list[int], quadrupole: bool, direction: Direction) -> dict[int, Floats]:
        """The `multipole_scores` by sign, for a prepared state with these `signs`."""
        change = self.change_in_m(*np.ix_(*map(np.arange, self.energy.shape)))
        same, other = self.multipole_scores
        same = same * direction.allows(change)
        other = other * direction.allows(change, sign_reversed=True) * quadrupole
        if quadrupole and signs in ([1], [-1]):
            return {signs[0]: same, -signs[0]: other}
        return dict.fromkeys(signs, same + other)


def _flow(weight: Singles, one: tuple[Singles, Singles], two: tuple[Singles, Singles]) -> Singles:
    """Σ coupling² · weight into each state, as [sign, state of atom 1, state of atom 2].

    `one` and `two` are the squared dipole and quadrupole of each atom. A dipole of one with a
    quadrupole of the other reverses the sign.
    """
    largest = weight.max(axis=0)
    i, j = (np.flatnonzero(largest.max(axis) > MIN_FOLLOWED_WEIGHT) for axis in (1, 0))
    followed = flushed(weight[:, i][:, :, j])
    by_dipole, by_quadrupole = (multipole[:, i] @ followed for multipole in one)
    with_dipole = by_dipole + DIPOLE_QUADRUPOLE * by_quadrupole[::-1]
    with_quadrupole = DIPOLE_QUADRUPOLE * by_dipole[::-1] + QUADRUPOLE_QUADRUPOLE * by_quadrupole
    dipole, quadrupole = two
    flow = with_dipole @ dipole[:, j].T
    flow += with_quadrupole @ quadrupole[:, j].T
    return flow
