"""The Stark map: every eigenstate of one M around a level, against the electric field."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...solver import window as solver
from ...solver.slices import Window
from ...solver.spectrum import Family, Spectrum
from ...tables import Head, Result, Table
from ...text import round_down, round_up
from ...units import BOHR_MAGNETON, Floats
from ..ladder import HighL, Ladder
from . import every_l, nearby
from .shift import spread, strongest_efield

# A map has FIELDS points. With more than MANY states near the window it has fewer, down to FEWEST,
# since each takes long. With more than MOST it would not fit in the memory of a small server.
FIELDS, FEWEST = 121, 17
MANY, LARGE, MOST = 340, 800, 1500
REACH = 2.5  # the manifolds that the basis has on either side, beyond those that reach the window
LESS_REACH = 1.5  # with over LARGE states. The lines then move by under 0.2 % of the window
DRIFT = 1.1  # a line moves by at most so many times the linear spread of its manifold
# The default map ends once the manifold has spread INTO times as far as the level. In spacings of
# the manifolds that is at least LEAST. Beyond ENOUGH the next one comes near, and JUST_INTO serves.
INTO, JUST_INTO, LEAST, ENOUGH = 2.5, 1.25, 0.05, 0.35
ROOM = 0.3  # of that spread, above and below the level and the centre of the manifold
FURTHEST = 2.0  # in those spacings: the end of any window
TOO_MANY = (
    "The map shows only the levels of low L, because too many states of high L lie near this "
    "level. There are fewer at a larger |m|, a weaker field or a lower n."
)
NEIGHBOURS = 0.75  # in those spacings: the levels that are followed by name


@dataclass(frozen=True, eq=False, repr=False)
class StarkSpectrum(Spectrum):
    """A `Spectrum` over the electric fields `efield`, in GHz from the level at zero field."""

    efield: Floats

    def table(self) -> Table:
        return Table.of("line efield_V_per_cm energy_GHz overlap", self._rows())


@dataclass(frozen=True, eq=False, repr=False)
class StarkMap(Result):
    """The levels of one M around a chosen one, in GHz from its energy at zero field.

    `spectrum` has every line in a window. `energy` [field, level] follows the levels of low L that
    have `names`, the chosen one first; it is NaN where a level has lost its identity. The
    hydrogenic states of high L fill the ranges `manifolds`, as [manifold, low or high, field].
    """

    m: float
    bfield: float
    efield: Floats
    window: Window
    _centre: tuple[Ladder, int]

    @cached_property
    def spectrum(self) -> StarkSpectrum:
        if not self._is_solvable:
            raise InputError(TOO_MANY)
        (ladder, n), top = self._centre, float(self.efield[-1])
        furthest = max(-self.window[0], self.window[1]) / ladder.spacing(n)
        reach = (
            (REACH if self._states <= LARGE else LESS_REACH)
            + furthest
            + spread(ladder.nu[n], top, self.bfield)
        )
        # With many states any anchor but the free one is slow, and the drift lets that serve alone.
        drift = _drift(self._centre, top, self.bfield) if self._states > MANY else 0.0
        families = every_l.families(self._centre, self.m, self.bfield, reach)
        return StarkSpectrum(
            self.title,
            self.dataset,
            self.notes,
            window=self.window,
            _families=[_lines(family, self.efield, self.window, drift) for family in families],
            _axis=self.efield,
            _back=np.arange(len(self.efield)),
            efield=self.efield,
        )

    @property
    def _name(self) -> str:
        return self._centre[0].name(self._centre[1])

    @cached_property
    def _states(self) -> int:
        return _count(self._centre, self.m, self.efield[-1], self.bfield, self.window)

    @property
    def _is_solvable(self) -> bool:
        return self._states <= MOST

    @property
    def names(self) -> tuple[str, ...]:
        levels = nearby.atom_around(self._centre).levels
        return tuple(levels.name(x) for x in self._named)

    @cached_property
    def energy(self) -> Floats:
        energy = self._of_low_l.copy()
        is_lost = np.isnan(energy[:, :1])
        if is_lost.any() and self._is_solvable:  # the spectrum can follow it into a manifold
            point, line = np.nonzero(is_lost & (self.spectrum.overlap > 0.5))
            energy[point, 0] = self.spectrum.shift[point, line]
        return energy

    @cached_property
    def _of_low_l(self) -> Floats:
        atom = nearby.atom_around(self._centre)
        return atom.follow(self.m, np.array(self._named), self.efield, self.bfield)[0]

    def _drawn(self) -> object:
        """Compute what the plot shows."""
        return self.spectrum.paths if self._is_solvable else self._of_low_l

    def _sketch(self) -> Floats | None:
        """The levels of low L, if all the others take long."""
        return self._of_low_l if self._states > MANY else None

    @cached_property
    def manifolds(self) -> Floats:
        ladder, n = self._centre
        rydberg, fans = -ladder.energy[n] * ladder.nu[n] ** 2, []
        for nu in nearby.channels_of(ladder, n):
            for whole in (np.floor(nu), np.floor(nu) + 1):
                half = nearby.half_width(whole) * self.efield
                fans.append(rydberg * (nu**-2 - whole**-2) + np.array([-half, half]))
        return np.array(fans)

    @cached_property
    def _named(self) -> list[int]:
        atom = nearby.atom_around(self._centre)
        levels, own = atom.levels, atom.levels.find(*self._centre)
        is_near = np.abs(levels.energy - atom.origin) < NEIGHBOURS * levels.spacing
        others = (x for x in atom.with_m(self.m) if is_near[x] and x != own)
        return [own, *(x for x in others if not levels.assumptions(x))]

    def table(self) -> Table:
        names, at = self.names, np.argwhere(np.isfinite(self.energy.T))
        rows = ((names[j], self.efield[i], self.energy[i, j]) for j, i in at)
        return Table.of("level efield_V_per_cm energy_GHz", rows)


def _to_manifold(centre: tuple[Ladder, int]) -> float:
    """From the level to the nearest manifold, in spacings."""
    nu = nearby.channels_of(*centre)
    return float(min(np.rint(nu) - nu, key=abs))


def default_efield(centre: tuple[Ladder, int]) -> float:
    """The end of a map that runs well into the manifold."""
    gap, nu = abs(_to_manifold(centre)), centre[0].nu[centre[1]]
    return round_down(max(LEAST, min(INTO * gap, ENOUGH), JUST_INTO * gap) / spread(nu, 1.0, 0.0))


def _default_window(centre: tuple[Ladder, int], top: float, bfield: float) -> Window:
    ladder, n = centre
    gap, width = _to_manifold(centre), spread(ladder.nu[n], top, bfield)
    room = ROOM * max(width, abs(gap)) * ladder.spacing(n) + _zeeman(ladder, bfield)
    centre_of_manifold = gap * ladder.spacing(n)
    return -round_up(room - min(0, centre_of_manifold)), round_up(room + max(0, centre_of_manifold))


def stark_map(
    head: Head,
    centre: tuple[Ladder, int],
    m: float,
    start: float,
    top: float | None,
    bfield: float,
    window: Window | None,
) -> StarkMap:
    """From the field `start` to `top`."""
    (ladder, n), (title, dataset, notes) = centre, head
    nu, spacing = ladder.nu[n], ladder.spacing(n)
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
    if furthest > FURTHEST:
        raise InputError(
            f"The window of a Stark map of {title} must lie within "
            f"{round_down(FURTHEST * spacing):g} GHz of the level."
        )

    count = _count(centre, m, top, bfield, window)
    fields = int(np.clip(FIELDS * (MANY / count) ** 2, FEWEST, FIELDS))
    notes = (*_assumptions(ladder.high_l()), *notes)
    if count > MOST:
        notes = (f"Warning: {TOO_MANY}", *notes)
    return StarkMap(
        title, dataset, notes, m, bfield, np.linspace(start, top, fields), window, centre
    )


def _drift(centre: tuple[Ladder, int], top: float, bfield: float) -> float:
    """The furthest that any line moves from zero field, in GHz."""
    ladder, n = centre
    return DRIFT * spread(ladder.nu[n], top, bfield) * ladder.spacing(n) + _zeeman(ladder, bfield)


def _count(centre: tuple[Ladder, int], m: float, top: float, bfield: float, window: Window) -> int:
    """The states of high L that the field couples to those of low L, and may bring into view."""
    ladder, n = centre
    high, drift = ladder.high_l(), _drift(centre, top, bfield)
    ends = ladder.energy[n] + np.array([window[0] - drift, window[1] + drift])
    count = 1
    for spins in every_l.coupled_spins(high, m):
        lowest, highest = np.sqrt(high.rydberg / (high.thresholds[spins.core] - ends))
        count += sum(range(int(lowest) + 1, int(highest) + 1))  # the manifold n has about n L
    return count


def _zeeman(ladder: Ladder, bfield: float) -> float:
    """The most that a state of this M is shifted, in GHz: M and the spins, with room to spare."""
    return (ladder.J + 3) * BOHR_MAGNETON * abs(bfield)


def _lines(family: every_l.Family, efields: Floats, window: Window, drift: float) -> Family:
    prepared = np.broadcast_to(family.prepared, (len(efields), len(family.h)))
    windows = np.tile(window, (len(efields), 1))
    lines = solver.solve(family.h, efields, prepared, windows, drift=drift)
    names, group = np.unique(family.names, return_inverse=True)
    return Family(lines, group, names.tolist().__getitem__)


def _assumptions(high: HighL) -> list[str]:
    how = "are taken as hydrogenic, with no quantum defect"
    if high.polarizability:
        how = "take their quantum defects from the polarizability of the core"
    notes = [f"States with L ≥ {high.first} {how}. They have no fine structure."]
    if high.lacking:
        notes.append(
            f"Warning: the map leaves out {', '.join(high.lacking)}, for lack of data. It is only "
            "a sketch where the level meets the hydrogenic states of high L."
        )
    return notes
