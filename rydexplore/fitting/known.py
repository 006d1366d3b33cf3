"""Measured quantum defects beside those of the built-in data sets."""

from typing import NamedTuple

import numpy as np

from ..common.units import Floats, Ints
from ..datasets.sets import BUILT_IN
from ..one_atom.ritz import Atom
from ..one_atom.series import Series
from ..one_atom.terms import Term

# Published defects of one series agree to better than this, and different L or S differ by more.
AGREE = 0.01
AGREE_ROUGHLY = 0.05  # with a built-in series that is itself an estimate
TIE = 0.003  # series that are as near as this to the best cannot be told from it


class Match(NamedTuple):
    series: Series
    offset: float  # the measured defect less the built-in one, as a median over the levels
    distance: float  # the same without its sign

    @property
    def tolerance(self) -> float:
        return AGREE_ROUGHLY if self.series.estimate else AGREE

    def miscount(self) -> str:
        """Words for an offset that is a whole number, as it is where n is counted wrongly."""
        steps = round(self.offset)
        if not steps or abs(self.offset - steps) > self.tolerance:
            return ""
        amount = "one" if abs(steps) == 1 else abs(steps)
        return (
            f"The levels differ from {self.series.term.symbol} by {abs(self.offset):.3f}, so their "
            f"n is probably off by {amount} (too {'high' if steps > 0 else 'low'})."
        )


def known_series(symbol: str) -> list[Series]:
    """Of every built-in data set, so that a term can come more than once."""
    atoms = (BUILT_IN[name].by_symbol.get(symbol) for name in ("2012", "2025"))
    return [series for atom in atoms if isinstance(atom, Atom) for series in atom.series]


def matches(symbol: str, n: Ints, defects: Floats) -> dict[Term, Match]:
    """How far the upper half of the levels lies from each built-in series, the nearest first."""
    n, defects = n[len(n) // 2 :], defects[len(n) // 2 :]
    found = []
    for series in known_series(symbol):
        theirs = series.defect(np.clip(n, series.lowest, series.highest))
        differences = defects - theirs
        offset, distance = np.median([differences, np.abs(differences)], axis=1).tolist()
        found.append(Match(series, offset, distance))
    nearest: dict[Term, Match] = {}
    for match in sorted(found, key=lambda match: match.distance):
        nearest.setdefault(match.series.term, match)
    return nearest


def likely_series(symbol: str, n: Ints, defects: Floats) -> list[Term]:
    """The built-in series that these levels can belong to."""
    near = [x for x in matches(symbol, n, defects).values() if x.distance <= x.tolerance]
    return [x.series.term for x in near if x.distance <= near[0].distance + TIE]
