"""The way back: Undo and Redo, their keys, and on the plain page the browser's own history."""

from typing import Any

import anywidget
import traitlets

from ..files import Message, script
from ..view import links
from ..view.history import Step
from ..view.selection import Selection
from ..view.store import Store


class WayBack(anywidget.AnyWidget):
    """Where it `owns_address`, each step is an entry of the browser's history, and Undo is Back."""

    _esm = script("wayback")
    owns_address = traitlets.Bool().tag(sync=True)
    step = traitlets.Dict().tag(sync=True)

    def __init__(self, store: Store, owns_address: bool) -> None:
        super().__init__(owns_address=owns_address)
        self._store = store
        self.add_class("rx-wayback").on_msg(self._message)
        store.subscribe(self._follow, late=True)

    def _follow(self, selection: Selection) -> None:
        history = self._store.history
        self.step = {
            "name": history.now.name,
            "query": links.encode(selection),
            "canUndo": history.can_move(-1),
            "canRedo": history.can_move(1),
        }

    def _message(self, _: Any, request: Message, buffers: list[Any]) -> None:
        if request["kind"] == "visit":
            selection, _ = links.decode(str(request["query"]))
            self._store.visit(Step(str(request["name"]), selection))
            self.send({"ticket": request["ticket"]})
        elif self.owns_address:  # by now the page has every earlier step, and can go Back itself
            self.send({"by": request["by"]})
        else:
            self._store.move(int(request["by"]))
