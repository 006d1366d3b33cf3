"""From the opening page, at random: every control must show what the plots have."""

import os
import re
from contextlib import contextmanager

import driving
import pytest
from agreement import Kernel
from gestures import Visitor
from playwright.sync_api import expect

from rydexplore.explorer.panels import PANELS

SEED = int(os.environ.get("RYDEXPLORE_SEED", "1"))  # another one takes another path


@contextmanager
def visitor(page, server, seed, in_notebook=False):
    others, errors = set(driving.kernels(server)), []
    if in_notebook:
        driving.settle(driving.run_notebook(page, server.notebook("explorer")))
    else:
        driving.visit(page, server)
    page.on("pageerror", lambda error: errors.append(error))

    def connect():
        return Kernel(max(set(driving.kernels(server)) - others, key=lambda x: x.create_time()))

    someone = Visitor(page, connect, seed, owns_address=not in_notebook)
    try:
        yield someone
    finally:
        someone.kernel.client.stop_channels()
    print(len(someone.diary), "gestures. Too slow:", *someone.given_up, sep="\n")
    assert not errors and len(someone.given_up) <= 1 + len(someone.diary) / 25


def test_a_short_visit(page, voila):
    with visitor(page, voila, SEED) as someone:
        someone.wander(5)


@pytest.mark.exhaustive
def test_an_author_fits_pins_wanders_and_reloads(page, voila):
    with visitor(page, voila, SEED + 3) as someone:
        someone.has_reader = True
        for _ in range(2):
            for kind in (someone.upload, someone.pin, someone.atom, someone.upload):
                someone.make(kind)
            someone.wander(6)
            if someone.seen["isPresented"]:
                someone.make(someone.present)
            someone.make(someone.reload)
        assert someone.tried["upload"] >= 4


def test_one_history_serves_undo_and_the_browsers_buttons(page, voila):
    box = driving.visit(page, voila).locator(".rx-n [type=text]")

    def is_at(n):
        expect(box).to_have_value(str(n))
        driving.until(lambda: f"&n={n}&" in page.url, driving.settle(page))

    box.click()
    for n in (40, 50, 60, 70):
        page.keyboard.type(f"{n}\n")
        is_at(n)
    for _ in range(2):
        page.keyboard.press("Control+z")
    is_at(50)
    for move, n in ((page.go_forward, 60), (page.go_back, 50), (page.go_back, 40)):
        move()
        is_at(n)
    page.reload()
    driving.settle(page).go_forward()
    is_at(50)
    for keys, n in (("Control+z", 40), ("Control+z", 61), ("Control+z", 61), ("Control+y", 40)):
        page.keyboard.press(keys)
        is_at(n)

    page.locator(".rx-atom select").select_option(label="⁸⁷Sr")
    driving.settle(page)
    box.click()
    for typed, shown in (("55", r"^5[45]\.\d\d$"), ("60", r"^(59|60)\.\d\d$")):  # it stays selected
        page.keyboard.type(f"{typed}\n")
        expect(box).to_have_value(re.compile(shown))


@pytest.mark.exhaustive
def test_the_ends_of_r_follow_a_zoom_that_comes_after_typing(page, voila):
    with visitor(page, voila, SEED) as someone:
        someone.diary.append("type an end, then zoom")
        more = page.get_by_role("button", name="More", exact=True)
        more.click()
        someone.enter(page.locator(".rx-rmax"), "9")
        page.keyboard.press("Escape")
        box = page.locator(".rx-plot-potential .rx-stage").bounding_box()
        corners = [(box["x"] + x * box["width"], box["y"] + x * box["height"]) for x in (0.3, 0.6)]
        someone.pull(*corners)
        driving.until(lambda: someone.kernel.selection()["zoomed"], page)
        more.click()
        someone.look()
        assert float(someone.shown("rmax")["shown"]) == someone.held["zoomed"]["rmax"] < 9


@pytest.mark.exhaustive
def test_a_typed_number_is_undone_after_tab_has_left_the_explorer(page, lab):
    """Cs G has no plots in the laboratory, so R is the last stop of Tab."""
    with visitor(page, lab, SEED, in_notebook=True) as someone:
        for name, label in (("atom", "Cs"), ("series", "²G₉/₂")):
            page.locator(f".rx-{name} select").select_option(label=label)
            someone.look()
        driving.open_tab(page, "In the lab?", "Fields")
        page.locator(".rx-r [type=text]").click()
        page.keyboard.type("3")
        page.keyboard.press("Tab")
        someone.look()
        assert not page.locator(".rx-app :focus").count()
        for keys, r in (("Control+z", 0), ("Control+Shift+z", 3)):
            page.keyboard.press(keys)
            someone.look()
            assert someone.held["r"] == r


@pytest.mark.exhaustive
def test_a_visitor_can_upload_after_typing_nonsense_into_the_form(page, voila):
    with visitor(page, voila, SEED) as someone:
        someone.diary.append("type a word for n")
        someone.go_to("fit")
        someone.enter(page.locator(".rx-fit-first"), "Sr")
        page.locator(".rx-fit-unit select").select_option(index=2)
        someone.make(someone.upload)
        assert len(someone.held["fits"]) == 1


@pytest.mark.exhaustive
def test_a_visit_to_every_atom_tab_and_control(page, voila):
    with visitor(page, voila, SEED + 1) as someone:
        atoms = [f"atom {x}" for x in someone.shown("atom")["options"]]
        wanted = {*atoms, *(f"on {x}" for x in PANELS), "back", "present", "play"}
        wanted |= {"upload", "pin", "reload"}
        someone.wander(150)
        while untried := {x for x in (*wanted, *someone.met) if not someone.tried[x]}:
            assert len(someone.diary) < 600, untried
            someone.wander(10)


@pytest.mark.exhaustive
def test_a_visit_in_jupyterlab(page, lab):
    with visitor(page, lab, SEED + 2, in_notebook=True) as someone:
        someone.wander(150)
