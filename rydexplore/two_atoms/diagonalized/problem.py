"""What there is to diagonalize, at zero field or in fields, and the choice of a basis for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...solver.leading import Leading, Search
from ...tables import Head
from ...units import Floats
from .basis import Basis, x_of

# A small basis is given up once its error passes this share of the tolerance, since the error then
# passes the tolerance within the next anchor's reach.
GIVE_UP = 0.2


@dataclass(eq=False)
class Problem:
    """`build` makes bases of about so many pair states in all, one for each symmetry.

    `prepared` gives the chosen state at some distances, as [R, own state] for each of those bases.
    """

    head: Callable[..., Head]  # as `System.head`
    build: Callable[[int], list[Basis]]
    prepared: Callable[[Floats], list[Floats]]
    picture_size: int  # of the basis in which every line is found

    @cached_property
    def picture_bases(self) -> list[Basis]:
        return self.build(self.picture_size)

    def parts(self, size: int, r: Floats) -> list[tuple[Basis, Floats]]:
        """Each basis, with the amplitudes [R, basis state] of the chosen state."""
        bases = self.picture_bases if size == self.picture_size else self.build(size)
        return [(basis, state @ basis.start) for basis, state in zip(bases, self.prepared(r))]


class Converged(NamedTuple):
    leading: Leading
    basis_size: int  # the largest that was needed
    notes: list[str]


def converge(
    problem: Problem, sizes: Sequence[int], r: Floats, tolerance: float, spare: float
) -> Converged:
    """The leading lines at the falling distances `r`, each in the smallest basis that serves it.

    A larger basis is not worth building for only a `spare` share of the distances.
    """
    points, found = np.arange(len(r)), None
    for size in sizes:
        parts = problem.parts(size, r[points])
        limit = np.inf if spare or size == sizes[-1] else GIVE_UP * tolerance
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
    search = Search(basis.h, x_of(r), state / np.sqrt(share), tolerance, basis.rank, basis.error)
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


def total_error(found: Leading) -> Floats:
    """Relative. Where the state has dissolved, a line with nearly as much weight might lead."""
    shift = found.shift[:, :1]
    is_rival = found.overlap > found.overlap[:, :1] / 4
    spread = (np.abs(found.shift - shift) * is_rival).max(axis=1) / (np.abs(shift[:, 0]) + 1e-300)
    return np.where(found.intact, np.maximum(found.error, found.basis_error), np.maximum(1, spread))
