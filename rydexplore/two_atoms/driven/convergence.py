"""The one check of a driven pair: D against R must be the same in a basis twice as large.

Two curves are the same if each point of one lies near to the other, along R or along D. So a leak
may move a little, although D on its steep sides then changes a lot. We allow under half of what we
promise, since the check has an error of its own.
"""

import numpy as np

from ...common.units import Bools
from .profile import UNRESOLVED, Profile

R_TOLERANCE = 0.004  # relative
D_TOLERANCE = 0.15  # relative, and besides that the `UNRESOLVED`
NO_LEAK = 0.007  # a peak of D that is lower than this in both curves may lie anywhere


def disagree_to(one: Profile, other: Profile, near: float) -> float | None:
    """The largest R at which two curves differ; or None, if they agree from `near` outwards."""
    r = np.append(one.r[_is_off(one, other)], other.r[_is_off(other, one)])
    return float(r.max()) if (r >= near).any() else None


def _is_off(one: Profile, other: Profile) -> Bools:
    """For each point of `one`, whether it is outside the range of D that the other has nearby."""
    ends = np.outer(one.r, [1 - R_TOLERANCE, 1 + R_TOLERANCE])
    at_ends = np.interp(ends, other.r, other.d)
    is_between = (ends[:, :1] < other.r) & (other.r < ends[:, 1:])
    nearby = np.hstack([at_ends, np.where(is_between, other.d, at_ends[:, :1])])
    nearest = np.clip(one.d, nearby.min(axis=1), nearby.max(axis=1))
    larger = np.maximum(one.d, nearest)
    return (np.abs(one.d - nearest) > D_TOLERANCE * larger + UNRESOLVED) & (larger > NO_LEAK)
