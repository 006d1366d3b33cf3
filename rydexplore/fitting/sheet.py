"""From the bytes of a file to rows of cells: text in any encoding, LaTeX, Markdown or .xlsx."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from ..datasets.datafile import check_size
from ..errors import InputError
from .cells import find_unit, normal, read_label, read_number
from .question import Question

MAX_LINE = 2000  # characters
MAX_ROWS, MAX_COLUMNS, MAX_UNPACKED = 20_000, 100, 10_000_000  # of a workbook; the last in bytes
SPACES = " "
_COMMENT = re.compile(r'["\s]*(#(?!N/A|[A-Z/0]+[!?])|%|//)')  # but #REF! is a spreadsheet's error


class Line(NamedTuple):
    number: int
    text: str  # without its comment sign
    comment: bool


def read_lines(content: bytes, sheet: str | None = None) -> list[Line]:
    """The lines that hold anything but rules. A workbook's cells are joined by tabs."""
    check_size(content)
    text = _workbook(content, sheet) if content.startswith(b"PK\x03\x04") else _decode(content)
    latex = "&" in text and "\\\\" in text
    lines = []
    for number, line in enumerate(re.split(r"\r\n|\r|\n", normal(text)), start=1):
        comment = bool(_COMMENT.match(line[:MAX_LINE]))
        if len(line) > MAX_LINE and not comment:
            raise InputError(f"Line {number} is longer than {MAX_LINE} characters.")
        line = line[:MAX_LINE].lstrip("#%/ ") if comment else re.split(r"\s#(?![A-Z])", line)[0]
        if latex or "$" in line:
            line = _without_latex(line)
        if line.strip(' \t,;|&"-=+:_'):
            lines.append(Line(number, line, comment))
    return lines


def _decode(content: bytes) -> str:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is a spreadsheet of an old format. Save it as .xlsx or CSV.")
    if content.startswith(b"%PDF"):
        raise InputError("This is a PDF. Copy its table, and paste that or save it as text.")
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif content.count(0) > len(content) / 8:
        encodings = ["utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"]
    else:
        # Numbers are ASCII in every legacy code page, so a wrong guess can only garble a title.
        encodings = ["utf-8-sig", "cp1252", "latin-1"]
    for encoding in encodings:
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError("This is not a text file. Save the levels as CSV.")


def _workbook(content: bytes, name: str | None) -> str:
    try:
        sheets = _sheets(content)
    except InputError:
        raise
    except Exception:  # a damaged archive fails in many ways, in zipfile, XML or openpyxl
        raise InputError("This spreadsheet cannot be read. Save it as .xlsx or CSV.") from None
    filled = [title for title, text in sheets.items() if re.search(r"\d", text)]
    if name is None and len(filled) <= 1:
        return sheets[filled[0]] if filled else ""
    if name not in sheets:
        lacks = "" if name is None else f"The workbook has no sheet {name!r}. "
        raise Question(f"{lacks}Which sheet holds the levels?", "sheet", filled)
    return sheets[name]


def _sheets(content: bytes) -> dict[str, str]:
    import openpyxl  # slow to import, and seldom needed

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
            raise InputError("The workbook unpacks to over 10 MB. Keep only the sheet of levels.")
    sheets, left = {}, MAX_ROWS
    with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which are not used
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
            rows = list(islice(sheet.iter_rows(max_col=MAX_COLUMNS, values_only=True), left + 1))
            if (left := left - len(rows)) < 0:
                raise InputError(f"The workbook has over {MAX_ROWS} rows. Keep only the levels.")
            cells = (["" if x is None else " ".join(str(x).split()) for x in row] for row in rows)
            sheets[sheet.title] = "\n".join("\t".join(row).rstrip("\t") for row in cells)
            check_size(sheets[sheet.title].encode(errors="replace"))
    return sheets


_GREEK = {"delta": "δ", "Delta": "Δ", "sigma": "σ", "nu": "ν", "lambda": "λ", "mu": "μ"}
_SYMBOLS = _GREEK | {"pm": "±", "times": "×", "ell": "l", "dagger": "†", "ddagger": "‡"}
_SYMBOLS |= {"ast": "*", "star": "*", "circ": "°", "AA": "Å", "textsuperscript": "^"}


def _without_latex(line: str) -> str:
    line = re.split(r"\\\\|(?<!\\)%", line)[0] if "&" in line else line
    if re.match(r"\s*\\(begin|end|caption|label|usepackage|documentclass)\b", line):
        return ""
    line = re.sub(r"\\(footnote\w*|tnote|cite\w*)(\[[^\]]{0,9}\]|\{[^{}]*\})", "*", line)
    line = re.sub(r"\\(cline|cmidrule|phantom|hspace|vspace)(\(\w*\))?\{[^{}]*\}", "", line)
    line = re.sub(r"\\multirow\{\d+\}\{[^{}]*\}", "", line)
    line = re.sub(
        r"\\multicolumn\{(\d)\}\{[^{}]*\}([^&]*)", lambda m: m[2] + "&" * (int(m[1]) - 1), line
    )
    line = re.sub(r"\\[,;: ]|~", " ", line)
    line = re.sub(r"\\([a-zA-Z]+)", lambda m: _SYMBOLS.get(m[1], ""), line)
    return re.sub(r"[${}\\]", "", line)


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
        word, start, end = found[0].strip('"'), found.start(), found.end()
        last = cells[-1][0] if cells else ""
        close = bool(cells) and start - cells[-1][2] == 1
        if cells and (
            _belongs(last, word) or (grouped and counted and close and _group(last, word))
        ):
            cells[-1] = (f"{last} {word}", cells[-1][1], end)
        else:
            counted = counted or last.isdigit() or bool((read_label(last) or [None])[0])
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
    return bool(numbers) and any((read_label(cell) or [None])[0] for cell in cells)


def find_separator(lines: list[Line]) -> str:
    """The separator that makes rows of data of the most lines. A sign goes before spaces."""
    sample = list(
        islice((x.text for x in lines if not x.comment and re.search(r"\d", x.text)), 200)
    )
    scores = {
        separator: sum(is_data(split(text, separator)) for text in sample)
        for separator in ("\t", ";", "|", "&", ",", SPACES)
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
