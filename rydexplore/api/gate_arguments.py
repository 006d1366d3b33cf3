"""Checks on what users pass to `gate` and `gate_scan`."""

from collections.abc import Iterable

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


def conditions(
    method: str,
    r: float,
    rabi_mhz: float,
    temperature: float,
    noise_mhz: float,
    stray_mv_cm: float,
    spread_um: float,
    lifetime_us: float | None,
    hold: str = "rabi",
) -> scan.Conditions:
    def checked(keyword: str, value: float) -> float:
        name, low, high = LIMITS[keyword]
        arguments.one(value, name, f"[lab.{method}({keyword}=x) for x in values]")
        return number(value, name, low, high)

    if not isinstance(hold, str) or hold not in HELD:
        raise InputError(f"hold must be 'power' or 'rabi', not {shown(hold)}.")
    found = scan.Conditions(
        r=checked("r", r),
        rabi=checked("rabi_mhz", rabi_mhz) / 1e3,
        temperature=checked("temperature", temperature),
        noise=checked("noise_mhz", noise_mhz) / 1e3,
        stray=checked("stray_mv_cm", stray_mv_cm) / 1e3,
        spread=checked("spread_um", spread_um),
        lifetime=None if lifetime_us is None else checked("lifetime_us", lifetime_us),
        hold=hold,
    )
    if found.spread > MAX_SPREAD_SHARE * found.r:
        raise InputError(
            f"The spread of R must be at most a fifth of R, which is "
            f"{MAX_SPREAD_SHARE * found.r:g} µm, not {found.spread:g} µm."
        )
    return found


def rungs(system: System, n: Iterable[float] | None, conditions: scan.Conditions) -> Ints:
    if n is None:
        return scan.usual_rungs(system, conditions.r, conditions.spread, conditions.rabi)
    found = arguments.rungs(system.multiplet.a, n)
    for end in found[[0, -1]].tolist():
        system.multiplet.require(end)
    return found
