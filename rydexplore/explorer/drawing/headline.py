"""What the read-out says: the result, a warning if one is due, and the notes behind them."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

from ...api import summaries
from ...api.pair import Pair, system_of
from ...api.summaries import Sign, sign_of, unit
from ...api.ytterbium import OPENING
from ...notes import Kind, Note, Severity, only, without_label
from ...text import ket, rounded, state_label
from ...two_atoms.coefficients import orientation
from ...units import SIGN_CONVENTION, from_au
from ..view.calls import Call, made_by
from ..view.selection import UPLOADED, Selection

DISAGREES = 0.1  # another data set that differs by more than this, and than the error, is a warning
INTERVAL = (
    "The interval holds 68 % of the values that C6 takes as the quantum defects vary within "
    "their errors. It does not include the error of the model, nor that of extrapolating the "
    "defects."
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


class Statement(NamedTuple):
    """All that the read-out says: the results, a line that needs attention, and the notes."""

    cards: list[Card]
    warning: str
    details: tuple[str, ...]

    def as_json(self) -> dict[str, Any]:
        cards = [card.as_json() for card in self.cards]
        return {"cards": cards, "warning": without_label(self.warning), "details": [*self.details]}


def state_card(s: Selection, which: str = "") -> Card:
    sign = f", ab {'+' if s.symmetry > 0 else '−'} ba" if s.exchanges else ""
    return Card("state", s.pair.title, (which or state_label(s.K, s.omega)) + sign)


def prepared_card(s: Selection) -> Card:
    return state_card(s, f"{ket(s.m1, s.m2)} at θ = {s.theta_deg:g}°")


def c6_card(s: Selection) -> Card:
    return Card("c6", *summaries.c6_in_words(s.system, s.system.state(s.K, s.omega)))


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
    return not s.pair.c6_unavailable and s.system.is_defined[0, s.system.state(s.K, s.omega)]


def mean_card(s: Selection) -> Card:
    if s.pair.c6_unavailable:
        return c6_card(s)
    if orientation.notes_on_mean(s.system, (s.m1, s.m2)):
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
    where = f"{ket(s.m1, s.m2)} at θ = {s.theta_deg:g}°"
    return [*cards, mean_card(s)._replace(sign=Sign.NONE, small=where)]


def prepared_with_mean(s: Selection) -> list[Card]:
    return [prepared_card(s), mean_card(s)]


def needs(s: Selection) -> tuple[Call, ...]:
    """What takes time in `remarks`, to be computed in the background."""
    if s.pair.c6_unavailable:
        return ()
    pair, other = s.pair_call(), s.other_data()
    own = (
        pair.call("c6_interval", s.K, s.omega),
        pair.call("error_budget", s.K, s.omega),
        made_by(_early_breakdown, pair, s.K, s.omega),
    )
    if other is None or other.pair.c6_unavailable:
        return own
    return *own, other.pair_call().call("c6", s.K, s.omega)


def _early_breakdown(pair: Pair, K: float, omega: float) -> tuple[Note, ...]:
    """For the state on show. The pair's own notes may warn of another."""
    system = system_of(pair)
    return system.early_breakdown(system.state(K, omega))


@lru_cache(maxsize=4)
def remarks(s: Selection) -> tuple[str, tuple[str, ...]]:
    """The one thing that needs attention, if any does, and every note."""
    pair, state = s.pair, (s.K, s.omega)
    warnings = only(pair.notes, Severity.WARNING)
    urgent: list[str] = [x for x in warnings if x.kind is not Kind.EARLY_BREAKDOWN]
    estimates = only(pair.notes, Severity.ESTIMATE)
    if s.dataset == UPLOADED:  # a doubtful fit is the cause of whatever else looks wrong
        urgent = [*estimates, *urgent]
    details = [SIGN_CONVENTION]
    if pair.c6_unavailable:
        urgent.append(pair.c6_unavailable)
    else:
        ends, budget = pair.c6_interval(*state), pair.error_budget(*state)
        if has_c6(s):
            details.append(f"C6 = {_figures(s, budget.value / from_au(6))} in atomic units.")
        else:
            number = summaries.c6_number(s.system, s.system.state(*state)).text
            details.append(f"Perturbation theory gives {number}, which should not be used here.")
        if ends is not None:
            cause = f" Its error comes mainly from {budget.dominant}." if budget.dominant else ""
            details.append(INTERVAL + cause)
        if budget.undetermined:
            urgent.append(budget.notes[0])
        if not urgent:
            urgent += _early_breakdown(pair, *state)
        remark, pressing = _other_data(s, ends)
        (urgent if pressing else details).extend([remark] if remark else [])
    if c5 := pair.c5(*state):
        in_au = _figures(s, c5 / from_au(5))
        details.append(f"{first_order_card(s, 5).text}, or {in_au} in atomic units.")
    urgent += estimates
    notes = [note for note in pair.notes if note.kind is not Kind.OTHER_MODEL or not urgent]
    return next(iter(urgent), ""), tuple(dict.fromkeys([*urgent, *details, *notes]))


def _other_data(s: Selection, ends: tuple[float, float] | None) -> tuple[str, bool]:
    """What another data set gives, if it differs, and whether that needs attention."""
    other = s.other_data()
    if other is None or other.pair.c6_unavailable:
        return "", False
    own, theirs = (x.pair.c6(s.K, s.omega) for x in (s, other))
    is_within = ends is not None and ends[0] <= theirs <= ends[1]
    agrees = is_within or _figures(other, own) == _figures(other, theirs)
    if agrees and not s.whatif and other.dataset != "multichannel":
        return "", False
    value = f"C6 = {_figures(other, theirs)} {unit(6)}" if has_c6(other) else "no defined C6"
    if s.whatif:
        changes = ", ".join(f"δ0 of {atom} {series} is {d:.7g}" for atom, series, d in s.whatif)
        return f"What if {changes}? Without that change, the data give {value}.", True
    if other.dataset == "multichannel":
        return f"{OPENING}: it gives {value}. Choose ¹⁷⁴Yb to use it.", True
    if not (has_c6(s) or has_c6(other)):
        return "", False
    beyond = "" if ends is None or not has_c6(other) else ", outside this interval"
    pressing = abs(theirs - own) > DISAGREES * abs(own) and s.dataset != "multichannel"
    return f"Data set {other.dataset} gives {value}{beyond}.", pressing
