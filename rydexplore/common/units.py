"""Constants (CODATA 2018) and unit conversions. Energies are E/h in GHz, distances in µm."""

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Range = tuple[float, float]  # the two ends
Shares = dict[str, float]  # the weight of each part of a state, by its name
Q = float | None  # a quantum number. None asks for that of the stretched state

HARTREE = 6.579683920502e6  # GHz
BOHR = 5.29177210903e-5  # µm
WAVENUMBER = 29.9792458  # GHz in one cm⁻¹
ELECTRONVOLT = 241798.9242085  # GHz
RYDBERG = 109737.31568160  # cm⁻¹, for an infinitely heavy nucleus
ELECTRON_MASS = 5.48579909065e-4  # u
BOHR_MAGNETON = 1.39962449361e-3  # GHz per gauss
NUCLEAR_MAGNETON = 5.44617021487e-4  # in Bohr magnetons
FINE_STRUCTURE = 7.2973525693e-3
ATOMIC_TIME = 2.4188843265857e-11  # µs
BOLTZMANN = 20.83661912  # GHz per kelvin
LIGHT = 2.99792458e8  # nm·GHz
IMPEDANCE = 376.730313668  # Ω, of the vacuum: 1/cε₀
G_SPIN = 2.00231930
ATOMIC_EFIELD = 5.14220674763e9  # V/cm
ATOMIC_FIELD = 2.35051756758e9  # gauss
MHZ = 1e3  # in a GHz, as there are ns in a µs
RAD_PER_S = 2e9 * np.pi  # in one GHz
METRE_PER_UM = 1e-6

_PER_GHZ = {"ghz": 1.0, "mhz": 1e3, "rad/us": 2e3 * np.pi}

SIGN_CONVENTION = (
    "ΔE = +C6/R⁶ + C5/R⁵: positive is repulsive. C6 has the other sign in ARC and pairinteraction. "
    "Frequencies are E/h."
)


def from_au(power: int, unit: str = "GHz") -> float:
    """The factor that takes the coefficient of 1/R**power from atomic units to `unit`.

    >>> print(f"{from_au(6):.4e}")
    1.4448e-19
    """
    name = plain_unit(unit)
    if name == "au":
        return 1.0
    if name in _PER_GHZ:
        return HARTREE * BOHR**power * _PER_GHZ[name]
    if name == "si":
        return HARTREE * RAD_PER_S * (BOHR * METRE_PER_UM) ** power
    raise InputError(
        f"Unknown unit {unit!r}. Use 'GHz', 'MHz' or 'rad/us' (each times µm^{power}); 'SI', which "
        f"is rad/s times m^{power}; or 'au'."
    )


def converter(power: int, unit: str) -> float:
    """The factor from GHz µmᵖ to `unit`."""
    return from_au(power, unit) / from_au(power)


def column_unit(power: int, unit: str) -> str:
    """`unit` as the end of a column's name."""
    name = plain_unit(unit)
    if name == "si":
        return f"rad_per_s_m{power}"
    return "au" if name == "au" else f"{'rad_per_us' if name == 'rad/us' else unit}_um{power}"


def plain_unit(unit: str) -> str:
    return str(unit).lower().replace(".", "").replace("µ", "u").replace("μ", "u")
