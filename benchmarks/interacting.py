"""The explorer in a real kernel and a real browser. All traffic stays on loopback."""

import os
import statistics
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil
from jupyter_client.manager import start_new_kernel
from playwright.sync_api import TimeoutError as PlaywrightTimeout

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import driving  # noqa: E402

# The same three plots under plain `interact`. Results are cached, so that θ only redraws.
PLAIN = """
from functools import cache
import ipywidgets as widgets, matplotlib.pyplot as plt, rydexplore as rx
scan = rx.Pair("Sr 50 1P1").scan()

@cache
def results(n):
    pair = rx.Pair(f"Sr {n} 1P1")
    return pair.angle_scan(), pair.potential()

@widgets.interact(n=widgets.IntSlider(50, 30, 70), theta=widgets.IntSlider(0, 0, 180))
def show(n, theta):
    _, axes = plt.subplots(1, 3, figsize=(13, 4))
    rx.plots.c6_vs_n(scan, n=n, ax=axes[0])
    rx.plots.composition(results(n)[0], 2, 2, theta_deg=theta, ax=axes[1])
    rx.plots.potential(results(n)[1], ax=axes[2])
    plt.show()
"""

# Times, in the page, from a key press to the frame after a picture matching `selector` has loaded.
STOPWATCH = """(selector) => {
    window.times = [];
    if (!window.watched) {
        let pressed = null;
        document.addEventListener('keydown', (event) => (pressed = event.timeStamp), true);
        document.addEventListener('load', (event) => {
            if (pressed === null || !event.target.matches(window.watched)) return;
            const since = pressed;
            pressed = null;
            requestAnimationFrame(() => window.times.push(performance.now() - since));
        }, true);
    }
    window.watched = selector;
}"""
POTENTIAL, COMPOSITION = ".rx-plot-potential img", ".rx-plot-composition img"
FINISHED = ".rx-plot-potential [aria-busy=false] img"


def _presses(page, control, selector, keys, ours=True):
    page.evaluate(STOPWATCH, selector)
    control.focus()
    for i, key in enumerate(keys):
        page.keyboard.press(key)
        page.wait_for_function("(count) => window.times.length > count", arg=i)
        if ours:
            driving.settle(page)
        page.wait_for_timeout(100)
    return statistics.median(page.evaluate("window.times"))


def latency(peers):
    right, left = ["ArrowRight"] * 15, ["ArrowLeft"] * 15
    with driving.chromium() as browser:
        with tempfile.TemporaryDirectory() as folder:
            notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(PLAIN)])
            notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(notebook, path := f"{folder}/plain.ipynb")
            port = f"--port={driving.free_port()}"
            command = [sys.executable, "-m", "voila", path, "--no-browser", "--token", port]
            with driving.running(
                [*command, "--Voila.ip=127.0.0.1"], {"OPENBLAS_NUM_THREADS": "1"}
            ) as server:
                page = driving.new_page(browser)
                for _ in range(3):  # Voilà now and then stalls on a page with `interact`
                    with suppress(PlaywrightTimeout):
                        page.goto(server.url)
                        page.wait_for_selector(".jp-RenderedImage img")
                        break
                handles = page.locator(".noUi-handle")
                plain_theta, plain_n = (
                    _presses(page, handles.nth(i), "img", right, ours=False) for i in (1, 0)
                )
                page.context.close()
        with driving.rydexplore() as server:
            page = driving.new_page(browser)
            page.goto(server.url)
            driving.settle(page)
            n, theta = (page.locator(f".rx-{name} .noUi-handle") for name in ("n", "theta_deg"))
            rows = [
                ("θ", plain_theta, _presses(page, theta, COMPOSITION, right)),
                ("n, all three plots", plain_n, _presses(page, n, POTENTIAL, right)),
            ]
            page.locator(".rx-series select").select_option(label="¹D₂")
            driving.settle(page)
            for name, title in (("K", "K"), ("omega", "Ω")):
                keys = ["ArrowDown"] * 2 + ["ArrowUp"] * 2 + ["ArrowDown"] * 2
                keys = keys if name == "K" else ["ArrowUp"] * 2 + ["ArrowDown"] * 4
                menu = page.locator(f".rx-{name} select")
                rows.append(
                    (f"{title}, all three plots", None, _presses(page, menu, POTENTIAL, keys))
                )
            page.goto(server.url)
            driving.settle(page)
            finished = _presses(page, n, FINISHED, left)
            rows.append(("n, until the non-perturbative curve is in", plain_n, finished))
    yield "Key press to changed pixels", "`interact`", "rydexplore", "Ratio"
    for title, plain, mine in rows:
        theirs = (f"{plain:.0f} ms", f"{plain / mine:.1f}×") if plain else ("", "")
        yield title, theirs[0], f"{mine:.0f} ms", theirs[1]


WANDER = """
import random
import rydexplore as rx
from rydexplore.explorer.panels import PANELS
explorer, chance = rx.explore(), random.Random(1)
store = explorer._store
every = [(row["atom"], row["series"]) for row in rx.catalogue()]

def visit():
    for atom, series in every:
        store.change(atom=atom, series=series)
        explorer.wait()

def wander(count):
    for i in range(count):
        atom, series = chance.choice(every)
        store.change(**chance.choice([
            {"n": chance.randint(20, 150)}, {"theta_deg": chance.randint(0, 180)},
            {"K": chance.randint(0, 6)}, {"omega": chance.randint(0, 6)},
            {"m1": chance.randint(-3, 3)}, {"atom": atom, "series": series},
            {"tab": chance.choice(["overview"] * 8 + list(PANELS))},
        ]))
        if i % 10 == 0:
            explorer.wait()
    explorer.wait()
"""


def memory(peers):
    manager, client = start_new_kernel(env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
    try:
        yield "One kernel", "Resident memory"
        for title, code in (
            ("With the explorer open", WANDER + "explorer.wait()"),
            ("After every series", "visit()"),
            ("After 1000 control changes", "wander(1000)"),
            ("After 2000", "wander(1000)"),
        ):
            reply = client.execute_interactive(code, timeout=900, output_hook=lambda _: None)
            if reply["content"]["status"] != "ok":
                raise RuntimeError("\n".join(reply["content"]["traceback"]))
            yield title, f"{psutil.Process(manager.provisioner.pid).memory_info().rss / 1e6:.0f} MB"
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def _class(threads, students=15, rounds=6):
    """Each student presses a key every two seconds: first on θ, then on n."""
    with (
        driving.rydexplore(env={"OPENBLAS_NUM_THREADS": str(threads)}) as server,
        driving.chromium() as browser,
    ):
        pages, received = [driving.new_page(browser) for _ in range(students)], []
        begun = time.monotonic()
        for page in pages:
            page.context.set_default_timeout(300_000)
            page.on(
                "websocket", lambda ws: ws.on("framereceived", lambda x: received.append(len(x)))
            )
            page.goto(server.url, wait_until="commit")
        for page in pages:
            driving.settle(page)
        row = [f"{time.monotonic() - begun:.0f} s"]
        for name, selector in (("theta_deg", COMPOSITION), ("n", POTENTIAL)):
            for page in pages:
                page.evaluate(STOPWATCH, selector)
                page.locator(f".rx-{name} .noUi-handle").focus()
            received.clear()
            for turn in range(rounds):
                for page in pages:
                    due = time.monotonic() + 2 / students
                    page.wait_for_function("(count) => window.times.length >= count", arg=turn)
                    page.keyboard.press("ArrowRight")
                    time.sleep(max(0, due - time.monotonic()))
            times = []
            for page in pages:
                page.wait_for_function("(count) => window.times.length >= count", arg=rounds)
                times += driving.settle(page).evaluate("window.times")
            median, slow = statistics.median(times), statistics.quantiles(times, n=10)[-1]
            row += [f"{median:.0f} ms, {slow:.0f} ms", f"{sum(received) / len(times) / 1e3:.0f} kB"]
        kernels = psutil.Process(server.process.pid).children()
        return [*row, f"{statistics.mean(k.memory_info().rss for k in kernels) / 1e6:.0f} MB"]


def classroom(peers):
    yield "15 explorers on one server", "1 BLAS thread each (as shipped)", "2 BLAS threads each"
    titles = (
        "All opened at once, until the last is complete",
        "θ: median, 90th percentile",
        "θ: bytes for a key press",
        "n: median, 90th percentile",
        "n: bytes for a key press",
        "Resident memory of a kernel",
    )
    yield from zip(titles, _class(1), _class(2))
