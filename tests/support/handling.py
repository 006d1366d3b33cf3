"""Finds and moves the explorer's widgets and reads plots, for the tests that need no browser."""

import re

from rydexplore.explorer.drawing.canvas import Canvas
from rydexplore.explorer.tabs import visible_plots


def walk(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from walk(child)


def find(explorer, name):
    return next(w for w in walk(explorer) if f"rx-{name}" in w._dom_classes)


def frames(explorer):
    explorer.wait()
    return {w.plot.name: w.frame for w in walk(explorer) if isinstance(w, Canvas)}


def readout(explorer):
    """All the text of the read-out, with the notes that open on demand."""
    explorer.wait()
    value = find(explorer, "readout").value
    cards = [" ".join(card[x] for x in ("text", "word", "small")) for card in value["cards"]]
    return "\n".join([*cards, value["source"]["text"], value["warning"], *value["details"]])


def drawn(explorer, or_why_not=False):
    """Whether the page has each of its plots, complete; or, if that may be, a reason in its place.

    A fault raises.
    """
    shown = frames(explorer)
    if not shown:
        reasons = [x.value for x in walk(explorer) if "rx-reason" in x._dom_classes]
        return or_why_not and any(re.sub("<.*?>", "", html).strip() for html in reasons)
    if list(shown) != [plot.name for plot in visible_plots(explorer._store.selection)]:
        return False
    return all(_is_complete(x) or (or_why_not and x.get("message")) for x in shown.values())


def _is_complete(frame):
    """A picture in which nothing was drawn has nothing in its legend."""
    return frame.get("png") and not frame["busy"] and frame["keys"]


def choices(menu):
    return [value for _, value in menu.options]


def enter(explorer, name, value):
    """Type a number into a slider's box."""
    assert find(explorer, name).enter(str(value)) == ""


def number_on(explorer, name):
    return find(explorer, name).scale["value"]


def legend(ax):
    legends = filter(None, (x.get_legend() for x in ax.figure.axes))
    return [text.get_text() for found in legends for text in found.get_texts()]
