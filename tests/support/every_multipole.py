"""The pair in fields with every term to R⁻⁵, by dense diagonalization, to test against.

It shares the eigenstates of one atom with the package, and nothing of the pair: it turns each
atom's multipoles onto the line between the atoms, multiplies them as in the paper, and chooses its
own basis.
"""

from math import factorial

import numpy as np
from scipy.linalg import block_diag, eigh, expm

from rydexplore.api.pair import system_of
from rydexplore.one_atom.orbitals import MULTIPOLES
from rydexplore.one_atom.stark import nearby
from rydexplore.one_atom.terms import steps
from rydexplore.two_atoms.driven import dynamics
from rydexplore.units import BOHR, from_au

ORDERS = (1, 1), (1, 2), (2, 1), (2, 2)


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

    def turned(self, k, theta, used):
        """{q: the component q along the line between the atoms}, among the states `used`."""
        q = np.arange(-k, k)
        raising = np.diag(np.sqrt(k * (k + 1) - q * (q + 1)), -1)
        wigner = expm(-theta * (raising - raising.T) / 2)
        change = np.subtract.outer(self.m[used], self.m[used]).astype(int).clip(-k, k)
        matrix = self.multipoles[k][np.ix_(used, used)]
        return {q: matrix * wigner[change + k, q + k].astype(np.float32) for q in range(-k, k + 1)}


class Reference:
    """`size` counts symmetrized states where inversion is a symmetry, and else products."""

    def __init__(self, pair, efield, bfield, theta, m1, m2, size=2600, quadrupole=True):
        system = system_of(pair)
        a, b = system.multiplet.levels(system.first)
        alike = system.multiplet.one_species
        one = OneAtom((a, b) if alike else (a,), efield, bfield)
        two = one if alike else OneAtom((b,), efield, bfield)
        self.own = own = one.state(a, m1), two.state(b, m2)
        energy = np.add.outer(one.energy - one.energy[own[0]], two.energy - two.energy[own[1]])
        score = _score(one, two, own, energy, max(x.nu[n] for x, n in (a, b)))
        if not np.sin(theta):
            score *= np.add.outer(one.m, two.m) == m1 + m2
        inverts = alike and own[0] == own[1] and not efield
        if alike:
            score = np.triu(score + score.T) if inverts else score + score.T
        top = np.argpartition(-score.ravel(), size)[:size]
        i, j = np.unravel_index(top[score.ravel()[top] > 0], score.shape)
        self.energy, self.prepared = energy[i, j], 1.0 * (i == own[0]) * (j == own[1])

        used = [np.union1d(i, j)] * 2 if alike else [np.unique(i), np.unique(j)]
        sign = (one.parity[i] * two.parity[j]).astype(np.float32)  # of the image under inversion
        norm = np.where((i == j) & inverts, 0.5**0.5, 1).astype(np.float32)
        i, j = np.searchsorted(used[0], i), np.searchsorted(used[1], j)
        self.terms = {}
        for k1, k2 in ORDERS if quadrupole else ORDERS[:1]:
            first, second = one.turned(k1, theta, used[0]), two.turned(k2, theta, used[1])
            power = k1 + k2 + 1
            total = self.terms.setdefault(power, np.zeros((len(i), len(i)), np.float32))
            for q in range(-min(k1, k2), min(k1, k2) + 1):
                below = np.prod([factorial(k + s * q) for k in (k1, k2) for s in (1, -1)]) ** 0.5
                left = first[q] * np.float32(
                    (-1) ** k2 * factorial(k1 + k2) / below * from_au(power)
                )
                total += left[:, i][i] * second[-q][:, j][j]
                if inverts:
                    total += (left[:, j] * sign)[i] * second[-q][:, i][j]
        for total in self.terms.values():
            total *= np.outer(norm, norm)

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
            blur = 0.3 * np.abs(values[np.abs(amplitude).argmax()]) + 1e-4
            response = amplitude / np.hypot(values, blur)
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


def _score(one, two, own, energy, nu):
    """Weight times energy, after five steps of any multipole at the crowding radius."""
    r, shift = crowding_radius(nu), 0.01 * one.levels.spacing
    gap = np.hypot(energy, shift).astype(np.float32)
    a, b = (
        sum(
            x.multipoles[k] ** 2 * np.float32(k * from_au(2 * k + 1) / r ** (2 * k + 1))
            for k in (1, 2)
        )
        for x in (one, two)
    )
    weight, score = np.zeros((2, *energy.shape), np.float32)
    weight[own] = 1
    for _ in range(5):
        i, j = (np.flatnonzero(weight.max(axis) > 1e-7) for axis in (1, 0))
        part = weight[np.ix_(i, j)]
        weight = (a[:, i] * (a[:, i] > 1e-12)) @ (part * (part > 1e-12)) @ (b * (b > 1e-12))[:, j].T
        weight /= gap**2
        weight[own] = 0
        weight *= np.where(gap < 2 * shift, np.float32(10), np.float32(1))  # these may cross zero
        weight /= max(1, weight.sum() / 0.5)
        score += weight * gap
    score[own] = np.inf
    return np.minimum(score, 1e6)


def double_excitation(lines, r, rabi_mhz):
    shift, weight = np.moveaxis(np.array([lines(x) for x in r]), 1, 0)
    return dynamics.double_excitation(shift, weight, rabi_mhz / 1e3)
