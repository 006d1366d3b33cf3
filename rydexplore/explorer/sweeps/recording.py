"""Draws a view at each value of a sweep, one small step at a time."""

from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ...common.errors import InputError
from .. import tabs
from ..drawing.headline import Statement, source
from ..drawing.painter import Painter, Screen
from ..drawing.picture import Picture, take
from ..panel import Plot
from ..panels import PANELS
from ..view.calls import Needs, attempt
from ..view.selection import Frame, Selection
from . import steady
from .plan import Sweep


class Still(NamedTuple):
    """One frame. `aside` is HTML, and all else is plain text."""

    label: str
    statement: Statement
    aside: str
    pictures: list[Picture]


class Progress(NamedTuple):
    """The `needs` of the next step may be computed on another thread, before it is taken."""

    needs: Needs
    done: int
    total: int


def record(sweep: Sweep, writer: Any) -> Generator[Progress, None, bytes]:
    """Draw every frame with its own axes, and then again where it is to share them.

    The `writer` says how large the plots are, is given each `Still`, and makes the file.
    """
    views = [sweep.at(value) for value in sweep.values]
    tracks = [_PlotOverFrames(x, writer.screen) for x in tabs.visible_plots(sweep.selection)]
    total = 2 * len(views)
    words = []
    for i, view in enumerate(views):
        yield Progress(_needs(view, [(track.plot, view) for track in tracks], True), i, total)
        words.append(_words(view))
        for track in tracks:
            track.look_at(view)
    if not any(picture.png for track in tracks for picture in track.pictures):
        raise InputError(f"No frame can be drawn. {tracks[0].pictures[0].message}")

    for track in tracks:
        track.shared = steady.shared(track.own)
    for i, view in enumerate(views):
        again = [(x.plot, x.framed(view, i) or view) for x in tracks if x.moving(i)]
        yield Progress(_needs(view, again, False), len(views) + i, total)
        pictures = [track.held_still(view, i) for track in tracks]
        writer.add(Still(sweep.label(sweep.values[i]), *words[i], pictures))
    return writer.finish()


def _needs(view: Selection, plots: list[tuple[Plot, Selection]], with_words: bool) -> Needs:
    """What fails here fails again in the drawing, which then gives the reason."""
    needs = list(tabs.statement_needs(view)) if with_words else []
    for plot, shown in [] if PANELS[view.tab].why_empty(view) else plots:
        with suppress(InputError):
            needs += plot.needs(plot.call(shown))
    return tuple(map(attempt, needs))


def _words(view: Selection) -> tuple[Statement, str]:
    panel = PANELS[view.tab]
    is_presented = tabs.visible_plots(view)[0].name == view.zoom
    try:
        aside = (
            panel.aside(view) if panel.aside and not (is_presented or panel.why_empty(view)) else ""
        )
        return tabs.statement(view), aside
    except InputError as error:
        return Statement([], source(view), str(error)), ""


class _PlotOverFrames:
    """One plot through all the frames."""

    def __init__(self, plot: Plot, screen: Screen) -> None:
        self.plot = plot
        self.screen = screen
        self.painter: Painter | None = None
        self.pictures: list[Picture] = []
        self.own: list[steady.Spans] = []
        self.shared: list[steady.Spans] = []

    def look_at(self, view: Selection) -> None:
        self.pictures.append(self._draw(view, {}))
        self.own.append(steady.spans_of(self.painter.figure) if self.painter else {})

    def framed(self, view: Selection, i: int) -> Selection | None:
        """The lines of a spectrum exist only within their frame, so a wider one is computed."""
        spans = self.shared[i]
        if not self.plot.zooms or [span.scale for span in spans.values()] != ["linear"] * 2:
            return None
        x, y = spans.values()
        frame = Frame(self.plot.name, *map(float, (x.low, x.high, y.low, y.high)))
        return replace(view, frames=(*view.frames_without(self.plot.name), frame))

    def moving(self, i: int) -> steady.Spans:
        """The shared axes of frame `i` that not all of the frames which share them have anyway."""
        run = [own for own, shared in zip(self.own, self.shared) if shared is self.shared[i]]
        spans = self.shared[i].items()
        return {key: span for key, span in spans if any(own[key] != span for own in run)}

    def held_still(self, view: Selection, i: int) -> Picture:
        if not (moving := self.moving(i)):
            return self.pictures[i]
        framed = self.framed(view, i)
        picture = self._draw(framed, {}) if framed else self._draw(view, moving)
        return picture if picture.png else self.pictures[i]  # the wider frame was refused

    def _draw(self, view: Selection, spans: steady.Spans) -> Picture:
        try:
            if reason := PANELS[view.tab].why_empty(view):
                raise InputError(reason)
            self.painter = self.painter or Painter(self.screen, self.plot.margins)
            widen = partial(steady.widen, spans)
            return take(self.painter, self.plot.title, self.plot.call(view), view, widen)
        except InputError as error:
            self.painter = None
            return Picture(self.plot.title, message=str(error))
