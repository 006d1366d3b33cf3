"""Which pairs of levels matter to a pair state.

A window in energy and n would hold mostly states that the pair never reaches. Instead every pair
of levels nearby is ranked by an estimate of its effect on the shift.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ...common.cache import kept
from ...common.notes import Kind, Note
from ...common.units import Floats, Ints, from_au
from ...one_atom import angular, neighbours
from ...one_atom.neighbours import Neighbours
from ...one_atom.orbitals import MULTIPOLES
from ..coefficients.multiplet import Multiplet

Orders = tuple[tuple[int, int], ...]  # the multipoles of atom 1 and of atom 2
DIPOLE: Orders = ((1, 1),)
QUADRUPOLE: Orders = ((1, 1), (1, 2), (2, 1), (2, 2))
DISSOLVES = 0.03  # the shift, in level spacings, at which a state is about to dissolve
FOLLOWED = 1e-9  # the weight from which a state takes the next step
MIXED_IN = 0.3  # the most weight that one step adds. Beyond that, perturbation theory overestimates
UNDERFLOW = 1e-20  # a weight. Products of smaller ones underflow, which is slow
SMALLEST_GAP = 1e-3  # GHz; it keeps a resonant pair's score finite
REACHED = 1e-14  # GHz: a lower score is only rounding


def importance(
    energy: Floats,
    source: Floats,
    terms: list[tuple[int, Floats, Floats]],
    shift: float,
) -> Floats:
    """Weight times energy of each pair of states, after a few steps from the weights `source`.

    `terms` holds the power of 1/R and the squared couplings of each atom, the dipoles first. They
    act at the distance that gives `shift`, which also keeps the denominators from zero.
    """
    gap = np.hypot(energy, shift).astype(np.float32)
    own = source > 0
    i, j = np.unravel_index(source.argmax(), source.shape)
    _, of_one, of_two = terms[0]
    c6 = (np.outer(of_one[:, i], of_two[:, j]) / gap).sum()  # if no two parts cancelled
    r = float(c6 / shift) ** (1 / 6)
    factors = [((a / r**p).astype(np.float32), (b / r**p).astype(np.float32)) for p, a, b in terms]
    weight: Any = source.astype(np.float32)
    score: Any = np.zeros(gap.shape, np.float32)
    for step in range(neighbours.STEPS + 1):
        rows, columns = (np.flatnonzero(weight.max(axis) > FOLLOWED) for axis in (1, 0))
        part = weight[rows][:, columns]
        flow = sum(a[:, rows] @ part @ b[:, columns].T for a, b in factors)
        weight = flow / gap**2
        weight[own] = 0.0
        weight *= min(1.0, MIXED_IN / weight.sum())
        weight[weight < UNDERFLOW] = 0.0
        score += weight * gap
        if step == 0:  # far out only these count, and with their true denominators
            score += flow / (np.abs(energy) + SMALLEST_GAP)
    score[own] = np.inf
    return score


def leading(score: Floats, count: int) -> tuple[Ints, Ints]:
    """The places of up to `count` of the highest scores, in falling order."""
    reached = np.flatnonzero(score > REACHED)
    values = -score.ravel()[reached]
    top = np.argpartition(values, count)[:count] if count < len(values) else np.arange(len(values))
    first, second = np.unravel_index(reached[top[np.argsort(values[top])]], score.shape)
    return first, second


@cache
def _mean_square(js: tuple[float, ...], k: int) -> Floats:
    return np.array(
        [[(angular.multipole(a, b, k) ** 2).sum() / (2 * b + 1) for b in js] for a in js]
    )


def _strength(levels: Neighbours, k: int) -> Floats:
    """The squared multipole from level to level, averaged over M."""
    js, place = np.unique(levels.J, return_inverse=True)
    return levels.reduced(MULTIPOLES[k]) ** 2 * _mean_square(tuple(js.tolist()), k)[place][:, place]


def surroundings(multiplet: Multiplet, n: int) -> tuple[Neighbours, Neighbours]:
    """The levels that atom 1 and atom 2 may take: one set, if they can exchange their states."""
    first, second = multiplet.centres(n)
    one = neighbours.around(*first)
    return one, one if multiplet.one_species else neighbours.around(*second)


class Candidates:
    """The pairs of levels around one pair state, with a `score` for each of their sublevels."""

    def __init__(self, multiplet: Multiplet, n: int, orders: Orders) -> None:
        self.multiplet = multiplet
        self.orders = orders
        self.one, self.two = one, two = surroundings(multiplet, n)
        first, second = multiplet.levels(n)
        self.own = own = one.find(*first), two.find(*second)
        self.spacing = min(one.spacing, two.spacing)
        self.energy = np.add.outer(one.energy - one.energy[own[0]], two.energy - two.energy[own[1]])
        ranks = {k for order in orders for k in order}
        strength = {(x, k): _strength(x, k) for x in {one, two} for k in ranks}
        terms = []
        for k1, k2 in orders:
            size = abs(angular.prefactor(k1, k2)) * from_au(k1 + k2 + 1) / 3**0.5
            terms.append((k1 + k2 + 1, size * strength[one, k1], size * strength[two, k2]))
        source = np.zeros(self.energy.shape, np.float32)
        source[own] = 1.0
        score = importance(self.energy, source, terms, DISSOLVES * self.spacing)
        score = score / (2 * np.minimum.outer(one.J, two.J) + 1)
        if multiplet.one_species:
            self.energy[own[::-1]] = 0.0
            score = np.triu(score + score.T)
        self.score = score


candidates = kept(Candidates)


def namer(multiplet: Multiplet, one: Neighbours, two: Neighbours) -> Callable[[int], str]:
    """Names the pair of levels (i, j), given as i·len(two) + j. It keeps no matrices alive."""
    atoms = [(x.ladders, x.ladder, x.n) for x in (one, two)]
    count = len(two.n)

    def name(pair: int) -> str:
        sides = zip(atoms, divmod(pair, count))
        places = [(ladders[ladder[i]], int(n[i])) for (ladders, ladder, n), i in sides]
        return multiplet.name_of(*places)

    return name


def notes(used: list[tuple[Neighbours, Ints]]) -> list[Note]:
    """What a basis with these levels assumes, and what it leaves out."""
    assumed = dict.fromkeys(text for atom, levels in used for text in atom.assumptions(levels))
    lines = [f"Where there are no data, the basis takes the series with {x}." for x in assumed]
    if left_out := dict.fromkeys(name for atom, _ in used for name in atom.left_out):
        lines.append(f"The basis leaves out these levels, for lack of data: {', '.join(left_out)}.")
    return [Kind.DATA.remark(line) for line in lines]
