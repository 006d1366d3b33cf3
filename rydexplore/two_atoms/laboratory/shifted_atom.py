"""One atom of a pair, in the fields: its eigenstates, and the multipoles between them.

The fields lie along z, so they keep M, and each M is diagonalized by itself. That gives thousands
of eigenstates. C6 is a sum over those that are `OneStepAway`. A basis takes a `ChosenStates`.
"""

from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from ...common.cache import remembered
from ...common.progress import checkpoint
from ...common.units import Floats, Ints, Singles
from ...one_atom import angular
from ...one_atom.ladder import Rung
from ...one_atom.orbitals import DIPOLE, MULTIPOLES
from ...one_atom.stark import nearby
from ...one_atom.terms import steps
from ...solver.folding import flushed

MORE_M = 3  # beyond the level's J. A further M takes two steps, even with the quadrupole
WEAKEST_STEP = 1e-7  # squared, beside the strongest. Weaker ones do not change six figures of C6
MOST_IN_ONE_STEP = 600  # states, for the memory. An electric field spreads a step over many
SAME_STATE = 0.5  # the overlap from which an eigenstate in other fields continues one
LEAST_AMPLITUDE = 1e-4  # a level that no chosen state holds so much of is left out of them


def components(dipole: Floats, q: Floats) -> tuple[Floats, Floats, Floats]:
    """x, i·y and z, from the spherical components of r and the change `q` in M that each makes."""
    return -q * dipole / 2**0.5, -np.abs(q) * dipole / 2**0.5, (q == 0) * dipole


class OneStepAway(NamedTuple):
    """The states that a dipole reaches from the atom's own sublevels, with those among them."""

    state: Ints  # the place of each among all the eigenstates
    energy: Floats
    m: Floats
    level: Ints  # the bare level that each is most like
    own: dict[Rung, Ints]  # the places of each centre's sublevels, by rising M
    dipole: dict[Rung, Floats]  # ⟨state|r_q|sublevel⟩, where q is the change in M

    def xyz_from(self, centre: Rung) -> tuple[Floats, Floats, Floats]:
        """x, i·y and z as [state, sublevel]."""
        change_in_m = np.subtract.outer(self.m, self.m[self.own[centre]])
        return components(self.dipole[centre], change_in_m)


class ShiftedAtom:
    """Every eigenstate near some levels, the *centres*. Arrays run over them, by rising M."""

    def __init__(
        self, atom: nearby.AtomInFields, centres: tuple[Rung, ...], fields: nearby.Fields
    ) -> None:
        self.levels = atom.levels
        self.origin = atom.origin
        top = max(ladder.J for ladder, _ in centres) + MORE_M
        self.of_m: dict[float, nearby.States] = {}
        for m in steps(-top, top):
            checkpoint()
            if atom.with_m(m).size:
                self.of_m[m] = nearby.eigenstates(atom, m, *fields)

        every = self.of_m.values()
        self.energy = np.concatenate([x.energy for x in every])
        self.m = np.repeat(list(self.of_m), [len(x.energy) for x in every])
        self.level = np.concatenate([x.levels[np.abs(x.vectors).argmax(axis=0)] for x in every])
        self.places = {m: np.flatnonzero(self.m == m) for m in self.of_m}
        self.own = {centre: self._sublevels(centre) for centre in centres}

    def _sublevels(self, centre: Rung) -> Ints:
        """The eigenstates that the sublevels of a level become, by rising M."""
        level = self.levels.find(*centre)
        J = centre[0].J
        return np.array([self.places[m][self.of_m[m].like(level)] for m in steps(-J, J)])

    @cached_property
    def one_step_away(self) -> OneStepAway:
        dipole = {
            centre: np.column_stack([self._dipole_from(state) for state in states])
            for centre, states in self.own.items()
        }
        strength = (np.hstack(list(dipole.values())) ** 2).sum(axis=1)
        count = min(MOST_IN_ONE_STEP, (strength > WEAKEST_STEP * strength.max()).sum())
        kept = np.union1d(np.argsort(-strength)[:count], np.concatenate(list(self.own.values())))
        return OneStepAway(
            state=kept,
            energy=self.energy[kept],
            m=self.m[kept],
            level=self.level[kept],
            own={centre: np.searchsorted(kept, states) for centre, states in self.own.items()},
            dipole={centre: matrix[kept] for centre, matrix in dipole.items()},
        )

    def weights(self, states: Ints) -> Floats:
        """Of each bare level in some eigenstates, as [level, state]."""
        found = np.zeros((len(self.levels.n), len(states)))
        for m, block in self.of_m.items():
            at = np.flatnonzero(self.m[states] == m)
            found[np.ix_(block.levels, at)] = block.vectors[:, states[at] - self.places[m][0]] ** 2
        return found

    def successors(self, states: Ints, later: "ShiftedAtom") -> Ints:
        """What some of `one_step_away` become among those in slightly other fields; or else −1."""
        found = np.full(len(states), -1)
        for m in np.unique(self.one_step_away.m[states]).tolist():
            here = np.flatnonzero(self.one_step_away.m[states] == m)
            there = np.flatnonzero(later.one_step_away.m == m)
            overlap = (self.vectors(m, states[here]).T @ later.vectors(m, there)) ** 2
            rows, columns = np.nonzero(overlap > SAME_STATE)
            found[here[rows]] = there[columns]
        return found

    def vectors(self, m: float, states: Ints) -> Floats:
        """Some of `one_step_away` that have this M, as columns over the bare levels."""
        return self.of_m[m].vectors[:, self.one_step_away.state[states] - self.places[m][0]]

    def _dipole_from(self, state: int) -> Floats:
        """⟨i|r_q|state⟩ for every eigenstate i."""
        m = self.m[state]
        start = self.of_m[m]
        vector = start.vectors[:, state - self.places[m][0]]
        held = np.flatnonzero(vector)
        found = np.zeros(len(self.m))
        for to in self.of_m.keys() & {m - 1, m, m + 1}:
            end = self.of_m[to]
            bare = self.levels.matrix(DIPOLE, (end.levels, to), (start.levels[held], m))
            found[self.places[to]] = bare @ vector[held] @ end.vectors
        return found


class Flow:
    """How weight moves between the eigenstates of an atom, in one step of the interaction.

    The bare levels within an eigenstate are taken not to interfere, which is far quicker.
    """

    def __init__(self, atom: ShiftedAtom, strengths: dict[int, float]) -> None:
        every = atom.of_m.values()
        self._levels = atom.levels
        self._strengths = strengths
        self._bare = np.concatenate([x.levels for x in every]), atom.m  # as (level, M)
        shares = [flushed(x.vectors.astype(np.float32)) ** 2 for x in every]
        self._blocks = list(zip(shares, atom.places.values()))

    def step(self, weight: Floats) -> Floats:
        """About Σₖ strengthₖ · Σⱼ |⟨i|multipole k|j⟩|²·weightⱼ, for each eigenstate i."""
        start = weight.astype(np.float32)
        bare = np.concatenate([shares @ start[at] for shares, at in self._blocks]).astype(float)
        moved = np.zeros(len(bare), np.float32)
        for k, strength in self._strengths.items():
            moved += strength * self._levels.flow(MULTIPOLES[k], self._bare, bare)
        return np.concatenate([moved[at] @ shares for shares, at in self._blocks]).astype(float)


class ChosenStates:
    """Some eigenstates of an atom, over which the arrays run.

    Those that are `spare` only serve a check of convergence. They are the least important, and the
    outermost levels in L and in ν. If these matter, so may the states that were not chosen.
    """

    def __init__(self, atom: ShiftedAtom, needed: Ints, spare: Ints) -> None:
        kept = np.union1d(needed, spare)
        self.state = kept  # the place of each among all the eigenstates
        self.levels = atom.levels
        self.is_spare = ~np.isin(kept, needed)
        self.own = {centre: np.searchsorted(kept, states) for centre, states in atom.own.items()}
        self.energy = atom.energy[kept]
        self.m = atom.m[kept]
        self.level = atom.level[kept]
        self._of_m = {}  # the bare levels of each M, and the states as columns over those
        for m in np.unique(self.m).tolist():
            vectors = atom.of_m[m].vectors[:, kept[self.m == m] - atom.places[m][0]]
            is_held = np.abs(vectors).max(axis=1) > LEAST_AMPLITUDE
            self._of_m[m] = atom.of_m[m].levels[is_held], vectors[is_held]

    @remembered
    def multipole(self, k: int) -> Singles:
        """⟨i|rᵏ·C_kq|j⟩, where q is the change in M."""
        matrix = np.zeros((len(self.m), len(self.m)), np.float32)
        places = {m: slice(*np.searchsorted(self.m, [m, m + 1])) for m in self._of_m}
        for to, start in product(self._of_m, repeat=2):
            if 0 <= to - start <= k:
                block = self._block(k, to, start)
                matrix[places[to], places[start]] = block
                matrix[places[start], places[to]] = (-1) ** (to - start) * block.T
        return flushed(matrix)

    def _block(self, k: int, to: float, start: float) -> Floats:
        checkpoint()
        rows, left = self._of_m[to]
        columns, right = self._of_m[start]
        return left.T @ self.levels.matrix(MULTIPOLES[k], (rows, to), (columns, start)) @ right

    @remembered
    def tensor(self, k: int) -> Singles:
        """The multipole over √((k + q)!(k − q)!), as the interaction needs it."""
        steps_in_m = (self.m - self.m[0]).astype(np.int8)
        q = np.subtract.outer(steps_in_m, steps_in_m).clip(-k, k)
        roots = angular.factorial_roots(k).astype(np.float32)
        return self.multipole(k) / roots[q + k]
