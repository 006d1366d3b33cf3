"""Results that rest on a diagonalization. Run with a release on the path, it prints them as JSON.

Unlike those of `pinned.py` they hold only to their tolerance, and only where they are reliable.
"""

import json
from contextlib import suppress

import numpy as np

import rydexplore as rx

# The states, (K, Ω), and whether the quadrupole terms are in.
AT_ZERO_FIELD = [
    (("Sr 50 1P1",), (2, 0), False),
    (("Sr 50 1P1",), (2, 1), True),
    (("Sr 50 1S0",), (0, 0), False),
    (("Sr 50 1D2",), (4, 4), True),
    (("Sr 61 3S1",), (2, 2), False),
    (("Sr 36 3P1",), (2, 0), False),
    (("Sr 60 3D3",), (4, 1), False),
    (("Yb 60 1S0",), (0, 0), False),
    (("Rb 70 S1/2",), (1, 1), True),
    (("Cs 61 D3/2",), (3, 3), False),
    (("174Yb 50 3S1",), (2, 2), False),
    (("171Yb 54.28 S F=1/2",), (1, 1), False),
    (("87Sr 61 3S1 F=11/2",), (11, 11), False),
    (("Sr 50 1S0", "Sr 50 1P1"), (1, 0), False),
    (("Rb 60 S1/2", "Yb 54 1S0"), (0.5, 0.5), False),
]
# The states, and the arguments of `in_fields`: V/cm, gauss, θ, M1 and M2.
IN_FIELDS = [
    (("Rb 70 S1/2",), (0.1, 0, 0, 0.5, 0.5)),
    (("Rb 61 D3/2",), (0, 6.9, 1.36, 1.5, 1.5)),
    (("Rb 59 D3/2",), (0.029, 0, 0.785, 1.5, 1.5)),
    (("Sr 60 1P1",), (0, 0, 1.0, 1, 1)),
    (("Sr 61 3S1",), (0.1, 3, 1.0, 1, 0)),
    (("171Yb 54.28 S F=1/2",), (0.1, 5, 0, 0.5, 0.5)),
    (("Rb 60 S1/2", "Cs 58 S1/2"), (0.2, 4, 0.6, 0.5, -0.5)),
]
# One atom: M, V/cm and gauss.
ALONE = [
    ("Rb 43 S1/2", (0.5, 2.0, 0)),
    ("Rb 61 D3/2", (1.5, 0.2, 100)),
    ("Cs 50 P3/2", (0.5, 1.0, 20)),
    ("Sr 60 3P1", (1, 0.2, 5)),
    ("174Yb 50 3S1", (0, 1.0, 30)),
    ("171Yb 54.28 S F=1/2", (0.5, 0.3, 5)),
    ("87Sr 61 3S1 F=11/2", (5.5, 0.2, 2)),
]


def _dataset(*states):
    """That of the pinned values."""
    return "multichannel" if states[0][0].isdigit() else "2012"


def _numbers(values):
    return [float(f"{x:.8g}") for x in np.atleast_1d(values)]


def _of_curve(curve):
    names = "r", "shift", "overlap", "reliable"
    return {name: _numbers(getattr(curve, name)) for name in names}


def at_zero_field(states, label, quadrupole):
    pair = rx.Pair(*states, dataset=_dataset(*states))
    r = np.geomspace(pair.le_roy_radius(), pair.distance_range()[1], 30)
    return _of_curve(pair.potential(r, *label, quadrupole=quadrupole))


def in_fields(states, setting):
    pair = rx.Pair(*states, dataset=_dataset(*states))
    lab = pair.in_fields(*setting)
    r = pair.le_roy_radius() * np.geomspace(2.5, 10, 12)
    exact = {"c3": lab.c3()}
    with suppress(rx.InputError):  # on a resonance
        exact["c6"] = lab.c6()
    curve = lab.potential(r, quadrupole=False)
    exact["reliable"] = curve.error <= curve.tolerance  # even if the state is shared among lines
    return _of_curve(curve) | {name: _numbers(x) for name, x in exact.items()}


def alone(state, setting):
    level = rx.Level(state, _dataset(state))
    return {"shift": _numbers(level.shift(*setting)), "alpha": _numbers(level.polarizability())}


CASES = {
    f"{compute.__name__} {arguments}": (compute, arguments)
    for compute, cases in ((at_zero_field, AT_ZERO_FIELD), (in_fields, IN_FIELDS), (alone, ALONE))
    for arguments in cases
}

if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(f(*x))}" for name, (f, x) in CASES.items())
    print("{\n" + ",\n".join(lines) + "\n}")
