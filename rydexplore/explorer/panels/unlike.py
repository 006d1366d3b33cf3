"""Two atoms in different states, or of different elements."""

from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from ...text import rounded
from .. import controls
from ..calls import PLOTS, Call
from ..panel import Panel, Plot, paragraphs
from ..selection import Selection
from ..store import Store


def _window(s: Selection, atom: str, series: str, n: int) -> range:
    """About twenty n around `n`, which move only when it nears their edge."""
    usable = replace(s, atom=atom, series=series, n=n, atom2="").pair.n_range()
    first = max(usable.start, min(10 * round(n / 10) - 10, usable.stop - 21))
    return range(first, min(first + 21, usable.stop))


def _map(s: Selection) -> Call:
    ones, twos = _window(s, s.atom, s.series, s.n), _window(s, *s.second)
    atom2, series2, n2 = s.second
    # Any pair of these series gives the same map. One that stays put keeps it cached.
    corner = replace(s, n=ones[0], atom2=atom2, series2=series2, n2=twos[-1])
    grid = corner.pair_call().call("c6_map", ones, twos, s.K, s.omega)
    return PLOTS.call("c6_map", grid, s.part, at=(s.n, n2))


def _pick(s: Selection, x: float, y: float, state: Any) -> dict[str, Any]:
    return {"n": round(x), "atom2": s.second[0], "series2": s.second[1], "n2": round(y)}


def _text(s: Selection) -> str:
    pair, state = s.pair, (s.K, s.omega)
    if pair.a == pair.b:
        return paragraphs(
            "Both atoms are in the same state. Choose atom 2, or click the map; every tab then "
            "follows that pair."
        )
    direct, exchange, c3 = pair.c6_direct(*state), pair.c6_exchange(*state), pair.c3(*state)
    lines = [f"Direct C6: {rounded(direct)} GHz µm⁶."]
    if s.exchanges:
        larger = "exchange" if abs(exchange) > abs(direct) else "direct"
        lines += [
            f"Exchange C6: {rounded(exchange)} GHz µm⁶. The {larger} part is the larger.",
            f"C6 = direct {'+' if s.symmetry > 0 else '−'} exchange.",
        ]
    else:
        lines.append("Different elements cannot exchange their states.")
    lead = pair.leading_term(*state)
    if lead == "C6":
        return paragraphs(*lines, "C6/R⁶ leads at every distance: C3 and C5 are zero.")
    ratio = abs(pair.c6(*state) / (c3 or pair.c5(*state)))
    law, radius = ("C3/R³", ratio ** (1 / 3)) if c3 else ("C5/R⁵", ratio)
    return paragraphs(*lines, f"{law} leads beyond {rounded(radius, digits=3)} µm, C6/R⁶ inside.")


def _controls(store: Store) -> list[Any]:
    def series(s: Selection) -> dict[str, Any]:
        options = tuple(controls.series_options(s, s.second[0]))
        return {"options": options, "value": s.second[1], "disabled": not s.atom2}

    def elements(s: Selection) -> dict[str, Any]:
        return {"options": (("as atom 1", ""), *((x, x) for x in s.atoms()))}

    def choose(atom2: str) -> None:
        s = store.selection
        store.change(atom2=atom2, n2=s.n2 or s.n + (atom2 == s.atom))  # start with an unlike pair

    symmetry = widgets.Dropdown(description="Pair", options=[("ab + ba", 1), ("ab − ba", -1)])
    parts = [("C6", "c6"), ("direct", "direct"), ("exchange", "exchange")]
    return [
        controls.bind(store, widgets.Dropdown(description="Atom 2"), "atom2", elements, choose),
        controls.bind(store, widgets.Dropdown(description="Series 2"), "series2", series),
        controls.level_slider(store, "n2", "n2"),
        controls.bind(store, symmetry, "symmetry", lambda s: {"disabled": not s.exchanges}),
        controls.menu(store, "part", "Map", parts),
    ]


PANEL = Panel(
    "unlike",
    "Unlike pairs",
    9,
    (Plot("map", "C6 over the n of both atoms", _map, click=_pick, margins=(0.5, 0.5)),),
    _controls,
    _text,
)
