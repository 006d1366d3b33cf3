"""⟨C6⟩ against one field, and its poles.

The pair is solved at each field that is asked for, and at enough others, the *knots*. From one knot
to the next, each state is matched by its overlap. The defect and the coupling of a pair are smooth
there, though its part −V²/Δ is not. So those two are interpolated, which finds the poles.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common import progress
from ...common.arrays import take
from ...common.notes import Kind, Note
from ...common.tables import Result, Table, result
from ...common.units import Floats, Range
from ...one_atom.stark import nearby
from ..coefficients import defined, trust
from ..coefficients.system import System
from . import in_fields, poles
from .in_fields import Setting
from .oriented import Oriented
from .shifted import ShiftedPair

STEPS = 24  # from knot to knot over the range, at the least. A step moves a level by some 30 MHz
FINE_POINTS = 1200  # of the curve between the knots: about one for each pixel of a projector
DECIMALS = 9  # of a knot, so that none lies within rounding of a field that is asked for
UNITS = {"efield": "V/cm", "bfield": "G"}


@dataclass(frozen=True)
class Pole:
    """At this `field`, an intermediate pair is resonant, and splits the pair by ±`c3`/R³.

    `channel` has its levels, and `name` its sublevels too. `near` is the range of fields to avoid.
    It allows for the error of the Förster defect.
    """

    field: float
    channel: str
    name: str
    c3: float
    near: Range


class Stretch(NamedTuple):
    """From one knot to the next. `c6` and `defects` [point, pair] run over its `fields`."""

    fields: Floats
    c6: Floats
    defects: Floats
    channels: tuple[str, ...]  # the levels of each pair
    poles: tuple[Pole, ...]


@result
class FieldScan(Result):
    """⟨C6⟩ in GHz µm⁶ over the `field`, which is the `variable` "efield" or "bfield".

    `c6` is NaN where it is not defined. `poles` has each between the least and the greatest field.
    """

    variable: str
    field: Floats
    c6: Floats
    poles: tuple[Pole, ...]
    label: str  # the other settings
    stretches: tuple[Stretch, ...]

    def table(self) -> Table:
        return self._table(self.field, self.c6)

    def curve_table(self) -> Table:
        """The curve that the plot draws, which is interpolated between exact points.

        Returns:
            A table of the field, and of ⟨C6⟩ in GHz µm⁶.

        >>> rx.Pair("Sr 61 3S1").in_fields().field_scan(bfield=[0, 10]).curve_table().columns
        ('bfield_gauss', 'mean_c6_GHz_um6')
        """
        return self._table(*self.curve)

    @property
    def curve(self) -> Floats:
        """The same as two rows."""
        return np.hstack([(x.fields, x.c6) for x in self.stretches] or [(self.field, self.c6)])

    def _table(self, field: Floats, c6: Floats) -> Table:
        name = "efield_V_per_cm" if self.variable == "efield" else "bfield_gauss"
        return Table.by_column(**{name: field}, mean_c6_GHz_um6=c6)


class Knot(NamedTuple):
    field: float
    pair: Oriented


def field_scan(system: System, setting: Setting, variable: str, fields: Floats) -> FieldScan:
    """Where a field is too strong there is no result. If all are, that is an error."""
    grid = _grid(variable, fields.min(), fields.max())
    knots = np.union1d(fields, grid.round(DECIMALS).clip(fields.min(), fields.max()))
    c6 = dict.fromkeys(knots.tolist(), np.nan)
    refused = []
    stretches = []
    before = None
    for field in progress.through(list(c6), "Fields", lambda: None):
        here = setting._replace(**{variable: field})
        knot = Knot(field, in_fields.oriented(system, here)) if _works(system, here) else None
        if knot is None:
            refused.append(field)
        elif not in_fields.resonance(system, here):
            c6[field] = knot.pair.means[6]
        if before and knot:
            points = 2 + round(FINE_POINTS * (field - before.field) / np.ptp(knots))
            stretches.append(_stretch(variable, before, knot, points))
        before = knot

    weakest = min(refused, key=abs, default=0.0)
    if len(refused) == len(knots):
        in_fields.oriented(system, setting._replace(**{variable: weakest}))  # which says why
    values = np.array([c6[field] for field in fields.tolist()])
    notes: list[Note] = []
    if refused:
        text = (
            f"from {weakest:.3g} {UNITS[variable]} on, ⟨C6⟩ is missing wherever the field mixes "
            "the pair with states that the basis does not include."
        )
        notes.append(Kind.STRONG_FIELDS.warning(text))
    if count := (np.isnan(values) & ~np.isin(fields, refused)).sum():
        notes.append(trust.undefined_for(f"{count} of these fields"))
    found = sorted((pole for x in stretches for pole in x.poles), key=lambda pole: pole.field)
    label = setting.without(variable)
    head = system.head(*notes)
    return FieldScan(*head, variable, fields, values, tuple(found), label, tuple(stretches))


def _grid(variable: str, low: float, high: float) -> Floats:
    """Even in B. In E they are closer near zero, since a small defect is closed by a weak field."""
    if variable == "bfield":
        return np.linspace(low, high, STEPS + 1)
    first, last = _signed_power(np.array([low, high]), 1 / 2)
    return _signed_power(np.linspace(first, last, STEPS + 1), 2)


def _signed_power(x: Floats, power: float) -> Floats:
    return np.sign(x) * np.abs(x) ** power


def _works(system: System, setting: Setting) -> bool:
    """A refusal would search for a field that does work, which takes long."""
    multiplet = system.multiplet
    fields = setting.efield, setting.bfield
    sublevels = setting.m1, setting.m2
    for centres, centre, m in zip(multiplet.centres(system.first), system.levels, sublevels):
        if nearby.problem(nearby.atom_around(*centres), centre, m, *fields):
            return False
    return not (
        setting.efield and ShiftedPair(multiplet, system.first, fields, sublevels).lies_in_fan
    )


def _stretch(variable: str, start: Knot, end: Knot, points: int) -> Stretch:
    """A Zeeman shift is nearly linear in B, and a Stark shift in E². So that is the scale of t."""
    found = poles.candidates(start.pair)
    one, two = (
        atom.successors(states, later)
        for atom, states, later in zip(start.pair.pair.atoms, found[:2], end.pair.pair.atoms)
    )
    is_matched = (one >= 0) & (two >= 0) & np.isfinite(end.pair.pair.defects[one, two])
    found = take(found, is_matched)
    defect = np.array([found.defect, end.pair.pair.defects[one, two][is_matched]])
    square = np.array([found.square, poles.squares(end.pair)[one, two][is_matched]])
    rest = [start.pair.means[6], end.pair.means[6]] + (square / defect).sum(axis=1)

    power = 2 if variable == "efield" else 1
    first, last = _signed_power(np.array([start.field, end.field]), power)
    fields = np.linspace(start.field, end.field, points)
    t = (_signed_power(fields, power) - first) / (last - first)
    weights = np.column_stack([1 - t, t])
    defects = weights @ defect
    parts = -(weights @ square) / defects
    c6 = weights @ rest + parts.sum(axis=1)
    suspect_part = (np.abs(parts) * defined.is_suspect(defects, found.error)).sum(axis=1)
    c6[defined.outweighs(suspect_part, c6)] = np.nan

    names = [poles.name_of(start.pair.pair, i, j) for i, j in zip(found.i, found.j)]
    crossings = []
    for k in np.flatnonzero(defect[0] * defect[1] < 0):
        levels = np.array([0, -found.near[k], found.near[k]])  # of the defect
        at = (levels - defect[0, k]) / (defect[1, k] - defect[0, k])
        field, *near = _signed_power(first + at * (last - first), 1 / power).tolist()
        c3 = float(np.interp(at[0], [0, 1], square[:, k]) ** 0.5)
        crossings.append(Pole(field, names[k][0], " ".join(names[k]), c3, (min(near), max(near))))
    return Stretch(fields, c6, defects, tuple(levels for levels, _ in names), tuple(crossings))
