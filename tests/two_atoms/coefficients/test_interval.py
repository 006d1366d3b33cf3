"""The interval of the true C6."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from cases import plain_c6
from pytest import approx

import rydexplore as rx
from rydexplore.datasets.lookup import levels_of
from rydexplore.two_atoms.coefficients.defect_errors import EXTRAPOLATION_FACTOR

OF_SR_AND_YB = [
    (row["atom"], row["series"])
    for row in rx.catalogue()
    if row["atom"][-2:] in ("Sr", "Yb") and row["c6"] != "no"
]
SR = [series for atom, series in OF_SR_AND_YB if atom == "Sr"]
MEASURED_AGAIN = "1S0", "1P1", "1D2", "1F3", "3S1", "3D1", "3D2", "3D3"


def half_width(pair, *label):
    low, high = pair.c6_interval(*label)
    return (high - low) / 2


@pytest.mark.parametrize("atom, series", OF_SR_AND_YB + [("88Sr", series) for series in SR])
def test_every_c6_of_sr_and_yb_has_one(atom, series):
    levels = levels_of(rx.load_dataset(), atom.removeprefix("88"), series)
    pair = rx.Pair(rx.State(atom, min(levels, key=lambda n: abs(n - 50)), series))
    scan = pair.scan([40, 60, 100, 140])
    for label in (pair.labels[0], pair.labels[-1]):
        (low, high), c6 = scan.c6_interval(*label), scan.c6(*label)
        assert (low < high).all() and not ((c6 < low) | (high < c6)).any()


@pytest.mark.quick
@pytest.mark.parametrize("state", ["Sr 55 1P1", "Sr 55 3P1", "Sr 50 1D2", "Sr 50 3D2"])
def test_it_holds_the_value_of_the_fuller_model(state):
    low, high = rx.Pair(state).c6_interval()
    assert low < rx.Pair(f"88{state}").c6() < high


@pytest.mark.quick
def test_an_extrapolated_defect_counts_more_but_not_in_the_recipe_or_the_papers_data():
    pair, paper = rx.Pair("Sr 61 3S1"), rx.Pair("Sr 61 1S0", dataset="2012")
    assert pair.c6_uncertainty() == approx(3.9, abs=0.05)
    assert half_width(pair) == approx(EXTRAPOLATION_FACTOR * pair.c6_uncertainty(), rel=0.05)
    assert half_width(paper) == approx(paper.c6_uncertainty(), rel=0.05)
    within = rx.Pair("Ca 38 1S0")
    assert half_width(within) == approx(within.c6_uncertainty(), rel=0.1)


def test_it_would_have_held_most_of_the_newest_values_with_the_defects_of_2012():
    paper, newest = rx.load_dataset("2012"), rx.load_dataset("2025")
    honest = replace(paper, name="the same defects, by our method")

    def share(data):
        held = []
        for series in SR:
            old, new = (
                rx.Pair(f"Sr 50 {series}", dataset=x).scan(range(30, 91)) for x in (data, newest)
            )
            (low, high), c6 = old.c6_interval(), new.c6()
            held += list(((low <= c6) & (c6 <= high))[np.isfinite(c6)])
        return np.mean(held)

    assert share(paper) < 0.5 and share(honest) > 2 / 3

    moves = []
    for name in MEASURED_AGAIN:
        old = paper.series("Sr", name)
        error = np.linalg.norm(old.uncertainties * (50 - old.ritz[0]) ** -np.arange(0.0, 6, 2))
        moves.append((newest.series("Sr", name).defect(50) - old.defect(50)) / error)
    assert np.sqrt(np.mean(np.square(moves))) == approx(EXTRAPOLATION_FACTOR, abs=0.1)
    assert (np.abs(moves) < EXTRAPOLATION_FACTOR).sum() == 5


def with_eigen_defects(data, symbol, changes):
    """The models solved anew, with the eigen defect of each term moved."""

    def moved(channel):
        first, *rest = channel.defect
        return channel._replace(defect=(first + changes.get(str(channel.inner), 0), *rest))

    atom = data[symbol]
    models = tuple(replace(x, channels=tuple(map(moved, x.channels))) for x in atom.models)
    return rx.DataSet("moved", (replace(atom, models=models),))


@pytest.mark.parametrize(
    "state, within",
    [
        ("171Yb 54.28 S F=1/2", 0.1),
        ("87Sr 57.56 S F=11/2", 0.1),
        ("Yb 60 1S0", 0.4),  # the interval leaves the mixing of ¹P₁ with ³P₁ as it is
    ],
)
def test_for_a_multichannel_model_it_agrees_with_solving_that_again(state, within):
    pair = rx.Pair(state)
    errors, changes = dict(pair.dataset[pair.a.atom].uncertainties), []
    for term in ("1S0", "3S1", "1P1", "3P0", "3P1", "3P2"):
        data = with_eigen_defects(
            pair.dataset, pair.a.atom, {term: errors.get(term, errors["other"])}
        )
        changes.append(plain_c6(rx.Pair(state, dataset=data)) - pair.c6())
    assert half_width(pair) == approx(np.linalg.norm(changes), rel=within)
    assert pair.c6_uncertainty() == approx(np.linalg.norm(changes), rel=within)


@pytest.mark.quick
def test_the_slope_of_a_level_is_that_of_its_model():
    data, step = rx.load_dataset("multichannel"), 1e-6
    model = data["171Yb"].models[0]
    for i in model.orbits:
        moved = with_eigen_defects(data, "171Yb", {str(model.channels[i].inner): step})
        slopes = (moved["171Yb"].models[0].levels[0] - model.levels[0]) / step
        assert slopes == approx(model.slopes[:, i], abs=2e-3)


def test_a_scan_of_an_isotope_keeps_little_of_its_samples_and_its_crossings():
    """The explorer keeps dozens of scans, in a kernel that may have only 450 MB."""
    pair = rx.Pair("87Sr 57.56 S F=9/2")
    warm, scan = (pair.scan(range(first, 100)) for first in (40, 41))
    warm.c6_interval()  # which fills the caches that all scans share
    tracemalloc.start()
    try:
        scan.c6_interval()
        scan.smooth()
        kept, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert kept < 5e6
