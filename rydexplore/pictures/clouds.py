"""The picture of two atoms: the shade of each cloud, and the frame around both."""

import math

import numpy as np

from ..common.cache import kept
from ..common.units import BOHR, Floats
from ..one_atom.cloud import Cloud
from ..two_atoms.laboratory.atoms import TwoAtoms

ANGLES = np.radians(np.arange(91.0))  # a cloud is the same above and below its equator
RADII = 2048  # at the least. That puts four points between the closest nodes that matter at n = 150
# Half of the frame. It holds still while the atoms are dragged or swell within it.
USUAL_HALF_FRAME = 1.85  # µm. The usual R of 2 µm then fits, up to the Le Roy radius
MAX_HALF_FRAME_IN_R = 3.7  # under half a µm it shrinks with R, so that small atoms can be seen
ROOM_FOR_LABELS = 0.15  # times R, beyond each nucleus


@kept
def shade(cloud: Cloud, pixels: int) -> Floats:
    """r²|ψ|² over its largest value, as [z, x], with so many `pixels` from the centre to the edge.

    The factor r² makes the outer lobe show, where the electron mostly is. The nodes further in are
    closer than a pixel, and would give false rings, so each ring of pixels holds the mean over r.
    """
    from scipy.ndimage import map_coordinates

    in_a_ring = math.ceil(RADII / pixels)
    r = cloud.edge * (np.arange(pixels * in_a_ring)[:, None] + 0.5) / (pixels * in_a_ring)
    polar = r**2 * cloud.density(r, ANGLES)
    rings = polar.reshape(pixels, in_a_ring, -1).mean(axis=1)
    rings = np.vstack([rings, np.zeros_like(ANGLES)])  # for the corners, beyond the edge
    x, z = np.meshgrid(np.arange(pixels) + 0.5, np.arange(pixels) + 0.5)
    places = [np.hypot(x, z) - 0.5, np.degrees(np.arctan2(x, z))]
    quarter = map_coordinates(rings / rings.max(), places, order=1, mode="nearest")
    return np.pad(quarter, [(pixels, 0), (pixels, 0)], "symmetric")


def half_frame(result: TwoAtoms) -> float:
    """Half of the side, in µm, of a square that holds both clouds at any angle."""
    largest = BOHR * max(cloud.edge for cloud in result.clouds)
    needed = result.r / 2 + max(largest, ROOM_FOR_LABELS * result.r)
    return max(needed, min(USUAL_HALF_FRAME, MAX_HALF_FRAME_IN_R * result.r))
