"""Holds the current selection, and tells the views when it changes."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...errors import InputError
from .selection import Selection

# Held while anything is drawn or sent. JupyterLab handles widgets on another thread than cells.
SCREEN = threading.RLock()


class Store:
    def __init__(self, selection: Selection) -> None:
        self.selection = selection
        self.faults: list[Exception] = []  # errors that are ours rather than the user's
        self._views: list[Callable[[Selection], None]] = []

    def subscribe(self, view: Callable[[Selection], None]) -> None:
        self._views.append(view)
        self._tell(view)

    def change(self, **changes: Any) -> None:
        self.show(replace(self.selection, **changes))

    def show(self, selection: Selection) -> None:
        """Move to the valid selection nearest to `selection`."""
        with SCREEN:
            self.selection = selection.valid()
            for view in list(self._views):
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
