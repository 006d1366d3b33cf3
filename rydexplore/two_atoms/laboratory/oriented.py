"""A pair of atoms dressed by fields along z, with the line between them at θ to that axis.

With x′ and z′ turned by θ, V·R³ = x′x′ + yy − 2z′z′. As i·y is real, these are three real Kronecker
products. Exchange is the only symmetry that is left.
"""

from itertools import product

import numpy as np

from ...units import Ints
from ..diagonalized import ranking
from ..diagonalized.hamiltonian import Block, Factor, Hamiltonian, kronecker
from .shifted import ShiftedPair, products


class Oriented:
    """The pair at one angle. Its start states are the dressed |M1, M2⟩, symmetrized."""

    def __init__(self, pair: ShiftedPair, theta: float) -> None:
        self.pair, self.theta, multiplet = pair, theta, pair.multiplet
        one, two = (x.ravel() for x in np.meshgrid(*pair.own, indexing="ij"))
        matrices = np.array(pair.effective(theta))
        if multiplet.exchanges:
            back = np.array(pair.effective(theta, exchanged=True))
            order = np.arange(len(one)).reshape(len(pair.own[1]), -1).T.ravel()
            matrices += multiplet.symmetry * back[:, order]
        # Each start state as (state of atom 1, of atom 2, sign), and as a row over |M1, M2⟩.
        self.starts, rows = [], []
        for sign, (i, j) in product(pair.signs, zip(one.tolist(), two.tolist())):
            row = 1.0 * (one == i) * (two == j)
            if multiplet.identical:
                row = (row + sign * (one == j) * (two == i)) * (i <= j)
            if row.any():
                self.starts.append((i, j, sign))
                rows.append(row / np.linalg.norm(row))
        turn = np.array(rows)
        self.c3, self.c6 = turn @ (matrices + matrices.swapaxes(1, 2)) @ turn.T / 2
        self.energy = np.array([pair.energy[i, j] for i, j, _ in self.starts])
        self.state = turn @ ((one == pair.prepared[0]) & (two == pair.prepared[1]))

    def hamiltonian(self, size: int) -> tuple[Hamiltonian, list[str]]:
        """Over the start states and the leading others, about `size` in all."""
        pair, terms = self.pair, products(self.pair.one.xyz, self.pair.two.xyz, self.theta)
        first, second = ranking.leading(
            np.where(pair.is_start, 0, pair.score), size // len(pair.signs)
        )
        blocks, ranks = [], []
        states: list[Ints] = []
        at_start: list[int] = []
        for sign in pair.signs:
            own = np.array([(i, j) for i, j, s in self.starts if s == sign])
            others = np.column_stack([first, second])[(first != second) | (sign >= 0)]
            (i, j), offset = np.vstack([own, others]).T, sum(map(len, states))
            weight = np.where((i == j) & bool(sign), 0.5**0.5, 1.0)
            parts = [(Factor(a, i, i), Factor(b, j, j), weight) for a, b in terms]
            if sign:
                parts += [(Factor(a, i, j), Factor(b, j, i), sign * weight) for a, b in terms]
            place = slice(offset, offset + len(i))
            blocks.append(Block(3, place, place, kronecker(parts, weight)))
            states.append(np.column_stack([i, j]))
            ranks.append(np.arange(len(i)) * len(pair.signs))
            at_start += range(offset, offset + len(own))
        i, j = np.vstack(states).T
        start = np.zeros((len(at_start), len(i)))
        start[np.arange(len(at_start)), at_start] = 1.0
        one, two, count = pair.one, pair.two, len(pair.two.levels.n)
        levels = np.array([one.level[i], two.level[j]])
        levels = np.sort(levels, axis=0) if pair.multiplet.one_species else levels
        h = Hamiltonian(
            pair.energy[i, j],
            blocks,
            start,
            np.concatenate(ranks),
            levels[0] * count + levels[1],
            ranking.namer(pair.multiplet, one.levels, two.levels),
        )
        h.complete({3: self.c3, 6: self.c6})
        return h, ranking.notes([(one.levels, levels[0]), (two.levels, levels[1])])
