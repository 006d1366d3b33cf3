"""The shift of every pair of an array."""

import numpy as np
import pytest
from every_multipole import Reference
from scipy.spatial.transform import Rotation

import rydexplore as rx
from rydexplore.two_atoms.laboratory import couplings

PAIR = rx.Pair("Sr 50 1P1")
LAB = PAIR.in_fields(bfield=20)


def test_each_pair_has_the_true_potential_at_its_own_distance_and_angle():
    found = LAB.couplings([[0, 0, 0], [0, 4, 0], [3, 0, -4]])
    for (i, j), r, theta in (((0, 1), 4, np.pi / 2), ((0, 2), 5, np.arctan2(3, 4))):
        shift, weight = Reference(PAIR, 0, 20, theta, 1, 1, size=1200).lines(r)
        assert found.shift[i, j] == pytest.approx(shift[weight.argmax()], rel=0.01)
        assert found.overlap[i, j] == pytest.approx(weight.max(), abs=0.01)
        assert found.low[i, j] < shift[weight.argmax()] < found.high[i, j]
    for matrix in (found.shift, found.low, found.high, found.overlap, found.converged):
        assert np.array_equal(matrix, matrix.T)
    assert not found.shift.diagonal().any() and found.converged[1, 2]
    assert [(x["first_atom"], x["second_atom"]) for x in found.table()] == [(0, 1), (0, 2), (1, 2)]


def test_moving_turning_about_z_and_renumbering_change_nothing():
    random = np.random.default_rng(7)
    places = random.uniform(-8, 8, (3, 3))
    order = [2, 0, 1]
    moved = Rotation.from_euler("z", 1.1).apply(places)[order] * [1, 1, -1] + 3
    expected = LAB.couplings(places).shift[np.ix_(order, order)]
    assert LAB.couplings(moved).shift == pytest.approx(expected, rel=1e-4)


def test_equal_pairs_are_solved_once(monkeypatch):
    solved = []
    solve = couplings.potential_of

    def counted(problem, r, tolerance):
        solved.extend(r)
        return solve(problem, r, tolerance)

    monkeypatch.setattr(couplings, "potential_of", counted)
    ladder = [(5.1 * i, 6.3 * j, 0) for i in range(10) for j in range(2)]
    assert LAB.couplings(ladder).shift.shape == (20, 20) and len(solved) == 19


@pytest.mark.quick
@pytest.mark.parametrize(
    ("positions", "cause"),
    [
        ([[0, 0, 0], [5, 0]], "atom 1 must be three numbers"),
        ([[0, 0, 0], [5, 0, 0], [9, np.nan, 0]], "atom 2 .* finite"),
        ([[0, 0, 0], ["5", 0, 0]], "atom 1 .* real number"),
        ([0, 5, 10], "atom 0 must be three numbers"),
        ([[0, 0, 0]], "2 to 200 atoms"),
        (None, "2 to 200 atoms"),
        (np.arange(603.0).reshape(-1, 3), "not for 201"),
        ([[0, 0, 0], [5, 0, 0], [5, 0.1, 0]], "Atoms 1 and 2 overlap: they are 0.1 µm apart"),
        ([[1, 1, 1]] * 3, "Atoms 0 and 1 overlap.* 2 more"),
    ],
)
def test_bad_positions_are_named(positions, cause):
    with pytest.raises(rx.InputError, match=cause):
        LAB.couplings(positions)


def test_unlike_atoms_come_two_at_a_time():
    lab = rx.Pair("Rb 60 S1/2", "Cs 60 S1/2").in_fields(bfield=5, theta=np.pi / 2)
    assert lab.couplings([[0, 0, 0], [7, 0, 0]]).shift[0, 1] == pytest.approx(lab.shift(7).shift)
    with pytest.raises(rx.InputError, match="one state"):
        lab.couplings([[0, 0, 0], [7, 0, 0], [14, 0, 0]])
