"""Which level each row of a table is: its n, and as much of its series as it gives."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..common.errors import InputError, shown
from ..one_atom.terms import LETTERS, Term, terms_of
from .files.cells import Label, is_absent, merge, read_halves, read_label, read_number
from .files.grid import Grid, Row
from .files.splitting import SPACES

Roles = dict[str, tuple[int, ...]]  # the columns of each role


class Labelled(NamedTuple):
    """A row with its `label`; or with the `reason` why it has none; or with its `fault`."""

    row: Row
    label: Label = Label()
    reason: str = ""
    fault: str = ""


def label_rows(grid: Grid, roles: Roles) -> list[Labelled]:
    role_of = {i: role for role in ("n", "series", "l", "s", "j") for i in roles.get(role, ())}
    order = sorted(role_of)
    above: dict[int, str] = {}
    section = Label()
    labelled = []
    for row in grid.rows:
        if not any(read_number(cell) for i, cell in enumerate(row.cells) if i not in role_of):
            if heading := _heading(grid, row, role_of):
                section = heading
                labelled.append(Labelled(row, reason="it is a heading"))
                continue
            if not any(read_number(row.cell(i)) or read_label(row.cell(i)) for i in order):
                labelled.append(Labelled(row, reason="it is not a row of the table"))
                continue
        # Tables leave blank at the start of a row what is the same as in the row above.
        first_own = next((i for i in order if row.cell(i)), 0)
        above = {i: above.get(i, "") if i < first_own else row.cell(i) for i in order}
        try:
            labelled.append(_label(grid, row, above, role_of, section))
        except InputError as error:
            labelled.append(Labelled(row, fault=str(error)))
    return labelled


def named_series(grid: Grid, rows: list[Labelled]) -> list[Term]:
    """The series that the table names in full, in its rows or its header."""
    labels = {x.label for x in rows} | {x.series for x in grid.headings if x.series}
    return sorted({terms[0] for x in labels if len(terms := terms_allowed(x)) == 1})


def _heading(grid: Grid, row: Row, role_of: dict[int, str]) -> Label | None:
    """The series of the rows below, if this row holds that alone.

    A row that fills the columns of labels is a level that lacks its energy, and heads nothing.
    """
    filled = [i for i, cell in enumerate(row.cells) if cell]
    stands_alone = len(filled) == 1 and (filled[0] == 0 or filled[0] not in role_of)
    if not stands_alone and grid.separator != SPACES:
        return None
    label = read_label(" ".join(row.cells[i] for i in filled))
    return label if label and label.n is None else None


def _label(
    grid: Grid, row: Row, cells: dict[int, str], role_of: dict[int, str], section: Label
) -> Labelled:
    label = Label()
    unread = ""
    for i in sorted(cells, key=lambda i: role_of[i] != "n"):
        text = cells[i]
        role = role_of[i]
        if is_absent(text):
            continue
        part = _n_label(text) if role == "n" else _part(role, text, grid.names[i])
        if part is None:
            unread = unread or f"cannot read {shown(text)} as an LS term or a configuration"
        else:
            label = merge(label, part)
    # A heading fills in what the row leaves open. It never overrules a row that names its series.
    headed = merge(section, label)
    if label.L is None or not headed.foreign:
        label = headed
    reason = label.foreign or unread or ("it has no n" if label.n is None else "")
    return Labelled(row, reason=reason) if reason else Labelled(row, label)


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
def terms_allowed(label: Label) -> list[Term]:
    """The terms that the label allows."""
    spins = (0.0, 0.5, 1.0) if label.S is None else (label.S,)
    orbits = range(len(LETTERS)) if label.L is None else (label.L,)
    terms = (t for S in spins if S <= 1 for L in orbits if len(LETTERS) > L for t in terms_of(S, L))
    return [term for term in terms if label.J is None or term.J in label.J]
