"""Two driven atoms: the blockade around one of them, their oscillation, and the two against R."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ...api.drive import unchecked
from ...common.errors import InputError
from ...common.notes import Kind, only
from ...common.text import rounded
from ..drawing import in_lab
from ..drawing.headline import Card
from ..drawing.painter import Margins
from ..inputs import lab
from ..panel import PREPARED, Panel, Plot, Stage
from ..view.calls import PLOTS, Call, Needs, attempt, evaluate, is_ready, made_by
from ..view.distances import STOPS
from ..view.selection import Changes, Selection
from ..view.store import Store

USES = (*PREPARED, "efield", "bfield", "rabi_mhz", "r")
DETUNED = (*USES, "detuning_mhz")
LASER = ("rabi_mhz", "r")


def _map(s: Selection, around: Call | None = None) -> Call:
    around = around or lab.drive(s).call("excitation_map")
    return PLOTS.call("excitation_map", around, r=lab.distance(s), theta_deg=s.theta_deg)


def _map_without_angle(s: Selection) -> Call:
    """The map has a column at the pair's own angle. All the others are those of θ = 0."""
    return lab.drive(replace(s, theta_deg=0)).call("excitation_map")


def _map_stages(s: Selection) -> list[Stage]:
    """While θ moves, the second atom goes ahead of that column."""
    around = _map_without_angle(s)
    return [Stage(_map(s, around), (around,))]


def _place(s: Selection, x: float, z: float) -> Changes:
    around = _map_without_angle(s)
    if is_ready(around) and max(abs(x), abs(z)) >= evaluate(around).r[-1]:  # on the colour bar
        return {}
    theta_deg = round(math.degrees(math.atan2(abs(x), z)))
    return _at_distance(s, math.hypot(x, z), 0) | {"theta_deg": theta_deg}


def _at_distance(s: Selection, r: float, _: float) -> Changes:
    nearest = next(stop for stop in STOPS if stop >= s.pair.le_roy_radius())
    return {"r": max(float(f"{r:.3g}"), nearest)}


def _populations(s: Selection, drive: Call | None = None) -> Call:
    drive = drive or lab.drive(s)
    found = drive.call("populations", lab.distance(s), detuning_mhz=s.detuning_mhz or None)
    return PLOTS.call("populations", found)


def _against_r(s: Selection, drive: Call | None = None) -> Call:
    drive = drive or lab.drive(s)
    found = drive.call("distance_scan", detuning_mhz=s.detuning_mhz or None)
    return PLOTS.call("distance_scan", found, r=lab.distance(s))


def _ladder(s: Selection, drive: Call | None = None) -> Call:
    found = (drive or lab.drive(s)).call("levels")
    detuning = s.detuning_mhz or None
    return PLOTS.call("blockade_levels", found, r=lab.distance(s), detuning_mhz=detuning)


def _drive_needs(call: Call) -> Needs:
    """Once the drive knows its blockade, the populations take less time than a thread would."""
    drive = next(call.inputs()).owner
    assert isinstance(drive, Call)
    return (drive.call("distance_scan"),)


def _before_check(plot: Callable[[Selection, Call], Call], s: Selection) -> list[Stage]:
    """The same plot, before the larger basis has checked it."""
    first = made_by(unchecked, lab.drive(s))
    return [Stage(plot(s, first), (first,))]


def _short_cards(s: Selection) -> list[Card]:
    radius = in_lab.radius_card(s)
    radius = radius._replace(small="at Δ = 0") if s.detuning_mhz else radius
    return [in_lab.driven_card(s), radius]


def _cards(s: Selection) -> list[Card]:
    return [*_short_cards(s), _excitation_card(s), *in_lab.coefficient_cards(s)]


def _excitation_card(s: Selection) -> Card:
    """D is defined on resonance. With a detuning, the card has the mean of the plot instead."""
    found = evaluate(attempt(next(_populations(s).inputs())))
    where = f"at R = {lab.distance(s):g} µm"
    if isinstance(found, InputError) or not found.converged:
        return Card("excitation", "D is unknown", f"{where}, which is too close")
    if not s.detuning_mhz:
        text = f"D = {rounded(found.double_excitation, digits=2)}"
        return Card("excitation", text, f"of the time with both excited, {where}")
    text = f"Both excited: {rounded(float(found.both.mean()), digits=2)}"
    return Card("excitation", text, f"{where}, as the mean of the plot")


def _warning(s: Selection) -> str:
    found = evaluate(lab.scan(s))
    if lab.distance(s) < found.converged_from:
        return only(found.notes, Kind.CONVERGENCE)[0]
    return in_lab.warning(s)


def _controls(store: Store) -> list[Any]:
    laser = lab.rabi_slider(store), lab.detuning_slider(store)
    return [*lab.field_controls(store), *laser, lab.distance_slider(store)]


PANEL = Panel(
    "blockade",
    "Blockade",
    7,
    (
        Plot(
            "ladder",
            "The levels",
            _ladder,
            DETUNED,
            place=_at_distance,
            stages=partial(_before_check, _ladder),
            cards=_short_cards,
            talk=LASER,
            margins=Margins(left=0.68),
            help="The laser excites both atoms only while their shift is within ± the Rabi "
            "frequency f. A click sets R.",
        ),
        Plot(
            "rabi",
            "Rabi oscillation",
            _populations,
            DETUNED,
            _drive_needs,
            stages=partial(_before_check, _populations),
            cards=_short_cards,
            talk=LASER,
            margins=Margins(left=0.68),
            help="The chance that one or both atoms are excited, as the laser acts. In the "
            "blockade, both hardly ever are.",
        ),
        Plot(
            "excitation",
            "Against distance",
            _against_r,
            DETUNED,
            place=_at_distance,
            stages=partial(_before_check, _against_r),
            talk=LASER,
            help="D says how often both atoms are excited, against R. With a detuning, it is the "
            "dressed shift. A click sets R.",
        ),
        Plot(
            "polar",
            "Around one atom",
            _map,
            USES,
            place=_place,
            stages=_map_stages,
            slow=True,
            talk=("theta_deg", *LASER),
            help="D for a second atom at each place around the first. Dark is blockaded. A click "
            "places the second atom.",
        ),
    ),
    group="lab",
    controls=_controls,
    cards=_cards,
    warning=_warning,
    remarks=in_lab.remarks,
    needs=in_lab.needs,
    gives_shift=True,
    slow_readout=True,
    idle=("K", "omega"),
    about="A laser drives both atoms. If they are close, their shift keeps it from exciting "
    "both: that is the Rydberg blockade.",
)
