"""A cache for results of many MB."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

T = TypeVar("T")
Kept = dict[tuple[Any, ...], Any]

_every: "WeakKeyDictionary[Callable[..., Any], list[Kept]]" = WeakKeyDictionary()


def latest(make: Callable[..., T], built_on: Callable[..., Any] | None = None) -> Callable[..., T]:
    """Keep the latest result only. Unlike `lru_cache`, let go of it before the next is made.

    If it is `built_on` the result of another such cache, it is let go together with that.
    """
    kept: dict[tuple[Any, ...], T] = {}
    together = [kept]

    @wraps(make, updated=())
    def cached(*arguments: Any) -> T:
        if (result := kept.get(arguments)) is None:
            for results in together:
                results.clear()
            result = kept[arguments] = make(*arguments)
        return result

    _every[cached] = together
    if built_on:
        _every[built_on].append(kept)
    return cached


def forget_latest() -> None:
    """Let go of all such results, as when the work turns to something else."""
    for kept, *_ in list(_every.values()):
        kept.clear()
