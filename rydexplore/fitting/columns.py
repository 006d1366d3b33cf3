"""Which column of a table is what: as the user says, or its heading, or its values."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..common.errors import InputError, shown
from ..one_atom.terms import Term
from . import uncertainties
from .files.cells import is_meant_as_number, names_n, read_halves, read_label, read_number
from .files.grid import Grid
from .files.headings import QUANTITIES, ROLES
from .labels import Labelled, Roles, terms_allowed
from .question import Question

SEVERAL = ("series", "atom")  # the roles that more than one column can have
LARGEST_MARK = 99  # whole numbers up to this are flags, counts or references: no level is so rough


def chosen_roles(grid: Grid, columns: Any) -> Roles:
    """The option `columns`, checked: for each role a name, a number from 1, or None."""
    try:
        given: Mapping[Any, Any] = dict(() if columns is None else columns)
    except (TypeError, ValueError):
        raise InputError("columns must be like {'energy': 'E_obs', 'uncertainty': 4}.") from None
    roles = {}
    for role, keys in given.items():
        if role not in ROLES:
            raise InputError(f"A column cannot be {shown(role)}. Use {', '.join(ROLES)}.")
        keys = () if keys is None else keys if isinstance(keys, list | tuple) else (keys,)
        if len(keys) > 1 and role not in SEVERAL:
            raise InputError(f"Only one column can be the {role}.")
        roles[role] = tuple(_column(grid, key) for key in keys)
    if len(named := [role for role in QUANTITIES if roles.get(role)]) > 1:
        raise InputError(f"Choose a column for only one of {' and '.join(named)}.")
    return roles


def chosen_values(grid: Grid, only: Any) -> dict[int, str]:
    """The option `only`, checked: what a row must have in some columns to be used."""
    try:
        given = dict(() if only is None else only)
    except (TypeError, ValueError):
        raise InputError("only must be like {'F': '11/2'}.") from None
    return {_column(grid, key): str(value).strip() for key, value in given.items()}


def _column(grid: Grid, key: object) -> int:
    names = [name.lower() for name in grid.names]
    for options in (names, [str(i + 1) for i in range(len(names))]):
        if (text := shown(key) if isinstance(key, int) else str(key).lower()) in options:
            return options.index(text)
    titles = ", ".join(map(grid.title, range(len(names))))
    raise InputError(f"The file has no column {shown(key)}. It has {titles}.")


def label_roles(grid: Grid, chosen: Roles) -> Roles:
    """`chosen`, with the columns that say which level a row is."""
    roles = dict(chosen)

    def offer(role: str, columns: Iterable[int]) -> None:
        free = tuple(i for i in columns if all(i not in taken for taken in roles.values()))
        if len(free) > 1 and role not in SEVERAL:
            raise ambiguous(grid, role, free)
        roles.setdefault(role, free)

    every = range(len(grid.names))
    named = {role: [i for i in every if grid.headings[i].role == role] for role in ROLES}
    offer("series", (i for i in every if _holds_labels(grid, i)))
    for role in ("n", "l", "s", "j", "atom"):
        if role not in roles and named[role]:
            fits = role not in "sj" or grid.share(named[role][0], read_halves) > 0.5
            alone = role == "s" and not roles.get("l")  # it may then be anything, such as seconds
            offer(role, named[role] if fits and not alone else [])
    counted = any(grid.share(i, names_n) for i in roles["series"])
    if "n" not in roles and not counted:
        offer(
            "n", [i for i in every if grid.share(i, _is_n) > 0.8 and not grid.headings[i].role][:1]
        )
    if grid.header_line is None:
        for role, column in _unnamed_momenta(grid, roles).items():
            offer(role, [column])
    if not roles.get("n") and not counted:
        raise ambiguous(grid, "n", [i for i in every if grid.numbers(i)])
    return {role: columns for role, columns in roles.items() if columns or role in chosen}


def _holds_labels(grid: Grid, column: int) -> bool:
    role = grid.headings[column].role
    if role == "series":
        return grid.share(column, read_label) > 0
    unnamed = not role and grid.share(column, _is_clear_label) > 0.5
    return unnamed and grid.share(column, read_number) < 0.9


def _is_clear_label(text: str) -> bool:
    """Not 'D1' or 'S', which could be anything."""
    label = read_label(text)
    return bool(label and (label.n or label.S is not None or label.foreign or "n" in text))


def _is_n(text: str) -> bool:
    number = read_number(text)
    return bool(number and number.value % 1 == 0 and 1 <= number.value <= 1000)


def _unnamed_momenta(grid: Grid, roles: Roles) -> dict[str, int]:
    """l, s and j, or l and j, after n if they obey the triangle rule; or J after a label."""
    at = max((*roles.get("n", ()), *roles["series"]), default=0) + 1
    if roles["series"]:
        return {"j": at} if grid.share(at, read_halves) > 0.8 and at + 1 < len(grid.names) else {}
    for order in ("lsj", "lj"):
        rows = [[read_halves(row.cell(at + i)) for i in range(len(order))] for row in grid.sample]
        values = [dict(zip(order, (x[0] for x in row if x))) for row in rows if all(row)]
        triples = [(x["l"], x.get("s", 0.5), x["j"]) for x in values]
        if len(triples) > 0.8 * len(rows) and all(
            s <= 1 and abs(l - s) <= j <= l + s for l, s, j in triples
        ):
            return {role: at + i for i, role in enumerate(order)}
    return {}


def value_roles(
    grid: Grid, roles: Roles, term: Term | None, rows: list[Labelled], remarks: list[str]
) -> Roles:
    """`roles`, with the column that places the levels, and that of its uncertainty.

    `remarks` gets the reason for each column that is headed as an uncertainty and cannot be one.
    """
    taken = {i for columns in roles.values() for i in columns}
    free = [i for i in range(len(grid.names)) if i not in taken and _holds_values(grid, i)]
    if not any(roles.get(role) for role in QUANTITIES):
        column = _value_column(grid, [i for i in free if not _holds_marks(grid, i)] or free, term)
        roles = roles | {grid.headings[column].quantity or "energy": (column,)}
    if "uncertainty" in roles:
        return roles
    quantity = next(role for role in QUANTITIES if roles.get(role))
    (column,) = roles[quantity]
    others = [i for i in free if i != column]
    rows = [x for x in rows if x.label.n and (term is None or term in terms_allowed(x.label))]
    found = uncertainties.candidates(grid, rows, quantity, column, others, remarks)
    if len(found) > 1:
        raise ambiguous(grid, "uncertainty", [*found, None])
    return roles | {"uncertainty": tuple(found)}


def _holds_values(grid: Grid, column: int) -> bool:
    """A column that is headed as values counts even if they cannot be read.

    The fit then stops at its first row. Otherwise a calculated column could take its place.
    """
    if grid.share(column, read_number) > 0.5:
        return True
    heading = grid.headings[column]
    if heading.role not in (*QUANTITIES, "uncertainty"):
        return False
    is_measured = heading.rank > 0 and heading.role != "uncertainty"
    return grid.share(column, bool if is_measured else is_meant_as_number) > 0.5


def _holds_marks(grid: Grid, column: int) -> bool:
    """Whether a column with a heading such as New or Observed has yes and no, 1 and 0, or years."""
    if grid.headings[column].role not in QUANTITIES:
        return False
    if grid.share(column, read_number) <= 0.5:
        return grid.share(column, is_meant_as_number) <= 0.5
    values = grid.numbers(column)
    if any(value % 1 for value in values):
        return False
    is_repetitive = len(set(values)) < len(values) / 2
    return is_repetitive or max(map(abs, values)) <= LARGEST_MARK


def _value_column(grid: Grid, free: list[int], term: Term | None) -> int:
    heads = grid.headings
    named = [i for i in free if heads[i].quantity and heads[i].role != "uncertainty"]
    if term and any(heads[i].series for i in named):
        wanted = read_label(str(term))
        named = [i for i in named if heads[i].series in (None, wanted._replace(S=None), wanted)]  # type: ignore[union-attr]
    if not named:  # levels follow n closely, which few other numbers do
        named = [i for i in free if not heads[i].role and len(set(grid.numbers(i))) > 1]
        sizes = {i: float(np.median(np.abs(grid.numbers(i)))) for i in named}
        named = [i for i in named if sizes[i] > max(sizes.values()) / 2]
    if not named:
        if free:
            raise ambiguous(grid, "energy", free)
        raise Question("No levels found: no column holds energies.", "columns")

    def merit(i: int) -> tuple[int, ...]:
        return heads[i].rank >= 0, -QUANTITIES.index(heads[i].quantity or "energy"), heads[i].rank

    best = [i for i in named if merit(i) == max(map(merit, named))]
    if len(best) > 1:
        raise ambiguous(grid, heads[best[0]].quantity or "energy", best)
    empty = [
        i for i, x in enumerate(heads) if x.role in QUANTITIES and x.rank > 0 and i not in free
    ]
    if heads[best[0]].rank < 0 and empty:
        raise Question(
            f"The measured values, in {grid.title(empty[0])}, are missing. Only the calculated "
            f"ones in {grid.title(best[0])} could be fitted.",
            "columns",
            [(heads[best[0]].quantity, grid.key(best[0]))],
        )
    return best[0]


def ambiguous(grid: Grid, role: str, columns: Iterable[int | None]) -> Question:
    columns = list(columns)
    titles = [grid.title(i) for i in columns if i is not None]
    count = {0: "no column", 1: "one column", 2: "two columns"}.get(len(titles), "several columns")
    line = grid.header_line or (grid.rows[0].line if grid.rows else 1)
    listed = f": {', '.join(titles[:8])}" if titles else ""
    answers = [(role, None if i is None else grid.key(i)) for i in columns]
    text = f"{grid.word.capitalize()} {line}: {count} could be the {role}{listed}."
    return Question(text, "columns", answers)
