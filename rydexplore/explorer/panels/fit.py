"""Give measured levels, see their fit, and use it everywhere."""

from ...common.notes import Severity, only
from ...common.text import rounded
from ..drawing.headline import Card
from ..inputs.levelform import Form
from ..panel import LEVEL, Panel, Plot, paragraphs
from ..view.calls import PLOTS, RX, Call, evaluate
from ..view.fits import OwnData, in_force
from ..view.selection import Selection

EXAMPLE = RX.call("fit_levels", RX.get("EXAMPLE_LEVELS"), "Sr", "1S0")
USES = (*LEVEL, "dataset")
IN_USE = "Every tab uses the entries of the list, and a link carries them."


def _entry(s: Selection) -> OwnData | None:
    """That of the series on show, or else the latest."""
    listed = [x for x in reversed(in_force(s.fits)) if not x.is_missing]
    return max(listed, key=lambda x: (x.atom == s.atom, x.series == s.series), default=None)


def _fit(s: Selection) -> Call | None:
    """A link and a data file bring no levels, and so no fit to show."""
    return entry.levels if (entry := _entry(s)) else EXAMPLE


def _plot(s: Selection) -> Call:
    if fit := _fit(s):
        return PLOTS.call("fit", fit)
    entry = _entry(s)
    assert entry is not None
    on_it = s.changed(atom=entry.atom, series=entry.series or s.series, use_fits=True).valid()
    return PLOTS.call("lu_fano", on_it.level_call().call("lu_fano"))


def _cards(s: Selection) -> list[Card]:
    if (entry := _entry(s)) is None:
        fit = evaluate(EXAMPLE)
        state = Card("state", f"Fit of {fit.title}", f"an example, n = {fit.n[0]} to {fit.n[-1]}")
        return [state, Card("defect", fit.summary().splitlines()[0])]
    if not (keys := dict(entry.keys)):
        return [Card("state", f"Own data for {entry.title}", "the whole atom")]
    levels = "n = {} to {}".format(*keys["fitted"]) if "fitted" in keys else ""
    error = keys["covariance"][0][0] ** 0.5 if "covariance" in keys else None
    delta0 = rounded(keys["ritz"][0], error or keys.get("uncertainties", [None])[0], digits=9)
    return [Card("state", f"Fit of {entry.title}", levels), Card("defect", f"δ0 = {delta0}")]


def _text(s: Selection) -> str:
    if (call := _fit(s)) is None:
        return paragraphs(
            IN_USE if s.use_fits else "",
            "This entry came without its measured levels. The plot shows the quantum defects that "
            "it gives.",
        )
    fit = evaluate(call)
    lead = IN_USE if s.use_fits else ""
    if call == EXAMPLE:
        lead = (
            "These are the measured levels behind the paper's Sr ¹S₀. Choose a file of your own "
            "levels or a saved data set, or paste a table."
        )
    warnings = only(fit.notes, Severity.WARNING)
    others = [note for note in fit.notes if note not in warnings]
    numbers = "; ".join(fit.summary().splitlines())
    return paragraphs(*warnings, lead, numbers, *others, *fit.reading.lines())


PANEL = Panel(
    "fit",
    "Your data",
    13,
    (
        Plot(
            "residuals",
            "Quantum defects",
            _plot,
            USES,
            help="How far each measured level lies from the fit. A trend means that the fit "
            "lacks something.",
        ),
    ),
    group="trust",
    controls=lambda store: Form(store).widgets(),
    cards=_cards,
    aside=_text,
    needs=lambda s: tuple(filter(None, [_fit(s)])),
    mends_missing_data=True,
    lacks=lambda s: None,
    idle=("n", "K", "omega", "theta_deg"),
    about="Fit quantum defects to levels that you have measured, and every tab then uses them.",
)
