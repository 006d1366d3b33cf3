"""The intermediate pair states behind one C6 (the paper's Figure 1)."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ...common.progress import checkpoint
from ...common.tables import Result, Table, result
from ...common.units import Floats
from . import dispersion
from .defect_errors import defect_errors
from .dispersion import Channel, Steps
from .system import System

MOST = 10_000  # intermediate pairs that are listed


@result
class Channels(Result):
    """Intermediate pair states, ranked by the size of their contribution to one C6.

    `contribution` is in GHz µm⁶. `defect`, E(intermediate) − E(pair), and its uncertainty are in
    GHz; NaN in `defect_uncertainty` marks an unknown one.
    """

    K: float
    omega: float
    names: tuple[str, ...]
    families: tuple[str, ...]  # the two series of each, such as '¹S₀ + ¹D₂'
    contribution: Floats
    defect: Floats
    defect_uncertainty: Floats

    @property
    def running_sum(self) -> Floats:
        return np.cumsum(self.contribution)

    def table(self) -> Table:
        return Table.by_column(
            intermediate_pair=self.names,
            defect_GHz=self.defect,
            defect_uncertainty_GHz=self.defect_uncertainty,
            contribution_GHz_um6=self.contribution,
            running_sum_GHz_um6=self.running_sum,
        )


def contributions(
    system: System, state: int, only_exchange: bool = False
) -> Iterator[tuple[Channel, Floats]]:
    """Each channel, with the part [n, step 1, step 2] of each of its pairs in one C6."""
    vector = system.coefficient(6).vectors[:, state, : len(system.layout.block_of(state))]
    for channel in dispersion.channels(system.multiplet, system.n):
        strength = np.zeros(channel.defect.shape)
        for path in channel.paths[only_exchange:]:  # the first leads back to the pair itself
            weight = (vector @ system.layout.block(path.angular, state) * vector).sum(axis=1)
            strength += np.where(np.abs(weight) > 1e-15, weight, 0)[:, None, None] * path.coupling
        yield channel, -strength / channel.defect


def exchange_part(system: System, state: int) -> Floats:
    """The exchange C6 for each n; zero if nothing can be exchanged."""
    parts = (x.sum(axis=(1, 2)) for _, x in contributions(system, state, only_exchange=True))
    return np.sum(list(parts), axis=0) * system.multiplet.symmetry + 0.0  # never −0


def ranked(system: System, state: int) -> Channels:
    sides: list[tuple[Steps, Steps]] = []
    columns = []
    for channel, parts in contributions(system, state):
        checkpoint()
        i, j = np.nonzero(parts[0])
        errors = defect_errors(system.multiplet, system.n, channel.one, channel.two)
        errors = np.full(len(i), np.nan) if errors is None else errors[0, i, j]
        columns.append([parts[0, i, j], channel.defect[0, i, j], errors, 0 * i + len(sides), i, j])
        sides.append((channel.one, channel.two))
    every = np.concatenate(columns, axis=1)
    every = every[:, np.argsort(-np.abs(every[0]), kind="stable")[:MOST]]
    places = every[3:].astype(int).T.tolist()
    name_of = system.multiplet.name_of
    name = cache(lambda channel, side, step: name_of(sides[channel][side].level(0, step)))
    families = [f"{one.ladder.symbol} + {two.ladder.symbol}" for one, two in sides]
    return Channels(
        *system.head(*system.notes_on_c6(state)),
        *system.layout.labels[state],
        tuple(f"{name(channel, 0, i)} + {name(channel, 1, j)}" for channel, i, j in places),
        tuple(families[channel] for channel, _, _ in places),
        *every[:3],
    )
