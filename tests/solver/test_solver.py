"""The solver by itself, on matrices that have nothing to do with atoms."""

import dense
import numpy as np
import pytest
from dense import assert_true
from pytest import approx

from rydexplore.solver import window
from rydexplore.solver.hamiltonian import Block, Coupling, Hamiltonian
from rydexplore.solver.leading import Search


@pytest.mark.quick
def test_a_narrow_crossing_is_drawn_straight_and_a_wide_one_bends():
    def ends(coupling):
        slope = np.array([[1, 0], [0, -1]], np.float32)
        mixing = np.array([[0, coupling], [coupling, 0]], np.float32)
        both = slice(0, 2)
        terms = [Coupling(1, [Block(both, both, slope)]), Coupling(0, [Block(both, both, mixing)])]
        x = np.linspace(0, 2, 20)
        h, state = Hamiltonian(np.array([-1.0, 1.0]), terms), np.ones((20, 1))
        lines = window.solve(h, x, state, np.tile([-2, 2], (20, 1)))
        return lines.values[[0, -1], lines.paths[[0, -1], 0]]

    assert ends(1e-3) == approx([-1, 1], abs=0.01) and (ends(0.3) < -1).all()


@pytest.mark.parametrize("seed", range(5))
def test_the_solver_on_random_matrices(seed):
    random, size = np.random.default_rng(seed), 250
    energy = np.append(0, random.uniform(-40, 40, size - 1))
    matrix = np.triu(random.normal(0, 0.1, (size, size)) * (random.random((size, size)) < 0.2), 1)
    everything = slice(0, size)
    block = Block(everything, everything, (matrix + matrix.T).astype(np.float32))
    h, x, state = (
        Hamiltonian(energy, [Coupling(1, [block])]),
        np.linspace(0.1, 2, 30),
        np.ones((30, 1)),
    )
    lines = window.solve(h, x, state, np.tile([-3, 3], (30, 1)))
    leading = Search(h, x, state, 1e-3, 1e-3, np.arange(size), lambda x, *_: 0 * x).run()
    for i in range(0, 30, 4):
        values, weights = dense.solve([(h, state[i])], x[i])
        assert_true(lines.values[i], lines.weights[i], values, weights, (-3, 3))
        if weights.max() > 0.55:
            assert leading.shift[i, 0] == approx(values[weights.argmax()], rel=1e-3, abs=1e-6)
