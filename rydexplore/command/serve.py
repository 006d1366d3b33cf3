"""Starts the explorer under Voilà, or the notebooks under JupyterLab, on loopback with a token."""

import os
import secrets
import shutil
import socket
from contextlib import nullcontext, suppress
from importlib import metadata
from pathlib import Path

from ..errors import InputError
from .browser import opening
from .terminal import say

HOST = "127.0.0.1"
PORTS = {"voila": 8866, "lab": 8888}
PAGE = "explorer.ipynb"
LAB_PATH = "/lab/tree/0-welcome.ipynb"
# A page for Voilà that needs no internet, and JupyterLab's setting not to ask about its news.
JUPYTER_FILES = Path(__file__).parent / "jupyter"
# Threads gain nothing on matrices this small, and those of several kernels fight each other.
THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


def notebooks() -> Path:
    """The notebooks that ship with the package; beside it in a checkout."""
    package = Path(__file__).parent.parent
    return next(p for p in (package / "notebooks", package.parent / "notebooks") if p.is_dir())


def copy_notebooks(folder: Path) -> None:
    """Add the notebooks that `folder` lacks. One that is already there is never touched."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for source in sorted(notebooks().glob("*.ipynb")):
            if not os.path.lexists(folder / source.name):
                shutil.copyfile(source, folder / source.name)
    except OSError as error:
        raise InputError(
            f"Cannot put the notebooks in {folder}: {error.strerror}. Choose another --folder."
        ) from None


def free_port(wanted: int | None, default: int) -> int:
    """`wanted` if it is free (any port for 0), or else the first free one from `default`."""
    for port in range(default, default + 50) if wanted is None else [wanted]:
        try:
            with socket.create_server((HOST, port)) as probe:
                return probe.getsockname()[1]
        except (OSError, OverflowError):
            continue
    raise InputError(f"Port {port} is in use or not allowed. Choose another with --port.")


def check_widgets() -> None:
    """ipywidgets 7.7.1 lets pip install the browser's part of version 8, and shows a blank page."""
    with suppress(metadata.PackageNotFoundError):
        kernel, page = (metadata.version(x) for x in ("ipywidgets", "jupyterlab_widgets"))
        if kernel.startswith("7.") and not page.startswith("1."):
            raise InputError(
                f"ipywidgets {kernel} does not work with jupyterlab_widgets {page}. "
                "Run: pip install --upgrade ipywidgets"
            )


def _run_lab(port: int, token: str, folder: Path) -> None:
    from jupyterlab.labapp import LabApp

    from . import stopping

    server = LabApp.initialize_server(
        [
            f"--ServerApp.ip={HOST}",
            f"--ServerApp.port={port}",
            "--ServerApp.port_retries=0",
            # These outrank the user's own settings, which may have another token, or none.
            "--ServerApp.identity_provider_class=jupyter_server.auth.PasswordIdentityProvider",
            f"--IdentityProvider.token={token}",
            f"--PasswordIdentityProvider.token={token}",
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--LabApp.default_url={LAB_PATH}",
            "--ServerApp.allow_root=True",
            "--ServerApp.log_level=WARN",
            f"--ServerApp.jpserver_extensions={__package__}.closed_pages=True",
            "--VoilaConfiguration.template=rydexplore",  # for copies that do not name it themselves
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--no-browser",
        ]
    )
    stopping.on_ctrl_c(server.kernel_manager, server.stop, holds_work=True)
    server.start()
    server.io_loop.run_sync(lambda: stopping.end_requests(server.http_server))


def _run_voila(port: int, token: str) -> None:
    from voila.app import Voila

    from . import closed_pages, stopping

    class Server(Voila):
        def listen(self) -> None:
            closed_pages.Watch(self.kernel_manager).start()
            stopping.on_ctrl_c(self.kernel_manager, lambda: self.ioloop.stop(), holds_work=False)
            super().listen()

    Server.launch_instance(
        [
            str(notebooks() / PAGE),
            f"--Voila.ip={HOST}",
            f"--port={port}",
            "--Voila.port_retries=0",
            f"--Voila.token={token}",
            "--Voila.log_level=WARN",
            f"--VoilaExecutor.iopub_timeout={closed_pages.IOPUB_TIMEOUT}",
            "--no-browser",  # Voilà would open the page without its token
        ]
    )


def serve(lab: bool, port: int | None, browser: bool, folder: Path) -> None:
    """Run the server until Ctrl-C."""
    check_widgets()
    port = free_port(port, PORTS["lab" if lab else "voila"])
    token = secrets.token_hex(24)
    for name in THREAD_SETTINGS:
        os.environ.setdefault(name, "1")
    os.environ |= {"JUPYTER_PREFER_ENV_PATH": "1", "RYDEXPLORE_PAGE": PAGE}
    for name in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        os.environ[name] = os.pathsep.join(filter(None, [os.environ.get(name), str(JUPYTER_FILES)]))
    if lab:
        copy_notebooks(folder)
        say(f"The notebooks are in {folder}")
    url = f"http://{HOST}:{port}{LAB_PATH if lab else '/'}?token={token}"
    say(f"rydexplore is at {url}")
    if browser:
        say("If no page opens, or it shows an error, copy that address into your browser.")
    say("Press Ctrl-C to stop.")
    with opening(url) if browser else nullcontext():
        if lab:
            _run_lab(port, token, folder)
        else:
            _run_voila(port, token)
