"""Two maps of one atom's levels: against the electric field, and the Lu-Fano plot."""

from dataclasses import dataclass

import numpy as np

from ..tables import Result, Table
from ..units import ATOMIC_EFIELD, HARTREE, Floats
from . import fields
from .ladder import Ladder

Head = tuple[str, str, tuple[str, ...]]


@dataclass(frozen=True, eq=False, repr=False)
class StarkMap(Result):
    """The levels of one M around a chosen one, in GHz from its energy at zero field.

    `energy` is [field, level], the chosen level first, and NaN where a level has lost its identity.
    The hydrogenic states of high L fill the ranges `manifolds`, as [manifold, low or high, field].
    """

    m: float
    bfield: float
    efield: Floats
    names: tuple[str, ...]
    energy: Floats
    manifolds: Floats

    def table(self) -> Table:
        at = np.argwhere(np.isfinite(self.energy.T))
        rows = ((self.names[j], self.efield[i], self.energy[i, j]) for j, i in at)
        return Table.of("level efield_V_per_cm energy_GHz", rows)


def stark_map(
    head: Head, centre: tuple[Ladder, int], m: float, top: float | None, bfield: float
) -> StarkMap:
    """Up to the field `top`, which defaults to the largest in which the level can be followed."""
    (ladder, n), atom = centre, fields.atom_around(centre)
    fields.require(atom, centre, m, top or 0.0, bfield)
    top = top or fields.top_efield(atom, centre, m, 1e6, bfield)
    efields, levels, own = np.linspace(0, top, 41), atom.levels, atom.levels.find(*centre)
    distance = np.abs(levels.energy - atom.origin) / levels.spacing
    near = [
        x for x in atom.with_m(m) if distance[x] < 0.75 and x != own and not levels.assumptions(x)
    ]
    energy = atom.follow(m, np.array([own, *near]), efields, bfield)[0]
    rydberg, fans = -ladder.energy[n] * ladder.nu[n] ** 2, []
    for nu in fields.channels_of(ladder, n):
        for whole in (np.floor(nu), np.floor(nu) + 1):
            half = 1.5 * whole * (whole - 1) * HARTREE / ATOMIC_EFIELD * efields
            fans.append(rydberg * (nu**-2 - whole**-2) + np.array([-half, half]))
    names = tuple(levels.name(x) for x in (own, *near))
    return StarkMap(*head, m, bfield, efields, names, energy, np.array(fans))


@dataclass(frozen=True, eq=False, repr=False)
class LuFano(Result):
    """The levels of one total angular momentum and parity; `chosen` is the place of one of them.

    `defect` is −ν modulo 1, with ν counted from the lowest threshold, and `singlet` each level's
    weight in singlet terms. `states` are names that `Pair` and `Level` take.
    """

    states: tuple[str, ...]
    nu: Floats
    defect: Floats
    singlet: Floats
    chosen: int

    def table(self) -> Table:
        columns = self.states, self.nu, self.defect, self.singlet
        return Table.of("state nu defect_modulo_1 singlet_weight", zip(*columns))


def lu_fano(head: Head, ladder: Ladder, n: int) -> LuFano:
    levels = sorted(
        ((x, i) for x in ladder.kin() for i in x.selectable), key=lambda at: at[0].nu[at[1]]
    )
    return LuFano(
        *head,
        states=tuple(x.state(i) for x, i in levels),
        nu=np.array([x.nu[i] for x, i in levels]),
        defect=np.array([-x.orbitals.nu[i].max() % 1 for x, i in levels]),
        singlet=np.array(
            [sum(w for t, w in x.weights(i).items() if t[0] == "1") for x, i in levels], float
        ),
        chosen=levels.index((ladder, n)),
    )
