"""Two atoms in different states, or of different elements."""

import numpy as np
import pytest
from cases import plain_c6
from numpy.testing import assert_allclose
from pytest import approx

import rydexplore as rx
from rydexplore.common.units import from_au

pytestmark = pytest.mark.quick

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
        assert plain_c6(one, *label) == approx(plain_c6(two, *label), rel=1e-4)
        assert one.c5(*label) == approx(two.c5(*label))
    matrix = one.c6_matrix(0.4, 0.9)
    assert_allclose(np.linalg.eigvalsh(matrix), sorted(s.value for s in one.eigenstates()))


def test_a_pair_of_equal_states_is_the_like_pair():
    assert rx.Pair("Sr 50 3S1", "sr 5s50s ³S₁").c6(1, 0) == rx.Pair("Sr 50 3S1").c6(1, 0)


def test_the_map_finds_the_resonances_of_rubidium_with_caesium():
    """The three under 3 MHz are from ARC's energies."""
    found = rx.Pair("Rb 60 S1/2", "Cs 60 S1/2").c6_map(range(55, 76), range(55, 76)).resonances
    closest = {(x.n1, x.n2): x for x in found if abs(x.defect) < 3e-3 and x.c3 > 0.1}
    assert {at: x.channel for at, x in closest.items()} == {
        (61, 65): "Rb 61 ²P₁/₂ + Cs 64 ²P₁/₂",
        (68, 67): "Rb 67 ²P₁/₂ + Cs 67 ²P₃/₂",
        (72, 75): "Rb 72 ²P₁/₂ + Cs 74 ²P₃/₂",
    }
    defects = [1e3 * closest[at].defect for at in sorted(closest)]
    assert defects == pytest.approx([2.6, 2.5, 2.6], abs=0.1)
    strengths = [x.c3**2 / abs(x.defect) for x in found]
    assert strengths == sorted(strengths, reverse=True) and len(found.table()) == len(found)


def test_the_c3_of_a_resonance_gives_its_two_lines():
    pair, r = rx.Pair("Rb 68 S1/2", "Cs 67 S1/2"), 14.0
    resonance = pair.c6_map([68], [67]).resonances[0]
    half = np.hypot(resonance.defect / 2, resonance.c3 / r**3)
    lines = pair.spectrum(r, window=(-0.02, 0.02))
    assert np.ptp(lines.shift[lines.overlap > 0.05]) == pytest.approx(2 * half, rel=0.02)


def test_a_pair_of_one_series_is_listed_once():
    found = rx.Pair("Rb 43 D5/2").c6_map(range(40, 47), range(40, 47)).resonances
    pairs = {(x.n1, x.n2) for x in found}
    assert (43, 43) in pairs and all(n1 <= n2 for n1, n2 in pairs)
    assert len({(x.n1, x.n2, x.channel) for x in found}) == len(found)


@pytest.mark.quick
def test_si_is_radians_per_second_and_metres():
    pair = rx.Pair("Rb 70 S1/2", "Rb 70 P3/2")
    assert pair.c6(unit="SI") / pair.c6() / 1e-27 == pytest.approx(2 * np.pi)
    assert pair.c3(unit="si") / pair.c3() / 1e-9 == pytest.approx(2 * np.pi)
    assert "c6_rad_per_s_m6" in pair.scan([70]).table("SI").columns
