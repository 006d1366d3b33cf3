"""How a line of a table is divided into cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from .cells import find_unit, names_n, read_number

SPACES = " "
SEPARATORS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    "&": "ampersands",
    ",": "commas",
    SPACES: "spaces",
}


class Line(NamedTuple):
    number: int
    text: str  # without its comment sign
    comment: bool = False


def split(text: str, separator: str, grouped: bool = False) -> list[str]:
    """The cells of a line. `grouped` keeps digits together that single spaces divide."""
    if separator == SPACES:
        return [cell for cell, _, _ in words(text, grouped)]
    try:
        row = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [text]
    cells = [" ".join(cell.strip().removeprefix("=").strip("\"'").split()) for cell in row]
    return [re.sub(r"^(\*\*|`)(.+)\1$", r"\2", cell) for cell in cells]  # Markdown's emphasis


def words(text: str, grouped: bool) -> list[tuple[str, int, int]]:
    """The cells of a line that spaces divide, each with its start and end."""
    cells: list[tuple[str, int, int]] = []
    counted = False  # whether n has passed, which is never the first group of a number
    for found in re.finditer(r'"[^"]*"|\S+', text):
        word = found[0].strip('"')
        start = found.start()
        end = found.end()
        last = cells[-1][0] if cells else ""
        close = bool(cells) and start - cells[-1][2] == 1
        if cells and (
            _belongs(last, word) or (grouped and counted and close and _group(last, word))
        ):
            cells[-1] = (f"{last} {word}", cells[-1][1], end)
        else:
            counted = counted or last.isdigit() or names_n(last)
            cells.append((word, start, end))
    return cells


def _belongs(last: str, word: str) -> bool:
    """Whether `word` is the unit, the error or the rest of the name before it."""
    if len(last) > 100:
        return False
    if (
        word == "in"
        or word.startswith("±")
        or last.endswith("±")
        or last.count("(") > last.count(")")
    ):
        return True
    if word.startswith(("(", "[")):
        return not read_number(last) or bool(re.fullmatch(r"\(\d{1,3}\)", word))
    phrase = r"(binding|term|level) (energy|value)|quantum defect"
    phrase += "|(transition|resonance|laser|vacuum|air|two-photon) (frequency|wavelength)"
    named = len(last) > 2 and re.fullmatch(phrase, f"{last} {word}".lower())
    return bool(named or (find_unit(word) and not read_number(last)))


def _group(last: str, word: str) -> bool:
    if re.fullmatch(r"[-\[]?[1-9]\d{0,2}( \d{3})*", last):
        return bool(re.match(r"\d{3}(?!\d)", word))
    fraction = re.fullmatch(r"[-\[]?[\d ]+[.,]\d{3}( \d{3})*", last)
    return bool(fraction and re.fullmatch(r"\d{1,4}(\(\d+\))?\]?", word))


def is_data(cells: list[str]) -> bool:
    """Whether the cells hold an n, or a label with one, and another number."""
    numbers = [number.value for cell in cells if (number := read_number(cell))]
    if len(numbers) > 1 and any(1 <= x <= 1000 and x % 1 == 0 for x in numbers):
        return True
    return bool(numbers) and any(map(names_n, cells))


def find_separator(lines: list[Line]) -> str:
    """The separator that makes rows of data of the most lines. A sign goes before spaces."""
    sample = list(
        islice((x.text for x in lines if not x.comment and re.search(r"\d", x.text)), 200)
    )
    scores = {
        separator: sum(is_data(split(text, separator)) for text in sample)
        for separator in SEPARATORS
    }
    return next(name for name, score in scores.items() if score >= 0.8 * max(scores.values()))


def splitter(texts: list[str], separator: str, width: int | None) -> Callable[[str], list[str]]:
    """How to split the rows `texts`, under a header of `width` cells.

    Between spaces an empty cell leaves no trace, so a short row is placed by its alignment.
    """
    if separator != SPACES:
        return lambda text: split(text, separator)
    sample = [text for text in texts[:200] if is_data(split(text, SPACES))]
    plain, joined = ([words(text, grouped) for text in sample] for grouped in (False, True))
    if width:
        grouped = sum(len(x) == width for x in joined) > sum(len(x) == width for x in plain)
    else:  # a whole number after 44979.454 is another column, unless it has an error
        grouped = any(re.match(r"\W?\d+ \d|.* \d+\(", cell) for x in joined for cell, _, _ in x)
    rows = joined if grouped else plain
    width = width or max(Counter(map(len, rows)).most_common(1) or [(0, 0)])[0]
    full = zip(*(row for row in rows if len(row) == width))
    spans = [(min(x[1] for x in column), max(x[2] for x in column)) for column in full]
    aligned = all(a[1] < b[0] for a, b in zip(spans, spans[1:]))

    def cells(text: str) -> list[str]:
        found = words(text, grouped)
        if aligned and len(found) < len(spans):
            under = [[c for c, i, j in found if i < end and start < j] for start, end in spans]
            if [cell for column in under for cell in column] == [cell for cell, _, _ in found]:
                return [" ".join(column) for column in under]
        return [cell for cell, _, _ in found]

    return cells
