"""What a laser does to two atoms, given the lines of the pair.

It drives each atom from a ground state to its prepared sublevel, with the Rabi frequency f = Ω/2π
and the detuning Δ. The atoms are at rest, and nothing decays. With the lines k of the pair, of
shift Eₖ and weight wₖ, the states and their couplings are

    neither excited  ──  f/√2  ──  one excited  ──  f·√(wₖ/2)  ──  both excited, in k
    at 0                           at −Δ                           at Eₖ − 2Δ.

Frequencies are in GHz. Arrays of lines are [point, line].
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ...common.units import Floats, Ints
from ...solver.response import batches


class Pruning:
    """Which lines are left out, for speed."""

    dropped = 2e-3  # the share of D that may come from them
    dropped_dressed = 1e-4  # the same of a dressed shift, where the parts of lines may cancel
    rounded_to = 4  # a multiple of so many is kept, so that many points are solved together


def eigenstates(
    shift: Floats, weight: Floats, rabi: float, detuning: float
) -> tuple[Floats, Floats, Floats]:
    """Of the driven pair: the energies [point, state], and the amplitudes of neither and of one."""
    points, lines = shift.shape
    both = np.arange(2, lines + 2)
    h = np.zeros((points, lines + 2, lines + 2))  # only the lower triangle is read
    h[:, 1, 0] = rabi / np.sqrt(2)
    h[:, 1, 1] = -detuning
    h[:, both, 1] = rabi * np.sqrt(weight / 2)
    h[:, both, both] = shift - 2 * detuning
    energies, vectors = np.linalg.eigh(h)
    return energies, vectors[:, 0], vectors[:, 1]


def populations(
    shift: Floats, weight: Floats, rabi: float, detuning: float, t_ns: Floats
) -> tuple[Floats, Floats, Floats]:
    """Of neither, one and both against time, for the lines [line] at one point.

    Each amplitude is Σⱼ ⟨·|j⟩·exp(−2πi·Eⱼt)·⟨j|neither⟩, over the eigenstates j.
    """
    (energies,), (neither,), (one,) = eigenstates(shift[None], weight[None], rabi, detuning)
    evolved = np.exp(-2j * np.pi * np.multiply.outer(t_ns, energies)) * neither
    of_neither = np.abs(evolved @ neither) ** 2
    of_one = np.abs(evolved @ one) ** 2
    return of_neither, of_one, np.maximum(0, 1 - of_neither - of_one)


def double_excitation(shift: Floats, weight: Floats, rabi: float) -> Floats:
    """D: the probability of both, on resonance, averaged over 0 ≤ t ≤ 1/f.

    The mean of cos(2π(Eⱼ − Eₖ)t) over that time is sinc(2(Eⱼ − Eₖ)/f).

    >>> double_excitation(np.array([[0.0], [1], [2], [10]]), np.ones((4, 1)), rabi=1).round(5)
    array([0.375  , 0.19716, 0.07068, 0.00238])
    """
    part = weight / (rabi**2 + shift**2)  # about a line's part in D
    result = np.empty(len(shift))
    for points, shifts, weights in leading_lines(
        shift, weight, part, Pruning.dropped * part.sum(axis=1)
    ):
        energies, neither, one = eigenstates(shifts, weights, rabi, 0)
        mean = np.sinc(2 * (energies[:, :, None] - energies[:, None, :]) / rabi)
        result[points] = 1.0
        for terms in (neither * neither, one * neither):
            result[points] -= (terms[:, None, :] @ mean @ terms[:, :, None])[:, 0, 0]
    return np.maximum(result, 0.0)


def leading_lines(
    shift: Floats, weight: Floats, part: Floats, dropped: Floats
) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Batches of points, each with the shifts and weights of only the lines that matter there.

    The `part` of the other lines adds up to no more than `dropped`.
    """
    order = np.argsort(-part, axis=1)
    rest = np.cumsum(np.sort(part, axis=1), axis=1)
    needed = np.maximum(1, (rest > dropped[:, None]).sum(axis=1))
    sizes = Pruning.rounded_to * np.ceil(needed / Pruning.rounded_to).astype(int)
    for size, batch in batches(sizes):
        chosen = batch[:, None], order[batch, :size]
        yield batch, shift[chosen], weight[chosen]


def of_one_line(shift: Floats, rabi: float) -> Floats:
    """D, if the pair has a single line at each of some shifts."""
    return double_excitation(shift[:, None], np.ones((len(shift), 1)), rabi)


@cache
def threshold() -> float:
    """D for a single line at E = f, which defines the blockade radius."""
    return float(of_one_line(np.ones(1), 1.0)[0])


def dressed_shift(shift: Floats, weight: Floats, rabi: float, detuning: float) -> Floats:
    """The energy of the eigenstate that is mostly "neither", less its value for free atoms."""

    def energy(shift: Floats, weight: Floats) -> Floats:
        energies, neither, _ = eigenstates(shift, weight, rabi, detuning)
        return energies[np.arange(len(shift)), np.abs(neither).argmax(axis=1)]

    # A line acts as wₖ/(Eₖ − 2Δ). While Eₖ is small, only the share Eₖ/2Δ of that is the result.
    part = weight / np.hypot(shift - 2 * detuning, rabi)
    result = (part * np.minimum(1, np.abs(shift / (2 * detuning)))).sum(axis=1)
    together = np.empty(len(shift))
    for points, shifts, weights in leading_lines(
        shift, weight, part, Pruning.dropped_dressed * result
    ):
        together[points] = energy(shifts, weights)
    return together - energy(np.zeros((1, 1)), np.ones((1, 1)))
