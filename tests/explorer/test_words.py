"""What the read-out, the summaries and the messages say, where that depends on the physics."""

import csv
import io

import pytest
from pytest import approx

import rydexplore as rx
from rydexplore.cli import main
from rydexplore.explorer import tabs


def statement(state, **options):
    return tabs.statement(rx.explore(state, **options)._store.selection)


@pytest.mark.quick
@pytest.mark.parametrize(
    "state, words",
    [
        ("171Yb 54.56 S F=3/2", "Resonant: C6 is not defined"),
        ("Sr 35 3P1", "Near a resonance: C6 is not defined"),
    ],
)
@pytest.mark.parametrize("zoom", [None, "composition"])
def test_a_c6_that_would_mislead_is_shown_nowhere(state, words, zoom):
    said = statement(state, **({"zoom": zoom} if zoom else {}))
    assert [card.text for card in said.cards[1:]] == [words]
    assert "resonant with" in said.warning and not any(x.startswith("C6 = ") for x in said.details)
    assert words in rx.Pair(state)._repr_html_()


@pytest.mark.parametrize(
    "state, text",
    [
        ("Sr 50 1S0", "C6 = −10.41 ± 0.28 GHz µm⁶"),
        ("Rb 70 S1/2", "C6 = 863 GHz µm⁶"),
        ("171Yb 54.28 S F=1/2", "C6 = 24.06 ± 0.27 GHz µm⁶"),
    ],
)
def test_c6_has_the_figures_that_its_error_or_its_model_allows(state, text):
    assert statement(state).cards[1].text == text and text in rx.Pair(state)._repr_html_()


@pytest.mark.quick
def test_summaries_hold_the_numbers_and_keep_text_as_text():
    data = rx.fit_levels(rx.EXAMPLE_LEVELS, "Sr", "1S0", name="<i>mine</i>").data
    level, pair = rx.Level("Sr 50 1S0", data), rx.Pair("Sr 50 1S0", dataset=data)
    assert f"ν = {level.nu:.4f}" in level._repr_html_() and "attractive" in pair._repr_html_()
    for html in (level._repr_html_(), pair._repr_html_()):
        assert "&lt;i&gt;mine" in html and "<i>" not in html
    dollars = rx.fit_levels(rx.EXAMPLE_LEVELS, "Sr", "1S0", name="$a$").data
    assert "<span>$</span>a<span>$</span>" in rx.Level("Sr 50 1S0", dollars)._repr_html_()
    assert "C6 is not available" in rx.Pair("Ca 50 3P2")._repr_html_()
    assert "C3 = " in rx.Pair("Sr 50 1S0", "Sr 50 1P1")._repr_html_()


def test_an_atom_without_nuclear_spin_has_j_and_its_candidates_can_be_typed():
    with pytest.raises(rx.InputError, match="'174Yb 50 P J=1' could be") as error:
        rx.Level("174Yb 50 P J=1")
    candidates = str(error.value).split("'")[3::2]
    assert "F=" not in str(error.value) and len(candidates) == 2
    assert [rx.Level(name).J for name in candidates] == [1, 1]


def test_what_if_draws_c6_once():
    explorer = rx.explore("Sr 35 3P1", tab="whatif")
    explorer.wait()
    described = [canvas.frame["alt"] for canvas in explorer._tabs["whatif"].canvases]
    assert ["C6·n⁻¹¹" in text for text in described] == [True, False]
    assert "Förster defect" in described[1]


@pytest.mark.parametrize("unit, ending", [("ghz", "GHz_um6"), ("rad/µs", "rad_per_us_um6")])
def test_tables_in_another_unit(unit, ending, capsys):
    def last_row(*options):
        assert main(["table", "Sr", "1P1", "--unit", unit, *options]) == 0
        return list(csv.DictReader(io.StringIO(capsys.readouterr().out)))[-1]

    pair = rx.Pair("Sr 50 1P1")
    row = last_row("--n", "50")
    assert float(row[f"c6_{ending}"]) == approx(pair.c6(unit=unit))
    assert float(row[f"c5_{ending[:-1]}5"]) == approx(pair.c5(unit=unit))
    assert float(row[f"c6_uncertainty_{ending}"]) == approx(pair.c6_uncertainty(unit=unit))
    row = last_row("--n", "50", "--matrix", "c6")
    assert float(row[f"c6_{ending}"]) == approx(pair.c6(unit=unit))
    a, b, c = (float(last_row("--polynomial")[f"{name}_{ending}"]) for name in "abc")
    assert 50**11 * (a * 50**2 + b * 50 + c) == approx(pair.c6(unit=unit), rel=0.02)
