"""Which intermediate pairs make up the chosen C6."""

import numpy as np

from ...common.notes import Kind
from ...common.text import rounded
from ..drawing import headline
from ..panel import Panel, Plot, paragraphs, table_html
from ..view.calls import PLOTS, Call, evaluate
from ..view.selection import Selection

NO_C6 = Kind.UNDEFINED_C6.warning(
    "a Förster defect is too near zero, so the sum is not a usable C6."
)
CAPTION = (
    "These are the 12 largest parts. An intermediate pair with a negative Förster defect lies "
    "below the state and pushes it up, which is repulsive."
)


def _channels(s: Selection) -> Call:
    return s.pair_call().call("channels", s.K, s.omega)


def _table(s: Selection) -> str:
    found = evaluate(_channels(s))
    errors = np.nan_to_num(found.defect_uncertainty[:12])
    columns = zip(found.names, found.defect, errors, found.contribution, found.running_sum)
    rows = (
        (rank, name, rounded(defect, error), rounded(part), rounded(total))
        for rank, (name, defect, error, part, total) in enumerate(columns, start=1)
    )
    heads = ("", "Intermediate pair", "Defect (GHz)", "Part (GHz µm⁶)", "Running sum")
    doubt = "" if headline.has_c6(s) else NO_C6
    return paragraphs(doubt) + table_html(heads, rows) + paragraphs(CAPTION)


PANEL = Panel(
    "channels",
    "Channels",
    3,
    (
        Plot(
            "parts",
            "What C6 is made of",
            lambda s: PLOTS.call("channels", _channels(s)),
            help="Each bar is the part of C6 from one intermediate pair. A small Förster defect "
            "Δ makes a large part.",
        ),
    ),
    aside=_table,
    needs=lambda s: (_channels(s),),
    about="C6 is a sum over the pairs of levels that the two atoms can reach together. These are "
    "its largest parts.",
)
