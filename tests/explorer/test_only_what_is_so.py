"""A result depends only on what the page shows, and each sentence is true for its plot."""

import csv
import re

import numpy as np
import pytest
from handling import drawn, enter, find, frames, number_on, readout
from pytest import approx

import rydexplore as rx
from rydexplore.explorer.drawing import caption, exports
from rydexplore.explorer.panels import gate
from rydexplore.explorer.view import links
from rydexplore.explorer.view.calls import NP, PLOTS, RX, evaluate, run
from rydexplore.pictures.clouds import half_frame

LAB = {"tab": "gate", "r": 5, "rabi_mhz": 3, "bfield": 8, "theta_deg": 90}


def call_of(explorer, plot):
    return find(explorer, f"plot-{plot}").plot.call(explorer._store.selection)


def click(explorer, plot, x, y):
    """At a place in the units of the plot's axes."""
    explorer.wait()
    canvas = find(explorer, f"plot-{plot}")
    painter = canvas._painter
    across, up = painter.ax.transData.transform((x, y)) / painter.figure.bbox.size
    canvas._message(None, {"kind": "click", "x": across, "y": 1 - up}, [])


def cards(explorer):
    explorer.wait()
    return " ".join(f"{x['text']} {x['small']}" for x in find(explorer, "readout").value["cards"])


def yellow(explorer):
    explorer.wait()
    return find(explorer, "readout").value["warning"]


def csv_of(explorer, plot):
    lines = exports.export(call_of(explorer, plot), "csv").decode("utf-8-sig").splitlines()
    comments = [line for line in lines if line.startswith("#")]
    return list(csv.DictReader(line for line in lines if line not in comments)), comments


@pytest.mark.exhaustive
def test_a_pinned_gate_curve_stays_and_the_csv_tells_it_from_the_others():
    explorer = rx.explore("Rb 70 S1/2", **LAB)
    own = call_of(explorer, "error").args[0]
    find(explorer, "pin").click()
    find(explorer, "atom").value = "Cs"
    explorer.wait()
    click(explorer, "error", evaluate(call_of(explorer, "error").args[0]).best, 0.002)
    enter(explorer, "bfield", 4)
    assert dict(call_of(explorer, "error").kwargs)["others"] == (own,)
    assert "Rb n ²S₁/₂, 2025, B = 8 G" in [x["label"] for x in frames(explorer)["error"]["keys"]]
    rows, comments = csv_of(explorer, "error")
    assert {row["of"] for row in rows} == {"Cs n ²S₁/₂", "Rb n ²S₁/₂ (B = 8 G)"}
    assert all(x in comments[1] for x in ("E = 0 V/cm", "B = 4 G", "M1 = 1/2", "M2", "θ = 90°"))
    assert "B = 8 G" in comments[2] and "3 MHz at n = 70" in comments[2]


def test_a_pin_keeps_its_sublevels_and_its_laser():
    state = "v=2&atom=171Yb&series=S+F%3D1/2&n=54.28&m1=-1/2&m2=-1/2&tab=gate&rabi_mhz=2&bfield=5"
    s = links.decode(state)[0]
    own = gate.PANEL.plots[0].call(s).args[0]
    s = s.changed(pins=(s.pinned(),), m1=0.5, m2=0.5, rabi_mhz=4, r=3, n=60.28).as_chosen()
    options = dict(gate.PANEL.plots[0].call(links.decode(links.encode(s))[0]).kwargs)
    assert options["others"] == (own,)
    assert re.search("M1 = −1/2, M2 = −1/2, R = .*2 MHz at ν = 54.28", options["labels"][0])


@pytest.mark.quick
@pytest.mark.parametrize(
    "link", ["", "v=2&atom=Rb&series=S1/2&n=70&atom2=Cs&n2=72", "v=2&atom=171Yb&series=S+F%3D1/2"]
)
def test_a_gate_scan_does_not_depend_on_the_n_that_is_typed_or_clicked(link):
    plot, s = gate.PANEL.plots[0], links.decode(link)[0].changed(tab="gate").as_chosen()
    scan = plot.call(s).args[0]
    for n in (66, 71, 90, 45):
        clicked = s.changed(**plot.place(s, n, 0.01)).as_chosen()
        s = s.changed(n=clicked.n).as_chosen()
        assert s == clicked and abs(s.n - n) < 1 and plot.call(s).args[0] == scan


@pytest.mark.exhaustive
def test_the_gate_names_its_settings_and_keeps_its_plots_where_a_level_fails():
    explorer = rx.explore("Rb 50 S1/2", tab="gate", r=2, rabi_mhz=3, efield=0.3)
    assert re.search(r"R = 2 µm, n = \d+ to \d+, power for 3 MHz at n = 50", cards(explorer))
    assert "a fifth of R" in find(explorer, "spread_um").enter("1")
    enter(explorer, "n", 45)
    assert number_on(explorer, "rabi_mhz") == approx(3 * (46.87 / 41.87) ** 1.5, abs=0.01)
    enter(explorer, "n", 90)
    assert drawn(explorer) and "unknown here" in cards(explorer) and "V/cm" in yellow(explorer)


def test_every_cause_in_the_legend_is_on_the_plot():
    lab = rx.Pair("Yb 57 3P1").in_fields(bfield=10, theta=np.radians(45))
    ax = rx.plots.gate_causes(scan := lab.gate_scan(6, 0.001, [57]))
    (low, high), (rabi,) = ax.panels_above[1].get_ylim(), scan.rabi_mhz
    assert low < rabi < high


def test_with_a_detuning_the_read_out_is_of_the_plot():
    explorer = rx.explore("Rb 70 S1/2", tab="blockade", rabi_mhz=3, r=7, detuning_mhz=3.7)
    mean = evaluate(call_of(explorer, "rabi").args[0]).both.mean()
    assert f"Both excited: {mean:.2f}" in cards(explorer) and mean > 0.4
    assert "D =" not in cards(explorer) and "at Δ = 0" in cards(explorer)

    before = explorer.link()
    edge = evaluate(call_of(explorer, "polar").args[0]).r[-1]
    explorer.wait()
    is_beside = find(explorer, "plot-polar")._painter.ax.get_xlim()[1] > 1.1 * edge
    click(explorer, "polar", *((1.1 * edge, 0) if is_beside else (0, 1.1 * edge)))  # colour bar
    assert explorer.link() == before

    explorer.set(detuning_mhz=0, r=0.5)  # as on the tab Atoms
    assert "Blockade radius 8.12 µm" in cards(explorer) and "D is unknown" in cards(explorer)


def test_a_click_on_a_leak_goes_there_and_a_tuned_resonance_is_called_one():
    explorer = rx.explore("Rb 59 D3/2", tab="blockade", zoom="excitation", efield=0.0293)
    click(explorer, "excitation", 2.86, 0.1)
    assert number_on(explorer, "r") == 2.86
    explorer.set(tab="fields", zoom="tuning")
    assert re.match("In these fields, the pair is resonant with 57 ²F", yellow(explorer))


def test_a_resonance_that_the_field_has_moved_is_not_called_one():
    explorer = rx.explore(rx.Pair("Rb 68 S1/2", "Cs 67 S1/2"), panel="tuning", efield=0.1)
    assert "resonant" not in readout(explorer) and "⟨C6⟩ = " in cards(explorer)
    explorer.set(tab="channels", zoom="")
    assert yellow(explorer).startswith("At zero field, the pair is resonant")


def test_a_drive_of_unlike_states_has_the_label_and_the_c6_of_their_product():
    pair = rx.Pair("Rb 60 S1/2", "Rb 61 S1/2")
    text = cards(rx.explore(pair, panel="excitation", r=9))
    assert "from |a b⟩" in text and "ab + ba" not in text.partition("Shift")[0]
    for symmetry, sign in ((1, "+"), (-1, "−")):  # the laser prepares half of each
        shift = 1e3 * rx.Pair(pair.a, pair.b, symmetry=symmetry).in_fields().potential(9).shift
        assert f"Shift {shift:.3g} MHz at 9 µm, of ab {sign} ba" in text
    assert f"would give {(1e3 * pair.c6_direct()) ** (1 / 6):.1f} µm" in text


@pytest.mark.quick
def test_the_first_screen_says_that_it_leaves_a_field_out():
    assert "at zero field" in cards(rx.explore(link="?v=2&series=3S1&bfield=450", panel="c6"))
    assert "at zero field" in cards(rx.explore("Sr 61 3S1", efield=1, panel="composition"))


@pytest.mark.quick
def test_the_words_on_atoms_hold_for_any_state():
    explorer = rx.explore("Cs 61 P3/2", tab="atoms")
    assert not re.search("up|down", find(explorer, "plot-transitions").title)
    explorer.set(atom="Sr", series="1S0", n=81)
    shown = frames(explorer)["clouds"]
    assert "overlap" not in " ".join([shown["explanation"], *shown["notes"]])


def test_levels_speaks_of_one_atom():
    explorer = rx.explore("Rb 80 S1/2", panel="lu-fano", efield=2.8)
    explorer.set(zoom="")
    assert "Shift unknown the level cannot be followed" in cards(explorer)
    assert "works" not in readout(explorer)
    assert "C6" not in readout(rx.explore("Sr 35 3P1", panel="lu-fano"))


@pytest.mark.quick
def test_an_argument_without_words_is_still_stated():
    fit = RX.call("fit_levels", RX.get("EXAMPLE_LEVELS"), "Sr", "1S0", terms=2, exclude=(20,))
    assert {"terms = 2", "exclude = (20,)"} <= set(
        caption.settings(PLOTS.call("fit", fit)).values()
    )


def test_a_csv_has_one_column_for_n_and_nu():
    scans = [
        RX.call("Pair", state).call("in_fields").call("gate_scan", 6, n=NP.call("array", (n,)))
        for state, n in (("Sr 50 1S0", 50), ("171Yb 54.28 S F=1/2", 54.28))
    ]
    text = exports.export(PLOTS.call("gate_scan", scans[0], others=(scans[1],)), "csv").decode()
    assert [line.split(",")[0] for line in text.splitlines()[:3]] == [
        "\ufeffn_or_nu",
        "50",
        "54.28",
    ]


def test_the_csv_of_c6_has_the_band_that_is_drawn():
    explorer = rx.explore("Sr 61 3S1", panel="c6", pin="atom:Ca,series:3S1,n:61")
    (row,) = (x for x in csv_of(explorer, "c6")[0] if x["n"] == "61" and x["c6_low_au"])
    ends = float(row["c6_low_au"]), float(row["c6_high_au"])
    assert ends == approx(explorer.pair.c6_interval(unit="au"), rel=1e-3)


# Controls


@pytest.mark.quick
def test_an_isotope_keeps_the_level_and_so_does_the_way_back():
    explorer = rx.explore("Sr 61 3S1", panel="lu-fano")
    find(explorer, "atom").value = "87Sr"
    assert explorer.pair.title.endswith("(61 ³S₁)")
    for atom in ("171Yb", "Sr"):
        find(explorer, "atom").value = atom
    assert explorer.pair.title == "Sr 61 ³S₁"


def test_a_click_on_composition_or_on_a_row_of_resonances_goes_there():
    explorer = rx.explore("Sr 50 1P1")
    click(explorer, "composition", 90, 0.5)  # on the line of K = 2, Ω = 1
    assert "omega=1&theta_deg=90" in explorer.link()
    explorer.set(series="3P1", tab="resonances")
    explorer.wait()
    view = re.search('data-view="(.*?)"', find(explorer, "aside").value)[1].replace("&amp;", "&")
    find(explorer, "viewlinks")._message(None, {"view": view}, [])
    assert explorer.pair.title == "Sr 35 ³P₁"


@pytest.mark.quick
def test_any_tab_can_switch_atom_2_off():
    explorer = rx.explore(rx.Pair("Rb 60 S1/2", "Cs 60 S1/2"), tab="channels")
    find(explorer, "alike").click()
    assert explorer.pair.title == "Rb 60 ²S₁/₂"


def test_log_on_one_plot_leaves_the_others_alone():
    explorer = rx.explore("Sr 50 1S0")
    explorer.wait()
    find(explorer, "plot-potential")._message(None, {"kind": "switch", "label": "Log"}, [])
    for view, plot in (({"zoom": "c6"}, "c6"), ({"zoom": "", "tab": "resonances"}, "defect")):
        explorer.set(**view)
        assert dict(call_of(explorer, plot).kwargs)["scale"] == "auto"
    explorer.set(tab="overview", zoom="potential")
    assert dict(call_of(explorer, "potential").kwargs)["scale"] == "log"


@pytest.mark.quick
def test_the_frame_of_the_atoms_never_jumps():
    pair, r = rx.Pair("Sr 61 3S1"), np.geomspace(0.3, 12, 120)
    half = np.array([half_frame(pair.atoms(x)) for x in r])
    assert (np.diff(np.log(half)) <= np.diff(np.log(r)) + 1e-9).all()
    assert np.ptp(half[(r > 0.5) & (r < 2.5)]) == 0


@pytest.mark.quick
def test_the_warning_about_a_link_goes_with_its_view():
    explorer = rx.explore(link="?v=2&tab=channels&colour=red")
    assert "colour" in find(explorer, "notice").value
    enter(explorer, "n", 51)
    assert not find(explorer, "notice").value


@pytest.mark.quick
def test_a_long_label_stays_within_a_saved_figure():
    scan = RX.call("Pair", "Sr 50 1S0").call("scan")
    call = PLOTS.call("c6_vs_n", scan, 0, 0, others=((scan, 0, 0),), labels=("B = 8 G, " * 12,))
    ax = run(call)
    ax.figure.canvas.draw()
    assert ax.get_legend().get_window_extent().width < ax.figure.bbox.width
    assert exports.export(call, "png")  # a layout that fails gives a warning, and so an error


@pytest.mark.parametrize("tab", ["fields", "blockade", "gate"])
def test_the_state_is_named_beside_a_field_that_is_too_strong_for_it(tab):
    explorer = rx.explore(link=f"?v=2&atom=Rb&series=F5/2&n=44&efield=3&tab={tab}")
    assert "Rb 44 ²F₅/₂" in cards(explorer) and "It works at" in yellow(explorer)
