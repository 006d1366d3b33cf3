"""The pair in fields at one angle: its own states, their C3 and C6, and a basis around them."""

from functools import cached_property

import numpy as np

from ...common.arrays import take
from ...common.notes import Note
from ...common.units import Floats, Ints
from ...solver.hamiltonian import Hamiltonian
from ..diagonalized import basis, ranking
from ..diagonalized.basis import Basis
from .interaction import Arranged
from .pair_states import Direction, PairSpace, PairStates, pair_space
from .shifted import ShiftedPair

NEAREST = 1.0  # in crowding radii: the distance for which the states are ranked
# Each sublevel is a state of its own here, so the scores fall off more slowly than at zero field.
# The error is therefore taken from all but this leading share of a basis.
SETTLED = 1 / 3


class OwnStates:
    """The pair's own states, those of R = ∞, and the prepared `state` over them.

    Two unlike states of one species are prepared with their `symmetry`, unless `as_product`: a
    laser on each atom prepares |a b⟩, which is half of each.
    """

    def __init__(self, pair: ShiftedPair, quadrupole: bool, as_product: bool = False) -> None:
        self.pair = pair
        multiplet = pair.multiplet
        first, second = pair.places
        if not multiplet.one_species:
            self.signs = [0]
        elif multiplet.exchanges:
            self.signs = [1, -1] if as_product else [multiplet.symmetry]
        else:
            self.signs = [1] if first == second else [1, -1]
        # In an electric field, the dipole-quadrupole term leads from one sign to the other.
        self.signs_mix = quadrupole and multiplet.one_species and bool(pair.efield)

        one, two = (x.ravel() for x in np.indices(pair.own_energy.shape))
        own = []
        rows = []  # the amplitudes of each own state over |M1, M2⟩
        for sign in [1, -1] if self.signs_mix else self.signs:
            for i, j in zip(one.tolist(), two.tolist()):
                row = 1.0 * (one == i) * (two == j)
                if multiplet.identical:
                    row = (row + sign * (one == j) * (two == i)) * (i <= j)
                if row.any():
                    own.append((i, j, sign))
                    rows.append(row / np.linalg.norm(row))
        self._places = PairStates(*np.transpose(own))
        self._turn = np.array(rows)
        self.sign = self._places.sign
        self.energy = pair.own_energy[self._places.i, self._places.j]
        self.change_in_m = self._places.i - first + self._places.j - second
        state = self._turn @ ((one == first) & (two == second)) * np.isin(self.sign, self.signs)
        self.state = state / np.linalg.norm(state)

    def within(self, space: PairSpace) -> PairStates:
        return PairStates(space.own[0][self._places.i], space.own[1][self._places.j], self.sign)

    def couplings(self, theta: float, vector: Floats) -> Floats:
        """⟨i, j|V|ψ⟩·R³ of each intermediate pair, where ψ is a `vector` over these states."""
        total = np.zeros(self.pair.defects.shape)
        for sign in np.unique(self.sign):
            amplitudes = (vector * (self.sign == sign)) @ self._turn
            direct = self.pair.couplings(theta, amplitudes.reshape(self.pair.own_energy.shape))
            total += (
                (direct + sign * direct.T) / 2**0.5 if self.pair.multiplet.exchanges else direct
            )
        return total

    def effective(self, theta: float) -> tuple[Floats, Floats]:
        """c3 and c6 between them."""
        matrices = self._turn @ np.array(self.pair.effective(theta)) @ self._turn.T
        if self.pair.multiplet.exchanges:
            places = np.arange(self.pair.own_energy.size)
            swap = places.reshape(self.pair.own_energy.shape[::-1]).T.ravel()
            exchanged = np.array(self.pair.effective(theta, exchanged=True))[:, swap]
            matrices += self.sign * (self._turn @ exchanged @ self._turn.T)
        matrices *= self.sign[:, None] == self.sign
        c3, c6 = (matrices + matrices.swapaxes(1, 2)) / 2
        return c3, c6


class Oriented:
    """`energy`, `c3`, `c6` and the prepared `state` are over the pair's own states."""

    def __init__(
        self, pair: ShiftedPair, theta: float, quadrupole: bool, as_product: bool = False
    ) -> None:
        self.pair = pair
        self.theta = theta
        self.quadrupole = quadrupole
        self._direction = direction = Direction.of(theta)
        self._own = own = OwnStates(pair, quadrupole, as_product)
        self.state = own.state
        self.energy = own.energy
        self.c3, self.c6 = own.effective(theta)

        # The own states that the prepared state can reach, in groups that never mix.
        is_reached = direction.allows(own.change_in_m)
        if quadrupole:
            is_reached |= direction.allows(own.change_in_m, sign_reversed=True)
        groups = [is_reached] if own.signs_mix else [own.sign == sign for sign in own.signs]
        self.families = [np.flatnonzero(group & is_reached) for group in groups]

    @property
    def _space(self) -> PairSpace:
        return pair_space(self.pair, self.quadrupole, NEAREST)

    @cached_property
    def coefficients(self) -> dict[int, Floats]:
        """By the power of 1/R. An electric field gives each atom a dipole, and so the pair a c4."""
        found = {3: self.c3, 6: self.c6}
        if self.quadrupole:
            own = self._own.within(self._space)
            alone = Arranged(self._space, own, take(own, slice(0)))
            for power, blocks in alone.at_angle(self.theta).items():
                if power != 3:
                    matrix = np.zeros((len(alone), len(alone)), np.float32)
                    basis.term(power, blocks).add_rows(np.arange(len(alone)), 1.0, matrix)
                    found[power] = matrix.astype(float)
        return found

    @property
    def means(self) -> dict[int, float]:
        """Of each of those, in the prepared state."""
        return {power: self.state @ c @ self.state for power, c in self.coefficients.items()}

    def couplings(self, vector: Floats) -> Floats:
        return self._own.couplings(self.theta, vector)

    def bases(self, size: int) -> list[Basis]:
        """One for each family: its own states and the leading others, about `size` in all."""
        each = size // len(self.families)
        return [self.basis_of(self.arranged(own, each), own) for own in self.families]

    def arranged(self, own: Ints, size: int) -> Arranged:
        space = self._space
        signs = self._own.signs if self._own.signs_mix else [int(self._own.sign[own[0]])]
        others, _ = space.leading(signs, self._direction, size)
        return Arranged(space, take(self._own.within(space), own), others)

    def basis_of(self, states: Arranged, own: Ints) -> Basis:
        space = states.space
        blocks = states.at_angle(self.theta)
        one = space.one.levels
        two = space.two.levels
        levels = levels_of(states)
        is_late = states.rank >= SETTLED * len(states)
        made = Basis(
            h=Hamiltonian(states.energy, [basis.term(*term) for term in blocks.items()]),
            start=np.eye(len(own)),
            rank=states.rank,
            pair=levels[0] * len(two.n) + levels[1],
            name=ranking.namer(space.multiplet, one, two),
            spacing=space.spacing,
            notes=notes_on(states),
            is_spare=space.is_spare(states.states) | is_late,
        )
        return made.complete(self.c6[np.ix_(own, own)])


def levels_of(states: Arranged) -> Ints:
    """The bare level that each atom is most like, as [atom, pair state]."""
    space = states.space
    levels = np.array([space.one.level[states.states.i], space.two.level[states.states.j]])
    return np.sort(levels, axis=0) if space.multiplet.one_species else levels


def notes_on(states: Arranged) -> list[Note]:
    """What a basis of these states assumes, and what it leaves out."""
    atoms = states.space.one.levels, states.space.two.levels
    return ranking.notes(list(zip(atoms, levels_of(states))))
