"""Everything on the page has its sentence, and what the guide promises is true."""

import re
from pathlib import Path

import pytest
from handling import drawn, enter, find, frames
from support.guide import TRIALS

import rydexplore as rx
from rydexplore.explorer.inputs.help import RESULTS
from rydexplore.explorer.panels import PANELS
from rydexplore.explorer.view import links

LINE = 150  # characters that the help line holds at 1366 pixels
KEYS = len(" Keys: arrows and Enter.")


@pytest.mark.parametrize("tab", PANELS)
def test_each_tab_and_plot_has_a_sentence_that_fits(tab):
    assert 30 < len(PANELS[tab].about) <= LINE
    assert all(30 < len(plot.help) <= LINE - KEYS for plot in PANELS[tab].plots)


def test_each_card_has_its_sentence():

    source = "".join(x.read_text(encoding="utf-8") for x in Path(rx.__file__).parent.rglob("*.py"))
    assert set(re.findall(r'Card\(\s*"(\w+)"', source)) | {"c5", "data"} == set(RESULTS)


def test_what_the_guide_promises_is_true():
    views = [links.decode(trial.link) for trial in TRIALS]
    assert len(views) == 5 and not any(notices for _, notices in views)
    _, angle, calcium, resonant, _ = (view.pair for view, _ in views)
    assert angle.mean_c6(1.57) > 2 * angle.mean_c6(0)
    assert calcium.c6() > 0 > rx.Pair("Sr 60 1S0").c6()
    assert resonant.resonances()[0].n == 43 and resonant.c6() * rx.Pair("Rb 45 D5/2").c6() < 0


def test_without_c6_the_atoms_still_show_and_the_diagrams_say_why_not():
    shown = frames(rx.explore("Ca 50 3S1", dataset="2012", tab="atoms"))
    assert shown["clouds"]["png"]
    assert all("³P₀" in shown[name]["message"] for name in ("transitions", "pair-levels"))


def test_r_may_go_inside_the_le_roy_radius_here_and_the_other_tabs_say_so():
    explorer = rx.explore("Sr 60 1S0", tab="atoms")
    enter(explorer, "r", 0.6)
    assert drawn(explorer) and frames(explorer)["clouds"]["urgent"]
    explorer.set(tab="blockade")
    assert "Le Roy radius" in frames(explorer)["rabi"]["message"]


def test_another_series_goes_back_to_the_leading_pair():
    explorer = rx.explore("Sr 60 1S0", tab="atoms", channel=3)
    assert "channel=3" in explorer.link() and "rank=3" in explorer.code()
    find(explorer, "series").value = "1D2"
    assert "channel" not in explorer.link()


def test_a_table_shows_words_and_saves_names():
    pair = rx.Pair("Sr 50 1P1")
    lab = pair.in_fields()
    results = pair.eigenstates(), pair.channels(), pair.scan(), pair.angle_scan(), pair.atoms(2)
    results += pair.level_diagram(), pair.potential([2, 3]), lab.gate(5), rx.compare(40)
    for table in [*(result.table() for result in results), pair.scan().table("SI")]:
        assert "_" not in repr(table).splitlines()[0] + table.head(0)._repr_html_()
        assert table.to_csv().splitlines()[0] == ",".join(table.columns)
    assert "<th>C6 (GHz µm⁶)</th>" in pair.eigenstates()._repr_html_()
    assert pair.eigenstates().table().columns[2] == "c6_GHz_um6"
