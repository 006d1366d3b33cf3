"""Multichannel quantum defect theory: the levels of one total angular momentum F and one parity.

Outside the core a level is a sum over channels, each a state of the ion with a Coulomb function
for the electron. The core enters through a symmetric matrix K = U tan(πμ) Uᵀ, of eigen defects μ
and a frame transformation U. A level is a zero eigenvalue of M(ν) = diag(tan πν_i) + K.
"""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import NamedTuple

import numpy as np

from ..common.errors import InputError
from ..common.units import Bools, Floats, Ints
from .angular import six_j
from .orbitals import Orbit
from .terms import Term

NU_LOW = 10.0  # the levels are solved for from here
NU_HIGH = 172.0  # to here


class Coupled(NamedTuple):
    """The inner channel |((l ½)j, ½)J⟩, for a high l that LS coupling does not describe."""

    l: int
    j: float
    J: float


class ModelChannel(NamedTuple):
    """An outer channel, and the inner one whose eigen defect is evaluated at its ν.

    A perturber has an excited core. It has only a name, and enters no matrix element.
    """

    inner: Term | Coupled | str
    outer: Orbit | None
    threshold: float  # in Rydberg constants, above the limit from which ν counts
    defect: tuple[float, ...]  # the coefficients of 1, ν⁻², ν⁻⁴ and so on


class Rotation(NamedTuple):
    """Mixes two inner channels. The angle is a polynomial in ν⁻² of the first outer channel."""

    first: int
    second: int
    angle: tuple[float, ...]


def recoupling(outer: Orbit, inner: Term | Coupled) -> float:
    """⟨((l s)j, (s_c I)Fc)F | (inner J, I)F⟩ for an s core."""
    l = outer.l
    j = outer.j
    J = inner.J
    nucleus = outer.core.nucleus
    hyperfine = (-1) ** round(j + 0.5 + nucleus + outer.F) * six_j(
        j, 0.5, J, nucleus, outer.F, outer.core.F
    )
    hyperfine *= sqrt((2 * J + 1) * (2 * outer.core.F + 1))
    if isinstance(inner, Coupled):
        return hyperfine if (inner.l, inner.j) == (l, j) else 0.0
    if l != inner.L:
        return 0.0
    size = sqrt((2 * inner.S + 1) * (2 * j + 1)) * six_j(l, 0.5, j, 0.5, J, inner.S)
    return hyperfine * (-1) ** round(l + 1 + J) * size


@dataclass(frozen=True)
class Model:
    """It holds above ν = `above`. With `ritz`, defects are polynomials in (n − δ0)⁻², not ν⁻²."""

    F: float
    channels: tuple[ModelChannel, ...]
    rotations: tuple[Rotation, ...]
    above: float
    ritz: bool = False
    status: str = ""
    estimate: str = ""
    sources: tuple[str, ...] = ()

    @cached_property
    def orbits(self) -> dict[int, Orbit]:
        """The Rydberg channels, by their place among all."""
        return {i: channel.outer for i, channel in enumerate(self.channels) if channel.outer}

    @cached_property
    def frame(self) -> Floats:
        """⟨outer|inner⟩. The signs of the angles hold only with these phases."""
        frame = np.eye(len(self.channels))
        for i, outer in self.orbits.items():
            for a in self.orbits:
                inner = self.channels[a].inner
                frame[i, a] = 0.0 if isinstance(inner, str) else recoupling(outer, inner)
        return frame

    def channel_nu(self, nu: Floats) -> Floats:
        return (nu[:, None] ** -2 + [channel.threshold for channel in self.channels]) ** -0.5

    def _core(self, nus: Floats) -> tuple[Floats, Floats]:
        """μ as [ν, inner channel], and U as [ν, outer channel, inner channel]."""
        mu = np.empty_like(nus)
        for a, channel in enumerate(self.channels):
            mu[:, a] = np.polyval(channel.defect[::-1], nus[:, a] ** -2)
            for _ in range(4 if self.ritz else 0):
                reduced = nus[:, a] + mu[:, a] - channel.defect[0]
                mu[:, a] = np.polyval(channel.defect[::-1], reduced**-2)
        columns = np.repeat(self.frame.T[:, None, :], len(nus), axis=1)  # of U, for each ν
        for i, j, polynomial in self.rotations:
            angle = np.polyval(polynomial[::-1], nus[:, :1] ** -2)
            cos = np.cos(angle)
            sin = np.sin(angle)
            columns[i], columns[j] = (
                cos * columns[i] + sin * columns[j],
                cos * columns[j] - sin * columns[i],
            )
        return mu, columns.transpose(1, 2, 0)

    def _matrix(self, nus: Floats) -> tuple[Floats, Floats]:
        """M as [ν, channel, channel], and the count of the poles below each ν."""
        mu, u = self._core(nus)
        m = (u * np.tan(np.pi * mu)[:, None, :]) @ u.swapaxes(1, 2)
        diagonal = np.arange(len(self.channels))
        m[:, diagonal, diagonal] += np.tan(np.pi * nus)
        return m, (np.rint(nus) + np.rint(mu)).sum(axis=1)

    @cached_property
    def levels(self) -> tuple[Floats, Floats]:
        """Every ν, rising, and the amplitudes [level, channel].

        Sign changes of det M would miss close pairs, so the levels are counted. Each eigenvalue of
        M rises with ν between poles, so poles + positive eigenvalues goes up by one at each level.
        """
        grid = np.arange(max(self.above, NU_LOW), NU_HIGH, 0.3183)  # never a whole ν, a pole
        m, poles = self._matrix(self.channel_nu(grid))
        count = poles + (np.linalg.eigvalsh(m) > 0).sum(axis=1)
        if (np.diff(count) < 0).any() or not 50 < count[-1] - count[0] < 4000:
            raise InputError(f"A model gives no rising series of levels above ν = {grid[0]:g}.")
        index = np.arange(count[0], count[-1]) + 1
        after = np.searchsorted(count, index)
        nu, amplitude = self._refine(index, grid[after - 1], grid[after])
        for i in np.flatnonzero(np.diff(nu) < 1e-9):  # degenerate levels must be orthogonal
            amplitude[i : i + 2] = self._step(np.full(2, nu[i]), index[i : i + 2])[2]
        largest = np.take_along_axis(amplitude, np.abs(amplitude).argmax(axis=1)[:, None], 1)
        return nu, amplitude * np.sign(largest)

    @cached_property
    def slopes(self) -> Floats:
        """dν/dμ as [level, inner channel], from keeping the eigenvalue of M at zero.

        With xᵢ = Aᵢ·cos(πνᵢ)/νᵢ^(3/2), it is −ν³·((Uᵀx)/cos πμ)². For one channel that is −1.
        """
        nu, amplitude = self.levels
        nus = self.channel_nu(nu)
        mu, u = self._core(nus)
        x = amplitude * np.cos(np.pi * nus) / nus**1.5
        inner = np.einsum("lia,li->la", u, x) / np.cos(np.pi * mu)
        return -(nu[:, None] ** 3) * inner**2

    def _step(self, nu: Floats, index: Ints) -> tuple[Bools, Floats, Floats]:
        """Whether each ν is above the level of that index; Newton's step to it; its amplitudes."""
        nus = self.channel_nu(nu)
        rows = np.arange(len(nu))
        size = len(self.channels)
        m, poles = self._matrix(nus)
        values, vectors = np.linalg.eigh(m)
        vanishing = (size - (index - poles)).astype(int)  # the eigenvalue that must be zero
        which = vanishing.clip(0, size - 1)
        a = nus**1.5 * vectors[rows, :, which] / np.cos(np.pi * nus)
        norm = (a * a).sum(axis=1)
        step = np.where(which == vanishing, -values[rows, which] * nu**3 / (np.pi * norm), np.inf)
        return poles + (values > 0).sum(axis=1) >= index, step, a / np.sqrt(norm)[:, None]

    def _refine(self, index: Ints, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """Newton's method for all levels at once, with bisection where it strays or stalls."""
        nu = (low + high) / 2
        last = high - low
        left = np.arange(len(index))
        amplitude = np.empty((len(index), len(self.channels)))
        for _ in range(100):
            above, step, amplitude[left] = self._step(nu[left], index[left])
            high[left[above]] = nu[left[above]]
            low[left[~above]] = nu[left[~above]]
            going = (np.abs(step) > 1e-11) & (high[left] - low[left] > 1e-12)
            left = left[going]
            step = step[going]
            if not len(left):
                break
            new = nu[left] + step
            good = (low[left] < new) & (new < high[left]) & (np.abs(step) < 0.6 * last[left])
            new = np.where(good, new, (low[left] + high[left]) / 2)
            last[left] = np.abs(new - nu[left])
            nu[left] = new
        return nu, amplitude
