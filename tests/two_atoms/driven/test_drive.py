"""Two driven atoms. Reference values are from exact diagonalization in 500 and 1100 pair states."""

import dense
import every_multipole
import numpy as np
import plain
import pytest
from cases import paper_pair, reference_pair
from matplotlib import colormaps
from matplotlib.colors import LogNorm, to_rgba
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from pytest import approx
from scipy.integrate import solve_ivp

import rydexplore as rx
from rydexplore.common.units import from_au
from rydexplore.two_atoms.driven import dynamics, excitation_map
from rydexplore.two_atoms.driven.profile import Sampling

pytestmark = pytest.mark.filterwarnings("error::rydexplore.ConvergenceWarning")
YB = "171Yb 54.28 S F=1/2"


def drive_of(state, m, efield, bfield, degrees, rabi, **options):
    return (
        reference_pair(state)
        .in_fields(efield, bfield, np.radians(degrees), m, m)
        .drive(rabi, **options)
    )


@pytest.mark.parametrize(
    "setting, values, radius",
    [
        ((YB, 0.5, 0, 5, 90, 1), {4: 0.00331, 5: 0.0580}, 5.70),
        (("Rb 70 S1/2", -0.5, 0, 1.5, 0, 2), {5.7: 0.00150, 8: 0.0911}, 8.69),
        (("Rb 59 D3/2", 1.5, 0.029, 0, 45, 1), {7: 0.062, 12: 0.492}, 8.07),
        (("Sr 60 1P1", 1, 0, 0, 90, 1), {3.5: 0.00548, 5: 0.337}, 4.57),
        (("Sr 61 3S1", 0, 0, 70, 90, 7), {5: 0.0294}, 5.99),
    ],
)
def test_reference_values(setting, values, radius):
    drive = drive_of(*setting, quadrupole=False)
    assert_allclose(drive.double_excitation(list(values)), list(values.values()), rtol=0.01)
    assert drive.radius() == approx(radius, rel=2e-3)
    assert drive.converged_from < min(values)


@pytest.mark.quick
def test_the_leak_of_171yb_is_found_and_is_not_its_radius():
    lab = rx.Pair(YB).in_fields(bfield=5, theta=np.pi / 2)
    drive = lab.drive(1)
    (leak,) = drive.leaks()
    (without,) = lab.drive(1, quadrupole=False).leaks()  # as the reference is
    assert (without.r, without.double_excitation) == approx((3.12, 0.13), abs=0.008)
    assert drive.double_excitation(leak.r) == approx(leak.double_excitation)
    assert drive.radius() == approx(5.70, abs=0.01)
    assert "leaks at 3.1" in " ".join(drive.notes)


@pytest.mark.exhaustive
def test_the_radius_is_continuous_in_theta():
    labs = (rx.Pair(YB).in_fields(0, 5, theta) for theta in np.radians(np.arange(0, 181, 3)))
    radius = np.array([lab.drive(1).radius() for lab in labs])
    assert np.abs(np.diff(radius)).max() < 0.03 and np.ptp(radius) > 0.2
    assert_allclose(radius, radius[::-1])


@pytest.mark.quick
def test_the_dressed_shift():
    drive = drive_of("Sr 61 3S1", 0, 0, 70, 90, 3)
    assert_allclose(1e6 * drive.dressed_shift([4, 5, 7], -12), [4.19, 2.58, 0.584], rtol=0.01)
    weak = drive_of("Sr 61 3S1", 0, 0, 70, 90, 0.1)
    assert 1e3 * weak.dressed_shift(3.0, -1) == approx(-(0.1**4) / (8 * -1.0), rel=0.03)
    assert abs(weak.dressed_shift(200, -1)) < 1e-6 * weak.dressed_shift(3.0, -1)


@pytest.mark.parametrize("seed", range(3))
def test_leaving_out_the_weakest_lines_changes_little(seed, monkeypatch):
    random = np.random.default_rng(seed)
    shift = random.normal(size=(50, 40)) * 10 ** random.uniform(-1, 3, (50, 40))
    weight = 10 ** random.uniform(-9, 0, (50, 40))
    weight /= weight.sum(axis=1, keepdims=True)

    def results():
        d = dynamics.double_excitation(shift, weight, 1.0)
        return d, dynamics.dressed_shift(shift, weight, 1.0, -5.0)

    d, dressed = results()
    monkeypatch.setattr(dynamics.Pruning, "dropped", 0)
    monkeypatch.setattr(dynamics.Pruning, "dropped_dressed", 0)
    all_d, all_dressed = results()
    assert (d != all_d).any() and (dressed != all_dressed).any()
    assert_allclose(d, all_d, rtol=0.005)
    assert_allclose(dressed, all_dressed, rtol=0.005)


@pytest.mark.quick
def test_one_line_gives_the_textbook_radius_and_the_root_of_two():
    pair = rx.Pair("Sr 70 1S0")
    drive = pair.in_fields().drive(0.05)
    assert drive.radius() == approx((abs(pair.c6()) / 5e-5) ** (1 / 6), rel=1e-3)
    t = np.linspace(0, 40, 50)
    near, far = (drive.populations(factor * drive.radius(), t) for factor in (0.36, 20))
    assert_allclose(near.one, np.sin(np.pi * 2**0.5 * 0.05 * t) ** 2, atol=5e-3)
    assert_allclose(far.both, np.sin(np.pi * 0.05 * t) ** 4, atol=1e-6)
    assert_allclose(far.free[2], far.both, atol=1e-6)


def integrated(h_pair, prepared, rabi, detuning, t):
    """The populations over gg, rg, gr and the pair states. Frequencies in GHz, and `t` in µs."""
    # Eigenstates of the pair beyond 1 GHz would only make the equation stiff.
    values, vectors = np.linalg.eigh(h_pair)
    slow = np.abs(values) < 1
    h = np.diag([0, -detuning, -detuning, *(values[slow] - 2 * detuning)])
    for one in (1, 2):
        h[one, 0] = h[0, one] = rabi / 2
        h[one, 3:] = h[3:, one] = rabi / 2 * prepared @ vectors[:, slow]
    start = np.eye(len(h), dtype=complex)[0]
    psi = solve_ivp(lambda _, y: -2e3j * np.pi * h @ y, t[[0, -1]], start, t_eval=t, rtol=1e-7).y
    return [(np.abs(psi[part]) ** 2).sum(axis=0) for part in np.s_[:1, 1:3, 3:]]


@pytest.mark.parametrize("r, detuning", [(2.6, 0), (3.2, 0), (3.2, 4)])
def test_populations_agree_with_integrating_the_schroedinger_equation(r, detuning):
    pair, theta, t = rx.Pair("Sr 50 1P1"), 1.0, np.linspace(0, 0.3, 16)
    # In a small basis of products, made without the package's angular factors or symmetries.
    atom = plain.Atom(pair.dataset, [pair.a], reach=1.7, top_l=2)
    own, xyz = atom.own(pair.a)[-1], atom.operator(1)
    energy = np.add.outer(*2 * [atom.energy - atom.energy[own]])
    i, j = np.nonzero(np.abs(energy) < 50)
    turned = np.tensordot(plain.coulomb_tensor(1, 1, (np.sin(theta), 0, np.cos(theta))), xyz, 1)
    v = sum((a[np.ix_(i, i)] * b[np.ix_(j, j)]).real for a, b in zip(xyz, turned))
    h, prepared = np.diag(energy[i, j]) + from_au(3) * v / r**3, 1.0 * (i == own) * (j == own)
    values, vectors = np.linalg.eigh(h)
    ours = dynamics.populations(values, (prepared @ vectors) ** 2, 5e-3, detuning / 1e3, 1e3 * t)
    assert_allclose(ours, integrated(h, prepared, 5e-3, detuning / 1e3, t), atol=2e-3)

    # And the reduced result, against the whole of a larger basis.
    lab = pair.in_fields(theta=theta)
    ((basis, (state,)),) = lab.potential(r, quadrupole=False).problem.parts(1600, np.array([r]))
    prepared = np.pad(state, (0, len(basis.h) - len(state)))
    exact = integrated(dense.matrix(basis.h, r**-3.0), prepared, 5e-3, detuning / 1e3, t)
    found = lab.drive(5, quadrupole=False).populations(r, t, detuning)
    assert found.both.max() > 0.03
    assert_allclose([found.neither, found.one, found.both], exact, atol=3e-3)


@pytest.mark.parametrize(
    "states, ms",
    [(["Sr 60 1P1"], (1, 1)), (["Sr 50 3D2"], (2, 0)), (["Sr 60 1P1", "Yb 55 1P1"], (1, 0))],
)
def test_c5_enters_as_at_zero_field(states, ms):
    """A field of a nanogauss makes the atoms' states come from a diagonalization."""
    pair, theta = paper_pair(*states), 0.7
    r, rabi = 27.0, 4e-5  # so far out that the dipole-quadrupole term plays no part
    values, vectors = np.linalg.eigh(pair.c5_matrix(theta) / r**5 + pair.c6_matrix(theta) / r**6)
    prepared = pair.eigenstates().sublevels.index(ms)
    expected = dynamics.double_excitation(values[None], vectors[None, prepared] ** 2, rabi / 1e3)[0]
    lab = pair.in_fields(0, 1e-9, theta, *ms)
    assert lab.drive(rabi).double_excitation(r) == approx(expected, rel=0.01)
    assert lab.drive(rabi, quadrupole=False).double_excitation(r) != approx(expected, rel=0.03)


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "states",
    [["Sr 55 3P1"], ["Rb 55 P3/2"], ["Rb 60 S1/2", "Cs 58 S1/2"], ["Rb 60 S1/2", "Rb 60 P1/2"]],
)
def test_dipoles_alone_agree_with_dense_diagonalization(states):
    random = np.random.default_rng(len("".join(states)))
    pair = rx.Pair(*states)
    m2 = rx.Level(pair.b).J - random.integers(2)
    fields = random.uniform(0, 0.1), random.uniform(1, 9)
    setting = *fields, random.uniform(0, 3), rx.Level(pair.a).J, m2
    drive = pair.in_fields(*setting).drive(2, quadrupole=False)
    r = np.array([0.7, 0.85, 1]) * drive.distance_scan().radius
    lines = every_multipole.Reference(pair, *setting, 2400, quadrupole=False).between(
        *r[[0, -1]], 3
    )
    exact = every_multipole.double_excitation(lines, r, 2)
    assert drive.double_excitation(r) == approx(exact, rel=0.05, abs=3e-4)


def test_d_is_the_mean_of_the_population():
    drive = drive_of("Rb 59 D3/2", 1.5, 0.029, 0, 45, 1)
    both = drive.populations(7.0, (np.arange(2000) + 0.5) / 2000).both
    assert both.mean() == approx(drive.double_excitation(7.0), rel=2e-3)
    table = drive.double_excitation([7, 9, 12], np.radians([45, 135]))
    assert table.shape == (3, 2) and table[0] == approx(both.mean(), rel=2e-3)


@pytest.mark.parametrize("theta", [0, 1, np.pi / 2])
def test_where_the_lines_crowd_no_number_is_silent(theta):
    drive = rx.Pair("171Yb 54.56 S F=3/2").in_fields(bfield=5, theta=theta).drive(1)
    for call in (
        lambda: drive.double_excitation(2.1),
        lambda: drive.dressed_shift(2.1, 9),
    ):
        with pytest.warns(rx.ConvergenceWarning, match="has not converged"):
            call()
    assert "Warning: Inside R" in drive.populations(2.1).notes[0]
    assert drive.converged_from > 2.1
    assert f"R = {drive.converged_from:.3g} µm" in " ".join(drive.notes)


def test_a_pair_that_is_never_blockaded_says_so():
    lab = rx.Pair("Sr 30 1S0").in_fields()
    with pytest.warns(rx.ConvergenceWarning, match="upper bound"):
        lab.drive(1e5).radius()
    assert lab.drive(1e5).distance_scan().radius is None


def test_the_populations_warn_near_the_lifetime():
    lab = rx.Pair("Rb 50 S1/2").in_fields()
    assert "lifetime" not in lab.drive(1).populations(5).notes[0]
    slow = lab.drive(0.05).populations(5)
    assert "lifetime, which is about 62 µs" in slow.notes[0]
    upper = rx.plots.populations(slow, ax=Figure().add_subplot()).upper_panel
    assert "Near the lifetime of 62 µs" in [text.get_text() for text in upper.texts]


def test_the_map_has_the_true_radius_where_c5_and_c6_cancel():
    pair = rx.Pair("Sr 60 1P1")
    found = pair.in_fields(bfield=4).drive(2.2).excitation_map()
    radii = [pair.in_fields(0, 4, theta).drive(2.2).distance_scan().radius for theta in found.theta]
    assert_allclose(found.radius, radii, rtol=2e-3)


@pytest.mark.quick
@pytest.mark.parametrize("limit, lines", [(2.0, [[3.0, 3.05, 3.1]]), (3.2, [[3.0], [3.1]])])
def test_a_leak_is_not_joined_to_a_stranger_where_its_partner_is_hidden(limit, lines):
    between = [x for x in ((3.05, 0.1), (3.25, 0.004)) if x[0] > limit]
    leaks = [np.array(x) for x in ([(3.0, 0.1)], between, [(3.1, 0.1)])]
    found = excitation_map._joined([0, 1, 2], leaks, [2.0, limit, 2.0])
    assert [x[1].tolist() for x in found] == lines


def test_the_map_and_the_drawn_curves_are_true():
    drive = rx.Pair(YB).in_fields(bfield=5, theta=np.pi / 2).drive(1)
    found = drive.excitation_map()
    r, theta = np.array([4.2, 4.4, 5.3, 6.5]), np.radians([10, 50, 86, 130])
    exact = [drive.double_excitation(*place) for place in zip(r, theta)]
    assert_allclose(found.at(r, theta)[0], exact, rtol=0.06)
    outer = max(found.leaks, key=lambda x: x[1].max())
    # It is one unbroken line, over every angle at which it has not faded.
    assert_allclose(np.degrees(outer[0]), [15, 30, 45, 60, 75])
    strongest = max(found.leaks, key=lambda x: x[2].max())
    assert_allclose(np.degrees(strongest[0]), [45, 60, 75, 90])
    for angle, distance, d in np.hstack(found.leaks).T:
        assert drive.double_excitation(distance, angle) == approx(d, rel=0.15)
    ax = rx.plots.excitation_map(found, r=4, ax=Figure().add_subplot())
    image, swatch = ax.images[0].get_array(), ax.get_legend().get_lines()[-1]
    assert swatch.get_label() == "too close to compute"  # has one colour on a page of any colour
    (edge,) = (x for x in ax.lines if x.get_label() == "blockade radius")
    assert np.nanmax(edge.get_xdata()) == approx(drive.radius(), rel=0.01)
    disc = ax.patches[0]
    assert_allclose(disc.get_facecolor(), to_rgba(swatch.get_color(), swatch.get_alpha()))
    assert disc.get_xy()[:, 0].max() == approx(drive.converged_from, rel=0.02)
    pixels = np.array([85, 100, 149])  # from the centre along x: blockaded, at the edge, free
    d = drive.double_excitation((pixels + 0.5) / 150 * found.r[-1])
    expected = colormaps["magma"](LogNorm(1e-4, 0.5)(d), bytes=True)
    assert_allclose(image[150, 150 + pixels].astype(int), expected, atol=5)

    x, y = (
        rx.plots.distance_scan(drive.distance_scan(), ax=Figure().add_subplot()).lines[2].get_data()
    )
    shown = (x[1:] > drive.converged_from) & (np.minimum(y[1:], y[:-1]) > Sampling.unresolved)
    halfway = drive.double_excitation(((x[1:] + x[:-1]) / 2)[shown])
    assert_allclose(np.sqrt(y[1:] * y[:-1])[shown], halfway, rtol=0.5)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda lab: lab.drive([1, 2]), r"\[lab.drive\(f\).radius\(\) for f in"),
        (lambda lab: lab.drive(0), "Rabi"),
        (lambda lab: lab.drive().populations([4, 5]), "for r in"),
        (lambda lab: lab.drive().populations(5, -1), "t_us"),
        (lambda lab: lab.drive().populations(5, np.zeros(6000)), "5000 times"),
        (lambda lab: lab.drive().double_excitation(0.1), "Le Roy"),
        (lambda lab: lab.drive().double_excitation(np.full(999, 5), np.zeros(99)), "20000 points"),
        (lambda lab: lab.drive().dressed_shift(5, 0), "needs a detuning"),
        (lambda _: rx.Pair("Rb 50 S1/2").in_fields(theta=[0, 1]), r"in_fields\(theta=x\)"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(rx.InputError, match=message):
        call(rx.Pair("Rb 50 S1/2").in_fields())
