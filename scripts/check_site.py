"""Reads the built site in Chromium, with the network off. Run it with pytest."""

from functools import partial

import build_site
import driving
import pytest
from playwright.sync_api import expect

import rydexplore as rx

ADDRESS = "http://127.0.0.1/name/"  # in a folder, as on GitHub Pages. Nothing listens there
TALLEST_EQUATION = 120  # pixels. A bracket that is stretched without end would be far more


def from_file(route):
    name = route.request.url.removeprefix(ADDRESS).partition("?")[0]
    route.fulfill(path=build_site.SITE / name)


@pytest.fixture
def page():
    with driving.chromium() as browser:
        page, faults = driving.new_page(browser, offline=True), []
        page.set_default_timeout(30_000)
        page.on("pageerror", faults.append)
        page.on("request", lambda x: x.url.startswith((ADDRESS, "data:")) or faults.append(x.url))
        page.route(f"{ADDRESS}**", from_file)
        page.goto(f"{ADDRESS}index.html")
        yield page
        assert faults == []


def test_each_figure_of_the_front_page_moves_and_fits_its_frame(page):
    frames = page.locator("iframe.figure").all()
    assert len(frames) == len(build_site.FIGURES)
    for frame in frames:
        figure = frame.content_frame
        image = figure.locator("img").last
        before = image.get_attribute("src"), figure.locator("#value").text_content()
        figure.get_by_role("slider").press("ArrowRight")
        expect(figure.locator("#value")).not_to_have_text(before[1])
        assert image.get_attribute("src") != before[0]
        frame.scroll_into_view_if_needed()
        fits = partial(figure.locator("html").evaluate, "(x) => x.scrollHeight <= x.clientHeight")
        driving.until(fits, page)


def test_a_search_leads_to_the_method_whose_equations_are_typeset(page):
    page.get_by_placeholder("Search").fill("Numerov")
    page.keyboard.press("Enter")
    page.locator("#search-results").get_by_role("link", name="The method").first.click()
    written = (build_site.ROOT / "docs" / "method.md").read_text(encoding="utf-8").count("```math")
    expect(page.locator(".equation svg")).to_have_count(written)
    heights = [x.bounding_box()["height"] for x in page.locator(".equation svg").all()]
    assert max(heights) < TALLEST_EQUATION
    assert "\\frac" not in page.locator("article").inner_text()


def test_a_lesson_has_its_outputs(page):
    page.locator(".sidebar-tree").get_by_role("link", name="How large is a Rydberg atom?").click()
    expect(page.locator(".cell_output img")).to_have_count(2)
    expect(page.locator("article")).to_contain_text("The Le Roy radius passes 2 µm at n = 81")


def test_the_reference_has_every_public_function(page):
    page.locator(".sidebar-tree").get_by_role("link", name="API reference").click()
    page.wait_for_url("**/reference.html")
    names = set(page.locator(".sig-name").all_text_contents())
    public = {*rx.__all__, *rx.plots.__all__, *dir(rx.Pair), *dir(rx.Level)} - {"EXAMPLE_LEVELS"}
    assert {name for name in public - names if not name.startswith("_")} == set()


def test_the_check_of_links_finds_each_kind_of_fault(tmp_path):
    links = '<a href="#here"></a><a href="b.html"></a><a href="#gone"></a><p id="here">'
    (tmp_path / "a.html").write_text(f'{links}<script src="https://example.org/x.js"></script>')
    faults = " ".join(build_site.faults_of(tmp_path))
    assert all(x in faults for x in ("b.html", "#gone", "x.js")) and "#here" not in faults
