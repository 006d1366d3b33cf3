"""What `Pair.in_fields` returns."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from numpy.typing import ArrayLike

from ..common.errors import InputError, energy_window, flag
from ..common.notes import Kind, Notes
from ..common.units import Floats, converter
from ..pictures.potential import spectrum_of
from ..two_atoms.coefficients import trust
from ..two_atoms.coefficients.system import System
from ..two_atoms.diagonalized.potential import Potential, potential_of
from ..two_atoms.diagonalized.spectrum import PairSpectrum
from ..two_atoms.driven.lines import Laser
from ..two_atoms.gate import scan as gates
from ..two_atoms.gate.results import Gate, GateScan
from ..two_atoms.laboratory import couplings, in_fields, interval, poles
from ..two_atoms.laboratory.couplings import Couplings, Shifts
from ..two_atoms.laboratory.field_scan import FieldScan, field_scan
from ..two_atoms.laboratory.in_fields import Prepared, Setting
from . import arguments, gate_arguments
from .drive import Drive

MAX_DISTANCES = 1000


class InFields:
    """A pair prepared in |M1, M2⟩, in fields along the laboratory axis and at θ to that axis.

    Shifts count from the pair at R = ∞ in the same fields, and positive is repulsive.
    """

    def __init__(self, system: System, setting: Setting) -> None:
        self._system = system
        self._setting = setting
        pair = in_fields.oriented(system, setting)  # refuses a field that is too strong
        self._means = pair.means
        self._resonance = in_fields.resonance(system, setting)
        self._notes = tuple(in_fields.notes(pair))
        self.efield, self.bfield, self.theta, self.m1, self.m2 = setting

    def __repr__(self) -> str:
        return f"<{self._system.head()[0]} in {self._setting.with_angle(4)}>"

    @cached_property
    def notes(self) -> Notes:
        """They are of the prepared state in these fields, unless they say otherwise."""
        general = self._system.head(*self._notes)[2]
        own = [note for note in general if note.kind is not Kind.RESONANCE]
        if self._resonance:
            where = "in these fields" if self.efield or self.bfield else "at zero field"
            own.insert(0, trust.on_resonance(self._system.multiplet, self._resonance, where))
        else:
            own = [*poles.notes(self._system, self._setting), *own]
        return tuple(own)

    def c6(self, unit: str = "GHz") -> float:
        """The mean C6 of the prepared state, in second order from the shifted levels.

        Like `Pair.c6` it is refused at a Förster resonance, which the fields may make or remove.

        Args:
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁶; 'SI', for rad/s m⁶; or 'au'.

        Returns:
            C6, by default in GHz µm⁶.

        >>> lab = rx.Pair("Rb 70 S1/2").in_fields(efield=0.1)
        >>> round(lab.c6())
        829
        """
        self._require_defined()
        return float(self._means[6]) * converter(6, unit)

    def c6_interval(self, unit: str = "GHz") -> tuple[float, float] | None:
        """The interval that holds the true ⟨C6⟩ with a chance of 68 %.

        Args:
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm⁶; 'SI', for rad/s m⁶; or 'au'.

        Returns:
            (low, high), by default in GHz µm⁶; or None, if the error of a defect is unknown.

        >>> lab = rx.Pair("Sr 61 3S1").in_fields(bfield=70, theta=np.pi / 2, m1=0, m2=0)
        >>> [round(end) for end in lab.c6_interval()]
        [300, 342]
        """
        self._require_defined()
        factor = converter(6, unit)
        ends = interval.of_c6(self._system, self._setting)
        return ends and (factor * ends[0], factor * ends[1])

    def field_scan(
        self, *, efield: ArrayLike | None = None, bfield: ArrayLike | None = None
    ) -> FieldScan:
        """⟨C6⟩ against one field, and its poles. The other field stays as it is.

        Args:
            efield: Electric fields in V/cm. By default it is `bfield` that is scanned.
            bfield: Magnetic fields in gauss. By default it is `efield` that is scanned.

        Returns:
            A result with `.c6` in GHz µm⁶ over `.field`, which is NaN where it is not defined. Each
            of its `.poles` has a `.field`, a `.name` and a `.c3`. `.near` has the ranges to avoid.

        >>> lab = rx.Pair("Sr 61 3S1").in_fields(theta=np.pi / 2, m1=0, m2=0)
        >>> scan = lab.field_scan(bfield=[70, 450])
        >>> print(scan.c6.round(), round(max(scan.poles, key=lambda pole: pole.c3).field))
        [318. -62.] 335
        """
        variable, fields = arguments.scanned_field(efield, bfield)
        return field_scan(self._system, self._setting, variable, fields)

    def shift(self, r: ArrayLike) -> Shifts:
        """The shift of `potential`, with the interval that holds it with a chance of 68 %.

        Args:
            r: Distances in µm, from the Le Roy radius on.

        Returns:
            A result with `.shift`, `.low` and `.high` in GHz, `.overlap` and `.converged`. The ends
            are NaN if the errors of the data are unknown.

        >>> found = rx.Pair("Sr 61 3S1").in_fields(bfield=70, theta=np.pi / 2, m1=0, m2=0).shift(5)
        >>> print(f"{1e3 * found.low:.0f} to {1e3 * found.high:.0f} MHz")
        19 to 21 MHz
        """
        distances = self._distances(r)
        arguments.require_apart(distances.min(), self._system)
        return couplings.shifts(self._system, self._setting, distances)

    def couplings(self, positions: ArrayLike) -> Couplings:
        """The `shift` of every pair of an array, each at its own distance and angle.

        Args:
            positions: (x, y, z) of each of 2 to 200 atoms, in µm. The fields lie along z.

        Returns:
            A result with `.shift`, `.low` and `.high` in GHz, `.overlap`, `.converged`, `.r` and
            `.theta`, each as [atom, atom]. The diagonal has a shift of 0.

        >>> lab = rx.Pair("Sr 61 3S1").in_fields(bfield=70, m1=0, m2=0)
        >>> found = lab.couplings([[0, 0, 0], [5, 0, 0], [10, 0, 0]])
        >>> print((1e3 * found.shift[0]).round(1))  # MHz
        [ 0.  19.8  0.3]
        """
        places = arguments.positions(positions, self._system)
        if len(places) > 2 and not (self._system.multiplet.identical and self.m1 == self.m2):
            raise InputError(
                "In an array of over two atoms, all must be in one state and one sublevel. For "
                "unlike atoms, give two positions at a time: atom 1, and then atom 2."
            )
        return couplings.couplings(self._system, self._setting, places)

    def c3(self, unit: str = "GHz") -> float:
        """The mean C3 at this angle: that of the induced dipoles, and of any exchange.

        Args:
            unit: 'GHz' (default), 'MHz' or 'rad/us', each times µm³; 'SI', for rad/s m³; or 'au'.

        Returns:
            C3, by default in GHz µm³.

        >>> lab = rx.Pair("Rb 70 S1/2").in_fields(efield=0.1)
        >>> round(lab.c3("MHz"), 1)
        -3.3
        """
        return float(self._means[3]) * converter(3, unit)

    def potential(
        self,
        r: ArrayLike | None = None,
        *,
        quadrupole: bool = True,
        tolerance: float = in_fields.TOLERANCE,
    ) -> Potential:
        """The non-perturbative shift of the prepared state.

        Args:
            r: Distances in µm. By default those of a typical experiment.
            quadrupole: By default every term to R⁻⁵ is included. False leaves dipoles only, which
                is the paper's approximation.
            tolerance: The relative error to reach. By default 0.005.

        Returns:
            A result with `.shift` in GHz, `.overlap`, `.error` and `.reliable` over `.r`, and with
            each eigenstate in `.curves`.

        >>> lab = rx.Pair("Rb 70 S1/2").in_fields(efield=0.1)
        >>> print((1e3 * lab.potential([5, 8]).shift).round(1))  # MHz
        [51.7  3.1]
        """
        problem = Prepared(self._system, flag(quadrupole, "quadrupole"), self._setting)
        return potential_of(problem, self._distances(r), arguments.tolerance(tolerance))

    def spectrum(
        self,
        r: ArrayLike | None = None,
        window: tuple[float, float] | None = None,
        *,
        quadrupole: bool = True,
    ) -> PairSpectrum:
        """Every line between two shifts, with its overlap with the prepared state.

        Args:
            r: Distances in µm. By default those of a typical experiment.
            window: (low, high) in GHz. By default that of the potential's plot.
            quadrupole: By default every term to R⁻⁵ is included. False leaves dipoles only, which
                is the paper's approximation.

        Returns:
            A result with `.shift` in GHz and `.overlap` as [distance, line], `.converged`, and
            `.states(r, line)`.

        >>> lab = rx.Pair("Rb 70 S1/2").in_fields(efield=0.1)
        >>> print(lab.spectrum(5.0, window=(0.01, 0.1)).overlap.max().round(2))
        0.94
        """
        problem = Prepared(self._system, flag(quadrupole, "quadrupole"), self._setting)
        return spectrum_of(problem, self._distances(r), energy_window(window))

    def drive(self, rabi_mhz: float = 1.0, quadrupole: bool = True) -> Drive:
        """The pair under a laser, which drives each atom to its prepared sublevel.

        Args:
            rabi_mhz: The Rabi frequency Ω/2π of one atom, in MHz. By default 1.
            quadrupole: Whether to include the dipole-quadrupole and quadrupole-quadrupole terms. By
                default they are.

        Returns:
            The driven pair, with `.radius()`, `.leaks()`, `.populations()` and more.

        >>> lab = rx.Pair("Rb 70 S1/2").in_fields(efield=0.1)
        >>> round(lab.drive(rabi_mhz=2).radius(), 1)
        8.6
        """
        loop = "[lab.drive(f).radius() for f in frequencies]"
        rabi = arguments.rabi(rabi_mhz, loop) / 1e3
        return Drive(Laser(self._system, self._setting, flag(quadrupole, "quadrupole"), rabi))

    def gate(
        self,
        r: float = 3.0,
        rabi_mhz: float = 3.0,
        *,
        temperature: float = 300.0,
        noise_mhz: float = 0.04,
        stray_mv_cm: float = 5.0,
        spread_um: float = 0.05,
        lifetime_us: float | None = None,
    ) -> Gate:
        """The error of a CZ gate between these two atoms, with a tuned pulse, in four parts.

        It is a guide to choosing a state. Its notes say what it leaves out.

        Args:
            r: The distance in µm. By default 3.
            rabi_mhz: The Rabi frequency Ω/2π of one atom, in MHz. By default 3.
            temperature: That of the blackbody radiation, in kelvin. By default 300.
            noise_mhz: The rms detuning of each atom, as from the Doppler effect, in MHz. By default
                0.04.
            stray_mv_cm: An unknown change of the electric field, in mV/cm. By default 5.
            spread_um: The standard deviation of the distance, in µm. By default 0.05.
            lifetime_us: A lifetime that you have measured, in µs. By default that of the data set.

        Returns:
            A result with `.error`, its parts `.blockade`, `.decay`, `.noise` and `.stray`, and the
            typical `.shift` in GHz. Each is None if it is unknown. Unless the gate has
            `.converged`, its error is an upper estimate.

        >>> lab = rx.Pair("Rb 70 S1/2").in_fields(bfield=8, theta=np.pi / 2)
        >>> gate = lab.gate(r=5, rabi_mhz=3)
        >>> f"{gate.error:.2g}, of which {gate.decay:.2g} is decay"
        '0.0022, of which 0.0011 is decay'
        """
        conditions = gate_arguments.conditions("gate", "rabi", locals())
        arguments.require_apart(conditions.r, self._system)
        return gates.gate(self._system, self._setting, conditions)

    def gate_scan(
        self,
        r: float = 3.0,
        rabi_mhz: float = 3.0,
        n: Iterable[float] | None = None,
        *,
        hold: str = "power",
        temperature: float = 300.0,
        noise_mhz: float = 0.04,
        stray_mv_cm: float = 5.0,
        spread_um: float = 0.05,
        lifetime_us: float | None = None,
    ) -> GateScan:
        """The error of `gate` against n, and the best n. Atom 2 keeps its distance in n.

        A scan that takes over two seconds counts its steps on the standard error.

        Args:
            r: The distance in µm. By default 3.
            rabi_mhz: The Rabi frequency Ω/2π in MHz, at the pair's own n. By default 3.
            n: A rising list of n, or of ν for an isotope with a nuclear spin. By default about 41
                values from where the blockade sets in, widened to take in this pair.
            hold: What stays the same along n: the laser's 'power' (default), or the 'rabi'
                frequency.
            temperature: That of the blackbody radiation, in kelvin. By default 300.
            noise_mhz: The rms detuning of each atom, as from the Doppler effect, in MHz. By default
                0.04.
            stray_mv_cm: An unknown change of the electric field, in mV/cm. By default 5.
            spread_um: The standard deviation of the distance, in µm. By default 0.05.
            lifetime_us: A lifetime that you have measured at the pair's own n, in µs. It is scaled
                to the others. By default those of the data set.

        Returns:
            A result with `.best`, and with each attribute of a gate as an array over `.n`; also
            `.rabi_mhz`, `.lifetime_us`, and `.polarizability` in MHz/(V/cm)². What is unknown is
            NaN.

        >>> lab = rx.Pair("Rb 70 S1/2").in_fields(bfield=8, theta=np.pi / 2)
        >>> lab.gate_scan(r=5, rabi_mhz=3, n=range(58, 79, 4)).best
        66
        """
        conditions = gate_arguments.conditions("gate_scan", hold, locals())
        rungs = gate_arguments.rungs(self._system, n, conditions)
        return gates.gate_scan(self._system, rungs, self._setting, conditions)

    def _require_defined(self) -> None:
        if self._resonance:
            what = f"⟨C6⟩ of {self._system.head()[0]} in {self._setting.label}"
            raise trust.refusal(self._system.multiplet, what, self._resonance)

    def _distances(self, r: ArrayLike | None) -> Floats:
        return arguments.distances(r, in_fields.focus(self._system), MAX_DISTANCES)
