"""Two atoms in fields along z; and their C3 and C6, with the line between them at θ to z.

With x′ and z′ turned by θ, V·R³ = x′x′ + yy − 2z′z′. As i·y is real, these are three real Kronecker
products.
"""

from functools import cached_property
from itertools import product

import numpy as np

from ...common.cache import kept
from ...common.errors import InputError
from ...common.text import round_down
from ...common.units import Bools, Floats, from_au
from ...one_atom.ladder import Rung
from ...one_atom.stark import nearby
from ..coefficients.layout import Label
from ..coefficients.multiplet import Multiplet
from . import fans
from .shifted_atom import ChosenStates, OneStepAway, ShiftedAtom

ROUNDING = 1e-11  # GHz: pair energies under this are zero
WEAKER = 0.7  # the factor from one electric field to the next, in the search for one that works,
LEAST_EFIELD = 1e-3  # V/cm, after which it takes none


def products(
    one: tuple[Floats, ...], two: tuple[Floats, ...], theta: float
) -> list[tuple[Floats, Floats]]:
    """V·R³ = Σ first ⊗ second, in GHz µm³, from the `components` of each atom."""
    cos = np.cos(theta)
    sin = np.sin(theta)
    (x1, y1, z1), (x2, y2, z2) = (
        (cos * x - sin * z, y, sin * x + cos * z) for x, y, z in (one, two)
    )
    return [(from_au(3) * x1, x2), (-from_au(3) * y1, y2), (-2 * from_au(3) * z1, z2)]


class ShiftedPair:
    """All that does not depend on θ or on R. Each tuple has atom 1 and atom 2."""

    def __init__(
        self, multiplet: Multiplet, n: int, fields: nearby.Fields, sublevels: Label
    ) -> None:
        self.multiplet = multiplet
        self.n = n
        self.efield = fields[0]
        self.centres = multiplet.levels(n)
        groups = multiplet.centres(n)
        atoms: dict[tuple, ShiftedAtom] = {}
        for centres, centre, m in zip(groups, self.centres, sublevels):
            atom = nearby.atom_around(*centres)
            if reason := nearby.problem(atom, centre, m, *fields):
                efield, bfield = nearby.largest_fields(atom, centre, m, *fields)
                possible = _clear_of_fans(multiplet, n, sublevels, efield, bfield), bfield
                raise nearby.refusal(centre, m, reason, fields, possible)
            if centres not in atoms:
                atoms[centres] = ShiftedAtom(atom, centres, fields)
        self.atoms = atoms[groups[0]], atoms[groups[1]]
        self.spacing = min(atom.levels.spacing for atom in self.atoms)

        # The prepared sublevels: their places among those of each level, and their energies.
        self.places = round(sublevels[0] + multiplet.a.J), round(sublevels[1] + multiplet.b.J)
        one, two = (atom.energy[atom.own[x]] for atom, x in zip(self.atoms, self.centres))
        self.origins = float(one[self.places[0]]), float(two[self.places[1]])
        self.own_energy = self.energy_of(one, two)  # of each |M1, M2⟩

    def energy_of(self, one: Floats, two: Floats) -> Floats:
        """Of each pair state, from those of each atom. It counts from the prepared state."""
        energy = np.add.outer(one - self.origins[0], two - self.origins[1])
        energy[np.abs(energy) < ROUNDING] = 0.0
        return energy

    def is_own(self, one: OneStepAway | ChosenStates, two: OneStepAway | ChosenStates) -> Bools:
        """For each pair of these states, whether it is one of the |M1, M2⟩, or one exchanged."""
        found = np.zeros((len(one.m), len(two.m)), bool)
        found[np.ix_(one.own[self.centres[0]], two.own[self.centres[1]])] = True
        return found | found.T if self.multiplet.one_species else found

    @property
    def intermediate(self) -> tuple[OneStepAway, OneStepAway]:
        """The states of each atom that C6 is summed over."""
        return self.atoms[0].one_step_away, self.atoms[1].one_step_away

    @cached_property
    def defects(self) -> Floats:
        """The Förster defect of each pair of those, and infinity where it adds nothing to C6."""
        one, two = self.intermediate
        energy = self.energy_of(one.energy, two.energy)
        return np.where(self.is_own(one, two) | (energy == 0), np.inf, energy)

    @property
    def lies_in_fan(self) -> bool:
        """Whether states of high L, which the bases lack, would change the result."""
        if not self.efield:
            return False
        each = zip(self.atoms, self.centres, self.places)
        one, two = (fans.reached_from(*atom, self.efield) for atom in each)
        return fans.unknown_share(one, two, self.defects) > fans.MAX_SHARE

    def _from_own(self, centres: tuple[Rung, ...], theta: float) -> list[tuple[Floats, Floats]]:
        """The `products`, from the sublevels of these levels to the intermediate states."""
        one, two = self.intermediate
        return products(one.xyz_from(centres[0]), two.xyz_from(centres[1]), theta)

    def parts_of_c6(self, theta: float) -> Floats:
        """−|⟨i, j|V|M1, M2⟩|²/E of each pair state, which add up to the prepared state's own C6."""
        amplitudes = np.zeros(self.own_energy.shape)
        amplitudes[self.places] = 1.0
        return -(self.couplings(theta, amplitudes) ** 2) / self.defects

    def couplings(self, theta: float, amplitudes: Floats) -> Floats:
        """⟨i, j|V|ψ⟩·R³ of each pair state, where ψ has these `amplitudes` [M1, M2]."""
        return np.asarray(sum(a @ amplitudes @ b.T for a, b in self._from_own(self.centres, theta)))

    def effective(self, theta: float, exchanged: bool = False) -> tuple[Floats, Floats]:
        """c3 and c6 between the pair's |M1, M2⟩; or from those to the exchanged pair.

        With V = Σₜ Aₜ ⊗ Bₜ, c6 = −Σₜᵤ Σ_ab (Aₜ|a⟩⟨a|Aᵤ) ⊗ (Bₜ|b⟩⟨b|Bᵤ) / E_ab.
        """
        start = self.centres
        end = start[::-1] if exchanged else start
        there = self._from_own(start, theta)
        back = self._from_own(end, theta)
        one, two = self.intermediate
        c3 = np.asarray(sum(np.kron(a[one.own[end[0]]], b[two.own[end[1]]]) for a, b in there))

        inverse = 1 / self.defects
        parts = []
        for (a_back, b_back), (a_there, b_there) in product(back, there):
            through_a = a_back[:, :, None] * a_there[:, None, :]  # [a, end, start]
            through_b = b_back[:, :, None] * b_there[:, None, :]
            parts.append(np.tensordot(through_a, np.tensordot(inverse, through_b, 1), (0, 0)))
        c6 = -np.sum(parts, axis=0)
        return c3, c6.transpose(0, 2, 1, 3).reshape(c3.shape)


@kept
def shifted_pair(
    multiplet: Multiplet, n: int, fields: nearby.Fields, sublevels: Label
) -> ShiftedPair:
    """Or else an error, which names a field that works."""
    pair = ShiftedPair(multiplet, n, fields, sublevels)
    if not pair.lies_in_fan:
        return pair
    del pair  # for the memory
    efield, bfield = fields
    weaker = _clear_of_fans(multiplet, n, sublevels, round_down(WEAKER * efield), bfield)
    raise InputError(
        f"At {efield:g} V/cm and {bfield:g} G, the pair is resonant with hydrogenic states of high "
        f"L, which the basis does not include. It works at {weaker:g} V/cm and {bfield:g} G."
    )


def _clear_of_fans(
    multiplet: Multiplet, n: int, sublevels: Label, efield: float, bfield: float
) -> float:
    """This electric field, or a weaker one in which the pair lies in no fan."""
    while efield and ShiftedPair(multiplet, n, (efield, bfield), sublevels).lies_in_fan:
        efield = round_down(WEAKER * efield) if abs(efield) > LEAST_EFIELD else 0.0
    return efield
