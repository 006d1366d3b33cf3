"""Settings for every test, the notebooks and the manual's examples."""

import os
from importlib import import_module

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each of pytest's workers has one core


@pytest.fixture(autouse=True)
def _figures_stay_off_screen():
    """Use no window system, and leave no pyplot figure behind."""
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    yield
    plt.close("all")


@pytest.fixture(autouse=True)
def _examples_have_the_imports_and_write_to_scratch(request, monkeypatch):
    if isinstance(request.node, pytest.DoctestItem):
        monkeypatch.chdir(request.getfixturevalue("tmp_path"))
        if request.node.path.suffix == ".py":  # a page of the manual shows its own imports
            request.node.dtest.globs.update(
                np=import_module("numpy"), rx=import_module("rydexplore")
            )
