"""What `lab.gate` and `lab.gate_scan` return, and the notes on those."""

import numpy as np

from ...common.arrays import runs
from ...common.notes import Kind, Note
from ...common.tables import Result, Table, result
from ...common.text import listed, rounded, span
from ...common.units import Bools, Floats
from ...one_atom import lifetime
from ..coefficients.multiplet import Multiplet
from .blockade import Standing

PARTS = "blockade", "decay", "noise", "stray"
FAILS = 0.1  # the error from which a gate fails, and its parts no longer add
LEFT_OUT = Kind.MODEL.remark(
    "This is a guide to choosing a state, and no prediction of an experiment. It is the error of "
    "a CZ gate whose pulse is tuned to the shift, without scattering from an intermediate level, "
    "noise of the intensity, the other sublevels, and motion during the pulse."
)
HELD = {
    "power": "The laser's power is held, so the Rabi frequency falls as ν^(−3/2).",
    "rabi": "The Rabi frequency is the same at every n.",
}
ONE_BRANCH = " The scan follows one branch, and that law ignores how its character changes."
DOUBTS = {
    Standing.UPPER_ESTIMATE: (
        "so many pair states lie near zero shift that single leaks do not converge. The blockade "
        "part, and so the error, is at most about what is given."
    ),
    Standing.TOO_CLOSE: (
        "the atoms are so close that the pair lies among more states than any basis holds. The "
        "blockade part is unknown, and so is the error."
    ),
    Standing.STRONG_FIELDS: (
        "the fields are too strong for the pair to be followed. The blockade part is unknown, and "
        "so is the error."
    ),
}
CAUSES = {
    "blockade": "the blockade",
    "decay": "decay",
    "noise": "noise",
    "stray": "stray fields",
}


@result
class Gate(Result):
    """The `error` 1 − F of a CZ gate: the sum of `blockade`, `decay`, `noise` and `stray`.

    Unless it has `converged`, `blockade` and `error` are upper estimates. `shift` is the typical
    size of the pair's shift, in GHz. What is unknown is None, and the notes say why.
    """

    r: float
    rabi_mhz: float
    error: float | None
    blockade: float | None
    decay: float | None
    noise: float
    stray: float
    shift: float | None
    converged: bool

    def table(self) -> Table:
        row = self.error, *(getattr(self, part) for part in PARTS), self.shift, self.converged
        return Table.of("error blockade decay noise stray shift_GHz converged", [row])


@result
class GateScan(Result):
    """Each attribute of a `Gate` as an array over `n`, which for a nuclear spin holds ν.

    What is unknown is NaN. `best` is the n with the least error, or None if no gate works.
    `as_good` holds every n that may be about as good. `states` names each level of atom 1, as
    `Pair` takes it.

    `lifetime_us` and `polarizability`, in MHz/(V/cm)², are of atom 1. Those with a 2 are of atom 2.
    While the explorer fills a scan in, the points that are still `pending` have no `blockade`.
    """

    n: Floats
    variable: str
    states: tuple[str, ...]
    r: float
    hold: str
    best: float | None
    as_good: Floats
    rabi_mhz: Floats
    error: Floats
    blockade: Floats
    decay: Floats
    noise: Floats
    stray: Floats
    shift: Floats
    converged: Bools
    pending: Bools
    lifetime_us: Floats
    lifetime2_us: Floats
    polarizability: Floats
    polarizability2: Floats

    @property
    def lacks_decay(self) -> bool:
        return bool(np.isnan(self.decay).all())

    def table(self) -> Table:
        columns = {
            "n" if self.variable == "n" else "nu": self.n,
            "error": self.error,
            **{part: getattr(self, part) for part in PARTS},
            "converged": self.converged,
            "shift_GHz": self.shift,
            "rabi_MHz": self.rabi_mhz,
            "lifetime_us": self.lifetime_us,
            "polarizability_MHz_cm2_per_V2": self.polarizability,
        }
        if not np.array_equal(self.lifetime2_us, self.lifetime_us, equal_nan=True):
            columns["lifetime2_us"] = self.lifetime2_us
        if not np.array_equal(self.polarizability2, self.polarizability):
            columns["polarizability2_MHz_cm2_per_V2"] = self.polarizability2
        return Table.by_column(**columns)


def place_of(scan: GateScan, n: float) -> int:
    """The index of the level that is nearest to this n."""
    return int(np.abs(scan.n - n).argmin())


def largest_part(scan: GateScan, i: int) -> str:
    return max(PARTS, key=lambda part: getattr(scan, part)[i])


def where(scan: GateScan, chosen: Bools) -> str:
    """Such as 'n = 40 to 45 and 52'."""
    spans = (span(scan.n[first:after].tolist()) for first, after in runs(chosen))
    return f"{scan.variable} = {listed(spans)}"


def on_points(scan: GateScan, standings: list[Standing]) -> list[Note]:
    """Why some have not converged, or have no shift. Of a single gate, the first is a warning."""
    notes = []
    for standing, text in DOUBTS.items():
        if (chosen := np.array([x is standing for x in standings])).any():
            if len(standings) == 1:
                notes.append(Kind.CONVERGENCE.warning(f"at R = {scan.r:g} µm {text}"))
            else:
                is_fields = standing is Standing.STRONG_FIELDS
                kind = Kind.STRONG_FIELDS if is_fields else Kind.CONVERGENCE
                notes.append(kind.remark(f"At {where(scan, chosen)} {text}"))
    if (is_unsettled := np.isnan(scan.shift) & ~np.isnan(scan.blockade)).any():
        text = (
            f"At {where(scan, is_unsettled)} there is no shift, for a larger basis gives another."
        )
        notes.append(Kind.MODEL.remark(text))
    return notes


def on_size(scan: GateScan, i: int) -> list[Note]:
    """An upper estimate does not show that a gate fails, but the other parts may."""
    certain = PARTS if scan.converged[i] else PARTS[1:]
    if np.nansum([getattr(scan, part)[i] for part in certain]) <= FAILS:
        return []
    text = "the gate fails here. Its parts add only while they are small, so the error is rough."
    return [Kind.GATE.warning(text)]


def percent(error: float, converged: bool) -> str:
    """Such as 'at most about 0.25 %'."""
    return f"{'' if converged else 'at most about '}{rounded(100 * error, digits=2)} %"


def on_best(scan: GateScan) -> list[Note]:
    if scan.best is None:
        return [] if scan.lacks_decay else [Kind.GATE.warning(_why_no_best(scan))]
    i = place_of(scan, scan.best)
    text = (
        f"The best is {scan.variable} = {scan.best:g}, with an error of "
        f"{percent(scan.error[i], scan.converged[i])}, mostly from {CAUSES[largest_part(scan, i)]}."
    )
    text = f"{text} {on_range(scan)}".strip()
    if len(scan.n) > 1 and i in (0, len(scan.n) - 1):
        text += " The scan ends there, and a better one may lie beyond."
    return [Kind.BEST.remark(text)]


def _why_no_best(scan: GateScan) -> str:
    start = f"no {scan.variable} of this scan is the best at R = {scan.r:g} µm"
    if np.isnan(scan.error).all():
        return f"{start}, for none has an error. Take a larger R or weaker fields."
    cause = CAUSES[largest_part(scan, int(np.nanargmin(scan.error)))]
    return (
        f"{start}, for none has an error under {100 * FAILS:g} %. The least is mostly from {cause}."
    )


def on_range(scan: GateScan) -> str:
    """The n that are about as good as the best, if there are any others."""
    if len(scan.as_good) < 2:
        return ""
    return f"About as good: {where(scan, np.isin(scan.n, scan.as_good))}."


def on_decay(scan: GateScan, multiplet: Multiplet, measured_us: float | None) -> list[Note]:
    if measured_us:
        return [Kind.MODEL.remark(f"The lifetime of {measured_us:g} µs was given, for both atoms.")]
    notes = []
    is_unknown = np.isnan(scan.decay)
    if is_unknown.any():
        part = "" if is_unknown.all() else f"at {where(scan, is_unknown)} "
        text = (
            f"{part}there is no total error, for the rate of spontaneous decay is unknown. Give a "
            "lifetime of your own, as lifetime_us."
        )
        notes.append(Kind.GATE.warning(text))
    factor = max(ladder.atom.radiative.decay_factor for ladder in (multiplet.a, multiplet.b))
    if factor > lifetime.ESTIMATE and not is_unknown.all():
        text = f"the rate of spontaneous decay may be off by a factor of {factor:g}."
        notes.append(Kind.GATE.estimate(text))
    return notes


def on_hold(hold: str, multiplet: Multiplet) -> Note:
    has_branches = any(len(ladder.kin()) > 1 for ladder in (multiplet.a, multiplet.b))
    return Kind.MODEL.remark(HELD[hold] + ONE_BRANCH * (has_branches and hold == "power"))
