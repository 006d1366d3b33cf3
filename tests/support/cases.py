"""Lists of states that several test files run over."""

from pathlib import Path

import numpy as np

import rydexplore as rx

FORMAT_1 = Path(__file__).parents[1] / "released" / "format-1.toml"
SERIES = [(row["atom"], row["series"]) for row in rx.catalogue()]
WITH_C6 = [(row["atom"], row["series"]) for row in rx.catalogue() if row["c6"] != "no"]


def scaled_c6(state, *label, **options):
    pair = rx.Pair(state, **options)
    return pair.c6(*label, unit="au") / pair.a.n**11


def frame_of(pair, *label, points=64):
    return np.geomspace(*pair.perturbative_curves(1.0, *label).focus, points)
