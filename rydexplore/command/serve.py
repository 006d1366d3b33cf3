"""Starts the explorer under Voilà, or the notebooks under JupyterLab, on loopback with a token."""

import html
import os
import secrets
import shutil
import signal
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread

from ..common.errors import InputError, whole

HOST = "127.0.0.1"
OTHER_PORTS = 50  # that the server may try, unless the user has named one
PAGE = "explorer.ipynb"
LAB_PATH = "/lab/tree/0-welcome.ipynb"
# A page for Voilà that needs no internet, and JupyterLab's setting not to ask about its news.
JUPYTER_FILES = Path(__file__).parent / "jupyter"
# For each kernel, unless the user has set them. `binder/start` has the same.
KERNEL_SETTINGS = {
    # Threads gain nothing on matrices this small, and those of several kernels fight each other.
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    # A large basis takes 100 MB for a moment, which Linux's C library would keep for good.
    "MALLOC_ARENA_MAX": "1",
    "MALLOC_MMAP_THRESHOLD_": "2000000",
    "MALLOC_TRIM_THRESHOLD_": "16000000",
}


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


def check_widgets() -> None:
    """ipywidgets 7.7.1 lets pip install the browser's part of version 8, and shows a blank page."""
    with suppress(metadata.PackageNotFoundError):
        kernel, page = (metadata.version(x) for x in ("ipywidgets", "jupyterlab_widgets"))
        if kernel.startswith("7.") and not page.startswith("1."):
            raise InputError(
                f"ipywidgets {kernel} does not work with jupyterlab_widgets {page}. "
                "Run: pip install --upgrade ipywidgets"
            )


def _run_lab(folder: Path, token: str, options: list[str], ready: Callable[[str], None]) -> None:
    from jupyterlab.labapp import LabApp

    copy_notebooks(folder)
    print(f"The notebooks are in {folder}")
    server = LabApp.initialize_server(
        [
            *(f"--ServerApp.{option}" for option in options),
            # These outrank the user's own settings, which may have another token, or none.
            "--ServerApp.identity_provider_class=jupyter_server.auth.PasswordIdentityProvider",
            f"--IdentityProvider.token={token}",
            f"--PasswordIdentityProvider.token={token}",
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--LabApp.default_url={LAB_PATH}",
            "--ServerApp.allow_root=True",
            f"--ServerApp.jpserver_extensions={__package__}.closed_pages=True",
            "--VoilaConfiguration.template=rydexplore",  # for copies that do not name it themselves
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--no-browser",
        ]
    )
    server.io_loop.add_callback(ready, f"http://{HOST}:{server.port}{LAB_PATH}?token={token}")
    server.start()


def _run_voila(token: str, options: list[str], ready: Callable[[str], None]) -> None:
    from voila.app import Voila

    from . import closed_pages

    class Server(Voila):
        def launch_browser(self) -> None:  # Voilà's own would open the page without its token
            closed_pages.Watch(self.kernel_manager).start()
            ready(f"http://{HOST}:{self.port}/?token={token}")

    Server.launch_instance(
        [
            str(notebooks() / PAGE),
            *(f"--Voila.{option}" for option in options),
            f"--Voila.token={token}",
            "--Voila.open_browser=True",
            f"--VoilaExecutor.iopub_timeout={closed_pages.IOPUB_TIMEOUT}",
        ]
    )


def _open(url: str, private_folder: str) -> None:
    """By way of a file, since every user of a machine could read a token on a command line."""
    page = Path(private_folder, "open.html")
    page.write_text(f'<meta http-equiv="refresh" content="0;url={html.escape(url)}">')
    Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()


def serve(lab: bool, port: int | None, browser: bool, folder: Path) -> None:
    """Run the server until Ctrl-C."""
    check_widgets()
    options = [f"ip={HOST}", "log_level=WARN", f"port_retries={0 if port else OTHER_PORTS}"]
    if port is not None:
        options.append(f"port={whole(port, 'The port', 1, 65535)}")
    os.environ |= KERNEL_SETTINGS | os.environ
    os.environ |= {"JUPYTER_PREFER_ENV_PATH": "1", "RYDEXPLORE_PAGE": PAGE}
    for name in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        os.environ[name] = os.pathsep.join(filter(None, [os.environ.get(name), str(JUPYTER_FILES)]))

    def ready(url: str) -> None:
        # Both servers end their kernels on SIGTERM, and ask no question first.
        signal.signal(signal.SIGINT, signal.getsignal(signal.SIGTERM))
        print(f"rydexplore is at {url}")
        print("If no page opens, copy that address into your browser.")
        print("Press Ctrl-C to stop.", flush=True)
        if browser:
            _open(url, private_folder)

    run = partial(_run_lab, folder) if lab else _run_voila
    with TemporaryDirectory(prefix="rydexplore-") as private_folder:
        run(secrets.token_hex(24), options, ready)
