"""Printing to a terminal or pipe whose encoding lacks δ, ⁻ or the minus sign."""

import argparse
import errno
import re
import sys
import unicodedata
from typing import Any, TextIO

_SPELLED = {"−": "-", "–": "-", "±": "+/-", "×": "x", "·": "*", "µ": "u", "√": "sqrt", "…": "..."}
_SPELLED |= {"⟨": "<", "⟩": ">", "≥": ">=", "≤": "<=", "→": "->", "°": " deg", "⁄": "/"}
_SPELLED |= {"“": '"', "”": '"', "’": "'"}


def fit_encoding(text: str, encoding: str) -> str:
    """`text`, with what `encoding` lacks spelled out. Nothing is dropped.

    >>> fit_encoding("δ2 = −1.4 × 10⁻¹⁴ cm⁻¹ for Sr ¹S₀", "ascii")
    'delta2 = -1.4 x 10^-14 cm^-1 for Sr 1S0'
    """
    if _fits(text, encoding):
        return text
    text = re.sub(r"(?<=[\w)])(?<![⁰¹²³⁴-⁹])(?=[⁰¹²³⁴-⁹⁻])", "^", text)
    text = re.sub("[⁰¹²³⁴-⁹⁻₀-₉]+", lambda run: unicodedata.normalize("NFKC", run[0]), text)
    return "".join(c if _fits(c, encoding) else _spell(c) for c in text)


def _fits(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _spell(character: str) -> str:
    if character in _SPELLED:
        return _SPELLED[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1]
        return letter.capitalize() if "CAPITAL" in name else letter.lower()
    return character.encode("ascii", "backslashreplace").decode()


def say(*parts: object, end: str = "\n", to: TextIO | None = None) -> None:
    """Print `parts` as paragraphs."""
    stream = to or sys.stdout
    text = "\n\n".join(map(str, parts)) + end
    try:
        stream.write(fit_encoding(text, stream.encoding or "utf-8"))
        stream.flush()
    except OSError as error:
        if error.errno == errno.EINVAL:  # how Windows reports a pipe that its reader has closed
            raise BrokenPipeError from error
        raise


class Parser(argparse.ArgumentParser):
    """Its help goes through `say`, and so does that of its commands."""

    def print_help(self, file: Any = None) -> None:
        say(self.format_help(), end="", to=file)
