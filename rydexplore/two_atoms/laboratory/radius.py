"""The blockade radius in fields, from the lines of the pair near zero."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...solver import window
from ...tables import Result, Table
from ...units import Bools, Floats, from_au
from ..coefficients.system import System
from ..diagonalized.basis import Basis, x_of
from . import blockade, in_fields
from .in_fields import Setting
from .oriented import Oriented

BASIS_SIZE = 300  # pair states. A sixth root follows, so the shifts need not be exact
WINDOW = 30.0  # in Rabi frequencies either way. A line further out leaks by under 0.1 %
POINTS = 36
SEARCHED = (2.5, 6, 20)  # the search runs inwards by these factors in turn, until it is blockaded
INNERMOST = 1.2  # in Le Roy radii
SEEN = 0.002  # the weight from which a line counts
RECOVERS = 0.05  # a leak that falls by this much further out came from a crossing
DEFINITION = (
    "The blockade radius is the smallest R at which B(R) = (Σ wᵢ/ΔEᵢ²)^(−1/2) falls to the Rabi "
    "frequency, from well inside it. The sum runs over the non-perturbative curves, of weight wᵢ "
    "in the prepared state; a shift under a tenth of the Rabi frequency counts as a tenth."
)


@dataclass(frozen=True, eq=False, repr=False)
class LabBlockade(Result):
    """The blockade `radius` in µm against `theta`, by the definition in `notes`.

    `radius_c6` is (|C6|/Rabi)^(1/6), for comparison. `valid` is false where no distance that the
    basis can serve is blockaded; the radius is then the innermost that was tried.
    """

    rabi_mhz: float
    efield: float
    bfield: float
    m1: float
    m2: float
    theta: Floats
    radius: Floats
    radius_c6: Floats
    valid: Bools

    def __float__(self) -> float:
        return float(self.radius)

    def table(self) -> Table:
        columns = np.atleast_1d(np.degrees(self.theta), self.radius, self.radius_c6, self.valid)
        return Table.of("theta_deg radius_um radius_c6_only_um valid", zip(*columns))


class Found(NamedTuple):
    """At one angle."""

    radius: float
    valid: bool  # whether any distance is blockaded
    rough: bool  # whether lines that cross zero set the radius


def blockade_of(system: System, setting: Setting, rabi_mhz: float, theta: Floats) -> LabBlockade:
    rabi = rabi_mhz / 1e3
    up_to_90 = np.arccos(np.abs(np.cos(theta)))  # θ and π − θ are alike
    angles, back = np.unique(up_to_90.round(12), return_inverse=True)
    back = back.reshape(theta.shape)
    found, from_c6 = [], []
    for angle in angles.tolist():
        pair = in_fields.oriented(system, setting._replace(theta=angle))
        found.append(_radius(pair, rabi, INNERMOST * system.le_roy_radius))
        from_c6.append(abs(pair.state @ pair.c6 @ pair.state / rabi) ** (1 / 6))
    radius, valid, rough = (np.array(column)[back] for column in zip(*found))
    return LabBlockade(
        *system.head(DEFINITION, *in_fields.notes(system, pair), *_warnings(valid, rough)),
        rabi_mhz=rabi_mhz,
        efield=setting.efield,
        bfield=setting.bfield,
        m1=setting.m1,
        m2=setting.m2,
        theta=theta,
        radius=radius,
        radius_c6=np.array(from_c6)[back],
        valid=valid,
    )


def _warnings(valid: Bools, rough: Bools) -> list[str]:
    lines = []
    if rough.any():
        start = "The" if rough.all() else "At some angles the"
        lines.append(
            f"{start} blockade first fails where weak curves cross zero, and holds again further "
            "out. Such a radius is only a rough guide."
        )
    if not valid.all():
        where = "at some angles " if valid.any() else ""
        lines.append(
            f"Warning: {where}no distance that can be computed is blockaded, and the radius given "
            "is only an upper bound."
        )
    return lines


def _radius(pair: Oriented, rabi: float, innermost: float) -> Found:
    outer, bases = max(_outermost(pair, rabi), 2 * innermost), pair.bases(BASIS_SIZE)
    for factor in SEARCHED:
        r = np.geomspace(max(outer / factor, innermost), outer, POINTS)
        leak = _leak(pair, bases, r, rabi)
        if (holds := np.flatnonzero(leak < 1)).size:
            r, leak = r[holds[0] :], leak[holds[0] :] + 1e-12
            radius = float(blockade.first_leak(r, leak[:, None])[0])
            recovers = (np.diff(leak[r > radius]) < -RECOVERS).any()
            return Found(radius, valid=True, rough=bool(recovers))
        if outer / factor < innermost:
            break
    return Found(float(r[0]), valid=False, rough=False)


def _outermost(pair: Oriented, rabi: float) -> float:
    """A distance beyond which nothing is blockaded.

    B² is at most ⟨V²⟩, which is under (2.2·d₁·d₂/R³)². Away from a resonance B is also at most
    the sum of the power laws, for which a third of the Rabi frequency each leaves room.
    """
    i, j = pair.pair.prepared
    dipoles = (pair.pair.one.strength[:, i].sum() * pair.pair.two.strength[:, j].sum()) ** 0.5
    by_dipoles = (2.2 * from_au(3) * dipoles / rabi) ** (1 / 3)
    by_c3 = (3 * np.linalg.norm(pair.c3 @ pair.state) / rabi) ** (1 / 3)
    by_c6 = (3 * np.linalg.norm(pair.c6 @ pair.state) / rabi) ** (1 / 6)
    return float(min(1.1 * max(by_c3, by_c6), by_dipoles))


def _leak(pair: Oriented, bases: list[Basis], r: Floats, rabi: float) -> Floats:
    """(Rabi / B)² = Σₖ wₖ·(Rabi / Eₖ)², at the rising distances `r`."""
    windows = np.tile([-WINDOW * rabi, WINDOW * rabi], (len(r), 1))
    leak = np.zeros(len(r))
    for basis, own in zip(bases, pair.families):
        state = np.tile(pair.state[own], (len(r), 1))
        lines = window.solve(basis.h, x_of(r[::-1]), state, windows)
        shifts = np.take_along_axis(lines.values, lines.paths, axis=1)[::-1]
        weights = np.take_along_axis(lines.weights, lines.paths, axis=1)[::-1]
        shifts[~(weights > SEEN)] = np.nan
        leak += np.nansum(weights * blockade.leakage(shifts / rabi), axis=1)
    return leak
