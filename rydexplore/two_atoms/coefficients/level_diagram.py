"""Why a pair attracts or repels: the intermediate pairs, and the transitions that lead to each.

An intermediate pair at the Förster defect Δ adds −V²/Δ to the shift. So one that lies above the
state pushes it down, and one that lies below pushes it up.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...common.tables import Result, Table, result
from ...common.text import frequency, rounded
from ...common.units import Floats
from ...one_atom.ladder import Rung
from .channels import contributions
from .defined import Suspect
from .interval import interval
from .system import System

MAX_PAIRS = 40  # that are kept. More lines than this cannot be told apart in a diagram
CANDIDATES = 2 * MAX_PAIRS  # of each channel, since a pair may come in both orders
MIN_CLEAR_RATIO = 2  # of the two pushes. Below it, their difference is given as a percentage
MAX_STATED_RATIO = 100  # beyond it, the weaker push is not worth a mention


class Intermediate(NamedTuple):
    """The level to which each atom goes, and the part of C6 that comes of it."""

    one: Rung
    two: Rung
    part: float


@result
class LevelDiagram(Result):
    """The leading intermediate pairs of one C6, largest part first.

    `transitions` is [pair, atom] in GHz, and `contribution` is in GHz µm⁶. So are `push_up` and
    `push_down`: the sums over all pairs below the state and above it, which add up to C6.
    """

    K: float
    omega: float
    start: tuple[Rung, Rung]
    pairs: tuple[Intermediate, ...]
    names: tuple[str, ...]
    push_up: float
    push_down: float
    explanation: str

    @property
    def contribution(self) -> Floats:
        return np.array([pair.part for pair in self.pairs])

    @cached_property
    def transitions(self) -> Floats:
        ends = [[_energy(pair.one), _energy(pair.two)] for pair in self.pairs]
        return np.array(ends) - [_energy(level) for level in self.start]

    @property
    def defect(self) -> Floats:
        return self.transitions.sum(axis=1)

    def table(self) -> Table:
        return Table.of(
            "intermediate_pair transition1_GHz transition2_GHz defect_GHz contribution_GHz_um6",
            zip(self.names, *self.transitions.T, self.defect, self.contribution),
        )


def _energy(level: Rung) -> float:
    ladder, n = level
    return float(ladder.energy[n])


def level_diagram(system: System, state: int) -> LevelDiagram:
    found: list[Intermediate] = []
    push_up = push_down = 0.0
    for channel, (parts,) in contributions(system, state):
        is_below = channel.defect[0] < 0
        push_up += float(parts[is_below].sum())
        push_down += float(parts[~is_below].sum())
        largest = np.argsort(-np.abs(parts), axis=None, kind="stable")[:CANDIDATES]
        for i, j in zip(*np.unravel_index(largest, parts.shape)):
            if part := float(parts[i, j]):
                found.append(Intermediate(channel.one.level(0, i), channel.two.level(0, j), part))
    pairs = _both_orders_as_one(found)
    names = tuple(system.multiplet.name_of(pair.one, pair.two) for pair in pairs[:MAX_PAIRS])
    if cause := system.resonance(state):
        explanation = _why_undefined(system, cause)
    else:
        explanation = _why_this_sign(system, state, pairs, push_up, push_down)
    return LevelDiagram(
        *system.head(*system.notes_on_c6(state)),
        *system.layout.labels[state],
        system.levels,
        tuple(pairs[:MAX_PAIRS]),
        names,
        push_up,
        push_down,
        explanation,
    )


def _both_orders_as_one(found: list[Intermediate]) -> list[Intermediate]:
    """Largest part first. The larger order says which atom goes where.

    Two unlike states of one species reach |p q⟩ and |q p⟩, with amplitudes A and B. These have one
    energy, and interfere: only the sum −(A ± B)²/Δ of their parts has the sign of a push.
    """
    merged: dict[frozenset[Rung], Intermediate] = {}
    for pair in sorted(found, key=lambda x: -abs(x.part)):
        levels = frozenset((pair.one, pair.two))
        if larger := merged.get(levels):
            pair = larger._replace(part=larger.part + pair.part)
        merged[levels] = pair
    return sorted(merged.values(), key=lambda x: -abs(x.part))


def _why_this_sign(
    system: System, state: int, pairs: list[Intermediate], push_up: float, push_down: float
) -> str:
    repels = push_up + push_down > 0
    side, other_side = ("below", "above") if repels else ("above", "below")
    way, other_way = ("up", "down") if repels else ("down", "up")
    leader = next(pair for pair in pairs if (pair.part > 0) == repels)
    weaker, stronger = sorted([abs(push_up), abs(push_down)])
    name = system.multiplet.name_of(leader.one, leader.two)
    text = f"The pairs {side}, led by {name}, push this state {way}"
    if stronger < MIN_CLEAR_RATIO * weaker:
        percent = rounded(100 * (stronger / weaker - 1), digits=2)
        text += f" only {percent} % harder than those {other_side} push it {other_way}"
    elif stronger < MAX_STATED_RATIO * weaker:
        ratio = rounded(stronger / weaker, digits=2)
        text += f" {ratio} times as hard as those {other_side} push it {other_way}"
    text += f", so C6 is {'repulsive' if repels else 'attractive'}"
    ends = interval(system, state)
    if ends is not None and ends[0, 0] < 0 < ends[1, 0]:
        text += ", though the data leave that in doubt"
    if system.values(3, state).item():
        text += "; but at long range C3/R³ is larger"
    return f"{text}."


def _why_undefined(system: System, cause: Suspect) -> str:
    name = system.multiplet.name_of(*cause.levels)
    gap = frequency(abs(cause.defect))
    if cause.is_resonant:
        return (
            f"{name} lies only {gap} away, so the two states mix and split, one up and one down, "
            "and C6 is not defined."
        )
    return (
        f"{name} lies {gap} away, which is within its error, so the data do not say which way it "
        "pushes, and C6 is not defined."
    )
