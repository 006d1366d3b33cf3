"""The public results that must not move. Run with a release on the path, it prints them as JSON."""

import json
from dataclasses import replace

import numpy as np
from cases import plain_c6

import rydexplore as rx

PAIRS = [
    *(
        (f"Sr 47 {term}",)
        for term in ("1S0", "1P1", "1D2", "3S1", "3P0", "3P1", "3P2", "3D1", "3D3")
    ),
    *((state,) for state in ("Ca 40 1P1", "Yb 60 1S0", "Yb 45 1D2", "Rb 70 S1/2", "Cs 61 D3/2")),
    ("Sr 50 1S0", "Sr 50 1P1"),
    ("Sr 50 3S1", "Sr 51 3P2"),
    ("Sr 50 1S0", "Sr 48 3D1"),
    ("Sr 50 1S0", "Sr 50 1D2"),
    ("Rb 60 S1/2", "Yb 54 1P1"),
]


def results(states, dataset):
    pair = rx.Pair(*states, dataset=dataset, symmetry=-1)
    label, n = pair.labels[len(pair.labels) // 2], pair.a.n
    scan, channels = pair.scan(range(n - 9, n + 1, 3)), pair.channels(*label)
    along = [[replace(x, n=x.n + k - n) for x in (pair.a, pair.b)] for k in scan.n.tolist()]
    found = {
        **{
            f"c{p}": [x.value for x in pair.eigenstates(f"C{p}") if x.omega >= 0] for p in (3, 5, 6)
        },
        "exchange": pair.c6_exchange(*label),
        "errors": [pair.c6_uncertainty(*label) or 0, pair.c5_uncertainty(*label) or 0],
        "mean": pair.mean_c6([0.4, 1.3]),
        "matrix": pair.c6_matrix(0.7)[-1][-4:],
        "radii": [pair.le_roy_radius(), pair.perturbative_radius(*label), *pair.distance_range()],
        "combined": pair.perturbative_curves([2.0, 9.0], *label).combined,
        "scan": [plain_c6(rx.Pair(*x, dataset=dataset, symmetry=-1), *label) for x in along],
        "smooth": scan.smooth(*label),
        "channels": [*channels.contribution[:2], *channels.defect[:2]],
        "resonances": [x for r in pair.resonances()[:2] for x in (r.crossing, r.effect)],
    }
    return {
        k: [float(f"{x:.10g}") for x in np.atleast_1d(v).astype(float)] for k, v in found.items()
    }


CASES = {f"{' + '.join(x)}, 2012": (x, "2012") for x in PAIRS}
CASES |= {f"{x}, 2025": ((x,), "2025") for x in ("Sr 47 3D2", "Sr 61 3S1", "Yb 60 1S0")}

if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(results(*case))}" for name, case in CASES.items())
    print("{\n" + ",\n".join(lines) + "\n}")
