"""The constants for light between an atom's Rydberg levels and its low ones."""

from dataclasses import dataclass, field

from .terms import Term


@dataclass(frozen=True)
class LowLevel:
    """`energy` is in cm⁻¹ above the ground state.

    `dipoles` holds d₀ in e·a₀ for some series: the reduced element to a level is d₀·ν^(−3/2).
    """

    n: int
    term: Term
    energy: float
    dipoles: tuple[tuple[Term, float], ...] = ()


@dataclass(frozen=True)
class Radiative:
    """`decay` holds τ₀ in ns for some series: a level decays by itself within τ₀·ν³.

    Each factor says how far those constants may be off, either way.
    """

    limit: float | None = None  # cm⁻¹; for an atom that has no `limit` of its own
    decay: tuple[tuple[Term, float], ...] = ()
    decay_factor: float = 1.0
    decay_source: str = ""
    low: tuple[LowLevel, ...] = ()
    dipole_factor: float = 1.0
    dipole_source: str = ""
    entry: dict = field(default_factory=dict, compare=False)  # as it was read, to be saved again
