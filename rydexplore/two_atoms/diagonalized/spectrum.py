"""Every line of the pair within a window of energies, against the distance."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...common.notes import Kind
from ...common.tables import Table, result
from ...common.units import Bools, Floats
from ...solver.slices import Window
from ...solver.spectrum import Spectrum
from .potential import Potential
from .problem import Eigenproblem, every_line, falling

MAX_DISTANCES = 1000
# The weight that may lie on lines which a larger basis might visibly move. That estimate is
# cautious: at this value, the weight blurred over 2 % of the window is off by 0.1 at most.
MAX_DOUBTFUL_WEIGHT = 0.3
MAX_ISOLATED_SHARE = 0.035  # of the distances. Doubt at so few only marks narrow crossings
PALE = Kind.CONVERGENCE.remark(
    "The pale lines are other pair states, which do not overlap with the chosen state. The basis "
    "is chosen for that state, so a larger basis would move these lines and add more. Only their "
    "energies at large R are certain."
)


@result
class PairSpectrum(Spectrum):
    """A `Spectrum` over the distances `r`, in a basis of `basis_size` pair states.

    `converged` is false where a larger basis would visibly move the weight.
    """

    r: Floats
    converged: Bools
    basis_size: int
    _potential: Callable[[], Potential]

    @cached_property
    def potential(self) -> Potential:
        """The shift and the perturbative laws, at the same distances."""
        return self._potential()

    def table(self) -> Table:
        return Table.of("curve r_um shift_GHz overlap", self.rows())


def spectrum(
    problem: Eigenproblem,
    distances: Floats,
    windows: Floats | Window,
    potential: Callable[[], Potential],
    size: int | None = None,
) -> PairSpectrum:
    """`windows` is one window, or one for each of the distinct distances from the largest on."""
    r, back = falling(distances)
    each = np.broadcast_to(windows, (len(r), 2))
    parts = problem.parts(size or problem.spectrum_size, r)
    symmetries = every_line(parts, r, each)
    doubtful = np.sum([symmetry.lines.doubtful for symmetry in symmetries], axis=0)
    # Once that doubt has set in, it can only get worse further in.
    converged = np.cumsum(doubtful > MAX_DOUBTFUL_WEIGHT) <= MAX_ISOLATED_SHARE * len(r)
    notes = [PALE, *dict.fromkeys(note for basis, _ in parts for note in basis.notes)]
    if not converged.all():
        where = f"Inside R = {r[~converged][0]:.3g} µm the overlaps have not converged"
        cause = "the state spreads over more pair states than the basis has"
        notes.insert(0, Kind.CONVERGENCE.remark(f"{where}: {cause}."))
    return PairSpectrum(
        *problem.system.head(*notes),
        window=(float(each[:, 0].min()), float(each[:, 1].max())),
        symmetries=symmetries,
        axis=r,
        back=back,
        r=distances,
        converged=converged[back],
        basis_size=sum(len(basis.h) for basis, _ in parts),
        _potential=potential,
    )
