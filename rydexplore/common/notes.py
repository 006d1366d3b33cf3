"""Notes: the sentences that say how far a result can be trusted.

To the user a note is a string. The program goes by its kind and its severity, and never by its
words, so any note can be reworded.

>>> note = Kind.RESONANCE.warning("the pair is resonant.")
>>> note, note.kind.name, note.severity.name
('Warning: the pair is resonant.', 'RESONANCE', 'WARNING')
"""

from collections.abc import Iterable
from enum import Enum, auto


class Severity(Enum):
    """Each value is the label with which such a note begins."""

    REMARK = ""
    ESTIMATE = "Estimate only: "
    WARNING = "Warning: "


class Note(str):
    """The methods of `Kind` make one. Its `body` lacks the label before it and any advice after."""

    kind: "Kind"
    severity: Severity
    body: str


Notes = tuple[Note, ...]


class Kind(Enum):
    """What a note is about."""

    MODEL = auto()  # what the calculation defines, assumes or leaves out
    DATA = auto()  # the quantum defects or other constants, and how far they reach
    UNKNOWN_ERRORS = auto()  # a multichannel model, which has no published errors
    OTHER_MODEL = auto()  # a model of the same atom that gives another result
    RESONANCE = auto()  # a Förster defect near zero
    UNSURE_RESONANCES = auto()  # small Förster defects whose errors are far larger
    EARLY_BREAKDOWN = auto()  # a C6/R⁶ that fails at a small shift already
    UNDEFINED_C6 = auto()  # the result holds a C6 that must not be used
    OVERLAP = auto()  # atoms inside the Le Roy radius
    CONVERGENCE = auto()  # the numerical error
    STRONG_FIELDS = auto()  # in which some levels of a scan cannot be followed
    UNCHECKED = auto()  # a first picture, whose check is still to come
    RADIUS = auto()  # the blockade radius
    LEAKS = auto()  # in the blockade
    GATE = auto()  # what makes the error of a gate rough, or leaves no n the best
    BEST = auto()  # the n that is best for a gate
    INPUT = auto()  # the user's levels, file or link

    def remark(self, body: str, advice: str = "") -> Note:
        return self.note(Severity.REMARK, body, advice)

    def estimate(self, body: str) -> Note:
        return self.note(Severity.ESTIMATE, body)

    def warning(self, body: str) -> Note:
        return self.note(Severity.WARNING, body)

    def note(self, severity: Severity, body: str, advice: str = "") -> Note:
        made = Note(f"{severity.value}{body} {advice}".rstrip())
        made.kind = self
        made.severity = severity
        made.body = body
        return made


def only(texts: Iterable[str], *wanted: Kind | Severity) -> list[Note]:
    """The notes among some texts that have any of these kinds or severities."""
    return [x for x in texts if isinstance(x, Note) and (x.kind in wanted or x.severity in wanted)]


def is_warning(text: str) -> bool:
    return isinstance(text, Note) and text.severity is Severity.WARNING


def without_label(text: str) -> str:
    """As a sentence, for a place that shows a warning by its colour or by its class."""
    body = text.body if isinstance(text, Note) and is_warning(text) else text
    return body[:1].upper() + body[1:]
