"""The intermediate pair states behind one C6 (the paper's Figure 1)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..tables import Result, Table
from ..text import rounded
from ..units import Floats, Ints
from . import dispersion
from .manifold import Manifold
from .uncertainty import defect_errors

MATTERS = 0.01  # the share of C6 from which a near-resonant channel leaves it undetermined


class Merged(NamedTuple):
    """A channel with each of its intermediate pairs counted once: C6 = −Σ strength / defect.

    `paths` holds, for the direct and any exchange path, the radial factor [n, step 1, step 2] and
    the angular one [n, state]. Their product would be too large to keep.
    """

    channel: dispersion.Channel
    paths: list[tuple[Floats, Floats]]

    def strength(self, rows: slice, i: int | slice, j: int | slice) -> Floats:
        """As [n, steps…, state]."""
        parts = (np.einsum("n...,ns->n...s", c[rows, i, j], w[rows]) for c, w in self.paths)
        return np.asarray(sum(parts))


def merged_channels(manifold: Manifold, n: Ints, vectors: Floats) -> list[Merged]:
    """The channels of the states vectors[n, component, state].

    For identical atoms the two orders of a pair are one pair, and the second gets no strength.
    """
    merged: dict[tuple, Merged] = {}
    for channel in dispersion.channels(manifold, n):
        key, coupling = (channel.one.side.term, channel.two.side.term), channel.coupling
        if manifold.identical:
            if key[0] > key[1]:
                continue
            coupling = 2 * coupling if key[0] < key[1] else np.triu(coupling) + np.triu(coupling, 1)
        weight = (vectors * (channel.angular @ vectors)).sum(axis=1)
        merged.setdefault(key, Merged(channel, [])).paths.append((coupling, weight))
    return list(merged.values())


@dataclass(frozen=True, eq=False, repr=False)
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
        errors = [None if np.isnan(e) else e for e in self.defect_uncertainty]
        columns = self.names, self.defect, errors, self.contribution, self.running_sum
        return Table.of(
            "intermediate_pair defect_GHz defect_uncertainty_GHz "
            "contribution_GHz_um6 running_sum_GHz_um6",
            zip(*columns),
        )


def ranked_channels(manifold: Manifold, n: int, vector: Floats) -> dict:
    """The fields of `Channels` that are computed, for the eigenstate `vector`."""
    names, families, columns = [], [], []
    for merged in merged_channels(manifold, np.array([n]), vector[None, :, None]):
        channel, every = merged.channel, slice(None)
        strength, defect = merged.strength(every, every, every)[0, :, :, 0], channel.defect[0]
        at = np.nonzero((np.abs(strength) > 1e-14 * channel.coupling[0].max()) & (defect < np.inf))
        errors = defect_errors(manifold, np.array([n]), channel)
        error = np.full(len(at[0]), np.nan) if errors is None else errors[0][at]
        columns.append([-strength[at] / defect[at], defect[at], error])
        one, two = level_names(manifold, channel, 0)
        names += [f"{one[i]} + {two[j]}" for i, j in zip(*at)]
        families += [f"{channel.one.side.term.symbol} + {channel.two.side.term.symbol}"] * len(
            error
        )
    contribution, defect, error = np.concatenate(columns, axis=1)
    order = np.argsort(-np.abs(contribution), kind="stable")
    return {
        "names": tuple(names[i] for i in order),
        "families": tuple(families[i] for i in order),
        "contribution": contribution[order],
        "defect": defect[order],
        "defect_uncertainty": error[order],
    }


def level_names(manifold: Manifold, channel: dispersion.Channel, row: int) -> list[list[str]]:
    """The names of the intermediate levels of atom 1 and of atom 2, by step."""
    names = []
    for ladder in (channel.one, channel.two):
        element = "" if manifold.one_species else ladder.side.atom.symbol + " "
        symbol = ladder.side.term.symbol
        names.append([f"{element}{n} {symbol}" for n in ladder.n[row].tolist()])
    return names


def undetermined(channels: Channels) -> str | None:
    """A warning, if the defect of a channel that matters is within its uncertainty of zero."""
    defect, error, parts = channels.defect, channels.defect_uncertainty, channels.contribution
    doubtful = (np.abs(defect) <= error) & (np.abs(parts) > MATTERS * abs(parts.sum()))
    if not doubtful.any():
        return None
    i = doubtful.argmax()
    return (
        f"The size and sign of C6 are undetermined: the Förster defect to {channels.names[i]} is "
        f"{rounded(1e3 * defect[i], digits=2)} MHz, and uncertain by "
        f"{rounded(1e3 * error[i], digits=2)} MHz."
    )
