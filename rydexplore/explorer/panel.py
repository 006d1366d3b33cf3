"""What a tab of the explorer consists of. Each module in `panels/` defines one, as `PANEL`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from html import escape
from typing import Any

from ..tables import Table
from .calls import Call
from .selection import Selection
from .store import Store

STATE = ("atom", "series", "n", "K", "omega")
PREPARED = ("atom", "series", "n", "theta_deg", "m1", "m2")


@dataclass(frozen=True)
class Plot:
    """One plot: a call to a function of `rx.plots`, without its `ax`.

    If there is a `preview`, `call` is computed in the background and the preview stands in for
    it. `click` turns a point's x, y and (K, Ω) into changes of the selection. `uses` names the
    main controls that go with the plot when it is shown alone.
    """

    name: str
    title: str
    call: Callable[[Selection], Call]
    uses: tuple[str, ...] = STATE
    preview: Callable[[Selection], Call] | None = None
    click: Callable[[Selection, float, float, Any], dict[str, Any]] | None = None
    margins: tuple[float, float] = (0.5, 0.08)  # below and above, in inches


@dataclass(frozen=True)
class Panel:
    name: str
    title: str
    order: int
    plots: tuple[Plot, ...]
    controls: Callable[[Store], list[Any]] = lambda store: []
    aside: Callable[[Selection], str] | None = None  # HTML beside the plots


def pick_point(selection: Selection, x: float, y: float, state: Any) -> dict[str, Any]:
    """A click on a curve against n selects that n and that (K, Ω)."""
    if state is None:
        return {}
    n2 = selection.n2 and selection.n2 + round(x) - selection.n
    return {"n": round(x), "n2": n2, "K": state[0], "omega": state[1]}


def paragraphs(*texts: str) -> str:
    """HTML from plain text. Warnings stand out."""
    warn = ' class="rx-warning"'
    return "".join(f"<p{warn * t.startswith('Warning')}>{escape(t)}</p>" for t in texts if t)


def table_html(heads: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    return Table(tuple(heads), tuple(map(tuple, rows)))._repr_html_()
