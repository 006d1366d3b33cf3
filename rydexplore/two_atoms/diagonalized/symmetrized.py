"""The basis for one (K, Ω) at zero field: the top of the ranking, reduced by symmetry.

The interaction keeps Ω = M1 + M2. For two atoms of one species it also keeps the sign under
inversion through their midpoint, and for Ω = 0 that under reflection in a plane through both. A
basis state is therefore a product state |a, b⟩ plus its *images* under those, each with a sign.
"""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from ...common.arrays import take
from ...common.units import Floats, Ints, from_au
from ...one_atom import angular
from ...one_atom.neighbours import Neighbours
from ...one_atom.orbitals import MULTIPOLES
from ...solver.hamiltonian import Block, Hamiltonian
from . import basis, ranking
from .basis import Basis, Factor, Product
from .ranking import Candidates


class Sublevels(NamedTuple):
    """One atom's part in some pair states."""

    level: Ints
    m: Floats

    def reflected(self) -> "Sublevels":
        return Sublevels(self.level, -self.m)

    def equals(self, other: "Sublevels") -> Floats:
        return ((self.level == other.level) & (self.m == other.m)).astype(float)


class Image(NamedTuple):
    """A product state that belongs to each basis state, and its amplitude there."""

    one: Sublevels
    two: Sublevels
    sign: Floats


def build(candidates: Candidates, state: int, size: int) -> Basis:
    """About `size` pair states with the symmetries of `state`."""
    one = candidates.one
    two = candidates.two
    images = _images(candidates, state, size)
    first = images[0]
    # A state that is its own image with the other sign vanishes.
    norm = np.sum([x.sign * x.one.equals(first.one) * x.two.equals(first.two) for x in images], 0)
    kept = np.flatnonzero(norm > 0)

    group = _parity_group(one.parity[first.one.level], two.parity[first.two.level])
    order = kept[np.argsort(group[kept], kind="stable")]
    ends = [*np.unique(group[order], return_index=True)[1].tolist(), len(order)]
    groups = [slice(start, stop) for start, stop in zip(ends, ends[1:])]
    weight = norm[order] ** -0.5
    images = [Image(take(x.one, order), take(x.two, order), x.sign[order] * weight) for x in images]

    blocks: dict[int, list[Block]] = {3: []}  # by the power of 1/R
    for rows, columns in combinations_with_replacement(groups, 2):
        for power, block in _blocks(candidates, images, rows, columns).items():
            blocks.setdefault(power, []).append(block)
    i = images[0].one.level
    j = images[0].two.level
    terms = [basis.term(power, parts) for power, parts in blocks.items()]
    return Basis(
        h=Hamiltonian(candidates.energy[i, j], terms),
        start=_start(candidates, images, state),
        rank=np.searchsorted(kept, order),
        pair=i * len(two.n) + j,
        name=ranking.namer(candidates.multiplet, one, two),
        spacing=candidates.spacing,
        notes=ranking.notes([(one, i), (two, j)]),
    )


def _parity_group(of_one: Ints, of_two: Ints) -> Floats:
    """A number for each combination of the two atoms' parities; 0 for that of the pair itself.

    A multipole couples only some of these groups. So in a basis that is sorted by them, the
    interaction is a few blocks.
    """
    change = 2 * (of_one - of_one[0]) + (of_two - of_two[0])
    return np.abs(change) + (change > 0) / 2  # the half tells a change from its opposite


def _leading(candidates: Candidates, omega: float, size: int) -> tuple[Sublevels, Sublevels]:
    """The leading product states with M1 + M2 = Ω, one from each set of images."""
    one = candidates.one
    two = candidates.two
    alike = candidates.multiplet.one_species
    reaches_omega = np.add.outer(one.J, two.J) >= abs(omega)
    i, j = ranking.leading(candidates.score * reaches_omega, size)
    if alike:  # of |a, b⟩ and |b, a⟩, take the one in which atom 1 has the higher parity
        i, j = np.where(one.parity[i] < two.parity[j], (j, i), (i, j))

    # The range of M1 for each pair of levels. Where the images lie in that range, half of it.
    low = np.maximum(-one.J[i], omega - two.J[j])
    high = np.minimum(one.J[i], omega + two.J[j])
    halved = (omega == 0) | ((i == j) & alike)
    low = np.where(halved, low + np.maximum(0, np.ceil(omega / 2 - low)), low)
    counts = np.maximum(0, np.rint(high - low + 1)).astype(int)

    ends = np.cumsum(counts)
    fitting = np.flatnonzero(ends <= size)
    pair = np.repeat(fitting, counts[fitting])
    place_in_pair = np.arange(len(pair)) - (ends - counts)[pair]
    m = low[pair] + place_in_pair
    return Sublevels(i[pair], m), Sublevels(j[pair], omega - m)


def _images(candidates: Candidates, state: int, size: int) -> list[Image]:
    """The leading states, and their images under the symmetries of `state`."""
    multiplet = candidates.multiplet
    one = candidates.one
    two = candidates.two
    K, omega = multiplet.layout.labels[state]
    first, second = _leading(candidates, omega, size)
    own_parity = multiplet.a.parity * multiplet.b.parity
    parity = own_parity * one.parity[first.level] * two.parity[second.level]
    images = [Image(first, second, np.ones(len(parity)))]
    if multiplet.one_species:  # inversion
        even = (-1) ** round(2 * multiplet.a.J - K) if multiplet.identical else multiplet.symmetry
        images.append(Image(second, first, 1.0 * even * parity))
    if omega == 0:  # reflection
        mirror = parity * (-1.0) ** np.rint(one.J[first.level] + two.J[second.level] - K)
        images += [Image(a.reflected(), b.reflected(), sign * mirror) for a, b, sign in images]
    return images


def _start(candidates: Candidates, images: list[Image], state: int) -> Floats:
    """The states |K, Ω⟩ of the block of `state`, as rows over the first basis states."""
    multiplet = candidates.multiplet
    j1 = multiplet.a.J
    j2 = multiplet.b.J
    wanted = multiplet.layout.states[:, multiplet.layout.block_of(state)]
    start = np.zeros((len(images[0].sign), wanted.shape[1]))
    for one, two, sign in images:
        own = (one.level == candidates.own[0]) & (two.level == candidates.own[1])
        place = (one.m[own] + j1) * (2 * j2 + 1) + two.m[own] + j2  # among the |M1, M2⟩
        start[own] += sign[own, None] * wanted[np.rint(place).astype(int)]
    start = start[: wanted.shape[1]]
    return (start / np.linalg.norm(start, axis=0)).T


def _factor(levels: Neighbours, k: int, to: Sublevels, start: Sublevels) -> Factor:
    """The multipole k of one atom, computed once for each of the sublevels that occur."""
    distinct = []
    places = []
    for x in (to, start):
        key = x.level * 100 + x.m  # no M reaches 50
        _, first, place = np.unique(key, return_index=True, return_inverse=True)
        distinct.append(take(x, first))
        places.append(place)
    return Factor(levels.matrix(MULTIPOLES[k], distinct[0], distinct[1], expansion=True), *places)


def _blocks(
    candidates: Candidates, images: list[Image], rows: slice, columns: slice
) -> dict[int, Block]:
    """The interaction from the images of one group to the states of another, by power of 1/R."""
    one = candidates.one
    two = candidates.two
    to1 = take(images[0].one, rows)
    to2 = take(images[0].two, rows)
    products: dict[int, list[Product]] = {}
    for image in images:
        from1 = take(image.one, columns)
        from2 = take(image.two, columns)
        change1 = one.parity[to1.level[0]] * one.parity[from1.level[0]]
        change2 = two.parity[to2.level[0]] * two.parity[from2.level[0]]
        for k1, k2 in candidates.orders:
            if (change1, change2) == ((-1) ** k1, (-1) ** k2):
                weight = angular.prefactor(k1, k2) * image.sign[columns]
                factors = _factor(one, k1, to1, from1), _factor(two, k2, to2, from2)
                products.setdefault(k1 + k2 + 1, []).append(Product(*factors, weight))
    return {
        power: Block(
            rows, columns, basis.sum_of_products(parts, from_au(power) * images[0].sign[rows])
        )
        for power, parts in products.items()
    }
