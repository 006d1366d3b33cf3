"""`Pair`, the way in to the physics. Each method checks its arguments and calls one function."""

from collections.abc import Iterable
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..datasets.citations import bibtex
from ..datasets.lookup import choose_dataset, locate
from ..datasets.sets import DataSetLike
from ..datasets.states import State, parse_state
from ..errors import InputError, energy_window, number
from ..legacy.pair import OldMethods
from ..pictures.potential import default_spectrum
from ..two_atoms.coefficients import (
    channels,
    eigenstates,
    laws,
    orientation,
    resonances,
    scans,
    uncertainty,
)
from ..two_atoms.coefficients.multiplet import Label, Multiplet, choice, find_sublevels
from ..two_atoms.coefficients.system import System
from ..two_atoms.diagonalized import spectrum, zero_field
from ..two_atoms.diagonalized.converge import LOOSE
from ..two_atoms.diagonalized.potential import Potential
from ..two_atoms.diagonalized.problem import MAX_SPECTRUM_SIZE, ZeroField
from ..two_atoms.laboratory import tuning
from ..two_atoms.laboratory.in_fields import Setting
from ..units import Floats, converter
from . import arguments, summaries, ytterbium
from .arguments import Q
from .fields import InFields


class Pair(OldMethods):
    """Two Rydberg atoms: both in state `a`, or one in `a` and one in `b`.

    The shift is ΔE = +C6/R⁶ + C5/R⁵, so positive is repulsive. K and Ω (`omega`) refer to the
    interatomic axis; M1, M2 and θ to the laboratory axis. Energies are E/h in GHz, distances in
    µm and angles in radians.

    Two unlike states of one species are degenerate with their exchanged pair. Every result is
    then for (|a b⟩ + symmetry·|b a⟩)/√2, with `symmetry` +1 or −1.

    >>> pair = Pair("Sr 50 1P1")
    >>> round(pair.c6(K=2, omega=0, unit="au") / 50**11, 2)
    14.34
    """

    def __init__(
        self,
        a: State | str,
        b: State | str | None = None,
        *,
        dataset: DataSetLike = None,
        symmetry: int = 1,
    ) -> None:
        names = [parse_state(a)] if b is None else [parse_state(a), parse_state(b)]
        self._dataset = choose_dataset(names, dataset)
        places = [locate(name, self._dataset) for name in names]
        one, two = places[0], places[-1]
        second = names[0 if one == two else -1]  # one level has one name
        self._states = arguments.echo(names[0], one), arguments.echo(second, two)
        sign = int(choice(symmetry, "symmetry", [1, -1]))
        self._multiplet = Multiplet(one.ladder, two.ladder, two.n - one.n, sign)
        remarks = cache(partial(ytterbium.remarks, self._states, self._dataset, sign))
        self._system = System(self._multiplet, np.array([one.n]), self._dataset.name, remarks)

    a = property(lambda self: self._states[0], doc="The `State` of atom 1.")
    b = property(lambda self: self._states[1], doc="The `State` of atom 2.")
    dataset = property(lambda self: self._dataset, doc="The `DataSet` in use.")
    symmetry = property(lambda self: self._multiplet.symmetry, doc="+1 or −1, under exchange.")
    labels = property(lambda self: self._system.labels, doc="Every (K, Ω) with Ω ≥ 0.")
    notes = property(lambda self: self._system.notes, doc="What limits the trust in the results.")
    c6_unavailable = property(lambda self: self._system.c6_unavailable, doc="A reason, or None.")

    def __repr__(self) -> str:
        states = f"'{self.a}'" if self.a == self.b else f"'{self.a}', '{self.b}'"
        symmetry = f", symmetry={self.symmetry}" if self._multiplet.exchanges else ""
        return f"Pair({states}, dataset={self.dataset.name!r}{symmetry})"

    def _repr_html_(self) -> str | None:
        try:
            return summaries.pair_html(self._system)
        except InputError:  # as where C6 diverges exactly; the notebook then shows the name
            return None

    @property
    def title(self) -> str:
        return self._multiplet.title(self._system.first)

    @property
    def sources(self) -> tuple[str, ...]:
        """The publications behind the quantum defects in use."""
        ladders = self._multiplet.involved(self._system.highest_power)
        return tuple(dict.fromkeys(source for ladder in ladders for source in ladder.sources))

    def cite(self) -> str:
        """BibTeX for the method and for the data behind this pair."""
        return bibtex(self.sources)

    # Coefficients

    def c6(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """C6 in GHz µm⁶, or with `unit` 'MHz', 'rad/us' or 'au'. K defaults to J1 + J2, and Ω to K.

        The shift is +C6/R⁶, so positive is repulsive. ARC and pairinteraction use the other sign.
        """
        return self._value(6, K, omega, unit)

    def c5(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The quadrupole-quadrupole coefficient, in GHz µm⁵. The shift is +C5/R⁵."""
        return self._value(5, K, omega, unit)

    def c3(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The resonant exchange coefficient in GHz µm³; zero unless a and b are dipole-coupled."""
        return self._value(3, K, omega, unit)

    def c6_exchange(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The part of C6 that swaps two unlike states: c6 = c6_direct + symmetry·c6_exchange."""
        part = scans.exchange_part(self._system, self._system.state(K, omega))
        return float(part[0]) * converter(6, unit)

    def c6_direct(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The part of C6 that leaves each atom in its own level."""
        return self.c6(K, omega, unit) - self.symmetry * self.c6_exchange(K, omega, unit)

    def leading_term(self, K: Q = None, omega: Q = None, r: float | None = None) -> str:
        """'C3', 'C5' or 'C6': the largest term at the distance `r`, or else as R → ∞."""
        if r is None:
            return next((f"C{p}" for p in (3, 5) if self._value(p, K, omega)), "C6")
        r = arguments.distance(r)
        return f"C{max((6, 5, 3), key=lambda p: abs(self._value(p, K, omega)) / r**p)}"

    def c6_matrix(self, theta: float = 0.0, phi: float = 0.0, unit: str = "GHz") -> NDArray:
        """c6 over the laboratory |M1, M2⟩, M ascending, for an interatomic axis at (θ, φ)."""
        return self._matrix(6, theta, phi, unit)

    def c5_matrix(self, theta: float = 0.0, phi: float = 0.0, unit: str = "GHz") -> NDArray:
        return self._matrix(5, theta, phi, unit)

    def c3_matrix(self, theta: float = 0.0, phi: float = 0.0, unit: str = "GHz") -> NDArray:
        return self._matrix(3, theta, phi, unit)

    def eigenstates(self, term: str = "C6", unit: str = "GHz") -> eigenstates.Eigenstates:
        """K, Ω, value and vector of each eigenstate of `term`: 'C6', 'C5' or 'C3'."""
        if str(term).upper() not in ("C6", "C5", "C3"):
            raise InputError(f"term must be 'C6', 'C5' or 'C3', not {term!r}.")
        return eigenstates.eigenstates(self._system, int(term[1]), unit)

    # Trust

    def le_roy_radius(self) -> float:
        """The distance in µm inside which the electron clouds overlap, and nothing here holds."""
        return self._system.le_roy_radius

    def perturbative_radius(self, K: Q = None, omega: Q = None) -> float:
        """The distance in µm at which other pair states mix in with a weight of 10 %.

        C6/R⁶ is then about 10 % off. This is a quick estimate of what `potential` finds.
        """
        return float(self._system.perturbative_radii[self._system.state(K, omega)])

    def c6_uncertainty(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float | None:
        """By the paper's recipe, from the errors of the quantum defects; None if one is unknown."""
        return self._error(6, K, omega, unit)

    def c5_uncertainty(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float | None:
        return self._error(5, K, omega, unit)

    def c6_interval(
        self, K: Q = None, omega: Q = None, unit: str = "GHz"
    ) -> tuple[float, float] | None:
        """(low, high): the central 68 % of C6 over sampled defects, or None if an error is unknown.

        Unlike `c6_uncertainty` it holds near a resonance. It leaves out the error of the model.
        """
        ends = self._system.kept(uncertainty.interval, self._system.state(K, omega))
        factor = converter(6, unit)
        return None if ends is None else (float(ends[0, 0]) * factor, float(ends[1, 0]) * factor)

    def error_budget(self, K: Q = None, omega: Q = None) -> uncertainty.ErrorBudget:
        """Each coefficient's part in the uncertainty of C6, and whether C6 is determined at all."""
        return uncertainty.budget(self._system, self._system.state(K, omega))

    def channels(self, K: Q = None, omega: Q = None) -> channels.Channels:
        """The intermediate pair states, ranked by their contribution to this C6."""
        return channels.ranked(self._system, self._system.state(K, omega))

    # Angles

    def composition(self, theta: ArrayLike, m1: Q = None, m2: Q = None) -> dict[Label, Any]:
        """The weight of each C6 eigenstate (K, Ω) in |M1, M2⟩, with +Ω and −Ω listed apart."""
        angles = arguments.angles(theta)
        weights = orientation.weights(self._system, angles, self._sublevels(m1, m2))
        columns = weights.tolist() if weights.ndim == 1 else weights.T
        return dict(zip(self._multiplet.layout.labels, columns))

    def mean_c6(self, theta: ArrayLike, m1: Q = None, m2: Q = None, unit: str = "GHz") -> Any:
        """⟨M1, M2|c6|M1, M2⟩ with the interatomic axis at `theta`, a number or an array."""
        mean = orientation.mean_c6(self._system, arguments.angles(theta), self._sublevels(m1, m2))
        return (mean if mean.ndim else float(mean)) * converter(6, unit)

    def angle_scan(
        self, theta: ArrayLike | None = None, m1: Q = None, m2: Q = None
    ) -> orientation.AngleScan:
        """Composition and mean C6 together, by default at every degree from 0 to 180."""
        angles = np.atleast_1d(arguments.angles_or_every_degree(theta))
        return orientation.angle_scan(self._system, angles, self._sublevels(m1, m2))

    # Distances

    def distance_range(self) -> tuple[float, float]:
        """From inside the Le Roy radius to where C6/R⁶ holds for every (K, Ω), in µm."""
        return laws.distance_range(self._system)

    def perturbative_curves(
        self, r: ArrayLike | None = None, K: Q = None, omega: Q = None
    ) -> laws.PowerLaws:
        """C3/R³, C5/R⁵, C6/R⁶ and their combined Hamiltonian. `r` is as for `potential`."""
        distances = arguments.distances(r, self.distance_range())
        return laws.curves(self._system, self._system.state(K, omega), distances)

    def potential(
        self,
        r: ArrayLike | None = None,
        K: Q = None,
        omega: Q = None,
        *,
        quadrupole: bool = False,
        basis_size: int | None = None,
        tolerance: float = zero_field.TOLERANCE,
    ) -> Potential:
        """The non-perturbative dipole-dipole shift of (K, Ω), with the perturbative curves.

        `r` defaults to 120 distances over `distance_range()`. `quadrupole` adds the
        dipole-quadrupole and quadrupole-quadrupole terms. The basis is chosen and checked
        for a relative `tolerance`; `basis_size` fixes it, for convergence studies.

        >>> round(1e3 * Pair("Sr 50 1P1").potential(2.0, K=2, omega=0).shift.item())
        159
        """
        distances = arguments.distances(r, self.distance_range(), zero_field.MAX_DISTANCES)
        size = arguments.basis_size(basis_size, zero_field.MAX_BASIS_SIZE)
        problem = ZeroField(self._system, self._system.state(K, omega), bool(quadrupole), size)
        return zero_field.potential_of(problem, distances, arguments.tolerance(tolerance))

    def spectrum(
        self,
        r: ArrayLike | None = None,
        K: Q = None,
        omega: Q = None,
        window: tuple[float, float] | None = None,
        *,
        quadrupole: bool = False,
        basis_size: int | None = None,
    ) -> spectrum.PairSpectrum:
        """Every line of the pair between two shifts in GHz, with its overlap with (K, Ω).

        `r` and `window` default to the frame of the plot. The rest is as for `potential`.

        >>> lines = Pair("Sr 61 3S1").spectrum(3.0, window=(-0.1, 1))
        >>> print(lines.shift.round(3), lines.overlap.round(2))
        [0.305] [0.76]
        """
        state = self._system.state(K, omega)
        distances = arguments.distances(r, laws.focus(self._system, state), spectrum.MAX_DISTANCES)
        size = arguments.basis_size(basis_size, MAX_SPECTRUM_SIZE)
        problem = ZeroField(self._system, state, bool(quadrupole), size)
        curve = partial(zero_field.potential_of, problem, distances, LOOSE)
        if (ends := energy_window(window)) is None:
            return default_spectrum(curve(), may_move_in=r is None)
        return spectrum.spectrum(problem, distances, ends, curve)

    # The experiment

    def in_fields(
        self,
        efield: float = 0.0,
        bfield: float = 0.0,
        theta: float = 0.0,
        m1: Q = None,
        m2: Q = None,
    ) -> InFields:
        """The pair prepared in |M1, M2⟩, in `efield` (V/cm) and `bfield` (gauss) along the axis.

        >>> lab = Pair("Rb 70 S1/2").in_fields(efield=0.1)
        >>> round(1e3 * lab.potential(8.0).shift.item(), 2)
        3.15
        """
        loop = "[pair.in_fields({}=x).c6() for x in values]".format
        efield = arguments.field(efield, "efield", "V/cm", loop("efield"))
        bfield = arguments.field(bfield, "bfield", "G", loop("bfield"))
        theta = arguments.angle(arguments.one(theta, "theta", loop("theta")))
        return InFields(self._system, Setting(efield, bfield, theta, *self._sublevels(m1, m2)))

    def stark_resonances(
        self, max_efield: float | None = None, m1: Q = None, m2: Q = None, *, bfield: float = 0.0
    ) -> tuning.StarkResonances:
        """The fields up to `max_efield` (V/cm) that bring a leading Förster defect to zero."""
        loop = "[pair.stark_resonances(bfield=x) for x in values]"
        top, bfield = arguments.top_field(max_efield), arguments.field(bfield, "bfield", "G", loop)
        return tuning.search(self._system, top, bfield, self._sublevels(m1, m2))

    # Along the series

    def n_range(self) -> range:
        """The n of atom 1 for which the data allow C6; or C5 alone, if they never allow C6."""
        return arguments.n_range(self._multiplet)

    def scan(self, n: Iterable[int] | None = None) -> scans.Scan:
        """C3, C5 and C6 for a rising list of n; atom 2 keeps its distance in n from atom 1.

        The default is 30 to 70, widened to take in this pair and cut to what the data allow.
        """
        return scans.scan(self._along(arguments.scan_rungs(self._system, n)))

    def resonances(
        self, n: Iterable[int] | None = None, *, min_effect: float = resonances.MIN_EFFECT
    ) -> resonances.Resonances:
        """The Förster resonances of this series between the ends of `n`, strongest first.

        >>> Pair("Sr 50 3P1").resonances()[0].channel
        '36 ³S₁ + 37 ³S₁'
        """
        ends, least = arguments.scan_rungs(self._system, n), number(min_effect, "min_effect", 0)
        return resonances.search(self._along(np.arange(ends[0], ends[-1] + 1)), least)

    def c6_map(
        self, n1: Iterable[int], n2: Iterable[int], K: Q = None, omega: Q = None
    ) -> scans.C6Map:
        """C6 of these two series over the n of atom 1 and of atom 2."""
        rungs = arguments.rungs(self._multiplet.a, n1), arguments.rungs(self._multiplet.b, n2)
        return scans.c6_map(self._system, *rungs, self._system.state(K, omega))

    def _along(self, rungs: NDArray) -> System:
        return System(self._multiplet, rungs, self.dataset.name, self._system.remarks)

    def _sublevels(self, m1: Q, m2: Q) -> Label:
        return find_sublevels(self._multiplet, m1, m2)

    def _value(self, power: int, K: Q, omega: Q, unit: str = "GHz") -> float:
        return float(self._system.values(power, self._system.state(K, omega), unit)[0])

    def _error(self, power: int, K: Q, omega: Q, unit: str) -> float | None:
        error = uncertainty.recipe(self._system, power, self._system.state(K, omega))
        factor = converter(power, unit)
        return None if error is None else float(error[0]) * factor

    def _matrix(self, power: int, theta: float, phi: float, unit: str) -> Floats:
        arguments.one(theta, "theta", f"[pair.c{power}_matrix(x) for x in values]")
        direction = arguments.angle(theta), arguments.angle(phi, "phi")
        return orientation.in_laboratory(self._system, power, *direction) * converter(power, unit)


def system_of(pair: Pair) -> System:
    """What lies behind a pair, for the plots and the explorer. Users have no need of it."""
    return pair._system
