"""The notes that say how far a pair's results can be trusted."""

from typing import TYPE_CHECKING

import numpy as np

from ..one_atom.ladder import AMPLE, Ladder
from ..text import rounded
from . import dispersion

if TYPE_CHECKING:
    from .system import System

RESONANT = 0.005  # GHz: measured levels scatter about the best models by as much
UNRESOLVED = 5e-4  # GHz: less than the shifts of a typical experiment


def notes(system: "System") -> list[str]:
    """From the most pressing to the least."""
    with_c6, length = not system.c6_unavailable, int(system.n[-1]) - system.first
    runs = [(ladder, n, n + length) for ladder, n in system.manifold.levels(system.first)]
    warnings = [resonant(system), unresolved(system)] if with_c6 and not length else []
    return [*filter(None, warnings), *level_notes(runs, with_c6)]


def level_notes(runs: list[tuple[Ladder, int, int]], with_partners: bool) -> list[str]:
    """On the data behind some ladders, each from its first rung to its last."""
    estimates, short, beyond, unranged, origins = [], [], [], [], []
    levels: list[str] = []
    for ladder, *ends in runs:
        partners = ladder.partners() if with_partners else []
        for other in (ladder, *partners):
            caveats = other.caveats(*ladder.nu[ends])
            estimates.append(caveats.estimate and f"Estimate only: {caveats.estimate}")
            beyond.append(caveats.beyond)
            unranged.append(caveats.unranged)
            origins.append(caveats.origin)
        if partners and not all(end in ladder.converged for end in ends):
            for other in partners:
                if not all(end in ladder.covered_by(other, AMPLE) for end in ends):
                    short.append(other.extent)
        if ends[0] == ends[1]:
            levels += ladder.describe(ends[0])
    lines = [*estimates, *levels]
    for names, sentence in (
        (short, "The sum is cut short, and may be off by 1 %, as the data only cover {}."),
        (beyond, "Quantum defects extrapolated beyond their fitted range: {}."),
        (unranged, "Quantum defects possibly extrapolated, as their range is not recorded: {}."),
        (origins, "Multichannel models, whose uncertainties are unknown: {}."),
    ):
        if any(names):
            lines.append(sentence.format(", ".join(filter(None, dict.fromkeys(names)))))
    return list(filter(None, dict.fromkeys(lines)))


def resonant(system: "System") -> str:
    """A warning, if a Förster defect smaller than any model's error gives half of the top C6."""
    manifold = system.manifold
    steps = np.arange(-dispersion.REACH, dispersion.REACH + 1)
    gaps = [
        np.concatenate(
            [x.energy[x.around(ladder, np.array([n]), steps)[0]] for x in ladder.partners()]
        )
        - ladder.energy[n]
        for ladder, n in dict.fromkeys(manifold.levels(system.first))
    ]
    if not (np.abs(np.add.outer(gaps[0], gaps[-1])) <= RESONANT).any():
        return ""
    c6 = system.spectrum(6)
    for channel in dispersion.channels(manifold, system.n):
        for i, j in np.argwhere(np.abs(channel.defect[0]) <= RESONANT):
            defect = channel.defect[0, i, j]
            matrix = np.asarray(sum(x.coupling[0, i, j] * x.angular for x in channel.paths))
            share = system.layout.expectation(matrix, c6.vectors) / defect
            if np.abs(share).max() > 0.5 * np.abs(c6.values).max():
                one, two = channel.one, channel.two
                return (
                    f"Warning: the pair is resonant with {one.ladder.name(one.n[0, i])} + "
                    f"{two.ladder.name(two.n[0, j])}, "
                    f"within {rounded(1e3 * abs(defect), digits=2)} MHz, so C6 means nothing here. "
                    "Use the potential."
                )
    return ""


def unresolved(system: "System") -> str:
    """A warning, if another J lies so near that the interaction mixes it in."""
    for ladder, n in system.manifold.levels(system.first):
        if (gap := ladder.fine_structure(n)) < UNRESOLVED:
            size = f"is only {rounded(1e3 * gap, digits=2)} MHz" if gap else "is not in the data"
            return (
                f"Warning: the splitting from {ladder.title(n)} to the next J {size}, and C6 of "
                "one J holds only for smaller shifts. Use the potential."
            )
    return ""
