"""A newcomer's first minute: the help line, the guide, and the atoms under the pointer."""

import math
import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from driving import open_tab, settle, until, visit
from playwright.sync_api import expect
from support.guide import TRIALS

from rydexplore.explorer.panels import PANELS

# The middle of the pixels that have the colour of atom 2, in the window.
ATOM_2 = """(image) => {
    const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight);
    const pen = canvas.getContext('2d'), xs = [], ys = [];
    pen.drawImage(image, 0, 0);
    const { data } = pen.getImageData(0, 0, canvas.width, canvas.height);
    for (let i = 0; i < data.length; i += 4) {
        if (Math.min(data[i], data[i + 2]) - data[i + 1] < 15) continue;
        xs.push((i / 4) % canvas.width);
        ys.push(Math.floor(i / 4 / canvas.width));
    }
    const mean = (values) => values.reduce((a, b) => a + b) / values.length;
    const box = image.getBoundingClientRect();
    return [box.left + mean(xs), box.top + mean(ys)];
}"""
FITS = "(x) => x.scrollHeight <= x.clientHeight + 1"


def number_in(page, name):
    return float(page.locator(f".rx-{name} [type=text]").input_value())


def test_an_atom_follows_the_pointer_and_a_level_shows_its_transitions(page, voila):
    open_tab(visit(page, voila), "Why?")
    clouds = page.locator(".rx-plot-clouds img")
    x, y = clouds.evaluate(ATOM_2)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 70, y + 170, steps=12)
    settle(page)
    assert math.dist(clouds.evaluate(ATOM_2), (x + 70, y + 170)) < 5
    assert 2.5 < number_in(page, "r") < 3.5 and 110 < number_in(page, "theta_deg") < 130
    page.mouse.up()
    page.wait_for_timeout(500)
    settle(page)
    assert math.dist(clouds.evaluate(ATOM_2), (x + 70, y + 170)) < 15  # it stays where it was put
    page.keyboard.press("Control+z")  # the whole drag is one step
    expect(page.locator(".rx-r [type=text]")).to_have_value("2")
    assert number_in(page, "theta_deg") == 45

    sentence = settle(page).locator(".rx-plot-transitions .rx-explanation")
    expect(sentence).to_contain_text("−530")
    box = page.locator(".rx-plot-pair-levels img").bounding_box()
    page.mouse.click(box["x"] + 0.62 * box["width"], box["y"] + 0.88 * box["height"])  # a label
    expect(sentence).to_contain_text("−1.2")
    until(lambda: dict(parse_qsl(urlsplit(page.url).query)).get("channel") == "4", page)


def test_the_page_says_what_it_shows_and_explains_on_hover_and_on_focus(page, voila):
    line = visit(page, voila).locator(".rx-help")
    expect(line).to_contain_text("two Rydberg atoms")
    assert line.evaluate(FITS) and not page.locator("dialog[open]").count()
    for plot in PANELS["overview"].plots:
        page.locator(f".rx-plot-{plot.name} img").hover()
        expect(line).to_have_text(plot.help)
    page.locator(".rx-card-mean").hover()
    expect(line).to_contain_text("⟨C6⟩ is the mean")
    page.locator("h1").hover()
    expect(line).to_contain_text("two Rydberg atoms")

    page.locator(".rx-theta_deg [type=text]").press("Tab")
    expect(line).to_contain_text("A positive C6 repels")
    for _ in range(6):  # past the other data, Details, Save, C6 itself and Present
        page.keyboard.press("Tab")
    expect(line).to_contain_text(PANELS["overview"].plots[0].help)
    assert line.evaluate(FITS)


def try_out(page, trial):
    page.get_by_role("button", name="Help").click()
    guide = page.get_by_role("dialog", name="Help")
    assert set(guide.locator("svg text").all_text_contents()) >= set("nRθKΩ")
    assert guide.evaluate(FITS)
    guide.get_by_role("button", name=trial.question).click()
    expect(guide).to_be_hidden()
    wanted = dict(parse_qsl(trial.link))
    expect(page.locator(".rx-card-state")).to_contain_text(
        f"{wanted.get('atom', 'Sr')} {wanted['n']}"
    )
    expect(page.locator(f".rx-plot-{PANELS[wanted['tab']].plots[0].name}")).to_be_visible()
    expect(settle(page).locator(".rx-help")).to_contain_text(trial.advice)
    assert not page.locator(".rx-message:not(:empty)").count()


def test_the_guide_opens_when_asked_and_sets_the_view(page, voila):
    try_out(visit(page, voila), TRIALS[0])
    page.locator(".rx-n [type=range]").press("End")
    expect(page.locator(".rx-plot-clouds .rx-explanation")).to_contain_text("R is now less")
    expect(page.locator(".rx-help")).to_contain_text("principal quantum number")


@pytest.mark.exhaustive
def test_so_does_each_other_thing_to_try(page, voila):
    visit(page, voila)
    for trial in TRIALS[1:]:
        try_out(page, trial)


@pytest.mark.exhaustive
def test_the_pictures_hold_still_under_any_sentence(page, voila):
    """Nor are they smaller than those for which `test_diagrams.py` checks the labels."""
    open_tab(visit(page, voila), "Why?")
    heights = set()
    for atom in ("Sr", "¹⁷⁴Yb", "¹⁷¹Yb", "⁸⁷Sr", "Rb"):
        page.locator(".rx-atom select").select_option(label=atom)
        expect(page.locator(".rx-card-state")).to_contain_text(re.compile(f"^{atom}"))
        heights |= {x.bounding_box()["height"] for x in settle(page).locator(".rx-stage").all()}
    assert max(heights) - min(heights) < 2 and min(heights) > 440
