"""Ctrl-C stops a server and its kernels, with no question and no traceback."""

import asyncio
import logging
import signal
from collections.abc import Callable
from typing import Any

from jupyter_core.utils import ensure_async
from tornado.ioloop import IOLoop

PATIENCE = 5  # seconds for a kernel to be launched, or for a cancelled request to end


def on_ctrl_c(manager: Any, stop_server: Callable[[], None], holds_work: bool) -> None:
    """Have Ctrl-C call `stop_server` from the event loop. A second Ctrl-C interrupts that.

    JupyterLab itself would ask first, and without a terminal it would not stop its kernels.
    Voilà would be interrupted in the middle of a request. `holds_work` says whether the kernels
    of this `manager` run a user's own code, which must get to end in order.
    """
    loop: Any = IOLoop.current()
    launches = _follow_launches(manager)

    async def stop() -> None:
        try:
            if launches:  # Jupyter lists a kernel only once it is launched
                await asyncio.wait(launches, timeout=PATIENCE)
            await _end_kernels_without_work(manager, holds_work)
        finally:
            stop_server()

    def handle(*_: Any) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        loop.asyncio_loop.call_soon_threadsafe(loop.add_callback, stop)

    signal.signal(signal.SIGINT, handle)


def _follow_launches(manager: Any) -> set[asyncio.Task[str]]:
    """A set that, from now on, holds the launches of kernels that are under way."""
    launches: set[asyncio.Task[str]] = set()
    start_kernel = manager.start_kernel

    async def start_and_follow(**options: Any) -> str:
        launch = asyncio.create_task(ensure_async(start_kernel(**options)))
        launches.add(launch)
        launch.add_done_callback(launches.discard)
        return await launch

    manager.start_kernel = start_and_follow
    return launches


async def _end_kernels_without_work(manager: Any, holds_work: bool) -> None:
    """Jupyter would interrupt them first, and one still in its imports would print a traceback."""
    for kernel in [manager.get_kernel(name) for name in manager.list_kernel_ids()]:
        has_started = getattr(kernel, "execution_state", None) not in (None, "starting")
        may_lose_work = holds_work and has_started
        if kernel.has_kernel and not may_lose_work:
            await ensure_async(kernel.signal_kernel(signal.SIGTERM))


async def end_requests(http_server: Any) -> None:
    """Jupyter leaves unfinished requests behind, and their threads would keep Python running."""
    logging.disable()  # each would report its cancellation as an error
    await http_server.close_all_connections()
    if requests := asyncio.all_tasks() - {asyncio.current_task()}:
        for request in requests:
            request.cancel()
        await asyncio.wait(requests, timeout=PATIENCE)
