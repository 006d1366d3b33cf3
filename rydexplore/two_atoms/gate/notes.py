"""What a gate's error leaves out, and what limits the trust in it, in words."""

import numpy as np

from ...notes import Kind, Note
from ...one_atom import lifetime
from ...text import rounded, span
from ...units import Bools
from ..coefficients.multiplet import Multiplet
from .results import GateScan, largest_part, place_of
from .solved import Standing

LEFT_OUT = Kind.MODEL.remark(
    "This is a guide to choosing a state, and no prediction of an experiment. It is the error of "
    "the time-optimal CZ gate, without scattering from an intermediate level, noise of the "
    "intensity, the other sublevels, and motion during the pulse. A pulse that is tuned to the "
    "finite shift would remove most of the smooth part of the blockade error, but not a leak."
)
HELD = {
    "power": "The laser's power is held, so the Rabi frequency falls as ν^(−3/2).",
    "rabi": "The Rabi frequency is the same at every n.",
}
ONE_BRANCH = " The scan follows one branch, and that law ignores how its character changes."
DOUBTS = {
    Standing.UNCONVERGED: (
        "so many pair states lie near zero shift that a larger basis gives other leaks. The "
        "blockade part has not converged."
    ),
    Standing.CROWDED: (
        "the atoms are so close that many other pair states sweep through zero shift. Expect "
        "leaks: the blockade part is only that of perturbation theory, which has none."
    ),
    Standing.STRONG_FIELDS: (
        "the fields mix the level so strongly that it cannot be followed. The blockade part is "
        "only that of perturbation theory, without the fields."
    ),
}
CAUSES = {
    "blockade": "the blockade",
    "decay": "decay",
    "noise": "noise",
    "stray": "stray fields",
}
SMALL_ERROR = 0.1  # beyond this the four parts no longer add


def where(scan: GateScan, chosen: Bools) -> str:
    """Such as 'n = 40 to 45 and 52'."""
    ends = np.flatnonzero(np.diff(np.r_[0, chosen, 0])).reshape(-1, 2)
    *others, last = (span(scan.n[first:after].tolist()) for first, after in ends)
    return f"{scan.variable} = {', '.join(others)}{' and ' * bool(others)}{last}"


def on_points(scan: GateScan, standings: list[Standing]) -> list[Note]:
    """Why some have not converged. Of a single gate, that is a warning."""
    notes = []
    for standing, text in DOUBTS.items():
        if (chosen := np.array([x is standing for x in standings])).any():
            if len(standings) == 1:
                notes.append(Kind.CONVERGENCE.warning(f"at R = {scan.r:g} µm {text}"))
            else:
                is_fields = standing is Standing.STRONG_FIELDS
                kind = Kind.STRONG_FIELDS if is_fields else Kind.CONVERGENCE
                notes.append(kind.remark(f"At {where(scan, chosen)} {text}"))
    return notes


def on_size(error: float) -> list[Note]:
    text = "the gate fails here. Its parts add only while they are small, so the error is rough."
    return [Kind.GATE.warning(text)] if error > SMALL_ERROR else []


def on_best(scan: GateScan) -> list[Note]:
    if scan.best is None:
        text = (
            f"no {scan.variable} of this scan has converged at R = {scan.r:g} µm, so none is the "
            f"best. Take a larger R, a lower {scan.variable} or weaker fields."
        )
        return [Kind.GATE.warning(text)]
    i = place_of(scan, scan.best)
    text = (
        f"The best is {scan.variable} = {scan.best:g}, with an error of "
        f"{rounded(scan.error[i], digits=2)}, mostly from {CAUSES[largest_part(scan, i)]}."
    )
    text = f"{text} {on_range(scan)}".strip()
    if len(scan.n) > 1 and i in (0, len(scan.n) - 1):
        text += " The scan ends there, and a better one may lie beyond."
    return [*on_size(scan.error[i]), Kind.BEST.remark(text)]


def on_range(scan: GateScan) -> str:
    """The n that are about as good as the best, if there are any others."""
    if len(scan.as_good) < 2:
        return ""
    return f"About as good: {where(scan, np.isin(scan.n, scan.as_good))}."


def on_decay(scan: GateScan, multiplet: Multiplet) -> list[Note]:
    notes, is_bound = [], scan.decay_is_lower_bound
    if is_bound.any():
        part = "" if is_bound.all() else f"at {where(scan, is_bound)} "
        text = (
            f"{part}the decay is a lower bound, and so is the error. The data set has no rate of "
            "spontaneous decay for such a level, and only blackbody radiation is counted."
        )
        notes.append(Kind.GATE.estimate(text))
    factor = max(ladder.atom.radiative.decay_factor for ladder in (multiplet.a, multiplet.b))
    if factor > lifetime.ESTIMATE and not is_bound.all():
        text = f"the rate of spontaneous decay may be off by a factor of {factor:g}."
        notes.append(Kind.GATE.estimate(text))
    return notes


def on_hold(hold: str, multiplet: Multiplet) -> Note:
    has_branches = any(len(ladder.kin()) > 1 for ladder in (multiplet.a, multiplet.b))
    return Kind.MODEL.remark(HELD[hold] + ONE_BRANCH * (has_branches and hold == "power"))
