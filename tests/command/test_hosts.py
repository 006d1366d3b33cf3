"""What a host may lack or do differently, tried without a browser."""

import asyncio
import io
import subprocess
import sys
import time

import pytest

from rydexplore.cli import main
from rydexplore.command import closed_pages
from rydexplore.explorer.sharing import share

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


@pytest.mark.quick
@pytest.mark.parametrize("command", ["", "table", "fit", "link", "sweep"])
def test_help_under_a_japanese_code_page(command, monkeypatch):
    monkeypatch.setattr(sys, "stdout", pipe := io.TextIOWrapper(io.BytesIO(), "cp932"))
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    pipe.flush()
    assert pipe.buffer.getvalue().startswith(b"usage: rydexplore")
