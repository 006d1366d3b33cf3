"""A state prepared along the laboratory axis, seen from the interatomic axis (Figure 5)."""

from dataclasses import dataclass

import numpy as np

from ..atoms.angular import wigner_d
from ..tables import Result, Table
from ..text import fraction
from ..units import Floats
from .manifold import Label, Manifold


def prepared(manifold: Manifold, theta: Floats, m1: float, m2: float) -> Floats:
    """The laboratory state |M1, M2⟩ over the |K, Ω⟩ of an axis at θ, as [θ, state]."""
    j1, j2 = manifold.a.term.J, manifold.b.term.J
    one = wigner_d(j1, theta)[..., round(m1 + j1), :, None]
    two = wigner_d(j2, theta)[..., round(m2 + j2), None, :]
    return (one * two).reshape(*theta.shape, -1) @ manifold.layout.states


@dataclass(frozen=True, eq=False, repr=False)
class AngleScan(Result):
    """|M1, M2⟩ against `theta`: its `weights` on (K, Ω), ±Ω summed, and its mean C6 in GHz µm⁶.

    Where C6 is not available, `mean_c6` is None and the weights are on the eigenstates of C5.
    """

    m1: float
    m2: float
    theta: Floats
    weights: dict[Label, Floats]
    mean_c6: Floats | None

    def table(self) -> Table:
        names = [f"weight_K{fraction(K)}_omega{fraction(omega)}" for K, omega in self.weights]
        mean = [None] * len(self.theta) if self.mean_c6 is None else self.mean_c6
        columns = np.degrees(self.theta), mean, *self.weights.values()
        return Table.of(" ".join(["theta_deg", "mean_c6_GHz_um6", *names]), zip(*columns))
