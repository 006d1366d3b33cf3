"""C5, and the distance beyond which it outweighs C6."""

from ...common.notes import Kind, Note
from ...common.text import rounded
from ..drawing import headline
from ..inputs import controls
from ..panel import Panel, Plot, paragraphs, pick_point
from ..view.calls import PLOTS, Call
from ..view.selection import Selection
from .overview import c5_vs_n


def _critical(s: Selection) -> Call:
    return PLOTS.call("critical_shift", s.along_n("scan"), s.K, s.omega, n=s.position)


def _text(s: Selection) -> str:
    c5 = s.pair.c5(s.K, s.omega)
    if not c5:
        return paragraphs("C5 is zero for this (K, Ω), by symmetry.")
    if not headline.has_c6(s):
        return paragraphs(f"{headline.c6_card(s).text}, so there is no critical radius.")
    c6 = s.pair.c6(s.K, s.omega)
    radius = abs(c6 / c5)
    return paragraphs(
        f"The critical radius is {rounded(radius, digits=3)} µm. Beyond it, C5/R⁵ is larger than "
        "C6/R⁶.",
        f"C6/R⁶ there: {rounded(1e3 * c6 / radius**6, digits=3)} MHz.",
        "C5 and C6 have opposite signs, so the shift passes through zero near it." * (c5 * c6 < 0),
    )


def _lacks(s: Selection) -> Note | None:
    if any(s.pair.c5(*label) for label in s.pair.labels):
        return None
    cause = "A quadrupole moment needs both L and J to be 1 or more."
    return Kind.MODEL.remark(f"C5 is zero for {s.pair.title}. {cause}")


PANEL = Panel(
    "quadrupole",
    "C5",
    5,
    (
        Plot(
            "c5",
            "C5 against n",
            c5_vs_n,
            click=pick_point,
            help="C5 grows as n⁸, and this is what is left once that is divided out. Each line "
            "is one (K, Ω).",
        ),
        Plot(
            "critical",
            "Shift at the critical radius",
            _critical,
            help="The shift at the distance where C5/R⁵ equals C6/R⁶. If it is too small to "
            "measure, C5 does not matter.",
        ),
    ),
    more=lambda store: [controls.scale_menu(store)],
    cards=lambda s: [headline.state_card(s), headline.first_order_card(s, 5)],
    aside=_text,
    lacks=_lacks,
    about="A cloud that is not round has a quadrupole moment. That adds C5/R⁵, which outweighs "
    "C6/R⁶ far away.",
)
