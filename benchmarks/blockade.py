"""The driven pair: its tab, and D against R beside pairinteraction."""

import time
from urllib.parse import urlencode

import numpy as np
from computing import apart, our_median, show
from interacting import FINISHED, JUMPS, MOVE, _jumps, driving

import rydexplore as rx
from rydexplore.common import cache
from rydexplore.two_atoms.driven import dynamics

STATES = (
    *("Sr 61 3S1", "Sr 61 3P1", "Sr 61 1D2"),
    *("Rb 61 S1/2", "Rb 61 P3/2", "Rb 61 D3/2"),
    "171Yb 54.28 S F=1/2",
)
CURVES, MAP = ("ladder", "rabi", "excitation"), "polar"
FIELD_STEPS = (1, 1, 1)
# The state here and there, B, θ, the Rabi frequency, and the smallest basis that we found for
# pairinteraction to give our radius and leaks to 1 %.
AGAINST_R = {
    "Rb 60 D3/2": (("Rb", {"n": 60, "l": 2, "j": 1.5, "m": 1.5}), 0, 0, 3, (2.5, 4, 20)),
    "Rb 60 S1/2": (("Rb", {"n": 60, "l": 0, "j": 0.5, "m": 0.5}), 8, 90, 3, (0.8, 1, 3)),
    "Rb 60 P3/2": (("Rb", {"n": 60, "l": 1, "j": 1.5, "m": -1.5}), 20, 90, 3, (2.2, 3, 8)),
}

# Notes, for each plot, the times from now until its first and its complete picture are on show.
EACH_PLOT = """() => {
    const begun = performance.now();
    [window.first, window.drawn] = [{}, {}];
    window.noting?.abort();
    window.noting = new AbortController();
    document.addEventListener('load', ({ target }) => {
        if (!target.matches('.rx-plot img')) return;
        const name = target.closest('.rx-plot').className.match(/rx-plot-(\\S+)/)[1];
        const isComplete = target.matches('[aria-busy=false] img');
        requestAnimationFrame(() => {
            window.first[name] ??= performance.now() - begun;
            if (isComplete) window.drawn[name] = performance.now() - begun;
        });
    }, { capture: true, signal: window.noting.signal });
}"""


def _move(page, control, step):
    """Milliseconds until the first curves, the complete curves, and the map if it changes."""
    handle = page.locator(f".rx-{control} [type=range]")
    handle.evaluate(f"(x, step) => (({EACH_PLOT})(), ({MOVE})(x, step))", step)
    page.wait_for_function("(names) => names.every((x) => x in window.drawn)", arg=CURVES)
    first, drawn = driving.settle(page).evaluate("[window.first, window.drawn]")
    return max(first[x] for x in CURVES), max(drawn[x] for x in CURVES), drawn.get(MAP, 0)


def _medians(page, control, steps):
    return np.median([_move(page, control, step) for step in steps], axis=0)


def array(peers):
    """A ladder of 20 atoms, with its rungs across the fields and along them. Caches are emptied."""
    with driving.chromium() as browser, driving.rydexplore() as server:
        jump = _jumps(driving.visit(driving.new_page(browser), server), FINISHED)
    yield "A ladder of 20 atoms", "Time", "Different pairs", "Jumps of n for each"
    for state in ("88Sr 61 3S1", "Rb 61 D3/2", "171Yb 54.28 S F=1/2"):
        for name, rung in (("across", (0, 6, 0)), ("along", (0, 0, 6))):
            cache.clear()
            places = [
                np.add((5 * i, 0, 0), np.multiply(j, rung)) for i in range(10) for j in (0, 1)
            ]
            begun = time.perf_counter()
            found = rx.Pair(state).in_fields(bfield=20).couplings(places)
            ms = 1e3 * (time.perf_counter() - begun)
            count = len({(row["r_um"], row["theta_deg"]) for row in found.table()})
            yield f"{state}, {name}", f"{ms:.0f} ms", str(count), f"{ms / count / jump:.2f}"


def laser(peers):
    steps = "R", "Rabi", "Δ"
    stages = (f"{x}: {y}" for x in ("n", "B") for y in ("first", "checked", "map"))
    yield "The tab Blockade, in ms", *steps, *stages
    with driving.chromium() as browser, driving.rydexplore() as server:
        for state in STATES:
            atom, level, series = state.split(maxsplit=2)
            query = urlencode({"v": 2, "atom": atom, "n": level, "series": series})
            query += "&tab=blockade&theta=78&bfield=5"
            page = driving.visit(driving.new_page(browser), server, query)
            changes = [_medians(page, "n", JUMPS), _medians(page, "bfield", FIELD_STEPS)]
            moves = ("r", [-1] * 7), ("rabi_mhz", [1] * 5), ("detuning_mhz", [1] * 7)
            quick = [_medians(page, *move)[1] for move in moves]
            driving.close(page)
            yield state, *(f"{x:.0f}" for x in np.hstack([*quick, *changes]))


def against_r(peers):
    """The peer is timed at the distances that show how right it is, and scaled up to all ours."""
    yield "D against R", "Distances", "rydexplore", "pairinteraction", "Ratio", "Apart in R"
    for state, (ket, bfield, degrees, rabi, basis) in AGAINST_R.items():
        own = our_median("against_r", state, bfield, degrees, ket[1]["m"], rabi)
        marks = np.array([own["radius"], *own["leaks"]])
        r = np.outer(marks, [0.995, 1.005])
        job = *ket, bfield, degrees, r.ravel().tolist(), basis, peers.tables
        found = peers.job("pairinteraction_lines", *job)
        theirs = found["setup"] + found["solve"] * own["distances"] / r.size
        times = show(own["seconds"]), f"{show(theirs)}, {found['size']} states"
        off = apart(_marks_of(found, r, rabi / 1e3), marks)
        title = f"{state}, {bfield} G, {degrees}°"
        yield title, str(own["distances"]), *times, f"{theirs / own['seconds']:.0f}×", off


def _marks_of(found, r, rabi):
    """The peer's radius and leaks, each on a straight line through the two distances beside it.

    At the radius D is at its threshold, and at a leak the line that makes it is at zero.
    """
    shift, weight = np.array(found["shift"]), np.array(found["weight"])
    line = (weight / (shift**2 + rabi**2)).argmax(axis=1)
    values = shift[np.arange(len(line)), line]
    values[:2] = dynamics.double_excitation(shift[:2], weight[:2], rabi) - dynamics.threshold()
    inner, outer = values.reshape(-1, 2).T
    return r[:, 0] + (r[:, 1] - r[:, 0]) * inner / (inner - outer)
