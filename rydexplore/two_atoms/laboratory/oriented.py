"""The pair in fields at one angle: its own states, their C3 and C6, and a basis around them.

Exchange of the two atoms is a symmetry at every angle. Along the axis the interaction also keeps
M1 + M2, and across it whether that is even or odd.
"""

from typing import NamedTuple

import numpy as np

from ...solver.hamiltonian import Block, Hamiltonian
from ...units import Bools, Floats, Ints
from ..diagonalized import basis, kronecker, ranking
from ..diagonalized.basis import Basis
from ..diagonalized.kronecker import Factor, Product
from .shifted import ShiftedPair, products

STRAIGHT = 1e-9  # a sine or cosine of θ under this is zero


class Own(NamedTuple):
    """The pair's own states (|i, j⟩ + sign·|j, i⟩)/√2, by the states of each atom.

    The sign is 0 for atoms of different species, which are never exchanged.
    """

    i: Ints
    j: Ints
    sign: Ints


class Oriented:
    """`energy`, `c3`, `c6` and the prepared `state` are over the `own` states."""

    def __init__(self, pair: ShiftedPair, theta: float) -> None:
        self.pair, self.theta, multiplet = pair, theta, pair.multiplet
        one, two = (x.ravel() for x in np.meshgrid(*pair.own, indexing="ij"))
        matrices = np.array(pair.effective(theta))  # c3 and c6 over |M1, M2⟩
        if multiplet.exchanges:
            to_exchanged = np.array(pair.effective(theta, exchanged=True))
            swap = np.arange(len(one)).reshape(len(pair.own[1]), -1).T.ravel()
            matrices += multiplet.symmetry * to_exchanged[:, swap]

        own, rows = [], []  # each own state, and its amplitudes over |M1, M2⟩
        for sign in pair.signs:
            for i, j in zip(one.tolist(), two.tolist()):
                row = 1.0 * (one == i) * (two == j)
                if multiplet.identical:
                    row = (row + sign * (one == j) * (two == i)) * (i <= j)
                if row.any():
                    own.append((i, j, sign))
                    rows.append(row / np.linalg.norm(row))
        self.own, self._turn = Own(*np.transpose(own)), np.array(rows)
        self.c3, self.c6 = map(self.over_own, matrices)
        self.energy = pair.energy[self.own.i, self.own.j]
        self.state = self._turn @ ((one == pair.prepared[0]) & (two == pair.prepared[1]))
        # The own states of each sign; and those of them that the prepared state can reach.
        self.by_sign = [np.flatnonzero(self.own.sign == sign) for sign in pair.signs]
        self.families = [x[self._is_reached(self.own.i[x], self.own.j[x])] for x in self.by_sign]

    def over_own(self, matrix: Floats) -> Floats:
        """From a matrix over |M1, M2⟩."""
        return self._turn @ (matrix + matrix.T) @ self._turn.T / 2

    def _is_reached(self, i: Ints, j: Ints) -> Bools:
        """Whether the interaction leads from the prepared state to |i, j⟩, as far as M tells."""
        one, two, (first, second) = self.pair.one, self.pair.two, self.pair.prepared
        change = np.rint(one.m[i] + two.m[j] - one.m[first] - two.m[second])
        if abs(np.sin(self.theta)) < STRAIGHT:
            return change == 0
        if abs(np.cos(self.theta)) < STRAIGHT:
            return change % 2 == 0
        return np.ones(change.shape, bool)

    def bases(self, size: int, every_m: bool = False) -> list[Basis]:
        """One for each family: its own states and the leading others, about `size` in all.

        With `every_m` the states are the same at every angle.
        """
        pair = self.pair
        others = np.where(pair.is_own, 0, pair.score)
        first, second = ranking.leading(others, size // len(pair.signs))
        if every_m:
            return [self._basis(own, first, second) for own in self.by_sign]
        reached = self._is_reached(first, second)
        return [self._basis(own, first[reached], second[reached]) for own in self.families]

    def _basis(self, own: Ints, first: Ints, second: Ints) -> Basis:
        pair, sign = self.pair, int(self.own.sign[own[0]])
        exists = (first != second) | (sign >= 0)  # |i, i⟩ − |i, i⟩ vanishes
        i = np.concatenate([self.own.i[own], first[exists]])
        j = np.concatenate([self.own.j[own], second[exists]])

        # ⟨i′j′|V|ij⟩ + sign·⟨i′j′|V|ji⟩, and a factor of 1/√2 for each |i, i⟩.
        weight = np.where((i == j) & bool(sign), 0.5**0.5, 1.0)
        used, (first, second) = _distinct(i, j, alike=pair.multiplet.one_species)
        xyz = [
            tuple(x[np.ix_(states, states)] for x in atom.xyz)
            for atom, states in zip((pair.one, pair.two), used)
        ]
        parts = []
        for a, b in products(xyz[0], xyz[1], self.theta):
            parts.append(Product(Factor(a, first, first), Factor(b, second, second), weight))
            if sign:
                crossed = Factor(a, first, second), Factor(b, second, first)
                parts.append(Product(*crossed, sign * weight))
        everything = slice(0, len(i))
        interaction = Block(everything, everything, kronecker.total(parts, weight))

        one, two = pair.one.levels, pair.two.levels
        levels = np.array([pair.one.level[i], pair.two.level[j]])
        if pair.multiplet.one_species:
            levels.sort(axis=0)
        made = Basis(
            h=Hamiltonian(pair.energy[i, j], [basis.term(3, [interaction])]),
            start=np.eye(len(own)),
            rank=np.arange(len(i)),
            pair=levels[0] * len(two.n) + levels[1],
            name=ranking.namer(pair.multiplet, one, two),
            spacing=pair.spacing,
            notes=ranking.notes([(one, levels[0]), (two, levels[1])]),
        )
        return made.complete(self.c6[np.ix_(own, own)])


def _distinct(i: Ints, j: Ints, alike: bool) -> tuple[list[Ints], list[Ints]]:
    """The states of each atom that occur in the pairs |i, j⟩, and the places of i and j there.

    Most do not occur. Atoms that are `alike` can be exchanged, so they share one list.
    """
    used = 2 * [np.union1d(i, j)] if alike else [np.unique(i), np.unique(j)]
    return used, [np.searchsorted(used[0], i), np.searchsorted(used[1], j)]
