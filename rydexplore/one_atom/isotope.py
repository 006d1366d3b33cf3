"""An isotope with multichannel models, and their levels as ladders.

A model with m Rydberg channels has m levels for each unit of ν. Every m-th of them makes a branch
of its Lu-Fano plot, along which energies change smoothly. Each branch is one ladder.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ..common.cache import remembered
from ..common.text import SUPERSCRIPT, fraction
from ..common.units import NUCLEAR_MAGNETON, WAVENUMBER, Floats, Ints, Shares
from .ladder import HIGH_L, Caveats, HighL, Ladder
from .multichannel import NU_HIGH, NU_LOW, Model, recoupling
from .orbitals import Core, Orbit, Orbitals
from .radiative import Radiative
from .series import N_MAX, N_MIN, N_TOP, NU_MIN, core_defects
from .terms import LETTERS, Term, parse_term, steps, terms_of

DOMINANT = 0.7  # the weight from which a term may name a level
ANCHOR = 50  # the ν at which a branch's rung is the n of its leading term


@dataclass(frozen=True)
class Isotope:
    """`limit`, from which ν counts, `rydberg` and the ion's `thresholds` are in cm⁻¹.

    `uncertainties` holds the standard error of each eigen defect, by the name of its term. That
    named "other" serves for the rest.
    """

    symbol: str  # 'Yb' without a nuclear spin, and '171Yb' with one
    rydberg: float
    limit: float
    thresholds: tuple[tuple[float, float], ...]  # (Fc, limit)
    models: tuple[Model, ...]
    name: str = ""
    core: str = ""
    isotopes: tuple[int, ...] = ()
    nuclear_spin: float = 0
    nuclear_moment: float = 0  # in nuclear magnetons
    core_polarizability: tuple[float, ...] = ()
    radiative: Radiative = Radiative()
    uncertainties: tuple[tuple[str, float], ...] = ()
    entry: dict = field(default_factory=dict, compare=False)  # as it was read, to be saved again

    @property
    def prefix(self) -> str:
        return str(self.isotopes[0]).translate(SUPERSCRIPT) + self.symbol.lstrip("0123456789")

    def ion(self, F: float) -> tuple[Core, float]:
        """The core state with this F, and its threshold in Rydberg constants above the limit."""
        g = -NUCLEAR_MAGNETON * self.nuclear_moment / (self.nuclear_spin or 1)
        above = (dict(self.thresholds)[F] - self.limit) / self.rydberg
        return Core(0.5, self.nuclear_spin, F, g), above

    def orbits(self, l: int) -> list[Orbit]:
        """Every outer channel of one l."""
        return [
            Orbit(l, 0.5, j, F, self.ion(Fc)[0])
            for (Fc, _), j in product(self.thresholds, steps(abs(l - 0.5), l + 0.5))
            for F in steps(abs(j - Fc), j + Fc)
        ]

    @cached_property
    def families(self) -> list["Family"]:
        return [Family(self, model) for model in self.models]

    def ladders(self, l: int, Fs: Sequence[float]) -> tuple[list[Ladder], list[str]]:
        """The ladders with this l and one of these F, and the names of those with no model."""
        found: list[Ladder] = []
        missing = []
        for F in sorted({orbit.F for orbit in self.orbits(l)} & set(Fs)):
            if family := next((x for x in self.families if x.F == F and l in x.ls), None):
                found += family.branches
            else:
                total = "F" if self.nuclear_spin else "J"
                missing.append(f"{self.prefix} {LETTERS[l]} {total}={fraction(F)}")
        return found, missing

    @remembered
    def uncoupled(self, l: int) -> list[Ladder]:
        """Ladders for a high l with no model: each outer channel is a series by itself."""
        return [Uncoupled(self, orbit) for orbit in self.orbits(l)]


class Family:
    """The levels of one model, with their character and their names. Arrays run over `nu`."""

    def __init__(self, atom: Isotope, model: Model) -> None:
        self.atom = atom
        self.model = model
        self.F = model.F
        self.ls = sorted({orbit.l for orbit in model.orbits.values()})

    @property
    def nu(self) -> Floats:
        return self.model.levels[0]

    @cached_property
    def orbitals(self) -> Orbitals:
        at = list(self.model.orbits)
        orbits = tuple(self.model.orbits.values())
        return Orbitals(orbits, self.model.levels[1][:, at], self.model.channel_nu(self.nu)[:, at])

    @cached_property
    def terms(self) -> list[Term]:
        spin = self.atom.nuclear_spin
        F = self.F
        every = (term for L in self.ls for S in (0.0, 1.0) for term in terms_of(S, L))
        return [term for term in every if abs(term.J - spin) <= F <= term.J + spin]

    @cached_property
    def weights(self) -> Floats:
        """[level, term]. It is only a label, as it ignores that the radial functions differ."""
        frame = [[recoupling(orbit, term) for term in self.terms] for orbit in self.orbitals.orbits]
        return (self.orbitals.amplitude @ np.array(frame)) ** 2

    @cached_property
    def L(self) -> Ints:
        """The leading orbital angular momentum of each level."""
        shares = [self.weights[:, [l == t.L for t in self.terms]].sum(axis=1) for l in self.ls]
        return np.array(self.ls)[np.argmax(shares, axis=0)]

    @cached_property
    def principal(self) -> Floats:
        """[level, term]: the n that each level would have as a level of that term."""
        squares = self.orbitals.amplitude**2
        mean = (squares * self.orbitals.nu).sum(axis=1) / squares.sum(axis=1)
        eigen = {c.inner: np.polyval(c.defect[::-1], ANCHOR**-2.0) for c in self.model.channels}
        near = np.argsort(np.abs(self.nu - ANCHOR))[: 2 * len(self.terms)]
        offsets = []
        for term, weight in zip(self.terms, self.weights.T):
            # Perturbers move a series off its eigen defect, so take the offset from a real level.
            nu = mean[near[weight[near].argmax()]]
            offsets.append(round(nu + eigen.get(term, 0.0)) - nu)
        return mean[:, None] + offsets

    @cached_property
    def named(self) -> dict[int, tuple[int, Term]]:
        """(n, term) of the levels in which one term dominates, where no other has that name."""
        found: dict[tuple[int, Term], list[int]] = {}
        for level, t in np.argwhere(self.weights >= DOMINANT).tolist():
            found.setdefault((round(self.principal[level, t]), self.terms[t]), []).append(level)
        return {levels[0]: name for name, levels in found.items() if len(levels) == 1}

    @cached_property
    def rounded_nu(self) -> Floats:
        """ν to two decimals, or to as many as tell a level from its neighbours and from an n."""
        nu = self.nu
        result = self.nu.copy()
        others = np.array([np.append(0, nu[:-1]), np.append(nu[1:], np.inf)])
        for digits in range(9, 1, -1):
            short = nu.round(digits)
            clear = (np.abs(others - short).min(axis=0) > 0.5 * 10.0**-digits) & (short % 1 != 0)
            clear &= (digits == 2) | (short != nu.round(digits - 1))  # no zero at the end
            result[clear] = short[clear]
        return result

    def by_nu(self, level: int) -> tuple[float, str]:
        total = f"{'F' if self.atom.nuclear_spin else 'J'}={fraction(self.F)}"
        return float(self.rounded_nu[level]), f"{LETTERS[self.L[level]]} {total}"

    @cached_property
    def errors(self) -> dict[str, Floats] | None:
        """As for a `Ladder`. A term moves together in all the models that have it."""
        known = dict(self.atom.uncertainties)
        found: dict[str, Floats] = {}
        for i, orbit in self.model.orbits.items():
            inner = self.model.channels[i].inner
            if (error := known.get(str(inner), known.get("other"))) is None:
                return None
            name = inner.symbol if isinstance(inner, Term) else LETTERS[orbit.l]
            source = f"δ0 of {self.atom.prefix} {name}"
            found[source] = found.get(source, 0.0) + error * self.model.slopes[:, i]
        return found

    @cached_property
    def branches(self) -> list["Branch"]:
        count = len(self.model.orbits)
        found = [Branch(self, np.arange(first, len(self.nu), count)) for first in range(count)]
        return sorted(found, key=lambda branch: branch.term)

    @cached_property
    def places(self) -> dict[int, tuple["Branch", int]]:
        """The ladder and the rung of each level that can be chosen."""
        found = {int(x.level[n]): (x, n) for x in self.branches for n in x.selectable}
        return dict(sorted(found.items()))


class _OfIsotope(Ladder):
    crowding = 4

    def __init__(self, atom: Isotope, levels: Orbitals, nu: Floats, first: int) -> None:
        """`levels` become the rungs from `first` on."""
        self.atom = atom
        self.species = atom.symbol
        self.prefix = atom.prefix
        self.J = levels.orbits[0].F
        self.parity = (-1) ** levels.orbits[0].l
        self.rungs = range(max(first, 1), min(first + len(nu), N_TOP + 1))
        at = list(self.rungs)
        used = np.array(self.rungs) - first
        self.nu = np.full(N_TOP + 2, np.nan)
        shape = (N_TOP + 2, len(levels.orbits))
        self.orbitals = Orbitals(levels.orbits, np.zeros(shape), np.full(shape, np.nan))
        self.nu[at] = nu[used]
        self.orbitals.nu[at] = levels.nu[used]
        self.orbitals.amplitude[at] = levels.amplitude[used]
        self.energy = -atom.rydberg * WAVENUMBER / self.nu**2
        anchor = int(np.nanargmin(np.abs(self.nu - ANCHOR)))
        self.offset = anchor - float(self.nu[anchor])
        self.ls = sorted({orbit.l for orbit in levels.orbits})

    def partners(self) -> list[Ladder]:
        Fs = [F for F in (self.J - 1, self.J, self.J + 1) if F + self.J >= 1]
        ls = sorted({l + step for l in self.ls for step in (-1, 1)} - {-1})
        results = [self.atom.ladders(l, Fs) for l in ls]
        if missing := [name for _, names in results for name in names]:
            raise self.lacking(missing)
        return list(dict.fromkeys(ladder for found, _ in results for ladder in found))

    def nearby(self, steps: int) -> tuple[list[Ladder], list[str]]:
        return self._up_to(self.ls[0] + steps, [self.J + i for i in range(-steps, steps + 1)])

    def high_l(self) -> HighL:
        atom = self.atom
        rydberg = self.atom.rydberg * WAVENUMBER
        first = max(HIGH_L, *(family.ls[-1] + 1 for family in atom.families))
        ladders, lacking = self._up_to(first - 1, steps(self.J % 1, first + atom.nuclear_spin))
        ions = (atom.ion(F) for F, _ in atom.thresholds)
        thresholds = {core: above * rydberg for core, above in ions}
        return HighL(ladders, lacking, first, 0.5, thresholds, rydberg, atom.core_polarizability)

    def _up_to(self, highest: int, Fs: list[float]) -> tuple[list[Ladder], list[str]]:
        ladders = []
        lacking = []
        for l in range(highest + 1):
            found, missing = self.atom.ladders(l, Fs)
            if l >= HIGH_L and not found:
                found = [x for x in self.atom.uncoupled(l) if x.J in Fs]
                missing = []
            ladders += found
            lacking += missing
        return list(dict.fromkeys(ladders)), lacking

    def fine_structure(self, n: int) -> float:
        Fs = self.J - 1, self.J, self.J + 1
        others = {x for l in self.ls for x in self.atom.ladders(l, Fs)[0]} - {self}
        return float(
            np.nanmin([np.inf, *(e for x in others for e in abs(x.energy - self.energy[n]))])
        )


class Branch(_OfIsotope):
    def __init__(self, family: Family, levels: Ints) -> None:
        anchor = int(np.abs(family.nu[levels] - ANCHOR).argmin())
        lead = int(family.weights[levels[anchor]].argmax())
        first = round(family.principal[levels[anchor], lead]) - anchor
        super().__init__(family.atom, family.orbitals.take(levels), family.nu[levels], first)
        self.family = family
        self.term = family.terms[lead]
        self.sources = family.model.sources
        self.level = np.zeros(N_TOP + 2, int)  # of the family, by rung
        self.level[list(self.rungs)] = levels[np.array(self.rungs) - first]
        self.symbol = self.term.symbol
        if self.atom.nuclear_spin:
            self.symbol = f"{'/'.join(LETTERS[l] for l in self.ls)} F={fraction(self.J)}"
            self.variable = "ν"

    @cached_property
    def position(self) -> NDArray:
        if self.variable == "n":
            return super().position
        return np.where(np.isnan(self.nu), np.nan, self.family.rounded_nu[self.level])

    @cached_property
    def selectable(self) -> range:
        n = [i for i in super().selectable if NU_MIN < self.nu[i] < N_MAX]
        return range(n[0], n[-1] + 1)

    def spelling(self, n: int) -> tuple[float, str]:
        named = self.family.named.get(self.level[n])
        if named and not self.atom.nuclear_spin and N_MIN <= named[0] <= N_MAX:
            return named[0], str(named[1])
        return self.family.by_nu(self.level[n])

    def name(self, n: int) -> str:
        number, series = self.spelling(n)
        if isinstance(number, int):
            return f"{number} {parse_term(series).symbol}"
        return f"{number:.2f} {series}" if round(number, 2) == number else f"{number} {series}"

    def title(self, n: int) -> str:
        named = self.family.named.get(self.level[n])
        if named and self.atom.nuclear_spin:
            return f"{super().title(n)} ({named[0]} {named[1].symbol})"
        return super().title(n)

    def weights(self, n: int) -> Shares:
        shares = zip(map(str, self.family.terms), self.family.weights[self.level[n]].tolist())
        return dict(sorted(shares, key=lambda share: -share[1]))

    def describe(self, n: int) -> tuple[str, ...]:
        weights = self.weights(n)
        singlet = sum(w for term, w in weights.items() if term[0] == "1")
        triplet = sum(w for term, w in weights.items() if term[0] == "3")
        parts = [f"{100 * w:.1f} % {parse_term(t).symbol}" for t, w in weights.items() if w > 5e-4]
        if (rest := 1 - singlet - triplet) > 5e-4:
            parts.append(f"{100 * rest:.1f} % excited core")
        return (
            f"{self.prefix} {self.name(n)} has ν = {self.nu[n]:.6f}, and is {100 * singlet:.1f} % "
            f"singlet and {100 * triplet:.1f} % triplet: {', '.join(parts)}.",
        )

    @cached_property
    def errors(self) -> dict[str, Floats] | None:
        of_family = self.family.errors
        return of_family and {source: change[self.level] for source, change in of_family.items()}

    def kin(self) -> Sequence[Ladder]:
        return self.family.branches

    def caveats(self, low: float, high: float) -> Caveats:
        model = self.family.model
        if self.atom.uncertainties:
            return Caveats(model.estimate)
        letters = "/".join(LETTERS[l] for l in self.ls)
        return Caveats(model.estimate, origin=f"{self.prefix} {letters} ({model.status})")


class Uncoupled(_OfIsotope):
    """It only ever serves as a distant state of a basis."""

    def __init__(self, atom: Isotope, orbit: Orbit) -> None:
        n = np.arange(max(NU_LOW, orbit.l + 1), NU_HIGH)
        above = atom.ion(orbit.core.F)[1]
        own = n - np.polyval(core_defects(orbit.l, atom.core_polarizability)[::-1], n**-2)
        levels = Orbitals((orbit,), np.ones((len(n), 1)), own[:, None])
        super().__init__(atom, levels, (own**-2 - above) ** -0.5, int(n[0]))
        self.symbol = f"{LETTERS[orbit.l]} F={fraction(orbit.F)}"

    def spelling(self, n: int) -> tuple[float, str]:
        return round(float(self.nu[n]), 2), self.symbol

    def name(self, n: int) -> str:
        return f"{self.nu[n]:.2f} {self.symbol}"

    def weights(self, n: int) -> Shares:
        return {}

    def caveats(self, low: float, high: float) -> Caveats:
        return Caveats(assumed=f"L ≥ {HIGH_L} {self.high_l_taken}")
