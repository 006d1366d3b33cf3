"""Finds and moves the explorer's widgets, for the tests that need no browser."""

from rydexplore.explorer.drawing.canvas import Canvas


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
    cards = [" ".join(card.values()) for card in value["cards"]]
    return "\n".join([*cards, value["warning"], *value["details"]])


def drawn(explorer, or_why_not=False):
    """Whether each plot is complete. A fault raises. Without plots, the reason must be on show."""
    shown = frames(explorer).values()
    if not shown:
        return "not available" in find(explorer, "reason").value or or_why_not
    return all(("png" in x and not x["busy"]) or (or_why_not and x["message"]) for x in shown)


def choices(menu):
    return [value for _, value in menu.options]


def enter(explorer, name, value):
    """Type a number into a slider's box."""
    assert find(explorer, name).enter(str(value)) == ""


def number_on(explorer, name):
    return find(explorer, name).scale["value"]
