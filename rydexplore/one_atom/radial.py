"""Radial integrals in the Coulomb approximation, in atomic units.

The radial function of a level is the solution of the hydrogen equation, at the measured energy,
that decays at large r (a Whittaker function). It is integrated inwards in x = √r, where it
oscillates at a nearly constant rate, for all levels of a series at once.
"""

import numpy as np

from ..common.units import Bools, Floats, Ints

STEP = 0.25  # in x; nine points to a wavelength
SPLINE_ORDER = 5  # between those points, this is as accurate as they are
DEPTH = 5.0  # see `_buried`
DEEP_FROM = 10  # no barrier is that deep for a lower l


def wavefunctions(nu: Floats, l: Ints | int) -> Floats:
    """y[i, level] at x = (i + 1)·STEP, scaled so that ⟨a|rᵏ|b⟩ = Σ y_a y_b x²ᵏ."""
    start = (np.sqrt(2 * nu**2 + 12 * nu ** (4 / 3)) / STEP).astype(int)  # in the decaying tail
    x = STEP * np.arange(1, start.max() + 3)
    # With P(r) = √x f(x), the radial equation is f'' = g f. Here u = STEP² g.
    column = x[:, None]
    u = 4 * (STEP * column) ** 2 / nu**2
    u += STEP**2 * ((2 * l + 0.5) * (2 * l + 1.5) / column**2 - 8)
    is_buried = _buried(u, column, nu) if np.max(l) >= DEEP_FROM else slice(0)
    u[is_buried] = 0.0
    # Numerov's recurrence, with the factor expanded as 2 cosh √u, which is exact for constant g.
    factor = _polynomial(u, 1 / 360, 1 / 12, 1, 2)
    y = np.zeros_like(u)
    y[start, np.arange(len(nu))] = 1.0
    rows = list(y[::-1])
    for outer, here, inner, c in zip(rows, rows[1:], rows[2:], factor[-2::-1]):
        inner += c * here - outer
    y *= _polynomial(u, 1 / 1440, 1 / 12, 1)  # √(sinh √u / √u), from the recurrence to f itself
    # Unless ν is whole, the function diverges at r = 0. Cut it under the centrifugal barrier.
    y *= column * (column**2 >= l * (l + 1) / 4)
    y[is_buried] = 0.0
    # Normalize on ⟨r⟩, which is known exactly and, unlike the norm, is blind to the cut.
    y *= np.sqrt(mean_radius(nu, l) / np.einsum("i,ij,ij->j", x**2, y, y))
    return y


def _buried(u: Floats, x: Floats, nu: Floats) -> Bools:
    """Where the function has fallen by e^−DEPTH under the centrifugal barrier, by WKB.

    Further in, the error of the integration would grow faster than the function falls.
    """
    under_barrier = np.sqrt(np.maximum(u, 0) * (x < nu))  # r = ν² is always an allowed place
    return np.cumsum(under_barrier[::-1], axis=0)[::-1] > DEPTH


def _polynomial(u: Floats, *coefficients: float) -> Floats:
    """`np.polyval` in place, since making its temporary arrays takes longer than the sums."""
    total = coefficients[0] * u
    for coefficient in coefficients[1:-1]:
        total += coefficient
        total *= u
    total += coefficients[-1]
    return total


def integrals(a: Floats, b: Floats, k: int) -> Floats:
    """⟨a|rᵏ|b⟩ = ∫ P_a·rᵏ·P_b dr, between two sets of `wavefunctions`."""
    size = min(len(a), len(b))
    r = (STEP * np.arange(1, size + 1)) ** 2
    return (a[:size].T * r**k) @ b[:size]


def overlaps(a: Floats, b: Floats) -> Floats:
    """⟨a|b⟩ between functions of one l, at the effective quantum numbers `a` and `b`."""
    a = a[:, None]
    b = b[None, :]
    return 2 * np.sqrt(a * b) / (a + b) * np.sinc(a - b)


def at_radii(y: Floats, r: Floats) -> Floats:
    """R(r) = P(r)/r of one of the `wavefunctions`, by a spline through its points.

    One step in x spans dr = 2x·STEP and holds the probability y², so P = y/√(2x·STEP).
    """
    from scipy.ndimage import map_coordinates

    x = np.sqrt(r)
    places = np.reshape(x / STEP - 1, (1, -1))
    between = map_coordinates(y, places, order=SPLINE_ORDER).reshape(np.shape(r))
    return between / np.sqrt(2 * x * STEP) / r


def visible_radius(nu: float) -> float:
    """The turning point 2ν², and the tail beyond it, until P² is a thousandth of its peak."""
    return 2 * nu**2 + 4 * nu ** (4 / 3)


def mean_radius(nu: Floats, l: Ints | int) -> Floats:
    """⟨r⟩ = (3ν² − l(l + 1))/2."""
    return (3 * nu**2 - l * (l + 1)) / 2


def mean_square_radius(nu: Floats, l: Ints | int) -> Floats:
    return nu**2 * (5 * nu**2 + 1 - 3 * l * (l + 1)) / 2
