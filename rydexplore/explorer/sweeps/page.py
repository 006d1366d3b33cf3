"""A sweep as one HTML file, which holds its pictures and asks the network for nothing."""

import base64
import io
import json
from html import escape
from string import Template

from PIL import Image

from ...common.units import SIGN_CONVENTION
from ..drawing.painter import Screen
from ..drawing.picture import Picture
from ..files import STATIC, Message, script
from ..tabs import visible_plots
from ..view import links
from .credits import origin
from .plan import Sweep
from .recording import Still

# By the number of plots. They have 1.5 pixels to one of the page, to stay sharp on a phone.
SCREENS = {1: Screen(800, 460, 1.5), 2: Screen(560, 420, 1.5), 3: Screen(420, 400, 1.5)}


class PageWriter:
    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        self.screen = SCREENS[min(len(visible_plots(sweep.selection)), max(SCREENS))]
        self.frames: list[Message] = []
        self.places: dict[bytes, int] = {}  # in `images`: a picture that stays is stored once
        self.images: list[str] = []

    def add(self, still: Still) -> None:
        plots = [self._plot(picture) for picture in still.pictures]
        words = {"label": still.label, "aside": still.aside, **still.statement.as_json()}
        self.frames.append(words | {"plots": plots})

    def _plot(self, picture: Picture) -> Message:
        if picture.png and picture.png not in self.places:
            self.places[picture.png] = len(self.images)
            self.images.append(_data_address(picture.png))
        return picture.as_json() | {"image": self.places.get(picture.png)}

    def finish(self) -> bytes:
        sweep = self.sweep
        s = self.sweep.selection
        data = {
            "frames": self.frames,
            "images": self.images,
            "opening": sweep.opening,
            "shape": [self.screen.width, self.screen.height],
        }
        reopen = f"rx.explore(link={'?' + links.encode(s)!r})"
        if links.left_behind(s):
            reopen += "  # and give it the data file again, which a link cannot carry"
        texts = {
            "title": f"{s.pair.title}, over {sweep.symbol}",
            "symbol": sweep.symbol,
            "origin": origin(sweep),
            "convention": SIGN_CONVENTION,
            "bibtex": s.pair.cite(),
            "reopen": reopen,
        }
        page = Template((STATIC / "figure.html").read_text(encoding="utf-8")).substitute(
            {name: escape(text) for name, text in texts.items()},
            data=json.dumps(data, ensure_ascii=False).replace("<", "\\u003c"),  # never a tag
            script=script("figure"),
        )
        return page.encode()


def _data_address(png: bytes) -> str:
    """Lossless WebP takes half the bytes of a quickly made PNG."""
    file = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").save(file, "webp", lossless=True)
    return f"data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}"
