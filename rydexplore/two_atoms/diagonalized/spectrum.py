"""Every line of the pair within a window of energies, against the distance."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...solver import window as solver
from ...solver.slices import Window
from ...solver.spectrum import Family, Spectrum
from ...tables import Table
from ...units import Bools, Floats
from .basis import x_of
from .curves import FAINTEST
from .problem import Problem

if TYPE_CHECKING:
    from .potential import Potential

MAX_DISTANCES = 1000
# The weight that may lie on lines which a larger basis might visibly move. That estimate is
# cautious: at this value, the weight blurred over 2 % of the frame is off by 0.1 at most.
DOUBTFUL = 0.3
PALE = (
    "The pale lines are other pair states, which do not overlap with the chosen state. The basis "
    "is chosen for that state, so a larger basis would move these lines and add more. Only their "
    "energies at large R are certain."
)


@dataclass(frozen=True, eq=False, repr=False)
class PairSpectrum(Spectrum):
    """A `Spectrum` over the distances `r`, in a basis of `basis_size` pair states.

    `converged` is false where a larger basis would visibly move the weight.
    """

    r: Floats
    converged: Bools
    basis_size: int
    _potential: Callable[[], "Potential"]

    @cached_property
    def potential(self) -> "Potential":
        """The shift and the perturbative laws, at the same distances."""
        return self._potential()

    def table(self) -> Table:
        return Table.of("curve r_um shift_GHz overlap", self._rows())

    def _named_table(self) -> Table:
        """With the pair of levels that leads in each line that has weight."""
        rows = []
        for line, r, shift, overlap in sorted(self._rows(), key=lambda row: row[1]):
            parts = self.states(r, int(line) - 1) if overlap > FAINTEST else {"": 1.0}
            rows.append((line, r, shift, overlap, next(iter(parts), "many")))
        return Table.of("curve r_um shift_GHz overlap leading_pair", sorted(rows))


def spectrum(
    problem: Problem,
    distances: Floats,
    windows: Floats | Window,
    potential: Callable[[], "Potential"],
    size: int | None = None,
) -> PairSpectrum:
    """`windows` is one window, or one for each of the distinct distances from the largest on."""
    r, back = falling(distances)
    each = np.broadcast_to(windows, (len(r), 2))
    parts = problem.parts(size or problem.picture_size, r)
    families = [
        Family(solver.solve(basis.h, x_of(r), state, each, basis.error), basis.pair, basis.name)
        for basis, state in parts
    ]
    doubtful = np.sum([family.lines.doubtful for family in families], axis=0)
    converged = np.cumsum(doubtful > DOUBTFUL) == 0  # further in it can only get worse
    notes = [PALE, *dict.fromkeys(note for basis, _ in parts for note in basis.notes)]
    if not converged.all():
        notes.insert(
            0,
            f"Inside R = {r[~converged][0]:.3g} µm the overlaps have not converged: the state "
            "spreads over more pair states than the basis has.",
        )
    return PairSpectrum(
        *problem.head(*notes),
        window=(float(each[:, 0].min()), float(each[:, 1].max())),
        _families=families,
        _axis=r,
        _back=back,
        r=distances,
        converged=converged[back],
        basis_size=sum(len(basis.h) for basis, _ in parts),
        _potential=potential,
    )


def falling(distances: Floats) -> tuple[Floats, np.ndarray]:
    """The distinct distances from the largest on, and the place among those of each given one."""
    negative, back = np.unique(-distances, return_inverse=True)
    return -negative, back.reshape(distances.shape)
