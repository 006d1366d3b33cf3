"""Which of the levels read go into a fit, and whether they can be one series."""

from typing import Any

import numpy as np

from ..errors import InputError, number, numbers, whole
from .energies import Energies
from .levelfile import Levels, Measured

MAX_LEVELS = 1000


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
        elif row.value == 0 and read.quantity == "energy" and row.n < 8:
            reason = "it is the ground state"
        else:
            reason = "it repeats another row" if seen.setdefault(row[1:], row) is not row else ""
        if reason:
            read.reading.left_out.append((row.place, reason))
    for row in seen.values():
        try:
            whole(row.n, "n", 1, 1000)
            number(row.value, f"The {read.quantity}")
            number(row.error or 0, "The uncertainty")
        except InputError as error:
            raise read.reading.error(row.place, str(error)) from None
    return sorted(seen.values(), key=lambda row: row.n)


def check_count(read: Levels, unknowns: int) -> None:
    count = len({row.n for row in read.rows})
    if count <= unknowns:
        where = f", on {read.reading.where(*(row.place for row in read.rows))}" if count else ""
        account = " ".join(read.reading.lines())
        raise InputError(
            f"A fit of {unknowns} coefficients needs at least {unknowns + 1} levels, and there are "
            f"{count}{where}. Add some, or fit fewer terms. {account}".strip()
        )
    if len(read.rows) > MAX_LEVELS:
        raise InputError(f"A fit takes at most {MAX_LEVELS} levels. Choose a range of n.")


def check_order(read: Levels, found: Energies) -> None:
    """Levels rise with n. One that was measured twice must agree with itself."""
    for i, (below, row) in enumerate(zip(read.rows, read.rows[1:])):
        rise, other = found.energy[i + 1] - found.energy[i], read.reading.where(below.place)
        if row.n > below.n and rise <= 0:
            raise read.reading.error(
                row.place,
                f"n = {row.n:g} does not lie above n = {below.n:g} on {other}. Check both, and "
                "that they belong to one series.",
            )
        allowed = 0 if found.sigma is None else 5 * np.hypot(*found.sigma[i : i + 2])
        if row.n == below.n and abs(rise) > allowed:
            raise read.reading.error(
                row.place, f"n = {row.n:g} conflicts with {other}. Keep one, or exclude this n."
            )
