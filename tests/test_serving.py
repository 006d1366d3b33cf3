"""The servers, and what becomes of a page and its kernel when either of them goes."""

import re
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException
from pathlib import Path
from urllib.parse import parse_qs, urlsplit
from urllib.request import url2pathname

import driving
import nbformat
import pytest
from driving import kernels, settle, until, visit
from playwright.sync_api import expect

BOTH = pytest.mark.parametrize("options", [(), ("--lab", "--folder=notebooks")])


def step_n(page, to=None):
    page.locator(".rx-n .noUi-handle").press("ArrowRight")
    if to:
        expect(page.locator(".rx-readout")).to_contain_text(to)


@BOTH
def test_servers_need_the_token_keep_it_private_and_stop_cleanly(options, tmp_path):
    opened, stand_in = tmp_path / "opened", tmp_path / "browser"
    stand_in.write_text(f'#!/bin/sh\necho "$@" > {opened}.part && mv {opened}.part {opened}\n')
    stand_in.chmod(0o755)
    command = [sys.executable, "-m", "rydexplore", "--port=0", *options]
    with driving.running(command, {"BROWSER": str(stand_in)}) as server:
        address = f"{server.origin}/api/kernels/00000000-0000-0000-0000-000000000000"
        assert driving.status(address) == 403
        assert driving.status(f"{address}?token={server.token}") == 404
        if sys.platform == "linux":  # another loopback address, which 0.0.0.0 would answer on
            with pytest.raises(ConnectionRefusedError):
                socket.create_connection(("127.0.0.2", urlsplit(server.url).port), 5)
        until(opened.exists)
        assert server.token not in opened.read_text()
        file = Path(url2pathname(urlsplit(opened.read_text().strip()).path))
        assert f"0;url={server.url}" in file.read_text()
        assert file.parent.stat().st_mode & 0o077 == 0
        assert server.stop() == 0 and "Traceback" not in server.log.read_text()
        assert not file.exists()


def test_lab_stops_in_the_middle_of_a_request():
    answers = []

    def keep_asking(address):
        with suppress(OSError, HTTPException):  # until the server has gone
            while True:
                answers.append(driving.status(address))

    with ThreadPoolExecutor() as pool, driving.rydexplore("--lab", "--folder=notebooks") as server:
        for _ in range(4):
            pool.submit(keep_asking, f"{server.origin}/api/contents?token={server.token}")
        until(lambda: answers.count(200) > 8)
        assert server.stop() == 0 and "Traceback" not in server.log.read_text()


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

    page.wait_for_timeout(1000)
    kernel.kill()
    step_n(page)
    expect(notice).to_contain_text("lost its kernel", timeout=10_000)
    assert page.locator(".rx-app.rx-lost").count() == notice.locator("button").count() == 1
    with page.expect_navigation():
        notice.locator("button").click()
    expect(settle(page).locator(".rx-readout")).to_contain_text("Sr 61 ¹D₂")
    assert page.locator(".rx-plot-parts img").is_visible()


def test_a_long_calculation_is_not_a_dead_kernel(page, lab):
    slow = """
import time, rydexplore as rx
explorer = rx.explore(tab="channels")
explorer._store.subscribe(lambda s: time.sleep(11 * (s.n == 51)))
explorer"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(slow)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, lab.log.parent / "notebooks" / "slow.ipynb")
    page.goto(lab.notebook("slow", "voila/render"))
    step_n(settle(page))
    for _ in range(21):
        page.wait_for_timeout(500)
        assert not page.locator(".rx-lost").count()
    step_n(page, "Sr 52")


def test_notebook_7(page, lab):
    settle(driving.run_notebook(page, lab.notebook("explorer", "notebooks")))
    step_n(page, "Sr 62")
    assert settle(page).locator(".rx-stage img:visible").count() == 3


def test_lab_opens_on_a_welcome_that_lists_every_notebook(page, lab):
    page.goto(lab.url)
    expect(page.get_by_role("heading", name="Welcome to rydexplore")).to_be_visible()
    listed = page.locator(".jp-MarkdownOutput a[href*=ipynb]").count()
    assert listed == len(list((lab.log.parent / "notebooks").glob("[1-9ep]*.ipynb")))
