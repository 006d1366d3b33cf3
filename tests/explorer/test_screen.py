"""The screen agrees with itself, and a saved figure says what it shows."""

import re

import pytest
from handling import drawn, find, frames, legend
from matplotlib.patches import Polygon

import rydexplore as rx
from rydexplore.explorer.drawing import caption, exports
from rydexplore.explorer.files import STATIC
from rydexplore.explorer.panels import PANELS
from rydexplore.explorer.view.calls import run
from rydexplore.explorer.view.selection import Selection

PLOTS = {plot.name: (panel, plot) for panel in PANELS.values() for plot in panel.plots}
WITH_BANDS = {"c6", "defect", "c5", "tuning", "s-states", "changed", "moved", "ladder"}


@pytest.mark.parametrize("tab", ["overview", "channels", "unlike", "quadrupole", "blockade"])
def test_no_tab_presents_an_undefined_c6_as_a_number(tab):
    pair = rx.Pair("Sr 36 3P1") if tab == "quadrupole" else rx.Pair("Rb 68 S1/2", "Cs 67 S1/2")
    explorer = rx.explore(pair, tab=tab)
    explorer.wait()
    cards = find(explorer, "readout").value["cards"]
    assert drawn(explorer) and cards and not any(re.search("C6⟩? = ", x["text"]) for x in cards)
    if PANELS[tab].aside:
        aside = find(explorer, "aside").value
        assert re.search("not defined|not a usable C6", aside)
        assert not re.search(r"Direct C6|largest term|C6/R⁶ equals", aside)
    labels = [key["label"] for frame in frames(explorer).values() for key in frame["keys"]]
    assert all("not defined" in label for label in labels if re.match("C6(/R⁶| alone|$)", label))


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
    shapes = [x for part in ax.figure.axes for x in part.patches if type(x) is Polygon]
    has_band = any(x.get_alpha() for x in shapes)  # the grey disc of the map is opaque
    names_band = any(re.search("68 %|standard error|laser: ±", text) for text in legend(ax))
    assert has_band == names_band == (name in WITH_BANDS)


CHANGES = {"n": 51, "K": 1, "omega": 1, "theta_deg": 30, "m1": 0, "m2": 0, "efield": 0.01}
CHANGES |= {"bfield": 2, "rabi_mhz": 3, "detuning_mhz": 5, "r": 4.5, "dataset": "2012"}
CHANGES |= {"whatif": (("Sr", "1P1", 2.72),), "quadrupole": False, "hold": "rabi"}
CHANGES |= {"temperature": 4, "noise_mhz": 0.1, "stray_mv_cm": 1, "spread_um": 0.01}
CHANGES |= {"lifetime_us": 30}


@pytest.mark.parametrize("name", sorted(PLOTS.keys() - {"residuals"}))
def test_a_setting_that_changes_a_plot_changes_its_caption(name):
    panel, plot = PLOTS[name]
    s = Selection(tab=panel.name, zoom=name).as_chosen()
    others = {field: s.changed(**{field: value}).as_chosen() for field, value in CHANGES.items()}
    changing = [field for field, other in others.items() if plot.call(other) != plot.call(s)]
    captions = {field: caption.settings(plot.call(others[field])) for field in changing}
    assert captions and caption.settings(plot.call(s)) not in captions.values(), captions


def test_the_caption_is_in_the_saved_figure():
    _, plot = PLOTS["rabi"]
    s = Selection(series="1S0", tab="blockade", rabi_mhz=3, r=3.25).as_chosen()
    svg = exports.export(plot.call(s), "svg").decode()
    assert all(x in svg for x in ("Rabi frequency 3 MHz", "R = 3.25 µm", "data set 2025"))


@pytest.mark.quick
def test_safari_is_told_not_to_select_text_in_a_drag():
    styles = (STATIC / "explorer.css").read_text(encoding="utf-8")
    assert styles.count(" user-select: none") == styles.count("-webkit-user-select: none") > 0
