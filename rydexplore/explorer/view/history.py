"""The views that the user has been through, so that there is a way back."""

from secrets import token_hex
from typing import NamedTuple

from .selection import Selection

MOST = 200  # steps that are kept. A browser keeps about 50 for its Back button


class Step(NamedTuple):
    name: str  # by which the browser asks for it. It differs from those of any earlier kernel
    selection: Selection


class History:
    """A *gesture* names one drag or one Play. All the changes that it makes are one step."""

    def __init__(self, selection: Selection) -> None:
        self._steps = [Step(token_hex(), selection)]
        self._place = 0
        self._gesture = ""

    @property
    def now(self) -> Step:
        return self._steps[self._place]

    def record(self, selection: Selection, gesture: str) -> None:
        goes_on = bool(gesture) and gesture == self._gesture
        if goes_on or selection == self.now.selection:
            self._steps[self._place] = self.now._replace(selection=selection)
            return
        earlier = self._steps[: self._place + 1]
        self._steps = [*earlier, Step(token_hex(), selection)][-MOST:]
        self._place = len(self._steps) - 1
        self._gesture = gesture

    def can_move(self, by: int) -> bool:
        return 0 <= self._place + by < len(self._steps)

    def move(self, by: int) -> None:
        """Back for −1 and forward for 1, if there is such a step."""
        if self.can_move(by):
            self._place = self._place + by
            self._gesture = ""

    def visit(self, step: Step) -> None:
        """Go to the step of that name. One that is not kept, as after a reload, is taken in."""
        if step.name not in (kept.name for kept in self._steps):
            self._steps = [step, *self._steps][:MOST]
        self._place = [kept.name for kept in self._steps].index(step.name)
        self._gesture = ""
