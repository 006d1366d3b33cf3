"""Which data the page takes, and how it says so."""

from urllib.parse import parse_qsl

import pytest
from handling import enter, find, frames, readout
from pytest import approx

import rydexplore as rx
from rydexplore.explorer.panels import PANELS
from rydexplore.explorer.view import links
from rydexplore.explorer.view.presets import PRESETS


def source(explorer):
    explorer.wait()
    return find(explorer, "readout").value["source"]


def press_the_offer(explorer):
    find(explorer, "viewlinks")._message(None, {"view": source(explorer)["view"]}, [])


def choose(explorer, **menus):
    for name, value in menus.items():
        find(explorer, name).value = value
    return explorer.pair.dataset.name


@pytest.mark.quick
def test_a_choice_of_the_page_does_not_stay_on_for_the_next_atom():
    explorer = rx.explore("Sr 55 1P1", panel="channels")
    for atom, dataset in [
        *(("Yb", "multichannel"), ("Sr", "2025"), ("88Sr", "multichannel"), ("Sr", "2025")),
        *(("171Yb", "multichannel"), ("Rb", "2025"), ("174Yb", "multichannel"), ("Ca", "2025")),
    ]:
        assert choose(explorer, atom=atom) == dataset and find(explorer, "atom").value == atom
        assert dataset in source(explorer)["text"] and f"dataset={dataset}" in explorer.link()
        assert (
            rx.Pair(rx.State(atom, explorer.pair.a.n, explorer.pair.a.series)).dataset.name
            == dataset
        )


@pytest.mark.quick
def test_the_users_choice_does_stay_wherever_it_has_the_state():
    explorer = rx.explore("Sr 55 3S1", tab="channels")
    press_the_offer(explorer)
    assert source(explorer)["text"] == "Data set 2012, the paper's"
    assert choose(explorer, atom="Yb") == "2012"
    assert choose(explorer, series="3S1") == choose(explorer, atom="171Yb") == "multichannel"
    assert choose(explorer, atom="Sr") == "2012"
    press_the_offer(explorer)
    assert (choose(explorer), choose(explorer, atom="Yb")) == ("2025", "multichannel")


def test_an_old_link_offers_the_best_in_one_click():
    explorer = rx.explore(link="?v=1&atom=Yb&series=1S0&n=60")
    assert "3.29" in readout(explorer) and "dipoles only" in frames(explorer)["potential"]["alt"]
    press_the_offer(explorer)
    assert "9.72" in readout(explorer) and "every multipole" in frames(explorer)["potential"]["alt"]


@pytest.mark.parametrize("tab", PANELS)
def test_every_tab_names_its_data(tab):
    explorer = rx.explore("Ca 40 1S0", panel=tab)
    assert dict(parse_qsl(explorer.link()))["dataset"] in source(explorer)["text"]


def test_compare_has_the_best_data_of_each_atom():
    explorer = rx.explore("Sr 50 1S0", tab="compare")
    assert "¹⁷⁴Yb" in frames(explorer)["s-states"]["alt"] and explorer.pair.title == "Sr 50 ¹S₀"


@pytest.mark.parametrize("state", ["Yb 60 1S0", "174Yb 60 1S0"])
def test_what_if_works_for_yb_and_names_its_model(state):
    explorer = rx.explore(state)
    explorer.set(tab="whatif")
    if state.startswith("174"):  # which stays, until the user takes the other model
        assert "no single δ0" in find(explorer, "reason").value
        find(explorer, "remedy").click()
    assert len(frames(explorer)) == 2 and "9.72" in find(explorer, "readout").value["warning"]
    enter(explorer, "delta0", 4.279)
    explorer.set(tab="channels")
    assert "single-channel Yb" in source(explorer)["text"] and "4.279" in readout(explorer)
    explorer.set(whatif="")
    assert explorer.pair.c6() == approx(9.72, abs=0.01)


@pytest.mark.parametrize("tab", ["whatif", "channels"])
@pytest.mark.parametrize("atom, isotope", [("Sr", "88Sr"), ("Yb", "174Yb")])
def test_an_isotope_can_be_chosen_beside_a_what_if_which_then_waits(atom, isotope, tab):
    explorer = rx.explore(f"{atom} 60 1S0", tab="whatif")
    enter(explorer, "delta0", 3.27 if atom == "Sr" else 4.279)
    changed = explorer.pair.c6()
    explorer.set(tab=tab)
    choose(explorer, atom=isotope)
    assert find(explorer, "atom").value == isotope
    assert explorer.pair.c6() == rx.Pair(f"{isotope} 60 1S0").c6() != changed
    assert "what-if does not enter" in source(explorer)["text"]
    choose(explorer, atom=atom)
    assert explorer.pair.c6() == changed


def test_a_what_if_of_sr_leaves_yb_its_best_data():
    explorer = rx.explore(link="?v=2&atom=Sr&series=1S0&n=50&whatif=Sr+1S0+3.27&tab=unlike")
    explorer.set(atom2="Yb", series2="1S0", n2=50)
    assert source(explorer)["text"].startswith("Data set 2026")
    assert "3.27" in source(explorer)["text"]


def test_your_data_works_for_yb_and_names_its_model():
    explorer, limit = rx.explore("Yb 60 1S0", tab="fit"), rx.load_dataset("2025")["Yb"].limit
    rows = (f"{n},{limit + rx.Level(f'Yb {n} 1S0').energy / 29.9792458}" for n in range(40, 60))
    find(explorer, "fit-paste").value = "\n".join(rows)
    assert "Fit of Yb ¹S₀" in readout(explorer) and "single-channel Yb" in source(explorer)["text"]


@pytest.mark.quick
def test_the_papers_figures_have_its_data_and_its_approximation():
    views = [links.decode(query) for query in PRESETS.values()]
    assert {(s.dataset, s.quadrupole, *notices) for s, notices in views} == {("2012", False)}
