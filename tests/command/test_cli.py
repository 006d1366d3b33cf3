import csv
import io
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from pytest import approx

import rydexplore as rx
from rydexplore.cli import main
from rydexplore.command import serve


@pytest.fixture
def run(capsys):
    def run(*words, code=0):
        assert main([str(word) for word in words]) == code
        out, err = capsys.readouterr()
        return err if code else out

    return run


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.quick
def test_table(run):
    out = run("table", "Sr", "1P1", "--n", "30:70", "--dataset", "2012")
    assert out.startswith("atom,series,n,K,omega,c6_au,c6_uncertainty_au,c5_au")
    assert len(rows(out)) == 41 * 6
    row = next(r for r in rows(out) if (r["n"], r["K"], r["omega"]) == ("50", "2", "0"))
    assert float(row["c6_au"]) / 50**11 == approx(14.341, abs=1e-3)
    assert float(row["c5_au"]) / 50**8 == approx(5.741, abs=1e-3)


@pytest.mark.quick
def test_what_is_unknown_is_empty(run):
    assert rows(run("table", "Rb", "S1/2", "--n", "70"))[0]["c6_uncertainty_au"] == ""
    row = rows(run("table", "Ca", "3P2"))[0]
    assert row["c6_au"] == "" and float(row["c5_au"])


@pytest.mark.quick
def test_matrix_and_polynomial(run):
    matrix = np.zeros((9, 9))
    for r in rows(run("table", "Sr", "1P1", "--n", "50", "--matrix", "c6", "--dataset", "2012")):
        m = [int(r[x]) + 1 for x in ("m1_out", "m2_out", "m1_in", "m2_in")]
        matrix[3 * m[0] + m[1], 3 * m[2] + m[3]] = float(r["c6_au"])
    assert np.linalg.eigvalsh(matrix)[-1] / 50**11 == approx(14.341, abs=1e-3)
    (row,) = rows(run("table", "Yb", "1S0", "--polynomial", "--dataset", "2012"))
    assert [float(row[f"{x}_au"]) for x in "abc"] == approx([-9.84e-5, 0.0234, -0.421], rel=0.02)


@pytest.mark.exhaustive
def test_all_tables_overwrite_nothing_unless_told(run, tmp_path):
    mine = tmp_path / "Yb_1D2.csv"
    mine.write_text("mine")
    assert "--overwrite" in run("table", "--all", tmp_path, code=2)
    assert list(tmp_path.iterdir()) == [mine] and mine.read_text() == "mine"
    run("table", "--all", tmp_path, "--overwrite")
    index = rows((tmp_path / "index.csv").read_text(encoding="utf-8"))
    assert len(index) == 20 and all(rows((tmp_path / r["file"]).read_text()) for r in index)
    assert "Estimate" in next(r["notes"] for r in index if r["file"] == "Ca_1P1.csv")


@pytest.mark.quick
@pytest.mark.parametrize(
    "words, message",
    [
        ("table Sr 3S0", "Use 3S1"),
        ("table Sr 1P1 --n 20:40", "Use n = 22 to 150"),
        ("table Sr 1P1 --n 30:900", "20 to 150"),
        ("table Sr", "Name an atom and a series"),
        ("fit no-such-file --atom Sr", "Cannot read"),
        ("link n=7", "20 to 150"),
        ("link --badge", "--repo"),
        ("link --repo https://me:secret@example.org/a/b", "without a password"),
    ],
)
def test_errors(run, words, message):
    assert message in run(*words.split(), code=2)


@pytest.mark.quick
def test_fit_saves_a_data_set_that_table_uses(run, tmp_path):
    words = "fit", rx.EXAMPLE_LEVELS, "--atom", "Sr", "--series", "1S0", "--dataset", "2012"
    assert "δ0 = 3.26896" in run(*words, "--save", tmp_path / "mine.toml")
    assert "exists" in run(*words, "--save", tmp_path / "mine.toml", code=2)
    (row,) = rows(run("table", "Sr", "1S0", "--n", "50", "--dataset", tmp_path / "mine.toml"))
    assert float(row["c6_au"]) / 50**11 == approx(-13.91, abs=0.01)


@pytest.mark.quick
def test_links(run, monkeypatch):
    query = "v=2&atom=Sr&series=3P1&n=36&K=2&omega=2&dataset=2025&tab=resonances"
    view = "link", "Sr 36 3P1", "tab=resonances"
    assert (
        run(*view, "--server", "http://127.0.0.1:9/?token=abc") == f"http://127.0.0.1:9/?{query}\n"
    )
    link = urlsplit(run(*view, "--repo", "owner/name", "--ref", "v1").strip())
    assert (link.netloc, link.path) == ("mybinder.org", "/v2/gh/owner/name/v1")
    assert parse_qs(link.query) == {"urlpath": [f"voila/render/notebooks/explorer.ipynb?{query}"]}
    monkeypatch.setenv("BINDER_REPO_URL", "https://github.com/owner/name")
    monkeypatch.setenv("BINDER_REF_URL", "https://github.com/owner/name/tree/v1")
    assert run(*view, "--badge").endswith(f"]({link.geturl()})\n")


@pytest.mark.quick
def test_edited_notebooks_are_never_overwritten(tmp_path):
    serve.copy_notebooks(tmp_path)
    edited, deleted, *_ = sorted(tmp_path.iterdir())
    edited.write_text("my work")
    deleted.unlink()
    serve.copy_notebooks(tmp_path)
    assert edited.read_text() == "my work" and deleted.exists()


@pytest.mark.quick
def test_widgets_that_would_give_a_blank_page_are_refused(run, monkeypatch):
    versions = {"ipywidgets": "7.7.1", "jupyterlab_widgets": "3.0.17"}
    monkeypatch.setattr(serve.metadata, "version", versions.get)
    assert "pip install --upgrade ipywidgets" in run("--no-browser", code=2)
