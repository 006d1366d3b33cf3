"""The servers, and what becomes of a page and its kernel when either of them goes."""

import re
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException
from pathlib import Path
from urllib.parse import parse_qs, urlsplit
from urllib.request import url2pathname

import driving
import pytest
from cases import exhaustive
from driving import kernels, settle, until, visit
from playwright.sync_api import expect

LAB = "--lab", "--folder=notebooks"
# An explorer whose results come just after the page has asked for the state of all widgets.
FINISHES_WHILE_LOADING = """
import threading, ipywidgets, rydexplore as rx
from rydexplore.explorer.view import worker

page_has_asked = threading.Event()
worker._pool.submit(page_has_asked.wait)
answer = ipywidgets.Widget._handle_control_comm_msg

def answer_and_finish(message):
    answer(message)
    page_has_asked.set()
    explorer.wait()

ipywidgets.Widget._handle_control_comm_msg = answer_and_finish
explorer = rx.explore("Sr 50 1D2", tab="resonances")
explorer"""


def step_n(page, to=None):
    page.locator(".rx-n [type=range]").press("ArrowRight")
    if to:
        expect(page.locator(".rx-readout")).to_contain_text(to)


@pytest.mark.parametrize("options", [(), exhaustive(LAB)])
def test_servers_need_the_token_keep_it_private_and_stop_cleanly(options, tmp_path, page):
    opened, stand_in = tmp_path / "opened", tmp_path / "browser"
    stand_in.write_text(f'#!/bin/sh\necho "$@" > {opened}.part && mv {opened}.part {opened}\n')
    stand_in.chmod(0o755)
    command = [sys.executable, "-m", "rydexplore", *options]
    with driving.running(command, {"BROWSER": str(stand_in)}) as server:
        address = f"{server.origin}/api/kernels/00000000-0000-0000-0000-000000000000"
        assert driving.status(address) == 403
        assert driving.status(f"{address}?token={server.token}") == 404
        if sys.platform == "linux":  # another loopback address, which 0.0.0.0 would answer on
            with pytest.raises(ConnectionRefusedError):
                socket.create_connection(("127.0.0.2", urlsplit(server.url).port), 5)
        until(opened.exists)
        assert server.token not in opened.read_text()
        redirect = Path(url2pathname(urlsplit(opened.read_text().strip()).path))
        assert redirect.parent.stat().st_mode & 0o077 == 0
        page.goto(opened.read_text().strip())
        page.get_by_role("heading", name=re.compile("rydexplore")).wait_for()
        assert "If no page opens" in server.log.read_text()
        page.wait_for_timeout(3000)  # a kernel that is stopped in its imports prints a traceback
        assert server.stop() == 0 and "Traceback" not in server.log.read_text()
        assert not redirect.exists()


def test_a_busy_port_is_refused_if_it_was_named_and_else_passed_over():
    command = [sys.executable, "-m", "rydexplore", "--no-browser"]
    with driving.running(command) as first, driving.running(command) as second:
        assert first.origin != second.origin
        named = [*command, f"--port={urlsplit(first.url).port}"]
        refused = subprocess.run(named, capture_output=True, text=True, timeout=60)
    assert refused.returncode and "no available port" in refused.stderr


@pytest.mark.parametrize(
    "options, setting",
    [
        (LAB, "c.IdentityProvider.token = c.PasswordIdentityProvider.token = ''"),
        exhaustive(LAB, "c.ServerApp.token = ''"),
        exhaustive(LAB, "c.ServerApp.token = 'theirs'"),
        exhaustive(LAB, "c.NotebookApp.token = ''"),
        exhaustive(LAB, "c.LabApp.token = ''"),
        exhaustive(LAB, "c.IdentityProvider.token = 'theirs'"),
        ((), "c.Voila.token = c.IdentityProvider.token = ''"),
    ],
)
def test_the_token_is_ours_whatever_the_users_settings_say(options, setting, tmp_path):
    for name in ("jupyter_server_config", "jupyter_lab_config", "jupyter_notebook_config", "voila"):
        (tmp_path / f"{name}.py").write_text(setting)
    with driving.rydexplore(*options, env={"JUPYTER_CONFIG_DIR": str(tmp_path)}) as server:
        address = f"{server.origin}/api/kernels/00000000-0000-0000-0000-000000000000"
        answers = [driving.status(f"{address}?token={x}") for x in ("", "theirs", server.token)]
    assert answers == [403, 403, 404]


@pytest.mark.exhaustive
def test_lab_stops_in_the_middle_of_a_request():
    answers = []

    def keep_asking(address):
        with suppress(OSError, HTTPException):  # until the server has gone
            while True:
                answers.append(driving.status(address))

    with ThreadPoolExecutor() as pool, driving.rydexplore(*LAB) as server:
        for _ in range(4):
            pool.submit(keep_asking, f"{server.origin}/api/contents?token={server.token}")
        until(lambda: answers.count(200) > 8)
        assert server.stop() == 0 and "Traceback" not in server.log.read_text()


def assert_leaves_no_kernel(options, page, modules, sign):
    """Serve with the folder `modules` on the path, and stop once the file `sign` is there."""
    with driving.rydexplore(*options, env={"PYTHONPATH": str(modules)}) as server:
        page.goto(server.url, wait_until="commit")
        until(sign.exists, page)
        (kernel,) = kernels(server)
        assert server.stop() == 0
        until(lambda: not kernel.is_running() or kernel.status() == "zombie")


@pytest.mark.parametrize("options", [(), exhaustive(LAB)])
def test_servers_stop_a_kernel_that_is_starting(options, tmp_path, page):
    started = tmp_path / "started"
    slow_start = f"import time\nopen({str(started)!r}, 'w').close()\ntime.sleep(60)"
    (tmp_path / "ipykernel_launcher.py").write_text(slow_start)
    assert_leaves_no_kernel(options, page, modules=tmp_path, sign=started)


@pytest.mark.exhaustive
@pytest.mark.parametrize("options", [(), LAB])
def test_servers_stop_a_kernel_that_jupyter_does_not_list_yet(options, tmp_path, page):
    launched = tmp_path / "launched"
    slow_launch = f"""
import asyncio, pathlib
from jupyter_client.provisioning import LocalProvisioner

async def linger(self, **options):
    pathlib.Path({str(launched)!r}).touch()
    await asyncio.sleep(2)

LocalProvisioner.post_launch = linger"""
    (tmp_path / "sitecustomize.py").write_text(slow_launch)
    assert_leaves_no_kernel(options, page, modules=tmp_path, sign=launched)


@pytest.mark.exhaustive
def test_lab_lets_a_working_kernel_end_in_order(tmp_path, page):
    ready, ended = tmp_path / "ready", tmp_path / "ended"
    code = f"""
import atexit, pathlib, time
atexit.register(pathlib.Path({str(ended)!r}).touch)
pathlib.Path({str(ready)!r}).touch()
time.sleep(60)"""
    with driving.rydexplore(*LAB) as server:
        driving.write_notebook(server.log.parent / "notebooks" / "work.ipynb", code)
        driving.run_notebook(page, server.notebook("work"))
        until(ready.exists, page)
        assert server.stop() == 0 and ended.exists()


@pytest.mark.exhaustive
def test_a_reload_keeps_the_view_and_a_closed_page_frees_its_kernel(page, voila):
    step_n(visit(page, voila, "series=3S1&theme=dark"), "Sr 51 ³S₁")
    expect(page).to_have_url(re.compile("n=51"))
    query = parse_qs(urlsplit(page.url).query)
    assert "token" not in query and query["theme"] == ["dark"]
    (first,) = kernels(voila)
    page.reload()
    expect(settle(page).locator(".rx-readout")).to_contain_text("Sr 51 ³S₁")
    (second,) = kernels(voila)
    assert second != first
    page.close(run_before_unload=True)
    until(lambda: not kernels(voila), seconds=8)  # sooner than the server would by itself


@pytest.mark.exhaustive
def test_only_a_vanished_page_loses_its_kernel(browser, page, lab):
    """An open page keeps its kernel, and so does a notebook whose tab is closed."""
    notebook, vanishing = driving.new_page(browser), driving.new_page(browser)
    settle(driving.run_notebook(notebook, lab.notebook("explorer")))
    notebook.context.close()
    page.goto(lab.notebook("explorer", "voila/render"))
    settle(page)
    kept = set(kernels(lab))
    vanishing.goto(lab.notebook("explorer", "voila/render"))
    settle(vanishing)
    assert len(kept) == 2 and len(kernels(lab)) == 3
    vanishing.context.close()
    until(lambda: set(kernels(lab)) == kept, page)
    step_n(page, "Sr 62")


@pytest.mark.exhaustive
def test_a_dead_kernel_greys_the_page_and_one_button_brings_the_view_back(page, voila):
    until(lambda: not kernels(voila))
    visit(page, voila, "series=1D2&n=60&tab=channels")
    (kernel,) = kernels(voila)
    notice = page.locator(".rx-lost-notice")

    kernel.suspend()
    try:
        step_n(page)
        expect(notice).to_be_visible(timeout=10_000)
    finally:
        kernel.resume()
    expect(notice).to_have_count(0)
    expect(page.locator(".rx-readout")).to_contain_text("Sr 61 ¹D₂")
    expect(page).to_have_url(re.compile("n=61"))
    expect(page.locator(".rx-n [type=range]")).to_be_focused(timeout=5000)  # so the keys work on

    page.wait_for_timeout(1000)
    kernel.kill()
    step_n(page)
    expect(notice).to_contain_text("lost its kernel", timeout=10_000)
    assert page.locator(".rx-app.rx-lost").count() == notice.locator("button").count() == 1
    page.wait_for_timeout(2000)
    traffic = []  # a host would take any for use, and keep the server
    page.on("request", lambda request: traffic.append(request.url))
    page.evaluate("window.sent = 0")
    page.wait_for_timeout(5000)
    assert traffic == [] and page.evaluate("window.sent") == 0
    with page.expect_navigation():
        notice.locator("button").click()
    expect(settle(page).locator(".rx-readout")).to_contain_text("Sr 61 ¹D₂")
    assert page.locator(".rx-plot-parts img").is_visible()


@pytest.mark.exhaustive
def test_a_long_calculation_is_not_a_dead_kernel_but_one_that_freezes_in_it_is(page, lab):
    before = set(kernels(lab))
    driving.write_notebook(lab.log.parent / "notebooks" / "slow.ipynb", driving.slow_explorer(22))
    page.goto(lab.notebook("slow", "voila/render"))
    step_n(settle(page))
    (kernel,) = set(kernels(lab)) - before
    for _ in range(28):  # for longer than the server's grace
        page.wait_for_timeout(500)
        assert not page.locator(".rx-lost").count()
    expect(page.locator(".rx-busy-notice")).to_contain_text("The kernel is busy")
    kernel.suspend()  # the server goes on saying that it is busy
    try:
        expect(page.locator(".rx-lost-notice")).to_be_visible(timeout=10_000)
    finally:
        kernel.resume()
    expect(page.locator(".rx-lost-notice, .rx-busy-notice")).to_have_count(0)
    step_n(page, "Sr 52")


@pytest.mark.exhaustive
def test_a_page_that_is_slow_to_load_keeps_its_kernel(page):
    """Until its notebook has run, the server knows of no connection to it."""
    with driving.rydexplore(*LAB, env={"RYDEXPLORE_GRACE": "6"}) as server:
        code = "import time, rydexplore as rx\ntime.sleep(8)\nrx.explore(tab='channels')"
        driving.write_notebook(server.log.parent / "notebooks" / "late.ipynb", code)
        page.goto(server.notebook("late", "voila/render"))
        step_n(settle(page), "Sr 51")


@pytest.mark.exhaustive
def test_results_that_come_while_the_page_is_loading_are_shown(page, lab):
    def slowly(route):
        page.wait_for_timeout(1000)
        route.continue_()

    page.route("**/jupyterlab-manager/static/**", slowly)  # the code of the standard widgets
    driving.write_notebook(lab.log.parent / "notebooks" / "early.ipynb", FINISHES_WHILE_LOADING)
    page.goto(lab.notebook("early", "voila/render"))
    expect(page.locator(".rx-aside")).to_contain_text("Förster")
    expect(page.locator(".rx-readout")).to_contain_text("C6 =")


@pytest.mark.exhaustive
def test_the_page_asks_the_internet_for_nothing(page, voila, lab):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    for server, url in (voila, voila.url), (lab, lab.notebook("explorer", "voila/render")):
        page.goto(url)
        settle(page)
        assert any(x.startswith(server.origin) for x in asked)
    own = (voila.origin, lab.origin, "blob:", "data:")
    assert [x for x in asked if not x.startswith(own)] == []


@pytest.mark.exhaustive
def test_notebook_7(page, lab):
    settle(driving.run_notebook(page, lab.notebook("explorer", "notebooks")))
    step_n(page, "Sr 62")
    assert settle(page).locator(".rx-stage img:visible").count() == 3


def test_lab_opens_on_a_welcome_that_lists_every_notebook(page, lab):
    page.goto(lab.url)
    expect(page.get_by_role("heading", name="Welcome to rydexplore")).to_be_visible()
    listed = page.locator(".jp-MarkdownOutput a[href*=ipynb]").count()
    news = f"{lab.origin}/lab/api/settings/@jupyterlab/apputils-extension:notification"
    assert page.request.get(news).json()["schema"]["properties"]["fetchNews"]["default"] == "false"
    page.wait_for_timeout(1500)
    assert not page.get_by_text("Jupyter news").count()
    shipped = list((lab.log.parent / "notebooks").glob("[0-9cep]*.ipynb"))
    assert listed == len(shipped) - 1  # all but itself
