"""What a saved sweep says of where it comes from."""

from contextlib import suppress

from ...common.errors import InputError
from ...version import __version__
from ..drawing import caption
from ..tabs import visible_plots
from ..view.selection import Selection
from .plan import Sweep

CITATION = "Vaillant, Jones and Potvliege, J. Phys. B 45, 135004 (2012)"


def origin(sweep: Sweep) -> str:
    """With the settings that all frames share. The read-out of each has the rest."""
    first, last = (_settings(sweep.at(sweep.values[end])) for end in (0, -1))
    shared = ", ".join(words for words in first or last if words in (last or first))
    return f"rydexplore {__version__}, {shared}. Method: {CITATION}."


def _settings(s: Selection) -> list[str]:
    found: list[str] = []
    for plot in visible_plots(s):
        with suppress(InputError):  # the frame then gives the reason in place of the plot
            found += caption.settings(plot.call(s)).values()
    return list(dict.fromkeys(found))
