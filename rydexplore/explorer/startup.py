"""What makes the first view come sooner. This module imports nothing that takes time."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager


def under_voila() -> bool:
    return os.environ.get("SERVER_SOFTWARE", "").lower().startswith("voila")


@contextmanager
def without_collection() -> Iterator[None]:
    """Imports make many objects and no garbage, and Python would search them again and again.

    A kernel under Voilà serves only its page. There they are also kept out of later searches.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if under_voila():
            gc.freeze()
        if was_enabled:
            gc.enable()
