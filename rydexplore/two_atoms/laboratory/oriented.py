"""The pair in fields at one angle: its own states, their C3 and C6, and a basis around them."""

from functools import cached_property

import numpy as np

from ...notes import Note
from ...solver.hamiltonian import Hamiltonian
from ...units import Bools, Floats, Ints
from ..diagonalized import basis, ranking
from ..diagonalized.basis import Basis
from .interaction import Arranged
from .pair_states import Direction, PairSpace, PairStates
from .shifted import ShiftedPair


class OwnStates:
    """The pair's own states, those of R = ∞, and the prepared `state` over them.

    Two unlike states of one species are prepared with their `symmetry`, unless `as_product`: a
    laser on each atom prepares |a b⟩, which is half of each.
    """

    def __init__(self, pair: ShiftedPair, quadrupole: bool, as_product: bool = False) -> None:
        self.pair, multiplet, (first, second) = pair, pair.multiplet, pair.narrow.places
        if not multiplet.one_species:
            self.signs = [0]
        elif multiplet.exchanges:
            self.signs = [1, -1] if as_product else [multiplet.symmetry]
        else:
            self.signs = [1] if first == second else [1, -1]
        # In an electric field, the dipole-quadrupole term leads from one sign to the other.
        self.signs_mix = quadrupole and multiplet.one_species and bool(pair.efield)

        one, two = (x.ravel() for x in np.indices([len(x) for x in pair.narrow.own]))
        own, rows = [], []  # each own state, and its amplitudes over |M1, M2⟩
        for sign in [1, -1] if self.signs_mix else self.signs:
            for i, j in zip(one.tolist(), two.tolist()):
                row = 1.0 * (one == i) * (two == j)
                if multiplet.identical:
                    row = (row + sign * (one == j) * (two == i)) * (i <= j)
                if row.any():
                    own.append((i, j, sign))
                    rows.append(row / np.linalg.norm(row))
        self._places, self._turn = PairStates(*np.transpose(own)), np.array(rows)
        self.sign = self._places.sign
        state = self._turn @ ((one == first) & (two == second)) * np.isin(self.sign, self.signs)
        self.state = state / np.linalg.norm(state)

    def within(self, space: PairSpace) -> PairStates:
        return PairStates(space.own[0][self._places.i], space.own[1][self._places.j], self.sign)

    def effective(self, theta: float) -> tuple[Floats, Floats]:
        """c3 and c6 between them."""
        matrices = self._turn @ np.array(self.pair.effective(theta)) @ self._turn.T
        if self.pair.multiplet.exchanges:
            swap = (
                np.arange(self._turn.shape[1]).reshape(len(self.pair.narrow.own[1]), -1).T.ravel()
            )
            exchanged = np.array(self.pair.effective(theta, exchanged=True))[:, swap]
            matrices += self.sign * (self._turn @ exchanged @ self._turn.T)
        matrices *= self.sign[:, None] == self.sign
        c3, c6 = (matrices + matrices.swapaxes(1, 2)) / 2
        return c3, c6


class Oriented:
    """`energy`, `c3`, `c6` and the prepared `state` are over the `own` states."""

    def __init__(self, pair: ShiftedPair, theta: float, quadrupole: bool) -> None:
        self.pair, self.theta, self.quadrupole = pair, theta, quadrupole
        self._space = space = pair.wide if quadrupole else pair.narrow
        self._direction = Direction.of(theta)
        self._orders = ranking.QUADRUPOLE if quadrupole else ranking.DIPOLE
        self._own = own = OwnStates(pair, quadrupole)
        self.own, self.state = own.within(space), own.state
        self.c3, self.c6 = own.effective(theta)
        self.energy = space.energy[self.own.i, self.own.j]
        # The own states that the prepared state can reach, in groups that never mix.
        is_reached = self._is_reached(self.own)
        groups = [is_reached] if own.signs_mix else [own.sign == sign for sign in own.signs]
        self.families = [np.flatnonzero(group & is_reached) for group in groups]

    @cached_property
    def coefficients(self) -> dict[int, Floats]:
        """By the power of 1/R. An electric field gives each atom a dipole, and so the pair a c4."""
        found = {3: self.c3, 6: self.c6}
        if self.quadrupole:
            alone = Arranged(self._space, self.own, self.own.take(slice(0)))
            for power, blocks in alone.at_angle(self._orders, self.theta).items():
                if power != 3:
                    matrix = np.zeros((len(alone), len(alone)), np.float32)
                    basis.term(power, blocks).add_rows(np.arange(len(alone)), 1.0, matrix)
                    found[power] = matrix.astype(float)
        return found

    def _is_reached(self, states: PairStates) -> Bools:
        """Whether the interaction leads from the prepared state to these, as far as M tells."""
        change = self._space.change_in_m(states.i, states.j)
        is_reached = self._direction.allows(change)
        return is_reached | (self.quadrupole & self._direction.allows(change, sign_reversed=True))

    def bases(self, size: int) -> list[Basis]:
        """One for each family: its own states and the leading others, about `size` in all."""
        return [self._basis(own, size // len(self.families)) for own in self.families]

    def _basis(self, own: Ints, size: int) -> Basis:
        space, sign = self._space, int(self.own.sign[own[0]])
        if self.quadrupole:
            signs = self._own.signs if self._own.signs_mix else [sign]
            scores = space.scores(signs, True, Direction.OBLIQUE)
        else:
            scores = {sign: space.dipole_score}
        others, _ = space.leading(scores, size)
        others = others.take(np.flatnonzero(self._is_reached(others)))
        states = Arranged(space, self.own.take(own), others)
        blocks = states.at_angle(self._orders, self.theta)

        one, two = space.one.levels, space.two.levels
        levels = levels_of(states)
        made = Basis(
            h=Hamiltonian(states.energy, [basis.term(*term) for term in blocks.items()]),
            start=np.eye(len(own)),
            rank=states.rank,
            pair=levels[0] * len(two.n) + levels[1],
            name=ranking.namer(space.multiplet, one, two),
            spacing=space.spacing,
            notes=notes_on(states),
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
