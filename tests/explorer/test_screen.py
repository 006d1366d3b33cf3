"""The screen agrees with itself, and a saved figure says what it shows."""

import re

import numpy as np
import pytest
from handling import find, frames
from matplotlib.patches import Polygon

import rydexplore as rx
from rydexplore.api.summaries import why_no_c6
from rydexplore.explorer.drawing import caption, exports
from rydexplore.explorer.panels import PANELS
from rydexplore.explorer.view.calls import run
from rydexplore.explorer.view.selection import Selection

PLOTS = {plot.name: (panel, plot) for panel in PANELS.values() for plot in panel.plots}


def drawn_n(line):
    return line.get_xdata()[np.isfinite(line.get_ydata())]


def legend(ax):
    found = next(x.get_legend() for x in ax.figure.axes if x.get_legend())
    return [text.get_text() for text in found.get_texts()]


@pytest.mark.parametrize("state", ["Sr 36 3P1", "Sr 38 3D2", "171Yb 54.28 S F=1/2", "Sr 61 3S1"])
def test_a_point_is_on_the_line_just_where_the_readout_has_a_number(state):
    scan = rx.Pair(state).scan()
    ax = rx.plots.c6_vs_n(scan)
    chosen = [x for x in ax.lines if x.get_zorder() == 4]
    on_line, crossed = (
        {n for x in chosen if (x.get_marker() == "x") == is_cross for n in drawn_n(x)}
        for is_cross in (False, True)
    )
    pairs = [rx.Pair(name) for name in scan.states]
    refused = {n for n, pair in zip(scan.n, pairs) if why_no_c6(pair, None, None)}
    assert crossed == refused and on_line == set(scan.n) - refused
    assert all(x.get_linestyle() == "None" for x in chosen if x.get_marker() == "x")
    assert ("C6 not defined" in legend(ax)) == bool(refused)
    # The error budget comes to its verdict by another way, one pair at a time.
    assert {n for n, pair in zip(scan.n, pairs) if pair.error_budget().undetermined} <= refused
    assert bool(refused) == (state != "Sr 61 3S1")


@pytest.mark.parametrize("tab", ["overview", "channels", "unlike", "quadrupole", "blockade"])
def test_no_tab_presents_an_undefined_c6_as_a_number(tab):
    pair = rx.Pair("Sr 36 3P1") if tab == "quadrupole" else rx.Pair("Rb 68 S1/2", "Cs 67 S1/2")
    explorer = rx.explore(pair, tab=tab)
    explorer.wait()
    assert not any(
        re.search("C6⟩? = ", x["text"]) for x in find(explorer, "readout").value["cards"]
    )
    if PANELS[tab].aside:
        aside = find(explorer, "aside").value
        assert re.search("not defined|not a usable C6", aside)
        assert not re.search(r"Direct C6|largest term|C6/R⁶ equals", aside)
    labels = [key["label"] for frame in frames(explorer).values() for key in frame["keys"]]
    assert all("not defined" in label for label in labels if re.match("C6(/R⁶| alone|$)", label))


def test_the_composition_draws_no_mean_at_a_resonance():
    for state, has_mean in (("Sr 36 3P1", False), ("Sr 50 3P1", True)):
        figure = rx.plots.composition(rx.Pair(state).angle_scan()).figure
        assert any(x.get_label() == "⟨C6⟩" for ax in figure.axes for x in ax.lines) == has_mean


def test_a_smooth_change_of_sign_lies_in_the_linear_part_of_the_axis():
    scan = rx.Pair("Rb 43 D5/2").scan()
    ax, values = rx.plots.c6_vs_n(scan), scan.c6(unit="au") / scan.n**11.0
    assert "log beyond" in ax.get_ylabel()
    assert np.mean(np.abs(values) < ax.yaxis.get_transform().linthresh) > 0.5


@pytest.mark.parametrize("name", PLOTS)
def test_axes_say_when_they_are_logarithmic_and_legends_name_bands(name):
    panel, plot = PLOTS[name]
    s = Selection(series="3P1", n=40, scale="log", tab=panel.name, zoom=name).as_chosen()
    ax = run(plot.call(s))
    for part in ax.figure.axes:
        for axis in (part.xaxis, part.yaxis):
            is_labelled = axis.get_label_text() and axis.label.get_visible()
            assert (
                not is_labelled or ("log" in axis.get_label_text()) or axis.get_scale() == "linear"
            )
    shapes = (x for part in ax.figure.axes for x in part.get_children() if type(x) is Polygon)
    if any(shape.get_alpha() == 0.25 for shape in shapes):
        assert any(re.search("68 %|standard error", text) for text in legend(ax))


CHANGES = {"n": 51, "K": 1, "omega": 1, "theta_deg": 30, "m1": 0, "m2": 0, "efield": 0.01}
CHANGES |= {"bfield": 2, "rabi_mhz": 3, "detuning_mhz": 5, "r": 4.5, "dataset": "2025"}
CHANGES |= {"whatif": (("Sr", "1P1", 2.72),)}


@pytest.mark.parametrize("name", sorted(PLOTS.keys() - {"residuals"}))
def test_a_setting_that_changes_a_plot_changes_its_caption(name):
    panel, plot = PLOTS[name]
    s = Selection(tab=panel.name, zoom=name).as_chosen()
    for field, value in CHANGES.items():
        other = s.changed(**{field: value}).as_chosen()
        if plot.call(other) != plot.call(s):
            assert caption.settings(other, [plot]) != caption.settings(s, [plot]), field


def test_the_caption_is_in_the_saved_figure():
    _, plot = PLOTS["rabi"]
    s = Selection(series="1S0", tab="blockade", rabi_mhz=3, r=3.25).as_chosen()
    svg = exports.export(plot.call(s), "svg", caption.settings(s, [plot])).decode()
    assert all(x in svg for x in ("Rabi frequency 3 MHz", "R = 3.25 µm", "data set 2012"))
