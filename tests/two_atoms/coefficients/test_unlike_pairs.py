"""Blockade, magnetic field and unlike pairs."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import brentq

import rydexplore as rx
from rydexplore.units import BOHR_MAGNETON, from_au


def test_blockade_of_one_eigenstate_has_the_closed_form():
    pair = rx.Pair("Sr 60 1S0")
    assert_allclose(pair.blockade(2.0).radius, (abs(pair.c6()) / 2e-3) ** (1 / 6), rtol=1e-6)


def test_blockade_counts_the_weak_eigenstates():
    pair, theta = rx.Pair("Sr 50 1P1"), np.pi / 2
    result = pair.blockade(1.0, theta)
    effective = sum(w / pair.c6(*x) ** 2 for x, w in pair.composition(theta).items()) ** -0.5
    assert result.radius_c6 == approx((effective / 1e-3) ** (1 / 6), rel=1e-5)

    def leak(r):  # in the laboratory basis, where the prepared state is the last one
        shifts, vectors = np.linalg.eigh(
            pair.c5_matrix(theta) / r**5 + pair.c6_matrix(theta) / r**6
        )
        return (vectors[-1] ** 2 * (1e-3 / shifts) ** 2)[vectors[-1] ** 2 > 1e-12].sum() - 1

    assert result.radius == approx(brentq(leak, 1.5, 2.8), rel=1e-3)
    assert result.radius < 0.75 * result.radius_c6 < 0.7 * result.radius_mean


def test_blockade_warns_where_perturbation_theory_fails():
    pair = rx.Pair("Sr 50 1S0")
    assert pair.blockade(1).valid.all() and "Warning" not in " ".join(pair.blockade(1).notes)
    assert not pair.blockade(2000).valid.any() and "Warning" in " ".join(pair.blockade(2000).notes)


def test_field_takes_the_eigenstates_to_a_single_sublevel():
    pair, r, theta = rx.Pair("Sr 50 3S1"), 5.0, 1.0
    result = pair.zeeman(r, theta, [0, 100])
    seen = result.weights[0] > 1e-9
    expected = sorted(
        (pair.c6(*x) / r**6, w[0]) for x, w in pair.angle_scan(theta).weights.items() if w > 1e-9
    )
    assert_allclose(
        np.column_stack([result.shifts[0], result.weights[0]])[seen], expected, rtol=1e-8
    )
    assert result.shift[1] == approx(pair.mean_c6(theta) / r**6, rel=1e-4)
    assert result.weights[1].max() > 0.9999


@pytest.mark.parametrize("series, g", [("1P1", 1), ("3S1", 2.0023), ("3P2", 1.5012)])
def test_distant_atoms_show_the_plain_zeeman_ladder(series, g):
    pair = rx.Pair(f"Sr 50 {series}")
    lowest = pair.zeeman(1000, 0.3, 2.0).shifts.min()
    assert lowest == approx(-4 * pair.a.term.J * g * BOHR_MAGNETON * 2, rel=1e-4)


def test_field_range_shrinks_near_a_resonance():
    far, near = (rx.Pair(state).zeeman(20, 1, 1).max_field for state in ("Sr 50 1P1", "Sr 36 3P1"))
    assert far > 100 and near < 0.1


# ARC 3.10.2 at θ = 0 with nRange = 10 and energyDelta = 1 THz, in our sign. Its call
# getC6perturbatively gives the direct term alone; the exchange term is the second value of
# getC6perturbativelyAngularChannel. For Sr ¹S₀ + ¹D₂ that value (−0.47892) is 3 % from the sum
# over ARC's own getRadialMatrixElement and getEnergy for n = 40 to 60, with the angular factor
# 2/15, so the sum is entered. ARC_SR holds the quantum defects that it uses for Sr.
ARC_SR = {
    "1S0": (3.269123, -0.177769, 3.4619),
    "1P1": (2.72415, -3.39, -220.0),
    "1D2": (2.384667, -42.03053, -619.0),
    "1F3": (0.090886, -2.4425, 61.896),
    "3S1": (3.3707725, 0.41979, -0.421377),
    "3P0": (2.88673, 0.433745, -1.8),
    "3P1": (2.88265, 0.39398, -1.1199),
    "3P2": (2.88163, -2.462, 145.18),
}


@pytest.fixture(scope="module")
def arc_data():
    data = rx.load_dataset("2025")
    for series, (d0, d2, d4) in ARC_SR.items():
        data = data.with_defect("Sr", series, delta0=d0, delta2=d2, delta4=d4)
    return data


@pytest.mark.parametrize(
    "a, b, direct, exchange",
    [
        ("Rb 60 S1/2", "Rb 61 S1/2", 292.436, 248.466),
        ("Rb 60 S1/2", "Yb 54 1S0", 61.994, 0),
        ("Sr 50 1S0", "Sr 50 1D2", 1.01995, -0.46537),
    ],
)
def test_unlike_pairs_agree_with_arc(a, b, direct, exchange, arc_data):
    for symmetry in (1, -1):
        pair = rx.Pair(a, b, dataset=arc_data, symmetry=symmetry)
        assert (pair.c6_direct(), pair.c6_exchange()) == approx((direct, exchange), rel=2e-3)
        assert pair.c6() == approx(pair.c6_direct() + symmetry * pair.c6_exchange())


def test_direct_matrix_of_two_triplet_levels_agrees_with_arc(arc_data):
    both = [rx.Pair("Sr 50 3S1", "Sr 51 3S1", dataset=arc_data, symmetry=s) for s in (1, -1)]
    arc = [70.893, 71.910, 71.910, 75.065, 75.065, 79.382, 80.544, 80.544, 84.052]
    assert_allclose(np.linalg.eigvalsh(sum(p.c6_matrix() for p in both) / 2), arc, rtol=2e-3)


def test_c3_follows_from_arcs_dipole_moment():
    pair = rx.Pair("Rb 60 S1/2", "Rb 60 P3/2")
    dipole = 2127.10  # getDipoleMatrixElement between the stretched states, in a.u.
    assert pair.c3() == approx(dipole**2 * from_au(3), rel=1e-3)
    assert pair.leading_term() == "C3" and pair.leading_term(r=0.1) == "C6"
    assert pair.potential(30.0).shift == approx(pair.c3() / 30**3, rel=1e-3)
    assert rx.Pair(pair.a, pair.b, symmetry=-1).c3() == approx(-pair.c3())


def test_c3_has_the_dipole_angular_law():
    pair, theta = rx.Pair("Sr 50 1S0", "Sr 50 1P1"), 0.8
    ratio = pair.c3_matrix(theta)[1, 1] / pair.c3_matrix(0)[1, 1]
    assert ratio == approx((3 * np.cos(theta) ** 2 - 1) / 2)


@pytest.mark.parametrize(
    "a, b", [("Sr 50 3S1", "Sr 49 3D2"), ("Cs 60 P3/2", "Sr 55 3P1"), ("Sr 48 3D3", "Sr 49 3D3")]
)
def test_the_order_of_the_atoms_does_not_matter(a, b):
    one, two = rx.Pair(a, b), rx.Pair(b, a)
    for label in one.labels:
        assert one.c6(*label) == approx(two.c6(*label), rel=1e-4)
        assert one.c5(*label) == approx(two.c5(*label))
    matrix = one.c6_matrix(0.4, 0.9)
    assert_allclose(np.linalg.eigvalsh(matrix), sorted(s.value for s in one.eigenstates()))


def test_a_pair_of_equal_states_is_the_like_pair():
    assert rx.Pair("Sr 50 3S1", "sr 5s50s ³S₁").c6(1, 0) == rx.Pair("Sr 50 3S1").c6(1, 0)
