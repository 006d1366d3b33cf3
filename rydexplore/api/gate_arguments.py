"""Checks on what users pass to `gate` and `gate_scan`."""

from collections.abc import Iterable
from typing import Any

from ..common.errors import InputError, number, shown
from ..common.units import Ints
from ..two_atoms.coefficients.system import System
from ..two_atoms.gate import scan
from ..two_atoms.gate.results import HELD
from . import arguments

MAX_SPREAD_SHARE = 0.2  # of R. With more, the atoms would touch in some shots
# By each keyword: its name in a message, and its least and largest values.
LIMITS = {
    "r": ("R (µm)", 0.01, 1e4),
    "rabi_mhz": ("The Rabi frequency (MHz)", 1e-3, 1e3),
    "temperature": ("The temperature (K)", 0, 2000),
    "noise_mhz": ("The noise (MHz)", 0, 100),
    "stray_mv_cm": ("The stray field (mV/cm)", 0, 1000),
    "spread_um": ("The spread of R (µm)", 0, 10),
    "lifetime_us": ("The lifetime (µs)", 1e-3, 1e6),
}


def conditions(method: str, hold: str, given: dict[str, Any]) -> scan.Conditions:
    """From the arguments of that method, by their keywords."""
    if not isinstance(hold, str) or hold not in HELD:
        raise InputError(f"hold must be 'power' or 'rabi', not {shown(hold)}.")
    checked: dict[str, Any] = {}
    for keyword, (name, low, high) in LIMITS.items():
        if keyword != "lifetime_us" or given[keyword] is not None:
            arguments.one(given[keyword], name, f"[lab.{method}({keyword}=x) for x in values]")
            checked[keyword] = number(given[keyword], name, low, high)
    found = scan.Conditions(hold, **checked)
    if found.spread_um > MAX_SPREAD_SHARE * found.r:
        raise InputError(
            f"The spread of R must be at most a fifth of R, which is "
            f"{MAX_SPREAD_SHARE * found.r:g} µm, not {found.spread_um:g} µm."
        )
    return found


def rungs(system: System, n: Iterable[float] | None, conditions: scan.Conditions) -> Ints:
    if n is None:
        return scan.usual_rungs(
            system, conditions.r, conditions.spread_um, conditions.rabi_mhz / 1e3
        )
    found = arguments.rungs(system.multiplet.a, n)
    for end in found[[0, -1]].tolist():
        system.multiplet.require(end)
    return found
