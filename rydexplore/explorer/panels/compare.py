"""Atoms and series side by side."""

from ...api.survey import PAPER_ATOMS
from ...one_atom.series import N_MIN
from ..inputs import controls
from ..panel import Panel, Plot, scan_needs
from ..view.calls import PLOTS, RX, Call, evaluate
from ..view.selection import Selection


def _s_states(s: Selection) -> Call:
    scans = []
    for atom in s.atoms():
        series = s.series_of(atom)[0]
        wanted = series == "1S0" or (series == "S1/2" and atom in ("Rb", s.atom))
        if wanted and 50 in s.levels(atom, series):
            pair = RX.call("Pair", f"{atom} 50 {series}", dataset=s.data_call)
            if not evaluate(pair).c6_unavailable:
                scans.append(pair.call("scan"))
    return PLOTS.call("compare_series", tuple(scans), scale=s.scale)


def _all_series(s: Selection) -> Call:
    atoms = tuple(atom for atom in s.atoms() if atom in (*PAPER_ATOMS, s.atom))
    every = RX.call("compare", max(round(s.n), N_MIN), atoms, dataset=s.data_call)
    return PLOTS.call("all_series", every, scale=s.scale)


PANEL = Panel(
    "compare",
    "Compare",
    9,
    (
        Plot(
            "s-states", "The S states of each atom", _s_states, uses=("dataset",), needs=scan_needs
        ),
        Plot(
            "all-series", "Every series at this n", _all_series, ("atom", "n"), margins=(1.1, 0.08)
        ),
    ),
    group="choice",
    more=lambda store: [controls.scale_menu(store)],
    lacks=lambda s: None,
    patience=0.05,  # these plots take 0.1 s to draw
)
