"""⟨C6⟩ against one field, and its poles.

The pair is solved at each field that is asked for, and at enough others, the *knots*. From one knot
to the next, each state is matched by its overlap. The defect and the coupling of a pair are smooth
there, though its part −V²/Δ is not. So those two are interpolated, which finds the poles.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common import progress
from ...common.arrays import runs, take
from ...common.notes import Kind, Note
from ...common.tables import Result, Table, result
from ...common.units import Bools, Floats, Range
from ...one_atom.stark import nearby
from ..coefficients import defined, trust
from ..coefficients.system import System
from . import in_fields, poles
from .in_fields import Setting
from .oriented import Oriented
from .shifted import ShiftedPair

UNITS = {"efield": "V/cm", "bfield": "G"}


class Steps:
    """From knot to knot. Lengths are shares of the whole range."""

    first = 12  # steps over the range, before any is halved
    least = 0.01  # a shorter step is not halved. A feature that is narrower can be missed
    tolerance = 0.02  # of a whole step. Its two halves, which are then used, are closer still
    points = 1200  # of the interpolated curve: about one for each pixel of a projector
    decimals = 9  # of a knot, so that none lies within rounding of a field that is asked for


@dataclass(frozen=True)
class Pole:
    """At this `field`, an intermediate pair is resonant, and splits the pair by ±`c3`/R³.

    `channel` has its levels, and `name` its sublevels too.
    """

    field: float
    channel: str
    name: str
    c3: float


class Stretch(NamedTuple):
    """From one knot to the next. `c6` and `defects` [point, pair] run over its `fields`."""

    fields: Floats
    c6: Floats
    is_near: Bools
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

    @property
    def near(self) -> list[Range]:
        """The ranges of the field that are near a pole, and so are best avoided."""
        is_near = np.concatenate([[], *(x.is_near for x in self.stretches)]) > 0
        fields = self.curve[0].tolist()
        return [(fields[first], fields[after - 1]) for first, after in runs(is_near)]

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
    pair: Oriented | None  # None where the field is too strong


class Knots:
    """Solves the pair at one field after another, and remembers what it found."""

    def __init__(self, system: System, setting: Setting, variable: str, width: float) -> None:
        self._system = system
        self._setting = setting
        self._variable = variable
        self._width = width
        self.c6: dict[float, float] = {}
        self.refused: list[float] = []

    def at(self, field: float) -> Knot:
        setting = self._setting._replace(**{self._variable: field})
        self.c6[field] = np.nan
        if not _works(self._system, setting):
            self.refused.append(field)
            return Knot(field, None)
        pair = in_fields.oriented(self._system, setting)
        if not in_fields.resonance(self._system, setting):
            self.c6[field] = pair.means[6]
        return Knot(field, pair)

    def between(self, start: Knot, end: Knot, is_checked: bool = False) -> Iterator[Stretch]:
        """A step is halved until the interpolation agrees with the true value in its middle."""
        share = (end.field - start.field) / self._width
        if is_checked or share < Steps.least:
            if start.pair and end.pair:
                yield _stretch(self._variable, start, end, 2 + round(Steps.points * share))
        elif start.pair or end.pair:
            middle = self.at((start.field + end.field) / 2)
            agrees = self._agrees(start, middle, end)
            yield from self.between(start, middle, agrees)
            yield from self.between(middle, end, agrees)

    def _agrees(self, start: Knot, middle: Knot, end: Knot) -> bool:
        """Beside the sizes of the parts, since their sum may be zero. NaN is no disagreement."""
        if not (start.pair and middle.pair and end.pair):
            return False
        miss = _stretch(self._variable, start, end, points=3).c6[1] - middle.pair.means[6]
        gross = np.abs(middle.pair.pair.parts_of_c6(self._setting.theta)).sum()
        return not abs(miss) > Steps.tolerance * gross


def field_scan(system: System, setting: Setting, variable: str, fields: Floats) -> FieldScan:
    """Where a field is too strong there is no result. If all are, that is an error."""
    grid = _grid(variable, fields.min(), fields.max()).round(Steps.decimals)
    every = np.union1d(fields, grid.clip(fields.min(), fields.max())).tolist()
    knots = Knots(system, setting, variable, np.ptp(fields))
    stretches: list[Stretch] = []
    start = knots.at(every[0])
    for field in progress.through(every[1:], "Fields", lambda: None):
        end = knots.at(field)
        stretches += knots.between(start, end)
        start = end

    refused = knots.refused
    weakest = min(refused, key=abs, default=0.0)
    if np.isin(fields, refused).all():
        in_fields.oriented(system, setting._replace(**{variable: weakest}))  # which says why
    values = np.array([knots.c6[field] for field in fields.tolist()])
    notes: list[Note] = []
    if refused:
        text = (
            f"From {weakest:.3g} {UNITS[variable]} on, ⟨C6⟩ is missing wherever the field mixes "
            "the pair with states that the basis does not include."
        )
        notes.append(Kind.STRONG_FIELDS.remark(text))
    if count := (np.isnan(values) & ~np.isin(fields, refused)).sum():
        notes.append(trust.undefined_for(f"{count} of these fields"))
    found = sorted((pole for x in stretches for pole in x.poles), key=lambda pole: pole.field)
    label = setting.without(variable)
    head = system.head(*notes)
    return FieldScan(*head, variable, fields, values, tuple(found), label, tuple(stretches))


def _grid(variable: str, low: float, high: float) -> Floats:
    """Even in B. In E they are closer near zero, since a small defect is closed by a weak field."""
    if variable == "bfield":
        return np.linspace(low, high, Steps.first + 1)
    first, last = _signed_power(np.array([low, high]), 1 / 2)
    return _signed_power(np.linspace(first, last, Steps.first + 1), 2)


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
    assert start.pair and end.pair
    found = poles.candidates(start.pair)
    one, two = (
        atom.successors(states, later)
        for atom, states, later in zip(start.pair.pair.atoms, found[:2], end.pair.pair.atoms)
    )
    is_matched = (one >= 0) & (two >= 0) & np.isfinite(end.pair.pair.defects[one, two])
    found = take(found, is_matched)
    later = poles.candidates(end.pair, (one[is_matched], two[is_matched]))
    defect = np.array([found.defect, later.defect])
    square = np.array([found.square, later.square])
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
        at = defect[0, k] / (defect[0, k] - defect[1, k])
        field = float(_signed_power(first + at * (last - first), 1 / power))
        c3 = float(np.interp(at, [0, 1], square[:, k]) ** 0.5)
        crossings.append(Pole(field, names[k][0], " ".join(names[k]), c3))
    is_near = (np.abs(defects) < weights @ [found.near, later.near]).any(axis=1)
    channels = tuple(levels for levels, _ in names)
    return Stretch(fields, c6, is_near, defects, channels, tuple(crossings))
