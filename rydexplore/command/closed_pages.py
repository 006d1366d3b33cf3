"""Frees the kernels of pages that closed without saying so, as after a crash or a lost network.

This is a Jupyter server extension. Jupyter's own culling cannot do the job: it would also take the
kernel of a notebook whose tab is closed, and a host such as Binder has settings of its own for it.
"""

import os
from contextlib import suppress
from typing import Any

from jupyter_core.utils import ensure_async
from tornado.ioloop import PeriodicCallback
from tornado.web import HTTPError

GRACE = 90  # seconds: enough for a page to load on a busy server, or for a network to return
LOOKS = 12  # at the kernels, in that time
# Voilà's page connects only once its notebook has run, so a busy kernel may have a page that the
# server does not know of. Only after this many times the grace is it taken to hang.
BUSY_GRACES = 40
IOPUB_TIMEOUT = 120  # with its default of 4 s, Voilà leaves pages blank when a class opens them


class Watch:
    """Stops each kernel that was found without a page, a notebook or work at many looks in a row.

    It counts its looks and reads no clock. A clock may run on while a laptop sleeps, and the page
    would then have no time to connect again.
    """

    def __init__(self, kernels: Any, sessions: Any = None) -> None:
        self.kernels = kernels
        self.sessions = sessions
        self.unwanted: dict[tuple[str, str], int] = {}  # looks, by kernel and its last activity

    def start(self) -> None:
        grace = float(os.environ.get("RYDEXPLORE_GRACE", GRACE))
        PeriodicCallback(self.look, 1000 * grace / LOOKS).start()

    async def look(self) -> None:
        notebooks = await self.sessions.list_sessions() if self.sessions else []
        kept = {session["kernel"]["id"] for session in notebooks}
        before = self.unwanted
        self.unwanted = {}
        for kernel in await ensure_async(self.kernels.list_kernels()):
            if kernel["connections"] or kernel["id"] in kept:
                continue
            key = kernel["id"], kernel["last_activity"]
            self.unwanted[key] = before.get(key, 0) + 1
            is_working = kernel["execution_state"] in ("busy", "starting")
            if self.unwanted[key] > (BUSY_GRACES * LOOKS if is_working else LOOKS):
                with suppress(HTTPError):  # it has just stopped by itself
                    await ensure_async(self.kernels.shutdown_kernel(kernel["id"]))


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.config.VoilaExecutor.setdefault("iopub_timeout", IOPUB_TIMEOUT)
    Watch(server.kernel_manager, server.session_manager).start()
