"""The intervals of 68 % in the laboratory: of ⟨C6⟩, of the shift at R, and of the blockade radius.

They have the sources of error and the random draws of `coefficients/interval.py`. Each is None if
the errors of a series that C6 depends on are unknown.

To solve the pair again for each draw would take minutes. So it is diagonalized once, in a small
basis. A draw adds δH, and the line is followed among the few eigenstates that δH mixes into it.
That gives the *change* of the shift, which is added to the true value.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...common.progress import checkpoint
from ...common.units import Floats, Ints, Range, from_au
from ..coefficients import dispersion, orientation
from ..coefficients.interval import Moves, draws
from ..coefficients.system import System
from ..coefficients.uncertainty import unknown
from ..diagonalized import ranking
from ..diagonalized.basis import x_of
from . import moves
from .in_fields import Setting, oriented
from .oriented import Oriented


class Sizes:
    """What is enough for the width of an interval."""

    parts = 600  # the largest of C6. The errors of the others are too small to count
    basis = 500  # pair states
    mixed = 10  # eigenstates that are followed together. The others are too far off to mix in
    min_rival = 1 / 4  # of the heaviest line's weight: such a line may lead in the true basis
    min_say = 0.03  # in the radius, beside that of the leading line. Other lines are left out
    min_power = 1.0  # of 1/R. A flatter line still falls off, a little further out


def of_c6(system: System, setting: Setting) -> Range | None:
    """⟨C6⟩ = −Σ V²/Δ is summed anew for each draw."""
    if unknown(system, 6):
        return None
    pair = oriented(system, setting)
    squares = pair.couplings(pair.state) ** 2
    i, j = ranking.leading(squares / np.abs(pair.pair.defects), Sizes.parts)
    square = squares[i, j]
    defect = pair.pair.defects[i, j]
    energy, strength = _with_model(system, setting, moves.of_intermediate(pair.pair, i, j), defect)
    drawn = draws(len(energy))
    parts = -square * (1 + drawn @ strength) / (defect + drawn @ energy)
    return _around(pair.means[6], (parts + square / defect).sum(axis=1))


def of_shifts(
    system: System, setting: Setting, r: Floats, shift: Floats, numerical_error: Floats
) -> list[Range] | None:
    """Around the true `shift` of the heaviest line at each `r`. All energies are in GHz."""
    if unknown(system, 6):
        return None
    bases = _small_bases(system, setting, oriented(system, setting, quadrupole=True))
    found = []
    for distance, true, error in zip(r, shift, numerical_error):
        checkpoint()
        lines = [line for basis in bases for line in basis.lines(distance)]
        least = Sizes.min_rival * max(line.weight for line in lines)
        rivals = [line for line in lines if line.weight > least]
        own = rivals[np.argmin([abs(line.shift - true) for line in rivals])]
        found.append(_around(true, own.changes(), error))
    return found


def of_radius(
    system: System, setting: Setting, quadrupole: bool, rabi: float, radius: float, error: float
) -> Range | None:
    """The radius moves so that D stays the same. Its numerical `error` is in µm.

    With x = E/f, a line has the say u = weight·x²/(1 + x²)² in D. If it falls as R⁻ᵖ,

        δ(ln R) = Σ u·δ(ln E) / Σ u·p.
    """
    if unknown(system, 6):
        return None
    shifted = setting.applied_to(system.multiplet, system.first)
    pair = Oriented(shifted, setting.theta, quadrupole, as_product=True)
    lines = [line for basis in _small_bases(system, setting, pair) for line in basis.lines(radius)]
    x = np.array([line.shift for line in lines]) / rabi
    say = np.array([line.weight for line in lines]) * x**2 / (1 + x**2) ** 2
    chosen = np.flatnonzero(say >= Sizes.min_say * say.max())
    logs = [np.log(np.abs(1 + lines[k].changes() / lines[k].shift)) for k in chosen]
    powers = [max(lines[k].power(), Sizes.min_power) for k in chosen]
    return _around(radius, radius * np.expm1(say[chosen] @ logs / (say[chosen] @ powers)), error)


def _around(value: float, changes: Floats, numerical_error: float = 0.0) -> Range:
    """The middle 68 %, which always holds the value. The numerical error adds in quadrature."""
    tail = NormalDist().cdf(-1)
    down, up = np.quantile(changes, [tail, 1 - tail])
    below = np.hypot(min(down, 0), numerical_error)
    above = np.hypot(max(up, 0), numerical_error)
    return float(value - below), float(value + above)


def _with_model(system: System, setting: Setting, moved: Moves, defect: Floats) -> Moves:
    """With one more source: the error of the model.

    It raises each part of C6 by one share of its size, so that they add up to it at zero field.
    """
    share = 0.0
    if (missed := system.model_error(system)) is not None:
        theta = np.array(setting.theta)
        state = orientation.prepared(system.multiplet, theta, setting.m1, setting.m2)
        gross = dispersion.sizes_at(system.multiplet, system.first)[0]
        change, size = (state @ system.layout.unpack(c6) @ state for c6 in (missed[0], gross))
        share = float(change / size)
    return Moves(
        energy=np.vstack([moved.energy, np.zeros(len(defect))]),
        strength=np.vstack([moved.strength, -share * np.sign(defect)]),
    )


class SmallBasis:
    """One family of pair states, and what each source does to them. Its `own` come first."""

    def __init__(self, system: System, setting: Setting, pair: Oriented, own: Ints) -> None:
        states = pair.arranged(own, Sizes.basis // len(pair.families))
        self.h = pair.basis_of(states, own).h
        self.own = np.arange(len(own))
        self._prepared = pair.state[own]
        i = states.space.one.state[states.states.i]
        j = states.space.two.state[states.states.j]
        self._moves = _with_model(system, setting, moves.of_pairs(pair.pair, i, j), states.energy)
        self._moves.strength[:, self.own] = np.append(moves.of_exchange(pair.pair), 0.0)[:, None]
        self._dipole = np.zeros((len(own), len(self.h)), np.float32)  # ⟨own|V·R³|state⟩
        self.h.terms[0].add_rows(self.own, 1.0, self._dipole)

        # The induced dipoles give each own state μ₁μ₂(1 − 3cos²θ)/R³.
        (one, change1), (two, change2) = (moves.of_induced_dipole(pair.pair, x) for x in (0, 1))
        c3 = from_au(3) * one * two * (1 - 3 * np.cos(pair.theta) ** 2)
        self._change_of_c3 = np.append(c3 * (change1 + change2), 0.0)

    def lines(self, r: float) -> list["Line"]:
        x = float(x_of(np.array(r)))
        h = np.diag(self.h.energy) + self.h.coupling(np.arange(len(self.h)), x)
        values, vectors = np.linalg.eigh(h)
        weights = (self._prepared @ vectors[self.own]) ** 2
        return [Line(self, x, values, vectors, k, weights[k]) for k in range(len(values))]

    def change(self, x: float, left: Floats, right: Floats) -> Floats:
        """⟨left|δH|right⟩ as [source, left, right], between columns over the basis.

        δH has the change of each energy on its diagonal, and that of each dipole beside it.
        """
        energy = self._moves.energy.copy()
        energy[:, self.own] += x * self._change_of_c3[:, None]
        half = x * self._moves.strength[:, None, :] / 2  # as the strength is a square
        from_left = left[self.own].T @ self._dipole
        from_right = self._dipole.T @ right[self.own]
        diagonal = (left.T * energy[:, None, :]) @ right
        return diagonal + (from_left * half) @ right + (left.T * half) @ from_right


class Line(NamedTuple):
    """The eigenstate at the `place` among all those of a basis, at x = 1/R³."""

    basis: SmallBasis
    x: float
    values: Floats
    vectors: Floats
    place: int
    weight: float

    @property
    def shift(self) -> float:
        return self.values[self.place]

    def power(self) -> float:
        """The p of R⁻ᵖ, from the slope dE/dx = ⟨dH/dx⟩."""
        vector = self.vectors[None, :, self.place].astype(np.float32)
        slope = (self.basis.h.slope_times(self.x, vector) * vector).sum()
        return float(3 * self.x * slope / self.shift)

    def changes(self) -> Floats:
        """Of its shift, for each draw. Where it splits, the part that is most like it counts."""
        gaps = self.values - self.shift
        vector = self.vectors[:, [self.place]]
        coupling = np.linalg.norm(self.basis.change(self.x, vector, self.vectors)[:, 0], axis=0)
        mixing_angle = np.arctan2(coupling, np.abs(gaps))
        near = np.union1d(np.argsort(-mixing_angle)[: Sizes.mixed], [self.place])

        by_source = self.basis.change(self.x, self.vectors[:, near], self.vectors[:, near])
        h = np.diag(gaps[near]) + np.tensordot(draws(len(by_source)), by_source, 1)
        vectors = np.linalg.eigh(h)[1]
        own = self.vectors[self.basis.own]
        likeness = np.abs(own[:, self.place] @ own[:, near] @ vectors)
        best = vectors[np.arange(len(h)), :, likeness.argmax(axis=1)]
        return np.einsum("dk,dkl,dl->d", best, h, best)  # far out, the eigenvalue is only rounding


def _small_bases(system: System, setting: Setting, pair: Oriented) -> list[SmallBasis]:
    return [SmallBasis(system, setting, pair, own) for own in pair.families]
