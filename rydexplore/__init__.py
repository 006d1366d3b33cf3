"""Long-range interactions between Rydberg atoms, after J. Phys. B 45, 135004 (2012).

>>> import rydexplore as rx
>>> round(rx.Pair("Sr 50 1S0").c6(), 2)  # GHz µm⁶; negative is attractive
-10.41

Importing the package loads no plotting. `rx.plots` and `rx.explore` load it when first used.
"""

from __future__ import annotations

import os
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .api.level import Level
from .api.modelpotential import model_potential_check
from .api.pair import Pair
from .api.survey import catalogue, compare
from .common.errors import ConvergenceWarning, InputError, MissingDataError
from .datasets.sets import DataSet, load_dataset
from .datasets.states import State
from .fitting.fit import EXAMPLE_LEVELS, fit_levels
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
) -> Explorer:
    """The explorer, in a notebook.

    Args:
        state: A name such as 'Sr 61 3S1', or a `Pair`. By default Sr 50 ¹P₁.
        dataset: As for `Pair`. By default the pair's.
        panel: One tab or one plot, to show alone with its controls. By default the whole page.
        link: A link to a view, in place of `state` and `dataset`. By default none.
        controls: Starting values, named as in a link: K, omega, theta_deg, m1, m2, tab and so on.

    Returns:
        The widget, which shows as the last value of a cell. It has `.set()`, `.wait()`, `.pair`,
        `.link()` and `.code()`.

    >>> explorer = rx.explore("Sr 50 1P1", panel="composition", theta_deg=45)
    >>> explorer.pair.title
    'Sr 50 ¹P₁'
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
    """Save a view as a figure that moves, over a sweep of one control.

    Args:
        link: A link to the view, or its part from the question mark on.
        path: NAME.html for a page with a slider, or NAME.gif.
        over: 'n' (default), 'theta_deg', 'r', 'efield' or 'bfield'.
        start, stop: The first and last value: n, degrees, µm, V/cm or gauss. By default the range
            that the explorer shows.
        frames: How many values, at most 150. By default every level, or 21 to 37 steps.
        overwrite: Whether it may replace a file that exists. By default not.

    Returns:
        The path.

    >>> rx.save_sweep("?v=2&series=1S0&tab=channels", "parts.html", start=50, stop=51).name
    'parts.html'
    """
    from .explorer.sweeps.saving import save

    return save(link, path, over, (start, stop), frames, overwrite)


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module(".plots", __name__)
    raise AttributeError(f"module 'rydexplore' has no attribute {name!r}")
