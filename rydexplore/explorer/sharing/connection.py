"""The page's tie to its kernel: it notices a dead one, and can bring the view back."""

import os
from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from ..files import Message, script
from ..view import links
from ..view.selection import Selection
from ..view.store import SCREEN, Store
from . import binder


class Connection(anywidget.AnyWidget):
    """`view` holds all that the page needs to bring the view back with no kernel to ask."""

    _esm = script("connection")
    page = traitlets.Unicode().tag(sync=True)  # the explorer's notebook on this server
    view = traitlets.Dict().tag(sync=True)

    def __init__(self, store: Store, asked: Callable[[bool], None]) -> None:
        """`asked` is called at each question of the page, with whether it may have missed news."""
        super().__init__(page=os.environ.get("RYDEXPLORE_PAGE", ""))
        self._asked = asked
        self.add_class("rx-connection").on_msg(self._message)
        store.subscribe(self._follow, late=True)

    def _follow(self, selection: Selection) -> None:
        query = links.encode(selection)
        upload = bool(links.left_behind(selection))
        self.view = {"query": query, "binder": binder.own_link(query), "upload": upload}

    def _message(self, _: Any, content: Message, buffers: list[Any]) -> None:
        returned = bool(content.get("returned"))
        just_built = bool(content.get("built"))
        self.send({"returned": returned})
        with SCREEN:
            self._asked(returned or just_built)
