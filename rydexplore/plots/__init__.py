"""Each plot is a function of a result and an `ax=`, and returns that axes.

The explorer, the notebooks and the downloads all draw through these. Where there is a `scale`, it
is 'auto', 'linear' or 'log'; a logarithmic axis keeps the sign.
"""

from .along_n import c5_vs_n, c6_map, c6_vs_n, critical_shift, resonance
from .distance import potential
from .driven import distance_scan, excitation_map, populations
from .experiment import blockade, fit, zeeman
from .fields import lu_fano, stark_map, stark_resonances
from .one_pair import channels, composition
from .survey import all_series, compare_series

__all__ = [
    "all_series",
    "blockade",
    "c5_vs_n",
    "c6_map",
    "c6_vs_n",
    "channels",
    "compare_series",
    "composition",
    "critical_shift",
    "distance_scan",
    "excitation_map",
    "fit",
    "lu_fano",
    "populations",
    "potential",
    "resonance",
    "stark_map",
    "stark_resonances",
    "zeeman",
]
