"""What `Pair.in_fields` returns."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..errors import energy_window
from ..notes import Note
from ..pictures.potential import default_spectrum
from ..signatures import short_signature
from ..two_atoms.coefficients.system import System
from ..two_atoms.diagonalized import spectrum
from ..two_atoms.diagonalized.converge import LOOSE
from ..two_atoms.driven import radius
from ..two_atoms.driven.laser import Laser
from ..two_atoms.driven.radius import LabBlockade
from ..two_atoms.laboratory import in_fields
from ..two_atoms.laboratory.in_fields import LabPotential, Prepared, Setting
from ..units import Floats, converter
from . import arguments
from .drive import Drive

MAX_DISTANCES, MAX_ANGLES = 1000, 200


@short_signature
class InFields:
    """A pair prepared in |M1, M2⟩, in fields along the laboratory axis and at θ to that axis.

    Shifts count from the pair at R = ∞ in the same fields, and positive is repulsive.
    """

    def __init__(self, system: System, setting: Setting) -> None:
        self._system, self._setting = system, setting
        pair = in_fields.oriented(system, setting)  # refuses a field that is too strong
        self._c3, self._c6 = (float(pair.state @ c @ pair.state) for c in (pair.c3, pair.c6))
        self._notes = tuple(in_fields.notes(system, pair))
        self.efield, self.bfield, self.theta, self.m1, self.m2 = setting

    def __repr__(self) -> str:
        title, angle = self._system.head()[0], np.degrees(self.theta)
        return f"<{title} in {self._setting.label}, θ = {angle:.4g}°>"

    @property
    def notes(self) -> tuple[Note, ...]:
        return self._system.head(*self._notes)[2]

    def c6(self, unit: str = "GHz") -> float:
        """The mean C6 of the prepared state in second order, from shifted levels, in GHz µm⁶."""
        return self._c6 * converter(6, unit)

    def c3(self, unit: str = "GHz") -> float:
        """Its mean C3 at this angle, in GHz µm³: that of the induced dipoles, and any exchange."""
        return self._c3 * converter(3, unit)

    def potential(
        self, r: ArrayLike | None = None, *, tolerance: float = in_fields.TOLERANCE
    ) -> LabPotential:
        """The non-perturbative curves. `r` defaults to the distances of a typical experiment."""
        problem = Prepared(self._system, self._setting)
        return in_fields.potential_of(problem, self._distances(r), arguments.tolerance(tolerance))

    def spectrum(
        self, r: ArrayLike | None = None, window: tuple[float, float] | None = None
    ) -> spectrum.PairSpectrum:
        """Every line between two shifts in GHz, as `Pair.spectrum`. `r` is as for `potential`."""
        problem, distances = Prepared(self._system, self._setting), self._distances(r)
        curve = partial(in_fields.potential_of, problem, distances, LOOSE)
        if (ends := energy_window(window)) is None:
            return default_spectrum(curve())
        return spectrum.spectrum(problem, distances, ends, curve)

    def drive(self, rabi_mhz: float = 1.0, quadrupole: bool = True) -> Drive:
        """The pair under a laser. `quadrupole` takes in C5 between the pair's sublevels."""
        loop = "[lab.drive(f).radius() for f in frequencies]"
        return Drive(self._laser(arguments.rabi(rabi_mhz, loop), bool(quadrupole)), self._c6)

    def blockade(self, rabi_mhz: float, theta: ArrayLike | None = None) -> LabBlockade:
        """The blockade radius of `drive`, at this angle or at each of `theta`."""
        angles = arguments.angles(self.theta if theta is None else theta)
        arguments.at_most(angles.size, MAX_ANGLES, "angles", "A blockade in fields takes")
        rabi = arguments.rabi(rabi_mhz, "[lab.blockade(f) for f in frequencies]")
        return radius.against_angle(self._laser(rabi, quadrupole=True), angles)

    def _laser(self, rabi_mhz: float, quadrupole: bool) -> Laser:
        return Laser(self._system, self._setting, quadrupole, rabi_mhz / 1e3)

    def _distances(self, r: ArrayLike | None) -> Floats:
        return arguments.distances(r, in_fields.focus(self._system), MAX_DISTANCES)
