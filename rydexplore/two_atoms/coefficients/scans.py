"""C3, C5 and C6 along a series."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...common.cache import remembered
from ...common.errors import InputError
from ...common.notes import Notes
from ...common.tables import Result, Table
from ...common.units import Bools, Floats, Q, column_unit, converter
from . import trust, uncertainty
from .interval import interval
from .layout import Label
from .resonances import crossings
from .system import System

BREAKS = 0.03  # the share of a C6 from which a resonance interrupts its curve


class Scan(Result):
    """Coefficients against `n`. Its methods mirror those of `Pair`, and return arrays over n.

    For an isotope with a nuclear spin, `variable` is 'ν', and `n` holds the ν of each level.
    Nothing is computed until it is asked for.
    """

    def __init__(self, system: System) -> None:
        self._system = system
        ladder = system.multiplet.a
        self.n = ladder.position[system.n]
        self.variable = ladder.variable

    title = property(lambda self: self._system.multiplet.title())
    dataset = property(lambda self: self._system.dataset)

    @cached_property
    def notes(self) -> Notes:
        system = self._system
        if system.c6_unavailable:
            return (system.c6_unavailable, *system.notes)
        if not len(undefined := self.n[~system.is_defined.all(axis=1)]):
            return system.notes
        which = "one or more (K, Ω) at " if len(self.labels) > 1 else ""
        places = f"{which}{self.variable} = {', '.join(map(str, undefined))}"
        return (trust.undefined_for(places), *system.notes)

    @property
    def labels(self) -> list[Label]:
        """Every (K, Ω) with Ω ≥ 0."""
        return self._system.labels

    def label(self, K: Q = None, omega: Q = None) -> Label:
        """The label of an eigenstate, checked, with the defaults filled in.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            (K, |Ω|).

        >>> scan = rx.Pair("Sr 50 1P1").scan([40, 50, 60])
        >>> scan.label(K=1)
        (1, 1)
        """
        K, omega = self._system.layout.labels[self._system.state(K, omega)]
        return K, abs(omega)

    def block(self, K: Q = None, omega: Q = None) -> list[Label]:
        """The states that the interaction mixes with this one, itself included.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            A list of (K, Ω).

        >>> scan = rx.Pair("Sr 50 1P1").scan([40, 50, 60])
        >>> scan.block(K=2, omega=0)
        [(0, 0), (2, 0)]
        """
        layout = self._system.layout
        return [layout.labels[i] for i in layout.block_of(layout.index[self.label(K, omega)])]

    @cached_property
    def states(self) -> list[str]:
        """Of atom 1, by the names that `Pair` takes."""
        ladder = self._system.multiplet.a
        return [ladder.state(n) for n in self._system.n.tolist()]

    def c6(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> Floats:
        """C6 of one eigenstate, as `Pair.c6`.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁶; 'SI', for rad/s m⁶; or 'au'.

        Returns:
            An array over `n`, by default in GHz µm⁶. It is NaN where C6 is not defined.

        >>> scan = rx.Pair("Sr 50 1P1").scan([40, 50, 60])
        >>> print(scan.c6().round(2))
        [ 0.14  1.77 14.31]
        """
        return self._system.c6(self._system.state(K, omega), unit)

    def c5(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> Floats:
        """C5 of one eigenstate, as `Pair.c5`.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁵; 'SI', for rad/s m⁵; or 'au'.

        Returns:
            An array over `n`, by default in GHz µm⁵.

        >>> scan = rx.Pair("Sr 50 1P1").scan([40, 50, 60])
        >>> print(scan.c5().round(2))
        [0.02 0.1  0.47]
        """
        return self._system.values(5, self._system.state(K, omega), unit)

    def c3(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> Floats:
        """C3 of one eigenstate, as `Pair.c3`.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm³; 'SI', for rad/s m³; or 'au'.

        Returns:
            An array over `n`, by default in GHz µm³.

        >>> scan = rx.Pair("Sr 50 1S0", "Sr 50 1P1").scan([40, 50, 60])
        >>> print(scan.c3().round(2))
        [0.68 1.78 3.84]
        """
        return self._system.values(3, self._system.state(K, omega), unit)

    def c6_uncertainty(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> Floats | None:
        """One standard error of C6, as `Pair.c6_uncertainty`.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁶; 'SI', for rad/s m⁶; or 'au'.

        Returns:
            An array over `n`, by default in GHz µm⁶; or None, if the error of a defect is unknown.

        >>> scan = rx.Pair("Sr 50 1P1").scan([40, 50, 60])
        >>> print((scan.c6_uncertainty() / scan.c6()).round(3))
        [0.012 0.012 0.012]
        """
        error = uncertainty.recipe(self._system, 6, self._system.state(K, omega))
        return _in_unit(error, 6, unit)

    def c5_uncertainty(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> Floats | None:
        """One standard error of C5, as `Pair.c5_uncertainty`.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁵; 'SI', for rad/s m⁵; or 'au'.

        Returns:
            An array over `n`, by default in GHz µm⁵; or None, if the error of a defect is unknown.

        >>> scan = rx.Pair("Sr 50 1P1").scan([40, 50, 60])
        >>> print((scan.c5_uncertainty() / scan.c5()).round(5))
        [1.3e-04 1.0e-04 8.0e-05]
        """
        error = uncertainty.recipe(self._system, 5, self._system.state(K, omega))
        return _in_unit(error, 5, unit)

    def c6_interval(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> Floats | None:
        """The interval that holds the true C6 with a chance of 68 %, as `Pair.c6_interval`.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁶; 'SI', for rad/s m⁶; or 'au'.

        Returns:
            The lows and the highs as two rows over `n`, by default in GHz µm⁶; or None, if the
            error of a defect is unknown.

        >>> scan = rx.Pair("Sr 50 1P1").scan([40, 50, 60])
        >>> print(scan.c6_interval()[:, 1].round(1))
        [1.7 1.8]
        """
        ends = interval(self._system, self._system.state(K, omega))
        return _in_unit(ends, 6, unit)

    def critical_radius(self, K: Q = None, omega: Q = None) -> Floats:
        """|C6/C5|, the distance beyond which C5/R⁵ leads.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            An array over `n` in µm, which is infinite where C5 vanishes.

        >>> scan = rx.Pair("Sr 50 1P1").scan([40, 50, 60])
        >>> print(scan.critical_radius().round(1))
        [ 9.  17.4 30.2]
        """
        c5 = self.c5(K, omega)
        return np.abs(np.divide(self.c6(K, omega), c5, np.full(len(c5), np.inf), where=c5 != 0))

    def critical_shift(self, K: Q = None, omega: Q = None) -> Floats:
        """C6/R⁶ at the critical radius.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            An array over `n` in GHz.

        >>> scan = rx.Pair("Sr 50 1P1").scan([40, 50, 60])
        >>> print((1e6 * scan.critical_shift()).round(2))  # kHz
        [0.26 0.06 0.02]
        """
        return self.c6(K, omega) / self.critical_radius(K, omega) ** 6

    def polynomial(self, K: Q = None, omega: Q = None) -> tuple[float, float, float]:
        """The least-squares fit C6 = n¹¹(an² + bn + c), as in the paper's Table IV.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            (a, b, c) in atomic units.

        >>> [f"{x:.3g}" for x in rx.Pair("Sr 50 1S0").scan().polynomial()]
        ['0.00352', '-0.557', '4.29']
        """
        if len(self.n) < 3:
            raise InputError("A polynomial fit needs at least three values of n.")
        self._system.require_defined(self._system.state(K, omega))
        a, b, c = np.polyfit(self.n, self.c6(K, omega, "au") / self.n**11.0, 2).tolist()
        return a, b, c

    def smooth(self, K: Q = None, omega: Q = None) -> Bools:
        """Whether C6 is smooth: it is not where it passes a resonance, or the state changes.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            For each step in n, true or false.

        >>> print(rx.Pair("Sr 36 3P1").scan(range(33, 39)).smooth())
        [ True  True False  True  True]
        """
        return _smooth(self._system)[:, self._system.state(K, omega)]

    def is_defined(self, K: Q = None, omega: Q = None) -> Bools:
        """Whether C6 means anything: it does not where a Förster defect is too near zero.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            For each n, true or false.

        >>> print(rx.Pair("Sr 36 3P1").scan([30, 36, 45]).is_defined())
        [ True False  True]
        """
        return self._system.is_defined[:, self._system.state(K, omega)]

    @property
    def has_c6(self) -> bool:
        return not self._system.c6_unavailable

    def table(self, unit: str = "au") -> Table:
        """The paper's supplementary table. Unlike pairs also get the state of atom 2, and C3.

        Args:
            unit: 'au' (default); 'GHz', 'MHz' or 'rad/us', each times a power of µm; or 'SI', for
                rad/s and metres.

        Returns:
            A table with one row for each n and (K, Ω ≥ 0). A C6 that is not defined is None.

        >>> scan = rx.Pair("Sr 50 1P1").scan([40, 50, 60])
        >>> scan.table().columns[:6]
        ('atom', 'series', 'n', 'K', 'omega', 'c6_au')
        """
        return _table(self, unit, every_value=False)


def plain_c6(scan: Scan, label: Label, unit: str) -> Floats:
    """What perturbation theory gives, even where it is not defined. A plot marks those points."""
    return scan._system.values(6, scan._system.state(*label), unit)


def paper_table(scan: Scan, unit: str) -> Table:
    """`Scan.table` with those values too, as the paper's supplement has them."""
    return _table(scan, unit, every_value=True)


def _table(scan: Scan, unit: str, every_value: bool) -> Table:
    multiplet = scan._system.multiplet
    states = [
        [(x.species, *x.spelling(rung)[::-1]) for x, rung in multiplet.levels(n)]
        for n in scan._system.n.tolist()
    ]
    rows = []
    for label in scan.labels:
        found: list = [None, None]
        if scan.has_c6:
            blank = np.where(every_value | scan.is_defined(*label), 1.0, np.nan)
            error = scan.c6_uncertainty(*label, unit)
            found = [blank * plain_c6(scan, label, unit), None if error is None else blank * error]
        found += [scan.c5(*label, unit), scan.c5_uncertainty(*label, unit)]
        columns = np.broadcast(*found)
        for i, (values, c3) in enumerate(zip(columns, scan.c3(*label, unit))):
            second = () if multiplet.identical else (*states[i][1], c3)
            rows.append((i, (*states[i][0], *label, *values, *second)))
    u3, u5, u6 = (column_unit(power, unit) for power in (3, 5, 6))
    names = f"atom series n K omega c6_{u6} c6_uncertainty_{u6} c5_{u5} c5_uncertainty_{u5}"
    names += "" if multiplet.identical else f" atom2 series2 n2 c3_{u3}"
    return Table.of(names, (row for _, row in sorted(rows, key=lambda item: item[0])))


def _in_unit(values: Floats | None, power: int, unit: str) -> Floats | None:
    factor = converter(power, unit)
    return None if values is None else values * factor


@remembered
def _smooth(system: System) -> Bools:
    c6 = system.coefficient(6)
    multiplet = system.multiplet
    smooth = (c6.vectors[:-1] * c6.vectors[1:]).sum(axis=2) ** 2 > 0.5
    smooth &= multiplet.a.continues(system.n)[:, None]
    smooth &= multiplet.b.continues(system.n + multiplet.offset)[:, None]
    for crossing in crossings(system):
        values = c6.values[crossing.before : crossing.before + 2]
        weak = np.abs(crossing.contribution) <= BREAKS * np.abs(values)
        smooth[crossing.before] &= weak.all(axis=0)
    return smooth
