"""Where C6 is not defined, because a Förster defect is too near zero. All that shows a C6 asks.

An intermediate pair p adds the part −|⟨p|V|ψ⟩|²/Δₚ to the C6 of the state ψ. It is a *suspect* if
Δₚ cannot be told from zero, so that its part could have any size and either sign. C6 is not defined
where suspects give most of it. A smaller suspect only widens the interval.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...common.units import Bools, Floats, Ints
from ...one_atom.ladder import Rung
from . import dispersion
from .defect_errors import defect_errors
from .dispersion import Coefficient
from .multiplet import Multiplet

RESONANT_DEFECT = 0.005  # GHz: measured levels scatter about the best models by as much
MAX_SUSPECT_SHARE = 0.5  # of C6. Beyond it, the suspects outweigh all other pairs together


class Suspect(NamedTuple):
    """An intermediate pair whose Förster `defect` is too near zero; with its `error`, in GHz."""

    levels: tuple[Rung, Rung]
    defect: float
    error: float | None

    @property
    def is_resonant(self) -> bool:
        """Whether the defect is small in itself, and not just beside its error."""
        return abs(self.defect) <= RESONANT_DEFECT


def is_suspect(defect: Floats | float, error: Floats | float | None) -> Bools:
    return np.abs(defect) <= np.maximum(RESONANT_DEFECT, 0.0 if error is None else error)


def outweighs(suspect_part: Floats | float, c6: Floats | float) -> Bools:
    return suspect_part > MAX_SUSPECT_SHARE * np.abs(c6)


class Doubts:
    """The suspects of a pair. `parts` is the size of what they add to each C6, as [n, state]."""

    def __init__(self, multiplet: Multiplet, n: Ints, c6: Coefficient) -> None:
        self._found = list(_suspects(multiplet, n, c6))
        self.parts = np.zeros(c6.values.shape)
        for row, _, parts in self._found:
            self.parts[row] += parts

    def cause(self, weights: Floats, row: int = 0) -> Suspect:
        """The one that adds most to a mixture of the states, with these weights."""
        sizes = {suspect: weights @ parts for at, suspect, parts in self._found if at == row}
        return max(sizes, key=sizes.__getitem__)


def _suspects(
    multiplet: Multiplet, n: Ints, c6: Coefficient
) -> Iterator[tuple[int, Suspect, Floats]]:
    """Each with its place in `n`, and the size of its part in the C6 of each state."""
    for one, two, defects, paths in dispersion.channels(multiplet, n):
        errors = defect_errors(multiplet, n, one, two)
        for row, i, j in np.argwhere(is_suspect(defects, errors)).tolist():
            defect = float(defects[row, i, j])
            error = None if errors is None else float(errors[row, i, j])
            matrix = np.asarray(sum(path.coupling[row, i, j] * path.angular for path in paths))
            parts = multiplet.layout.expectation(matrix, c6.vectors[[row]])[0] / defect
            yield row, Suspect((one.level(row, i), two.level(row, j)), defect, error), np.abs(parts)
