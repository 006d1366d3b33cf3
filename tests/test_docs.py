"""The manual's commands and links. Its Python examples run as doctests."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rydexplore as rx
from rydexplore.cli import main
from rydexplore.explorer.view import links

ROOT = Path(__file__).parent.parent
PAGES = {
    path: path.read_text(encoding="utf-8") for path in (*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"))
}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_commands_run_and_links_lead_somewhere(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(rx.EXAMPLE_LEVELS, "levels.csv")
    for line in re.findall(r"^rydexplore ((?:table|fit|link|sweep) .*)", PAGES[path], re.M):
        assert main(shlex.split(line, comments=True)) == 0, line
    for target in re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", PAGES[path]):
        assert (path.parent / target).exists(), target


def test_each_equation_links_to_a_function_that_exists():
    text = " ".join(PAGES[ROOT / "docs/method.md"].split())
    links = re.findall(r"\[(`[^\]]+`)\]\(\.\./(rydexplore/[\w/]+\.py)\)", text)
    assert len(links) >= text.count("```math") > 0
    for names, file in links:
        for name in re.findall(r"(\w+)`", names):
            assert name == "py" or f"def {name}(" in (ROOT / file).read_text(encoding="utf-8")


def test_every_public_name_is_in_the_manual():
    names = [*rx.__all__, *rx.plots.__all__, *(x for x in dir(rx.Pair) if not x.startswith("_"))]
    assert [x for x in names if not re.search(rf"[`.]{x}\b", PAGES[ROOT / "docs/api.md"])] == []
    assert [x for x in links._READERS if f"`{x}`" not in PAGES[ROOT / "docs/links.md"]] == []


def test_the_citation_file_has_this_version():
    assert f"version: {rx.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


TRACE = """
import sys
import rydexplore as rx
calls = set()
sys.setprofile(lambda frame, *_: calls.add(f"{frame.f_code.co_filename} {frame.f_code.co_name}"))
rx.Pair("Sr 51 1D2", dataset=rx.load_dataset().with_defect("Sr", "1D2", delta0=2.38)).c6()
sys.setprofile(None)
print(*calls, sep="\\n")
"""


def test_the_way_to_c6_is_what_a_call_takes():
    """In a new process, where no cache hides a step."""
    text = PAGES[ROOT / "docs/code.md"].split("## From a quantum defect to C6")[1].split("## ")[0]
    trace = subprocess.run([sys.executable, "-c", TRACE], capture_output=True, text=True).stdout
    calls = set(re.findall(r"(\w+\.py) (\w+)$", trace, re.M))
    steps = re.findall(r"\[(`[^\]]+`)\]\([\w./]+/(\w+\.py)\)", text)
    listed = {(file, name) for names, file in steps for name in re.findall(r"(\w+)`", names)}
    assert len(listed) > 8 and listed <= calls
    physics = set(re.findall(r"(?:one_atom|two_atoms\W\w+)\W(\w+\.py) ", trace))
    assert [file for file in physics if file not in text] == []
