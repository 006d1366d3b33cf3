"""What the stated errors of the quantum defects do to C5 and C6, by the paper's recipe."""

import numpy as np

from ...common.cache import remembered
from ...common.tables import Result, Table, result
from ...common.units import Floats
from . import dispersion, trust
from .system import System


def unknown(system: System, power: int) -> tuple[str, ...]:
    """The series that matter and come without uncertainties."""
    ladders = system.multiplet.involved(power)
    return tuple(dict.fromkeys(x.label for x in ladders if x.errors is None))


@remembered
def changes(system: System, power: int) -> dict[str, Floats]:
    """How the eigenvalues [n, state] move, as each coefficient is raised by its error."""
    nominal = system.coefficient(power)
    found = {}
    ladders = system.multiplet.involved(power)
    for name in dict.fromkeys(name for ladder in ladders for name in ladder.errors or ()):
        # Follow each eigenvector rather than its label, or a swap would pass for an error.
        matrices = dispersion.matrices(system.multiplet.moved(name), system.n, power)
        found[name] = system.layout.diagonalize(matrices, nominal.vectors)[0] - nominal.values
    return found


def recipe(system: System, power: int, state: int) -> Floats | None:
    """The changes added in quadrature, for each n; None if any series has unknown errors."""
    if not system.coefficient(power).values.any():
        return np.zeros(len(system.n))
    if unknown(system, power):
        return None
    moves = changes(system, power).values()
    return np.sqrt(sum((move[:, state] ** 2 for move in moves), np.zeros(len(system.n))))


@result
class ErrorBudget(Result):
    """Where the uncertainty of one C6 comes from, in GHz µm⁶.

    `parts` holds the known sources, largest first, and `unknown` the series without errors.
    `undetermined` is true when C6 is not defined; `notes` then names the resonance.
    """

    parts: dict[str, float]
    unknown: tuple[str, ...]
    undetermined: bool

    @property
    def total(self) -> float | None:
        return None if self.unknown else float(np.linalg.norm(list(self.parts.values())))

    @property
    def dominant(self) -> str | None:
        """The coefficient that contributes most, if that can be told."""
        return None if self.unknown else next(iter(self.parts), None)

    def table(self) -> Table:
        rows = [*self.parts.items(), *((name, None) for name in self.unknown)]
        return Table.of("source c6_uncertainty_GHz_um6", rows)


def budget(system: System, state: int) -> ErrorBudget:
    parts = {name: abs(float(move[0, state])) for name, move in changes(system, 6).items()}
    cause = system.resonance(state)
    head = system.head()
    if cause and (warning := trust.on_resonance(system.multiplet, cause)) not in system.notes:
        head = system.head(warning)
    return ErrorBudget(
        *head,
        parts=dict(sorted(parts.items(), key=lambda item: -item[1])),
        unknown=unknown(system, 6),
        undetermined=cause is not None,
    )
