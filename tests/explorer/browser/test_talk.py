"""A lecture and a group meeting, by mouse and keyboard from the opening page."""

import re
from pathlib import Path

import driving
import numpy as np
import pytest
from driving import open_tab, settle, visit
from playwright.sync_api import expect

import rydexplore as rx
from rydexplore.explorer.view.tours import SHIPPED


def press(page, name):
    page.locator(".rx-button:visible").filter(has_text=re.compile(f"^{name}$")).last.click()


def type_into(page, name, value):
    page.locator(f".rx-{name} [type=text]").fill(str(value))
    page.keyboard.press("Enter")
    return settle(page)


def test_the_shipped_tour_with_page_down_alone(browser, voila):
    page = visit(driving.new_page(browser, 1920, 1080), voila)
    page.evaluate("window.isTheSamePage = true")
    press(page, "Help")
    press(page, "Take the tour")
    for title in SHIPPED["introduction"]:
        expect(page.locator(".rx-tour nav h2")).to_have_text(title)
        box = settle(page).locator(".rx-enlarged img").bounding_box()
        assert box["width"] * box["height"] > 0.55 * 1920 * 1080, title
        assert 1 <= page.locator(".rx-control:visible").count() <= 2
        page.keyboard.press("PageDown")
    page.locator(".rx-r [type=range]").focus()  # a clicker still turns the page
    page.keyboard.press("PageUp")
    expect(page.locator(".rx-tour nav")).to_contain_text("7 / 8")
    expect(type_into(settle(page), "r", 9).locator(".rx-card-potential")).to_contain_text("9 µm")
    press(page, "Controls")
    expect(page.locator(".rx-atom")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator(".rx-present")).to_have_count(0)
    assert page.evaluate("window.isTheSamePage")
    driving.close(page)


def test_a_tour_is_made_under_share_and_opens_from_its_link(page, voila):
    titles = "<b>First</b> & why?", "Second"
    visit(page, voila)
    for title, n, plot in zip(titles, (45, 55), ("Scaling with n", "All plots of this tab")):
        type_into(page, "n", n)
        press(page, "Share")
        press(page, "Tour…")
        page.get_by_label("Title", exact=True).fill(title)
        page.locator(".rx-tour select").select_option(label=plot)
        press(page, "Add this view")
        expect(page.locator(".rx-tour li").last).to_contain_text(title)
        press(page, "Copy link" if n == 55 else "Close")
    text = page.locator("dialog[open] textarea")
    expect(text).to_have_value(re.compile("step=1"))
    page.goto(text.input_value())
    expect(settle(page).locator(".rx-tour nav h2")).to_have_text(titles[0])
    expect(page.locator(".rx-card-state")).to_contain_text("Sr 45")
    page.keyboard.press("PageDown")
    expect(page.locator(".rx-card-state")).to_contain_text("Sr 55")
    assert settle(page).locator(".rx-present .rx-plot").count() == 3
    page.go_back()
    expect(page.locator(".rx-tour nav h2")).to_have_text(titles[0])


def test_the_shift_how_sure_it_is_and_the_fields_to_avoid(page, voila):
    visit(page, voila).locator(".rx-atom select").select_option(label="⁸⁸Sr")
    open_tab(settle(page), "In the lab?", "Fields")
    for name in ("m1", "m2"):
        page.locator(f".rx-{name} select").select_option(label="0")
        settle(page)
    for name, value in (("theta_deg", 90), ("r", 5), ("bfield", 70)):
        type_into(page, name, value)
    press(page, "Against B")
    lab = rx.Pair("88Sr 61 3S1").in_fields(0, 70, np.pi / 2, 0, 0)
    expect(page.locator(".rx-plot-tuning .rx-legend")).to_contain_text("96 to 140, 179 to 430 G")
    card = settle(page).locator(".rx-card-potential").inner_text()
    found = lab.shift(5)
    value, error = map(float, re.match(r"Shift (\S+) ± (\S+) MHz", card).groups())
    half_width = (found.high - found.low) / 2
    assert (value, error) == pytest.approx((1e3 * found.shift, 1e3 * half_width), abs=0.051)
    assert f"{100 * found.overlap:.0f} % of the state" in card
    expect(type_into(page, "bfield", 300).locator(".rx-attention")).to_contain_text("near a pole")


@pytest.mark.exhaustive
def test_run_all_shows_no_answer(page, lab):
    driving.run_notebook(page, lab.notebook("c6-in-30-lines"))
    fold = page.get_by_text("Show the computed answers")
    expect(page.locator(".jp-InputPrompt").filter(has_text="*")).to_have_count(0)
    fold.scroll_into_view_if_needed()
    expect(page.get_by_text("C6 changes by")).to_be_hidden()
    fold.click()
    expect(page.get_by_text("C6 changes by")).to_be_visible()


def test_every_lesson_keeps_its_answers_folded_and_ends_elsewhere():
    notebooks = Path(__file__).parents[3].glob("notebooks/*.ipynb")
    lessons = [
        driving.nbformat.read(x, 4).cells for x in notebooks if "Exercises" in x.read_text("utf-8")
    ]
    assert len(lessons) == 11
    for cells in lessons:
        (answers,) = (x for x in cells if x.metadata.get("jupyter", {}).get("source_hidden"))
        assert [x.data["text/markdown"][:9] for x in answers.outputs] == ["<details>"]
        assert "your own work" in cells[-1].source
