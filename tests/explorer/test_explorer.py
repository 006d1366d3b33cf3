"""The widget, driven through its controls without a browser."""

import csv
import io
import itertools
import random
import sys
import threading
import time
from dataclasses import replace

import numpy as np
import pytest
from cases import SERIES, exhaustive, exhaustive_for
from driving import until
from handling import choices, drawn, enter, find, frames, number_on, readout, walk
from PIL import Image
from pytest import approx
from scipy.ndimage import binary_dilation

import rydexplore as rx
from rydexplore.api.drive import Drive
from rydexplore.common.progress import checkpoint
from rydexplore.common.tables import Result
from rydexplore.explorer.drawing import exports
from rydexplore.explorer.drawing.painter import Margins, Painter, Screen
from rydexplore.explorer.files import FileBox
from rydexplore.explorer.panels import PANELS
from rydexplore.explorer.sharing import share
from rydexplore.explorer.view import links
from rydexplore.explorer.view.calls import evaluate, run
from rydexplore.explorer.view.presets import PRESETS
from rydexplore.pictures import potential
from rydexplore.plots import style
from rydexplore.solver.leading import Search

QUOTE = "'" if sys.platform == "win32" else '"'  # Windows allows no " in the name of a file
SLOW_TABS = ("levels", "blockade", "gate")  # their plots take seconds


def has_few_states(atom, series):
    return atom in ("Sr", "Rb") and ("S" in series or "P" in series)


@pytest.mark.parametrize(
    "atom, series", [x if has_few_states(*x) else exhaustive(*x) for x in SERIES]
)
def test_every_state_can_be_selected(atom, series):
    explorer = rx.explore(rmin=6, rmax=30)  # outside the crowded region, which takes longest
    find(explorer, "atom").value = atom
    find(explorer, "series").value = series
    seen = []
    for K in choices(find(explorer, "K")):
        find(explorer, "K").value = K
        for omega in choices(find(explorer, "omega")):
            seen.append((K, omega))
            if atom in ("Sr", "Rb") or omega == K:  # the other atoms have the same terms as these
                find(explorer, "omega").value = omega
                assert f"K = {K}, Ω = {omega}" in readout(explorer)
    assert seen == explorer.pair.labels
    assert drawn(explorer, or_why_not=bool(explorer.pair.c6_unavailable))


@pytest.mark.exhaustive
@pytest.mark.parametrize("isotope", ["171Yb", "174Yb", "87Sr", "88Sr"])
def test_every_multichannel_series_draws_or_says_why_not(isotope):
    chance, explorer = random.Random(isotope), rx.explore()
    find(explorer, "atom").value = isotope
    assert explorer.pair.dataset.name == "multichannel"
    in_fields = ("levels", "blockade", "fields", "gate")  # which take seconds, so come only once
    tabs = itertools.chain(PANELS, itertools.cycle(x for x in PANELS if x not in in_fields))
    for series in choices(find(explorer, "series")):
        s = explorer._store.selection
        levels = s.levels(s.atom, series)
        n = chance.choice([levels[0], chance.choice(levels), chance.choice(levels), levels[-1]])
        explorer.set(series=series, n=n, tab=next(tabs))
        assert drawn(explorer, or_why_not=True), (series, n)


@pytest.mark.parametrize("tab", exhaustive_for(SLOW_TABS, PANELS))
def test_every_tab_draws_or_says_why_not(tab):
    explorer = rx.explore(tab=tab)
    assert drawn(explorer)
    for state in ("Sr 20 1P1", "Ca 50 3S1", "Ca 51 1D2", "Yb 150 1S0", "Cs 20 F5/2", "Sr 38 3D2"):
        atom, n, series = state.split()
        explorer.set(atom=atom, series=series, n=n)
        assert drawn(explorer, or_why_not=True)


@pytest.mark.exhaustive
def test_random_use_never_faults_and_every_view_survives_its_link():
    chance, explorer = random.Random(2), rx.explore()
    for _ in range(150):
        control = chance.choice([w for w in walk(explorer) if "rx-control" in w._dom_classes])
        if getattr(control, "disabled", False):
            continue
        if hasattr(control, "options"):
            control.index = chance.randrange(len(control.options))
        elif hasattr(control, "click"):
            control.click()
        elif hasattr(control, "scale"):
            control.enter(str(chance.choice(control.scale["stops"] or [0, 2, 9])))
        elif isinstance(control.value, bool):
            control.value = not control.value
        assert links.decode(explorer.link()) == (explorer._store.selection, [])
    explorer.wait()


def test_a_missing_plot_or_a_missing_reason_does_not_pass_for_drawn():
    explorer = rx.explore("Ca 50 3S1", dataset="2012", tab="channels")
    assert drawn(explorer, or_why_not=True) and not drawn(explorer)
    find(explorer, "reason").value = "<p></p>"
    assert not drawn(explorer, or_why_not=True)
    explorer.set(atom="Sr")
    assert drawn(explorer)
    find(explorer, "plot-parts").frame = {}
    assert not drawn(explorer, or_why_not=True)
    explorer._page.children = ()
    assert not drawn(explorer, or_why_not=True)


def test_controls_keep_the_nearest_valid_choice():
    explorer = rx.explore("Sr 60 3D3", K=5, omega=4, m1=-3)
    find(explorer, "series").value = "3P2"
    assert [find(explorer, x).value for x in ("K", "omega", "m1", "m2")] == [4, 4, -2, 2]
    find(explorer, "series").value = "1D2"
    find(explorer, "atom").value = "Ca"
    assert number_on(explorer, "n") == find(explorer, "n").scale["stops"][-1] == 51
    find(explorer, "atom").value = "Rb"
    assert str(explorer.pair.a) == "Rb 51 D3/2" and choices(find(explorer, "m1")) == [
        -1.5,
        -0.5,
        0.5,
        1.5,
    ]


def test_only_what_depends_on_a_control_is_redrawn_and_explorers_are_independent():
    one, two = rx.explore(), rx.explore()
    before, other = frames(one), frames(two)
    enter(one, "theta_deg", 40)
    after = frames(one)
    assert [name for name in before if after[name] is not before[name]] == ["composition"]
    enter(one, "n", 61)
    assert all(frames(one)[name]["png"] != before[name]["png"] for name in before)
    assert frames(two) == other and two.pair.a.n == 50


def test_hidden_tabs_do_not_compute(monkeypatch):
    explorer = rx.explore(tab="blockade")
    explorer.set(tab="channels")
    for name in ("potential", "in_fields", "scan"):
        monkeypatch.setattr(rx.Pair, name, None)
    enter(explorer, "n", 77)
    assert list(frames(explorer)) == ["parts"]  # which would raise on a fault


def test_an_old_curve_never_passes_for_the_new_one(monkeypatch):
    explorer, gate, sweep = rx.explore("Sr 47 1S0"), threading.Event(), Search.run
    explorer.wait()

    def held(*arguments, **options):
        assert gate.wait(60)
        return sweep(*arguments, **options)

    monkeypatch.setattr(Search, "run", held)
    for n in (53, 54, 55):
        enter(explorer, "n", n)
        frame = find(explorer, "plot-potential").frame
        assert frame["busy"] and not any("diagonal" in key["label"] for key in frame["keys"])
    gate.set()
    assert frames(explorer)["potential"] == frames(rx.explore("Sr 55 1S0"))["potential"]


def test_a_failure_in_the_worker_reaches_the_screen_even_if_showing_it_fails(monkeypatch):
    explorer = rx.explore("Sr 47 1S0", panel="potential")
    explorer.wait()
    canvas, explain = find(explorer, "plot-potential"), explorer._store.explain
    gate = threading.Event()
    monkeypatch.setattr(rx.Pair, "potential", lambda *_, **__: gate.wait(60) / 0)
    explorer.set(n=83)
    monkeypatch.setattr(explorer._store, "explain", None)
    gate.set()
    with pytest.raises(TypeError):
        explorer.wait()
    assert canvas.frame["busy"]  # so the page goes on asking
    monkeypatch.setattr(explorer._store, "explain", explain)
    find(explorer, "connection")._message(None, {}, [])
    assert "ZeroDivisionError" in canvas.frame["message"]


@pytest.mark.parametrize("tab", ["overview", "compare", "unlike"])
def test_the_lettering_is_where_matplotlib_would_put_it(tab):
    explorer = rx.explore(tab=tab)
    explorer.wait()
    for canvas in explorer._tabs[tab].canvases:
        painter = canvas._painter
        for ax in painter.figure.axes:
            ax.set_ylabel("")  # which has a fixed place of its own
        painter._draw_axes(without=[])
        ours = np.array(painter.canvas.buffer_rgba())[..., 0]
        for artist in painter._data():
            artist.set_visible(False)
        for ax in painter.figure.axes:
            ax.xaxis.set_animated(False)
            ax.yaxis.set_animated(False)
        painter.canvas.draw()
        theirs = np.array(painter.canvas.buffer_rgba())[..., 0]
        for one, other in ((ours, theirs), (theirs, ours)):
            dark, near_ink = one < 100, binary_dilation(other < 240, iterations=2)
            assert dark.sum() > 1000 and near_ink[dark].all()


def test_the_pointer_finds_a_line_between_its_points():
    painter, key = Painter(Screen(), Margins(0.5, 0.1)), style.Key("steep", "red")
    painter.paint(lambda ax: style.draw(ax, [0.1, 0.2, np.nan, 0.9], [0, 1, np.nan, 0], key))

    def nearest(*place):
        x, y = painter.ax.transData.transform(place) / painter.figure.bbox.size
        return painter.nearest(x, 1 - y)

    assert nearest(0.14, 0.4)[:2] == (0.1, 0) and nearest(0.16, 0.6)[:2] == (0.2, 1)
    assert nearest(0.55, 0.5) is None  # across the gap


def test_a_kept_background_gives_the_pixels_of_a_fresh_figure():
    explorer = rx.explore(tab="resonances")
    for change in ({"n": 51}, {"series": "3P1"}, {"scale": "linear"}, {"K": 1}, {"scale": "log"}):
        explorer.set(**change)
        call = PANELS["resonances"].plots[0].call(explorer._store.selection)
        fresh = Painter(Screen(), PANELS["resonances"].plots[0].margins).paint(
            lambda ax, call=call: run(call, ax=ax)
        )
        assert frames(explorer)["defect"]["png"] == fresh


@pytest.mark.parametrize(
    "state, options, expected",
    [
        (
            "Sr 50 1S0",
            {},
            [
                "C6 = −10.41 ± 0.28",
                "attractive",
                "in atomic units",
                "δ0 of Sr ¹",
                "positive is repulsive",
            ],
        ),
        ("Sr 50 3D2", {"dataset": "2012"}, ["Data set 2025 gives C6 = −4.37"]),
        ("Sr 60 3D3", {"K": 4, "omega": 1}, [" to ", "68 % interval"]),
        ("Yb 60 1S0", {"dataset": "2012"}, ["multichannel", "9.72 GHz"]),
        ("Sr 61 3S1", {}, ["ARC gives about a third less", "Data set 2012 gives C6 = 289"]),
        ("171Yb 54.56 S F=3/2", {}, ["use the potential"]),
        ("Sr 36 3P1", {}, ["may be resonant with 36 ³S₁ + 37 ³S₁"]),
        ("Rb 70 S1/2", {}, ["error unknown", "repulsive"]),
        ("Ca 50 3S1", {"dataset": "2012"}, ["Ca ³P₀", "C5 = 0"]),
        ("Ca 40 1P1", {}, ["Estimate only"]),
        (
            "Sr 50 1S0",
            {"atom2": "Sr", "series2": "1P1", "dataset": "2012"},
            ["C3 = 1.77 ", "largest term"],
        ),
        (
            "Sr 50 3S1",
            {"whatif": "Sr 3S1 3.3705"},
            ["What if δ0 of Sr ³S₁ is 3.3705", "Without that change"],
        ),
    ],
)
def test_readout(state, options, expected):
    text = readout(rx.explore(state, tab="channels", **options))
    assert [part for part in expected if part not in text] == []


@pytest.mark.quick
def test_no_remark_on_the_other_data_set_when_it_agrees():
    assert " gives " not in readout(rx.explore("Rb 50 S1/2", tab="channels"))


def test_what_if_moves_the_resonance_and_resets():
    explorer = rx.explore("Sr 36 3P1", dataset="2012", tab="whatif")
    start = frames(explorer)
    find(explorer, "vary").value = "Sr 3S1"
    enter(explorer, "delta0", find(explorer, "delta0").scale["stops"][50 - 5])
    assert number_on(explorer, "delta0") == 3.3705
    assert explorer.pair.resonances()[0].n == 35 and frames(explorer) != start
    find(explorer, "reset").click()
    assert frames(explorer) == start and number_on(explorer, "delta0") == 3.371


@pytest.mark.quick
def test_starting_values_are_checked():
    for options in ({"K": 5}, {"colour": 1}, {"panel": "none"}, {"state": "Sr 50 3S0"}):
        with pytest.raises(rx.InputError):
            rx.explore(**options)
    pair = rx.Pair(
        "Sr 50 3S1",
        "Sr 51 3S1",
        symmetry=-1,
        dataset=rx.load_dataset().with_defect("Sr", "3S1", delta0=3.37),
    )
    assert rx.explore(pair, panel="parts").pair.c6() == pair.c6()


ON_TAB = "tab={}&series=3P1&n=44&K=2&omega=1&theta=30".format
VIEWS = [
    *map(ON_TAB, PANELS),
    "series=1S0&whatif=Sr+1P1+2.73&overlay=1&rmin=2&pin=atom:Ca,series:1S0,n:45",
    "atom=Ca&series=3P2",
    "atom=Rb&series=S1/2&n=60&atom2=Yb&series2=1S0&n2=54&rmin=3&dataset=2025",
]


@pytest.mark.parametrize("query", exhaustive_for(list(map(ON_TAB, SLOW_TABS)), VIEWS))
def test_shown_code_reproduces_the_numbers(query, capsys, monkeypatch):
    explorer, scope = rx.explore(link=query), {}
    explorer.wait()
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: None)
    exec(explorer.code(), scope)
    s = explorer._store.selection
    assert str(explorer.pair.c5(s.K, s.omega)) in capsys.readouterr().out.splitlines()
    computed = [value.table() for value in scope.values() if isinstance(value, Result)]
    for plot in share.visible_plots(s):
        inputs = map(evaluate, plot.call(s).inputs())
        tables = [x.table() for x in inputs if isinstance(x, Result)]
        assert tables and all(table in computed for table in tables)


def test_shown_code_with_an_upload_names_the_file(tmp_path, monkeypatch):
    name, explorer, scope = f"it's {QUOTE}mine{QUOTE}.csv", rx.explore("Sr 50 1S0", tab="fit"), {}
    next(w for w in walk(explorer) if isinstance(w, FileBox)).receive(
        name, rx.EXAMPLE_LEVELS.read_bytes()
    )
    (tmp_path / name).write_bytes(rx.EXAMPLE_LEVELS.read_bytes())
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: None)
    exec(explorer.code(), scope)
    assert scope["pair"].c6_uncertainty() == explorer.pair.c6_uncertainty()


@pytest.mark.parametrize(
    "plot",
    [p if tab == "overview" else exhaustive(p) for tab in PANELS for p in PANELS[tab].plots],
    ids=lambda p: p.name,
)
def test_every_plot_exports(plot):
    call = plot.call(links.decode("theta=45&rmin=1.5")[0])
    assert exports.export(call, "pdf").startswith(b"%PDF") and b"<svg" in exports.export(
        call, "svg"
    )
    image = Image.open(io.BytesIO(exports.export(call, "png")))
    assert image.width == approx(3.375 * 600) and np.asarray(image).std() > 10
    text = exports.export(call, "csv").decode("utf-8-sig")
    assert rx.__version__ in text and "positive is repulsive" in text
    assert len(list(csv.DictReader(x for x in text.splitlines() if not x.startswith("#")))) > 10


def test_the_text_of_own_data_stays_text():
    name = "=1+1,$\\bad{$ <i>\nx"
    data = rx.load_dataset()
    data = data.with_series("Sr", "1S0", ritz=[3.269], lowest=14, estimate=name, sources=[name])
    link = rx.explore("Sr 50 1S0", dataset=replace(data, name=name), pin="series:1P1").link()
    explorer = rx.explore(link=link, panel="c6")
    assert name in explorer.pair.notes[0] and repr(name) in explorer.code()
    explorer._store.change(pins=(explorer._store.selection.pinned(),))
    call = PANELS["overview"].plots[0].call(explorer._store.selection)
    assert exports.export(call, "png")
    cells = [
        c for row in csv.reader(io.StringIO(exports.export(call, "csv").decode())) for c in row
    ]
    assert "# Estimate only: =1+1 $\\bad{$ <i> x" in cells
    assert not any(cell.lstrip().startswith("=") for cell in cells)
    listed = find(rx.explore(dataset=replace(data, name=name), tab="fit"), "fit-entry").children[1]
    assert "&lt;i&gt;" in listed.value and "<i>" not in listed.value


def test_presets_open_their_figures():
    explorer = rx.explore(tab="channels")
    for query in PRESETS.values():
        find(explorer, "preset").value = query
        assert links.decode(query) == (explorer._store.selection, [])
        assert drawn(explorer)


@pytest.mark.quick
def test_a_panel_alone_has_only_its_own_controls():
    explorer = rx.explore("Sr 50 1S0", panel="potential")
    assert list(frames(explorer)) == ["potential"]
    assert not {"rx-theta_deg", "rx-tab"} & {c for w in walk(explorer) for c in w._dom_classes}


def test_notes_switches_and_csv_are_of_the_distances_on_show():
    explorer = rx.explore("Sr 40 3P1", dataset="2012", quadrupole=0)  # its frame moves in
    frame = frames(explorer)["potential"]
    assert "Dipoles only" in [switch["label"] for switch in frame["switches"]]
    assert any("quadrupole" in note for note in frame["notes"])
    call = find(explorer, "plot-potential").plot.call(explorer._store.selection)
    rows = csv.DictReader(io.StringIO(exports.export(call, "csv").decode("utf-8-sig")))
    r = [float(row["r_um"]) for row in rows if row["relative_error"]]
    assert (min(r), max(r)) == approx(run(call).get_xlim())


def test_a_frame_computes_its_lines_anew_and_the_export_has_them():
    explorer = rx.explore("Sr 61 3S1", frame="potential 2.2 3 -1200 -800", zoom="potential")
    call = find(explorer, "plot-potential").plot.call(explorer._store.selection)
    lines = exports.shown(call)[-1]
    assert lines.window == (-1.2, -0.8) and (lines.r.min(), lines.r.max()) == approx((2.2, 3))
    rows = csv.DictReader(io.StringIO(exports.export(call, "csv").decode("utf-8-sig")))
    names = {row["leading_pair"] for row in rows}
    assert "" in names and any("³P" in name for name in filter(None, names))
    for bad in ("c6 1 2 3 4", "potential 3 2 0 1", "potential 1 2", "potential 1 2 3 x"):
        with pytest.raises(rx.InputError, match="frame"):
            explorer.set(frame=bad)
    link = explorer.link()
    explorer.set(frame="")
    assert "frame" not in explorer.link()
    explorer = rx.explore(link=link)
    explorer.set(theta_deg=20)
    assert "frame" in explorer.link()
    enter(explorer, "n", 62)  # whose lines lie elsewhere
    assert "frame" not in explorer.link()
    for name, value in (("series", "1S0"), ("atom", "Rb")):
        explorer = rx.explore(link=link)
        find(explorer, name).value = value
        assert "frame" not in explorer.link()


def test_a_crowded_state_shows_true_lines_before_it_is_complete(monkeypatch):
    explorer, gate = rx.explore("Cs 64 P3/2", panel="potential"), threading.Event()
    explorer.wait()
    complete = potential._in_frame
    monkeypatch.setattr(potential, "_in_frame", lambda *x: gate.wait(60) and complete(*x))
    explorer.set(n=67)
    canvas = find(explorer, "plot-potential")
    until(lambda: canvas.work.mark() or "diagonalized" in canvas.frame["alt"])  # as a kernel would
    assert canvas.frame["busy"]
    gate.set()
    assert drawn(explorer)


def test_the_map_never_holds_up_the_curves(monkeypatch):
    explorer, released = rx.explore("Sr 44 1S0", tab="blockade"), threading.Event()
    explorer.wait()
    solve = Drive.excitation_map

    def endless(drive):
        while not released.wait(0.001):
            checkpoint()
        return solve(drive)

    monkeypatch.setattr(Drive, "excitation_map", endless)
    curves = [find(explorer, f"plot-{name}") for name in ("rabi", "excitation")]
    try:
        # The map does not depend on the detuning, so it is still wanted, and must step aside.
        for change in ({"rabi_mhz": 3}, {"detuning_mhz": 7}):
            before = [canvas.frame["png"] for canvas in curves]
            explorer.set(**change)
            for canvas, png in zip(curves, before):
                canvas.work.settle(time.monotonic() + 60)
                assert not canvas.frame["busy"] and canvas.frame["png"] != png
            assert find(explorer, "plot-polar").frame["busy"]
    finally:
        released.set()
    assert drawn(explorer)


def test_the_tab_of_levels_has_the_lifetime_and_the_lasers():
    explorer = rx.explore("Rb 70 S1/2", tab="levels")
    explorer.wait()
    assert "479.623" in find(explorer, "aside").value
    assert "Lifetime at 300 K: 150 µs" in find(explorer, "aside").value


def test_the_readout_follows_the_tab():
    explorer = rx.explore("Sr 50 3S1", tab="blockade", m1=0, m2=0)
    first = readout(explorer).splitlines()[0]
    assert "|0, 0⟩" in first and "K =" not in first


@pytest.mark.quick
def test_a_state_without_c6_shows_the_reason_and_a_way_out():
    explorer = rx.explore("Ca 50 3S1", dataset="2012")
    assert not frames(explorer) and "Ca ³P₀" in find(explorer, "reason").value
    find(explorer, "remedy").click()
    assert len(frames(explorer)) == 3 and explorer.pair.dataset.name == "2025"


def click(explorer, name, wanted):
    """Click the first point of a plot that is `wanted`."""
    explorer.wait()
    canvas = find(explorer, f"plot-{name}")
    for x, y in itertools.product(np.linspace(0.2, 0.95, 25), np.linspace(0.05, 0.8, 25)):
        if (point := canvas._painter.nearest(x, y)) and wanted(point):
            canvas._message(None, {"kind": "click", "x": x, "y": y}, [])
            return point
    raise AssertionError("There is no such point.")


def test_a_click_selects_a_level_or_a_resonant_field():
    explorer = rx.explore("171Yb 54.28 S F=1/2", panel="lu-fano")
    point = click(explorer, "lu-fano", lambda p: p.target[1] and "54.28" not in p.target[1])
    assert rx.Level(explorer.pair.a).nu == rx.Level(point.target[1]).nu
    explorer = rx.explore("Rb 37 P3/2", tab="fields", m1=0.5, m2=0.5)
    click(explorer, "tuning", lambda p: p.y == 0 and 1.7 < p.x < 1.9)
    assert "efield=1.791" in explorer.link()


def test_hover_names_the_pair_states_of_a_curve():
    explorer = rx.explore("Sr 50 1S0", panel="potential")
    assert "%" in click(explorer, "potential", lambda p: "50 ¹S₀ + 50 ¹S₀" in p.text).text
