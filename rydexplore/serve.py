"""Starts the explorer under Voilà, or the notebooks under JupyterLab, on loopback with a token."""

import os
import secrets
import shutil
import socket
import threading
import time
import webbrowser
from pathlib import Path

from .errors import InputError

HOST = "127.0.0.1"
PORTS = {"voila": 8866, "lab": 8888}
DEFAULT_ADDRESS = f"http://{HOST}:{PORTS['voila']}/"
PAGE = "explorer.ipynb"
# Threads gain nothing on matrices this small, and those of several kernels fight each other.
THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


def notebooks() -> Path:
    """The notebooks that ship with the package; beside it in a checkout."""
    package = Path(__file__).parent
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


def _open_when_ready(url: str, port: int) -> None:
    for _ in range(600):
        try:
            socket.create_connection((HOST, port), 1).close()
        except OSError:
            time.sleep(0.1)
        else:
            webbrowser.open(url)
            return


def serve(lab: bool, port: int | None, browser: bool, folder: Path) -> None:
    """Run the server until Ctrl-C."""
    port = free_port(port, PORTS["lab" if lab else "voila"])
    token = secrets.token_hex(24)
    for name in THREAD_SETTINGS:
        os.environ.setdefault(name, "1")
    os.environ |= {"JUPYTER_TOKEN": token, "JUPYTER_PREFER_ENV_PATH": "1", "RYDEXPLORE_PAGE": PAGE}
    if lab:
        from jupyterlab.labapp import LabApp as App

        copy_notebooks(folder)
        print(f"The notebooks are in {folder}")
        path = f"/lab/tree/{PAGE}"
        arguments = [
            f"--ServerApp.ip={HOST}",
            f"--ServerApp.port={port}",
            "--ServerApp.port_retries=0",
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--LabApp.default_url={path}",
            "--ServerApp.allow_root=True",
            "--ServerApp.answer_yes=True",  # stop at the first Ctrl-C
            "--ServerApp.log_level=WARN",
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ]
    else:
        from voila.app import Voila as App

        path = "/"
        arguments = [
            str(notebooks() / PAGE),
            f"--Voila.ip={HOST}",
            f"--port={port}",
            "--Voila.port_retries=0",
            "--token",
            "--Voila.log_level=WARN",
        ]
    url = f"http://{HOST}:{port}{path}?token={token}"
    if browser:  # Voilà would open the page without its token
        threading.Thread(target=_open_when_ready, args=(url, port), daemon=True).start()
    print(f"rydexplore is at {url}")
    print("Press Ctrl-C to stop.", flush=True)
    # With its default of 4 s, Voilà leaves pages blank when a whole class opens them at once.
    arguments.append("--VoilaExecutor.iopub_timeout=120")
    App.launch_instance([*arguments, "--no-browser"])
