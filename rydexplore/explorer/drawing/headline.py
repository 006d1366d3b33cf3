"""What the read-out says: the result, a warning if one is due, and the notes behind them."""

import math
from functools import lru_cache
from typing import NamedTuple

from ...api import summaries
from ...api.pair import Pair, system_of
from ...api.summaries import Sign, sign_of, unit
from ...api.survey import PAPER_ATOMS
from ...common.notes import Kind, Notes, Severity, only, without_label
from ...common.text import ket, rounded, state_label
from ...common.units import SIGN_CONVENTION, from_au
from ...datasets.sets import BEST, PAPER, element_of
from ...one_atom.ritz import Atom
from ...one_atom.terms import parse_term
from ...two_atoms.coefficients import orientation, trust
from ...two_atoms.coefficients.interval import main_source
from ..files import Message
from ..view.calls import Needs, attempt, made_by
from ..view.selection import PHYSICS, Selection

DISAGREES = 0.1  # better data that give a C6 which differs by more than this share get a warning
INTERVAL = (
    "The interval holds the true C6 with a chance of 68 %. It allows for the errors of the quantum "
    "defects, for their extrapolation, and for what the model is known to miss."
)
PAPER_INTERVAL = (
    "The interval holds 68 % of the values that C6 takes as the quantum defects vary within the "
    "paper's errors. It allows neither for extrapolation nor for the error of the model."
)
UNLIKE_ARC = (
    "ARC gives about a third less for Sr ³S₁. It takes 2.882 for the quantum defect of ³P₂, where "
    "we have the paper's 2.872, which a later measurement supports."
)


class Card(NamedTuple):
    """One part of the line of results. Its `sign` is a coloured tag, and `small` follows that."""

    name: str
    text: str
    small: str = ""
    sign: Sign = Sign.NONE

    def as_json(self) -> dict[str, str]:
        tag = {"word": self.sign.value, "tone": self.sign.name.lower()}
        return {"name": self.name, "text": self.text, "small": self.small, **tag}


class DataLine(NamedTuple):
    """The data behind the results; and a button, with the link parameters that it sets."""

    text: str
    button: str = ""
    view: str = ""
    is_changed: bool = False  # by the user, which must not be overlooked


class Remarks(NamedTuple):
    """The one thing that needs attention, if any does, and every note."""

    warning: str
    details: tuple[str, ...]

    @classmethod
    def of(cls, urgent: list[str], others: list[str]) -> "Remarks":
        return cls(next(iter(urgent), ""), tuple(dict.fromkeys([*urgent, *others])))


class Statement(NamedTuple):
    """All that the read-out says: results, their data, a line that needs attention, and notes."""

    cards: list[Card]
    source: DataLine
    warning: str = ""
    details: tuple[str, ...] = ()

    def as_json(self) -> Message:
        return {
            "cards": [card.as_json() for card in self.cards],
            "source": self.source._asdict(),
            "warning": without_label(self.warning),
            "details": list(self.details),
        }


def source(s: Selection) -> DataLine:
    """The best data are one click from any others, and the paper's are one click from those."""
    text = f"Data set {s.dataset}"
    if s.dataset == PAPER:
        text += ", the paper's"
    elif "Yb" in (s.atom, s.atom2) and isinstance(s.base["Yb"], Atom):
        text += ", single-channel Yb"
    text = ". ".join([text, *_changes(s)])
    line = DataLine(text, is_changed=bool(s.own_data or s.changes))
    if s.fits and not s.use_fits:
        return line._replace(button="Use own data", view="use_fits=1")
    if s.dataset not in (best := s.best_dataset(), BEST):
        return line._replace(button="Use the best data", view=f"dataset={best}&quadrupole=1")
    if s.atom in PAPER_ATOMS and not s.own_data and s.in_dataset(PAPER):
        return line._replace(button="Use the paper's", view=f"dataset={PAPER}")
    return line


def _changes(s: Selection) -> list[str]:
    """What the user has laid over the built-in data; and what of that does not act here."""
    found = []
    if missing := [x.title for x in s.own_data if x.is_missing]:
        found.append(f"Own data for {', '.join(missing)} are missing")
    elif s.own_data:
        found.append(f"With own data for {', '.join(x.title for x in s.own_data)}")
    elif idle := [x.atom for x in s.fits if x.atom == element_of(s.atom)]:
        why = "do not enter this model" if s.use_fits else "are switched off"
        found.append(f"Own data for {idle[0]} {why}")
    if s.changes:
        values = (f"δ0 of {a} {parse_term(x).symbol} is {delta0:.7g}" for a, x, delta0 in s.changes)
        found.append(f"What if {', '.join(values)}?")
    elif any(atom == element_of(s.atom) for atom, *_ in s.whatif):
        found.append("The what-if does not enter this model")
    return found


def _symmetry(s: Selection) -> str:
    return f", ab {'+' if s.symmetry > 0 else '−'} ba" if s.exchanges else ""


def _without_fields(s: Selection) -> str:
    """For a result that leaves out the fields which are set on other tabs."""
    return ", at zero field" if s.efield or s.bfield else ""


def orientation_of(s: Selection) -> str:
    return f"{ket(s.m1, s.m2)} at θ = {s.theta_deg:g}°"


def state_card(s: Selection) -> Card:
    which = state_label(s.K, s.omega)
    return Card("state", s.pair.title, which + _symmetry(s) + _without_fields(s))


def prepared_card(s: Selection) -> Card:
    return Card("state", s.pair.title, orientation_of(s) + _symmetry(s))


def c6_card(s: Selection) -> Card:
    return Card("c6", *summaries.c6_in_words(s.system, s.state))


def _figures(s: Selection, value: float) -> str:
    """A value whose error is not shown."""
    return rounded(value, digits=summaries.figures(s.pair.notes))


def first_order_card(s: Selection, power: int) -> Card:
    value = s.pair.c3(s.K, s.omega) if power == 3 else s.pair.c5(s.K, s.omega)
    if not value:
        return Card(f"c{power}", f"C{power} = 0", "by symmetry")
    error = s.pair.c5_uncertainty(s.K, s.omega) if power == 5 else None
    number = rounded(value, error) if error else _figures(s, value)
    return Card(f"c{power}", f"C{power} = {number} {unit(power)}", sign=sign_of(value))


def has_c6(s: Selection) -> bool:
    """Whether there is a number worth printing."""
    return not s.pair.c6_unavailable and s.system.is_defined[0, s.state]


def mean_card(s: Selection) -> Card:
    if s.pair.c6_unavailable:
        return c6_card(s)
    if orientation.resonance(s.system, math.radians(s.theta_deg), (s.m1, s.m2)):
        return Card("mean", "⟨C6⟩ is not defined") if has_c6(s) else c6_card(s)
    mean = s.pair.mean_c6(math.radians(s.theta_deg), s.m1, s.m2)
    return Card("mean", f"⟨C6⟩ = {_figures(s, mean)} {unit(6)}", sign=sign_of(mean))


def coefficients(s: Selection) -> list[Card]:
    """The state and its C6; with C3 or C5, if that leads at long range or C6 is missing."""
    cards = [state_card(s), c6_card(s)]
    if s.pair.c3(s.K, s.omega):
        cards.append(first_order_card(s, 3)._replace(small="the largest term at long range"))
    elif s.pair.c6_unavailable:
        cards.append(first_order_card(s, 5))
    return cards


def with_mean(s: Selection) -> list[Card]:
    """Those, and ⟨C6⟩ of the prepared state if that depends on θ."""
    cards = coefficients(s)
    is_isotropic = len(s.ks()) == 1 and not s.K
    if len(cards) > 2 or is_isotropic or not has_c6(s):
        return cards
    return [*cards, mean_card(s)._replace(sign=Sign.NONE, small=orientation_of(s))]


def prepared_with_mean(s: Selection) -> list[Card]:
    state = prepared_card(s)
    return [state._replace(small=state.small + _without_fields(s)), mean_card(s)]


def needs(s: Selection) -> Needs:
    """What takes time in `remarks_on_c6`, to be computed in the background."""
    if s.pair.c6_unavailable:
        return ()
    s = s.with_only(PHYSICS)
    pair = s.pair_call()
    other = s.other_data()
    own = (
        pair.call("c6_interval", s.K, s.omega),
        made_by(_early_breakdown, pair, s.K, s.omega),
    )
    return (*own, attempt(other.pair_call().call("c6", s.K, s.omega))) if other else own


def _early_breakdown(pair: Pair, K: float, omega: float) -> Notes:
    """For the state on show. The pair's own notes may warn of another."""
    system = system_of(pair)
    return system.early_breakdown(system.state(K, omega))


def remarks_on_c6(s: Selection) -> Remarks:
    """Of the chosen (K, Ω), at zero field."""
    return _remarks(s.with_only(PHYSICS))


@lru_cache(maxsize=4)
def _remarks(s: Selection) -> Remarks:
    pair = s.pair
    state = (s.K, s.omega)
    estimates = only(pair.notes, Severity.ESTIMATE)
    # A doubtful fit is the cause of whatever else looks wrong.
    urgent: list[str] = [*estimates] if s.own_data else []
    details = [SIGN_CONVENTION]
    if pair.c6_unavailable:
        urgent.append(pair.c6_unavailable)
    else:
        if cause := s.system.resonance(s.state):
            urgent.append(trust.on_resonance(s.system.multiplet, cause))
        else:
            details += _about_c6(s)
        urgent += only(only(pair.notes, Severity.WARNING), Kind.MODEL)
        if not urgent:
            urgent += _early_breakdown(pair, *state)
        remark, is_pressing = _other_data(s)
        (urgent if is_pressing else details).extend([remark] if remark else [])
    if c5 := pair.c5(*state):
        in_au = _figures(s, c5 / from_au(5))
        details.append(f"{first_order_card(s, 5).text}, or {in_au} in atomic units.")
    urgent += [*only(pair.notes, Kind.OTHER_MODEL), *estimates]
    return Remarks.of(urgent, [*details, *pair.notes])


def _about_c6(s: Selection) -> list[str]:
    lines = [f"C6 = {_figures(s, s.pair.c6(s.K, s.omega, 'au'))} in atomic units."]
    if cause := main_source(s.system, s.state):
        meaning = PAPER_INTERVAL if s.system.multiplet.paper_errors else INTERVAL
        lines.append(f"{meaning} Its width comes mainly from {cause}.")
    if s.first[:2] == s.second[:2] == ("Sr", "3S1") and not s.own_data and not s.changes:
        lines.append(UNLIKE_ARC)
    return lines


def _other_data(s: Selection) -> tuple[str, bool]:
    """What the data to compare with give, if that differs, and whether it needs attention."""
    other = s.other_data()
    if other is None or other.pair.c6_unavailable:
        return "", False
    own, theirs = (x.system.c6(x.state).item() for x in (s, other))
    value = f"C6 = {_figures(other, theirs)} {unit(6)}" if has_c6(other) else "no defined C6"
    if s.changes:
        return f"Without that change of δ0, the data give {value}.", True
    if own == theirs or not (has_c6(s) or has_c6(other)):
        return "", False
    disagrees = not abs(theirs - own) <= DISAGREES * abs(own)
    if s.own_data:
        return f"Data set {other.dataset} alone gives {value}.", disagrees
    return f"Data set {other.dataset} gives {value}.", disagrees and other.dataset != PAPER
