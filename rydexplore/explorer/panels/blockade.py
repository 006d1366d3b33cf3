"""The blockade radius, and the effect of a weak magnetic field."""

import math
from typing import Any

import ipywidgets as widgets
import numpy as np

from ...text import rounded
from .. import controls
from ..calls import NP, PLOTS, Call, evaluate
from ..headline import Card, prepared_card
from ..panel import PREPARED, Panel, Plot, paragraphs
from ..selection import Selection
from ..store import Store


def _blockade(s: Selection) -> Call:
    return s.pair_call().call("blockade", s.rabi_mhz, m1=s.m1, m2=s.m2)


def _distance(s: Selection) -> float:
    """By default, well within the reach of perturbation theory."""
    pair = s.pair
    safe = 1.5 * max(pair.le_roy_radius(), *(pair.perturbative_radius(*x) for x in pair.labels))
    return s.r or float(f"{safe:.2g}")


def _zeeman(s: Selection, field: float | None = None) -> Call:
    r, theta = _distance(s), NP.call("radians", s.theta_deg)
    return s.pair_call().call("zeeman", r, theta, field=field, m1=s.m1, m2=s.m2)


def _radius(s: Selection, name: str) -> str:
    result = evaluate(_blockade(s))
    radius = np.interp(math.radians(s.theta_deg), result.theta, getattr(result, name))
    return f"{rounded(float(radius), digits=3)} µm"


def _cards(s: Selection) -> list[Card]:
    small = f"at zero field; the mean C6 would suggest {_radius(s, 'radius_mean')}"
    return [prepared_card(s), Card("radius", f"Blockade radius {_radius(s, 'radius')}", "", small)]


def _field_cards(s: Selection) -> list[Card]:
    found = evaluate(_zeeman(s, s.field))
    small = f"for {found.weights.max():.0%} of the state, at {s.field:g} G and {found.r:g} µm"
    return [
        prepared_card(s),
        Card("shift", f"Shift {rounded(1e3 * float(found.shift), digits=3)} MHz", "", small),
    ]


def _text(s: Selection) -> str:
    result, in_field = evaluate(_blockade(s)), evaluate(_zeeman(s, s.field))
    own = [note for note in (*result.notes, *in_field.notes) if note not in s.pair.notes]
    return paragraphs(
        f"At {s.field:g} G and R = {in_field.r:g} µm, {in_field.weights.max():.0%} of the prepared "
        f"state is shifted by {rounded(1e3 * float(in_field.shift), digits=3)} MHz.",
        "Turn θ to see the field compete with the interaction." if s.theta_deg in (0, 180) else "",
        *sorted(own, key=lambda note: not note.startswith("Warning")),
    )


def _controls(store: Store) -> list[Any]:
    field = widgets.BoundedFloatText(description="Field (G)", min=0, max=1e3, step=0.1)
    return [
        controls.rabi_slider(store),
        controls.bind(store, field, "field"),
        controls.distance(store, "r", "at R (µm)", _distance),
    ]


PANEL = Panel(
    "blockade",
    "Blockade",
    6,
    (
        Plot(
            "polar",
            "Blockade radius",
            lambda s: PLOTS.call("blockade", _blockade(s), theta_deg=s.theta_deg),
            (*PREPARED, "rabi_mhz"),
        ),
        Plot(
            "zeeman",
            "A weak magnetic field",
            lambda s: PLOTS.call("zeeman", _zeeman(s), field=s.field or None),
            (*PREPARED, "field", "r"),
            cards=_field_cards,
        ),
    ),
    group="lab",
    controls=_controls,
    cards=_cards,
    aside=_text,
    needs=lambda s: (_blockade(s), _zeeman(s, s.field)),
)
