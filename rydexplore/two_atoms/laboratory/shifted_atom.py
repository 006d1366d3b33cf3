"""One atom of a pair, in the fields: the eigenstates that matter, and the multipoles between them.

The fields lie along z, so they keep M, and each M is diagonalized by itself. Of those thousands of
eigenstates, a few hundred are kept: the ones that a few steps reach from the atom's own.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from ...interrupt import checkpoint
from ...one_atom import angular
from ...one_atom.ladder import Ladder
from ...one_atom.orbitals import QUADRUPOLE
from ...one_atom.stark import nearby
from ...one_atom.terms import steps
from ...solver.folding import flushed
from ...units import Floats, Ints, Singles

MORE_M = 2  # beyond the atom's own. A further M takes three dipole steps, and so hardly matters
MORE_M_WIDE = 3  # the same for the wide choice, since a quadrupole changes M by two in one step
DIRECT = 1e-4  # the weakest first step that is kept, squared, beside the strongest
MOST_DIRECT = 600  # states, for the memory. An electric field spreads that step over many
FURTHER = 170  # the states kept beyond those
FURTHER_WIDE = 550  # the same for the wide choice
LATER_STEPS = (1.0, 0.1)  # what a state counts that two steps reach, and three
# The same for the wide choice. A pair state that crosses zero may lie three steps away, and its
# partners, which set where it crosses, one or two more.
LATER_STEPS_WIDE = (1.0, 0.3, 0.1, 0.03)
NEGLIGIBLE = 1e-12  # in atomic units. The squares of smaller elements would be slow to compute with
QUADRUPOLE_STEP = 0.1  # what a quadrupole step counts, beside a dipole step

Centre = tuple[Ladder, int]


def components(dipole: Floats, q: Floats) -> tuple[Floats, Floats, Floats]:
    """x, i·y and z, from the spherical components of r and the change `q` in M that each makes."""
    return -q * dipole / 2**0.5, -np.abs(q) * dipole / 2**0.5, (q == 0) * dipole


class _EveryState:
    """All eigenstates near some levels, one M after another. Arrays run over them."""

    def __init__(
        self,
        atom: nearby.AtomInFields,
        centres: tuple[Centre, ...],
        fields: tuple[float, float],
        more_m: int,
    ) -> None:
        efield, bfield = fields
        self.levels = atom.levels
        self.top = max(ladder.J for ladder, _ in centres)
        of_m: dict[float, nearby.States] = {}
        for m in steps(-self.top - more_m, self.top + more_m):
            checkpoint()
            if atom.with_m(m).size:
                of_m[m] = nearby.eigenstates(atom, m, efield, bfield)

        self.energy = np.concatenate([x.energy for x in of_m.values()])
        self.m = np.repeat(list(of_m), [len(x.energy) for x in of_m.values()])
        leading = [x.levels[np.abs(x.vectors).argmax(axis=0)] for x in of_m.values()]
        self.level = np.concatenate(leading)  # the bare level that each is most like
        self._of_m = of_m
        self._places = {m: np.flatnonzero(self.m == m) for m in of_m}
        self.own = {centre: self._sublevels(centre) for centre in centres}

        # From one M to the same or the next. The way back has the same squares.
        self.bare_dipoles, self._squared_dipoles = {}, {}
        vectors = {m: x.vectors.astype(np.float32) for m, x in of_m.items()}
        for to, start in product(of_m, of_m):
            if to - start in (0, 1):
                checkpoint()
                self.bare_dipoles[to, start] = atom.dipole(to, start)
                dipole = self.bare_dipoles[to, start].astype(np.float32)
                if efield or bfield:
                    dipole = flushed(vectors[to]).T @ dipole @ flushed(vectors[start])
                self._squared_dipoles[to, start] = flushed(dipole) ** 2

    def _sublevels(self, centre: Centre) -> Ints:
        """The eigenstates that the sublevels of a level become, by rising M."""
        level, J = self.levels.find(*centre), centre[0].J
        return np.array([self._places[m][self._of_m[m].like(level)] for m in steps(-J, J)])

    def step(self, weight: Floats) -> Floats:
        """Σⱼ |⟨i|r|j⟩|²·weightⱼ for each state i."""
        flow, single = np.zeros(len(weight)), weight.astype(np.float32)
        for (to, start), squares in self._squared_dipoles.items():
            i, j = self._places[to], self._places[start]
            flow[i] += squares @ single[j]
            if to != start:
                flow[j] += single[i] @ squares
        return flow

    def quadrupole_step(self) -> Floats:
        """The same for the quadrupole, from the bare sublevels of the atom's own levels."""
        flow = np.zeros(len(self.m))
        own = np.concatenate(list(self.own.values()))
        for m, states in self._of_m.items():
            to = states.levels, np.full(len(states.levels), m)
            bare = self.levels.matrix(QUADRUPOLE, to, (self.level[own], self.m[own]))
            flow[self._places[m]] = ((states.vectors.T @ bare) ** 2).sum(axis=1)
        return flow

    def only(self, kept: Ints) -> dict[float, nearby.States]:
        """Some of the states, by their M."""
        chosen = {m: np.isin(places, kept) for m, places in self._places.items()}
        return {
            m: x._replace(energy=x.energy[chosen[m]], vectors=x.vectors[:, chosen[m]])
            for m, x in self._of_m.items()
        }


class ShiftedAtom:
    """Some eigenstates, over which the arrays run. `own` has the sublevels of each centre."""

    def __init__(self, every: _EveryState, kept: Ints, precision: type) -> None:
        self.levels = every.levels
        self.own = {centre: np.searchsorted(kept, states) for centre, states in every.own.items()}
        self.energy = every.energy[kept]
        self.m = every.m[kept]
        self.level = every.level[kept]
        self._of_m = every.only(kept)
        self.dipole = self._from_bare(every.bare_dipoles.items(), precision)
        self._tensors: dict[int, Singles] = {}

    @cached_property
    def quadrupole(self) -> Floats:
        """⟨i|r²·C_2q|j⟩, as `dipole` is ⟨i|r_q|j⟩. Here q is the change in M."""
        sublevels = {m: (x.levels, np.full(len(x.levels), m)) for m, x in self._of_m.items()}
        blocks = (
            ((to, start), self.levels.matrix(QUADRUPOLE, sublevels[to], sublevels[start]))
            for to, start in product(sublevels, repeat=2)
            if to - start in (0, 1, 2)
        )
        return self._from_bare(blocks, np.float32)

    def multipole(self, k: int) -> Floats:
        return self.dipole if k == 1 else self.quadrupole

    def tensor(self, k: int) -> Singles:
        """The multipole over √((k + q)!(k − q)!), as the interaction needs it."""
        if k not in self._tensors:
            steps_in_m = (self.m - self.m[0]).astype(np.int8)
            q = np.subtract.outer(steps_in_m, steps_in_m).clip(-k, k)
            tensor = self.multipole(k).astype(np.float32)
            tensor /= angular.factorial_roots(k).astype(np.float32)[q + k]
            self._tensors[k] = flushed(tensor)
        return self._tensors[k]

    def _from_bare(
        self, blocks: Iterable[tuple[tuple[float, float], Floats]], precision: type
    ) -> Floats:
        """From the bare matrices that lead from one M to another, which is no lower."""
        matrix: Floats = np.zeros((len(self.m), len(self.m)), precision)
        places = {m: slice(*np.searchsorted(self.m, [m, m + 1])) for m in self._of_m}
        for (to, start), bare in blocks:
            checkpoint()
            part = self._of_m[to].vectors.T @ bare @ self._of_m[start].vectors
            matrix[places[to], places[start]] = part
            matrix[places[start], places[to]] = (-1) ** (to - start) * part.T
        matrix[np.abs(matrix) < NEGLIGIBLE] = 0.0
        return matrix

    def xyz_from(self, states: Ints) -> tuple[Floats, Floats, Floats]:
        """The `components` of r, from these states to all."""
        return components(self.dipole[:, states], np.subtract.outer(self.m, self.m[states]))


class Choices(NamedTuple):
    """Two choices of one atom's states."""

    narrow: ShiftedAtom  # enough for C6, and for the lines that hold the prepared state
    wide: ShiftedAtom  # also has what the quadrupole reaches, and the partners of weak lines


def shifted_atom(
    atom: nearby.AtomInFields, centres: tuple[Centre, ...], fields: tuple[float, float], light: bool
) -> Choices:
    """Each has the own states, those one step away, and the likeliest of those further on.

    A `light` atom has only the narrow choice, which then stands for both.
    """
    every = _EveryState(atom, centres, fields, MORE_M if light else MORE_M_WIDE)
    own = np.concatenate(list(every.own.values()))
    energies = every.energy[[states[0] for states in every.own.values()]]
    gap = np.abs(every.energy[:, None] - energies).min(axis=1)
    nearness = 1 / (1 + (gap / every.levels.spacing) ** 2)

    def scaled(flow: Floats) -> Floats:
        flow[own] = 0.0
        return flow / (flow.max() or 1.0)

    first = scaled(every.step(np.isin(np.arange(len(gap)), own).astype(float)))
    direct = np.argsort(-first)[: min(MOST_DIRECT, (first > DIRECT).sum())]

    def choice(
        start: Floats, more_m: int, later_steps: tuple[float, ...], further: int, precision: type
    ) -> ShiftedAtom:
        is_allowed = np.abs(every.m) <= every.top + more_m
        reached, score = start, nearness * (start - first)
        for worth in later_steps:
            reached = scaled(is_allowed * every.step(nearness * reached))
            score += worth * nearness * reached
        score[direct] = 0.0
        kept = np.concatenate([own, direct, np.argsort(-score)[:further]])
        return ShiftedAtom(every, np.unique(kept), precision)

    narrow = choice(first, MORE_M, LATER_STEPS, FURTHER, np.float64)  # which gives the exact C6
    if light:
        return Choices(narrow, narrow)
    with_quadrupole = first + QUADRUPOLE_STEP * scaled(every.quadrupole_step())
    wide = choice(with_quadrupole, MORE_M_WIDE, LATER_STEPS_WIDE, FURTHER_WIDE, np.float32)
    return Choices(narrow, wide)
