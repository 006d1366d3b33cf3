"""The reduction of a large Hamiltonian to its response near zero, against dense linear algebra."""

import numpy as np
import pytest
from pytest import approx
from scipy.sparse import csr_array

from rydexplore.solver import response
from rydexplore.solver.response import Samples, Sparse

pytestmark = pytest.mark.quick
SIZE = 300
X = np.linspace(0.3, 1, 24)
SAMPLES = Samples(X, shift=0.5 * X**3, coupling=0.5 * X**3)


def hamiltonian(seed):
    """Two own states at zero, a few more near it, and the rest far away."""
    random = np.random.default_rng(seed)
    far = random.choice([-1, 1], SIZE - 8) * random.uniform(4, 40, SIZE - 8)
    energy = np.r_[0, 0, random.uniform(-0.5, 0.5, 6), far]

    def term(size):
        upper = np.triu(random.normal(0, size, (SIZE, SIZE)) * (random.random((SIZE, SIZE)) < 0.3))
        return csr_array((upper + upper.T).astype(np.float32))

    return Sparse(
        energy, {3: term(0.1), 4: term(0.03)}, {6: np.diag([0.02, -0.01])}, np.r_[0.8, 0.6]
    )


def dense(h, x):
    """H at x, and the prepared state."""
    matrix = np.diag(h.energy) + sum(x**power * v.toarray() for power, v in h.terms.items())
    matrix[:2, :2] += x**6 * h.own_terms[6]
    return matrix, np.pad(h.prepared, (0, SIZE - 2))


def exact_responses(h):
    """u of length 1 at each sample, as its real and its imaginary part."""
    found = []
    for x, width in zip(X, SAMPLES.width):
        matrix, prepared = dense(h, x)
        u = np.linalg.solve(matrix - 1j * width * np.eye(SIZE), prepared)
        found.append(u / np.linalg.norm(u))
    return np.array([np.real(found), np.imag(found)], np.float32)


@pytest.mark.parametrize("kept, tolerance", [(SIZE, 1e-3), (40, 0.15)])
def test_the_response_is_exact_with_every_state_kept_and_near_with_few(kept, tolerance):
    h = hamiltonian(0)
    states = np.argsort(np.abs(h.energy), kind="stable")[:kept]
    miss = response.responses(h, states, SAMPLES, blur=0.01, depth=1) - exact_responses(h)
    assert np.linalg.norm(miss, axis=(0, 2)).max() < tolerance


@pytest.mark.parametrize("seed", range(3))
def test_the_states_that_are_needed_give_a_better_response_than_as_many_others(seed):
    h = hamiltonian(seed)
    exact = exact_responses(h)
    need = response.need_to_keep(h, SAMPLES, exact)
    ranked = 2 + np.argsort(-need[2:])

    def miss(others):
        found = response.responses(h, np.r_[0, 1, others], SAMPLES, blur=0.01, depth=1)
        return np.linalg.norm(found - exact, axis=(0, 2)).max()

    assert np.abs(h.energy[ranked[:3]]).max() < 0.5
    assert miss(ranked[:40]) < 0.2 * miss(ranked[40:80])


@pytest.mark.parametrize("seed", range(3))
def test_a_few_states_give_the_lines_near_zero_between_the_samples(seed):
    h = hamiltonian(seed)
    found = response.responses(
        h, np.argsort(np.abs(h.energy), kind="stable")[:60], SAMPLES, 0.01, 2
    )
    reduced = response.reduce(h, SAMPLES, found, precision=0.005)
    assert reduced.sizes[-1] < SIZE / 4
    between = (X[1:] + X[:-1]) / 2
    for x, shift, weight, _ in zip(between, *reduced.lines(between)):
        matrix, prepared = dense(h, x)
        z = 0.05j * x**3
        exact = prepared @ np.linalg.solve(matrix - z * np.eye(SIZE), prepared)
        assert weight.sum() == approx(1)
        assert np.sum(weight / (shift - z)) == approx(exact, rel=0.02)

    x = np.array([0.9])
    shift, _, slope = reduced.lines(x)
    assert slope == approx((reduced.lines(x * (1 + 1e-6))[0] - shift) / 1e-6, abs=1e-3)
