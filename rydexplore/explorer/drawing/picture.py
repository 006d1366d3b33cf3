"""One plot as a still picture with its words: for the page, the HTML figure and the GIF."""

from collections.abc import Callable
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from ...common.notes import is_warning
from ...plots.style import Key
from ..files import Message
from ..view.calls import Call, run
from ..view.selection import Selection
from . import exports
from .painter import Painter


class Picture(NamedTuple):
    """One plot, or the `message` that says why there is none."""

    title: str
    png: bytes = b""
    alt: str = ""
    keys: tuple[Key, ...] = ()
    notes: tuple[str, ...] = ()
    explanation: str = ""
    message: str = ""

    def as_json(self) -> Message:
        """All but the pixels. A browser draws the legend, as text."""
        words = self._asdict()
        del words["png"]
        words["keys"] = [x._replace(colour=to_hex(x.colour, True))._asdict() for x in self.keys]
        words["urgent"] = any(map(is_warning, self.notes))
        return words


def take(
    painter: Painter,
    title: str,
    call: Call,
    view: Selection,
    finish: Callable[[Axes], None] = lambda ax: None,
    **options: Any,
) -> Picture:
    """Draw `call` with these `options`. It has only the notes that the read-out lacks."""
    png = painter.paint(lambda ax: finish(run(call, ax=ax, **options)))
    notes = (note for result in exports.shown(call) for note in result.notes)
    return Picture(
        title,
        png,
        alt=f"{title}: {painter.describe()}",
        keys=tuple(painter.figure.keys),
        notes=tuple(dict.fromkeys(note for note in notes if note not in view.pair.notes)),
        explanation=painter.figure.explanation,
    )
