"""Long-range interactions between Rydberg atoms, after J. Phys. B 45, 135004 (2012).

>>> import rydexplore as rx
>>> round(rx.Pair("Sr 50 1S0").c6(), 2)  # GHz µm⁶; negative is attractive
-10.41

Importing the package loads no plotting. `rx.plots` and `rx.explore` load it when first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .api.level import Level
from .api.modelpotential import model_potential_check
from .api.pair import Pair
from .api.survey import catalogue, compare
from .common.errors import ConvergenceWarning, InputError, MissingDataError
from .datasets.sets import DataSet, load_dataset
from .datasets.states import State
from .explorer.startup import without_collection
from .fitting.fit import EXAMPLE_LEVELS, fit_levels
from .version import __version__

if TYPE_CHECKING:
    from .explorer.app import explore
    from .explorer.sweeps.saving import save_sweep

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
_LOADED_LATER = {
    "plots": ".plots",
    "explore": ".explorer.app",
    "save_sweep": ".explorer.sweeps.saving",
}


def __getattr__(name: str) -> Any:
    if name not in _LOADED_LATER:
        raise AttributeError(f"module 'rydexplore' has no attribute {name!r}")
    with without_collection():
        module = import_module(_LOADED_LATER[name], __name__)
    return getattr(module, name, module)


def __dir__() -> list[str]:
    return __all__  # so that a notebook's Tab offers those that are not loaded yet
