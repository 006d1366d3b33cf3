"""The c3, c5 and c6 matrices, for an array of n at once. They are packed: see `layout.py`.

    c6 = −Σₚ V|p⟩⟨p|V / Δₚ,

over the intermediate pairs p with the Förster defects Δₚ. They come in *channels*, each a pair of
ladders that one dipole step reaches. By Wigner and Eckart, ⟨p|V|M1, M2⟩ is the reduced dipole
element of each atom times an angular factor, which is the same all through a channel. So

    c6 = Σ_channels angular matrix · Σ_levels −(d₁·d₂)²/Δ.

Read on from `c6_matrices`.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.progress import checkpoint
from ...common.units import BOHR, Floats, Ints, from_au
from ...one_atom import angular
from ...one_atom.angular import Js
from ...one_atom.ladder import Ladder, Rung
from ...one_atom.orbitals import DIPOLE, MULTIPOLES
from .layout import Layout
from .multiplet import Multiplet

LEVELS_EACH_SIDE = 15  # of the state, in the sum. That gives five figures even where terms cancel
STEPS = np.arange(-LEVELS_EACH_SIDE, LEVELS_EACH_SIDE + 1)


class Coefficient(NamedTuple):
    """c3, c5 or c6, with its labelled eigenvalues [n, state] and eigenvectors, all packed."""

    matrices: Floats
    values: Floats
    vectors: Floats


class Steps(NamedTuple):
    """The levels of one ladder around a state. Arrays are [n of the state, step]."""

    ladder: Ladder
    n: Ints
    energy: Floats  # from that of the state; infinite where there is no level
    dipole: Floats  # the reduced element from the state

    def level(self, row: int, step: int) -> Rung:
        return self.ladder, int(self.n[row, step])


class Path(NamedTuple):
    """Two dipole-dipole steps through a channel: back to the pair, or to the exchanged pair."""

    coupling: Floats  # the product of the four reduced elements, (GHz µm³)²
    angular: Floats


class Channel(NamedTuple):
    """Intermediate pairs of two ladders. Arrays are [n of the state, step 1, step 2]."""

    one: Steps
    two: Steps
    defect: Floats  # the Förster defect, GHz; infinite where there is no such pair
    paths: list[Path]


def c6_matrices(multiplet: Multiplet, n: Ints) -> Floats:
    """c6 = Σ angular·Σ(−coupling/defect), for each n."""
    total = np.zeros((len(n), *multiplet.layout.members.shape))
    for channel in channels(multiplet, n):
        for path in channel.paths:
            radial_sum = (path.coupling / -channel.defect).sum(axis=(1, 2))
            total += radial_sum[:, None, None] * path.angular
    return total


def channels(multiplet: Multiplet, n: Ints) -> Iterator[Channel]:
    """Every intermediate pair once, with its defect Δ = (E₁′ − E₁) + (E₂′ − E₂)."""
    a = multiplet.a
    b = multiplet.b
    n2 = n + multiplet.offset
    firsts = intermediate(a, n)
    seconds = firsts if multiplet.identical else intermediate(b, n2)
    for i, one in enumerate(firsts):
        checkpoint()
        for two in seconds[i:] if multiplet.identical else seconds:
            defect = one.energy[:, :, None] + two.energy[:, None, :]
            if multiplet.exchanges and (one.ladder, two.ladder) == (b, a):
                # The exchanged pair belongs to the multiplet: it acts in first order, as C3.
                swapped = (one.n == n2[:, None])[:, :, None] & (two.n == n[:, None])[:, None, :]
                defect[swapped] = np.inf
            if not defect.all():
                raise InputError(
                    f"{multiplet.title()} is exactly degenerate with a pair of {one.ladder.label} "
                    f"and {two.ladder.label} levels, so C6 is undefined. Use defects that differ."
                )
            yield Channel(one, two, defect, _paths(multiplet, n, one, two))


def intermediate(state: Ladder, n: Ints) -> list[Steps]:
    """The levels that one dipole step reaches, with E′ − E and the reduced element d of each."""
    found = []
    for ladder in state.partners():
        rungs = ladder.around(state, n, STEPS)
        energy = ladder.energy[rungs] - state.energy[n, None]
        energy[np.isnan(energy)] = np.inf
        dipole = ladder.element(rungs, DIPOLE, state, n[:, None])
        found.append(Steps(ladder, rungs, energy, dipole))
    return found


def _paths(multiplet: Multiplet, n: Ints, one: Steps, two: Steps) -> list[Path]:
    """Back to the pair the coupling is (d₁·d₂)². To the exchanged pair it is d₁·d₂·d₁′·d₂′."""
    a = multiplet.a
    b = multiplet.b
    layout = multiplet.layout
    js = a.J, b.J
    through = one.ladder.J, two.ladder.J
    there = from_au(3) * one.dipole[:, :, None] * two.dipole[:, None, :]
    coupling = there**2
    if multiplet.identical:  # |p q⟩ and |q p⟩ are one pair, which counts twice
        coupling *= 2 * np.tri(len(STEPS)).T - np.eye(len(STEPS)) if one is two else 2
    paths = [Path(coupling, _second_order(layout, js, through, 0))]
    if multiplet.exchanges and one.ladder in b.partners() and two.ladder in a.partners():
        back1 = one.ladder.element(one.n, DIPOLE, b, n[:, None] + multiplet.offset)
        back2 = two.ladder.element(two.n, DIPOLE, a, n[:, None])
        coupling = from_au(3) * there * back1[:, :, None] * back2[:, None, :]
        paths.append(Path(coupling, _second_order(layout, js, through, multiplet.symmetry)))
    return paths


@cache
def _second_order(layout: Layout, js: Js, through: Js, exchange: int) -> Floats:
    """The angular matrix D†·D, where D leads from the pair to the sublevels of a channel."""
    there = angular.interaction(through, js, 1, 1)
    back = angular.interaction(through, js[::-1] if exchange else js, 1, 1)
    return _to_coupled(layout, back.T @ there, js, exchange)


def sizes_at(multiplet: Multiplet, n: int) -> Floats:
    """At one n: Σ V²/|Δ|, which is c6 if nothing cancelled; and Σ V²/Δ²."""
    total = np.zeros((2, *multiplet.layout.members.shape))
    for channel in channels(multiplet, np.array([n])):
        inverse = np.abs(1 / channel.defect.ravel())
        for path in channel.paths:
            total += ([inverse, inverse**2] @ path.coupling.ravel())[:, None, None] * path.angular
    return total


def first_order_matrices(multiplet: Multiplet, n: Ints, power: int) -> Floats:
    """c3 (dipole-dipole) or c5 (quadrupole-quadrupole) for each n."""
    a = multiplet.a
    b = multiplet.b
    n2 = n + multiplet.offset
    k = (power - 1) // 2
    layout = multiplet.layout
    multipole = MULTIPOLES[k]
    total = np.zeros((len(n), *layout.members.shape))
    if k == 2 and min(a.J, b.J) >= 1:  # a level has no dipole moment, by parity
        moments = a.element(n, multipole, a, n) * b.element(n2, multipole, b, n2)
        total += moments[:, None, None] * _first_order(layout, (a.J, b.J), k, 0)
    if multiplet.exchanges:
        across = b.element(n2, multipole, a, n) * a.element(n, multipole, b, n2)
        total += across[:, None, None] * _first_order(layout, (a.J, b.J), k, multiplet.symmetry)
    return from_au(power) * total


def matrices(multiplet: Multiplet, n: Ints, power: int) -> Floats:
    return c6_matrices(multiplet, n) if power == 6 else first_order_matrices(multiplet, n, power)


def le_roy_radius(multiplet: Multiplet, n: int) -> float:
    """In µm."""
    return 2 * BOHR * sum(ladder.radius(rung) for ladder, rung in multiplet.levels(n))


def _to_coupled(layout: Layout, matrix: Floats, js: Js, exchange: int) -> Floats:
    """From ⟨a b|·|a b⟩, or with `exchange` = ±1 from ±⟨b a|·|a b⟩, to a packed matrix."""
    if exchange:
        shape = round(2 * js[1] + 1), round(2 * js[0] + 1), -1
        matrix = exchange * matrix.reshape(shape).swapaxes(0, 1).reshape(matrix.shape)
    packed = layout.pack(layout.states.T @ (matrix + matrix.T) @ layout.states / 2)
    return np.where(np.abs(packed) < 1e-15, 0.0, packed)


@cache
def _first_order(layout: Layout, js: Js, k: int, exchange: int) -> Floats:
    matrix = angular.interaction(js[::-1] if exchange else js, js, k, k)
    return _to_coupled(layout, matrix, js, exchange)
