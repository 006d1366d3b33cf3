"""Jobs for rydexplore. Each runs in a new process, so that nothing is cached."""

import json
import sys
import time

import numpy as np
import scipy.linalg  # noqa: F401  (the peers' imports are not timed either)
import scipy.sparse  # noqa: F401

import rydexplore as rx


def c6_scan(state, first, last):
    start = time.perf_counter()
    scan = rx.Pair(state).scan(range(first, last + 1))
    values = [scan.c6(*label) for label in scan.labels]
    return {"seconds": time.perf_counter() - start, "c6": values[-1].tolist()}


def c6_with(defects):
    """Every C6 at n = 50, from someone else's quantum defects."""
    data = rx.load_dataset()
    for name, (d0, d2, d4) in defects.items():
        data = data.with_defect("Sr", name, delta0=d0, delta2=d2, delta4=d4)
    pairs = {name: rx.Pair(f"Sr 50 {name}", dataset=data) for name in defects if "F" not in name}
    return {name: sorted(s.value for s in pair.eigenstates()) for name, pair in pairs.items()}


def potential(state, K, omega, r):
    start = time.perf_counter()
    curve = rx.Pair(state).potential(r, K, omega)
    return {"seconds": time.perf_counter() - start, "shift": curve.shift.tolist()}


def spectrum(state, K, omega, r, window=None, size=None):
    start = time.perf_counter()
    lines = rx.Pair(state).spectrum(r, K, omega, window, basis_size=size)
    count = lines.shift.shape[1]
    return {"lines": count, "seconds": time.perf_counter() - start, "window": lines.window}


def stark_map(state):
    start = time.perf_counter()
    level = rx.Level(state)
    top = level.stark_map().spectrum.efield[-1]
    return {"seconds": time.perf_counter() - start, "top": top, "nu": level.nu}


def in_fields(state, fields, degrees, r):
    start = time.perf_counter()
    curve = rx.Pair(state).in_fields(*fields, np.radians(degrees)).potential(r, quadrupole=False)
    return {"seconds": time.perf_counter() - start, "shift": curve.shift.tolist()}


def against_r(state, bfield, degrees, m, rabi):
    start = time.perf_counter()
    lab = rx.Pair(state).in_fields(0, bfield, np.radians(degrees), m, m)
    scan = lab.drive(rabi).distance_scan()
    return {
        "seconds": time.perf_counter() - start,
        "distances": int((scan.r >= scan.converged_from).sum()),
        "radius": scan.radius,
        "leaks": [leak.r for leak in scan.leaks],
    }


def gate_scan(state, bfield, degrees, r, first, last):
    start = time.perf_counter()
    lab = rx.Pair(state).in_fields(0, bfield, np.radians(degrees))
    scan = lab.gate_scan(r, 3, range(first, last + 1), hold="rabi")
    seconds = time.perf_counter() - start
    assert scan.converged.all()
    return {"seconds": seconds, "blockade": scan.blockade.tolist()}


def uncrowded_gates(state):
    """The scan of the tab Gate after a change of B, up to its last point that has converged."""
    before, after = (rx.Pair(state).in_fields(0, bfield, np.pi / 2) for bfield in (5, 6))
    scan = before.gate_scan(3, 3)
    start = time.perf_counter()
    after.gate_scan(3, 3, scan.n[scan.n <= scan.n[scan.converged][-1]])
    return {"seconds": time.perf_counter() - start}


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*json.loads(sys.argv[2]))))
