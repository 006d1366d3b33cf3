"""Two atoms in fields along z; and their C3 and C6, with the line between them at θ to z.

With x′ and z′ turned by θ, V·R³ = x′x′ + yy − 2z′z′. As i·y is real, these are three real Kronecker
products.
"""

from functools import cached_property
from itertools import product

import numpy as np

from ...latest import latest
from ...one_atom.stark import nearby
from ...units import Floats, Ints, from_au
from ..coefficients.multiplet import Label, Multiplet
from .pair_states import PairSpace
from .shifted_atom import Choices, ShiftedAtom, shifted_atom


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
    """All that does not depend on θ. Atoms that are far apart may be `light`, with fewer states."""

    def __init__(
        self,
        multiplet: Multiplet,
        n: int,
        strengths: tuple[float, float],
        sublevels: Label,
        light: bool,
    ) -> None:
        self.multiplet, self.efield = multiplet, strengths[0]
        self._n, self._sublevels = n, sublevels
        a, b = multiplet.levels(n)
        groups = [tuple(dict.fromkeys((a, b)))] * 2 if multiplet.one_species else [(a,), (b,)]
        atoms: dict[tuple, Choices] = {}
        for centres, centre, m in zip(groups, (a, b), sublevels):
            atom = nearby.light_atom_around(*centres) if light else nearby.atom_around(*centres)
            nearby.require(atom, centre, m, *strengths)
            atoms[centres] = atoms.get(centres) or shifted_atom(atom, centres, strengths, light)
        self._atoms = atoms[groups[0]], atoms[groups[1]]

    @cached_property
    def narrow(self) -> PairSpace:
        """The pair states for the dipole-dipole term alone."""
        return self._space(*(atom.narrow for atom in self._atoms))

    @cached_property
    def wide(self) -> PairSpace:
        """Those for the quadrupoles, and for every line near zero."""
        return self._space(*(atom.wide for atom in self._atoms))

    def _space(self, one: ShiftedAtom, two: ShiftedAtom) -> PairSpace:
        return PairSpace(self.multiplet, self._n, self._sublevels, (one, two), bool(self.efield))

    def parts_of_c6(self, theta: float) -> Floats:
        """−|⟨i, j|V|M1, M2⟩|²/E of each pair state, which add up to the prepared state's own C6."""
        space = self.narrow
        one, two = (
            x.xyz_from(np.array([i])) for x, i in zip((space.one, space.two), space.prepared)
        )
        coupling = sum(np.outer(a, b) for a, b in products(one, two, theta))
        return -(coupling**2) * self._inverse_defects

    @property
    def _inverse_defects(self) -> Floats:
        space = self.narrow
        return 1 / np.where(space.is_own | (space.energy == 0), np.inf, space.energy)

    def effective(self, theta: float, exchanged: bool = False) -> tuple[Floats, Floats]:
        """c3 and c6 between the pair's |M1, M2⟩; or from those to the exchanged pair.

        With V = Σₜ Aₜ ⊗ Bₜ, c6 = −Σₜᵤ Σ_ab (Aₜ|a⟩⟨a|Aᵤ) ⊗ (Bₜ|b⟩⟨b|Bᵤ) / E_ab.
        """
        space = self.narrow

        def from_own(own: tuple[Ints, Ints]) -> list[tuple[Floats, Floats]]:
            """Aₜ and Bₜ from the own states of each atom to all others."""
            return products(space.one.xyz_from(own[0]), space.two.xyz_from(own[1]), theta)

        start = space.own
        end = start[::-1] if exchanged else start
        there, back = from_own(start), from_own(end)
        c3 = np.asarray(sum(np.kron(a[end[0]], b[end[1]]) for a, b in there))
        c6 = np.zeros((len(end[0]), len(start[0]), len(end[1]), len(start[1])))
        inverse = self._inverse_defects
        for (a_back, b_back), (a_there, b_there) in product(back, there):
            through_a = a_back[:, :, None] * a_there[:, None, :]  # [a, end, start]
            through_b = b_back[:, :, None] * b_there[:, None, :]
            c6 -= np.tensordot(through_a, np.tensordot(inverse, through_b, 1), (0, 0))
        return c3, c6.transpose(0, 2, 1, 3).reshape(c3.shape)


shifted_pair = latest(ShiftedPair)
