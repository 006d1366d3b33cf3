"""What must not move: the coefficients, the diagonalizations, the drive and the gate."""

import json
from pathlib import Path

import numpy as np
import pinned
import pinned_diagonalized
import pinned_driven
import pytest

RELEASED, DIAGONALIZED, DRIVEN = (
    json.loads(Path(__file__).with_name(f"{name}.json").read_text(encoding="utf-8"))
    for name in ("pinned", "pinned_diagonalized", "pinned_driven")
)


@pytest.mark.quick
@pytest.mark.parametrize("name", RELEASED)
def test_results_are_those_of_the_release(name):
    for key, values in pinned.results(*pinned.CASES[name]).items():
        expected = RELEASED[name][key]
        noise = 1e-9 * np.abs(expected).max(initial=1e-3)
        np.testing.assert_allclose(values, expected, rtol=1e-7, atol=noise, err_msg=key)


@pytest.mark.parametrize("name", DIAGONALIZED)
def test_diagonalized_results_are_those_of_the_release(name):
    compute, arguments = pinned_diagonalized.CASES[name]
    now = {key: np.array(values) for key, values in compute(*arguments).items()}
    then = {key: np.array(values) for key, values in DIAGONALIZED[name].items()}
    if "reliable" in now:
        both = now["reliable"] * then["reliable"] > 0
        assert both.sum() >= then["reliable"].sum() - 1 > 0  # the innermost one may tip either way
        tolerance = 5e-3 if compute is pinned_diagonalized.in_fields else 1e-3
        np.testing.assert_allclose(now["shift"][both], then["shift"][both], rtol=tolerance)
        np.testing.assert_allclose(now["overlap"][both], then["overlap"][both], atol=0.02)
    else:
        np.testing.assert_allclose(now["shift"], then["shift"], rtol=1e-3)
    for key, tolerance in (("c3", 1e-6), ("c6", 1e-6), ("alpha", 1e-6)):
        if key in now:
            np.testing.assert_allclose(now[key], then[key], rtol=tolerance, atol=1e-12)


@pytest.mark.parametrize("name", DRIVEN)
def test_driven_results_are_those_of_the_release(name):
    for key, values in pinned_driven.results(*pinned_driven.CASES[name]).items():
        np.testing.assert_allclose(values, DRIVEN[name][key], rtol=1e-3, err_msg=key)
