"""What there is to diagonalize, and its leading lines in the smallest basis that will do."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...common.notes import Note
from ...common.units import Bools, Floats, Ints
from ...solver import window as solver
from ...solver.leading import Leading, Search
from ...solver.spectrum import Symmetry
from ..coefficients.laws import PowerLaws
from ..coefficients.system import System
from .basis import Basis, x_of

# A small basis is given up once its error passes this share of the tolerance, since the error then
# passes the tolerance within the next anchor's reach.
MAX_BASIS_ERROR_SHARE = 0.2
MIN_OWN_OVERLAP = 0.5  # above this, one eigenstate is the chosen state more than all others are
LOOSE = 0.01  # a tolerance that is enough for a picture
LOOSE_SPARE = 0.45  # the share of the distances that may miss it, to keep a small basis
PRECISION = 1e-3  # of the solver for any other. With less, its estimate of its error is too low
MIN_RIVAL_WEIGHT = 1 / 4  # of the leading line's: a larger basis might put such a line in the lead


# Sizes are in symmetrized pair states.
SPECTRUM_SIZE = 700  # of the basis in which every line is found
MAX_SPECTRUM_SIZE = 2000  # beyond this, every line takes too long


class Converged(NamedTuple):
    leading: Leading
    basis_size: int  # the largest that was needed
    notes: list[Note]


@dataclass(eq=False)
class Eigenproblem(ABC):
    """`zero_field.py` has one kind, and `laboratory/in_fields.py` has the other."""

    system: System
    quadrupole: bool

    @property
    @abstractmethod
    def spectrum_size(self) -> int:
        """Of the basis in which every line is found."""

    @abstractmethod
    def build(self, size: int) -> list[Basis]:
        """One basis for each symmetry, of about so many pair states in all."""

    @abstractmethod
    def prepared(self, r: Floats) -> list[Floats]:
        """The chosen state as [R, own state], for each of those bases."""

    @abstractmethod
    def law(self, r: Floats) -> Floats:
        """The shift by perturbation theory, with the same multipoles."""

    @abstractmethod
    def gross_law(self, r: Floats) -> Floats:
        """What its size would be, if its terms did not cancel each other."""

    @abstractmethod
    def power_laws(self, distances: Floats) -> PowerLaws:
        """Each term of that by itself, with the notes on the chosen state."""

    @abstractmethod
    def left_out(self, r: Floats) -> Floats:
        """About what the quadrupole terms would add to the shift."""

    @abstractmethod
    def solve(self, r: Floats, tolerance: float) -> tuple[Converged, Bools]:
        """The leading lines at the falling distances `r`, and where the state is still itself."""

    @property
    def expected_breakdown(self) -> float:
        """About where the `law` is 10 % off."""
        return float(self.system.perturbative_radii.max())

    @cached_property
    def spectrum_bases(self) -> list[Basis]:
        return self.build(self.spectrum_size)

    def parts(self, size: int, r: Floats) -> list[tuple[Basis, Floats]]:
        """Each basis, with the amplitudes [R, basis state] of the chosen state."""
        bases = self.spectrum_bases if size == self.spectrum_size else self.build(size)
        return [(basis, state @ basis.start) for basis, state in zip(bases, self.prepared(r))]


def converge(
    problem: Eigenproblem, sizes: Sequence[int], r: Floats, tolerance: float, spare: float = 0.0
) -> Converged:
    """At the falling distances `r`. A `spare` share of them is not worth a larger basis."""
    points = np.arange(len(r))
    found = None
    spare = LOOSE_SPARE if tolerance >= LOOSE else spare
    for size in sizes:
        parts = problem.parts(size, r[points])
        limit = np.inf if spare or size == sizes[-1] else MAX_BASIS_ERROR_SHARE * tolerance
        new = _together([_leading(*part, r[points], tolerance, limit) for part in parts])
        if found is None:
            found = new
        else:
            found.put(points, new)
        is_poor = (new.basis_error > tolerance / 2) | (new.error > tolerance)
        points = points[is_poor & new.intact if spare else is_poor | ~new.intact]
        if len(points) <= spare * len(r):
            break
    assert found is not None
    notes = dict.fromkeys(note for basis, _ in parts for note in basis.notes)
    return Converged(found, sum(len(basis.h) for basis, _ in parts), list(notes))


def _leading(basis: Basis, state: Floats, r: Floats, tolerance: float, limit: float) -> Leading:
    """In one symmetry, which may hold only a share of the chosen state."""
    share = (state**2).sum(axis=1, keepdims=True)
    precision = tolerance if tolerance >= LOOSE else min(tolerance, PRECISION)
    prepared = state / np.sqrt(share)
    search = Search(basis.h, x_of(r), prepared, tolerance, precision, basis.rank, basis.error)
    found = search.run(most_basis_error=limit)
    found.overlap *= share
    return found


def _together(parts: list[Leading]) -> Leading:
    """The lines of all symmetries, by falling overlap."""
    shift = np.hstack([part.shift for part in parts])
    overlap = np.hstack([part.overlap for part in parts])
    order = np.argsort(-overlap, axis=1, kind="stable")
    return Leading(
        shift=np.take_along_axis(shift, order, axis=1),
        overlap=np.take_along_axis(overlap, order, axis=1),
        error=np.max([part.error for part in parts], axis=0),
        basis_error=np.max([part.basis_error for part in parts], axis=0),
        intact=np.all([part.intact for part in parts], axis=0),
    )


def take_law(leading: Leading, law: Floats, far: Bools, weight: Floats | None = None) -> None:
    """Put the perturbative shift in the place of the leading line, where that is `far`."""
    leading.shift[far, 0] = law[far]
    leading.overlap[far, 0] = 1.0 if weight is None else weight[far]
    leading.error[far] = leading.basis_error[far] = 0.0
    leading.intact[far] = True


def total_error(found: Leading) -> Floats:
    """Relative. Where the state has dissolved, a line with nearly as much weight might lead."""
    shift = found.shift[:, :1]
    is_rival = found.overlap > MIN_RIVAL_WEIGHT * found.overlap[:, :1]
    spread = (np.abs(found.shift - shift) * is_rival).max(axis=1) / (np.abs(shift[:, 0]) + 1e-300)
    return np.where(found.intact, np.maximum(found.error, found.basis_error), np.maximum(1, spread))


def every_line(parts: list[tuple[Basis, Floats]], r: Floats, windows: Floats) -> list[Symmetry]:
    """At the falling distances `r`, each with its window of energies."""
    solved = (solver.solve(basis.h, x_of(r), state, windows, basis.error) for basis, state in parts)
    return [Symmetry(lines, basis.pair, basis.name) for lines, (basis, _) in zip(solved, parts)]


def falling(distances: Floats) -> tuple[Floats, Ints]:
    """The distinct distances from the largest on, and the place among those of each given one."""
    negative, back = np.unique(-distances, return_inverse=True)
    return -negative, back.reshape(distances.shape)
