"""A refusal that one option of `fit_levels` can settle."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..common.errors import InputError

SHOWN = 8  # the most answers that a message lists
_FLAGS = {"columns": "--column", "n_range": "--n", "fit_limit": "--fit-limit"}


@dataclass(eq=False)
class Question(InputError):
    """`text` is the cause, and any of the `answers`, given as `option`, settles it.

    An answer for `columns` or `only` is a (key, value) pair. `instead` is what the user can do in
    place of giving the option, and `reading` says how the file was read.
    """

    text: str
    option: str
    answers: Sequence[Any] = ()
    instead: str = ""
    reading: str = ""

    def __str__(self) -> str:
        values: list[Any] = [dict([x]) if isinstance(x, tuple) else x for x in self.answers[:SHOWN]]
        choices = " or ".join(f"{self.option}={x!r}" for x in values) or f"{self.option}=…"
        return self.worded(f"give {choices}")

    def worded(self, advice: str) -> str:
        """The whole message, where `advice` says how to give the option."""
        advice = f"{self.instead}, or {advice}" if self.instead else advice
        return f"{self.text} {advice[0].upper()}{advice[1:]}.\n{self.reading}".strip()

    def with_flags(self) -> str:
        """The message for the command line."""
        flag = _FLAGS.get(self.option, f"--{self.option}")
        choices = " or ".join(f"{flag} {_spelled(x)}" for x in self.answers[:SHOWN])
        return self.worded(f"give {choices or flag}")


def _spelled(answer: Any) -> str:
    if isinstance(answer, list):
        return " ".join(map(str, answer))
    if isinstance(answer, tuple):
        answer = f"{answer[0]}={answer[1] or 'none'}"
    return shlex.quote(str(answer))
