"""The interaction between pair states in the fields, at any angle.

The multipoles k1 and k2 of the two atoms give a term of rank K = k1 + k2. If they change the M of
each atom by q1 and q2, and so M1 + M2 by Q, it is

    V·R^(K+1) = (−1)^k2 · T_k1,q1 · T_k2,q2 · √((K + Q)!(K − Q)!)·C_KQ(θ),

where T_kq = rᵏ·C_kq / √((k + q)!(k − q)!). Only the last factor depends on θ. So one matrix for
each power of 1/R serves every angle: each element is multiplied by the factor for its Q.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise, product

import numpy as np

from ...common.arrays import take
from ...common.units import Floats, Ints, Singles, from_au
from ...one_atom.angular import factorial_roots, wigner_d
from ...solver.hamiltonian import Block
from ..diagonalized import basis
from ..diagonalized.basis import Factor, Product
from .pair_states import STRAIGHT, PairSpace, PairStates
from .shifted_atom import ChosenStates


def angular_factors(power: int, theta: float) -> Singles:
    """For the term in 1/R**power, by Q + K."""
    K = power - 1
    harmonics = wigner_d(K, theta)[:, K]  # C_KQ(θ)
    harmonics[np.abs(harmonics) < STRAIGHT] = 0.0
    return (factorial_roots(K) * harmonics).astype(np.float32)


class Arranged:
    """The pair's own states and then some others, sorted into groups of one sign and parity.

    A term couples only some of these groups, so the interaction is a few blocks. `rank` is the
    place that each state had before. A group of over `largest` states is split.
    """

    def __init__(
        self, space: PairSpace, own: PairStates, others: PairStates, largest: int | None = None
    ) -> None:
        states = PairStates(*map(np.concatenate, zip(own, others)))
        is_other = np.arange(len(states.i)) >= len(own.i)
        keys = np.array([is_other, -states.sign, *_parities(space, states)])
        self.rank = np.lexsort(keys[::-1])
        self.space = space
        self.states = take(states, self.rank)
        self.energy = space.energy[self.states.i, self.states.j]
        self.m = space.change_in_m(self.states.i, self.states.j)
        ends = [0, *(1 + np.flatnonzero(np.diff(keys[:, self.rank]).any(axis=0))), len(self.rank)]
        starts = [x for first, last in pairwise(ends) for x in range(first, last, largest or last)]
        self._groups = [slice(*run) for run in pairwise([*starts, len(self.rank)])]

    def __len__(self) -> int:
        return len(self.rank)

    def blocks(self, scale: Floats | None = None) -> Iterator[tuple[int, Block]]:
        """Each with its power of 1/R, in GHz and µm, and still without its `angular_factors`.

        With a `scale`, the element between two states is multiplied by that of each.
        """
        i, j, sign = self.states
        weight = np.where((i == j) & (sign != 0), 0.5**0.5, 1.0)  # |i, i⟩ is its own image
        weight *= 1.0 if scale is None else scale
        for place, rows in enumerate(self._groups):
            yield from self._blocks_into(rows, self._groups[place:], weight)

    def _blocks_into(
        self, rows: slice, groups: list[slice], weight: Floats
    ) -> Iterator[tuple[int, Block]]:
        """From each of some groups into one."""
        space = self.space
        i, j, sign = self.states
        parity = np.array(_parities(space, self.states))
        into_one = _factors_into(space.one, i[rows])
        into_two = _factors_into(space.two, j[rows])
        for columns in groups:
            to = rows.start
            start = columns.start  # all states of a group are alike in what follows
            parts: dict[int, list[Product]] = {}
            # ⟨i′j′|V|ij⟩ + sign·⟨i′j′|V|ji⟩.
            images = [((0, 1), 1), ((1, 0), sign[start])] if sign[start] else [((0, 1), 1)]
            for (k1, k2), ((first, second), factor) in product(space.orders, images):
                power = k1 + k2 + 1
                change = parity[0, to] * parity[first, start], parity[1, to] * parity[second, start]
                keeps_parity = space.mixed_parity or change == ((-1) ** k1, (-1) ** k2)
                if keeps_parity and sign[to] == (-1) ** (k1 + k2) * sign[start]:
                    one = into_one(k1, self.states[first][columns])
                    two = into_two(k2, self.states[second][columns])
                    size = (-1) ** k2 * factor * from_au(power) * weight[columns]
                    parts.setdefault(power, []).append(Product(one, two, size))
            for power, terms in parts.items():
                yield power, Block(rows, columns, basis.sum_of_products(terms, weight[rows]))

    def at_angle(self, theta: float) -> dict[int, list[Block]]:
        """The blocks of each power of 1/R."""
        found: dict[int, list[Block]] = {3: []}
        for power, (rows, columns, matrix) in self.blocks():
            K = power - 1
            factors = angular_factors(power, theta)
            for m in np.unique(self.m[rows]):
                matrix[self.m[rows] == m] *= factors[np.clip(m - self.m[columns], -K, K) + K]
            found.setdefault(power, []).append(Block(rows, columns, matrix))
        return found


def _parities(space: PairSpace, states: PairStates) -> tuple[Ints, Ints]:
    """Of each atom; or zero, if an electric field has mixed them."""
    one = space.one
    two = space.two
    found = one.levels.parity[one.level[states.i]], two.levels.parity[two.level[states.j]]
    return (0 * found[0], 0 * found[1]) if space.mixed_parity else found


def _factors_into(atom: ChosenStates, states: Ints) -> Callable[[int, Ints], Factor]:
    """T_kq of one atom, into some of its states. Leaving out all the others saves time."""
    used, places = np.unique(states, return_inverse=True)
    tensor = cache(lambda k: atom.tensor(k)[used])
    return lambda k, start: Factor(tensor(k), places, start)
