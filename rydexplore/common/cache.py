"""The one cache for large objects, such as bases and results. It is limited in bytes.

Only arrays count. One that several entries share counts once. An entry may grow while it is in
use, so it is measured again after each use.
"""

import gc
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import wraps
from types import FrameType, FunctionType, ModuleType
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")

MAX_BYTES = 50e6  # enough for the bases of one view, and leaves a kernel under Binder's 450 MB
SMALL_BYTES = 50e3  # each entry counts as so many more, for its small arrays and all the rest
MEASURE_EVERY = 0.2  # seconds. Measuring takes a few ms, and little can be made in between


class Uncounted:
    """Its instances stay in memory whether or not the cache holds them."""


@dataclass
class _Entry:
    value: Any
    last_used: float
    arrays: dict[int, int] | None = None  # the bytes of each large one, by its id


_entries: dict[Hashable, _Entry] = {}
_lock = threading.RLock()
_last_measured = 0.0


def kept(make: Callable[..., T]) -> Callable[..., T]:
    """A decorator that keeps the results of `make`, under the key (function, *arguments)."""

    @wraps(make, updated=())
    def function(*arguments: Any) -> T:
        return recall((function, *arguments), lambda: make(*arguments))

    return function


def remembered(compute: Callable[..., T]) -> Callable[..., T]:
    """A decorator that stores the results in the first argument, so that they go when that does."""

    @wraps(compute)
    def function(owner: Any, *arguments: Any) -> T:
        known = vars(owner).setdefault("_remembered", {})
        key = compute, *arguments
        if key not in known:
            known[key] = compute(owner, *arguments)
        return known[key]

    return function


def recall(key: Hashable, make: Callable[[], T]) -> T:
    """The value that is kept under this key, or else a new one. Room is made for it first."""
    if entry := _entries.get(key):
        value = entry.value
    else:
        _make_room()
        value = make()
    with _lock:
        _entries[key] = _Entry(value, time.monotonic())
    return value


def has(key: Hashable) -> bool:
    return key in _entries


def clear() -> None:
    with _lock:
        _entries.clear()


def _make_room() -> None:
    """Keep what fits into the limit. Entries go by their size times the time since their use."""
    global _last_measured
    now = time.monotonic()
    if now < _last_measured + MEASURE_EVERY:
        return
    _last_measured = now
    with _lock:
        costs = []
        for key, entry in list(_entries.items()):
            if entry.arrays is None:
                entry.arrays = _large_arrays([key, entry.value])
            size = SMALL_BYTES + sum(entry.arrays.values())
            costs.append((size * (now - entry.last_used), key, entry.arrays))

        room = MAX_BYTES
        counted: set[int] = set()
        for _, key, arrays in sorted(costs, key=lambda cost: cost[0]):
            size = SMALL_BYTES + sum(arrays[x] for x in arrays.keys() - counted)
            if size > room:
                del _entries[key]
            else:
                room -= size
                counted.update(arrays)


def _large_arrays(unseen: list[Any]) -> dict[int, int]:
    """All those that some objects keep alive."""
    seen = set()
    found = {}
    while unseen:
        thing = unseen.pop()
        if id(thing) in seen or isinstance(thing, (Uncounted, type, ModuleType, FrameType)):
            continue
        seen.add(id(thing))
        if isinstance(thing, FunctionType):  # but not the globals of its module
            unseen += thing.__closure__ or ()
        elif not isinstance(thing, np.ndarray):
            unseen += gc.get_referents(thing)
        elif isinstance(thing.base, np.ndarray):  # a view keeps the whole array
            unseen.append(thing.base)
        elif thing.nbytes > SMALL_BYTES:
            found[id(thing)] = thing.nbytes
    return found
