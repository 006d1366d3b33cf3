"""Figures that move: their frames, their files, and the saved page in Chromium."""

import base64
import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib import style
from PIL import Image, ImageSequence
from playwright.sync_api import expect

import rydexplore as rx
from rydexplore.cli import main
from rydexplore.common.text import rounded
from rydexplore.explorer.drawing.painter import Painter, Screen
from rydexplore.explorer.panels import PANELS
from rydexplore.explorer.sweeps import plan, steady
from rydexplore.explorer.sweeps.page import SCREENS, PageWriter
from rydexplore.explorer.sweeps.recording import record
from rydexplore.explorer.view import links
from rydexplore.explorer.view.calls import Upload, run
from rydexplore.explorer.view.fits import OwnData


@pytest.fixture(scope="module")
def first_screen(tmp_path_factory):
    return rx.save_sweep("", tmp_path_factory.mktemp("sweep") / "first.html")


def data_of(html):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', html, re.S)[1])


class Keeper:
    screen = Screen()

    def __init__(self):
        self.stills = []
        self.add = self.stills.append

    def finish(self):
        return b""


def stills(query, *arguments):
    keeper = Keeper()
    for _ in record(plan.plan(links.decode(query)[0], *arguments), keeper):
        pass
    return keeper.stills


def test_the_first_screen_over_41_levels_is_small_and_has_the_numbers(first_screen):
    assert first_screen.stat().st_size < 5e6
    data = data_of(first_screen.read_text(encoding="utf-8"))
    assert [frame["label"] for frame in data["frames"]] == [f"n = {n}" for n in range(30, 71)]
    for n, frame in enumerate(data["frames"], start=30):
        in_au = rounded(rx.Pair(f"Sr {n} 3S1").c6(unit="au"), digits=3)
        assert f"C6 = {in_au} in atomic units." in frame["details"]
    assert len({plot["image"] for frame in data["frames"] for plot in frame["plots"]}) == 3 * 41


def test_a_stored_picture_is_that_of_the_explorer(first_screen):
    data = data_of(first_screen.read_text(encoding="utf-8"))
    stored = data["images"][data["frames"][14]["plots"][0]["image"]].partition(",")[2]
    plot, view = PANELS["overview"].plots[0], replace(links.decode("")[0], n=44)
    with style.context("default"):
        live = Painter(SCREENS[3], plot.margins).paint(lambda ax: run(plot.call(view), ax=ax))
    a, b = (Image.open(io.BytesIO(x)).convert("RGB") for x in (base64.b64decode(stored), live))
    assert np.array_equal(a, b)


def test_the_page_works_from_disk_with_the_network_off(first_screen, browser):
    context = browser.new_context(offline=True)
    page, asked, errors = context.new_page(), [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(first_screen.as_uri())
    expect(page.locator("#cards")).to_contain_text("Sr 61 ³S₁")
    for text in (
        f"rydexplore {rx.__version__}",
        "data set 2025",
        "positive is repulsive",
        "135004",
    ):
        assert text in page.locator("footer").inner_text()
    before = page.locator("#plots").screenshot()
    for key in ("Tab", "Tab", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator("#cards")).to_contain_text("Sr 62 ³S₁")
    assert page.locator("#plots").screenshot() != before
    assert page.evaluate("[...document.images].filter((x) => x.naturalWidth).length") == 3
    for key in ("End", "Shift+Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#value")).to_have_text(re.compile(r"n = [34]\d"))  # round again
    assert [x for x in asked if not x.startswith("data:")] == [first_screen.as_uri()]
    assert errors == []
    context.close()


def test_the_page_works_in_an_iframe_on_a_phone(first_screen, browser):
    course = first_screen.with_name("course.html")
    course.write_text(
        '<meta name="viewport" content="width=device-width"><body style="margin: 0">'
        '<iframe src="first.html" sandbox="allow-scripts" width="350" height="700"></iframe>'
    )
    phone = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
    context = browser.new_context(offline=True, **phone)
    page = context.new_page()
    page.goto(course.as_uri())
    figure = page.frame_locator("iframe")
    expect(figure.locator("#cards")).to_contain_text("Sr 61 ³S₁")
    figure.locator("#slider").tap(position={"x": 3, "y": 22})
    expect(figure.locator("#cards")).to_contain_text("Sr 30 ³S₁")
    assert figure.locator("html").evaluate("(x) => x.scrollWidth <= x.clientWidth")
    context.close()


def test_the_axes_of_a_gif_hold_still_while_its_lines_move(tmp_path, capsys):
    file, options = tmp_path / "well.gif", ["--start", "50", "--stop", "56", "--frames", "3"]
    assert main(["sweep", "?series=1S0&zoom=potential", str(file), *options]) == 0
    with Image.open(file) as gif:
        dark = [np.asarray(x.convert("L")) < 128 for x in ImageSequence.Iterator(gif)]
    assert len(dark) == 3 and "Saved" in capsys.readouterr().out
    y_numbers, x_numbers, lines = np.s_[114:574, :130], np.s_[505:570], np.s_[140:470, 170:]
    for other in dark[1:]:
        assert (other != dark[0])[y_numbers].mean() < 1e-3 < dark[0][y_numbers].mean()
        assert (other != dark[0])[x_numbers].mean() < 1e-3 < (other != dark[0])[lines].mean()


def test_shared_axes_hold_every_frame_and_shrink_none_too_far():
    random = np.random.default_rng(18)
    for _ in range(50):
        tops = np.cumprod(random.uniform(0.8, 1.6, 30))
        own = [{(0, "y"): steady.Span("", "linear", -top / 3, top, None)} for top in tops]
        shared = [frame[0, "y"] for frame in steady.shared(own)]
        for top, span in zip(tops, shared):
            assert span.low <= -top / 3 and steady.LEAST_SHARE * span.high <= top <= span.high
        assert len(set(shared)) < 15


@pytest.mark.parametrize(
    "query, control, ends",
    [
        *((f"series=1D2&tab={tab}", "n", (50, 52)) for tab in PANELS if tab != "blockade"),
        ("series=3P1&scale=log", "n", (38, 39)),
        ("series=1S0&tab=blockade", "r", (4, 3)),
        ("series=1S0&tab=blockade&bfield=3&zoom=rabi", "bfield", (-2, 2)),
        ("series=1S0&tab=levels&zoom=stark", "efield", (None, None)),
        ("atom=171Yb&series=S+F%3D1/2&n=54.28&zoom=c6", "n", (54, 56)),
    ],
)
def test_every_view_can_be_swept(query, control, ends):
    first, last = stills(query, control, *ends, 2)
    assert first.pictures and all(picture.png for picture in first.pictures + last.pictures)
    assert first.label != last.label and first.statement.cards


def test_a_sweep_of_nu_keeps_to_one_branch_unless_that_has_too_few_levels():
    view = links.decode("atom=171Yb&series=S+F%3D1/2&n=54.28")[0]
    assert np.diff(plan.plan(view, "n", 50, 60).values).min() > 0.9
    assert plan.plan(view, "n", 54, 55).values == (54.28, 54.69)


def test_a_frame_that_cannot_be_drawn_says_why():
    query = "atom=Rb&series=D3/2&n=59&tab=fields&zoom=curves"
    first, last = stills(query, "efield", 0, 5, 2)
    assert first.pictures[0].png and "It works at" in last.pictures[0].message
    assert "It works at" in last.statement.warning and not last.statement.cards
    with pytest.raises(rx.InputError, match="No frame can be drawn"):
        stills(query, "efield", 5, 6, 2)


def test_the_name_of_a_data_file_stays_text(browser, tmp_path):
    name = "</script><img src=x> $data"
    whole = Upload(name, rx.load_dataset("2012").to_toml().encode())
    view = replace(links.decode("series=1S0&tab=channels")[0], fits=(OwnData("Sr", file=whole),))
    sweep = plan.plan(view, "n", 50, 51)
    writer = PageWriter(sweep)
    for _ in record(sweep, writer):
        pass
    (tmp_path / "a.html").write_bytes(writer.finish())
    page = browser.new_page()
    page.goto((tmp_path / "a.html").as_uri())
    assert name in page.locator("footer").inner_text() and page.locator("img").count() == 1
    assert page.locator("#aside tr").count() == 13
    page.close()


@pytest.mark.parametrize(
    "link, name, options, message",
    [
        ("", "a.mp4", {}, "end in .html or .gif"),
        ("", "none/a.gif", {}, "no folder"),
        ("", "taken.gif", {}, "exists"),
        ("?n=x", "a.gif", {}, "Cannot use n"),
        ("", "a.gif", {"over": "r"}, "Use n or theta_deg"),
        ("", "a.gif", {"frames": 151}, "from 2 to 150"),
        ("", "a.gif", {"stop": 200}, "from 20 to 150"),
        ("", "a.gif", {"start": 50, "stop": 50}, "under two frames"),
        ("", "a.gif", {"over": "theta", "stop": float("nan")}, "finite"),
        ("?tab=compare&zoom=s-states", "a.gif", {}, "has no sweep"),
    ],
)
def test_bad_requests_are_refused_and_write_nothing(link, name, options, message, tmp_path):
    (tmp_path / "taken.gif").write_text("mine")
    with pytest.raises(rx.InputError, match=message):
        rx.save_sweep(link, tmp_path / name, **options)
    assert [x.read_text() for x in tmp_path.iterdir()] == ["mine"]
