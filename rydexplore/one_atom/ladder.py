"""The seam between one atom and two.

A ladder is a run of levels with one angular momentum J and one parity, about one for each n. It
gives their energies, g factors and reduced matrix elements. The code for two atoms knows no more,
so it serves every model that can supply ladders: see `ritz.py` and `isotope.py`.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.cache import Uncounted, remembered
from ..common.errors import MissingDataError, unavailable
from ..common.text import span
from ..common.units import Bools, Floats, Ints, Shares
from . import orbitals
from .orbitals import MOMENT, Core, Operator, Orbitals
from .series import N_MAX, N_MIN, N_TOP

LOW_TOP = 90  # most work stays below this n, where tables cost a fifth as much
NEEDED = 2.5  # C6 is refused unless every coupled level this near in ν is in the data
AMPLE = 5.0  # with every level this near, the sum has converged to four figures
HIGH_L = 4  # from this L, a series without data takes its defect from the core's polarizability
NUDGE = 1e-3  # in ν, for the slope of a matrix element: small, yet far above its rounding


class Caveats(NamedTuple):
    """What limits the trust in some levels, in words. Each is empty where it does not apply."""

    estimate: str = ""
    beyond: str = ""  # the fitted range, if they lie outside it
    unranged: str = ""  # the ladder, if its fitted range is not recorded
    origin: str = ""  # how its multichannel model came about, if that has no uncertainties
    assumed: str = ""  # what stands in for data, if there are none


class HighL(NamedTuple):
    """An atom's states of every L: `ladders` below L = `first`, and what describes the rest."""

    ladders: Sequence["Ladder"]
    lacking: Sequence[str]  # the series of low L that the data do not have
    first: int
    spin: float  # of the Rydberg electron; or of both, if the core is not told apart
    thresholds: dict[Core, float]  # of each state of the core, in GHz from the ionization limit
    rydberg: float  # GHz
    polarizability: tuple[float, ...]  # of the core


class Ladder(Uncounted, ABC):
    """Arrays are indexed by the rung n, and hold NaN where there is no level."""

    atom: Any  # whose constants these levels come from
    species: str  # equal for atoms that can exchange their states
    prefix: str  # the atom, as people write it
    symbol: str
    J: float
    parity: int
    nu: Floats
    energy: Floats  # GHz, from the ionization limit
    orbitals: Orbitals
    rungs: range
    offset: float  # n − ν at high n, which aligns one ladder with another
    crowding: int  # how many ladders share each orbital angular momentum
    sources: tuple[str, ...] = ()
    variable = "n"  # what people count these levels by: n, or ν
    among_high_l = False  # whether the partners that the data lack may be taken as of high L

    # What a model supplies

    @abstractmethod
    def spelling(self, n: int) -> tuple[float, str]:
        """The number and the series by which a `State` names this level."""

    @abstractmethod
    def name(self, n: int) -> str:
        """The level without its atom, such as '50 ¹P₁'."""

    @abstractmethod
    def weights(self, n: int) -> Shares:
        """The share of each LS term in a level, largest first."""

    @abstractmethod
    def partners(self) -> Sequence["Ladder"]:
        """The ladders that one dipole step reaches. A missing one is refused, never guessed."""

    @abstractmethod
    def nearby(self, steps: int) -> tuple[Sequence["Ladder"], list[str]]:
        """The ladders within so many dipole steps, and the names of those that the data lack."""

    @abstractmethod
    def high_l(self) -> HighL:
        """Every state that an electric field can lead to."""

    @abstractmethod
    def fine_structure(self, n: int) -> float:
        """The distance in GHz to the nearest level that a magnetic field mixes in."""

    @abstractmethod
    def caveats(self, low: float, high: float) -> Caveats:
        """For the levels from ν = `low` to `high`."""

    @cached_property
    def errors(self) -> dict[str, Floats] | None:
        """How far one standard error of each source moves the ν of each rung; None if unknown.

        Sources are independent of each other. Ladders that name the same one move together.
        """
        return None

    @cached_property
    def is_extrapolated(self) -> Bools:
        """For each rung, whether it lies outside the levels that its series was fitted to."""
        return np.zeros(len(self.nu), bool)

    def describe(self, n: int) -> tuple[str, ...]:
        """Notes that say which level a name stands for, where that needs saying."""
        return ()

    def state(self, n: int) -> str:
        """A name that reads back as this level."""
        number, series = self.spelling(n)
        return f"{self.species} {number} {series}"

    def title(self, n: int) -> str:
        return f"{self.prefix} {self.name(n)}"

    def kin(self) -> Sequence["Ladder"]:
        """The ladders with this J and parity whose levels lie between these, this one included."""
        return (self,)

    @cached_property
    def position(self) -> NDArray:
        """The `variable` of each rung."""
        return np.arange(len(self.nu))

    # What follows from that

    @property
    def label(self) -> str:
        return f"{self.prefix} {self.symbol}"

    @property
    def extent(self) -> str:
        end = f" to {self.position[self.rungs[-1]]}" if self.rungs[-1] < N_TOP else ""
        return f"{self.label} from {self.variable} = {self.position[self.rungs[0]]}{end}"

    def is_s_state(self, n: int) -> bool:
        """Whether the Rydberg electron of this level has mostly l = 0."""
        weights = self.orbitals.amplitude[n] ** 2
        is_s = np.array([orbit.l == 0 for orbit in self.orbitals.orbits])
        return bool(weights[is_s].sum() > weights.sum() / 2)

    def spacing(self, n: int) -> float:
        """From one rung to the next, in GHz."""
        return float(-2 * self.energy[n] / self.nu[n])

    def radius(self, n: int) -> float:
        """√⟨r²⟩ in Bohr radii."""
        return float(self.orbitals.take(slice(n, n + 1)).radius()[0])

    def lande(self, n: int) -> float:
        """The Zeeman shift is lande·µ_B·B·M."""
        level = self.orbitals.take(slice(n, n + 1))
        J = self.J
        moment = float(orbitals.reduced(level, level, MOMENT)[0, 0])
        return moment / (J * (J + 1) * (2 * J + 1)) ** 0.5 if J else 0.0

    def element(self, n: Ints, operator: Operator, start: "Ladder", n_start: Ints) -> Floats:
        """⟨n‖operator‖start, n_start⟩, broadcast; zero where there is no level."""
        top = LOW_TOP if max(n.max(), n_start.max()) <= LOW_TOP else N_TOP
        return orbitals.table(self.orbitals, start.orbitals, operator, top)[n, n_start]

    def around(self, state: "Ladder", n: Ints, steps: Ints) -> Ints:
        """The rungs [n, step] around each level n of `state`. Off the ends, the empty rung 0."""
        rungs = (n + round(self.offset - state.offset))[:, None] + steps
        rungs[(rungs < 0) | (rungs > N_TOP)] = 0
        return rungs

    def continues(self, n: Ints) -> Bools:
        """For each step along `n`, whether the level keeps its character."""
        amplitude = self.orbitals.amplitude[n]
        return (amplitude[:-1] * amplitude[1:]).sum(axis=1) ** 2 > 0.7

    # The same levels, a little elsewhere

    @remembered
    def moved(self, source: str) -> "Ladder":
        """These levels after one standard error of a source, and their partners likewise."""
        change = (self.errors or {}).get(source)
        ladder: Any = copy(self) if change is None else self._shifted(change)
        ladder.partners = lambda: [x.moved(source) for x in self.partners()]
        return ladder

    @cached_property
    def nudged(self) -> "Ladder":
        """With every ν raised by `NUDGE`."""
        return self._shifted(np.full(len(self.nu), NUDGE))

    def _shifted(self, change: Floats) -> "Ladder":
        ladder = copy(self)
        levels = self.orbitals
        ladder.nu = self.nu + change
        ladder.offset = self.offset - float(change[self.rungs[-1]])
        ladder.energy = self.energy * (self.nu / ladder.nu) ** 2
        ladder.orbitals = Orbitals(levels.orbits, levels.amplitude, levels.nu + change[:, None])
        return ladder

    # How far the data reach

    @cached_property
    def selectable(self) -> range:
        return range(max(N_MIN, self.rungs[0]), min(N_MAX, self.rungs[-1]) + 1)

    def nearest(self, nu: float) -> int:
        return self.selectable[int(np.abs(self.nu[self.selectable] - nu).argmin())]

    def covered_by(self, other: "Ladder", margin: float) -> range:
        """The rungs for which `other` has every level within `margin` in ν."""
        n = np.array(self.selectable, dtype=int)
        below = other.nu[other.rungs[0]] - 1
        above = other.nu[other.rungs[-1]] + 1
        n = n[(self.nu[n] - margin > below) & (self.nu[n] + margin < above)]
        return range(n[0], n[-1] + 1) if n.size else range(0)

    def _covered(self, margin: float) -> range:
        ranges = [self.covered_by(other, margin) for other in self.partners()]
        return range(max(r.start for r in ranges), min(r.stop for r in ranges))

    @cached_property
    def with_c6(self) -> range:
        return self._covered(NEEDED)

    @cached_property
    def converged(self) -> range:
        return self._covered(AMPLE)

    def require(self, n: int, c6: bool) -> None:
        """Raise an error that names the missing levels, unless the data allow this rung."""
        usable = self.with_c6 if c6 else self.selectable
        if n in usable:
            return
        advice = f"The data are not enough for any {self.variable}."
        if usable:
            advice = f"Use {self.variable} = {span(self.position[list(usable)].tolist())}."
        if n not in self.selectable:
            raise MissingDataError(f"The data set has no level n = {n} of {self.label}. {advice}")
        short = (x.extent for x in self.partners() if n not in self.covered_by(x, NEEDED))
        place = f"{self.variable} = {self.position[n]}"
        extents = "; ".join(dict.fromkeys(short))
        cause = f"the nearest coupled levels lie outside the data ({extents})"
        raise unavailable("C6", f"of {self.label} is not available at {place}: {cause}. {advice}")

    @property
    def high_l_taken(self) -> str:
        """How a series of high L is taken, if it has no data."""
        return (
            "from the core's polarizability" if self.atom.core_polarizability else "as hydrogenic"
        )

    def lacking(self, names: Sequence[str]) -> MissingDataError:
        cause = f"it needs the levels of {', '.join(names)}, which the data set lacks"
        return unavailable("C6", f"of {self.label} is not available: {cause}.", "C5 still works.")


Rung = tuple[Ladder, int]  # one level
