"""Links: those that users have stored, bad ones, and any that the explorer can write."""

import pytest
from cases import SERIES
from handling import find, frames
from hypothesis import given, settings
from hypothesis import strategies as st
from mangling import mangled

import rydexplore as rx
from rydexplore.explorer.panels import TAB_OF
from rydexplore.explorer.sharing import binder
from rydexplore.explorer.view import links
from rydexplore.explorer.view.selection import RANGES, Selection

SAMPLES = [
    "v=1&atom=Sr&series=3P1&n=36&K=1&omega=0&theta_deg=30&m1=0&atom2=Rb&series2=S1/2&n2=37",
    "whatif=Sr+3S1+3.3705&vary=Sr+3S1&rmin=1&rmax=9.5&pin=atom:Rb,series:S1/2,n:70&tab=fit",
    "atom=171Yb&series=S+F%3D1/2&n=54.28&tab=fields&efield=0.1&bfield=5&m1=1/2&zoom=curves",
    "https://example.org/v2/gh/a/b/c?urlpath=voila%2Frender%2Fx.ipynb%3Fn%3D50%26field%3D2",
]
NUMBERS = ("theta_deg", "r", "efield", "bfield", "rabi_mhz", "detuning_mhz")


@pytest.mark.quick
def test_a_link_of_version_1_still_opens_whole():
    query = (
        "v=1&atom=Sr&series=3P1&n=36&K=1&omega=0&theta_deg=30&m1=0&m2=-1&atom2=Sr&series2=3S1&n2=37"
        "&symmetry=-1&dataset=2025&whatif=Sr+3S1+3.3705&tab=blockade&zoom=polar&scale=log&overlay=1"
        "&quadrupole=1&rmin=1&rmax=9.5&vary=Sr+3S1&reach=0.05&rabi_mhz=2&r=4&field=1.5&part=direct"
        "&pin=atom:Rb,series:S1/2,n:70,K:1,omega:1"
    )
    selection, notices = links.decode(binder.link(query, "owner/name"))
    assert not notices
    assert links.encode(selection) == (
        "v=2&atom=Sr&series=3P1&n=36&K=1&omega=0&theta_deg=30&m1=0&m2=-1&atom2=Sr&series2=3S1&n2=37"
        "&symmetry=-1&dataset=2025&whatif=Sr+3S1+3.3705&tab=blockade&zoom=polar&scale=log&overlay=1"
        "&rmin=1&rmax=9.5&vary=Sr+3S1&reach=0.05&rabi_mhz=2&r=4&bfield=1.5&part=direct"
        "&pin=atom:Rb,series:S1/2,n:70,K:1,omega:1,theta_deg:30,dataset:2012,rabi_mhz:2,r:4"
        ",bfield:1.5"
    )


@pytest.mark.quick
@pytest.mark.parametrize(
    "query, dataset, c6",  # as 0.3.0 opened them
    [
        ("v=1&atom=Sr&series=3D2&n=50", "2012", -14.67),
        ("atom=Yb&series=1S0&n=60", "2012", 3.293),
        ("v=1&atom=88Sr&series=3D3&n=55&K=6&omega=0", "2012", None),
        ("v=1&atom=Yb&series=1S0&n=60&dataset=2025&tab=compare", "2025", 3.299),
        ("v=1&atom=Yb&series=3S1&n=50", "multichannel", -4.736),
        ("v=1&atom=Ca&series=3P0&n=50", "2025", None),
        ("v=1&series=1S0&atom2=171Yb&series2=S+F%3D1/2&n2=54.28", "multichannel", None),
    ],
)
def test_a_link_of_version_1_has_the_data_and_the_multipoles_that_it_had(query, dataset, c6):
    selection, notices = links.decode(query)
    assert (selection.dataset, selection.quadrupole, notices) == (dataset, False, [])
    assert c6 is None or selection.pair.c6() == pytest.approx(c6, rel=1e-3)
    assert links.decode(links.encode(selection))[0] == selection


@pytest.mark.quick
@pytest.mark.parametrize(
    "query, view",
    [
        ("tab=blockade&zoom=zeeman&field=400", ("fields", "curves", 400)),
        ("tab=fields&zoom=radius&bfield=3", ("blockade", "polar", 3)),
        ("tab=blockade&field=0&bfield=3", ("blockade", "", 3)),
        ("tab=fields&field=9&bfield=3", ("fields", "", 3)),
    ],
)
def test_retired_plots_and_names_lead_to_their_successors(query, view):
    selection, notices = links.decode(f"v=1&{query}")
    assert (selection.tab, selection.zoom, selection.bfield) == view and not notices


@pytest.mark.parametrize(
    "query, notice",
    [
        ("n=7", "20 to 150"),
        ("n=__import__('os')", "must be a number"),
        ("K=9", "nearest is 2"),
        ("atom=Ba", "nearest is Sr"),
        ("theta=nan", "must be a number"),
        ("dataset=/etc/passwd", "one of 2012, 2025"),
        ("whatif=Ca+1D2+1", "no δ0"),
        ("whatif=Sr+1S0+1e99", "from -1 to 10"),
        ("pin=pin:pin", "A pin has no"),
        ("v=3", "version"),
        ("%3Cscript%3E=1", "no parameter &#x27;&lt;script&gt;"),
    ],
)
def test_bad_links_open_with_a_notice(query, notice):
    explorer = rx.explore(link=f"?token=secret&tab=channels&{query}")
    text = find(explorer, "notice").value
    assert notice in text and "secret" not in text + explorer.link()
    assert "png" in frames(explorer)["parts"]


@st.composite
def selections(draw):
    """Any number that a box takes, which keeps nine decimals, with any state and any plot."""
    (atom, series), second = draw(st.sampled_from(SERIES)), draw(st.sampled_from(SERIES))
    fields = {x: round(draw(st.floats(RANGES[x].low, RANGES[x].high)), 9) for x in NUMBERS}
    fields |= {x: draw(st.integers(-6, 6)) for x in ("K", "omega", "m1", "m2")}
    if draw(st.booleans()):
        fields |= {"atom2": second[0], "series2": second[1], "n2": draw(st.integers(20, 150))}
    zoom = draw(st.sampled_from(sorted(TAB_OF)))
    n = draw(st.integers(20, 150))
    return Selection(atom, series, n, tab=TAB_OF[zoom], zoom=zoom, **fields).valid()


@given(selections())
def test_every_view_survives_its_link(selection):
    assert links.decode(links.encode(selection)) == (selection, [])


@settings(max_examples=500)
@given(mangled(SAMPLES))
def test_a_damaged_link_opens_a_view_whose_own_link_is_sound(link):
    selection, _ = links.decode(link)
    assert links.decode(links.encode(selection)) == (selection, [])
