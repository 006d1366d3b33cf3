"""How far in the results for a driven pair hold: as far as the two foldings of `lines.py` agree.

They must agree on D and on the leaks. A leak that has only moved a little is no disagreement, and
neither is the change in D that this makes beside it.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...units import Bools, Floats
from .crossings import weight_through_zero
from .laser import Laser

STRIDE = 2  # the second folding is solved at every second distance of the grid
AGREE_SHARE = 0.2  # two values of D agree if they differ by less than this share,
AGREE_D = 0.002  # plus this much, which is a fifth of the smallest leak
AGREE_DEEP = 5e-5  # in place of that deep inside the blockade, where every D is smaller
LEAST_WEIGHT = 0.01  # that must pass through zero to make a leak
LEAKS_AGREE = 2.0  # the factor within which the weights of a leak agree
MOVES = 1  # the steps by which a leak may move
LONE, WITHIN = 2, 2  # up to so many leaks within so many steps stand alone; more are a crowd


def limit(
    laser: Laser, theta: float, near: float, far: float, least: float = AGREE_D
) -> float | None:
    """The R inside which the foldings disagree; or None if they agree from `near` to `far`."""
    r = laser.model.grid(near, far, STRIDE)
    ours = laser.model.on_grid(r, theta)
    theirs = laser.model.check.on_grid(r, theta)
    our_leaks, their_leaks = weight_through_zero(ours), weight_through_zero(theirs)
    differ = _is_unmatched(our_leaks, their_leaks) | _is_unmatched(their_leaks, our_leaks)

    d = laser.double_excitation(ours)
    d_differs = np.abs(d - laser.double_excitation(theirs)) > AGREE_SHARE * d + least
    differ |= d_differs & ~_is_beside_lone_leak(np.array([our_leaks, their_leaks]))
    if not differ.any():
        return None
    first_agreeing = np.flatnonzero(differ)[-1] + 1
    return float(r[min(first_agreeing, len(r) - 1)])


def _around(values: Floats, steps: int) -> Floats:
    """With one more axis, which holds each value and its neighbours along the last one."""
    padding = [(0, 0)] * (values.ndim - 1) + [(steps, steps)]
    return sliding_window_view(np.pad(values, padding), 2 * steps + 1, axis=-1)


def _is_unmatched(leaks: Floats, others: Floats) -> Bools:
    """Where one folding has a leak for which the other has none of about that weight nearby."""
    return leaks > LEAKS_AGREE * _around(others, MOVES).max(axis=-1) + LEAST_WEIGHT


def _is_beside_lone_leak(leaks: Floats) -> Bools:
    """From the weights [folding, point]. Either folding has a leak there, and neither a crowd."""
    is_leak = (leaks >= LEAST_WEIGHT).astype(float)
    is_beside = _around(is_leak, MOVES).any(axis=(0, -1))
    is_crowd = (_around(is_leak, WITHIN).sum(axis=-1) > LONE).any(axis=0)
    return is_beside & ~is_crowd
