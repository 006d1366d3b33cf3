"""The three pictures of the tab Atoms: what is drawn is true, and no label covers another."""

from itertools import combinations

import numpy as np
import pytest
from cases import exhaustive
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import FancyArrowPatch
from pytest import approx

import rydexplore as rx
from rydexplore.explorer.drawing import lettering
from rydexplore.explorer.drawing.painter import Painter, Screen
from rydexplore.explorer.panels import PANELS
from rydexplore.explorer.view import links
from rydexplore.explorer.view.calls import run
from rydexplore.plots.diagrams import atoms, parts

# The room for one plot: at 1366 × 768, in Present there, in Present at 1920 × 1080, in a notebook.
SCREENS = [Screen(440, 470), Screen(1333, 440), Screen(1874, 700), Screen(330, 300)]
VIEWS = [
    "",
    "series=1S0&n=50&theta=90",
    "series=1P1&n=50&K=2&omega=0&theta=55&r=1.3",
    "series=3P1&n=36&theta=180",  # resonant
    "series=3P1&n=38&theta=20",  # undetermined
    "series=3D2&n=38&theta=135&channel=3",
    "series=1D2&n=140&theta=40",  # the clouds overlap
    "atom=Yb&series=1S0&n=25&r=9",
    "atom=Rb&series=D5/2&n=43&channel=40",  # near a resonance, and a pair that is far away
    "atom=Cs&series=P3/2&n=64&theta=170",
    "atom=Rb&series=S1/2&n=68&atom2=Cs&series2=S1/2&n2=67",  # resonant
    "atom=Rb&series=S1/2&n=25&atom2=Rb&series2=D3/2&n2=100&theta=75",
    "series=1S0&n=50&series2=1P1&n2=50&symmetry=-1",
    "atom=171Yb&series=S+F%3D3/2&n=54.56",  # resonant
    "atom=87Sr&series=D+F%3D15/2&n=57.34&atom2=171Yb&series2=S+F%3D1/2&n2=54.28&theta=100",
]


def calls(link):
    selection, notices = links.decode(f"{link or links.OPENING}&tab=atoms")
    assert not notices
    return [(plot, plot.call(selection)) for plot in PANELS["atoms"].plots]


def collisions(boxes):
    """A box has a pixel of air above and below its letters."""
    pairs = combinations(boxes, 2)
    return [(a, b) for (a, one), (b, two) in pairs if one.padded(-1).overlaps(two.padded(-1))]


def faults_on_screen(link, screens, monkeypatch):
    boxes, draw_text = [], lettering.draw_text

    def note(renderer, text, *place):
        boxes.append((text.get_text(), draw_text(renderer, text, *place)))
        return boxes[-1][1]

    with monkeypatch.context() as patch:
        patch.setattr(lettering, "draw_text", note)
        for screen in screens:
            for plot, call in calls(link):
                boxes.clear()
                painter = Painter(screen, plot.margins)
                painter.paint(lambda ax, call=call: run(call, ax=ax))
                whole = painter.figure.bbox.padded(1)
                cut = [x for x, box in boxes if whole.count_contains(box.corners()) < 4]
                assert len(boxes) > 5
                if found := [*collisions(boxes), *cut]:
                    yield link, screen[:2], plot.name, found


@pytest.mark.parametrize("link", VIEWS)
def test_no_labels_collide_on_screen(link, monkeypatch):
    assert list(faults_on_screen(link, SCREENS, monkeypatch)) == []


def test_they_would_collide_if_they_were_not_spread(monkeypatch):
    monkeypatch.setattr(parts, "spread", lambda wanted, pitch, top: wanted)
    assert [x[2] for x in faults_on_screen("", SCREENS[:1], monkeypatch)] == ["pair-levels"]


@pytest.mark.exhaustive
def test_nor_do_they_for_random_states(monkeypatch):
    chance = np.random.default_rng(1)
    series = [(row["atom"], row["series"]) for row in rx.catalogue("2012") if " to " in row["c6"]]
    faults = []
    for _ in range(100):
        (atom, one), (atom2, two) = (series[i] for i in chance.integers(len(series), size=2))
        n, n2, theta, channel = chance.integers([35, 35, 0, 1], [70, 70, 181, 9])
        link = f"atom={atom}&series={one}&n={n}&theta={theta}&channel={channel}"
        link += f"&r={chance.uniform(0.3, 6):.2f}"
        link += f"&atom2={atom2}&series2={two}&n2={n2}" * int(chance.integers(2))
        faults += faults_on_screen(link, SCREENS[:2], monkeypatch)
    assert faults == []


@pytest.mark.parametrize("link", [VIEWS[0], VIEWS[-1], *map(exhaustive, VIEWS[1:-1])])
def test_no_labels_collide_in_a_figure(link):
    for _, call in calls(link):
        ax = run(call)
        FigureCanvasAgg(ax.figure).draw()
        texts = [*ax.texts, ax.xaxis.label, *ax.get_legend().get_texts()]
        assert collisions([(x.get_text(), x.get_window_extent()) for x in texts]) == []


def test_the_atoms_are_to_scale_and_their_shade_is_their_density():
    names, r, theta = ("Sr 70 1D2", "Sr 45 1P1"), 1.7, np.radians(35)
    pair = rx.Pair(*names)
    ax = rx.plots.atoms(pair.atoms(r, theta, m1=1, m2=0))
    centres = []
    for image, name, m in zip(ax.images, names, (1, 0), strict=True):
        left, right, bottom, top = image.get_extent()
        centres.append(np.array([left + right, bottom + top]) / 2)
        opacity = image.get_array()[..., 3] / 255
        size = len(opacity)
        x = (right - left) * ((np.arange(size) + 0.5) / size - 0.5)
        x, z = np.meshgrid(x, x)
        exact = (x**2 + z**2) * rx.Level(name).density(x, z, m)
        is_outer = np.hypot(x, z) > 0.6 * x.max()  # further in, a pixel holds several lobes
        wanted = 1 - np.exp(-atoms.INK * exact / exact.max())
        assert np.abs(opacity - wanted)[is_outer].mean() < 0.01 and opacity.max() > 0.9
    assert centres[1] - centres[0] == approx([r * np.sin(theta), r * np.cos(theta)])
    assert ax.get_aspect() == 1

    (circle,) = (x for x in ax.lines if x.get_label() == "Le Roy radius")
    assert np.hypot(*(circle.get_xydata() - centres[0]).T) == approx(pair.le_roy_radius())
    (bar,) = (x for x in ax.lines if x.get_linewidth() == 3)
    assert f"{np.ptp(bar.get_xdata()):g} µm" in [x.get_text() for x in ax.texts]


def test_the_frame_holds_still_while_the_atoms_swell_up_to_the_le_roy_radius():
    pairs = [rx.Pair(f"Sr {n} 1S0") for n in (20, 50, 79, 150)]
    axes = [rx.plots.atoms(pair.atoms(2.0)) for pair in pairs]
    assert pairs[2].le_roy_radius() == approx(2, rel=0.05)
    assert len({ax.get_ylim() for ax in axes[:3]}) == 1
    for pair, ax in zip(pairs, axes):
        assert ax.images[1].get_extent()[3] <= ax.get_ylim()[1]
        is_inside = pair.le_roy_radius() > 2
        assert ("R is now less" in ax.get_xlabel().replace("\n", " ")) == is_inside
        assert ("inside the Le Roy radius" in str(pair.atoms(2.0).notes)) == is_inside


def test_each_arrow_goes_from_the_level_to_its_partner():
    ax = rx.plots.transitions(rx.Pair("Sr 50 1P1").level_diagram(), rank=1)
    start = rx.Level("Sr 50 1P1")
    arrows = [x._posA_posB for x in ax.patches if isinstance(x, FancyArrowPatch)]
    ends = [(tail[1], head[1]) for tail, head in arrows]
    assert ends == [(0, approx(start.frequency(f"Sr 50 {x}"))) for x in ("1S0", "1D2")]
    for line in ax.lines:
        name = line.texts(0).splitlines()[0]
        assert line.get_ydata()[0] == approx(start.frequency(name))


def test_each_pair_lies_at_its_defect_and_is_as_heavy_as_its_part():
    pair = rx.Pair("Sr 50 1P1")
    ax, channels = rx.plots.pair_levels(pair.level_diagram()), pair.channels()
    levels = [x for x in ax.lines if x.targets and x.get_solid_capstyle() == "butt"][:5]
    assert [x.get_label() for x in levels] == list(channels.names[:5])
    assert [x.get_ydata()[0] for x in levels] == approx(channels.defect[:5])
    widths = np.array([x.get_linewidth() for x in levels])
    assert widths / widths[0] == approx(
        np.abs(channels.contribution[:5] / channels.contribution[0])
    )
    assert len({(x.get_color(), x.get_ydata()[0] > 0) for x in levels}) == 2
    up, down = (x.get_markersize() ** 2 for x in ax.lines if x.get_label() == "push")
    each = channels.contribution
    assert up / down == approx(each[each > 0].sum() / -each[each < 0].sum())


def test_a_resonant_pair_shows_defects_and_neither_parts_nor_pushes():
    ax = rx.plots.pair_levels(rx.Pair("Sr 36 3P1", dataset="2012").level_diagram())
    texts = " ".join(x.get_text() for x in ax.texts)
    assert "Δ = +1.4 MHz" in texts and "µm⁶" not in texts and not ax.patches


def test_bad_arguments_are_named():
    pair = rx.Pair("Sr 50 1S0")
    with pytest.raises(rx.InputError, match="rank must be a whole number from 1 to 40"):
        rx.plots.transitions(pair.level_diagram(), rank=41)
    with pytest.raises(rx.InputError, match="left, right, bottom, top"):
        rx.plots.atoms(pair.atoms(2), limits=(1, 0, 0, 1))
    with pytest.raises(rx.InputError, match="R must be one number"):
        pair.atoms([1, 2])
