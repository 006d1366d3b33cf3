"""One live plot on the page: its picture, legend, hover, clicks and downloads."""

import math
import time
from typing import Any

import traitlets

from ...common.errors import InputError
from ...common.units import Range
from ..files import Message, PageWidget, script
from ..inputs import lab
from ..panel import Plot, Stage, Switch
from ..panels import PANELS
from ..startup import under_voila
from ..view.calls import Call, Needs, is_ready
from ..view.selection import Changes, Frame, Selection
from ..view.store import Store
from ..view.worker import Deferred
from . import exports
from .painter import Painter, Screen
from .picture import take

PLAYED = ("n", "theta_deg", "r")  # the controls that a play button can step


class Canvas(PageWidget):
    _esm = script("pointing", "dragging", "canvas")
    name = traitlets.Unicode().tag(sync=True)
    title = traitlets.Unicode().tag(sync=True)
    enlarged = traitlets.Bool().tag(sync=True)
    zooms = traitlets.Bool().tag(sync=True)
    drags = traitlets.Bool().tag(sync=True)
    sweeps = traitlets.Dict().tag(sync=True)  # the symbol of each, or nothing where it is idle
    # One value for picture, legend and status, so that they always arrive together.
    frame = traitlets.Dict().tag(sync=True)

    def __init__(self, store: Store, plot: Plot) -> None:
        sweeps = {name: "" for name in PLAYED if name in plot.uses}
        super().__init__(store, "plot", name=plot.name, title=plot.title, sweeps=sweeps)
        self.add_class(f"rx-plot-{plot.name}")
        self.zooms = plot.zooms
        self.drags = plot.drags
        self.plot = plot
        self.explanation = {f"rx-plot-{plot.name}": plot.help}
        self.work = Deferred(self._waiting, self._fail)
        self._stage: Stage | None = None  # the one on show, while `work` is pending
        # Voilà's page always tells its size, so a picture drawn before that would be wasted.
        self._screen = None if under_voila() else Screen()
        self._painter: Painter | None = None
        self._wanted: Call | None = None  # what should be on show
        self._switches: dict[str, Changes] = {}
        self._held: dict[str, Any] = {}  # the limits to keep during a drag, as a keyword

    def update(self, selection: Selection) -> None:
        """Ask for `selection`, unless nothing that this plot depends on has changed."""
        self.enlarged = selection.zoom == self.plot.name
        idle = PANELS[selection.tab].idle
        self.sweeps = {x: "" if x in idle else selection.symbol_of(x) for x in self.sweeps}
        try:
            call = self.plot.call(selection)
            # Slow work starts again, so that it goes behind whatever else has been asked for.
            if call != self._wanted or (self.plot.slow and self.work.pending):
                self._wanted = call
                self._stage = None
                self.work.slow = self.plot.slow
                self.work.request(self._needs(selection, call), lambda: self._paint(call))
        except Exception as error:
            self._fail(error)

    def _needs(self, selection: Selection, call: Call) -> Needs:
        """Those of each stage, and then of the finished plot."""
        final = self.plot.needs(call)
        if all(map(is_ready, final)):
            return ()
        early = (need for stage in self.plot.stages(selection) for need in stage.needs)
        return (*early, *final)

    def rest(self) -> None:
        """Stop work on a plot that is out of sight, and free its figure."""
        self.work.cancel()
        self._held = {}
        self._wanted = None
        self._show_without_picture({})

    def _show_without_picture(self, frame: Message) -> None:
        if self._painter:
            self._painter.clear()  # its lines may hold large results until a garbage collection
        self._painter = None
        self.frame = frame

    def _paint(self, call: Call, busy: bool = False) -> None:
        if self._screen is None:
            self.frame = {"busy": True}
            return
        selection = self.store.selection
        self._painter = self._painter or Painter(self._screen, self.plot.margins)
        picture = take(self._painter, self.title, call, selection, **self._held)
        switches = [] if busy else self.plot.switches(selection)
        if selection.frame(self.plot.name):
            whole = {"frames": selection.frames_without(self.plot.name)}
            switches.insert(0, Switch("Zoom out", False, whole, "Or double-click the plot."))
        if not busy:  # until then the page keeps the buttons that it has
            self._switches = {switch.label: switch.changes for switch in switches}
        buttons = [{"label": x.label, "on": x.on, "help": x.help} for x in switches]
        self.frame = picture.as_json() | {"png": picture.png, "busy": busy, "switches": buttons}

    def _waiting(self) -> None:
        """Show the last stage that is ready. Without one, the page fades the old picture."""
        try:
            ready = [stage for stage in self.plot.stages(self.store.selection) if stage.is_ready]
            if not ready:
                self._show_without_picture({"busy": True})
            elif ready[-1] != self._stage:
                self._stage = ready[-1]
                self.work.slow |= bool(self._stage.needs)  # what is left can wait for the drawing
                self._paint(self._stage.plot, busy=True)
        except Exception as error:
            self._fail(error)

    def _fail(self, error: Exception) -> None:
        self._wanted = None
        message = self.store.explain(error)
        if self.store.selection.frame(self.plot.name):
            message += " Double-click here to zoom out."
        self._show_without_picture({"message": message})
        self.work.cancel()

    # What the page asks for

    def on_zoom(self, _: Message) -> None:
        self.store.change(zoom="" if self.enlarged else self.plot.name)

    def on_switch(self, content: Message) -> None:
        self.store.change(**self._switches.get(content["label"], {}))

    def on_hover(self, content: Message) -> None:
        point = self._painter and self._painter.nearest(content["x"], content["y"])
        self.send({"kind": "hover", "text": point.text if point else ""})

    def on_click(self, content: Message) -> None:
        s = self.store.selection
        place = content["x"], content["y"]
        if not self._painter:
            return
        if self.plot.click and (point := self._painter.nearest(*place)):
            self.store.change(**self.plot.click(s, point))
        elif self.plot.place:
            self.store.change(**self.plot.place(s, *self._painter.at(*place)))

    def on_drag(self, content: Message) -> None:
        """The frame holds still, or what is dragged would slip from under the pointer."""
        if self.plot.place and self._painter:
            ax = self._painter.ax
            self._held = {"limits": (*ax.get_xlim(), *ax.get_ylim())}
            s = self.store.selection
            place = self._painter.at(content["x"], content["y"])
            self.store.show(s.changed(**self.plot.place(s, *place)), content["gesture"])
        self.send({"kind": "dragged"})

    def on_drop(self, _: Message) -> None:
        self._held = {}
        self._draw_again()

    def on_frame(self, content: Message) -> None:
        """Into the rectangle between two places on the picture; or with none, back out."""
        corners = content["corners"]
        frames = self.store.selection.frames_without(self.plot.name)
        if corners and self._painter:
            xs, ys = zip(*(self._painter.at(corner["x"], corner["y"]) for corner in corners))
            if min(xs) == max(xs) or min(ys) == max(ys):  # it lay outside the axes
                return
            frames += (Frame(self.plot.name, *_round_ends(xs), *_round_ends(ys)),)
        elif corners:
            return
        self.store.change(frames=frames)

    def on_step(self, content: Message) -> None:
        """One step of Play: θ round the half circle, R inwards, or n over the plots' range."""
        s = self.store.selection
        if content["name"] == "theta_deg":
            s = s.changed(theta_deg=(round(s.theta_deg / 3) + 1) % 61 * 3)
        elif content["name"] == "r":
            s = s.changed(r=lab.next_distance(s))
        else:
            levels = s.plotted_levels()
            s = s.changed(n=next((n for n in levels if n > s.n), levels[0]))
        self.store.show(s, content["gesture"])
        self.send({"kind": "stepped"})

    def on_screen(self, content: Message) -> None:
        width, height = (min(max(int(content[x]), 200), 2400) for x in ("width", "height"))
        ratio = min(max(float(content["ratio"]), 1.0), 2.0, 2400 / width)
        screen = Screen(width, height, ratio, bool(content["dark"]), float(content.get("type", 0)))
        if screen != self._screen:
            self._screen = screen
            self._painter = None
            self._draw_again()

    def _draw_again(self) -> None:
        if self.work.pending:
            self._stage = None
            self._waiting()
        elif self._wanted is not None:
            self._wanted = None
            self.update(self.store.selection)
            self.work.settle(time.monotonic())

    def on_download(self, content: Message) -> None:
        s = self.store.selection
        if (kind := content["format"]) not in exports.FORMATS:
            raise InputError(f"A plot downloads as {', '.join(exports.FORMATS)}.")
        name = exports.file_name(s, self.plot.name, kind)
        self.offer(name, exports.export(self.plot.call(s), kind, content.get("titled", True)))


def _round_ends(ends: tuple[float, ...]) -> Range:
    """Rising, and to about a hundredth of their distance, which keeps a link short."""
    digits = 2 - math.floor(math.log10(max(ends) - min(ends)))
    return round(min(ends), digits) + 0.0, round(max(ends), digits) + 0.0
