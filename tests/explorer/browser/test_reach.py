"""The explorer by keyboard and by finger, on a projector, in the dark, and in other hosts."""

import re
from pathlib import Path

import driving
import pytest
from cases import exhaustive
from driving import open_tab, settle, visit
from playwright.sync_api import expect

from rydexplore.explorer.panel import GROUPS
from rydexplore.explorer.panels import PANELS

# As in VS Code, one frame holds all outputs. It is far taller than the window, and moves up.
TALL_FRAME = """<body style="margin: 0; overflow: hidden; height: 100vh">
<iframe src="{}" style="position: absolute; top: -5000px; width: 100%; height: 14000px; border: 0">
</iframe>"""
AS_AN_OUTPUT = ".rx-app:not(.rx-present) { margin-top: 5040px !important; height: 640px; }"


def in_window(page, locator):
    box, window = locator.bounding_box(), page.viewport_size
    is_across = box["x"] >= 0 and box["x"] + box["width"] <= window["width"] + 1
    return is_across and box["y"] >= 0 and box["y"] + box["height"] <= window["height"] + 1


def test_the_keyboard_reaches_every_button_and_the_points_of_a_plot(page, voila):
    visit(page, voila)
    reached = []
    for _ in range(40):  # more than the page has stops
        page.keyboard.press("Tab")
        focused = page.locator(":focus")
        if not focused.count():  # past the last one
            break
        if focused.evaluate("(x) => Boolean(x.closest('.rx-plot'))"):
            assert focused.bounding_box()["width"] > 20
            reached.append(focused.text_content() or "picture")
    assert reached[:4] == ["Save", "C6 itself", "Present", "picture"]
    assert reached.count("Save") == reached.count("Present") == reached.count("picture") == 3

    picture, tip = page.locator(".rx-plot-c6 img"), page.locator(".rx-plot-c6 .rx-tip")
    for _ in range(20):
        picture.press("ArrowDown")
        settle(page)
        if tip.is_visible():
            break
    n = re.search(r"n: (\d+)", tip.text_content())[1]
    page.keyboard.press("Enter")
    expect(page.locator(".rx-card-state")).to_contain_text(f"Sr {n} ")
    page.locator(".rx-plot-potential img").press("+")
    expect(page.get_by_role("button", name="Zoom out")).to_be_visible()


@pytest.mark.exhaustive
def test_a_finger_drags_a_slider_and_finds_save_and_undo(browser, voila):
    page = driving.new_page(browser, 1024, 768, has_touch=True, is_mobile=True)
    track = visit(page, voila).locator(".rx-theta_deg [type=range]").bounding_box()
    screen, y = page.context.new_cdp_session(page), track["y"] + track["height"] / 2
    for kind, along in (("Start", 0.27), ("Move", 0.4), ("Move", 0.6), ("Move", 0.8), ("End", 0)):
        points = [{"x": track["x"] + along * track["width"], "y": y}] if along else []
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    angle = int(settle(page).locator(".rx-theta_deg [type=text]").input_value())
    assert 135 < angle < 160 and f"θ = {angle}°" in page.locator(".rx-readout").text_content()
    page.get_by_role("button", name="More", exact=True).tap()
    page.get_by_role("button", name="Undo").tap()
    expect(page.locator(".rx-readout")).to_contain_text("θ = 45°")
    page.locator(".rx-plot-c6").get_by_text("Save", exact=True).tap()
    expect(page.get_by_role("button", name="PDF").first).to_be_visible()
    driving.close(page)


@pytest.mark.parametrize("tab", [x if x == "channels" else exhaustive(x) for x in PANELS])
def test_present_fills_a_projector(page, voila, tab):
    page.set_viewport_size({"width": 1920, "height": 1080})
    panel = PANELS[tab]
    visit(page, voila).locator(".rx-series select").select_option(label="¹D₂")
    open_tab(settle(page), GROUPS[panel.group], *[panel.title] * (tab != "overview"))
    for plot in panel.plots:
        page.locator(f".rx-plot-{plot.name}").get_by_role("button", name="Present").click()
        expect(page.locator(".rx-present")).to_be_visible()
        stage = settle(page).locator(".rx-stage").bounding_box()
        assert stage["width"] > 1100 and stage["height"] > (900 if plot.name == "polar" else 640)
        controls = page.locator(".rx-control:visible").all()
        assert controls and all(in_window(page, x) for x in controls)
        assert all(x.bounding_box()["width"] > 150 for x in page.get_by_role("slider").all())
        page.keyboard.press("Escape")
        expect(page.locator(".rx-present")).to_have_count(0)


@pytest.mark.exhaustive
def test_the_table_of_resonances_fits(page, voila):
    aside = visit(page, voila, "atom=171Yb&series=S+F%3D1/2&tab=resonances").locator(".rx-aside")
    expect(aside.locator("table")).to_be_visible()  # it comes after the plot
    assert aside.evaluate("(x) => x.scrollWidth <= x.clientWidth")


@pytest.mark.exhaustive
def test_an_idle_control_looks_dimmed_and_says_where_it_acts(page, voila):
    k, theta = page.locator(".rx-K"), page.locator(".rx-theta_deg")
    open_tab(visit(page, voila), "Why?", "Levels")
    for control, where in ((k, "every tab but Levels"), (theta, "“How strong?”")):
        expect(control).to_have_css("opacity", "0.4")
        control.hover()
        expect(page.locator(".rx-help")).to_contain_text(f"It acts on {where}")
    open_tab(page, "How strong?")
    for control in (k, theta):
        expect(control).to_have_css("opacity", "1")


@pytest.mark.exhaustive
def test_the_page_follows_the_system_unless_its_address_names_a_theme(page, voila):
    is_dark = """(dark) => {
        const pen = document.createElement('canvas').getContext('2d');
        pen.drawImage(document.querySelector('.rx-stage img'), 0, 0);
        const paper = getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0];
        return [pen.getImageData(0, 0, 1, 1).data[0], paper].every((red) => red < 50 === dark);
    }"""
    page.emulate_media(color_scheme="dark")
    assert visit(page, voila).evaluate(is_dark, True)
    page.emulate_media(color_scheme="light")
    page.wait_for_function(is_dark, arg=False)
    page.emulate_media(color_scheme="dark")
    assert visit(page, voila, "theme=light").evaluate(is_dark, False)


@pytest.mark.exhaustive
def test_dialogs_and_present_stay_in_sight_in_a_tall_frame(page, voila):
    host = f"{voila.origin}/host"
    page.route(
        host, lambda x: x.fulfill(body=TALL_FRAME.format(voila.url), content_type="text/html")
    )
    page.goto(host, wait_until="commit")
    frame = page.wait_for_selector("iframe").content_frame()
    settle(frame).add_style_tag(content=AS_AN_OUTPUT)
    settle(frame).get_by_text("Share", exact=True).click()
    frame.get_by_role("button", name="Show code").click()
    expect(frame.locator(".rx-dialog textarea")).not_to_have_value("")
    assert in_window(page, frame.locator(".rx-dialog"))
    page.keyboard.press("Escape")

    plot = frame.locator(".rx-plot-c6")
    plot.get_by_role("button", name="Present").click()
    close = plot.get_by_role("button", name="Close")
    close.wait_for()
    stage = settle(frame).locator(".rx-stage")
    assert in_window(page, close) and in_window(page, stage)
    assert stage.bounding_box()["height"] > 500
    plot.get_by_text("Save", exact=True).click()
    plot.get_by_role("button", name="Animated GIF").click()
    assert in_window(page, frame.locator(".rx-sweep-dialog"))


@pytest.mark.exhaustive
def test_a_cell_that_holds_the_kernel_is_not_a_lost_kernel_and_keeps_the_focus(page, lab):
    """`usleep` through `PyDLL` keeps the interpreter's lock, as a large `eigh` does."""
    cells = "import rydexplore as rx\nrx.explore(panel='composition')", "", "x = 1"
    driving.write_notebook(Path(lab.log.parent, "notebooks", "busy.ipynb"), *cells)
    settle(driving.run_notebook(page, lab.notebook("busy")))
    _, slow, edited = page.locator(".jp-CodeCell .cm-content").all()[:3]
    slow.click()
    page.keyboard.insert_text("import ctypes; ctypes.PyDLL(None).usleep(11_000_000)")
    page.keyboard.press("Control+Enter")
    page.wait_for_timeout(500)
    page.locator(".rx-n [type=range]").press("ArrowRight")
    edited.click()
    expect(page.locator(".rx-busy-notice")).to_contain_text("perhaps with a cell")
    assert not page.locator(".rx-lost, .rx-busy-notice button").count()
    expect(edited).to_be_focused()
    expect(page.locator(".rx-readout")).to_contain_text("Sr 51")
    expect(page.locator(".rx-busy-notice")).to_have_count(0)
    expect(edited).to_be_focused()

    page.keyboard.type("23")
    page.locator(".rx-n [type=range]").press("Control+z")  # the explorer's step, not the cell's
    expect(page.locator(".rx-readout")).to_contain_text("Sr 50")
    assert "23" in edited.text_content()


@pytest.mark.exhaustive
def test_on_a_phone_close_stays_in_sight_when_a_plot_is_zoomed(browser, voila):
    page = driving.new_page(browser, 360, 740, has_touch=True, is_mobile=True)
    visit(page, voila, "series=1S0&zoom=potential&frame=potential+1.5+3+-900+100")
    for name in ("Zoom out", "Close"):
        assert in_window(page, page.get_by_role("button", name=name))
    driving.close(page)


@pytest.mark.exhaustive
def test_a_long_read_out_wraps_and_the_arrows_of_menus_have_the_colour_of_the_text(page, voila):
    pair = "atom=Rb&series=D5/2&n=60&atom2=Cs&series2=D5/2&n2=61&efield=0.02&theta_deg=54.75"
    cards = visit(page, voila, f"v=2&{pair}&tab=blockade&theme=dark").locator(".rx-cards")
    sizes = "x => [...x.querySelectorAll('*')].map(y => parseFloat(getComputedStyle(y).fontSize))"
    assert min(cards.evaluate(sizes)) > 10.5
    assert cards.evaluate("x => x.scrollWidth <= x.clientWidth")
    look = "x => [getComputedStyle(x).color, getComputedStyle(x).backgroundImage]"
    colour, arrow = page.locator(".rx-atom select").evaluate(look)
    assert colour in arrow and "255, 255, 255" in colour


@pytest.mark.exhaustive
def test_a_sweep_whose_range_is_widened_takes_every_level(page, voila):
    plot = visit(page, voila, "v=2&series=1S0&tab=channels").locator(".rx-plot")
    plot.hover()
    plot.get_by_text("Save", exact=True).click()
    plot.get_by_role("button", name="HTML").click()
    dialog = page.locator(".rx-sweep-dialog")
    expect(dialog.get_by_label("Frames")).to_have_value("41")
    dialog.get_by_label("to", exact=True).fill("72")
    with page.expect_download(timeout=120_000) as download:
        dialog.get_by_role("button", name="Save").click()
    assert Path(download.value.path()).read_text("utf-8").count('"label": "n = ') == 43
