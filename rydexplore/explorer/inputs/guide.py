"""The Help button, and the short guide that it opens within the page."""

import traitlets

from ..files import STATIC, Message, PageWidget, script
from ..view import links


class Guide(PageWidget):
    _esm = script("guide")
    content = traitlets.Unicode((STATIC / "guide.html").read_text("utf-8")).tag(sync=True)

    def hear(self, message: Message) -> None:
        self.store.show(links.beside_fits(str(message["view"]), self.store.selection))
