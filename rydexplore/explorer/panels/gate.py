"""Which n is best for a gate: its error against n, and what lies behind that."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.notes import Kind, Severity, only
from ...common.text import span
from ...common.units import SIGN_CONVENTION
from ...two_atoms.gate import parts, results
from ...two_atoms.gate.results import GateScan, largest_part, place_of
from ...two_atoms.gate.scan import usual_rungs
from ..drawing import caption, in_lab
from ..drawing.headline import Card, Remarks
from ..inputs import controls, lab
from ..inputs.slider import Scale
from ..panel import PREPARED, Panel, Plot, Stage
from ..view.calls import PLOTS, Call, attempt, evaluate, so_far
from ..view.selection import GATE, LABORATORY, Changes, Selection
from ..view.store import Store

# The settings under More: their labels, and where their sliders stop.
SLIDERS = {
    "temperature": ("Temperature (K)", (0, 4, 10, 40, 77, 150, 200, 250, 300, 350)),
    "noise_mhz": ("Noise (MHz)", (0, 0.005, 0.01, 0.02, 0.03, 0.04, 0.06, 0.1, 0.15, 0.2, 0.3)),
    "stray_mv_cm": ("Stray field (mV/cm)", (0, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100)),
    "spread_um": ("Spread of R (µm)", (0, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2)),
}
LIFETIMES = (0, 5, 7, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200, 300)
NO_LIFETIME = (
    "The rate of spontaneous decay is unknown for this series. Give a lifetime of your own under "
    "More."
)
USES = (*PREPARED, *LABORATORY)
USUAL = Selection()


def _lifetime_at(level: Selection) -> float | None:
    """The user's own, scaled from the n at which it was given."""
    if not level.lifetime_us or level.pair.c6_unavailable:
        return None
    start = lab.at_level(level, level.lifetime_n or level.n)
    places = start.place(start.first), level.place(level.first)
    scaled = parts.scaled_lifetime(level.lifetime_us, *places, level.temperature)
    return lab.within_range("lifetime_us", float(f"{scaled:.6g}"))


def _scan_from(s: Selection, rabi_mhz: float, r: float, *n: tuple[float]) -> Call:
    changed = {x: getattr(s, x) for x in GATE if getattr(s, x) != getattr(USUAL, x)}
    return lab.in_fields(s).call(
        "gate_scan", r, rabi_mhz, *n, **changed, lifetime_us=_lifetime_at(s)
    )


def _scan(s: Selection) -> Call:
    """From the level at which the Rabi frequency holds, so that it is the same at every n."""
    return _scan_from(lab.at_rabi_n(s), s.rabi_mhz, lab.distance(s))


def _plot(name: str, s: Selection, found: Callable[[Call], Any] = lambda scan: scan) -> Call:
    """`found` gives what to draw of each scan, or None."""
    own = _scan(s)
    pinned = [x for x in dict.fromkeys(map(_scan, s.compared_pins())) if x != own and found(x)]
    labels = caption.telling_apart(own, pinned)
    others = tuple(map(found, pinned))
    return PLOTS.call(name, found(own), n=s.position, others=others, labels=labels)


def _stages(name: str, s: Selection) -> list[Stage]:
    """The scans as far as they have come."""
    return [Stage(_plot(name, s, so_far))] if so_far(_scan(s)) else []


def _go_to(s: Selection, x: float, _: float) -> Changes:
    """The lifetime stays, even if that level of the branch is named by another series."""
    return lab.to_level(s, x) | {"lifetime_us": s.lifetime_us, "lifetime_n": s.lifetime_n}


def _scan_here(s: Selection) -> Call:
    """One that has the n on show. Within the range of the plot, that needs no more work."""
    r = lab.distance(s)
    if s.system.first in usual_rungs(lab.at_rabi_n(s).system, r, s.spread_um, s.rabi_mhz / 1e3):
        return _scan(s)
    return attempt(_scan_from(s, lab.rabi_mhz(s), r, (s.position,)))


def _error_at(scan: GateScan | InputError, position: float) -> str:
    if isinstance(scan, InputError) or np.isnan(scan.error[i := place_of(scan, position)]):
        return "unknown"
    return results.percent(scan.error[i], scan.converged[i])


def _sentence(scan: GateScan, here: GateScan | InputError, position: float) -> str:
    if scan.lacks_decay:
        return f"No total error and no best {scan.variable} without a lifetime."
    own = _error_at(here, position)
    if scan.best is None:
        return f"Gate error {own} here; no {scan.variable} is the best at this R."
    least = _error_at(scan, scan.best)
    limit = f"limited by {results.CAUSES[largest_part(scan, place_of(scan, scan.best))]}"
    if position == scan.best:
        return f"This is the best {scan.variable}: gate error {least}, {limit}."
    return f"Gate error {own} here; best is {scan.variable} = {scan.best:g}, with {least}, {limit}."


def _cards(s: Selection) -> list[Card]:
    scan = evaluate(_scan(s))
    laser = f"{s.rabi_mhz:g} MHz throughout"
    if s.hold == "power":
        laser = f"power for {s.rabi_mhz:g} MHz at {scan.variable} = {lab.at_rabi_n(s).n:g}"
    settings = f"R = {scan.r:g} µm, {scan.variable} = {span(scan.n)}, {laser}"
    sentence = _sentence(scan, evaluate(_scan_here(s)), s.position)
    return [in_lab.driven_card(s), Card("gate", sentence), Card("settings", "", settings)]


def _warning(s: Selection) -> str:
    """Why the gate fails, or is unknown here; or else what its error rests on."""
    scan = evaluate(_scan(s))
    here = evaluate(_scan_here(s))
    if scan.lacks_decay:
        return NO_LIFETIME
    if scan.best is None:
        return only(only(scan.notes, Kind.GATE), Severity.WARNING)[-1]
    if isinstance(here, InputError):
        return str(here)
    i = place_of(here, s.position)
    if np.isnan(here.blockade[i]):
        return f"At this {scan.variable} the atoms are too close, or the fields too strong."
    if not here.converged[i]:
        return (
            f"At this {scan.variable} single leaks do not converge, so this is an upper estimate."
        )
    doubts = only(scan.notes, Kind.GATE, Severity.ESTIMATE)
    return f"{doubts[0]} {results.on_range(scan)}".strip() if doubts else ""


def _remarks(s: Selection) -> Remarks:
    found = evaluate(_scan(s)).notes
    return Remarks.of([*only(found, Kind.OTHER_MODEL)], [SIGN_CONVENTION, *found])


def _controls(store: Store) -> list[Any]:
    return [*lab.field_controls(store), lab.rabi_slider(store), lab.distance_slider(store)]


def _scale(name: str) -> Callable[[Selection], Scale]:
    label, stops = SLIDERS[name]
    return lambda s: Scale(label, getattr(s, name), stops)


def _with(name: str, s: Selection, value: float) -> Selection:
    moved = controls.with_number(s, name, value)
    return lab.with_room_to_spread(moved) if moved.spread_um > s.spread_um else moved


def _lifetime_scale(s: Selection) -> Scale:
    here = _lifetime_at(s) or s.lifetime_us  # without a gate it is not scaled
    return Scale("Own lifetime (µs)", float(f"{here:.3g}"), LIFETIMES)


def _with_lifetime(s: Selection, value: float) -> Selection:
    """0 goes back to that of the data."""
    return controls.with_number(s, "lifetime_us", value) if value else s.changed(lifetime_us=0)


def _more(store: Store) -> list[Any]:
    held = [("laser power", "power"), ("Rabi frequency", "rabi")]
    return [
        *controls.pin_buttons(store),
        controls.menu(store, "hold", "Along n, hold the", held),
        *(controls.slider(store, name, _scale(name), partial(_with, name)) for name in SLIDERS),
        controls.slider(store, "lifetime_us", _lifetime_scale, _with_lifetime),
    ]


def _live(name: str, title: str, function: str, help: str) -> Plot:
    stages = partial(_stages, function)
    return Plot(
        name,
        title,
        partial(_plot, function),
        USES,
        stages=stages,
        place=_go_to,
        talk=("n", "r"),
        help=help,
    )


PANEL = Panel(
    "gate",
    "Gate",
    9,
    (
        _live(
            "error",
            "Error of a CZ gate",
            "gate_scan",
            help="The error of the gate and its four parts. Triangles are upper estimates. A "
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
    remarks=_remarks,
    needs=lambda s: (_scan(s), _scan_here(s)),
    slow_readout=True,
    idle=("K", "omega"),
    about="The error of a quantum gate between the two atoms, against n. Higher levels blockade "
    "better, but feel stray fields more.",
)
