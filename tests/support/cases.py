"""Lists of states that several test files run over."""

from pathlib import Path

import numpy as np
import pytest

import rydexplore as rx

FORMAT_1 = Path(__file__).parents[1] / "released" / "format-1.toml"
SERIES = [(row["atom"], row["series"]) for row in rx.catalogue()]
WITH_C6 = [(row["atom"], row["series"]) for row in rx.catalogue() if row["c6"] != "no"]


def exhaustive(*case):
    """One case of a test, which only the long run takes."""
    return pytest.param(*case, marks=pytest.mark.exhaustive)


def exhaustive_for(slow, cases):
    """These cases, with the `slow` ones left to the long run."""
    return [exhaustive(x) if x in slow else x for x in cases]


def scaled_c6(state, *label, **options):
    pair = rx.Pair(state, **options)
    return pair.c6(*label, unit="au") / pair.a.n**11


def frame_of(pair, *label, points=64):
    return np.geomspace(*pair.perturbative_curves(1.0, *label).focus, points)
