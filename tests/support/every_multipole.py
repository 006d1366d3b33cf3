"""The pair in fields with every term to R⁻⁵, by dense diagonalization, to test against.

It shares the eigenstates of one atom with the package, and nothing of the pair: it turns each
atom's multipoles onto the line between the atoms, multiplies them as in the paper, and chooses its
own basis.
"""

from math import factorial

import numpy as np
from scipy.linalg import block_diag, eigh, expm

from rydexplore.api.pair import system_of
from rydexplore.common.units import BOHR, from_au
from rydexplore.one_atom.orbitals import MULTIPOLES
from rydexplore.one_atom.stark import nearby
from rydexplore.one_atom.terms import steps
from rydexplore.two_atoms.driven import dynamics

ORDERS = (1, 1), (1, 2), (2, 1), (2, 2)
ROUNDS = 150, 400, 800, 1200  # the sizes of the bases that lead to the final one
CHOSEN_AT = 1.05, 1.3, 1.8  # crowding radii
LINES_FOLLOWED = 6
LEAST_AMPLITUDE = 1e-3  # smaller ones play no part in the choice


def crowding_radius(nu):
    return (nu**7 / 0.02) ** (1 / 3) * BOHR


class OneAtom:
    """Every eigenstate with an M up to four beyond the atom's own."""

    def __init__(self, centres, efield, bfield):
        atom = nearby.AtomInFields(*dict.fromkeys(centres))
        top = max(ladder.J for ladder, _ in centres) + 4
        ms = [m for m in steps(-top, top) if atom.with_m(m).size]
        self._of_m = {m: nearby.eigenstates(atom, m, efield, bfield) for m in ms}
        found = self._of_m.values()
        self.levels, self.energy = atom.levels, np.concatenate([x.energy for x in found])
        self.m = np.repeat(ms, [len(x.energy) for x in found])
        bare = np.concatenate([x.levels for x in found]), self.m
        vectors = block_diag(*(x.vectors for x in found)).astype(np.float32)
        vectors[np.abs(vectors) < 1e-9] = 0
        self.parity = np.sign(atom.levels.parity[bare[0]] @ vectors**2)
        self.multipoles = {
            k: vectors.T
            @ atom.levels.matrix(MULTIPOLES[k], bare, bare).astype(np.float32)
            @ vectors
            for k in (1, 2)
        }

    def state(self, centre, m):
        return np.flatnonzero(self.m == m)[self._of_m[m].like(self.levels.find(*centre))]

    def turned(self, k, theta, to, start):
        """{q: the component q along the line between the atoms}, between two sets of states."""
        q = np.arange(-k, k)
        raising = np.diag(np.sqrt(k * (k + 1) - q * (q + 1)), -1)
        wigner = expm(-theta * (raising - raising.T) / 2)
        change = np.subtract.outer(self.m[to], self.m[start]).astype(int).clip(-k, k)
        matrix = self.multipoles[k][to][:, start]
        return {q: matrix * wigner[change + k, q + k].astype(np.float32) for q in range(-k, k + 1)}


class Reference:
    """`size` counts symmetrized states where inversion is a symmetry, and else products.

    The basis is chosen in rounds. Each diagonalizes what it has, and takes from the whole space of
    products those states that would move the lines near zero most, in second order.
    """

    def __init__(self, pair, efield, bfield, theta, m1, m2, size=2600, quadrupole=True):
        system = system_of(pair)
        a, b = system.multiplet.levels(system.first)
        alike = system.multiplet.one_species
        self.one = one = OneAtom((a, b) if alike else (a,), efield, bfield)
        self.two = two = one if alike else OneAtom((b,), efield, bfield)
        self.own = own = one.state(a, m1), two.state(b, m2)
        self._theta, self._orders = theta, ORDERS if quadrupole else ORDERS[:1]
        self._energy = np.add.outer(*(x.energy - x.energy[i] for x, i in zip((one, two), own)))
        self._inverts = alike and own[0] == own[1] and not efield
        crowded = crowding_radius(max(x.nu[n] for x, n in (a, b)))

        self._take(*np.transpose([own]))
        for count in (*ROUNDS, size):
            score = sum(self._score(x * crowded) for x in CHOSEN_AT)
            score[own] = np.inf
            score = np.triu(score + score.T) if self._inverts else score
            top = np.argpartition(-score.ravel(), count)[:count]
            self._take(*np.unravel_index(top[score.ravel()[top] > 0], score.shape))

    def _multipoles(self, to, start):
        """Of each atom, as {(k, q): matrix}."""
        return (
            {(k, q): x for k in (1, 2) for q, x in atom.turned(k, self._theta, *states).items()}
            for atom, *states in zip((self.one, self.two), to, start)
        )

    def _products(self):
        """The interaction as (power of 1/R, factor, multipole of atom 1, that of atom 2)."""
        for k1, k2 in self._orders:
            power = k1 + k2 + 1
            for q in range(-min(k1, k2), min(k1, k2) + 1):
                below = np.prod([factorial(k + s * q) for k in (k1, k2) for s in (1, -1)]) ** 0.5
                factor = (-1) ** k2 * factorial(k1 + k2) / below * from_au(power)
                yield power, np.float32(factor), (k1, q), (k2, -q)

    def _take(self, i, j):
        """Make the products |i, j⟩ the basis."""
        self._i, self._j, self.energy = i, j, self._energy[i, j]
        self.prepared = 1.0 * (i == self.own[0]) * (j == self.own[1])
        self._sign = (self.one.parity[i] * self.two.parity[j]).astype(np.float32)  # of the image
        self._norm = np.where((i == j) & self._inverts, 0.5**0.5, 1).astype(np.float32)
        self._used = [np.union1d(i, j)] * 2 if self._inverts else [np.unique(i), np.unique(j)]
        self._places = i, j = np.searchsorted(self._used[0], i), np.searchsorted(self._used[1], j)
        self.terms = {}
        first, second = self._multipoles(self._used, self._used)
        for power, factor, a, b in self._products():
            left, right = factor * first[a], second[b]
            total = self.terms.setdefault(power, np.zeros((len(i), len(i)), np.float32))
            total += left[:, i][i] * right[:, j][j]
            if self._inverts:
                total += (left[:, j] * self._sign)[i] * right[:, i][j]
        for total in self.terms.values():
            total *= np.outer(self._norm, self._norm)

    def driven(self, r, vectors):
        """V applied to some vectors over the basis, as [vector, state of atom 1, of atom 2]."""
        grid = np.zeros((len(vectors), *map(len, self._used)), np.float32)
        grid[:, *self._places] = vectors * self._norm
        if self._inverts:
            grid[:, *self._places[::-1]] += vectors * self._norm * self._sign
            grid /= 2**0.5
        grid[np.abs(grid) < LEAST_AMPLITUDE] = 0
        i, j = (np.flatnonzero(grid.any(axis=(0, axis))) for axis in (2, 1))
        grid = grid[:, i][:, :, j]
        first, second = self._multipoles([slice(None)] * 2, [self._used[0][i], self._used[1][j]])
        lefts = {}
        for power, factor, a, b in self._products():
            lefts[b] = lefts.get(b, 0) + factor * np.float32(r**-power) * first[a]
        halves = np.concatenate([left @ grid for left in lefts.values()], axis=2)
        return halves @ np.hstack([second[b] for b in lefts]).T

    def _score(self, r):
        """For each product, its part in the energy of the lines that a laser sees at this R."""
        values, vectors = self._solve(r)
        amplitude = self.prepared @ vectors
        seen = np.abs(amplitude) ** 0.5 / np.hypot(values, _blur(values, amplitude))
        lines = np.argsort(-seen)[:LINES_FOLLOWED]
        weighted = (vectors[:, lines] * seen[lines] / seen.max()).T
        gap = np.hypot(self._energy, _blur(values, amplitude)).astype(np.float32)
        score = (self.driven(r, weighted) ** 2).sum(axis=0) / gap
        return score / _blur(values, amplitude)

    def __len__(self):
        return len(self.energy)

    def _solve(self, r):
        h = sum(v * np.float32(r**-power) for power, v in self.terms.items())
        h[np.abs(h) < 1e-12] = 0
        h[np.diag_indices(len(self))] += self.energy
        return eigh(h, driver="evd", overwrite_a=True, check_finite=False)

    def lines(self, r):
        """Every eigenvalue and its weight, in double precision."""
        h = np.diag(self.energy) + sum(v * r**-power for power, v in self.terms.items())
        values, vectors = eigh(h, driver="evd", overwrite_a=True, check_finite=False)
        return values, (self.prepared @ vectors) ** 2

    def between(self, near, far, anchors=5, each=36):
        """A function that gives the lines at any R, among the eigenstates of a few distances."""
        found = [self.prepared]
        for r in np.geomspace(near, far, anchors):
            values, vectors = self._solve(r)
            amplitude = self.prepared @ vectors
            response = amplitude / np.hypot(values, _blur(values, amplitude))
            order = np.argsort(-np.abs(response))
            rest = order[each:]
            found += [*vectors.T[order[:each]], vectors[:, rest] @ (amplitude / values)[rest]]
        found = np.array(found) / np.linalg.norm(found, axis=1, keepdims=True)
        _, sizes, states = np.linalg.svd(found, full_matrices=False)
        states = states[sizes > 1e-3]
        terms = {power: states @ (v @ states.T) for power, v in self.terms.items()}
        terms[0], prepared = states * self.energy @ states.T, states @ self.prepared

        def lines(r):
            values, vectors = np.linalg.eigh(sum(v * r**-power for power, v in terms.items()))
            return values, (prepared @ vectors) ** 2

        return lines


def _blur(values, amplitude):
    """In GHz: a part of the shift of the leading line. Lines within it count as near zero."""
    return 0.3 * np.abs(values[np.abs(amplitude).argmax()]) + 1e-4


def double_excitation(lines, r, rabi_mhz):
    shift, weight = np.moveaxis(np.array([lines(x) for x in r]), 1, 0)
    return dynamics.double_excitation(shift, weight, rabi_mhz / 1e3)
