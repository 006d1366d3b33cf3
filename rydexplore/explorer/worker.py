"""Long calculations, on one thread in the background, so that the controls stay live."""

import asyncio
import contextvars
import ctypes
import platform
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from ..two_atoms import interrupt
from .calls import Call, evaluate
from .store import SCREEN

_pool = ThreadPoolExecutor(1, thread_name_prefix="rydexplore")


def submit(call: Call, unwanted: Callable[[], bool], done: Callable[[], None]) -> Future[None]:
    """Compute the inputs of `call`. Then `done` runs on the kernel's thread, if there is one."""
    # ipykernel 7.0 can send a widget's update only in the context of the message behind it.
    context = contextvars.copy_context()
    future = _pool.submit(_compute, call, unwanted)
    with suppress(RuntimeError):  # in a plain script there is no loop, and `wait` delivers
        loop = asyncio.get_running_loop()
        future.add_done_callback(lambda _: _hand_over(loop, done, context))
    return future


def _hand_over(
    loop: asyncio.AbstractEventLoop, done: Callable[[], None], context: contextvars.Context
) -> None:
    with suppress(RuntimeError):  # the loop has closed; the page's next question delivers
        loop.call_soon_threadsafe(done, context=context)


def _compute(call: Call, unwanted: Callable[[], bool]) -> None:
    def give_way() -> bool:
        with SCREEN:  # waits while the kernel's thread draws
            return unwanted()

    interrupt.unwanted.set(give_way)
    try:
        for part in call.inputs():
            interrupt.checkpoint()
            evaluate(part)
    except interrupt.Abandoned:
        pass
    finally:
        # A basis can take 100 MB for a moment, which the C library would keep for good.
        if _GLIBC:
            ctypes.CDLL(None).malloc_trim(0)


_GLIBC = platform.libc_ver()[0] == "glibc"
