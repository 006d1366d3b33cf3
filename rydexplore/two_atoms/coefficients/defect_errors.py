"""What the errors of the quantum defects do to a Förster defect."""

from collections.abc import Sequence

import numpy as np

from ...one_atom.ladder import Ladder
from ...units import Floats, Ints
from .dispersion import Steps
from .multiplet import Multiplet

Levels = Sequence[tuple[Ladder, Ints | int]]


def defect_errors(
    multiplet: Multiplet, n: Ints, one: Steps, two: Steps, *at: Ints | int
) -> Floats | None:
    """The uncertainty in GHz of the Förster defects `at` [row, i, j], or None if it is unknown."""
    row, i, j = at
    through = [(one.ladder, one.n[row, i]), (two.ladder, two.n[row, j])]
    return energy_error(through, [(multiplet.a, n[row]), (multiplet.b, n[row] + multiplet.offset)])


def energy_error(plus: Levels, minus: Levels) -> Floats | None:
    """The uncertainty of Σ E(plus) − Σ E(minus), in which levels of one ladder move together."""
    levels = [(sign, *level) for sign, some in ((1, plus), (-1, minus)) for level in some]
    variance = np.zeros(np.broadcast(*(at for *_, at in levels)).shape)
    for ladder in dict.fromkeys(ladder for _, ladder, _ in levels):
        if (variations := ladder.variations()) is None:
            return None
        for atom in variations.values():
            move = ladder.within(atom).energy - ladder.energy
            variance += sum(sign * move[at] for sign, owner, at in levels if owner is ladder) ** 2
    return np.sqrt(variance)
