"""The computation, beside ARC and pairinteraction."""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
POTENTIALS = {  # series, n, K, Ω, the ends of R in µm, distances given to the peers
    "Sr 50 ¹P₁, 1.5 to 5 µm": ("1P1", 50, 2, 0, (1.5, 5), 20),
    "Sr 50 ³D₃, Ω = 0, 2 to 6 µm": ("3D3", 50, 6, 0, (2, 6), 4),
    "Sr 36 ³P₁, resonant, 1 to 15 µm": ("3P1", 36, 2, 2, (1, 15), 4),
    "Sr 38 ³D₂, resonant, 1.2 to 12 µm": ("3D2", 38, 4, 4, (1.2, 12), 4),
    "Sr 100 ¹P₁, 8 to 25 µm": ("1P1", 100, 2, 0, (8, 25), 20),
    "Sr 50 ¹P₁, from the Le Roy radius, 0.75 to 5 µm": ("1P1", 50, 2, 0, (0.75, 5), 20),
}


def _job(python, script, name, arguments, env=None):
    command = [python, HERE / script, name, json.dumps(arguments)]
    done = subprocess.run(command, env=os.environ | (env or {}), capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{script} {name} failed:\n{done.stderr}")
    return json.loads(done.stdout.splitlines()[-1])


def ours(name, *arguments):
    one_thread = {"OPENBLAS_NUM_THREADS": "1"}  # as the explorer runs its potentials
    return _job(
        sys.executable, "ours.py", name, arguments, one_thread if "potential" in name else {}
    )


def our_time(name, *arguments):
    return statistics.median(ours(name, *arguments)["seconds"] for _ in range(5))


class Peers:
    """The peers' Python, with a scratch folder for ARC's cache and pairinteraction's tables."""

    def __init__(self, python, scratch):
        self.python, self.scratch, self.homes = os.path.abspath(python), Path(scratch), 0
        self.empty_cache()

    def empty_cache(self):
        self.homes += 1
        home = self.scratch / f"home{self.homes}"
        home.mkdir()
        self.env = {"HOME": str(home), "MPLCONFIGDIR": str(self.scratch / "matplotlib")}
        self.run([self.python, "-c", "import arc; arc.Strontium88()"])  # unpacks ARC's own data

    def run(self, command):
        subprocess.run(command, env=os.environ | self.env, check=True, capture_output=True)

    def job(self, name, *arguments):
        return _job(self.python, "peers.py", name, arguments, self.env)

    def tables(self, n):
        folder, generate = self.scratch / f"n{n}", Path(self.python).with_name("generate_database")
        if not folder.exists():
            misc, own = folder / "tables/misc_v2.0", folder / "tables/Sr88_sqdt_v2.0"
            self.run([generate, "misc", "--f-max=8", f"--directory={misc}"])
            levels = f"--n-min={n - 8}", f"--n-max={n + 8}", "--l-r-max=3"
            self.run([generate, "sqdt", "Sr88", *levels, f"--directory={own}"])
        return str(folder)


def show(seconds):
    return f"{seconds:.1f} s" if seconds >= 1 else f"{1e3 * seconds:.0f} ms"


def c6(peers):
    yield (
        "Every C6, n = 30 to 70",
        "ARC",
        "ARC, cache filled",
        "`scan`",
        "Loop over `Pair`",
        "Ratios",
    )
    for series in ("1P1", "1D2", "3D3"):
        peers.empty_cache()
        cold, warm = (peers.job("arc_c6", series, 30, 70)["seconds"] for _ in range(2))
        scan, loop = (our_time(job, series, 30, 70) for job in ("c6_scan", "c6_loop"))
        times = map(show, (cold, warm, scan, loop))
        yield f"Sr {series}", *times, f"{cold / scan:.0f}×, {cold / loop:.0f}×"


def potential(peers):
    yield "200 distances", "ARC", "pairinteraction", "rydexplore", "Ratio", "From dense"
    for title, (series, n, K, omega, ends, count) in POTENTIALS.items():
        r, few = (np.linspace(*ends, size).tolist() for size in (200, count))
        peers.empty_cache()
        results = (
            peers.job("arc_potential", series, n, omega, few),
            peers.job("pairinteraction_potential", series, n, omega, few, peers.tables(n)),
        )
        theirs = [x["setup"] + x["solve"] * 200 / count for x in results]
        mine = our_time("potential", series, n, K, omega, r, {})
        error = ours("dense_error", series, n, K, omega, r, 2500)
        yield title, *map(show, (*theirs, mine)), f"{min(theirs) / mine:.0f}×", f"{error:.0e}"


def start(peers):
    def median(run, command):
        times = []
        for _ in range(5):
            begun = time.perf_counter()
            run(command)
            times.append(time.perf_counter() - begun)
        return statistics.median(times)

    code = (
        "import arc; arc.PairStateInteractions(arc.Strontium88(), 50, 1, 1, 50, 1, 1, 1, 1, s=0)"
        ".getC6perturbatively(0, 0, 5, 150e9)"
    )
    theirs = median(peers.run, [peers.python, "-c", code])
    code = "import rydexplore as rx; rx.Pair('Sr 50 1P1').c6()"
    mine = median(subprocess.check_call, [sys.executable, "-c", code])
    yield "Start", "ARC", "rydexplore", "Ratio"
    yield "New process to first C6", show(theirs), show(mine), f"{theirs / mine:.1f}×"


def values(peers):
    yield "Agreement", "Largest difference"
    arc = peers.job("arc_values")
    mine = ours("c6_with", arc["defects"])
    off = {k: np.abs(np.subtract(mine[k], v)).max() / np.abs(v).max() for k, v in arc["c6"].items()}
    worst = max(off, key=off.get)
    title = f"C6 with ARC's defects, {len(off)} Sr series at n = 50, over the largest eigenvalue"
    yield title, f"{100 * off[worst]:.3f} % ({worst})"
    r = [1.5, 2, 3, 5]
    theirs = peers.job("pairinteraction_potential", "1P1", 50, 0, r, peers.tables(50))["shift"]
    shift = ours("potential", "1P1", 50, 2, 0, r, {"dataset": "2025"})["shift"]
    title = "Potential of Sr 50 ¹P₁ in data set 2025, 1.5 to 5 µm, from pairinteraction's"
    yield title, f"{100 * np.abs(np.divide(shift, theirs) - 1).max():.3f} %"
    if off[worst] > 0.002:
        raise SystemExit(f"C6 of Sr {worst} is more than 0.2 % from ARC's.")


def scaling(peers):
    yield "Potential of Sr ¹P₁, K = 2, Ω = 0", "Time", "Ratio to the first", "Peak memory"
    first = None
    for title, n, count, options in (
        ("n = 50, 200 distances", 50, 200, {}),
        ("n = 30", 30, 200, {}),
        ("n = 100", 100, 200, {}),
        ("n = 150", 150, 200, {}),
        ("2000 distances", 50, 2000, {}),
        ("A basis of 3500 states for 350", 50, 200, {"basis_size": 3500}),
    ):
        r = (np.linspace(1.5, 5, count) * ((n - 2.7) / 47.3) ** (7 / 3)).tolist()
        seconds = our_time("potential", "1P1", n, 2, 0, r, options)
        first = first or seconds
        memory = ours("potential_memory", "1P1", n, 2, 0, r, options)
        yield title, show(seconds), f"{seconds / first:.1f}", f"{memory:.0f} MB"
