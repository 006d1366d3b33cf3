"""Which n is best for a gate: its error against n, and what lies behind that."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...notes import Kind, Severity, only
from ...text import rounded
from ...two_atoms.gate import notes
from ...two_atoms.gate.results import GateScan, largest_part, place_of
from ...two_atoms.gate.scan import at_same_power
from ..drawing.headline import Card, prepared_card
from ..inputs import controls, lab
from ..inputs.slider import Scale
from ..panel import PREPARED, Panel, Plot
from ..view.calls import PLOTS, Call, evaluate, so_far
from ..view.selection import Selection
from ..view.store import Store

# The settings under More: their labels, and where their sliders stop.
SLIDERS = {
    "temperature": ("Temperature (K)", (0, 4, 10, 40, 77, 150, 200, 250, 300, 350)),
    "noise_mhz": ("Noise (MHz)", (0, 0.005, 0.01, 0.02, 0.03, 0.04, 0.06, 0.1, 0.15, 0.2, 0.3)),
    "stray_mv_cm": ("Stray field (mV/cm)", (0, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100)),
    "spread_um": ("Spread of R (µm)", (0, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2)),
}
SETTINGS = ("hold", *SLIDERS)
SHARED = ("theta_deg", "efield", "bfield", "rabi_mhz", *SETTINGS)  # by the pinned states too
USES = (*PREPARED, "r", *SHARED)
USUAL = Selection()


def _scan(s: Selection) -> Call:
    changed = {x: getattr(s, x) for x in SETTINGS if getattr(s, x) != getattr(USUAL, x)}
    return lab.in_fields(s).call("gate_scan", lab.distance(s), s.rabi_mhz, **changed)


def _pinned(s: Selection) -> tuple[Call, ...]:
    """Each in the same laboratory, with the same Rabi frequency at its own n."""
    shared = {name: getattr(s, name) for name in SHARED}
    pins = (x for x in s.pins if not x.pair.c6_unavailable)
    scans = dict.fromkeys(_scan(replace(x, r=lab.distance(s), **shared)) for x in pins)
    return tuple(scan for scan in scans if scan != _scan(s))


def _plot(name: str, s: Selection) -> Call:
    return PLOTS.call(name, _scan(s), n=s.position, others=_pinned(s))


def _plot_so_far(name: str, s: Selection) -> Call | None:
    own, *others = map(so_far, (_scan(s), *_pinned(s)))
    if own is None:
        return None
    return PLOTS.call(name, own, n=s.position, others=tuple(filter(None, others)))


def _go_to(s: Selection, x: float, _: float) -> dict[str, Any]:
    """To the nearest n, at the same R. If the power is held, the Rabi frequency goes along."""
    multiplet, start = s.system.multiplet, s.system.first
    rungs = np.array(multiplet.rungs())
    rung = int(rungs[np.abs(multiplet.a.position[rungs] - x).argmin()])
    (n, series), (n2, series2) = (ladder.spelling(at) for ladder, at in multiplet.levels(rung))
    changes = {"n": n, "series": series, "r": lab.distance(s)}
    if s.atom2:
        changes |= {"n2": n2, "series2": series2}
    if s.hold == "power" and rung != start:
        rabi = s.rabi_mhz * at_same_power(multiplet, start, np.array(rung))
        changes["rabi_mhz"] = lab.within_range("rabi_mhz", float(f"{rabi:.3g}"))
    return changes


def _percent(scan: GateScan, i: int) -> str:
    bound = "at least " if scan.decay_is_lower_bound[i] else ""
    return f"{bound}{rounded(100 * min(scan.error[i], 1.0), digits=2)} %"


def _sentence(scan: GateScan, here: int) -> str:
    if scan.best is None:
        return f"No {scan.variable} has converged at this R."
    best = place_of(scan, scan.best)
    limit = f"limited by {notes.CAUSES[largest_part(scan, best)]}"
    if best == here:
        return f"This is the best {scan.variable}: gate error {_percent(scan, best)}, {limit}."
    own = f"{_percent(scan, here)} here" if scan.converged[here] else "unknown here"
    where = f"{scan.variable} = {scan.best:g}"
    return f"Gate error {own}; best is {where}, with {_percent(scan, best)}, {limit}."


def _cards(s: Selection) -> list[Card]:
    scan = evaluate(_scan(s))
    return [prepared_card(s), Card("gate", _sentence(scan, place_of(scan, s.position)))]


def _warning(s: Selection) -> str:
    """Why the gate fails, or is unknown here; or else what its error rests on."""
    scan = evaluate(_scan(s))
    doubts = only(scan.notes, Kind.GATE, Severity.ESTIMATE)
    if scan.best is None:
        return doubts[0]
    if lab.distance(s) < s.pair.le_roy_radius():
        return f"At this {scan.variable} the two electron clouds overlap."
    if not scan.converged[place_of(scan, s.position)]:
        return only(evaluate(_gate_here(s)).notes, Kind.CONVERGENCE)[0]
    return f"{doubts[0]} {notes.on_range(scan)}".strip() if doubts else ""


def _gate_here(s: Selection) -> Call:
    """The scan has solved it already."""
    return lab.in_fields(s).call("gate", lab.distance(s), s.rabi_mhz, spread_um=s.spread_um)


def _controls(store: Store) -> list[Any]:
    return [*lab.field_controls(store), lab.rabi_slider(store), lab.distance_slider(store)]


def _scale(name: str) -> Callable[[Selection], Scale]:
    label, stops = SLIDERS[name]
    return lambda s: Scale(label, getattr(s, name), stops)


def _more(store: Store) -> list[Any]:
    held = [("laser power", "power"), ("Rabi frequency", "rabi")]
    return [
        *controls.pin_buttons(store),
        controls.menu(store, "hold", "Along n, hold the", held),
        *(controls.slider(store, name, _scale(name)) for name in SLIDERS),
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
    needs=lambda s: (_scan(s),),
    slow_readout=True,
    idle=("K", "omega"),
    about="The error of a quantum gate between the two atoms, against n. Higher levels blockade "
    "better, but feel stray fields more.",
)
