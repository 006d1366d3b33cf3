"""The notes that say how far a pair's results can be trusted."""

from collections.abc import Callable, Iterable

import numpy as np

from ...one_atom.ladder import AMPLE, Ladder
from ...text import rounded
from ...units import Floats, Ints
from . import dispersion
from .dispersion import Coefficient
from .multiplet import Multiplet

RESONANT = 0.005  # GHz: measured levels scatter about the best models by as much
MATTERS = 0.01  # the share of C6 from which a near-resonant channel leaves it undetermined
MOST_OF = 0.5  # the share of C6 from which such a channel makes the pair resonant
UNRESOLVED = 5e-4  # GHz: less than the shifts of a typical experiment
# How one of the notes begins, for those who look for it.
MULTICHANNEL = "The uncertainties of these multichannel models are unknown"


def notes(multiplet: Multiplet, n: Ints, c6: Callable[[], Coefficient] | None) -> list[str]:
    """From the most pressing to the least. `c6` computes C6, and is None if the data lack it."""
    first, length = int(n[0]), int(n[-1] - n[0])
    runs = [(ladder, rung, rung + length) for ladder, rung in multiplet.levels(first)]
    warnings = []
    if c6 and not length:
        warnings = [resonant(multiplet, first, c6), unresolved(multiplet, first)]
    return [*filter(None, warnings), *level_notes(runs, with_partners=c6 is not None)]


def is_estimate(notes: Iterable[str]) -> bool:
    return any(note.startswith("Estimate") for note in notes)


def level_notes(runs: list[tuple[Ladder, int, int]], with_partners: bool) -> list[str]:
    """On the data behind some ladders, each from its first rung to its last."""
    estimates, short, beyond, unranged, origins = [], [], [], [], []
    levels: list[str] = []
    for ladder, *ends in dict.fromkeys(runs):
        low, high = ladder.nu[ends].tolist()
        partners = ladder.partners() if with_partners else []
        for other in (ladder, *partners):
            caveats = other.caveats(low, high)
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
        (
            short,
            ("The sum for C6 is cut short, and may be off by 1 %, because the data only cover {}."),
        ),
        (beyond, "These quantum defects are extrapolated beyond their fitted range: {}."),
        (
            unranged,
            ("These quantum defects have no recorded range, and may be extrapolated: {}."),
        ),
        (origins, MULTICHANNEL + ": {}."),
    ):
        if any(names):
            lines.append(sentence.format(", ".join(filter(None, dict.fromkeys(names)))))
    return list(filter(None, dict.fromkeys(lines)))


def resonant(multiplet: Multiplet, n: int, compute_c6: Callable[[], Coefficient]) -> str:
    """A warning, if a Förster defect smaller than any model's error gives half of the top C6."""
    gaps = [_gaps(ladder, rung) for ladder, rung in dict.fromkeys(multiplet.levels(n))]
    if not (np.abs(np.add.outer(gaps[0], gaps[-1])) <= RESONANT).any():
        return ""
    c6 = compute_c6()
    for channel in dispersion.channels(multiplet, np.array([n])):
        for i, j in np.argwhere(np.abs(channel.defect[0]) <= RESONANT):
            defect = channel.defect[0, i, j]
            matrix = np.asarray(sum(x.coupling[0, i, j] * x.angular for x in channel.paths))
            share = multiplet.layout.expectation(matrix, c6.vectors) / defect
            if np.abs(share).max() > MOST_OF * np.abs(c6.values).max():
                one, two = channel.one, channel.two
                return (
                    f"Warning: the pair is resonant with {one.ladder.name(one.n[0, i])} + "
                    f"{two.ladder.name(two.n[0, j])}, within "
                    f"{rounded(1000.0 * abs(defect), digits=2)} MHz. The shift does not follow "
                    "C6/R⁶, so use the potential."
                )
    return ""


def _gaps(ladder: Ladder, n: int) -> Floats:
    """From a level to each of those in the sum for C6, in GHz."""
    reached = []
    for partner in ladder.partners():
        middle = n + round(partner.offset - ladder.offset)
        first, last = max(0, middle - dispersion.REACH), middle + dispersion.REACH
        reached.append(partner.energy[first : last + 1])
    return np.concatenate(reached) - ladder.energy[n]


def unresolved(multiplet: Multiplet, first: int) -> str:
    """A warning, if another J lies so near that the interaction mixes it in."""
    for ladder, n in dict.fromkeys(multiplet.levels(first)):
        if (gap := ladder.fine_structure(n)) < UNRESOLVED:
            size = f"is only {rounded(1e3 * gap, digits=2)} MHz" if gap else "is not in the data"
            return (
                f"Warning: the splitting from {ladder.title(n)} to the next J {size}, and C6 of "
                "one J holds only for smaller shifts. Use the potential."
            )
    return ""
