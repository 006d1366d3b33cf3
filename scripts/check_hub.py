"""A teacher and a student on a real JupyterHub, on loopback. Run it with pytest."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import driving
import pytest
from driving import kernels, settle, until
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parent.parent
CONFIG = """
c.JupyterHub.bind_url = "http://127.0.0.1:{ports[0]}/class/"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{ports[1]}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{ports[2]}"
c.JupyterHub.authenticator_class = "dummy"
c.DummyAuthenticator.password = "lesson"
c.Authenticator.allowed_users = {{"teacher", "student"}}
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = "{folder}/{{username}}"
c.Spawner.args = ["--allow-root", "--ServerApp.jpserver_extensions={extension}=True"]
c.Spawner.http_timeout = 120
c.Spawner.environment = {{"RYDEXPLORE_PAGE": "explorer.ipynb", "OPENBLAS_NUM_THREADS": "1"}}
"""


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    folder, ports = tmp_path_factory.mktemp("hub"), [driving.free_port() for _ in range(3)]
    extension = "rydexplore.command.closed_pages"
    config = CONFIG.format(ports=ports, folder=folder, extension=extension)
    (folder / "jupyterhub_config.py").write_text(config)
    for user in ("teacher", "student"):
        shutil.copytree(ROOT / "notebooks", folder / user)
        driving.write_notebook(folder / user / "slow.ipynb", driving.slow_explorer(9))
    env = os.environ | {"no_proxy": "127.0.0.1"}
    process = subprocess.Popen([sys.executable, "-m", "jupyterhub"], cwd=folder, env=env)
    url = f"http://127.0.0.1:{ports[0]}/class/"

    def is_up():
        with suppress(OSError):
            return driving.status(f"{url}hub/login") == 200

    try:
        until(is_up, seconds=90)
        yield SimpleNamespace(url=url, process=process)
    finally:
        process.terminate()
        process.wait(60)


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=30_000)
    with driving.chromium() as browser:
        yield browser


def log_in(browser, url, user):
    page = driving.new_page(browser)
    page.goto(url)
    page.get_by_label("Username").fill(user)
    page.get_by_label("Password").fill("lesson")
    page.get_by_role("button", name="Sign in").click()
    return page


def copy_link(page):
    page.get_by_text("Share", exact=True).click()
    page.get_by_role("button", name="Copy link").click()
    expect(page.locator(".rx-dialog textarea")).not_to_have_value("")
    return page.locator(".rx-dialog textarea").input_value()


def step_n(page):
    settle(page).locator(".rx-n [type=range]").press("ArrowRight")


def test_a_teachers_link_opens_for_a_student(hub, browser):
    page = f"{hub.url}hub/user-redirect/voila/render/explorer.ipynb"
    teacher = log_in(browser, f"{page}?v=2&series=3P1&n=40", "teacher")
    link = copy_link(settle(teacher))
    assert link == f"{page}?v=2&atom=Sr&series=3P1&n=40&K=2&omega=2&dataset=2025"
    student = settle(log_in(browser, link, "student"))
    assert "/user/student/" in student.url
    assert len({x.locator(".rx-readout").text_content() for x in (teacher, student)}) == 1
    assert not student.locator("link[href^='https://']").count()
    driving.close(student)
    until(lambda: len(kernels(hub)) == 1, teacher)  # the closed page has stopped its own

    driving.run_notebook(teacher, f"{hub.url}user/teacher/lab/tree/explorer.ipynb")
    assert copy_link(settle(teacher)).startswith(f"{page}?")
    driving.close(teacher)


def test_a_busy_kernel_is_waited_for_and_a_dead_one_is_replaced(hub, browser):
    page = log_in(browser, f"{hub.url}hub/user-redirect/voila/render/slow.ipynb", "student")
    step_n(page)
    for _ in range(16):
        page.wait_for_timeout(500)
        assert not page.locator(".rx-lost").count()
    settle(page)

    others = set(kernels(hub))
    page.goto(f"{hub.url}user/student/voila/render/explorer.ipynb?series=1D2&n=60&tab=channels")
    step_n(page)
    expect(page).to_have_url(re.compile("n=61"))
    (kernel,) = set(kernels(hub)) - others
    kernel.kill()
    page.locator(".rx-n [type=range]").press("ArrowRight")
    with page.expect_navigation():
        page.get_by_role("button", name="Bring this view back").click()
    expect(settle(page).locator(".rx-readout")).to_contain_text("Sr 61 ¹D₂")
