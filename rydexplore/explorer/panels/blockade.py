"""Two driven atoms: the blockade around one of them, their oscillation, and the two against R."""

import math
from typing import Any

from ..inputs import lab
from ..panel import PREPARED, Panel, Plot
from ..view.calls import PLOTS, Call
from ..view.selection import Selection
from ..view.store import Store

USES = (*PREPARED, "efield", "bfield", "rabi_mhz", "r")
DETUNED = (*USES, "detuning_mhz")


def _map(s: Selection) -> Call:
    """It has every angle, so the same result serves while θ moves."""
    around = lab.drive(s, theta_deg=0).call("excitation_map")
    return PLOTS.call("excitation_map", around, r=lab.distance(s), theta_deg=s.theta_deg)


def _place(s: Selection, x: float, z: float) -> dict[str, Any]:
    theta_deg = round(math.degrees(math.atan2(abs(x), z)))
    return _at_distance(s, math.hypot(x, z), 0) | {"theta_deg": theta_deg}


def _at_distance(s: Selection, r: float, _: float) -> dict[str, Any]:
    return {"r": float(f"{max(r, lab.distances(s)[0]):.3g}")}


def _populations(s: Selection) -> Call:
    found = lab.drive(s).call("populations", lab.distance(s), detuning_mhz=s.detuning_mhz or None)
    return PLOTS.call("populations", found)


def _drive_needs(call: Call) -> tuple[Call, ...]:
    """Once the drive knows its blockade, the populations take less time than a thread would."""
    drive = next(call.inputs()).owner
    assert isinstance(drive, Call)
    return (drive.call("distance_scan"),)


def _against_r(s: Selection) -> Call:
    found = lab.drive(s).call("distance_scan", detuning_mhz=s.detuning_mhz or None)
    return PLOTS.call("distance_scan", found, r=lab.distance(s))


def _controls(store: Store) -> list[Any]:
    return [*lab.field_controls(store), lab.rabi_slider(store), *lab.laser_controls(store)]


PANEL = Panel(
    "blockade",
    "Blockade",
    6,
    (
        Plot("rabi", "Rabi oscillation", _populations, DETUNED, _drive_needs),
        Plot("excitation", "Against distance", _against_r, DETUNED, place=_at_distance),
        Plot("polar", "Around one atom", _map, USES, place=_place, slow=True),
    ),
    group="lab",
    controls=_controls,
    cards=lab.cards,
    warning=lab.warning,
    needs=lambda s: (lab.scan(s),),
    idle=("K", "omega"),
)
