"""Tours: making one, its link, and stepping through it."""

from urllib.parse import urlencode

import pytest
from handling import drawn, find, readout, walk

import rydexplore as rx
from rydexplore.explorer.inputs.help import LABELS
from rydexplore.explorer.panels import PANELS
from rydexplore.explorer.view import links, tours

ODD_TITLE = 'Why? <b>50 %</b> & "more" #1 + $x$, a=b'


def add(explorer, title, zoom="", controls=("n",)):
    find(explorer, "tour").on_add({"title": title, "zoom": zoom, "controls": controls})


def turn(explorer, by):
    find(explorer, "tour").on_turn({"by": by})


def on_show(explorer):
    rows = [x for x in explorer.children if {"rx-head", "rx-options"} & {*x._dom_classes}]
    controls = (x for row in rows for x in walk(row) if "rx-control" in x._dom_classes)
    return [x.name for x in controls if "rx-spare" not in x._dom_classes]


def test_one_link_holds_the_list_and_each_view_comes_back_whole():
    mine = rx.explore("Sr 61 3S1", pin="atom:Ca,series:1S0,n:50", whatif="Sr 3S1 3.37")
    add(mine, ODD_TITLE, "c6", ["atom", "n"])
    mine.set(link="?v=2&atom=Rb&series=S1/2&n=60&tab=channels&" + mine.link().split("&")[-1])
    add(mine, "Second", controls=[])
    theirs = rx.explore(link=mine.link())
    assert theirs._store.selection == mine._store.selection
    assert find(theirs, "tour").state == {"titles": [ODD_TITLE, "Second"], "step": 0}

    theirs.set(step=1)
    s = theirs._store.selection
    assert (s.n, s.zoom, len(s.pins), len(s.whatif)) == (61, "c6", 1, 1)
    assert on_show(theirs) == ["atom", "n"] and drawn(theirs)
    theirs.set(n=62)  # it is live, and a reload would keep that
    assert links.decode(theirs.link()) == (theirs._store.selection, [])
    turn(theirs, -1)
    assert theirs.pair.title == "Sr 62 ³S₁"
    turn(theirs, 1)
    assert "Rb 60" in readout(theirs) and on_show(theirs) == []
    assert "rx-present" in theirs._dom_classes
    find(theirs, "tour").on_end({})
    assert "rx-present" not in theirs._dom_classes and len(theirs._store.selection.tour) == 2


def test_the_list_can_be_put_in_order_and_outlasts_a_figure_of_the_paper():
    explorer = rx.explore(tab="channels")
    for title in "abc":
        add(explorer, title)
    tour = find(explorer, "tour")
    tour.on_raise({"place": 2})
    tour.on_remove({"place": 0})
    menu = find(explorer, "preset")
    menu.value = menu.options[1][1]
    assert tour.state["titles"] == ["c", "b"]


def test_a_view_keeps_its_fit_and_the_others_do_not_lose_it():
    fit = rx.fit_levels(rx.EXAMPLE_LEVELS, "Sr", "1S0")
    explorer = rx.explore("Sr 50 1S0", dataset=fit.data, tab="channels")
    add(explorer, "Ours")
    explorer.set(link=explorer.link(), tour="introduction")
    explorer.set(step=1)
    assert explorer.pair.c6() == rx.Pair("Sr 50 1S0", dataset=fit.data).c6()
    explorer.set(step=4)
    assert explorer.pair.c6() == rx.Pair("Sr 50 1S0").c6() and explorer._store.selection.fits


def test_set_with_a_link_replaces_the_whole_view_or_nothing():
    explorer = rx.explore("Rb 60 P3/2", tab="channels", bfield=3, pin="n:55")
    explorer.set(link="https://example.org/?v=2&series=3S1&n=40&tab=channels", n=41)
    assert explorer.link() == rx.explore("Sr 41 3S1", tab="channels").link()
    with pytest.raises(rx.InputError, match="n = "):
        explorer.set(link="?v=2&n=banana")
    assert explorer.pair.title == "Sr 41 ³S₁"


@pytest.mark.quick
@pytest.mark.parametrize(
    ("items", "notice"),
    [
        ([("view", "v=2&n=5")], "needs a title"),
        ([("view", "v=2&n=5 A")], "View 1 of the tour: Cannot use n"),
        ([("view", "v=2&n=50 A")] * 21, "up to 20 views"),
        ([("view", "v=2&n=50 A"), ("step", 2)], "no view 2"),
        ([("tour", "nowhere")], "no tour 'nowhere'"),
        ([("controls", "n nothing")], "Cannot use controls"),
    ],
)
def test_a_damaged_tour_gives_a_notice(items, notice):
    assert notice in " ".join(links.decode(urlencode([("v", 2), *items]))[1])


def test_a_list_that_is_full_refuses_more_and_loses_nothing():
    explorer = rx.explore(tab="channels")
    with pytest.raises(rx.InputError, match="needs a title"):
        add(explorer, "  ")
    for i in range(tours.MAX_VIEWS):
        add(explorer, f"View {i}")
    with pytest.raises(rx.InputError, match="up to 20 views"):
        add(explorer, "One more")
    assert len(links.decode(explorer.link())[0].tour) == tours.MAX_VIEWS


@pytest.mark.quick
def test_each_plot_has_the_controls_that_a_talk_is_given():
    for plot in (plot for panel in PANELS.values() for plot in panel.plots):
        assert set(plot.talk) <= set(plot.uses) & LABELS.keys(), plot.name


def test_what_the_titles_of_the_shipped_tour_say_is_so():
    start, notices = links.decode("v=2&tour=introduction&step=1")
    views = [view.selection for view in start.tour]
    assert (len(views), notices, start.zoom) == (8, [], "clouds")
    assert views[2].pair.c6() < 0 < views[2].changed(atom="Ca").valid().pair.c6()
    assert len(views[3].pair.resonances()) and views[4].pair.mean_c6(0) != views[4].pair.mean_c6(1)
    drive = views[7].pair.in_fields().drive(views[7].rabi_mhz)
    assert max(views[6].r, views[7].r) < drive.radius()
    assert drive.populations(views[7].r, 0.5 / 2**0.5).one == pytest.approx(1, abs=0.01)
