"""Give measured levels, see their fit, and use it everywhere."""

from ...notes import Severity, only
from ..drawing.headline import Card
from ..inputs.levelform import Form
from ..panel import LEVEL, Panel, Plot, paragraphs
from ..view.calls import PLOTS, RX, Call, evaluate
from ..view.selection import UPLOADED, Selection

EXAMPLE = RX.call("fit_levels", RX.get("EXAMPLE_LEVELS"), "Sr", "1S0")
USES = (*LEVEL, "dataset")


def _fit(s: Selection) -> Call:
    """The user's fit, or else an example."""
    fit = s.upload.owner if s.upload and s.upload.name == "data" else None
    return fit if isinstance(fit, Call) else EXAMPLE


def _cards(s: Selection) -> list[Card]:
    fit = evaluate(_fit(s))
    whose = "an example" if _fit(s) == EXAMPLE else "your levels"
    lines = fit.summary().splitlines()
    return [
        Card("state", f"Fit of {fit.title}", f"{whose}, n = {fit.n[0]} to {fit.n[-1]}"),
        Card("defect", lines[0], lines[-1]),
    ]


def _text(s: Selection) -> str:
    fit = evaluate(_fit(s))
    if _fit(s) == EXAMPLE:
        lead = (
            "These are the measured levels behind the paper's Sr ¹S₀. Choose a file of your own "
            "levels or a saved data set, or paste a table."
        )
    else:
        lead = f"Every tab uses this fit, as long as “{UPLOADED}” is chosen under More → Data."
    warnings = only(fit.notes, Severity.WARNING)
    others = [note for note in fit.notes if note not in warnings]
    numbers = "; ".join(fit.summary().splitlines()[:-1])
    return paragraphs(*warnings, lead, numbers, *others, *fit.reading.lines())


PANEL = Panel(
    "fit",
    "Your data",
    13,
    (
        Plot(
            "residuals",
            "Rydberg-Ritz fit",
            lambda s: PLOTS.call("fit", _fit(s)),
            USES,
            help="How far each measured level lies from the fit. A trend means that the fit "
            "lacks something.",
        ),
    ),
    group="trust",
    controls=lambda store: Form(store).widgets(),
    cards=_cards,
    aside=_text,
    needs=lambda s: (_fit(s),),
    lacks=lambda s: None,
    idle=("n", "K", "omega", "theta_deg"),
    about="Fit quantum defects to levels that you have measured, and every tab then uses them.",
)
