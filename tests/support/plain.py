"""A slow and plain version of the physics, to test against.

It shares only the levels and the radial functions with the package, and those are tested against
mpmath. Angular factors come from spherical harmonics on a grid and from uncoupling L and S, with
no 6j symbol; the interaction is written out in Cartesian form; no symmetry is used.
"""

from functools import cache
from itertools import product

import numpy as np
from scipy.special import factorial, lpmv

from rydexplore.common.units import from_au
from rydexplore.one_atom import radial
from rydexplore.one_atom.terms import steps, terms_of

_COS, _WEIGHT = np.polynomial.legendre.leggauss(16)
_PHI = np.arange(32) * np.pi / 16
_SIN = np.sqrt(1 - _COS**2)[:, None]
_UNIT = np.array(np.broadcast_arrays(_SIN * np.cos(_PHI), _SIN * np.sin(_PHI), _COS[:, None]))


def _harmonic(l, m):
    k = abs(m)
    norm = np.sqrt((2 * l + 1) / (4 * np.pi) * factorial(l - k) / factorial(l + k))
    y = norm * lpmv(k, l, _COS)[:, None] * np.exp(1j * k * _PHI)
    return y if m >= 0 else (-1) ** k * y.conj()


def _lowering(j):
    m = np.array(steps(-j, j)[1:], dtype=float)
    return np.diag(np.sqrt(j * (j + 1) - m * (m - 1)), 1)


@cache
def coupling(j1, j2, j):
    """⟨m1, m2|j m⟩ as [m1, m2, m], from the state that J+ annihilates and then J−."""
    d1, d2 = round(2 * j1 + 1), round(2 * j2 + 1)
    lower = np.kron(_lowering(j1), np.eye(d2)) + np.kron(np.eye(d1), _lowering(j2))
    top = np.flatnonzero(np.add.outer(steps(-j1, j1), steps(-j2, j2)).ravel() == j)
    state = np.zeros(d1 * d2)
    state[top] = np.linalg.svd(lower.T[:, top])[2][-1]
    states = [state * np.sign(state[top[-1]])]
    for _ in range(round(2 * j)):
        states.insert(0, lower @ states[0] / np.linalg.norm(lower @ states[0]))
    return np.transpose(states).reshape(d1, d2, -1)


@cache
def _sublevels(term):
    """The angular wavefunctions as [M, M_S, cos θ, φ]."""
    harmonics = np.array([_harmonic(term.L, m) for m in steps(-term.L, term.L)])
    return np.einsum("lsm,ltp->mstp", coupling(term.L, term.S, term.J), harmonics)


@cache
def moment(to, start, rank):
    """⟨to M'|r̂_i|start M⟩ as [i, M', M], or for rank 2 ⟨r̂_i r̂_j − δ_ij/3⟩ as [i, j, M', M]."""
    shape = _UNIT
    if rank == 2:
        shape = _UNIT[:, None] * _UNIT - np.eye(3)[..., None, None] / 3
    if to.S != start.S:
        return np.zeros((*shape.shape[:-2], round(2 * to.J + 1), round(2 * start.J + 1)))
    density = np.einsum("astp,bstp,t->abtp", _sublevels(to).conj(), _sublevels(start), _WEIGHT)
    return np.einsum("...tp,abtp->...ab", shape, density) * np.pi / 16


def coulomb_tensor(k1, k2, axis):
    """The derivatives of 1/R that multiply the moments of atom 1 and of atom 2."""
    n, one = np.asarray(axis), np.eye(3)
    if (k1, k2) == (1, 1):
        return one - 3 * np.outer(n, n)
    nn = np.outer(n, n)
    if k1 + k2 == 3:  # traceless moments leave these terms
        third = 15 * np.einsum("i,jk->ijk", n, nn) - 6 * np.einsum("ij,k->ijk", one, n)
        return (third if k1 == 1 else -third.transpose(1, 2, 0)) / 2
    fourth = 105 * np.einsum("ij,kl->ijkl", nn, nn) - 60 * np.einsum("ik,jl->ijkl", one, nn)
    return (fourth + 6 * np.einsum("ik,jl->ijkl", one, one)) / 4


def angular(to1, to2, start1, start2, k, axis):
    """⟨M1' M2'|V_kk|M1 M2⟩ without its radial integrals, for any direction of the axis."""
    a, b = (
        moment(*x, k).reshape(3**k, *moment(*x, k).shape[-2:])
        for x in ((to1, start1), (to2, start2))
    )
    full = np.einsum("ij,iab,jcd->acbd", coulomb_tensor(k, k, axis).reshape(3**k, -1), a, b)
    return full.reshape(len(a[0]) * len(b[0]), -1)


class Atom:
    """The levels within `reach` in ν of a state, and their sublevels."""

    def __init__(self, data, states, reach, top_l):
        record = data[states[0].atom]
        centres = [record[s.term].nu[s.n] for s in states]
        terms = [t for L in range(top_l + 1) for t in terms_of(states[0].term.S, L)]
        series = [record.ladder(t).series for t in terms if t in record.by_term or t.L > 3]
        levels = [
            (s.term, n, nu)
            for s in series
            for n, nu in enumerate(s.nu)
            if min(abs(nu - c) for c in centres) <= reach
        ]
        self.states = [(t, n, m) for t, n, _ in levels for m in steps(-t.J, t.J)]
        self.level = np.array([i for i, (t, *_) in enumerate(levels) for _ in steps(-t.J, t.J)])
        nu = np.array([x[2] for x in levels])
        self.energy = record.energy(nu)[self.level]
        self.m = np.array([m for *_, m in self.states])
        self._waves = radial.wavefunctions(nu, np.array([x[0].L for x in levels]))
        self._terms = [x[0] for x in levels]

    def own(self, state):
        return [i for i, (t, n, _) in enumerate(self.states) if (t, n) == (state.term, state.n)]

    def operator(self, k):
        """The Cartesian components of the moment, as [component, sublevel, sublevel]."""
        blocks = np.block([[moment(a, b, k) for b in self._terms] for a in self._terms])
        integrals = radial.integrals(self._waves, self._waves, k)[np.ix_(self.level, self.level)]
        return blocks.reshape(3**k, *integrals.shape) * integrals


def potential(pair, vector, omega, distances, *, window, reach, top_l, orders=((1, 1),)):
    """Shift and overlap of `vector` over |M1, M2⟩, by diagonalizing everything in a window."""
    same = pair.a.atom == pair.b.atom
    one = Atom(pair.dataset, [pair.a, pair.b] if same else [pair.a], reach, top_l)
    two = one if same else Atom(pair.dataset, [pair.b], reach, top_l)
    own = list(product(one.own(pair.a), two.own(pair.b)))
    energy = np.add.outer(one.energy, two.energy)
    energy -= energy[own[0]]
    allowed = (np.abs(energy) < window) & (np.add.outer(one.m, two.m) == omega)
    if len(orders) == 1:  # dipoles keep the parity of the pair
        L = np.add.outer(*([t.L for t, *_ in atom.states] for atom in (one, two)))
        allowed &= (L - L[own[0]]) % 2 == 0
    i, j = np.nonzero(allowed)
    state = np.zeros(energy.shape)
    for place, amplitude in zip(own, vector):
        state[place] = amplitude
    if same and pair.a != pair.b:
        state = (state + pair.symmetry * state.T) / np.sqrt(2)
    terms = []
    for k1, k2 in orders:
        a, b = one.operator(k1), two.operator(k2)
        b = np.tensordot(coulomb_tensor(k1, k2, (0, 0, 1)).reshape(3**k1, -1), b, 1)
        v = sum((x[np.ix_(i, i)] * y[np.ix_(j, j)]).real for x, y in zip(a, b))
        terms.append((k1 + k2 + 1, from_au(k1 + k2 + 1) * v))
    found = []
    for r in distances:
        values, vectors = np.linalg.eigh(np.diag(energy[i, j]) + sum(v / r**p for p, v in terms))
        overlaps = (state[i, j] @ vectors) ** 2
        found.append((values[overlaps.argmax()], overlaps.max()))
    return np.transpose(found)
