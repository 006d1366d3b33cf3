"""The first screen: C6 against n, composition against θ, and the shift against R."""

from typing import Any

from ...errors import InputError
from .. import controls
from ..calls import NP, PLOTS, Call, evaluate
from ..panel import PREPARED, Panel, Plot, pick_point
from ..selection import MAX_PINS, Selection
from ..store import Store


def _compared(s: Selection, overlay: bool) -> list[Selection]:
    other = s.other_data() if overlay else None
    return [x for x in (*([other] if other else []), *s.pins) if not x.pair.c6_unavailable]


def c6_vs_n(s: Selection, overlay: bool = False) -> Call:
    scan = s.along_n("scan")
    others = tuple((x.along_n("scan"), x.K, x.omega) for x in _compared(s, overlay or s.overlay))
    return PLOTS.call("c6_vs_n", scan, s.K, s.omega, n=s.n, others=others, scale=s.scale)


def _coefficients(s: Selection) -> Call:
    scan = s.along_n("scan")
    if evaluate(scan).has_c6:
        return c6_vs_n(s)
    return PLOTS.call("c5_vs_n", scan, s.K, s.omega, n=s.n, scale=s.scale)


def _composition(s: Selection) -> Call:
    angles = s.pair_call().call("angle_scan", m1=s.m1, m2=s.m2)
    return PLOTS.call("composition", angles, s.K, s.omega, theta_deg=s.theta_deg)


def _curve(s: Selection, shown: Selection, method: str, **options: Any) -> Call:
    """The curve of `s`, over the distances of the view `shown`."""
    low, high = shown.distances()
    if low >= high:
        raise InputError(
            f"R would run from {low:g} to {high:g} µm. Lower its start or raise its end."
        )
    r = NP.call("geomspace", low, high, 120)
    return s.pair_call().call(method, r, s.K, s.omega, **options)


def _perturbative(s: Selection) -> Call:
    return PLOTS.call("potential", _curve(s, s, "perturbative_curves"), scale=s.scale)


def _potential(s: Selection) -> Call:
    if s.pair.c6_unavailable:
        return _perturbative(s)
    own, *others = (
        _curve(x, s, "potential", quadrupole=s.quadrupole or None)
        for x in (s, *_compared(s, s.overlay))
    )
    return PLOTS.call("potential", own, others=tuple(others), scale=s.scale)


def _controls(store: Store) -> list[Any]:
    def pin() -> None:
        pins = dict.fromkeys((*store.selection.pins, store.selection.pinned()))
        store.change(pins=tuple(pins))

    add = controls.button("pin", "Pin this state", pin)
    clear = controls.button("unpin", "Clear pins", lambda: store.change(pins=()))

    def enable(s: Selection) -> None:
        add.disabled = len(s.pins) >= MAX_PINS or bool(s.pair.c6_unavailable)
        clear.disabled = not s.pins

    store.subscribe(enable)
    return [
        add,
        clear,
        controls.check(store, "overlay", "Other data set"),
        controls.scale_menu(store),
        controls.distance(store, "rmin", "R (µm) from", lambda s: s.distances()[0]),
        controls.distance(store, "rmax", "to", lambda s: s.distances()[1]),
        controls.check(store, "quadrupole", "Quadrupole terms"),
    ]


PANEL = Panel(
    "overview",
    "Overview",
    1,
    (
        Plot("c6", "Scaling with n", _coefficients, click=pick_point),
        Plot("composition", "Composition", _composition, uses=(*PREPARED, "K", "omega")),
        Plot("potential", "Potential", _potential, preview=_perturbative),
    ),
    _controls,
)
