"""The errors that rydexplore raises, and the checks on numbers that users pass in."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAX_POINTS = 20_000  # the longest array of distances, angles or fields
MIN_WINDOW = 1e-9  # GHz: the least height of a window
MAX_WINDOW = 1e4  # and its furthest end


class InputError(ValueError):
    """The request is impossible or malformed. The message says what would work."""


class MissingDataError(InputError):
    """The request makes sense, but the data set lacks levels that it needs."""

    lack = ""  # for `unavailable`: the words that follow the name of the quantity
    advice = ""  # and those that hold only for C6


class ConvergenceWarning(Warning):
    """A number is returned that has not converged. The message says where and why."""


def unavailable(quantity: str, lack: str, advice: str = "") -> MissingDataError:
    """The error for a quantity of a series, which `said_of` can say of another quantity."""
    error = MissingDataError(f"{quantity} {lack} {advice}".rstrip())
    error.lack = lack
    error.advice = advice
    return error


def said_of(quantity: str, error: MissingDataError) -> MissingDataError:
    """An error about C6, said of another quantity that needs the same levels."""
    return unavailable(quantity, error.lack) if error.lack else error


def shown(value: Any) -> str:
    """A user's value for a message, short however large it is."""
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of over 30 digits"
    text = str(value) if isinstance(value, Real) else repr(value)
    return text if len(text) <= 60 else text[:59] + "…"


def _finite(value: Any) -> bool:
    try:
        return abs(float(value)) < 1e300
    except OverflowError:
        return False


def number(value: Any, name: str, low: float = -math.inf, high: float = math.inf) -> float:
    """`value` as a finite float between `low` and `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not _finite(value):
        raise InputError(f"{name} must be a finite number, not {shown(value)}.")
    if not low <= float(value) <= high:
        raise InputError(f"{name} must be from {low:g} to {high:g}, not {float(value):g}.")
    return float(value)


def energy_window(window: Any) -> tuple[float, float] | None:
    """(low, high) in GHz, or None."""
    if window is None:
        return None
    ends = numbers(window, "window (GHz)", -MAX_WINDOW, MAX_WINDOW)
    if ends.shape != (2,) or ends[1] - ends[0] < MIN_WINDOW:
        raise InputError(
            "window must be two energies in GHz, the lower first and at least 1 Hz apart, "
            f"like (-1, 2), not {shown(window)}."
        )
    return float(ends[0]), float(ends[1])


def whole(value: Any, name: str, low: int, high: int) -> int:
    """`value` as an int between `low` and `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or value not in range(low, high + 1):
        raise InputError(f"{name} must be a whole number from {low} to {high}, not {shown(value)}.")
    return int(float(value))


def numbers(
    values: Any, name: str, low: float = -math.inf, high: float = math.inf, flat: bool = True
) -> NDArray[np.float64]:
    """`values` as a new array of finite floats between `low` and `high`: 0-d or 1-d, if `flat`."""
    try:
        if flat and isinstance(values, range):
            values = values[: MAX_POINTS + 1]
        array = np.asarray(values)
        if array.dtype.kind not in "iuf":
            raise TypeError
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a real number or a list of real numbers.") from None
    if flat and (array.ndim > 1 or not 0 < array.size <= MAX_POINTS):
        raise InputError(
            f"{name} must be one number or a flat list of 1 to {MAX_POINTS} numbers, "
            f"not an array of shape {array.shape}."
        )
    for extreme in (array.min(), array.max()) if array.size else ():
        number(float(extreme), name, low, high)
    return array.astype(float)


def flag(value: object, name: str) -> bool:
    if not isinstance(value, bool | np.bool_ | int) or value not in (0, 1):
        raise InputError(f"{name} must be True or False, not {shown(value)}.")
    return bool(value)
