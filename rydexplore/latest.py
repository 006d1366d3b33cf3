"""A cache for results of many MB."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

T = TypeVar("T")


def latest(make: Callable[..., T]) -> Callable[..., T]:
    """Keep the latest result only. Unlike `lru_cache`, let go of it before the next is made."""
    kept: dict[tuple[Any, ...], T] = {}

    @wraps(make)
    def cached(*arguments: Any) -> T:
        if (result := kept.get(arguments)) is None:
            kept.clear()
            result = kept[arguments] = make(*arguments)
        return result

    return cached
