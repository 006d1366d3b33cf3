"""What a host may lack or do differently, tried without a browser."""

import asyncio
import errno
import http.client
import io
import os
import subprocess
import sys
import time
import webbrowser
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import matplotlib
import pytest
from driving import free_port, until

from rydexplore.cli import main
from rydexplore.command import browser, closed_pages, terminal
from rydexplore.explorer.drawing.painter import own_style
from rydexplore.explorer.sharing import share

URL = "http://127.0.0.1:9/?token=secret"
LINUX = pytest.mark.skipif(not browser.can_tell_users_apart(), reason="needs Linux's socket table")
POSIX = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
NO_THREADS = """
import sys, threading
sys.executable += ".alias"  # as from the Microsoft Store, where it cannot be opened
def refuse(self):
    raise RuntimeError("can't start new thread")
threading.Thread.start = refuse
import ipykernel.connect
del ipykernel.get_connection_file, ipykernel.connect.get_connection_file
sys.modules["zmq"] = None
import rydexplore as rx
from rydexplore.explorer.panels import PANELS
explorer = rx.explore("Sr 50 1D2")
for tab in PANELS:
    explorer.set(tab=tab, n=explorer.pair.a.n + (tab == "overview"))
    frames = [x.frame for x in explorer._tabs[tab].canvases if x.plot in PANELS[tab].plots]
    assert frames and all(x["png"] and not x["busy"] for x in frames), tab  # with no call of wait()
explorer.set(tab="overview", rmin=5, rmax=4)
assert "R would run" in explorer._tabs["overview"].canvases[2].frame["message"]
explorer.wait()
"""


@pytest.mark.exhaustive
def test_every_tab_computes_without_threads_a_connection_file_or_an_executable():
    done = subprocess.run([sys.executable, "-c", NO_THREADS], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.quick
def test_a_link_on_a_hub_is_for_every_user(monkeypatch):
    monkeypatch.setenv("SERVER_SOFTWARE", "voila/0.5")
    monkeypatch.setenv("JUPYTERHUB_SERVICE_PREFIX", "/user/a@b/second/")
    place = "https://a.hub.test", "/user/a@b/second/voila/render/x.ipynb", "/user/a@b/second/"
    end = "/hub/user-redirect/voila/render/x.ipynb?n=5"
    assert share.server_link("n=5", *place)[0] == f"https://a.hub.test{end}"
    monkeypatch.setenv("JUPYTERHUB_HOST", "https://hub.test")  # a host name for each user
    assert share.server_link("n=5", *place)[0] == f"https://hub.test{end}"


class Kernels:
    def __init__(self, **state):
        self.kernel = {"id": "k", "connections": 0, "execution_state": "idle", "last_activity": ""}
        self.kernel |= state
        self.stopped = False

    def list_kernels(self):
        return [self.kernel]

    def shutdown_kernel(self, name):
        self.stopped = True


def look(watch, times):
    async def looks():
        for _ in range(times):
            await watch.look()

    asyncio.run(looks())
    return watch.kernels.stopped


@pytest.mark.quick
def test_a_page_has_its_whole_grace_after_the_laptop_wakes(monkeypatch):
    watch = closed_pages.Watch(Kernels(connections=1))
    assert not look(watch, 100)
    awake = time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: awake() + 8 * 3600)  # as on Windows
    watch.kernels.kernel["connections"] = 0
    assert not look(watch, closed_pages.LOOKS)
    assert look(watch, 1)


@pytest.mark.quick
def test_a_busy_kernel_without_a_page_is_stopped_only_when_it_must_hang():
    watch = closed_pages.Watch(Kernels(execution_state="busy"))
    assert not look(watch, closed_pages.BUSY_GRACES * closed_pages.LOOKS)
    assert look(watch, 1)


def get(address, client_port=0):
    parts = urlsplit(address)
    source = "127.0.0.1", client_port
    connection = http.client.HTTPConnection(parts.netloc, timeout=10, source_address=source)
    connection.request("GET", parts.path)
    answer = connection.getresponse()
    connection.close()
    return answer.status, answer.getheader("Location")


@pytest.mark.quick
@LINUX
def test_a_ticket_works_once_and_only_for_this_user(tmp_path, monkeypatch):
    with browser.ticket(URL) as address:
        assert "secret" not in address and get(address + "0") == (403, None)
        mine, theirs = urlsplit(address).port, free_port()
        row = f"0: 0100007F:{theirs:04X} 0100007F:{mine:04X} 01 0:0 0:0 0 {os.getuid() + 1} 0 1"
        (tmp_path / "tcp").write_text(f"heading\n{row}\n")
        monkeypatch.setattr(browser, "SOCKET_TABLES", [tmp_path / "tcp", tmp_path / "none"])
        assert get(address, theirs) == (403, None)
        with monkeypatch.context() as patch:
            patch.setattr(browser, "SOCKET_TABLES", [tmp_path / "none"])
            assert get(address) == (403, None)
        assert get(address) == (302, URL)
        assert get(address) == (403, None)


@pytest.mark.quick
@pytest.mark.parametrize(
    "is_confined, lists_owners, allows_file, way",
    [
        pytest.param(True, True, True, "ticket", marks=LINUX),
        pytest.param(False, True, False, "ticket", marks=LINUX),
        (False, True, True, "file"),
        (True, False, True, "file"),
        (False, False, False, None),
    ],
)
def test_the_way_to_the_page_is_one_that_no_other_user_can_take(
    is_confined, lists_owners, allows_file, way, tmp_path, monkeypatch, capsys
):
    setting = f"c.ServerApp.use_redirect_file = {allows_file}"
    (tmp_path / "jupyter_server_config.py").write_text(setting)
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    opened = []
    monkeypatch.setattr(browser, "HAS_CONFINED_BROWSERS", is_confined)
    monkeypatch.setattr(browser, "_open_when_ready", lambda way, url: opened.append(way))
    if not lists_owners:
        monkeypatch.setattr(browser, "SOCKET_TABLES", [tmp_path / "none"])
    with browser.opening(URL):
        if way is None:
            assert "No page is opened" in capsys.readouterr().out and not opened
            return
        until(lambda: opened)
        file = Path(url2pathname(urlsplit(opened[0]).path))
        if way == "ticket":
            assert get(opened[0]) == (302, URL)
        else:
            assert f"0;url={URL}" in file.read_text()
            assert os.name != "posix" or file.parent.stat().st_mode & 0o077 == 0
    assert "secret" not in opened[0] and not file.exists()


@pytest.mark.quick
@POSIX
def test_under_wsl_the_browser_of_windows_is_used(tmp_path, monkeypatch):
    stand_in = tmp_path / "explorer.exe"
    stand_in.write_text(f'#!/bin/sh\necho "$@" > {tmp_path}/opened\nexit 1\n')
    stand_in.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("WSL_DISTRO_NAME", "Ubuntu")
    monkeypatch.delenv("BROWSER", raising=False)
    monkeypatch.setattr(webbrowser, "open", lambda address: False)
    assert browser._open("http://127.0.0.1:9/ticket")
    assert (tmp_path / "opened").read_text() == "http://127.0.0.1:9/ticket\n"


@pytest.mark.quick
def test_a_closed_pipe_on_windows_is_a_broken_pipe():
    class Closed(io.StringIO):
        def flush(self):
            raise OSError(errno.EINVAL, "Invalid argument")

    with pytest.raises(BrokenPipeError):
        terminal.say("text", to=Closed())


@pytest.mark.quick
@pytest.mark.parametrize("command", ["", "table", "fit", "link", "sweep"])
def test_help_under_a_japanese_code_page(command, monkeypatch):
    monkeypatch.setattr(sys, "stdout", pipe := io.TextIOWrapper(io.BytesIO(), "cp932"))
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    assert pipe.buffer.getvalue().startswith(b"usage: rydexplore")


@pytest.mark.quick
def test_drawing_does_not_undo_what_a_running_cell_sets():
    settings = matplotlib.rcParams
    with matplotlib.rc_context({"font.size": 30, "axes.grid": True}):
        with own_style():
            assert (settings["font.size"], settings["axes.grid"]) == (10, False)
            settings.update({"font.size": 14, "lines.linewidth": 5})  # the cell, on its thread
        assert [settings[x] for x in ("font.size", "lines.linewidth", "axes.grid")] == [14, 5, True]
