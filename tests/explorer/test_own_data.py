"""A user's fits stay theirs, and travel in a link."""

import re
from dataclasses import replace
from urllib.parse import parse_qsl

import numpy as np
import pytest
from cases import FORMAT_1, levels_file
from handling import drawn, enter, find, frames, readout, walk
from hypothesis import given
from mangling import mangled

import rydexplore as rx
from rydexplore.explorer.drawing import exports
from rydexplore.explorer.files import FileBox
from rydexplore.explorer.panels import PANELS
from rydexplore.explorer.sharing import binder, share
from rydexplore.explorer.view import links

FOUR = {"3S1": 0, "3P0": 0, "3P1": 0, "3P2": 0.003}  # the change of δ0


def file_box(explorer):
    return next(w for w in walk(explorer) if isinstance(w, FileBox))


def upload(explorer, series, shift=0.0, atom="Sr"):
    explorer.set(tab="fit")
    find(explorer, "fit-series").value = series
    file_box(explorer).receive(f"{series}.csv", levels_file(series, shift, atom, range(35, 56)))


def saved(explorer, monkeypatch):
    files = []
    monkeypatch.setattr(FileBox, "send", lambda _, message, buffers: files.extend(buffers))
    explorer.set(tab="fit")
    find(explorer, "save").click()
    return rx.load_dataset(files[0])


def listed(explorer):
    return [entry.title for entry in explorer._store.selection.fits]


def answer(explorer, kind):
    request = {"kind": kind, "origin": "", "path": "/", "base": "/"}
    return share.Share(explorer._store, "share").answer(request)


@pytest.fixture
def author():
    explorer = rx.explore("Sr 61 3S1")
    for series, shift in FOUR.items():
        upload(explorer, series, shift)
    explorer.set(series="3S1", tab="overview")
    return explorer


def in_python(shifts):
    data = None
    for series, shift in shifts.items():
        levels = levels_file(series, shift, ns=range(35, 56))
        data = rx.fit_levels(levels, "Sr", series, dataset=data).data
    return data


@pytest.mark.quick
def test_a_setting_that_was_typed_for_one_file_does_not_act_on_the_next(monkeypatch):
    explorer = rx.explore("Sr 61 3S1")
    upload(explorer, "1S0")
    find(explorer, "fit-exclude").value = "55"
    upload(explorer, "3S1")
    assert find(explorer, "fit-exclude").value == ""
    find(explorer, "fit-first").value = "40"
    file_box(explorer).receive("next.csv", b"# Sr 1D2\n" + levels_file("1D2", ns=range(35, 56)))
    if listed(explorer)[-1] != "Sr ¹D₂":
        find(explorer, "fit-narrow").click()
    data = saved(explorer, monkeypatch)
    ranges = [data.series("Sr", series).fitted for series in ("1S0", "3S1", "1D2")]
    assert ranges == [(35, 54), (40, 55), (35, 55)]


def test_no_change_of_atom_tab_data_set_or_figure_loses_a_fit(monkeypatch):
    explorer = rx.explore("Sr 61 3S1")
    upload(explorer, "3S1")
    upload(explorer, "3P2", 0.003)
    explorer.set(series="3S1", tab="channels")
    own = explorer.pair.c6()
    for atom in ("171Yb", "88Sr", "Ca", "Sr"):
        find(explorer, "atom").value = atom
        assert ("do not enter this model" in readout(explorer)) == (atom == "88Sr")
    assert explorer.pair.c6() == own < 250
    find(explorer, "preset").index = 1
    assert "Own data for Sr are switched off" in readout(explorer)
    assert explorer.pair.dataset is rx.load_dataset("2012")
    explorer.set(dataset="2025", use_fits=True)
    upload(explorer, "3P1")
    data, same = saved(explorer, monkeypatch), in_python({"3S1": 0, "3P2": 0.003, "3P1": 0})
    assert rx.Pair("Sr 61 3S1", dataset=data).c6() == rx.Pair("Sr 61 3S1", dataset=same).c6()


def test_only_the_user_removes_one_and_undo_brings_it_back(author):
    first = author.pair.c6()
    author.set(series="3P2")
    upload(author, "3P2", 0.001)
    author.set(series="3S1")
    assert listed(author).count("Sr ³P₂") == 2 and author.pair.c6() > first
    assert "a later entry replaces it" in find(author, "fit-list").children[3].children[1].value
    find(author, "fit-remove-4").click()
    assert author.pair.c6() == first
    find(author, "fit-remove-0").click()
    assert listed(author) == ["Sr ³P₀", "Sr ³P₁", "Sr ³P₂"]
    author._store.move(-1)
    assert author.pair.c6() == first and len(listed(author)) == 4


def test_a_link_a_binder_link_a_sweep_and_the_code_have_the_fits(author, tmp_path, capsys):
    exact = rx.Pair("Sr 61 3S1", dataset=in_python(FOUR))
    query = author.link()
    assert sum(len(text) for name, text in parse_qsl(query[1:]) if name == "fit") <= 450
    for link in (query, binder.link(query[1:], "owner/name")):
        reader = rx.explore(link=link)
        assert readout(reader) == readout(author) and not find(reader, "notice").value
        assert (reader.pair.c6(), reader.pair.c6_interval()) == (exact.c6(), exact.c6_interval())
    exec(reader.code().replace("plt.show()", ""), {})
    printed = capsys.readouterr().out.splitlines()
    assert (float(printed[0]), float(printed[3])) == (exact.c6(), exact.mean_c6(0))
    page = rx.save_sweep(f"{query}&tab=channels", tmp_path / "a.html", start=61, stop=62)
    text = page.read_text(encoding="utf-8")
    assert f"C6 = {exact.c6():.0f} ±" in text and "own Sr ³P₂ with δ0 = 2.87" in text


@pytest.mark.parametrize("tab", sorted(PANELS.keys() - {"gate", "blockade", "fields", "fit"}))
def test_every_tab_and_export_says_what_is_changed_whatever_else_it_warns_of(tab):
    data = rx.load_dataset().with_series("Sr", "3P0", ritz=[2.8866, 0.44], lowest=8)
    changes = ["Sr 3S1 3.3705", "Sr 3P1 2.8823"]
    explorer = rx.explore("Sr 36 3P1", dataset=data, whatif=changes, tab=tab)
    explorer.wait()
    source = find(explorer, "readout").value["source"]
    assert source["is_changed"] and "own data for Sr ³P₀" in source["text"]
    assert "δ0 of Sr ³S₁ is 3.3705, δ0 of Sr ³P₁ is 2.8823" in source["text"]
    for plot in PANELS[tab].plots:
        text = exports.export(plot.call(explorer._store.selection), "csv").decode()
        assert "own Sr ³P₀" in text and "δ0 of Sr ³P₁ set to 2.8823" in text


def edited_model():
    data = rx.load_dataset("multichannel")
    return data.with_atom(replace(data["171Yb"], limit=data["171Yb"].limit + 0.01), "mine")


def test_data_that_cannot_travel_give_the_reader_no_other_numbers(tmp_path):
    mine = rx.explore("171Yb 54.28 S F=1/2", dataset=edited_model(), tab="channels")
    assert "cannot carry your data for 171Yb" in answer(mine, "link")[1]
    reader = rx.explore(link=mine.link())
    assert "does not hold" in find(reader, "notice").value
    assert "C6 =" not in readout(reader) and not frames(reader)
    assert "did not come with its link" in find(reader, "reason").value
    for refused in (
        lambda: reader.pair,
        reader.code,
        lambda: answer(reader, "cite"),
        lambda: rx.save_sweep(mine.link(), tmp_path / "a.gif"),
    ):
        with pytest.raises(rx.InputError, match="own data for 171Yb"):
            refused()
    assert rx.explore(link=reader.link()).link() == mine.link()  # nor after a reload

    reader.set(tab="fit")
    file_box(reader).receive("mine.toml", edited_model().to_toml().encode())
    reader.set(tab="channels")
    assert readout(reader) == readout(mine) and drawn(reader)


def test_a_link_that_is_cut_anywhere_among_its_fits_shows_no_c6(author):
    query = author.link()
    for end in range(query.index("fit=") + 4, query.index("dataset=")):
        selection, notices = links.decode(query[:end])
        assert selection.missing and notices, query[:end]


def test_so_it_is_past_the_limit_of_a_link():
    data = rx.load_dataset().with_series("Sr", "1S0", ritz=[3.27], lowest=14, estimate="x" * 1000)
    explorer = rx.explore("Sr 50 1S0", dataset=data, tab="channels")
    assert len(explorer.link()) < 200 and links.decode(explorer.link())[0].missing


@pytest.mark.quick
@pytest.mark.parametrize(
    "text, cause",
    [
        ('Sr 1S0 {"ritz":[30],"lowest":14}', "bound levels"),
        ('Sr 1S0 {"ritz":[3.2],"lowest":14,"covariance":[[-1]]}', "positive definite"),
        ('Sr 1S0 {"ritz":[NaN],"lowest":14}', "ritz"),
        ('Sr 1S0 {"ritz":[3.2],"lowest":14,"self":1}', "only these keys"),
        ('Sr 1S0 {"ritz":[{}],"lowest":14}', "damaged"),
        ('171Yb 1S0 {"ritz":[4.2],"lowest":14}', "multichannel"),
        ('Ba 1S0 {"ritz":[4.2],"lowest":14}', "rydberg"),
        ("Sr 1S0 " + "[" * 900, "damaged"),
        ("<b> 1S0", "unknown atom"),
    ],
)
def test_what_arrives_by_link_is_checked_like_a_data_file(text, cause):
    selection, (notice,) = links.apply(links.decode("")[0], [("fit", text)])
    assert cause in notice and selection.fits[0].is_missing


SOUND = "v=2&fit=Sr+1S0+14-34+" + "A" * 22 + '&fit=Sr+1P1+{"ritz":[2.73],"lowest":10}&dataset=2025'


@given(mangled([SOUND + "&pin=series:1S0,fits:1"]))
def test_a_damaged_link_with_fits_opens_a_view_that_survives_its_own_link(link):
    selection, _ = links.decode(link)
    assert links.decode(links.encode(selection))[0] == selection


@pytest.mark.parametrize("source", [FORMAT_1, "fitted in 2012"])
def test_a_loaded_data_set_shows_what_it_replaces_and_gives_its_own_numbers(source):
    if source == FORMAT_1:
        data = rx.load_dataset(source)
    else:
        data = rx.fit_levels(levels_file("3S1", 0.001), "Sr", "3S1", dataset="2012").data
    explorer = rx.explore("Sr 61 3S1", tab="fit")
    file_box(explorer).receive("mine.toml", data.to_toml().encode())
    assert "an example" not in readout(explorer) and drawn(explorer)
    assert "mine.toml is data set 2012, with Sr" in find(explorer, "fit-message").value
    assert re.search("in place of|whole atom", find(explorer, "fit-entry").children[1].value)
    for atom in data.by_symbol.keys() & {"Sr", "Ca", "Yb"}:
        explorer.set(atom=atom, series="1S0" if atom != "Sr" else "3S1", n=50)
        same = rx.Pair(explorer.pair.a, dataset=data)
        assert (explorer.pair.c6(), explorer.pair.c6_interval()) == (same.c6(), same.c6_interval())


def test_a_fit_of_yb_takes_the_single_channel_model_only_where_it_enters():
    explorer = rx.explore("Yb 50 1S0")
    upload(explorer, "1S0", atom="Yb")
    assert "single-channel Yb. With own data for Yb ¹S₀" in readout(explorer)
    explorer.set(series="1D2")
    assert explorer.pair.dataset.name == "multichannel"
    find(explorer, "atom").value = "171Yb"
    find(explorer, "fit-series").value = "1S0"
    file_box(explorer).receive("171.csv", levels_file("1S0", atom="Yb", ns=range(35, 56)))
    message = find(explorer, "fit-message").value
    assert "single-channel model of Yb" in message and "edit a saved copy" in message


def test_a_new_atom_takes_its_mass_from_its_first_file():
    explorer = rx.explore(tab="fit")
    for series, defect in (("1S0", 4.21), ("1P1", 3.79)):
        rows = (f"{n},{-109736.88 / (n - defect) ** 2 + 1e-4 * np.sin(n)}" for n in range(15, 40))
        find(explorer, "fit-series").value = series
        find(explorer, "fit-atom").value = "Ba"
        if series == "1S0":
            find(explorer, "fit-mass").value = "138"
        find(explorer, "fit-paste").value = "\n".join(["n,binding energy (cm-1)", *rows])
    explorer.set(series="1S0", tab="channels")
    assert listed(explorer) == ["Ba ¹S₀", "Ba ¹P₁"]
    assert rx.explore(link=explorer.link()).pair.c6() == explorer.pair.c6()


def test_a_pin_keeps_a_fit_that_has_since_been_removed(author):
    find(author, "pin").click()
    pinned = author.pair.c6()
    author.set(tab="fit")
    find(author, "fit-remove-3").click()
    author.set(tab="overview")
    enter(author, "n", 60)
    (pin,) = links.decode(author.link())[0].pins
    assert pin.pair.c6() == pinned and "pinned_fit=Sr+3P2" in author.link()
    assert any("own Sr ³P₂" in key["label"] for key in frames(author)["c6"]["keys"])
