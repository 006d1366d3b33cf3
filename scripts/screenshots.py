"""Takes the screenshots of the README and the manual."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))
import driving  # noqa: E402

VIEWS = {
    "explorer": "series=1P1&n=50&K=2&omega=1&theta_deg=60",
    "resonances": "series=3P1&n=36&tab=resonances",
    "blockade": "series=1P1&n=60&theta_deg=70&tab=blockade&field=2&theme=dark",
}

if __name__ == "__main__":
    with driving.rydexplore() as server, driving.chromium() as browser:
        for name, query in VIEWS.items():
            page = driving.new_page(browser)
            page.goto(f"{server.url}&{query}")
            driving.settle(page).screenshot(path=ROOT / "docs" / "images" / f"{name}.png")
