"""Installs the package into a fresh environment outside the checkout, and uses it in Chromium."""

import argparse
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))
import driving  # noqa: E402


def requirement(source, scratch):
    if source == "git":
        return [f"git+{ROOT.as_uri()}"]
    if source == "binder":
        return ["-r", "binder/requirements.txt"]
    build = [sys.executable, "-m", "build", f"--{source}", f"--outdir={scratch}/dist"]
    subprocess.run(build, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    return [next((scratch / "dist").iterdir())]


def check(source, python, lowest, scratch):
    subprocess.check_call([python, "-m", "venv", scratch / "env"])
    tools = scratch / "env" / "bin"
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = [x.replace(">=", "==") for x in project["dependencies"] if lowest]
    install = [tools / "pip", "install", "-q", *requirement(source, scratch), *pins]
    subprocess.check_call(install, cwd=ROOT)
    table = subprocess.check_output([tools / "rydexplore", "table", "Sr", "1P1"], cwd=scratch)
    assert len(table.splitlines()) == 1 + 41 * 6

    # Nothing of the calling environment may stand in for what was installed.
    env = {"PATH": f"{tools}:/usr/bin:/bin", "PYTHONPATH": "", "VIRTUAL_ENV": str(scratch / "env")}
    if source == "binder":
        subprocess.check_call([ROOT / "binder/postBuild"], cwd=scratch, env=env)
    command = [tools / "rydexplore", "--no-browser", "--port=0"]
    with driving.chromium() as browser:
        for options in ([], ["--lab", f"--folder={scratch}/mine"]):
            with driving.running(command + options, env) as server:
                page = driving.new_page(browser)
                driving.run_notebook(page, server.url) if options else page.goto(server.url)
                driving.settle(page).locator(".rx-n .noUi-handle").press("ArrowRight")
                page.get_by_text("Sr 51 ¹P₁").wait_for()
                assert driving.settle(page).locator(".rx-stage img:visible").count() == 3
                page.context.close()
                assert server.stop() == 0
    names = [
        sorted(p.name for p in f.glob("*.ipynb")) for f in (scratch / "mine", ROOT / "notebooks")
    ]
    assert names[0] == names[1]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", choices=("wheel", "sdist", "git", "binder"))
    parser.add_argument("--python", default=sys.executable)
    parser.add_argument("--lowest", action="store_true", help="pin the lowest declared versions")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        check(arguments.source, arguments.python, arguments.lowest, Path(folder))
    print(f"Installed from {arguments.source}: rydexplore and rydexplore --lab both work.")
