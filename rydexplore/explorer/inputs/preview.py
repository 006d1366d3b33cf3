"""The first rows of a file of levels, under a menu for what each column holds."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import ipywidgets as widgets

from ...fitting.columns import SEVERAL
from ...fitting.files.grid import Grid
from ...fitting.files.headings import QUANTITIES, ROLES
from ...fitting.levelfile import guessed_roles
from ..view.calls import Keywords
from .controls import box, on_choice, set_quietly

ROWS = 3
COLUMNS = 24
_NAMES = {"series": "state or term", "binding": "binding energy", "nu": "n − δ"}
OPTIONS = [("not used", ""), *((_NAMES.get(role, role), role) for role in ROLES)]


class Preview:
    def __init__(self, changed: Callable[[], None]) -> None:
        self.changed = changed
        self.widget = box([], "rx-fit-preview")
        self.clear()

    def clear(self) -> None:
        self.widget.children = ()
        self.grid: Grid | None = None
        self.menus: list[Any] = []
        self.touched = False

    def show(self, grid: Grid, series: str) -> None:
        """Set the menus as the file would be read. Those that the user has set stay."""
        if grid != self.grid:
            self.grid = grid
            self.touched = False
            columns = range(min(len(grid.names), COLUMNS))
            self.menus = [self._menu(grid.title(i)) for i in columns]
            self.widget.children = [
                box([self.menus[i], widgets.HTML(_cells(grid, i))], "rx-fit-column")
                for i in columns
            ]
        if not self.touched:
            roles = guessed_roles(grid, series)
            role_of = {i: role for role, columns in roles.items() for i in columns}
            for i, menu in enumerate(self.menus):
                set_quietly(menu, value=role_of.get(i, ""))

    @property
    def columns(self) -> Keywords:
        """For `fit_levels`, once the user has chosen anything."""
        if not self.touched:
            return ()
        chosen = {
            role: [i + 1 for i, x in enumerate(self.menus) if x.value == role] for role in ROLES
        }
        return tuple(
            (role, tuple(found) if len(found) > 1 else next(iter(found), None))
            for role, found in chosen.items()
            if found or role not in QUANTITIES
        )

    def _menu(self, title: str) -> Any:
        menu = widgets.Dropdown(options=OPTIONS)
        menu.tooltip = f"What {title} holds"  # ipywidgets 7 takes no such keyword
        on_choice(menu, partial(self._chosen, menu))
        return menu

    def _chosen(self, menu: Any, role: str) -> None:
        rivals = QUANTITIES if role in QUANTITIES else () if role in SEVERAL else (role,)
        for other in self.menus:
            if other is not menu and other.value in rivals:
                set_quietly(other, value="")
        self.touched = True
        self.changed()


def _cells(grid: Grid, column: int) -> str:
    cells = [escape(row.cell(column)[:24]) or "&nbsp;" for row in grid.sample[:ROWS]]
    return "<br>".join([f"<b>{escape(grid.names[column][:24]) or column + 1}</b>", *cells])
