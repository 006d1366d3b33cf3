"""Tables of numbers that show in a notebook, print in a terminal and save as CSV."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar, dataclass_transform

import numpy as np

from .notes import Notes
from .text import SUPERSCRIPT, as_html
from .units import SIGN_CONVENTION

T = TypeVar("T")
Head = tuple[str, str, Notes]  # the fields that every `Result` begins with

SIGNED = "(mean_)?c[356]_(?!only)|shift|contribution"  # columns whose sign is a convention


@dataclass(frozen=True, repr=False)
class Table:
    """Rows under named columns. `None` stands for an unknown value.

    Iterating gives each row as a dict; `table["n"]` gives a column, and `table[0]` a row.
    It is shown with headings in words. The names for code and for CSV are in `columns`.
    """

    columns: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]
    digits: tuple[tuple[str, int], ...] = ()  # the columns that show more than five figures

    @classmethod
    def of(cls, columns: str, rows: Iterable[Iterable[Any]]) -> "Table":
        """From column names separated by spaces, and rows that may hold NumPy scalars and NaN."""
        return cls(tuple(columns.split()), tuple(tuple(map(_cell, row)) for row in rows))

    @classmethod
    def by_column(cls, **columns: Any) -> "Table":
        """From arrays that broadcast together. So a column that is None is all unknown."""
        arrays = np.broadcast_arrays(*columns.values())
        return cls.of(" ".join(columns), zip(*map(np.ravel, arrays)))

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row)) for row in self.rows)

    def __getitem__(self, key: str | int) -> Any:
        if isinstance(key, str):
            return [row[key] for row in self]
        return dict(zip(self.columns, self.rows[key]))

    def head(self, count: int) -> "Table":
        return Table(self.columns, self.rows[:count], self.digits)

    def to_csv(self, comments: Iterable[str] = ()) -> str:
        """CSV at full precision.

        Args:
            comments: Lines to go first, each after #. By default there are none.

        Returns:
            The text of the file. Unknown values are empty.

        >>> print(rx.catalogue().head(1).to_csv(["Table III"]))
        # Table III
        atom,series,c6,c5,estimate
        Sr,1S0,20 to 150,zero,False
        """
        out = io.StringIO()
        out.write(comment_lines(comments))
        writer = csv.writer(out, lineterminator="\n")
        writer.writerows([_inert(x) for x in row] for row in (self.columns, *self.rows))
        return out.getvalue()

    def _cells(self) -> list[list[str]]:
        digits = [dict(self.digits).get(name, 5) for name in self.columns]
        body = [list(map(_show, row, digits)) for row in self.rows]
        return [list(map(heading, self.columns)), *body]

    def __repr__(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in cells)

    def _repr_html_(self) -> str:
        head, *body = self._cells()
        return html_table(head, (map(as_html, row) for row in body))


def html_table(heads: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """The `heads` are text, and each cell is HTML."""
    head = "".join(f"<th>{as_html(text)}</th>" for text in heads)
    body = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _cell(value: Any) -> Any:
    plain = value.item() if hasattr(value, "item") else value
    return None if isinstance(plain, float) and math.isnan(plain) else plain


def comment_lines(comments: Iterable[str]) -> str:
    """One cell each, so that a spreadsheet never finds a formula after a separator."""
    return "".join(f"# {' '.join(re.sub('[,;]', ' ', text).split())}\n" for text in comments)


def _show(value: Any, digits: int) -> str:
    if value is None:
        return "unknown"
    return f"{value + 0.0:.{digits}g}" if isinstance(value, float) else str(value)


def _inert(value: Any) -> Any:
    """Keep a spreadsheet from taking text for a formula."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return value


@dataclass_transform(eq_default=False, frozen_default=True)
def result(kind: type[T]) -> type[T]:
    """A decorator for each kind of `Result`. It never changes, and is equal only to itself."""
    return dataclass(frozen=True, eq=False, repr=False)(kind)


@result
class Result:
    """What every result carries: what it is of, its data set, and the limits on its trust."""

    title: str
    dataset: str
    notes: Notes

    def table(self) -> Table:
        """The numbers of this result.

        Returns:
            A table with the units in its column names. It shows in a notebook, and has `.to_csv()`.

        >>> rx.Pair("Sr 50 1S0").channels().table().columns[:2]
        ('intermediate_pair', 'defect_GHz')
        """
        raise NotImplementedError

    def __repr__(self) -> str:
        table = self.table()
        more = [f"… {len(table)} rows in .table()"] if len(table) > 8 else []
        head = f"{type(self).__name__} of {self.title}, data set {self.dataset}"
        sign = [SIGN_CONVENTION] if any(re.match(SIGNED, name) for name in table.columns) else []
        return "\n".join([head, repr(table.head(8)), *more, *sign, *self.notes])


class Found(Sequence[T]):
    """For a result that is also the sequence of what it has `found`."""

    found: tuple[T, ...]

    def __len__(self) -> int:
        return len(self.found)

    def __getitem__(self, i: Any) -> Any:
        return self.found[i]


# How a name ends, and that unit as people write it. {} is a power of the length.
UNITS = {
    r"(?i:GHz)_um(\d)": "GHz µm{}",
    r"(?i:MHz)_um(\d)": "MHz µm{}",
    r"rad_per_us_um(\d)": "rad/µs µm{}",
    r"rad_per_s_m(\d)": "rad/s m{}",
    "MHz_cm2_per_V2": "MHz/(V/cm)²",
    "V_per_cm": "V/cm",
    "per_um3": "µm⁻³",
    "per_cm": "cm⁻¹",
    "GHz": "GHz",
    "MHz": "MHz",
    "um": "µm",
    "us": "µs",
    "au": "a.u.",
    "deg": "°",
    "gauss": "G",
    "K": "K",
}
# The words of a name that are written otherwise.
WORDS = {
    "theta": "θ",
    "omega": "Ω",
    "nu": "ν",
    "r": "R",
    "m": "M",
    "m1": "M1",
    "m2": "M2",
    "c3": "C3",
    "c5": "C5",
    "c6": "C6",
    "efield": "electric field",
    "rabi": "Rabi frequency",
    "le": "Le",
    "roy": "Roy",
    "coulomb": "Coulomb",
    "contribution": "part of C6",
}


def heading(column: str) -> str:
    """A heading that is in words already stays as it is.

    >>> heading("c6_uncertainty_GHz_um6"), heading("omega"), heading("lifetime2_us")
    ('C6 uncertainty (GHz µm⁶)', 'Ω', 'lifetime 2 (µs)')
    >>> heading("dressed_shift_GHz_from_c6"), heading("weight_K3/2_omega1/2")
    ('dressed shift from C6 (GHz)', 'weight of K = 3/2, Ω = 1/2')
    """
    column = re.sub(r"^weight_K(.*)_omega(.*)", r"weight of K = \1, Ω = \2", column)
    for ending, unit in UNITS.items():
        if found := re.fullmatch(rf"(?P<name>.+)_{ending}(?P<rest>_from_c6)?", column):
            power = found[2].translate(SUPERSCRIPT) if "{}" in unit else ""
            return f"{_in_words(found['name'] + (found['rest'] or ''))} ({unit.format(power)})"
    return _in_words(column)


def _in_words(name: str) -> str:
    words = (WORDS.get(word, word) for word in name.split("_"))
    return re.sub(r"(?<=[a-z]{3})(?=[12]$)", " ", " ".join(words))  # that of atom 1 or 2
