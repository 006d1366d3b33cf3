"""The explorer in Chromium, under Voilà and JupyterLab, with no internet."""

import csv
import re
import sys
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import driving
import pytest
from cases import exhaustive
from driving import open_tab, settle, until, visit
from PIL import Image
from playwright.sync_api import expect
from pytest import approx

import rydexplore as rx
from rydexplore.explorer.sharing import binder

PLOTS = ("c6", "composition", "potential")


def open_explorer(page, host, request):
    server = request.getfixturevalue(host)
    if host == "lab":
        settle(driving.run_notebook(page, server.notebook("explorer")))
    else:
        visit(page, server)
    return server


def pixels(page, name):
    return page.locator(f".rx-plot-{name} img").evaluate(
        """(image) => {
            const canvas = document.createElement('canvas');
            canvas.width = canvas.height = 600;
            canvas.getContext('2d').drawImage(image, 0, 0);
            return canvas.toDataURL();
        }"""
    )


def readout(page):
    return page.locator(".rx-readout").text_content()


def move(page, name, to):
    """Move a control, and wait for the read-out and the plots."""
    before = readout(page)
    if not page.locator(f".rx-{name}").is_visible():
        page.get_by_role("button", name="More", exact=True).click()
    if to.startswith("Arrow"):
        page.locator(f".rx-{name} [type=range]").press(to)
    else:
        page.locator(f".rx-{name} select").select_option(label=to)
    expect(page.locator(".rx-readout")).not_to_have_text(before)
    if page.locator(".rx-more").is_visible():
        page.get_by_role("button", name="More", exact=True).click()
    settle(page)


def dialog(page, label):
    page.get_by_text("Share", exact=True).click()
    page.get_by_role("button", name=label).click()
    expect(page.locator(".rx-dialog textarea")).not_to_have_value("")
    text = page.locator(".rx-dialog textarea").input_value()
    if label == "Copy link":
        expect(page.locator(".rx-dialog")).to_contain_text("Copied.")
        assert page.evaluate("navigator.clipboard.readText()") == text
    page.keyboard.press("Escape")
    return text


def download(page, plot, kind):
    page.locator(f".rx-plot-{plot}").hover()
    page.locator(f".rx-plot-{plot}").get_by_text("Save", exact=True).click()
    with page.expect_download() as event:
        page.locator(f".rx-plot-{plot}").get_by_role("button", name=kind).click()
    return Path(event.value.path()).read_bytes()


@pytest.mark.parametrize("host", ["voila", exhaustive("lab")])
def test_each_control_changes_the_readout_and_its_plots(host, page, request):
    server = open_explorer(page, host, request)
    for name, to, affected in [
        ("theta_deg", "ArrowRight", ["composition"]),
        ("m1", "0", ["composition"]),
        ("m2", "−1", ["composition"]),
        ("n", "ArrowRight", PLOTS),
        ("omega", "0", PLOTS),
        ("K", "1", PLOTS),
        ("dataset", "2012", PLOTS),
        ("series", "¹D₂", PLOTS),
        ("atom", "¹⁷⁴Yb", PLOTS),
    ]:
        before = {plot: pixels(page, plot) for plot in PLOTS}
        move(page, name, to)
        changed = [plot for plot in PLOTS if pixels(page, plot) != before[plot]]
        assert changed == list(affected), name
    assert "¹⁷⁴Yb 62 ¹D₂" in readout(page)
    link, numbers = dialog(page, "Copy link"), readout(page)
    assert server.token not in link
    other = page.context.new_page()
    other.goto(link)
    assert readout(settle(other)) == numbers


def test_a_copied_link_gives_the_same_numbers_figure_and_csv(page, voila):
    visit(page, voila, "v=2&series=3P1&n=44&dataset=2012&tab=whatif&vary=Sr+3S1")
    move(page, "delta0", "ArrowLeft")
    move(page, "omega", "1")
    open_tab(page, "How strong?")
    link = dialog(page, "Copy link")
    assert "whatif=Sr+3S1+3.3709" in link and "token" not in link
    other = page.context.new_page()
    other.goto(link)
    assert readout(settle(other)) == readout(page)
    assert all(pixels(other, plot) == pixels(page, plot) for plot in PLOTS)

    lines = download(other, "c6", "CSV").decode("utf-8-sig").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    row = next(r for r in rows if (r["n"], r["K"], r["omega"]) == ("44", "2", "1"))
    data = rx.load_dataset("2012").with_defect("Sr", "3S1", delta0=3.3709)
    pair = rx.Pair("Sr 44 3P1", dataset=data)
    assert float(row["c6_au"]) == approx(pair.c6(2, 1, "au"))
    assert (
        f"C6 = {rx.common.text.rounded(float(row['c6_au']), digits=3)} in atomic units"
        in readout(other)
    )
    png = download(other, "c6", "PNG")
    assert png.startswith(b"\x89PNG") and png == download(page, "c6", "PNG")
    assert "K = 2, Ω = 1" in download(other, "potential", "SVG").decode()
    assert "with_defect('Sr', '3S1', delta0=3.3709)" in dialog(other, "Show code")
    assert "@article{Vaillant2012" in dialog(other, "Cite")


@pytest.mark.parametrize("tab", ["whatif", exhaustive("blockade")])
def test_sliders_leave_the_values_of_a_link_alone(page, voila, tab):
    query = "v=2&atom=Sr&series=3S1&n=50&K=2&omega=2&theta_deg=12.5&dataset=2025"
    query += f"&whatif=Sr+3S1+3.37053&tab={tab}"
    visit(page, voila, f"{query}&rabi_mhz=2.2").wait_for_timeout(1000)
    assert dialog(page, "Copy link").endswith(f"?{query}&rabi_mhz=2.2")


# What WebKit does: it refuses a write to the clipboard unless it begins within a click.
ONLY_IN_A_CLICK = """
    Object.defineProperty(navigator, "platform", { value: "MacIntel" });
    const inClick = () => window.event?.type === "click" && !window.refuseAll;
    for (const name of ["write", "writeText"]) {
        const own = navigator.clipboard[name].bind(navigator.clipboard);
        navigator.clipboard[name] = (x) => (inClick() ? own(x) : Promise.reject(new Error()));
    }
    document.execCommand = () => false;"""


def test_the_link_is_copied_within_the_click(page, voila):
    page.add_init_script(ONLY_IN_A_CLICK)
    assert "tab=channels" in dialog(visit(page, voila, "tab=channels"), "Copy link")
    page.evaluate("window.refuseAll = true")
    page.get_by_text("Share", exact=True).click()
    page.get_by_role("button", name="Copy link").click()
    expect(page.locator(".rx-dialog")).to_contain_text("⌘C")


def test_a_sweep_is_saved_with_progress_and_can_be_cancelled(page, voila):
    plot, box = page.locator(".rx-plot-composition"), page.locator(".rx-sweep-dialog")
    downloads = []
    page.on("download", lambda file: downloads.append(file))

    def choose(label):
        plot.hover()
        plot.get_by_text("Save", exact=True).click()
        plot.get_by_role("button", name=label).click()
        expect(box.get_by_label("Frames")).to_have_value("41")

    visit(page, voila)
    choose("HTML")
    box.get_by_role("button", name="Save").click()
    until(lambda: box.locator("progress").evaluate("(bar) => bar.value") > 2, page)
    box.get_by_role("button", name="Cancel").click()
    move(page, "n", "ArrowRight")

    choose("GIF")
    box.locator("select").first.select_option("alone")
    settle(page)
    box.get_by_label("Sweep").select_option("theta_deg")
    box.get_by_label("Frames").fill("151")
    box.get_by_role("button", name="Save").click()
    expect(box).to_contain_text("from 2 to 150")
    box.get_by_label("Frames").fill("4")
    box.get_by_role("button", name="Save").click()
    until(lambda: downloads, page)
    (file,) = downloads
    assert file.suggested_filename == "rydexplore-composition-over-theta_deg-Sr-62-3S1.gif"
    with Image.open(file.path()) as gif:
        assert gif.n_frames == 4


@pytest.mark.exhaustive
def test_a_fast_drag_ends_on_the_final_value(page, voila):
    visit(page, voila, "series=1P1")
    box = page.locator(".rx-n [type=range]").bounding_box()
    page.mouse.move(box["x"] + 0.24 * box["width"], box["y"] + 8)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + 8, steps=40)
    page.mouse.up()
    n = page.locator(".rx-n [type=text]").input_value()
    expect(page.locator(".rx-readout")).to_contain_text(f"Sr {n} ¹P₁")
    final = pixels(settle(page), "potential")
    assert final == pixels(visit(page.context.new_page(), voila, f"series=1P1&n={n}"), "potential")
    assert int(n) > 70 and page.locator(".rx-n [type=text]").input_value() == n


def test_hover_click_pin_present_and_presets(page, voila):
    visit(page, voila, "series=1P1")
    image = page.locator(".rx-plot-c6 img")
    box = image.bounding_box()
    spot = {"x": box["width"] - 30, "y": 0.12 * box["height"]}  # the top curve, near n = 70
    image.hover(position=spot)
    expect(page.locator(".rx-plot-c6 .rx-tip")).to_contain_text("K = 2, Ω = 0")
    n = re.search(r"n: (\d+)", page.locator(".rx-plot-c6 .rx-tip").text_content())[1]
    page.get_by_role("button", name="More", exact=True).click()
    page.get_by_role("button", name="Pin this state").click()
    page.keyboard.press("Escape")
    expect(page.locator(".rx-plot-c6 .rx-legend")).to_contain_text("Sr n ¹P₁, K = 2, Ω = 2, 2012")
    image.click(position=spot)
    expect(page.locator(".rx-card-state")).to_have_text(f"Sr {n} ¹P₁ K = 2, Ω = 0")
    page.locator(".rx-plot-potential").get_by_role("button", name="Present").press("Enter")
    expect(page.locator(".rx-plot")).to_have_count(1)
    stage = settle(page).locator(".rx-stage").bounding_box()
    assert stage["width"] > 1300 and stage["height"] > 540
    page.get_by_role("button", name="Play n").click()
    expect(page.locator(".rx-card-state")).to_contain_text(re.compile("Sr [34]"))  # round again
    page.keyboard.press("Escape")
    expect(page.locator(".rx-plot")).to_have_count(3)
    move(page, "preset", "Fig. 7: Förster resonance")
    expect(page.locator(".rx-aside")).to_contain_text("36 ³S₁ + 37 ³S₁")


def test_a_drag_zooms_and_a_double_click_goes_back(page, voila):
    visit(page, voila, "series=3S1&n=61")
    image, whole = page.locator(".rx-plot-potential img"), pixels(page, "potential")
    box = image.bounding_box()
    page.mouse.move(box["x"] + 0.25 * box["width"], box["y"] + 0.6 * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 0.88 * box["height"], steps=5)
    page.mouse.up()
    expect(page.get_by_role("button", name="Zoom out")).to_be_visible()
    zoomed, link = pixels(settle(page), "potential"), dialog(page, "Copy link")
    _, left, right, bottom, top = parse_qs(urlsplit(link).query)["frame"][0].split()
    assert 2 < float(left) < float(right) < 4.5 and -1500 < float(bottom) < float(top) < 0
    other = visit(page.context.new_page(), voila, urlsplit(link).query)
    assert pixels(other, "potential") == zoomed != whole
    page.bring_to_front()
    tip, names = page.locator(".rx-plot-potential .rx-tip"), set()
    for height in range(1, 9):  # down the middle of the plot, across its lines
        image.hover(position={"x": box["width"] / 2, "y": box["height"] * height / 10})
        settle(page)
        if tip.is_visible():
            names.update(re.findall(r"^\d+ % (.*)", tip.text_content()))
    assert {"60 ³P₂ + 61 ³P₂", "60 ³P₁ + 61 ³P₂"} <= names
    image.dblclick()
    driving.until(lambda: pixels(settle(page), "potential") == whole, page)


@pytest.mark.exhaustive
def test_the_experiment_tabs(page, voila):
    visit(page, voila, "atom=171Yb&series=S+F%3D1/2&n=54.28&bfield=5&theta=90")
    open_tab(page, "In the lab?")
    expect(page.locator(".rx-readout")).to_contain_text("Blockade radius 5.697 ± 0.010 µm")
    expect(page.locator(".rx-attention")).to_contain_text("leaks at 3.11 µm")
    before, image = pixels(page, "rabi"), page.locator(".rx-plot-polar img")
    box = image.bounding_box()
    image.click(position={"x": 0.8 * box["width"], "y": 0.35 * box["height"]})
    driving.until(lambda: pixels(settle(page), "rabi") != before, page)
    link = parse_qs(urlsplit(dialog(page, "Copy link")).query)
    assert 20 < float(link["theta_deg"][0]) < 60 and 5 < float(link["r"][0]) < 8
    page.locator(".rx-detuning_mhz [type=range]").press("ArrowRight")
    expect(page.locator(".rx-plot-excitation img")).to_have_attribute("alt", re.compile("dressed"))
    assert b"free_both" in download(page, "rabi", "CSV")
    assert ".excitation_map()" in dialog(page, "Show code")
    page.locator(".rx-rabi_mhz [type=range]").press("ArrowRight")
    expect(page.locator(".rx-readout")).not_to_contain_text("5.697")
    page.locator(".rx-plot-rabi").get_by_role("button", name="Present").press("Enter")
    distance = page.locator(".rx-r [type=text]")
    before = distance.input_value()
    page.get_by_role("button", name="Play R").click()
    expect(distance).not_to_have_value(before)
    page.locator(".rx-plot-rabi").get_by_text("Save", exact=True).click()
    page.get_by_role("button", name="Animated GIF").click()
    swept = page.locator(".rx-sweep-dialog").get_by_label("Sweep")
    expect(swept).to_have_value("r")
    expect(swept).to_be_focused()
    page.keyboard.press("Escape")
    page.keyboard.press("Escape")
    expect(page.locator(".rx-plot")).to_have_count(4)
    visit(page, voila, "tab=blockade")
    open_tab(page, "Which state?", "Unlike pairs")
    move(page, "atom2", "Sr")
    move(page, "series2", "¹S₀")
    expect(page.locator(".rx-aside")).to_contain_text("C3/R³ is the largest term")
    move(page, "atom2", "Rb")
    expect(page.locator(".rx-aside")).to_contain_text("cannot exchange")


@pytest.mark.exhaustive
def test_upload_save_and_load_again(page, voila, tmp_path):
    visit(page, voila, "tab=fit&series=1S0")
    chooser, before = page.locator(".rx-filebox input"), readout(page)
    for name, content, message in (
        ("big.csv", b"#" * 20_000_000, "larger than 1 MB"),
        ("empty.csv", b"", "No levels found"),
        (
            "bad.csv",
            b"n;energy\n20;<b>x</b>\n21;45583\n22;45619\n",
            "Line 2: cannot read the energy '<b>x</b>'",
        ),
    ):
        (tmp_path / name).write_bytes(content)
        chooser.set_input_files(tmp_path / name)
        expect(page.locator(".rx-fit-message")).to_contain_text(message)
    assert readout(page) == before
    chooser.set_input_files(rx.EXAMPLE_LEVELS)
    expect(page.locator(".rx-aside")).to_contain_text("Every tab uses the entries")
    with page.expect_download() as event:
        page.get_by_role("button", name="Save fit").click()
    event.value.save_as(tmp_path / "saved.toml")
    fitted = readout(open_tab(page, "How strong?"))
    visit(page, voila, "tab=fit&series=1S0").locator(".rx-filebox input").set_input_files(
        tmp_path / "saved.toml"
    )
    expect(page.locator(".rx-fit-entry")).to_contain_text("from data set “own data”")
    expect(open_tab(page, "How strong?").locator(".rx-readout")).to_have_text(fitted)


def test_pasted_levels_are_previewed_asked_about_and_narrowed(page, voila):
    visit(page, voila, "tab=fit&series=3D2")
    mhz = [44870880, 54207372, 59574504, 63452486, 66249880, 69834979, 71905792, 73198097]
    rows = zip(
        [12, 14, 16, 18, 20, 24, 28, 32, 36, 40, 45, 50],
        mhz + [74056446, 74654968, 75178436, 75545219],
    )
    text = "\n".join(["n;<i>E May</i>;E June", *(f"{n};13{e};13{e + 9}" for n, e in rows)])
    page.locator(".rx-fit-paste textarea").fill(text)
    expect(page.locator(".rx-fit-message")).to_contain_text("two columns could be the energy")
    expect(page.locator(".rx-fit-preview")).to_contain_text("<i>E May</i>")
    page.locator(".rx-fit-column select").nth(1).select_option(label="energy")
    expect(page.locator(".rx-aside")).to_contain_text("looks perturbed")
    page.get_by_role("button", name=re.compile("Fit n = ")).click()
    expect(page.locator(".rx-readout")).to_contain_text("δ0 = 2.6")
    expect(page.locator(".rx-aside")).to_contain_text("n is outside")


@pytest.mark.exhaustive
def test_the_fields_view(page, voila):
    visit(page, voila, "atom=Rb&series=D3/2&n=59&tab=fields")
    expect(page.locator(".rx-readout")).to_contain_text("Blockade radius 10.7 µm")
    for name in ("efield", "bfield", "theta_deg"):
        before = pixels(page, "curves")
        page.locator(f".rx-{name} [type=range]").press(
            "PageUp" if name != "bfield" else "ArrowRight"
        )
        driving.until(lambda before=before: pixels(settle(page), "curves") != before, page)
    assert re.search("efield=.*bfield=", dialog(page, "Copy link"))
    assert "in_fields(" in dialog(page, "Show code")
    assert b"overlap" in download(page, "curves", "CSV")
    page.locator(".rx-efield [type=text]").fill("5")
    page.keyboard.press("Tab")
    expect(page.locator(".rx-efield .rx-problem")).to_contain_text("It works at")


@pytest.mark.parametrize("host", ["voila", exhaustive("lab")])
def test_the_first_screen_is_calm_and_fits(host, page, request):
    open_explorer(page, host, request)
    controls = page.locator(".rx-app :is(button, select, summary, .rx-slider)")
    in_sight = "(all) => all.filter((x) => x.checkVisibility({opacityProperty: true})).length"
    assert 10 < controls.evaluate_all(in_sight) <= 21
    assert not page.locator(".rx-attention").text_content()
    plots = page.locator(".rx-plots").bounding_box()
    assert plots["y"] + plots["height"] <= 768 - 24 * (host == "lab")  # above its status bar
    assert host == "lab" or page.locator(".rx-stage").first.bounding_box()["height"] > 0.65 * 768


@pytest.mark.parametrize(
    "width, height, theme",
    [
        (1366, 768, "dark"),
        exhaustive(390, 800, "light"),
        exhaustive(1920, 1080, "light"),
    ],
)
def test_layout_theme_and_text_alternatives(page, voila, width, height, theme):
    page.set_viewport_size({"width": width, "height": height})
    visit(page, voila, f"series=3D3&theme={theme}&n=%3Cimg+src%3Dx%3E")
    assert "<img src=x>" in page.locator(".rx-notice").text_content()
    assert page.locator(".rx-notice img").count() == 0
    app = page.locator(".rx-app").bounding_box()
    assert width == 390 or app["y"] + app["height"] <= height
    for item in page.locator(".rx-control:visible, .rx-card, .rx-plot").all():
        box = item.bounding_box()
        assert box["x"] >= 0 and box["x"] + box["width"] <= width
    assert page.locator(".rx-stage img").count() == 3
    for image in page.locator(".rx-stage img").all():
        assert "against" in image.get_attribute("alt") and "Shown:" in image.get_attribute("alt")
    corner = page.locator(".rx-stage img").first.evaluate(
        """(image) => {
            const pen = document.createElement('canvas').getContext('2d');
            pen.drawImage(image, 0, 0);
            return pen.getImageData(0, 0, 1, 1).data[0];
        }"""
    )
    assert (corner < 50) == (theme == "dark")
    page.locator(".rx-K select").focus()
    expect(page.locator(".rx-help")).to_contain_text("total angular momentum")
    page.keyboard.press("Tab")
    expect(page.locator(".rx-help")).to_contain_text("Ω is")


@pytest.mark.exhaustive
def test_a_binder_style_address_under_a_base_url(page):
    query = "v=2&atom=Sr&series=3P1&n=36&K=2&omega=2&dataset=2025&tab=channels"
    link = binder.link(query, "10.5281/zenodo.1")
    env = {"BINDER_PERSISTENT_REQUEST": "v2/zenodo/10.5281/zenodo.1"}
    with driving.binder_server(env=env) as server:
        urlpath = parse_qs(urlsplit(link).query)["urlpath"][0]
        page.goto(f"{server.origin}{driving.BASE}{urlpath}&token={server.token}")
        assert "Sr 36 ³P₁" in readout(settle(page))
        assert not page.locator("link[href^='https://']").count()
        assert not page.locator(".rx-notice").text_content()
        assert dialog(page, "Copy link") == link
    # Binder has now taken the whole server, so the way back is to launch it again.
    page.route("https://mybinder.org/**", lambda route: route.fulfill(body="launching"))
    page.locator(".rx-n [type=range]").press("ArrowRight")
    page.get_by_role("button", name="Bring this view back").click()
    expect(page).to_have_url(link)


@pytest.mark.exhaustive
@pytest.mark.skipif(sys.platform != "linux", reason="It reads the peak from /proc")
def test_the_largest_stark_map_fits_in_the_memory_that_binder_guarantees(page, voila):
    others = set(driving.kernels(voila))
    visit(page, voila, "atom=87Sr&series=S+F%3D9/2&n=57.6&tab=levels&bfield=5")
    (kernel,) = set(driving.kernels(voila)) - others
    peak_kb = Path(f"/proc/{kernel.pid}/status").read_text().partition("VmHWM:")[2].split()[0]
    assert page.locator(".rx-plot-stark img").is_visible() and int(peak_kb) < 450 * 1024
