"""The potential of a prepared |M1, M2⟩, in fields and at an angle."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.notes import Kind, Note, Notes
from ...common.text import ket
from ...common.units import Bools, Floats, Ints
from ...solver.folding import BATCH_SIZE
from ..coefficients import defined, laws, orientation, trust
from ..coefficients.defect_errors import defect_error
from ..coefficients.laws import PowerLaws
from ..coefficients.multiplet import Multiplet
from ..coefficients.system import System
from ..diagonalized import quadrupoles, ranking
from ..diagonalized.basis import Basis
from ..diagonalized.problem import LOOSE, Converged, Eigenproblem, converge, falling, take_law
from ..diagonalized.zero_field import TINY_SHIFT
from .oriented import Oriented
from .shifted import ShiftedPair, shifted_pair

SIZES = (800, 2500)  # symmetrized pair states. The first also serves for every line
QUADRUPOLE_SIZES = (1600, 3600)
MOST_FOR_PICTURE = 2400  # with a loose tolerance. Three matrices of 3600 rows take 150 MB
TOLERANCE = 5e-3
SPARE = 0.25  # the share of distances that may be marked unreliable, to keep a small basis
DEGENERATE = 1e-3  # shifts that differ by less than this share are one line
TYPICAL_SHIFT = 0.05  # GHz, at the inner end of the default distances
CLOSEST = 1.8  # in Le Roy radii: they start no further in
SAME_ENERGY = 1e-3  # GHz: sublevels this close are mixed by a typical shift
CHECKED_PARTS = 40  # the largest of C6. Suspects that give half of it are among them
MIXES = 0.01  # the share of the largest C6 from which a coupling between them is pointed out


class Setting(NamedTuple):
    efield: float
    bfield: float
    theta: float
    m1: float
    m2: float

    @property
    def label(self) -> str:
        return f"{ket(self.m1, self.m2)}, {self.efield:g} V/cm, {self.bfield:g} G"

    def with_angle(self, digits: int) -> str:
        return f"{self.label}, θ = {np.degrees(self.theta):.{digits}g}°"

    def without(self, variable: str) -> str:
        """For a scan of that field."""
        other = f"{self.bfield:g} G" if variable == "efield" else f"{self.efield:g} V/cm"
        return f"{ket(self.m1, self.m2)}, {other}, θ = {np.degrees(self.theta):.3g}°"

    def applied_to(self, multiplet: Multiplet, n: int) -> ShiftedPair:
        return shifted_pair(multiplet, n, (self.efield, self.bfield), (self.m1, self.m2))


def oriented(system: System, setting: Setting, quadrupole: bool = False) -> Oriented:
    system.require(6)
    return Oriented(setting.applied_to(system.multiplet, system.first), setting.theta, quadrupole)


def focus(system: System) -> laws.Range:
    """The distances of an experiment, from a `TYPICAL_SHIFT` on. Fields do not change them."""
    start = system.distance_of(TYPICAL_SHIFT, np.abs(system.coefficient(6).values[0])).max()
    return laws.outwards(max(start, CLOSEST * system.le_roy_radius))


@dataclass(eq=False)
class Prepared(Eigenproblem):
    """A result keeps this, so it asks anew for the `oriented` pair, which is large."""

    setting: Setting

    def __post_init__(self) -> None:
        pair = self.oriented()
        self._states = [pair.state[own] for own in pair.families]

    def oriented(self) -> Oriented:
        return oriented(self.system, self.setting, self.quadrupole)

    @property
    def sizes(self) -> tuple[int, int]:
        return QUADRUPOLE_SIZES if self.quadrupole else SIZES

    @property
    def spectrum_size(self) -> int:
        return self.sizes[0]

    def build(self, size: int) -> list[Basis]:
        return self.oriented().bases(size)

    def prepared(self, r: Floats) -> list[Floats]:
        return [np.tile(state, (len(r), 1)) for state in self._states]

    def law(self, r: Floats) -> Floats:
        return _effective(self.oriented(), r)[0]

    def gross_law(self, r: Floats) -> Floats:
        means = self.oriented().means
        return np.abs([mean / r**power for power, mean in means.items()]).sum(axis=0)

    def power_laws(self, distances: Floats) -> PowerLaws:
        system = self.system
        pair = self.oriented()
        r, back = falling(distances)
        law, _, branch = _effective(pair, r)
        means = pair.means
        if on_c6 := notes_on_c6(system, self.setting):
            means[6] = np.nan
            law = np.nan * law
        return PowerLaws(
            *system.head(*notes(pair), *on_c6),
            K=None,
            omega=None,
            r=distances,
            le_roy_radius=system.le_roy_radius,
            focus=focus(system),
            c3=means[3] / distances**3,
            c5=means.get(5, 0.0) / distances**5,
            c6=means[6] / distances**6,
            combined=law[back],
            label=self.setting.with_angle(3),
            branch=branch[back],
        )

    def left_out(self, r: Floats) -> Floats:
        """The mean of C5/R⁵ + C8/R⁸ at zero field."""
        system = self.system
        _, _, theta, m1, m2 = self.setting
        state = orientation.prepared(system.multiplet, np.array(theta), m1, m2)
        return state @ system.matrix(5) @ state / r**5 + quadrupoles.c8(system, state) / r**8

    def solve(self, r: Floats, tolerance: float) -> tuple[Converged, Bools]:
        small, large = self.sizes
        if tolerance >= LOOSE:
            large = min(large, MOST_FOR_PICTURE)
        found = converge(self, (small, large), r, tolerance, SPARE)
        leading = found.leading
        pair = self.oriented()
        leading.shift, leading.overlap = _merged(leading.shift, leading.overlap)
        law, weight, _ = _effective(pair, r)
        largest = np.sum([np.abs(c).max() / r**power for power, c in pair.coefficients.items()], 0)
        take_law(leading, law, largest < TINY_SHIFT, weight)
        return found, leading.intact


def _merged(shift: Floats, overlap: Floats) -> tuple[Floats, Floats]:
    """Join lines [R, line] that are degenerate, such as ±Ω at zero field; by falling overlap.

    How the prepared state is shared among those is an accident of the basis.
    """
    points = np.arange(len(shift))[:, None]
    order = np.argsort(shift, axis=1)
    shift = shift[points, order]
    overlap = overlap[points, order]
    is_apart = np.diff(shift) > DEGENERATE * np.abs(shift[:, 1:])
    group = np.pad(np.cumsum(is_apart, axis=1), [(0, 0), (1, 0)])
    total, moment = np.zeros((2, *shift.shape))
    np.add.at(total, (points, group), overlap)
    np.add.at(moment, (points, group), overlap * shift)
    order = np.argsort(-total, axis=1)
    return (moment / (total + 1e-300))[points, order], total[points, order]


def _effective(pair: Oriented, r: Floats) -> tuple[Floats, Floats, Ints]:
    """Shift, weight and place of the leading eigenstate of E + c3/R³ + … + c6/R⁶."""
    shifts = []
    weights = []
    for own in pair.families:
        terms = {power: c[np.ix_(own, own)] for power, c in pair.coefficients.items()}
        values, overlaps = np.empty((2, len(r), len(own)))
        for points in np.array_split(np.arange(len(r)), 1 + len(r) * len(own) ** 2 // BATCH_SIZE):
            interaction = sum(c / r[points, None, None] ** power for power, c in terms.items())
            values[points], vectors = np.linalg.eigh(np.diag(pair.energy[own]) + interaction)
            overlaps[points] = (pair.state[own] @ vectors) ** 2
        shifts.append(values)
        weights.append(overlaps)
    shift, weight = _merged(np.hstack(shifts), np.hstack(weights))
    is_below = np.hstack(shifts) < shift[:, :1] - DEGENERATE * np.abs(shift[:, :1])
    return shift[:, 0], weight[:, 0], is_below.sum(axis=1)


def resonance(system: System, setting: Setting) -> defined.Suspect | None:
    """The intermediate pair that leaves ⟨C6⟩ undefined in these fields, if one does.

    The rule is that of `defined.py`, with the Förster defects as the fields have moved them.
    """
    if not (setting.efield or setting.bfield):
        return orientation.resonance(system, setting.theta, (setting.m1, setting.m2))
    pair = setting.applied_to(system.multiplet, system.first)
    parts = pair.parts_of_c6(setting.theta)
    suspects = defaultdict[defined.Suspect, float](float)
    for i, j in zip(*ranking.leading(np.abs(parts), CHECKED_PARTS)):
        one = pair.atoms[0].levels.place(pair.intermediate[0].level[i])
        two = pair.atoms[1].levels.place(pair.intermediate[1].level[j])
        error = defect_error(system.multiplet, system.first, one, two)
        if system.multiplet.one_species and one[1] > two[1]:  # either order is the same pair
            one, two = two, one
        if defined.is_suspect(defect := float(pair.defects[i, j]), error):
            suspects[defined.Suspect((one, two), defect, error)] += abs(parts[i, j])
    if not defined.outweighs(sum(suspects.values()), parts.sum()):
        return None
    return max(suspects, key=suspects.__getitem__)


def notes_on_c6(system: System, setting: Setting) -> Notes:
    return (trust.UNDEFINED,) if resonance(system, setting) else ()


def notes(pair: Oriented) -> Iterator[Note]:
    applied = pair.c6 @ pair.state
    coupling = np.abs(applied - (pair.state @ applied) * pair.state)
    if (coupling * (np.abs(pair.energy) < SAME_ENERGY)).max() > MIXES * np.abs(pair.c6).max():
        yield Kind.MODEL.remark(
            "The prepared state mixes with other sublevels of the same energy, so it has several "
            "shifts. C3 and C6 are their means."
        )
