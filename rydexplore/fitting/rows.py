"""Which of the levels read go into a fit, and whether they can be one series."""

from typing import Any

import numpy as np

from ..common.errors import InputError, number, numbers, whole
from .energies import Energies
from .files.cells import is_date, read_halves
from .levelfile import Levels, Measured
from .question import Question

MAX_LEVELS = 1000
AGREE = 5  # two measurements of one level must agree within this many standard errors


def chosen_rows(read: Levels, n_range: Any, exclude: Any) -> list[Measured]:
    """The rows asked for, in order of n and without repeats."""
    if n_range is not None and np.shape(n_range) != (2,):
        raise InputError("n_range must be (first n, last n).")
    first, last = (-np.inf, np.inf) if n_range is None else (number(x, "n_range") for x in n_range)
    excluded = set(np.atleast_1d(numbers(exclude, "exclude")).tolist()) if np.size(exclude) else ()
    seen: dict[tuple[Any, ...], Measured] = {}
    for row in read.rows:
        if row.n < first or row.n > last:
            reason = f"n is outside {first:g} to {last:g}"
        elif row.n in excluded:
            reason = "its n was excluded"
        elif row.fault:
            raise _unreadable(read, row)
        elif row.value == 0 and read.quantity == "energy" and row.n < 8:
            reason = "it is the ground state"
        else:
            first_such = seen.setdefault((row.n, row.value, row.error, row.stated), row)
            reason = "" if first_such is row else "it repeats another row"
        if reason:
            read.reading.left_out.append((row.place, reason))
    for row in seen.values():
        try:
            whole(row.n, "n", 1, 1000)
            number(row.value, f"The {read.quantity}")
            number(row.error or 0, "The uncertainty")
        except InputError as error:
            raise read.reading.bad_level(row.place, row.n, str(error)) from None
    return sorted(seen.values(), key=lambda row: row.n)


def _unreadable(read: Levels, row: Measured) -> InputError:
    """If the whole column fails, leaving out one level would not help."""
    if not all(other.fault for other in read.rows):
        return read.reading.bad_level(row.place, row.n, row.fault)
    answers = [("uncertainty", None)] if row.value else []  # the value itself was read
    return Question(read.reading.at(row.place, row.fault), "columns", answers, "Correct the file")


def check_count(read: Levels, terms: int, fit_limit: bool) -> None:
    count = len({row.n for row in read.rows})
    unknowns = terms + fit_limit
    if count <= unknowns:
        where = f", on {read.reading.where(*(row.place for row in read.rows))}" if count else ""
        text = (
            f"A fit of {unknowns} coefficients needs at least {unknowns + 1} levels, and there are "
            f"{count}{where}."
        )
        if (possible := count - 1 - fit_limit) > 0:
            raise Question(text, "terms", [possible], "Add levels")
        raise InputError(text)
    if len(read.rows) > MAX_LEVELS:
        raise Question(f"A fit takes at most {MAX_LEVELS} levels.", "n_range")


def check_order(read: Levels, found: Energies) -> None:
    """Levels rise with n. One that was measured twice must agree with itself."""
    for i, (below, row) in enumerate(zip(read.rows, read.rows[1:])):
        rise = found.energy[i + 1] - found.energy[i]
        if row.n > below.n and rise <= 0:
            raise read.reading.bad_level(
                row.place,
                row.n,
                f"n = {row.n:g} does not lie above n = {below.n:g} on "
                f"{read.reading.where(below.place)}. Check that both belong to one series.",
            )
        allowed = 0 if found.sigma is None else AGREE * np.hypot(*found.sigma[i : i + 2])
        if row.n == below.n and abs(rise) > allowed:
            raise _conflict(read, below, row)


def _conflict(read: Levels, first: Measured, second: Measured) -> InputError:
    """Two energies for one n. An unused column may tell them apart, as F does."""
    text = f"n = {second.n:g} conflicts with {read.reading.where(first.place)}."
    for i, ((key, one), (_, other)) in enumerate(zip(first.others, second.others)):
        kinds = list(dict.fromkeys(row.others[i][1] for row in read.rows))
        if one == other or len(kinds) > len(read.rows) / 2:  # such a column sorts nothing
            continue
        if str(key).lower() in ("j", "f") and is_date(one):
            return InputError(
                read.reading.at(
                    first.place,
                    f"Column “{key}” holds the date {one.split(' 00:')[0]}. A spreadsheet turns a "
                    "fraction such as 1/2 into a date. Format the column as text and type the "
                    "fractions again, or write them as 0.5 and 1.5.",
                )
            )
        cause = f"The two rows differ in column “{key}”, but a fit takes one level for each n."
        instead = "Keep one kind of row"
        if str(key).lower() == "f" and read_halves(one):
            cause = (
                f"Column “{key}” shows that these are hyperfine levels, which the formula does not "
                "describe. For ⁸⁷Sr and ¹⁷¹Yb, use the built-in multichannel models. You can fit "
                "the levels of one F, with the limit fitted too."
            )
            instead = "Replace the levels of each n by their centre of gravity"
        answers = [(key, kind) for kind in kinds]
        return Question(read.reading.at(second.place, f"{text} {cause}"), "only", answers, instead)
    return read.reading.bad_level(second.place, second.n, text)
