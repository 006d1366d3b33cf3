"""The c3, c5 and c6 matrices, for an array of n at once.

c6 is a sum over a few angular channels. Each is a fixed matrix times a radial sum over the
intermediate levels, and only the radial sum depends on n.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ..atoms import angular, radial
from ..atoms.series import N_TOP
from ..atoms.terms import Term
from ..errors import InputError
from ..units import Floats, Ints, from_au
from .coverage import coupled
from .manifold import Manifold, Side

REACH = 15  # intermediate levels on either side of the state; five figures even where terms cancel
_STEPS = np.arange(-REACH, REACH + 1)


class Ladder(NamedTuple):
    """The levels of one series around a state. Arrays are [n of the state, step]."""

    side: Side
    n: Ints
    energy: Floats  # from that of the state; NaN where there is no level
    dipole: Floats  # radial integral to the state; zero where there is no level


def _dipoles(side: Side, n: Ints, other: Side, levels: Ints) -> Floats:
    highest = max(n.max(), levels.max())
    return radial.table(side.series, other.series, 1, highest)[n[:, None], levels]


def ladder(side: Side, n: Ints, other: Side) -> Ladder:
    centre = n + round(other.series.typical_defect - side.series.typical_defect)
    levels = centre[:, None] + _STEPS
    levels[(levels < 0) | (levels > N_TOP)] = 0  # no series has a level 0
    energy = other.energy(levels) - side.energy(n)[:, None]
    return Ladder(other, levels, energy, _dipoles(side, n, other, levels))


class Channel(NamedTuple):
    """Intermediate pairs of two series. Arrays are [n of the state, step 1, step 2]."""

    one: Ladder
    two: Ladder
    defect: Floats  # the Förster defect, GHz; infinite where there is no such pair
    coupling: Floats  # product of the four radial integrals, (GHz µm³)²
    angular: Floats  # over |K, Ω⟩
    exchange: bool  # whether the second step ends in the exchanged pair


def channels(manifold: Manifold, n: Ints) -> Iterator[Channel]:
    """Every second-order path: the c6 matrix is the sum of −angular · Σ coupling / defect."""
    a, b, n2 = manifold.a, manifold.b, n + manifold.offset
    firsts = [ladder(a, n, other) for other in coupled(a)]
    seconds = firsts if manifold.identical else [ladder(b, n2, other) for other in coupled(b)]
    for one in firsts:
        for two in seconds:
            terms = a.term, b.term, one.side.term, two.side.term
            defect = one.energy[:, :, None] + two.energy[:, None, :]
            if manifold.exchanges and (one.side, two.side) == (b, a):
                # The exchanged pair belongs to the manifold: it acts in first order, as C3.
                swapped = (one.n == n2[:, None])[:, :, None] & (two.n == n[:, None])[:, None, :]
                defect[swapped] = np.inf
            defect[np.isnan(defect)] = np.inf
            if not defect.all():
                raise InputError(
                    f"{manifold.title()} is exactly degenerate with a pair of {one.side.label} and "
                    f"{two.side.label} levels, so C6 is undefined. Use quantum defects that differ."
                )
            step = from_au(3) * one.dipole[:, :, None] * two.dipole[:, None, :]
            yield Channel(one, two, defect, step**2, _second_order(*terms, False), False)
            if manifold.exchanges and (matrix := _second_order(*terms, True)).any():
                back = _dipoles(b, n2, one.side, one.n), _dipoles(a, n, two.side, two.n)
                coupling = from_au(3) * step * back[0][:, :, None] * back[1][:, None, :]
                yield Channel(one, two, defect, coupling, manifold.symmetry * matrix, True)


def c6_matrices(
    manifold: Manifold, n: Ints, *, exchange_only: bool = False, order: int = 1
) -> Floats:
    """c6 as [n, state, state]. `order` is the power of the Förster defect in the sum."""
    size = len(manifold.layout.labels)
    total = np.zeros((len(n), size, size))
    for channel in channels(manifold, n):
        if channel.exchange or not exchange_only:
            radial_sum = (channel.coupling / (-channel.defect) ** order).sum(axis=(1, 2))
            total += radial_sum[:, None, None] * channel.angular
    return total


def mixing_radii(manifold: Manifold, n: int, vectors: Floats) -> Floats:
    """For each column of `vectors`, the R at which other pairs mix in with a weight of 1.

    In first order that weight is (radius / R)⁶, and C6/R⁶ is off by about as much.
    """
    matrix = c6_matrices(manifold, np.array([n]), order=2)[0]
    return np.abs(np.einsum("is,ij,js->s", vectors, matrix, vectors)) ** (1 / 6)


def first_order_matrices(manifold: Manifold, n: Ints, power: int) -> Floats:
    """c3 (dipole-dipole) or c5 (quadrupole-quadrupole) as [n, state, state]."""
    a, b, n2, k = manifold.a, manifold.b, n + manifold.offset, (power - 1) // 2
    top, size = max(n.max(), n2.max()), len(manifold.layout.labels)
    total = np.zeros((len(n), size, size))
    if (direct := _first_order(a.term, b.term, k, False)).any():
        one = radial.table(a.series, a.series, k, top)[n, n]
        two = radial.table(b.series, b.series, k, top)[n2, n2]
        total += (one * two)[:, None, None] * direct
    if manifold.exchanges and (swap := _first_order(a.term, b.term, k, True)).any():
        across = radial.table(a.series, b.series, k, top)[n, n2]
        total += (manifold.symmetry * across**2)[:, None, None] * swap
    return from_au(power) * total


def matrices(manifold: Manifold, n: Ints, power: int) -> Floats:
    return c6_matrices(manifold, n) if power == 6 else first_order_matrices(manifold, n, power)


def le_roy_radius(manifold: Manifold, n: int) -> float:
    """In atomic units."""
    sides = (manifold.a, n), (manifold.b, n + manifold.offset)
    return float(
        2 * sum(radial.mean_square_radius(s.series.nu[x], s.term.L) ** 0.5 for s, x in sides)
    )


def _to_coupled(matrix: Floats, a: Term, b: Term, swapped: bool) -> Floats:
    """From ⟨a b|·|a b⟩, or ⟨b a|·|a b⟩ if `swapped`, to a symmetric matrix over |K, Ω⟩."""
    if swapped:
        shape = round(2 * b.J + 1), round(2 * a.J + 1), -1
        matrix = matrix.reshape(shape).swapaxes(0, 1).reshape(matrix.shape)
    states = angular.coupled_basis(a.J, b.J)[1]
    matrix = states.T @ (matrix + matrix.T) @ states / 2
    return np.where(np.abs(matrix) < 1e-14, 0.0, matrix)


@cache
def _first_order(a: Term, b: Term, k: int, swapped: bool) -> Floats:
    end = (b, a) if swapped else (a, b)
    return _to_coupled(angular.interaction(*end, a, b, k), a, b, swapped)


@cache
def _second_order(a: Term, b: Term, c: Term, d: Term, swapped: bool) -> Floats:
    end = (b, a) if swapped else (a, b)
    path = angular.interaction(c, d, *end, 1).T @ angular.interaction(c, d, a, b, 1)
    return _to_coupled(path, a, b, swapped)
