"""Which column holds the uncertainties. A heading is not enough: the values must fit too."""

import numpy as np

from ..common.units import RYDBERG, WAVENUMBER, Floats
from .files.cells import LENGTHS, UNITS, read_number
from .files.grid import Grid
from .files.headings import QUANTITIES, Heading
from .labels import Labelled

SAMPLE = 500  # rows by which a column is judged
MAX_DEFECT = 5  # no atom's quantum defect is much larger, so levels are closer than at n − 5
# A column is the difference of two others if it comes this close to it, in this share of the rows.
# The slack is for values that were rounded after the subtraction.
CLOSE = 0.2
MOST = 0.75
SMALL = 1 / 50  # of the span of the levels: the most that a column without a heading may hold
SAME_SLOPE = 3e-3  # how closely a column must give the Rydberg constant to be the quantum defects


def candidates(
    grid: Grid,
    rows: list[Labelled],
    quantity: str,
    column: int,
    others: list[int],
    remarks: list[str],
) -> list[int]:
    """Those of the `others` that can be the uncertainty of `column`, by `rows` of one series."""
    rows = rows[:: len(rows) // SAMPLE + 1]
    n = np.array([x.label.n for x in rows], float)
    values = {i: _numbers(rows, i) for i in (column, *others)}
    if grid.header_line is None:
        unmarked = {i: _numbers(rows, i, marked=False) for i in others}
        return [i for i in others if _can_be_nothing_else(n, values[column], unmarked[i])]
    found = []
    for i in _headed_as_such(grid, column, others):
        if objection := _objection(grid, n, values, quantity, column, i):
            remarks.append(f"The values of {grid.title(i)} are no uncertainties: {objection}.")
        else:
            found.append(i)
    found = [i for i in found if grid.names[i].lower() != "u"] or found  # the vaguest name
    if len(found) > 1:  # each of several values can be followed by its own
        later = [i for i in others if i > column and grid.headings[i].role in QUANTITIES]
        found = [i for i in found if column < i < min(later, default=len(grid.names))] or found
    return found


def _numbers(rows: list[Labelled], column: int, marked: bool = True) -> Floats:
    """NaN where there is none. Without `marked`, a reference such as [1] is none either."""
    numbers = (read_number(x.row.cell(column)) for x in rows)
    return np.array([x.value if x and (marked or not x.mark) else np.nan for x in numbers])


def _headed_as_such(grid: Grid, column: int, others: list[int]) -> list[int]:
    """The columns that are headed as an uncertainty, and not as that of another column."""
    own = grid.headings[column]
    rivals = [grid.headings[i] for i in others if grid.headings[i].role in QUANTITIES]
    same = (own.quantity or "energy", "", "energy" if own.quantity in QUANTITIES[:3] else "")

    def belongs(head: Heading) -> bool:
        if head.role != "uncertainty" or head.quantity not in same:
            return False
        if any(head.words & (rival.words - own.words) for rival in rivals):
            return False
        return head.series in (None, own.series) and (head.rank >= 0 or own.rank < 0)

    return [i for i in others if belongs(grid.headings[i])]


def _objection(
    grid: Grid, n: Floats, values: dict[int, Floats], quantity: str, column: int, other: int
) -> str:
    """Why the `other` column cannot be the uncertainty, if it cannot."""
    known = np.isfinite(values[column] + values[other])
    if known.sum() < 2:
        return ""
    own = grid.headings[column]
    head = grid.headings[other]
    levels = values[column][known]
    errors = values[other][known]
    if (errors < 0).sum() > 1:  # a single one is a slip, which is reported with its line
        return "some are negative"
    scale = _scale(head, own)
    if head.unit in UNITS:
        spacing = 2 * RYDBERG * WAVENUMBER / np.maximum(n[known] - MAX_DEFECT, 1) ** 3
        size = errors * head.factor * UNITS[head.unit] / spacing
    elif quantity in ("defect", "nu"):
        size = errors * scale
    else:
        size = errors * scale * len(set(n[known])) / (np.ptp(levels) or np.inf)
    if np.median(size) > 1:
        return "they are larger than the spacing of the levels"
    sizes = np.abs(errors) * scale
    for third in sorted(values.keys() - {column, other}):
        difference = np.abs(levels - values[third][known])
        if np.mean(np.abs(difference - sizes) <= CLOSE * sizes) >= MOST:
            return f"they are the difference between {grid.title(column)} and {grid.title(third)}"
    return ""


def _scale(error: Heading, value: Heading) -> float:
    """What takes an uncertainty to the unit of the values, as far as the headings tell."""
    factor = 1.0 if error.unit is None and error.factor == 1 else error.factor / value.factor
    for units in (UNITS, LENGTHS):
        if error.unit in units and value.unit in units:
            return factor * units[error.unit] / units[value.unit]
    return factor


def _can_be_nothing_else(n: Floats, energies: Floats, values: Floats) -> bool:
    """They are positive, far under the span of the levels, and not their quantum defects."""
    known = np.isfinite(energies + values)
    if known.sum() < 2:
        return False
    n = n[known]
    energies = energies[known]
    values = values[known]
    if values.min() < 0 or not 0 < np.median(values) < SMALL * np.ptp(energies):
        return False
    with np.errstate(all="ignore"):
        for nu in (n - values, values):
            slope = np.median(np.abs(np.diff(energies) / np.diff(nu**-2.0)))
            for unit in UNITS.values():
                if abs(slope * unit / (RYDBERG * WAVENUMBER) - 1) < SAME_SLOPE:
                    return False
    return True
