"""Takes a click on a row of the table beside a plot to the view that the row names."""

from typing import Any
from urllib.parse import parse_qsl

import anywidget

from ..files import Message, script
from ..view import links
from ..view.store import Store


class ViewLinks(anywidget.AnyWidget):
    """It shows nothing itself. `panel.table_html` makes the rows."""

    _esm = script("viewlinks")

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self.add_class("rx-viewlinks").on_msg(self._message)

    def _message(self, _: Any, content: Message, buffers: list[Any]) -> None:
        self._store.show(links.apply(self._store.selection, parse_qsl(str(content["view"])))[0])
