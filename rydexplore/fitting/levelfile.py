"""The levels of one series in a table, with an account of how each column and row was read."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from ..common.errors import InputError, shown
from ..one_atom.terms import Term, parse_term
from .columns import chosen_roles, chosen_values, label_roles, value_roles
from .files.cells import Label, Number, is_absent, read_number
from .files.grid import Grid, Row
from .files.headings import QUANTITIES, Heading
from .files.splitting import SPACES
from .files.workbook import FORMULA
from .labels import Labelled, Roles, label_rows, named_series, terms_allowed
from .question import Question
from .reading import Reading

_NOTED_LIMIT = re.compile(r"\blimit ?(?:is|=|:) ?(\d{4,6}\.\d+) ?cm(?:-1|⁻¹)", re.IGNORECASE)
_MEANINGS = {
    "series": "the state",
    "binding": "the binding energy",
    "defect": "the quantum defect",
    "nu": "n − δ",
} | {name: name for name in "nlsj"}


class Measured(NamedTuple):
    """One level as the file gives it. `place` is its line, or its row in an array."""

    place: int
    n: float
    value: float
    error: float | None = None  # in the unit of the value
    stated: float | None = None  # from the column of uncertainties, in that column's unit
    fault: str = ""  # why it cannot be read; that stops the fit unless its n is left out
    others: tuple[tuple[str | int, str], ...] = ()  # its cells in the columns that are not used
    label: Label = Label()


class Levels(NamedTuple):
    """`term` is None where neither the user nor the file has named the series."""

    term: Term | None
    rows: list[Measured]
    reading: Reading
    quantity: str = "energy"
    value: Heading = Heading()  # of the column of values
    error: Heading = Heading()  # of the column of uncertainties
    limit: float | None = None  # the file's own
    column: str | int = 2  # that of the values, as the option `columns` names it
    noted_limit: float | None = None  # in cm⁻¹, from a comment


def guessed_roles(grid: Grid, series: str) -> Roles:
    """What each column is taken for, as far as that is clear."""
    roles: Roles = {}
    with suppress(InputError):  # the fit says what is wrong
        roles = label_roles(grid, {})
        roles = value_roles(grid, roles, parse_term(series), label_rows(grid, roles), [])
    return roles


def read_levels(
    grid: Grid, atom: str, series: str | None, columns: Any, only: Any, reading: Reading
) -> Levels:
    """`reading` is filled in on the way, so that a refusal can show it too."""
    reading.word = grid.word
    reading.layout = grid.layout()
    reading.remarks += grid.remarks
    roles = label_roles(grid, chosen_roles(grid, columns))
    labelled = label_rows(grid, roles)
    present = named_series(grid, labelled)
    term = _chosen_series(present, series)
    roles = value_roles(grid, roles, term, labelled, reading.remarks)
    quantity = next(role for role in QUANTITIES if roles.get(role))
    (column,) = roles[quantity]
    errors = roles["uncertainty"]
    reading.columns += _account(grid, roles)
    reading.left_out += [(line.number, "it stands above the table") for line in grid.above]
    if grid.headings[column].rank < 0:
        reading.remarks.append("These values are headed as calculated, not measured.")

    wanted = chosen_values(grid, only)
    some_are_explicit = any(len(terms_allowed(x.label)) == 1 for x in labelled)
    kept = []
    limits = []
    for entry in labelled:
        row = entry.row
        value = read_number(row.cell(column))
        if value and any(cell.lower() == "limit" for cell in row.cells):
            limits.append(value.value)
            reading.left_out.append((row.line, "it is an ionization limit"))
        elif entry.fault:
            advice = "Correct the line, or start it with # to leave it out."
            raise InputError(reading.at(row.line, f"{entry.fault} {advice}"))
        elif reason := (
            entry.reason
            or (term and _mismatch(entry.label, term, some_are_explicit))
            or _other_atom(row, roles, atom)
            or _unwanted(grid, row, wanted)
            or _no_value(grid, row, column, errors)
        ):
            reading.left_out.append((row.line, reason))
        else:
            kept.append(entry)
    if not kept and present and term not in present:
        names = list(map(str, present))
        text = f"The file has no {term} levels. It has {', '.join(names)}."
        raise Question(text, "series", names)
    _check_isotopes(roles, kept, atom)
    if marked := [entry.row.line for entry in kept if _is_marked(entry.row, column)]:
        where = reading.where(*marked)
        reading.remarks.append(f"Brackets or footnote marks were ignored on {where}.")
    noted = _NOTED_LIMIT.search("\n".join(grid.comments))
    return Levels(
        term,
        [_measured(grid, roles, quantity, entry) for entry in kept],
        reading,
        quantity,
        value=grid.headings[column],
        error=grid.headings[errors[0]] if errors else Heading(),
        limit=min(limits, default=None),
        column=grid.key(column),
        noted_limit=float(noted[1]) if noted else None,
    )


def _chosen_series(present: list[Term], series: str | None) -> Term | None:
    if series is not None:
        return parse_term(series)
    if len(present) > 1:
        names = [str(term) for term in present]
        raise Question(f"Name the series to fit: the file has {', '.join(names)}.", "series", names)
    return present[0] if present else None


def _account(grid: Grid, roles: Roles) -> list[str]:
    known = {i: role for role, columns in roles.items() for i in columns}
    parts = [
        f"{grid.title(i)} is {_MEANINGS.get(known[i], f'the {known[i]}')}" for i in sorted(known)
    ]
    lead = "There is no header. Judging by the values" if grid.header_line is None else "Read"
    others = [i for i in range(len(grid.names)) if i not in known and grid.share(i, bool)]
    unused = [f"Not used: {', '.join(map(grid.title, others))}."] if others else []
    return [f"{lead}: {'; '.join(parts)}.", *unused]


def _measured(grid: Grid, roles: Roles, quantity: str, entry: Labelled) -> Measured:
    row = entry.row
    n = entry.label.n
    assert n is not None
    try:
        _check_width(grid, row)
        number = _number(row.cell(roles[quantity][0]), _MEANINGS.get(quantity, f"the {quantity}"))
    except InputError as error:
        return Measured(row.line, n, 0.0, fault=str(error))
    used = {i for columns in roles.values() for i in columns}
    others = tuple((grid.key(i), row.cell(i)) for i in range(len(grid.names)) if i not in used)
    level = Measured(row.line, n, number.value, number.error, others=others, label=entry.label)
    text = row.cell(roles["uncertainty"][0]) if roles["uncertainty"] else ""
    if is_absent(text):
        return level
    try:
        return level._replace(stated=_number(text, "the uncertainty").value)
    except InputError as error:
        return level._replace(fault=str(error))


def _is_marked(row: Row, column: int) -> bool:
    number = read_number(row.cell(column))
    return bool(number and number.mark or {"[", "(", "?"} & set(row.cells))


def _unwanted(grid: Grid, row: Row, wanted: dict[int, str]) -> str:
    for column, text in wanted.items():
        if row.cell(column).lower() != text.lower():
            return f"{grid.title(column)} is not {text}"
    return ""


def _mismatch(label: Label, term: Term, others_are_explicit: bool) -> str:
    if label[1:4] == (None, None, None) and not others_are_explicit:
        return ""
    terms = terms_allowed(label)
    if not terms:
        return "no term has its S, L and J"
    if term not in terms:
        return f"another series than {term}"
    if others_are_explicit and len(terms) > len(label.J or "J"):
        return "its term is not given in full"
    return ""


def _isotope(text: str) -> tuple[str, str]:
    mass = re.search(r"\d+", text)
    element = re.search(r"[A-Za-z]+", text)
    return mass[0] if mass else "", element[0].lower() if element else ""


def _other_atom(row: Row, roles: Roles, atom: str) -> str:
    if not roles.get("atom"):
        return ""
    mass, element = _isotope(" ".join(map(row.cell, roles["atom"])))
    wanted = _isotope(atom)
    if max(len(element), len(wanted[1])) <= 2 and element not in ("", wanted[1]):
        return "another atom"
    return "another isotope" if mass and wanted[0] and mass != wanted[0] else ""


def _check_isotopes(roles: Roles, kept: list[Labelled], atom: str) -> None:
    for column in roles.get("atom", ()):
        masses = sorted({_isotope(entry.row.cell(column))[0][:3] for entry in kept} - {""})
        if len(masses) > 1:
            answers = [mass + _isotope(atom)[1].capitalize() for mass in masses]
            raise Question(f"The levels are of the isotopes {', '.join(masses)}.", "atom", answers)


def _no_value(grid: Grid, row: Row, column: int, errors: tuple[int, ...]) -> str:
    text = row.cell(column)
    if is_absent(text) and all(is_absent(row.cell(i)) for i in errors):
        return f"{grid.title(column)} has no value there"
    if re.search(r"\d ?\+ ?[xyz]\]?$", text) or {"+x", "+y"} & set(row.cells):
        return "its energy has an unknown offset"
    values = [i for i, heading in enumerate(grid.headings) if heading.role in QUANTITIES]
    if grid.separator == SPACES and len(row.cells) < len(grid.names) and values[-1:] > [column]:
        return "it lacks a value, and spaces do not show which"
    return ""


def _check_width(grid: Grid, row: Row) -> None:
    if any(row.cells[len(grid.names) :]):
        hint = " With decimal commas, separate columns by semicolons." * (grid.separator == ",")
        raise InputError(f"there are {len(row.cells)} values for {len(grid.names)} columns.{hint}")


def _number(text: str, what: str) -> Number:
    if number := read_number(text):
        return number
    if text == FORMULA:
        raise InputError(f"{what} is a formula with no stored value.")
    if not text:
        raise InputError(f"this level has no {what.removeprefix('the ')}.")
    raise InputError(f"cannot read {what} {shown(text)} as a number.")
