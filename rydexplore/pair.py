"""`Pair`, the way in to the physics. It checks what users give it, and names what comes back."""

from collections.abc import Iterable
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .atoms import angular
from .atoms.datasets import DataSetLike, load_dataset
from .atoms.series import N_MAX, N_MIN
from .atoms.states import State, parse_state
from .atoms.terms import steps
from .citations import bibtex
from .errors import InputError, MissingDataError, number, numbers, whole
from .pairs import blockade, channels, coverage, dispersion, potential, resonances, scans
from .pairs import uncertainty as errors
from .pairs import zeeman as zeeman_effect
from .pairs.eigenstates import Eigenstate, Eigenstates
from .pairs.manifold import Label, Manifold, Side, choice, find_state, find_sublevels
from .pairs.orientation import AngleScan, prepared
from .pairs.scans import converter
from .text import rounded
from .units import BOHR, Floats, Ints

R_MIN, R_MAX = 1e-3, 1e6  # µm
Q = float | None  # a quantum number; None asks for the stretched state


class Pair:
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
        one = parse_state(a)
        two = one if b is None else parse_state(b)
        data = load_dataset(dataset)
        sides = Side(data[one.atom], one.term), Side(data[two.atom], two.term)
        sign = int(choice(symmetry, "symmetry", [1, -1]))
        self._states, self._dataset = (one, two), data
        self._manifold = Manifold(*sides, two.n - one.n, sign)
        self._n = np.array([one.n])
        self._spectra: dict[int, errors.Spectrum] = {}
        coverage.require(self._manifold, one.n, 5)

    a = property(lambda self: self._states[0], doc="The `State` of atom 1.")
    b = property(lambda self: self._states[1], doc="The `State` of atom 2.")
    dataset = property(lambda self: self._dataset, doc="The `DataSet` in use.")
    symmetry = property(lambda self: self._manifold.symmetry, doc="+1 or −1, under exchange.")

    def __repr__(self) -> str:
        states = f"'{self.a}'" if self.a == self.b else f"'{self.a}', '{self.b}'"
        symmetry = f", symmetry={self._manifold.symmetry}" if self._manifold.exchanges else ""
        return f"Pair({states}, dataset={self.dataset.name!r}{symmetry})"

    @property
    def title(self) -> str:
        return self._manifold.title(self.a.n)

    @property
    def labels(self) -> list[Label]:
        """Every (K, Ω) with Ω ≥ 0."""
        layout = self._manifold.layout
        return [layout.labels[i] for i in layout.distinct]

    @cached_property
    def c6_unavailable(self) -> str | None:
        """Why the data do not allow C6, or None if they do."""
        try:
            coverage.require(self._manifold, self.a.n)
        except MissingDataError as error:
            return str(error)
        return None

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What limits the trust in this pair's results, such as extrapolated quantum defects."""
        return coverage.notes(self._manifold, self.a.n, self.a.n, 5 if self.c6_unavailable else 6)

    @property
    def sources(self) -> tuple[str, ...]:
        """The publications behind the quantum defects in use."""
        sides = coverage.involved(self._manifold, 5 if self.c6_unavailable else 6)
        return tuple(dict.fromkeys(source for side in sides for source in side.series.sources))

    def cite(self) -> str:
        """BibTeX for the method and for the data behind this pair."""
        return bibtex(self.sources)

    # Coefficients

    def c6(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """C6 in GHz µm⁶, or with `unit` 'MHz' or 'au'. K defaults to J1 + J2, and Ω to K."""
        return self._value(6, K, omega, unit)

    def c5(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The quadrupole-quadrupole coefficient, in GHz µm⁵."""
        return self._value(5, K, omega, unit)

    def c3(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The resonant exchange coefficient in GHz µm³; zero unless a and b are dipole-coupled."""
        return self._value(3, K, omega, unit)

    def c6_exchange(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The part of C6 that swaps two unlike states: c6 = c6_direct + symmetry·c6_exchange."""
        vector = self._vector(K, omega)[None]
        return float(scans.exchange_part(self._manifold, self._n, vector)[0]) * converter(6, unit)

    def c6_direct(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The part of C6 that leaves each atom in its own level."""
        return self.c6(K, omega, unit) - self._manifold.symmetry * self.c6_exchange(K, omega, unit)

    def leading_term(self, K: Q = None, omega: Q = None, r: float | None = None) -> str:
        """'C3', 'C5' or 'C6': the largest term at the distance `r`, or else as R → ∞."""
        if r is None:
            return next((f"C{p}" for p in (3, 5) if self._value(p, K, omega)), "C6")
        r = number(r, "R (µm)", R_MIN, R_MAX)
        return f"C{max((6, 5, 3), key=lambda p: abs(self._value(p, K, omega)) / r**p)}"

    def c6_matrix(self, theta: float = 0.0, phi: float = 0.0, unit: str = "GHz") -> NDArray:
        """c6 over the laboratory |M1, M2⟩, M ascending, for an interatomic axis at (θ, φ)."""
        return self._matrix(6, theta, phi, unit)

    def c5_matrix(self, theta: float = 0.0, phi: float = 0.0, unit: str = "GHz") -> NDArray:
        return self._matrix(5, theta, phi, unit)

    def c3_matrix(self, theta: float = 0.0, phi: float = 0.0, unit: str = "GHz") -> NDArray:
        return self._matrix(3, theta, phi, unit)

    def eigenstates(self, term: str = "C6", unit: str = "GHz") -> Eigenstates:
        """K, Ω, value and vector of each eigenstate of `term`: 'C6', 'C5' or 'C3'."""
        if str(term).upper() not in ("C6", "C5", "C3"):
            raise InputError(f"term must be 'C6', 'C5' or 'C3', not {term!r}.")
        power, layout = int(term[1]), self._manifold.layout
        spectrum = self._spectrum(power)
        values = (spectrum.values[0] * converter(power, unit)).tolist()
        vectors = (layout.states @ spectrum.vectors[0]).T
        states = tuple(Eigenstate(*x, v, c) for x, v, c in zip(layout.labels, values, vectors))
        suffix = "au" if "a" in unit.lower() else f"{unit}_um{power}"
        return Eigenstates(*self._head(), states, self._sublevels, f"c{power}_{suffix}")

    def le_roy_radius(self) -> float:
        """The distance in µm inside which the electron clouds overlap, and nothing here holds."""
        return dispersion.le_roy_radius(self._manifold, self.a.n) * BOHR

    def perturbative_radius(self, K: Q = None, omega: Q = None) -> float:
        """The distance in µm at which other pair states mix in with a weight of 10 %.

        C6/R⁶ is then about 10 % off. This is a quick estimate of what `potential` finds.
        """
        return float(self._mixing_radii[find_state(self._manifold, K, omega)] * 10 ** (1 / 6))

    # Trust

    def c6_uncertainty(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float | None:
        """The uncertainty of C6 from those of the quantum defects, or None if one is unknown."""
        error = self._own_scan.c6_uncertainty(K, omega, unit)
        return None if error is None else float(error[0])

    def c5_uncertainty(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float | None:
        error = self._own_scan.c5_uncertainty(K, omega, unit)
        return None if error is None else float(error[0])

    def error_budget(self, K: Q = None, omega: Q = None) -> errors.ErrorBudget:
        """Each coefficient's part in the uncertainty of C6, and whether C6 is determined at all."""
        state = find_state(self._manifold, K, omega)
        parts = {name: abs(float(move[0, state])) for name, move in self._changes.items()}
        warning = channels.undetermined(self.channels(K, omega))
        return errors.ErrorBudget(
            *self._head(*([warning] if warning else [])),
            value=self.c6(K, omega),
            parts=dict(sorted(parts.items(), key=lambda item: -item[1])),
            unknown=errors.unknown_errors(self._manifold, 6),
            undetermined=warning is not None,
        )

    def channels(self, K: Q = None, omega: Q = None) -> channels.Channels:
        """The intermediate pair states, ranked by their contribution to this C6."""
        ranked = channels.ranked_channels(self._manifold, self.a.n, self._vector(K, omega))
        return channels.Channels(*self._head(), *self._label(K, omega), **ranked)

    # Angles

    def composition(self, theta: ArrayLike, m1: Q = None, m2: Q = None) -> dict[Label, Any]:
        """The weight of each C6 eigenstate (K, Ω) in |M1, M2⟩, with +Ω and −Ω listed apart."""
        weights = self._weights(numbers(theta, "theta"), m1, m2)
        columns = weights.tolist() if weights.ndim == 1 else weights.T
        return dict(zip(self._manifold.layout.labels, columns))

    def mean_c6(self, theta: ArrayLike, m1: Q = None, m2: Q = None, unit: str = "GHz") -> Any:
        """⟨M1, M2|c6|M1, M2⟩ with the interatomic axis at `theta`, a number or an array."""
        weights = self._weights(numbers(theta, "theta"), m1, m2)
        mean = weights @ self._spectrum(6).values[0] * converter(6, unit)
        return mean if mean.ndim else float(mean)

    def angle_scan(self, theta: ArrayLike | None = None, m1: Q = None, m2: Q = None) -> AngleScan:
        """Composition and mean C6 together, by default at every degree from 0 to 180."""
        angles = np.atleast_1d(self._angles(theta))
        weights = self._weights(angles, m1, m2, 5 if self.c6_unavailable else 6)
        each = dict(zip(self._manifold.layout.labels, weights.T))
        summed = {(K, w): each[K, w] + (each[K, -w] if w else 0) for K, w in self.labels}
        sublevels = find_sublevels(self._manifold, m1, m2)
        mean = None if self.c6_unavailable else self.mean_c6(angles, m1, m2)
        return AngleScan(*self._head(), *sublevels, angles, summed, mean)

    # Distances

    def perturbative_curves(
        self, r: ArrayLike | None = None, K: Q = None, omega: Q = None
    ) -> potential.Curves:
        """C3/R³, C5/R⁵, C6/R⁶ and their combined Hamiltonian. `r` is as for `potential`."""
        return potential.Curves(*self._head(), **self._curves(self._distances(r), K, omega))

    def potential(
        self,
        r: ArrayLike | None = None,
        K: Q = None,
        omega: Q = None,
        *,
        quadrupole: bool = False,
        basis_size: int | None = None,
    ) -> potential.Potential:
        """The non-perturbative dipole-dipole shift of (K, Ω), with the perturbative curves.

        `r` defaults to 120 distances over `distance_range()`. `quadrupole` adds the
        dipole-quadrupole and quadrupole-quadrupole terms. The basis is chosen and checked
        automatically; `basis_size` fixes it, for convergence studies.

        >>> round(1e3 * Pair("Sr 50 1P1").potential(2.0, K=2, omega=0).shift.item())
        159
        """
        distances, state = self._distances(r), find_state(self._manifold, K, omega)
        if distances.size > potential.MAX_DISTANCES:
            raise InputError(
                f"A potential takes up to {potential.MAX_DISTANCES} distances, "
                f"not {distances.size}."
            )
        if basis_size is not None:
            basis_size = whole(basis_size, "basis_size", 50, potential.MAX_BASIS)
        fields, notes = potential.diagonalize(
            self._manifold,
            self.a.n,
            self._matrices((3, 5, 6) if quadrupole else (3, 6)),
            state,
            distances.ravel(),
            le_roy=self.le_roy_radius(),
            mixing_radius=self._mixing_radii[state],
            basis_size=basis_size,
        )
        if not distances.ndim:
            fields = {k: v[0] if isinstance(v, np.ndarray) else v for k, v in fields.items()}
        fields |= self._curves(distances, K, omega)
        return potential.Potential(*self._head(*notes), **fields)

    def distance_range(self) -> tuple[float, float]:
        """From inside the Le Roy radius to where C6/R⁶ holds for every (K, Ω), in µm."""
        inner = self.le_roy_radius()
        outer = 0.0 if self.c6_unavailable else 2.5 * self._mixing_radii.max()
        # Round numbers, so that the axis of a plot stays put over several n.
        ends = [m * 10**e / 1000 for e in range(8) for m in (10, 15, 20, 30, 50, 70)]
        low = max(end for end in ends if end <= 0.9 * inner)
        return low, min((end for end in ends if end >= max(8 * inner, outer)), default=ends[-1])

    # The experiment

    def blockade(
        self, rabi_mhz: float, theta: ArrayLike | None = None, m1: Q = None, m2: Q = None
    ) -> blockade.Blockade:
        """The blockade radius of |M1, M2⟩ for a Rabi frequency Ω/2π in MHz, at zero field.

        `theta` defaults to every degree from 0 to 180. The result's notes give the definition.
        """
        rabi = number(rabi_mhz, "The Rabi frequency (MHz)", 1e-6, 1e5) / 1e3
        angles, layout = self._angles(theta), self._manifold.layout
        if angles.size > 2000:
            raise InputError(f"A blockade takes up to 2000 angles, not {angles.size}.")
        flat = angles.ravel()
        states = prepared(self._manifold, flat, *find_sublevels(self._manifold, m1, m2))
        present = self._weights(flat, m1, m2) > blockade.FLOOR**2
        limit = (present * self._mixing_radii).max(axis=1) * 10 ** (1 / 6)
        radii = [
            blockade.radii(layout, self._matrices((3, 5, 6)), states, rabi),
            blockade.radii(layout, self._matrices((6,)), states, rabi),
            np.abs(self.mean_c6(flat, m1, m2) / rabi) ** (1 / 6),
            np.maximum(limit, self.le_roy_radius()),
        ]
        notes = [blockade.DEFINITION]
        if (inside := radii[0] < radii[3]).any():
            where = "" if inside.all() else "at some angles, "
            notes.append(
                f"Warning: {where}the blockade radius lies where perturbation theory "
                f"fails, inside {radii[3][inside].max():.3g} µm. Check it against the potential."
            )
        shaped = (x.reshape(angles.shape)[()] for x in radii)
        return blockade.Blockade(*self._head(*notes), 1e3 * rabi, angles, *shaped)

    def zeeman(
        self,
        r: float,
        theta: float,
        field: ArrayLike | None = None,
        m1: Q = None,
        m2: Q = None,
    ) -> zeeman_effect.Zeeman:
        """The eigenstates at distance `r` and angle `theta`, against the field in gauss.

        `field` defaults to a range that shows the passage from (K, Ω) to |M1, M2⟩.
        """
        r, theta = number(r, "R (µm)", R_MIN, R_MAX), number(theta, "theta")
        h = sum(self._matrix(p, theta, 0.0, "GHz") / r**p for p in (3, 5, 6))
        own = self._sublevels.index(find_sublevels(self._manifold, m1, m2))
        if field is None:
            middle = round(float(np.log10(np.abs(h).max() / zeeman_effect.BOHR_MAGNETON)))
            field = np.logspace(min(middle, 1) - 3, min(middle, 1) + 2, 101)
        fields = numbers(field, "The field (gauss)", -1e4, 1e4)
        moments = zeeman_effect.moments(self._manifold)
        limit = zeeman_effect.max_field(self._manifold, self.a.n, self.channels())
        notes = [
            f"The linear Zeeman term acts within the pair's sublevels, with C5 and C6 as at zero "
            f"field. This holds up to about {rounded(limit, digits=2)} G."
        ]
        if np.isclose(moments, moments[own], atol=1e-12).sum() > 1:
            notes.append(
                "Other sublevels have the same Zeeman energy as the prepared state, "
                "so it stays mixed with them at any field."
            )
        if r < max(self.le_roy_radius(), self._mixing_radii.max() * 10 ** (1 / 6)):
            notes.append("Warning: perturbation theory fails at this distance for some (K, Ω).")
        shifts, weights = zeeman_effect.eigenstates(np.asarray(h), moments, own, fields)
        diagonal = float(np.diagonal(h)[own])
        return zeeman_effect.Zeeman(
            *self._head(*notes), r, theta, fields, shifts, weights, diagonal, limit
        )

    # Along the series

    def n_range(self) -> range:
        """The n of atom 1 for which the data allow C6; or C5 alone, if they never allow C6."""
        try:
            usable = coverage.pair_range(self._manifold)
        except MissingDataError:
            usable = range(0)
        return usable or coverage.pair_range(self._manifold, 5)

    def scan(self, n: Iterable[int] | None = None) -> scans.Scan:
        """C5 and C6 for a rising list of n; atom 2 keeps its distance in n from atom 1.

        The default is 30 to 70, widened to take in this pair and cut to what the data allow.
        """
        ns = self._default_ns() if n is None else _levels(n)
        first, last = int(ns[0]), int(ns[-1])
        for end in (first, last):
            coverage.require(self._manifold, end, 5)
        try:
            for end in (first, last):
                coverage.require(self._manifold, end)
            notes = coverage.notes(self._manifold, first, last)
        except MissingDataError as error:
            notes = (str(error), *coverage.notes(self._manifold, first, last, 5))
        return scans.Scan(self._manifold.title(), self.dataset.name, notes, ns, self._manifold)

    def resonances(
        self, n: Iterable[int] | None = None, *, min_effect: float = resonances.MIN_EFFECT
    ) -> resonances.Resonances:
        """The Förster resonances of this series between the ends of `n`, strongest first.

        >>> Pair("Sr 50 3P1").resonances()[0].channel
        '36 ³S₁ + 37 ³S₁'
        """
        ends = self._default_ns() if n is None else _levels(n)
        scan = self.scan(range(ends[0], ends[-1] + 1))
        least = number(min_effect, "min_effect", 0)
        found = resonances.search(self._manifold, scan.n, scan._spectrum(6), least)
        return resonances.Resonances(scan.title, scan.dataset, scan.notes, **found)

    def c6_map(
        self, n1: Iterable[int], n2: Iterable[int], K: Q = None, omega: Q = None
    ) -> scans.C6Map:
        """C6 of these two series over the n of atom 1 and of atom 2."""
        ones, twos, m = _levels(n1), _levels(n2), self._manifold
        notes: list[str] = []
        for side, ns in ((m.a, ones), (m.b, twos)):
            for end in (ns[0], ns[-1]):
                coverage.require(Manifold(side, side), int(end))
            notes += coverage.notes(Manifold(side, side), ns[0], ns[-1])
        title = f"{m.a.label} + {m.b.label}"
        values = scans.map_c6(m, ones, twos, find_state(m, K, omega))
        return scans.C6Map(
            title, self.dataset.name, tuple(dict.fromkeys(notes)), ones, twos, *values
        )

    # Plumbing

    def _head(self, *notes: str) -> tuple[str, str, tuple[str, ...]]:
        return self.title, self.dataset.name, (*notes, *self.notes)

    def _label(self, K: Q, omega: Q) -> Label:
        return self._manifold.layout.labels[find_state(self._manifold, K, omega)]

    @cached_property
    def _own_scan(self) -> scans.Scan:
        return scans.Scan("", "", (), self._n, self._manifold, self._spectra)

    def _spectrum(self, power: int) -> errors.Spectrum:
        return self._own_scan._spectrum(power)

    def _matrices(self, powers: Iterable[int]) -> dict[int, Floats]:
        return {power: self._spectrum(power).matrices[0] for power in powers}

    def _value(self, power: int, K: Q, omega: Q, unit: str = "GHz") -> float:
        return float(self._own_scan._pick(power, K, omega, unit)[0])

    def _vector(self, K: Q, omega: Q) -> Floats:
        return self._spectrum(6).vectors[0, :, find_state(self._manifold, K, omega)]

    def _matrix(self, power: int, theta: float, phi: float, unit: str) -> NDArray:
        angles = number(theta, "theta"), number(phi, "phi")
        turn = (
            angular.rotation(self.a.term.J, self.b.term.J, *angles) @ self._manifold.layout.states
        )
        return turn @ self._spectrum(power).matrices[0] @ turn.conj().T * converter(power, unit)

    def _weights(self, theta: Floats, m1: Q, m2: Q, power: int = 6) -> Floats:
        states = prepared(self._manifold, theta, *find_sublevels(self._manifold, m1, m2))
        return (states @ self._spectrum(power).vectors[0]) ** 2

    @cached_property
    def _changes(self) -> dict[str, Floats]:
        return errors.changes(self._manifold, self._n, 6, self._spectrum(6))

    @cached_property
    def _mixing_radii(self) -> Floats:
        return dispersion.mixing_radii(self._manifold, self.a.n, self._spectrum(6).vectors[0])

    @cached_property
    def _sublevels(self) -> tuple[Label, ...]:
        return tuple(product(*(steps(-s.term.J, s.term.J) for s in self._states)))  # type: ignore[arg-type]

    def _angles(self, theta: ArrayLike | None) -> Floats:
        return np.radians(np.arange(181.0)) if theta is None else numbers(theta, "theta")

    def _distances(self, r: ArrayLike | None) -> Floats:
        if r is None:
            return np.geomspace(*self.distance_range(), 120)
        return numbers(r, "R (µm)", R_MIN, R_MAX)

    def _curves(self, r: Floats, K: Q, omega: Q) -> dict[str, Any]:
        state = find_state(self._manifold, K, omega)
        fields = dict(zip(("K", "omega"), self._label(K, omega)), r=r, c6=None, combined=None)
        for power in (3, 5) if self.c6_unavailable else (3, 5, 6):
            fields[f"c{power}"] = self._value(power, K, omega) / r**power
        if not self.c6_unavailable:
            total = potential.combined(self._manifold, self._matrices((3, 5, 6)), state, r.ravel())
            fields["combined"] = total[0].reshape(r.shape)[()]
        return fields | {"le_roy_radius": self.le_roy_radius()}

    def _default_ns(self) -> Ints:
        n, usable = self.a.n, self.n_range()
        first = 30 if n >= 30 else N_MIN
        last = 70 if n <= 70 else min(x for x in (100, N_MAX) if x >= n)
        ns = np.arange(max(first, usable.start), min(last + 1, usable.stop))
        return ns if len(ns) > 1 else np.array(usable)


def _levels(n: Iterable[int]) -> Ints:
    """A checked, rising array of principal quantum numbers."""
    values = np.atleast_1d(numbers(n, "n"))
    levels = np.array([whole(x, "n", N_MIN, N_MAX) for x in values.tolist()])
    if (np.diff(levels) <= 0).any():
        raise InputError("The values of n must rise, like range(30, 71).")
    return levels
