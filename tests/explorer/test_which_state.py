"""The tabs under "Which state?"."""

import re

import pytest
from cases import exhaustive
from handling import drawn, enter, find, frames, number_on, readout

import rydexplore as rx
from rydexplore.explorer.drawing import exports
from rydexplore.explorer.panels import gate
from rydexplore.explorer.view import links
from rydexplore.two_atoms.gate import blockade
from rydexplore.two_atoms.laboratory.shifted import ShiftedPair

VIEW = "atom=Rb&series=S1/2&n=40&tab=gate&r=1.5&rabi_mhz=6"


def labels(explorer, plot):
    return [key["label"] for key in frames(explorer)[plot]["keys"]]


def test_the_readout_is_one_sentence_and_a_click_keeps_the_laser(monkeypatch):
    explorer = rx.explore(link=VIEW)
    scan = rx.Pair("Rb 40 S1/2").in_fields().gate_scan(1.5, 6)
    here, least = (100 * scan.error[scan.n == n].item() for n in (40, scan.best))
    assert f"Gate error {here:.2f} % here; best is n = {scan.best}, with {least:.2f} %" in readout(
        explorer
    )
    assert drawn(explorer)
    monkeypatch.setattr(blockade, "mean_error", None)
    monkeypatch.setattr(blockade, "upper_estimate", None)  # nothing below may solve a pair,
    shift_atoms = ShiftedPair.__init__
    monkeypatch.setattr(ShiftedPair, "__init__", None)  # and a click not even the atoms
    store = explorer._store
    store.change(**gate._go_to(store.selection, scan.best + 0.3, 0))
    assert re.search(
        r"This is the best n: gate error 0\.2\d %, limited by decay", readout(explorer)
    )
    assert number_on(explorer, "rabi_mhz") == pytest.approx(
        scan.rabi_mhz[scan.n == scan.best], 2e-3
    )
    monkeypatch.setattr(ShiftedPair, "__init__", shift_atoms)
    enter(explorer, "noise_mhz", 0.3)
    assert "limited by noise" in readout(explorer)
    enter(explorer, "n", 49)
    assert re.search("error at most about .* % here", readout(explorer))
    enter(explorer, "n", 70)
    assert "unknown here" in readout(explorer) and "too close" in readout(explorer)


def test_a_lifetime_of_ones_own_gives_the_total_and_stays_with_its_level():
    explorer = rx.explore("Sr 34 1S0", tab="gate", r=0.8, rabi_mhz=6)
    assert "No total error" in readout(explorer) and "decay: unknown" in labels(explorer, "error")
    enter(explorer, "lifetime_us", 8)
    scan = rx.Pair("Sr 34 1S0").in_fields().gate_scan(0.8, 6, lifetime_us=8)
    assert f"best is n = {scan.best}," in readout(explorer) and "lifetime_us=8" in explorer.code()
    enter(explorer, "n", 30)
    enter(explorer, "rabi_mhz", 5)
    assert number_on(explorer, "lifetime_us") == pytest.approx(scan.lifetime_us[scan.n == 30], 2e-3)
    assert links.decode(explorer.link()) == (explorer._store.selection, [])
    assert "Lifetime (µs)" in find(explorer, "lifetime_us").enter("-1")
    explorer.set(series="1D2", tab="channels")
    assert "lifetime" not in explorer.link()


def test_links_code_and_exports_carry_the_settings_and_the_pins():
    more = "&hold=rabi&temperature=77&noise_mhz=0&stray_mv_cm=20&spread_um=0.02"
    explorer = rx.explore(link=f"{VIEW}{more}&pin=atom:Cs,series:S1/2,n:42")
    selection = explorer._store.selection
    assert links.decode(explorer.link()) == (selection, [])
    assert "Cs n ²S₁/₂, 2012" in labels(explorer, "error")
    code = explorer.code()
    assert code.count("hold='rabi', temperature=77, noise_mhz=0, stray_mv_cm=20") == 2
    text = exports.export(gate.PANEL.plots[0].call(selection), "csv").decode()
    assert "lifetime_us" in text and "Cs n" in text and "77 K" in text


def test_a_scan_in_which_no_gate_works_says_so():
    explorer = rx.explore("Rb 22 S1/2", tab="gate", r=0.12, spread_um=0, rabi_mhz=0.1)
    assert drawn(explorer) and "no n is the best" in readout(explorer)
    assert "none has an error under 10 %" in readout(explorer)


@pytest.mark.parametrize(
    "state, name",
    [
        ("171Yb 54.28 S F=1/2", "¹⁷¹Yb S F=1/2"),
        ("174Yb 50 3S1", "¹⁷⁴Yb ³S₁"),
        exhaustive("87Sr 61 3S1 F=11/2", "⁸⁷Sr S F=11/2*"),
    ],
)
def test_compare_has_the_chosen_isotope_under_names_that_can_be_read(state, name):
    explorer = rx.explore(state, tab="compare")
    assert labels(explorer, "s-states").count(name) == 1
    ax = find(explorer, "plot-all-series")._painter.ax
    assert name.split()[0] in ax.get_xlabel() and ax.get_xticklabels()[0].get_fontsize() == 10


def test_unlike_pairs_lists_the_resonances_with_their_views():
    explorer = rx.explore(rx.Pair("Rb 70 S1/2", "Cs 70 S1/2"), tab="unlike")
    explorer.wait()
    views = re.findall('data-view="(.*?)"', find(explorer, "aside").value)
    assert "n=68&amp;atom2=Cs&amp;series2=S1%2F2&amp;n2=67" in views[:5]
