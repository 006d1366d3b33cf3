"""The error for a file that can be read in more than one way."""

import shlex
from collections.abc import Iterable

from ..errors import InputError


class Question(InputError):
    """`option` of `fit_levels` settles it. For columns, the `answers` are (role, name) pairs."""

    def __init__(self, text: str, option: str, answers: Iterable[object]) -> None:
        self.text, self.option, self.answers = text, option, list(answers)[:8]
        values = (dict([x]) if isinstance(x, tuple) else x for x in self.answers)
        choices = " or ".join(f"{option}={x!r}" for x in values) or f"it as {option}=…"
        super().__init__(f"{text} Give {choices}.")

    def as_flags(self) -> str:
        """The answers for the command line."""
        flag = "--" + self.option.replace("columns", "column")
        values = (f"{x[0]}={x[1] or 'none'}" if isinstance(x, tuple) else x for x in self.answers)
        return " or ".join(f"{flag} {shlex.quote(str(x))}" for x in values) or f"it with {flag}"

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Question, (self.text, self.option, self.answers)
