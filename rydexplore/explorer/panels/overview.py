"""The first screen: C6 against n, composition against θ, and the shift against R."""

from dataclasses import replace
from typing import Any

from ...common.errors import InputError
from ...common.notes import Note
from ...common.units import Range
from ...pictures.frame import POINTS
from ...two_atoms.diagonalized.problem import LOOSE
from ..drawing import caption, headline
from ..drawing.painter import Point
from ..inputs import controls
from ..inputs.slider import Scale
from ..panel import (
    PREPARED,
    Panel,
    Plot,
    Stage,
    Switch,
    dipoles_switch,
    distances,
    framed_window,
    pick_point,
    potential_stages,
)
from ..view.calls import PLOTS, Call, evaluate
from ..view.selection import Changes, Selection
from ..view.store import Store


def _compared(s: Selection, overlay: bool) -> list[Selection]:
    other = s.other_data() if overlay else None
    if other and not other.pair.c6_unavailable:
        return [*s.compared_pins(), other]  # last, so that each pin keeps its colour
    return s.compared_pins()


def c6_vs_n(s: Selection, overlay: bool = False) -> Call:
    others = tuple((x.along_n("scan"), x.K, x.omega) for x in _compared(s, overlay or s.overlay))
    branches = tuple(x.along_n("scan") for x in s.branches() if not x.pair.c6_unavailable)
    labels = caption.telling_apart(s.along_n("scan"), [scan for scan, *_ in others])
    compared = {"others": others, "labels": labels, "branches": branches}
    return PLOTS.call(
        "c6_vs_n",
        s.along_n("scan"),
        s.K,
        s.omega,
        n=s.position,
        **compared,
        scale=s.scale,
        scaled=None if s.scaled else False,
    )


def c5_vs_n(s: Selection) -> Call:
    return PLOTS.call("c5_vs_n", s.along_n("scan"), s.K, s.omega, n=s.position, scale=s.scale)


def _coefficients(s: Selection) -> Call:
    # The axis of the potential has a switch of its own, which leaves this plot alone.
    s = s if s.zoom else replace(s, scale="auto")
    return c6_vs_n(s) if evaluate(s.along_n("scan")).has_c6 else c5_vs_n(s)


def _itself_switch(s: Selection) -> list[Switch]:
    help_ = "C6 without the division by n¹¹, on logarithmic axes."
    switch = Switch("C6 itself", not s.scaled, {"scaled": not s.scaled}, help_)
    return [switch] if evaluate(s.along_n("scan")).has_c6 else []


def _composition(s: Selection) -> Call:
    angles = s.pair_call().call("angle_scan", m1=s.m1, m2=s.m2)
    return PLOTS.call("composition", angles, s.K, s.omega, theta_deg=s.theta_deg)


def _at_angle(s: Selection, theta_deg: float, _: float) -> Changes:
    return {"theta_deg": min(max(round(theta_deg), 0), 180)}


def _pick_weight(s: Selection, point: Point) -> Changes:
    return pick_point(s, point) | _at_angle(s, point.x, point.y)


def _distances(s: Selection) -> Range:
    """The range of R to plot: all of it on logarithmic axes, and else where the curves part."""
    if frame := s.frame("potential"):
        return frame.left, frame.right
    focus = evaluate(s.pair_call().call("perturbative_curves", 1.0, s.K, s.omega)).focus
    low, high = s.pair.distance_range() if s.scale == "log" else focus
    if s.rmin and not s.rmax:
        high = max(high, 3 * s.rmin)
    elif s.rmax and not s.rmin:
        low = min(low, s.rmax / 2)
    return s.rmin or low, s.rmax or high


def _rising(low: float, high: float) -> Range:
    if low >= high:
        raise InputError(
            f"R would run from {low:g} to {high:g} µm. Lower its start or raise its end."
        )
    return low, high


def _curve(s: Selection, shown: Selection, method: str, **options: Any) -> Call:
    """The curve of `s`, over the distances of the view `shown`."""
    low, high = _rising(*_distances(shown))
    r = distances(low, high, 120 if _scale(shown) == "log" else POINTS)
    return s.pair_call().call(method, r, s.K, s.omega, **options)


def _scale(s: Selection) -> str:
    if s.frame("potential") or (s.scale == "auto" and (s.rmin or s.rmax)):
        return "linear"
    return s.scale


def _perturbative(s: Selection) -> Call:
    laws = _curve(s, s, "perturbative_curves")
    window = framed_window(s.frame("potential"))
    return PLOTS.call("potential", laws, scale=_scale(s), window=window)


def _stages(s: Selection) -> list[Stage]:
    """Perturbation theory comes first, since it takes no time."""
    laws = [Stage(_perturbative(s))] if s.pair.c6_unavailable or headline.has_c6(s) else []
    return laws + potential_stages(_potential(s))


def _potential(s: Selection) -> Call:
    if s.pair.c6_unavailable:
        return _perturbative(s)
    tolerance = None if _scale(s) == "log" else LOOSE  # on linear axes, the width of a line
    own, *others = (
        _curve(x, s, "potential", quadrupole=None if x.quadrupole else False, tolerance=tolerance)
        for x in (s, *_compared(s, s.overlay))
    )
    window = framed_window(s.frame("potential"))
    compared = {"others": tuple(others), "labels": caption.telling_apart(own, others)}
    return PLOTS.call("potential", own, **compared, scale=_scale(s), window=window)


def _switches(s: Selection) -> list[Switch]:
    log = _scale(s) == "log"
    help_ = "Logarithmic axes over all distances, with the overlap and the ratio of the curves."
    axes = {"scale": "auto" if log else "log", "frames": s.frames_without("potential")}
    return [*dipoles_switch(s), Switch("Log", log, axes, help_)]


def _lacks(s: Selection) -> Note | None:
    """Without C6 the plots show C5, unless that vanishes too."""
    pair = s.pair
    has_plots = not pair.c6_unavailable or any(pair.c5(*label) for label in pair.labels)
    return None if has_plots else pair.c6_unavailable


def _end_box(store: Store, name: str, label: str, end: int) -> Any:
    """One end of the distances that are plotted, whether it was typed or follows n."""

    def place(s: Selection, r: float) -> Selection:
        if r:  # 0 lets it follow n again
            controls.with_number(s, "r", r)
        moved = s.changed(frames=s.frames_without("potential"), **{name: r})
        _rising(*_distances(moved))
        return moved

    return controls.slider(store, name, lambda s: Scale(label, _distances(s)[end]), place)


def _controls(store: Store) -> list[Any]:
    return [
        *controls.pin_buttons(store),
        controls.check(store, "overlay", "Other data set"),
        controls.scale_menu(store),
        _end_box(store, "rmin", "R (µm) from", 0),
        _end_box(store, "rmax", "to", 1),
        controls.dipoles_only(store),
    ]


PANEL = Panel(
    "overview",
    "Overview",
    1,
    (
        Plot(
            "c6",
            "Scaling with n",
            _coefficients,
            click=pick_point,
            switches=_itself_switch,
            cards=headline.coefficients,
            help="C6 grows as n¹¹, which is divided out unless you choose “C6 itself”. Each line "
            "is one (K, Ω). Click a point to go there.",
        ),
        Plot(
            "composition",
            "Composition",
            _composition,
            uses=(*PREPARED, "K", "omega"),
            needs=lambda call: (),
            click=_pick_weight,
            place=_at_angle,
            talk=("theta_deg",),
            cards=headline.prepared_with_mean,
            help="At the angle θ, the prepared state is a mixture of the (K, Ω): their weights, "
            "under the mean C6. A click sets θ.",
        ),
        Plot(
            "potential",
            "Potential",
            _potential,
            stages=_stages,
            zooms=True,
            switches=_switches,
            cards=headline.coefficients,
            help="The energy of the pair against R: the true lines, and perturbation theory, which "
            "fails close in. Drag to zoom.",
        ),
    ),
    group="strength",
    more=_controls,
    cards=headline.with_mean,
    lacks=_lacks,
    idle=(),
    about="These plots show how strongly two Rydberg atoms, each with one electron in a huge "
    "orbit, attract or repel at each level n, angle θ and distance R.",
)
