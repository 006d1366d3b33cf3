"""The gate's error against n: its tab beside a jump of n, and the same loop in pairinteraction."""

from urllib.parse import urlencode

import numpy as np
from blockade import EACH_PLOT, MOVE
from computing import apart, our_median, show
from interacting import JUMPS, driving

from rydexplore.two_atoms.gate import pulse, spread

STATES = "Rb 61 S1/2", "Sr 61 3S1", "171Yb 54.28 S F=1/2"
PLOTS = "error", "causes"
# The state, B, θ, R, the first and last n; the n at which the peer is timed, and its basis.
LOOP = "Rb 60 S1/2", 8, 90, 5.0, 35, 75
TIMED_AT = 50, 60, 70
BASIS = 1.6, 2, 5


def _move(page, control, step, plots):
    """Milliseconds until the first picture of these plots, and until they are complete."""
    handle = page.locator(f".rx-{control} [type=range]")
    handle.evaluate(f"(x, step) => (({EACH_PLOT})(), ({MOVE})(x, step))", step)
    page.wait_for_function("(names) => names.every((x) => x in window.drawn)", arg=plots)
    first, drawn = driving.settle(page).evaluate("[window.first, window.drawn]")
    return max(first[x] for x in plots), max(drawn[x] for x in plots)


def tab(peers):
    yield "The tab Gate (in jumps of n)", "B: first picture", "B: complete", "n", "R", "Noise"
    with driving.chromium() as browser, driving.rydexplore() as server:
        opening = driving.visit(driving.new_page(browser), server)
        jump = np.median([_move(opening, "n", x, ("c6", "potential"))[1] for x in JUMPS])
        driving.close(opening)
        for state in STATES:
            atom, level, series = state.split(maxsplit=2)
            query = urlencode({"atom": atom, "n": level, "series": series})
            query += "&tab=gate&theta=90&bfield=5&r=3&rabi_mhz=3"
            page = driving.visit(driving.new_page(browser), server, query)
            first, complete = np.median([_move(page, "bfield", 1, PLOTS) for _ in range(3)], axis=0)
            steps = [np.median([_move(page, x, -1, PLOTS)[1] for _ in range(3)]) for x in "nr"]
            noise = np.median([_move(page, "noise_mhz", 1, PLOTS)[1] for _ in range(3)])
            driving.close(page)
            times = first, complete, *steps, noise
            yield state, *(f"{show(x / 1e3)} ({x / jump:.1f})" for x in times)
        yield "A jump of n on the first screen", "", show(jump / 1e3), "", "", ""


def loop(peers):
    """The peer gives the lines at the first distances of the spread. Its time has no pulse."""
    yield "The blockade error for 41 values of n", "rydexplore", "pairinteraction", "Ratio", "Apart"
    state, bfield, degrees, r, first, last = LOOP
    own, distances = our_median("gate_scan", *LOOP), (r + 0.05 * spread.OFFSETS).tolist()
    seconds, errors, sizes = [], [], []
    for n in TIMED_AT:
        ket = {"n": n, "l": 0, "j": 0.5, "m": 0.5}
        basis = *BASIS[:2], BASIS[2] * (60 / n) ** 3
        job = "Rb", ket, bfield, degrees, distances, basis, peers.tables
        found = peers.job("pairinteraction_lines", *job)
        seconds.append(found["setup"] + found["solve"])
        sizes.append(found["size"])
        at_each = pulse.errors(np.array(found["shift"]), np.array(found["weight"]), 3e-3)
        errors.append(np.average(at_each, weights=np.exp(-(spread.OFFSETS**2) / 2)))
    theirs = np.mean(seconds) * (last - first + 1)
    off = apart(errors, [own["blockade"][n - first] for n in TIMED_AT])
    times = show(own["seconds"]), f"{show(theirs)}, {np.mean(sizes):.0f} states"
    title = f"{state.replace(' 60 ', ' n ')}, {bfield} G, {degrees}°, {r:g} µm"
    yield title, *times, f"{theirs / own['seconds']:.0f}×", off
