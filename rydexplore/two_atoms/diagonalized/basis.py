"""The basis for one (K, Ω): the top of the ranking, reduced by the symmetries of that state."""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from ...one_atom import angular
from ...one_atom.neighbours import Neighbours
from ...one_atom.orbitals import MULTIPOLES
from ...units import Floats, Ints, from_au
from . import ranking
from .hamiltonian import Block, Factor, Hamiltonian, kronecker
from .ranking import Candidates


class Sublevels(NamedTuple):
    """One atom's part in some pair states."""

    level: Ints
    m: Floats

    def take(self, which: slice | Ints) -> "Sublevels":
        return Sublevels(self.level[which], self.m[which])


class Image(NamedTuple):
    """A product state that belongs to each symmetrized state, and its sign there."""

    one: Sublevels
    two: Sublevels
    sign: Floats


def build(candidates: Candidates, state: int, size: int) -> tuple[Hamiltonian, list[str]]:
    """H over about `size` symmetrized pair states like `state`, and notes on that basis."""
    multiplet, one, two = candidates.multiplet, candidates.one, candidates.two
    images = _images(candidates, state, size)
    own = images[0]
    norm = np.sum([x.sign * _same(x.one, own.one) * _same(x.two, own.two) for x in images], axis=0)
    # Sort by the parities of the two atoms: a multipole couples only some of these groups.
    group = 2 * one.parity[own.one.level] + two.parity[own.two.level]
    kept = np.flatnonzero(norm > 0)
    order = kept[np.argsort(group[kept], kind="stable")]
    weight = norm[order] ** -0.5
    images = [Image(x.one.take(order), x.two.take(order), x.sign[order] * weight) for x in images]
    ends = np.append(np.unique(group[order], return_index=True)[1], len(order)).tolist()
    groups = [slice(first, last) for first, last in zip(ends, ends[1:])]
    blocks = [
        block
        for rows, columns in combinations_with_replacement(groups, 2)
        for block in _blocks(candidates, images, rows, columns)
    ]
    i, j, count = images[0].one.level, images[0].two.level, len(two.n)
    hamiltonian = Hamiltonian(
        energy=candidates.energy[i, j],
        blocks=blocks,
        start=_start(candidates, images, state),
        rank=np.searchsorted(kept, order),
        pair=i * count + j,
        name=ranking.namer(multiplet, one, two),
    )
    return hamiltonian, ranking.notes([(one, i), (two, j)])


def _same(a: Sublevels, b: Sublevels) -> Floats:
    return ((a.level == b.level) & (a.m == b.m)).astype(float)


def _leading(candidates: Candidates, omega: float, size: int) -> tuple[Sublevels, Sublevels]:
    """The leading product states with M1 + M2 = Ω, one from each set of mirror images."""
    one, two, alike = candidates.one, candidates.two, candidates.multiplet.one_species
    i, j = ranking.leading(candidates.score * (np.add.outer(one.J, two.J) >= abs(omega)), size)
    if alike:
        i, j = np.where(one.parity[i] < two.parity[j], (j, i), (i, j))
    low, high = np.maximum(-one.J[i], omega - two.J[j]), np.minimum(one.J[i], omega + two.J[j])
    halved = (omega == 0) | ((i == j) & alike)
    low = np.where(halved, low + np.maximum(0, np.ceil(omega / 2 - low)), low)
    counts = np.maximum(0, np.rint(high - low + 1)).astype(int)
    ends = np.cumsum(counts)
    pair = np.repeat(np.arange(np.searchsorted(ends, size, "right")), counts[ends <= size])
    m = low[pair] + np.arange(len(pair)) - (ends - counts)[pair]
    return Sublevels(i[pair], m), Sublevels(j[pair], omega - m)


def _images(candidates: Candidates, state: int, size: int) -> list[Image]:
    """The leading states, and their images under the symmetries of `state`."""
    multiplet, one, two = candidates.multiplet, candidates.one, candidates.two
    K, omega = multiplet.layout.labels[state]
    first, second = _leading(candidates, omega, size)
    parity = (
        multiplet.a.parity * multiplet.b.parity * one.parity[first.level] * two.parity[second.level]
    )
    images = [Image(first, second, np.ones(len(parity)))]
    if multiplet.one_species:  # inversion through the midpoint
        even = (-1) ** round(2 * multiplet.a.J - K) if multiplet.identical else multiplet.symmetry
        images.append(Image(second, first, 1.0 * even * parity))
    if omega == 0:  # reflection in a plane through both atoms
        mirror = parity * (-1.0) ** np.rint(one.J[first.level] + two.J[second.level] - K)
        for a, b, sign in list(images):
            images.append(Image(Sublevels(a.level, -a.m), Sublevels(b.level, -b.m), sign * mirror))
    return images


def _start(candidates: Candidates, images: list[Image], state: int) -> Floats:
    """The states |K, Ω⟩ of the block of `state`, as rows over the basis."""
    multiplet = candidates.multiplet
    wanted = multiplet.layout.states[:, multiplet.layout.block_of(state)]
    start = np.zeros((len(images[0].sign), wanted.shape[1]))
    for one, two, sign in images:
        own = (one.level == candidates.own[0]) & (two.level == candidates.own[1])
        place = (one.m[own] + multiplet.a.J) * (2 * multiplet.b.J + 1) + two.m[own] + multiplet.b.J
        start[own] += sign[own, None] * wanted[np.rint(place).astype(int)]
    return (start / np.linalg.norm(start, axis=0)).T


def _factor(levels: Neighbours, k: int, to: Sublevels, start: Sublevels) -> Factor:
    used, places = [], []
    for x in (to, start):
        _, first, place = np.unique(x.level * 100 + x.m, return_index=True, return_inverse=True)
        used.append(x.take(first))
        places.append(place)
    return Factor(levels.matrix(MULTIPOLES[k], used[0], used[1], expansion=True), *places)


def _blocks(
    candidates: Candidates, images: list[Image], rows: slice, columns: slice
) -> list[Block]:
    """The interaction from each state of one group to the images of each state of another."""
    one, two = candidates.one, candidates.two
    to1, to2 = images[0].one.take(rows), images[0].two.take(rows)
    terms: dict[int, list[tuple[Factor, Factor, Floats]]] = {}
    for image in images:
        from1, from2 = image.one.take(columns), image.two.take(columns)
        change1 = one.parity[to1.level[0]] * one.parity[from1.level[0]]
        change2 = two.parity[to2.level[0]] * two.parity[from2.level[0]]
        for k1, k2 in candidates.orders:
            if (change1, change2) == ((-1) ** k1, (-1) ** k2):
                weight = angular.prefactor(k1, k2) * image.sign[columns]
                factors = _factor(one, k1, to1, from1), _factor(two, k2, to2, from2)
                terms.setdefault(k1 + k2 + 1, []).append((*factors, weight))
    return [
        Block(power, rows, columns, kronecker(parts, from_au(power) * images[0].sign[rows]))
        for power, parts in terms.items()
    ]
