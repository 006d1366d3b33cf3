"""The true shift of a prepared pair with its interval: at some distances, or all over an array."""

from typing import NamedTuple

import numpy as np

from ...common import progress
from ...common.notes import Kind, Note, Notes
from ...common.tables import Result, Table, result
from ...common.units import Bools, Floats
from ..coefficients.system import System
from ..coefficients.uncertainty import unknown
from ..diagonalized.potential import potential_of
from ..diagonalized.problem import MIN_OWN_OVERLAP
from . import interval
from .in_fields import TOLERANCE, Prepared, Setting

DECIMALS = 9  # of a distance or an angle. Pairs that agree to so many are computed once
DEFINITION = Kind.MODEL.remark(
    "The shift is that of the eigenstate which holds most of the prepared state, and `overlap` is "
    "how much. The interval holds it with a chance of 68 %, and includes the numerical error."
)


@result
class Shifts(Result):
    """The `shift` in GHz at each distance `r` in µm and angle `theta`, from `low` to `high`.

    The ends are NaN if the errors of the data are unknown.
    """

    r: Floats
    theta: Floats
    shift: Floats
    low: Floats
    high: Floats
    overlap: Floats
    converged: Bools

    def table(self) -> Table:
        return Table.by_column(
            r_um=self.r,
            theta_deg=np.degrees(self.theta),
            shift_GHz=self.shift,
            low_GHz=self.low,
            high_GHz=self.high,
            overlap=self.overlap,
            converged=self.converged,
        )


@result
class Couplings(Shifts):
    """`Shifts` as [atom, atom]. The diagonal has a shift of 0 and an overlap of 1."""

    def table(self) -> Table:
        every = super().table()
        pairs = zip(np.ndindex(self.r.shape), every.rows)
        rows = tuple((i, j, *row) for (i, j), row in pairs if i < j)
        return Table(("first_atom", "second_atom", *every.columns), rows)


class Found(NamedTuple):
    shift: Floats
    low: Floats
    high: Floats
    overlap: Floats
    converged: Bools


def shifts(system: System, setting: Setting, r: Floats) -> Shifts:
    found, notes = _along_line(system, setting, r.ravel())
    theta = np.full(r.shape, setting.theta)
    arrays: list = [x.reshape(r.shape)[()] for x in (r, theta, *found)]  # numbers, for one R
    return Shifts(*system.head(*_on(system, found, "distances"), *notes), *arrays)


def couplings(system: System, setting: Setting, positions: Floats) -> Couplings:
    """One potential for each angle. The two atoms are alike, unless there are only two."""
    steps = positions[None] - positions[:, None]  # [from, to, xyz]
    r = np.linalg.norm(steps, axis=2).round(DECIMALS)
    along = steps[..., 2] if len(positions) == 2 else np.abs(steps[..., 2])
    theta = np.arctan2(np.hypot(steps[..., 0], steps[..., 1]), along).round(DECIMALS)
    upper = np.triu_indices(len(positions), 1)
    theta[upper[::-1]] = theta[upper]

    shift, low, high = np.zeros((3, *r.shape))
    every = Found(shift, low, high, overlap=np.ones(r.shape), converged=np.ones(r.shape, bool))
    notes: list[Note] = []
    for angle in progress.through(np.unique(theta[upper]).tolist(), "Angles", lambda: None):
        is_at_angle = (theta == angle) & (r > 0)
        distances, back = np.unique(r[is_at_angle], return_inverse=True)
        found, on_basis = _along_line(system, setting._replace(theta=angle), distances)
        notes += on_basis
        for matrix, values in zip(every, found):
            matrix[is_at_angle] = values[back]
    of_pairs = Found._make(matrix[upper] for matrix in every)
    head = system.head(*_on(system, of_pairs, "pairs"), *dict.fromkeys(notes))
    return Couplings(*head, r, theta, **every._asdict())


def _along_line(system: System, setting: Setting, r: Floats) -> tuple[Found, Notes]:
    """With the notes on what the basis assumes."""
    curve = potential_of(Prepared(system, True, setting), r, TOLERANCE)
    ends = interval.of_shifts(system, setting, r, curve.shift, curve.error * np.abs(curve.shift))
    low, high = np.transpose(ends) if ends else np.full((2, len(r)), np.nan)
    notes = tuple(x for x in curve.notes if x.kind is Kind.DATA and x not in system.notes)
    return Found(curve.shift, low, high, curve.overlap, curve.error <= TOLERANCE), notes


def _on(system: System, found: Found, things: str) -> list[Note]:
    notes = []
    if count := (~found.converged).sum():
        text = f"the shift has not converged to {100 * TOLERANCE:g} % for {count} of the {things}."
        notes.append(Kind.CONVERGENCE.warning(text))
    if count := (found.overlap <= MIN_OWN_OVERLAP).sum():
        text = (
            f"for {count} of the {things}, no eigenstate holds over half of the prepared state. "
            "One shift does not describe those."
        )
        notes.append(Kind.MODEL.warning(text))
    if series := unknown(system, 6):
        text = f"There are no intervals, as the errors of {', '.join(series)} are unknown."
        notes.append(Kind.DATA.remark(text))
    return [*notes, DEFINITION]
