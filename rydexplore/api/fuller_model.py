"""What one channel leaves out, as the multichannel models of Sr and Yb show it."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..common.cache import remembered
from ..common.errors import InputError, MissingDataError
from ..common.notes import Kind, Notes
from ..common.text import rounded
from ..common.units import Floats
from ..datasets.lookup import has_series, locate
from ..datasets.sets import BUILT_IN, MULTICHANNEL, NEWEST
from ..datasets.states import State
from ..one_atom.isotope import ANCHOR, Isotope
from ..one_atom.ladder import Ladder
from ..one_atom.ritz import RitzLadder
from ..two_atoms.coefficients import dispersion
from ..two_atoms.coefficients.multiplet import Multiplet
from ..two_atoms.coefficients.system import System

SINGLE_CHANNEL_YB = "This is the single-channel model of Yb, which leaves out that ¹P₁ and ³P₁ mix"


@remembered
def model_error(system: System) -> Floats | None:
    """c6 in the multichannel model, less c6 in the single-channel one, packed for each n.

    Both are the built-in ones, so that a user's own quantum defects are no part of the difference.
    Below the range of the multichannel model, it is taken from the nearest n and scaled as n¹¹.
    """
    multiplet = system.multiplet
    if multiplet.paper_errors or not any(map(_has_fuller_model, (multiplet.a, multiplet.b))):
        return None
    full = _in(MULTICHANNEL, multiplet)
    single = _in(NEWEST, multiplet)
    try:
        shared = np.intersect1d(full.rungs(), single.rungs())
    except MissingDataError:  # the user's data have a series that the built-in ones lack
        return None
    if not shared.size:
        return None
    n = system.n.clip(shared[0], shared[-1])
    difference = dispersion.c6_matrices(full, n) - dispersion.c6_matrices(single, n)
    return difference * ((system.n / n) ** 11)[:, None, None]


def remarks(multiplet: Multiplet, n: int) -> Notes:
    """For Yb, the two models can differ even in the sign of C6."""
    if not any(x.species == "Yb" and _has_fuller_model(x) for x in (multiplet.a, multiplet.b)):
        return ()
    full = _in(MULTICHANNEL, multiplet)
    value = ""
    with suppress(InputError):
        system = System(full, np.array([n]))
        system.require_defined(state := system.state(None, None))
        c6 = rounded(system.values(6, state).item(), digits=3)
        value = f" gives C6 = {c6} GHz µm⁶ for the stretched state of {full.title(n)}, and"
    text = f"{SINGLE_CHANNEL_YB}. The multichannel model{value} is the default."
    return (Kind.OTHER_MODEL.remark(text),)


def _has_fuller_model(ladder: Ladder) -> bool:
    if not isinstance(ladder, RitzLadder):
        return False
    is_isotope = isinstance(BUILT_IN[MULTICHANNEL].by_symbol.get(ladder.species), Isotope)
    return is_isotope and has_series(BUILT_IN[NEWEST], ladder.species, str(ladder.term))


def _in(dataset: str, multiplet: Multiplet) -> Multiplet:
    """The same series in a built-in data set. Their rungs are the n of the levels there too."""

    def counterpart(ladder: Ladder) -> Ladder:
        if not _has_fuller_model(ladder):
            return ladder
        return locate(State(ladder.species, *ladder.spelling(ANCHOR)), BUILT_IN[dataset]).ladder

    return replace(multiplet, a=counterpart(multiplet.a), b=counterpart(multiplet.b))
