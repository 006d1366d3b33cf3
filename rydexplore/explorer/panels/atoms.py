"""What is happening: the two atoms, the transitions that they make, and the levels that push."""

import math

from ..drawing import headline
from ..drawing.painter import Margins, Point
from ..inputs import lab
from ..panel import PREPARED, STATE, Panel, Plot
from ..view.calls import PLOTS, Call
from ..view.selection import Changes, Selection

WITH_CHANNEL = (*STATE, "channel")


def _clouds(s: Selection) -> Call:
    found = s.pair_call().call("atoms", lab.distance(s), lab.radians(s.theta_deg), s.m1, s.m2)
    return PLOTS.call("atoms", found)


def _move(s: Selection, x: float, z: float) -> Changes:
    """One atom goes to (x, z), and the other opposite. Atom 2 is the one on the right."""
    theta = math.atan2(x, z) if x >= 0 else math.atan2(-x, -z)
    r = max(2 * math.hypot(x, z), lab.distances(s)[0])
    return {"r": lab.within_range("r", float(f"{r:.3g}")), "theta_deg": round(math.degrees(theta))}


def _diagram(function: str, s: Selection) -> Call:
    found = s.pair_call().call("level_diagram", s.K, s.omega)
    return PLOTS.call(function, found, rank=s.channel if s.channel > 1 else None)


def _pick(s: Selection, point: Point) -> Changes:
    return {"channel": point.target.rank or s.channel}


PANEL = Panel(
    "atoms",
    "Atoms",
    2,
    (
        Plot(
            "clouds",
            "The two atoms, to scale",
            _clouds,
            (*PREPARED, "r"),
            needs=lambda call: (),
            place=_move,
            drags=True,
            talk=("n", "theta_deg", "r"),
            cards=headline.prepared_with_mean,
            margins=Margins(below=0.08, left=0.04),
            help="The electron cloud of each atom. Drag one to change R and θ, or raise n to see "
            "them swell.",
        ),
        Plot(
            "transitions",
            "What each atom does",
            lambda s: _diagram("transitions", s),
            WITH_CHANNEL,
            cards=headline.coefficients,
            margins=Margins(below=0.3),
            help="The interaction makes both atoms change level at once. The sum of the two "
            "steps is the Förster defect.",
        ),
        Plot(
            "pair-levels",
            "The pair's levels",
            lambda s: _diagram("pair_levels", s),
            WITH_CHANNEL,
            click=_pick,
            cards=headline.coefficients,
            margins=Margins(below=0.3),
            help="Pairs below the state push it up, and pairs above push it down. Click one to see "
            "its transitions.",
        ),
    ),
    controls=lambda store: [lab.distance_slider(store)],
    cards=headline.with_mean,
    lacks=lambda s: None,
    idle=(),
    about="Why the atoms attract or repel: how large they are, which levels they can reach "
    "together, and which way those push.",
)
