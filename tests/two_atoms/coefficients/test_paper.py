"""The paper's tables, and reference values from an independent calculation with its Table II."""

import numpy as np
import pytest
from cases import paper_pair, scaled_c6
from pytest import approx

import rydexplore as rx

pytestmark = pytest.mark.quick

R2, R3, R6 = np.sqrt([1 / 2, 1 / 3, 1 / 6])
# (K, Ω): amplitudes for M1 falling from its largest value.
TABLE_I = {
    1: {
        (0, 0): [R3, -R3, R3], (1, 0): [R2, 0, -R2], (2, 0): [R6, 2 * R6, R6],
        (1, 1): [R2, -R2], (2, 1): [R2, R2], (2, 2): [1],
    },
    2: {
        (0, 0): [0.4320, -0.5593, 0.0331, -0.5593, 0.4320],
        (1, 0): [0.3717, -0.6015, 0, 0.6015, -0.3717],
        (2, 0): [0.2064, 0.1316, -0.9382, 0.1316, 0.2064],
        (3, 0): [0.6015, 0.3717, 0, -0.3717, -0.6015],
        (4, 0): [0.5204, 0.4121, 0.3445, 0.4121, 0.5204],
        (1, 1): [0.6971, -0.1184, 0.1184, -0.6971],
        (2, 1): [0.6250, -0.3307, -0.3307, 0.6250],
        (3, 1): [0.1184, 0.6971, -0.6971, -0.1184],
        (4, 1): [0.3307, 0.6250, 0.6250, 0.3307],
        (2, 2): [0.2810, -0.9177, 0.2810], (3, 2): [R2, 0, -R2], (4, 2): [0.6489, 0.3974, 0.6489],
        (3, 3): [-R2, R2], (4, 3): [R2, R2], (4, 4): [1],
    },
}  # fmt: skip
# Reference C6·n⁻¹¹ at n = 30, 50, 70; Table IV's (a, b, c); reference relative uncertainty at 50.
STRETCHED = {
    "Sr 1S0": ((-8.656, -13.910, -16.567), (3.2e-3, -0.51, 3.6), "0.022"),
    "Sr 3S1": ((13.570, 34.806, 54.548), (-2.387e-3, 1.211, -21.18), "0.20"),
    "Sr 1P1": ((1.9827, 2.4654, 2.8578), (-1.24e-4, 0.0349, 1.03), "0.012"),
    "Sr 1D2": ((2.475, 7.120, 10.466), (-1.65e-3, 0.365, -7.05), "0.015"),
    "Ca 1S0": ((6.552, 10.124, 12.257), (-1.793e-3, 0.3190, -1.338), "0.001"),
    "Yb 1S0": ((0.1928, 0.5031, 0.7351), (-9.84e-5, 0.0234, -0.421), "0.0032"),
    "Yb 1P1": ((1.578, 3.663, 5.138), (-7.74e-4, 0.167, -2.73), "0.0018"),
}


@pytest.mark.parametrize("series", ["1P1", "3P1", "3D1", "1D2", "3P2", "3D2"])
def test_table_i(series):
    states = paper_pair(f"Sr 50 {series}").eigenstates("C5")
    for (K, omega), printed in TABLE_I[int(series[-1])].items():
        state = next(s for s in states if (s.K, s.omega) == (K, omega))
        ours = state.vector[[sum(m) == omega for m in states.sublevels]][::-1]
        assert ours * np.sign(ours @ printed) == approx(printed, abs=5.1e-5)


@pytest.mark.parametrize("name", STRETCHED)
def test_stretched_states(name):
    (atom, series), (reference, polynomial, error) = name.split(), STRETCHED[name]
    for n, expected in zip((30, 50, 70), reference):
        ours, printed = scaled_c6(f"{atom} {n} {series}"), np.polyval(polynomial, n)
        assert ours == approx(expected, rel=5e-4)
        # As near to Table IV as the reference is; docs/paper.md explains what is left.
        assert abs(ours - printed) <= abs(expected - printed) + 5e-4 * abs(expected)
    pair = paper_pair(f"{atom} 50 {series}")
    assert f"{pair.c6_uncertainty() / abs(pair.c6()):.{len(error) - 2}f}" == error


def test_polynomial_fit_gives_table_iv_for_calcium():
    ours, n = paper_pair("Ca 50 1S0").scan().polynomial(), np.arange(30, 71)
    assert np.polyval(ours, n) == approx(np.polyval(STRETCHED["Ca 1S0"][1], n), rel=5e-3)


def test_every_eigenstate_of_sr_50_1p1():
    pair = paper_pair("Sr 50 1P1")
    labels = [(0, 0), (1, 0), (2, 0), (1, 1), (2, 1), (2, 2)]
    c6 = [pair.c6(*x, unit="au") / 50**11 for x in labels]
    assert c6 == approx([3.615, 0.928, 14.341, 4.735, 1.660, 2.465], abs=1e-3)
    c5 = [pair.c5(*x, unit="au") / 50**8 for x in labels]
    assert c5 == approx([0, 0, 5.741, 0, -3.827, 0.957], abs=1e-3)
    weights = pair.angle_scan(np.pi / 2, 1, 1).weights
    assert [weights[x][0] for x in labels] == approx([0.0217, 0, 0.3533, 0, 0.5, 0.125], abs=1e-4)
    means = pair.mean_c6(np.radians([0, 45, 90]), 1, 1, unit="au") / 50**11
    assert means == approx([2.465, 3.219, 6.284], abs=1e-3)
    assert pair.le_roy_radius() == approx(0.748, abs=5e-4)
    assert pair.scan([50]).critical_radius(2, 1) == approx([2.87], abs=5e-3)


def test_potential_of_figure_2():
    curve = paper_pair("Sr 50 1P1").potential([1.5, 2, 3, 5], K=2, omega=0, quadrupole=False)
    assert 1e3 * curve.shift == approx([894.4, 158.75, 13.884, 0.6475], rel=2e-4)
    assert 1e3 * curve.c6 == approx([888.2, 158.08, 13.878, 0.6475], rel=2e-4)
    assert curve.overlap[0] == approx(0.87, abs=5e-3)


def test_rounding_of_the_triplet_defect_explains_the_paper():
    unrounded = rx.load_dataset("2012").with_defect("Sr", "3S1", delta0=3.3705)
    for data, ends, defect in (("2012", (34.51, 38.51), -140), (unrounded, (33.18, 36.76), 59)):
        values = [
            s.value / 50**11 for s in paper_pair("Sr 50 3S1", dataset=data).eigenstates(unit="au")
        ]
        assert (min(values), max(values)) == approx(ends, abs=0.01)
        channels = paper_pair("Sr 35 3P1", dataset=data).channels()
        assert channels.names[0] == "35 ³S₁ + 36 ³S₁"
        assert 1e3 * channels.defect[0] == approx(defect, abs=1)


def test_table_iii_is_all_available():
    rows = {(row["atom"], row["series"]): row for row in rx.catalogue("2012")}
    full = ["Sr 1S0 3S1 1P1 3P0 3P1 3P2 1D2 3D1 3D2 3D3", "Ca 1S0 3P1", "Yb 1S0 1P1"]
    for atom, *names in map(str.split, full):
        for series in names:
            assert not rows[atom, series]["estimate"]
            assert paper_pair(f"{atom} 50 {series}").scan(range(30, 71)).has_c6
    for atom, series in (("Ca", "1P1"), ("Ca", "1D2"), ("Yb", "1D2")):
        pair = paper_pair(f"{atom} 40 {series}")
        assert rows[atom, series]["estimate"] and pair.c6() != 0
        assert "perturbed" in pair.notes[0] and pair.c6_uncertainty() is None
    assert "not measured" in paper_pair("Yb 40 1D2").notes[0]
    for series in ("3P2", "3D1", "3D2"):
        assert paper_pair(f"Ca 50 {series}").c5() != 0


def test_rubidium_follows_singer_and_arc():
    """Singer's polynomial lies 1 to 3 % above both us and ARC 3.10, over its whole range."""
    for n in range(30, 96, 5):
        singer = -(11.97 - 0.8486 * n + 3.385e-3 * n**2)  # J. Phys. B 38, S295 (2005)
        assert scaled_c6(f"Rb {n} S1/2") == approx(singer, rel=0.03)
    ours = [paper_pair(f"Rb {n} S1/2").c6() for n in (35, 70, 95)]
    assert ours == approx([0.18537, 862.7, 30967], rel=1e-3)


def test_estimates_for_other_atoms():
    assert [round(scaled_c6(f"{atom} 50 1S0")) for atom in ("Mg", "Zn", "Hg")] == [23, -17, -3]


def test_data_set_2025():
    expected = {"1S0": -14.76, "1P1": 2.512, "1D2": 7.245, "3S1": 34.09, "3D2": -6.19}
    assert {s: scaled_c6(f"Sr 50 {s}", dataset="2025") for s in expected} == approx(
        expected, rel=1e-3
    )
    assert scaled_c6("Sr 50 3D2") == approx(-20.79, rel=1e-3)
    channels = paper_pair("Sr 37 3D2", dataset="2025").channels()
    assert abs(channels.defect[channels.names.index("34 ³F₃ + 35 ³F₃")]) == approx(4.3, abs=0.05)


def test_calcium_defects_follow_the_nist_levels():
    """The corrected δ2 fit the levels; the printed ones do not."""
    levels = {
        "1S0": ({12: 48130.75, 15: 48621.53, 20: 48954.13, 25: 49092.19}, -3.96),
        "1P1": ({12: 48240.53, 15: 48669.83, 20: 48971.93, 25: 49100.72}, -0.114),
    }
    for series, (energies, misprint) in levels.items():
        misses = []
        for data in (
            rx.load_dataset("2012"),
            rx.load_dataset("2012").with_defect("Ca", series, delta2=misprint),
        ):
            nu, ca = data.series("Ca", series).nu[list(energies)], data["Ca"]
            misses.append(np.abs(ca.limit - ca.rydberg / nu**2 - list(energies.values())).max())
        assert misses[0] < 0.15 and misses[1] > 2


def test_calcium_perturber_term():
    x = (30 - 0.8859) ** -2
    expected = 0.8859 + 0.13 * x + 9.08e-4 / (x - 0.016767)
    assert rx.load_dataset("2012").series("Ca", "3D2").defect(30) == approx(expected, abs=1e-12)
