"""Frees the kernels of pages that closed without saying so, as after a crash or a lost network.

This is a Jupyter server extension. Jupyter's own culling cannot do the job: it would also take the
kernel of a notebook whose tab is closed, and a host such as Binder has settings of its own for it.
"""

import os
import time
from contextlib import suppress
from typing import Any

from jupyter_core.utils import ensure_async
from tornado.ioloop import PeriodicCallback
from tornado.web import HTTPError

GRACE = 90  # seconds: enough for a page to load on a busy server, or for a network to return
IOPUB_TIMEOUT = 120  # with its default of 4 s, Voilà leaves pages blank when a class opens them


def watch(kernels: Any, sessions: Any = None) -> None:
    """From now on, stop each kernel that has had no page, no notebook and no work for a while."""
    grace = float(os.environ.get("RYDEXPLORE_GRACE", GRACE))
    last_needed: dict[str, tuple[str, float]] = {}  # by kernel: its last activity, and since when

    async def sweep() -> None:
        notebooks = await sessions.list_sessions() if sessions else []
        kept = {session["kernel"]["id"] for session in notebooks}
        before, now = last_needed.copy(), time.monotonic()
        last_needed.clear()
        for kernel in await ensure_async(kernels.list_kernels()):
            name, activity = kernel["id"], kernel["last_activity"]
            earlier, since = before.get(name, ("", now))
            if kernel["connections"] or name in kept or activity != earlier:
                since = now
            last_needed[name] = activity, since
            if now - since > grace:
                with suppress(HTTPError):  # it has just stopped by itself
                    await ensure_async(kernels.shutdown_kernel(name))

    PeriodicCallback(sweep, 1000 * grace / 12).start()


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.config.VoilaExecutor.setdefault("iopub_timeout", IOPUB_TIMEOUT)
    watch(server.kernel_manager, server.session_manager)
