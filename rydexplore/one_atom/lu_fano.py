"""The Lu-Fano plot: the quantum defects of all levels with one angular momentum and parity."""

import numpy as np

from ..common.tables import Head, Result, Table, result
from ..common.units import Floats
from .ladder import Ladder
from .ritz import RitzLadder


@result
class LuFano(Result):
    """The levels of one total angular momentum and parity; `chosen` is the place of one of them.

    `defect` is −ν modulo 1, with ν counted from the lowest threshold, and `singlet` each level's
    weight in singlet terms. `states` are names that `Pair` and `Level` take.

    For a single channel, `own_defect` is n − ν along the chosen series, and NaN on any other.
    For a multichannel level it is None.
    """

    states: tuple[str, ...]
    nu: Floats
    defect: Floats
    singlet: Floats
    chosen: int
    own_defect: Floats | None

    def table(self) -> Table:
        return Table.by_column(
            state=self.states, nu=self.nu, defect_modulo_1=self.defect, singlet_weight=self.singlet
        )


def lu_fano(head: Head, ladder: Ladder, n: int) -> LuFano:
    levels = sorted(
        ((x, i) for x in ladder.kin() for i in x.selectable), key=lambda at: at[0].nu[at[1]]
    )
    own_defect = None
    if isinstance(ladder, RitzLadder):
        own_defect = np.array([i - x.nu[i] if x is ladder else np.nan for x, i in levels])
    return LuFano(
        *head,
        states=tuple(x.state(i) for x, i in levels),
        nu=np.array([x.nu[i] for x, i in levels]),
        defect=np.array([-x.orbitals.nu[i].max() % 1 for x, i in levels]),
        singlet=np.array(
            [sum(w for t, w in x.weights(i).items() if t[0] == "1") for x, i in levels], float
        ),
        chosen=levels.index((ladder, n)),
        own_defect=own_defect,
    )
