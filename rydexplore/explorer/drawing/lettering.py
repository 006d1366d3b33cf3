"""Draws the ticks and the text of a live plot.

Matplotlib takes about a millisecond to lay out each piece of text, and a plot has dozens. Nearly
all of them come back, in the same place or in another. So each is made into pixels once, as a
*stamp*, which is then only copied. The labels of a diagram are new at each step, so Pillow makes
their stamps, which is five times as quick for plain, level text.
"""

import math
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox, IdentityTransform
from PIL import Image, ImageDraw, ImageFont

from ...plots.diagrams.parts import LINE_HEIGHT, DiagramLabel, Place

STAMPS = 400  # that are kept. On a large screen most take a few kB
BORDER = 3  # pixels around a stamp, for the parts of a letter that stick out of its box
Y_LABEL = 0.63  # inches from the axes to their y label. It is fixed, so that the label holds still
OVERHANG = 0.1  # inches by which a y label may be longer than its axis
TWO_LINES = 0.85  # the size of a y label of two lines, so that it stays clear of the numbers
# How much of a label lies to the left of its place, or below it.
ALIGNED = {"left": 0, "bottom": 0, "center": 0.5, "right": 1, "top": 1}


class Stamp(NamedTuple):
    """A text as pixels, and where their lower left corner lies, seen from the text's position."""

    pixels: np.ndarray
    left: int
    bottom: int


_figure = lru_cache(maxsize=4)(Figure)  # text needs one, to know its size in pixels


@lru_cache(maxsize=STAMPS)
def _stamp(dpi: float, **look: Any) -> Stamp:
    text = Text(0, 0, transform=IdentityTransform(), figure=_figure(dpi=dpi), **look)
    box = text.get_window_extent(RendererAgg(1, 1, dpi)).padded(BORDER)
    left = math.floor(box.x0)
    bottom = math.floor(box.y0)
    renderer = RendererAgg(math.ceil(box.x1) - left, math.ceil(box.y1) - bottom, dpi)
    text.set_position((-left, -bottom))
    text.draw(renderer)
    return Stamp(np.asarray(renderer.buffer_rgba())[::-1].copy(), left, bottom)


@lru_cache(maxsize=32)
def pillow_font(pixels: float, bold: bool = False) -> ImageFont.FreeTypeFont:
    """Matplotlib's own, which has the Greek letters and the raised digits."""
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    path = Path(matplotlib.get_data_path(), "fonts", "ttf", name)
    return ImageFont.truetype(str(path), pixels)  # Pillow 10.1 takes no Path


@lru_cache(maxsize=STAMPS)
def _line_of_label(line: str, pixels: float, bold: bool) -> np.ndarray:
    """Its opacity. Capitals and descenders together are in the middle of its height."""
    font = pillow_font(pixels, bold)
    size = math.ceil(font.getlength(line)), round(LINE_HEIGHT * pixels)
    image = Image.new("L", size)
    ImageDraw.Draw(image).text((0, size[1] / 2), line, 255, font, anchor="lm")
    return np.asarray(image)


def _stamp_of_label(label: DiagramLabel, dpi: float) -> Stamp:
    pixels = float(label.get_fontsize()) * dpi / 72
    bold = label.get_fontweight() == "bold"
    lines = [_line_of_label(line, pixels, bold) for line in label.get_text().splitlines()]
    pitch, _ = lines[0].shape
    width = max(line.shape[1] for line in lines)
    height = pitch * len(lines)
    stamp = np.zeros((height + 2 * BORDER, width + 2 * BORDER, 4), np.uint8)
    stamp[..., :3] = np.round(255 * np.array(to_rgb(label.get_color())))
    for i, line in enumerate(lines):
        top = BORDER + i * pitch
        stamp[top : top + pitch, BORDER : BORDER + line.shape[1], 3] = line
    left = -round(ALIGNED[label.get_horizontalalignment()] * width) - BORDER
    bottom = -round(ALIGNED[label.get_verticalalignment()] * height) - BORDER
    return Stamp(stamp[::-1].copy(), left, bottom)


def _stamp_of(text: Text, dpi: float, scale: float = 1.0) -> Stamp:
    if isinstance(text, DiagramLabel):
        return _stamp_of_label(text, dpi)
    font = text.get_fontproperties().copy()
    font.set_size(scale * font.get_size_in_points())
    return _stamp(
        dpi,
        text=text.get_text(),
        parse_math=text.get_parse_math(),
        color=to_rgba(text.get_color(), text.get_alpha()),
        fontproperties=font,
        horizontalalignment=text.get_horizontalalignment(),
        verticalalignment=text.get_verticalalignment(),
        rotation=text.get_rotation(),
        rotation_mode=text.get_rotation_mode(),
    )


def draw_text(
    renderer: RendererAgg, text: Text, at: Place | None = None, scale: float = 1.0
) -> Bbox:
    """At its own position, or `at` another one in pixels. Returns the box that it fills."""
    stamp = _stamp_of(text, renderer.dpi, scale)
    x, y = at or text.get_transform().transform(text.get_position())
    left = round(x) + stamp.left
    bottom = round(y) + stamp.bottom
    context = renderer.new_gc()
    if text.get_clip_on():
        context.set_clip_rectangle(text.get_clip_box())
    renderer.draw_image(context, left, bottom, stamp.pixels)
    height, width, _ = stamp.pixels.shape
    return Bbox.from_bounds(left, bottom, width, height).padded(-BORDER)


def draw_axis(renderer: RendererAgg, axis: Axis) -> None:
    """The ticks, their numbers and the label. `plots.axis` has fixed all of them."""
    filled = [axis.axes.bbox]
    (tick,) = axis.get_major_ticks(1)  # this one moves along the axis
    for place, number in ticks(axis):
        tick.update_position(place)
        for mark in (tick.tick1line, tick.tick2line):
            mark.draw(renderer)
        for label in (tick.label1, tick.label2):
            if label.get_visible():
                label.set_text(number)
                filled.append(draw_text(renderer, label))
    if axis.get_label_text() and axis.axis_name == "y":  # type: ignore[attr-defined]
        _draw_y_label(renderer, axis)
    elif axis.get_label_text():
        draw_text(renderer, axis.label, _place_of_x_label(axis, filled, renderer.dpi))


def _draw_y_label(renderer: RendererAgg, axis: Axis) -> None:
    """In smaller type if it is longer than its axis, and never beyond the edge of the picture."""
    axes = axis.axes.bbox
    dpi = renderer.dpi
    length = len(_stamp_of(axis.label, dpi).pixels) - 2 * BORDER
    usual = TWO_LINES if "\n" in axis.get_label_text() else 1
    scale = min(usual, (axes.height + OVERHANG * dpi) / length)
    x = max(axes.x0 - Y_LABEL * dpi, -_stamp_of(axis.label, dpi, scale).left - BORDER)
    draw_text(renderer, axis.label, (x, axes.y0 + axes.height / 2), scale)


def ticks(axis: Axis) -> list[tuple[float, str]]:
    """The place and the text of each tick that lies on the axis."""
    places = list(axis.get_majorticklocs())
    texts = axis.get_major_formatter().format_ticks(places)
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low)  # for a tick at the very end, after rounding
    return [tick for tick in zip(places, texts) if low - slack <= tick[0] <= high + slack]


def _place_of_x_label(axis: Any, filled: list[Bbox], dpi: float) -> Place:
    axes = axis.axes.bbox
    gap = axis.labelpad * dpi / 72
    middle = axes.x0 + axes.width / 2
    if axis.get_label_position() == "top":
        return middle, max(box.y1 for box in filled) + gap
    return middle, min(box.y0 for box in filled) - gap
