"""One live plot on the page: its picture, legend, hover, clicks and downloads."""

from concurrent.futures import Future
from typing import Any

import traitlets
from matplotlib.colors import to_hex

from ..errors import InputError
from . import exports, worker
from .calls import Call, is_ready, run
from .files import Downloads, script
from .painter import Painter, Screen, own_style
from .panel import Plot
from .selection import Selection
from .store import SCREEN, Store


class Canvas(Downloads):
    _esm = script("canvas")
    title = traitlets.Unicode().tag(sync=True)
    enlarged = traitlets.Bool().tag(sync=True)
    # One value for picture, legend and status, so that they always arrive together.
    frame = traitlets.Dict().tag(sync=True)

    def __init__(self, store: Store, plot: Plot) -> None:
        super().__init__(title=plot.title)
        self.add_class("rx-plot").add_class(f"rx-plot-{plot.name}")
        self.store, self.plot = store, plot
        self.pending: Future[None] | None = None
        self._screen = Screen()
        self._painter: Painter | None = None
        self._wanted: Call | None = None  # what should be on show
        self.on_msg(self._message)

    def update(self, selection: Selection) -> None:
        """Show `selection`, unless nothing that this plot depends on has changed."""
        self.enlarged = selection.zoom == self.plot.name
        try:
            call = self.plot.call(selection)
            if call == self._wanted:
                return
            self._wanted, self.pending = call, None
            preview = self.plot.preview(selection) if self.plot.preview else call
            if preview == call or all(map(is_ready, call.inputs())):
                self._paint(call)
            else:
                self._paint(preview, busy=True)
                self.pending = worker.submit(call, lambda: self._wanted is not call, self.deliver)
        except Exception as error:
            self._fail(error)

    def rest(self) -> None:
        """Stop work on a plot that is out of sight, and free its figure."""
        if self._wanted is not None or self.frame:
            self._wanted, self._painter, self.pending, self.frame = None, None, None, {}

    def _paint(self, call: Call, busy: bool = False) -> None:
        with own_style():
            painter = self._painter = self._painter or Painter(self._screen, self.plot.margins)
            png = painter.paint(lambda ax: run(call, ax=ax))
        general = self.store.selection.pair.notes
        notes = (note for result in exports.results(call) for note in result.notes)
        self.frame = {
            "png": png,
            "busy": busy,
            "alt": f"{self.title}: {painter.describe()}",
            "keys": [
                key._replace(colour=to_hex(key.colour))._asdict() for key in painter.figure.keys
            ],
            "notes": list(dict.fromkeys(note for note in notes if note not in general)),
        }

    def _fail(self, error: Exception) -> None:
        self._wanted, self._painter = None, None
        self.frame = {"message": self.store.explain(error)}
        self.pending = None  # only now, so that a failure to show this is met again in `deliver`

    def deliver(self) -> None:
        """Show what the worker has finished, or why it could not. The page asks until it has."""
        with SCREEN:
            if self.pending is None or not self.pending.done():
                return
            try:
                self.pending.result()
                if self._wanted is None:
                    raise RuntimeError("The plot could not be sent to the page.")
                self._paint(self._wanted)
                self.pending = None
            except Exception as error:
                self._fail(error)

    def _message(self, _: Any, content: dict[str, Any], buffers: list[Any]) -> None:
        with SCREEN:
            kind, selection = content["kind"], self.store.selection
            if kind == "screen":
                self._resize(content)
            elif kind == "zoom":
                self.store.change(zoom="" if self.enlarged else self.plot.name)
            elif kind == "download":
                self._download(content["format"])
            else:
                point = self._painter and self._painter.nearest(content["x"], content["y"])
                if kind == "hover":
                    self.send({"kind": "hover", "text": point.text if point else ""})
                elif point and self.plot.click:
                    changes = self.plot.click(selection, point.x, point.y, point.curve.state)
                    self.store.change(**changes)

    def _resize(self, content: dict[str, Any]) -> None:
        width, height = (min(max(int(content[x]), 200), 2400) for x in ("width", "height"))
        ratio = min(max(float(content["ratio"]), 1.0), 2.0, 2400 / width)
        screen = Screen(width, height, ratio, bool(content["dark"]))
        if screen != self._screen:
            self._screen, self._painter = screen, None
            if self._wanted is not None:
                preview = self.plot.preview if self.frame.get("busy") else None
                try:
                    call = preview(self.store.selection) if preview else self._wanted
                    self._paint(call, busy=preview is not None)
                except Exception as error:
                    self._fail(error)

    def _download(self, kind: str) -> None:
        s = self.store.selection
        try:
            if kind not in exports.FORMATS:
                raise InputError(f"A plot downloads as {', '.join(exports.FORMATS)}.")
            name = f"rydexplore-{self.plot.name}-{s.atom}-{s.n}-{s.series.replace('/', '_')}.{kind}"
            self.offer(name, exports.export(self.plot.call(s), kind))
        except Exception as error:
            self.send({"kind": "failed", "text": self.store.explain(error)})
