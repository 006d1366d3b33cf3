"""Which controls change nothing on the tab on show, and where they do act."""

from collections.abc import Iterable

from ...common.text import listed
from ..panel import GROUPS, Panel
from ..panels import PANELS
from ..view.selection import PHYSICS, Selection

# These act even where a state has no plot: they change the state, or take an earlier change back.
ALWAYS_LIVE = (*PHYSICS, "reset", "unpin", "alike")


def reasons(selection: Selection, names: Iterable[str]) -> dict[str, str]:
    """The help line of each idle control among `names`."""
    panel = PANELS[selection.tab]
    if panel.why_empty(selection):
        text = "This changes nothing here. It acts once the state has plots on this tab."
        return {name: text for name in names if name not in ALWAYS_LIVE}
    return {name: _where_it_acts(name) for name in names if name in panel.idle}


def _where_it_acts(name: str) -> str:
    acting = [_title(panel) for panel in PANELS.values() if name not in panel.idle]
    resting = [_title(panel) for panel in PANELS.values() if name in panel.idle]
    where = listed(acting) if len(acting) < len(resting) else f"every tab but {listed(resting)}"
    return f"This changes nothing here. It acts on {where}."


def _title(panel: Panel) -> str:
    """As on its button. A question with one panel has only the button of the question."""
    is_alone = sum(other.group == panel.group for other in PANELS.values()) == 1
    return f"“{GROUPS[panel.group]}”" if is_alone else panel.title
