"""Checks on what users pass in, and the defaults for what they leave out."""

import inspect
import math
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..common.errors import MAX_POINTS, InputError, MissingDataError, number, numbers, shown, whole
from ..common.text import rounded
from ..common.units import Floats, Ints, Range
from ..datasets.lookup import Place
from ..datasets.states import State
from ..one_atom.ladder import Ladder
from ..one_atom.series import N_MAX, N_MIN
from ..two_atoms.coefficients.multiplet import Multiplet
from ..two_atoms.coefficients.system import System

R_MIN = 1e-3  # µm
R_MAX = 1e6  # µm
MAX_FIELDS = 1000  # of a scan, which then takes about half a minute
MAX_ATOMS = 200  # of an array. A square lattice of so many has a hundred different pairs
MAX_PLACES = 10**7  # of a density, which then takes about a gigabyte


def echo(name: State, place: Place) -> State:
    """A name by n and term as it was given, and one by ν with the level's own ν."""
    state = place.state
    return name if name.term else State(name.isotope, state.n, state.series)


def angles(theta: ArrayLike, name: str = "theta") -> Floats:
    values = numbers(theta, name)
    if (largest := np.abs(values).max()) > 2 * np.pi + 1e-6:
        frame = inspect.currentframe()
        depth = 1
        while frame and frame.f_globals.get("__package__") == __package__:  # on to the user's line
            frame = frame.f_back
            depth = depth + 1
        warnings.warn(
            f"{name} is in radians, and {largest:g} is more than a full turn. "
            f"For {largest:g}°, write np.radians({largest:g}).",
            stacklevel=depth,
        )
    return values


def angle(theta: float, name: str = "theta") -> float:
    return float(angles(number(theta, name), name))


def angles_or_every_degree(theta: ArrayLike | None) -> Floats:
    return np.radians(np.arange(181.0)) if theta is None else angles(theta)


def one(value: Any, name: str, loop: str, remark: str = "") -> Any:
    """`value`, unless it is a list of them: then the error shows the `loop` to write."""
    if isinstance(value, list | tuple | range) or np.ndim(value) > 0:
        raise InputError(f"{name} must be one number here.{remark} For a scan, write {loop}.")
    return value


def at_most(count: int, most: int, things: str, who_takes: str) -> None:
    if count > most:
        raise InputError(f"{who_takes} up to {most} {things}, not {count}.")


def detuning(detuning_mhz: float) -> float:
    one(detuning_mhz, "The detuning", "[drive.dressed_shift(r, d) for d in detunings]")
    return number(detuning_mhz, "The detuning (MHz)", -1e3, 1e3)


def rabi(rabi_mhz: float, loop: str) -> float:
    one(rabi_mhz, "The Rabi frequency", loop)
    return number(rabi_mhz, "The Rabi frequency (MHz)", 1e-6, 1e5)


def distance(r: float) -> float:
    return number(r, "R (µm)", R_MIN, R_MAX)


def plane(x: ArrayLike, z: ArrayLike) -> tuple[Floats, Floats]:
    """Places in µm, as arrays of any shapes that broadcast together."""
    across = numbers(x, "x (µm)", -R_MAX, R_MAX, flat=False)
    up = numbers(z, "z (µm)", -R_MAX, R_MAX, flat=False)
    try:
        count = np.broadcast(across, up).size
    except ValueError:
        raise InputError(
            f"x and z have the shapes {across.shape} and {up.shape}, which do not broadcast "
            "together. For a grid, write density(*np.meshgrid(x, z))."
        ) from None
    at_most(count, MAX_PLACES, "places", "A density takes")
    return across, up


def require_apart(r: float, system: System) -> None:
    if r < system.le_roy_radius:
        raise InputError(
            f"At R = {r:g} µm the electron clouds are too near. R must be at least the "
            f"Le Roy radius, {rounded(system.le_roy_radius, digits=3)} µm."
        )


def distances(r: ArrayLike | None, default: Range, most: int = MAX_POINTS) -> Floats:
    values = np.geomspace(*default, 120) if r is None else numbers(r, "R (µm)", R_MIN, R_MAX)
    at_most(values.size, most, "distances", "A potential takes")
    return values


def tolerance(value: float) -> float:
    return number(value, "tolerance", 1e-4, 0.1)


def basis_size(size: int | None, most: int) -> int | None:
    return None if size is None else whole(size, "basis_size", 50, most)


def rungs(ladder: Ladder, n: Iterable[float]) -> Ints:
    """For a rising list of n; or, on a ladder that is counted by ν, the rungs nearest to each."""
    values = np.atleast_1d(numbers(n, "n"))
    if (np.diff(values) <= 0).any():
        raise InputError("The values of n must rise, like range(30, 71).")
    if ladder.variable == "n":
        return np.array([whole(x, "n", N_MIN, N_MAX) for x in values.tolist()])
    own = np.array(ladder.selectable)
    numbers(values, "ν", np.floor(ladder.nu[own[0]]), np.ceil(ladder.nu[own[-1]]))
    nearest = np.unique(own[np.abs(ladder.nu[own] - values[:, None]).argmin(axis=1)])
    return np.arange(nearest[0], nearest[-1] + 1) if (np.diff(values) <= 1).all() else nearest


def usable_rungs(multiplet: Multiplet) -> range:
    """Those with C6; or with C5 alone, if none has C6."""
    try:
        return multiplet.rungs(6) or multiplet.rungs(5)
    except MissingDataError:
        return multiplet.rungs(5)


def n_range(multiplet: Multiplet) -> range:
    usable = usable_rungs(multiplet)
    position = multiplet.a.position
    return range(math.ceil(position[usable[0]]), math.floor(position[usable[-1]]) + 1)


def scan_rungs(system: System, n: Iterable[float] | None) -> Ints:
    ladder = system.multiplet.a
    if n is not None:
        return rungs(ladder, n)
    usable = np.array(usable_rungs(system.multiplet))
    own = ladder.position[system.first]
    first = 30 if own >= 30 else 0
    last = min(end for end in (70, 100, 1000) if end >= own)
    chosen = usable[(first <= ladder.position[usable]) & (ladder.position[usable] <= last)]
    return chosen if len(chosen) > 1 else usable


def field(value: float, name: str, unit: str, loop: str) -> float:
    one(value, name, loop, f" A field is not a vector: it lies along the z axis, as in {name}=10.")
    return number(value, f"{name} ({unit})", -1e5, 1e5)


def scanned_field(efield: ArrayLike | None, bfield: ArrayLike | None) -> tuple[str, Floats]:
    """The name of the one that is given, and its values."""
    if (efield is None) == (bfield is None):
        raise InputError("Give either efield or bfield, like field_scan(bfield=range(0, 500, 10)).")
    name, values = ("efield", efield) if bfield is None else ("bfield", bfield)
    fields = np.atleast_1d(numbers(values, name, -1e5, 1e5))
    at_most(fields.size, MAX_FIELDS, "fields", "A scan takes")
    return name, fields


def positions(given: Any, system: System) -> Floats:
    """[atom, xyz] in µm, of atoms whose clouds keep apart."""
    rows = list(given) if isinstance(given, list | tuple) or np.ndim(given) else []
    if not 2 <= len(rows) <= MAX_ATOMS:
        raise InputError(
            f"positions must list (x, y, z) for 2 to {MAX_ATOMS} atoms, like [[0, 0, 0], "
            f"[5, 0, 0]], not {f'for {len(rows)}' if rows else shown(given)}."
        )
    for i, row in enumerate(rows):
        name = f"The position of atom {i}"
        if numbers(row, f"{name} (µm)", -R_MAX, R_MAX).shape != (3,):
            raise InputError(f"{name} must be three numbers (x, y, z), not {shown(row)}.")
    places = np.array(rows, float)
    r = np.linalg.norm(places[:, None] - places, axis=2)
    if overlapping := np.argwhere(np.triu(r < system.le_roy_radius, 1)).tolist():
        i, j = overlapping[0]
        more = f" So do {len(overlapping) - 1} more pairs." if len(overlapping) > 1 else ""
        raise InputError(
            f"Atoms {i} and {j} overlap: they are {r[i, j]:.3g} µm apart, inside the Le Roy radius "
            f"of {rounded(system.le_roy_radius, digits=3)} µm.{more}"
        )
    return places


def top_field(max_efield: float | None) -> float | None:
    return None if max_efield is None else number(max_efield, "max_efield (V/cm)", 1e-6, 1e5)
