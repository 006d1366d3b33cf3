"""The table `radiative` of an atom in a data file, which format 3 added."""

from dataclasses import fields
from typing import Any

from ..errors import InputError, number
from ..one_atom.radiative import LowLevel, Radiative
from ..one_atom.series import N_MIN
from ..one_atom.terms import Term, parse_term
from . import values

MAX_LOW = 100  # levels


def read(entry: Any) -> Radiative:
    record = values.table(entry, "radiative")
    values.keys(record, "radiative", " ".join(field.name for field in fields(Radiative)))
    low = values.table(record.get("low", {}), "radiative.low")
    if len(low) > MAX_LOW:
        raise InputError(f"An atom has up to {MAX_LOW} low levels.")
    return Radiative(
        limit=number(record["limit"], "limit (cm⁻¹)", 0, 1e6) if "limit" in record else None,
        decay=_by_series(record.get("decay", {}), "decay (ns)"),
        decay_factor=number(record.get("decay_factor", 1), "decay_factor", 1, 100),
        decay_source=values.text(record.get("decay_source", ""), "decay_source"),
        low=tuple(_low_level(*item) for item in low.items()),
        dipole_factor=number(record.get("dipole_factor", 1), "dipole_factor", 1, 100),
        dipole_source=values.text(record.get("dipole_source", ""), "dipole_source"),
    )


def _by_series(entry: Any, name: str) -> tuple[tuple[Term, float], ...]:
    items = values.table(entry, name).items()
    return tuple(
        (parse_term(term), number(x, f"{name} of {term[:20]}", 1e-6, 1e6)) for term, x in items
    )


def _low_level(name: str, entry: Any) -> LowLevel:
    n, _, term = name.partition(" ")
    if n not in map(str, range(1, N_MIN)):
        raise InputError(
            f"A low level is named by its n and term, like '5 P3/2', not {name[:40]!r}."
        )
    record = values.table(entry, name[:40])
    values.keys(record, name[:40], "energy dipoles", required="energy")
    return LowLevel(
        n=int(n),
        term=parse_term(term),
        energy=number(record["energy"], f"The energy of {name[:40]} (cm⁻¹)", 0, 1e6),
        dipoles=_by_series(record.get("dipoles", {}), "dipoles (e·a₀)"),
    )


def record(constants: Radiative) -> dict[str, Any]:
    """What `read` reads."""
    low = {
        f"{x.n} {x.term}": {"energy": x.energy, "dipoles": {str(t): d for t, d in x.dipoles}}
        for x in constants.low
    }
    given = {key: value for key, value in vars(constants).items() if value is not None}
    return given | {"decay": {str(term): tau for term, tau in constants.decay}, "low": low}
