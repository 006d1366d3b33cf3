"""Two driven atoms: the blockade around one of them, their oscillation, and the two against R."""

import math
from typing import Any

from ...text import rounded
from ..drawing.headline import Card, prepared_card
from ..inputs import lab
from ..panel import PREPARED, Panel, Plot
from ..view.calls import NP, PLOTS, Call, evaluate
from ..view.selection import Selection
from ..view.store import Store

USES = (*PREPARED, "efield", "bfield", "rabi_mhz", "r")


def _map(s: Selection) -> Call:
    """It has every angle, so the same result serves while θ moves."""
    around = lab.drive(s, theta_deg=0).call("excitation_map")
    return PLOTS.call("excitation_map", around, r=lab.distance(s), theta_deg=s.theta_deg)


def _place(s: Selection, x: float, z: float) -> dict[str, Any]:
    return _at_distance(s, math.hypot(x, z), 0) | {
        "theta_deg": round(math.degrees(math.atan2(abs(x), z)))
    }


def _at_distance(s: Selection, r: float, _: float) -> dict[str, Any]:
    return {"r": float(f"{max(r, lab.distances(s)[0]):.3g}")}


def _populations(s: Selection) -> Call:
    found = lab.drive(s).call("populations", lab.distance(s), detuning_mhz=s.detuning_mhz or None)
    return PLOTS.call("populations", found)


def _drive_needs(call: Call) -> tuple[Call, ...]:
    """Once the drive knows its blockade, the populations take less time than a thread would."""
    drive = next(call.inputs()).owner
    assert drive is not None
    return (drive.call("distance_scan"),)


def _against_r(s: Selection) -> Call:
    found = lab.drive(s).call("distance_scan", detuning_mhz=s.detuning_mhz or None)
    return PLOTS.call("distance_scan", found, r=lab.distance(s))


def _zeeman(s: Selection, field: float | None = None) -> Call:
    """By default, well within the reach of perturbation theory."""
    pair = s.pair
    safe = 1.5 * max(pair.le_roy_radius(), *(pair.perturbative_radius(*x) for x in pair.labels))
    r, theta = s.r or float(f"{safe:.2g}"), NP.call("radians", s.theta_deg)
    return s.pair_call().call("zeeman", r, theta, field=field, m1=s.m1, m2=s.m2)


def _zeeman_cards(s: Selection) -> list[Card]:
    found = evaluate(_zeeman(s, s.magnetic))
    small = (
        f"for the eigenstate that holds {found.weights.max():.0%} of the state, at {s.magnetic:g} "
        f"G and {found.r:g} µm"
    )
    shift = f"Shift {rounded(1e3 * float(found.shift), digits=3)} MHz"
    return [prepared_card(s), Card("shift", shift, "", small)]


def _controls(store: Store) -> list[Any]:
    return [*lab.field_controls(store), lab.rabi_slider(store), *lab.laser_controls(store)]


PANEL = Panel(
    "blockade",
    "Blockade",
    6,
    (
        Plot("rabi", "Rabi oscillation", _populations, (*USES, "detuning_mhz"), _drive_needs),
        Plot(
            "excitation",
            "Against distance",
            _against_r,
            (*USES, "detuning_mhz"),
            place=_at_distance,
        ),
        Plot("polar", "Around one atom", _map, USES, place=_place, slow=True),
        Plot(
            "zeeman",
            "A weak magnetic field",
            lambda s: PLOTS.call("zeeman", _zeeman(s), field=abs(s.magnetic) or None),
            (*PREPARED, "bfield", "r"),
            cards=_zeeman_cards,
            retired=True,
        ),
    ),
    group="lab",
    controls=_controls,
    cards=lab.cards,
    warning=lab.warning,
    needs=lambda s: (lab.scan(s),),
    idle=("K", "omega"),
)
