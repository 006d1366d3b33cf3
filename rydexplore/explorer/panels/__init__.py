"""The tabs. Any module here that defines `PANEL` becomes one."""

from importlib import import_module
from pkgutil import iter_modules

from ...legacy.panels import RETIRED
from ..panel import Panel, Plot

_found = (import_module(f"{__name__}.{module.name}").PANEL for module in iter_modules(__path__))
PANELS: dict[str, Panel] = {p.name: p for p in sorted(_found, key=lambda panel: panel.order)}


def plots_of(tab: str) -> tuple[Plot, ...]:
    """Every plot that a link can present on a tab."""
    return (*PANELS[tab].plots, *([RETIRED[tab]] if tab in RETIRED else []))


TAB_OF = {plot.name: tab for tab in PANELS for plot in plots_of(tab)}
