"""The levels around some states of one atom, from which bases are made."""

from functools import cache, cached_property

import numpy as np

from ..common.cache import kept, remembered
from ..common.errors import MissingDataError
from ..common.units import Floats, Ints
from . import angular, orbitals
from .ladder import Ladder, Rung
from .orbitals import Operator, Orbitals
from .series import N_TOP

DIRECT_NU_RANGE = 15.0  # in ν, for the ladders one dipole step away: as far as in the sum for C6
NU_RANGE = 8.0  # for the others
STEPS = 5  # dipole steps
MOST = 520  # levels; where there are more, those far in ν and in steps are left out

Sublevels = tuple[Ints, Floats | float]  # some levels, and the M of each or of all


@cache
def _angular_table(js: tuple[float, ...], k: int, expansion: bool) -> Floats:
    block = angular.multipole if expansion else angular.tensor
    return np.block([[block(to, start, k) for start in js] for to in js])


class Neighbours:
    """Arrays run over the levels: `ladder` is a place in `ladders`, and `n` a rung of that."""

    def __init__(self, *centres: Rung, reach: float = NU_RANGE, most: int = MOST) -> None:
        found = [ladder.nearby(STEPS) for ladder, _ in centres]
        self.ladders = list(dict.fromkeys(x for ladders, _ in found for x in ladders))
        own = np.array([ladder.nu[n] for ladder, n in centres])
        self.left_out = [name for _, names in found for name in names] + self._edges(own)
        direct = {x for ladder, _ in centres for x in _partners(ladder)}
        limit = np.array([DIRECT_NU_RANGE if x in direct else reach for x in self.ladders])[:, None]
        distance = np.abs(np.array([x.nu for x in self.ladders])[..., None] - own).min(axis=-1)
        self.ladder, self.n = np.nonzero(distance <= limit)
        ls = np.array([max(orbit.l for orbit in x.orbitals.orbits) for x in self.ladders])
        own_l = min(orbit.l for ladder, _ in centres for orbit in ladder.orbitals.orbits)
        if len(self.n) > most:
            cost = distance / limit + 0.07 * np.maximum(ls - own_l - 1, 0)[:, None]
            kept = np.sort(np.argsort(cost[self.ladder, self.n])[:most])
            self.ladder = self.ladder[kept]
            self.n = self.n[kept]
        # The outermost levels, in L or in ν. If these matter, the set is too small.
        ends = np.diff(self.ladder, prepend=-1, append=-1) != 0
        self.edge = ends[:-1] | ends[1:] | (ls[self.ladder] == ls[self.ladder].max())
        self.energy = np.array([x.energy for x in self.ladders])[self.ladder, self.n]
        self.J = np.array([x.J for x in self.ladders], dtype=float)[self.ladder]
        self.parity = np.array([x.parity for x in self.ladders])[self.ladder]
        self.spacing = min(ladder.spacing(n) for ladder, n in centres)

    def _edges(self, own: Floats) -> list[str]:
        """Where a ladder ends close to the states."""
        edges = []
        for x in self.ladders:
            first = x.rungs[0]
            last = x.rungs[-1]
            if own.min() - x.nu[first] < 3:
                edges.append(f"{x.label} below {x.variable} = {x.position[first]}")
            if x.nu[last] - own.max() < 3 and last < N_TOP:
                edges.append(f"{x.label} above {x.variable} = {x.position[last]}")
        return edges

    def find(self, ladder: Ladder, n: int) -> int:
        return int(np.flatnonzero((self.ladder == self.ladders.index(ladder)) & (self.n == n))[0])

    def place(self, level: int) -> Rung:
        return self.ladders[self.ladder[level]], int(self.n[level])

    def assumptions(self, levels: Ints | int) -> list[str]:
        """How those of `levels` that have no data are treated."""
        texts = (self.ladders[i].caveats(0, 0).assumed for i in np.unique(self.ladder[levels]))
        return [text for text in dict.fromkeys(texts) if text]

    @cached_property
    def _orbitals(self) -> Orbitals:
        ends = np.searchsorted(self.ladder, np.arange(1, len(self.ladders)))
        rungs = np.split(self.n, ends)
        return Orbitals.join([x.orbitals.take(n) for x, n in zip(self.ladders, rungs)])

    @remembered
    def reduced(self, operator: Operator) -> Floats:
        return orbitals.reduced(self._orbitals, self._orbitals, operator)

    @remembered
    def _squared(self, operator: Operator) -> Floats:
        return self.reduced(operator) ** 2

    def from_level(self, level: int, operator: Operator) -> Floats:
        """One column of `reduced`."""
        start = self._orbitals.take(np.array([level]))
        return orbitals.reduced(self._orbitals, start, operator)[:, 0]

    def matrix(
        self,
        operator: Operator,
        to: Sublevels,
        start: Sublevels,
        expansion: bool = False,
    ) -> Floats:
        """The component q = M' − M of `operator` between sublevels.

        With `expansion` it has the factorials of `angular.multipole`.
        """
        table = _angular_table(self._js, operator.rank, expansion)
        found = self.reduced(operator)[to[0]].take(start[0], axis=1)
        found *= table[self._rows(to)].take(self._rows(start), axis=1)
        return found

    def flow(self, operator: Operator, sublevels: Sublevels, weight: Floats) -> Floats:
        """Σⱼ |⟨i|operator|j⟩|²·weightⱼ for each of some sublevels i.

        Each element is a reduced one times an angular factor, so the sum is two small products.
        """
        table = _angular_table(self._js, operator.rank, False)
        places = sublevels[0], self._rows(sublevels)
        by_level = np.zeros((len(self.n), len(table)))
        by_level[places] = weight
        return (self._squared(operator) @ by_level @ table.T**2)[places]

    def _rows(self, sublevels: Sublevels) -> Ints:
        """Their places in the angular table."""
        level, m = sublevels
        return np.rint(self._middle[level] + m).astype(int)

    @cached_property
    def _js(self) -> tuple[float, ...]:
        """Those of the angular table, which has a row for each J and M."""
        return tuple(np.arange(self.J.min() % 1, self.J.max() + 1).tolist())

    @cached_property
    def _middle(self) -> Floats:
        """For each level, the place that M = 0 would have in that table."""
        js = np.array(self._js)
        return (np.cumsum(2 * js + 1) - js - 1)[self.J.astype(int)]


def _partners(ladder: Ladder) -> list[Ladder]:
    try:
        return list(ladder.partners())
    except MissingDataError:
        return []


around = kept(Neighbours)  # while other controls than n move
