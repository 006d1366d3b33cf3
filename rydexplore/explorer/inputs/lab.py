"""The calls and the controls that the tabs in the laboratory share."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...api.gate_arguments import MAX_SPREAD_SHARE
from ...common.arrays import decades
from ...common.errors import InputError
from ...one_atom.stark import nearby
from ...one_atom.stark.stark_map import default_efield
from ...two_atoms.gate.scan import at_same_power
from ..view.calls import NP, Call, evaluate
from ..view.distances import STOPS, around_blockade, within_blockade
from ..view.selection import RANGES, Changes, Selection
from ..view.store import Store
from .controls import slider, with_number
from .slider import Scale

_ROUND = decades((10, 12, 15, 20, 25, 30, 40, 50, 60, 80), first=-6, count=10)
_RABI = [*decades((10, 15, 20, 30, 50, 70), first=-3, count=6), 1000]  # MHz
_DETUNINGS = (0.5, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20)  # in Rabi frequencies
# On the tab Atoms, R does not follow n, or the atoms would not be seen to swell.
PICTURED_R = 2.0  # µm, which the Le Roy radius reaches near n = 80
PICTURED_RANGE = 0.5, 10.0  # µm, of the slider there
AROUND_LE_ROY = 2  # it also reaches this factor to each side of that radius


def radians(degrees: float) -> Call:
    return NP.call("radians", degrees)


def in_fields(s: Selection) -> Call:
    theta = radians(s.theta_deg)
    return s.pair_call().call("in_fields", s.efield, s.bfield, theta, m1=s.m1, m2=s.m2)


def drive(s: Selection) -> Call:
    return in_fields(s).call("drive", s.rabi_mhz)


def scan(s: Selection) -> Call:
    """On resonance. It has the radius and the leaks."""
    return drive(s).call("distance_scan")


def symmetries(s: Selection) -> list[Selection]:
    """For a laser, unlike states of one element have each of the two."""
    is_driven = s.exchanges and s.tab != "fields"
    return [replace(s, symmetry=x) for x in (1, -1)] if is_driven else [s]


def coefficients(s: Selection) -> list[Call]:
    """⟨C6⟩ in the fields, of each of those."""
    return [in_fields(view).call("c6") for view in symmetries(s)]


def shifts(s: Selection) -> list[Call]:
    """The same for the shift at R."""
    return [in_fields(view).call("shift", distance(s)) for view in symmetries(s)]


def distances(s: Selection) -> list[float]:
    if s.tab != "atoms":
        return around_blockade(s.pair, s.m1, s.m2, s.rabi_mhz)
    le_roy = s.pair.le_roy_radius()
    low = min(PICTURED_RANGE[0], le_roy / AROUND_LE_ROY)
    high = max(PICTURED_RANGE[1], AROUND_LE_ROY * le_roy)
    return [r for r in STOPS if low <= r <= high]


def distance(s: Selection) -> float:
    if s.tab == "atoms":
        return s.r or PICTURED_R
    kept = s.gate_r if s.tab == "gate" else 0
    return s.r or kept or within_blockade(s.pair, s.m1, s.m2, s.rabi_mhz)


def at_rabi_n(s: Selection) -> Selection:
    """The view at the level of its branch where the Rabi frequency holds."""
    return at_level(s, s.rabi_n or s.n)


def at_level(s: Selection, position: float) -> Selection:
    return replace(s, **to_level(s, position))


def to_level(s: Selection, position: float) -> Changes:
    """The changes that lead to the nearest level of the branch. Atom 2 keeps its distance in n."""
    multiplet = s.system.multiplet
    rung = min(multiplet.rungs(), key=lambda x: abs(multiplet.a.position[x] - position))
    (n, series), (n2, series2) = (ladder.spelling(at) for ladder, at in multiplet.levels(rung))
    changes = {"n": n, "series": series}
    return changes | {"n2": n2, "series2": series2} if s.atom2 else changes


def rabi_mhz(s: Selection) -> float:
    """At the n on show. On Gate it may be the laser's power that is held."""
    if s.tab != "gate" or s.hold != "power" or s.pair.c6_unavailable:
        return s.rabi_mhz
    start = at_rabi_n(s).system.first
    factor = at_same_power(s.system.multiplet, start, np.array(s.system.first)).item()
    return within_range("rabi_mhz", s.rabi_mhz * factor)


def next_distance(s: Selection) -> float:
    """Inwards, and then from the outside again."""
    every = distances(s)
    return max((r for r in every if r < distance(s)), default=every[-1])


def _limits(s: Selection) -> list[float]:
    """The electric and magnetic fields at which either atom meets a manifold."""
    of_each = (nearby.manifold_fields(*s.place(x)) for x in (s.first, s.second))
    return [min(fields) for fields in zip(*of_each)]


def _stops(top: float, orders: float) -> list[float]:
    return [0, *(x for x in _ROUND if top / 10**orders <= x <= top)]


def electric_stops(s: Selection) -> list[float]:
    """For a pair they end short of the manifold. For one atom they span its Stark map."""
    top = default_efield(s.place(s.first)) if s.tab == "levels" else 0.8 * _limits(s)[0]
    return _stops(top, 2.5)


def magnetic_stops(s: Selection) -> list[float]:
    return [sign * x for x in _stops(_limits(s)[1] / 3, 3.5) for sign in (-1, 1)]


def _in_reach(s: Selection) -> Selection:
    """Refuses fields in which the pair cannot be computed. One atom's Stark map takes any."""
    if s.tab != "levels" and not s.pair.c6_unavailable:
        evaluate(in_fields(at_rabi_n(s) if s.tab == "gate" else s))
    return s


def _with_field(name: str, s: Selection, value: float) -> Selection:
    """A weaker field is always taken, even if it is not yet weak enough."""
    moved = with_number(s, name, value)
    return moved if abs(value) <= abs(getattr(s, name)) else _in_reach(moved)


def field_controls(store: Store) -> list[Any]:
    """The stops of each slider follow n."""
    scales = {
        "efield": lambda s: Scale("E (V/cm)", s.efield, electric_stops(s)),
        "bfield": lambda s: Scale("B (G)", s.bfield, magnetic_stops(s)),
    }
    return [slider(store, name, read, partial(_with_field, name)) for name, read in scales.items()]


def rabi_slider(store: Store) -> Any:
    def read(s: Selection) -> Scale:
        here = rabi_mhz(s)
        return Scale("Rabi (MHz)", here if here == s.rabi_mhz else float(f"{here:.3g}"), _RABI)

    return slider(store, "rabi_mhz", read)


def _detunings(s: Selection) -> list[float]:
    sizes = (float(f"{x * s.rabi_mhz:.3g}") for x in _DETUNINGS)
    return [0, *(sign * x for x in sizes if x <= RANGES["detuning_mhz"].high for sign in (-1, 1))]


def _with_distance(s: Selection, r: float) -> Selection:
    closest = s.pair.le_roy_radius()
    if r < closest and s.tab != "atoms":
        raise InputError(f"R must be beyond the Le Roy radius of {closest:.3g} µm.")
    return with_room_to_spread(with_number(s, "r", r))


def with_room_to_spread(s: Selection) -> Selection:
    if s.tab == "gate" and s.spread_um > MAX_SPREAD_SHARE * distance(s):
        raise InputError(
            f"The spread of R must be at most a fifth of R, unlike {s.spread_um:g} µm at "
            f"{distance(s):g} µm."
        )
    return s


def detuning_slider(store: Store) -> Any:
    return slider(store, "detuning_mhz", lambda s: Scale("Δ (MHz)", s.detuning_mhz, _detunings(s)))


def distance_slider(store: Store) -> Any:
    return slider(store, "r", lambda s: Scale("R (µm)", distance(s), distances(s)), _with_distance)


def within_range(name: str, value: float) -> float:
    return min(max(value, RANGES[name].low), RANGES[name].high)
