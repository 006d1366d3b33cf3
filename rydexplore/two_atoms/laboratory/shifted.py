"""A pair of atoms in fields along z, with the line between them at θ to that axis.

With x′ and z′ turned by θ, V·R³ = x′x′ + yy − 2z′z′. As i·y is real, these are three real Kronecker
products.
"""

from itertools import product

import numpy as np

from ...interrupt import checkpoint
from ...latest import latest
from ...one_atom.ladder import Ladder
from ...one_atom.stark import nearby
from ...one_atom.terms import steps
from ...units import Floats, Ints, from_au
from ..coefficients.multiplet import Label, Multiplet
from ..diagonalized import ranking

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


class ShiftedAtom:
    """The eigenstates in the fields that matter around some levels. Arrays run over those."""

    def __init__(
        self, centres: tuple[tuple[Ladder, int], ...], efield: float, bfield: float
    ) -> None:
        atom = nearby.atom_around(*centres)
        top, self.levels = max(ladder.J for ladder, _ in centres), atom.levels
        ms = [m for m in steps(-top - 2, top + 2) if atom.with_m(m).size]
        blocks = {}
        for m in ms:
            checkpoint()
            blocks[m] = nearby.eigenstates(atom, m, efield, bfield)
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


class ShiftedPair:
    """All that does not depend on θ. Arrays are [state of atom 1, state of atom 2]."""

    def __init__(
        self, multiplet: Multiplet, n: int, strengths: tuple[float, float], sublevels: Label
    ) -> None:
        self.multiplet, (a, b) = multiplet, multiplet.levels(n)
        groups = [tuple(dict.fromkeys((a, b)))] * 2 if multiplet.one_species else [(a,), (b,)]
        atoms: dict[tuple, ShiftedAtom] = {}
        for centres, centre, m in zip(groups, (a, b), sublevels):
            nearby.require(nearby.atom_around(*centres), centre, m, *strengths)
            atoms[centres] = atoms.get(centres) or ShiftedAtom(centres, *strengths)
        self.one, self.two = atoms[groups[0]], atoms[groups[1]]
        self.own = self.one.own[a], self.two.own[b]
        self.spacing = min(self.one.levels.spacing, self.two.levels.spacing)
        places = [round(m + ladder.J) for m, (ladder, _) in zip(sublevels, (a, b))]
        self.prepared = i, j = int(self.own[0][places[0]]), int(self.own[1][places[1]])
        self.energy = np.add.outer(
            self.one.energy - self.one.energy[i], self.two.energy - self.two.energy[j]
        )
        self.energy[np.abs(self.energy) < 1e-11] = 0.0
        self.is_own = np.zeros(self.energy.shape, bool)
        self.is_own[np.ix_(*self.own)] = True
        # The prepared state is even or odd under exchange, or half of each.
        self.signs = [0]
        if multiplet.one_species:
            self.is_own |= self.is_own.T
            self.signs = [multiplet.symmetry] if multiplet.exchanges else [1] if i == j else [1, -1]
        self.score = self._importance()

    def _importance(self) -> Floats:
        # Other sublevels of the pair count as far as the interaction can mix them in.
        shift = ranking.DISSOLVES * self.spacing / 3
        source = self.is_own * 0.3 / (1 + (self.energy / shift) ** 2) / self.is_own.sum() ** 0.5
        source[self.prepared] = 1.0
        terms = [(3, from_au(3) * self.one.strength, from_au(3) * self.two.strength)]
        score = ranking.importance(self.energy, source, terms, shift, steps=4)
        return np.triu(score + score.T) if self.multiplet.one_species else score

    def effective(self, theta: float, exchanged: bool = False) -> tuple[Floats, Floats]:
        """c3 and c6 between the pair's |M1, M2⟩; or from those to the exchanged pair.

        With V = Σₜ Aₜ ⊗ Bₜ, c6 = −Σₜᵤ Σ_ab (Aₜ|a⟩⟨a|Aᵤ) ⊗ (Bₜ|b⟩⟨b|Bᵤ) / E_ab.
        """

        def from_own(own: tuple[Ints, Ints]) -> list[tuple[Floats, Floats]]:
            """Aₜ and Bₜ from the own states of each atom to all others."""
            one = tuple(x[:, own[0]] for x in self.one.xyz)
            two = tuple(x[:, own[1]] for x in self.two.xyz)
            return products(one, two, theta)

        end = self.own[::-1] if exchanged else self.own
        there, back = from_own(self.own), from_own(end)
        c3 = np.asarray(sum(np.kron(a[end[0]], b[end[1]]) for a, b in there))
        inverse = 1 / np.where(self.is_own | (self.energy == 0), np.inf, self.energy)
        c6 = np.zeros((len(end[0]), len(self.own[0]), len(end[1]), len(self.own[1])))
        for (a_back, b_back), (a_there, b_there) in product(back, there):
            through_a = a_back[:, :, None] * a_there[:, None, :]  # [a, end, start]
            through_b = b_back[:, :, None] * b_there[:, None, :]
            c6 -= np.tensordot(through_a, np.tensordot(inverse, through_b, 1), (0, 0))
        return c3, c6.transpose(0, 2, 1, 3).reshape(c3.shape)


@latest
def shifted_pair(
    multiplet: Multiplet, n: int, strengths: tuple[float, float], sublevels: Label
) -> ShiftedPair:
    return ShiftedPair(multiplet, n, strengths, sublevels)
