"""What `Pair.in_fields` returns."""

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, number
from ..two_atoms.coefficients.system import System
from ..two_atoms.laboratory import in_fields
from ..two_atoms.laboratory.in_fields import LabBlockade, LabPotential, Setting
from ..units import converter
from . import arguments

MAX_DISTANCES, MAX_ANGLES = 1000, 200


class InFields:
    """A pair prepared in |M1, M2⟩, in fields along the laboratory axis and at θ to that axis.

    Shifts count from the dressed pair at R = ∞, and positive is repulsive.
    """

    def __init__(self, system: System, setting: Setting) -> None:
        self._system, self._setting = system, setting
        pair = in_fields.oriented(system, setting)  # refuses a field that is too strong
        self._c3, self._c6 = (float(pair.state @ c @ pair.state) for c in (pair.c3, pair.c6))
        self._notes = in_fields.notes(system, pair)
        self.efield, self.bfield, self.theta, self.m1, self.m2 = setting

    def __repr__(self) -> str:
        title, angle = self._system.head()[0], np.degrees(self.theta)
        return f"<{title} in {self._setting.label}, θ = {angle:.4g}°>"

    @property
    def notes(self) -> tuple[str, ...]:
        return self._system.head(*self._notes)[2]

    def c6(self, unit: str = "GHz") -> float:
        """The mean C6 of the prepared state in second order, from dressed levels, in GHz µm⁶."""
        return self._c6 * converter(6, unit)

    def c3(self, unit: str = "GHz") -> float:
        """Its mean C3 at this angle, in GHz µm³: that of the induced dipoles, and any exchange."""
        return self._c3 * converter(3, unit)

    def potential(
        self, r: ArrayLike | None = None, *, tolerance: float = in_fields.TOLERANCE
    ) -> LabPotential:
        """The non-perturbative curves. `r` defaults to the distances of a typical experiment."""
        distances = arguments.distances(r, lambda: in_fields.focus(self._system).r, MAX_DISTANCES)
        tolerance = number(tolerance, "tolerance", 1e-4, 0.1)
        return in_fields.curves_of(self._system, self._setting, distances, tolerance)

    def blockade(self, rabi_mhz: float, theta: ArrayLike | None = None) -> LabBlockade:
        """The blockade radius from those curves, at this angle or at each of `theta`."""
        angles = arguments.angles(self.theta if theta is None else theta)
        if angles.size > MAX_ANGLES:
            raise InputError(
                f"A blockade in fields takes up to {MAX_ANGLES} angles, not {angles.size}."
            )
        return in_fields.blockade_of(self._system, self._setting, arguments.rabi(rabi_mhz), angles)
