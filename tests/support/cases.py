"""Lists of states that several test files run over."""

from pathlib import Path

import numpy as np
import pytest

import rydexplore as rx

FORMAT_1 = Path(__file__).parents[1] / "released" / "format-1.toml"
SERIES = [(row["atom"], row["series"]) for row in rx.catalogue("2012")]
WITH_C6 = [(row["atom"], row["series"]) for row in rx.catalogue("2012") if row["c6"] != "no"]


def paper_pair(*states, **options):
    """With the paper's data, unless others are named."""
    return rx.Pair(*states, **{"dataset": "2012"} | options)


def paper_fit(*arguments, **options):
    """Into the paper's data, whose ionization limit goes with the levels of the examples."""
    return rx.fit_levels(*arguments, **{"dataset": "2012"} | options)


def reference_pair(*states):
    """With the data behind our reference values: the paper's, or for an isotope its model."""
    return rx.Pair(*states, dataset="multichannel" if states[0][0].isdigit() else "2012")


def plain_c6(pair, K=None, omega=None):
    """What perturbation theory gives, even at a resonance."""
    K = pair.labels[-1][0] if K is None else K
    label = K, K if omega is None else omega
    return next(x.value for x in pair.eigenstates() if (x.K, x.omega) == label)


def exhaustive(*case):
    """One case of a test, which only the long run takes."""
    return pytest.param(*case, marks=pytest.mark.exhaustive)


def exhaustive_for(slow, cases):
    """These cases, with the `slow` ones left to the long run."""
    return [exhaustive(x) if x in slow else x for x in cases]


def scaled_c6(state, *label, **options):
    pair = paper_pair(state, **options)
    return pair.c6(*label, unit="au") / pair.a.n**11


def frame_of(pair, *label, points=64):
    return np.geomspace(*pair.perturbative_curves(1.0, *label).focus, points)


def levels_file(series, shift=0.0, atom="Sr", ns=range(20, 41)):
    """A CSV of levels as a laboratory might measure them, with δ0 moved by `shift`."""
    data = rx.load_dataset("2025")
    data = data.with_defect(atom, series, delta0=data.series(atom, series).ritz[0] + shift)
    noise, limit = np.random.default_rng(1).normal(0, 0.001, len(ns)), data[atom].limit
    binding = [rx.Level(f"{atom} {n} {series}", data).energy / 29.9792458 for n in ns]
    rows = (f"{n},{limit + e + x:.4f},0.001" for n, e, x in zip(ns, binding, noise))
    return "\n".join(["n,energy (cm-1),uncertainty", *rows]).encode()
