import dense
import numpy as np
import plain
import pytest
from cases import WITH_C6, paper_pair, plain_c6
from numpy.testing import assert_allclose
from pytest import approx

import rydexplore as rx
from rydexplore.two_atoms.diagonalized import ranking


def vector_of(pair, K, omega, term="C6"):
    return next(s.vector for s in pair.eigenstates(term) if (s.K, s.omega) == (K, omega))


@pytest.mark.parametrize("atom, series", WITH_C6)
def test_tends_to_c6_at_large_distance(atom, series):
    pair = paper_pair(f"{atom} 45 {series}")
    if (atom, series[0]) in (("K", "F"), ("Na", "F"), ("Li", "D"), ("Li", "F")):
        assert "C6 of one J holds only" in pair.notes[0]  # so there is no such limit to test
        return
    random = np.random.default_rng(WITH_C6.index((atom, series)))
    for label in {pair.labels[-1], pair.labels[random.integers(len(pair.labels))]}:
        curve = pair.potential(10 * pair.perturbative_radius(*label), *label, quadrupole=False)
        assert curve.basis_size > 0 and 0.9999 < curve.overlap < 1  # so it was diagonalized
        assert curve.shift == approx(plain_c6(pair, *label) / curve.r**6, rel=1e-3)


@pytest.mark.parametrize(
    "states, symmetry, K, omega, r, window",
    [
        (["Sr 50 1P1"], 1, 2, 0, [1.5, 2], (170, 4.2, 4)),
        (["Sr 50 1P1"], 1, 1, 0, [1.5], (220, 4.5, 4)),
        (["Sr 50 1S0"], 1, 0, 0, [1.6], (220, 4.5, 4)),
        (["Sr 36 3P1"], 1, 2, 2, [2, 8], (250, 2.6, 2)),
        (["Rb 60 S1/2"], 1, 1, 1, [2.8], (90, 3.2, 2)),
        (["Sr 50 1S0", "Sr 51 1S0"], -1, 0, 0, [2], (220, 4.5, 3)),
        (["Rb 60 S1/2", "Yb 54 1S0"], 1, 0.5, 0.5, [2.5], (130, 4, 2)),
    ],
)
def test_agrees_with_plain_dense_diagonalization(states, symmetry, K, omega, r, window):
    pair = paper_pair(*states, symmetry=symmetry)
    options = dict(zip(("window", "reach", "top_l"), window))
    shift, overlap = plain.potential(pair, vector_of(pair, K, omega), omega, r, **options)
    curve = pair.potential(r, K, omega, quadrupole=False)
    assert_allclose(curve.shift, shift, rtol=1e-3)
    assert_allclose(curve.overlap, overlap, atol=2e-3)
    assert (
        abs(curve.shift[0] * r[0] ** 6 / plain_c6(pair, K, omega) - 1) > 3e-3
    )  # so the test is not of C6 alone


def test_quadrupole_terms_agree_with_plain_dense_diagonalization():
    pair, r = paper_pair("Sr 50 1P1"), [2.0]
    options = {"window": 150, "reach": 3.6, "top_l": 4, "orders": ranking.QUADRUPOLE}
    shift = plain.potential(pair, vector_of(pair, 2, 2), 2, r, **options)[0]
    curve = pair.potential(r)
    assert_allclose(curve.shift, shift, rtol=1e-3)
    assert abs(curve.shift[0] / curve.combined[0] - 1) > 0.01


@pytest.mark.parametrize(
    "state, K, omega", [("Sr 50 1P1", 2, 1), ("Sr 50 1D2", 2, 0), ("Sr 45 3P2", 3, 1)]
)
def test_with_quadrupoles_tends_to_the_combined_curve(state, K, omega):
    pair = paper_pair(state)
    curve = pair.potential([22.0, 28.0], K, omega, quadrupole=True)
    assert curve.basis_size and (curve.overlap < 1).all()
    # What is left is the dipole-quadrupole term in second order, which falls as 1/R⁸.
    left = curve.shift - curve.combined
    assert (
        left[0] / left[1] == approx((28 / 22) ** 8, rel=0.1)
        and abs(left[1] / curve.shift[1]) < 2e-3
    )
    assert not np.allclose(curve.shift, curve.c6, rtol=0.1, atol=0)


@pytest.mark.parametrize(
    "state, K, omega", [("Sr 50 1P1", 2, 0), ("Sr 40 1S0", 0, 0), ("Ca 60 1S0", 0, 0)]
)
def test_crowded_region_agrees_with_diagonalizing_the_same_basis(state, K, omega):
    pair = paper_pair(state)
    curve = pair.potential(None, K, omega, basis_size=700)
    inner = np.flatnonzero(curve.reliable)[:10]
    assert curve.overlap[inner].min() < 0.75
    for i in inner:
        values, weights = dense.of_pair(curve, curve.r[i], 700)
        assert curve.shift[i] == approx(values[weights.argmax()], rel=1e-3)


@pytest.mark.parametrize("state", ["Sr 50 1S0", "Sr 61 3S1", "Rb 70 S1/2", "Yb 50 3S1"])
@pytest.mark.parametrize("tolerance", [1e-3, 1e-2])
def test_the_error_is_honest(state, tolerance):
    pair = rx.Pair(state)
    r = np.geomspace(*pair.perturbative_curves(1.0).focus, 30)
    curve, exact = pair.potential(r, tolerance=tolerance), pair.potential(r, basis_size=8000)
    sound = curve.reliable & exact.reliable
    assert sound.sum() > 15
    assert_allclose(curve.shift[sound], exact.shift[sound], rtol=tolerance + 1e-3)


def test_cs_61_d32_converges():
    curve = paper_pair("Cs 61 D3/2").potential()
    assert curve.reliable.sum() > 0.8 * (curve.overlap > 0.5).sum() > 40


def test_curves_follow_an_avoided_crossing_and_name_their_states():
    pair, r = paper_pair("Sr 36 3P1"), np.geomspace(4, 15, 60)
    result = pair.potential(r)
    own, other = result.curves[:2]
    assert_allclose(own.r, r)
    assert_allclose(own.shift, result.shift, rtol=1e-3)
    assert_allclose(own.overlap[: len(other.r)] + other.overlap, 1, atol=0.02)
    assert next(iter(own.states(15))) == "36 ³P₁ + 36 ³P₁"
    assert next(iter(other.states(other.r[-1]))) == pair.channels().table()[0]["intermediate_pair"]
    assert len(result.curve_table()) == sum(len(curve.r) for curve in result.curves)


def test_the_terms_left_out_are_flagged_where_they_reverse_the_sign():
    pair = paper_pair("Sr 50 1P1")
    dipole, full = (pair.potential([2.0, 6.0], 2, 1, quadrupole=x) for x in (False, True))
    assert dipole.shift[1] > 0 > full.shift[1] and dipole.incomplete[1]
    assert "reverse its sign" in dipole.notes[0] and "dipoles only" in dipole.notes[0]
    assert not full.incomplete.any()
    assert not paper_pair("Sr 61 3S1").potential([5.0, 9.0], quadrupole=False).incomplete.any()


@pytest.mark.quick
def test_agrees_with_pairinteraction():
    """Its version 2.7: |Δν| ≤ 4, L ≤ 3, ±150 GHz, with the quantum defects of data set 2025."""
    curve = paper_pair("Sr 50 1P1", dataset="2025").potential(
        [1.5, 2, 3, 5], 2, 0, quadrupole=False
    )
    assert_allclose(curve.shift, [0.920368, 0.164083, 0.0143630, 0.00066989], rtol=5e-4)


@pytest.mark.quick
def test_at_a_resonance_the_second_curve_is_the_other_branch():
    pair = paper_pair("Sr 36 3P1")
    channels, curve = pair.channels(), pair.potential(6.0, quadrupole=False)
    defect, coupling = channels.defect[0], -channels.contribution[0] * channels.defect[0] / 6**6
    branches = (defect + np.array([-1, 1]) * np.sqrt(defect**2 + 4 * coupling)) / 2
    other = curve.curves[1]
    assert [curve.shift, *other.shift] == approx(branches, rel=0.01)
    assert curve.overlap + other.overlap == approx(1, abs=1e-3)


@pytest.mark.quick
def test_breakdown_radius_is_where_c6_is_ten_percent_off():
    pair = paper_pair("Sr 50 1S0")
    there = pair.potential(pair.potential().breakdown_radius)
    assert abs(there.c6 / there.shift - 1) == approx(0.1, abs=2e-3)
    assert pair.potential([5.0, 6.0]).breakdown_radius == there.breakdown_radius


def test_combined_curve_has_both_limits():
    curves = paper_pair("Sr 50 1D2").perturbative_curves([0.002, 1e5], 2, 0)
    assert curves.combined == approx([curves.c6[0], curves.c5[1]], rel=1e-2)


@pytest.mark.quick
def test_distances_may_be_unsorted_repeated_or_huge():
    pair = paper_pair("Sr 50 1P1")
    curve = pair.potential([5, 2, 1e5, 5, 300], quadrupole=False)
    assert curve.shift[0] == curve.shift[3]
    assert_allclose(curve.shift, pair.c6() / curve.r**6, rtol=0.01)


def test_notes_report_the_assumptions_and_a_basis_that_is_too_small():
    notes = " ".join(paper_pair("Ca 40 3P1").potential(1.5).notes)
    assert "Ca ³P₀" in notes and "Ca ³F₂" in notes
    assert "hydrogenic" in " ".join(paper_pair("Sr 50 1D2").potential(2.0).notes)
    small = paper_pair("Sr 50 3D3").potential([2.0], basis_size=50)
    assert not small.reliable[0] and "converged" in " ".join(small.notes)


def test_a_note_says_from_where_the_quadrupoles_matter_by_one_per_cent():
    pair = paper_pair("Rb 36 P1/2")
    for r, matters in ((0.712, True), (4.0, True), (12.0, False)):
        without, full = pair.potential(r, quadrupole=False), pair.potential(r)
        assert (abs(without.shift / full.shift - 1) > 0.01) == matters
        assert ("by over 1 %" in " ".join(without.notes)) == matters
        assert not without.incomplete
