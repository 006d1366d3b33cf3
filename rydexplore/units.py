"""Constants (CODATA 2018) and unit conversions. Energies are E/h in GHz, distances in µm."""

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

HARTREE = 6.579683920502e6  # GHz
BOHR = 5.29177210903e-5  # µm
WAVENUMBER = 29.9792458  # GHz in one cm⁻¹
ELECTRONVOLT = 241798.9242085  # GHz
RYDBERG = 109737.31568160  # cm⁻¹, for an infinitely heavy nucleus
ELECTRON_MASS = 5.48579909065e-4  # u
BOHR_MAGNETON = 1.39962449361e-3  # GHz per gauss
ATOMIC_FIELD = 2.35051756758e9  # gauss

SIGN_CONVENTION = "ΔE = +C6/R⁶ + C5/R⁵: positive is repulsive. Frequencies are E/h."


def from_au(power: int, unit: str = "GHz") -> float:
    """The factor that takes the coefficient of 1/R**power from atomic units to `unit`.

    >>> print(f"{from_au(6):.4e}")
    1.4448e-19
    """
    name = str(unit).lower().replace(".", "")
    if name == "au":
        return 1.0
    if name in ("ghz", "mhz"):
        return HARTREE * BOHR**power * (1e3 if name == "mhz" else 1.0)
    raise InputError(
        f"Unknown unit {unit!r}. Use 'GHz' (GHz µm^{power}), 'MHz' (MHz µm^{power}) or 'au'."
    )
