"""The time-optimal CZ gate of Jandura and Pupillo, Quantum 6, 712 (2022), on the lines of a pair.

One qubit state of each atom is driven at a constant Rabi frequency Ω = 2πf, with the phase

    φ(t) = −slope·Ωt − depth·sin(rate·Ωt),

where t counts from the middle of the pulse. A phase that changes is a detuning, so the Hamiltonian
is that of `driven/dynamics.py` plus φ′(t)·N, where N counts the excited atoms. If one driven atom
returns with the amplitude a, and two with b, the average fidelity is

    F = (|1 + 2a·e^(−iχ) − b·e^(−2iχ)|² + 1 + 2|a|² + |b|²) / 20.

A laboratory tunes the pulse to the shift of its pair, and calibrates the one-atom phase χ. It can
do neither anew for each shot.
"""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.units import Floats
from ..driven import dynamics


class Integration:
    """How exactly the pulse is followed."""

    steps = 12  # in half of it, and then twice as many. 1 − F is good to 1 %, or 10⁻⁷
    dropped = 2e-3  # the share of the error that may come from lines which are left out
    phases = 41  # χ is the best of so many, and then of so many around that one,
    rounds = 5  # so often


Complexes = NDArray[np.complex128]


class Pulse(NamedTuple):
    """Its `duration` is Ω·T."""

    duration: float
    slope: float
    depth: float
    rate: float

    def phase(self, t: Floats) -> Floats:
        """φ at the times t, in 1/Ω from the middle of the pulse."""
        return -self.slope * t - self.depth * np.sin(self.rate * t)


@cache
def _table() -> Floats:
    """Each row has f/E, and a pulse without error for one line at E."""
    lines = files("rydexplore").joinpath("data/pulses.csv").read_text("utf-8").splitlines()
    return np.loadtxt(lines, delimiter=",")


def tuned(shift: Floats, weight: Floats, rabi: float) -> Pulse:
    """The pulse of the table that suits these lines best.

    They act about as one line with f/E = Σ wₖ·f/Eₖ. One that is nearer to zero than f is a leak,
    which no pulse mends, so it counts as if it lay at f. A negative E takes the pulse −φ.
    """
    inverse = weight @ (np.sign(shift) * rabi / np.maximum(np.abs(shift), rabi))
    row = np.abs(_table()[:, 0] - abs(inverse)).argmin()
    duration, slope, depth, rate = _table()[row, 1:].tolist()
    sign = -1 if inverse < 0 else 1
    return Pulse(duration, sign * slope, sign * depth, rate)


def error(pulse: Pulse, b: Complexes, chance: Floats) -> float:
    """The mean of 1 − F over some shots, with the one χ that makes it least.

    `b` is from `two_atoms`, and the `chance` of each shot adds up to 1. The mean of the first
    square in F is its value at the mean of b, plus the variance of b.

    >>> shift, weight = np.array([[5.0], [4.75], [5.25]]), np.ones((3, 1))
    >>> pulse = tuned(shift[0], weight[0], rabi=1)
    >>> found = error(pulse, two_atoms(pulse, shift, weight, rabi=1), np.array([0, 0.5, 0.5]))
    >>> f"{found:.0e}"
    '2e-04'
    """
    a = one_atom(pulse)
    mean = chance @ b
    mean_square = chance @ np.abs(b) ** 2
    variance = mean_square - abs(mean) ** 2
    chi = 0.0
    reach = np.pi
    for _ in range(Integration.rounds):
        phases, step = np.linspace(chi - reach, chi + reach, Integration.phases, retstep=True)
        turn = np.exp(-1j * phases)
        overlap = np.abs(1 + 2 * a * turn - mean * turn**2)
        chi = phases[overlap.argmax()]
        reach = float(step)
    fidelity = (overlap.max() ** 2 + variance + 1 + 2 * abs(a) ** 2 + mean_square) / 20
    return max(1 - float(fidelity), 0.0)


def two_atoms(pulse: Pulse, shift: Floats, weight: Floats, rabi: float) -> Complexes:
    """b at each point. The lines are [point, line], in GHz."""
    # A line turns the phase of b by about w·f/E, and takes about the square of that out of it.
    turning = weight / np.hypot(rabi, shift)
    taking = weight / (rabi**2 + shift**2)
    part = turning / turning.sum(axis=1, keepdims=True) + taking / taking.sum(axis=1, keepdims=True)
    found = np.empty(len(shift), complex)
    dropped = np.full(len(shift), Integration.dropped)
    for points, shifts, weights in dynamics.leading_lines(shift, weight, part, dropped):
        energies, neither, one = dynamics.eigenstates(shifts / rabi, weights, 1.0, 0.0)
        # N = 2 − 2·|neither⟩⟨neither| − |one⟩⟨one|.
        excited = 2 * np.eye(energies.shape[1]) - 2 * _projector(neither) - _projector(one)
        found[points] = _returning(pulse, energies, neither, excited)
    return found


@cache
def one_atom(pulse: Pulse) -> complex:
    """a."""
    energies, vectors = np.linalg.eigh([[[0.0, 0.5], [0.5, 0.0]]])
    return _returning(pulse, energies, vectors[:, 0], _projector(vectors[:, 1])).item()


def _projector(amplitudes: Floats) -> Floats:
    return amplitudes[:, :, None] * amplitudes[:, None, :]


def _returning(pulse: Pulse, energies: Floats, ground: Floats, excited: Floats) -> Complexes:
    """The amplitude with which the `ground` state returns, at each point.

    All is over the eigenstates of the drive without a phase, whose `energies` are in Ω. `excited`
    is the matrix of N. The second half of the pulse mirrors the first, so the result is ψᵀψ, with
    ψ from the middle. The error of that falls as the step squared, and two runs remove it.
    """
    coarse = _first_half(pulse, energies, ground, excited, Integration.steps)
    fine = _first_half(pulse, energies, ground, excited, 2 * Integration.steps)
    psi = 4 * fine - coarse
    psi /= np.linalg.norm(psi, axis=1, keepdims=True)
    return (psi**2).sum(axis=1)


def _first_half(
    pulse: Pulse, energies: Floats, ground: Floats, excited: Floats, steps: int
) -> Complexes:
    """ψ as [point, state]. Each step evolves freely, and turns by exp(−i·Δφ·N) in its middle.

    There N is averaged over the step, so that a line which oscillates much faster stays harmless.
    """
    times, step = np.linspace(-pulse.duration / 2, 0, steps + 1, retstep=True)
    gaps = energies[:, :, None] - energies[:, None, :]
    counts, states = np.linalg.eigh(excited * np.sinc(gaps * step / (2 * np.pi)))
    out_of_middle = np.exp(-0.5j * step * energies)[:, :, None] * states
    into_middle = out_of_middle.swapaxes(1, 2)

    psi = ground[:, :, None].astype(complex)
    for change in np.diff(pulse.phase(times)):
        turn = np.exp(-1j * change * counts[:, :, None])
        psi = out_of_middle @ (turn * (into_middle @ psi))
    return psi[:, :, 0]
