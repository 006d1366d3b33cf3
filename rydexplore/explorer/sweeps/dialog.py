"""The dialog under Save that records a sweep, with its progress and a way to cancel."""

import time
from collections.abc import Generator
from dataclasses import replace

from ...common.errors import InputError
from ..drawing import exports
from ..files import Message, PageWidget, script
from ..tabs import visible_plots
from ..view.selection import Selection
from ..view.store import Store
from ..view.worker import Deferred
from . import plan
from .recording import Progress, record
from .saving import WRITERS


class SweepDialog(PageWidget):
    """The page asks for each step when the last is done, so the kernel hears it cancel between."""

    _esm = script("sweep").replace("MAX_FRAMES", str(plan.MAX_FRAMES))

    def __init__(self, store: Store) -> None:
        super().__init__(store, "sweep")
        self.work = Deferred(lambda: None, self.fail)
        self._steps: Generator[Progress, None, bytes] | None = None
        self._step = Progress((), 0, 0)
        self._name = ""

    def _view(self, request: Message) -> Selection:
        s = self.store.selection
        return replace(s, zoom=request["plot"]) if request["alone"] else s

    def on_options(self, request: Message) -> None:
        s = self._view(request)
        controls = []
        for name in plan.controls_of(s):
            values = plan.plan(s, name).values
            unit = plan.CONTROLS[name].unit.strip()
            label = s.symbol_of(name) + (f" ({unit})" if unit else "")
            ends = {"start": values[0], "stop": values[-1], "frames": len(values)}
            controls.append({"name": name, "label": label, **ends})
        several = len(visible_plots(self.store.selection)) > 1
        self.send({"kind": "options", "controls": controls, "several": several})

    def on_start(self, request: Message) -> None:
        self.on_cancel(request)
        s = self._view(request)
        kind = request["format"]
        if kind not in WRITERS:
            raise InputError(f"A sweep is saved as {' or '.join(WRITERS)}.")
        numbers = (request[name] for name in ("start", "stop", "frames"))
        sweep = plan.plan(s, request["control"], *numbers)
        self._name = exports.file_name(s, f"{s.zoom or s.tab}-over-{sweep.control}", kind)
        self._steps = record(sweep, WRITERS[kind](sweep))
        self._advance()

    def on_next(self, request: Message) -> None:
        if self._steps and not self.work.pending:
            self.work.request(self._step.needs, self._advance)
            self.work.settle(time.monotonic())

    def _advance(self) -> None:
        assert self._steps is not None
        try:
            self._step = next(self._steps)
        except StopIteration as end:
            self._steps = None
            self.offer(self._name, end.value)
        else:
            self.send({"kind": "progress", "done": self._step.done, "total": self._step.total})

    def on_cancel(self, request: Message) -> None:
        self.work.cancel()
        self._steps = None

    def fail(self, error: Exception) -> None:
        self._steps = None
        super().fail(error)
