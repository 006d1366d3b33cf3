"""Uncertainties, channels, resonances and the notes that go with a number."""

import numpy as np
import pytest
from cases import paper_pair, plain_c6
from pytest import approx

import rydexplore as rx


@pytest.mark.quick
def test_uncertainty_follows_the_recipe_by_hand():
    data, pair = rx.load_dataset("2012"), paper_pair("Sr 50 1P1")
    moves = {6: [], 5: []}
    for term in ("1S0", "1P1", "1D2"):
        series = data.series("Sr", term)
        for i, (value, error) in enumerate(zip(series.ritz, series.uncertainties)):
            moved = paper_pair(
                pair.a, dataset=data.with_defect("Sr", term, **{f"delta{2 * i}": value + error})
            )
            moves[6].append(moved.c6(2, 0) - pair.c6(2, 0))
            moves[5].append(moved.c5(2, 0) - pair.c5(2, 0))
    assert pair.c6_uncertainty(2, 0) == approx(np.linalg.norm(moves[6]))
    assert pair.c5_uncertainty(2, 0) == approx(np.linalg.norm(moves[5]))
    assert pair.error_budget(2, 0).total == approx(pair.c6_uncertainty(2, 0))
    assert pair.error_budget().dominant == "δ0 of Sr ¹P₁"


@pytest.mark.quick
def test_unknown_uncertainty_is_not_zero():
    for pair in (rx.Pair("Rb 70 S1/2"), rx.Pair("Yb 50 1P1", dataset="2025")):
        assert pair.c6_uncertainty() is None and pair.error_budget().total is None
        assert pair.channels().table()[0]["defect_uncertainty_GHz"] is None
    assert paper_pair("Sr 50 3S1", dataset="2025").c6_uncertainty() > 0


@pytest.mark.quick
@pytest.mark.parametrize(
    "state, doubtful",
    [("Sr 35 3P1", True), ("Sr 36 3P1", True), ("Sr 37 3D2", True), ("Sr 38 3D2", True)]
    + [("Sr 60 3P1", False), ("Sr 50 1P1", False), ("Ca 50 1S0", False)],
)
def test_undetermined_near_a_resonance(state, doubtful):
    budget = paper_pair(state).error_budget()
    assert budget.undetermined == doubtful == ("not defined" in " ".join(budget.notes))


@pytest.mark.quick
@pytest.mark.parametrize(
    "states, label",
    [(["Sr 50 1P1"], (2, 0)), (["Sr 41 3D3"], (3, 1)), (["Sr 50 3S1", "Sr 51 3S1"], (1, 1))],
)
def test_channels_are_ranked_and_sum_to_c6(states, label):
    pair = paper_pair(*states)
    channels = pair.channels(*label)
    assert channels.running_sum[-1] == approx(plain_c6(pair, *label))
    assert (np.diff(np.abs(channels.contribution)) <= 0).all()
    assert len(set(channels.names)) == len(channels.names)


@pytest.mark.quick
def test_defect_uncertainty_keeps_the_correlation_of_two_levels_of_one_series():
    data, name = rx.load_dataset("2012"), "35 ³S₁ + 36 ³S₁"

    def defect(d):
        channels = paper_pair("Sr 35 3P1", dataset=d).channels()
        return channels.defect[channels.names.index(name)]

    moves = [
        defect(data.with_defect("Sr", term, **{f"delta{2 * i}": value + error})) - defect(data)
        for term in ("3S1", "3P1")
        for s in [data.series("Sr", term)]
        for i, (value, error) in enumerate(zip(s.ritz, s.uncertainties))
    ]
    assert paper_pair("Sr 35 3P1").channels().defect_uncertainty[0] == approx(np.linalg.norm(moves))


@pytest.mark.quick
def test_the_search_ranks_the_papers_two_resonances_first():
    names = [p.a.series for p in rx.compare(50, "Sr").pairs]
    found = sorted(
        (r for s in names for r in paper_pair(f"Sr 50 {s}").resonances()), key=lambda r: -r.effect
    )
    first, second = found[:2]
    assert (first.n, first.channel, 1e3 * first.defect) == (
        36,
        "36 ³S₁ + 37 ³S₁",
        approx(1.4, abs=0.1),
    )
    assert (second.n, second.channel, 1e3 * second.defect) == (
        38,
        "35 ³F₃ + 36 ³F₃",
        approx(6.2, abs=0.1),
    )
    assert first.n_range[0] <= 35 and second.n_range[0] <= 37  # the paper's n


@pytest.mark.quick
@pytest.mark.parametrize("state", ["Ca 50 1S0", "Yb 50 1S0", "Yb 50 1P1"])
def test_no_resonance_where_the_paper_has_none(state):
    assert not paper_pair(state).resonances(range(30, 71))


@pytest.mark.quick
def test_known_rubidium_resonances_and_the_one_that_2025_removes():
    assert [paper_pair(f"Rb 50 {s}").resonances()[0].n for s in ("P3/2", "D5/2", "D3/2")] == [
        38,
        43,
        58,
    ]
    later = paper_pair("Sr 50 3D2", dataset="2025").resonances()
    assert {r.n for r in later if r.effect > 0.1} == {31}  # the same channel, far from n = 37


@pytest.mark.quick
def test_extrapolation_is_reported():
    assert paper_pair("Sr 25 1S0").notes == ()
    assert (
        "extrapolated" in paper_pair("Sr 50 1S0").notes[0]
        and "14 to 34" in paper_pair("Sr 50 1S0").notes[0]
    )
    assert "extrapolated" in " ".join(paper_pair("Yb 120 1S0").potential(30.0).notes)


@pytest.mark.quick
@pytest.mark.parametrize(
    "series, missing", [("3S1", "³P₀"), ("3P2", "³D₃"), ("3D1", "³F₂"), ("3D2", "³F₃")]
)
def test_a_missing_series_is_named_and_c5_still_works(series, missing):
    pair = paper_pair(f"Ca 50 {series}")
    for call in (pair.c6, pair.channels, pair.potential, pair.resonances, pair.c6_uncertainty):
        with pytest.raises(rx.MissingDataError, match=missing):
            call()
    assert np.isfinite(pair.c5()) and pair.perturbative_curves().c6 is None


@pytest.mark.quick
def test_citations_follow_the_data_in_use():
    old, new = (paper_pair("Sr 50 1S0", dataset=name).cite() for name in ("2012", "2025"))
    assert "Rubbmark and Borgstrom" in old and "Brienza" not in old
    assert "Brienza and others" in new and "022815" in new and "Rubbmark" not in new
    assert old.count("Vaillant2012") == 1 and "doi" not in old


@pytest.mark.quick
@pytest.mark.parametrize("state", ["Sr 50 1S0", "Sr 35 3S1", "Sr 50 1P1", "Ca 40 1S0"])
def test_the_interval_is_the_recipe_away_from_resonances(state):
    pair = paper_pair(state)
    low, high = pair.c6_interval()
    assert low < pair.c6() < high and (low, high) == paper_pair(state).c6_interval()
    assert (high - low) / 2 == approx(pair.c6_uncertainty(), rel=0.15)


def test_the_interval_near_a_pole_agrees_with_plain_sampling():
    pair, random = paper_pair("Sr 60 3D3"), np.random.default_rng(0)
    values = []
    for _ in range(150):
        data = pair.dataset
        for name in ("3D3", "3P2", "3F2", "3F3", "3F4"):
            series = data.series("Sr", name)
            drawn = random.normal(series.ritz, series.uncertainties)
            data = data.with_defect("Sr", name, **dict(zip(("delta0", "delta2", "delta4"), drawn)))
        values.append(plain_c6(rx.Pair("Sr 60 3D3", dataset=data), 4, 1))
    low, high = pair.c6_interval(4, 1)
    assert np.mean((low < np.array(values)) & (np.array(values) < high)) == approx(0.68, abs=0.1)
    assert high - low < pair.c6_uncertainty(4, 1) / 3


@pytest.mark.quick
def test_an_unknown_uncertainty_has_no_interval():
    assert paper_pair("Rb 70 S1/2").c6_interval() is None
    assert rx.Pair("Ca 50 3S1").c6_interval() is None


@pytest.mark.parametrize(
    "states, fails",
    [
        (("Rb 54 D3/2", "Cs 62 D5/2"), True),  # its Förster defect is 5.2 MHz
        (("Rb 36 P1/2",), False),  # with dipoles only it would be 10 % off
        (("Rb 70 S1/2",), False),
        (("Sr 50 1S0",), False),
    ],
)
def test_a_c6_that_fails_under_one_megahertz_has_a_warning(states, fails):
    pair = paper_pair(*states)
    r = (abs(pair.c6()) / 0.9e-3) ** (1 / 6)
    curve = pair.potential(r)
    assert (abs(curve.law / curve.shift - 1) > 0.1) == fails
    assert any(note.kind.name == "EARLY_BREAKDOWN" for note in pair.notes) == fails
