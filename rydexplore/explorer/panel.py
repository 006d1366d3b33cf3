"""What a tab of the explorer consists of. Each module in `panels/` defines one, as `PANEL`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple
from urllib.parse import urlencode

from ..api.arguments import R_MIN
from ..common.notes import Note, is_warning
from ..common.tables import Table, html_table
from ..common.text import as_html
from ..common.units import Range
from ..datasets.states import parse_state
from ..pictures.frame import POINTS
from ..pictures.potential import sketch
from .drawing.exports import picture_of
from .drawing.headline import Card, Remarks, coefficients, remarks_on_c6
from .drawing.painter import Margins, Point
from .inputs.help import HELP
from .view.calls import NP, PLOTS, Call, Needs, evaluate, is_ready, made_by
from .view.selection import Changes, Frame, Selection
from .view.store import Store

LEVEL = ("atom", "series", "n")
STATE = (*LEVEL, "K", "omega")
PREPARED = (*LEVEL, "theta_deg", "m1", "m2")
# The tabs, by the question that they answer.
GROUPS = {
    "strength": "How strong?",
    "why": "Why?",
    "lab": "In the lab?",
    "choice": "Which state?",
    "trust": "How sure?",
}


class Switch(NamedTuple):
    """A button over a plot, and what it changes in the selection."""

    label: str
    on: bool
    changes: Changes
    help: str


class Stage(NamedTuple):
    """An unfinished form of a plot. It is passed over if any of its `needs` is None."""

    plot: Call
    needs: Needs = ()

    @property
    def is_ready(self) -> bool:
        return all(is_ready(need) and evaluate(need) is not None for need in self.needs)


def usual_needs(call: Call) -> Needs:
    """Its inputs, and all that they compute only when a plot asks for it."""
    needs = [*call.inputs(), *filter(None, [picture_of(call)])]
    state = (call.args or ())[-2:]
    for i, scan in enumerate(x for x in call.inputs() if x.name == "scan"):
        if call.name == "c5_vs_n":
            needs.append(scan.call("c5_uncertainty", *state))
            continue
        needs.append(scan.call("smooth"))
        if call.name == "compare_series":
            needs.append(scan.call("c6_interval"))
        elif i == 0 and call.name != "critical_shift":
            needs.append(scan.call("c6_interval", *state))
    return tuple(needs)


@dataclass(frozen=True)
class Plot:
    """One plot: a call to a function of `rx.plots`, without its `ax`.

    Its `needs` are computed in the background. Until they are, it shows the last of its `stages`
    that is ready. `click` turns a point into changes of the selection, and `place`
    any x and y. A plot that `drags` calls `place` all through a drag, and meanwhile its function is
    given `limits` to keep. A plot that `zooms` reads its frame from the selection. `uses` names the
    controls that go with the plot when it is shown alone, and `cards` its result there, if that is
    not the panel's. Present has only the controls in `talk`, until it is asked for the others.
    """

    name: str
    title: str
    call: Callable[[Selection], Call]
    uses: tuple[str, ...] = STATE
    needs: Callable[[Call], Needs] = usual_needs
    stages: Callable[[Selection], list[Stage]] = lambda selection: []
    click: Callable[[Selection, Point], Changes] | None = None
    place: Callable[[Selection, float, float], Changes] | None = None
    switches: Callable[[Selection], list[Switch]] = lambda selection: []
    cards: Callable[[Selection], list[Card]] | None = None
    talk: tuple[str, ...] = ("n",)
    zooms: bool = False
    drags: bool = False
    slow: bool = False  # it comes after the others, and never holds them up
    margins: Margins = Margins()
    help: str = ""  # for the line at the top, while the plot is pointed at


@dataclass(frozen=True)
class Panel:
    """`controls` stand above the plots, and `more` wait under the button of that name.

    `cards` make the line of results, and `aside` HTML beside the plots. Both wait for `needs`.
    `warning` is a line under the cards, and else the first of the `remarks`. `idle` names the main
    controls that change nothing here. `lacks` gives the reason, if the state has nothing to show
    here. A change waits `patience` seconds for its results, before the page says "working". A
    `slow_readout` is computed after the plots, so that it does not hold them up.
    """

    name: str
    title: str
    order: int
    plots: tuple[Plot, ...]
    group: str = "why"
    controls: Callable[[Store], list[Any]] = lambda store: []
    more: Callable[[Store], list[Any]] = lambda store: []
    cards: Callable[[Selection], list[Card]] = coefficients
    warning: Callable[[Selection], str] = lambda selection: ""
    remarks: Callable[[Selection], Remarks] = remarks_on_c6
    aside: Callable[[Selection], str] | None = None
    needs: Callable[[Selection], Needs] = lambda selection: ()
    lacks: Callable[[Selection], Note | None] = lambda selection: selection.pair.c6_unavailable
    idle: tuple[str, ...] = ("theta_deg",)
    patience: float = 0.13
    slow_readout: bool = False
    gives_shift: bool = False  # at R, as the second card. The others do not wait for it
    about: str = ""  # one sentence on what it shows, for the line at the top
    mends_missing_data: bool = False  # so it stays open for a link that lacks its data

    def why_empty(self, selection: Selection) -> Note | None:
        if selection.missing and not self.mends_missing_data:
            return selection.missing
        return self.lacks(selection)


def potential_stages(call: Call) -> list[Stage]:
    """A potential with many lines is first drawn at fewer distances, and in a smaller basis."""
    if not (picture := picture_of(call)):
        return []
    coarse = made_by(sketch, *picture.args or ())
    kept = {name: value for name, value in call.kwargs if name in ("scale", "r")}
    return [Stage(PLOTS.call("potential", coarse, **kept), (coarse,))]


def dipoles_switch(s: Selection) -> list[Switch]:
    """It stands over the plot for as long as terms are left out."""
    switch = Switch("Dipoles only", True, {"quadrupole": True}, HELP["quadrupole"])
    return [] if s.quadrupole else [switch]


def distances(low: float, high: float, points: int = POINTS) -> Call:
    return NP.call("geomspace", max(low, R_MIN), high, points)


def framed_window(frame: Frame | None) -> Range | None:
    """From the MHz of a potential's axis to GHz."""
    return frame and (float(f"{frame.bottom / 1e3:.12g}"), float(f"{frame.top / 1e3:.12g}"))


def pick_point(selection: Selection, point: Point) -> Changes:
    """A click on a point selects its level, and its (K, Ω) if it has one."""
    label = point.target.label
    name = point.target.state
    changes: Changes = {}
    if label and label != (selection.K, selection.omega):  # a step along the line is no choice
        changes["K"], changes["omega"] = label
    if name is not None:
        state = parse_state(name)
        changes |= {"series": state.series, "n": state.n}
        changes["n2"] = selection.n2 and selection.n2 + state.n - selection.n
    return changes


def paragraphs(*texts: str) -> str:
    """HTML from plain text. Warnings stand out."""
    warn = ' class="rx-warning"'
    return "".join(f"<p{warn * is_warning(t)}>{escape(t)}</p>" for t in texts if t)


def table_html(heads: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    return Table(tuple(heads), tuple(map(tuple, rows)))._repr_html_()


def clickable_table_html(heads: Iterable[str], rows: Iterable[tuple[Changes, list[str]]]) -> str:
    """Each row comes with the link parameters that a click on it sets."""
    lines = []
    for view, (first, *others) in rows:
        target = escape(urlencode(view))
        button = f'<button class="rx-button" data-view="{target}">{as_html(first)}</button>'
        lines.append([button, *map(as_html, others)])
    return html_table(heads, lines)
