"""One atom and the pair in fields. Reference values are by pairinteraction 2.7."""

import re

import numpy as np
import plain
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import rydexplore as rx
from rydexplore.common.units import ATOMIC_EFIELD, ATOMIC_FIELD, G_SPIN, HARTREE, from_au
from rydexplore.one_atom.orbitals import DIPOLE, MOMENT
from rydexplore.one_atom.terms import steps
from rydexplore.two_atoms.driven import dynamics


@pytest.mark.quick
@pytest.mark.parametrize(
    "state, m, efield, bfield, mhz",
    [
        ("Rb 70 S1/2", 0.5, 0.1, 0, -2.621),
        ("Rb 70 S1/2", 0.5, 0, 100, 189.81),
        ("Rb 61 D3/2", 1.5, 0, 100, 187.7),
        ("Rb 37 P3/2", 0.5, 1.79, 0, -62.34),
        ("Sr 60 1S0", 0, 0.3, 0, 9.037),
        ("Sr 60 1S0", 0, 0, 100, 25.735),
        ("Sr 60 1P1", 1, 0.2, 5, -7.502),
        ("Sr 60 1P1", 0, 0.2, 0, -25.72),
    ],
)
def test_one_atom(state, m, efield, bfield, mhz):
    assert 1e3 * rx.Level(state, "2025").shift(m, efield, bfield) == approx(mhz, rel=2e-3)


def test_polarizability():
    assert rx.Level("174Yb 49.72 S J=0").polarizability() == approx(514.4, rel=2e-3)
    for state in ("Sr 50 3D2", "171Yb 54.28 S F=1/2", "K 50 P3/2"):
        level = rx.Level(state)
        assert 1e3 * level.shift(efield=1e-3) == approx(-level.polarizability() * 5e-7, rel=1e-3)


def test_the_stark_map_holds_the_shift():
    level = rx.Level("Rb 50 S1/2")
    rows = [row for row in level.stark_map(max_efield=1).table() if row["level"] == "50 ²S₁/₂"]
    assert rows[-1]["energy_GHz"] == approx(level.shift(efield=1), rel=1e-3)


@pytest.mark.quick
@pytest.mark.parametrize(
    "state, m, efield, bfield, degrees, r, mhz",
    [
        ("Rb 70 S1/2", 0.5, 0.1, 0, 0, [5, 8], [51.65, 3.151]),
        ("Sr 60 1S0", 0, 0.3, 0, 0, [4, 8], [-21.85, -0.3556]),
        ("Sr 60 1S0", 0, 0.3, 0, 90, [4, 8], [-21.16, -0.3335]),
        ("Sr 60 1P1", 1, 0, 5, 60, [5], [2.07]),
        ("Rb 61 D3/2", 1.5, 0, 6.9, 78, [10, 14], [-0.44, -0.0610]),
        ("Rb 61 D3/2", 1.5, 0, -6.9, 78, [10], [-0.34]),
        ("Sr 61 3S1", 0, 0, 70, 90, [6], [6.78]),
        ("Sr 61 3S1", 0, 0, 5, 90, [6], [6.21]),
    ],
)
def test_pairs(state, m, efield, bfield, degrees, r, mhz):
    lab = rx.Pair(state, dataset="2025").in_fields(efield, bfield, np.radians(degrees), m, m)
    shifts = lab.potential(r, quadrupole=False).shift  # as in the references
    for value, expected in zip(1e3 * shifts, mhz):  # some are known to two digits
        assert value == approx(expected, rel=0.01) or round(value, 2) == expected


@pytest.mark.parametrize(
    "state, r", [("Sr 60 1P1", 6.0), ("Sr 61 3S1", 6.0), ("171Yb 54.28 S F=1/2", 4.0)]
)
@pytest.mark.parametrize("theta", [0.0, 0.6, 1.2, np.pi / 2])
def test_at_zero_field_the_curves_are_those_of_k_and_omega(state, r, theta):
    pair = rx.Pair(state)
    shifts = np.array([pair.potential(r, *label).shift for label in pair.labels])
    curve = pair.in_fields(theta=theta).potential(r)
    for shift in curve.leading.shift[curve.leading.overlap > 0.05]:
        assert np.abs(shift / shifts - 1).min() < 5e-3
    assert pair.in_fields(theta=theta).c6() == approx(pair.mean_c6(theta), rel=5e-3)


@pytest.mark.parametrize("state, m1, m2", [("Sr 50 3P1", 1, 0), ("171Yb 54.28 S F=1/2", 0.5, 0.5)])
def test_reversing_b_and_every_m_changes_nothing(state, m1, m2):
    one, other = (rx.Pair(state).in_fields(0.1, 8 * s, 0.9, m1 * s, m2 * s) for s in (1, -1))
    assert (one.c3(), one.c6()) == approx((other.c3(), other.c6()), rel=1e-6)
    assert_allclose(one.potential([5, 8]).shift, other.potential([5, 8]).shift, rtol=1e-3)


@pytest.mark.quick
def test_induced_dipoles_give_the_classical_c3():
    level, efield = rx.Level("Rb 70 S1/2"), 0.02
    dipole = level.polarizability() / 1e3 * efield * ATOMIC_EFIELD / HARTREE
    for theta in (0.0, 1.0):
        expected = from_au(3) * dipole**2 * (1 - 3 * np.cos(theta) ** 2)
        assert rx.Pair("Rb 70 S1/2").in_fields(efield, 5, theta).c3() == approx(expected, rel=5e-3)


def dense(energy, xyz, moment, own, efield, bfield, theta, r, window):
    """Dress the atom, then diagonalize every even pair state within `window` GHz."""
    fields = HARTREE * (efield / ATOMIC_EFIELD * xyz[2] + bfield / ATOMIC_FIELD * moment / 2)
    values, vectors = np.linalg.eigh(np.diag(energy - energy[own]) + fields.real)
    start = np.abs(vectors[own]).argmax()
    xyz = vectors.conj().T @ xyz @ vectors
    total = np.add.outer(values, values) - 2 * values[start]
    i, j = np.nonzero(np.triu(np.abs(total) < window))
    turned = np.tensordot(plain.coulomb_tensor(1, 1, (np.sin(theta), 0, np.cos(theta))), xyz, 1)
    v = sum(
        (a[np.ix_(i, i)] * b[np.ix_(j, j)] + a[np.ix_(i, j)] * b[np.ix_(j, i)]).real
        for a, b in zip(xyz, turned)
    )
    weight = np.where(i == j, 0.5**0.5, 1)
    shifts, states = np.linalg.eigh(
        np.diag(total[i, j]) + from_au(3) * v * np.outer(weight, weight) / r**3
    )
    return shifts[np.abs(states[(i == start) & (j == start)]).argmax()]


def test_a_triplet_against_a_dense_calculation():
    pair = rx.Pair("Sr 61 3S1")
    atom = plain.Atom(pair.dataset, [pair.a], reach=1.6, top_l=2)
    lande = [
        1 + (G_SPIN - 1) * (t.J * (t.J + 1) + 2 - t.L * (t.L + 1)) / (2 * t.J * (t.J + 1) or 1)
        for t, _, _ in atom.states
    ]
    place = atom.energy, atom.operator(1), np.diag(lande * atom.m), atom.own(pair.a)[-1]
    expected = dense(*place, 0.1, 3, 1.0, 6.0, window=36)
    assert pair.in_fields(0.1, 3, 1.0).potential(6.0).shift == approx(expected, rel=0.01)
    assert pair.in_fields(0, 0, 1.0).potential(6.0).shift != approx(expected, rel=0.03)


def test_171yb_against_a_dense_calculation():
    """From the reduced elements, which other tests check, by the Wigner-Eckart theorem."""
    pair = rx.Pair("171Yb 54.28 S F=1/2")
    centre, n = rx.Level(pair.a)._place
    levels = [
        (x, np.flatnonzero(np.abs(x.nu - centre.nu[n]) < 1.1))
        for x in centre.nearby(1)[0]
        if x.J <= 2.5
    ]

    def matrix(operator, q):
        def block(a, to, b, start):
            if not abs(a.J - b.J) <= 1:
                return np.zeros((len(to) * round(2 * a.J + 1), len(start) * round(2 * b.J + 1)))
            angular = plain.coupling(b.J, 1, a.J)[:, q + 1].T / np.sqrt(2 * a.J + 1)
            return np.kron(a.element(to[:, None], operator, b, start[None]), angular)

        return np.block([[block(*a, *b) for b in levels] for a in levels])

    down, z, up = (matrix(DIPOLE, q) for q in (-1, 0, 1))
    xyz = np.array([(down - up) / 2**0.5, 1j * (down + up) / 2**0.5, z])
    states = [(x, k, m) for x, ks in levels for k in ks for m in steps(-x.J, x.J)]
    energy = np.array([x.energy[k] for x, k, _ in states])
    place = energy, xyz, matrix(MOMENT, 0), states.index((centre, n, 0.5))
    expected = dense(*place, 0.1, 5, 1.0, 4.5, window=30)
    assert pair.in_fields(0.1, 5, 1.0).potential(4.5).shift == approx(expected, rel=0.01)


def test_stark_tuned_resonances():
    every = rx.Pair("Rb 37 P3/2").stark_resonances(max_efield=3, m1=0.5, m2=0.5)
    first = next(x for x in every if x.m == (0.5, 0.5))
    assert set(first.channel.split(" + ")) == {"37 ²S₁/₂", "38 ²S₁/₂"}
    assert first.efield == approx(1.792, rel=2e-3)
    pair = rx.Pair("Rb 59 D3/2")
    found = next(x for x in pair.stark_resonances() if sorted(x.m) == [0.5, 2.5])
    assert found.efield == approx(0.0296, rel=0.01)
    assert found.efield == approx(pair.stark_resonances(0.05)[-1].efield, rel=3e-3)
    # There the pair splits evenly, by ±C3/R³, and C6 is no guide to the blockade.
    lab = pair.in_fields(found.efield, theta=found.theta)
    assert abs(lab.potential(8.0).shift) == approx(found.c3 / 8**3, rel=0.3)
    splits = np.linspace(3, 0.5, 200)  # in Rabi frequencies
    d = dynamics.double_excitation(np.outer(splits, [-1, 1]), np.full((200, 2), 0.5), rabi=1)
    at_radius = splits[(d > dynamics.threshold()).argmax()]
    assert lab.drive(1).radius() == approx((1e3 * found.c3 / at_radius) ** (1 / 3), rel=0.1)


def test_away_from_a_resonance_the_blockade_radius_is_that_of_c6():
    pair = rx.Pair("Rb 70 S1/2")
    assert pair.in_fields(0, 5).drive(1).radius() == approx((1e3 * pair.c6()) ** (1 / 6), rel=0.01)


@pytest.mark.parametrize("state, fields", [("Rb 70 S1/2", (5, 0)), ("Sr 60 3P1", (0, 3000))])
def test_too_strong_a_field_is_refused_with_one_that_works(state, fields):
    for call in (lambda *x: rx.Level(state).shift(None, *x), rx.Pair(state).in_fields):
        with pytest.raises(rx.InputError) as caught:
            call(*fields)
        assert call(
            *map(float, re.search(r"works at (.*) V/cm and (.*) G", str(caught.value)).groups())
        )


@pytest.mark.parametrize(
    "state, c6", [("K 60 S1/2", -87.9), ("Na 60 S1/2", -305.1), ("Li 60 S1/2", -14.8)]
)
def test_more_alkalis(state, c6):
    """Against ARC 3.10, whose C6 has the other sign."""
    assert rx.Pair(state).mean_c6(0) == approx(-c6, rel=0.01)


def test_series_that_other_data_complete():
    assert rx.Pair("Cs 50 F7/2").c6() and "Estimate" in " ".join(
        rx.Pair("Ca 50 3S1", dataset="2025").notes
    )
    assert rx.Pair("Ca 50 3S1", dataset="2025").c6()
