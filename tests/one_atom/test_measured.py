"""The measurements on one alkali or Sr atom that docs/experiment.md names."""

import numpy as np
import pytest
from pytest import approx

import rydexplore as rx

PER_UNIT = 2.48832  # MHz/(V/cm)² in 10¹⁰ atomic units
# The measured polarizability and its error, in that unit; and by how many errors ours may differ.
POLARIZABILITIES = [
    ("Rb 30 S1/2", "scalar", 0.559, 0.006, 2),
    ("Rb 35 S1/2", "scalar", 1.69, 0.01, 4),
    ("Rb 45 S1/2", "scalar", 10.0, 0.4, 2),
    ("Rb 50 S1/2", "scalar", 20.3, 0.1, 2),
    ("Rb 35 D5/2", "scalar", 2.53, 0.08, 2),
    ("Rb 35 D5/2", "tensor", 4.18, 0.08, 2),
    ("Rb 50 D5/2", "scalar", 28.9, 1.6, 2),
    ("Rb 50 D5/2", "tensor", 53.9, 2.0, 2),
    ("Cs 39 D5/2", "scalar", -49, 2, 2),
    ("Cs 39 D5/2", "tensor", 56, 1, 4),
]


@pytest.mark.parametrize("name, part, measured, error, errors", POLARIZABILITIES)
def test_a_polarizability_is_as_near_as_the_manual_says(name, part, measured, error, errors):
    level = rx.Level(name)
    alpha = np.array([level.polarizability(m) for m in np.arange(0.5, level.J + 1)]) / PER_UNIT
    ours = alpha.mean() if part == "scalar" else alpha[-1] - alpha.mean()
    assert errors - 2 <= abs(ours - measured) / error < errors


def test_the_resonance_that_only_the_field_couples():
    d, p, g = (rx.Level(f"Rb {name}") for name in ("32 D5/2", "34 P3/2", "30 G9/2"))
    defect = 1e3 * (p.energy + g.energy - 2 * d.energy)
    alpha = p.polarizability(0.5) + g.polarizability(0.5) - 2 * d.polarizability(0.5)
    assert np.sqrt(2 * defect / alpha) == approx(0.3, abs=0.005)


def test_a_hyperfine_interval_of_strontium():
    interval = rx.Level("87Sr 98 3S1 F=11/2").frequency("87Sr 94.40 S F=9/2")
    assert 1e3 * interval == approx(462.91, abs=0.005)  # measured: 463.02(7)
