"""What one cell of a table can hold: a number, a unit, or the name of a level."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ...common.errors import InputError, shown
from ...common.units import ELECTRONVOLT, HARTREE, WAVENUMBER
from ...one_atom.terms import LETTERS

UNITS = {  # in GHz
    "cm-1": WAVENUMBER,
    "GHz": 1.0,
    "THz": 1e3,
    "MHz": 1e-3,
    "kHz": 1e-6,
    "Hz": 1e-9,
    "eV": ELECTRONVOLT,
    "meV": ELECTRONVOLT / 1e3,
    "hartree": HARTREE,
    "Ry": HARTREE / 2,
}
LENGTHS = {"nm": 1e-7, "Å": 1e-8, "µm": 1e-4}  # in cm
_SPELLINGS = {name.lower(): name for name in (*UNITS, *LENGTHS)} | {
    spelling: name
    for name, spellings in {
        "cm-1": "cm 1/cm cm1 /cm invcm cm-? cm?1 cm?? percm",
        "hartree": "a.u. a.u au eh",
        "Ry": "rydberg ryd",
        "Å": "angstrom ångström",
        "µm": "um μm",
    }.items()
    for spelling in spellings.split()
}


def normal(text: str) -> str:
    """`text` in plain characters. A superscript on a number stays apart from its digits."""
    text = re.sub(r"(?<=[0-9])(?=[⁻⁰¹²³⁴-⁹])", "^", text)
    text = unicodedata.normalize("NFKC", text.replace("½", "1/2"))
    text = re.sub("[−–]", "-", text).replace("⁄", "/").replace("+/-", "±")
    text = re.sub(r"\+-(?= ?[0-9.])", "±", text)
    return text.translate(dict.fromkeys((0xFEFF, 0x200B, 26)))


def find_unit(text: str) -> str | None:
    return _SPELLINGS.get(re.sub(r"[\s^{}*()\[\]]", "", normal(text).lower()))


def parse_unit(text: object) -> str:
    if not (unit := find_unit(str(text)[:100])):
        raise InputError(f"Unknown energy unit {shown(text)}. Use {', '.join((*UNITS, *LENGTHS))}.")
    return unit


class Number(NamedTuple):
    value: float
    error: float | None = None
    mark: str = ""  # brackets around it, or a footnote mark


_MARK = r"(?: ?(?:[*†‡§¶?]{1,3}|\^[\w,*†‡]{1,6}|\[[\w,]{1,6}\]|\([a-z]\)|[a-z](?:,[a-z])?\)?))?"
_NUMBER = re.compile(
    r"([+-]?[0-9.,]{1,40})(?:\(([0-9]{1,9}(?:[.,][0-9]{1,9})?)\))?"
    r"(?:(?:[eE]| ?[x×·] ?10\^)([+-]?[0-9]{1,2}))?"
    rf"({_MARK})"
)
_GROUPED = re.compile(r"([+-]?\d{1,3}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,]\d*))?")
_ABSENT = re.compile(r"(?i)[-—.…?\s]*|n/?a|#n/a|nan|none|null")
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d(?:[ T][\d:]+)?|\d\d?[/.]\d\d?[/.]\d{4}"
    r"|\d\d?[-. ]+[A-Z][a-z]{2}|[A-Z][a-z]{2}-\d\d"
)


def is_absent(text: str) -> bool:
    """Whether the cell says that there is no value."""
    return bool(_ABSENT.fullmatch(text))


def is_meant_as_number(text: str) -> bool:
    """Whether the cell holds a value, even one that cannot be read, or a spreadsheet's error."""
    return bool(re.search(r"\d[.,]\d|\d{4}|^#[A-Z]", text)) and not read_label(text)


def is_date(text: str) -> bool:
    """As a workbook stores one, or as a spreadsheet writes it into a CSV file.

    >>> is_date("2026-01-02 00:00:00"), is_date("02-Jan"), is_date("1/2/2026"), is_date("1/2")
    (True, True, True, False)
    """
    return bool(_DATE.fullmatch(text))


@lru_cache(maxsize=4096)
def read_number(text: str) -> Number | None:
    """A value with its uncertainty, or None if `text` is not one.

    >>> read_number("45 837,973(7)"), read_number("[45837.973 ± 0.007]").mark
    (Number(value=45837.973, error=0.007, mark=''), '[]')
    """
    text = text.strip().removeprefix("±").strip()
    if len(text) > 100:
        return None
    if len(text) > 2 and (ends := text[0] + text[-1]) in ("[]", "()") and text[1] not in "[(":
        inner = read_number(text[1:-1])
        return inner and inner._replace(mark=ends)
    if "±" in text:
        value, error = (read_number(part) for part in text.replace("±", "\n", 1).split("\n")[:2])
        if not value or not error or value.error is not None or error.error is not None:
            return None
        return Number(value.value, error.value, value.mark or error.mark)
    text = re.sub(r"(?<![\d.,])(\d{1,3})((?:[ '’]\d{3})+)(?!\d)", _without_spaces, text)
    text = re.sub(r"([.,]\d{3})((?: \d{3})*(?: \d{1,4})?)(?![\d.,])", _without_spaces, text)
    found = _NUMBER.fullmatch(text.replace(" (", "("))
    if not found:
        return None
    digits, bracket, exponent, mark = found.groups()
    # Of a point and a comma, the last is the decimal mark and the other groups thousands.
    grouped = _GROUPED.fullmatch(digits)
    if grouped and (grouped[3] or digits.count(grouped[2]) > 1):
        digits = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    digits = digits.replace(",", ".")
    power = int(exponent or 0)
    try:
        number = float(f"{digits}e{power}")
    except ValueError:
        return None
    if not bracket:
        return Number(number, None, mark.strip())
    places = len(digits.partition(".")[2]) if bracket.isdigit() else 0
    return Number(number, float(f"{bracket.replace(',', '.')}e{power - places}"), mark.strip())


def _without_spaces(found: re.Match[str]) -> str:
    return re.sub("[ '’]", "", found[0])


def read_halves(text: str) -> tuple[float, ...] | None:
    """Whole or half-integers, such as '2', '0.5', or the '1/2,3/2' of unresolved levels."""
    values = []
    for part in re.split(r", ?| or ", re.sub(r"^(\d),([05])$", r"\1.\2", text.rstrip("?"))):
        if not re.fullmatch(r"[0-9]{1,2}(/2|\.[05]0*)?", part):
            return None
        values.append(float(Fraction(part)))
    return tuple(values)


class Label(NamedTuple):
    """What a cell says of a level. None is for what it leaves open."""

    n: int | None = None
    S: float | None = None
    L: int | None = None
    J: tuple[float, ...] | None = None
    foreign: str = ""  # why it is in no Rydberg series of the ion's ground state


_SHELL = r"(?:[0-9]{1,3}|n)[spdfghik]"
_TERM = re.compile(
    rf"(?:([0-9]{{1,3}}) )?([1-9])? ?([{LETTERS[:9]}]) ?(?:[*°o]|\\circ)? ?,? ?(?:J ?= ?)?"
    r"([0-9]{1,2}(?:/2|\.5)?)?\??"
)
_J = r"([0-9]{1,2}(?:/2)?)"
_J_APART = re.compile(  # as in '20S (j=1/2)', '20S(1/2)' and '20S, j=1/2'
    rf"(?<=[A-Za-z*°])(?: ?[(\[] ?(?:[jJ] ?= ?)?{_J} ?[)\]]|,? [jJ] ?= ?{_J})$"
)
_FULL = {"s": "2", "p": "6", "d": "10", "f": "14"}
_SPINS = {"singlet": 0.0, "triplet": 1.0}


@lru_cache(maxsize=4096)
def read_label(text: str) -> Label | None:
    """From a configuration, a term, or both; None if `text` is neither.

    >>> read_label("5s14s ^1S_0"), read_label("50D5/2").n, read_label("4d.6p").foreign
    (Label(n=14, S=0.0, L=0, J=(0.0,), foreign=''), 50, 'its core is excited')
    """
    if len(text) > 100:
        return None
    if text.lower() in _SPINS:
        return Label(S=_SPINS[text.lower()])
    text = re.sub(r"(?<=[spdf])\^(?=[0-9]{1,2}(?![0-9]*[A-Z]))", "", text)  # a shell's occupation
    text = " ".join(re.sub(r"[_{}$]", "", text.replace("^", " ")).split())
    text = _J_APART.sub(lambda found: f" {found[1] or found[2]}", text)
    if one_electron := re.fullmatch(r"([0-9]{1,3}|n) ?([A-Za-z]) ?([0-9]{1,2}/2)", text):
        n, letter, j = one_electron.groups()
        if (n, letter.isupper()) != ("2", True) and letter.upper() in LETTERS:
            L = LETTERS.index(letter.upper())
            return Label(None if n == "n" else int(n), 0.5, L, read_halves(j))
    if re.fullmatch(r"[13][pd][0-3]|1s0|3s1|[13]f[234]", text):
        text = text.upper()
    if term := _read_term(text.removeprefix("n")):
        return term
    if not re.match(rf"(\[\w+\] ?)?{_SHELL}", text):
        return None
    split = re.fullmatch(r"(.*?[a-z>)0-9]) ?([1-9] ?[A-Z][^()<>]*)", text)
    orbit = _read_configuration(split[1] if split else text)
    term = _read_term(split[2]) if split else Label()
    if not orbit or not term:
        return None
    return merge(orbit, term)


def names_n(text: str) -> bool:
    label = read_label(text)
    return bool(label and label.n)


def _read_term(text: str) -> Label | None:
    if bare := re.fullmatch(rf"([0-9]{{2,3}}) ?([{LETTERS[:9]}])", text):
        return Label(int(bare[1]), None, LETTERS.index(bare[2]))
    if not (found := _TERM.fullmatch(text)):
        return None
    n, multiplicity, letter, j = found.groups()
    S = (int(multiplicity) - 1) / 2 if multiplicity else None
    return Label(int(n) if n else None, S, LETTERS.index(letter), read_halves(j) if j else None)


def _read_configuration(text: str) -> Label | None:
    """n and l of the outer electron of '5s14s', '5sns', '4p6.50d' or '4f14.6s.(2S).12p'."""
    text = re.sub(r"\[\w+\]|\([^()]*\)|<[^<>]*>|\?", " ", text)
    text = re.sub(r"(p6|d10|f14)(?=[0-9][spdf])", r"\1 ", text)
    shells = re.findall(rf"({_SHELL})([0-9]{{1,2}}(?![0-9a-z]))?", text)
    if not shells or re.sub(rf"{_SHELL}|[0-9. ]", "", text):
        return None
    *core, (outer, count) = shells
    n = None if outer[0] == "n" else int(outer[:-1])
    L = LETTERS.index(outer[-1].upper())
    unfilled = [shell[-1] for shell, held in core if held != _FULL.get(shell[-1])]
    if count not in ("", "1"):
        return Label(foreign="it has no single outer electron")
    if unfilled not in ([], ["s"]):
        return Label(foreign="its core is excited")
    return Label(n, None, L)


def merge(first: Label, second: Label) -> Label:
    """All that two cells of one row say. If they differ on n, the first counts."""
    foreign = first.foreign or second.foreign
    if any(None not in (a, b) and a != b for a, b in zip(first[1:4], second[1:4])):
        foreign = foreign or "its labels name different series"
    known = (b if a is None else a for a, b in zip(first[:4], second[:4]))
    return Label(*known, foreign)  # type: ignore[arg-type, call-arg]
