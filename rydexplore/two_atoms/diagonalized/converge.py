"""The leading lines, each in the smallest basis in which it has converged."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...common.notes import Kind, Note
from ...common.text import rounded
from ...common.units import Bools, Floats
from ...solver.leading import Leading, Search
from .basis import Basis, x_of
from .problem import Eigenproblem

# A small basis is given up once its error passes this share of the tolerance, since the error then
# passes the tolerance within the next anchor's reach.
MAX_BASIS_ERROR_SHARE = 0.2
LOOSE = 0.01  # a tolerance that is enough for a picture
LOOSE_SPARE = 0.45  # the share of the distances that may miss it, to keep a small basis
PRECISION = 1e-3  # of the solver for any other. With less, its estimate of its error is too low
MIN_RIVAL_WEIGHT = 1 / 4  # of the leading line's: a larger basis might put such a line in the lead


class Converged(NamedTuple):
    leading: Leading
    basis_size: int  # the largest that was needed
    notes: list[Note]


def converge(
    problem: Eigenproblem, sizes: Sequence[int], r: Floats, tolerance: float, spare: float = 0.0
) -> Converged:
    """At the falling distances `r`. A `spare` share of them is not worth a larger basis."""
    points, found = np.arange(len(r)), None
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


def notes(r: Floats, found: Converged, sound: Bools, tolerance: float) -> Iterator[Note]:
    """On the basis; and on a shift that misses the tolerance where it is otherwise `sound`."""
    yield from found.notes
    error = total_error(found.leading)
    if (poor := sound & (error > tolerance)).any():
        yield Kind.CONVERGENCE.remark(
            f"At {poor.sum()} of the distances, up to R = {r[poor].max():.3g} µm, the shift may "
            f"not have converged to {100 * tolerance:g} %: its estimated error reaches "
            f"{rounded(100 * error[poor].max(), digits=2)} %."
        )
