"""Holds the current selection, and tells the views when it changes."""

import threading
from collections.abc import Callable
from typing import Any

from ...common.errors import InputError
from .history import History, Step
from .selection import Selection

# Held while anything is drawn or sent. JupyterLab handles widgets on another thread than cells.
SCREEN = threading.RLock()


class Store:
    def __init__(self, selection: Selection) -> None:
        self.selection = selection
        self.history = History(selection)
        self.faults: list[Exception] = []  # errors that are ours rather than the user's
        self._views: list[Callable[[Selection], None]] = []
        self._late_views: list[Callable[[Selection], None]] = []

    def subscribe(self, view: Callable[[Selection], None], late: bool = False) -> None:
        """A `late` view is one that nobody watches, such as the address. The plots go first."""
        (self._late_views if late else self._views).append(view)
        self._tell(view)

    def change(self, **changes: Any) -> None:
        self.show(self.selection.changed(**changes))

    def show(self, selection: Selection, gesture: str = "") -> None:
        """Move to the valid selection nearest to `selection`, as a step of the history."""
        with SCREEN:
            self.history.record(selection.as_chosen(), gesture)
            self._announce()

    def move(self, by: int) -> None:
        """Undo for −1, and redo for 1."""
        with SCREEN:
            self.history.move(by)
            self._announce()

    def visit(self, step: Step) -> None:
        """For the browser's Back and Forward."""
        with SCREEN:
            self.history.visit(step)
            self._announce()

    def _announce(self) -> None:
        self.selection = self.history.now.selection
        for view in [*self._views, *self._late_views]:
            self._tell(view)

    def _tell(self, view: Callable[[Selection], None]) -> None:
        """One view that fails must not keep the others stale. The read-out gives the reason."""
        try:
            view(self.selection)
        except Exception as error:
            self.explain(error)

    def explain(self, error: Exception) -> str:
        """The sentence to show in place of a traceback."""
        if isinstance(error, InputError):
            return str(error)
        self.faults = [*self.faults[-9:], error]
        return f"This could not be computed, through a fault in rydexplore: {error!r}"
