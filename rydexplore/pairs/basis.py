"""The pair states of a non-perturbative calculation, and the interaction between them.

A window in energy and n would hold mostly states that the pair never reaches. Instead every pair
of levels nearby is ranked by an estimate of its effect on the shift, and the basis is the top of
that ranking, reduced by the symmetries of the chosen state.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.sparse import csr_array

from ..atoms import angular, radial
from ..atoms.series import N_TOP, hydrogenic
from ..atoms.terms import Term, dipole_partners, terms_of
from ..units import Floats, Ints, from_au
from . import dispersion
from .manifold import Manifold, Side

REACH = 8.0  # candidate levels lie this near in ν,
EXTRA_L = 5  # and have up to this much more L
HYDROGENIC_FROM = 4  # the L from which a series without data has no quantum defect
DIPOLE = ((1, 1),)
QUADRUPOLE = ((1, 1), (1, 2), (2, 1), (2, 2))


@cache
def _angular_table(terms: tuple[Term, ...], k: int) -> tuple[Floats, Floats]:
    """`multipole` between all sublevels of `terms`, and its mean square from term to term."""
    blocks = [[angular.multipole(to, start, k) for start in terms] for to in terms]
    return np.block(blocks), np.array([[(b**2).sum() / b.shape[1] for b in row] for row in blocks])


class Levels:
    """The candidate levels of one atom, around each of `centres`, sorted by term."""

    def __init__(self, *centres: tuple[Side, int]) -> None:
        atom = centres[0][0].atom
        top = max(side.term.L for side, _ in centres) + EXTRA_L
        spins = sorted({side.term.S for side, _ in centres})
        wanted = [term for S in spins for L in range(top + 1) for term in terms_of(S, L)]
        absent = [term for term in wanted if term not in atom.by_term]
        self.left_out = [atom.label(t) for t in absent if t.L < HYDROGENIC_FROM]
        self.terms = tuple(t for t in wanted if t not in absent or t.L >= HYDROGENIC_FROM)
        self.assumed = np.array([t in absent for t in self.terms])
        series = [atom.by_term.get(term) or hydrogenic(term) for term in self.terms]
        own = np.array([side.series.nu[n] for side, n in centres])
        self.left_out += [
            f"{atom.label(s.term)} {where} n = {edge}"
            for s in series
            if s.term in atom.by_term
            for where, edge, gap in (
                ("below", s.lowest, own.min() - s.nu[s.lowest]),
                ("above", s.highest, s.nu[s.highest] - own.max()),
            )
            if gap < 3 and edge < N_TOP
        ]
        every = np.array([s.nu for s in series])
        # The series one step away reach as far as in the sum for C6.
        direct = {term for side, _ in centres for term in dipole_partners(side.term)}
        reach = np.array([dispersion.REACH if term in direct else REACH for term in self.terms])
        self.term, self.n = np.nonzero(np.abs(every[..., None] - own).min(-1) <= reach[:, None])
        nu = every[self.term, self.n]
        self.L = np.array([term.L for term in self.terms])[self.term]
        self.J = np.array([term.J for term in self.terms], dtype=float)[self.term]
        self.energy = atom.energy(nu)
        self.spacing = float(-2 * atom.energy(own).max() / own.max())
        self._waves = radial.wavefunctions(nu, self.L)
        self._radial: dict[int, Floats] = {}

    def find(self, side: Side, n: int) -> int:
        return int(np.flatnonzero((self.term == self.terms.index(side.term)) & (self.n == n))[0])

    def radial(self, k: int) -> Floats:
        if k not in self._radial:
            self._radial[k] = radial.integrals(self._waves, self._waves, k)
        return self._radial[k]

    def strength(self, k: int) -> Floats:
        """The squared multipole from level to level, averaged over M."""
        return self.radial(k) ** 2 * _angular_table(self.terms, k)[1][self.term][:, self.term]

    def multipole(self, k: int, level: Ints, m: Floats) -> Floats:
        """The one-atom factor of the interaction between the sublevels (level, m)."""
        first = np.cumsum([0] + [round(2 * term.J + 1) for term in self.terms])
        at = first[self.term[level]] + np.rint(m + self.J[level]).astype(int)
        return self.radial(k)[level][:, level] * _angular_table(self.terms, k)[0][at][:, at]


class Candidates:
    """Pairs of levels (`first`, `second`) around one pair state, most important first."""

    def __init__(self, manifold: Manifold, n: int, orders: tuple[tuple[int, int], ...]) -> None:
        self.manifold, self.orders = manifold, orders
        centres = (manifold.a, n), (manifold.b, n + manifold.offset)
        if manifold.one_species:
            self.one = self.two = Levels(*centres)
        else:
            self.one, self.two = Levels(centres[0]), Levels(centres[1])
        self.own = self.one.find(*centres[0]), self.two.find(*centres[1])
        one, two = self.one.energy, self.two.energy
        self.energy = np.add.outer(one - one[self.own[0]], two - two[self.own[1]])
        self.energy[self.own] = 0.0
        score = self._importance()
        if manifold.one_species:
            self.energy[self.own[::-1]] = 0.0
            score = np.triu(score + score.T)
        reached = np.flatnonzero(score > 1e-14)
        order = reached[np.argsort(-score.ravel()[reached], kind="stable")]
        self.first, self.second = np.unravel_index(order, score.shape)

    def notes(self, basis: "Basis") -> list[str]:
        notes = []
        if basis.hydrogenic:
            notes.append("The basis takes series with L ≥ 4 as hydrogenic where there are no data.")
        if left_out := dict.fromkeys(self.one.left_out + self.two.left_out):
            notes.append(f"The basis leaves out, for lack of data: {', '.join(left_out)}.")
        return notes

    def _importance(self) -> Floats:
        """Weight times energy of each pair, per sublevel, from a few steps of the interaction.

        It is taken at the distance where the shift reaches 3 % of the level spacing, which is
        about where the state dissolves. That shift also keeps the denominators from zero.
        """
        shift = 0.03 * min(self.one.spacing, self.two.spacing)
        gap = self.energy**2 + shift**2
        ranks = {k for order in self.orders for k in order}
        one = {k: self.one.strength(k) for k in ranks}
        two = one if self.two is self.one else {k: self.two.strength(k) for k in ranks}
        scale = {o: (angular.prefactor(*o) * from_au(sum(o) + 1)) ** 2 / 3 for o in self.orders}
        direct = scale[1, 1] * np.outer(one[1][:, self.own[0]], two[1][:, self.own[1]])
        r = ((direct / np.sqrt(gap)).sum() / shift) ** (1 / 6)
        weight = np.zeros_like(gap)
        weight[self.own] = 1.0
        score = np.zeros_like(gap)
        for step in range(EXTRA_L + 1):
            # Only the levels with some weight take the next step.
            i, j = np.flatnonzero(weight.max(1) > 1e-9), np.flatnonzero(weight.max(0) > 1e-9)
            source = weight[i][:, j]
            flow = sum(
                c / r ** (2 * (k1 + k2 + 1)) * one[k1][:, i] @ source @ two[k2][:, j].T
                for (k1, k2), c in scale.items()
            )
            weight = flow / gap
            weight[self.own] = 0.0
            weight *= min(1.0, 0.3 / weight.sum())
            score += weight * np.sqrt(gap)
            if step == 0:  # far out only these count, and with their true denominators
                score += flow / (np.abs(self.energy) + 1e-3)
        score /= 2 * np.minimum.outer(self.one.J, self.two.J) + 1
        score[self.own] = np.inf
        return score


@dataclass(frozen=True, eq=False)
class Basis:
    """H(R) = diag(energy) + Σ interaction[p]/Rᵖ, over pair states in order of importance.

    `start` holds the states |K, Ω⟩ of the chosen block as columns.
    """

    energy: Floats
    interaction: dict[int, csr_array]
    start: Floats
    hydrogenic: bool  # some series were taken as hydrogenic

    def second_order(self) -> Floats:
        """The c6 matrix between the `start` states, as far as this basis holds it."""
        reached = self.interaction[3] @ self.start
        return -(reached.T / np.where(self.energy, self.energy, np.inf)) @ reached


def build(candidates: Candidates, state: int, size: int) -> Basis:
    """About `size` symmetrized pair states with the Ω and the symmetries of `state`."""
    manifold, one, two = candidates.manifold, candidates.one, candidates.two
    K, omega = manifold.layout.labels[state]
    i, j, m = _sublevels(candidates, omega, size)

    # The images of each state under the symmetries, as (level, M, level, M, sign).
    own_parity = (-1) ** (manifold.a.term.L + manifold.b.term.L)
    parity = own_parity * (-1.0) ** (one.L[i] + two.L[j])
    images = [(i, m, j, omega - m, np.ones(len(m)))]
    if manifold.one_species:  # inversion through the midpoint
        even = (-1) ** round(2 * manifold.a.term.J - K) if manifold.identical else manifold.symmetry
        images.append((j, omega - m, i, m, even * parity))
    if omega == 0:  # reflection in a plane through both atoms
        mirror = parity * (-1.0) ** np.rint(one.J[i] + two.J[j] - K)
        images += [(a, -ma, b, -mb, sign * mirror) for a, ma, b, mb, sign in images]
    norm = np.sum([sign * ((a == i) & (b == j) & (ma == m)) for a, ma, b, _, sign in images], 0)
    keep = norm > 0
    first, m1, second, m2, signs = (np.array(x)[:, keep] for x in zip(*images))
    weight = norm[keep] ** -0.5
    signs = signs * weight

    own = (first == candidates.own[0]) & (second == candidates.own[1])
    ja, jb = manifold.a.term.J, manifold.b.term.J
    place = np.where(own, np.rint((m1 + ja) * (2 * jb + 1) + m2 + jb), 0).astype(int)
    wanted = manifold.layout.states[:, manifold.layout.block_of(state)]
    start = ((own * signs)[..., None] * wanted[place]).sum(axis=0)

    atom1, atom2 = _Factors(one, first, m1), _Factors(two, second, m2)
    interaction: dict[int, csr_array] = {}
    for k1, k2 in candidates.orders:
        power = k1 + k2 + 1
        factor = angular.prefactor(k1, k2) * from_au(power)
        matrix = _product(atom1, k1, atom2, k2, factor * weight, signs)
        interaction[power] = matrix + interaction[power] if power in interaction else matrix
    return Basis(
        candidates.energy[first[0], second[0]],
        interaction,
        start / np.linalg.norm(start, axis=0),
        bool(one.assumed[atom1.term].any() or two.assumed[atom2.term].any()),
    )


def _product(
    one: "_Factors", k1: int, two: "_Factors", k2: int, weight: Floats, signs: Floats
) -> csr_array:
    """The Kronecker product of two one-atom matrices, from each state to the images of each.

    It is built for one pair of terms at a time, over the columns that the selection rules allow.
    """
    left, right = one.matrix(k1), two.matrix(k2)
    channel = one.term[0] * 1000 + two.term[0]
    groups = (np.flatnonzero(channel == c) for c in np.unique(channel))
    pieces, counts = [], np.zeros(len(weight), np.int32)
    for rows in (group[i : i + 128] for group in groups for i in range(0, len(group), 128)):
        linked = one.linked(k1, rows[0]) & two.linked(k2, rows[0])
        columns = np.flatnonzero(linked.any(axis=0))
        a, b = left[one.index[0, rows]], right[two.index[0, rows]]
        block = np.zeros((len(rows), len(columns)))
        for g in np.flatnonzero(linked.any(axis=1)):
            part = a.take(one.index[g, columns], axis=1) * b.take(two.index[g, columns], axis=1)
            block += part * signs[g, columns]
        filled = block != 0
        places = np.broadcast_to(columns.astype(np.int16), block.shape)[filled]
        pieces.append((rows, places, (block * weight[rows, None])[filled]))
        counts[rows] = filled.sum(axis=1)
    starts = np.append(0, np.cumsum(counts)).astype(np.int32)
    data, indices = np.empty(starts[-1]), np.empty(starts[-1], np.int32)
    while pieces:  # into row order, without a third copy of the matrix
        rows, places, values = pieces.pop()
        shifts = starts[rows + 1] - np.cumsum(counts[rows])
        at = np.arange(len(values)) + np.repeat(shifts, counts[rows])
        data[at], indices[at] = values, places
    return csr_array((data, indices, starts), (len(weight),) * 2)


def _sublevels(candidates: Candidates, omega: float, size: int) -> tuple[Ints, Ints, Floats]:
    """Level 1, level 2 and M1 of the leading states, one from each set of mirror images."""
    i, j = candidates.first, candidates.second
    j1, j2 = candidates.one.J[i], candidates.two.J[j]
    low, high = np.maximum(-j1, omega - j2), np.minimum(j1, omega + j2)
    halved = (omega == 0) | ((i == j) & candidates.manifold.one_species)
    low = np.where(halved, low + np.maximum(0, np.ceil(omega / 2 - low)), low)
    counts = np.maximum(0, np.rint(high - low + 1)).astype(int)
    ends = np.cumsum(counts)
    pair = np.repeat(np.arange(np.searchsorted(ends, size, "right")), counts[ends <= size])
    m = low[pair] + np.arange(len(pair)) - (ends - counts)[pair]
    return i[pair], j[pair], m


class _Factors:
    """The one-atom matrices between the sublevels [image, state] that a basis uses."""

    def __init__(self, levels: Levels, level: Ints, m: Floats) -> None:
        key = level * 100 + np.rint(m + levels.J[level]).astype(int)
        _, used, index = np.unique(key, return_index=True, return_inverse=True)
        self.index, self.term = index.reshape(level.shape), levels.term[level]
        self._levels, self._used = levels, (level.ravel()[used], m.ravel()[used])

    def linked(self, k: int, state: int) -> np.ndarray:
        """Which [image, state] the term of `state` couples to."""
        return (_angular_table(self._levels.terms, k)[1][self.term[0, state]] > 0)[self.term]

    def matrix(self, k: int) -> Floats:
        return self._levels.multipole(k, *self._used)
