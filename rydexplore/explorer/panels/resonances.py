"""Förster resonances along the chosen series."""

from typing import Any

from ...common.text import rounded, span
from ..drawing import headline
from ..drawing.headline import Card
from ..inputs import controls, lab
from ..panel import Panel, Plot, clickable_table_html, paragraphs, pick_point
from ..view.calls import PLOTS, Call, evaluate
from ..view.selection import Selection


def resonance(s: Selection, **options: Any) -> Call:
    scan = s.along_n("scan")
    found = s.along_n("resonances")
    return PLOTS.call("resonance", scan, found, s.K, s.omega, n=s.position, **options)


def _table(s: Selection) -> str:
    found = evaluate(s.along_n("resonances"))
    where = f"{found.title} from {span(found.n)}"
    if not len(found):
        return paragraphs(
            f"There is no Förster resonance in {where}. The plot shows the Förster defect of the "
            "intermediate pair that gives most of C6."
        )
    rows = []
    for x in found[:8]:
        defect = rounded(1e3 * x.defect, digits=2)
        error = rounded(1e3 * x.defect_uncertainty, digits=2) if x.defect_uncertainty else "unknown"
        allowed = span(x.n_range) if x.n_range else "unknown"
        cells = [f"{x.n:g}", x.channel, defect, error, allowed, rounded(x.effect, digits=2)]
        rows.append((lab.to_level(s, x.n), cells))
    heads = ("n", "Intermediate pair", "Defect (MHz)", "± (MHz)", "n allowed", "Effect")
    return clickable_table_html(heads, rows) + paragraphs(
        f"These Förster defects cross zero in {where}. The strongest comes first. “Effect” is "
        "that pair's part of C6, divided by the rest of C6. “n allowed” is where the resonance "
        "can lie, given the uncertainties."
    )


def _cards(s: Selection) -> list[Card]:
    found = evaluate(s.along_n("resonances"))
    text = f"Resonance at {found[0].n}" if len(found) else "No resonance nearby"
    return [*headline.coefficients(s)[:2], Card("resonance", text)]


PANEL = Panel(
    "resonances",
    "Resonances",
    4,
    (
        Plot(
            "defect",
            "C6 and the Förster defect",
            lambda s: resonance(s, scale=s.scale),
            click=pick_point,
            help="C6 diverges where the Förster defect, the gap to an intermediate pair, passes "
            "through zero.",
        ),
    ),
    more=lambda store: [controls.scale_menu(store)],
    cards=_cards,
    aside=_table,
    needs=lambda s: (s.along_n("resonances"),),
    about="At some n, another pair of levels has nearly the energy of this one. C6 diverges "
    "there, and changes sign.",
)
