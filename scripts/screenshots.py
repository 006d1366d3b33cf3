"""Makes the pictures of the README and the manual."""

import doctest
import sys
from pathlib import Path

import rydexplore as rx

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests" / "support"))
import driving  # noqa: E402

IMAGES = ROOT / "docs" / "images"
VIEWS = {
    "explorer": "",
    "atoms": "v=2&series=1P1&n=70&theta_deg=60&tab=atoms",
    "blockade": "v=2&atom=171Yb&series=S+F%3D1/2&n=54.28&tab=blockade&bfield=5&theta_deg=90",
    "gate": "v=2&series=3S1&n=61&tab=gate&r=3&rabi_mhz=3&bfield=10&theta_deg=90",
    "fields": "v=2&atom=Rb&series=D3/2&n=59&tab=fields&efield=0.0293&theme=dark",
}


def screenshots():
    with driving.rydexplore() as server, driving.chromium() as browser:
        for name, query in VIEWS.items():
            page = driving.new_page(browser)
            driving.visit(page, server, query).wait_for_timeout(500)
            driving.settle(page).screenshot(path=IMAGES / f"{name}.png")


def first_steps():
    """Run that page's own examples, and save each plot that they draw."""
    text = (ROOT / "docs" / "first-steps.md").read_text(encoding="utf-8")
    names, count = {}, 0
    for example in doctest.DocTestParser().get_examples(text):
        exec(example.source, names)
        if ax := names.pop("ax", None):
            count += 1
            ax.figure.savefig(IMAGES / f"first-steps-{count}.png", dpi=90)


if __name__ == "__main__":
    screenshots()
    first_steps()
    view = "?series=1P1&theta_deg=60&tab=atoms"
    rx.save_sweep(view, IMAGES / "sweep.gif", start=35, stop=79, frames=12, overwrite=True)
