"""The lines of the pair near zero, at any distance and angle.

The laser sees only lines within some tens of Rabi frequencies of zero. So H is folded once, at
R = ∞, on the pair states near zero and on those that the prepared state mixes with most (see
`solver/folding.py`). No large matrix is diagonalized. The interaction is A + B·cos 2θ + C·sin 2θ,
so three matrices serve every angle.

A second folding shows how far in the first holds. It keeps more states near zero, but has a smaller
basis and no correction.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...latest import latest
from ...solver.estimate import corrections
from ...solver.folding import BATCH_SIZE, Folded, eigenstates, free_anchor
from ...solver.hamiltonian import Block, Hamiltonian
from ...units import Floats, Ints, Singles, from_au
from ..coefficients import orientation
from ..coefficients.system import System
from ..diagonalized import basis
from ..diagonalized.basis import Basis, x_of
from ..laboratory import in_fields
from ..laboratory.in_fields import Setting


class Effort(NamedTuple):
    """The size of a basis, and the states that are kept in it."""

    size: int
    near: int  # the states nearest to zero: at least so many, and all within the window,
    most: int  # but no more than so many
    partners: int  # and beside those, the ones that mix in most
    corrected: int  # the lines that matter most are corrected by their residuals


FULL, CHECK = Effort(800, 16, 70, 16, 3), Effort(500, 36, 90, 16, 0)
CHECK_WINDOW = 3  # times the following
WINDOW, RABIS = 0.05, 12  # GHz: on either side of zero; or at least so many Rabi frequencies
# Lines are kept at the distances INNERMOST·STEP^j, in Le Roy radii. From one to the next C6/R⁶
# changes by a fifth, so that straight lines between them place a crossing to 0.1 %.
INNERMOST, STEP = 1.2, 1.035
TYPICAL_RABI = 1e-3  # GHz; for the choice of those lines
SAMPLED = np.radians([0, 22.5, 45, 67.5, 90])  # the angles from which all others follow
GRIDS_KEPT = 20  # the angles whose lines are kept


def window_for(rabi: float) -> float:
    """It grows in steps of 4, so that a slider seldom needs new lines."""
    return WINDOW * 4.0 ** max(0, int(np.ceil(np.log(RABIS * rabi / WINDOW) / np.log(4))))


class NearLines(NamedTuple):
    """As [point, line]. Line k is the k-th eigenvalue of its symmetry, at every R and θ."""

    shift: Floats
    weight: Floats


class _FoldedSymmetry:
    """The states of one symmetry under exchange. `matrices` are A, B and C over its `basis`."""

    def __init__(
        self, basis: Basis, matrices: list[Singles], state: Floats, window: float, effort: Effort
    ) -> None:
        self.basis, self.matrices, self.state = basis, matrices, state
        energy = basis.h.energy
        own, self.corrected = len(state), effort.corrected
        distance = np.abs(energy)
        distance[:own] = -1
        count = np.clip((distance < window).sum() - own, effort.near, effort.most)
        last = np.sort(distance)[: own + count][-1]
        weights = state**2 + 1 / own  # the interaction may mix the own states, so all count
        couplings = sum(weights @ matrix[:own] ** 2 for matrix in self.matrices)
        mixing = np.where(distance > last, couplings / (distance**2 + 1e-30), -1.0)
        partners = np.argsort(-mixing)[: effort.partners]
        self.kept = np.union1d(np.flatnonzero(distance <= last), partners)

        # Lines matter only near zero, so that is the energy at which the others mix into them.
        inverse = np.zeros(len(energy), np.float32)
        far = np.setdiff1d(np.arange(len(energy)), self.kept)
        inverse[far] = -1 / energy[far]
        self.nearest_far = distance[far].min(initial=np.inf)
        self.inverse_gaps = inverse

    def folded(self, theta: float, c5: Floats, c6: Floats) -> Folded:
        mean, cosine, sine = self.matrices
        matrix = mean + np.float32(np.cos(2 * theta)) * cosine
        matrix += np.float32(np.sin(2 * theta)) * sine
        everything, own = slice(0, len(matrix)), slice(0, len(self.state))
        terms = [
            basis.term(3, [Block(everything, everything, matrix)]),
            basis.term(5, [Block(own, own, c5.astype(np.float32))]),
        ]
        h = replace(self.basis, h=Hamiltonian(self.basis.h.energy, terms)).complete(c6).h
        return Folded(free_anchor(h), self.kept, lambda rows: self.inverse_gaps)

    def lines(self, folded: Folded, r: Floats) -> NearLines:
        # The admixture has no part in the own states, so the prepared state is the same at every R.
        amplitudes = np.pad(self.state, (0, len(self.kept) - len(self.state)))
        numbers = max(len(self.kept) ** 2, len(self.basis.h))
        shift, weight = np.empty((2, len(r), len(self.kept)))
        for batch in np.array_split(np.arange(len(r)), 1 + len(r) * numbers // BATCH_SIZE):
            shift[batch], c = eigenstates(*folded.matrices(x_of(r[batch])))
            weight[batch] = (amplitudes @ c) ** 2
            importance = weight[batch] / (shift[batch] ** 2 + TYPICAL_RABI**2)
            point = np.repeat(np.arange(len(batch)), self.corrected)
            line = np.argsort(-importance, axis=1)[:, : self.corrected].ravel()
            # A line near the folded states would be corrected by too small a gap.
            is_clear = np.abs(shift[batch[point], line]) < self.nearest_far / 2
            point, line = point[is_clear], line[is_clear]
            at = batch[point], line
            shift[at] += corrections(folded, x_of(r[at[0]]), shift[at], c[point, :, line])[0]
        return NearLines(shift, weight)


def _family(at: tuple[Basis, ...], state: Floats, window: float) -> _FoldedSymmetry:
    """From its bases at 0°, 45° and 90°."""
    along, between, across = (x.h.terms[0].blocks[0].matrix for x in at)
    mean = (along + across) / 2
    along -= mean  # in place, since the basis keeps this array anyway
    between -= mean
    return _FoldedSymmetry(at[0], [mean, along, between], state, window, FULL)


def _smaller(family: _FoldedSymmetry, window: float) -> _FoldedSymmetry:
    """For the second folding."""
    top = slice(max(round(CHECK.size / FULL.size * len(family.basis.h)), 2 * len(family.state)))
    matrices = [matrix[top, top] for matrix in family.matrices]
    everything = slice(0, len(matrices[0]))
    terms = [basis.term(3, [Block(everything, everything, matrices[0])])]
    h = Hamiltonian(family.basis.h.energy[top], terms)
    smaller = replace(family.basis, h=h, rank=family.basis.rank[top], pair=family.basis.pair[top])
    return _FoldedSymmetry(smaller, matrices, family.state, window, CHECK)


class FoldedPair:
    """The pair in one setting of the fields. The angle of that setting plays no part."""

    def __init__(self, system: System, setting: Setting, quadrupole: bool, window: float) -> None:
        self.window = window
        self.innermost = INNERMOST * system.le_roy_radius
        pairs = [in_fields.oriented(system, setting._replace(theta=x)) for x in SAMPLED]
        bases = zip(*(pair.bases(FULL.size, every_m=True) for pair in pairs[::2]))
        self._own, state = pairs[0].by_sign, pairs[0].state
        self._families = [_family(at, state[own], window) for at, own in zip(bases, self._own)]
        c5 = [x.over_own(orientation.in_laboratory(system, 5, x.theta)) for x in pairs]
        self._c5 = quadrupole * np.array(c5)  # at the sampled angles, between the own states
        self._c6 = np.array([x.c6 for x in pairs])
        self._folded: tuple[float, list[Folded]] | None = None  # at the latest angle
        self._on_grid: dict[float, NearLines] = {}
        self.notes = self._families[0].basis.notes

        # The most that each power of 1/R does to the prepared state; and the whole interaction.
        self.largest = {
            3: max(np.linalg.norm(pair.c3 @ state) for pair in pairs),
            5: quadrupole * np.abs(system.coefficient(5).values).max(),
            6: max(np.linalg.norm(pair.c6 @ state) for pair in pairs),
        }
        shifted = pairs[0].pair
        atoms = zip((shifted.one, shifted.two), shifted.prepared)
        dipoles = np.prod([atom.strength[:, i].sum() for atom, i in atoms]) ** 0.5
        self.interaction = 2 * from_au(3) * dipoles

    @cached_property
    def check(self) -> "FoldedPair":
        """The second folding."""
        check = copy(self)
        check._families = [_smaller(x, CHECK_WINDOW * self.window) for x in self._families]
        check._folded, check._on_grid = None, {}
        return check

    def lines(self, r: Floats, theta: float) -> NearLines:
        if not r.size:  # which needs no folding
            return self._no_lines()
        last = self._folded
        if last is None or last[0] != theta:
            last = self._folded = None  # which frees its memory first
            last = self._folded = theta, self._fold(theta)
        found = [family.lines(folded, r) for family, folded in zip(self._families, last[1])]
        return NearLines(np.hstack([x.shift for x in found]), np.hstack([x.weight for x in found]))

    @contextmanager
    def keeping_its_angle(self) -> Iterator[None]:
        """For a tour of other angles, after which the present one is wanted again."""
        kept = self._folded, self.check._folded
        try:
            yield
        finally:
            self._folded, self.check._folded = kept

    def grid(self, near: float, far: float, stride: int = 1) -> Floats:
        """At least two of the distances at which lines are kept, to span from `near` to `far`."""
        first = math.floor(self._place(max(near, self.innermost)) / stride)
        last = math.ceil(self._place(max(far, self.innermost)) / stride)
        return self.innermost * STEP ** (stride * np.arange(first, max(last, first + 1) + 1))

    def _place(self, r: Any) -> Any:
        """On the grid. It is rounded, so that a distance of the grid gives a whole number."""
        return np.round(np.log(r / self.innermost) / np.log(STEP), 9)

    def on_grid(self, r: Floats, theta: float) -> NearLines:
        """At some distances of the `grid`. They are computed once for every Rabi frequency."""
        places: Ints = np.rint(self._place(r)).astype(int)
        known = self._on_grid.get(theta) or self._no_lines()
        more = [(0, max(0, places.max() + 1 - len(known.shift))), (0, 0)]
        known = NearLines(*(np.pad(x, more, constant_values=np.nan) for x in known))
        if (is_new := np.isnan(known.shift[places, 0])).any():
            known.shift[places[is_new]], known.weight[places[is_new]] = self.lines(r[is_new], theta)
        self._on_grid = dict([*self._on_grid.items(), (theta, known)][-GRIDS_KEPT:])
        return NearLines(known.shift[places], known.weight[places])

    def _no_lines(self) -> NearLines:
        count = sum(len(family.kept) for family in self._families)
        return NearLines(np.zeros((0, count)), np.zeros((0, count)))

    def _fold(self, theta: float) -> list[Folded]:
        c5, c6 = _at_angle(theta, self._c5), _at_angle(theta, self._c6)
        return [
            family.folded(theta, c5[np.ix_(own, own)], c6[np.ix_(own, own)])
            for family, own in zip(self._families, self._own)
        ]


def _at_angle(theta: float, sampled: Floats) -> Floats:
    """C5 or C6 from its values at the `SAMPLED` angles. That is exact, since it has five terms."""

    def terms(x: Floats | float) -> Floats:
        return np.array([np.cos(0 * x), np.cos(2 * x), np.sin(2 * x), np.cos(4 * x), np.sin(4 * x)])

    return np.tensordot(np.linalg.solve(terms(SAMPLED), terms(theta)), sampled, 1)


@latest
def _model(system: System, setting: Setting, quadrupole: bool, window: float) -> FoldedPair:
    return FoldedPair(system, setting, quadrupole, window)


def model(system: System, setting: Setting, quadrupole: bool, rabi: float) -> FoldedPair:
    """It takes some tens of MB, so results ask for it anew, and only the latest is kept."""
    return _model(system, setting._replace(theta=0.0), quadrupole, window_for(rabi))
