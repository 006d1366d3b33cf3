"""Results under a laser. Run with a release on the path, it prints them as JSON."""

import json

import numpy as np

import rydexplore as rx

# The states; the arguments of `in_fields`; and the distance of a gate, in µm.
CASES = {
    "Rb S": (("Rb 70 S1/2",), (0, 8, np.pi / 2), 5.0),
    "Rb S, close": (("Rb 68 S1/2",), (0, 10, np.pi / 2), 2.5),
    "Rb D": (("Rb 61 D3/2",), (0, 6.9, 1.36), 6.0),
    "Sr": (("Sr 61 3S1",), (0.05, 70, np.pi / 2, 0, 0), 3.3),
    "171Yb": (("171Yb 54.28 S F=1/2",), (0, 5, np.pi / 2), 4.0),
    "Rb + Cs": (("Rb 60 S1/2", "Cs 58 S1/2"), (0, 4, 0.6), 4.0),
}


def results(states, setting, r):
    lab = rx.Pair(*states).in_fields(*setting)
    drive, gate = lab.drive(rabi_mhz=1), lab.gate(r)
    scan = drive.distance_scan()
    outside = scan.radius * np.array([0.8, 1.0, 1.3])
    found = {
        "radius": [scan.radius],
        "double excitation": drive.double_excitation(outside),
        "dressed shift": drive.dressed_shift(outside, detuning_mhz=-10),
        "gate": [gate.error, gate.decay, gate.noise, gate.stray, gate.converged],
    }
    return {name: [float(f"{x:.6g}") for x in values] for name, values in found.items()}


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(results(*case))}" for name, case in CASES.items())
    print("{\n" + ",\n".join(lines) + "\n}")
