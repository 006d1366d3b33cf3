"""Data files: saving them, reading them again, and refusing what is not one."""

import os
import tomllib

import pytest
from cases import FORMAT_1, SERIES
from hypothesis import given, settings
from hypothesis import strategies as st
from level_forms import ROWS, fit
from mangling import mangled
from pytest import approx

import rydexplore as rx
from rydexplore.datasets import datafile, sets

HEAD = 'format = 1\nname = "x"\nbased_on = "2012"\n[atoms.Sr.series.1S0]\n'
DATA = HEAD + "lowest = 14\n"
YTTERBIUM = rx.load_dataset("multichannel")["Yb"]
SAMPLES = [
    DATA + "ritz = [3.2, 0.1]\nuncertainties = [0.01, 0.1]\nfitted = [15, 40]\n",
    DATA + "ritz = [3.2]\ncovariance = [[1e-8]]\nsources = ['a']\n[atoms.Ca]\nrydberg = 109736\n",
    DATA + "ritz = [3.2]\nperturber = {strength = 1e-4, uncertainty = 1e-5, position = 0.1}\n",
    DATA + "defects = [3.2, 3.2, 3.21]\nestimate = 'rough'\n",
    rx.DataSet("x", (YTTERBIUM,)).to_toml(),
    FORMAT_1.read_text(encoding="utf-8").split("[atoms.Sr.series.1D2")[0],
]
OF_SR = [series for atom, series in SERIES if atom == "Sr"]


@settings(max_examples=25)
@given(st.text(min_size=1, max_size=50), st.sampled_from(OF_SR), st.floats(-0.01, 0.01))
def test_any_name_and_any_defect_survive_saving(name, series, change):
    delta0 = rx.load_dataset().series("Sr", series).ritz[0] + change
    changed = rx.load_dataset().with_defect("Sr", series, delta0=delta0)
    data = changed.with_atom(changed["Sr"], name)
    assert rx.load_dataset(data.to_toml().encode()) == data


@settings(max_examples=800)
@given(mangled(SAMPLES))
def test_a_damaged_file_is_refused_or_can_be_saved_again(text):
    try:
        data = rx.load_dataset(text.encode())
    except rx.InputError as error:
        assert str(error)
    else:
        assert rx.load_dataset(data.to_toml().encode()) == data


@pytest.mark.parametrize(
    "tail, message",
    [
        ("ritz = [3.2" + ", 0.001" * 8000 + "]", r"1S0\.ritz must .* 20 items"),
        ("a" + ".a" * 30_000 + " = 1", "dotted key"),
        ("[a" + '."a"' * 15_000 + "]", "dotted key"),
        ("ritz = " + "[" * 20_000, "recursion depth"),
        ("ritz = " + "{a=" * 20_000, "recursion depth"),
        (f"ritz = [{'9' * 400}]", "must be smaller"),
        (f"ritz = [{'9' * 5000}]", "4300 digits"),
        (f"ritz = [3.2]\nfitted = [1, {'9' * 90}]", r"fitted\[1\] must be smaller"),
        ("ritz = [3.2]\n" + "".join(f"[atoms.Ca.series.x{i}]\n" for i in range(301)), "300 series"),
    ],
    ids=lambda text: text[:20],
)
def test_data_files_beyond_the_limits(tail, message):
    with pytest.raises(rx.InputError, match=message):
        rx.load_dataset((DATA + tail).encode())


@pytest.mark.quick
def test_built_in_files_have_the_form_of_any_other_and_a_citation_for_each_source():
    known = tomllib.loads((sets.FOLDER.parent / "datasets" / "sources.toml").read_text("utf-8"))
    for path in sets.FOLDER.glob("*.toml"):
        for atom in datafile.parse(path.read_bytes())["atoms"].values():
            parts = atom.get("models") or atom["series"].values()
            assert {source for x in parts for source in x.get("sources", [])} <= known.keys()


def test_text_in_quotes_and_comments_has_no_limit():
    odd = "[" * 50 + "a." * 50 + "9" * 200
    text = f"{DATA}ritz = [3.2] # {odd}\nestimate = '''{odd}\n'{odd}'''\nsources = [\"\\\"{odd}\"]"
    assert rx.load_dataset(text.encode()).series("Sr", "1S0").sources == ('"' + odd,)


@pytest.mark.quick
@pytest.mark.parametrize(
    "make",
    [rx.load_dataset, lambda: rx.load_dataset("2025"), lambda: fit(ROWS, name='a "b"\n<c>').data],
)
def test_data_sets_survive_saving(make, tmp_path):
    make().save(tmp_path / "data.toml")
    assert rx.load_dataset(tmp_path / "data.toml") == make()


@pytest.mark.quick
def test_a_file_of_format_1_still_opens():
    pair = rx.Pair("Sr 50 1S0", dataset=FORMAT_1)
    assert pair.dataset.series("Sr", "1S0").ritz == approx(fit(ROWS).coefficients)
    assert pair.c6_uncertainty() > 0 and pair.dataset.series("Ca", "3D1").perturber


def test_saving_leaves_the_old_file_or_the_new_one(tmp_path, monkeypatch):
    path = tmp_path / "data.toml"
    path.write_text("old")
    with pytest.raises(rx.InputError, match="exists"):
        rx.load_dataset().save(path)

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(rx.InputError, match="No space"):
        rx.load_dataset().save(path, overwrite=True)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.quick
@pytest.mark.parametrize(
    "content, message",
    [
        ("format = 5", "newer rydexplore"),
        ("format = ", "not a data file"),
        (HEAD + "ritz = [3.2]", "Sr 1S0: Give lowest or fitted"),
        (HEAD + "ritz = [nan]\nlowest = 10", r"1S0\.ritz\[0\] must be number"),
        (
            HEAD + "ritz = [3.2]\nlowest = 10\nuncertainty = [1]",
            "1S0 must not contain {'uncertainty'}",
        ),
        (HEAD + "ritz = [3.2]\nlowest = 10\nuncertainties = [1, 2]", "one number"),
        (HEAD + "ritz = [3.2]\nlowest = 10\ncovariance = [[-1]]", "positive definite"),
        (HEAD + "ritz = [3.2, 0, -18000]\nlowest = 5", "bound levels"),
        (HEAD.replace("Sr", "Ba") + "ritz = [3.2]\nlowest = 10", "needs the keys 'rydberg'"),
    ],
)
def test_bad_data_files(content, message):
    with pytest.raises(rx.InputError, match=message):
        rx.load_dataset(content.encode())


def test_what_if_leaves_the_built_in_data_alone():
    before = rx.Pair("Sr 50 3S1").c6()
    changed = rx.load_dataset().with_defect("Sr", "3S1", delta0=3.372)
    assert rx.Pair("Sr 50 3S1", dataset=changed).c6() != before == rx.Pair("Sr 50 3S1").c6()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_saving_keeps_a_files_mode_and_writes_through_a_link(tmp_path):
    target, link = tmp_path / "private.toml", tmp_path / "link.toml"
    target.write_text("old")
    target.chmod(0o600)
    link.symlink_to(target)
    rx.load_dataset("2025").save(link, overwrite=True)
    assert link.is_symlink() and rx.load_dataset(target).name == "2025"
    assert target.stat().st_mode & 0o777 == 0o600 and len(list(tmp_path.iterdir())) == 2
