"""Opens the browser at an address with a token, without putting the token on a command line.

Every user of a machine can read its command lines. So the browser is sent to a place that only
leads on to the address. On Windows and macOS that is a private file, as in Jupyter. On Linux the
browser often cannot read such a file, because it is a snap or runs outside WSL. There it gets a
*ticket*: an address on loopback that works once, and only for this user. A ticket is used
only where the system tells whose a connection is.
"""

import html
import os
import secrets
import shutil
import socket
import subprocess
import sys
import threading
import time
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

from jupyter_core.paths import jupyter_config_path, jupyter_runtime_dir
from traitlets.config import Application

from .terminal import say

START_TIME = 120  # seconds that the server gets to start
TICKET_TIME = 120  # seconds that the browser gets to start
HAS_CONFINED_BROWSERS = sys.platform == "linux"
SOCKET_TABLES = ("/proc/net/tcp", "/proc/net/tcp6")  # where Linux lists the owner of each socket
CONFIG_FILES = ("jupyter_config", "jupyter_server_config", "jupyter_lab_config")


@contextmanager
def opening(url: str) -> Iterator[None]:
    """Open `url` as soon as its server answers. The way there is closed again at the end."""
    with_file, with_ticket = allows_redirect_file(), can_tell_users_apart()
    if not (with_file or with_ticket):
        say("No page is opened, as Jupyter's use_redirect_file is off. Use the address above.")
        yield
        return
    prefers_ticket = HAS_CONFINED_BROWSERS or not with_file
    with (ticket if with_ticket and prefers_ticket else redirect_file)(url) as way:
        threading.Thread(target=_open_when_ready, args=(way, url), daemon=True).start()
        yield


def allows_redirect_file() -> bool:
    """Jupyter's setting `use_redirect_file`."""
    reader = Application()
    for name in CONFIG_FILES:
        reader.load_config_file(name, path=jupyter_config_path())
    sections = (reader.config[name] for name in ("ServerApp", "LabApp", "NotebookApp"))
    return all(section.get("use_redirect_file", True) for section in sections)


@contextmanager
def redirect_file(url: str) -> Iterator[str]:
    runtime: str | None = jupyter_runtime_dir()  # where Jupyter keeps its own such file
    try:
        os.makedirs(str(runtime), mode=0o700, exist_ok=True)
    except OSError:
        runtime = None
    with TemporaryDirectory(prefix="rydexplore-", dir=runtime) as private:
        page, address = Path(private) / "open.html", html.escape(url)
        page.write_text(
            f'<!DOCTYPE html><meta http-equiv="refresh" content="0;url={address}">'
            f'<title>rydexplore</title><a href="{address}">Open rydexplore</a>',
            encoding="utf-8",
        )
        yield page.as_uri()


@contextmanager
def ticket(url: str) -> Iterator[str]:
    path = f"/{secrets.token_hex(8)}"
    unused = threading.Lock()
    expiry = time.monotonic() + START_TIME + TICKET_TIME

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            is_valid = self.path == path and time.monotonic() < expiry
            is_valid = is_valid and not may_be_another_user(self.client_address[1], port)
            if is_valid and unused.acquire(blocking=False):
                self.send_response(302)
                self.send_header("Location", url)
                self.end_headers()
            else:
                self.send_error(403, "Open the address that rydexplore printed in the terminal")

        def log_message(self, *_: Any) -> None:
            """The terminal is kept for what the user needs."""

    host = str(urlsplit(url).hostname)
    with ThreadingHTTPServer((host, 0), Handler) as server:
        port = server.server_address[1]
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://{host}:{port}{path}"
        finally:
            server.shutdown()


def _owners() -> Iterator[tuple[int, int, int]]:
    """The local port, the remote port and the user of each socket that Linux lists."""
    for table in SOCKET_TABLES:
        with suppress(OSError):
            for line in Path(table).read_text().splitlines()[1:]:
                _, local, remote, _, _, _, _, owner, *_ = line.split()
                local_port, remote_port = (int(x.rpartition(":")[2], 16) for x in (local, remote))
                yield local_port, remote_port, int(owner)


def can_tell_users_apart() -> bool:
    """Whether a socket of our own is listed. Some systems have the table, and leave it empty."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return any(port == probe.getsockname()[1] for port, _, _ in _owners())


def may_be_another_user(client_port: int, server_port: int) -> bool:
    """Whether Linux lists this connection under another user, or lists none at all.

    Root does not count: it could read the token anyway, and WSL relays connections as root.
    """
    listed = list(_owners())
    users = {user for *ports, user in listed if ports == [client_port, server_port]}
    return not listed or not users <= {0, os.getuid()}


def _open_when_ready(way: str, url: str) -> None:
    address, deadline = urlsplit(url), time.monotonic() + START_TIME
    while time.monotonic() < deadline:
        try:
            socket.create_connection((address.hostname, address.port or 80), 1).close()
        except OSError:
            time.sleep(0.1)
        else:
            if not _open(way):
                say("No browser was found. Copy the address above into one.")
            return


def _open(address: str) -> bool:
    """Under WSL the browser belongs to Windows, where Python does not look for it."""
    is_wsl = "WSL_DISTRO_NAME" in os.environ and "BROWSER" not in os.environ
    if is_wsl and (windows := shutil.which("explorer.exe")):
        with suppress(OSError):
            subprocess.run([windows, address], check=False)  # it gives 1 even when it succeeds
            return True
    return webbrowser.open(address)
