"""What a saved sweep says of where it comes from."""

from ...version import __version__
from ..view.selection import Selection

CITATION = "Vaillant, Jones and Potvliege, J. Phys. B 45, 135004 (2012)"


def origin(s: Selection) -> str:
    return f"rydexplore {__version__}, data set {s.pair.dataset.name}. Method: {CITATION}."
