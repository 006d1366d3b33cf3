"""The levels of one series in a file, with an account of how each column and row was read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from ..errors import InputError, shown
from ..one_atom.terms import LETTERS, Term, parse_term, terms_of
from .cells import Label, Number, is_absent, merge, read_halves, read_label, read_number
from .columns import Roles, chosen_roles, label_roles, value_roles
from .grid import Grid, Row
from .headings import QUANTITIES, Heading
from .question import Question
from .sheet import SPACES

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


@dataclass(repr=False)
class Reading:
    """How the levels were read. `left_out` holds a line's number with the reason."""

    word: str = "line"
    columns: list[str] = field(default_factory=list)
    used: list[int] = field(default_factory=list)
    left_out: list[tuple[int, str]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def where(self, *places: int) -> str:
        """Such as 'lines 2-8, 11'."""
        runs: list[list[int]] = []
        for place in sorted(set(places)):
            if runs and runs[-1][1] == place - 1:
                runs[-1][1] = place
            else:
                runs.append([place, place])
        spans = ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in runs)
        return f"{self.word}{'s' * (len(set(places)) > 1)} {spans}"

    def error(self, place: int, text: str) -> InputError:
        return InputError(f"{self.where(place).capitalize()}: {text}")

    def lines(self) -> list[str]:
        reasons: dict[str, list[int]] = {}
        for place, reason in sorted(self.left_out):
            reasons.setdefault(reason, []).append(place)
        used = [f"Used {len(self.used)} rows: {self.where(*self.used)}."] if self.used else []
        left = [f"Left out {self.where(*places)}: {why}." for why, places in reasons.items()]
        return [*self.columns, *self.remarks, *used, *left]

    def __repr__(self) -> str:
        return "\n".join(self.lines())


class Levels(NamedTuple):
    """`value` and `error` are the headings of their columns, and `limit` is the file's own."""

    term: Term
    rows: list[Measured]
    quantity: str
    value: Heading
    error: Heading
    limit: float | None
    reading: Reading
    column: str | int = 2  # that of the values, as the option `columns` names it


def series_in(grid: Grid, columns: Any = None) -> list[Term]:
    """The series that the file names."""
    roles = label_roles(grid, chosen_roles(grid, columns))
    labels = [x for _, x in _labelled(grid, roles) if isinstance(x, Label) and x.n is not None]
    labels += [heading.series for heading in grid.headings if heading.series]
    return sorted({terms[0] for x in set(labels) if len(terms := _terms(x)) == 1})


def choose_series(present: list[Term], series: str | None) -> Term:
    if series is not None:
        return parse_term(series)
    if not present:
        raise InputError("Name the series to fit.")
    if len(present) > 1:
        names = [str(term) for term in present]
        raise Question(f"Name the series to fit: the file has {', '.join(names)}.", "series", names)
    return present[0]


def read_levels(grid: Grid, atom: str, series: str | None, columns: Any = None) -> Levels:
    present = series_in(grid, columns)
    term = choose_series(present, series)
    roles = value_roles(grid, label_roles(grid, chosen_roles(grid, columns)), term)
    quantity = next(role for role in QUANTITIES if roles.get(role))
    (column,), errors = roles[quantity], roles["uncertainty"]
    reading = Reading(columns=_account(grid, roles))
    reading.left_out += [(line.number, "it stands above the table") for line in grid.above]
    labelled = list(_labelled(grid, roles))
    explicit = {x for _, x in labelled if isinstance(x, Label) and len(_terms(x)) == 1}
    levels, limits, marked = [], [], []
    for row, label in labelled:
        value = read_number(row.cell(column))
        if value and any(cell.lower() == "limit" for cell in row.cells):
            limits.append(value.value)
            reason = "it is an ionization limit"
        elif isinstance(label, InputError):
            raise reading.error(row.line, f"{label} Correct the line, or start it with #.")
        else:
            reason = label if isinstance(label, str) else _mismatch(label, term, bool(explicit))
        reason = reason or _other_atom(row, roles, atom) or _no_value(grid, row, column, errors)
        if reason:
            reading.left_out.append((row.line, reason))
            continue
        assert isinstance(label, Label) and label.n is not None
        try:
            _check_width(grid, row)
            number = _number(row.cell(column), _MEANINGS.get(quantity, f"the {quantity}"))
            text = row.cell(errors[0]) if errors else ""
            stated = None if is_absent(text) else _number(text, "the uncertainty").value
        except InputError as error:
            raise reading.error(row.line, str(error)) from None
        marked += [row.line] if number.mark or {"[", "(", "?"} & set(row.cells) else []
        levels.append(Measured(row.line, label.n, number.value, number.error, stated))
    if not levels and present and term not in present:
        raise InputError(f"The file has no {term} levels. It has {', '.join(map(str, present))}.")
    _check_isotopes(grid, roles, levels)
    if marked:
        reading.remarks.append(
            f"Brackets or footnote marks were passed over on {reading.where(*marked)}."
        )
    if grid.headings[column].rank < 0:
        reading.remarks.append("These values are headed as calculated, not measured.")
    heads = grid.headings[column], grid.headings[errors[0]] if errors else Heading()
    return Levels(
        term, levels, quantity, *heads, min(limits, default=None), reading, grid.key(column)
    )


def _account(grid: Grid, roles: Roles) -> list[str]:
    known = {i: role for role, columns in roles.items() for i in columns}
    parts = [
        f"{grid.title(i)} is {_MEANINGS.get(known[i], f'the {known[i]}')}" for i in sorted(known)
    ]
    lead = "Read" if grid.header_line else "There is no header. Judging by the values"
    others = [i for i in range(len(grid.names)) if i not in known and grid.share(i, bool)]
    unused = [f"Not used: {', '.join(map(grid.title, others))}."] if others else []
    return [f"{lead}: {'; '.join(parts)}.", *unused]


def _labelled(grid: Grid, roles: Roles) -> Iterator[tuple[Row, Label | str | InputError]]:
    """Each row with its label, or the reason why it has none, or what is wrong with it."""
    role_of = {i: role for role in ("n", "series", "l", "s", "j") for i in roles.get(role, ())}
    order = sorted(role_of)
    above, section = Row(0, []), Label()
    for row in grid.rows:
        filled = [cell for cell in row.cells if cell]
        if not any(read_number(cell) for i, cell in enumerate(row.cells) if i not in role_of):
            heading = read_label(" ".join(filled))
            if heading and heading.n is None:  # a series that heads the rows under it
                section = heading
                yield row, "it is a heading"
                continue
            if not any(read_number(row.cell(i)) or read_label(row.cell(i)) for i in order):
                yield row, "it is not a row of the table"
                continue
        # Tables leave blank at the start of a row what is the same as in the row above.
        own = next((k for k, i in enumerate(order) if row.cell(i)), 0)
        cells = [(above if i in order[:own] else row).cell(i) for i in range(max(order) + 1)]
        above = Row(row.line, cells)
        try:
            yield row, _label(grid, {i: cells[i] for i in order}, role_of, section)
        except InputError as error:
            yield row, error


def _label(grid: Grid, cells: dict[int, str], role_of: dict[int, str], label: Label) -> Label | str:
    unread = ""
    for i in sorted(cells, key=lambda i: role_of[i] != "n"):
        text, role = cells[i], role_of[i]
        if is_absent(text):
            continue
        part = _n_label(text) if role == "n" else _part(role, text, grid.names[i])
        if part is None:
            unread = unread or f"cannot read {shown(text)} as an LS term or a configuration"
        else:
            label = merge(label, part)
    return label.foreign or unread or ("it has no n" if label.n is None else label)


def _n_label(text: str) -> Label | None:
    number = read_number(text)
    label = None if number and not re.fullmatch(r"\d+[spdf]", text) else read_label(text)
    if label is None and number:
        return Label(number.value)  # type: ignore[arg-type]
    if label is None and re.fullmatch(r"#.*|\S*\d\S*", text):
        raise InputError(f"cannot read the n {shown(text)} as a number.")
    return label


def _part(role: str, text: str, name: str) -> Label | None:
    if role == "series" or (role == "l" and text.upper() in LETTERS):
        return read_label(text.upper() if len(text) == 1 else text)
    if not (values := read_halves(text)):
        return None
    if role == "s":
        counted = "mult" in name.lower() or "2" in name
        return Label(S=(values[0] - 1) / 2 if counted else values[0])
    return Label(J=values) if role == "j" else Label(L=int(values[0]))


@lru_cache(maxsize=1024)
def _terms(label: Label) -> list[Term]:
    """The terms that the label allows."""
    spins = (0.0, 0.5, 1.0) if label.S is None else (label.S,)
    orbits = range(len(LETTERS)) if label.L is None else (label.L,)
    terms = (t for S in spins if S <= 1 for L in orbits if len(LETTERS) > L for t in terms_of(S, L))
    return [term for term in terms if label.J is None or term.J in label.J]


def _mismatch(label: Label, term: Term, others_are_explicit: bool) -> str:
    if label[1:4] == (None, None, None) and not others_are_explicit:
        return ""
    terms = _terms(label)
    if not terms:
        return "no term has its S, L and J"
    if term not in terms:
        return f"another series than {term}"
    if others_are_explicit and len(terms) > len(label.J or "J"):
        return "its term is not given in full"
    return ""


def _isotope(text: str) -> tuple[str, str]:
    mass, element = re.search(r"\d+", text), re.search(r"[A-Za-z]+", text)
    return mass[0] if mass else "", element[0].lower() if element else ""


def _other_atom(row: Row, roles: Roles, atom: str) -> str:
    if not roles.get("atom"):
        return ""
    (mass, element), wanted = _isotope(" ".join(map(row.cell, roles["atom"]))), _isotope(atom)
    if max(len(element), len(wanted[1])) <= 2 and element not in ("", wanted[1]):
        return "another atom"
    return "another isotope" if mass and wanted[0] and mass != wanted[0] else ""


def _check_isotopes(grid: Grid, roles: Roles, levels: list[Measured]) -> None:
    used = {level.place for level in levels}
    for column in roles.get("atom", ()):
        masses = {_isotope(row.cell(column))[0][:3] for row in grid.rows if row.line in used} - {""}
        if len(masses) > 1:
            raise InputError(
                f"The levels are of the isotopes {', '.join(sorted(masses))}. Name one with the "
                "atom, as in 88Sr."
            )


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
    problem = f"cannot read {what} {shown(text)} as a number" if text else f"no {what[4:]}"
    raise InputError(f"{problem}. Correct the line, or start it with #.")
