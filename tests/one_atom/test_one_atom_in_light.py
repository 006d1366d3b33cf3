"""Lifetimes, and light from the low levels. Reference values are by ARC 3.10.2."""

import pickle

import numpy as np
import pytest
from cases import FORMAT_1
from pytest import approx

import rydexplore as rx
from rydexplore.one_atom import lifetime
from rydexplore.one_atom.terms import steps

pytestmark = pytest.mark.quick


@pytest.mark.parametrize("state, us", [("Rb 50 S1/2", 62.4), ("Cs 60 D5/2", 76.7)])
def test_alkali_lifetimes(state, us):
    found = rx.Level(state).lifetime()
    assert found.total == approx(us, rel=0.01) and "Estimate" not in found.notes[0]
    assert 1 / found.total == approx(1 / found.spontaneous + 1 / found.blackbody)
    assert rx.Level(state).lifetime(0).total == approx(found.spontaneous)


@pytest.mark.parametrize(
    "state, rate", [("Rb 50 S1/2", 8302), ("Sr 61 3S1", 5573), ("171Yb 54.28 S F=1/2", 5961)]
)
def test_blackbody_rates(state, rate):
    level = rx.Level(state)
    assert 1e6 / level.lifetime(300).blackbody == approx(rate, rel=2e-3)
    omega, squares, _ = lifetime.transitions(*level._place)
    assert 0.95 < 2 / 3 * omega @ squares < 1.01  # the sum rule of the oscillator strengths


def test_at_high_n_the_blackbody_rate_lies_just_under_its_closed_form():
    """Γ = 4α³kT/3ν² in atomic units has the continuum too, and the levels above n = 170."""
    level = rx.Level("Rb 120 D5/2")
    rate = 4 / 3 * 137.036**-3 * 300 * 3.16681e-6 / level.nu**2 / 2.41888e-11
    assert 0.85 * rate < 1 / level.lifetime().blackbody < rate


def test_divalent_lifetimes_are_estimates_or_limits():
    for state, measured in (("Sr 61 3S1", 53), ("Sr 38 3S1", 21), ("171Yb 54.28 S F=1/2", 57)):
        found = rx.Level(state).lifetime()
        assert found.range[0] < measured < found.range[1] and found.notes[0].startswith("Estimate")
    singlet = rx.Level("Sr 50 1S0").lifetime()
    assert singlet.total is singlet.spontaneous is None and singlet.blackbody > 0
    assert "blackbody radiation alone" in singlet.notes[0]
    with pytest.raises(rx.MissingDataError, match="lifetime of Ca ³S₁"):
        rx.Level("Ca 50 3S1", "2012").lifetime()


def test_light_from_a_low_level():
    level = rx.Level("Rb 70 S1/2")
    assert level.wavelength("Rb 5 P3/2") == approx(479.623, abs=1e-3)
    assert level.frequency("Rb 5P3/2") == approx(-2.99792458e8 / 479.623, rel=1e-5)
    rabi = level.rabi_mhz("Rb 5 P3/2", power_mw=100, waist_um=20, m=0.5, m_other=1.5)
    assert rabi == approx(21.0, rel=5e-3) and "factor of 1.2" in repr(rabi)
    assert pickle.loads(pickle.dumps(rabi)).notes == rabi.notes and str(rabi) == str(float(rabi))
    assert level.wavelength("Rb 5 S1/2") == approx(297.03, abs=0.01)
    assert rx.Level("Sr 61 3S1").wavelength("Sr 5s5p ³P₀") == approx(316.64, abs=0.01)
    assert level.dipole("Rb 5 S1/2") == 0 == rx.Level("Rb 70 F7/2").dipole("Rb 5 P3/2")


@pytest.mark.parametrize(
    "state, other, J",
    [
        ("Rb 60 D5/2", "Rb 61 P3/2", 1.5),
        ("Cs 60 D3/2", "Cs 7 P1/2", 0.5),
        ("Sr 50 3D2", "Sr 5 3P1", 1),
    ],
)
def test_the_sublevels_add_up_to_the_reduced_element(state, other, J):
    level = rx.Level(state)
    every = [level.dipole(other, m, k) for m in steps(-level.J, level.J) for k in steps(-J, J)]
    assert np.linalg.norm(every) == approx(abs(level.dipole(other)))


def test_a_nuclear_spin_leaves_the_stretched_element_alone():
    odd, even = rx.Level("87Sr 61 3S1 F=11/2"), rx.Level("Sr 61 3S1", "2025")
    assert odd.dipole("87Sr 5 3P0", 5.5, 4.5) == approx(even.dipole("Sr 5 3P0", 1, 0), rel=5e-3)


@pytest.mark.parametrize(
    "state, other, message",
    [
        ("Rb 70 P3/2", "Rb 5 S1/2", "from the ground state cannot be trusted"),
        ("Na 50 S1/2", "Na 3 P3/2", "no dipole element from Na 3 ²P₃/₂"),
        ("Sr 50 1S0", "Sr 5 3P1", "it has 3S1, 3D1, 3D2"),
        ("Rb 70 S1/2", "Rb 7 P3/2", "Rb has 5 S1/2, 5 P1/2"),
        ("Mg 50 1S0", "Mg 3 1P1", "Mg has none"),
        ("Rb 70 S1/2", "Cs 6 P3/2", "different atoms"),
        ("171Yb 54.28 S F=1/2", "171Yb 6 3P1", "needs the F"),
        ("171Yb 54.28 S F=1/2", "171Yb 6 3P1 F=5/2", "has F = 1/2, 3/2"),
    ],
)
def test_what_the_data_cannot_give_is_refused_by_name(state, other, message):
    with pytest.raises(rx.InputError, match=message):
        rx.Level(state).dipole(other)


def test_the_shift_takes_arrays():
    level, fields = rx.Level("Rb 50 S1/2"), [0.1, 0.5]
    assert level.shift(efield=fields, bfield=3).tolist() == [
        level.shift(None, x, 3) for x in fields
    ]
    assert level.shift(efield=fields, bfield=[1, 2])[1] == level.shift(None, 0.5, 2)
    with pytest.raises(rx.InputError, match="same length"):
        level.shift(efield=fields, bfield=[1, 2, 3])


def test_saved_sets_get_the_constants_of_their_base(tmp_path):
    old = rx.load_dataset(FORMAT_1)
    assert rx.Level("Sr 61 3S1", old).lifetime().total == approx(66, rel=0.03)
    changed = rx.load_dataset().with_defect("Rb", "S1/2", delta0=3.13118)
    assert "format = 2" in changed.to_toml() and "radiative" not in changed.to_toml()
    again = rx.load_dataset(changed.to_toml().encode())
    assert rx.Level("Rb 70 S1/2", again).wavelength("Rb 5 P3/2") == approx(479.623, abs=1e-3)

    own = b"""format = 3\nname = "2012"\nbased_on = "2012"
        [atoms.Sr.radiative]\ndecay = { "1S0" = 2.0 }\nlow = { "4 3D1" = { energy = 18159 } }"""
    mine = rx.load_dataset(own)
    assert mine.name == "2012 (edited)" and "format = 3" in mine.to_toml()
    assert rx.load_dataset(mine.to_toml().encode())["Sr"] == mine["Sr"]
    level = rx.Level("Sr 50 1S0", mine)
    assert level.lifetime().spontaneous == approx(2e-3 * level.nu**3)
    with pytest.raises(rx.InputError, match="decay"):
        rx.load_dataset(own.replace(b"2.0", b"-1"))


def test_the_lowest_triplet_has_all_three_levels():
    assert rx.Level("Sr 61 3S1").wavelength("Sr 5 3P2") == pytest.approx(322.574, abs=0.001)
    for level, low, splitting in (("Ca 50 3S1", "Ca 4", 105.88), ("Yb 50 3S1", "Yb 6", 1718.38)):
        one, two = (1e7 / rx.Level(level).wavelength(f"{low} 3P{J}") for J in (1, 2))
        assert one - two == pytest.approx(splitting, abs=0.01)
