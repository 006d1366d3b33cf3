"""Förster resonances: the n at which an intermediate pair crosses the pair itself (Figure 7)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.arrays import runs
from ...common.tables import Found, Result, Table, result
from ...common.text import span
from ...common.units import Floats, Ints, Range
from . import dispersion
from .defect_errors import defect_errors
from .dispersion import Steps
from .system import System

MIN_EFFECT = 0.001


@dataclass(frozen=True, eq=False)
class Resonance:
    """A Förster defect that changes sign.

    `n` is the whole n nearest to the crossing, `channel` the intermediate pair there, and `defect`
    its Förster defect in GHz. `effect` is the channel's largest contribution to a C6 at that n,
    over the largest |C6| that all other channels give. `n_range` holds the first and last searched
    n to which the uncertainties let the resonance move, or None if they are unknown.
    """

    n: float
    crossing: float
    channel: str
    defect: float
    defect_uncertainty: float | None
    n_range: Range | None
    effect: float


@result
class Resonances(Result, Found[Resonance]):
    """A sequence of `Resonance`, strongest first.

    `defect` is the Förster defect against `n`, in GHz, of `channel`: the strongest resonance, or
    if there is none the channel that contributes most.
    """

    found: tuple[Resonance, ...]
    n: Ints
    channel: str
    defect: Floats
    defect_uncertainty: Floats | None

    def table(self) -> Table:
        names = "n intermediate_pair defect_GHz defect_uncertainty_GHz n_allowed effect"
        rows = []
        for r in self:
            allowed = r.n_range and span(r.n_range)
            rows.append((r.n, r.channel, r.defect, r.defect_uncertainty, allowed, r.effect))
        return Table.of(names, rows)

    def defect_table(self) -> Table:
        return Table.by_column(
            n=self.n,
            intermediate_pair=self.channel,
            defect_GHz=self.defect,
            defect_uncertainty_GHz=self.defect_uncertainty,
        )


class Track(NamedTuple):
    """One intermediate pair, followed along a scan."""

    one: Steps
    two: Steps
    i: int
    j: int

    @property
    def defect(self) -> Floats:
        return self.one.energy[:, self.i] + self.two.energy[:, self.j]

    def errors(self, system: System) -> Floats | None:
        every = defect_errors(system.multiplet, system.n, self.one, self.two)
        return None if every is None else every[:, self.i, self.j]


class Crossing(NamedTuple):
    """A defect that changes sign between rows `before` and `before` + 1 of a scan."""

    track: Track
    before: int
    nearest: int
    contribution: Floats  # to each state, at rows `before` and `before` + 1
    effect: float


def crossings(system: System) -> list[Crossing]:
    """Every sign change of a Förster defect between neighbouring n, largest effect first.

    They are not kept, since those of one scan of ⁸⁷Sr take tens of MB.
    """
    c6 = system.coefficient(6)
    found = []
    weights: dict[int, Floats] = {}  # many channels share an angular matrix
    for one, two, defect, paths in dispersion.channels(system.multiplet, system.n):
        left = defect[:-1]
        right = defect[1:]
        flips = ((left > 0) != (right > 0)) & (np.maximum(left, right) < np.inf)
        for row, i, j in np.argwhere(flips).tolist():
            rows = slice(row, row + 2)
            shares = np.zeros((2, c6.values.shape[1]))
            for coupling, angular in paths:
                if id(angular) not in weights:
                    weights[id(angular)] = system.layout.expectation(angular, c6.vectors)
                radial = coupling[rows, i, j] / defect[rows, i, j]
                shares -= radial[:, None] * weights[id(angular)][rows]
            side = int(np.abs(defect[rows, i, j]).argmin())
            background = np.abs(c6.values[row + side] - shares[side]).max()
            if effect := float(np.abs(shares[side]).max() / background):
                found.append(Crossing(Track(one, two, i, j), row, row + side, shares, effect))
    return sorted(found, key=lambda crossing: -crossing.effect)


def _steadiest(system: System) -> Track:
    """The intermediate pair whose least contribution along the scan is largest."""
    best = []
    vectors = system.coefficient(6).vectors
    for one, two, defect, paths in dispersion.channels(system.multiplet, system.n):
        weight = system.layout.expectation(paths[0].angular, vectors).max(axis=1)
        sizes = (paths[0].coupling / np.abs(defect) * weight[:, None, None]).min(axis=0)
        i, j = np.unravel_index(sizes.argmax(), sizes.shape)
        best.append((sizes.max(), Track(one, two, int(i), int(j))))
    return max(best, key=lambda item: item[0])[1]


def search(system: System, min_effect: float) -> Resonances:
    multiplet = system.multiplet
    strong = [c for c in crossings(system) if c.effect >= min_effect]
    track = strong[0].track if strong else _steadiest(system)
    errors = track.errors(system)
    exists = np.isfinite(track.defect)
    names = (
        multiplet.beside(steps.ladder, int((steps.n[:, step] - system.n)[exists][0]))
        for steps, step in ((track.one, track.i), (track.two, track.j))
    )
    return Resonances(
        multiplet.title(),
        system.dataset,
        system.notes,
        found=tuple(_describe(system, crossing) for crossing in strong),
        n=multiplet.a.position[system.n[exists]],
        channel=" + ".join(names),
        defect=track.defect[exists],
        defect_uncertainty=None if errors is None else errors[exists],
    )


def _describe(system: System, crossing: Crossing) -> Resonance:
    track = crossing.track
    row = crossing.before
    nearest = crossing.nearest
    defect = track.defect
    errors = track.errors(system)
    n = system.multiplet.a.position[system.n].tolist()
    n_range = None
    if errors is not None:
        allowed = np.abs(defect) <= errors
        allowed[nearest] = True
        first, after = next(run for run in runs(allowed) if run[1] > nearest)
        n_range = n[first], n[after - 1]
    levels = track.one.level(nearest, track.i), track.two.level(nearest, track.j)
    fraction = defect[row] / (defect[row] - defect[row + 1])
    return Resonance(
        n=n[nearest],
        crossing=float(n[row] + fraction * (n[row + 1] - n[row])),
        channel=system.multiplet.name_of(*levels),
        defect=float(defect[nearest]),
        defect_uncertainty=None if errors is None else float(errors[nearest]),
        n_range=n_range,
        effect=crossing.effect,
    )
