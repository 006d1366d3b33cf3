"""The one kind of slider. It is dragged, stepped by keys, or given an exact number in its box."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import traitlets

from ...common.errors import InputError, number, shown
from ..files import Message, PageWidget, script
from ..view.selection import Selection
from ..view.store import Store

DECIMALS = 9  # that a typed number keeps, which is as many as a level's ν can have


class Scale(NamedTuple):
    """What a slider shows of one selection. Without `stops` it is only a box."""

    label: str
    value: float
    stops: Iterable[float] = ()  # where a drag or a key can go
    decimals: int = 0  # the fewest to show
    disabled: bool = False


Place = Callable[[Selection, float], Selection]


class Slider(PageWidget):
    """The page only asks for a value. What it shows always comes from the selection.

    `place` gives the selection with a new value, or raises an `InputError` that says why not.
    """

    _esm = script("slider")
    scale = traitlets.Dict().tag(sync=True)
    description = traitlets.Unicode().tag(sync=True)  # ipywidgets needs one, to show a tooltip

    def __init__(self, store: Store, read: Callable[[Selection], Scale], place: Place) -> None:
        super().__init__(store, "slider")
        self._read = read
        self._place = place
        store.subscribe(self._follow)

    def _follow(self, selection: Selection) -> None:
        scale = self._read(selection)
        stops = set(scale.stops)
        stops = stops and stops | {scale.value}
        self.scale = scale._replace(stops=sorted(stops))._asdict()

    def enter(self, text: str, gesture: str = "") -> str:
        """Move to the number in `text`. Returns why not, if it cannot be used."""
        try:
            self.store.show(self._place(self.store.selection, _typed(text)), gesture)
        except Exception as error:
            return self.store.explain(error)
        return ""

    def hear(self, request: Message) -> None:
        problem = self.enter(str(request["text"]), str(request["gesture"]))
        self.send({"ticket": request["ticket"], "problem": problem})


def _typed(text: str) -> float:
    """With either kind of minus, and a decimal point or comma. A whole number becomes an int."""
    try:
        value = float(text.replace("−", "-").replace(",", "."))
    except ValueError:
        raise InputError(f"Type a number, not {shown(text)}.") from None
    value = round(number(value, "It"), DECIMALS)
    return int(value) if value.is_integer() else value
