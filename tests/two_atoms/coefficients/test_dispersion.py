"""Symmetries and slower methods, for every series."""

import numpy as np
import plain
import pytest
from cases import SERIES, WITH_C6, paper_pair, plain_c6
from numpy.testing import assert_allclose
from pytest import approx

import rydexplore as rx
from rydexplore.one_atom import angular, ladder
from rydexplore.one_atom.terms import dipole_partners, parse_term, steps
from rydexplore.two_atoms.coefficients import dispersion, scans


def some_pair(atom, series):
    """The series at a seeded random n, with its generator."""
    random = np.random.default_rng(SERIES.index((atom, series)))
    n = random.choice(paper_pair(f"{atom} 40 {series}").n_range())
    return paper_pair(rx.State(atom, n, series)), random


@pytest.mark.parametrize("atom, series", SERIES)
def test_matrices_are_hermitian_with_eigenvalues_independent_of_the_axis(atom, series):
    pair, random = some_pair(atom, series)
    for term in ("C5",) if pair.c6_unavailable else ("C5", "C6"):
        build = getattr(pair, f"{term.lower()}_matrix")
        matrix, states = build(*random.uniform(0, 6, 2)), pair.eigenstates(term)
        noise = 1e-11 * np.abs(matrix).max()
        assert_allclose(matrix, matrix.conj().T, atol=noise)
        assert_allclose(np.linalg.eigvalsh(matrix), sorted(s.value for s in states), atol=noise)
        value = {(s.K, s.omega): s.value for s in states}
        for s in states:
            assert_allclose(build() @ s.vector, s.value * s.vector, atol=noise)
            assert value[s.K, -s.omega] == approx(s.value, abs=noise)
            swapped = s.vector.reshape(round(2 * pair.a.term.J + 1), -1).T.ravel()
            assert_allclose(swapped, (-1) ** round(2 * pair.a.term.J - s.K) * s.vector, atol=1e-9)


@pytest.mark.parametrize("atom, series", WITH_C6)
def test_weights_sum_to_one_and_give_the_mean(atom, series):
    pair, random = some_pair(atom, series)
    sublevels, thetas = pair.eigenstates().sublevels, random.uniform(0, np.pi, 3)
    i = random.integers(len(sublevels))
    weights = pair.composition(thetas, *sublevels[i])
    assert_allclose(sum(weights.values()), 1)
    diagonal = [pair.c6_matrix(theta, 1.0)[i, i].real for theta in thetas]
    assert_allclose(sum(w * plain_c6(pair, *label) for label, w in weights.items()), diagonal)
    mean = pair.angle_scan(thetas, *sublevels[i]).mean_c6
    assert_allclose(mean, np.where(np.isnan(mean), np.nan, diagonal))


@pytest.mark.quick
@pytest.mark.parametrize("name", ["1P1", "3S1", "3P1", "3P2", "3D1", "3D3", "P1/2", "D5/2"])
def test_angular_factors_agree_with_plain_uncoupling_at_any_angle(name):
    term, (theta, phi) = parse_term(name), (1.1, 0.7)
    axis = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    steps_to = [(c, d, 1) for c in dipole_partners(term) for d in dipole_partners(term)]
    for c, d, k in [*steps_to, (term, term, 2)]:
        on_axis = angular.interaction((c.J, d.J), (term.J, term.J), k, k)
        for to in (c, d):  # the reduced element of C_k, with the spin looking on
            orbital = np.sqrt(2 * term.L + 1) * angular.clebsch_gordan(term.L, 0, k, 0, to.L)
            on_axis = on_axis * orbital * angular.of_first(to[1:], term[1:], term.S, k)
        left, right = (angular.rotation(*js, theta, phi) for js in ((c.J, d.J), (term.J, term.J)))
        expected = plain.angular(c, d, term, term, k, axis)
        assert_allclose(left @ on_axis @ right.conj().T, expected, atol=1e-12)


@pytest.mark.quick
def test_c6_matrix_agrees_with_a_plain_sum_at_any_angle():
    pair, (theta, phi) = paper_pair("Sr 45 3P1"), (0.9, 2.0)
    axis = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    atom = plain.Atom(pair.dataset, [pair.a], 8, 2)
    own = atom.own(pair.a)
    dipole = atom.operator(1)[:, :, own]
    v = np.einsum("ij,iam,jbn->abmn", plain.coulomb_tensor(1, 1, axis), dipole, dipole)
    defect = np.add.outer(atom.energy, atom.energy) - 2 * atom.energy[own[0]]
    defect[defect == 0] = np.inf
    c6 = -np.einsum("abmn,ab,abpq->mnpq", v.conj(), 1 / defect, v).reshape(9, 9)
    ours = pair.c6_matrix(theta, phi)
    assert_allclose(ours, c6 * rx.common.units.from_au(3) ** 2, atol=1e-4 * np.abs(ours).max())


@pytest.mark.quick
@pytest.mark.parametrize("j1, j2", [(1, 1), (0.5, 1), (2.5, 1.5), (3, 3)])
def test_clebsch_gordan_agrees_with_ladder_operators(j1, j2):
    for j in steps(abs(j1 - j2), j1 + j2):
        ours = [
            [angular.clebsch_gordan(j1, a, j2, b, j) for b in steps(-j2, j2)]
            for a in steps(-j1, j1)
        ]
        assert_allclose(ours, plain.coupling(j1, j2, j).sum(axis=-1), atol=1e-12)


@pytest.mark.parametrize("atom, series", WITH_C6)
def test_sums_have_converged(atom, series, monkeypatch):
    def values():
        scan = paper_pair(f"{atom} 40 {series}").scan(range(30, 46, 5))
        return np.array([scans.plain_c6(scan, label, "GHz") for label in scan.labels])

    usual = values()
    monkeypatch.setattr(dispersion, "STEPS", np.arange(-30, 31))
    assert (np.abs(values() - usual) < 5e-5 * np.abs(usual).max(axis=0)).all()


@pytest.mark.parametrize(
    "series, coupled", [("1P1", "1D2"), ("1S0", "1P1"), ("3P1", "3D2"), ("1D2", "1F3")]
)
def test_a_sum_that_is_cut_short_says_so_and_is_within_a_percent(series, coupled):
    from dataclasses import replace

    data = rx.load_dataset("2012")
    cut = data["Sr"].with_series(replace(data.series("Sr", coupled), lowest=45))
    cut = data.with_atom(cut, "cut")
    first = paper_pair(f"Sr 70 {series}", dataset=cut).n_range()[0]
    with pytest.raises(rx.MissingDataError, match=f"from n = 45.*Use n = {first} to 150"):
        paper_pair(f"Sr {first - 1} {series}", dataset=cut).c6()
    for n in range(first, first + 2 * int(ladder.AMPLE)):
        short, whole = (paper_pair(f"Sr {n} {series}", dataset=d) for d in (cut, data))
        off = np.abs(short.c6_matrix() - whole.c6_matrix()).max() / np.abs(whole.c6_matrix()).max()
        assert off < (0.01 if any("cut short" in note for note in short.notes) else 1e-4)


@pytest.mark.quick
def test_scan_and_map_agree_with_single_pairs():
    scan = rx.Pair("Sr 50 3D3").scan()
    for i in (0, 17, 40):
        pair = rx.Pair(rx.State("Sr", scan.n[i], "3D3"))
        for label in scan.labels:
            assert scan.c6(*label)[i] == approx(pair.c6(*label))
            assert scan.c5(*label)[i] == approx(pair.c5(*label))
    grid = rx.Pair("Sr 50 1P1").c6_map(range(48, 52), range(49, 52), 1, 0)
    for row in grid.table():
        pair = rx.Pair(f"Sr {row['n1']} 1P1", f"Sr {row['n2']} 1P1")
        assert row["c6_GHz_um6"] == approx(pair.c6(1, 0))
        assert row["exchange_GHz_um6"] == approx(pair.c6_exchange(1, 0))


def test_curves_break_at_resonances_and_label_swaps_only():
    assert paper_pair("Sr 50 1P1").scan().smooth(2, 0).all()
    scan = paper_pair("Sr 50 3P1").scan()
    assert scan.n[:-1][~scan.smooth(2, 2)].tolist() == [35]
    scan = paper_pair("Sr 50 1D2").scan()
    vectors = [
        {(s.K, s.omega): s.vector for s in paper_pair(f"Sr {n} 1D2").eigenstates()} for n in scan.n
    ]
    swaps = {
        x: np.array([abs(a[x] @ b[x]) < 0.7 for a, b in zip(vectors, vectors[1:])])
        for x in scan.labels
    }
    assert any(swap.any() for swap in swaps.values())
    assert not any((swap & scan.smooth(*x)).any() for x, swap in swaps.items())
