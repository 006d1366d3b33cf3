"""Which n is best for a gate: its error against n, and what lies behind that."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ...errors import InputError
from ...notes import Kind, Severity, only
from ...text import rounded, span
from ...two_atoms.gate import notes
from ...two_atoms.gate.results import Gate, GateScan, largest_part, place_of
from ..drawing import caption
from ..drawing.headline import Card
from ..inputs import controls, lab
from ..inputs.slider import Scale
from ..panel import PREPARED, Panel, Plot
from ..view.calls import PLOTS, Call, attempt, evaluate, so_far
from ..view.selection import GATE, LABORATORY, Selection
from ..view.store import Store

# The settings under More: their labels, and where their sliders stop.
SLIDERS = {
    "temperature": ("Temperature (K)", (0, 4, 10, 40, 77, 150, 200, 250, 300, 350)),
    "noise_mhz": ("Noise (MHz)", (0, 0.005, 0.01, 0.02, 0.03, 0.04, 0.06, 0.1, 0.15, 0.2, 0.3)),
    "stray_mv_cm": ("Stray field (mV/cm)", (0, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100)),
    "spread_um": ("Spread of R (µm)", (0, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2)),
}
USES = (*PREPARED, *LABORATORY)
USUAL = Selection()


def _changed(s: Selection) -> dict[str, Any]:
    return {x: getattr(s, x) for x in GATE if getattr(s, x) != getattr(USUAL, x)}


def _scan(s: Selection) -> Call:
    """From the level at which the Rabi frequency holds, so that it is the same at every n."""
    start = lab.in_fields(lab.at_rabi_n(s))
    return start.call("gate_scan", lab.distance(s), s.rabi_mhz, **_changed(s))


def _pinned(s: Selection) -> tuple[Call, ...]:
    own, scans = _scan(s), dict.fromkeys(map(_scan, s.compared_pins()))
    return tuple(scan for scan in scans if scan != own)


def _plot(name: str, s: Selection) -> Call:
    own, others = _scan(s), _pinned(s)
    labels = caption.telling_apart(own, others)
    return PLOTS.call(name, own, n=s.position, others=others, labels=labels)


def _plot_so_far(name: str, s: Selection) -> Call | None:
    if (own := so_far(_scan(s))) is None:
        return None
    begun = [scan for scan in _pinned(s) if so_far(scan)]
    others, labels = tuple(map(so_far, begun)), caption.telling_apart(_scan(s), begun)
    return PLOTS.call(name, own, n=s.position, others=others, labels=labels)


def _go_to(s: Selection, x: float, _: float) -> dict[str, Any]:
    return lab.to_level(s, x)


def _gate_here(s: Selection) -> Call:
    """Within the scan's range, the scan has solved it already."""
    settings = _changed(replace(s, hold=USUAL.hold))
    return attempt(lab.in_fields(s).call("gate", lab.distance(s), lab.rabi_mhz(s), **settings))


def _percent(error: float, is_lower_bound: bool) -> str:
    return f"{'at least ' if is_lower_bound else ''}{rounded(100 * min(error, 1.0), digits=2)} %"


def _sentence(scan: GateScan, here: Gate | InputError, position: float) -> str:
    if scan.best is None:
        return f"No {scan.variable} has converged at this R."
    best = place_of(scan, scan.best)
    least = _percent(scan.error[best], scan.decay_is_lower_bound[best])
    limit = f"limited by {notes.CAUSES[largest_part(scan, best)]}"
    if position == scan.best:
        return f"This is the best {scan.variable}: gate error {least}, {limit}."
    own = "unknown"
    if isinstance(here, Gate) and here.converged:
        own = _percent(here.error, here.decay_is_lower_bound)
    return f"Gate error {own} here; best is {scan.variable} = {scan.best:g}, with {least}, {limit}."


def _cards(s: Selection) -> list[Card]:
    scan = evaluate(_scan(s))
    laser = f"{s.rabi_mhz:g} MHz throughout"
    if s.hold == "power":
        laser = f"power for {s.rabi_mhz:g} MHz at {scan.variable} = {lab.at_rabi_n(s).n:g}"
    settings = f"R = {scan.r:g} µm, {scan.variable} = {span(scan.n)}, {laser}"
    sentence = _sentence(scan, evaluate(_gate_here(s)), s.position)
    return [lab.driven_card(s), Card("gate", sentence), Card("settings", "", settings)]


def _warning(s: Selection) -> str:
    """Why the gate fails, or is unknown here; or else what its error rests on."""
    scan, here = evaluate(_scan(s)), evaluate(_gate_here(s))
    doubts = only(scan.notes, Kind.GATE, Severity.ESTIMATE)
    if scan.best is None:
        return doubts[0]
    if isinstance(here, InputError):
        return str(here)
    if not here.converged:
        return only(here.notes, Kind.CONVERGENCE)[0]
    return f"{doubts[0]} {notes.on_range(scan)}".strip() if doubts else ""


def _controls(store: Store) -> list[Any]:
    return [*lab.field_controls(store), lab.rabi_slider(store), lab.distance_slider(store)]


def _scale(name: str) -> Callable[[Selection], Scale]:
    label, stops = SLIDERS[name]
    return lambda s: Scale(label, getattr(s, name), stops)


def _with(name: str, s: Selection, value: float) -> Selection:
    moved = controls.with_number(s, name, value)
    return lab.with_room_to_spread(moved) if moved.spread_um > s.spread_um else moved


def _more(store: Store) -> list[Any]:
    held = [("laser power", "power"), ("Rabi frequency", "rabi")]
    return [
        *controls.pin_buttons(store),
        controls.menu(store, "hold", "Along n, hold the", held),
        *(controls.slider(store, name, _scale(name), partial(_with, name)) for name in SLIDERS),
    ]


def _live(name: str, title: str, function: str, help: str) -> Plot:
    whole, part = partial(_plot, function), partial(_plot_so_far, function)
    return Plot(name, title, whole, USES, preview=part, place=_go_to, help=help)


PANEL = Panel(
    "gate",
    "Gate",
    9,
    (
        _live(
            "error",
            "Error of a CZ gate",
            "gate_scan",
            help="The error of the gate and its four parts. The best n is at the lowest point. A "
            "click goes to that n.",
        ),
        _live(
            "causes",
            "Why: what changes with n",
            "gate_causes",
            help="As n rises, the shift and the lifetime grow, which helps. So does the "
            "polarizability, which harms.",
        ),
    ),
    group="choice",
    controls=_controls,
    more=_more,
    cards=_cards,
    warning=_warning,
    remarks=lab.remarks,
    needs=lambda s: (_scan(s), _gate_here(s)),
    slow_readout=True,
    idle=("K", "omega"),
    about="The error of a quantum gate between the two atoms, against n. Higher levels blockade "
    "better, but feel stray fields more.",
)
