"""A cache for results of many MB."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

T = TypeVar("T")
Kept = dict[tuple[Any, ...], Any]

_every: "WeakKeyDictionary[Callable[..., Any], Kept]" = WeakKeyDictionary()


def latest(make: Callable[..., T]) -> Callable[..., T]:
    """Keep the latest result only. Unlike `lru_cache`, let go of it before the next is made."""
    kept: dict[tuple[Any, ...], T] = {}

    @wraps(make, updated=())
    def cached(*arguments: Any) -> T:
        if (result := kept.get(arguments)) is None:
            kept.clear()
            result = kept[arguments] = make(*arguments)
        return result

    _every[cached] = kept
    return cached


def forget_latest() -> None:
    """Let go of all such results, as when the work turns to something else."""
    for kept in list(_every.values()):
        kept.clear()
