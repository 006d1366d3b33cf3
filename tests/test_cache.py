"""The cache for large objects."""

import weakref

import numpy as np
import pytest

from rydexplore.common import cache

pytestmark = pytest.mark.quick
MB = 1_000_000


@pytest.fixture(autouse=True)
def small_cache(monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 10 * MB)
    monkeypatch.setattr(cache, "MEASURE_EVERY", 0)
    cache.clear()


@cache.kept
def block(name, megabytes):
    return [np.empty(round(megabytes * MB), np.uint8)]


def test_it_frees_large_old_objects_before_a_new_one_is_made_and_keeps_small_ones():
    small = block("small", 0.001)
    arrays = []
    for i in range(20):
        arrays.append(weakref.ref(block(i, 4)[0]))
        assert sum(array() is not None for array in arrays) <= 3  # two fit, and one is new
    assert arrays[0]() is None and block("small", 0.001) is small


def test_an_array_that_entries_share_counts_once():
    (array,) = block("shared", 6)
    for i in range(5):
        cache.recall(i, lambda i=i: lambda: array[i:])
    assert all(map(cache.has, range(5)))


def test_an_object_that_grows_after_it_was_kept_is_measured_again():
    block("growing", 1)
    block("other", 1)
    block("growing", 1).append(np.empty(20 * MB, np.uint8)[:1])
    block("next", 1)
    assert not cache.has((block, "growing", 1)) and cache.has((block, "other", 1))
