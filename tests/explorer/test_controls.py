"""What the controls do to the selection, tried without a browser."""

import pytest
from cases import exhaustive_for
from handling import enter, find, frames, number_on, walk

import rydexplore as rx
from rydexplore.explorer.panels import PANELS


def state(explorer):
    s = explorer._store.selection
    return s.K, s.omega, s.m1, s.m2


def choose(explorer, **values):
    for name, value in values.items():
        find(explorer, name).value = value


@pytest.mark.quick
def test_what_the_user_never_chose_follows_the_stretched_state():
    explorer = rx.explore(link="", tab="channels")
    choose(explorer, series="1S0")
    choose(explorer, series="3S1")
    assert state(explorer) == (2, 2, 1, 1)
    choose(explorer, atom="Rb", series="S1/2")
    choose(explorer, series="P3/2")
    assert state(explorer) == (3, 3, 1.5, 1.5)


@pytest.mark.quick
def test_a_choice_comes_back_when_it_is_possible_again():
    explorer = rx.explore("Sr 50 3S1", panel="composition")
    choose(explorer, K=1, m1=-1, series="1S0")
    assert state(explorer) == (0, 0, 0, 0)
    choose(explorer, series="1D2")
    assert state(explorer) == (1, 1, -1, 2)  # Ω and M2 were never chosen


@pytest.mark.quick
@pytest.mark.parametrize(
    "name, text, reason",
    [
        ("n", "abc", "Type a number"),
        ("n", "50.5", "whole number"),
        ("n", "151", "to 150"),
        ("theta_deg", "-3", "from 0 to 180"),
        ("r", "0.1", "Le Roy radius"),
        ("rabi_mhz", "inf", "finite"),
        ("efield", "50", "It works at"),
    ],
)
def test_a_value_that_cannot_be_used_says_why_and_changes_nothing(name, text, reason):
    explorer = rx.explore("Sr 50 1S0", panel="rabi")
    link, shown = explorer.link(), number_on(explorer, name)
    assert reason in find(explorer, name).enter(text)
    assert (explorer.link(), number_on(explorer, name)) == (link, shown)
    assert not explorer._store.history.can_move(-1)


@pytest.mark.quick
def test_steps_of_nu_keep_to_one_branch_and_typing_reaches_the_other():
    def triplet(nu):
        return rx.Level(f"171Yb {nu} S F=1/2").weights["3S1"]

    explorer = rx.explore("171Yb 54.28 S F=1/2", panel="lu-fano")
    stops = [nu for nu in find(explorer, "n").scale["stops"] if 45 < nu < 65]
    assert 54.28 in stops and all(0.9 < b - a < 1.1 for a, b in zip(stops, stops[1:]))
    assert all(abs(triplet(b) - triplet(a)) < 0.05 for a, b in zip(stops, stops[1:]))
    assert find(explorer, "plot-lu-fano").sweeps == {"n": "ν"}
    find(explorer, "plot-lu-fano").on_step({"name": "n", "gesture": "one Play"})
    assert number_on(explorer, "n") == stops[stops.index(54.28) + 1]
    enter(explorer, "n", 54.6)
    other = number_on(explorer, "n")
    assert other == 54.69 and abs(triplet(other) - triplet(54.28)) > 0.3
    assert not set(stops) & set(find(explorer, "n").scale["stops"])


@pytest.mark.quick
def test_play_is_not_offered_where_it_would_change_nothing():
    assert find(rx.explore(panel="residuals"), "plot-residuals").sweeps == {"n": ""}


def test_one_drag_is_one_step_back():
    explorer = rx.explore("Sr 50 1P1", panel="composition")
    store, slider = explorer._store, find(explorer, "theta_deg")
    for angle, gesture in ((10, "a"), (20, "a"), (30, "a"), (40, "b")):
        slider.enter(str(angle), gesture)
    for by, angle in ((-1, 30), (-1, 0), (-1, 0), (1, 30)):
        store.move(by)
        assert number_on(explorer, "theta_deg") == angle
    slider.enter("70", "a")  # a new step, which takes the place of those ahead
    assert not store.history.can_move(1)
    store.move(-1)
    assert number_on(explorer, "theta_deg") == 30


@pytest.mark.parametrize("tab", exhaustive_for(["gate"], PANELS))
def test_a_control_is_dimmed_just_where_it_changes_nothing(tab):
    def view():
        pictures = [frame["png"] for frame in frames(explorer).values()]
        aside = [x.value for x in walk(explorer) if "rx-aside" in x._dom_classes]
        return pictures, aside, find(explorer, "readout").value["cards"]

    explorer = rx.explore("Sr 50 1P1", tab=tab)
    for name, value in (("theta_deg", 60), ("omega", 0), ("K", 0), ("n", 49)):
        before = view()
        is_dimmed = "rx-idle" in find(explorer, name)._dom_classes
        explorer.set(**{name: value})
        assert (view() == before) == is_dimmed, name
        assert ("It acts on" in explorer._help.elsewhere.get(f"rx-{name}", "")) == is_dimmed
