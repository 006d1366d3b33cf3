"""Takes the screenshots of the README and the manual."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))
import driving  # noqa: E402

VIEWS = {
    "explorer": "",
    "present": "series=1S0&n=50&zoom=potential",
    "blockade": "atom=171Yb&series=S+F%3D1/2&n=54.28&tab=blockade&bfield=5&theta_deg=90",
    "fields": "atom=Rb&series=D3/2&n=59&tab=fields&efield=0.0293&theme=dark",
}

if __name__ == "__main__":
    with driving.rydexplore() as server, driving.chromium() as browser:
        for name, query in VIEWS.items():
            page = driving.new_page(browser)
            driving.visit(page, server, query).wait_for_timeout(500)
            driving.settle(page).screenshot(path=ROOT / "docs" / "images" / f"{name}.png")
