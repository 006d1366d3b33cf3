"""Atoms and series side by side."""

from ...api.survey import PAPER_ATOMS
from .. import controls
from ..calls import PLOTS, RX, Call, evaluate
from ..panel import Panel, Plot
from ..selection import Selection


def _s_states(s: Selection) -> Call:
    scans = []
    for atom in s.atoms():
        term = s.terms(atom)[0]
        if term.L == 0 and (term.S == 0 or atom in ("Rb", s.atom)) and 50 in s.levels(atom, term):
            pair = RX.call("Pair", f"{atom} 50 {term}", dataset=s.data_call)
            if not evaluate(pair).c6_unavailable:
                scans.append(pair.call("scan"))
    return PLOTS.call("compare_series", tuple(scans), scale=s.scale)


def _all_series(s: Selection) -> Call:
    atoms = tuple(atom for atom in s.atoms() if atom in (*PAPER_ATOMS, s.atom))
    every = RX.call("compare", s.n, atoms, dataset=s.data_call)
    return PLOTS.call("all_series", every, scale=s.scale)


PANEL = Panel(
    "compare",
    "Compare",
    5,
    (
        Plot("s-states", "The S states of each atom", _s_states, uses=("dataset",)),
        Plot("all-series", "Every series at this n", _all_series, ("atom", "n"), margins=(1, 0.08)),
    ),
    lambda store: [controls.scale_menu(store)],
)
