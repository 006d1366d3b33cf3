"""Long-range interactions between Rydberg atoms, after J. Phys. B 45, 135004 (2012).

>>> import rydexplore as rx
>>> round(rx.Pair("Sr 50 1S0").c6(), 2)  # GHz µm⁶; negative is attractive
-9.81

Importing the package loads no plotting. `rx.plots` and `rx.explore` load it when first used.
"""

import os
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .api.level import Level
from .api.modelpotential import model_potential_check
from .api.pair import Pair
from .api.survey import catalogue, compare
from .datasets.sets import DataSet, load_dataset
from .datasets.states import State
from .errors import ConvergenceWarning, InputError, MissingDataError
from .fitting.fit import EXAMPLE_LEVELS, fit_levels
from .signatures import short_signature as _short_signature
from .version import __version__

if TYPE_CHECKING:
    from .explorer.app import Explorer

__all__ = [
    "EXAMPLE_LEVELS",
    "ConvergenceWarning",
    "DataSet",
    "InputError",
    "Level",
    "MissingDataError",
    "Pair",
    "State",
    "__version__",
    "catalogue",
    "compare",
    "explore",
    "fit_levels",
    "load_dataset",
    "model_potential_check",
    "save_sweep",
]


def explore(
    state: State | Pair | str | None = None,
    *,
    dataset: DataSet | str | None = None,
    panel: str | None = None,
    link: str | None = None,
    **controls: Any,
) -> "Explorer":
    """The explorer widget, starting at `state`, or at the view that `link` describes.

    `panel` shows one tab or one plot alone, with the controls that it depends on. `controls` are
    starting values, named as in a link: K, omega, theta_deg, m1, m2, tab and so on.
    """
    from .explorer.startup import without_collection

    with without_collection():
        from .explorer.app import start

    return start(state, dataset, panel, link, controls)


def save_sweep(
    link: str,
    path: str | os.PathLike[str],
    over: str = "n",
    *,
    start: float | None = None,
    stop: float | None = None,
    frames: int | None = None,
    overwrite: bool = False,
) -> Path:
    """Save the view of `link` over a sweep of one control, as a .html or a .gif file.

    `over` is "n", "theta_deg", "r", "efield" or "bfield". It runs from `start` to `stop` in at
    most 150 `frames`, and by default over the range that the explorer shows.
    """
    from .explorer.sweeps.saving import save

    return save(link, path, over, (start, stop), frames, overwrite)


for _name in __all__:
    _short_signature(globals()[_name])


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module(".plots", __name__)
    raise AttributeError(f"module 'rydexplore' has no attribute {name!r}")
