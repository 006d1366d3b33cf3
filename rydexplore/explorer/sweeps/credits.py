"""What a saved sweep says of where it comes from."""

from ...version import __version__
from ..drawing import caption
from ..tabs import visible_plots
from .plan import Sweep

CITATION = "Vaillant, Jones and Potvliege, J. Phys. B 45, 135004 (2012)"


def origin(sweep: Sweep) -> str:
    s = sweep.selection
    settings = caption.settings(s, visible_plots(s), swept=sweep.control)
    return f"rydexplore {__version__}, {settings}. Method: {CITATION}."
