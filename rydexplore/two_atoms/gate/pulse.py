"""The time-optimal CZ gate of Jandura and Pupillo, Quantum 6, 712 (2022), on the lines of a pair.

One qubit state of each atom is driven at a constant Rabi frequency Ω = 2πf, with the phase

    φ(t) = −SLOPE·Ωt − DEPTH·sin(RATE·Ωt),

where t counts from the middle of the pulse. A phase that changes is a detuning, so the Hamiltonian
is that of `driven/dynamics.py` plus φ′(t)·N, where N counts the excited atoms. If one driven atom
returns with the amplitude a, and two with b, the average fidelity is

    F = (|1 + 2a·e^(−iχ) − b·e^(−2iχ)|² + 1 + 2|a|² + |b|²) / 20.

The experiment calibrates the one-atom phase χ, and may take the pulse −φ in place of φ.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from ...units import Floats
from ..driven import dynamics

Complexes = NDArray[np.complex128]

# The pulse, as rydopt 0.4 finds it:
DURATION = 7.61141  # Ω·T
SLOPE = 0.07885
DEPTH = 0.61766
RATE = 1.21764

SIGNS = np.array([1.0, -1.0])  # of the two pulses ±φ
STEPS = 12  # in half of the pulse, and then twice as many. 1 − F is good to 1 %, or 10⁻⁷
DROPPED = 2e-3  # the share of the error that may come from lines which are left out, for speed
CALIBRATION_PHASES = 41  # χ is the best of so many, and then of so many around that one,
CALIBRATION_ROUNDS = 5  # so often


def phase(t: Floats) -> Floats:
    """φ at the times t, in 1/Ω from the middle of the pulse."""
    return -SLOPE * t - DEPTH * np.sin(RATE * t)


def errors(shift: Floats, weight: Floats, rabi: float) -> Floats:
    """1 − F at each point, if the gate is calibrated there. The lines are [point, line], in GHz.

    >>> found = errors(np.array([[0.0], [5], [20]]), np.ones((3, 1)), rabi=1)
    >>> [f"{x:.2g}" for x in found]
    ['0.4', '0.0081', '0.00055']
    """
    a, b = _one_atom()[:, None], two_atoms(shift, weight, rabi)
    centre, reach = np.zeros(b.shape), np.pi
    for _ in range(CALIBRATION_ROUNDS):
        offsets = np.linspace(-reach, reach, CALIBRATION_PHASES)
        turn = np.exp(-1j * (centre[..., None] + offsets))
        overlap = np.abs(1 + 2 * a[..., None] * turn - b[..., None] * turn**2)
        centre, reach = centre + offsets[overlap.argmax(axis=-1)], offsets[1] - offsets[0]
    fidelity = (overlap.max(axis=-1) ** 2 + 1 + 2 * np.abs(a) ** 2 + np.abs(b) ** 2) / 20
    return np.maximum(1 - fidelity.max(axis=0), 0.0)


def two_atoms(shift: Floats, weight: Floats, rabi: float) -> Complexes:
    """b as [sign, point]."""
    # A line turns the phase of b by about w·f/E, and takes about the square of that out of it.
    turning, taking = weight / np.hypot(rabi, shift), weight / (rabi**2 + shift**2)
    part = sum(x / x.sum(axis=1, keepdims=True) for x in (turning, taking))
    found = np.empty((len(SIGNS), len(shift)), complex)
    dropped = np.full(len(shift), DROPPED)
    for points, shifts, weights in dynamics.leading_lines(shift, weight, np.asarray(part), dropped):
        energies, neither, one = dynamics.eigenstates(shifts / rabi, weights, 1.0, 0.0)
        excited = 2 * np.eye(energies.shape[1]) - 2 * _projector(neither) - _projector(one)
        found[:, points] = _returning(energies, neither, excited)
    return found


@cache
def _one_atom() -> Complexes:
    """a for each sign."""
    energies, vectors = np.linalg.eigh([[[0.0, 0.5], [0.5, 0.0]]])
    return _returning(energies, vectors[:, 0], _projector(vectors[:, 1]))[:, 0]


def _projector(amplitudes: Floats) -> Floats:
    return amplitudes[:, :, None] * amplitudes[:, None, :]


def _returning(energies: Floats, ground: Floats, excited: Floats) -> Complexes:
    """The amplitude with which the `ground` state returns, as [sign, point].

    All is over the eigenstates of the drive without a phase, whose `energies` are in Ω. `excited`
    is the matrix of N. The second half of the pulse mirrors the first, so the result is ψᵀψ, with
    ψ from the middle. The error of that falls as the step squared, and two runs remove it.
    """
    coarse, fine = (_first_half(energies, ground, excited, x) for x in (STEPS, 2 * STEPS))
    psi = 4 * fine - coarse
    psi /= np.linalg.norm(psi, axis=1, keepdims=True)
    return (psi**2).sum(axis=1).T


def _first_half(energies: Floats, ground: Floats, excited: Floats, steps: int) -> Complexes:
    """ψ as [point, state, sign]. Each step evolves freely, and turns by exp(−i·Δφ·N) in its middle.

    There N is averaged over the step, so that a line which oscillates much faster stays harmless.
    """
    times, step = np.linspace(-DURATION / 2, 0, steps + 1, retstep=True)
    gaps = energies[:, :, None] - energies[:, None, :]
    counts, states = np.linalg.eigh(excited * np.sinc(gaps * step / (2 * np.pi)))
    out_of_middle = np.exp(-0.5j * step * energies)[:, :, None] * states
    into_middle = out_of_middle.swapaxes(1, 2)

    psi = ground[:, :, None].astype(complex)
    for change in np.diff(phase(times)):
        turn = np.exp(-1j * change * SIGNS * counts[:, :, None])
        psi = out_of_middle @ (turn * (into_middle @ psi))
    return psi
