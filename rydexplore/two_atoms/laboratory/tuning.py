"""Förster defects against the electric field, and the fields at which they vanish."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from ...common.notes import Kind
from ...common.progress import checkpoint
from ...common.tables import Found, Result, Table, result
from ...common.text import fraction
from ...common.units import Floats, Range
from ...one_atom.ladder import Rung
from ...one_atom.orbitals import DIPOLE
from ...one_atom.stark import nearby
from ..coefficients.defect_errors import defect_error
from ..coefficients.layout import Label
from ..coefficients.system import System
from ..diagonalized import ranking
from .shifted import products
from .shifted_atom import components

CHANNELS = 8  # pairs of levels that are followed, by their part in C6 at zero field
POINTS = 41
SMALLEST_DEFECT = 1e-4  # GHz; it keeps a resonant pair's part in C6 finite
FORBIDDEN = 1e-6  # a squared coupling under this share of the strongest is only rounding
_ANGLES = np.radians([0.0, 45.0, 90.0])  # a coupling is largest at one of these
FOLLOWED = Kind.MODEL.remark(
    f"The search follows the {CHANNELS} intermediate pairs that give most of C6."
)
HAS_GAPS = Kind.MODEL.remark(
    "A Förster defect is not shown where the field mixes one of its levels too strongly with "
    "others."
)


@dataclass(frozen=True, eq=False)
class Tuned:
    """An intermediate pair, `channel`, in the sublevels `m`, over the fields of the search.

    `defect` is in GHz, and NaN where one of its levels has lost its identity. `allowed` holds the
    first and last field in V/cm at which it is within its `defect_uncertainty` of zero, or None.
    """

    channel: str
    m: Label
    defect: Floats
    defect_uncertainty: float | None
    allowed: Range | None

    @property
    def name(self) -> str:
        return f"{self.channel} ({fraction(self.m[0])}, {fraction(self.m[1])})".replace("-", "−")


@dataclass(frozen=True, eq=False)
class StarkResonance(Tuned):
    """It is resonant at `efield`. There the levels split by ±`c3`/R³ at the best angle, `theta`."""

    efield: float
    c3: float
    theta: float


@result
class StarkResonances(Result, Found[StarkResonance]):
    """A sequence of `StarkResonance` by rising field. `channels` has every defect over `efield`."""

    bfield: float
    m1: float
    m2: float
    efield: Floats
    channels: tuple[Tuned, ...]
    found: tuple[StarkResonance, ...]

    def table(self) -> Table:
        names = (
            "efield_V_per_cm intermediate_pair m1 m2 c3_GHz_um3 theta_deg allowed_from allowed_to"
        )
        rows = (
            (x.efield, x.channel, *x.m, x.c3, np.degrees(x.theta), *(x.allowed or [None] * 2))
            for x in self
        )
        return Table.of(names, rows)

    def defect_table(self) -> Table:
        rows = (
            (x.channel, *x.m, efield, defect, x.defect_uncertainty)
            for x in self.channels
            for efield, defect in zip(self.efield, x.defect)
            if np.isfinite(defect)
        )
        names = "intermediate_pair m1 m2 efield_V_per_cm defect_GHz defect_uncertainty_GHz"
        return Table.of(names, rows)


class _Followed(NamedTuple):
    """A sublevel of one atom, over the fields."""

    energy: Floats  # from that of the prepared state
    xyz: tuple[Floats, Floats, Floats]  # the dipole from the prepared state


def search(system: System, top: float | None, bfield: float, sublevels: Label) -> StarkResonances:
    """Up to the field `top`, or as far as the pair itself can be followed."""
    system.require(6)
    multiplet = system.multiplet
    notes = []
    centres = system.levels
    atoms = [nearby.atom_around(*group) for group in multiplet.centres(system.first)]
    limit = top or 1e6
    for atom, centre, m in zip(atoms, centres, sublevels):
        limit = nearby.top_efield(atom, centre, m, limit, bfield)
    if top and limit < top:
        cause = "A stronger field mixes the pair's levels with too many others."
        notes.append(Kind.MODEL.warning(f"the search stops at {limit:g} V/cm. {cause}"))
    pairs = _leading(atoms, centres)
    efields = _grid(atoms, pairs, limit)
    sides = list(zip(atoms, centres, sublevels, map(frozenset, zip(*pairs))))
    followed = {side: _follow(*side, efields, bfield) for side in set(sides)}

    defects: dict[tuple, Floats] = {}
    squares: dict[tuple, Floats] = {}  # of the coupling, [angle, field]
    for (a, one), (b, two) in product(*(followed[side].items() for side in sides)):
        if (a[0], b[0]) in pairs:
            key = tuple(sorted((a, b), reverse=True)) if multiplet.one_species else (a, b)
            defects[key] = one.energy + two.energy
            coupling = [sum(x * y for x, y in products(one.xyz, two.xyz, t)) for t in _ANGLES]
            squares[key] = squares.get(key, 0) + np.square(np.array(coupling))
    at_zero_field = {key: square[:, 0].max() for key, square in squares.items()}
    least = FORBIDDEN * max(at_zero_field.values())

    def part_in_c6(key: tuple) -> float:
        return at_zero_field[key] / (abs(defects[key][0]) + SMALLEST_DEFECT)

    channels = []
    found = []
    for key in sorted(defects, key=part_in_c6, reverse=True):
        if at_zero_field[key] > least and np.isfinite(defects[key][0]):
            channels.append(_describe(system, atoms, key, efields, defects[key]))
            found += _resonances(channels[-1], efields, np.sqrt(squares[key]))
    notes.append(FOLLOWED)
    if any(np.isnan(channel.defect).any() for channel in channels):
        notes.append(HAS_GAPS)
    found.sort(key=lambda resonance: resonance.efield)
    head = system.head(*notes)
    return StarkResonances(*head, bfield, *sublevels, efields, tuple(channels), tuple(found))


def _grid(atoms: list[nearby.AtomInFields], pairs: set[tuple[int, int]], top: float) -> Floats:
    """Fields up to `top`: closely until the first level meets its manifold, and where each does."""
    places = {atom.levels.place(level) for pair in pairs for atom, level in zip(atoms, pair)}
    ends = 0.999 * np.array([nearby.manifold_fields(*place)[0] for place in places])
    grid = top * np.linspace(0, 1, POINTS) ** 2
    first = ends.min()
    if 0 < first < 0.5 * top:
        grid = np.append(first * np.linspace(0, 1, POINTS) ** 1.5, grid[grid > first])
    return np.union1d(grid, ends[ends < top])


def _leading(atoms: list[nearby.AtomInFields], centres: tuple[Rung, ...]) -> set[tuple[int, int]]:
    """The pairs of levels with the largest part in C6, each in either order."""
    own = [atom.levels.find(*centre) for atom, centre in zip(atoms, centres)]
    squares = [atom.levels.reduced(DIPOLE)[:, i] ** 2 for atom, i in zip(atoms, own)]
    gaps = [atom.levels.energy - atom.levels.energy[i] for atom, i in zip(atoms, own)]
    score = np.outer(*squares) / (np.abs(np.add.outer(*gaps)) + SMALLEST_DEFECT)
    if atoms[0] is not atoms[1]:
        return set(zip(*(x.tolist() for x in ranking.leading(score, CHANNELS))))
    score[own[1], own[0]] = 0.0  # the exchanged pair is resonant at any field
    first, second = (x.tolist() for x in ranking.leading(np.triu(score + score.T), CHANNELS))
    return {(i, j) for i, j in (*zip(first, second), *zip(second, first)) if score[i, j]}


def _follow(
    atom: nearby.AtomInFields,
    centre: Rung,
    m: float,
    levels: frozenset[int],
    efields: Floats,
    bfield: float,
) -> dict[tuple[int, float], _Followed]:
    """Each (level, M) that one dipole step reaches from the prepared state."""
    own = atom.levels.find(*centre)
    tracks = {}
    for to in (m, m - 1, m + 1):
        checkpoint()
        others = [x for x in sorted(levels - {own}) if atom.levels.J[x] >= abs(to)]
        wanted = [own, *others] if to == m else others
        if not wanted:
            continue
        energy, vectors = atom.follow(to, np.array(wanted), efields, bfield)
        if to == m:
            origin = energy[:, 0]
            state = vectors[:, :, 0]
        dipoles = np.einsum("fbl,fb->lf", vectors, state @ atom.dipole(to, m).T)
        for level, track, dipole in zip(wanted, energy.T, dipoles):
            tracks[level, to] = _Followed(track - origin, components(dipole, np.array(to - m)))
    return tracks


def _describe(
    system: System, atoms: list[nearby.AtomInFields], key: tuple, efields: Floats, defect: Floats
) -> Tuned:
    (i, m1), (j, m2) = key
    levels = atoms[0].levels.place(i), atoms[1].levels.place(j)
    error = defect_error(system.multiplet, system.first, *levels)
    allowed = None
    if error is not None:
        edges = [x for level in (-error, error) for x in _roots(efields, defect - level)]
        inside = [*efields[np.abs(defect) <= error].tolist(), *edges]
        allowed = (min(inside), max(inside)) if inside else None
    return Tuned(system.multiplet.name_of(*levels), (m1, m2), defect, error, allowed)


def _roots(efields: Floats, values: Floats) -> list[float]:
    """Interpolated in the square of the field, in which a Stark shift is nearly linear."""
    i = np.flatnonzero(values[:-1] * values[1:] < 0)
    part = values[i] / (values[i] - values[i + 1])
    return np.sqrt((1 - part) * efields[i] ** 2 + part * efields[i + 1] ** 2).tolist()


def _resonances(channel: Tuned, efields: Floats, coupling: Floats) -> list[StarkResonance]:
    found = []
    for efield in _roots(efields, channel.defect):
        sizes = [np.interp(efield, efields, row) for row in coupling]
        best: dict = {"c3": float(max(sizes)), "theta": float(_ANGLES[np.argmax(sizes)])}
        found.append(StarkResonance(**vars(channel), efield=efield, **best))
    return found
