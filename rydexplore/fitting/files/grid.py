"""The table in a file: its header and its rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from ...common.errors import InputError
from . import splitting
from .cells import find_unit, is_absent, read_number
from .headings import QUANTITIES, Heading, read_heading
from .source import read_source
from .splitting import SEPARATORS, SPACES, Line


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """`names` are empty where there is no header. `above` are the lines before the table."""

    names: tuple[str, ...]
    rows: list[Row]
    separator: str
    header_line: int | None
    above: list[Line]
    word: str = "line"  # what the numbers of the rows count
    remarks: tuple[str, ...] = ()
    comments: tuple[str, ...] = ()

    @cached_property
    def headings(self) -> list[Heading]:
        return [read_heading(name) for name in self.names]

    @cached_property
    def sample(self) -> list[Row]:
        """Rows of data from all parts of the table, by which its columns are judged."""
        rows = self.rows[:: len(self.rows) // 500 + 1]
        return [row for row in rows if splitting.is_data(row.cells)] or rows

    def share(self, column: int, read: Callable[[str], Any]) -> float:
        """The share of the column's filled cells that `read` accepts."""
        filled = [cell for row in self.sample if not is_absent(cell := row.cell(column))]
        return sum(bool(read(cell)) for cell in filled) / max(len(filled), 1)

    def numbers(self, column: int) -> list[float]:
        return [x.value for row in self.sample if (x := read_number(row.cell(column)))]

    def key(self, column: int) -> str | int:
        """What names the column in the option `columns`."""
        name = self.names[column]
        return name if name and self.names.count(name) == 1 else column + 1

    def title(self, column: int) -> str:
        name = self.names[column]
        return f"column {column + 1}" + (f" “{name[:40]}”" if name else "")

    def layout(self) -> str:
        """How the table was found, for a message."""
        header = "It has no header"
        if self.header_line is not None:
            header = f"Its header is {_cells(self.names)}"
        if not self.rows:
            return f"{header}, and no row follows."
        first = self.sample[0]
        return f"{header}, and {self.word} {first.line} has the cells {_cells(first.cells)}."


def _cells(cells: Sequence[str]) -> str:
    """The first few, each cut short."""
    return " | ".join(cell[:30] for cell in cells[:12]) + (" | …" if len(cells) > 12 else "")


def read_grid(content: bytes, sheet: str | None = None) -> Grid:
    source = read_source(content, sheet)
    try:
        grid = _grid(source.lines)
    except InputError as error:
        raise InputError(" ".join([str(error), *source.remarks])) from None
    comments = tuple(line.text for line in source.lines if line.comment)
    return replace(grid, word=source.word, remarks=source.remarks, comments=comments)


def _no_levels(lines: list[Line], separator: str) -> InputError:
    text = "No levels found. Each row needs an n, or a configuration such as 5s14s, and an energy."
    lines = [line for line in lines if not line.comment]
    if not lines:
        return InputError(f"{text} The file holds nothing but comments and empty lines.")
    line = lines[len(lines) // 2]
    return InputError(
        f"{text} Divided at {SEPARATORS[separator]}, line {line.number} has the cells "
        f"{_cells(splitting.split(line.text, separator))}."
    )


def _grid(lines: list[Line]) -> Grid:
    separator = splitting.find_separator(lines)
    first = next(
        (
            i
            for i, x in enumerate(lines)
            if not x.comment and splitting.is_data(splitting.split(x.text, separator))
        ),
        None,
    )
    if first is None:
        raise _no_levels(lines, separator)
    at, names = _find_header(lines, first, separator)
    start = first if at is None else at + 1
    body = [line for line in lines[start:] if not line.comment]
    split = splitting.splitter([line.text for line in body], separator, len(names) or None)
    rows = [Row(line.number, split(line.text)) for line in body]
    above = [line for line in lines[: start if at is None else at] if not line.comment]
    if at is None:
        width = max(
            _filled(row.cells)
            for row in rows[:500]
            if splitting.is_data(row.cells) or row is rows[0]
        )
        return Grid(("",) * width, rows, separator, None, above)
    repeated = [names, splitting.split(lines[at].text, separator)]
    rows = [row for row in rows if row.cells not in repeated]
    if rows and _is_second_header(rows[0].cells):
        names = _with_second_header(names, rows[0].cells, separator)
        rows = rows[1:]
    return Grid(*_unfolded(names, rows), separator, lines[at].number, above)


def _filled(cells: list[str]) -> int:
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)


def _find_header(lines: list[Line], first: int, separator: str) -> tuple[int | None, list[str]]:
    """The line that best names the columns of the data, which start at `first`."""
    widths = {
        len(splitting.split(lines[first].text, separator, grouped)) for grouped in (False, True)
    }
    best: tuple[tuple[bool, ...], int | None, list[str]] = ((), None, [])
    for i in range(max(0, first - 50), min(len(lines), first + 50)):
        names = _names(lines[i].text, separator, widths)
        if any(map(read_number, names)) or sum(map(bool, names)) < 2:
            continue
        roles = [read_heading(name).role for name in names]
        full = bool({"n", "series"} & set(roles) and set(QUANTITIES) & set(roles))
        # Prose can hold the same words, but then most of its words name no column.
        words = separator == SPACES or separator not in lines[i].text
        prose = words and (len(names) not in widths or separator != SPACES)
        prose = prose and roles.count("") * 2 >= len(names)
        if i > first:  # only notes with numbers in them can stand above a header
            usable = full and i - first < (3 if lines[i].comment else 10) and not best[0]
        else:
            usable = full or ("n" in roles or (len(names) in widths and not lines[i].comment))
        score = (full, "n" in roles, not lines[i].comment)
        if usable and not prose and score >= best[0]:
            best = score, i, names
    return best[1], best[2]


def _names(text: str, separator: str, widths: set[int]) -> list[str]:
    if separator != SPACES:
        names = splitting.split(text, separator)
        return names if len(names) > 1 else splitting.split(text, SPACES)
    for pattern in (r"\s{2,}|\t", r"[,;]"):
        if len(names := re.split(pattern, text.strip())) in widths:
            return [name.strip(' "') for name in names]
    return splitting.split(text, SPACES)


def _is_second_header(cells: list[str]) -> bool:
    """A row of units, or of words such as 'Obs.' and 'Calc.' under 'Energy'."""
    if any(map(read_number, cells)):
        return False
    return any(find_unit(cell) or read_heading(cell).rank for cell in cells)


def _with_second_header(names: list[str], below: list[str], separator: str) -> list[str]:
    if separator == SPACES and len(below) < len(names):  # n and the labels have no unit
        given = iter(" ".join(below).split())
        united = ("energy", "binding", "frequency", "wavelength", "uncertainty")
        below = [next(given, "") if read_heading(x).role in united else "" for x in names]
    joined = []
    over = ""
    for name, word in zip(names + [""] * (len(below) - len(names)), below + [""] * len(names)):
        over = name or over  # one heading can span several columns
        joined.append(name if is_absent(word) else f"{over} {word}".strip())
    return joined


def _unfolded(names: list[str], rows: list[Row]) -> tuple[tuple[str, ...], list[Row]]:
    """Papers set a long table in halves side by side; this puts one under the other."""
    starts = [i for i, name in enumerate(names) if name and name == names[0]]
    width = starts[1] if len(starts) > 1 else 0
    blocks = [names[i : i + width] for i in starts]
    if width < 2 or any(
        block[: _filled(block)] != blocks[0][: _filled(blocks[0])] for block in blocks
    ):
        return tuple(names), rows
    parts = (Row(row.line, row.cells[i : i + width]) for i in starts for row in rows)
    return tuple(names[:width]), [row for row in parts if any(row.cells)]
