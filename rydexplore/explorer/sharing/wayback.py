"""The way back: Undo and Redo, their keys, and on the plain page the browser's own history."""

import traitlets

from ..files import Message, PageWidget, script
from ..view import links
from ..view.history import Step
from ..view.selection import Selection
from ..view.store import Store


class WayBack(PageWidget):
    """Where it `owns_address`, each step is an entry of the browser's history, and Undo is Back."""

    _esm = script("wayback")
    owns_address = traitlets.Bool().tag(sync=True)
    step = traitlets.Dict().tag(sync=True)

    def __init__(self, store: Store, owns_address: bool) -> None:
        super().__init__(store, "wayback", owns_address=owns_address)
        store.subscribe(self._follow, late=True)

    def _follow(self, selection: Selection) -> None:
        history = self.store.history
        self.step = {
            "name": history.now.name,
            "query": links.encode(selection),
            "canUndo": history.can_move(-1),
            "canRedo": history.can_move(1),
        }

    def hear(self, request: Message) -> None:
        if request["kind"] == "visit":
            selection, _ = links.decode(str(request["query"]))
            self.store.visit(Step(str(request["name"]), selection))
            self.send({"ticket": request["ticket"]})
        elif self.owns_address:  # by now the page has every earlier step, and can go Back itself
            self.send({"by": request["by"]})
        else:
            self.store.move(int(request["by"]))
