"""The pair in the laboratory, against the route at zero field; and the limits of its basis.

The fixed values are from an independent Hamiltonian with up to 4000 pair states.
"""

import re

import numpy as np
import pytest
from cases import exhaustive, reference_pair
from every_multipole import crowding_radius
from pytest import approx

import rydexplore as rx
from rydexplore.common import cache
from rydexplore.two_atoms.laboratory import ranking

KINDS = [
    ["Sr {} 1S0", "Sr {} 1P1", "Sr {} 1D2", "Ca {} 1S0", "Yb {} 1S0"],
    ["Sr {} 3S1", "Sr {} 3P0", "Sr {} 3P1", "Sr {} 3P2", "Sr {} 3D1", "Sr {} 3D3"],
    ["Rb {} S1/2", "Rb {} P3/2", "Rb {} D5/2", "Cs {} S1/2", "Cs {} P1/2", "K {} S1/2"],
    ["174Yb {} 3S1", "171Yb {} 3S1 F=3/2", "87Sr {} 3S1 F=11/2"],
]


@pytest.mark.parametrize("seed", [*range(8), *map(exhaustive, range(8, 60))])
def test_the_two_routes_agree_within_their_errors(seed):
    random = np.random.default_rng(seed)
    state = random.choice(KINDS[seed % len(KINDS)]).format(random.integers(40, 80))
    pair, r = rx.Pair(state), crowding_radius(rx.Level(state).nu) * np.geomspace(0.8, 2.2, 6)
    for quadrupole in (False, True):
        one, two = (x.potential(r, quadrupole=quadrupole) for x in (pair, pair.in_fields()))
        both = one.reliable & two.reliable
        assert both.any()
        assert (np.abs(two.shift / one.shift - 1) <= one.error + two.error)[both].all()


@pytest.mark.parametrize(
    "state, r, quadrupole, mhz",
    [
        ("171Yb 54.28 S F=1/2", 2.95, False, 34.22),  # 35.11 without the levels of L = 4
        ("171Yb 54.28 S F=1/2", 2.95, True, 33.82),
        ("Sr 69 3P2", 2.76, False, 59.49),  # few of the leading states have its M1 + M2
        ("87Sr 76.45 S F=9/2", 7.27, False, -48.09),
    ],
)
def test_the_reference_values(state, r, quadrupole, mhz):
    curve = reference_pair(state).in_fields().potential([r, 1.5 * r], quadrupole=quadrupole)
    assert 1e3 * curve.shift[0] == approx(mhz, rel=min(curve.error[0], curve.tolerance))


def test_c6_without_fields_is_that_of_the_sum_over_channels():
    for state in ("Sr 60 1P1", "Rb 70 S1/2", "171Yb 54.28 S F=1/2"):
        pair = rx.Pair(state)
        assert pair.in_fields(theta=1).c6() == approx(pair.mean_c6(1), rel=1e-5)


def test_the_check_sees_what_the_states_of_one_atom_lack(monkeypatch):
    """With too few of them the shift is wrong, in a basis of pairs of any size."""
    monkeypatch.setattr(ranking, "MAX_CHOSEN", 60)
    cache.clear()
    curve = rx.Pair("171Yb 54.28 S F=1/2").in_fields().potential(2.95, quadrupole=False)
    cache.clear()
    assert curve.tolerance < abs(1e3 * curve.shift / 34.22 - 1) < curve.error


def test_a_state_that_is_shared_among_lines_is_reliable_by_neither_route():
    curve = rx.Pair("Sr 60 1P1").in_fields(theta=1).potential([8, 12])
    assert (curve.error < curve.tolerance).all() and (curve.overlap < 0.5).all()
    assert not curve.reliable.any()


@pytest.mark.parametrize("state, efield, bfield", [("Sr 62 1D2", 0.1, 10), ("Cs 58 D5/2", 0.2, 8)])
def test_a_manifold_within_reach_is_refused_with_a_field_that_works(state, efield, bfield):
    """For Sr, a basis with every L has a radius of 6.43 µm, and one with the low L has 6.63."""
    pair = reference_pair(state)
    with pytest.raises(rx.InputError, match="resonant with hydrogenic states") as error:
        pair.in_fields(efield, bfield)
    weaker = float(re.search(r"works at (\S+) V/cm", str(error.value))[1])
    assert 0 < weaker < efield and np.isfinite(pair.in_fields(weaker, bfield).c3())


@pytest.mark.parametrize(
    "state, efield", [("Rb 70 S1/2", 0.25), ("Sr 50 1S0", 3), ("Rb 60 P3/2", 0.3)]
)
def test_a_manifold_that_the_pair_hardly_couples_to_is_no_reason_to_refuse(state, efield):
    assert rx.Pair(state).in_fields(efield, 5).potential(8.0).reliable


def test_the_field_that_is_named_for_one_atom_works_for_its_pair_too():
    pair = rx.Pair("Rb 59 D3/2")
    with pytest.raises(rx.InputError, match="lies among the hydrogenic") as error:
        pair.in_fields(5)
    assert pair.in_fields(float(re.search(r"works at (\S+) V/cm", str(error.value))[1])).efield > 0
