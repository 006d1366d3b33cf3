"""How a long calculation shows that it is getting on, and learns that it is no longer wanted."""

from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
SoFar = Callable[[], Any]  # makes a result of what is done

QUIET_SECONDS = 2.0  # a calculation that is over sooner prints nothing
# The explorer sets this, and draws the result so far. Nothing is printed then.
watcher: ContextVar[Callable[[SoFar], None] | None] = ContextVar("watcher", default=None)


def through(steps: Sequence[T], what: str, so_far: SoFar) -> Iterator[T]:
    """Yield the steps. Meanwhile a bar on the standard error counts them, and is then erased."""
    if watch := watcher.get():
        for step in steps:
            watch(so_far)
            yield step
    elif steps:
        from tqdm import tqdm

        yield from tqdm(steps, what, leave=False, delay=QUIET_SECONDS)


unwanted: ContextVar[Callable[[], bool]] = ContextVar("unwanted", default=lambda: False)


class Abandoned(Exception):
    """Ends a calculation at a `checkpoint`."""


def checkpoint() -> None:
    if unwanted.get()():
        raise Abandoned
