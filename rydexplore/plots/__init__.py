"""Each plot is a function of a result and an `ax=`, and returns that axes.

The explorer, the notebooks and the downloads all draw through these. Where there is a `scale`, it
is 'auto', 'linear' or 'log'; a logarithmic axis keeps the sign.
"""

from .along_n import c5_vs_n, c6_map, c6_vs_n, critical_shift, resonance
from .arguments import checked
from .blockade_levels import blockade_levels
from .diagrams.atoms import atoms
from .diagrams.pair_levels import pair_levels
from .diagrams.transitions import transitions
from .distance import potential
from .driven import distance_scan, excitation_map, populations
from .fields import lu_fano, stark_map
from .gate import gate_causes, gate_scan
from .one_pair import channels, composition
from .residuals import fit
from .survey import all_series, compare_series
from .tuning import field_scan, stark_resonances

__all__ = [
    "all_series",
    "atoms",
    "blockade_levels",
    "c5_vs_n",
    "c6_map",
    "c6_vs_n",
    "channels",
    "compare_series",
    "composition",
    "critical_shift",
    "distance_scan",
    "excitation_map",
    "field_scan",
    "fit",
    "gate_causes",
    "gate_scan",
    "lu_fano",
    "pair_levels",
    "populations",
    "potential",
    "resonance",
    "stark_map",
    "stark_resonances",
    "transitions",
]

for _name in __all__:
    globals()[_name] = checked(globals()[_name])
