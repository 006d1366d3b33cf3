"""The explorer in a real kernel and a real browser. All traffic stays on loopback."""

import gc
import os
import re
import statistics
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
from jupyter_client.manager import start_new_kernel
from playwright.sync_api import TimeoutError as PlaywrightTimeout

import rydexplore as rx
from rydexplore.command.serve import KERNEL_SETTINGS
from rydexplore.explorer.panels import PANELS

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "support"))
import driving  # noqa: E402

# The same three plots under plain `interact`. Results are cached, so that θ only redraws.
PLAIN = """
from functools import cache
import ipywidgets as widgets, matplotlib.pyplot as plt, rydexplore as rx
import numpy as np
scan = rx.Pair("Sr 61 3S1").scan(range(30, 80))

@cache
def results(n):
    pair = rx.Pair(f"Sr {n} 3S1")
    r = np.geomspace(*pair.perturbative_curves(1.0).focus, 64)
    return pair.angle_scan(), pair.potential(r, tolerance=0.01)

@widgets.interact(n=widgets.IntSlider(61, 30, 79), theta=widgets.IntSlider(45, 0, 180))
def show(n, theta):
    _, axes = plt.subplots(1, 3, figsize=(13.5, 5.8))
    rx.plots.c6_vs_n(scan, n=n, ax=axes[0])
    rx.plots.composition(results(n)[0], 2, 2, theta_deg=theta, ax=axes[1])
    rx.plots.potential(results(n)[1], ax=axes[2])
    plt.show()
"""

# Times, in the page, from a key press or a drag to the frame after a picture has loaded.
STOPWATCH = """(selector) => {
    window.times = [];
    if (!window.watched) {
        let pressed = null;
        const start = (event) => (pressed = event.timeStamp);
        document.addEventListener('keydown', start, true);
        document.addEventListener('pointermove', (event) => event.buttons && start(event), true);
        document.addEventListener('load', (event) => {
            if (pressed === null || !event.target.matches(window.watched)) return;
            const since = pressed;
            pressed = null;
            requestAnimationFrame(() => window.times.push(performance.now() - since));
        }, true);
    }
    window.watched = selector;
}"""
COMPOSITION = ".rx-plot-composition img"
FINISHED = ".rx-plot-potential [aria-busy=false] img"
ANY_POTENTIAL = ".rx-plot-potential img"
STEPPED = {
    "Sr 61 ³S₁": "v=2&series=3S1&n=61",
    "Sr 70 ¹P₁": "v=2&series=1P1&n=70",
    "Ca 61 ¹S₀": "v=2&atom=Ca&series=1S0&n=61",
    "Yb 80 ¹S₀": "v=2&atom=Yb&series=1S0&n=80",
}
WITH_LINES = ".rx-plot-potential img[alt*=diagonalized]"
CLOUDS = ".rx-plot-clouds img"
LAST_DIAGRAM = ".rx-plot-pair-levels [aria-busy=false] img"
TURNS = 21  # of each of two pages that are compared
REST_MS = 500  # between turns, in which a page computes its next step ahead
JUMPS = (2, -4, 5, -6, 7)  # to values that are neither cached nor computed ahead
# A stalled page with `interact` is given up early and opened anew, which is quicker than waiting.
PLAIN_TRIES = 6
PLAIN_LOAD_MS = 20_000  # for the page, which waits for its kernel
PLAIN_SHOW_MS = 10_000  # then for its plot, and for its sliders
# Starts the stopwatch, and moves a slider by some steps at once.
MOVE = """(handle, steps) => {
    document.dispatchEvent(new KeyboardEvent('keydown'));
    handle.valueAsNumber += steps;
    handle.dispatchEvent(new Event('input'));
}"""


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


def _open_plain(browser, server):
    """Voilà now and then stalls on a page with `interact`, or leaves out its sliders."""
    for _ in range(PLAIN_TRIES):
        page = driving.new_page(browser)
        with suppress(PlaywrightTimeout):
            page.goto(server.url, timeout=PLAIN_LOAD_MS)
            for selector in (".jp-RenderedImage img", ".noUi-handle"):
                page.wait_for_selector(selector, timeout=PLAIN_SHOW_MS)
            return page
        driving.close(page)
    raise RuntimeError("Voilà did not show the page with `interact`.")


def latency(peers):
    left = ["ArrowLeft"] * 15
    with driving.chromium() as browser:
        with tempfile.TemporaryDirectory() as folder:
            driving.write_notebook(path := f"{folder}/plain.ipynb", PLAIN)
            port = f"--port={driving.free_port()}"
            command = [sys.executable, "-m", "voila", path, "--no-browser", "--token", port]
            with driving.running(
                [*command, "--Voila.ip=127.0.0.1"], {"OPENBLAS_NUM_THREADS": "1"}
            ) as server:
                page = _open_plain(browser, server)
                handles = page.locator(".noUi-handle")
                plain_theta, plain_n = (
                    _presses(page, handles.nth(i), "img", left, ours=False) for i in (1, 0)
                )
                page.context.close()
        now = _first_screen(browser)
    yield "From a key press to the new picture", "rydexplore", "`interact`", "Ratio"
    titles = "A step of θ", "A step of n", "A jump of n"
    for title, ours, plain in zip(titles, now, (plain_theta, plain_n, plain_n)):
        yield title, f"{ours:.0f} ms", f"{plain:.0f} ms", f"{plain / ours:.1f}×"


def _first_screen(browser):
    """Milliseconds for a step of θ, a step of n, and a jump of n, which is not computed ahead."""
    with driving.rydexplore() as server:
        page = driving.visit(driving.new_page(browser), server)
        n, theta = (page.locator(f".rx-{name} [type=range]") for name in ("n", "theta_deg"))
        steps = [
            _presses(page, theta, COMPOSITION, ["ArrowRight"] * 15),
            _presses(page, n, FINISHED, ["ArrowLeft"] * 15),
        ]
        driving.close(page)
        return *steps, _jumps(driving.visit(driving.new_page(browser), server), FINISHED)


def _jumps(page, selector):
    """Median milliseconds. The page must be new, or its cache would have some of them."""
    times = []
    for step in JUMPS:
        page.evaluate(STOPWATCH, selector)
        page.locator(".rx-n [type=range]").evaluate(MOVE, step)
        page.wait_for_function("() => window.times.length")
        times += driving.settle(page).evaluate("window.times")
    driving.close(page)
    return statistics.median(times)


def _key(page, slider, key, selector):
    """A page that times a picture, and a move on it."""
    page.locator(f".rx-{slider} [type=range]").focus()
    page.evaluate(STOPWATCH, selector)
    return page, lambda i: page.keyboard.press(key)


def _drag(page):
    """The same for an atom. The pointer is left down."""
    box = page.locator(CLOUDS).bounding_box()
    x, y = box["x"] + 0.7 * box["width"], box["y"] + 0.3 * box["height"]
    page.mouse.move(x, y)
    page.mouse.down()
    driving.settle(page).evaluate(STOPWATCH, CLOUDS)
    return page, lambda i: page.mouse.move(x + 2 * (i + 1), y + 8 * (i + 1))


def _in_turn(*timed):
    """Median milliseconds on each page. They take turns, so that a slow minute hits them alike."""
    for i in range(TURNS):
        for page, move in timed:
            move(i)
            page.wait_for_function("(count) => window.times.length > count", arg=i)
            driving.settle(page).wait_for_timeout(REST_MS)
    return [statistics.median(page.evaluate("window.times")) for page, _ in timed]


def atoms(peers):
    yield "On the tab Atoms", "Time", "The first screen", "Ratio"
    states = {"Sr 61 ³S₁": "", "¹⁷¹Yb 54.28 S F=1/2": "v=2&atom=171Yb&series=S+F%3D1/2&n=54.28"}
    with driving.chromium() as browser, driving.rydexplore() as server:
        for title, query in states.items():
            # A page for each, so that neither finds the other's results.
            first, why = (driving.visit(driving.new_page(browser), server, query) for _ in range(2))
            driving.open_tab(why, "Why?")
            drags = _in_turn(_drag(why), _key(first, "theta_deg", "ArrowRight", COMPOSITION))
            why.mouse.up()
            driving.settle(why)
            steps = _in_turn(
                _key(why, "n", "ArrowLeft", LAST_DIAGRAM), _key(first, "n", "ArrowLeft", FINISHED)
            )
            driving.close(first)
            driving.close(why)
            rows = {"a drag, beside a step of θ": drags, "a step of n": steps}
            for what, (own, usual) in rows.items():
                yield f"{title}: {what}", f"{own:.0f} ms", f"{usual:.0f} ms", f"{own / usual:.2f}"


def multipoles(peers):
    """The first screen, beside a page with the paper's data and approximation."""
    yield "After a key press on n", "Every multipole", "Dipoles only, 2012", "Ratio"
    with driving.chromium() as browser, driving.rydexplore() as server:
        yield from compare_steps(browser, (server, ""), (server, "&dataset=2012&quadrupole=0"))


def compare_steps(browser, *views):
    """Each view is a server, and what its links add to the state."""
    for title, query in STEPPED.items():
        for picture, selector in (("first", ANY_POTENTIAL), ("complete", FINISHED)):
            pages = [driving.visit(driving.new_page(browser), x, query + more) for x, more in views]
            own, other = _in_turn(*(_key(page, "n", "ArrowLeft", selector) for page in pages))
            for page in pages:
                driving.close(page)
            yield f"{title}: {picture}", f"{own:.0f} ms", f"{other:.0f} ms", f"{own / other:.2f}"


def _opening(browser, url, is_complete, tries=5):
    """Median seconds until a new visitor sees anything, and until the page is complete."""
    times = []
    for _ in range(tries):
        page = driving.new_page(browser)
        page.goto(url, wait_until="commit")
        is_complete(page)
        first = "performance.getEntriesByName('first-contentful-paint')[0].startTime"
        times.append(page.evaluate(f"[{first}, performance.now()]"))
        driving.close(page)
    return np.median(times, axis=0) / 1e3


def opening(peers):
    """Beside the least that Voilà can do: one line of text, on the same page and server."""
    yield "A new page, with an empty cache", "First words", "Complete", "Ratio"
    with driving.chromium() as browser, driving.rydexplore("--lab", "--folder=.") as server:
        code = "import ipywidgets\nipywidgets.HTML('Hello')"
        driving.write_notebook(server.log.parent / "bare.ipynb", code)
        bare, own = (server.notebook(name, "voila/render") for name in ("bare", "explorer"))
        least = _opening(browser, bare, lambda page: page.get_by_text("Hello").wait_for())
        ours = _opening(browser, own, driving.settle)
    for title, (first, whole) in (("One widget of text", least), ("The explorer", ours)):
        yield title, f"{first:.1f} s", f"{whole:.1f} s", f"{whole / least[1]:.1f}"


def crowded(peers):
    yield "A crowded state, after a key press on n", "First diagonalized lines", "Complete"
    states = {
        "¹⁷¹Yb 54.28 S F=1/2": "v=2&atom=171Yb&series=S+F%3D1/2&n=54.28",
        "Cs 64 P3/2": "v=2&atom=Cs&series=P3/2&n=64",
    }
    with driving.chromium() as browser, driving.rydexplore() as server:
        for title, query in states.items():
            times = (
                _jumps(driving.visit(driving.new_page(browser), server, query), selector)
                for selector in (WITH_LINES, FINISHED)
            )
            yield title, *(f"{x:.0f} ms" for x in times)


def _step(state, name, values=None, **options):
    """Median seconds to a complete view, and the longest that the controls were blocked."""
    gc.freeze()  # the explorers of earlier steps, which a user's kernel would not hold
    explorer = rx.explore(state, **options)
    explorer._look_ahead = lambda *_: None
    explorer.wait()
    s, blocked, whole = explorer._store.selection, [], []
    levels = list(s.levels(s.atom, s.series))
    for value in values or levels[levels.index(s.n) + 1 :][:9]:
        begun = time.perf_counter()
        explorer._store.change(**{name: value})
        blocked.append(time.perf_counter() - begun)
        explorer.wait()
        whole.append(time.perf_counter() - begun)
    return statistics.median(whole), max(blocked)


def steps(peers):
    yield "A step of a slider, in the kernel", "Time", "Ratio"
    first = _step("Sr 61 3S1", "n")[0]
    yield "n of Sr ³S₁", f"{1e3 * first:.0f} ms", "1"
    for state in ("Yb 50 3S1", "Yb 50 1S0", "171Yb 54.28 S F=1/2", "87Sr 61 3S1 F=11/2"):
        seconds = _step(state, "n", dataset="multichannel")[0]
        yield (
            f"n or ν, from multichannel {state}",
            f"{1e3 * seconds:.0f} ms",
            f"{seconds / first:.1f}",
        )
    pairs = [rx.Pair(f"Sr {n} 3S1") for n in range(71, 91)]
    for pair in pairs:
        pair.c6()
    begun = time.perf_counter()
    for pair in pairs:
        pair.c6_interval()
    seconds = (time.perf_counter() - begun) / len(pairs)
    yield (
        "`c6_interval`, beside the step of Sr ³S₁",
        f"{1e3 * seconds:.0f} ms",
        f"{seconds / first:.2f}",
    )


def blocking(peers):
    yield "Longest block of the controls", "Tab", "Time"
    for state in ("Sr 61 3S1", "Sr 50 3D3"):
        times = {tab: _step(state, "n", [52, 53, 60, 75, 45], tab=tab)[1] for tab in PANELS}
        for tab in sorted(times, key=times.get)[:-3:-1]:
            yield state, PANELS[tab].title, f"{1e3 * times[tab]:.0f} ms"


WANDER = """
import random
import rydexplore as rx
from rydexplore.explorer.panels import PANELS
explorer, chance = rx.explore(), random.Random(1)
store = explorer._store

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

def tour(atom, series, n):
    for tab in PANELS:
        store.change(dataset="multichannel", atom=atom, series=series, n=n, tab=tab)
        explorer.wait()
    for tab in ("fields", "blockade"):
        store.change(tab=tab, efield=0.05, bfield=5, theta_deg=50)
        explorer.wait()
"""


LARGEST_VIEWS = {
    "The Stark map of ⁸⁷Sr S": "'87Sr 57.56 S F=11/2', tab='levels'",
    "Fields, for ⁸⁷Sr D, F = 15/2": "'87Sr 57.3 D F=15/2', tab='fields', efield=0.05, **TILTED",
    "Gate, for the same": "'87Sr 57.3 D F=15/2', tab='gate', efield=0.01, **TILTED",
}


def memory(peers):
    # Listed here, since that loads every series, which an explorer's kernel does not.
    every = [(row["atom"], row["series"]) for row in rx.catalogue()]
    yield "One kernel", "Resident memory", "Peak so far"
    yield from _memory_after(
        ("With the explorer open", f"{WANDER}every = {every}; explorer.wait()"),
        ("After 300 random changes", "wander(300)"),
        ("After every tab for ¹⁷¹Yb S", "tour('171Yb', 'S F=1/2', 54.28)"),
        ("And for ⁸⁷Sr S", "tour('87Sr', 'S F=11/2', 57.56)"),
        ("And for ⁸⁷Sr D, F = 15/2", "tour('87Sr', 'D F=15/2', 57.3)"),
    )


def largest_views(peers):
    yield "The largest views, each in a new kernel", "Resident memory", "Peak"
    start = "import rydexplore as rx; TILTED = {'bfield': 5, 'theta': 50}"
    for title, view in LARGEST_VIEWS.items():
        yield from _memory_after(
            (title, f"{start}; explorer = rx.explore({view}); explorer.wait()")
        )


def _memory_after(*steps):
    manager, client = start_new_kernel(env=os.environ | KERNEL_SETTINGS)
    try:
        for title, code in steps:
            reply = client.execute_interactive(code, timeout=900, output_hook=lambda _: None)
            if reply["content"]["status"] != "ok":
                raise RuntimeError("\n".join(reply["content"]["traceback"]))
            status = Path(f"/proc/{manager.provisioner.pid}/status").read_text()
            sizes = (int(re.search(rf"{x}:\s+(\d+)", status)[1]) for x in ("VmRSS", "VmHWM"))
            yield title, *(f"{size * 1024 / 1e6:.0f} MB" for size in sizes)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def _class(students=15, rounds=4):
    """Each student presses a key every two seconds: first on θ, then on n."""
    with (
        driving.rydexplore() as server,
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
        for name, selector in (("theta_deg", COMPOSITION), ("n", FINISHED)):
            for page in pages:
                page.evaluate(STOPWATCH, selector)
                page.locator(f".rx-{name} [type=range]").focus()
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
    yield "15 explorers on one server", ""
    titles = (
        "All opened at once, until the last is complete",
        "θ: median, 90th percentile",
        "θ: data sent for a key press",
        "n: median, 90th percentile",
        "n: data sent for a key press",
        "Resident memory of a kernel",
    )
    yield from zip(titles, _class())
