"""Förster resonances: the n at which an intermediate pair crosses the pair itself (Figure 7)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..tables import Result, Table
from ..text import span
from ..units import Floats, Ints
from .channels import level_names, merged_channels
from .dispersion import Channel
from .manifold import Manifold
from .uncertainty import Spectrum, defect_errors

MIN_EFFECT = 0.001


@dataclass(frozen=True, eq=False)
class Resonance:
    """A Förster defect that changes sign.

    `n` is the whole n nearest to the crossing, `channel` the intermediate pair there, and `defect`
    its Förster defect in GHz. `effect` is the channel's largest contribution to a C6 at that n,
    over the largest |C6| that all other channels give. `n_range` holds the first and last searched
    n to which the uncertainties let the resonance move, or None if they are unknown.
    """

    n: int
    crossing: float
    channel: str
    defect: float
    defect_uncertainty: float | None
    n_range: tuple[int, int] | None
    effect: float


@dataclass(frozen=True, eq=False, repr=False)
class Resonances(Result):
    """A sequence of `Resonance`, strongest first.

    `defect` is the Förster defect against `n`, in GHz, of `channel`: the strongest resonance, or
    if there is none the channel that contributes most.
    """

    found: tuple[Resonance, ...]
    n: Ints
    channel: str
    defect: Floats
    defect_uncertainty: Floats | None

    def __len__(self) -> int:
        return len(self.found)

    def __iter__(self) -> Iterator[Resonance]:
        return iter(self.found)

    def __getitem__(self, i: int) -> Resonance:
        return self.found[i]

    def table(self) -> Table:
        return Table.of(
            "n intermediate_pair defect_GHz defect_uncertainty_GHz n_allowed effect",
            (
                (r.n, r.channel, r.defect, r.defect_uncertainty, r.n_range and span(r.n_range))
                + (r.effect,)
                for r in self
            ),
        )

    def defect_table(self) -> Table:
        errors = (
            [None] * len(self.n) if self.defect_uncertainty is None else self.defect_uncertainty
        )
        rows = ((n, self.channel, d, e) for n, d, e in zip(self.n, self.defect, errors))
        return Table.of("n intermediate_pair defect_GHz defect_uncertainty_GHz", rows)


@dataclass(frozen=True, eq=False)
class Crossing:
    """A defect that changes sign between rows `before` and `before` + 1 of a scan."""

    channel: Channel
    steps: tuple[int, int]
    before: int
    nearest: int
    contribution: Floats  # to each state, at rows `before` and `before` + 1
    effect: float


def crossings(manifold: Manifold, n: Ints, c6: Spectrum) -> list[Crossing]:
    """Every sign change of a Förster defect between neighbouring n, largest effect first."""
    found = []
    for merged in merged_channels(manifold, n, c6.vectors):
        channel = merged.channel
        left, right = channel.defect[:-1], channel.defect[1:]
        flips = np.isfinite(left) & np.isfinite(right) & ((left > 0) != (right > 0))
        for row, i, j in np.argwhere(flips).tolist():
            defects = channel.defect[row : row + 2, i, j]
            shares = -merged.strength(slice(row, row + 2), i, j) / defects[:, None]
            side = int(np.abs(defects).argmin())
            background = np.abs(c6.values[row + side] - shares[side]).max()
            if effect := float(np.abs(shares[side]).max() / background):
                found.append(Crossing(channel, (i, j), row, row + side, shares, effect))
    return sorted(found, key=lambda crossing: -crossing.effect)


def search(manifold: Manifold, n: Ints, c6: Spectrum, min_effect: float) -> dict:
    """The fields of `Resonances` that are computed."""
    strong = [c for c in crossings(manifold, n, c6) if c.effect >= min_effect]
    if strong:
        channel, (i, j) = strong[0].channel, strong[0].steps
    else:
        merged = merged_channels(manifold, n, c6.vectors)
        direct = ((channel.defect, *paths[0]) for channel, paths in merged)
        sizes = np.array([(c / np.abs(d) * w.max(1)[:, None, None]).min(0) for d, c, w in direct])
        which, i, j = map(int, np.unravel_index(sizes.argmax(), sizes.shape))
        channel = merged[which][0]
    errors = defect_errors(manifold, n, channel)
    exists = np.isfinite(channel.defect[:, i, j])
    names = []
    for ladder, step in ((channel.one, i), (channel.two, j)):
        shift = int((ladder.n[:, step] - n)[exists][0])
        level = f"(n{shift:+d})".replace("-", "−") if shift else "n"
        names.append(f"{level} {ladder.side.term.symbol}")
    return {
        "found": tuple(_describe(manifold, n, crossing) for crossing in strong),
        "n": n[exists],
        "channel": " + ".join(names),
        "defect": channel.defect[exists, i, j],
        "defect_uncertainty": None if errors is None else errors[exists, i, j],
    }


def _describe(manifold: Manifold, n: Ints, crossing: Crossing) -> Resonance:
    (i, j), row, nearest = crossing.steps, crossing.before, crossing.nearest
    defect = crossing.channel.defect[:, i, j]
    errors = defect_errors(manifold, n, crossing.channel)
    n_range = None
    if errors is not None:
        allowed = np.abs(defect) <= errors[:, i, j]
        first = last = nearest
        while first > 0 and allowed[first - 1]:
            first -= 1
        while last < len(n) - 1 and allowed[last + 1]:
            last += 1
        n_range = int(n[first]), int(n[last])
    one, two = level_names(manifold, crossing.channel, nearest)
    fraction = defect[row] / (defect[row] - defect[row + 1])
    return Resonance(
        n=int(n[nearest]),
        crossing=float(n[row] + fraction * (n[row + 1] - n[row])),
        channel=f"{one[i]} + {two[j]}",
        defect=float(defect[nearest]),
        defect_uncertainty=None if errors is None else float(errors[nearest, i, j]),
        n_range=n_range,
        effect=crossing.effect,
    )
