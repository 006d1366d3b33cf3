"""Uncertainties by the paper's recipe: move each coefficient by its error, add in quadrature."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..atoms.series import Series
from ..tables import Result, Table
from ..units import Floats, Ints
from . import dispersion
from .coverage import involved
from .manifold import Manifold, Side


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The labelled eigenvalues [n, state] and eigenvectors of c3, c5 or c6."""

    matrices: Floats
    values: Floats
    vectors: Floats


def spectrum(manifold: Manifold, n: Ints, power: int) -> Spectrum:
    matrices = dispersion.matrices(manifold, n, power)
    return Spectrum(matrices, *manifold.layout.diagonalize(matrices))


def unknown_errors(manifold: Manifold, power: int) -> tuple[str, ...]:
    """The series that matter and come without uncertainties."""
    return tuple(s.label for s in involved(manifold, power) if s.series.variations is None)


@lru_cache(maxsize=32)
def _variants(manifold: Manifold, power: int) -> dict[str, Manifold]:
    return {
        f"{name} of {side.label}": manifold.with_series(side.atom.symbol, series)
        for side in involved(manifold, power)
        for name, series in (side.series.variations or {}).items()
    }


def changes(manifold: Manifold, n: Ints, power: int, nominal: Spectrum) -> dict[str, Floats]:
    """How the eigenvalues [n, state] move with each coefficient whose error is known."""
    # Follow each eigenvector rather than its label, or a swap of labels would pass for an error.
    return {
        name: manifold.layout.diagonalize(dispersion.matrices(varied, n, power), nominal.vectors)[0]
        - nominal.values
        for name, varied in _variants(manifold, power).items()
    }


def errors(manifold: Manifold, n: Ints, power: int, nominal: Spectrum) -> Floats | None:
    """The uncertainty [n, state], or None if that of any series is unknown."""
    if not nominal.values.any():
        return np.zeros_like(nominal.values)
    if unknown_errors(manifold, power):
        return None
    moves = changes(manifold, n, power, nominal).values()
    return np.sqrt(sum((move**2 for move in moves), np.zeros_like(nominal.values)))


def defect_errors(manifold: Manifold, n: Ints, channel: dispersion.Channel) -> Floats | None:
    """The uncertainty of a channel's Förster defects in GHz, or None if it is unknown."""
    levels: list[tuple[int, Side, Ints]] = [
        (1, channel.one.side, channel.one.n[:, :, None]),
        (1, channel.two.side, channel.two.n[:, None, :]),
        (-1, manifold.a, n[:, None, None]),
        (-1, manifold.b, n[:, None, None] + manifold.offset),
    ]
    variance = np.zeros(channel.defect.shape)
    for side in dict.fromkeys(side for _, side, _ in levels):
        series: Series = side.series
        if series.variations is None:
            return None
        for varied in series.variations.values():
            move = np.nan_to_num(side.atom.energy(varied.nu) - side.atom.energy(series.nu))
            variance += sum(sign * move[at] for sign, owner, at in levels if owner == side) ** 2
    return np.sqrt(variance)


@dataclass(frozen=True, eq=False, repr=False)
class ErrorBudget(Result):
    """Where the uncertainty of one C6 comes from, in GHz µm⁶.

    `parts` holds the known sources, largest first, and `unknown` the series without published
    errors. `undetermined` is true when a Förster defect that matters is within its own
    uncertainty of zero; `notes` then names it.
    """

    value: float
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
