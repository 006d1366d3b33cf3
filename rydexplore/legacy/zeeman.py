"""A magnetic field along the laboratory axis, acting within the pair's own sublevels."""

from dataclasses import dataclass

import numpy as np

from ..interrupt import checkpoint
from ..notes import Kind
from ..one_atom.terms import steps
from ..tables import Result, Table
from ..text import rounded
from ..two_atoms.coefficients import channels, orientation
from ..two_atoms.coefficients.multiplet import Label
from ..two_atoms.coefficients.system import System
from ..units import ATOMIC_FIELD, BOHR_MAGNETON, HARTREE, Floats

DEFINITION = (
    "The linear Zeeman term acts within the pair's sublevels, with C5 and C6 as at zero field."
)
DEGENERATE = Kind.MODEL.remark(
    "Other sublevels have the same Zeeman energy as the prepared state, so it stays mixed with "
    "them at any field."
)
TOO_CLOSE = Kind.MODEL.warning("perturbation theory fails at this distance for some (K, Ω).")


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


def zeeman(
    system: System, r: float, theta: float, field: Floats | None, sublevels: Label
) -> Zeeman:
    h = np.asarray(sum(orientation.in_laboratory(system, p, theta) / r**p for p in (3, 5, 6)))
    own, moment = system.multiplet.sublevels.index(sublevels), _moments(system)
    limit = system.kept(_max_field)
    holds = f"up to about {rounded(limit, digits=2)} G"
    notes = [Kind.MODEL.remark(f"{DEFINITION} This holds {holds}.")]
    if field is None:
        middle = round(float(np.log10(np.abs(h).max() / BOHR_MAGNETON)))
        field = np.logspace(min(middle, 1) - 3, min(middle, 1) + 2, 101)
    elif np.abs(field).max() > limit:
        advice = f"For {np.abs(field).max():g} G, use in_fields or the Fields tab."
        text = f"this model holds only up to {rounded(limit, digits=2)} G. {advice}"
        notes.append(Kind.MODEL.warning(text))
    if np.isclose(moment, moment[own], atol=1e-12).sum() > 1:
        notes.append(DEGENERATE)
    if r < max(system.le_roy_radius, system.perturbative_radii.max()):
        notes.append(TOO_CLOSE)
    shifts, weights = _eigenstates(h, moment, own, field)
    return Zeeman(*system.head(*notes), r, theta, field, shifts, weights, float(h[own, own]), limit)


def _moments(system: System) -> Floats:
    """The Zeeman energy of each |M1, M2⟩, in GHz per gauss."""
    levels = system.multiplet.levels(system.first)
    one, two = (x.lande(n) * np.array(steps(-x.J, x.J)) for x, n in levels)
    return BOHR_MAGNETON * np.add.outer(one, two).ravel()


def _eigenstates(h: Floats, moment: Floats, own: int, field: Floats) -> tuple[Floats, Floats]:
    """Shifts and weights of the state `own`, under `h` plus the Zeeman term."""
    shifts, weights = np.empty((2, field.size, len(h)))
    for start in range(0, field.size, 20):
        checkpoint()
        part = slice(start, start + 20)
        zeeman = field.ravel()[part, None, None] * np.diag(moment - moment[own])
        shifts[part], vectors = np.linalg.eigh(h + zeeman)
        weights[part] = vectors[:, own] ** 2
    # The weight on a degenerate level is split arbitrarily; give it all to the first of them.
    same = np.diff(shifts) <= 1e-9 * np.abs(h).max()
    for i in range(len(h) - 1, 0, -1):
        weights[:, i - 1] += weights[:, i] * same[:, i - 1]
        weights[:, i] *= ~same[:, i - 1]
    return shifts.reshape(*field.shape, -1), weights.reshape(*field.shape, -1)


def _max_field(system: System) -> float:
    """The field at which the linear or the diamagnetic shift is a tenth of the nearest gap.

    The gaps are the Förster defects of the channels that give 5 % of C6 or more, and the distance
    of either atom's level to those that the field mixes in.
    """
    found = list(channels.contributions(system, system.state(None, None)))
    sizes = np.abs([parts for _, parts in found])
    defects = np.abs([channel.defect for channel, _ in found])
    levels = system.multiplet.levels(system.first)
    gap = min(
        defects[sizes >= min(0.05 * sizes.sum(), sizes.max())].min(),
        *(ladder.fine_structure(n) for ladder, n in levels),
    )
    r2 = sum(ladder.radius(n) ** 2 for ladder, n in levels)
    linear = 0.1 * gap / max(np.abs(_moments(system)).max(), 2 * BOHR_MAGNETON)
    diamagnetic = ATOMIC_FIELD * np.sqrt(0.1 * gap / HARTREE * 12 / r2)  # B²⟨r²⟩/12, on average
    return float(min(linear, diamagnetic))
