"""The pulse, against a direct integration of two atoms with three levels each."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

from rydexplore.two_atoms.gate import parts, pulse

pytestmark = pytest.mark.quick
T = 7.61141
QUBITS = [0, 1, 3, 4]  # 00, 01, 10 and 11, among the products of 0, 1 and r
DRIVE = np.outer([0, 0, 1], [0, 1, 0])  # from 1 to r
EXCITED = np.diag([0, 0, 1])


def on_both(one, two):
    return np.kron(one, np.eye(3)) + np.kron(np.eye(3), two)


def integrated(shifts, weights, sign, detunings=(0, 0), rate=0):
    """The diagonal of the gate. Frequencies are in Ω, and |rr⟩ is split into its lines."""
    lines = np.zeros((8 + len(shifts), 9))
    lines[:8, :8], lines[8:, 8] = np.eye(8), np.sqrt(weights)
    up = lines @ on_both(DRIVE, DRIVE) @ lines.T / 2
    alone = on_both(*((x - 0.5j * rate) * EXCITED for x in detunings)).diagonal()
    energy = np.append(alone[:8], alone[8] + np.array(shifts))

    def change(t, psi):
        turn = np.exp(1j * sign * (-0.07885 * t - 0.61766 * np.sin(1.21764 * t)))
        h = np.diag(energy) + turn * up + (turn * up).conj().T
        return (-1j * h @ psi.reshape(-1, 4)).ravel()

    start = np.eye(len(lines), dtype=complex)[:, QUBITS].ravel()
    end = solve_ivp(change, (-T / 2, T / 2), start, "DOP853", rtol=1e-9, atol=1e-10).y[:, -1]
    return end.reshape(-1, 4)[QUBITS].diagonal()


def infidelity(diagonal, chi):
    ideal = np.exp(1j * chi * np.array([0, 1, 1, 2])) * [1, 1, 1, -1]
    return 1 - (abs(ideal.conj() @ diagonal) ** 2 + (np.abs(diagonal) ** 2).sum()) / 20


def calibrated(diagonal):
    start = min(np.linspace(-np.pi, np.pi, 64), key=lambda chi: infidelity(diagonal, chi))
    around = {"bounds": (start - 0.1, start + 0.1), "options": {"xatol": 1e-9}}
    return minimize_scalar(lambda chi: infidelity(diagonal, chi), **around)


def ours(shifts, weights):
    return pulse.errors(np.array([shifts], float), np.array([weights], float), 1.0)[0]


@pytest.mark.parametrize(
    "shifts, weights, error",
    [
        ([0], [1], 0.4),
        ([5], [1], 8.12e-3),
        ([10], [1], 2.14e-3),
        ([-20], [1], 5.51e-4),
        ([100], [1], 2.25e-5),
        ([0, 50], [0.01, 0.99], 0.0222),
    ],
)
def test_the_values_of_an_independent_program(shifts, weights, error):
    assert ours(shifts, weights) == approx(error, rel=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_two_atoms_of_three_levels(seed):
    random = np.random.default_rng(seed)
    shifts = random.choice([-1, 1], 1 + seed) * 10 ** random.uniform(-0.5, 1.7, 1 + seed)
    weights = random.dirichlet(np.abs(shifts) ** 0.5)
    true = min(calibrated(integrated(shifts, weights, sign)).fun for sign in (1, -1))
    assert ours(shifts, weights) == approx(true, rel=0.01)


def test_the_constants_of_decay_and_detuning_belong_to_this_pulse():
    blockaded = [0.0], [0.0]  # no weight in |rr⟩
    perfect = calibrated(integrated(*blockaded, 1))
    assert perfect.fun < 1e-9
    decaying = integrated(*blockaded, 1, rate=1e-4)
    assert 1 - (np.abs(decaying) ** 2).mean() == approx(parts.TIME_EXCITED * 1e-4, rel=2e-3)
    detuned = infidelity(integrated(*blockaded, 1, (0.01, 0.01)), perfect.x)
    assert detuned == approx(parts.DETUNING_COST * 0.01**2, rel=0.01)


@settings(max_examples=30)
@given(st.floats(30, 3e4))
def test_no_large_shift_beats_with_the_time_steps(shift):
    assert ours([shift], [1]) == approx(0.225 / shift**2, rel=0.03, abs=1e-7)
