"""Small things to do with arrays and runs of numbers."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

T = TypeVar("T", bound=tuple)


def take(record: T, which: Any) -> T:
    """The same places of each array in a named tuple."""
    return type(record)(*(array[which] for array in record))


def decades(digits: tuple[int, ...], first: int, count: int) -> list[float]:
    """Round numbers with these two leading digits, in `count` decades from 10**`first` on.

    >>> decades((10, 25), first=-1, count=2)
    [0.1, 0.25, 1.0, 2.5]
    """
    return [float(f"{x}e{first + i - 1}") for i in range(count) for x in digits]


def runs(chosen: ArrayLike) -> list[list[int]]:
    """The first index of each run of true values, and the one after its last.

    >>> runs([True, True, False, True])
    [[0, 2], [3, 4]]
    """
    return np.flatnonzero(np.diff(np.r_[0, chosen, 0])).reshape(-1, 2).tolist()
