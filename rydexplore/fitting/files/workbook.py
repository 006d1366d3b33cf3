"""The sheets of an .xlsx workbook as text, in bounded time and memory."""

import io
import re
import warnings
import zipfile
from itertools import islice
from typing import Any

from ...common.errors import InputError
from ...datasets.datafile import MAX_BYTES

MAX_UNPACKED = 10_000_000  # bytes
MAX_SHEETS = 50
MAX_ROWS = 20_000  # only rows that hold something count
MAX_COLUMNS = 100
# Reading stops after this many empty rows. Formatting can put a row at the very end of a sheet.
MAX_GAP = 20_000
FORMULA = "#FORMULA!"  # stands for a formula whose result is not stored in the file
FORMULA_ADVICE = (
    f"{FORMULA} marks a formula with no stored value. To store the values, open the workbook in "
    "a spreadsheet program and save it."
)
# Strict Open XML has the same cells as the usual .xlsx, under other names. openpyxl finds no sheet.
STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"

Numbered = list[tuple[int, str]]


class _TooLarge(Exception):
    pass


def sheets(content: bytes, wanted: str | None) -> tuple[dict[str, Numbered], dict[str, str]]:
    """The rows of each sheet, as cells between tabs; and for those too large to read, why.

    If the `wanted` sheet exists, it is the only one that is read.
    """
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not used
            return _sheets(content, wanted)
    except InputError:
        raise
    except Exception:  # a damaged archive fails in many ways, in zipfile, XML or openpyxl
        raise InputError("This spreadsheet cannot be read. Save it as .xlsx or CSV.") from None


def _sheets(content: bytes, wanted: str | None) -> tuple[dict[str, Numbered], dict[str, str]]:
    import openpyxl  # slow to import, and seldom needed

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
            raise InputError("The workbook unpacks to over 10 MB. Keep only the sheet of levels.")
        if any(STRICT.search(archive.read(x)) for x in archive.namelist() if x.endswith(".rels")):
            content = _in_usual_form(archive)
    # openpyxl gives either the stored values or the formulas, so the file is opened twice.
    values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    names = [sheet.title for sheet in values.worksheets]
    if wanted in names:
        names = [wanted]
    if len(names) > MAX_SHEETS:
        raise InputError(f"The workbook has over {MAX_SHEETS} sheets. Keep only the levels.")
    read = {}
    too_large = {}
    for name in names:
        try:
            read[name] = _rows(values[name], formulas[name])
        except _TooLarge as size:
            too_large[name] = f"The sheet “{name}” has {size}, which is too much to read as levels."
    return read, too_large


def _in_usual_form(archive: zipfile.ZipFile) -> bytes:
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as usual:
        for name in archive.namelist():
            usual.writestr(name, STRICT.sub(USUAL, archive.read(name)))
    return copy.getvalue()


def _rows(values: Any, formulas: Any) -> Numbered:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state them wrongly
    rows: Numbered = []
    size = last_filled = 0
    for number, pair in enumerate(zip(values.iter_rows(), formulas.iter_rows()), start=1):
        texts = [_text(*cells) for cells in islice(zip(*pair), MAX_COLUMNS)]
        # A small file can repeat one long string. Its size is counted before any copy is made.
        size += sum(map(len, texts))
        if size > MAX_BYTES:
            raise _TooLarge("over 1 MB of text")
        if any(texts):
            rows.append((number, "\t".join(" ".join(text.split()) for text in texts).rstrip("\t")))
            last_filled = number
        if len(rows) > MAX_ROWS:
            raise _TooLarge(f"over {MAX_ROWS} rows")
        if number - last_filled > MAX_GAP:
            break
    return rows


def _text(stored: Any, written: Any) -> str:
    if stored.value is not None:
        return str(stored.value)
    gives_empty_text = stored.data_type in ("s", "str")
    return FORMULA if written.data_type == "f" and not gives_empty_text else ""
