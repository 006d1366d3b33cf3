"""Takes a click on a row of the table beside a plot to the view that the row names."""

from urllib.parse import parse_qsl

from ..files import Message, PageWidget, script
from ..view import links


class ViewLinks(PageWidget):
    """It shows nothing itself. `panel.table_html` makes the rows."""

    _esm = script("viewlinks")

    def hear(self, content: Message) -> None:
        self.store.show(links.apply(self.store.selection, parse_qsl(str(content["view"])))[0])
