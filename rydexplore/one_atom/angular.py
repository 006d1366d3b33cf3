"""Angular factors. Matrices run over M ascending, with Condon-Shortley phases."""

from functools import cache
from math import comb, factorial, prod, sqrt

import numpy as np
from numpy.typing import NDArray

from ..common.units import Floats
from .terms import steps

Js = tuple[float, float]  # two angular momenta, or one with its projection


@cache
def f(n: float) -> float:
    """n!, for a whole number that may be a float."""
    return float(factorial(round(n)))


def _is_triangle(a: float, b: float, c: float) -> bool:
    return abs(a - b) <= c <= a + b and not (a + b + c) % 1


def _triangle(a: float, b: float, c: float) -> float:
    if not _is_triangle(a, b, c):
        return 0.0
    return sqrt(f(a + b - c) * f(a - b + c) * f(b + c - a) / f(a + b + c + 1))


def clebsch_gordan(j1: float, m1: float, j2: float, m2: float, j: float) -> float:
    """⟨j1 m1, j2 m2 | j, m1 + m2⟩, by Racah's formula in binomial coefficients, which are exact."""
    m = m1 + m2
    if abs(m) > j or abs(m1) > j1 or abs(m2) > j2 or not _is_triangle(j1, j2, j):
        return 0.0
    a = round(j1 + j2 - j)
    b = round(j1 - j2 + j)
    c = round(j2 - j1 + j)
    down1 = round(j1 - m1)
    up2 = round(j2 + m2)
    down = round(j - m)
    total = 0
    for t in range(min(a, down1, up2) + 1):
        total += (-1) ** t * comb(a, t) * comb(b, down1 - t) * comb(c, up2 - t)
    above = comb(a + b, a) * comb(a + c, a)
    below = comb(a + b + c + 1, a) * comb(a + b, down1) * comb(a + c, up2) * comb(b + c, down)
    return total * sqrt(above / below)


@cache
def six_j(a: float, b: float, c: float, d: float, e: float, g: float) -> float:
    """The Wigner symbol {a b c; d e g}, by Racah's formula."""
    triads = ((a, b, c), (a, e, g), (d, b, g), (d, e, c))
    if not (norm := prod(_triangle(*triad) for triad in triads)):
        return 0.0
    low = [sum(triad) for triad in triads]
    high = (a + b + d + e, b + c + e + g, a + c + d + g)
    return norm * sum(
        (-1) ** t * f(t + 1) / (prod(f(t - x) for x in low) * prod(f(x - t) for x in high))
        for t in range(int(max(low)), int(min(high)) + 1)
    )


def of_first(to: Js, start: Js, other: float, k: int) -> float:
    """⟨(a' b)J'‖T_k‖(a b)J⟩ / ⟨a'‖T_k‖a⟩, with `to` = (a', J'), `start` = (a, J), `other` = b."""
    a1, j1 = to
    a, j = start
    size = sqrt((2 * j1 + 1) * (2 * j + 1)) * six_j(a1, j1, other, j, a, k)
    return (-1) ** round(a1 + other + j + k) * size


def of_second(to: Js, start: Js, other: float, k: int) -> float:
    """As `of_first`, for the couplings (b a')J' and (b a)J."""
    return (-1) ** round(start[0] - to[0] + to[1] - start[1]) * of_first(to, start, other, k)


@cache
def tensor(to: float, start: float, k: int) -> Floats:
    """⟨J' M'|T_kq|J M⟩ with q = M' − M, for a reduced element of 1 (Wigner-Eckart)."""
    matrix = np.zeros((round(2 * to + 1), round(2 * start + 1)))
    for column, m in enumerate(steps(-start, start) if _is_triangle(start, k, to) else []):
        for q in range(-k, k + 1):
            if abs(m + q) <= to:
                matrix[round(m + q + to), column] = clebsch_gordan(start, m, k, q, to)
    return matrix / sqrt(2 * to + 1)


@cache
def multipole(to: float, start: float, k: int) -> Floats:
    """`tensor` / √((k + q)! (k − q)!).

    The factorials belong to the multipole expansion. With them included, the interaction of two
    atoms on the z axis is a plain product of two of these matrices: see `interaction`.
    """
    q = np.subtract.outer(steps(-to, to), steps(-start, start)).clip(-k, k).astype(int)
    return tensor(to, start, k) / factorial_roots(k)[q + k]


def factorial_roots(k: int) -> Floats:
    """√((k + q)! (k − q)!) for each q from −k to k."""
    return np.sqrt([f(i) * f(2 * k - i) for i in range(2 * k + 1)])


def prefactor(k1: int, k2: int) -> float:
    """The constant in front of the product of two `multipole` matrices."""
    return (-1) ** k2 * f(k1 + k2)


@cache
def total_m(j1: float, j2: float) -> Floats:
    """M1 + M2 of each |M1, M2⟩."""
    return np.add.outer(steps(-j1, j1), steps(-j2, j2)).ravel().astype(float)


def interaction(to: Js, start: Js, k1: int, k2: int) -> Floats:
    """The paper's D between the |M1, M2⟩ of two pairs (J1, J2), for reduced elements of 1.

    D = (−1)^k2·(k1 + k2)!·Σ_q T_k1,q ⊗ T_k2,−q, where T is a `multipole`. So M1 + M2 is kept.
    """
    product = np.kron(multipole(to[0], start[0], k1), multipole(to[1], start[1], k2))
    return prefactor(k1, k2) * product * (total_m(*to)[:, None] == total_m(*start))


@cache
def coupled_basis(j1: float, j2: float) -> tuple[tuple[Js, ...], Floats]:
    """The labels (K, Ω), and the states |K, Ω⟩ as columns over |M1, M2⟩."""
    labels = tuple((K, omega) for K in steps(abs(j1 - j2), j1 + j2) for omega in steps(-K, K))
    states = np.zeros((round(2 * j1 + 1), round(2 * j2 + 1), len(labels)))
    for column, (K, omega) in enumerate(labels):
        for m1 in steps(max(-j1, omega - j2), min(j1, omega + j2)):
            row = round(m1 + j1), round(omega - m1 + j2)
            states[*row, column] = clebsch_gordan(j1, m1, j2, omega - m1, K)
    return labels, states.reshape(len(labels), -1)


def spherical_harmonic(l: int, m: int, theta: Floats) -> Floats:
    """Y_lm at φ = 0, for θ from 0 to π."""
    from scipy.special import lpmv

    return sqrt((2 * l + 1) / (4 * np.pi) * f(l - m) / f(l + m)) * lpmv(m, l, np.cos(theta))


@cache
def _jy_eigenvectors(j: float) -> NDArray[np.complex128]:
    m = np.array(steps(-j, j)[:-1], dtype=float)
    raising = np.diag(np.sqrt(j * (j + 1) - m * (m + 1)), -1)
    return np.linalg.eigh((raising - raising.T) / 2j)[1]


def wigner_d(j: float, theta: Floats | float) -> Floats:
    """⟨j M'|exp(−iθ J_y)|j M⟩, with the shape of `theta` in front."""
    vectors = _jy_eigenvectors(j)
    phases = np.exp(-1j * np.multiply.outer(theta, steps(-j, j)))
    return ((vectors * phases[..., None, :]) @ vectors.conj().T).real


def rotation(j1: float, j2: float, theta: float, phi: float = 0.0) -> NDArray:
    """Turns a pair state from the z axis to the direction (θ, φ). Real when φ = 0."""
    turn = np.kron(wigner_d(j1, theta), wigner_d(j2, theta))
    return np.exp(-1j * phi * total_m(j1, j2))[:, None] * turn if phi else turn
