"""The frame of a linear plot of the potential: where the true curves part from the laws."""

import numpy as np

from ..common.text import round_up
from ..common.units import Floats
from ..solver.slices import Window
from ..two_atoms.coefficients import laws
from ..two_atoms.coefficients.laws import PowerLaws, Range
from ..two_atoms.diagonalized.potential import Potential

POINTS = 64  # distances in a frame: a step is under ten pixels
END_SLACK = 0.01  # a distance within this share of an end counts as that end, despite rounding

# In units of the innermost distance:
MIN_PARTING_RADIUS = 1.25  # curves that part inside this hardly show it
MIN_LAW_RADIUS = 1.2  # inside this, a power law may leave the frame

# In units of the leading overlap at the largest distance:
MIN_HEAVY_OVERLAP = 0.3  # such a line must be in the frame, like the leading one
MIN_WHOLE_OVERLAP = 0.4  # under this the leading line no longer stands for the state

MIN_PARTNER_OVERLAP = 0.04  # such a line is let in, if it lies within one height of the heavy ones
MAX_CROSSING_SHARE = 0.05  # of the distances. A state lost at so few only passes a narrow crossing
LAW_OVERSHOOT = 0.1  # of the height: the law is followed so far beyond the lines, to see them part
ROOM = 0.08  # of the height: the least that is left on either side of zero


def distances(curve: PowerLaws, every: bool) -> Range:
    """`every` distance of the curve; or else its `focus`, if it has all of that."""
    r = np.atleast_1d(curve.r)
    near, far = curve.focus
    if not every and r.min() <= (1 + END_SLACK) * near and r.max() >= (1 - END_SLACK) * far:
        return near, far
    if r.min() == r.max():
        return 0.9 * r[0], 1.1 * r[0]
    return r.min(), r.max()


def closer(curve: Potential) -> Range | None:
    """A better `focus`, if the curves part further in than perturbation theory had suggested."""
    near = curve.focus[0]
    parting = curve.breakdown_radius or np.inf
    if distances(curve, every=False) != curve.focus or parting > MIN_PARTING_RADIUS * near:
        return None
    focus = laws.around_failure(parting, curve.le_roy_radius)
    return focus if focus[0] < near else None


def window(curve: Potential, every: bool) -> Window:
    """It holds zero, and the heavy lines for as far inwards as the state stays whole."""
    rising, places = np.unique(curve.r, return_index=True)
    r = rising[::-1]
    near, far = distances(curve, every)
    is_inside = ((1 - END_SLACK) * near <= r) & (r <= (1 + END_SLACK) * far)
    inside = is_inside if is_inside.any() else ~is_inside
    shift = curve.leading.shift[inside]
    overlap = curve.leading.overlap[inside]
    law = np.nan_to_num(np.ravel(curve.law))[places[::-1]][inside]

    is_lost = overlap[:, 0] < MIN_WHOLE_OVERLAP * overlap[0, 0]
    is_whole = np.cumsum(is_lost) <= MAX_CROSSING_SHARE * len(shift)
    is_heavy = (overlap >= MIN_HEAVY_OVERLAP * overlap[0, 0]) & (is_whole & ~is_lost)[:, None]
    values = np.append(shift[is_heavy], 0.0)
    low = values.min()
    high = values.max()

    height = high - low
    parted = np.clip(law[is_whole], low - LAW_OVERSHOOT * height, high + LAW_OVERSHOOT * height)
    partners = shift[(overlap >= MIN_PARTNER_OVERLAP) & is_whole[:, None]]
    partners = partners[(low - height < partners) & (partners < high + height)]
    return around(np.concatenate([values, parted, partners]) * (1 + ROOM / 2))


def of_laws(curve: PowerLaws, every: bool) -> Window:
    """For the power laws alone. They rise without end, so this cuts off their innermost part."""
    r = np.atleast_1d(curve.r)
    near = distances(curve, every)[0]
    law = np.atleast_1d(np.asarray(curve.combined) if curve.has_c6 else curve.c5 + curve.c3)
    return around(law[r >= min(MIN_LAW_RADIUS * near, r.max())])


def around(values: Floats) -> Window:
    """Round ends that hold zero and the `values`, with a little room."""
    low = min(values.min(), 0.0)
    high = max(values.max(), 0.0)
    room = ROOM * (high - low) or 1e-3
    return -round_up(max(room, -low)), round_up(max(room, high))
