"""Files to and from the browser. They never touch the server's disk, which Binder discards."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget

from ..datasets.datafile import MAX_BYTES

STATIC = Path(__file__).parent / "static"
Message = dict[str, Any]  # between a widget and the browser, as JSON


def script(*names: str) -> str:
    """The JavaScript of one widget, after the helpers that all of them share."""
    return "\n".join((STATIC / f"{x}.js").read_text(encoding="utf-8") for x in ("shared", *names))


class Downloads(anywidget.AnyWidget):
    """A widget that can hand the browser a file."""

    def offer(self, name: str, content: bytes) -> None:
        self.send({"kind": "file", "name": name}, [content])


class FileBox(Downloads):
    """A file chooser. It sends no more than just over the size limit, whatever is chosen."""

    _esm = script("filebox").replace("MAX_BYTES", str(MAX_BYTES))

    def __init__(self, receive: Callable[[str, bytes], None]) -> None:
        super().__init__()
        self.receive = receive
        self.on_msg(self._message)

    def _message(self, _: Any, content: Message, buffers: list[Any]) -> None:
        self.receive(str(content["name"]), bytes(buffers[0]) if buffers else b"")
