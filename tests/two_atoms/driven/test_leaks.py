"""The blockade is right, or says that it is not.

The fixed values are from an independent Hamiltonian with every term to R⁻⁵, in 4000 pair states.
"""

import re
import warnings

import every_multipole
import numpy as np
import plain
import pytest
from cases import exhaustive, paper_pair, reference_pair
from every_multipole import Reference, crowding_radius
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from pytest import approx
from scipy.signal import find_peaks

import rydexplore as rx
from rydexplore.common import cache
from rydexplore.common.units import BOHR, from_au
from rydexplore.two_atoms.driven import bases, blockade, dynamics, lines, profile, results
from rydexplore.two_atoms.driven.profile import Profile

pytestmark = pytest.mark.filterwarnings("error::rydexplore.ConvergenceWarning")


def leaks_of(drive):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rx.ConvergenceWarning)
        return drive.leaks()


@pytest.mark.parametrize(
    "state, m, bfield, degrees, rabi, radius, leaks",
    [
        ("Sr 78 3P0", None, 0, 0, 2, 7.72, {6.76: 0.38, 5.69: 0.38, 5.32: 0.138}),
        ("Sr 64 1S0", None, 0, 0, 3, 6.193, {}),
        ("Rb 64 D3/2", None, 0, 0, 3, 8.097, {5.303: 0.05, 3.893: 0.08}),
        ("Cs 70 P3/2", None, 0, 0, 3, 5.42, {}),
        ("Cs 34 D3/2", None, 0, 0, 3, 1.005, {}),
        ("Rb 48 P3/2", None, 0, 35, 3, 1.832, {}),
        ("Rb 53 P3/2", -1.5, 20, 90, 3, 5.424, {2.643: 0.24}),
        ("Rb 70 S1/2", None, 8, 90, 3, 8.155, {}),
    ],
)
def test_radii_and_leaks(state, m, bfield, degrees, rabi, radius, leaks):
    drive = reference_pair(state).in_fields(0, bfield, np.radians(degrees), m, m).drive(rabi)
    assert drive.radius() == approx(radius, rel=0.005)
    found = [x for x in leaks_of(drive) if x.double_excitation > 0.03]
    assert [x.r for x in found] == approx(list(leaks), rel=0.01)
    assert [x.double_excitation for x in found] == approx(list(leaks.values()), rel=0.1)
    assert drive.converged_from >= crowding_radius(rx.Level(state).nu)


@pytest.mark.parametrize("state, rabi", [("Rb 64 D3/2", 1), ("Sr 58 1P1", 0.3), ("Cs 50 D5/2", 1)])
def test_every_peak_of_the_model_is_listed_and_drawn(state, rabi):
    drive = rx.Pair(state).in_fields(0, 10 * ("Cs" in state), 0.66 * ("Rb" not in state))
    drive = drive.drive(rabi)
    r = np.geomspace(drive.converged_from, drive.radius(), 4000)
    d = np.concatenate([drive.double_excitation(half) for half in np.split(r, 2)])
    peaks, _ = find_peaks(d, height=0.011, prominence=0.005)
    listed = leaks_of(drive)
    assert len(peaks) >= 2
    ax = rx.plots.distance_scan(drive.distance_scan(), ax=Figure().add_subplot())
    drawn = next(x for x in ax.lines if x.get_label() == "all pair states").get_data()
    for i in peaks:
        assert np.interp(r[i], *drawn) == approx(d[i], rel=0.15)
        nearest = min(listed, key=lambda x: abs(x.r - r[i]))
        assert nearest.r == approx(r[i], rel=0.003) and nearest.double_excitation > 0.9 * d[i]


def test_two_unlike_states_are_driven_from_their_product():
    def drive(symmetry):
        pair = rx.Pair("Rb 66 S1/2", "Rb 67 S1/2", symmetry=symmetry)
        return pair.in_fields().drive(1, quadrupole=False)

    assert drive(1).radius() == approx(7.15, rel=2e-3)
    assert drive(-1).radius() == approx(drive(1).radius(), rel=1e-4)
    pair, r = rx.Pair("Rb 66 S1/2", "Rb 67 S1/2"), 12.0
    shifts = (pair.c6_direct() + np.array([[1, -1]]) * pair.c6_exchange()) / r**6
    halves = dynamics.double_excitation(shifts, np.full((1, 2), 0.5), 1e-3)[0]
    assert drive(1).double_excitation(r) == approx(halves, rel=2e-3)


def test_every_result_shares_one_limit():
    lab = paper_pair("Sr 60 3P1").in_fields(bfield=5, theta=np.radians(78))
    drive = lab.drive(1)
    limit, around = drive.converged_from, drive.excitation_map()
    assert limit > 1.2 * crowding_radius(rx.Level("Sr 60 3P1").nu)  # the check has failed here
    assert drive.distance_scan().converged_from == limit
    assert np.interp(lab.theta, around.theta, around.converged_from) == approx(limit)
    assert around.converged_from[3] == lab.drive(1).excitation_map().converged_from[3]
    for r, holds in ((0.999 * limit, False), (1.001 * limit, True)):
        assert drive.populations(r).converged == holds == around.at(r, lab.theta)[1]
    assert drive.double_excitation(1.001 * limit) > 0
    for call in (drive.double_excitation, lambda r: drive.dressed_shift(r, 5)):
        with pytest.warns(rx.ConvergenceWarning, match="a larger basis gives other leaks"):
            call(0.999 * limit)


@pytest.mark.quick
def test_nothing_inside_the_crowding_radius_has_converged():
    drive = rx.Pair("Sr 73 3S1").in_fields(bfield=10, theta=np.pi / 2).drive(3)
    found = drive.populations(3)
    assert not found.converged and "sweep through zero" in found.notes[0]
    assert 1 < drive.converged_from / crowding_radius(rx.Level("Sr 73 3S1").nu) < 1.2


def test_nothing_has_converged_among_the_states_of_high_l():
    """The check alone passes a leak at 6.98 µm, which more states of each atom move by 2 %."""
    drive, nu = rx.Pair("Li 60 D3/2").in_fields(bfield=3).drive(1), rx.Level("Li 60 D3/2").nu
    reached = BOHR * (4.5 * nu**4 / (2 * (60 - nu) / nu**3)) ** (1 / 3)
    assert 7.1 < reached < drive.converged_from < 1.07 * reached
    with pytest.warns(rx.ConvergenceWarning, match="sweep through zero"):
        assert drive.leaks() == ()


def test_the_check_has_more_of_everything_and_can_fail(monkeypatch):
    for less, more in ((bases.RESULT, bases.CHECK), (bases.SECOND_RESULT, bases.SECOND_CHECK)):
        assert more.takes_spare and not less.takes_spare
        assert more.size >= 2 * less.size and more.kept > less.kept
        assert more.weakest < less.weakest and more.step < less.step
        assert more.precision < less.precision
    cache.clear()
    monkeypatch.setattr(lines, "RESULT", lines.RESULT._replace(size=0.1))
    poor = rx.Pair("Sr 78 3P0").in_fields().drive(2).converged_from
    cache.clear()
    assert poor > 5.69  # so the leak that this basis misplaces is not listed


@pytest.mark.quick
@pytest.mark.parametrize(
    "moved, height, agrees",
    [(1.003, 0.1, True), (1.01, 0.1, False), (1, 0.13, False), (1, 0, False)],
)
def test_a_leak_may_move_a_little(moved, height, agrees):
    r = np.geomspace(2, 4, 1500)
    one = Profile(r, 0.1 / (1 + ((r - 3) / 0.005) ** 2))
    other = Profile(r, height / (1 + ((r - 3 * moved) / 0.005) ** 2))
    for pair in ((one, other), (other, one)):
        found = profile.disagree_to(*pair, near=2)
        assert found is None if agrees else found == approx(3, rel=0.02)


@pytest.mark.quick
@pytest.mark.parametrize(
    "r, error, text",
    [(5.6507, 0.002, "5.65 µm"), (5.6507, 0.06, "5.7 µm"), (12.34, 0.05, "12.3 µm")],
)
def test_a_leak_has_the_figures_that_it_deserves(r, error, text):
    assert results.place_of(blockade.Leak(r, 0.1, error)) == text


def test_a_radius_that_only_grazes_its_threshold_says_so():
    lab = rx.Pair("Rb 48 P3/2").in_fields(theta=np.radians(18))
    with pytest.warns(rx.ConvergenceWarning, match="ill defined.*from 2.0. to 2.7. µm"):
        lab.drive(1).radius()
    assert "grazes" not in " ".join(rx.Pair("Rb 48 P3/2").in_fields().drive(1).notes)


@pytest.mark.parametrize("theta", [0.0, 0.7, np.pi / 2, 2.5])
def test_the_terms_are_those_of_coulombs_law_in_any_direction(theta):
    """An electric field gives each atom a dipole, which feels the other's quadrupole."""
    pair, efield = paper_pair("Sr 50 1P1", "Yb 45 1D2"), 0.4
    moments = []
    for state, m in ((pair.a, 1), (pair.b, 2)):
        atom = plain.Atom(pair.dataset, [state], reach=3.5, top_l=5)
        own, dipole = atom.own(state)[-1], atom.operator(1)
        same = np.flatnonzero(atom.m == m)
        h = np.diag(atom.energy) + efield * 1.27954e-3 * dipole[2].real
        _, vectors = np.linalg.eigh(h[np.ix_(same, same)])
        psi = np.zeros(len(h))
        psi[same] = vectors[:, np.abs(vectors[same == own]).argmax()]
        moments.append({1: (dipole @ psi @ psi).real, 2: (atom.operator(2) @ psi @ psi).real})
    found = pair.in_fields(efield, 0, theta).potential(50.0, quadrupole=True).problem.oriented()
    axis, expected = (np.sin(theta), 0, np.cos(theta)), {3: 0.0, 4: 0.0, 5: 0.0}
    for k1, k2 in every_multipole.ORDERS:
        tensor = plain.coulomb_tensor(k1, k2, axis).reshape(3**k1, -1)
        expected[k1 + k2 + 1] += from_au(k1 + k2 + 1) * moments[0][k1] @ tensor @ moments[1][k2]
    for power, value in expected.items():
        ours = found.state @ found.coefficients[power] @ found.state
        assert ours == approx(value, rel=0.02, abs=1e-9), power


def test_the_map_has_both_halves_where_they_differ():
    lab = rx.Pair("Rb 50 S1/2", "Rb 50 D5/2").in_fields(0.5, 10, theta=2.5)
    around = lab.drive(1).excitation_map()
    assert around.theta[-1] == np.pi and around.radius[0] != around.radius[-1]
    assert np.interp(2.5, around.theta, around.radius) == approx(lab.drive(1).radius())
    image = rx.plots.excitation_map(around, ax=Figure().add_subplot()).images[0].get_array()
    assert image.shape[:2] == (300, 300) and (image != image[::-1]).any()
    assert (image == image[:, ::-1]).all()


@pytest.mark.parametrize(
    "states, setting, r",
    [
        (["Rb 36 P1/2"], (0, 0, 0.0, 0.5, 0.5), 0.75),
        exhaustive(["Rb 50 P3/2"], (0.4, 10, 1.0, 1.5, 0.5), 3.5),
        exhaustive(["Sr 55 1P1", "Rb 50 P3/2"], (0.3, 5, 2.2, 1, 1.5), 3.4),
    ],
)
def test_the_potential_and_the_spectrum_in_fields_take_the_quadrupoles(states, setting, r):
    pair = rx.Pair(*states)
    values, weights = Reference(pair, *setting, size=2400 if setting[0] else 1500).lines(r)
    lab = pair.in_fields(*setting)
    curve, without = lab.potential(r), lab.potential(r, quadrupole=False)
    nearest = np.abs(values - curve.shift).argmin()
    assert curve.shift == approx(values[nearest], rel=0.01) and weights[nearest] > 0.2
    assert without.shift != approx(values[nearest], rel=0.02) and "over 1 %" in " ".join(
        without.notes
    )
    window = np.sort(curve.shift * np.array([0.9, 1.1]))
    found = lab.spectrum(r, window, quadrupole=True)
    is_inside = (window[0] < values) & (values < window[1])
    assert np.nansum(found.overlap) == approx(weights[is_inside].sum(), abs=0.03)


@pytest.mark.exhaustive
def test_a_shift_in_fields_that_the_reference_does_not_confirm_is_marked():
    pair, setting, r = rx.Pair("Rb 50 D5/2"), (0.18, 10, 1.0, 2.5, 1.5), 3.5
    values, weights = Reference(pair, *setting, size=2400).lines(r)
    curve = pair.in_fields(*setting).potential(r, quadrupole=True)
    is_confirmed = curve.shift == approx(values[weights.argmax()], rel=curve.tolerance)
    is_marked = not curve.reliable and "may not have converged" in " ".join(curve.notes)
    assert is_confirmed or is_marked


KINDS = [
    ["Sr {} 1S0", "Sr {} 1P1", "Sr {} 1D2", "Yb {} 1S0"],
    ["Sr {} 3S1", "Sr {} 3P0", "Sr {} 3P1", "Sr {} 3D1"],
    ["Rb {} S1/2", "Rb {} P3/2", "Rb {} D3/2", "Cs {} S1/2", "Cs {} P3/2", "Cs {} D5/2"],
    ["171Yb {}.28 S F=1/2", "174Yb {} 3S1"],
]


def drawn_case(seed, series):
    """Every kind of atom in turn: without fields, in a magnetic field, and in both."""
    random = np.random.default_rng(seed)
    state = random.choice(series).format(random.integers(40, 80))
    level, fields = rx.Level(state), seed // len(KINDS) % 3
    efield = random.uniform(0.02, 0.1) * (60 / level.nu) ** 5 * (fields == 2)
    theta = random.choice([0, np.pi / 2, *random.uniform(0, np.pi / 2, 2)])
    setting = efield, random.uniform(2, 30) * (fields > 0), theta, level.J, level.J
    return rx.Pair(state), setting, random.choice([1.0, 2.0, 3.0, 5.0])


def test_each_atom_has_the_partners_of_a_pair_state_that_crosses_zero():
    """60 ³D₂ + 57 ³F₃ leaks. Without 57 ³G₄, four steps from ³P₀, it does so at 2.78 µm."""
    (leak,) = leaks_of(rx.Pair("Sr 60 3P0").in_fields().drive(2))
    assert leak.r == approx(2.88, rel=0.01)


@pytest.mark.exhaustive
@pytest.mark.parametrize("seed", range(12))
def test_no_disagreement_with_dense_diagonalization_is_silent(seed):
    pair, setting, rabi = drawn_case(seed, KINDS[seed % len(KINDS)])
    try:
        pair.in_fields(*setting)
    except rx.InputError as error:  # a manifold is within reach, and the reference lacks it too
        setting = float(re.search(r"works at (\S+) V/cm", str(error))[1]), *setting[1:]
    drive = pair.in_fields(*setting).drive(rabi)
    scan, reference = drive.distance_scan(), Reference(pair, *setting, 2600)
    assert len(reference) >= 2400  # twice the most that a result has
    near, far = scan.converged_from, 1.05 * max(scan.radius, scan.converged_from)
    assert near < 2 * crowding_radius(rx.Level(pair.a).nu)
    r = np.exp(np.arange(np.log(near), np.log(far), 0.002))
    r = np.union1d(r, [x.r * y for x in scan.leaks for y in np.linspace(0.99, 1.01, 41)])
    d = every_multipole.double_excitation(reference.between(near, far), r, rabi)

    def highest_near(x, r, d):
        return d[np.abs(r / x - 1) < 0.0105].max()

    if not any(note.kind.name == "RADIUS" for note in scan.notes):
        assert scan.radius == approx(Profile(r, d).falls_to(dynamics.threshold()), rel=0.01)
    for leak in scan.leaks:  # none is false
        assert highest_near(leak.r, r, d) == approx(leak.double_excitation, rel=0.3)
    ours = np.union1d(r, scan.r), np.interp(np.union1d(r, scan.r), scan.r, scan.double_excitation)
    for x, true in zip(r[d > 0.013], d[d > 0.013]):  # and none is missed, by 30 %
        assert highest_near(x, *ours) > 0.7 * true
    assert_allclose(np.median(np.interp(r, *ours) / d), 1, rtol=0.05)


@pytest.mark.parametrize("seed", [*range(4), *map(exhaustive, range(4, 48))])
def test_the_s_states_hold_from_just_outside_the_crowding_radius(seed):
    pair, setting, rabi = drawn_case(seed, ["Rb {} S1/2", "Cs {} S1/2", "Sr {} 3S1", "Sr {} 1S0"])
    limit = pair.in_fields(*setting).drive(rabi).converged_from
    assert 1 < limit / crowding_radius(rx.Level(pair.a).nu) <= 1.2
