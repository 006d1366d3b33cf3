"""Where C6 is not defined, because a Förster defect is too near zero. Words and plots both ask.

An intermediate pair p adds the part −|⟨p|V|ψ⟩|²/Δₚ to the C6 of the state ψ. That C6 is

- *resonant*, if one pair with |Δₚ| ≤ `MODEL_ERROR` gives most of it;
- *undetermined*, if one with |Δₚ| within its own error gives a part that matters.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...one_atom.ladder import Ladder
from ...units import Bools, Floats, Ints
from . import dispersion
from .defect_errors import defect_errors
from .dispersion import Coefficient
from .multiplet import Multiplet

MODEL_ERROR = 0.005  # GHz: measured levels scatter about the best models by as much
MIN_DOUBTFUL_SHARE = 0.01  # of C6: about the error that the quantum defects give it elsewhere
MIN_RESONANT_SHARE = 0.5  # of C6: that one pair then outweighs all others


class Suspect(NamedTuple):
    """An intermediate pair with a Förster defect near zero, at the n of one `row`."""

    row: int
    levels: list[tuple[Ladder, int]]
    defect: float  # GHz
    error: float | None  # of that defect
    resonant_part: Floats  # the size of its part in each C6; zero unless it is resonant
    doubtful_part: Floats  # the same; zero unless the sign of the defect is in doubt


class Doubts(NamedTuple):
    """The verdicts as [n, state], and the pairs behind them."""

    resonant: Bools
    undetermined: Bools
    suspects: list[Suspect]
    resonances: list[Suspect]  # those that give most of the largest C6


def doubts(multiplet: Multiplet, n: Ints, c6: Coefficient) -> Doubts:
    sizes, suspects = np.abs(c6.values), list(_suspects(multiplet, n, c6))
    resonant, undetermined = np.zeros((2, *sizes.shape), bool)
    for x in suspects:
        resonant[x.row] |= x.resonant_part > MIN_RESONANT_SHARE * sizes[x.row]
        undetermined[x.row] |= x.doubtful_part > MIN_DOUBTFUL_SHARE * sizes[x.row]
    # A state whose C6 is small beside the others' does not make the pair resonant.
    least = MIN_RESONANT_SHARE * sizes.max(axis=1)
    resonances = [x for x in suspects if x.resonant_part.max() > least[x.row]]
    has_resonance = np.isin(np.arange(len(n)), [x.row for x in resonances])
    return Doubts(resonant & has_resonance[:, None], undetermined, suspects, resonances)


def _suspects(multiplet: Multiplet, n: Ints, c6: Coefficient) -> Iterator[Suspect]:
    for one, two, defect, paths in dispersion.channels(multiplet, n):
        gap = np.abs(defect)
        errors = defect_errors(multiplet, n, one, two, *np.ix_(*map(np.arange, gap.shape)))
        is_resonant = gap <= MODEL_ERROR
        is_doubtful = is_resonant if errors is None else gap <= errors
        for at in map(tuple, np.argwhere(is_resonant | is_doubtful).tolist()):
            row, i, j = at
            matrix = np.asarray(sum(path.coupling[at] * path.angular for path in paths))
            part = np.abs(multiplet.layout.expectation(matrix, c6.vectors[[row]])[0]) / gap[at]
            error = None if errors is None else float(errors[at])
            parts = part * is_resonant[at], part * is_doubtful[at]
            yield Suspect(row, [one.level(row, i), two.level(row, j)], defect[at], error, *parts)


def may_be_resonant(multiplet: Multiplet, n: int) -> bool:
    """A quick test by the energies alone, which most pairs fail."""
    gaps = [_gaps(ladder, rung) for ladder, rung in dict.fromkeys(multiplet.levels(n))]
    return bool((np.abs(np.add.outer(gaps[0], gaps[-1])) <= MODEL_ERROR).any())


def _gaps(ladder: Ladder, n: int) -> Floats:
    """From a level to each of those in the sum for C6, in GHz."""
    rungs = [(x, x.around(ladder, np.array([n]), dispersion.STEPS)[0]) for x in ladder.partners()]
    return np.concatenate([partner.energy[at] for partner, at in rungs]) - ladder.energy[n]
