"""Jobs for rydexplore. Each runs in a new process, so that nothing is cached."""

import json
import sys
import time
import tracemalloc

import numpy as np

import rydexplore as rx


def c6_scan(series, first, last):
    start = time.perf_counter()
    scan = rx.Pair(f"Sr {first} {series}").scan(range(first, last + 1))
    for label in scan.labels:
        scan.c6(*label)
    return {"seconds": time.perf_counter() - start}


def c6_loop(series, first, last):
    start = time.perf_counter()
    for n in range(first, last + 1):
        rx.Pair(f"Sr {n} {series}").eigenstates()
    return {"seconds": time.perf_counter() - start}


def c6_with(defects):
    """Every C6 at n = 50, from someone else's quantum defects."""
    data = rx.load_dataset()
    for name, (d0, d2, d4) in defects.items():
        data = data.with_defect("Sr", name, delta0=d0, delta2=d2, delta4=d4)
    pairs = {name: rx.Pair(f"Sr 50 {name}", dataset=data) for name in defects if "F" not in name}
    return {name: sorted(s.value for s in pair.eigenstates()) for name, pair in pairs.items()}


def potential(series, n, K, omega, r, options):
    import rydexplore.pairs.solvers  # noqa: F401  (the peers' imports are not timed either)

    start = time.perf_counter()
    curve = rx.Pair(f"Sr {n} {series}", dataset=options.pop("dataset", None)).potential(
        r, K, omega, **options
    )
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "size": curve.basis_size, "shift": curve.shift.tolist()}


def potential_memory(*arguments):
    import rydexplore.pairs.solvers  # noqa: F401

    tracemalloc.start()
    potential(*arguments)
    return tracemalloc.get_traced_memory()[1] / 1e6


def dense_error(series, n, K, omega, r, size):
    """The largest relative difference from plain diagonalization, where the overlap is over 0.5."""
    from rydexplore.two_atoms import basis, manifold

    pair = rx.Pair(f"Sr {n} {series}")
    curve, state = pair.potential(r, K, omega), manifold.find_state(pair._manifold, K, omega)
    states = basis.build(basis.Candidates(pair._manifold, n, basis.DIPOLE), state, size)
    chosen = states.start @ pair._vector(K, omega)[pair._manifold.layout.block_of(state)]
    whole, errors = np.flatnonzero(curve.overlap > 0.5), []
    for i in whole[np.unique(np.geomspace(1, len(whole), 8).astype(int) - 1)]:
        h = np.diag(states.energy) + states.interaction[3].toarray() / r[i] ** 3
        values, vectors = np.linalg.eigh(h)
        errors.append(abs(curve.shift[i] / values[np.abs(chosen @ vectors).argmax()] - 1))
    return max(errors)


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*json.loads(sys.argv[2]))))
