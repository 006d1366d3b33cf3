"""The blockade radius of a prepared state, with every eigenstate that it contains."""

from dataclasses import dataclass

import numpy as np

from ..interrupt import checkpoint
from ..notes import Kind
from ..tables import Result, Table
from ..two_atoms.coefficients import orientation
from ..two_atoms.coefficients.multiplet import Label
from ..two_atoms.coefficients.system import System
from ..units import Bools, Floats

FLOOR = 0.1  # in Rabi frequencies; a state of under 1 % weight cannot then break the blockade alone
DEFINITION = Kind.MODEL.remark(
    "The blockade radius is the smallest R at which B(R) = (Σ wᵢ/ΔEᵢ²)^(−1/2) falls to the Rabi "
    "frequency. The sum runs over the eigenstates of C5/R⁵ + C6/R⁶ (and C3/R³), of weight wᵢ in "
    "the prepared state; a shift under a tenth of the Rabi frequency counts as a tenth."
)
ESTIMATE = Kind.MODEL.remark(
    "This is a perturbative estimate. pair.in_fields(...).drive(rabi_mhz) solves for two driven "
    "atoms, and gives the true radius and its leaks."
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


def blockade(system: System, rabi_mhz: float, theta: Floats, sublevels: Label) -> Blockade:
    rabi, angles = rabi_mhz / 1e3, theta.ravel()
    states = orientation.prepared(system.multiplet, angles, *sublevels)
    weights = (states @ system.vectors()) ** 2
    radius, without_c5 = (_radii(system, powers, states, rabi) for powers in ((3, 5, 6), (6,)))
    from_mean = np.abs(weights @ system.coefficient(6).values[0] / rabi) ** (1 / 6)
    mixed_within = ((weights > FLOOR**2) * system.perturbative_radii).max(axis=1)
    valid_from = np.maximum(mixed_within, system.le_roy_radius)
    notes = [DEFINITION, ESTIMATE]
    if (inside := radius < valid_from).any():
        where = "" if inside.all() else "at some angles, "
        fails = f"perturbation theory fails, inside {valid_from[inside].max():.3g} µm"
        text = f"{where}the blockade radius lies where {fails}. Check it against the potential."
        notes.append(Kind.RADIUS.warning(text))
    radii = (x.reshape(theta.shape)[()] for x in (radius, without_c5, from_mean, valid_from))
    return Blockade(*system.head(*notes), rabi_mhz, theta, *radii)


def _radii(system: System, powers: tuple[int, ...], states: Floats, rabi: float) -> Floats:
    """The blockade radius of each of states[θ, component]; `rabi` in GHz."""
    # Outside `outer` every shift is below the Rabi frequency. Search from a fiftieth of it.
    outer = max((3 * np.abs(system.coefficient(p).values).max() / rabi) ** (1 / p) for p in powers)
    r = np.geomspace(outer / 50, outer, 900)
    leak = np.zeros((len(r), len(states)))
    for block in map(list, system.layout.blocks):
        checkpoint()
        if np.abs(part := states[:, block]).max() < 1e-9:
            continue
        h = sum(c / r[:, None, None] ** p for p, c in system.blocks(powers, block[0]).items())
        shifts, vectors = np.linalg.eigh(h / rabi)
        inverse = (vectors * leakage(shifts)[:, None, :]) @ vectors.swapaxes(1, 2)
        densities = part[:, :, None] * part[:, None]
        leak += inverse.reshape(len(r), -1) @ densities.reshape(len(part), -1).T
    return first_leak(r, leak)


def leakage(shifts: Floats) -> Floats:
    """(Rabi / ΔE)² of shifts[R, state], which are in Rabi frequencies and follow each curve."""
    size = np.maximum(np.abs(shifts), FLOOR)
    size[1:][shifts[1:] * shifts[:-1] < 0] = FLOOR  # a zero between two points of the grid
    return size**-2


def first_leak(r: Floats, leak: Floats) -> Floats:
    """For each column of leak[R, θ] = (Rabi / B)², the smallest R at which it reaches 1."""
    after, angle = np.maximum((leak >= 1).argmax(axis=0), 1), np.arange(leak.shape[1])
    below, above = np.log(leak[after - 1, angle]), np.log(leak[after, angle])
    fraction = np.clip(-below / np.maximum(above - below, 1e-12), 0, 1)
    return r[after - 1] * (r[after] / r[after - 1]) ** fraction
