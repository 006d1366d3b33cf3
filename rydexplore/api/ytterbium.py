"""The note on single-channel ytterbium, whose mixed ¹P₁ and ³P₁ series one channel leaves out."""

import numpy as np

from ..datasets.lookup import locate
from ..datasets.sets import BUILT_IN, MULTICHANNEL, DataSet
from ..datasets.states import State
from ..errors import InputError
from ..notes import Kind, Note
from ..one_atom.ritz import Atom
from ..text import rounded
from ..two_atoms.coefficients.multiplet import Multiplet
from ..two_atoms.coefficients.system import System

OPENING = "The multichannel model of Yb differs"


def remarks(states: tuple[State, State], data: DataSet, symmetry: int) -> tuple[Note, ...]:
    if not any(state.atom == "Yb" and isinstance(data["Yb"], Atom) for state in states):
        return ()
    try:
        one, two = (locate(state, BUILT_IN[MULTICHANNEL]) for state in states)
        multiplet = Multiplet(one.ladder, two.ladder, two.n - one.n, symmetry)
        system = System(multiplet, np.array([one.n]))
        c6 = rounded(system.values(6, system.state(None, None)).item(), digits=2)
        value = f": for the stretched state of {multiplet.title(one.n)} it gives C6 = {c6} GHz µm⁶"
    except InputError:
        value = ""
    return (Kind.OTHER_MODEL.remark(f"{OPENING}{value}. It is in the data set '{MULTICHANNEL}'."),)
