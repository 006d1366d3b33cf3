"""Two atoms in different states, or of different elements."""

from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from ...api import arguments
from ...common.notes import Kind, only
from ...common.text import rounded
from ..drawing import headline
from ..drawing.painter import Margins, Point
from ..inputs import controls
from ..panel import STATE, Panel, Plot, clickable_table_html, paragraphs
from ..view.calls import PLOTS, RX, Call, evaluate
from ..view.named import Named
from ..view.selection import Changes, Selection
from ..view.store import Store

USES = (*STATE, "atom2", "series2", "n2", "symmetry", "part")
LISTED = 30  # resonances. The list scrolls


def _window(s: Selection, named: Named) -> tuple[range, str]:
    """About twenty n around a level, which move only when it nears their edge; and one of them."""
    alone = replace(s, atom=named[0], series=named[1], n=named[2], atom2="")
    usable = alone.pair.n_range()
    ladder = s.place(named).ladder
    first = max(usable.start, min(10 * round(named[2] / 10) - 10, usable.stop - 21))
    window = range(first, min(first + 21, usable.stop))
    return window, ladder.state(arguments.rungs(ladder, window)[0])


def _grid(s: Selection) -> Call:
    ones, one = _window(s, s.first)
    twos, two = _window(s, s.second)
    # Any pair of these series gives the same map. One that stays put keeps it cached.
    symmetry = -1 if s.symmetry < 0 and s.exchanges else None
    corner = RX.call("Pair", one, two, dataset=s.data_call, symmetry=symmetry)
    return corner.call("c6_map", ones, twos, s.K, s.omega)


def _map(s: Selection) -> Call:
    return PLOTS.call("c6_map", _grid(s), s.part, at=(s.n, s.second[2]))


def _pick(s: Selection, point: Point) -> Changes:
    return {"n": point.x, "atom2": s.second[0], "series2": s.second[1], "n2": point.y}


def _beside(s: Selection) -> str:
    return _text(s) + _resonances(s)


def _resonances(s: Selection) -> str:
    found = evaluate(_grid(s)).resonances
    doubts = only(found.notes, Kind.UNSURE_RESONANCES)
    if not len(found):
        return paragraphs(*doubts) or paragraphs("No pair on this map has a Förster resonance.")
    rows = []
    for x in found[:LISTED]:
        view = {"n": x.n1, "atom2": s.second[0], "series2": s.second[1], "n2": x.n2}
        error = x.defect_uncertainty and 1e3 * x.defect_uncertainty
        defect = rounded(1e3 * x.defect, error, digits=2)
        rows.append((view, [f"{x.n1:g}, {x.n2:g}", x.channel, defect, rounded(x.c3, digits=2)]))
    some = f"The strongest {LISTED} of {len(found)}" if len(found) > LISTED else "The"
    heads = "Atom 1, 2", "Intermediate pair", "Defect (MHz)", "C3 (GHz µm³)"
    opening = f"{some} Förster resonances on this map. A click opens the pair."
    return paragraphs(opening) + clickable_table_html(heads, rows) + paragraphs(*doubts)


def _text(s: Selection) -> str:
    pair = s.pair
    state = (s.K, s.omega)
    if pair.a == pair.b:
        return paragraphs(
            "Both atoms are in the same state. Choose a state for atom 2, or click the map. "
            "Every tab then shows that pair."
        )
    if not headline.has_c6(s):
        return paragraphs(
            "A Förster defect of this pair is too near zero, so C6 is not defined, and nor are its "
            "direct and exchange parts. The potential on “How strong?” has the true shift."
        )
    direct = pair.c6_direct(*state)
    exchange = pair.c6_exchange(*state)
    c3 = pair.c3(*state)
    lines = [f"Direct C6: {rounded(direct, digits=3)} GHz µm⁶."]
    if s.exchanges:
        larger = "exchange" if abs(exchange) > abs(direct) else "direct"
        lines += [
            f"Exchange C6: {rounded(exchange, digits=3)} GHz µm⁶. The {larger} part is the larger.",
            f"C6 = direct {'+' if s.symmetry > 0 else '−'} exchange.",
        ]
    else:
        lines.append("Different elements cannot exchange their states.")
    lead = pair.leading_term(*state)
    if lead == "C6":
        return paragraphs(
            *lines, ("C3 and C5 are zero, so C6/R⁶ is the largest term at every distance.")
        )
    ratio = abs(pair.c6(*state) / (c3 or pair.c5(*state)))
    law, radius = ("C3/R³", ratio ** (1 / 3)) if c3 else ("C5/R⁵", ratio)
    return paragraphs(
        *lines,
        (f"{law} is the largest term beyond {rounded(radius, digits=3)} µm, and C6/R⁶ inside."),
    )


def _controls(store: Store) -> list[Any]:
    def elements(s: Selection) -> Changes:
        value = s.atom2 and controls.atom_value(s, "atom2")
        return {"options": (("as atom 1", ""), *controls.atom_options(s)), "value": value}

    def choose(choice: str) -> None:
        s = controls.with_atom(store.selection, "atom2", choice)
        store.show(replace(s, n2=s.n2 or s.n + (s.atom2 == s.atom)))  # start with an unlike pair

    symmetry = widgets.Dropdown(description="Pair", options=[("ab + ba", 1), ("ab − ba", -1)])
    parts = [("C6", "c6"), ("direct", "direct"), ("exchange", "exchange")]
    return [
        controls.bind(store, widgets.Dropdown(description="Atom 2"), "atom2", elements, choose),
        controls.series_menu(store, "series2", "Series 2"),
        controls.level_slider(store, "n2"),
        controls.bind(store, symmetry, "symmetry", lambda s: {"disabled": not s.exchanges}),
        controls.menu(store, "part", "Map", parts),
    ]


PANEL = Panel(
    "unlike",
    "Unlike pairs",
    11,
    (
        Plot(
            "map",
            "C6 over the n of both atoms",
            _map,
            USES,
            click=_pick,
            talk=("n", "n2"),
            margins=Margins(below=0.5, above=0.5),
            help="The colour is C6, for each n of atom 1 and of atom 2. Click a cell to go to "
            "that pair.",
        ),
    ),
    group="choice",
    controls=_controls,
    aside=_beside,
    needs=lambda s: (_grid(s),),
    about="Two atoms in different states, or of different elements: their C6, and where they are "
    "resonant.",
)
