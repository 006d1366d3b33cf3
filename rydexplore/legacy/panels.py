"""The explorer's retired plots, by their tab. One shows only when an old link presents it."""

from ..explorer.drawing.headline import Card, prepared_card
from ..explorer.inputs import lab
from ..explorer.panel import PREPARED, Plot
from ..explorer.view.calls import NP, PLOTS, Call, evaluate
from ..explorer.view.selection import Selection
from ..text import rounded


def _zeeman(s: Selection, field: float | None = None) -> Call:
    """By default, well within the reach of perturbation theory."""
    pair = s.pair
    safe = 1.5 * max(pair.le_roy_radius(), *(pair.perturbative_radius(*x) for x in pair.labels))
    r, theta = s.r or float(f"{safe:.2g}"), NP.call("radians", s.theta_deg)
    return s.pair_call().call("zeeman", r, theta, field=field, m1=s.m1, m2=s.m2)


def _cards(s: Selection) -> list[Card]:
    found = evaluate(_zeeman(s, s.magnetic))
    small = (
        f"for the eigenstate that holds {found.weights.max():.0%} of the state, at {s.magnetic:g} "
        f"G and {found.r:g} µm"
    )
    shift = f"Shift {rounded(1e3 * float(found.shift), digits=3)} MHz"
    return [prepared_card(s), Card("shift", shift, small)]


def _against_field(s: Selection) -> Call:
    return PLOTS.call("zeeman", _zeeman(s), field=abs(s.magnetic) or None)


def _radius(s: Selection) -> Call:
    """Over θ, so the same call serves while θ moves."""
    angles = NP.call("radians", range(0, 181, 15))
    found = lab.in_fields(s, theta_deg=0).call("blockade", s.rabi_mhz, angles)
    return PLOTS.call("blockade", found, theta_deg=s.theta_deg)


ZEEMAN_USES = (*PREPARED, "bfield", "r")
RADIUS_USES = (*PREPARED, "efield", "bfield", "rabi_mhz")
RETIRED = {
    "blockade": Plot(
        "zeeman",
        "A weak magnetic field",
        _against_field,
        ZEEMAN_USES,
        cards=_cards,
        help="The eigenstates of the pair in a weak magnetic field, by perturbation theory.",
    ),
    "fields": Plot(
        "radius",
        "Blockade radius",
        _radius,
        RADIUS_USES,
        help="The blockade radius against the angle θ.",
    ),
}
