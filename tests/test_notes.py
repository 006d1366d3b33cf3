"""A note is a string to the user, and its kind and severity are all that the program reads."""

import copy
import json
import pickle
import re
from pathlib import Path

import pytest
from handling import find, frames

import rydexplore as rx
from rydexplore.common import cache
from rydexplore.common.notes import Kind, Note, Severity
from rydexplore.explorer.drawing import headline

PACKAGE = Path(rx.__file__).parent


@pytest.mark.quick
def test_a_note_is_a_string_that_keeps_its_kind():
    note = rx.Pair("Sr 36 3P1").notes[0]
    assert note == f"Warning: {note.body}" == json.loads(json.dumps(note))
    for same in (note, copy.deepcopy(note), pickle.loads(pickle.dumps(note))):
        assert (same, same.kind, same.severity) == (note, Kind.RESONANCE, Severity.WARNING)


def test_every_result_has_only_such_notes():
    pair, level = rx.Pair("Ca 40 1P1"), rx.Level("Rb 50 S1/2")
    lab, fit = pair.in_fields(theta=1), rx.fit_levels(rx.EXAMPLE_LEVELS, "Sr", "1S0")
    results = [pair, pair.scan(), pair.potential(), pair.spectrum(), pair.stark_resonances()]
    results += [pair.c6_map([40], [41]), rx.compare(40)]
    results += [lab.potential(), lab.drive(), lab.drive().populations(1.0), fit]
    results += [level.lifetime(), level.stark_map(), level.dipole("Rb 5 P3/2")]
    for result in results:
        assert {type(note) for note in result.notes} == {Note}


@pytest.mark.quick
def test_the_labels_of_notes_are_written_in_one_place():
    sources = [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.js")]
    label = re.compile(r"""["'`](Warning|Estimate)\b""")
    assert [x.name for x in sources if label.search(x.read_text(encoding="utf-8"))] == ["notes.py"]


@pytest.fixture
def decisions():
    """What the page decides for a view, as distinct from the sentences that it shows."""

    def forget():
        cache.clear()
        headline._remarks.cache_clear()

    def decide(link):
        forget()
        explorer = rx.explore(link=link)
        urgent = [frame["urgent"] for frame in frames(explorer).values()]
        said, aside = find(explorer, "readout").value, explorer._tabs[explorer._shown.tab].aside
        has_warning = bool(said["warning"]), aside.value.count("rx-warning")
        return said["cards"], has_warning, len(said["details"]), urgent

    yield decide
    forget()


@pytest.mark.parametrize(
    "link",
    [
        "series=3P1&n=36&tab=channels",
        "atom=Ca&series=1P1&n=40&tab=channels",
        "atom=Yb&series=1S0&n=60&tab=channels",
        "atom=K&series=F5/2&n=45&tab=channels",
        "atom=171Yb&series=S+F%3D1/2&n=54.28&tab=channels",
        "atom=Mg&series=1S0&n=38&tab=levels&zoom=stark",
    ],
)
def test_rewording_every_note_changes_no_decision(link, decisions, monkeypatch):
    make, reworded = Kind.note, []

    def backwards(kind, severity, body, advice=""):
        note = Note(make(kind, severity, body, advice)[::-1])
        note.kind, note.severity, note.body = kind, severity, body[::-1]
        reworded.append(note)
        return note

    usual = decisions(link)
    monkeypatch.setattr(Kind, "note", backwards)
    assert decisions(link) == usual and reworded
