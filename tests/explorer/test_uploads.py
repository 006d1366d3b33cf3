"""The form that takes a user's own levels."""

import numpy as np
import pytest
from handling import find, readout, walk

import rydexplore as rx
from rydexplore.explorer.files import FileBox


@pytest.mark.quick
def test_upload_is_used_everywhere_and_a_bad_one_changes_nothing():
    explorer = rx.explore("Sr 50 1S0", tab="fit")
    box = next(w for w in walk(explorer) if isinstance(w, FileBox))
    box.receive("mine.csv", rx.EXAMPLE_LEVELS.read_bytes())
    good = explorer._store.selection
    assert explorer.pair.dataset.series("Sr", "1S0").covariance
    box.receive("<img src=x>.csv", b"n,energy\n20,<b>\n21,45583.1\n22,45619.4\n")
    message = find(explorer, "fit-message").value
    assert "Line 2" in message and "<img" not in message and "<b>" not in message
    assert explorer._store.selection == good


def test_the_series_on_show_is_taken_only_if_the_levels_can_be_of_it():
    explorer = rx.explore("Sr 61 3S1", tab="fit")
    box = next(w for w in walk(explorer) if isinstance(w, FileBox))
    box.receive("levels.csv", rx.EXAMPLE_LEVELS.read_bytes())
    assert "is that of Sr ¹S₀" in find(explorer, "fit-message").value
    assert not explorer._store.selection.fits
    assert find(explorer, "fit-narrow").description == "Fit as ¹S₀"
    find(explorer, "fit-narrow").click()
    assert (
        "Fit of Sr ¹S₀" in readout(explorer)
        and "not used" not in find(explorer, "fit-message").value
    )

    rows = np.loadtxt(rx.EXAMPLE_LEVELS, delimiter=",", skiprows=2)
    box.receive("next.csv", "\n".join(f"{n + 1:g},{e}" for n, e, _ in rows).encode())
    assert "probably off by one" in find(explorer, "fit-message").value
    assert find(explorer, "fit-narrow").description == "Fit as ¹S₀ anyway"
    find(explorer, "fit-narrow").click()
    explorer.set(tab="overview")
    assert "disagrees with the known quantum defects" in readout(explorer)


def test_the_form_offers_the_hyperfine_levels_of_one_f():
    explorer = rx.explore("Sr 50 1S0", dataset="2012", tab="fit")
    rows = np.loadtxt(rx.EXAMPLE_LEVELS, delimiter=",", skiprows=2)
    lines = [f"{n:g},7/2,{e + 0.1}\n{n:g},11/2,{e}" for n, e, _ in rows]
    find(explorer, "fit-paste").value = "\n".join(["n,F,E", *lines])
    message = find(explorer, "fit-message").value
    assert "hyperfine" in message and "Only rows with" in message and "table was read" in message
    find(explorer, "fit-only").label = "F = 11/2"
    assert "δ0 = 3.2689" in readout(explorer) and "only=[['F', '11/2']]" in explorer.code()


def test_the_form_asks_what_the_levels_leave_open():
    explorer = rx.explore("Sr 50 1S0", dataset="2012", tab="fit")
    rows = np.loadtxt(rx.EXAMPLE_LEVELS, delimiter=",", skiprows=2)
    lines = [f"{n:g}\t{e - 14504.338:.4f}\t{e - 14504.3:.4f}" for n, e, _ in rows]
    find(explorer, "fit-paste").value = "\n".join(["n\tE May\tE June", *lines])
    assert "two columns could be the energy" in find(explorer, "fit-message").value
    menus = [column.children[0] for column in find(explorer, "fit-preview").children]
    assert [menu.value for menu in menus] == ["n", "", ""]
    menus[1].value = "energy"
    assert "which lower level" in find(explorer, "fit-message").value
    assert find(explorer, "fit-lower").layout.display is None
    find(explorer, "fit-lower").value = "14504.338"
    assert "not used" not in find(explorer, "fit-message").value and "δ0 = 3.2689" in readout(
        explorer
    )
    assert "Used 16 rows" in find(explorer, "aside").value and "E June" in explorer.code()
