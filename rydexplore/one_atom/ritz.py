"""The single-channel atom of the paper: one ladder for each LS term, with energies −Ry/(n − δ)²."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..common.cache import remembered
from ..common.errors import MissingDataError
from ..common.text import rounded, span
from ..common.units import WAVENUMBER, Bools, Floats, Shares
from .ladder import HIGH_L, Caveats, HighL, Ladder
from .orbitals import Core
from .radiative import Radiative
from .series import LOOSE, Series, core_defects
from .terms import Term, dipole_partners, terms_of


@dataclass(frozen=True)
class Atom:
    """An element and the series that a data set has for it. `rydberg` and `limit` are in cm⁻¹."""

    symbol: str
    rydberg: float
    series: tuple[Series, ...]
    name: str = ""
    core: str = ""  # the inner valence electron, such as 5s
    isotopes: tuple[int, ...] = ()
    limit: float | None = None
    core_polarizability: tuple[float, ...] = ()  # dipole and quadrupole, in a.u.
    radiative: Radiative = Radiative()

    @cached_property
    def by_term(self) -> dict[Term, Series]:
        return {series.term: series for series in self.series}

    def __getitem__(self, term: Term) -> Series:
        if term not in self.by_term:
            raise MissingDataError(
                f"There are no data for {self.label(term)}. "
                f"{self.symbol} has {', '.join(map(str, self.by_term))}."
            )
        return self.by_term[term]

    def label(self, term: Term) -> str:
        return f"{self.symbol} {term.symbol}"

    def energy(self, nu: Floats) -> Floats:
        """E = −Ry/ν² in GHz, from the ionization limit."""
        return -self.rydberg * WAVENUMBER / nu**2

    def with_series(self, *new: Series) -> "Atom":
        """A copy in which `new` are added, or replace the series of the same terms."""
        merged = self.by_term | {series.term: series for series in new}
        return replace(self, series=tuple(merged[term] for term in sorted(merged)))

    @remembered
    def ladder(self, term: Term) -> "RitzLadder":
        """The ladder of a series with data; or of a high L, from the core's polarizability."""
        if term in self.by_term or term.L < HIGH_L:
            return RitzLadder(self, self[term])
        defects = core_defects(term.L, self.core_polarizability)
        return RitzLadder(self, Series(term, term.L + 1, defects))


class RitzLadder(Ladder):
    def __init__(self, atom: Atom, series: Series) -> None:
        self.atom = atom
        self.series = series
        self.term = series.term
        self.species = self.prefix = atom.symbol
        self.symbol = self.term.symbol
        self.J = self.term.J
        self.parity = (-1) ** self.term.L
        self.nu = series.nu
        self.energy = atom.energy(series.nu)
        self.orbitals = series.orbitals
        self.rungs = range(series.lowest, series.highest + 1)
        self.offset = series.typical_defect
        self.crowding = round(2 * self.term.S + 1)
        self.sources = series.sources
        self.among_high_l = self.term.L >= HIGH_L

    def spelling(self, n: int) -> tuple[float, str]:
        return n, str(self.term)

    def name(self, n: int) -> str:
        return f"{n} {self.symbol}"

    def weights(self, n: int) -> Shares:
        return {str(self.term): 1.0}

    @remembered
    def partners(self) -> list[Ladder]:
        terms = dipole_partners(self.term)
        if missing := [self.atom.label(t) for t in terms if t not in self.atom.by_term]:
            raise self.lacking(missing)
        return [self.atom.ladder(term) for term in terms]

    def nearby(self, steps: int) -> tuple[list[Ladder], list[str]]:
        terms = [t for L in range(self.term.L + steps + 1) for t in terms_of(self.term.S, L)]
        missing = [t for t in terms if t not in self.atom.by_term and t.L < HIGH_L]
        ladders: list[Ladder] = [self.atom.ladder(t) for t in terms if t not in missing]
        return ladders, [self.atom.label(term) for term in missing]

    def high_l(self) -> HighL:
        atom = self.atom
        spin = self.term.S
        first = max([HIGH_L, *(t.L + 1 for t in atom.by_term if spin == t.S)])
        ladders, lacking = self.nearby(first - 1 - self.term.L)
        rydberg = atom.rydberg * WAVENUMBER
        return HighL(
            ladders, lacking, first, spin, {Core(): 0.0}, rydberg, atom.core_polarizability
        )

    def kin(self) -> list[Ladder]:
        terms = dict.fromkeys([*self.atom.by_term, self.term])
        return [self.atom.ladder(t) for t in terms if t[1:] == self.term[1:]]

    def fine_structure(self, n: int) -> float:
        others = [t for t in terms_of(self.term.S, self.term.L) if t != self.term]
        energies = [self.atom.ladder(t).energy[n] for t in others if t in self.atom.by_term]
        gaps = [abs(float(energy - self.energy[n])) for energy in energies]
        return min((gap for gap in gaps if not math.isnan(gap)), default=math.inf)

    def caveats(self, low: float, high: float) -> Caveats:
        series = self.series
        if self.term not in self.atom.by_term:
            how = self.high_l_taken
            estimate = f"there are no data for {self.label}, so its energy is taken {how}."
            return Caveats(estimate, assumed=f"L ≥ {HIGH_L} {how}")
        if series.fitted is None:
            return Caveats(series.estimate, unranged=self.label if series.ritz else "")
        first, last = series.fitted
        if low + self.offset < first - 0.5 or high + self.offset > last + 0.5:
            estimate = series.estimate or self._too_far(round(high + self.offset))
            return Caveats(estimate, f"{self.label} (n = {span(series.fitted)})")
        return Caveats(series.estimate)

    def _too_far(self, n: int) -> str:
        """Why a user's fit does not reach up to n, if it does not."""
        assert self.series.fitted
        if n <= self.series.fitted[1] or (error := self.series.defect_error(n)) <= LOOSE:
            return ""
        return (
            f"the fit of {self.label} cannot be extrapolated to n = {n}, where its quantum defect "
            f"is uncertain by {rounded(error, digits=1)}."
        )

    @cached_property
    def errors(self) -> dict[str, Floats] | None:
        if self.series.variations is None:
            return None
        moved = self.series.variations.items()
        return {f"{name} of {self.label}": series.nu - self.nu for name, series in moved}

    @cached_property
    def is_extrapolated(self) -> Bools:
        n = np.arange(len(self.nu))
        first, last = self.series.fitted or (n[0], n[-1])
        return (n < first) | (n > last)
