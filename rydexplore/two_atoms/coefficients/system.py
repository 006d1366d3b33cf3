"""A pair at one n or at many, with its C3, C5 and C6 kept. Every result starts from one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ...errors import MissingDataError
from ...tables import Head
from ...units import Floats, Ints, converter
from . import dispersion, trust
from .dispersion import Coefficient
from .multiplet import Label, Multiplet, find_state

T = TypeVar("T")


@dataclass(eq=False)
class System:
    """What needs a single n takes the first. `remarks` supplies notes from beyond this data set."""

    multiplet: Multiplet
    n: Ints
    dataset: str = ""
    remarks: Callable[[], tuple[str, ...]] = tuple

    def __post_init__(self) -> None:
        self.layout, self.first = self.multiplet.layout, int(self.n[0])
        self._kept: dict[Any, Any] = {}
        self.require(5)

    def require(self, power: int) -> None:
        for end in {self.first, int(self.n[-1])}:
            self.multiplet.require(end, power)

    def kept(self, compute: Callable[..., T], *arguments: Any) -> T:
        """`compute(self, *arguments)`, worked out once."""
        key = (compute, *arguments)
        if key not in self._kept:
            self._kept[key] = compute(self, *arguments)
        return self._kept[key]

    def coefficient(self, power: int) -> Coefficient:
        return self.kept(_coefficient, power)

    def state(self, K: object, omega: object) -> int:
        return find_state(self.multiplet, K, omega)

    @property
    def labels(self) -> list[Label]:
        return [self.layout.labels[i] for i in self.layout.distinct]

    def values(self, power: int, state: int, unit: str = "GHz") -> Floats:
        return self.coefficient(power).values[:, state] * converter(power, unit)

    def matrix(self, power: int) -> Floats:
        """Over |K, Ω⟩, in full."""
        return self.layout.unpack(self.coefficient(power).matrices[0])

    def vectors(self, power: int = 6) -> Floats:
        """The eigenvectors as columns over |K, Ω⟩."""
        return self.layout.unpack(self.coefficient(power).vectors[0]).T

    def blocks(self, powers: Iterable[int], state: int) -> dict[int, Floats]:
        """The block of each matrix that holds `state`."""
        return {p: self.layout.block(self.coefficient(p).matrices[0], state) for p in powers}

    @cached_property
    def le_roy_radius(self) -> float:
        return dispersion.le_roy_radius(self.multiplet, self.first)

    @cached_property
    def perturbative_radii(self) -> Floats:
        """For each state, the R at which other pairs mix in with a weight of 10 %.

        In first order that weight falls as R⁻⁶, and C6/R⁶ is off by about as much.
        """
        vectors = self.coefficient(6).vectors[:1]
        matrix = dispersion.c6_matrices(self.multiplet, self.n[:1], order=2)[0]
        return np.abs(10 * self.layout.expectation(matrix, vectors)[0]) ** (1 / 6)

    @cached_property
    def c6_unavailable(self) -> str | None:
        try:
            self.require(6)
        except MissingDataError as error:
            return str(error)
        return None

    @property
    def highest_power(self) -> int:
        return 5 if self.c6_unavailable else 6

    @cached_property
    def notes(self) -> tuple[str, ...]:
        c6 = None if self.c6_unavailable else lambda: self.coefficient(6)
        return (*trust.notes(self.multiplet, self.n, c6), *self.remarks())

    def head(self, *notes: str) -> Head:
        """The fields that every result at one n begins with."""
        return self.multiplet.title(self.first), self.dataset, (*notes, *self.notes)


def _coefficient(system: System, power: int) -> Coefficient:
    system.require(power)
    matrices = dispersion.matrices(system.multiplet, system.n, power)
    return Coefficient(matrices, *system.layout.diagonalize(matrices))
