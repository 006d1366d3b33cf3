"""A sweep as an animated GIF, in the shape of a slide."""

import io
import textwrap
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

from ...api.summaries import Sign
from ...common.notes import is_warning
from ...plots.style import LETTER_WIDTH, draw_legend
from ..drawing.headline import Card
from ..drawing.painter import Screen, with_palette
from ..drawing.picture import Picture
from ..tabs import visible_plots
from .credits import origin
from .plan import Sweep
from .recording import Still

DPI = 72  # so that a point is a pixel
WIDTH = 1280
HEIGHT = 720
MARGIN = 16
# From the bottom, where each part ends.
CARDS = 710
TWO_ROWS = 700, 682  # of cards, at their baselines
WARNING = 674
TITLES = 630
PLOTS = 606
LEGENDS = 146
FOOT = 36
CARDS_WIDTH = 1050  # which leaves room for the value of the control
LARGE_TYPE = 22
TYPE = 15
SMALL_TYPE = 13
LEGEND_TYPES = (14, 12, 10, 8)  # the first that fits is taken
LEGEND_LINE = 28  # characters, so that a legend has several columns
SIGN_COLOURS = {Sign.REPULSIVE: "#b2182b", Sign.ATTRACTIVE: "#2166ac"}
HIGHLIGHT = {"color": "#ffe9a8", "pad": 2}
FRAME_MS = 120  # a step
LEVEL_MS = 300  # a step of n
LAST_MS = 1200  # the rest at the end
SIGN = "ΔE = +C6/R⁶: positive is repulsive."


class GifWriter:
    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        count = len(visible_plots(sweep.selection))
        self.screen = Screen((WIDTH - 2 * MARGIN) // count, PLOTS - LEGENDS)
        self.frames: list[Image.Image] = []

    @style.context(["default", {"text.parse_math": False, "font.size": TYPE}])
    def add(self, still: Still) -> None:
        slide = Figure((WIDTH / DPI, HEIGHT / DPI), DPI)
        _cards(slide, [x for x in still.statement.cards if x.name != "settings"])  # see the foot
        _write(
            slide, still.label, WIDTH - MARGIN, CARDS, ha="right", size=LARGE_TYPE, weight="bold"
        )
        notes = (note for x in still.pictures for note in x.notes if is_warning(note))
        warning = still.statement.warning or next(notes, "")
        _write(slide, warning, MARGIN, WARNING, wrap=True, bbox=HIGHLIGHT)
        for i, picture in enumerate(still.pictures):
            self._plot(slide, picture, MARGIN + i * self.screen.width)
        _write(slide, f"{origin(self.sweep)} {SIGN}", MARGIN, FOOT, wrap=True, size=SMALL_TYPE)
        canvas = FigureCanvasAgg(slide)
        canvas.draw()
        image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        self.frames.append(with_palette(image))

    def _plot(self, slide: Figure, picture: Picture, left: int) -> None:
        width = self.screen.width
        _write(slide, picture.title, left, TITLES, size="large", weight="bold")
        if not picture.png:
            _write(slide, _wrapped(picture.message, width), left, PLOTS, size=SMALL_TYPE)
            return
        pixels = np.asarray(Image.open(io.BytesIO(picture.png)).convert("RGB"))
        slide.figimage(pixels, left, LEGENDS)
        below = slide.add_axes((left / WIDTH, 0, width / WIDTH, LEGENDS / HEIGHT))
        below.set_axis_off()
        for size in LEGEND_TYPES:
            legend = draw_legend(below, picture.keys, size, LEGEND_LINE, loc="upper center")
            if (bottom := legend.get_window_extent().y0) > FOOT:
                break
        _write(slide, _wrapped(picture.explanation, width), left, bottom, size=SMALL_TYPE)

    def finish(self) -> bytes:
        step = LEVEL_MS if self.sweep.control == "n" else FRAME_MS
        durations = [step] * (len(self.frames) - 1) + [LAST_MS]
        file = io.BytesIO()
        first, *rest = self.frames
        first.save(file, "gif", save_all=True, append_images=rest, duration=durations, loop=0)
        return file.getvalue()


def _write(slide: Figure, text: str, x: float, top: float, **look: Any) -> Text:
    return slide.text(x / WIDTH, top / HEIGHT, text, va="top", **look)


def _wrapped(text: str, width: float) -> str:
    return textwrap.fill(text, round(width / (LETTER_WIDTH * SMALL_TYPE)))


def _cards(slide: Figure, cards: list[Card]) -> None:
    """On one line, or on two if the type would be too small."""
    if (size := _fitting_size(cards)) >= TYPE:
        _line_of_cards(slide, cards, size, CARDS - LARGE_TYPE)
        return
    half = (len(cards) + 1) // 2
    rows = cards[:half], cards[half:]
    size = min(TYPE, *map(_fitting_size, rows))
    for row, baseline in zip(rows, TWO_ROWS):
        _line_of_cards(slide, row, size, baseline)


def _fitting_size(cards: list[Card]) -> float:
    """The small words make up for the width of the bold ones."""
    letters = sum(len(f"{card.text} {card.sign.value} {card.small}") for card in cards)
    return min(LARGE_TYPE, CARDS_WIDTH / (LETTER_WIDTH * max(letters, 1)))


def _line_of_cards(slide: Figure, cards: list[Card], size: float, baseline: float) -> None:
    x: float = MARGIN
    for card in cards:
        tag = {"color": SIGN_COLOURS.get(card.sign, "dimgrey"), "weight": "bold"}
        for text, scale, look in (
            (f"{card.text} ", 1, {"weight": "bold"}),
            (card.sign.value, 0.75, tag),
            (f" {card.small}   ", 0.75, {"color": "dimgrey"}),
        ):
            piece = _write(slide, text, x, baseline, size=scale * size, **look)
            piece.set_verticalalignment("baseline")
            x += piece.get_window_extent().width
