"""A sweep as an animated GIF, in the shape of a slide."""

import io
import textwrap
from collections.abc import Sequence
from itertools import cycle

from matplotlib.colors import to_rgba
from PIL import Image, ImageDraw

from ...api.summaries import Sign
from ...notes import is_warning
from ...plots.style import BAND_OPACITY, LETTER_WIDTH, Key
from ..drawing.headline import Card
from ..drawing.lettering import pillow_font
from ..drawing.painter import Screen, with_palette
from ..tabs import visible_plots
from .credits import origin
from .plan import Sweep
from .recording import Picture, Still

# The layout in pixels: the size, and from the top, where each part begins.
WIDTH, HEIGHT, MARGIN = 1280, 720, 16
CARDS, WARNING, TITLES, PLOTS, LEGENDS, FOOT = 12, 48, 92, 116, 608, 684
EXPLANATIONS = LEGENDS + 22  # of the diagrams, whose legends take one row
LABEL_WIDTH = 250  # at the right of the cards, for the value of the control
SWATCH = 26  # the length of a line in a legend
SMALLEST = 8  # the size below which text is not shrunk to fit
INK, GREY, PAPER, YELLOW = "#1a1a1a", "#555555", "#ffffff", "#ffe9a8"
SIGN_COLOURS = {Sign.REPULSIVE: "#b2182b", Sign.ATTRACTIVE: "#2166ac"}
FRAME_MS, LEVEL_MS, LAST_MS = 120, 300, 1200  # a step, a step of n, and the rest at the end
SIGN = "ΔE = +C6/R⁶: positive is repulsive."


class GifWriter:
    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        count = len(visible_plots(sweep.selection))
        self.screen = Screen((WIDTH - 2 * MARGIN) // count, LEGENDS - PLOTS)
        self.frames: list[Image.Image] = []

    def add(self, still: Still) -> None:
        slide = Image.new("RGB", (WIDTH, HEIGHT), PAPER)
        pen = ImageDraw.Draw(slide, "RGBA")
        _cards(pen, [x for x in still.statement.cards if x.name != "settings"])  # see the foot
        pen.text((WIDTH - MARGIN, CARDS + 24), still.label, INK, pillow_font(24, True), anchor="rs")
        notes = (note for x in still.pictures for note in x.notes if is_warning(note))
        if warning := still.statement.warning or next(notes, ""):
            _paragraph(pen, warning, (MARGIN, WARNING, WIDTH - MARGIN, TITLES), YELLOW)
        for i, picture in enumerate(still.pictures):
            self._plot(slide, pen, picture, MARGIN + i * self.screen.width)
        foot = f"{origin(self.sweep)} {SIGN}"
        _paragraph(pen, foot, (MARGIN, FOOT, WIDTH - MARGIN, HEIGHT), size=13)
        self.frames.append(with_palette(slide))

    def _plot(
        self, slide: Image.Image, pen: ImageDraw.ImageDraw, picture: Picture, left: int
    ) -> None:
        right = left + self.screen.width
        pen.text((left, TITLES), picture.title, INK, pillow_font(17, True))
        if picture.png:
            slide.paste(Image.open(io.BytesIO(picture.png)).convert("RGB"), (left, PLOTS))
            bottom = EXPLANATIONS if picture.explanation else FOOT
            _legend(pen, picture.keys, left, right, bottom)
            _paragraph(pen, picture.explanation, (left, EXPLANATIONS, right - MARGIN, FOOT))
        else:
            _paragraph(pen, picture.message, (left, PLOTS + 60, right - MARGIN, LEGENDS))

    def finish(self) -> bytes:
        step = LEVEL_MS if self.sweep.control == "n" else FRAME_MS
        durations = [step] * (len(self.frames) - 1) + [LAST_MS]
        file = io.BytesIO()
        first, *rest = self.frames
        first.save(file, "gif", save_all=True, append_images=rest, duration=durations, loop=0)
        return file.getvalue()


def _cards(pen: ImageDraw.ImageDraw, cards: list[Card]) -> None:
    """On one line, in the largest type that fits."""
    for size in range(22, SMALLEST - 1, -1):
        small = round(0.75 * size)
        pieces = []
        for card in cards:
            pieces.append((f"{card.text} ", INK, pillow_font(size, True)))
            if word := card.sign.value:
                pieces.append(
                    (f"{word} ", SIGN_COLOURS.get(card.sign, GREY), pillow_font(small, True))
                )
            pieces.append((f"{card.small}    ", GREY, pillow_font(small)))
        if sum(font.getlength(text) for text, _, font in pieces) <= WIDTH - LABEL_WIDTH:
            break
    x: float = MARGIN
    for text, colour, font in pieces:
        pen.text((x, CARDS + 24), text, colour, font, anchor="ls")
        x += font.getlength(text)


def _rows(widths: Sequence[float], room: float) -> list[list[int]]:
    """Which of the items go on each row."""
    rows: list[list[int]] = []
    for i, width in enumerate(widths):
        if rows and sum(widths[j] for j in rows[-1]) + width <= room:
            rows[-1].append(i)
        else:
            rows.append([i])
    return rows


def _paragraph(
    pen: ImageDraw.ImageDraw,
    text: str,
    box: tuple[int, int, int, int],
    background: str = PAPER,
    size: int = 16,
) -> None:
    """Wrapped into the box, in smaller type if it has to be."""
    (left, top, right, bottom), words = box, text.split()
    font, pitch = pillow_font(size), round(1.3 * size)
    rows = _rows([font.getlength(f"{word} ") for word in words], right - left)
    if len(rows) * pitch > bottom - top and size > SMALLEST:
        _paragraph(pen, text, box, background, size - 1)
        return
    for i, row in enumerate(rows):
        line, y = " ".join(words[j] for j in row), top + i * pitch
        pen.rectangle((left - 2, y, left + font.getlength(line) + 2, y + pitch), background)
        pen.text((left, y), line, INK, font)


def _legend(
    pen: ImageDraw.ImageDraw, keys: Sequence[Key], left: int, right: int, bottom: int
) -> None:
    longest = round((right - left - SWATCH) / (LETTER_WIDTH * SMALLEST))
    keys = [key._replace(label=textwrap.shorten(key.label, longest)) for key in keys]
    for size in range(18 if right - left > WIDTH / 2 else 14, SMALLEST - 1, -1):
        font, pitch = pillow_font(size), round(1.35 * size)
        lengths = [0 if key.kind == "text" else SWATCH + 4 for key in keys]
        widths = [x + font.getlength(f"{key.label}   ") for x, key in zip(lengths, keys)]
        rows = _rows(widths, right - left)
        if len(rows) * pitch <= bottom - LEGENDS and max(widths, default=0) <= right - left:
            break
    for i, row in enumerate(rows):
        x, y = (left + right - sum(widths[j] for j in row)) / 2, LEGENDS + (i + 0.6) * pitch
        for j in row:
            _swatch(pen, keys[j], x, y)
            pen.text((x + lengths[j], y), keys[j].label, INK, font, anchor="lm")
            x += widths[j]


def _swatch(pen: ImageDraw.ImageDraw, key: Key, left: float, y: float) -> None:
    """A dot, a cross, a band or a line, as `Key` describes it."""
    shade = to_rgba(key.colour, BAND_OPACITY if key.kind == "band" else None)
    colour = tuple(round(255 * part) for part in shade)
    west, east = left + SWATCH / 2 - 4, left + SWATCH / 2 + 4
    if key.kind == "crosses":
        pen.line((west, y - 4, east, y + 4), colour, 2)
        pen.line((west, y + 4, east, y - 4), colour, 2)
    elif key.kind == "dots":
        pen.ellipse((west, y - 4, east, y + 4), colour)
    if key.kind not in ("line", "band"):
        return
    x, right = left, left + SWATCH
    for i, length in enumerate(cycle(key.dashes or (SWATCH,))):
        end = min(x + 2 * length, right)
        if i % 2 == 0:
            pen.line((x, y, end - 1, y), colour, max(1, round(1.3 * key.width)))
        if (x := end) >= right:
            break
