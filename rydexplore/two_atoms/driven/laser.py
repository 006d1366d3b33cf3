"""A pair in its fields, under a laser. Every other result here starts from this."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...units import Floats
from ..coefficients.system import System
from ..laboratory.in_fields import Setting
from . import dynamics, lines
from .lines import FoldedPair, NearLines

NEARLY_FREE = 1 / 4  # in Rabi frequencies: a shift under this leaves D far above the threshold


@dataclass(frozen=True)
class Laser:
    """`rabi` is in GHz."""

    system: System
    setting: Setting
    quadrupole: bool
    rabi: float

    @property
    def model(self) -> FoldedPair:
        return lines.model(self.system, self.setting, self.quadrupole, self.rabi)

    def double_excitation(self, found: NearLines) -> Floats:
        return dynamics.double_excitation(found.shift, found.weight, self.rabi)

    @cached_property
    def outermost(self) -> float:
        """A distance beyond which the atoms are nearly free, at every angle.

        Away from a resonance, no shift exceeds the sum of the power laws. At one, none exceeds
        the interaction itself, 2·d₁·d₂/R³.
        """
        model, small = self.model, NEARLY_FREE * self.rabi
        by_laws = max((size / small) ** (1 / power) for power, size in model.largest.items())
        return float(min(by_laws, (model.interaction / small) ** (1 / 3)))


def up_to_90(theta: Floats | float) -> Floats:
    """The angle from 0 to π/2 at which the pair behaves as at `theta`."""
    return np.arccos(np.abs(np.cos(theta)))
