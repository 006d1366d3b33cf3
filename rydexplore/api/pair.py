"""`Pair`, the way in to the physics. Each method checks its arguments and calls one function."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..common.errors import InputError, energy_window, flag, number
from ..common.units import Floats, Q, converter
from ..datasets.citations import bibtex
from ..datasets.lookup import choose_dataset, locate
from ..datasets.sets import PAPER, DataSetLike
from ..datasets.states import State, parse_state
from ..pictures.potential import spectrum_of
from ..two_atoms.coefficients import (
    channels,
    eigenstates,
    laws,
    orientation,
    resonances,
    scans,
    trust,
    uncertainty,
)
from ..two_atoms.coefficients.c6_map import C6Map, c6_map
from ..two_atoms.coefficients.channels import Channels
from ..two_atoms.coefficients.eigenstates import Eigenstates
from ..two_atoms.coefficients.layout import Label
from ..two_atoms.coefficients.level_diagram import LevelDiagram, level_diagram
from ..two_atoms.coefficients.multiplet import Multiplet, choice, find_sublevels
from ..two_atoms.coefficients.resonances import Resonances
from ..two_atoms.coefficients.system import System
from ..two_atoms.diagonalized import breakdown, spectrum, zero_field
from ..two_atoms.diagonalized.potential import Potential, potential_of
from ..two_atoms.diagonalized.problem import MAX_SPECTRUM_SIZE
from ..two_atoms.diagonalized.spectrum import PairSpectrum
from ..two_atoms.diagonalized.zero_field import ZeroField
from ..two_atoms.laboratory import tuning
from ..two_atoms.laboratory.atoms import TwoAtoms, atoms
from ..two_atoms.laboratory.in_fields import Setting
from . import arguments, fuller_model, summaries
from .fields import InFields


class Pair:
    """Two Rydberg atoms: both in state `a`, or one in `a` and one in `b`.

    The shift is ΔE = +C6/R⁶ + C5/R⁵, so positive is repulsive. K and Ω (`omega`) refer to the
    interatomic axis; M1, M2 and θ to the laboratory axis. Energies are E/h in GHz, distances in
    µm and angles in radians.

    Two unlike states of one species are degenerate with their exchanged pair. Results are then
    for (|a b⟩ + symmetry·|b a⟩)/√2, with `symmetry` +1 or −1. Only a drive starts from |a b⟩.

    Args:
        a: The state of atom 1, such as 'Sr 50 1P1', 'Rb 70 S1/2' or '171Yb 54.28 S F=1/2'.
        b: That of atom 2. By default it is the same.
        dataset: '2012', '2025', 'multichannel', a `DataSet`, or the path of a saved one. By default
            the best for each atom: the newest quantum defects, and for Yb or a named isotope the
            multichannel model. '2012' is the paper's.
        symmetry: +1 (default) or −1, for two unlike states of one species.

    >>> pair = rx.Pair("Sr 50 1P1")
    >>> round(pair.c6(K=2, omega=0, unit="au") / 50**11, 2)
    14.84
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
        one = places[0]
        two = places[-1]
        second = names[0 if one == two else -1]  # one level has one name
        self._states = arguments.echo(names[0], one), arguments.echo(second, two)
        sign = int(choice(symmetry, "symmetry", [1, -1]))
        paper_errors = self._dataset.origin == PAPER
        self._multiplet = Multiplet(one.ladder, two.ladder, two.n - one.n, sign, paper_errors)
        self._system = System(
            self._multiplet,
            np.array([one.n]),
            self._dataset.name,
            remarks=cache(partial(fuller_model.remarks, self._multiplet, one.n)),
            on_state=breakdown.warning,
            model_error=fuller_model.model_error,
        )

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
        """The name of the pair, as people write it."""
        return self._multiplet.title(self._system.first)

    @property
    def sources(self) -> tuple[str, ...]:
        """The publications behind the quantum defects in use."""
        ladders = self._multiplet.involved(self._system.highest_power)
        return tuple(dict.fromkeys(source for ladder in ladders for source in ladder.sources))

    def cite(self) -> str:
        """BibTeX for rydexplore, the method and the data behind this pair.

        Returns:
            The entries as one text.

        >>> pair = rx.Pair("Sr 50 1S0")
        >>> "@article{Vaillant2012" in pair.cite()
        True
        """
        return bibtex(self.sources)

    # Coefficients

    def c6(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The van der Waals coefficient of one eigenstate.

        The shift is +C6/R⁶, so positive is repulsive. ARC and pairinteraction use the other sign.
        At a Förster resonance C6 is not defined, and an `InputError` names the resonance.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁶; 'SI', for rad/s m⁶; or 'au'.

        Returns:
            C6, by default in GHz µm⁶.

        >>> pair = rx.Pair("Sr 50 1S0")
        >>> round(pair.c6(), 2), round(pair.c6(unit="MHz"))
        (-10.41, -10409)
        """
        state = self._system.state(K, omega)
        self._system.require_defined(state)
        return self._system.values(6, state, unit).item()

    def c5(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The quadrupole-quadrupole coefficient of one eigenstate. The shift is +C5/R⁵.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁵; 'SI', for rad/s m⁵; or 'au'.

        Returns:
            C5, by default in GHz µm⁵.

        >>> pair = rx.Pair("Sr 50 1P1")
        >>> round(pair.c5(K=2, omega=0), 3)
        0.612
        """
        return self._value(5, K, omega, unit)

    def c3(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The coefficient of resonant exchange; zero unless a dipole couples the two states.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm³; 'SI', for rad/s m³; or 'au'.

        Returns:
            C3, by default in GHz µm³.

        >>> pair = rx.Pair("Sr 50 1S0", "Sr 50 1P1")
        >>> round(pair.c3(), 2)
        1.78
        """
        return self._value(3, K, omega, unit)

    def c6_exchange(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The part of C6 that swaps two unlike states: c6 = c6_direct + symmetry·c6_exchange.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁶; 'SI', for rad/s m⁶; or 'au'.

        Returns:
            That part, by default in GHz µm⁶.

        >>> pair = rx.Pair("Rb 60 S1/2", "Rb 61 S1/2")
        >>> round(pair.c6_exchange())
        249
        """
        state = self._system.state(K, omega)
        self._system.require_defined(state)
        return float(channels.exchange_part(self._system, state)[0]) * converter(6, unit)

    def c6_direct(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float:
        """The part of C6 that leaves each atom in its own level.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁶; 'SI', for rad/s m⁶; or 'au'.

        Returns:
            That part, by default in GHz µm⁶.

        >>> pair = rx.Pair("Rb 60 S1/2", "Rb 61 S1/2")
        >>> round(pair.c6_direct())
        292
        """
        return self.c6(K, omega, unit) - self.symmetry * self.c6_exchange(K, omega, unit)

    def leading_term(self, K: Q = None, omega: Q = None, r: float | None = None) -> str:
        """Which of C3/R³, C5/R⁵ and C6/R⁶ is the largest.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            r: The distance in µm. By default R → ∞.

        Returns:
            'C3', 'C5' or 'C6'.

        >>> pair = rx.Pair("Sr 50 1P1")
        >>> pair.leading_term(r=2), pair.leading_term()
        ('C6', 'C5')
        """
        if r is None:
            return next((f"C{p}" for p in (3, 5) if self._value(p, K, omega)), "C6")
        r = arguments.distance(r)
        return f"C{max((6, 5, 3), key=lambda p: abs(self._value(p, K, omega)) / r**p)}"

    def c6_matrix(self, theta: float = 0.0, phi: float = 0.0, unit: str = "GHz") -> NDArray:
        """The matrix c6 between the laboratory states |M1, M2⟩.

        Args:
            theta: The angle from the laboratory axis to the line between the atoms, in radians. By
                default 0.
            phi: The azimuth of that line, in radians. By default 0.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁶; 'SI', for rad/s m⁶; or 'au'.

        Returns:
            A Hermitian matrix, by default in GHz µm⁶. Both M rise, and M2 changes fastest.

        >>> pair = rx.Pair("Sr 50 1P1")
        >>> print(pair.c6_matrix(theta=np.pi / 2)[-1, -1].round(3))
        4.579
        """
        return self._matrix(6, theta, phi, unit)

    def c5_matrix(self, theta: float = 0.0, phi: float = 0.0, unit: str = "GHz") -> NDArray:
        """The matrix c5 between the laboratory states |M1, M2⟩.

        Args:
            theta: The angle from the laboratory axis to the line between the atoms, in radians. By
                default 0.
            phi: The azimuth of that line, in radians. By default 0.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁵; 'SI', for rad/s m⁵; or 'au'.

        Returns:
            A Hermitian matrix, by default in GHz µm⁵. Both M rise, and M2 changes fastest.

        >>> pair = rx.Pair("Sr 50 1P1")
        >>> print(pair.c5_matrix(theta=np.pi / 2)[-1, -1].round(3))
        0.038
        """
        return self._matrix(5, theta, phi, unit)

    def c3_matrix(self, theta: float = 0.0, phi: float = 0.0, unit: str = "GHz") -> NDArray:
        """The matrix c3 between the laboratory states |M1, M2⟩.

        Args:
            theta: The angle from the laboratory axis to the line between the atoms, in radians. By
                default 0.
            phi: The azimuth of that line, in radians. By default 0.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm³; 'SI', for rad/s m³; or 'au'.

        Returns:
            A Hermitian matrix, by default in GHz µm³. Both M rise, and M2 changes fastest.

        >>> pair = rx.Pair("Sr 50 1S0", "Sr 50 1P1")
        >>> print(pair.c3_matrix(theta=np.pi / 2)[-1, -1].round(3))
        -0.89
        """
        return self._matrix(3, theta, phi, unit)

    def eigenstates(self, term: str = "C6", unit: str = "GHz") -> Eigenstates:
        """The eigenstates of one dispersion matrix, with both signs of Ω.

        This is plain perturbation theory, even where `c6` is not defined.

        Args:
            term: 'C6' (default), 'C5' or 'C3'.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times a power of µm; 'SI', for rad/s
                and metres; or 'au'.

        Returns:
            A sequence, each with `.K`, `.omega`, `.value` and its `.vector` over |M1, M2⟩.

        >>> pair = rx.Pair("Sr 50 1P1")
        >>> state = pair.eigenstates()[0]
        >>> state.K, state.omega, round(state.value, 2)
        (0, 0, 2.61)
        """
        if str(term).upper() not in ("C6", "C5", "C3"):
            raise InputError(f"term must be 'C6', 'C5' or 'C3', not {term!r}.")
        return eigenstates.eigenstates(self._system, int(term[1]), unit)

    # Trust

    def le_roy_radius(self) -> float:
        """A safe distance from any overlap of the electron clouds. Nothing here holds inside it.

        Returns:
            The distance in µm.

        >>> pair = rx.Pair("Sr 50 1S0")
        >>> round(pair.le_roy_radius(), 2)
        0.73
        """
        return self._system.le_roy_radius

    def perturbative_radius(self, K: Q = None, omega: Q = None) -> float:
        """The distance at which other pair states mix in with a weight of 10 %.

        C6/R⁶ is then about 10 % off. This is a quick estimate of what `potential` finds.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            The distance in µm.

        >>> pair = rx.Pair("Sr 50 1S0")
        >>> round(pair.perturbative_radius(), 2)
        1.72
        """
        return float(self._system.perturbative_radii[self._system.state(K, omega)])

    def c6_uncertainty(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float | None:
        """The error of C6 from those of the quantum defects, by the paper's recipe.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁶; 'SI', for rad/s m⁶; or 'au'.

        Returns:
            One standard error, by default in GHz µm⁶; or None, if that of a defect is unknown.

        >>> pair = rx.Pair("Sr 50 1S0")
        >>> print(f"{pair.c6_uncertainty():.1g}")
        0.3
        """
        return _only(scans.Scan(self._system).c6_uncertainty(K, omega, unit))

    def c5_uncertainty(self, K: Q = None, omega: Q = None, unit: str = "GHz") -> float | None:
        """The error of C5 from those of the quantum defects, by the paper's recipe.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁵; 'SI', for rad/s m⁵; or 'au'.

        Returns:
            One standard error, by default in GHz µm⁵; or None, if that of a defect is unknown.

        >>> pair = rx.Pair("Sr 50 1P1")
        >>> print(f"{pair.c5_uncertainty():.1g}")
        1e-05
        """
        return _only(scans.Scan(self._system).c5_uncertainty(K, omega, unit))

    def c6_interval(
        self, K: Q = None, omega: Q = None, unit: str = "GHz"
    ) -> tuple[float, float] | None:
        """The interval that holds the true C6 with a chance of 68 %.

        Unlike `c6_uncertainty` it allows for extrapolation and for the error of the model, and it
        holds near a resonance. The data set '2012' has only the paper's errors.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁶; 'SI', for rad/s m⁶; or 'au'.

        Returns:
            (low, high), by default in GHz µm⁶; or None, if the error of a defect is unknown.

        >>> pair = rx.Pair("Sr 50 1S0")
        >>> [round(end, 1) for end in pair.c6_interval()]
        [-10.7, -10.1]
        """
        ends = scans.Scan(self._system).c6_interval(K, omega, unit)
        return None if ends is None else tuple(ends[:, 0].tolist())

    def error_budget(self, K: Q = None, omega: Q = None) -> uncertainty.ErrorBudget:
        """Each coefficient's part in the uncertainty of C6, and whether C6 is determined at all.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            A result with `.parts` and `.total` in GHz µm⁶, `.dominant`, `.unknown` and
            `.undetermined`.

        >>> pair = rx.Pair("Sr 50 1S0")
        >>> pair.error_budget().dominant
        'δ0 of Sr ¹P₁'
        """
        return uncertainty.budget(self._system, self._system.state(K, omega))

    def channels(self, K: Q = None, omega: Q = None) -> Channels:
        """The intermediate pair states, ranked by their contribution to this C6.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            A result with `.names`, `.defect` in GHz, and `.contribution` and `.running_sum` in GHz
            µm⁶.

        >>> pair = rx.Pair("Sr 50 1S0")
        >>> channels = pair.channels()
        >>> print(channels.names[0], channels.defect[0].round(2))
        49 ¹P₁ + 50 ¹P₁ 4.08
        """
        return channels.ranked(self._system, self._system.state(K, omega))

    def level_diagram(self, K: Q = None, omega: Q = None) -> LevelDiagram:
        """The leading intermediate pairs as levels that push this state up or down.

        Args:
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            A result with `.names`, `.transitions` as [pair, atom] and `.defect` in GHz,
            `.contribution` in GHz µm⁶, and an `.explanation` of the sign.

        >>> diagram = rx.Pair("Sr 50 1S0").level_diagram()
        >>> print(diagram.names[0], diagram.transitions[0].round(1))
        49 ¹P₁ + 50 ¹P₁ [-30.1  34.2]
        """
        return level_diagram(self._system, self._system.state(K, omega))

    # Angles

    def atoms(self, r: float, theta: float = 0.0, m1: Q = None, m2: Q = None) -> TwoAtoms:
        """The two atoms in the laboratory, with their electron clouds.

        Args:
            r: The distance in µm. It may be inside the Le Roy radius.
            theta: The angle from the laboratory axis to the line between the atoms, in radians. By
                default 0.
            m1, m2: The sublevel of each atom along the laboratory axis. By default its J.

        Returns:
            A result for `rx.plots.atoms`, with the `.mean_radius` of each atom in µm.

        >>> atoms = rx.Pair("Rb 70 S1/2", "Rb 35 S1/2").atoms(r=3)
        >>> [round(radius, 2) for radius in atoms.mean_radius]
        [0.35, 0.08]
        """
        arguments.one(r, "R", "[pair.atoms(x) for x in values]")
        arguments.one(theta, "theta", "[pair.atoms(r, x) for x in values]")
        place = arguments.distance(r), arguments.angle(theta)
        return atoms(self._system, *place, self._sublevels(m1, m2))

    def composition(self, theta: ArrayLike, m1: Q = None, m2: Q = None) -> dict[Label, Any]:
        """The weight of each C6 eigenstate (K, Ω) in |M1, M2⟩, with +Ω and −Ω listed apart.

        Args:
            theta: The angle from the laboratory axis to the line between the atoms, in radians; or
                an array of them.
            m1, m2: The sublevel of each atom along the laboratory axis. By default its J.

        Returns:
            {(K, Ω): weight}. The weights add up to 1, and are arrays if `theta` is one.

        >>> pair = rx.Pair("Sr 50 1P1")
        >>> round(pair.composition(np.pi / 2)[2, 0], 3)
        0.354
        """
        angles = arguments.angles(theta)
        weights = orientation.weights(self._system, angles, self._sublevels(m1, m2))
        columns = weights.tolist() if weights.ndim == 1 else weights.T
        return dict(zip(self._multiplet.layout.labels, columns))

    def mean_c6(self, theta: ArrayLike, m1: Q = None, m2: Q = None, unit: str = "GHz") -> Any:
        """⟨M1, M2|c6|M1, M2⟩, the mean C6 of a state that is prepared in the laboratory.

        Like `c6`, it is refused at a resonance. `angle_scan` has NaN at such angles instead.

        Args:
            theta: The angle from the laboratory axis to the line between the atoms, in radians; or
                an array of them.
            m1, m2: The sublevel of each atom along the laboratory axis. By default its J.
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁶; 'SI', for rad/s m⁶; or 'au'.

        Returns:
            A number or an array, by default in GHz µm⁶.

        >>> pair = rx.Pair("Sr 50 1P1")
        >>> print(pair.mean_c6([0, np.pi / 2]).round(2))
        [1.77 4.58]
        """
        angles = arguments.angles(theta)
        sublevels = self._sublevels(m1, m2)
        if cause := orientation.resonance(self._system, angles, sublevels):
            raise trust.refusal(self._multiplet, f"⟨C6⟩ of {self.title}", cause)
        mean = orientation.mean_c6(self._system, angles, sublevels)
        return (mean if mean.ndim else float(mean)) * converter(6, unit)

    def angle_scan(
        self, theta: ArrayLike | None = None, m1: Q = None, m2: Q = None
    ) -> orientation.AngleScan:
        """The composition and the mean C6 together, against the angle.

        Args:
            theta: Angles in radians. By default every degree from 0 to 180°.
            m1, m2: The sublevel of each atom along the laboratory axis. By default its J.

        Returns:
            A result with `.weights`, in which ±Ω are summed, and `.mean_c6` in GHz µm⁶, over
            `.theta`.

        >>> pair = rx.Pair("Sr 50 1P1")
        >>> print(pair.angle_scan().weights[2, 2][[0, 90]].round(3))
        [1.    0.125]
        """
        angles = np.atleast_1d(arguments.angles_or_every_degree(theta))
        return orientation.angle_scan(self._system, angles, self._sublevels(m1, m2))

    # Distances

    def distance_range(self) -> tuple[float, float]:
        """From inside the Le Roy radius to where C6/R⁶ holds for every (K, Ω).

        Returns:
            (low, high) in µm.

        >>> pair = rx.Pair("Sr 50 1S0")
        >>> pair.distance_range()
        (0.5, 7.0)
        """
        return laws.distance_range(self._system)

    def perturbative_curves(
        self, r: ArrayLike | None = None, K: Q = None, omega: Q = None
    ) -> laws.PowerLaws:
        """C3/R³, C5/R⁵, C6/R⁶, and the eigenvalue of their combined Hamiltonian.

        Args:
            r: Distances in µm. By default 120 of them, over `distance_range()`.
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            A result with `.c3`, `.c5`, `.c6` and `.combined`, in GHz over `.r`.

        >>> pair = rx.Pair("Sr 50 1P1")
        >>> print((1e3 * pair.perturbative_curves([3, 5]).combined).round(2))  # MHz
        [2.85 0.15]
        """
        distances = arguments.distances(r, self.distance_range())
        return laws.curves(self._system, self._system.state(K, omega), distances)

    def potential(
        self,
        r: ArrayLike | None = None,
        K: Q = None,
        omega: Q = None,
        *,
        quadrupole: bool = True,
        basis_size: int | None = None,
        tolerance: float = zero_field.TOLERANCE,
    ) -> Potential:
        """The non-perturbative shift of (K, Ω), beside the perturbative curves.

        Args:
            r: Distances in µm. By default 120 of them, over `distance_range()`.
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            quadrupole: By default every term to R⁻⁵ is included. False leaves dipoles only, which
                is the paper's approximation.
            basis_size: The number of pair states, for a study of convergence. By default the basis
                is chosen and checked for the `tolerance`.
            tolerance: The relative error to reach. By default 0.001.

        Returns:
            A result with `.shift` in GHz, `.overlap`, `.error` and `.reliable` over `.r`, and with
            each eigenstate in `.curves`.

        >>> pair = rx.Pair("Rb 70 P3/2")
        >>> round(1e3 * pair.potential(8.0).shift.item(), 3)  # MHz
        0.292
        """
        distances = arguments.distances(r, self.distance_range(), zero_field.MAX_DISTANCES)
        size = arguments.basis_size(basis_size, zero_field.MAX_BASIS_SIZE)
        problem = ZeroField(
            self._system, flag(quadrupole, "quadrupole"), self._system.state(K, omega), size
        )
        return potential_of(problem, distances, arguments.tolerance(tolerance))

    def spectrum(
        self,
        r: ArrayLike | None = None,
        K: Q = None,
        omega: Q = None,
        window: tuple[float, float] | None = None,
        *,
        quadrupole: bool = True,
        basis_size: int | None = None,
    ) -> PairSpectrum:
        """Every line of the pair between two shifts, with its overlap with (K, Ω).

        Args:
            r: Distances in µm. By default those over which C6/R⁶ starts to fail.
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.
            window: (low, high) in GHz. By default that of the potential's plot.
            quadrupole: By default every term to R⁻⁵ is included. False leaves dipoles only, which
                is the paper's approximation.
            basis_size: The number of pair states. By default 700.

        Returns:
            A result with `.shift` in GHz and `.overlap` as [distance, line], `.converged`, and
            `.states(r, line)`.

        >>> lines = rx.Pair("Sr 61 3S1").spectrum(3.0, window=(-0.1, 1))
        >>> is_heavy = lines.overlap > 0.1
        >>> print(lines.shift[is_heavy].round(3), lines.overlap[is_heavy].round(2))
        [0.302] [0.75]
        """
        state = self._system.state(K, omega)
        distances = arguments.distances(r, laws.focus(self._system, state), spectrum.MAX_DISTANCES)
        size = arguments.basis_size(basis_size, MAX_SPECTRUM_SIZE)
        problem = ZeroField(self._system, flag(quadrupole, "quadrupole"), state, size)
        return spectrum_of(problem, distances, energy_window(window), may_move_in=r is None)

    # The experiment

    def in_fields(
        self,
        efield: float = 0.0,
        bfield: float = 0.0,
        theta: float = 0.0,
        m1: Q = None,
        m2: Q = None,
    ) -> InFields:
        """The pair as an experiment has it: prepared in |M1, M2⟩, in fields and at an angle.

        Args:
            efield: The electric field along the laboratory axis, in V/cm. By default 0.
            bfield: The magnetic field along the laboratory axis, in gauss. By default 0.
            theta: The angle from the laboratory axis to the line between the atoms, in radians. By
                default 0.
            m1, m2: The sublevel of each atom along the laboratory axis. By default its J.

        Returns:
            The pair there, with `.c6()`, `.c3()`, `.potential()`, `.drive()`, `.gate()` and more.

        >>> lab = rx.Pair("Rb 70 S1/2").in_fields(efield=0.1)
        >>> round(1e3 * lab.potential(8.0).shift.item(), 2)  # MHz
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
        """The electric fields that bring a leading Förster defect to zero.

        Args:
            max_efield: The end of the search, in V/cm. By default as far as the levels can be
                followed.
            m1, m2: The sublevel of each atom along the laboratory axis. By default its J.
            bfield: The magnetic field along the laboratory axis, in gauss. By default 0.

        Returns:
            A sequence by rising field, each with `.efield` in V/cm, `.channel`, and `.c3` in GHz
            µm³.

        >>> found = rx.Pair("Rb 37 P3/2").stark_resonances(3, m1=0.5, m2=0.5)
        >>> print(found[0].channel, round(found[0].efield, 2))
        38 ²S₁/₂ + 37 ²S₁/₂ 1.79
        """
        loop = "[pair.stark_resonances(bfield=x) for x in values]"
        top = arguments.top_field(max_efield)
        bfield = arguments.field(bfield, "bfield", "G", loop)
        return tuning.search(self._system, top, bfield, self._sublevels(m1, m2))

    # Along the series

    def n_range(self) -> range:
        """The n of atom 1 for which the data allow C6; or C5 alone, if they never allow C6.

        Returns:
            A range.

        >>> pair = rx.Pair("Sr 50 1P1")
        >>> pair.n_range()
        range(22, 151)
        """
        return arguments.n_range(self._multiplet)

    def scan(self, n: Iterable[int] | None = None) -> scans.Scan:
        """C3, C5 and C6 along the series. Atom 2 keeps its distance in n from atom 1.

        Args:
            n: A rising list of n, or of ν for an isotope with a nuclear spin. By default 30 to 70,
                widened to take in this pair and cut to what the data allow.

        Returns:
            A result whose methods, such as `.c6()`, give arrays over `.n`.

        >>> pair = rx.Pair("Sr 50 1S0")
        >>> print(pair.scan([40, 50, 60]).c6().round(1))
        [ -0.8 -10.4 -85.9]
        """
        return scans.Scan(self._along(arguments.scan_rungs(self._system, n)))

    def resonances(
        self, n: Iterable[int] | None = None, *, min_effect: float = resonances.MIN_EFFECT
    ) -> Resonances:
        """The Förster resonances of this series, strongest first.

        Args:
            n: The search runs between the ends of this list. By default as for `scan`.
            min_effect: The least part of C6 that is listed, as a ratio to the rest. By default
                0.001.

        Returns:
            A sequence, each with `.n`, `.channel`, `.defect` in GHz, `.n_range` and `.effect`.

        >>> rx.Pair("Sr 50 3P1").resonances()[0].channel
        '35 ³S₁ + 36 ³S₁'
        """
        ends = arguments.scan_rungs(self._system, n)
        least = number(min_effect, "min_effect", 0)
        return resonances.search(self._along(np.arange(ends[0], ends[-1] + 1)), least)

    def c6_map(self, n1: Iterable[int], n2: Iterable[int], K: Q = None, omega: Q = None) -> C6Map:
        """C6 of these two series over the n of atom 1 and of atom 2.

        Args:
            n1, n2: A rising list of n for each atom.
            K, omega: The eigenstate (K, Ω). By default K = J1 + J2, and Ω = K.

        Returns:
            A result with `.c6`, `.direct` and `.exchange` as [n1, n2], in GHz µm⁶. Its
            `.resonances` are the Förster resonances, strongest first, each with `.n1`, `.n2`,
            `.channel`, `.defect` in GHz and `.c3` in GHz µm³.

        >>> pair = rx.Pair("Rb 60 S1/2", "Rb 61 S1/2")
        >>> print(pair.c6_map([60], [60, 61]).c6.round())
        [[138. 541.]]
        """
        rungs = arguments.rungs(self._multiplet.a, n1), arguments.rungs(self._multiplet.b, n2)
        return c6_map(self._system, *rungs, self._system.state(K, omega))

    def _along(self, rungs: NDArray) -> System:
        return replace(self._system, n=rungs)

    def _sublevels(self, m1: Q, m2: Q) -> Label:
        return find_sublevels(self._multiplet, m1, m2)

    def _value(self, power: int, K: Q, omega: Q, unit: str = "GHz") -> float:
        return float(self._system.values(power, self._system.state(K, omega), unit)[0])

    def _matrix(self, power: int, theta: float, phi: float, unit: str) -> Floats:
        arguments.one(theta, "theta", f"[pair.c{power}_matrix(x) for x in values]")
        direction = arguments.angle(theta), arguments.angle(phi, "phi")
        return orientation.in_laboratory(self._system, power, *direction) * converter(power, unit)


def _only(values: Floats | None) -> float | None:
    return None if values is None else values.item()


def system_of(pair: Pair) -> System:
    """What lies behind a pair, for the plots and the explorer. Users have no need of it."""
    return pair._system
