"""A pair at one n or at many, with its C3, C5 and C6 kept. Every result starts from one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.cache import remembered
from ...common.errors import MissingDataError, said_of
from ...common.notes import Kind, Note, Notes
from ...common.tables import Head
from ...common.units import Bools, Floats, Ints, converter
from . import defined, dispersion, trust
from .dispersion import Coefficient
from .layout import Label
from .multiplet import Multiplet, find_state


@dataclass(eq=False)
class System:
    """What needs a single n takes the first.

    Three functions bring what is known from beyond it. `remarks` supplies notes on the data, and
    `on_state` a warning on one C6 from beyond perturbation theory. `model_error` gives what a
    fuller model of the atoms would add to the packed c6 at each n, if one is known.
    """

    multiplet: Multiplet
    n: Ints
    dataset: str = ""
    remarks: Callable[[], Notes] = tuple
    on_state: Callable[["System", int], Note | None] = lambda system, state: None
    model_error: Callable[["System"], Floats | None] = lambda system: None

    def __post_init__(self) -> None:
        self.layout = self.multiplet.layout
        self.first = int(self.n[0])
        self.levels = self.multiplet.levels(self.first)
        self.require(5)

    def require(self, power: int) -> None:
        for end in {self.first, int(self.n[-1])}:
            self.multiplet.require(end, power)

    @remembered
    def coefficient(self, power: int) -> Coefficient:
        """The matrix of C3, C5 or C6, and its eigenvalues."""
        self.require(power)
        matrices = dispersion.matrices(self.multiplet, self.n, power)
        return Coefficient(matrices, *self.layout.diagonalize(matrices))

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
    def _sizes(self) -> Floats:
        vectors = self.coefficient(6).vectors[:1]
        matrices = dispersion.sizes_at(self.multiplet, self.first)
        return np.abs([self.layout.expectation(matrix, vectors)[0] for matrix in matrices])

    @property
    def gross_c6(self) -> Floats:
        """For each state, what C6 would be if none of its parts cancelled."""
        return self._sizes[0]

    @property
    def mixing(self) -> Floats:
        """For each state, R⁶ times the weight with which other pairs mix in, in first order."""
        return self._sizes[1]

    @property
    def mixed_radii(self) -> Floats:
        """For each state, the R at which that weight is 1. Further in, the shift goes as 1/R³."""
        return self.mixing ** (1 / 6)

    def distance_of(self, shift: float, c6: Floats) -> Floats:
        """For each state, about where its shift has this size.

        That is C6/R⁶ down to the R₀ at which other pairs mix in fully, and C6/(R₀³R³) inside.
        """
        return np.minimum((c6 / shift) ** (1 / 6), (c6 / self.mixed_radii**3 / shift) ** (1 / 3))

    @property
    def perturbative_radii(self) -> Floats:
        """For each state, the R at which that weight is 10 %. C6/R⁶ is off by about as much."""
        return (10 * self.mixing) ** (1 / 6)

    @cached_property
    def c6_unavailable(self) -> Note | None:
        try:
            self.require(6)
        except MissingDataError as error:
            reason = said_of("C6", error)  # which leaves out the advice
            return Kind.DATA.remark(str(reason), error.advice)
        return None

    @property
    def highest_power(self) -> int:
        return 5 if self.c6_unavailable else 6

    @cached_property
    def doubts(self) -> defined.Doubts:
        return defined.Doubts(self.multiplet, self.n, self.coefficient(6))

    @cached_property
    def is_defined(self) -> Bools:
        """Whether each C6 means anything, as [n, state]."""
        return ~defined.outweighs(self.doubts.parts, self.coefficient(6).values)

    def resonance(self, state: int, row: int = 0) -> defined.Suspect | None:
        """The intermediate pair that leaves this C6 undefined, if one does."""
        if self.is_defined[row, state]:
            return None
        return self.doubts.cause(np.eye(len(self.layout.labels))[state], row)

    def require_defined(self, state: int) -> None:
        for row, n in enumerate(self.n.tolist()):
            if cause := self.resonance(state, row):
                raise trust.refusal(self.multiplet, f"C6 of {self.multiplet.title(n)}", cause)

    def c6(self, state: int, unit: str = "GHz") -> Floats:
        """For each n, with NaN where it is not defined."""
        return np.where(self.is_defined[:, state], self.values(6, state, unit), np.nan)

    def notes_on_c6(self, state: int) -> Notes:
        """For a result at one n that rests on the C6 of this state."""
        if self.c6_unavailable:
            return ()
        if not self.is_defined[0, state]:
            return (trust.UNDEFINED,)
        return () if state in self._main_states else self.early_breakdown(state)

    @remembered
    def early_breakdown(self, state: int) -> Notes:
        """A warning, if the C6/R⁶ of this state fails at a small shift already."""
        return tuple(filter(None, [self.on_state(self, state)]))

    @property
    def _main_states(self) -> list[int]:
        """The default state and the one with the largest C6, which the pair's notes cover."""
        distinct = self.layout.distinct
        sizes = np.abs(self.coefficient(6).values[0])
        return list(dict.fromkeys([self.state(None, None), max(distinct, key=sizes.__getitem__)]))

    @cached_property
    def notes(self) -> Notes:
        """From the most pressing to the least."""
        multiplet = self.multiplet
        length = int(self.n[-1]) - self.first
        warnings = list[Note]()
        if not (self.c6_unavailable or length):
            if cause := next(filter(None, map(self.resonance, self._main_states)), None):
                warnings.append(trust.on_resonance(multiplet, cause))
            warnings += trust.on_fine_structure(multiplet, self.first)
            if not warnings:
                warnings += [x for state in self._main_states for x in self.early_breakdown(state)]
        runs = [(ladder, rung, rung + length) for ladder, rung in self.levels]
        on_levels = trust.on_levels(runs, with_partners=not self.c6_unavailable)
        return (*warnings, *on_levels, *self.remarks())

    def head(self, *notes: Note) -> Head:
        """The fields that every result at one n begins with."""
        return self.multiplet.title(self.first), self.dataset, (*notes, *self.notes)
