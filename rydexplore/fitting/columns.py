"""Which column of a table is what: as the user says, or its heading, or its values."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..errors import InputError, shown
from ..one_atom.terms import Term
from ..units import RYDBERG, WAVENUMBER
from .cells import UNITS, read_halves, read_label, read_number
from .grid import Grid
from .headings import QUANTITIES, ROLES
from .question import Question

Roles = dict[str, tuple[int, ...]]  # the columns of each role
SEVERAL = ("series", "atom")  # the roles that more than one column can have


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
    counted = any(grid.share(i, lambda x: (read_label(x) or [None])[0]) for i in roles["series"])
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


def value_roles(grid: Grid, roles: Roles, term: Term | None) -> Roles:
    """`roles`, with the column that places the levels, and that of its uncertainty."""
    taken = {i for columns in roles.values() for i in columns}
    free = [
        i for i in range(len(grid.names)) if i not in taken and grid.share(i, read_number) > 0.5
    ]
    if not any(roles.get(role) for role in QUANTITIES):
        column = _value_column(grid, free, term)
        roles = roles | {grid.headings[column].quantity or "energy": (column,)}
    if "uncertainty" not in roles:
        column = next(roles[role][0] for role in QUANTITIES if roles.get(role))
        others = [i for i in free if i != column]
        find = _unnamed_uncertainty if grid.header_line is None else _named_uncertainty
        roles = roles | {"uncertainty": find(grid, roles, column, others)}
    return roles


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
        raise InputError("No levels found: no column holds energies.")

    def merit(i: int) -> tuple[int, ...]:
        return heads[i].rank >= 0, -QUANTITIES.index(heads[i].quantity or "energy"), heads[i].rank

    best = [i for i in named if merit(i) == max(map(merit, named))]
    if len(best) > 1:
        raise ambiguous(grid, heads[best[0]].quantity or "energy", best)
    return best[0]


def _named_uncertainty(grid: Grid, roles: Roles, column: int, free: list[int]) -> tuple[int, ...]:
    heads, own = grid.headings, grid.headings[column]
    rivals = [heads[i] for i in free if heads[i].role in QUANTITIES]
    same = (own.quantity or "energy", "", "energy" if own.quantity in QUANTITIES[:3] else "")

    def belongs(i: int) -> bool:
        head = heads[i]
        if head.role != "uncertainty" or head.quantity not in same:
            return False
        if any(x.rank < 0 for x in rivals) and min(grid.numbers(i)) < 0:
            return False  # beside a calculation, an "error" with a sign is the difference
        theirs = any(head.words & (x.words - own.words) for x in rivals)
        return (
            not theirs and head.series in (None, own.series) and (head.rank < 0) <= (own.rank < 0)
        )

    found = [i for i in free if belongs(i)]
    found = [i for i in found if grid.names[i].lower() != "u"] or found  # the vaguest name
    if len(found) > 1:  # each of several values can be followed by its own
        after = min((i for i in free if i > column and heads[i].role in QUANTITIES), default=999)
        found = [i for i in found if column < i < after] or found
    if len(found) > 1:
        raise ambiguous(grid, "uncertainty", found)
    return tuple(found)


def _unnamed_uncertainty(grid: Grid, roles: Roles, column: int, free: list[int]) -> tuple[int, ...]:
    """Without a header, a column is the uncertainty only if its values can be nothing else."""
    found = [i for i in free if _could_be_uncertainty(grid, roles, column, i)]
    if len(found) > 1:
        raise ambiguous(grid, "uncertainty", [*found, None])
    return tuple(found)


def _could_be_uncertainty(grid: Grid, roles: Roles, column: int, other: int) -> bool:
    """They are positive, far under the span of the levels, and not their quantum defects."""
    levels = []
    for row in grid.sample:
        counts: list[float | None] = [
            (read_label(row.cell(i)) or [None])[0] for i in roles.get("series", ())
        ]
        counts += [x.value for i in roles.get("n", ()) if (x := read_number(row.cell(i)))]
        energy, value = (read_number(row.cell(i)) for i in (column, other))
        if energy and value and not value.mark and any(counts):
            levels.append((max(filter(None, counts)), energy.value, value.value))
    if len(levels) < 2:
        return False
    n, energies, values = np.array(levels, float).T
    if values.min() < 0 or not 0 < np.median(values) < np.ptp(energies) / 50:
        return False
    with np.errstate(all="ignore"):
        for nu in (n - values, values):
            slope = np.median(np.abs(np.diff(energies) / np.diff(nu**-2.0)))
            if any(abs(slope * x / (RYDBERG * WAVENUMBER) - 1) < 3e-3 for x in UNITS.values()):
                return False
    return True


def ambiguous(grid: Grid, role: str, columns: Iterable[int | None]) -> Question:
    columns = list(columns)
    titles = [grid.title(i) for i in columns if i is not None]
    count = {0: "no column", 1: "one column", 2: "two columns"}.get(len(titles), "several columns")
    where = f"Line {grid.header_line or grid.rows[0].line}"
    answers = [(role, None if i is None else grid.key(i)) for i in columns]
    return Question(
        f"{where}: {count} could be the {role}: {', '.join(titles[:8])}.", "columns", answers
    )
