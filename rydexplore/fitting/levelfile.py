"""Reading measured levels from text files, as people and spreadsheets save them."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ..datasets.datafile import check_size
from ..errors import InputError
from ..one_atom.terms import Term, parse_term
from ..units import ELECTRONVOLT, WAVENUMBER

UNITS = {"cm-1": WAVENUMBER, "GHz": 1.0, "THz": 1e3, "MHz": 1e-3, "eV": ELECTRONVOLT}  # in GHz
_UNIT_NAMES = {name.lower(): name for name in UNITS} | dict.fromkeys(
    ("cm", "1/cm", "cm1", "/cm", "invcm", "cm-?", "cm?1", "cm??"), "cm-1"
)
_ROLES = {
    "n": "n",
    "energy": "energy|energies|e|level|term.energy|wavenumber|frequency",
    "uncertainty": "(?:energy.)?(?:uncertainty|uncertainties|unc|error|err|sigma)|de|δe|σ",
    "series": "series|term",
}
MAX_LINE = 2000  # characters
_COMMENT = re.compile(r'["\s]*(#(?!N/A|[A-Z/0]+[!?])|%|//)')  # but #REF! is a spreadsheet's error


class Level(NamedTuple):
    """One measured level; `where` names its line or row, for messages."""

    where: str
    n: float
    energy: float
    uncertainty: float | None
    term: Term | None


class _Layout(NamedTuple):
    separator: str | None  # None for runs of spaces
    columns: dict[str, int]
    width: int
    units: dict[str, str]


def parse_unit(text: str) -> str:
    name = re.sub(r"[\s^{}*]", "", _normal(str(text)).lower())
    if name not in _UNIT_NAMES:
        raise InputError(f"Unknown energy unit {text!r}. Use {', '.join(UNITS)}.")
    return _UNIT_NAMES[name]


def read_levels(content: bytes, unit: str | None) -> tuple[list[Level], str]:
    """The levels of a file and their unit, which `unit` gives if the file does not."""
    check_size(content)
    lines = list(enumerate(re.split(r"\r\n|\r|\n", _normal(_decode(content))), start=1))
    for number, line in lines:
        if len(line) > MAX_LINE and not _COMMENT.match(line):
            raise InputError(f"Line {number} is longer than {MAX_LINE} characters.")
    lines = [(number, re.sub("  +", "  ", line)) for number, line in lines]
    layout, first = _find_layout(lines)
    stated = layout.units.get("energy")
    if stated and unit and stated != unit:
        raise InputError(f"Line {first}: the header says {stated}, but the unit given is {unit}.")
    unit = stated or unit or "cm-1"
    ratio = UNITS[layout.units.get("uncertainty", unit)] / UNITS[unit]
    levels = []
    for number, line in lines[first:]:
        if _is_blank(line) or _COMMENT.match(line):
            continue
        try:
            if _header(line) != layout:
                levels.append(_level(f"line {number}", line, layout, ratio))
        except InputError as error:
            raise InputError(f"Line {number}: {error}") from None
    return levels, unit


def _decode(content: bytes) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("This is a spreadsheet workbook. Save the sheet as CSV.")
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in content:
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


def _normal(text: str) -> str:
    text = unicodedata.normalize("NFKC", text)
    return (
        re.sub("[−–]", "-", text).replace("⁄", "/").translate(dict.fromkeys((0xFEFF, 0x200B, 26)))
    )


def _is_blank(line: str) -> bool:
    return not line.strip(' \t,;|"')


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        # A unit or an error that follows after a space belongs to the word before it.
        line = re.sub(r"(?i)\s+(?=[(\[]|(?:cm\S*|1/cm|[gtm]hz|ev)(?:\s|$))", "\0", line)
        line = re.sub(r"\s*(±|\+/-)\s*", r"\1", line)
        return [cell.replace("\0", " ").strip('"') for cell in line.split()]
    try:
        row = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"cannot be split into columns ({error}).") from None
    return [cell.strip().removeprefix("=").strip("\"'") for cell in row]


def _separators(line: str) -> Iterator[str | None]:
    yield from (s for s in ";\t|," if s in line)
    yield None


def _header(line: str) -> _Layout | None:
    """The layout that `line` describes, if it is a header."""
    line = line.lstrip("#%/ ")
    if len(line) > 2000 or not re.search(r"(?i)\bn\b", line):
        return None
    for separator in _separators(line):
        cells, found = _cells(line, separator), []
        for i, cell in enumerate(cells):
            for role, names in _ROLES.items():
                tail = "" if role in ("n", "series") else r"(?:[\s_/(\[]+(?:in )?(.*?)[)\]]?)?"
                if match := re.fullmatch(f"(?:{names}){tail}", cell.lower()):
                    found.append((i, role, match[1] if tail else None))
        # 'energy uncertainty' reads as an energy too; the later role is the right one.
        roles = {i: (role, unit) for i, role, unit in found}
        names_found = [role for role, _ in roles.values()]
        if {"n", "energy"} <= set(names_found):
            for role in _ROLES:
                if names_found.count(role) > 1:
                    raise InputError(f"two columns could be the {role}. Remove or rename one.")
            units = {role: parse_unit(unit) for role, unit in roles.values() if unit}
            return _Layout(separator, {r: i for i, (r, _) in roles.items()}, len(cells), units)
    return None


def _find_layout(lines: list[tuple[int, str]]) -> tuple[_Layout, int]:
    """The layout, and the number of the last line before the data."""
    commented: tuple[_Layout, int] | None = None
    bare: tuple[_Layout, int] | None = None
    for number, line in lines:
        comment = _COMMENT.match(line)
        try:
            layout = _header(line)
        except InputError as error:
            if comment and "unit" not in str(error):
                continue
            raise InputError(f"Line {number}: {error}") from None
        # Prose can hold both words too, but then most of its words are not column names.
        if layout and (layout.separator or layout.width <= 2 * len(layout.columns) - 1):
            if not comment and not bare:
                return layout, number
            commented = commented if bare else (layout, number)
        elif not bare and re.fullmatch(r'[\s"]*\d+["\s,;|]+\d[\d\s.,;|()eE"±+-]*', line):
            separator = None if re.match(r"\s*\d+ ", line) else next(_separators(line))
            width = len([cell for cell in _cells(line, separator) if cell])
            if not commented and (
                width > 3 or (width == 3 and separator == "," and "." not in line)
            ):
                raise InputError(
                    f"Line {number}: cannot tell the columns. Add a header: n, energy."
                )
            columns = dict(zip(("n", "energy", "uncertainty"), range(width)))
            bare = _Layout(separator, columns, width, {}), number - 1
            if not commented and any(
                re.search(r"(?i)[gtm]hz|\bev\b", x) for _, x in lines[:number]
            ):
                raise InputError(f"Line {number}: the columns have no header. Add one: n, energy.")
    if found := commented or bare:
        return found
    raise InputError(
        "No levels found. The file needs a header with the columns n and energy, "
        "and optionally uncertainty and series."
    )


def _level(where: str, line: str, layout: _Layout, ratio: float) -> Level:
    cells = _cells(re.split(r"\s#", line)[0], layout.separator)
    if any(cells[layout.width :]):
        hint = " With decimal commas, separate columns by semicolons." * (layout.separator == ",")
        raise InputError(f"there are {len(cells)} values for {layout.width} columns.{hint}")
    value = {role: cells[i] if i < len(cells) else "" for role, i in layout.columns.items()}
    n = _number(value["n"], "n")[0]
    energy, error = _number(value["energy"], "energy")
    if value.get("uncertainty"):
        stated = _number(value["uncertainty"].lstrip("±"), "uncertainty")[0] * ratio
        if error is not None and abs(stated - error) > 1e-6 * error:
            raise InputError(f"the energy gives the uncertainty {error:g}, its column {stated:g}.")
        error = stated
    return Level(
        where, n, energy, error, parse_term(value["series"]) if "series" in value else None
    )


def _number(text: str, what: str) -> tuple[float, float | None]:
    """A value and its uncertainty, from 45837.973, 45 837,973, 45837.973(7) or 45837.973±0.007."""
    value, *plus_minus = re.split(r"±|\+/-", text, maxsplit=1)
    found = re.fullmatch(
        r"([+-]?[\d.,]{1,40})(?:\((\d+(?:[.,]\d+)?)\))?(?:[eE]([+-]?\d{1,2}))?",
        re.sub(r"(?<=\d)[ '’](?=\d{3}|\()", "", value.strip()),
    )
    try:
        if not found:
            raise ValueError
        digits, bracket, exponent = found.groups()
        # Of a point and a comma, the last is the decimal mark and the other groups thousands.
        if grouped := re.fullmatch(r"([+-]?\d{1,3}([.,])\d{3}(?:\2\d{3})*)(?!\2)([.,]\d*)", digits):
            digits = grouped[1].replace(grouped[2], "") + grouped[3]
        digits = digits.replace(",", ".")
        number = float(f"{digits}e{exponent or 0}")
    except ValueError:
        problem = f"cannot read the {what} {text[:40]!r} as a number" if text else f"no {what}"
        raise InputError(f"{problem}. Correct the line, or start it with #.") from None
    if bracket:
        places = len(digits.partition(".")[2]) if bracket.isdigit() else 0
        return number, float(f"{bracket.replace(',', '.')}e{int(exponent or 0) - places}")
    return number, _number(plus_minus[0], "uncertainty")[0] if plus_minus else None
