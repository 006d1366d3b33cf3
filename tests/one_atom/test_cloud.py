"""The electron cloud, against closed forms and against the matrix elements."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import rydexplore as rx
from rydexplore.common.units import BOHR
from rydexplore.one_atom import radial
from rydexplore.one_atom.angular import tensor
from rydexplore.one_atom.orbitals import QUADRUPOLE
from rydexplore.one_atom.terms import steps

pytestmark = pytest.mark.quick

COS, COS_WEIGHTS = np.polynomial.legendre.leggauss(12)  # exact for every shape up to F states
SIN = np.sqrt(1 - COS**2)
LEVELS = ["Sr 50 1P1", "Sr 22 3D2", "Sr 150 1S0", "Rb 70 S1/2", "Cs 40 F7/2", "174Yb 50 1D2"]
LEVELS += ["174Yb 54 3P1", "171Yb 54.28 S F=1/2", "171Yb 50.1 P F=5/2", "87Sr 57.34 D F=15/2"]


def probabilities(level, m):
    """r, and the probability of each cell [r, cos θ] of a grid that is even in √r."""
    root = np.linspace(0, np.sqrt(3 * level.mean_radius), 4001)[1:, None]
    r = root**2
    volume = 2 * np.pi * r**2 * 2 * root * root[0] * COS_WEIGHTS
    return r, level.density(r * SIN, r * COS, m) * volume


def shape(level, m):
    """The probability for each unit of solid angle."""
    return probabilities(level, m)[1].sum(axis=0) / (2 * np.pi * COS_WEIGHTS)


@pytest.mark.parametrize("name", LEVELS)
def test_each_sublevel_is_normalized_and_has_the_mean_radius(name):
    level = rx.Level(name)
    for m in steps(-level.J, level.J)[::2]:
        r, p = probabilities(level, m)
        # A Coulomb function does not hold inside the core, where a few times ν⁻³ of it lies.
        assert p.sum() == approx(1, abs=13 / level.nu**3)
        assert (r * p).sum() == approx(level.mean_radius, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "l", "size"), [("Sr 50 1P1", 1, 0.1773), ("Rb 70 S1/2", 0, 0.3549)]
)
def test_the_mean_radius_has_its_closed_form(name, l, size):
    level = rx.Level(name)
    assert level.mean_radius == approx(BOHR * (3 * level.nu**2 - l * (l + 1)) / 2, rel=1e-12)
    assert round(level.mean_radius, 4) == size


def test_the_radial_shape_is_the_whittaker_function():
    level = rx.Level("Rb 30 S1/2")
    nu, r = level.nu, np.linspace(20, 1700, 43)
    norm = nu**2 * mpmath.gamma(nu + 1) * mpmath.gamma(nu)
    exact = [float(mpmath.whitw(nu, 0.5, 2 * x / nu) ** 2 / norm) for x in r]
    found = 4 * np.pi * r**2 * level.density(BOHR * r, 0) * BOHR**3
    assert found == approx(exact, abs=2e-3 * max(exact))


@pytest.mark.parametrize(
    ("name", "m", "closed_form"),
    [
        ("Sr 50 3S1", 0, 1 + 0 * COS),
        ("Sr 50 1P1", 0, 3 * COS**2),
        ("Sr 50 1P1", -1, 3 / 2 * SIN**2),
        ("Sr 50 3P1", 0, 3 / 2 * SIN**2),
        ("Sr 50 3P0", 0, 1 + 0 * COS),
        ("Sr 50 1D2", 0, 5 / 4 * (3 * COS**2 - 1) ** 2),
        ("Sr 50 1D2", 1, 15 / 2 * SIN**2 * COS**2),
        ("Rb 50 P3/2", 0.5, (1 + 3 * COS**2) / 2),
        ("Rb 50 D5/2", 2.5, 15 / 8 * SIN**4),
        ("87Sr 57.34 D F=15/2", 7.5, 15 / 8 * SIN**4),
    ],
)
def test_the_angular_shape_has_its_closed_form(name, m, closed_form):
    assert 4 * np.pi * shape(rx.Level(name), m) == approx(closed_form, abs=1e-3)


@pytest.mark.parametrize("name", ["174Yb 50 1P1", "174Yb 54 3P1", "88Sr 50 1P1"])
def test_two_channels_interfere_into_the_shape_of_a_singlet(name):
    """Added as probabilities, j = 1/2 and 3/2 would give no node in the equator."""
    level = rx.Level(name, "multichannel")
    singlet, triplet = level.weights["1P1"], level.weights["3P1"]
    mixture = (singlet * 3 * COS**2 + triplet * 3 / 2 * SIN**2) / (singlet + triplet)
    assert 4 * np.pi * shape(level, 0) == approx(mixture, abs=1e-3)
    assert (singlet > 0.9) == ("1P1" in name)


@pytest.mark.parametrize("name", [x for x in LEVELS if " S" not in x and "S0" not in x])
def test_the_quadrupole_moment_of_the_cloud_is_that_behind_c5(name):
    level = rx.Level(name)
    ladder, n = level._place
    reduced = ladder.element(np.array(n), QUADRUPOLE, ladder, np.array(n))
    moment = BOHR**2 * reduced * tensor(level.J, level.J, 2)[-1, -1] / sum(level.weights.values())
    r, p = probabilities(level, level.J)
    assert (r**2 * (3 * COS**2 - 1) / 2 * p).sum() == approx(moment, rel=1e-4)


@settings(max_examples=20)
@given(st.sampled_from(LEVELS), st.floats(0, 1.5), st.floats(0, math.pi))
def test_the_sublevels_add_up_to_a_sphere(name, r, theta):
    level = rx.Level(name)
    r *= level.mean_radius
    x, z = [r * math.sin(theta), 0], [r * math.cos(theta), r]
    total = sum(level.density(x, z, m) for m in steps(-level.J, level.J))
    assert np.isfinite(total).all() and total[0] == approx(total[1], rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("name", ["Sr 20 1S0", "Sr 150 1S0"])
def test_next_to_nothing_lies_beyond_the_visible_radius(name):
    level = rx.Level(name)
    r, p = probabilities(level, 0)
    assert 1e-6 < p[r[:, 0] > BOHR * radial.visible_radius(level.nu)].sum() < 1e-3


def test_a_density_takes_numbers_and_grids_and_names_what_is_wrong():
    level = rx.Level("Sr 50 1P1")
    assert isinstance(level.density(0.2, 0), float) and level.density(50, 0) == 0
    assert level.density(*np.meshgrid([0.1, 0.2, 0.3], [0, 0.1])).shape == (2, 3)
    for arguments, cause in [
        (([1, 2], [1, 2, 3]), "do not broadcast"),
        ((np.nan, 0), "x .µm. must be a finite number"),
        ((0, "up"), "z .µm. must be a real number"),
        (([[1], [1, 2]], 0), "x .µm. must be a real number"),
        ((0, 0, 2), "cannot be 2"),
        ((np.zeros((5000, 1)), np.zeros(5000)), "up to 10000000 places"),
    ]:
        with pytest.raises(rx.InputError, match=cause):
            level.density(*arguments)
