"""The perturbative curves of one (K, Ω), and the distances over which they are worth a look."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...one_atom import angular
from ...one_atom.orbitals import MULTIPOLES
from ...tables import Result, Table
from ...text import state_label
from ...units import Floats, from_au
from ..diagonalized import ranking
from .multiplet import labelled_eigh
from .system import System

# Round distances, so that the axis of a plot stays put over several n.
_WIDE = [m * 10**e / 1000 for e in range(8) for m in (10, 15, 20, 30, 50, 70)]
_CLOSE = [m * 10**e / 1000 for e in range(8) for m in (10, 13, 16, 20, 25, 32, 40, 50, 60, 80)]


@dataclass(frozen=True, eq=False, repr=False)
class PowerLaws(Result):
    """The perturbative shifts of one (K, Ω) in GHz, at the distances `r` in µm.

    `c3`, `c5` and `c6` are C3/R³, C5/R⁵ and C6/R⁶; `combined` diagonalizes their sum at each R.
    The last two are None where the data do not allow C6. `focus` frames a plot.
    """

    K: float | None
    omega: float | None
    r: Floats
    le_roy_radius: float
    focus: "Focus"
    c3: Floats
    c5: Floats
    c6: Floats | None
    combined: Floats | None

    @property
    def label(self) -> str:
        return state_label(self.K or 0, self.omega or 0)

    def columns(self) -> dict[str, Floats | None]:
        names = ("c3", "c5", "c6", "combined")
        return {"r_um": self.r} | {f"{name}_GHz": getattr(self, name) for name in names}

    def table(self) -> Table:
        columns = {k: np.atleast_1d(v) for k, v in self.columns().items() if v is not None}
        return Table.of(" ".join(columns), zip(*columns.values()))


def curves(system: System, state: int, r: Floats) -> PowerLaws:
    c3, c5 = (system.values(power, state)[0] / r**power for power in (3, 5))
    c6 = total = None
    if not system.c6_unavailable:
        c6 = system.values(6, state)[0] / r**6
        total = combined(system, (3, 5, 6), state, r.ravel())[0].reshape(r.shape)[()]
    (K, omega), frame = system.layout.labels[state], focus(system, state)
    return PowerLaws(*system.head(), K, omega, r, system.le_roy_radius, frame, c3, c5, c6, total)


def combined(
    system: System, powers: tuple[int, ...], state: int, r: Floats
) -> tuple[Floats, Floats]:
    """Eigenvalue [R] and eigenvector [R, block] with the label `state`, of Σ c_p/Rᵖ."""
    h = sum(c / r[:, None, None] ** p for p, c in system.blocks(powers, state).items())
    values, vectors = labelled_eigh(np.asarray(h))
    place = system.layout.block_of(state).index(state)
    return values[:, place], vectors[:, :, place]


def distance_range(system: System) -> tuple[float, float]:
    """From inside the Le Roy radius to where C6/R⁶ holds for every (K, Ω)."""
    inner = system.le_roy_radius
    outer = 0.0 if system.c6_unavailable else 2.5 / 10 ** (1 / 6) * system.perturbative_radii.max()
    low = max(end for end in _WIDE if end <= 0.9 * inner)
    return low, min((end for end in _WIDE if end >= max(8 * inner, outer)), default=_WIDE[-1])


class Focus(NamedTuple):
    """The ends of a plot, in µm and GHz. They are round, so that they hold over several n."""

    r: tuple[float, float]
    shift: tuple[float, float]


def focus(system: System, state: int) -> Focus:
    """The region in which the true curve parts from C6/R⁶."""
    fails = 0.0 if system.c6_unavailable else system.perturbative_radii[state]
    r = frame(max(0.62 * fails, 1.15 * system.le_roy_radius))
    where = max(0.68 * fails, 1.15 * system.le_roy_radius)
    laws = [system.values(p, state)[0] / where**p for p in (3, 5, 6) if p <= system.highest_power]
    largest = max(laws, key=abs)
    top = round_up(min(abs(largest), 0.085 * system.multiplet.a.spacing(system.first)) or 1e-3)
    # The states that push this one lie on the other side of zero.
    return Focus(r, (-0.6 * top, top) if largest > 0 else (-top, 0.6 * top))


def round_up(x: float) -> float:
    unit = 10.0 ** math.floor(math.log10(x))
    return next(m * unit for m in (1, 2, 3, 5, 10) if m * unit >= 0.9 * x)


def frame(start: float) -> tuple[float, float]:
    """Round distances, from just inside `start` to about three times as far."""
    i = int(np.clip(np.searchsorted(_CLOSE, start) - 1, 0, len(_CLOSE) - 6))
    return _CLOSE[i], _CLOSE[i + 5]


def c8_of_quadrupoles(system: System, state: int) -> float:
    """The dipole-quadrupole term in second order, in GHz µm⁸, without any exchange part."""
    multiplet, total = system.multiplet, 0.0
    vector = system.layout.states @ system.vectors()[:, state]
    atoms = list(zip(ranking.surroundings(multiplet, system.first), multiplet.levels(system.first)))
    for ranks in ((1, 2), (2, 1)):
        steps = []
        for k, (levels, centre) in zip(ranks, atoms):
            own = levels.find(*centre)
            squares, gaps = (
                levels.from_level(own, MULTIPOLES[k]) ** 2,
                levels.energy - levels.energy[own],
            )
            groups = (
                (J, (levels.J == J) & (squares > 0)) for J in set(levels.J[squares > 0].tolist())
            )
            steps.append([(J, squares[at], gaps[at]) for J, at in groups])
        for j1, squares1, gaps1 in steps[0]:
            for j2, squares2, gaps2 in steps[1]:
                reached = (
                    angular.interaction((j1, j2), (multiplet.a.J, multiplet.b.J), *ranks) @ vector
                )
                defect = np.add.outer(gaps1, gaps2)
                total -= reached @ reached * (squares1 @ (defect / (defect**2 + 1e-6)) @ squares2)
    return float(total) * from_au(4) ** 2
