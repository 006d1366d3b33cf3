"""The computation, beside ARC and pairinteraction."""

import json
import os
import statistics
import subprocess
import sys
import time
from functools import cached_property
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
POTENTIALS = {  # series, n, K, Ω, the ends of R in µm, distances given to the peers
    "Sr 50 ¹P₁, 1.2 to 6 µm": ("1P1", 50, 2, 0, (1.2, 6), 8),
    "Sr 50 ¹P₁, from the Le Roy radius": ("1P1", 50, 2, 0, (0.75, 5), 8),
    "Sr 50 ¹S₀, 1.2 to 6 µm": ("1S0", 50, 0, 0, (1.2, 6), 8),
    "Sr 38 ³D₂, 1.2 to 12 µm": ("3D2", 38, 4, 4, (1.2, 12), 2),
}
# The state here and there, the fields, θ, the ends of R, and pairinteraction's two bases.
IN_FIELDS = {
    "Rb 61 D3/2, 6.9 G, 78°": (
        "Rb 61 D3/2",
        ("Rb", {"n": 61, "l": 2, "j": 1.5, "m": 1.5}),
        ((0, 6.9), 78, (7, 14)),
        ((3, 3, 10), (2.2, 3, 2)),
    ),
    "Sr 60 ¹S₀, 0.3 V/cm, 90°": (
        "Sr 60 1S0",
        ("Sr88_sqdt", {"n": 60, "l": 0, "s": 0, "j": 0, "m": 0}),
        ((0.3, 0), 90, (4, 8)),
        ((3, 3, 60), (1.6, 2, 45)),
    ),
}
SPECTRA = {  # series, n, K, Ω, the ends of the plot's R in µm, distances given to the peer
    "Sr 61 ³S₁": ("3S1", 61, 2, 2, (2, 6), 2),
    "Sr 50 ¹S₀": ("1S0", 50, 0, 0, (1, 3.2), 8),
    "Sr 50 ¹P₁": ("1P1", 50, 2, 0, (0.8, 2.5), 8),
}
LARGEST_SPECTRUM = 2000  # pair states that `Pair.spectrum` takes
STARK_MAPS = {  # ARC's atom, and n, L, J, M and S
    "Rb 43 S1/2": ("Rubidium", 43, 0, 0.5, 0.5, 0.5),
    "Cs 35 D5/2": ("Caesium", 35, 2, 2.5, 2.5, 0.5),
    "Sr 50 1S0": ("Strontium88", 50, 0, 0, 0, 0),
}
TABLES = {
    "misc": ["misc", "--f-max=8"],
    "Sr88_sqdt": ["sqdt", "Sr88", "--n-min=30", "--n-max=68", "--l-r-max=3"],
    "Rb": ["sqdt", "Rb", "--n-min=44", "--n-max=74", "--l-r-max=4"],
    "Yb174_mqdt": ["mqdt", "Yb174", "--nu-min=28", "--nu-max=73", "--l-r-max=1"],
}


def _job(python, script, name, arguments, env=None):
    command = [python, HERE / script, name, json.dumps(arguments)]
    done = subprocess.run(command, env=os.environ | (env or {}), capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{script} {name} failed:\n{done.stderr}")
    return json.loads(done.stdout.splitlines()[-1])


def ours(name, *arguments):
    one_thread = {"OPENBLAS_NUM_THREADS": "1"}  # as the explorer runs
    return _job(sys.executable, "ours.py", name, arguments, one_thread)


def our_median(name, *arguments):
    return sorted((ours(name, *arguments) for _ in range(3)), key=lambda x: x["seconds"])[1]


class Peers:
    """The peers' Python, with a scratch folder for ARC's cache and pairinteraction's tables."""

    def __init__(self, python, scratch):
        self.python, self.scratch = os.path.abspath(python), Path(scratch)
        home = self.scratch / "home"
        home.mkdir()
        self.env = {"HOME": str(home), "MPLCONFIGDIR": str(self.scratch / "matplotlib")}
        self.env["OPENBLAS_NUM_THREADS"] = str(os.cpu_count())
        self.run([self.python, "-c", "import arc; arc.Strontium88()"])  # unpacks ARC's own data

    def run(self, command):
        subprocess.run(command, env=os.environ | self.env, check=True, capture_output=True)

    def job(self, name, *arguments):
        return _job(self.python, "peers.py", name, arguments, self.env)

    @cached_property
    def tables(self):
        generate = Path(self.python).with_name("generate_database")
        for name, options in TABLES.items():
            self.run([generate, *options, f"--directory={self.scratch}/tables/{name}_v2.0"])
        return str(self.scratch)


def show(seconds):
    return f"{seconds:.1f} s" if seconds >= 1 else f"{1e3 * seconds:.0f} ms"


def apart(a, b):
    return f"{100 * np.abs(np.divide(a, b) - 1).max():.2g} %"


def c6(peers):
    yield "Every C6, n = 30 to 70", "The peer", "rydexplore", "Ratio"
    some = list(range(30, 71, 8))
    for series in ("1P1", "3D3"):
        theirs = peers.job("arc_c6", series, some)["seconds"] * 41 / len(some)
        mine = our_median("c6_scan", f"Sr 50 {series}", 30, 70)["seconds"]
        yield f"Sr {series}, beside ARC", show(theirs), show(mine), f"{theirs / mine:.0f}×"
    nus = [n - 4.439 for n in range(40, 71, 10)]
    found, own = (
        peers.job("pairinteraction_c6", nus, peers.tables),
        our_median("c6_scan", "Yb 50 3S1", 31, 70),
    )
    theirs, mine = found["seconds"] * 40 / len(nus), own["seconds"]
    off = apart(found["c6"], own["c6"][9::10])
    title = f"¹⁷⁴Yb 3S1 from n = 31, beside pairinteraction ({off} apart)"
    yield title, show(theirs), show(mine), f"{theirs / mine:.0f}×"


def potential(peers):
    yield "200 distances", "pairinteraction", "rydexplore", "Ratio"
    for title, (series, n, K, omega, ends, count) in POTENTIALS.items():
        r, few = (np.linspace(*ends, size).tolist() for size in (200, count))
        found = peers.job("pairinteraction_potential", series, n, omega, few, peers.tables)
        theirs = found["setup"] + found["solve"] * 200 / count
        mine = our_median("potential", f"Sr {n} {series}", K, omega, r)["seconds"]
        yield title, f"{show(theirs)}, {found['size']} states", show(mine), f"{theirs / mine:.0f}×"


def spectrum(peers):
    yield "Every line of the frame, 64 distances", "pairinteraction", "Equal work", "By default"
    for title, (series, n, K, omega, ends, count) in SPECTRA.items():
        r, few = (np.geomspace(*ends, size).tolist() for size in (64, count))
        found = peers.job("pairinteraction_potential", series, n, omega, few, peers.tables)
        theirs = found["setup"] + found["solve"] * 64 / count
        job = "spectrum", f"Sr {n} {series}", K, omega, r
        default = our_median(*job)
        equal = our_median(*job, default["window"], min(found["size"], LARGEST_SPECTRUM))
        cells = (f"{show(x['seconds'])}, {theirs / x['seconds']:.0f}×" for x in (equal, default))
        yield title, f"{show(theirs)}, {found['size']} states", *cells


def stark(peers):
    yield "A Stark map of 120 fields", "ARC", "rydexplore", "Ratio"
    for state, level in STARK_MAPS.items():
        own = our_median("stark_map", state)
        found = peers.job(
            "arc_stark_map", *level, own["nu"], np.linspace(0, own["top"], 7).tolist()
        )
        theirs = found["setup"] + found["solve"] * 120 / 7
        yield state, show(theirs), show(own["seconds"]), f"{theirs / own['seconds']:.0f}×"
    for state in ("171Yb 54.28 S F=1/2", "87Sr 61 3S1 F=11/2"):  # ARC has no multichannel models
        yield state, "", show(ours("stark_map", state)["seconds"]), ""


def fields(peers):
    yield "100 distances", "rydexplore", "pairinteraction, ample basis", "Smallest basis"
    for title, (state, ket, (both, degrees, ends), bases) in IN_FIELDS.items():
        own = our_median("in_fields", state, both, degrees, np.linspace(*ends, 100).tolist())
        cells = []
        for basis in bases:
            x = peers.job("pairinteraction_fields", *ket, both, degrees, ends, basis, peers.tables)
            seconds, off = x["setup"] + 50 * x["solve"], apart(own["shift"][::99], x["shift"])
            cells.append(f"{show(seconds)}, {seconds / own['seconds']:.0f}× ({off} apart)")
        yield title, show(own["seconds"]), *cells


def start(peers):
    def median(command, env):
        times = []
        for _ in range(5):
            begun = time.perf_counter()
            subprocess.run(command, env=os.environ | env, check=True, capture_output=True)
            times.append(time.perf_counter() - begun)
        return statistics.median(times)

    yield "New process to first C6", "Time", "Ratio to Sr"
    arc = (
        "import arc; arc.PairStateInteractions(arc.Strontium88(), 50, 1, 1, 50, 1, 1, 1, 1, s=0)"
        ".getC6perturbatively(0, 0, 5, 150e9)"
    )
    states = "Sr 50 1P1", "174Yb 50 3S1", "171Yb 54.28 S F=1/2", "87Sr 61 3S1 F=11/2"
    code = "import rydexplore as rx; rx.Pair({!r}).c6()"
    times = {state: median([sys.executable, "-c", code.format(state)], {}) for state in states}
    for title, seconds in (
        times | {"Sr 50 1P1 in ARC": median([peers.python, "-c", arc], peers.env)}
    ).items():
        yield title, show(seconds), f"{seconds / times[states[0]]:.1f}"


def values(peers):
    yield "Agreement", "Largest difference"
    arc = peers.job("arc_values")
    mine = ours("c6_with", arc["defects"])
    off = {k: np.abs(np.subtract(mine[k], v)).max() / np.abs(v).max() for k, v in arc["c6"].items()}
    worst = max(off, key=off.get)
    title = f"C6 with ARC's defects, {len(off)} Sr series at n = 50, over the largest eigenvalue"
    yield title, f"{100 * off[worst]:.3f} % ({worst})"
    r = [4, 5, 7]
    theirs = peers.job("pairinteraction_potential", "1P1", 50, 2, r, peers.tables)["shift"]
    shift = ours("potential", "Sr 50 1P1", 2, 2, r)["shift"]
    title = "Potential of Sr 50 ¹P₁ to R⁻⁵, 4 to 7 µm, from pairinteraction's"
    yield title, f"{100 * np.abs(np.divide(shift, theirs) - 1).max():.3f} %"
    if off[worst] > 0.002:
        raise SystemExit(f"C6 of Sr {worst} is more than 0.2 % from ARC's.")
