"""A state prepared along the laboratory axis, seen from the interatomic axis (Figure 5)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...common.tables import Result, Table, result
from ...common.text import fraction
from ...common.units import Bools, Floats
from ...one_atom.angular import rotation, wigner_d
from . import defined, trust
from .layout import Label
from .multiplet import Multiplet
from .system import System


def prepared(multiplet: Multiplet, theta: Floats, m1: float, m2: float) -> Floats:
    """The laboratory state |M1, M2⟩ over the |K, Ω⟩ of an axis at θ, as [θ, state]."""
    j1 = multiplet.a.J
    j2 = multiplet.b.J
    one = wigner_d(j1, theta)[..., round(m1 + j1), :, None]
    two = wigner_d(j2, theta)[..., round(m2 + j2), None, :]
    return (one * two).reshape(*theta.shape, -1) @ multiplet.layout.states


def weights(system: System, theta: Floats, sublevels: Label, power: int = 6) -> Floats:
    """The weight [θ, state] of each eigenstate in the laboratory state."""
    return (prepared(system.multiplet, theta, *sublevels) @ system.vectors(power)) ** 2


def mean_c6(system: System, theta: Floats, sublevels: Label) -> Floats:
    """Σ weight·C6 at each θ, whether or not it is defined."""
    return weights(system, theta, sublevels) @ system.coefficient(6).values[0]


def is_defined(system: System, theta: Floats, sublevels: Label) -> Bools:
    """As for one C6. The sizes of the C6 are averaged, since a mean may well pass through zero."""
    shares = weights(system, theta, sublevels)
    sizes = np.abs(system.coefficient(6).values[0])
    return ~defined.outweighs(shares @ system.doubts.parts[0], shares @ sizes)


def resonance(system: System, theta: ArrayLike, sublevels: Label) -> defined.Suspect | None:
    """The intermediate pair that leaves the mean undefined at any of these angles, if one does."""
    angles = np.atleast_1d(theta)
    undefined = angles[~is_defined(system, angles, sublevels)]
    if not undefined.size:
        return None
    return system.doubts.cause(weights(system, undefined[:1], sublevels)[0])


def in_laboratory(system: System, power: int, theta: float, phi: float = 0.0) -> NDArray:
    """A matrix over the laboratory |M1, M2⟩, for an interatomic axis at (θ, φ)."""
    multiplet = system.multiplet
    turn = rotation(multiplet.a.J, multiplet.b.J, theta, phi) @ system.layout.states
    return turn @ system.matrix(power) @ turn.conj().T


@result
class AngleScan(Result):
    """|M1, M2⟩ against `theta`: its `weights` on (K, Ω), ±Ω summed, and its mean C6 in GHz µm⁶.

    `mean_c6` is NaN at any angle where it is not defined. If C6 is not available it is None, and
    the weights are on the eigenstates of C5.
    """

    m1: float
    m2: float
    theta: Floats
    weights: dict[Label, Floats]
    mean_c6: Floats | None

    def table(self) -> Table:
        weights = {
            f"weight_K{fraction(K)}_omega{fraction(w)}": x for (K, w), x in self.weights.items()
        }
        return Table.by_column(
            theta_deg=np.degrees(self.theta), mean_c6_GHz_um6=self.mean_c6, **weights
        )


def angle_scan(system: System, theta: Floats, sublevels: Label) -> AngleScan:
    shares = weights(system, theta, sublevels, system.highest_power)
    each = dict(zip(system.layout.labels, shares.T))
    summed = {(K, w): each[K, w] + (each[K, -w] if w else 0) for K, w in system.labels}
    if system.c6_unavailable:
        return AngleScan(*system.head(), *sublevels, theta, summed, None)
    has_mean = is_defined(system, theta, sublevels)
    mean = np.where(has_mean, mean_c6(system, theta, sublevels), np.nan)
    notes = [] if has_mean.all() else [trust.undefined_for(f"{(~has_mean).sum()} of these angles")]
    return AngleScan(*system.head(*notes), *sublevels, theta, summed, mean)
