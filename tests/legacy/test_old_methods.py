"""The perturbative blockade and the weak magnetic field, and the links to their plots."""

import numpy as np
import pytest
from handling import drawn, frames, number_on, readout
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import brentq

import rydexplore as rx
from rydexplore.units import BOHR_MAGNETON


@pytest.mark.quick
def test_blockade_of_one_eigenstate_has_the_closed_form():
    pair = rx.Pair("Sr 60 1S0")
    assert_allclose(pair.blockade(2.0).radius, (abs(pair.c6()) / 2e-3) ** (1 / 6), rtol=1e-6)


def test_blockade_counts_the_weak_eigenstates():
    pair, theta = rx.Pair("Sr 50 1P1"), np.pi / 2
    result = pair.blockade(1.0, theta)
    effective = sum(w / pair.c6(*x) ** 2 for x, w in pair.composition(theta).items()) ** -0.5
    assert result.radius_c6 == approx((effective / 1e-3) ** (1 / 6), rel=1e-5)

    def leak(r):  # in the laboratory basis, where the prepared state is the last one
        shifts, vectors = np.linalg.eigh(
            pair.c5_matrix(theta) / r**5 + pair.c6_matrix(theta) / r**6
        )
        return (vectors[-1] ** 2 * (1e-3 / shifts) ** 2)[vectors[-1] ** 2 > 1e-12].sum() - 1

    assert result.radius == approx(brentq(leak, 1.5, 2.8), rel=1e-3)
    assert result.radius < 0.75 * result.radius_c6 < 0.7 * result.radius_mean


def test_blockade_warns_where_perturbation_theory_fails():
    pair = rx.Pair("Sr 50 1S0")
    assert pair.blockade(1).valid.all() and "Warning" not in " ".join(pair.blockade(1).notes)
    assert not pair.blockade(2000).valid.any() and "Warning" in " ".join(pair.blockade(2000).notes)


def test_field_takes_the_eigenstates_to_a_single_sublevel():
    pair, r, theta = rx.Pair("Sr 50 3S1"), 5.0, 1.0
    result = pair.zeeman(r, theta, [0, 100])
    seen = result.weights[0] > 1e-9
    expected = sorted(
        (pair.c6(*x) / r**6, w[0]) for x, w in pair.angle_scan(theta).weights.items() if w > 1e-9
    )
    assert_allclose(
        np.column_stack([result.shifts[0], result.weights[0]])[seen], expected, rtol=1e-8
    )
    assert result.shift[1] == approx(pair.mean_c6(theta) / r**6, rel=1e-4)
    assert result.weights[1].max() > 0.9999


def test_field_range_shrinks_near_a_resonance():
    far, near = (rx.Pair(state).zeeman(20, 1, 1).max_field for state in ("Sr 50 1P1", "Sr 36 3P1"))
    assert far > 100 and near < 0.1


@pytest.mark.quick
@pytest.mark.parametrize("series, g", [("1P1", 1), ("3S1", 2.0023), ("3P2", 1.5012)])
def test_distant_atoms_show_the_plain_zeeman_ladder(series, g):
    pair = rx.Pair(f"Sr 50 {series}")
    lowest = pair.zeeman(1000, 0.3, 2.0).shifts.min()
    assert lowest == approx(-4 * pair.a.term.J * g * BOHR_MAGNETON * 2, rel=1e-4)


def test_the_weak_field_model_warns_past_its_limit():
    pair = rx.Pair("Sr 61 3S1")
    assert "in_fields" in " ".join(pair.zeeman(6, 1.0, [0, 70]).notes)
    assert "Warning" not in " ".join(pair.zeeman(6, 1.0, [0, 1]).notes)


@pytest.mark.parametrize(
    "query, plot, text",
    [
        ("tab=blockade&zoom=zeeman&theta=90&field=400&r=2.4", "zeeman", "at 400 G and 2.4 µm"),
        ("tab=blockade&zoom=polar&theta=90&field=2", "polar", "Blockade radius"),
        ("tab=fields&zoom=radius&bfield=3", "radius", "Blockade radius"),
    ],
)
def test_links_to_the_earlier_plots_of_the_blockade_still_open_them(query, plot, text):
    explorer = rx.explore(link=query)
    assert list(frames(explorer)) == [plot] and drawn(explorer) and text in readout(explorer)
    assert number_on(explorer, "bfield") == float(query.partition("field=")[2].split("&")[0])
    explorer.set(zoom="")
    assert not {"zeeman", "radius"} & set(frames(explorer))


def test_the_old_plots_load_by_their_public_names():
    from rydexplore.plots import blockade, zeeman

    pair = rx.Pair("Sr 50 1P1")
    assert blockade(pair.blockade(1, [0, 1])).get_xlabel() == "across the axis (µm)"
    assert zeeman(pair.zeeman(5, 1)).get_xlabel() == "magnetic field (G), log scale"
    with pytest.warns(UserWarning, match="radians") as caught:
        pair.zeeman(5, 90)
    assert caught[0].filename == __file__
