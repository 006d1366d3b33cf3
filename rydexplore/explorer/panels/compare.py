"""Atoms and series side by side."""

from dataclasses import replace

from ...api.survey import PAPER_ATOMS
from ...one_atom.isotope import Isotope
from ...one_atom.series import N_MIN
from ..drawing.painter import Margins
from ..inputs import controls
from ..panel import Panel, Plot
from ..view.calls import PLOTS, RX, Call, evaluate
from ..view.selection import Selection


def _s_states(s: Selection) -> Call:
    """The chosen S state comes first."""
    own = _own_s_state(s)
    chosen = None if own.pair.c6_unavailable else own.along_n("scan")
    scans = []
    for atom in s.atoms():
        series = s.series_of(atom)[0]
        wanted = series == "1S0" or (series == "S1/2" and atom == "Rb")
        if wanted and (atom, series) != own.first[:2] and 50 in s.levels(atom, series):
            pair = RX.call("Pair", f"{atom} 50 {series}", dataset=s.data_call)
            if not evaluate(pair).c6_unavailable:
                scans.append(pair.call("scan"))
    return PLOTS.call("compare_series", tuple(scans), chosen=chosen, scale=s.scale)


def _is_isotope(s: Selection) -> bool:
    return isinstance(s.base[s.atom], Isotope)


def _own_s_state(s: Selection) -> Selection:
    """The chosen state, if it is an S state; or else the first S series of its atom."""
    is_s = s.pair.a.wanted.L == 0
    return replace(s, atom2="", series=s.series if is_s else s.series_of(s.atom)[0]).valid()


def _all_series(s: Selection) -> Call:
    """An isotope has so many series that it stands alone, or their names could not be read."""
    beside = () if _is_isotope(s) else PAPER_ATOMS
    atoms = tuple(atom for atom in s.atoms() if atom in (*beside, s.atom))
    every = RX.call("compare", max(round(s.n), N_MIN), atoms, dataset=s.data_call)
    return PLOTS.call("all_series", every, scale=s.scale)


PANEL = Panel(
    "compare",
    "Compare",
    10,
    (
        Plot(
            "s-states",
            "The S states of each atom",
            _s_states,
            uses=("atom", "series", "dataset"),
            talk=("atom", "series"),
            help="C6·n⁻¹¹ of the S states of each atom. Above zero they repel, and below it they "
            "attract.",
        ),
        Plot(
            "all-series",
            "Every series at this n",
            _all_series,
            ("atom", "n"),
            margins=Margins(below=1.1),
            help="The C6 of every series at this n, with a point for each (K, Ω).",
        ),
    ),
    group="choice",
    more=lambda store: [controls.scale_menu(store)],
    lacks=lambda s: None,
    patience=0.05,  # these plots take 0.1 s to draw
    about="The C6 of different atoms and series, side by side.",
)
