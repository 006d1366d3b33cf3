"""The Stark map: every eigenstate of one M around a level, against the electric field."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...common.errors import InputError
from ...common.notes import Kind, Note
from ...common.tables import Head, Result, Table, result
from ...common.text import round_down, round_up
from ...common.units import BOHR_MAGNETON, Floats
from ...solver import window as solver
from ...solver.slices import Window
from ...solver.spectrum import Spectrum, Symmetry
from ..ladder import HighL, Ladder, Rung
from . import every_l, nearby
from .nearby import spread
from .shift import strongest_efield

FIELD_POINTS = 121  # of a map
MIN_FIELD_POINTS = 17  # of one with many states, where each takes long

# In states of high L near the window:
MAX_QUICK_STATES = 340  # with more, the map has fewer points and only the free anchor
MAX_STATES_FULL_BASIS = 800  # with more, its basis has the smaller margin
MAX_STATES = 1500  # more would not fit in the memory of a small server

# In spacings of the manifolds:
BASIS_MARGIN = 2.5  # on either side, beyond the manifolds that reach the window
SMALL_BASIS_MARGIN = 1.5  # the lines then move by under 0.2 % of the window
MAX_WINDOW_END = 2.0  # from the level
NAMED_RANGE = 0.75  # the levels this near are followed by name
MIN_SPREAD = 0.05  # of the manifold at the end of the default map, however near the level lies
MAX_SPREAD = 0.35  # beyond this the next manifold comes near

# That spread, in distances from the level to the manifold:
USUAL_SPREAD_IN_GAPS = 2.5  # well into the manifold
MIN_SPREAD_IN_GAPS = 1.25  # just into it, even if that is beyond MAX_SPREAD

MAX_DRIFT_IN_SPREADS = 1.1  # the furthest that a line moves, with its quadratic shift
WINDOW_ROOM = 0.3  # of the spread, above and below the level and the centre of the manifold
TOO_MANY = (
    "The map shows only the levels of low L, because too many states of high L lie near this "
    "level. There are fewer at a larger |m|, a weaker field or a lower n."
)


@result
class StarkSpectrum(Spectrum):
    """A `Spectrum` over the electric fields `efield`, in GHz from the level at zero field."""

    efield: Floats

    def table(self) -> Table:
        return Table.of("line efield_V_per_cm energy_GHz overlap", self.rows())


@result
class StarkMap(Result):
    """The levels of one M around a chosen one, in GHz from its energy at zero field.

    `spectrum` has every line in a window. `energy` [field, level] follows the levels of low L that
    have `names`, the chosen one first; it is NaN where a level has lost its identity.
    """

    m: float
    bfield: float
    efield: Floats
    window: Window
    states_near: int  # of high L, that the field may bring into the window
    _centre: Rung

    @cached_property
    def spectrum(self) -> StarkSpectrum:
        if not self.has_spectrum:
            raise InputError(TOO_MANY)
        ladder, n = self._centre
        top = float(self.efield[-1])
        count = self.states_near
        margin = BASIS_MARGIN if count <= MAX_STATES_FULL_BASIS else SMALL_BASIS_MARGIN
        furthest = max(-self.window[0], self.window[1]) / ladder.spacing(n)
        reach = margin + furthest + spread(ladder.nu[n], top, self.bfield)
        # With many states any anchor but the free one is slow, and the drift lets that serve alone.
        drifts = None
        if count > MAX_QUICK_STATES:
            drifts = np.array([_drift(self._centre, x, self.bfield) for x in self.efield])
        sectors = every_l.sectors(self._centre, self.m, self.bfield, reach)
        symmetries = [_lines(sector, self.efield, self.window, drifts) for sector in sectors]
        head = self.title, self.dataset, self.notes, self.window
        back = np.arange(len(self.efield))  # the fields are already in the solver's order
        return StarkSpectrum(*head, symmetries, axis=self.efield, back=back, efield=self.efield)

    @property
    def name(self) -> str:
        """Of the chosen level, without its atom."""
        return self._centre[0].name(self._centre[1])

    @property
    def has_spectrum(self) -> bool:
        return self.states_near <= MAX_STATES

    @property
    def names(self) -> tuple[str, ...]:
        levels = nearby.atom_around(self._centre).levels
        return tuple(ladder.name(n) for ladder, n in map(levels.place, self._named))

    @cached_property
    def energy(self) -> Floats:
        energy = self.energy_of_low_l.copy()
        is_lost = np.isnan(energy[:, :1])
        if is_lost.any() and self.has_spectrum:  # the spectrum can follow it into a manifold
            point, line = np.nonzero(is_lost & (self.spectrum.overlap > 0.5))
            energy[point, 0] = self.spectrum.shift[point, line]
        return energy

    @cached_property
    def energy_of_low_l(self) -> Floats:
        """The same among the levels of low L alone, which is quick."""
        atom = nearby.atom_around(self._centre)
        return atom.follow(self.m, np.array(self._named), self.efield, self.bfield)[0]

    @cached_property
    def _named(self) -> list[int]:
        atom = nearby.atom_around(self._centre)
        levels = atom.levels
        own = atom.levels.find(*self._centre)
        is_near = np.abs(levels.energy - atom.origin) < NAMED_RANGE * levels.spacing
        others = (x for x in atom.with_m(self.m) if is_near[x] and x != own)
        return [own, *(x for x in others if not levels.assumptions(x))]

    def table(self) -> Table:
        names = self.names
        at = np.argwhere(np.isfinite(self.energy.T))
        rows = ((names[j], self.efield[i], self.energy[i, j]) for j, i in at)
        return Table.of("level efield_V_per_cm energy_GHz", rows)


def _to_manifold(centre: Rung) -> float:
    """From the level to the nearest manifold, in spacings."""
    nu = nearby.channels_of(*centre)
    return float(min(np.rint(nu) - nu, key=abs))


def default_efield(centre: Rung) -> float:
    """The end of a map that runs well into the manifold."""
    gap = abs(_to_manifold(centre))
    nu = centre[0].nu[centre[1]]
    usual = min(USUAL_SPREAD_IN_GAPS * gap, MAX_SPREAD)
    return round_down(max(MIN_SPREAD, usual, MIN_SPREAD_IN_GAPS * gap) / spread(nu, 1.0, 0.0))


def _default_window(centre: Rung, top: float, bfield: float) -> Window:
    ladder, n = centre
    gap = _to_manifold(centre)
    width = spread(ladder.nu[n], top, bfield)
    room = WINDOW_ROOM * max(width, abs(gap)) * ladder.spacing(n) + _zeeman(ladder, bfield)
    centre_of_manifold = gap * ladder.spacing(n)
    return -round_up(room - min(0, centre_of_manifold)), round_up(room + max(0, centre_of_manifold))


def stark_map(
    head: Head,
    centre: Rung,
    m: float,
    start: float,
    top: float | None,
    bfield: float,
    window: Window | None,
) -> StarkMap:
    """From the field `start` to `top`."""
    ladder, n = centre
    title, dataset, notes = head
    nu = ladder.nu[n]
    spacing = ladder.spacing(n)
    strongest = strongest_efield(nu, bfield)
    if strongest <= 0:
        raise InputError(f"At {bfield:g} G, {title} mixes with more manifolds than the basis has.")
    top = top or min(default_efield(centre), round_down(strongest))
    if top > strongest:
        raise InputError(
            f"At {top:g} V/cm, {title} mixes with more manifolds than the basis has, or is "
            f"ionized. Its Stark map works up to {round_down(strongest):g} V/cm."
        )
    if start >= top:
        raise InputError(f"min_efield must lie below the end of the map, {top:g} V/cm.")
    window = window or _default_window(centre, top, bfield)
    furthest = max(-window[0], window[1]) / spacing
    if furthest > MAX_WINDOW_END:
        raise InputError(
            f"The window of a Stark map of {title} must lie within "
            f"{round_down(MAX_WINDOW_END * spacing):g} GHz of the level."
        )

    count = _count(centre, m, top, bfield, window)
    points = np.clip(FIELD_POINTS * (MAX_QUICK_STATES / count) ** 2, MIN_FIELD_POINTS, FIELD_POINTS)
    efield = np.linspace(start, top, int(points))
    notes = (*_assumptions(ladder.high_l()), *notes)
    if count > MAX_STATES:
        notes = (Kind.MODEL.warning(TOO_MANY), *notes)
    return StarkMap(title, dataset, notes, m, bfield, efield, window, count, centre)


def _drift(centre: Rung, top: float, bfield: float) -> float:
    """The furthest that any line moves from zero field, in GHz."""
    ladder, n = centre
    in_spacings = MAX_DRIFT_IN_SPREADS * spread(ladder.nu[n], top, bfield)
    return in_spacings * ladder.spacing(n) + _zeeman(ladder, bfield)


def _count(centre: Rung, m: float, top: float, bfield: float, window: Window) -> int:
    """The states of high L that the field couples to those of low L, and may bring into view."""
    ladder, n = centre
    high = ladder.high_l()
    drift = _drift(centre, top, bfield)
    ends = ladder.energy[n] + np.array([window[0] - drift, window[1] + drift])
    count = 1
    for spins in every_l.coupled_spins(high, m):
        lowest, highest = np.sqrt(high.rydberg / (high.thresholds[spins.core] - ends))
        count += sum(range(int(lowest) + 1, int(highest) + 1))  # the manifold n has about n L
    return count


def _zeeman(ladder: Ladder, bfield: float) -> float:
    """The most that a state of this M is shifted, in GHz: M and the spins, with room to spare."""
    return (ladder.J + 3) * BOHR_MAGNETON * abs(bfield)


def _lines(
    sector: every_l.Sector, efields: Floats, window: Window, drifts: Floats | None
) -> Symmetry:
    prepared = np.broadcast_to(sector.prepared, (len(efields), len(sector.h)))
    windows = np.tile(window, (len(efields), 1))
    lines = solver.solve(sector.h, efields, prepared, windows, drifts=drifts)
    names, group = np.unique(sector.names, return_inverse=True)
    return Symmetry(lines, group, names.tolist().__getitem__)


def _assumptions(high: HighL) -> Iterator[Note]:
    how = "are taken as hydrogenic, with no quantum defect"
    if high.polarizability:
        how = "take their quantum defects from the polarizability of the core"
    yield Kind.MODEL.remark(f"States with L ≥ {high.first} {how}. They have no fine structure.")
    if high.lacking:
        yield Kind.DATA.warning(
            f"the map leaves out {', '.join(high.lacking)}, for lack of data. It is only a sketch "
            "where the level meets the hydrogenic states of high L."
        )
