"""How far the levels of a pair may be from their true places, and with them each Förster defect."""

from functools import lru_cache

import numpy as np

from ...common.units import Floats, Ints
from ...one_atom.ladder import Ladder, Rung
from .dispersion import Steps
from .multiplet import Multiplet

# On the stated error of a quantum defect, outside the levels that it was fitted to. Eight Sr series
# of the paper have been measured again, and at n = 50 they moved by so many errors, as an rms.
EXTRAPOLATION_FACTOR = 3.0


class LevelErrors:
    """For the ladders in the sum for C6: what one standard error of each of the `sources` does.

    `nu` and `energy` hold the changes as [source, rung], for each ladder whose errors are known.
    """

    def __init__(self, multiplet: Multiplet, steps: int = 1) -> None:
        """With more dipole `steps`, it has the ladders that those reach as well."""
        ladders = multiplet.involved()
        for own in (multiplet.a, multiplet.b) if steps > 1 else ():
            ladders += own.nearby(steps)[0]
        known = {x: x.errors for x in ladders if x.errors is not None}
        self.sources = list(dict.fromkeys(name for errors in known.values() for name in errors))
        self.nu: dict[Ladder, Floats] = {}
        self.energy: dict[Ladder, Floats] = {}
        for ladder, errors in known.items():
            change = np.zeros((len(self.sources), len(ladder.nu)))
            for name, by_rung in errors.items():
                change[self.sources.index(name)] = by_rung
            if not multiplet.paper_errors:
                change[:, ladder.is_extrapolated] *= EXTRAPOLATION_FACTOR
            moved = ladder.energy * (ladder.nu / (ladder.nu + change)) ** 2
            self.nu[ladder] = np.nan_to_num(change)
            self.energy[ladder] = np.nan_to_num(moved - ladder.energy)

    def of_transitions(self, state: Ladder, n: Ints, steps: Steps) -> Floats:
        """The changes [source, n, step] in the energy from the levels n of `state` to `steps`."""
        return self.energy[steps.ladder][:, steps.n] - self.energy[state][:, n, None]


level_errors = lru_cache(maxsize=4)(LevelErrors)


def defect_errors(multiplet: Multiplet, n: Ints, one: Steps, two: Steps) -> Floats | None:
    """The uncertainty in GHz of the Förster defects [n, step 1, step 2]; None if it is unknown.

    If a source moves the two transitions by u and v, it adds u² + v² + 2uv to the variance.
    """
    errors = level_errors(multiplet)
    if not {multiplet.a, multiplet.b, one.ladder, two.ladder} <= errors.energy.keys():
        return None
    u = errors.of_transitions(multiplet.a, n, one)
    v = errors.of_transitions(multiplet.b, n + multiplet.offset, two)
    variance = 2 * u.transpose(1, 2, 0) @ v.transpose(1, 0, 2)
    variance += (u**2).sum(axis=0)[:, :, None]
    variance += (v**2).sum(axis=0)[:, None, :]
    return np.sqrt(np.abs(variance))  # where the moves cancel, rounding can leave it under zero


def defect_error(multiplet: Multiplet, n: int, one: Rung, two: Rung) -> float | None:
    """The same for a single intermediate pair."""
    energy = level_errors(multiplet).energy
    own = multiplet.levels(n)
    if any(ladder not in energy for ladder, _ in (one, two, *own)):
        return None
    there = sum(energy[ladder][:, rung] for ladder, rung in (one, two))
    here = sum(energy[ladder][:, rung] for ladder, rung in own)
    return float(np.linalg.norm(there - here))
