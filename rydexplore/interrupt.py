"""A way for the explorer to abandon a long calculation that is no longer wanted."""

from collections.abc import Callable
from contextvars import ContextVar

unwanted: ContextVar[Callable[[], bool]] = ContextVar("unwanted", default=lambda: False)


class Abandoned(Exception):
    pass


def checkpoint() -> None:
    if unwanted.get()():
        raise Abandoned
