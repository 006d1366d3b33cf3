"""The two figures of the textbook, one colour for one state, and what a saved figure holds."""

import io

import numpy as np
import pytest
from handling import find, frames, legend
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

import rydexplore as rx
from rydexplore.explorer.drawing import exports
from rydexplore.explorer.drawing.painter import Screen
from rydexplore.explorer.drawing.typeset import typeset
from rydexplore.explorer.panels import PANELS
from rydexplore.explorer.view import links


def axes():
    return Figure().add_subplot()


def line(ax, label):
    return next(x for x in ax.lines if x.get_label() == label)


@pytest.mark.quick
@pytest.mark.parametrize(
    ("state", "sign"), [("Sr 50 3S1", "repulsive"), ("Sr 50 1S0", "attractive")]
)
def test_c6_itself_is_drawn_in_its_units_and_the_words_agree(state, sign):
    scan = rx.Pair(state).scan()
    ax = rx.plots.c6_vs_n(scan, scaled=False, ax=axes())
    thick = max(ax.lines, key=lambda x: x.get_linewidth())
    assert thick.get_ydata() == pytest.approx(np.abs(scan.c6()))
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log") and "GHz µm⁶" in ax.get_ylabel()
    factor = float(ax.texts[0].get_text().split(" from")[0][1:].replace(" ", ""))
    assert factor == pytest.approx(scan.c6()[-1] / scan.c6()[0], rel=0.05) and factor > 1e4
    assert any(sign in text for text in legend(ax))


@pytest.mark.parametrize(("state", "rabi"), [("Sr 61 3S1", 1), ("Sr 50 1S0", 5)])
def test_the_top_level_leaves_the_band_of_the_laser_at_the_marked_radius(state, rabi):
    pair = rx.Pair(state)
    ax = rx.plots.blockade_levels(pair.in_fields().drive(rabi).levels(), r=4, ax=axes())
    upper = ax.upper_panel
    band = next(x for x in upper.patches if type(x).__name__ == "Polygon").get_xy()[:, 1]
    assert (band.min(), band.max()) == (-rabi, rabi)
    (strokes,) = upper.collections
    is_heavy = np.array(strokes.get_linewidths()) > 3
    r, shift = np.array(strokes.get_segments())[is_heavy].mean(axis=1).T
    is_far = np.abs(shift) < 3 * rabi
    assert shift[is_far] == pytest.approx(1e3 * pair.c6() / r[is_far] ** 6, rel=0.03)
    marked = upper.lines[-1].get_xdata()[0]
    assert 1e3 * abs(pair.c6()) / marked**6 == pytest.approx(rabi, rel=0.03)
    assert f"f = {rabi} MHz" in " ".join(" ".join(legend(ax)).split())


def test_a_state_and_a_pin_each_have_one_colour():
    explorer = rx.explore("Sr 50 3S1", pin="atom:Ca,series:1S0,n:50,r:3", theta_deg=45)
    keys = [frame["keys"] for frame in frames(explorer).values()]
    explorer.set(tab="compare")
    keys.append(frames(explorer)["s-states"]["keys"])
    chosen = [next(x for x in each if x["width"] == 3.2) for each in keys]
    assert len({x["colour"] for x in chosen}) == 1 and chosen[-1]["label"] == "Sr ³S₁"
    explorer.set(tab="gate", n=40, r=3)
    keys += [frame["keys"] for frame in frames(explorer).values()]
    pins = [
        x["colour"]
        for each in keys
        for x in each
        if x["label"].startswith("Ca") and "," in x["label"]
    ]
    assert len(pins) == 4 and len(set(pins)) == 1 and pins[0] != chosen[0]["colour"]


@pytest.mark.quick
def test_type_follows_the_page_and_not_the_room_of_a_plot():
    assert len({Screen(width, 600, type=19).zoom for width in (450, 620, 940, 1880)}) == 1


def test_each_colour_of_a_foerster_defect_has_its_name():
    ax = rx.plots.stark_resonances(rx.Pair("Sr 61 3S1").stark_resonances(), ax=axes())
    drawn = {x.get_color() for x in ax.lines if "+" in x.get_label()}
    assert len(drawn) > 2 and drawn <= {x.get_color() for x in ax.get_legend().get_lines()}


def test_the_bands_of_a_resonance_lie_within_their_frames():
    pair = rx.Pair("Sr 36 3P1", dataset="2012")
    ax = rx.plots.resonance(pair.scan(), pair.resonances(), ax=axes())
    for panel in (ax, ax.upper_panel):
        low, high = panel.get_ylim()
        (band,) = panel.patches
        assert low <= np.nanmin(band.get_xy()[:, 1]) and np.nanmax(band.get_xy()[:, 1]) <= high


def test_a_defect_that_the_data_do_not_fix_is_counted_and_not_listed():
    explorer = rx.explore("Sr 61 3S1", tab="unlike")
    explorer.wait()
    aside = find(explorer, "aside").value
    assert "are not listed as resonances" in aside and " ± " not in aside


@pytest.mark.quick
@given(st.text("C6nRD$\\_{}^ =,θ%#\n", max_size=25))
def test_any_name_can_be_typeset(name):
    figure = Figure()
    figure.text(0, 0, typeset(f"C6 of {name} at R"), parse_math=True).get_window_extent()
    assert typeset(name).count("\\$") == name.count("$")


@pytest.mark.parametrize(("tab", "place"), [("atoms", 0), ("blockade", 3), ("blockade", 0)])
def test_a_saved_figure_holds_all_of_its_plot_above_its_foot(tab, place, monkeypatch):
    saved = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: saved.append(figure))
    view = links.decode(f"v=2&series=1S0&tab={tab}")[0]
    exports.export(PANELS[tab].plots[place].call(view), "pdf")
    (figure,) = saved
    (foot,) = figure.texts
    for box in (ax.get_tightbbox() for ax in figure.axes):
        assert foot.get_window_extent().y1 <= box.y0 and box.y1 <= figure.bbox.y1
        assert box.x0 >= 0 and box.x1 <= figure.bbox.x1


def test_a_saved_figure_is_typeset_in_one_size_and_its_metadata_has_the_settings(monkeypatch):
    call = PANELS["overview"].plots[2].call(links.decode("v=2&series=3S1&n=61")[0])
    saved = []
    save = Figure.savefig
    monkeypatch.setattr(Figure, "savefig", lambda x, *a, **k: (saved.append(x), save(x, *a, **k)))
    files = [exports.export(call, "png", titled) for titled in (True, False)]
    with_title, bare = (
        [x for x in f.findobj(Text) if x.get_visible() and x.get_text()] for f in saved
    )
    assert {x.get_fontsize() for x in with_title} == {8}
    for texts, count in ((with_title, 2), (bare, 0)):
        words = [x.get_text() for x in texts]
        assert "$R$ (µm)" in words and "$C_{6}$/$R$⁶" in words
        assert sum("Sr 61" in x or "rydexplore" in x for x in words) == count
    about = Image.open(io.BytesIO(files[1])).text
    assert about["Title"] == "Sr 61 ³S₁, K = 2, Ω = 2"
    assert "data set 2025" in about["Description"] and rx.__version__ in about["Description"]
    assert b"data set 2025" in exports.export(call, "svg", False).split(b"</metadata>")[0]
    assert b"/Subject" in exports.export(call, "pdf", False)
