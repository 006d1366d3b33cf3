"""The Help button, and the short guide that it opens within the page."""

from typing import Any, NamedTuple

import anywidget
import traitlets

from ..files import STATIC, Message, script
from ..view import links
from ..view.store import Store

OPENING = (
    "A Rydberg atom has one electron in a very high level n. It can be thousands of times larger "
    "than an ordinary atom, so two of them feel each other from micrometres away."
)
TERMS = {
    "n": "sets the size of each atom, which grows as n².",
    "R": "is their distance. It shifts their energy by C6/R⁶: a positive C6 repels.",
    "θ": "is the angle from the laboratory axis z, along which a laser prepares them.",
    "K": "is close to the total angular momentum of the pair.",
    "Ω": "is its part along the line between the atoms. Each (K, Ω) has a C6 of its own.",
}


class Trial(NamedTuple):
    """A button, the link to the view that it sets, and what to do there."""

    question: str
    link: str
    advice: str


TRIALS = (
    Trial(
        "How large is a Rydberg atom?",
        "series=1S0&n=40&theta_deg=90&tab=atoms",
        "Raise n, and watch the atoms swell.",
    ),
    Trial(
        "Why does the angle matter?",
        "series=1P1&n=70&theta_deg=90&tab=atoms",
        "Drag an atom around, and watch ⟨C6⟩.",
    ),
    Trial(
        "Why does calcium repel?",
        "atom=Ca&series=1S0&n=60&theta_deg=90&tab=atoms",
        "Then choose Sr, which attracts.",
    ),
    Trial(
        "What is a Förster resonance?",
        "atom=Rb&series=D5/2&n=40&tab=resonances",
        "Step n up to 43 and beyond: C6 changes sign.",
    ),
    Trial(
        "What is the blockade?",
        "series=1S0&n=60&theta_deg=90&tab=blockade",
        "Raise R, until both atoms can be excited.",
    ),
)


class Guide(anywidget.AnyWidget):
    _esm = script("guide")
    content = traitlets.Dict().tag(sync=True)

    def __init__(self, store: Store) -> None:
        content = {
            "opening": OPENING,
            "picture": (STATIC / "guide.svg").read_text(encoding="utf-8"),
            "terms": list(TERMS.items()),
            "trials": [[trial.question, trial.advice] for trial in TRIALS],
        }
        super().__init__(content=content)
        self._store = store
        self.add_class("rx-guide").on_msg(self._message)

    def _message(self, _: Any, content: Message, buffers: list[Any]) -> None:
        query = f"v={links.VERSION}&{TRIALS[content['trial']].link}"
        self._store.show(links.beside_fits(query, self._store.selection))
