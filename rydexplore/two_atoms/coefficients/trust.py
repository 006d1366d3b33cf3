"""The notes that say how far a pair's results can be trusted."""

from ...common.errors import InputError
from ...common.notes import Kind, Note
from ...common.text import frequency, rounded
from ...one_atom.ladder import AMPLE, Ladder
from .defined import Suspect
from .multiplet import Multiplet

UNRESOLVED = 5e-4  # GHz: less than the shifts of a typical experiment
UNDEFINED = Kind.UNDEFINED_C6.remark("C6 is not defined, as a Förster defect is too near zero.")
# Each of these ends in a list of series.
CUT_SHORT = "The sum for C6 is cut short, and may be off by 1 %, because the data only cover"
EXTRAPOLATED = "These quantum defects are extrapolated beyond their fitted range:"
UNRANGED = "These quantum defects have no recorded range, and may be extrapolated:"
WITHOUT_ERRORS = "The uncertainties of these multichannel models are unknown:"


def on_levels(runs: list[tuple[Ladder, int, int]], with_partners: bool) -> list[Note]:
    """On the data behind some ladders, each from its first rung to its last."""
    caveats = []
    short = []
    descriptions = list[str]()
    for ladder, *ends in dict.fromkeys(runs):
        partners = ladder.partners() if with_partners else []
        caveats += [x.caveats(*ladder.nu[ends].tolist()) for x in (ladder, *partners)]
        if partners and not set(ends) <= set(ladder.converged):
            short += [x.extent for x in partners if set(ends) - set(ladder.covered_by(x, AMPLE))]
        if ends[0] == ends[1]:
            descriptions += ladder.describe(ends[0])
    notes = [Kind.DATA.estimate(x.estimate) for x in caveats if x.estimate]
    notes += map(Kind.DATA.remark, descriptions)
    notes += _listing(Kind.DATA, CUT_SHORT, short)
    notes += _listing(Kind.DATA, EXTRAPOLATED, [x.beyond for x in caveats])
    notes += _listing(Kind.DATA, UNRANGED, [x.unranged for x in caveats])
    notes += _listing(Kind.UNKNOWN_ERRORS, WITHOUT_ERRORS, [x.origin for x in caveats])
    return list(dict.fromkeys(notes))


def _listing(kind: Kind, opening: str, names: list[str]) -> list[Note]:
    """A note that lists those of the `names` that are not empty, if there are any."""
    listed = ", ".join(filter(None, dict.fromkeys(names)))
    return [kind.remark(f"{opening} {listed}.")] if listed else []


def _reason(multiplet: Multiplet, cause: Suspect) -> str:
    name = multiplet.name_of(*cause.levels)
    if cause.is_resonant or cause.error is None:
        return f"the pair is resonant with {name}, within {frequency(abs(cause.defect))}"
    defect = rounded(1e3 * cause.defect, 1e3 * cause.error)
    return f"the pair may be resonant with {name}, as that Förster defect is {defect} MHz"


def on_resonance(multiplet: Multiplet, cause: Suspect, where: str = "at zero field") -> Note:
    reason = _reason(multiplet, cause)
    return Kind.RESONANCE.warning(f"{where}, {reason}. C6 is not defined, so use the potential.")


def refusal(multiplet: Multiplet, what: str, cause: Suspect) -> InputError:
    return InputError(
        f"{what} is not defined: {_reason(multiplet, cause)}. Use potential(r) for the shift. "
        "The pair's eigenstates() and c6_matrix() give plain perturbation theory."
    )


def undefined_for(which: str) -> Note:
    """For a result with many C6."""
    return Kind.UNDEFINED_C6.remark(
        f"C6 is not defined for {which}, as a Förster defect is too near zero."
    )


def on_fine_structure(multiplet: Multiplet, first: int) -> list[Note]:
    """A warning, if another J lies so near that the interaction mixes it in."""
    for ladder, n in dict.fromkeys(multiplet.levels(first)):
        if (gap := ladder.fine_structure(n)) < UNRESOLVED:
            size = f"is only {frequency(gap)}" if gap else "is not in the data"
            cause = f"the splitting from {ladder.title(n)} to the next J {size}"
            effect = "C6 of one J holds only for smaller shifts. Use the potential."
            return [Kind.MODEL.warning(f"{cause}, and {effect}")]
    return []
