"""The tabs. Any module here that defines `PANEL` becomes one."""

from importlib import import_module
from pkgutil import iter_modules

from ..panel import Panel

_found = (import_module(f"{__name__}.{module.name}").PANEL for module in iter_modules(__path__))
PANELS: dict[str, Panel] = {p.name: p for p in sorted(_found, key=lambda panel: panel.order)}
TAB_OF = {plot.name: tab for tab, panel in PANELS.items() for plot in panel.plots}
