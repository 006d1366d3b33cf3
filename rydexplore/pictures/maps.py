"""The pictures of the Stark map, and of the map of the double excitation."""

import numpy as np

from ..common.cache import kept
from ..common.units import Floats
from ..one_atom.stark.stark_map import MAX_QUICK_STATES, StarkMap
from ..solver.spectrum import Paths
from ..two_atoms.driven.excitation_map import ExcitationMap

PIXELS_TO_EDGE = 150  # from the centre of the map: about one for each pixel of the first screen


def stark_lines(result: StarkMap, every_l: bool = True) -> Paths | Floats:
    """The paths of every L, if they can be had; or else the energies [field, level] of low L."""
    return result.spectrum.paths if every_l and result.has_spectrum else result.energy_of_low_l


def stark_sketch(result: StarkMap) -> Floats | None:
    """The levels of low L, if all the others take long."""
    return result.energy_of_low_l if result.states_near > MAX_QUICK_STATES else None


@kept
def pixels(result: ExcitationMap) -> Floats:
    """D as [z, x]. The left half mirrors the right, and the lower the upper unless they differ."""
    x = (np.arange(PIXELS_TO_EDGE) + 0.5) * result.r[-1] / PIXELS_TO_EDGE
    z = (x if result.is_mirrored else np.append(-x[::-1], x))[:, None]
    d, _ = result.at(np.hypot(x, z), np.arctan2(x, z))
    before = [(2 * PIXELS_TO_EDGE - len(z), 0), (PIXELS_TO_EDGE, 0)]
    return np.pad(d, before, "symmetric")
