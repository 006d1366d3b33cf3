"""Starts the real servers on loopback and drives them in Chromium, for tests and benchmarks."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import nbformat

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # as with no internet
]
BASE = "/user/someone/"
_direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def status(url):
    try:
        with _direct.open(url, timeout=10) as response:
            return response.status
    except urllib.error.HTTPError as error:
        return error.code


def _allow_ctrl_c():
    """A job in the background of a shell ignores it, and so would its children."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


class Server:
    """A server process. `url` is the first address with a token that it prints."""

    def __init__(self, command, folder, env=None):
        self.log = Path(folder) / "server.log"
        private = {
            f"JUPYTER{x}_DIR": f"{folder}/{x}" for x in ("_CONFIG", "_RUNTIME", "LAB_WORKSPACES")
        }
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                command,
                cwd=folder,
                env=os.environ | private | (env or {}),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                preexec_fn=_allow_ctrl_c if os.name == "posix" else None,
            )
        deadline = time.monotonic() + 90
        while self.process.poll() is None and time.monotonic() < deadline:
            if found := re.search(r"(http://127\.0\.0\.1:\d+)\S*token=(\w+)", self.log.read_text()):
                self.url, self.origin, self.token = found[0], found[1], found[2]
                try:
                    status(f"{self.origin}/api")
                    return
                except OSError:
                    pass
            time.sleep(0.1)
        self.process.kill()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def notebook(self, name, app="lab/tree"):
        return f"{self.origin}/{app}/{name}.ipynb?token={self.token}"

    def stop(self):
        """Ctrl-C, which on Windows cannot be sent to one process. Returns the exit code."""
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
        try:
            return self.process.wait(30)
        finally:
            self.process.kill()


@contextmanager
def running(command, env=None):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        server = Server(command, folder, env)
        try:
            yield server
        finally:
            server.stop()


@contextmanager
def binder_server(python=sys.executable, env=None, start=()):
    """A server as Binder runs it: under a base URL, with a token, beside the notebooks' folder."""
    with tempfile.TemporaryDirectory() as root:
        shutil.copytree(Path(__file__).parents[2] / "notebooks", f"{root}/notebooks")
        command = [*start, python, "-m", "jupyterlab", "--no-browser", "--allow-root", "-y"]
        command += ["--ip=127.0.0.1", f"--port={free_port()}", f"--ServerApp.root_dir={root}"]
        with running([*command, f"--ServerApp.base_url={BASE}"], env) as server:
            yield server


def write_notebook(path, *cells):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in cells])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, path)


def slow_explorer(seconds):
    """Code for an explorer that keeps its kernel busy for that long, at the step to n = 51."""
    return f"""
import time, rydexplore as rx
explorer = rx.explore(tab="channels")
explorer._store.subscribe(lambda s: time.sleep({seconds} * (s.n == 51)))
explorer"""


def kernels(server):
    """The kernels that `server` has running."""
    import psutil

    found = []
    for child in psutil.Process(server.process.pid).children(recursive=True):
        with suppress(psutil.Error):
            found += [child] if "ipykernel_launcher" in child.cmdline() else []
    return found


def until(condition, page=None, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "It did not happen in time."
        page.wait_for_timeout(100) if page else time.sleep(0.1)


def rydexplore(*options, env=None):
    command = [sys.executable, "-m", "rydexplore", "--no-browser", f"--port={free_port()}"]
    return running([*command, *options], env)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        yield browser
        browser.close()


def new_page(browser, width=1366, height=768, **device):
    context = browser.new_context(viewport={"width": width, "height": height}, **device)
    context.set_default_timeout(240_000)  # on a busy machine, the gate of a D state takes a minute
    context.add_init_script(path=Path(__file__).with_name("unanswered.js"))
    return context.new_page()


def close(page):
    """Close the tabs as a user does, so that they stop their kernels."""
    context = page.context
    for tab in context.pages:
        with suppress(Exception), tab.expect_event("close", timeout=5000):
            tab.close(run_before_unload=True)
    context.close()


SETTLED = """(state) => {
    const isComplete = (stage) => {
        const image = stage.querySelector('img');
        const fits = Math.abs(image.naturalWidth - stage.clientWidth) < 3
            && Math.abs(image.naturalHeight - stage.clientHeight) < 3;
        return stage.querySelector('.rx-message').textContent
            || (stage.ariaBusy !== 'true' && !image.hidden && image.complete && fits);
    };
    const stages = [...document.querySelectorAll('.rx-stage')];
    // A box holds a bare widget in the place of each child that is still being built.
    const isBuilt = !document.querySelector('.rx-page [class=lm-Widget]')
        && document.querySelectorAll('.rx-plot').length === stages.length;
    const isShown = document.querySelector('.rx-reason')
        || (isBuilt && stages.length && stages.every(isComplete));
    const isBusy = window.unanswered() || document.querySelector('.rx-app [aria-busy=true]');
    // The page takes a frame to show the last message, or to send one that it had held back.
    state.frames = isShown && !isBusy ? state.frames + 1 : 0;
    return state.frames > 2;
}"""


def settle(page, timeout=None):
    """Wait until the kernel has answered, and every plot is complete at the size of its place."""
    try:
        page.wait_for_function(SETTLED, arg={"frames": 0}, timeout=timeout)
    except Exception as error:
        with suppress(Exception):  # the page may have closed or frozen
            error.add_note(f"{page.url} shows: {page.inner_text('body', timeout=5000)!r}")
            error.add_note(f"{page.evaluate('window.unanswered()')} messages are unanswered.")
        raise
    return page


def run_notebook(page, url):
    """Open a notebook in JupyterLab or Notebook 7, and run all of it."""
    page.goto(url)
    page.wait_for_selector(".jp-Notebook .jp-Cell")
    page.wait_for_function("window.kernelHasAnswered")  # Notebook 7 shows “idle” before that
    idle = page.get_by_text(re.compile(r"\| Idle"))
    if "/lab/" not in url:  # Notebook 7 has no status bar
        idle = page.locator('.jp-Notebook-ExecutionIndicator[data-status="idle"]')
    idle.wait_for(state="attached")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
    return page


def open_tab(page, *titles):
    """Press a question, and then perhaps one of its panels."""
    for title in titles:
        button = page.locator(".rx-group, .rx-tab").get_by_role("button", name=title, exact=True)
        if "mod-active" not in button.get_attribute("class"):
            old_plots = page.locator(".rx-page > .rx-plots").element_handle()
            button.click()
            # A slow page still shows them, complete, after the kernel has answered.
            old_plots.wait_for_element_state("hidden")
        settle(page)
    return page


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def visit(page, server, query=""):
    page.goto(f"{server.url}&{query}")
    return settle(page)
