"""The account of how a file was read, which comes with every fit and every refusal."""

from dataclasses import dataclass, field

import numpy as np

from ..common.arrays import runs
from ..common.errors import InputError
from .question import Question


@dataclass(repr=False)
class Reading:
    """How the levels were read. `left_out` holds a line's number with the reason."""

    word: str = "line"
    columns: list[str] = field(default_factory=list)
    used: list[int] = field(default_factory=list)
    left_out: list[tuple[int, str]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    layout: str = ""  # how the table was divided into cells; only a refusal shows it

    def where(self, *places: int) -> str:
        """Such as 'lines 2-8, 11'."""
        is_among = np.bincount(places) > 0
        spans = ", ".join(f"{a}-{b - 1}" if a < b - 1 else str(a) for a, b in runs(is_among))
        return f"{self.word}{'s' * (len(set(places)) > 1)} {spans}"

    def at(self, place: int, text: str) -> str:
        return f"{self.where(place).capitalize()}: {text}"

    def bad_level(self, place: int, n: float, text: str) -> InputError:
        """The error for one level, which the user can correct or exclude."""
        answer = [int(n) if float(n).is_integer() else float(n)]
        return Question(self.at(place, text), "exclude", [answer], f"Correct the {self.word}")

    def added_to(self, error: InputError) -> InputError:
        """The same refusal, followed by as much of this account as there is so far."""
        lines = list(filter(None, [self.layout, *self.lines()]))
        if not lines:
            return error
        account = "\n".join(["This is how the table was read.", *lines])
        if isinstance(error, Question):
            error.reading = account
            return error
        return type(error)(f"{error}\n{account}")

    def lines(self) -> list[str]:
        reasons: dict[str, list[int]] = {}
        for place, reason in sorted(self.left_out):
            reasons.setdefault(reason, []).append(place)
        used = [f"Used {len(self.used)} rows: {self.where(*self.used)}."] if self.used else []
        left = [f"Left out {self.where(*places)}: {why}." for why, places in reasons.items()]
        return [*self.columns, *self.remarks, *used, *left]

    def __repr__(self) -> str:
        return "\n".join(self.lines())
