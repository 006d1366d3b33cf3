"""The page's tie to its kernel: it notices a dead one, and can bring the view back."""

import os
from collections.abc import Callable

import traitlets

from ..files import Message, PageWidget, script
from ..view import links
from ..view.selection import Selection
from ..view.store import Store
from . import binder


class Connection(PageWidget):
    """`view` holds all that the page needs to bring the view back with no kernel to ask."""

    _esm = script("connection")
    page = traitlets.Unicode().tag(sync=True)  # the explorer's notebook on this server
    view = traitlets.Dict().tag(sync=True)

    def __init__(self, store: Store, asked: Callable[[bool], None]) -> None:
        """`asked` is called at each question of the page, with whether it may have missed news."""
        super().__init__(store, "connection", page=os.environ.get("RYDEXPLORE_PAGE", ""))
        self._asked = asked
        store.subscribe(self._follow, late=True)

    def _follow(self, selection: Selection) -> None:
        query = links.encode(selection)
        upload = bool(links.left_behind(selection))
        self.view = {"query": query, "binder": binder.own_link(query), "upload": upload}

    def hear(self, content: Message) -> None:
        returned = bool(content.get("returned"))
        just_built = bool(content.get("built"))
        self.send({"returned": returned})
        self._asked(returned or just_built)
