"""The frame of a linear plot of the potential: where the true curves part from the laws."""

import numpy as np

from ...solver.slices import Window
from ...text import round_up
from ...units import Floats
from ..coefficients import laws
from ..coefficients.laws import PowerLaws, Range

POINTS = 64  # distances in a frame: a step is under ten pixels
EDGE = 1.25  # times the innermost distance: curves that part inside this hardly show it
HEAVY = 0.3  # the overlap from which a line must be in the frame, like the leading one
SEEN = 0.04  # and that from which it is let in, if it lies within one height of those
PARTED = 0.1  # the law is followed by this share of the height beyond them, to see them part
WHOLE = 0.4  # the overlap under which the leading line no longer stands for the state
GAP = 0.05  # of the distances. Over no more than these, it only passes a narrow crossing
LAWS_FROM = 1.2  # times the innermost distance
ROOM = 0.08  # of the height: the least that is left on either side of zero


def distances(curve: PowerLaws, every: bool) -> tuple[float, float]:
    """`every` distance of the curve; or else its `focus`, if it has all of that."""
    r, (near, far) = np.atleast_1d(curve.r), curve.focus
    if not every and r.min() <= 1.01 * near and r.max() >= 0.99 * far:
        return near, far
    if r.min() == r.max():
        return 0.9 * r[0], 1.1 * r[0]
    return r.min(), r.max()


def closer(curve: PowerLaws, parting: float | None) -> Range | None:
    """A better `focus`, if the curves part further in than perturbation theory had suggested."""
    near = curve.focus[0]
    if distances(curve, every=False) != curve.focus or not parting or parting > EDGE * near:
        return None
    focus = laws.frame(
        max(laws.INSIDE_FAILURE * parting, laws.OUTSIDE_LE_ROY * curve.le_roy_radius)
    )
    return focus if focus[0] < near else None


def window(shift: Floats, overlap: Floats, law: Floats) -> Window:
    """From the heaviest lines [R, line] and the perturbative `law`, at falling distances.

    It holds zero, and the heavy lines for as far inwards as the state stays whole.
    """
    is_lost = overlap[:, 0] < WHOLE * overlap[0, 0]
    is_whole = np.cumsum(is_lost) <= GAP * len(shift)
    is_heavy = (overlap >= HEAVY * overlap[0, 0]) & (is_whole & ~is_lost)[:, None]
    values = np.append(shift[is_heavy], 0.0)
    low, high = values.min(), values.max()

    height = high - low
    parted = np.clip(law[is_whole], low - PARTED * height, high + PARTED * height)
    partners = shift[(overlap >= SEEN) & is_whole[:, None]]
    partners = partners[(low - height < partners) & (partners < high + height)]
    return around(np.concatenate([values, parted, partners]) * (1 + ROOM / 2))


def of_laws(curve: PowerLaws, every: bool) -> Window:
    """For the power laws alone. They rise without end, so this cuts off their innermost part."""
    r, near = np.atleast_1d(curve.r), distances(curve, every)[0]
    law = np.atleast_1d(curve.c5 + curve.c3 if curve.combined is None else curve.combined)
    return around(law[r >= min(LAWS_FROM * near, r.max())])


def around(values: Floats) -> Window:
    """Round ends that hold zero and the `values`, with a little room."""
    low, high = min(values.min(), 0.0), max(values.max(), 0.0)
    room = ROOM * (high - low) or 1e-3
    return -round_up(max(room, -low)), round_up(max(room, high))
