"""Data sets 2012 and 2025 keep the numbers of release 0.1.0, which `pinned.json` holds."""

import json
from pathlib import Path

import numpy as np
import pinned
import pytest

RELEASED = json.loads(Path(__file__).with_name("pinned.json").read_text())


@pytest.mark.parametrize("name", RELEASED)
def test_results_are_those_of_the_release(name):
    for key, values in pinned.results(*pinned.CASES[name]).items():
        expected = RELEASED[name][key]
        noise = 1e-9 * np.abs(expected).max(initial=1e-3)
        np.testing.assert_allclose(values, expected, rtol=1e-7, atol=noise, err_msg=key)
