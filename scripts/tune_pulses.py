"""Makes rydexplore/data/pulses.csv: for each f/E, a CZ pulse without error for one line at E.

A pulse has four numbers and must meet four conditions, so there are a few at each E. We search from
many starts, and take the one that gives the least error in a typical gate. Frequencies are in Ω.
"""

from pathlib import Path

import numpy as np
from scipy.linalg import expm

TABLE = Path(__file__).parents[1] / "rydexplore/data/pulses.csv"
HEAD = "f/E,duration,slope,depth,rate (made by scripts/tune_pulses.py)"
INVERSES = np.linspace(0, 1, 161)[1:] ** 2  # f/E, closer together where the errors are small
TIME_OPTIMAL = np.array([7.61141, 0.07885, 0.61766, 1.21764])  # for E = ∞, from rydopt 0.4
MIRROR = np.array([1, -1, -1, 1])  # turns φ into −φ
STARTS = 40
SCATTER = np.array([0.3, 0.15, 0.2, 0.15])  # of those
STEPS = 300  # in time
ROUNDS = 25  # of Gauss and Newton,
DAMPING = 1e-5  # which keeps them from going far for an error that is under about this
NUDGE = 1e-6  # for a derivative
SPREAD = 0.05  # of E, over E, in a typical gate
COST_OF_TIME = 4e-4  # its error from decay and noise, for each 1/Ω
UNMENDED = 30  # the weight of an error at the very E, since a tuned pulse should have none

DRIVE = np.array([[0, 0, 0], [0, 0, 1], [0, 1, 0]]) / 2  # between the levels 0, 1 and r of an atom
FIRST, SECOND = np.divmod(np.arange(9), 3) == np.array(2)  # whether each atom is in r
IS_QUBIT = ~(FIRST | SECOND)  # 00, 01, 10 and 11


def evolved(pulses, shift):
    """The sum of the four qubit states after each pulse, as [pulse, product]. They never mix."""
    duration, slope, depth, rate = pulses.T[..., None]
    excited = 1.0 * FIRST + SECOND
    h = np.kron(DRIVE, np.eye(3)) + np.kron(np.eye(3), DRIVE) + np.diag(shift * FIRST * SECOND)
    half_step = expm(-0.5j * duration[..., None] / STEPS * h)
    t = duration * np.linspace(-0.5, 0.5, STEPS + 1)
    phase = -slope * t - depth * np.sin(rate * t)

    psi = np.tile(IS_QUBIT[:, None], (len(pulses), 1, 1)).astype(complex)
    for turn in np.exp(-1j * np.diff(phase).T[..., None, None] * excited[:, None]):
        psi = half_step @ (turn * (half_step @ psi))
    return psi[..., 0]


def faults(pulses, shift):
    """What stays excited, and how far the phase of two atoms is off."""
    psi = evolved(pulses, shift)
    _, a, _, b = psi[:, IS_QUBIT].T
    left = psi[:, ~IS_QUBIT]
    return np.column_stack([left.real, left.imag, np.angle(-b / a**2)])


def mended(pulses, shift):
    for _ in range(ROUNDS):
        here = faults(pulses, shift)
        slopes = np.stack([faults(pulses + NUDGE * x, shift) - here for x in np.eye(4)], 1) / NUDGE
        damping = DAMPING + (here**2).sum(axis=1)[:, None, None]
        normal = slopes @ slopes.swapaxes(1, 2) + damping * np.eye(4)
        pulses = pulses - np.linalg.solve(normal, slopes @ here[..., None])[..., 0]
    return pulses


def typical_errors(pulses, shift):
    centre = evolved(pulses, shift)
    turn = np.exp(1j * np.angle(centre[:, 1:2]))
    ideal = turn ** np.array([0, 1, 1, 2]) * [1, 1, 1, -1]

    def error(psi):
        gate = psi[:, IS_QUBIT]
        overlap = (ideal.conj() * gate).sum(axis=1)
        return 1 - (np.abs(overlap) ** 2 + (np.abs(gate) ** 2).sum(axis=1)) / 20

    spread = np.mean([error(evolved(pulses, shift * (1 + x))) for x in (-SPREAD, SPREAD)], axis=0)
    return UNMENDED * error(centre) + spread + COST_OF_TIME * np.abs(pulses[:, 0])


def main():
    random, rows = np.random.default_rng(0), [np.append(0, TIME_OPTIMAL)]
    for inverse in INVERSES:
        known = np.array([rows[-1][1:], TIME_OPTIMAL, MIRROR * TIME_OPTIMAL])
        others = random.normal(random.choice(known, STARTS), SCATTER)
        pulses = mended(np.vstack([known, others]), 1 / inverse)
        rows.append(np.append(inverse, pulses[typical_errors(pulses, 1 / inverse).argmin()]))
    np.savetxt(TABLE, rows, "%.5f", ",", header=HEAD)


if __name__ == "__main__":
    main()
