"""The blockade radius of a prepared state, with every eigenstate that it contains."""

from dataclasses import dataclass

import numpy as np

from ..tables import Result, Table
from ..units import Bools, Floats
from .manifold import Layout

FLOOR = 0.1  # in Rabi frequencies; a state of under 1 % weight cannot then break the blockade alone
DEFINITION = (
    "The blockade radius is the smallest R at which B(R) = (Σ wᵢ/ΔEᵢ²)^(−1/2) falls to the Rabi "
    "frequency. The sum runs over the eigenstates of C5/R⁵ + C6/R⁶ (and C3/R³), of weight wᵢ in "
    "the prepared state; a shift under a tenth of the Rabi frequency counts as a tenth."
)


@dataclass(frozen=True, eq=False, repr=False)
class Blockade(Result):
    """Blockade radii in µm against `theta`, for the Rabi frequency Ω/2π = `rabi_mhz`.

    `radius` follows the definition in `notes`. For comparison, `radius_c6` leaves out C5 and C3,
    and `radius_mean` is (|⟨C6⟩|/Rabi)^(1/6). `valid_from` is the distance inside which
    perturbation theory fails for this state.
    """

    rabi_mhz: float
    theta: Floats
    radius: Floats
    radius_c6: Floats
    radius_mean: Floats
    valid_from: Floats

    @property
    def valid(self) -> Bools:
        return self.radius >= self.valid_from

    def table(self) -> Table:
        columns = self.radius, self.radius_c6, self.radius_mean, self.valid_from
        return Table.of(
            "theta_deg radius_um radius_c6_only_um radius_mean_c6_um valid_from_um",
            zip(*np.atleast_1d(np.degrees(self.theta), *columns)),
        )


def radii(layout: Layout, matrices: dict[int, Floats], states: Floats, rabi: float) -> Floats:
    """The blockade radius of each of states[θ, component]; `rabi` in GHz."""
    # Outside `outer` every shift is below the Rabi frequency. Search from a fiftieth of it.
    outer = max((3 * np.linalg.norm(c, 2) / rabi) ** (1 / p) for p, c in matrices.items())
    r = np.geomspace(outer / 50, outer, 900)
    leak = np.zeros((len(r), len(states)))  # (Rabi / B)²
    for block in map(list, layout.blocks):
        h = sum(c[np.ix_(block, block)] / r[:, None, None] ** p for p, c in matrices.items())
        shifts, vectors = np.linalg.eigh(h / rabi)
        size = np.maximum(np.abs(shifts), FLOOR)
        size[1:][shifts[1:] * shifts[:-1] < 0] = FLOOR  # a zero between two points of the grid
        leak += ((states[:, block] @ vectors) ** 2 / size[:, None, :] ** 2).sum(axis=-1)
    after, angle = np.maximum((leak >= 1).argmax(axis=0), 1), np.arange(len(states))
    below, above = np.log(leak[after - 1, angle]), np.log(leak[after, angle])
    fraction = np.clip(-below / np.maximum(above - below, 1e-12), 0, 1)
    return r[after - 1] * (r[1] / r[0]) ** fraction
