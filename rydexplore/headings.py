"""The heading of a column in words and units, from the name that it has in a CSV file."""

import re

from .text import SUPERSCRIPT

# How a name ends, and that unit as people write it. {} is a power of the length.
UNITS = {
    r"(?i:GHz)_um(\d)": "GHz µm{}",
    r"(?i:MHz)_um(\d)": "MHz µm{}",
    r"rad_per_us_um(\d)": "rad/µs µm{}",
    r"rad_per_s_m(\d)": "rad/s m{}",
    "MHz_cm2_per_V2": "MHz/(V/cm)²",
    "V_per_cm": "V/cm",
    "per_um3": "µm⁻³",
    "per_cm": "cm⁻¹",
    "GHz": "GHz",
    "MHz": "MHz",
    "um": "µm",
    "us": "µs",
    "au": "a.u.",
    "deg": "°",
    "gauss": "G",
    "K": "K",
}
# The words of a name that are written otherwise.
WORDS = {
    "theta": "θ",
    "omega": "Ω",
    "nu": "ν",
    "r": "R",
    "m": "M",
    "m1": "M1",
    "m2": "M2",
    "c3": "C3",
    "c5": "C5",
    "c6": "C6",
    "efield": "electric field",
    "rabi": "Rabi frequency",
    "le": "Le",
    "roy": "Roy",
    "coulomb": "Coulomb",
    "contribution": "part of C6",
}


def heading(column: str) -> str:
    """A heading that is in words already stays as it is.

    >>> heading("c6_uncertainty_GHz_um6"), heading("omega"), heading("lifetime2_us")
    ('C6 uncertainty (GHz µm⁶)', 'Ω', 'lifetime 2 (µs)')
    >>> heading("dressed_shift_GHz_from_c6"), heading("weight_K3/2_omega1/2")
    ('dressed shift from C6 (GHz)', 'weight of K = 3/2, Ω = 1/2')
    """
    column = re.sub(r"^weight_K(.*)_omega(.*)", r"weight of K = \1, Ω = \2", column)
    for ending, unit in UNITS.items():
        if found := re.fullmatch(rf"(?P<name>.+)_{ending}(?P<rest>_from_c6)?", column):
            power = found[2].translate(SUPERSCRIPT) if "{}" in unit else ""
            return f"{_in_words(found['name'] + (found['rest'] or ''))} ({unit.format(power)})"
    return _in_words(column)


def _in_words(name: str) -> str:
    words = (WORDS.get(word, word) for word in name.split("_"))
    return re.sub(r"(?<=[a-z]{3})(?=[12]$)", " ", " ".join(words))  # that of atom 1 or 2
