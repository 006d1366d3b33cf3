"""A magnetic field along the laboratory axis, acting within the pair's own sublevels."""

from dataclasses import dataclass

import numpy as np

from ..atoms import radial
from ..atoms.terms import steps, terms_of
from ..tables import Result, Table
from ..units import ATOMIC_FIELD, BOHR_MAGNETON, HARTREE, Floats
from .channels import Channels
from .manifold import Manifold


@dataclass(frozen=True, eq=False, repr=False)
class Zeeman(Result):
    """The pair's eigenstates against `field` (gauss), at one distance and angle.

    `shifts` [field, state] are in GHz from the Zeeman energy of the prepared |M1, M2⟩, and
    `weights` are that state's share in each. `diagonal` is ⟨M1, M2|H|M1, M2⟩, the high-field
    limit. The model holds up to `max_field`.
    """

    r: float
    theta: float
    field: Floats
    shifts: Floats
    weights: Floats
    diagonal: float
    max_field: float

    @property
    def shift(self) -> Floats:
        """The shift of the eigenstate that holds most of the prepared state."""
        return np.take_along_axis(self.shifts, self.weights.argmax(-1)[..., None], -1)[..., 0]

    def table(self) -> Table:
        fields = np.repeat(self.field, self.shifts.shape[-1])
        columns = fields, self.shifts.ravel(), self.weights.ravel()
        return Table.of("field_gauss shift_GHz weight", zip(*columns))


def moments(manifold: Manifold) -> Floats:
    """The Zeeman energy of each |M1, M2⟩, in GHz per gauss."""
    one, two = (
        s.term.lande * np.array(steps(-s.term.J, s.term.J)) for s in (manifold.a, manifold.b)
    )
    return BOHR_MAGNETON * np.add.outer(one, two).ravel()


def eigenstates(h: Floats, moment: Floats, own: int, field: Floats) -> tuple[Floats, Floats]:
    """Shifts and weights of the state `own`, under `h` plus the Zeeman term."""
    shifts, weights = np.empty((2, field.size, len(h)))
    for start in range(0, field.size, 200):
        part = slice(start, start + 200)
        zeeman = field.ravel()[part, None, None] * np.diag(moment - moment[own])
        shifts[part], vectors = np.linalg.eigh(h + zeeman)
        weights[part] = vectors[:, own] ** 2
    # The weight on a degenerate level is split arbitrarily; give it all to the first of them.
    same = np.diff(shifts) <= 1e-9 * np.abs(h).max()
    for i in range(len(h) - 1, 0, -1):
        weights[:, i - 1] += weights[:, i] * same[:, i - 1]
        weights[:, i] *= ~same[:, i - 1]
    return shifts.reshape(*field.shape, -1), weights.reshape(*field.shape, -1)


def max_field(manifold: Manifold, n: int, channels: Channels) -> float:
    """The field at which the linear or the diamagnetic shift is a tenth of the nearest gap.

    The gaps are the Förster defects of the channels that give 5 % of C6 or more, and the distance
    of either atom's level to those of the same L and another J, which the field mixes in.
    """
    sizes = np.abs(channels.contribution)
    gap = np.abs(channels.defect[sizes >= min(0.05 * sizes.sum(), sizes.max())]).min()
    r2 = 0.0
    for side, own in ((manifold.a, n), (manifold.b, n + manifold.offset)):
        r2 += float(radial.mean_square_radius(side.series.nu[own], side.term.L))
        for term in terms_of(side.term.S, side.term.L):
            if term != side.term and term in side.atom.by_term:
                other = side.atom.energy(side.atom[term].nu[own])
                gap = np.fmin(gap, np.abs(other - side.energy(own)))
    linear = 0.1 * gap / max(np.abs(moments(manifold)).max(), 2 * BOHR_MAGNETON)
    diamagnetic = ATOMIC_FIELD * np.sqrt(0.1 * gap / HARTREE * 12 / r2)  # B²⟨r²⟩/12, on average
    return float(min(linear, diamagnetic))
