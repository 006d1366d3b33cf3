"""The calls and the controls that the tabs in the laboratory share."""

from functools import lru_cache, partial
from typing import Any

import numpy as np

from ...api import summaries
from ...api.pair import Pair, system_of
from ...errors import InputError
from ...notes import Kind, only
from ...one_atom.stark import nearby
from ...one_atom.stark.stark_map import default_efield
from ...text import rounded
from ...two_atoms.coefficients import orientation
from ...two_atoms.driven.notes import place_of
from ..drawing.headline import Card, prepared_card
from ..view.calls import NP, Call, evaluate
from ..view.selection import RANGES, Selection
from ..view.store import Store
from .controls import slider, with_number
from .slider import Scale

_ROUND = [m * 10**e / 1e7 for e in range(10) for m in (10, 12, 15, 20, 25, 30, 40, 50, 60, 80)]
_RABI = [m * 10**e / 1e4 for e in range(6) for m in (10, 15, 20, 30, 50, 70)] + [1000]  # MHz
_DISTANCES = sorted({float(f"{10 ** (i / 70):.3g}") for i in range(-140, 281)})  # 3 % apart
_DETUNINGS = (0.5, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20)  # in Rabi frequencies
# The slider of R runs between these multiples of the radius, and starts at the third.
NEAREST, FURTHEST, USUAL = 0.35, 1.7, 0.7
CLEAR_OF_OVERLAP = 1.2  # but it comes no closer than so many Le Roy radii
# On the tab Atoms, R does not follow n, or the atoms would not be seen to swell.
PICTURED_R = 2.0  # µm, which the Le Roy radius reaches near n = 80
PICTURED_RANGE = 0.5, 10.0  # µm, of the slider there
AROUND_LE_ROY = 2  # it also reaches this factor to each side of that radius, to show any overlap
NAMED_LEAKS = 3
MISLEADS = 1.25  # the factor on the radius from which C6 is said not to describe the blockade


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


def _scale(s: Selection) -> float:
    return _radius_from_coefficients(s.pair, s.m1, s.m2, s.rabi_mhz / 1e3)


@lru_cache(maxsize=1)
def _radius_from_coefficients(pair: Pair, m1: float, m2: float, rabi: float) -> float:
    """It is only rough, but it is known at once.

    The shift is C6/R⁶ down to the R₀ at which other pairs mix in fully, and C6/(R₀³R³) inside.
    """
    if pair.c6_unavailable:
        return 4 * pair.le_roy_radius()
    largest = max(pair.eigenstates(), key=lambda x: abs(x.value))
    label = largest.K, largest.omega
    c6 = max(abs(orientation.mean_c6(system_of(pair), np.radians([0, 90]), (m1, m2))))
    fully_mixed = pair.perturbative_radius(*label) / 10 ** (1 / 6)
    by_c6 = min((c6 / rabi) ** (1 / 6), (c6 / fully_mixed**3 / rabi) ** (1 / 3))
    by_c3 = (max(abs(pair.c3(*x)) for x in pair.labels) / rabi) ** (1 / 3)
    return float(max(by_c6, by_c3, 2 * pair.le_roy_radius()))


def distances(s: Selection) -> list[float]:
    le_roy = s.pair.le_roy_radius()
    if s.tab == "atoms":
        low = min(PICTURED_RANGE[0], le_roy / AROUND_LE_ROY)
        high = max(PICTURED_RANGE[1], AROUND_LE_ROY * le_roy)
    else:
        low = max(NEAREST * _scale(s), CLEAR_OF_OVERLAP * le_roy)
        high = FURTHEST * _scale(s)
    return [r for r in _DISTANCES if low <= r <= high]


def distance(s: Selection) -> float:
    if s.tab == "atoms":
        return s.r or PICTURED_R
    usual = USUAL * _scale(s)
    return s.r or min(distances(s), key=lambda r: abs(r - usual))


def next_distance(s: Selection) -> float:
    """Inwards, and then from the outside again."""
    every = distances(s)
    return max((r for r in every if r < distance(s)), default=every[-1])


def cards(s: Selection) -> list[Card]:
    lab, found = evaluate(in_fields(s)), evaluate(scan(s))
    text = "No blockade"
    if found.radius and only(found.notes, Kind.RADIUS):  # it is rough, or ill defined
        text = f"Blockade radius ≈ {rounded(found.radius, digits=2)} µm"
    elif found.radius:
        text = f"Blockade radius {rounded(found.radius, digits=3)} µm"
    digits = summaries.figures(s.pair.notes)
    shown = [prepared_card(s), Card("radius", text), _c6_card(s, found.radius, digits)]
    if abs(lab.c3()) > 1e-9:
        shown.append(Card("c3", f"⟨C3⟩ = {rounded(1e3 * lab.c3(), digits=digits)} MHz µm³"))
    return shown


def _c6_card(s: Selection, radius: float | None, digits: int) -> Card:
    if only(evaluate(scan(s)).notes, Kind.UNDEFINED_C6):
        return Card("c6", "⟨C6⟩ is not defined")
    c6 = evaluate(in_fields(s)).c6()
    from_c6 = abs(1e3 * c6 / s.rabi_mhz) ** (1 / 6)
    if radius and 1 / MISLEADS < from_c6 / radius < MISLEADS:
        return Card("c6", f"⟨C6⟩ = {rounded(c6, digits=digits)} GHz µm⁶")
    remark = (
        f"C6 does not describe the blockade here: it would give {rounded(from_c6, digits=2)} µm"
    )
    return Card("c6", "", remark)


def warning(s: Selection) -> str:
    """The leaks, or what is wrong with the radius."""
    found = evaluate(scan(s))
    if doubts := only(found.notes, Kind.RADIUS):
        return doubts[0]
    if not found.leaks:
        return ""
    places = [
        f"{place_of(leak)} (both atoms excited {100 * leak.double_excitation:.0f} % of the time)"
        if i == 0
        else f"{place_of(leak)} ({100 * leak.double_excitation:.0f} %)"
        for i, leak in enumerate(found.leaks[:NAMED_LEAKS])
    ]
    more = " and further in" if len(found.leaks) > NAMED_LEAKS else ""
    cause = "another pair state crosses" if len(places) == 1 else "other pair states cross"
    return f"The blockade leaks at {', '.join(places)}{more}, because {cause} zero there."


def _limits(s: Selection) -> list[float]:
    """The electric and magnetic fields at which either atom meets a manifold."""
    of_each = (nearby.manifold_fields(*s.place(x)) for x in (s.first, s.second))
    return [min(fields) for fields in zip(*of_each)]


def _stops(top: float, decades: float) -> list[float]:
    return [0, *(x for x in _ROUND if top / 10**decades <= x <= top)]


def electric_stops(s: Selection) -> list[float]:
    """For a pair they end short of the manifold. For one atom they span its Stark map."""
    top = default_efield(s.place(s.first)) if s.tab == "levels" else 0.8 * _limits(s)[0]
    return _stops(top, 2.5)


def magnetic_stops(s: Selection) -> list[float]:
    return [sign * x for x in _stops(_limits(s)[1] / 3, 3.5) for sign in (-1, 1)]


def _in_reach(s: Selection) -> Selection:
    """Refuses fields in which the pair cannot be computed. One atom's Stark map takes any."""
    if s.tab != "levels" and not s.pair.c6_unavailable:
        evaluate(in_fields(s))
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
    return slider(store, "rabi_mhz", lambda s: Scale("Rabi (MHz)", s.rabi_mhz, _RABI))


def _detunings(s: Selection) -> list[float]:
    sizes = (float(f"{x * s.rabi_mhz:.3g}") for x in _DETUNINGS)
    return [0, *(sign * x for x in sizes if x <= RANGES["detuning_mhz"].high for sign in (-1, 1))]


def _with_distance(s: Selection, r: float) -> Selection:
    closest = s.pair.le_roy_radius()
    if r < closest and s.tab != "atoms":
        raise InputError(
            f"R must be beyond the Le Roy radius of {closest:.3g} µm, where the atoms overlap."
        )
    return with_number(s, "r", r)


def detuning_slider(store: Store) -> Any:
    return slider(store, "detuning_mhz", lambda s: Scale("Δ (MHz)", s.detuning_mhz, _detunings(s)))


def distance_slider(store: Store) -> Any:
    return slider(store, "r", lambda s: Scale("R (µm)", distance(s), distances(s)), _with_distance)


def within_range(name: str, value: float) -> float:
    return min(max(value, RANGES[name].low), RANGES[name].high)
