"""C5 and C6 along a series, and over the n of both atoms."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..errors import InputError, MissingDataError
from ..tables import Result, Table
from ..units import Bools, Floats, Ints, from_au
from . import coverage, dispersion, uncertainty
from .manifold import Label, Manifold, find_state
from .resonances import crossings
from .uncertainty import Spectrum

BREAKS = 0.03  # the share of a C6 from which a resonance interrupts its curve


@dataclass(frozen=True, eq=False, repr=False)
class Scan(Result):
    """Coefficients against `n`. Its methods mirror those of `Pair`, and return arrays over n."""

    n: Ints
    _manifold: Manifold
    _spectra: dict[int, Spectrum] = field(default_factory=dict)
    _errors: dict[int, Floats | None] = field(default_factory=dict)

    @property
    def labels(self) -> list[Label]:
        """Every (K, Ω) with Ω ≥ 0."""
        layout = self._manifold.layout
        return [layout.labels[i] for i in layout.distinct]

    def label(self, K: float | None = None, omega: float | None = None) -> Label:
        """(K, |Ω|), checked, with the defaults filled in."""
        K, omega = self._manifold.layout.labels[find_state(self._manifold, K, omega)]
        return K, abs(omega)

    def _spectrum(self, power: int) -> Spectrum:
        if power not in self._spectra:
            for n in (self.n[0], self.n[-1]):
                coverage.require(self._manifold, int(n), power)
            self._spectra[power] = uncertainty.spectrum(self._manifold, self.n, power)
        return self._spectra[power]

    def _pick(self, power: int, K: float | None, omega: float | None, unit: str) -> Floats:
        state = find_state(self._manifold, K, omega)
        return self._spectrum(power).values[:, state] * converter(power, unit)

    def _error(self, power: int, K: float | None, omega: float | None, unit: str) -> Floats | None:
        state, factor = find_state(self._manifold, K, omega), converter(power, unit)
        if power not in self._errors:
            nominal = self._spectrum(power)
            self._errors[power] = uncertainty.errors(self._manifold, self.n, power, nominal)
        errors = self._errors[power]
        return None if errors is None else errors[:, state] * factor

    def c6(self, K: float | None = None, omega: float | None = None, unit: str = "GHz") -> Floats:
        return self._pick(6, K, omega, unit)

    def c5(self, K: float | None = None, omega: float | None = None, unit: str = "GHz") -> Floats:
        return self._pick(5, K, omega, unit)

    def c6_uncertainty(
        self, K: float | None = None, omega: float | None = None, unit: str = "GHz"
    ) -> Floats | None:
        return self._error(6, K, omega, unit)

    def c5_uncertainty(
        self, K: float | None = None, omega: float | None = None, unit: str = "GHz"
    ) -> Floats | None:
        return self._error(5, K, omega, unit)

    def critical_radius(self, K: float | None = None, omega: float | None = None) -> Floats:
        """|C6/C5| in µm, beyond which C5/R⁵ leads. Infinite where C5 vanishes."""
        c5 = self.c5(K, omega)
        return np.abs(np.divide(self.c6(K, omega), c5, np.full(len(c5), np.inf), where=c5 != 0))

    def critical_shift(self, K: float | None = None, omega: float | None = None) -> Floats:
        """C6/R⁶ at the critical radius, in GHz."""
        return self.c6(K, omega) / self.critical_radius(K, omega) ** 6

    def polynomial(
        self, K: float | None = None, omega: float | None = None
    ) -> tuple[float, float, float]:
        """(a, b, c) of the least-squares fit C6 = n¹¹(an² + bn + c) in a.u., as in Table IV."""
        if len(self.n) < 3:
            raise InputError("A polynomial fit needs at least three values of n.")
        a, b, c = np.polyfit(self.n, self.c6(K, omega, "au") / self.n**11.0, 2).tolist()
        return a, b, c

    def smooth(self, K: float | None = None, omega: float | None = None) -> Bools:
        """For each step in n, false if C6 passes a resonance or the label changes its state."""
        return self._smooth[:, find_state(self._manifold, K, omega)]

    @cached_property
    def _smooth(self) -> Bools:
        c6 = self._spectrum(6)
        smooth = (c6.vectors[:-1] * c6.vectors[1:]).sum(axis=1) ** 2 > 0.5
        for crossing in crossings(self._manifold, self.n, c6):
            values = c6.values[crossing.before : crossing.before + 2]
            weak = np.abs(crossing.contribution) <= BREAKS * np.abs(values)
            smooth[crossing.before] &= weak.all(axis=0)
        return smooth

    @property
    def has_c6(self) -> bool:
        try:
            self._spectrum(6)
        except MissingDataError:
            return False
        return True

    def table(self) -> Table:
        """The paper's supplementary table. Unlike pairs also get the state of atom 2."""
        m = self._manifold
        rows: list[tuple] = []
        for label in self.labels:
            columns = [
                *(
                    (self.c6(*label, "au"), self.c6_uncertainty(*label, "au"))
                    if self.has_c6
                    else (None, None)
                ),
                self.c5(*label, "au"),
                self.c5_uncertainty(*label, "au"),
            ]
            for i, n in enumerate(self.n.tolist()):
                values = (None if column is None else column[i] for column in columns)
                second = () if m.identical else (m.b.atom.symbol, str(m.b.term), n + m.offset)
                rows.append((m.a.atom.symbol, str(m.a.term), n, *label, *values, *second))
        names = "atom series n K omega c6_au c6_uncertainty_au c5_au c5_uncertainty_au"
        rows.sort(key=lambda row: row[2])
        return Table.of(names + ("" if m.identical else " atom2 series2 n2"), rows)


def converter(power: int, unit: str) -> float:
    """The factor from GHz µmᵖ to `unit`."""
    return from_au(power, unit) / from_au(power)


@dataclass(frozen=True, eq=False, repr=False)
class C6Map(Result):
    """C6 of one (K, Ω) as [n1, n2], in GHz µm⁶: c6 = direct + symmetry·exchange."""

    n1: Ints
    n2: Ints
    c6: Floats
    direct: Floats
    exchange: Floats

    def table(self) -> Table:
        grids = (*np.meshgrid(self.n1, self.n2, indexing="ij"), self.c6, self.direct, self.exchange)
        names = "n1 n2 c6_GHz_um6 direct_GHz_um6 exchange_GHz_um6"
        return Table.of(names, zip(*(grid.ravel() for grid in grids)))


def exchange_part(manifold: Manifold, n: Ints, vectors: Floats) -> Floats:
    """The exchange C6 of the states vectors[n, component]; zero if nothing can be exchanged."""
    if not manifold.exchanges:
        return np.zeros(len(n))
    matrices = dispersion.c6_matrices(manifold, n, exchange_only=True)
    return manifold.symmetry * np.einsum("ni,nij,nj->n", vectors, matrices, vectors)


def map_c6(manifold: Manifold, n1: Ints, n2: Ints, state: int) -> tuple[Floats, Floats, Floats]:
    """C6 and its direct and exchange parts, one diagonal of the map at a time."""
    offsets = n2 - n1[:, None]
    c6, exchange = np.empty((2, *offsets.shape))
    for offset in np.unique(offsets).tolist():
        at, diagonal = np.nonzero(offsets == offset), replace(manifold, offset=offset)
        result = uncertainty.spectrum(diagonal, n1[at[0]], 6)
        c6[at] = result.values[:, state]
        exchange[at] = exchange_part(diagonal, n1[at[0]], result.vectors[:, :, state])
    return c6, c6 - manifold.symmetry * exchange, exchange
