"""The blockade radius, and the effect of a magnetic field."""

import math
from typing import Any

import ipywidgets as widgets
import numpy as np

from ...text import rounded
from .. import controls
from ..calls import NP, PLOTS, Call, evaluate
from ..panel import PREPARED, Panel, Plot, paragraphs
from ..selection import Selection
from ..store import Store

RABI = [m * 10**e / 1e4 for e in range(6) for m in (10, 15, 20, 30, 50, 70)] + [1000]  # MHz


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


def _text(s: Selection) -> str:
    result, in_field = evaluate(_blockade(s)), evaluate(_zeeman(s, s.field))
    radius, mean = (
        rounded(float(np.interp(math.radians(s.theta_deg), result.theta, x)), digits=3)
        for x in (result.radius, result.radius_mean)
    )
    own = [note for note in (*result.notes, *in_field.notes) if note not in s.pair.notes]
    return paragraphs(
        f"Blockade radius at θ = {s.theta_deg:g}° and zero field: {radius} µm. "
        f"The mean C6 would suggest {mean} µm.",
        f"At {s.field:g} G and R = {in_field.r:g} µm, {in_field.weights.max():.0%} of the prepared "
        f"state is shifted by {rounded(1e3 * float(in_field.shift), digits=3)} MHz.",
        "Turn θ to see the field compete with the interaction." * (s.theta_deg in (0, 180)),
        "Warning: this field is beyond the linear model." * (s.field > in_field.max_field),
        *sorted(own, key=lambda note: not note.startswith("Warning")),
    )


def _controls(store: Store) -> list[Any]:
    def stops(s: Selection) -> dict[str, Any]:
        return {"options": tuple((f"{x:g}", x) for x in sorted({*RABI, s.rabi_mhz}))}

    rabi = widgets.SelectionSlider(description="Rabi (MHz)", options=RABI)
    field = widgets.BoundedFloatText(description="Field (G)", min=0, max=1e3, step=0.1)
    return [
        controls.bind(store, rabi, "rabi_mhz", stops),
        controls.bind(store, field, "field"),
        controls.distance(store, "r", "at R (µm)", _distance),
    ]


PANEL = Panel(
    "blockade",
    "Blockade and field",
    8,
    (
        Plot(
            "polar",
            "Blockade radius",
            lambda s: PLOTS.call("blockade", _blockade(s), theta_deg=s.theta_deg),
            PREPARED,
        ),
        Plot(
            "zeeman",
            "Magnetic field",
            lambda s: PLOTS.call("zeeman", _zeeman(s), field=s.field or None),
            PREPARED,
        ),
    ),
    _controls,
    _text,
)
