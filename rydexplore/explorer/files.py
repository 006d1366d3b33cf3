"""Widgets with a script on the page. Files pass between the two, and never touch a disk."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget

from ..datasets.datafile import MAX_BYTES
from .view.store import SCREEN, Store

STATIC = Path(__file__).parent / "static"
Message = dict[str, Any]  # between a widget and the browser, as JSON


def script(*names: str) -> str:
    """The JavaScript of one widget, after the helpers that all of them share."""
    return "\n".join((STATIC / f"{x}.js").read_text(encoding="utf-8") for x in ("shared", *names))


class PageWidget(anywidget.AnyWidget):
    """What its script sends goes to `hear`, with the bytes of any file as "content"."""

    def __init__(self, store: Store, name: str, /, **traits: Any) -> None:
        super().__init__(**traits)
        self.store = store
        self.add_class(f"rx-{name}").on_msg(self._message)

    def _message(self, _: Any, message: Message, buffers: list[Any]) -> None:
        try:
            with SCREEN:
                self.hear(message | {"content": b"".join(buffers)})
        except Exception as error:
            self.fail(error)

    def hear(self, message: Message) -> None:
        """By default, `on_KIND` takes a message of that kind."""
        getattr(self, f"on_{message['kind']}")(message)

    def fail(self, error: Exception) -> None:
        self.send({"kind": "failed", "text": self.store.explain(error)})

    def offer(self, name: str, content: bytes) -> None:
        """Hand the browser a file."""
        self.send({"kind": "file", "name": name}, [content])


class FileBox(PageWidget):
    """A file chooser. It sends no more than just over the size limit, whatever is chosen."""

    _esm = script("filebox").replace("MAX_BYTES", str(MAX_BYTES))

    def __init__(self, store: Store, receive: Callable[[str, bytes], None]) -> None:
        super().__init__(store, "filebox")
        self.receive = receive

    def hear(self, message: Message) -> None:
        self.receive(str(message["name"]), message["content"])
