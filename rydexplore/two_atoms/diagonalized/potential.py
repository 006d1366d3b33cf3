"""The non-perturbative potential, beside the perturbative laws (Figure 2)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.tables import Table
from ...common.units import Bools, Floats
from ...solver.leading import Leading
from ..coefficients.laws import PowerLaws
from . import breakdown, curves
from .converge import total_error
from .curves import Curve
from .problem import Eigenproblem, falling

MIN_OWN_OVERLAP = 0.5  # above this, one eigenstate is the chosen state more than all others are


@dataclass(frozen=True, eq=False, repr=False)
class Potential(PowerLaws):
    """`PowerLaws`, with the result of diagonalizing in up to `basis_size` symmetrized pair states.

    `incomplete` marks where the quadrupole terms, if they are left out, would change the shift by
    over 10 %.
    """

    incomplete: Bools
    basis_size: int
    quadrupole: bool
    tolerance: float
    problem: Eigenproblem
    leading: Leading  # at the distinct distances, from the largest on

    @cached_property
    def shift(self) -> Floats:
        """At each R, the eigenvalue whose state overlaps most with the chosen one, in GHz."""
        return self._at_r(self.leading.shift[:, 0])

    @cached_property
    def overlap(self) -> Floats:
        """That overlap, as a probability."""
        return self._at_r(self.leading.overlap[:, 0])

    @cached_property
    def error(self) -> Floats:
        """The estimated numerical error of `shift`, relative to it."""
        return self._at_r(total_error(self.leading))

    @cached_property
    def law(self) -> Floats:
        """The perturbative curve with the same multipoles: `combined`, or that without C5/R⁵."""
        return np.where(self.has_c6, self._at_r(self.problem.law(falling(self.r)[0])), np.nan)

    @cached_property
    def breakdown_radius(self) -> float | None:
        """Where the `law` becomes 10 % off, whatever `r` is. None if C6 is not defined, or if the
        law holds as far in as the Le Roy radius."""
        return breakdown.radius(self.problem) if self.has_c6 else None

    @property
    def reliable(self) -> Bools:
        """Where the state is still itself, has converged, and is outside the Le Roy radius."""
        converged = self.error <= self.tolerance
        return (self.overlap > MIN_OWN_OVERLAP) & converged & (self.r >= self.le_roy_radius)

    @cached_property
    def curves(self) -> tuple[Curve, ...]:
        """Each eigenstate that has weight, followed along R."""
        return curves.with_weight(self.problem, falling(self.r)[0], self.leading)

    def curve_table(self) -> Table:
        """Every point of each of the `curves`.

        Returns:
            A table of the curve, R in µm, the shift in GHz, the overlap and the leading pair of
            levels.

        >>> rx.Pair("Sr 50 1S0").potential(5.0).curve_table()[0]["leading_pair"]
        '50 ¹S₀ + 50 ¹S₀'
        """
        return curves.table(self.curves)

    def columns(self) -> dict[str, Floats | None]:
        own = {"shift_GHz": self.shift, "overlap": self.overlap, "relative_error": self.error}
        return {"r_um": self.r} | own | super().columns()

    def _at_r(self, values: Floats) -> Floats:
        """From the order of `leading` to that of `r`."""
        return values[falling(self.r)[1]]
