"""The errors that rydexplore raises, and the checks on numbers that users pass in."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAX_POINTS = 20_000  # the longest array of distances, angles or fields


class InputError(ValueError):
    """The request is impossible or malformed. The message says what would work."""


class MissingDataError(InputError):
    """The request makes sense, but the data set lacks levels that it needs."""


def number(value: Any, name: str, low: float = -math.inf, high: float = math.inf) -> float:
    """`value` as a finite float between `low` and `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) < 1e300:
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    if not low <= float(value) <= high:
        raise InputError(f"{name} must be from {low:g} to {high:g}, not {float(value):g}.")
    return float(value)


def whole(value: Any, name: str, low: int, high: int) -> int:
    """`value` as an int between `low` and `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or value not in range(low, high + 1):
        shown = value if isinstance(value, Real) else repr(value)
        raise InputError(f"{name} must be a whole number from {low} to {high}, not {shown}.")
    return int(float(value))


def numbers(
    values: Any, name: str, low: float = -math.inf, high: float = math.inf
) -> NDArray[np.float64]:
    """`values` as a new array (0-d or 1-d) of finite floats between `low` and `high`."""
    try:
        if isinstance(values, range):
            values = values[: MAX_POINTS + 1]
        array = np.asarray(values)
        if array.dtype.kind not in "iuf":
            raise TypeError
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a real number or a list of real numbers.") from None
    if array.ndim > 1 or not 0 < array.size <= MAX_POINTS:
        raise InputError(
            f"{name} must be one number or a flat list of 1 to {MAX_POINTS} numbers, "
            f"not an array of shape {array.shape}."
        )
    for extreme in (array.min(), array.max()):
        number(float(extreme), name, low, high)
    return array.astype(float)
