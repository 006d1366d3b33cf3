"""One atom of a pair, in the fields: the eigenstates that matter, and the dipoles between them.

The fields lie along z, so they keep M, and each M is diagonalized by itself. Of those thousands of
eigenstates, a few hundred are kept: the ones that a few dipole steps reach from the atom's own.
"""

from itertools import product

import numpy as np

from ...interrupt import checkpoint
from ...one_atom.ladder import Ladder
from ...one_atom.stark import nearby
from ...one_atom.terms import steps
from ...units import Floats, Ints

MORE_M = 2  # beyond the atom's own. A further M takes three dipole steps, and so hardly matters
DIRECT = 1e-4  # the weakest first step that is kept, squared, beside the strongest
MOST_DIRECT = 600  # states, for the memory. An electric field spreads that step over many
FURTHER = 170  # the states kept beyond those
THIRD_STEP = 0.1  # what a state that three steps reach counts, beside one that two reach

Centre = tuple[Ladder, int]


def components(dipole: Floats, q: Floats) -> tuple[Floats, Floats, Floats]:
    """x, i·y and z, from the spherical components of r and the change `q` in M that each makes."""
    return -q * dipole / 2**0.5, -np.abs(q) * dipole / 2**0.5, (q == 0) * dipole


class _EveryState:
    """All eigenstates near some levels, one M after another. Arrays run over them."""

    def __init__(self, centres: tuple[Centre, ...], efield: float, bfield: float) -> None:
        atom = nearby.atom_around(*centres)
        self.levels = atom.levels
        top = max(ladder.J for ladder, _ in centres) + MORE_M
        of_m: dict[float, nearby.States] = {}
        for m in steps(-top, top):
            checkpoint()
            if atom.with_m(m).size:
                of_m[m] = nearby.eigenstates(atom, m, efield, bfield)

        self.energy = np.concatenate([x.energy for x in of_m.values()])
        self.m = np.repeat(list(of_m), [len(x.energy) for x in of_m.values()])
        leading = [x.levels[np.abs(x.vectors).argmax(axis=0)] for x in of_m.values()]
        self.level = np.concatenate(leading)  # the bare level that each is most like
        self._of_m = of_m
        self._places = {m: np.flatnonzero(self.m == m) for m in of_m}

        # From one M to the same or the next. The way back is the transpose, but for its sign.
        self._dipoles = {}
        for to, start in product(of_m, of_m):
            if to - start in (0, 1):
                checkpoint()
                bare = atom.dipole(to, start)
                self._dipoles[to, start] = of_m[to].vectors.T @ bare @ of_m[start].vectors

    def sublevels(self, centre: Centre) -> Ints:
        """The eigenstates that the sublevels of a level become, by rising M."""
        level, J = self.levels.find(*centre), centre[0].J
        return np.array([self._places[m][self._of_m[m].like(level)] for m in steps(-J, J)])

    def step(self, weight: Floats) -> Floats:
        """Σⱼ |⟨i|r|j⟩|²·weightⱼ for each state i."""
        flow = np.zeros(len(weight))
        for (to, start), dipole in self._dipoles.items():
            i, j, squares = self._places[to], self._places[start], dipole**2
            flow[i] += squares @ weight[j]
            if to != start:
                flow[j] += weight[i] @ squares
        return flow

    def dipoles_among(self, states: Ints) -> Floats:
        """⟨i|r_q|j⟩, where q is the change in M."""
        matrix = np.zeros((len(states), len(states)))
        for (to, start), dipole in self._dipoles.items():
            i, j = np.flatnonzero(self.m[states] == to), np.flatnonzero(self.m[states] == start)
            part = dipole[states[i] - self._places[to][0]][:, states[j] - self._places[start][0]]
            matrix[np.ix_(i, j)] = part
            if to != start:
                matrix[np.ix_(j, i)] = -part.T
        return matrix


class ShiftedAtom:
    """The eigenstates that matter around some levels, the `centres`. Arrays run over those states.

    `own` gives the sublevels of each centre, and `strength` the squared dipoles.
    """

    def __init__(self, centres: tuple[Centre, ...], efield: float, bfield: float) -> None:
        every = _EveryState(centres, efield, bfield)
        own = {centre: every.sublevels(centre) for centre in centres}
        kept = _reached(every, list(own.values()))
        self.levels = every.levels
        self.own = {centre: np.searchsorted(kept, states) for centre, states in own.items()}
        self.energy = every.energy[kept]
        self.m = every.m[kept]
        self.level = every.level[kept]
        dipole = every.dipoles_among(kept)
        self.strength = dipole**2
        self.xyz = components(dipole, np.subtract.outer(self.m, self.m))


def _reached(every: _EveryState, own: list[Ints]) -> Ints:
    """The own states, those one dipole step away, and the likeliest of those further on."""
    starts = np.concatenate(own)
    centres = every.energy[[states[0] for states in own]]
    gap = np.abs(every.energy[:, None] - centres).min(axis=1)
    nearness = 1 / (1 + (gap / every.levels.spacing) ** 2)

    def step(weight: Floats) -> Floats:
        flow = every.step(weight)
        flow[starts] = 0.0
        return flow / flow.max()

    first = step(np.isin(np.arange(len(gap)), starts).astype(float))
    second = step(nearness * first)
    third = step(nearness * second)
    direct = np.argsort(-first)[: min(MOST_DIRECT, (first > DIRECT).sum())]
    score = nearness * (second + THIRD_STEP * third)
    score[direct] = 0.0
    return np.unique(np.concatenate([starts, direct, np.argsort(-score)[:FURTHER]]))
