"""Installs the package into a fresh environment outside the checkout, and uses it in Chromium."""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests" / "support"))
import driving  # noqa: E402

LOCKED = """comm ipykernel ipython ipywidgets jupyter_client jupyter_core jupyter_server jupyterlab
jupyterlab_server jupyterlab_widgets nbclient nbconvert-core nbformat notebook pyzmq tornado
traitlets widgetsnbextension"""
# From Colab's list of its packages, pip-freeze.txt in googlecolab/backend-info, of October 2026.
COLAB = """anywidget==0.9.21 ipykernel==6.17.1 ipython==7.34.0 ipywidgets==7.7.1
jupyter_client==7.4.9 jupyter_server==2.20.0 jupyterlab_widgets==3.0.17 matplotlib==3.10.0
nbclassic==1.3.3 notebook==6.5.7 numpy==2.1.3 pillow==11.3.0 scipy==1.16.3 traitlets==5.7.1
widgetsnbextension==3.6.10""".split()  # noqa: SIM905


def requirement(source, scratch):
    if source == "git":
        return [f"git+{ROOT.as_uri()}"]
    if source == "colab":
        return ["."]
    if source == "binder":
        return ["-r", "binder/requirements.txt"]
    build = [sys.executable, "-m", "build", f"--{source}", f"--outdir={scratch}/dist"]
    subprocess.run(build, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    return [next((scratch / "dist").iterdir())]


def binder_versions(tools, scratch):
    """The Jupyter that repo2docker installs first. pip keeps whatever meets our bounds."""
    download = [tools / "pip", "download", "-q", "--no-deps", "jupyter-repo2docker"]
    subprocess.check_call([*download, "-d", scratch / "repo2docker"])
    python = (ROOT / "binder/runtime.txt").read_text().strip().removeprefix("python-")
    with zipfile.ZipFile(next((scratch / "repo2docker").iterdir())) as wheel:
        lock = wheel.read(f"repo2docker/buildpacks/conda/environment.py-{python}-linux-64.lock")
    found = dict(re.findall(r"/([\w.-]+)-([\d.]+)-[^-/]+#", lock.decode()))
    return [f"{name.removesuffix('-core')}=={found[name]}" for name in LOCKED.split()]


def use(page):
    driving.settle(page).locator(".rx-n [type=range]").press("ArrowRight")
    page.locator(".rx-readout").get_by_text("Sr 62").first.wait_for()
    assert driving.settle(page).locator(".rx-stage img:visible").count() == 3


def check_binder(browser, tools, scratch, env):
    """Under a base URL and a token: Voilà, then a page that vanishes, then both notebook apps."""
    subprocess.check_call([ROOT / "binder/postBuild"], cwd=scratch, env=env)
    env = env | {"RYDEXPLORE_GRACE": "15"}
    with driving.binder_server(tools / "python", env, [ROOT / "binder/start"]) as server:
        for app in ("voila/render", "lab/tree", "notebooks"):
            url = (
                f"{server.origin}{driving.BASE}{app}/notebooks/explorer.ipynb?token={server.token}"
            )
            page = driving.new_page(browser)
            if app == "voila/render":
                page.goto(url)
                use(page)
                page.reload()
                driving.until(lambda: len(driving.kernels(server)) == 1, driving.settle(page), 5)
                page.context.close()  # as in a crash, with no word to the server
                driving.until(lambda: not driving.kernels(server))
            else:
                use(driving.run_notebook(page, url))
                page.context.close()


def check_colab(browser, tools, env):
    """Colab's own page cannot be had. The classic Notebook is the one that has ipywidgets 7."""
    frozen = subprocess.check_output([tools / "pip", "freeze"], text=True).split()
    assert set(COLAB) <= set(frozen), f"pip replaced {set(COLAB) - set(frozen)}"
    command = [tools / "jupyter-nbclassic", "--no-browser", "--allow-root", "-y", "--ip=127.0.0.1"]
    with driving.running([*command, f"--port={driving.free_port()}"], env) as server:
        shutil.copy(ROOT / "notebooks" / "explorer.ipynb", server.log.parent)
        page = driving.new_page(browser)
        page.goto(server.notebook("explorer", "notebooks"))
        page.wait_for_function("window.Jupyter?.notebook?.kernel?.info_reply?.status === 'ok'")
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        driving.settle(page).locator(".rx-n [type=range]").press("ArrowRight")
        page.locator(".rx-readout").get_by_text("Sr 62").first.wait_for()
        page.locator(".rx-series select").select_option(label="¹D₂")
        page.locator(".rx-readout").get_by_text("Sr 62 ¹D₂ K = 4, Ω = 4").first.wait_for()
        for group in page.locator(".rx-group button").all_text_contents():
            driving.open_tab(page, group.strip())
            for tab in page.locator(".rx-tab button").all_text_contents() or [group]:
                driving.open_tab(page, tab.strip())
                shown = page.locator(".rx-stage img:visible").count()
                assert shown == page.locator(".rx-plot").count() > 0, tab
        page.locator(".rx-filebox input").set_input_files(
            ROOT / "rydexplore/data/sr-1S0-levels.csv"
        )
        page.locator(".rx-fit-preview").get_by_text("44979").wait_for()
        page.context.close()


def check(source, python, lowest, scratch):
    subprocess.check_call([python, "-m", "venv", scratch / "env"])
    tools = scratch / "env" / "bin"
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = [x.replace(">=", "==") for x in project["dependencies"] if lowest]
    if lowest:  # ipywidgets 7.7.1 fails to ask for the version that it needs in the browser
        pins.append("jupyterlab_widgets<3")
    install = [tools / "pip", "install", "-q", "--no-compile"]
    # A host's own packages come first, and pip is then free to replace them.
    if source == "binder":
        subprocess.check_call([*install, *binder_versions(tools, scratch)])
    if source == "colab":
        subprocess.check_call([*install, *COLAB])
    subprocess.check_call([*install, *requirement(source, scratch), *pins], cwd=ROOT)
    table = subprocess.check_output([tools / "rydexplore", "table", "Sr", "1P1"], cwd=scratch)
    assert len(table.splitlines()) == 1 + 41 * 6
    sweep = "sweep", "?v=2&series=3S1", "sweep.gif", "--over=theta_deg", "--frames=2"
    subprocess.check_call([tools / "rydexplore", *sweep], cwd=scratch)
    with Image.open(scratch / "sweep.gif") as gif:
        assert gif.n_frames == 2
    subprocess.check_call([tools / "python", ROOT / "scripts/check_kernel.py"], cwd=scratch)

    # Nothing of the calling environment may stand in for what was installed.
    env = {"PATH": f"{tools}:/usr/bin:/bin", "PYTHONPATH": "", "VIRTUAL_ENV": str(scratch / "env")}
    command = [tools / "rydexplore", "--no-browser", f"--port={driving.free_port()}"]
    with driving.chromium() as browser:
        if source == "colab":
            check_colab(browser, tools, env)
            return
        if source == "binder":
            check_binder(browser, tools, scratch, env)
            return
        for options in ([], ["--lab", f"--folder={scratch}/mine"]):
            with driving.running(command + options, env) as server:
                page = driving.new_page(browser)
                if options:
                    driving.run_notebook(page, server.notebook("explorer"))
                else:
                    page.goto(server.url)
                use(page)
                page.context.close()
                assert server.stop() == 0
    names = [
        sorted(p.name for p in f.glob("*.ipynb")) for f in (scratch / "mine", ROOT / "notebooks")
    ]
    assert names[0] == names[1]


def run_quick_tests(scratch):
    tools = scratch / "env" / "bin"
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"][
        "optional-dependencies"
    ]
    subprocess.check_call([tools / "pip", "install", "-q", *extras["test"]])
    subprocess.check_call([tools / "pytest", "-q", "-m", "quick"], cwd=ROOT)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", choices=("wheel", "sdist", "git", "binder", "colab"))
    parser.add_argument("--python", default=sys.executable)
    parser.add_argument("--lowest", action="store_true", help="pin the lowest declared versions")
    parser.add_argument("--quick", action="store_true", help="also run the quick tests there")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        check(arguments.source, arguments.python, arguments.lowest, Path(folder))
        if arguments.quick:
            run_quick_tests(Path(folder))
    print(f"Installed from {arguments.source}: the explorer shows three complete plots.")
