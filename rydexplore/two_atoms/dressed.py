"""A pair of atoms dressed by fields along z, with the line between them at θ to that axis.

With x′ and z′ turned by θ, V·R³ = x′x′ + yy − 2z′z′. As i·y is real, these are three real Kronecker
products. Exchange is the only symmetry that is left.
"""

from functools import lru_cache
from itertools import product

import numpy as np

from ..one_atom import dressing
from ..one_atom.ladder import Ladder
from ..one_atom.terms import steps
from ..units import Floats, Ints, from_au
from . import ranking
from .hamiltonian import Block, Factor, Hamiltonian, kronecker
from .interrupt import checkpoint
from .manifold import Label, Manifold

DIRECT = 1e-4  # the weakest dipole step that is kept, squared, beside the strongest
FURTHER = 170  # the states kept beyond those, of one atom
MOST_DIRECT = 600


def components(dipole: Floats, q: Floats) -> tuple[Floats, Floats, Floats]:
    """x, i·y and z, from the spherical components of r and the change `q` in M that each makes."""
    return -q * dipole / 2**0.5, -np.abs(q) * dipole / 2**0.5, (q == 0) * dipole


def products(
    one: tuple[Floats, ...], two: tuple[Floats, ...], theta: float
) -> list[tuple[Floats, Floats]]:
    """V·R³ = Σ first ⊗ second, in GHz µm³, from the `components` of each atom."""
    cos, sin = np.cos(theta), np.sin(theta)
    (x1, y1, z1), (x2, y2, z2) = (
        (cos * x - sin * z, y, sin * x + cos * z) for x, y, z in (one, two)
    )
    return [(from_au(3) * x1, x2), (-from_au(3) * y1, y2), (-2 * from_au(3) * z1, z2)]


class DressedAtom:
    """The dressed states that matter around some levels. Arrays run over those states."""

    def __init__(
        self, centres: tuple[tuple[Ladder, int], ...], efield: float, bfield: float
    ) -> None:
        atom = dressing.sublevels(*centres)
        top, self.levels = max(ladder.J for ladder, _ in centres), atom.levels
        ms = [m for m in steps(-top - 2, top + 2) if atom.with_m(m).size]
        blocks = {}
        for m in ms:
            checkpoint()
            blocks[m] = dressing.dress(atom, m, efield, bfield)
        first = dict(zip(ms, np.cumsum([0, *(len(x.energy) for x in blocks.values())]).tolist()))
        energy = np.concatenate([x.energy for x in blocks.values()])
        own = {
            centre: [
                first[m] + blocks[m].like(atom.levels.find(*centre))
                for m in steps(-centre[0].J, centre[0].J)
            ]
            for centre in centres
        }
        dipoles = {}
        for to, start in product(ms, ms):
            if to - start in (0, 1):
                checkpoint()
                dipoles[to, start] = (
                    blocks[to].vectors.T @ atom.dipole(to, start) @ blocks[start].vectors
                )
        kept = _reached(dipoles, first, energy, list(own.values()), atom.levels.spacing)

        self.own = {centre: np.searchsorted(kept, states) for centre, states in own.items()}
        self.energy, self.m = (
            energy[kept],
            np.repeat(ms, [len(x.energy) for x in blocks.values()])[kept],
        )
        self.level = np.concatenate(
            [x.levels[np.abs(x.vectors).argmax(0)] for x in blocks.values()]
        )[kept]
        dipole = np.zeros((len(kept), len(kept)))
        for (to, start), matrix in dipoles.items():
            i, j = np.flatnonzero(self.m == to), np.flatnonzero(self.m == start)
            part = matrix[kept[i] - first[to]][:, kept[j] - first[start]]
            dipole[i[:, None], j], dipole[j[:, None], i] = part, part.T if to == start else -part.T
        self.strength = dipole**2
        self.xyz = components(dipole, np.subtract.outer(self.m, self.m))


def _reached(
    dipoles: dict[tuple[float, float], Floats],
    first: dict[float, int],
    energy: Floats,
    own: list[list[int]],
    spacing: float,
) -> Ints:
    """The own states, those one dipole step away, and the likeliest of those further on."""
    starts = np.concatenate(own)
    gap = np.abs(energy[:, None] - energy[[states[0] for states in own]]).min(axis=1)
    weight, scores = np.isin(np.arange(len(energy)), starts).astype(float), []
    for _ in range(3):
        flow = np.zeros(len(energy))
        for (to, start), matrix in dipoles.items():
            i, j = (slice(first[m], first[m] + size) for m, size in zip((to, start), matrix.shape))
            flow[i] += matrix**2 @ weight[j]
            if to != start:
                flow[j] += weight[i] @ matrix**2
        flow[starts] = 0.0
        scores.append(flow / flow.max())
        weight = scores[-1] / (1 + (gap / spacing) ** 2)
    direct = np.argsort(-scores[0])[: min(MOST_DIRECT, (scores[0] > DIRECT).sum())]
    further = (scores[1] + 0.1 * scores[2]) / (1 + (gap / spacing) ** 2)
    further[direct] = 0.0
    return np.unique(np.concatenate([starts, direct, np.argsort(-further)[:FURTHER]]))


class DressedPair:
    """All that does not depend on θ. Arrays are [state of atom 1, state of atom 2]."""

    def __init__(
        self, manifold: Manifold, n: int, fields: tuple[float, float], sublevels: Label
    ) -> None:
        self.manifold, (a, b) = manifold, manifold.levels(n)
        groups = [tuple(dict.fromkeys((a, b)))] * 2 if manifold.one_species else [(a,), (b,)]
        for centres, centre, m in zip(groups, (a, b), sublevels):
            dressing.require(dressing.sublevels(*centres), centre, m, *fields)
        self.one = DressedAtom(groups[0], *fields)
        self.two = self.one if manifold.one_species else DressedAtom(groups[1], *fields)
        self.own = self.one.own[a], self.two.own[b]
        self.spacing = min(self.one.levels.spacing, self.two.levels.spacing)
        places = [round(m + ladder.J) for m, (ladder, _) in zip(sublevels, (a, b))]
        self.prepared = i, j = int(self.own[0][places[0]]), int(self.own[1][places[1]])
        self.energy = np.add.outer(
            self.one.energy - self.one.energy[i], self.two.energy - self.two.energy[j]
        )
        self.energy[np.abs(self.energy) < 1e-11] = 0.0
        self.is_start = np.zeros(self.energy.shape, bool)
        self.is_start[np.ix_(*self.own)] = True
        # The prepared state is even or odd under exchange, or half of each.
        self.signs = [0]
        if manifold.one_species:
            self.is_start |= self.is_start.T
            self.signs = [manifold.symmetry] if manifold.exchanges else [1] if i == j else [1, -1]
        self.score = self._importance()

    def _importance(self) -> Floats:
        # Other sublevels of the pair count as far as the interaction can mix them in.
        shift = ranking.DISSOLVES * self.spacing / 3
        source = self.is_start * 0.3 / (1 + (self.energy / shift) ** 2) / self.is_start.sum() ** 0.5
        source[self.prepared] = 1.0
        terms = [(3, from_au(3) * self.one.strength, from_au(3) * self.two.strength)]
        score = ranking.importance(self.energy, source, terms, shift, steps=4)
        return np.triu(score + score.T) if self.manifold.one_species else score

    def effective(self, theta: float, exchanged: bool = False) -> tuple[Floats, Floats]:
        """c3 and c6 between the dressed |M1, M2⟩; or from those to the exchanged pair."""
        terms = products(self.one.xyz, self.two.xyz, theta)
        start, end = self.own, self.own[::-1] if exchanged else self.own
        c3 = sum(np.kron(a[end[0]][:, start[0]], b[end[1]][:, start[1]]) for a, b in terms)
        inverse = 1 / np.where(self.is_start | (self.energy == 0), np.inf, self.energy)
        there_and_back = [
            np.einsum("tam,uan->tumna", steps_[:, :, end[k]], steps_[:, :, start[k]])
            for k, steps_ in enumerate(np.array([term[k] for term in terms]) for k in (0, 1))
        ]
        one, two = there_and_back
        summed = (one.reshape(-1, one.shape[-1]) @ inverse).reshape(9, -1, len(inverse.T))
        c6 = -(summed @ two.reshape(9, -1, two.shape[-1]).swapaxes(1, 2)).sum(axis=0)
        c6 = c6.reshape(*one.shape[2:4], *two.shape[2:4]).transpose(0, 2, 1, 3)
        return np.asarray(c3), c6.reshape(np.shape(c3))


@lru_cache(maxsize=1)
def dressed_pair(
    manifold: Manifold, n: int, fields: tuple[float, float], sublevels: Label
) -> DressedPair:
    return DressedPair(manifold, n, fields, sublevels)


class Oriented:
    """The pair at one angle. Its start states are the dressed |M1, M2⟩, symmetrized."""

    def __init__(self, pair: DressedPair, theta: float) -> None:
        self.pair, self.theta, manifold = pair, theta, pair.manifold
        one, two = (x.ravel() for x in np.meshgrid(*pair.own, indexing="ij"))
        matrices = np.array(pair.effective(theta))
        if manifold.exchanges:
            back = np.array(pair.effective(theta, exchanged=True))
            order = np.arange(len(one)).reshape(len(pair.own[1]), -1).T.ravel()
            matrices += manifold.symmetry * back[:, order]
        # Each start state as (state of atom 1, of atom 2, sign), and as a row over |M1, M2⟩.
        self.starts, rows = [], []
        for sign, (i, j) in product(pair.signs, zip(one.tolist(), two.tolist())):
            row = 1.0 * (one == i) * (two == j)
            if manifold.identical:
                row = (row + sign * (one == j) * (two == i)) * (i <= j)
            if row.any():
                self.starts.append((i, j, sign))
                rows.append(row / np.linalg.norm(row))
        turn = np.array(rows)
        self.c3, self.c6 = turn @ (matrices + matrices.swapaxes(1, 2)) @ turn.T / 2
        self.energy = np.array([pair.energy[i, j] for i, j, _ in self.starts])
        self.state = turn @ ((one == pair.prepared[0]) & (two == pair.prepared[1]))

    def hamiltonian(self, size: int) -> tuple[Hamiltonian, list[str]]:
        """Over the start states and the leading others, about `size` in all."""
        pair, terms = self.pair, products(self.pair.one.xyz, self.pair.two.xyz, self.theta)
        first, second = ranking.leading(
            np.where(pair.is_start, 0, pair.score), size // len(pair.signs)
        )
        blocks, ranks = [], []
        states: list[Ints] = []
        at_start: list[int] = []
        for sign in pair.signs:
            own = np.array([(i, j) for i, j, s in self.starts if s == sign])
            others = np.column_stack([first, second])[(first != second) | (sign >= 0)]
            (i, j), offset = np.vstack([own, others]).T, sum(map(len, states))
            weight = np.where((i == j) & bool(sign), 0.5**0.5, 1.0)
            parts = [(Factor(a, i, i), Factor(b, j, j), weight) for a, b in terms]
            if sign:
                parts += [(Factor(a, i, j), Factor(b, j, i), sign * weight) for a, b in terms]
            place = slice(offset, offset + len(i))
            blocks.append(Block(3, place, place, kronecker(parts, weight)))
            states.append(np.column_stack([i, j]))
            ranks.append(np.arange(len(i)) * len(pair.signs))
            at_start += range(offset, offset + len(own))
        i, j = np.vstack(states).T
        start = np.zeros((len(at_start), len(i)))
        start[np.arange(len(at_start)), at_start] = 1.0
        one, two, count = pair.one, pair.two, len(pair.two.levels.n)
        levels = np.array([one.level[i], two.level[j]])
        levels = np.sort(levels, axis=0) if pair.manifold.one_species else levels
        h = Hamiltonian(
            pair.energy[i, j],
            blocks,
            start,
            np.concatenate(ranks),
            levels[0] * count + levels[1],
            ranking.namer(pair.manifold, one.levels, two.levels),
        )
        h.complete({3: self.c3, 6: self.c6})
        return h, ranking.notes([(one.levels, levels[0]), (two.levels, levels[1])])
