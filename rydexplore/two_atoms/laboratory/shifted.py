"""A pair of atoms in fields along z, with the line between them at θ to that axis.

With x′ and z′ turned by θ, V·R³ = x′x′ + yy − 2z′z′. As i·y is real, these are three real Kronecker
products.
"""

from itertools import product

import numpy as np

from ...latest import latest
from ...one_atom.stark import nearby
from ...units import Floats, Ints, from_au
from ..coefficients.multiplet import Label, Multiplet
from ..diagonalized import ranking
from .shifted_atom import ShiftedAtom

ROUNDING = 1e-11  # GHz: pair energies under this are zero
# The basis is ranked for this share of the shift at which a state dissolves, as experiments need.
LAB_SHIFT = 1 / 3
OTHER_SUBLEVELS = 0.3  # what they count in that ranking, beside the prepared state
STEPS = 4  # of the interaction that the ranking follows


def products(
    one: tuple[Floats, ...], two: tuple[Floats, ...], theta: float
) -> list[tuple[Floats, Floats]]:
    """V·R³ = Σ first ⊗ second, in GHz µm³, from the `components` of each atom."""
    cos, sin = np.cos(theta), np.sin(theta)
    (x1, y1, z1), (x2, y2, z2) = (
        (cos * x - sin * z, y, sin * x + cos * z) for x, y, z in (one, two)
    )
    return [(from_au(3) * x1, x2), (-from_au(3) * y1, y2), (-2 * from_au(3) * z1, z2)]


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
        self.energy[np.abs(self.energy) < ROUNDING] = 0.0
        self.is_own = np.zeros(self.energy.shape, bool)
        self.is_own[np.ix_(*self.own)] = True
        if multiplet.one_species:
            self.is_own |= self.is_own.T
        # The prepared state is even or odd under exchange, or half of each.
        if not multiplet.one_species:
            self.signs = [0]
        elif multiplet.exchanges:
            self.signs = [multiplet.symmetry]
        else:
            self.signs = [1] if i == j else [1, -1]
        self.score = self._importance()

    def _importance(self) -> Floats:
        # Other sublevels of the pair count as far as the interaction can mix them in.
        shift = LAB_SHIFT * ranking.DISSOLVES * self.spacing
        mixes = self.is_own / (1 + (self.energy / shift) ** 2)
        source = OTHER_SUBLEVELS * mixes / self.is_own.sum() ** 0.5
        source[self.prepared] = 1.0
        terms = [(3, from_au(3) * self.one.strength, from_au(3) * self.two.strength)]
        score = ranking.importance(self.energy, source, terms, shift, STEPS)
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
