"""The multichannel isotopes: against other programs, measurements and limiting cases."""

import re

import multichannel_values as known
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import rydexplore as rx
from rydexplore.datasets import lookup
from rydexplore.datasets.sets import FOLDER

DATA = rx.load_dataset("multichannel")


def level(name):
    return rx.Level(name, DATA)


@pytest.mark.quick
def test_levels():
    for name, energy in known.COMPUTED:
        assert level(name).energy == approx(energy, abs=5e-5), name


@pytest.mark.quick
def test_measured_levels():
    """Within the scatter of the published fits: 21 MHz at worst for Yb, and 67 MHz for ⁸⁷Sr."""
    for name, energy in known.MEASURED:
        allowed = {"174Yb": 0.022, "88Sr": 0.01, "87Sr": 0.07}[name.split()[0]]
        assert level(name).energy == approx(energy, abs=allowed), name
    interval = level("87Sr 98 3S1 F=11/2").frequency("87Sr 94.40 S F=9/2")
    assert 1e3 * interval == approx(463.02, abs=0.2)  # Ding et al. measure 463.02(7) MHz


@pytest.mark.quick
def test_dipoles():
    for a, b, size in known.DIPOLES:
        largest = max(x for state, _, x in known.DIPOLES if state == a)
        assert abs(level(a).dipole(b)) == approx(size, abs=5e-4 * largest), (a, b)
    for a, b, value in known.SIGNED_DIPOLES:
        largest = max(abs(x) for state, _, x in known.SIGNED_DIPOLES if state == a)
        assert level(a).dipole(b) == approx(value, abs=3e-5 * largest), (a, b)


@pytest.mark.quick
def test_g_factors():
    for name, g in known.LANDE:
        assert level(name).lande == approx(g, abs=1e-3), name


@pytest.mark.quick
@pytest.mark.parametrize("row", known.C6, ids=lambda row: row[0])
def test_c6(row):
    pair = rx.Pair(row[0], dataset=DATA)
    values = [state.value for state in pair.eigenstates()]
    found = [pair.c6_matrix(0)[-1, -1], pair.c6_matrix(np.pi / 2)[-1, -1], min(values), max(values)]
    assert_allclose(found, row[1:], atol=1e-3 * np.abs(row[1:]).max(), rtol=0)


@pytest.mark.quick
@pytest.mark.parametrize("state", ["Sr 61 3S1", "Sr 50 3D3", "Sr 40 3P0"])
def test_one_channel_is_rydberg_ritz(state):
    """But for the ¹D₂-³D₂ angle, which none of these feels."""
    models, ritz = (rx.Pair(state, dataset=name) for name in ("multichannel", "2025"))
    assert level(state).nu == approx(rx.Level(state, "2025").nu, abs=1e-7)
    for label in ritz.labels:
        assert models.c6(*label) == approx(ritz.c6(*label), rel=2e-4)
        assert models.c5(*label) == approx(ritz.c5(*label), rel=1e-5, abs=1e-12)


@pytest.mark.quick
def test_87sr_without_hyperfine_splitting_is_88sr():
    text = (FOLDER / "multichannel-87Sr.toml").read_text("utf-8")
    text = re.sub(r"45932\.(287373577|120512528)", "45932.1956", text)
    text = text.replace("109736.62301", str(DATA["Sr"].rydberg))
    flat, even = (
        rx.Pair("87Sr 57.63 S F=11/2", dataset=text.encode()),
        rx.Pair("Sr 61 3S1", dataset=DATA),
    )
    assert flat.dataset.name == "multichannel (edited)"
    angles = np.radians([0, 40, 90])
    assert_allclose(flat.mean_c6(angles), even.mean_c6(angles), rtol=1e-5)


@pytest.mark.parametrize(
    "states",
    [
        ["Yb 50 3S1"],
        ["Yb 50 1P1"],
        ["171Yb 54.28 S F=1/2"],
        ["171Yb 50.00 P F=1/2"],
        ["87Sr 61 3S1 F=11/2"],
        ["171Yb 54.28 S F=1/2", "171Yb 54.69 S F=1/2"],
        ["171Yb 54.28 S F=1/2", "Rb 60 S1/2"],
    ],
    ids=" + ".join,
)
def test_potentials_tend_to_c6(states):
    pair = rx.Pair(*states, dataset=DATA)
    for label in (pair.labels[0], pair.labels[-1]):
        curve = pair.potential(8 * pair.perturbative_radius(*label), *label, quadrupole=False)
        assert 0.999 < curve.overlap < 1 and curve.shift == approx(curve.c6, rel=2e-3)


@pytest.mark.quick
def test_the_potential_at_a_resonance():
    """By rydcalc, in a small basis, which is enough where one channel leads."""
    pair = rx.Pair("171Yb 54.56 S F=3/2")
    curve = pair.potential([8.0, 12.0, 20.0])
    assert_allclose(1e3 * curve.shift, [-4.128, -0.9415, -0.0843], rtol=0.02)
    assert_allclose(curve.overlap, [0.576, 0.661, 0.915], atol=0.01)
    assert re.search("Warning.*resonan.*potential", " ".join(pair.notes))


@pytest.mark.quick
@pytest.mark.parametrize(
    "spelling, name",
    [
        ("171Yb |54.28, L=0, F=1/2⟩", "171Yb 54.28 S F=1/2"),
        ("174Yb 6s50s 3S1", "Yb 50 3S1"),
        ("87Sr 61 3S1 F=11/2", "87Sr 57.56 S F=11/2"),
    ],
)
def test_spellings(spelling, name):
    assert rx.Level(spelling).nu == rx.Level(name).nu
    assert rx.Level(str(rx.Pair(spelling).a)).nu == rx.Level(name).nu


@pytest.mark.quick
def test_the_exact_nu_and_the_character_are_echoed():
    pair, one = rx.Pair("171Yb 54.28 S F=1/2"), rx.Level("171Yb 54.28 S F=1/2")
    assert one.weights["3S1"] == approx(0.9145, abs=1e-4)
    assert re.search(r"54\.2839.*91.*³S₁.*¹S₀", " ".join([pair.title, *pair.notes]))


@pytest.mark.quick
def test_the_single_channel_model_says_that_it_differs():
    old = rx.Pair("Yb 60 1S0", dataset="2012")
    assert old.c6() == approx(3.293, abs=1e-3)
    assert re.search(r"single-channel.*multichannel.*9\.72 ", " ".join(old.notes))


@pytest.mark.quick
def test_c6_is_refused_without_a_partner_series():
    with pytest.raises(rx.MissingDataError, match="G"):
        rx.Pair("87Sr 50.06 F F=9/2").c6()


@pytest.mark.parametrize("atom", ["Yb", "171Yb", "Sr", "87Sr"])
def test_every_selectable_level_can_be_named(atom):
    for series in lookup.series_of(DATA, atom):
        levels = lookup.levels_of(DATA, atom, series)
        places = [lookup.locate(rx.State(atom, n, series), DATA) for n in levels]
        assert len(set(places)) == len(levels) > 20, series


@pytest.mark.quick
def test_models_survive_saving(tmp_path):
    copy = rx.DataSet("mine", tuple(DATA[atom] for atom in ("171Yb", "87Sr")))
    copy.save(tmp_path / "models.toml")
    assert "format = 4" in (tmp_path / "models.toml").read_text("utf-8")
    assert rx.load_dataset(tmp_path / "models.toml") == copy
    assert "format = 1" in rx.load_dataset().with_defect("Sr", "1S0", delta0=3.27).to_toml()
