"""A pair in its fields, under a laser. Every other result here starts from this."""

from dataclasses import dataclass

import numpy as np

from ...common import cache
from ...common.units import Floats
from ..coefficients.system import System
from ..laboratory.in_fields import Setting
from .lines import PairLines, pair_lines


@dataclass(frozen=True)
class Laser:
    """`rabi` is in GHz. The lines must hold from the `nearest` distance on, in crowding radii."""

    system: System
    setting: Setting
    quadrupole: bool
    rabi: float
    nearest: float = 1.0

    @property
    def widest_angle(self) -> float:
        """Every direction is like one from 0 to this angle.

        Turning the pair over changes nothing, unless an electric field gives each atom a dipole
        that acts on a different quadrupole of the other.
        """
        alike = self.system.multiplet.identical and self.setting.m1 == self.setting.m2
        return np.pi if self.quadrupole and self.setting.efield and not alike else np.pi / 2

    def same_angle(self, theta: float) -> float:
        """It is rounded, so that angles which are alike share their lines."""
        return float(folded(theta, self.widest_angle).round(12))

    def lines(self, theta: float) -> PairLines:
        return pair_lines(*self._arguments(theta))

    @property
    def has_lines(self) -> bool:
        """Whether those at the pair's own angle are known already."""
        return cache.has((pair_lines, *self._arguments(self.setting.theta)))

    def _arguments(self, theta: float) -> tuple:
        setting = self.setting._replace(theta=self.same_angle(theta))
        return self.system.multiplet, self.system.first, setting, self.quadrupole, self.nearest


def folded(theta: Floats | float, widest: float) -> Floats:
    """The angle from 0 to `widest`, which is π/2 or π, at which the pair behaves as at `theta`."""
    return np.abs((np.asarray(theta) + widest) % (2 * widest) - widest)
