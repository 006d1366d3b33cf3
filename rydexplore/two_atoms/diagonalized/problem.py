"""What there is to diagonalize: bases of any size, and the chosen state in them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.units import Floats, Ints
from ...solver import window as solver
from ...solver.spectrum import Symmetry
from ..coefficients import laws
from ..coefficients.system import System
from . import ranking, symmetrized
from .basis import Basis, x_of

# Sizes are in symmetrized pair states.
SPECTRUM_SIZE = 700  # of the basis in which every line is found
MAX_SPECTRUM_SIZE = 2000  # beyond this, every line takes too long


@dataclass(eq=False)
class Eigenproblem(ABC):
    """`ZeroField` is one kind, and `laboratory/in_fields.py` has the other."""

    system: System

    @property
    @abstractmethod
    def spectrum_size(self) -> int:
        """Of the basis in which every line is found."""

    @abstractmethod
    def build(self, size: int) -> list[Basis]:
        """One basis for each symmetry, of about so many pair states in all."""

    @abstractmethod
    def prepared(self, r: Floats) -> list[Floats]:
        """The chosen state as [R, own state], for each of those bases."""

    @abstractmethod
    def law(self, r: Floats) -> Floats:
        """The shift by perturbation theory, with the same multipoles."""

    @abstractmethod
    def gross_law(self, r: Floats) -> Floats:
        """What its size would be, if its terms did not cancel each other."""

    @property
    def expected_breakdown(self) -> float:
        """About where the `law` is 10 % off."""
        return float(self.system.perturbative_radii.max())

    @cached_property
    def spectrum_bases(self) -> list[Basis]:
        return self.build(self.spectrum_size)

    def parts(self, size: int, r: Floats) -> list[tuple[Basis, Floats]]:
        """Each basis, with the amplitudes [R, basis state] of the chosen state."""
        bases = self.spectrum_bases if size == self.spectrum_size else self.build(size)
        return [(basis, state @ basis.start) for basis, state in zip(bases, self.prepared(r))]


@dataclass(eq=False)
class ZeroField(Eigenproblem):
    """One (K, Ω) of the pair. `basis_size` is None, unless the user has fixed it."""

    state: int
    quadrupole: bool
    basis_size: int | None

    @property
    def powers(self) -> tuple[int, ...]:
        """Of 1/R, in the perturbative law that the shift tends to."""
        return (3, 5, 6) if self.quadrupole else (3, 6)

    @property
    def spectrum_size(self) -> int:
        return min(self.basis_size or SPECTRUM_SIZE, MAX_SPECTRUM_SIZE)

    def build(self, size: int) -> list[Basis]:
        c6 = self.system.blocks([6], self.state)[6]
        orders = ranking.QUADRUPOLE if self.quadrupole else ranking.DIPOLE
        candidates = ranking.candidates(self.system.multiplet, self.system.first, orders)
        return [symmetrized.build(candidates, self.state, size).complete(c6)]

    def prepared(self, r: Floats) -> list[Floats]:
        return [laws.combined(self.system, self.powers, self.state, r)[1]]

    def law(self, r: Floats) -> Floats:
        return laws.combined(self.system, self.powers, self.state, r)[0]

    @property
    def expected_breakdown(self) -> float:
        return float(self.system.perturbative_radii[self.state])

    def gross_law(self, r: Floats) -> Floats:
        sizes = (abs(self.system.values(p, self.state)[0]) / r**p for p in self.powers)
        return np.sum(list(sizes), axis=0)


def every_line(parts: list[tuple[Basis, Floats]], r: Floats, windows: Floats) -> list[Symmetry]:
    """At the falling distances `r`, each with its window of energies."""
    solved = (solver.solve(basis.h, x_of(r), state, windows, basis.error) for basis, state in parts)
    return [Symmetry(lines, basis.pair, basis.name) for lines, (basis, _) in zip(solved, parts)]


def falling(distances: Floats) -> tuple[Floats, Ints]:
    """The distinct distances from the largest on, and the place among those of each given one."""
    negative, back = np.unique(-distances, return_inverse=True)
    return -negative, back.reshape(distances.shape)
