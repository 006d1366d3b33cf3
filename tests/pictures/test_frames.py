"""What a plot of the potential shows: its frame, and every line that is drawn in it."""

import weakref

import dense
import numpy as np
import pytest
from cases import frame_of
from matplotlib.figure import Figure
from pytest import approx

import rydexplore as rx
from rydexplore.common import cache
from rydexplore.pictures.potential import picture
from rydexplore.plots.lines import MAX_WIDTH, MIN_WIDTH

SKETCH = [
    ("Sr 61 3S1", 2, 2),
    ("Sr 50 1P1", 2, 0),
    ("171Yb 54.28 S F=1/2", 1, 1),
    ("Sr 50 3D3", 6, 3),
    ("174Yb 50 3S1", 2, 2),
    ("Sr 50 1S0", 0, 0),
]


@pytest.mark.parametrize("state, K, omega", SKETCH)
def test_what_is_drawn_is_there(state, K, omega):
    """Also halfway between the distances that were computed."""
    pair = rx.Pair(state)
    r = frame_of(pair, K, omega)
    curve = pair.potential(r, K, omega, tolerance=0.01)
    ax = rx.plots.potential(curve, ax=Figure().add_subplot())
    low, high = np.divide(ax.get_ylim(), 1e3)
    (drawn,) = ax.collections
    segments, widths = np.array(drawn.get_segments()), np.array(drawn.get_linewidths())
    (pale,) = (line for line in ax.lines if line.get_label() == "other pair states")
    converged = r[picture(curve, "auto", None).lines.converged].min()
    for i in np.flatnonzero(r >= converged)[[0, 3, 8, 16]]:
        values, weights = dense.of_pair(curve, r[i])
        is_inside, slack = (low < values) & (values < high), 0.01 * (high - low)
        y = pale.get_ydata()[pale.get_xdata() == r[i]] / 1e3
        assert np.nanmin(np.abs(values[is_inside, None] - y), axis=1).max() < slack
        coloured = segments[:, 0, 1][segments[:, 0, 0] == r[i]] / 1e3
        for value in values[is_inside & (weights > 0.02)]:
            assert np.abs(coloured - value).min() < slack

        values, weights = dense.of_pair(curve, (r[i] + r[i + 1]) / 2)
        heavy = (segments[:, 0, 0] == r[i]) & (widths > MIN_WIDTH + 0.26 * (MAX_WIDTH - MIN_WIDTH))
        assert heavy.any() or weights[(low < values) & (values < high)].max() < 0.25
        for value in segments[heavy, :, 1].mean(axis=1) / 1e3:
            assert weights[np.abs(values - value) < 2 * slack].sum() > 0.05 or value > high


@pytest.mark.parametrize("state", ["Sr 40 3P1", "174Yb 50 3S1", "Sr 61 3S1", "Rb 70 S1/2"])
def test_the_frame_shows_where_the_curves_part_and_wastes_no_half(state):
    pair = rx.Pair(state)
    lines = pair.spectrum()
    ax = rx.plots.potential(lines, ax=Figure().add_subplot())
    (low, high), parting = lines.window, lines.potential.breakdown_radius
    assert ax.get_ylim() == approx((1e3 * low, 1e3 * high))
    assert 1.25 * ax.get_xlim()[0] < parting < ax.get_xlim()[1]
    there = pair.potential(parting)
    assert low < there.shift < high and low < there.c6 < high
    bright = lines.shift[lines.overlap > 0.03]
    assert bright.min() < low + 0.35 * (high - low) and bright.max() > high - 0.35 * (high - low)


def test_the_plot_of_foerster_defects_wastes_no_half():
    ax = rx.plots.stark_resonances(
        rx.Pair("Sr 61 3S1").stark_resonances(), ax=Figure().add_subplot()
    )
    low, high = ax.get_ylim()
    assert 0 < high < 0.2 * -low


def test_a_picture_is_made_once_and_only_the_cache_holds_it():
    curve = rx.Pair("Sr 50 1S0").potential(np.geomspace(1.3, 4, 9), tolerance=0.01)
    first = picture(curve, "linear", None)
    assert picture(curve, "linear", None) is first
    assert picture(curve, "linear", (-1, 1)).window == (-1, 1) != first.window
    lines = weakref.ref(picture(curve, "linear", (-1, 1)).lines)
    del curve, first
    cache.clear()
    assert lines() is None
