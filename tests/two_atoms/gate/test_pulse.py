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
TIME_OPTIMAL = pulse.Pulse(7.61141, 0.07885, 0.61766, 1.21764)
QUBITS = [0, 1, 3, 4]  # 00, 01, 10 and 11, among the products of 0, 1 and r
DRIVE = np.outer([0, 0, 1], [0, 1, 0])  # from 1 to r
EXCITED = np.diag([0, 0, 1])


def on_both(one, two):
    return np.kron(one, np.eye(3)) + np.kron(np.eye(3), two)


def integrated(shifts, weights, shape, detunings=(0, 0), rate=0):
    """The diagonal of the gate. Frequencies are in Ω, and |rr⟩ is split into its lines."""
    lines = np.zeros((8 + len(shifts), 9))
    lines[:8, :8], lines[8:, 8] = np.eye(8), np.sqrt(weights)
    up = lines @ on_both(DRIVE, DRIVE) @ lines.T / 2
    alone = on_both(*((x - 0.5j * rate) * EXCITED for x in detunings)).diagonal()
    energy = np.append(alone[:8], alone[8] + np.array(shifts))
    T, slope, depth, rate = shape

    def change(t, psi):
        turn = np.exp(1j * (-slope * t - depth * np.sin(rate * t)))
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


def ours(shifts, weights, shape=None):
    """With the tuned pulse, unless another is given."""
    shifts, weights = np.array([shifts], float), np.array([weights], float)
    shape = shape or pulse.tuned(shifts[0], weights[0], 1.0)
    return pulse.error(shape, pulse.two_atoms(shape, shifts, weights, 1.0), np.ones(1))


def untuned(shifts, weights):
    """With the better of the time-optimal pulses ±φ."""
    mirrored = pulse.Pulse(*np.multiply(TIME_OPTIMAL, [1, -1, -1, 1]))
    return min(ours(shifts, weights, x) for x in (TIME_OPTIMAL, mirrored))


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
    assert untuned(shifts, weights) == approx(error, rel=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_two_atoms_of_three_levels(seed):
    random = np.random.default_rng(seed)
    shifts = random.choice([-1, 1], 1 + seed) * 10 ** random.uniform(-0.5, 1.7, 1 + seed)
    weights = random.dirichlet(np.abs(shifts) ** 0.5)
    shape = pulse.tuned(shifts, weights, 1.0)
    true = calibrated(integrated(shifts, weights, shape)).fun
    assert ours(shifts, weights) == approx(true, rel=0.01, abs=1e-6)


@pytest.mark.parametrize("shift", [300, 30, -10, 5, 3.83, -2.5, 2])
def test_the_tuned_pulse_has_next_to_no_error(shift):
    """What is left comes from the step between the rows of the table."""
    shape = pulse.tuned(np.array([shift]), np.ones(1), 1.0)
    assert calibrated(integrated([shift], [1], shape)).fun < untuned([shift], [1]) / 100


def test_every_pulse_of_the_table_suits_its_own_shift():
    for inverse, *shape in pulse._table()[1:]:
        lines = [1 / inverse], [1]
        assert ours(*lines, pulse.Pulse(*shape)) < untuned(*lines) / 50 + 1e-7


@pytest.mark.parametrize(
    "shift, shape, error",
    [
        (10, (7.5845, -0.0030, -0.6268, 1.1276), 1.8e-5),
        (5, (7.5231, -0.0012, -0.5670, 1.2461), 1.3e-4),
        (3.83, (7.643, 0.1735, 0.683, 1.2047), 2.2e-4),
    ],
)
def test_a_spread_of_r_against_the_pulses_of_an_independent_program(shift, shape, error):
    """Its values are those of a χ that is calibrated anew at each R, which flatters them."""
    x, chance = np.polynomial.hermite_e.hermegauss(7)
    shifts, chance = shift / (1 + 0.0083 * x) ** 6, chance / chance.sum()
    theirs, tuned = pulse.Pulse(*shape), pulse.tuned(np.array([shift]), np.ones(1), 1.0)
    assert chance @ [ours([e], [1], theirs) for e in shifts] == approx(error, rel=0.2)

    def with_one_phase(shape):
        b = pulse.two_atoms(shape, shifts[:, None], np.ones((7, 1)), 1.0)
        return pulse.error(shape, b, chance)

    assert error < with_one_phase(tuned) < with_one_phase(theirs)
    gates = [integrated([e], [1], tuned) for e in shifts]
    chi = calibrated(gates[3]).x
    assert with_one_phase(tuned) == approx(chance @ [infidelity(x, chi) for x in gates], rel=0.03)


@pytest.mark.parametrize("shift, tolerance", [(100, 0.01), (10, 0.08), (5, 0.15), (3.83, 0.15)])
def test_the_constants_of_decay_and_detuning_hold_for_the_tuned_pulses(shift, tolerance):
    lines = [shift], [1.0]
    shape = pulse.tuned(*map(np.array, lines), 1.0)
    perfect = calibrated(integrated(*lines, shape))
    decaying = integrated(*lines, shape, rate=1e-4)
    lost = np.mean(np.abs(integrated(*lines, shape)) ** 2 - np.abs(decaying) ** 2)
    assert lost == approx(parts.TIME_EXCITED * 1e-4, rel=tolerance)
    for one, two in (0.01, 0), (0.01, 0.01), (0.01, -0.01), (0.004, 0.012):
        either_way = [integrated(*lines, shape, (x * one, x * two)) for x in (-1, 1)]
        added = np.mean([infidelity(x, perfect.x) for x in either_way]) - perfect.fun
        assert added == approx(parts.detuning_error(one, two, 1.0), rel=2 * tolerance)


@settings(max_examples=30)
@given(st.floats(30, 3e4))
def test_no_large_shift_beats_with_the_time_steps(shift):
    assert untuned([shift], [1]) == approx(0.225 / shift**2, rel=0.03, abs=1e-7)
