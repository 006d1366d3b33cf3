"""Every line of the pair, against dense diagonalization."""

import dense
import numpy as np
import pytest
from cases import frame_of, paper_pair
from dense import assert_true
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from pytest import approx

import rydexplore as rx

SERIES = [
    *("Sr {} 1S0", "Sr {} 1P1", "Yb {} 1S0", "Sr {} 3S1", "Sr {} 3P1", "Sr {} 3D3"),
    *("Rb {} D5/2", "Cs {} P3/2", "174Yb {} 3S1", "171Yb {}.3 S F=1/2", "87Sr {}.6 S F=11/2"),
]


@pytest.mark.parametrize("in_fields", [False, True])
@pytest.mark.parametrize("series", SERIES)
def test_no_false_line_and_no_missing_weight(series, in_fields):
    random = np.random.default_rng([SERIES.index(series), in_fields])
    pair = rx.Pair(series.format(random.integers(45, 65)))
    if in_fields:
        fields = random.uniform(0, 0.05), random.uniform(-10, 10), random.uniform(0, np.pi)
        lab = pair.in_fields(*fields)
        lines = lab.spectrum(np.geomspace(*lab.potential(50.0).focus, 32))
    else:
        label = pair.labels[random.integers(len(pair.labels))]
        lines = pair.spectrum(frame_of(pair, *label, points=32), *label)
    assert np.nansum(lines.overlap[-1]) > 0.5
    for i in random.choice(np.arange(1, 20), 3, replace=False):
        exact = dense.of_pair(lines.potential, lines.r[i])
        assert_true(lines.shift[i], lines.overlap[i], *exact, lines.window)


@pytest.mark.quick
@pytest.mark.parametrize("size", [None, 2000])
def test_the_lines_with_dipoles_only(size):
    """From exact diagonalization in bases of 700 and 2000 states, which agree."""
    lines = paper_pair("Sr 61 3S1").spectrum(
        [2.2, 3.0], window=(-1.2, 2), quadrupole=False, basis_size=size
    )
    expected = [
        {-1.077: 0.037, -0.970: 0.191, -0.864: 0.039, -0.695: 0.020, -0.548: 0.024, 1.231: 0.528},
        {-1.029: 0.021, -1.007: 0.034, -0.916: 0.084, -0.552: 0.055, 0.305: 0.755},
    ]
    for shift, overlap, wanted in zip(lines.shift, lines.overlap, expected):
        bright = (overlap > 0.008) & (shift > -1.2)
        assert_allclose(shift[bright], list(wanted), atol=1.5e-3)
        assert_allclose(overlap[bright], list(wanted.values()), atol=1.5e-3)


def test_a_line_keeps_its_column_and_leaves_only_by_the_edge():
    lines = rx.Pair("Sr 50 1P1").spectrum(np.geomspace(0.9, 2.5, 300), 2, 0, window=(-6, 10))
    assert np.nanmin(np.diff(lines.shift, axis=1)) >= 0
    assert np.nanmax(np.abs(np.diff(lines.shift, axis=0))) < 0.04 * 16
    ends = np.isfinite(lines.shift[1:]) != np.isfinite(lines.shift[:-1])
    last = np.fmax(lines.shift[1:], lines.shift[:-1])[ends]
    assert ends.any() and ((last < -6) | (last > 10)).all()


def test_the_answer_at_one_distance_does_not_depend_on_the_others():
    lab = rx.Pair("171Yb 54.56 S F=3/2").in_fields(bfield=5)
    alone, among = lab.potential([2.4]), lab.potential([2.4, 4, 6])
    assert among.shift[0] == approx(alone.shift[0], rel=alone.error[0] + among.error[0])
    heavy = [
        sorted(
            (x.shift[0], x.overlap[0]) for x in c.curves if x.r[0] == 2.4 and x.overlap[0] > 0.03
        )
        for c in (alone, among)
    ]
    assert len(heavy[0]) > 2
    assert_allclose(*heavy, atol=1e-3)

    pair = rx.Pair("Sr 50 1D2")
    r = np.geomspace(1.0, 4, 40)
    together = pair.potential(r)
    for i in np.flatnonzero(together.reliable)[:12:2]:
        one = pair.potential(r[i])
        assert one.shift == approx(together.shift[i], rel=one.error + together.error[i])


def test_curves_are_true_eigenstates():
    curve = rx.Pair("Sr 61 3S1").potential([2.2, 3.0, 5.0], basis_size=700)
    for r in curve.r:
        values, weights = dense.of_pair(curve, r)
        for x in (x for x in curve.curves if r in x.r):
            line = np.abs(values - x.shift[x.r == r]).argmin()
            assert x.shift[x.r == r] == approx(values[line], abs=0.01)
            assert x.overlap[x.r == r] == approx(weights[line], abs=0.01)
        assert sum(x.overlap[x.r == r].sum() for x in curve.curves) > 0.97


def test_a_dark_line_ends_on_the_pair_of_levels_that_it_is_named_for():
    lines = rx.Pair("Sr 61 3S1").spectrum([3.0, 30.0], window=(-1.5, 0.5), quadrupole=False)
    level = rx.Level("Sr 61 3S1")
    for line in np.flatnonzero(np.isfinite(lines.shift[1])):
        shift = lines.shift[1, line]
        name, share = next(iter(lines.states(30, line).items()))
        defect = sum(level.frequency(f"Sr {part}") for part in name.split(" + "))
        assert share > 0.99 and shift == approx(defect, abs=1e-3)


def test_where_the_weight_has_not_converged_the_plot_says_so():
    pair, r = rx.Pair("Sr 50 3D3"), np.array([1.2, 1.25, 1.6, 2.0])
    small, large = (pair.spectrum(r, 6, 3, (-0.3, 3), basis_size=x) for x in (None, 2000))
    middles = np.linspace(-0.3, 3, 100)[:, None, None]
    blurred = [
        np.nansum(np.exp(-(((middles - x.shift) / 0.066) ** 2)) * x.overlap, axis=2)
        for x in (small, large)
    ]
    apart = np.abs(blurred[0] - blurred[1]).max(axis=0)
    assert small.converged.tolist() == [False, False, True, True] == (apart < 0.1).tolist()
    assert "Inside R = 1.25 µm the overlaps have not converged" in small.notes[0]
    ax = rx.plots.potential(small, ax=Figure().add_subplot())
    assert "not converged" in [text.get_text() for text in ax.get_legend().get_texts()]
    assert rx.Pair("Sr 61 3S1").spectrum(np.linspace(3, 6)).converged.all()


def test_distances_may_be_unsorted_or_one_and_a_window_may_be_empty():
    pair = rx.Pair("Sr 61 3S1")
    lines = pair.spectrum([4, 2.5, 4], window=(-1, 2))
    assert_allclose(lines.shift[0], lines.shift[2])
    heaviest = lines.shift[range(3), np.nanargmax(lines.overlap, axis=1)]
    assert_allclose(heaviest, pair.potential([4, 2.5, 4]).shift, rtol=5e-3)
    assert pair.spectrum(4.0, window=(-1, 2)).shift.ndim == 1
    empty = pair.spectrum([5, 6], window=(0.5, 0.6))
    assert empty.shift.shape == (2, 0) and not len(empty.table())
    assert rx.plots.potential(empty, ax=Figure().add_subplot()).get_ylim() == (500, 600)


@pytest.mark.parametrize("bad", [(2, -1), (1, 1), 3, (0, 1, 2), (0, np.inf), "wide", (0, 1e9)])
def test_a_bad_window_is_refused_by_name(bad):
    pair = rx.Pair("Sr 61 3S1")
    for call in (pair.spectrum, pair.in_fields().spectrum, rx.Level(pair.a).stark_map):
        with pytest.raises(rx.InputError, match="window"):
            call(window=bad)
