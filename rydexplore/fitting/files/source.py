"""The lines of the table in a file: text in any encoding, LaTeX, JSON or a workbook."""

import json
import re
from typing import NamedTuple

from ...common.errors import InputError
from ...datasets.datafile import check_size
from ..question import Question
from . import latex, records, workbook
from .cells import normal, read_label, read_number
from .splitting import Line, find_separator, is_data, split
from .workbook import Numbered

MAX_LINE = 2000  # characters
LEAST_LEVELS = 2  # no fit takes fewer, so a sheet with fewer rows of data holds something else
_COMMENT = re.compile(r'["\s]*(#(?!N/A|[A-Z/0]+[!?])|%|//)')  # but #REF! is a spreadsheet's error
# A row in which a spreadsheet has put a cell with line breaks between quotes. A quote that is
# alone in its cell is a ditto mark, and opens nothing.
_QUOTED = r'(?<![^\n,;\t])"(?![\n,;\t])(?:[^"]|""){0,200}+"(?![^\n,;\t])'
_WRAPPED_CELL = re.compile(rf'^(?:[^"\n]*+{_QUOTED})++[^"\n]*+', re.MULTILINE)


class Source(NamedTuple):
    """`word` is what the numbers of the `lines` count, and `remarks` say how they were found."""

    lines: list[Line]
    word: str = "line"
    remarks: tuple[str, ...] = ()


def read_source(content: bytes, sheet: str | None = None) -> Source:
    """`sheet` chooses among the sheets of a workbook, or the tables of a LaTeX document."""
    check_size(content)
    if content.startswith(b"PK\x03\x04"):
        return _from_workbook(content, sheet)
    text = re.sub(r"\r\n?", "\n", _decode(content))
    if rows := records.rows(text):
        return Source(_lines(rows), "record")
    if tables := latex.tables(text):
        return _choose(tables, sheet, "table")
    is_latex = "&" in text and "\\\\" in text
    text = _WRAPPED_CELL.sub(_on_one_line, text)
    return Source(_lines(list(enumerate(text.split("\n"), start=1)), is_latex))


def _on_one_line(row: re.Match[str]) -> str:
    """With empty lines after it, so that the later lines keep their numbers."""
    return row[0].replace("\n", " ") + "\n" * row[0].count("\n")


def _from_workbook(content: bytes, sheet: str | None) -> Source:
    sheets, too_large = workbook.sheets(content, sheet)
    if sheet in too_large:
        raise InputError(too_large[sheet])
    if too_large and not any(map(_holds_levels, sheets.values())):
        raise InputError(next(iter(too_large.values())))
    source = _choose(sheets, sheet, "sheet")
    remarks = [*source.remarks, *too_large.values()]
    if any(workbook.FORMULA in line.text for line in source.lines):
        remarks.append(workbook.FORMULA_ADVICE)
    return source._replace(remarks=tuple(remarks))


def _choose(parts: dict[str, Numbered], name: str | None, kind: str) -> Source:
    """The sheet or table that is named, or else the only one that holds levels."""
    if name not in parts:
        filled = [title for title, rows in parts.items() if rows]
        likely = [title for title in filled if _holds_levels(parts[title])] or filled
        if name is not None or len(likely) > 1:
            lacks = "" if name is None else f"The file has no {kind} {name!r}. "
            raise Question(f"{lacks}Which {kind} holds the levels?", "sheet", likely)
        if not likely:
            return Source([])
        name = likely[0]
    remarks = (f"The levels are taken from the {kind} “{name}”.",) if len(parts) > 1 else ()
    return Source(_lines(parts[name], is_latex=kind == "table"), remarks=remarks)


def _holds_levels(rows: Numbered) -> bool:
    lines = [Line(number, normal(latex.plain(text[:MAX_LINE]))) for number, text in rows[:200]]
    separator = find_separator(lines)
    return sum(_is_level(split(line.text, separator)) for line in lines) >= LEAST_LEVELS


def _is_level(cells: list[str]) -> bool:
    """A row of data, and not a sentence with two numbers in it."""
    filled = [cell for cell in cells if cell]
    values = [cell for cell in filled if read_number(cell) or read_label(cell)]
    return is_data(cells) and 2 * len(values) >= len(filled)


def _lines(rows: Numbered, is_latex: bool = False) -> list[Line]:
    """Those that hold anything but rules, in plain characters."""
    lines = []
    for number, text in rows:
        text = normal(text)
        comment = bool(_COMMENT.match(text[:MAX_LINE]))
        if len(text) > MAX_LINE and not comment:
            raise InputError(f"Line {number} is longer than {MAX_LINE} characters.")
        text = text[:MAX_LINE].lstrip("#%/ ") if comment else re.split(r"\s#(?![A-Z])", text)[0]
        if is_latex or "$" in text:
            text = latex.plain(text)
        if text.strip(' \t,;|&"-=+:_'):
            lines.append(Line(number, text, comment))
    return lines


def _decode(content: bytes) -> str:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is a spreadsheet of an old format. Save it as .xlsx or CSV.")
    if content.startswith(b"%PDF"):
        raise InputError("This is a PDF. Copy its table, and paste that or save it as text.")
    from bs4 import UnicodeDammit  # here, since it takes long to load

    # Digits are ASCII in every legacy code page, so a wrong one can only garble a title.
    encodings = [json.detect_encoding(content), "cp1252", "latin-1"]
    return str(UnicodeDammit(content, user_encodings=encodings).unicode_markup)
