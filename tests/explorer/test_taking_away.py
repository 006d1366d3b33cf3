"""What people take with them: figures, numbers, citations and links, on any machine."""

import io
import os
import re
import subprocess
import sys
import warnings
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pybtex
import pytest
from cases import SERIES, exhaustive
from matplotlib.ft2font import FT2Font

import rydexplore as rx
from rydexplore.cli import main
from rydexplore.datasets.citations import bibtex
from rydexplore.explorer.drawing import exports
from rydexplore.explorer.panels import PANELS
from rydexplore.explorer.sharing import binder
from rydexplore.explorer.view import links
from rydexplore.explorer.view.calls import run

PLOTS = [plot for tab in PANELS for plot in PANELS[tab].plots]
ODD = {"text.usetex": True, "font.family": "cmr10", "font.size": 22, "axes.grid": True}
ODD |= {"lines.marker": "s", "savefig.bbox": "tight", "figure.constrained_layout.use": True}
MANUAL = (Path(__file__).parents[2] / "docs" / "explorer.md").read_text(encoding="utf-8")


def test_the_explorer_and_its_downloads_ignore_the_users_style():
    def pictures():
        explorer = rx.explore("Sr 50 1P1")
        explorer.wait()
        assert "rx.plots.c6_vs_n" in explorer.code()
        saved = exports.export(PLOTS[0].call(explorer._store.selection), "png")
        return [canvas.frame["png"] for canvas in explorer._tabs["overview"].canvases], saved

    plain = pictures()
    with matplotlib.rc_context(ODD):
        assert pictures() == plain
        assert all(matplotlib.rcParams[key] in (value, [value]) for key, value in ODD.items())


@pytest.mark.parametrize("font", [exhaustive("cmr10"), "cmss10", "STIXNonUnicode", "DejaVu Serif"])
def test_plots_follow_the_users_style_and_lose_no_glyph(font):
    style = {"font.family": font, "font.size": 14, "axes.formatter.use_mathtext": True}
    selection = links.decode("theta=45&rmin=1.5")[0]
    with matplotlib.rc_context(style | {"text.usetex": font == "cmr10"}), warnings.catch_warnings():
        warnings.simplefilter("error")  # a missing glyph is a warning
        for plot in PLOTS if font == "cmr10" else PLOTS[:1]:
            ax = run(plot.call(selection), ax=plt.subplots()[1])
            ax.figure.canvas.draw()
            label = ax.yaxis.label
            first = FT2Font(matplotlib.font_manager.findfont(label.get_fontproperties()))
            assert label.get_fontsize() == 14
            assert first.family_name == ("STIXGeneral" if font.startswith("cm") else font)
            plt.close(ax.figure)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_sign_survives_any_terminal(encoding):
    words = "fit", rx.EXAMPLE_LEVELS, "--atom", "Sr", "--series", "1S0"
    env = os.environ | {"PYTHONIOENCODING": encoding}
    out = subprocess.check_output([sys.executable, "-m", "rydexplore", *words], env=env)
    assert "δ2 = −0.138" in out.decode() and "cm⁻¹" in out.decode()


def test_citations_are_valid_with_one_key_for_each_work():
    sources = {
        source
        for name in ("2012", "2025")
        for atom, series in SERIES
        for source in rx.load_dataset(name).series(atom, series).sources
    }
    sources |= {"A, Phys. Rev. A 1, 2 (1990)", "A, Phys. Rev. A 1, 3 (1990)", "mine {50%", "mine"}
    keys = re.findall(r"^@\w+\{(.*),", bibtex(sorted(sources)), re.M)
    assert len({key.lower() for key in keys} - {"rydexplore"}) == len(sources)
    assert all(re.findall(r"^@\w+\{(.*),", bibtex([s]), re.M)[-1] in keys for s in sources)
    for style in ("plain", "unsrt", "alpha"):
        text = pybtex.format_from_string(bibtex(sources), style=style, output_backend="plaintext")
        assert "absolute level energies" in text and "NIST Atomic Spectra Database" in text
        assert "rydexplore: a live explorer" in text and f"Version {rx.__version__}" in text


def test_only_built_in_data_carry_a_built_in_name():
    original = (rx.EXAMPLE_LEVELS.parent / "2012-Sr.toml").read_bytes()
    assert rx.load_dataset(original).name == "2012"
    edited = rx.load_dataset(original.replace(b"3.26896", b"3.16896"))
    explorer = rx.explore("Sr 50 1S0", dataset=edited, panel="c6")
    assert edited.name == "2012 (edited)" and explorer.pair.scan().dataset == "2026 (own data)"
    assert explorer.pair.c6() == rx.Pair("Sr 50 1S0", dataset=edited).c6()
    assert b"(own data)." in exports.export(PLOTS[0].call(explorer._store.selection), "csv")
    fit = rx.fit_levels(rx.EXAMPLE_LEVELS, "Sr", "1S0", name=" 2025")
    assert fit.dataset == fit.data.name == "2025 (edited)"


@pytest.mark.parametrize("plot", PLOTS, ids=lambda plot: plot.name)
def test_the_csv_loads_by_the_lines_in_the_manual(plot, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    call = plot.call(links.decode("atom=Rb&series=P3/2&theta=45&rmin=1.5")[0])
    Path("plot.csv").write_bytes(content := exports.export(call, "csv"))
    lines = re.findall(r'^\w+ = (\w+\.\w+\("plot.csv".*\))', MANUAL, re.M)
    frame, array = (eval(line, {"pd": pd, "np": np}) for line in lines)
    assert len(frame) == len(array) > 5 and len(frame.columns) == len(array.dtype.names)
    assert io.StringIO(content.decode("utf-8-sig")).readline().strip() == ",".join(frame.columns)
    numeric = frame.select_dtypes("number").columns
    for column, name in zip(frame.columns, array.dtype.names):
        if column in numeric:
            np.testing.assert_allclose(array[name], frame[column], rtol=1e-9)


@pytest.mark.parametrize(
    "request_",
    [
        "v2/gh/owner/name/0a1b2c",
        "v2/gl/group%2Fname/0a1b2c",
        "v2/git/https%3A%2F%2Fexample.org%2Fname.git/0a1b2c",
        "v2/zenodo/10.5281/zenodo.1",
    ],
)
def test_a_link_made_on_binder_keeps_its_version(request_, monkeypatch, capsys):
    monkeypatch.setenv("BINDER_PERSISTENT_REQUEST", request_)
    monkeypatch.setenv("BINDER_LAUNCH_HOST", "https://example.org/binder/")
    assert main(["link", "n=60"]) == 0
    link = capsys.readouterr().out.strip()
    assert link.startswith(f"https://example.org/binder/{request_}?urlpath=voila")
    assert links.decode(link)[0].n == 60


def test_a_zenodo_doi_is_a_repository():
    for doi in ("10.5281/zenodo.1", "https://doi.org/10.5281/zenodo.1"):
        assert binder.link("n=60", doi).startswith(
            "https://mybinder.org/v2/zenodo/10.5281/zenodo.1?"
        )
