"""Draws a plot into a kept Agg figure and returns a small PNG.

A picture has three layers: the bare figure, the ticks and labels, and the data. The first two are
kept as pixels while they stay the same.
"""

import io
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from matplotlib import style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image

from ...common.text import rounded
from ...common.units import Floats
from ...plots.axis import quantity
from ...plots.style import DrawnLine, LiveFigure, Target, colour_axes
from . import lettering

POINTER_RANGE_INCHES = 0.25  # within which it finds a point
USUAL_TYPE = 14.6  # pixels, of the page on a laptop. Matplotlib's 10 points go with that
NARROWEST = 280  # pixels: what a plot needs for its axes at that size
MAX_ZOOM = 2.8


class Screen(NamedTuple):
    """The room that the browser has for a plot, in CSS pixels, and its theme."""

    width: int = 430
    height: int = 320
    ratio: float = 1.0  # device pixels to a CSS pixel
    dark: bool = False
    type: float = 0  # the size of the page's text. Without a page, it follows the size of the plot

    @property
    def zoom(self) -> float:
        """Of text and lines, so that every plot has the type of the page around it."""
        to_fill = min(self.width / 470, self.height / 290)
        zoom = min(self.type / USUAL_TYPE, self.width / NARROWEST) if self.type else to_fill
        return float(np.clip(zoom, 1.0, MAX_ZOOM))


class Margins(NamedTuple):
    """Around the axes, in inches. They are fixed, so that the axes hold still."""

    below: float = 0.48
    above: float = 0.08
    left: float = 0.82
    right: float = 0.16


class Point(NamedTuple):
    x: float
    y: float
    text: str
    target: Target


class Layer(NamedTuple):
    """Pixels, and all that decides how they look."""

    look: Any
    pixels: Any


class Painter:
    def __init__(self, screen: Screen, margins: Margins) -> None:
        self.screen = screen
        self.margins = margins
        self._start()

    @style.context("default")  # in place of the user's settings
    def _start(self) -> None:
        screen = self.screen
        margins = self.margins
        zoom = screen.zoom
        width = screen.width / (100 * zoom)
        height = screen.height / (100 * zoom)
        text, paper = ("#e8e8e8", "#111111") if screen.dark else ("#1a1a1a", "#ffffff")
        self.figure = LiveFigure((width, height), dpi=100 * zoom * screen.ratio, facecolor=paper)
        self.canvas = FigureCanvasAgg(self.figure)
        box = {"left": margins.left / width, "right": 1 - margins.right / width}
        box |= {"bottom": margins.below / height, "top": 1 - margins.above / height}
        self.ax = self.figure.add_subplot(self.figure.add_gridspec(1, 1, **box)[0])
        colour_axes(self.ax, text, paper)
        self._bare = self._lettered = Layer(None, None)

    def clear(self) -> None:
        for artist in self._data():
            artist.remove()

    @style.context("default")
    def paint(self, plot: Callable[[Axes], Any]) -> bytes:
        self.clear()
        upper = getattr(self.ax, "upper_panel", None)
        if upper:
            upper.wanted = False
        plot(self.ax)
        if upper and not upper.wanted:  # the plot has dropped its second panel
            self._start()
            plot(self.ax)
        for ax in self.figure.axes:
            ax.apply_aspect()
        data = self._data()
        renderer = self.canvas.get_renderer()
        self._draw_axes(without=data)
        for artist in sorted(data, key=Artist.get_zorder):
            if isinstance(artist, Text) and not artist.get_bbox_patch():
                lettering.draw_text(renderer, artist)
            else:
                artist.draw(renderer)
        image = Image.fromarray(np.asarray(self.canvas.buffer_rgba())).convert("RGB")
        png = io.BytesIO()
        if not self.ax.images:  # a palette would turn a smooth map into bands
            image = with_palette(image)
        image.save(png, "png", compress_level=1)
        return png.getvalue()

    def _draw_axes(self, without: list[Artist]) -> None:
        every = [axis for ax in self.figure.axes for axis in (ax.xaxis, ax.yaxis)]
        boxes = [ax.get_position().bounds for ax in self.figure.axes]
        look = boxes, [_look(axis) for axis in every]
        if look == self._lettered.look:
            self.canvas.restore_region(self._lettered.pixels)
            return
        if boxes == self._bare.look:
            self.canvas.restore_region(self._bare.pixels)
        else:
            for artist in (*without, *every):
                artist.set_animated(True)  # which keeps it out of a full draw
            self.canvas.draw()
            self._bare = Layer(boxes, self.canvas.copy_from_bbox(self.figure.bbox))
        for axis in every:
            lettering.draw_axis(self.canvas.get_renderer(), axis)
        self._lettered = Layer(look, self.canvas.copy_from_bbox(self.figure.bbox))

    def _data(self) -> list[Artist]:
        return [
            artist
            for ax in self.figure.axes
            for kind in (ax.images, ax.lines, ax.collections, ax.patches, ax.texts)
            for artist in kind
        ]

    def describe(self) -> str:
        """The axes in words, or what a diagram shows, for the text alternative."""
        if self.figure.explanation:
            labels = "; ".join(" ".join(text.get_text().split()) for text in self.ax.texts)
            return f"a diagram with the labels {labels}."
        ranges = [
            f"{_name(axis) or 'values'} from {rounded(low, digits=2)} to {rounded(high, digits=2)}"
            for axis in (*(ax.yaxis for ax in self.figure.axes), self.ax.xaxis)
            for low, high in [axis.get_view_interval()]
        ]
        curves = "; ".join(key.label for key in self.figure.keys)
        return f"{' and '.join(ranges[:-1])}, against {ranges[-1]}. Shown: {curves}."

    def nearest(self, x: float, y: float) -> Point | None:
        """The data point near a place on the picture, given as fractions from its top left."""
        place = np.multiply(self.figure.bbox.size, (x, 1 - y))
        best = POINTER_RANGE_INCHES * self.figure.dpi
        found = None
        for ax in self.figure.axes:
            for curve in ax.lines:
                if isinstance(curve, DrawnLine) and curve.get_label() and len(curve.get_xydata()):  # type: ignore[arg-type]
                    offsets = ax.transData.transform(curve.get_xydata()) - place
                    distances = _distances(offsets, curve.get_linestyle() != "None") / curve.pull
                    if distances.min() < best:
                        best = distances.min()
                        found = (ax, curve, int(distances.argmin()))
        return found and self._point(*found)

    def at(self, x: float, y: float) -> tuple[float, float]:
        """The values at a place on the picture, or at the nearest edge of the axes."""
        box = self.ax.bbox
        place = np.clip(np.multiply(self.figure.bbox.size, (x, 1 - y)), box.min, box.max)
        along, up = self.ax.transData.inverted().transform(place).tolist()
        return along, up

    def _point(self, ax: Axes, curve: DrawnLine, vertex: int) -> Point:
        x, y = np.asarray(curve.get_xydata())[vertex].tolist()
        i = vertex if curve.points is None else int(curve.points[vertex])
        name = curve.texts(i) if curve.texts else str(curve.get_label())
        values = [(quantity(self.ax.xaxis), x), (quantity(ax.yaxis), y)]
        lines = [f"{label}: {value:.5g}" for label, value in values if label and curve.has_values]
        target = curve.targets(i) if curve.targets else Target()
        return Point(x, y, "\n".join([name, *lines]), target)


def _distances(offsets: Floats, joined: bool) -> Floats:
    """From the pointer to each point, or to the part of the line that is nearest to that point.

    `offsets` are the points as [point, xy], seen from the pointer. A gap is NaN.
    """
    distances = np.hypot(*offsets.T)
    if joined:
        for shift in (1, -1):  # half of the way to the point before, and to the one after
            step = np.roll(offsets, shift, axis=0) - offsets
            step[0 if shift == 1 else -1] = 0.0
            along = -(offsets * step).sum(axis=1) / ((step**2).sum(axis=1) + 1e-300)
            closest = offsets + np.clip(along, 0, 0.5)[:, None] * step
            distances = np.fmin(distances, np.hypot(*closest.T))
    return np.nan_to_num(distances, nan=np.inf)


def _name(axis: Any) -> str:
    return axis.get_label_text().replace("\n", ", ")


def _look(axis: Any) -> tuple[Any, ...]:
    """All that decides how an axis looks."""
    return (
        list(axis.get_view_interval()),
        axis.get_scale(),
        getattr(axis.get_transform(), "linthresh", None),
        axis.get_label_text(),
        lettering.ticks(axis),
    )


def with_palette(image: Image.Image) -> Image.Image:
    """256 colours make a third of the bytes. The paper colour is put back exactly."""
    small = image.quantize(256, Image.Quantize.FASTOCTREE)
    palette = np.reshape(small.getpalette() or [], (-1, 3))
    index = np.asarray(small)[0, 0]
    palette[index] = image.getpixel((0, 0))
    small.putpalette(palette.ravel().tolist())
    return small
