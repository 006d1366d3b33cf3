"""Whether an electric field has brought a hydrogenic manifold into resonance with the pair.

The field spreads a manifold into a *fan* of lines, ±3ν²E/2 wide. Our bases have only the low L, and
so only a few of those lines, in the wrong places. That does no harm while the fan is far from the
pair's energy. But within a fan of the half-width W, the couplings V to its lines change the shift
by up to π·ΣV²/W, and only a basis with every L could say by how much.
"""

from typing import NamedTuple

import numpy as np

from ...common.units import HARTREE, Floats
from ...one_atom.ladder import Ladder, Rung
from ...one_atom.stark import nearby
from .shifted_atom import ShiftedAtom

# Of C6, that may be unknown. At one angle it can be four times that, or 0.3 % of a blockade radius.
MAX_SHARE = 0.005
REACH = 1.5  # in half-widths. The interaction moves the lines of a fan too, and so widens it


class Reached(NamedTuple):
    """From the prepared state of one atom, to each state that a dipole reaches."""

    strength: Floats  # the dipole, squared
    energy: Floats  # GHz. For a state within a fan, that of the fan's centre
    half_width: Floats  # of that fan, and else zero


def reached_from(atom: ShiftedAtom, centre: Rung, sublevel: int, efield: float) -> Reached:
    away = atom.one_step_away
    levels, which = np.unique(away.level, return_inverse=True)
    nu = np.array([_nearest_to_whole(*atom.levels.place(level)) for level in levels])[which]
    middle = atom.levels.energy[away.level] - atom.origin + HARTREE * (np.rint(nu) - nu) / nu**3
    half_width = abs(efield) * np.vectorize(nearby.half_width)(np.rint(nu))
    is_within = np.abs(away.energy - middle) < half_width
    origin = away.energy[away.own[centre][sublevel]]
    return Reached(
        strength=away.dipole[centre][:, sublevel] ** 2,
        energy=np.where(is_within, middle, away.energy) - origin,
        half_width=half_width * is_within,
    )


def _nearest_to_whole(ladder: Ladder, n: int) -> float:
    """The ν of a level, in the channel that has a manifold nearest to it."""
    return min(nearby.channels_of(ladder, n), key=lambda nu: abs(np.rint(nu) - nu))


def unknown_share(one: Reached, two: Reached, defects: Floats) -> float:
    """Of C6, with all of its parts counted as positive, and without their angular factors."""
    strength = np.outer(one.strength, two.strength)
    half_width = np.add.outer(one.half_width, two.half_width)
    is_resonant = np.abs(np.add.outer(one.energy, two.energy)) < REACH * half_width
    unknown = np.pi * (strength[is_resonant] / half_width[is_resonant]).sum()
    return float(unknown / (strength / np.abs(defects))[~is_resonant].sum())
