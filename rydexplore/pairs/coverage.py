"""Whether the data reach far enough for a result, and what to say when they barely do."""

from functools import lru_cache

import numpy as np

from ..atoms.series import N_MAX, N_MIN
from ..atoms.terms import dipole_partners
from ..errors import MissingDataError
from ..text import span
from .manifold import Manifold, Side

NEEDED = 2.5  # C6 is refused unless every coupled level this near in ν is in the data
AMPLE = 5.0  # with every level this near, the sum has converged to four figures


def coupled(side: Side) -> list[Side]:
    """The series that one dipole step reaches. A missing one is refused, never taken as δ = 0."""
    partners = dipole_partners(side.term)
    if missing := [t for t in partners if t not in side.atom.by_term]:
        raise MissingDataError(
            f"C6 of {side.label} is not available: it needs the levels of "
            f"{', '.join(map(side.atom.label, missing))}, which the data set lacks. C5 still works."
        )
    return [Side(side.atom, term) for term in partners]


def involved(manifold: Manifold, power: int = 6) -> list[Side]:
    """Every series that C6, or else C3 and C5, depend on."""
    sides = [manifold.a, manifold.b]
    if power == 6:
        sides += coupled(manifold.a) + coupled(manifold.b)
    return list(dict.fromkeys(sides))


def own_range(side: Side) -> range:
    """The n for which the state itself is in the data."""
    return range(max(N_MIN, side.series.lowest), min(N_MAX, side.series.highest) + 1)


@lru_cache(maxsize=512)
def _covered(side: Side, other: Side, margin: float) -> range:
    """The n of `side` for which `other` has every level within `margin` in ν."""
    n, levels = np.array(own_range(side), dtype=int), other.series
    nu = side.series.nu[n]
    first_missing = levels.nu[levels.lowest] - 1, levels.nu[levels.highest] + 1
    n = n[(nu - margin > first_missing[0]) & (nu + margin < first_missing[1])]
    return range(n[0], n[-1] + 1) if n.size else range(0)


@lru_cache(maxsize=512)
def side_range(side: Side, power: int = 6) -> range:
    """The n for which the data allow C6, or else C3 and C5."""
    if power != 6:
        return own_range(side)
    ranges = [_covered(side, other, NEEDED) for other in coupled(side)]
    return range(max(r.start for r in ranges), min(r.stop for r in ranges))


def pair_range(manifold: Manifold, power: int = 6) -> range:
    a, b = side_range(manifold.a, power), side_range(manifold.b, power)
    return range(max(a.start, b.start - manifold.offset), min(a.stop, b.stop - manifold.offset))


def require(manifold: Manifold, n: int, power: int = 6) -> None:
    """Raise an error that names the missing levels, unless the data allow this n."""
    for side, own in ((manifold.a, n), (manifold.b, n + manifold.offset)):
        usable = side_range(side, power)
        if own in usable:
            continue
        advice = f"Use n = {span(usable)}." if usable else "No n has all that it needs."
        if own not in own_range(side):
            raise MissingDataError(f"The data set has no level n = {own} of {side.label}. {advice}")
        short = [_extent(s) for s in coupled(side) if own not in _covered(side, s, NEEDED)]
        raise MissingDataError(
            f"C6 of {side.label} is not available at n = {own}: the nearest coupled levels lie "
            f"outside the data ({'; '.join(short)}). {advice}"
        )


def _extent(side: Side) -> str:
    end = f" to {side.series.highest}" if side.series.defects else ""
    return f"{side.label} from n = {side.series.lowest}{end}"


def notes(manifold: Manifold, first: int, last: int, power: int = 6) -> tuple[str, ...]:
    """What limits the trust in results for n from `first` to `last`."""
    estimates, beyond, unranged, short = [], [], [], []
    for side, offset in ((manifold.a, 0), (manifold.b, manifold.offset)):
        ends = first + offset, last + offset
        for other in [side, *(coupled(side) if power == 6 else [])]:
            series = other.series
            nearest = side.series.nu[list(ends)] + series.typical_defect
            if series.estimate:
                estimates.append(f"Estimate only: {series.estimate}")
            if series.fitted is None and series.ritz:
                unranged.append(other.label)
            elif series.fitted and (
                nearest[0] < series.fitted[0] - 0.5 or nearest[1] > series.fitted[1] + 0.5
            ):
                beyond.append(f"{other.label} (n = {span(series.fitted)})")
            if other is not side and any(n not in _covered(side, other, AMPLE) for n in ends):
                short.append(_extent(other))
    lines = list(dict.fromkeys(estimates))
    for names, sentence in (
        (short, "The sum is cut short, and may be off by 1 %, as the data only cover {}."),
        (beyond, "Quantum defects extrapolated beyond their fitted range: {}."),
        (unranged, "Quantum defects possibly extrapolated, as their range is not recorded: {}."),
    ):
        if names:
            lines.append(sentence.format(", ".join(dict.fromkeys(names))))
    return tuple(lines)
