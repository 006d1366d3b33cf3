"""The gate's error against n: its tab beside a jump of n, and the same loop in pairinteraction."""

from urllib.parse import urlencode

import numpy as np
from blockade import EACH_PLOT, MOVE
from computing import apart, our_median, show
from interacting import JUMPS, driving

from rydexplore.two_atoms.gate import blockade, pulse

STATES = "Rb 61 S1/2", "Sr 61 3S1", "171Yb 54.28 S F=1/2"
PLOTS = "error", "causes"
# The state, B, θ, R, and the first and last n.
LOOP = "Rb 60 S1/2", 8, 90, 5.0, 35, 75
TIMED_AT = 50, 60, 70  # the peer
# Its bases: the reach in ν, the highest L, and the window in GHz at n = 60.
AMPLE, SMALL = (3, 3, 10), (1.6, 2, 5)


def _move(page, control, step, plots):
    """Milliseconds until the first picture of these plots, and until they are complete."""
    handle = page.locator(f".rx-{control} [type=range]")
    handle.evaluate(f"(x, step) => (({EACH_PLOT})(), ({MOVE})(x, step))", step)
    page.wait_for_function("(names) => names.every((x) => x in window.drawn)", arg=plots)
    first, drawn = driving.settle(page).evaluate("[window.first, window.drawn]")
    return max(first[x] for x in plots), max(drawn[x] for x in plots)


def tab(peers):
    of_field = "B: first picture", "B: all but the upper estimates", "B: complete"
    yield "The tab Gate (in jumps of n)", *of_field, "n", "R", "Noise"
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
            without_estimates = first + 1e3 * our_median("uncrowded_gates", state)["seconds"]
            times = first, without_estimates, complete, *steps, noise
            yield state, *(f"{show(x / 1e3)} ({x / jump:.1f})" for x in times)
        yield "A jump of n on the first screen", "", "", show(jump / 1e3), "", "", ""


def loop(peers):
    heads = "rydexplore", "pairinteraction, ample basis", "Small basis"
    yield "The blockade error for 41 values of n", *heads
    state, bfield, degrees, r, first, last = LOOP
    own, cells = our_median("gate_scan", *LOOP), []
    for basis in (AMPLE, SMALL):
        seconds, errors = np.transpose([_by_the_peer(peers, n, basis) for n in TIMED_AT])
        theirs = seconds.mean() * (last - first + 1)
        off = apart(errors, [own["blockade"][n - first] for n in TIMED_AT])
        cells.append(f"{show(theirs)}, {theirs / own['seconds']:.0f}× ({off} apart)")
    title = f"{state.replace(' 60 ', ' n ')}, {bfield} G, {degrees}°, {r:g} µm"
    yield title, show(own["seconds"]), *cells


def _by_the_peer(peers, n, basis):
    """Its time for the lines at the first distances of the spread, and the error that they give."""
    _, bfield, degrees, r, *_ = LOOP
    reach, top_l, window = basis
    ket, distances = (
        {"n": n, "l": 0, "j": 0.5, "m": 0.5},
        (r + 0.05 * blockade.Averaging.offsets).tolist(),
    )
    job = "Rb", ket, bfield, degrees, distances, (reach, top_l, window * (60 / n) ** 3)
    found = peers.job("pairinteraction_lines", *job, peers.tables)
    shift, weight = np.array(found["shift"]), np.array(found["weight"])
    tuned = pulse.tuned(shift[len(shift) // 2], weight[len(shift) // 2], 3e-3)
    chance = np.exp(-(blockade.Averaging.offsets**2) / 2)
    mean = pulse.error(tuned, pulse.two_atoms(tuned, shift, weight, 3e-3), chance / chance.sum())
    return found["setup"] + found["solve"], mean
