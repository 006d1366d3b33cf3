"""C5, and the distance beyond which it outweighs C6."""

from ...text import rounded
from .. import controls
from ..calls import PLOTS, Call
from ..panel import Panel, Plot, paragraphs, pick_point
from ..selection import Selection


def _c5(s: Selection) -> Call:
    return PLOTS.call("c5_vs_n", s.along_n("scan"), s.K, s.omega, n=s.n, scale=s.scale)


def _critical(s: Selection) -> Call:
    return PLOTS.call("critical_shift", s.along_n("scan"), s.K, s.omega, n=s.n)


def _text(s: Selection) -> str:
    c5 = s.pair.c5(s.K, s.omega)
    if not c5:
        return paragraphs("C5 is zero for this (K, Ω), by symmetry.")
    c6 = s.pair.c6(s.K, s.omega)
    radius = abs(c6 / c5)
    return paragraphs(
        f"Critical radius: {rounded(radius, digits=3)} µm. Beyond it C5/R⁵ leads.",
        f"C6/R⁶ there: {rounded(1e3 * c6 / radius**6, digits=3)} MHz.",
        "C5 and C6 have opposite signs, so the shift passes through zero near it." * (c5 * c6 < 0),
    )


PANEL = Panel(
    "quadrupole",
    "C5",
    4,
    (
        Plot("c5", "C5 against n", _c5, click=pick_point),
        Plot("critical", "Shift at the critical radius", _critical),
    ),
    lambda store: [controls.scale_menu(store)],
    _text,
)
