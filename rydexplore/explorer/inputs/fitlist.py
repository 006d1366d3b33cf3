"""The list of the user's own data: what each entry replaces, and the buttons to remove and save."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import ipywidgets as widgets

from ...common.errors import InputError
from ...datasets.sets import BUILT_IN
from ..view import fits
from ..view.calls import evaluate
from ..view.fits import OwnData
from ..view.selection import Selection
from ..view.store import Store
from . import controls
from .controls import box


class FitList:
    def __init__(self, store: Store, offer: Callable[[str, bytes], None]) -> None:
        self.store = store
        self.offer = offer
        self.widget = box([], "rx-row", "rx-fit-list")
        self.use = controls.check(store, "use_fits", "Use them")
        self.save = controls.button("save", "Save fits", self._download)
        self._rows: list[Any] = []  # they are used again, since a widget lives as long as the page
        store.subscribe(self._follow)

    def _follow(self, s: Selection) -> None:
        self._rows += map(self._row, range(len(self._rows), len(s.fits)))
        for row, entry in zip(self._rows, s.fits):
            row.children[1].value = f"<b>{escape(entry.title)}</b>: {escape(describe(s, entry))}"
        self.save.disabled = all(entry.is_missing for entry in s.fits)
        self.widget.children = [*self._rows[: len(s.fits)], self.use, self.save] if s.fits else []

    def _row(self, place: int) -> Any:
        help_text = "Takes this entry out of the list. Undo brings it back."
        remove = partial(self._remove, place)
        button = controls.button(f"fit-remove-{place}", "Remove", remove, help_text)
        return box([button, widgets.HTML()], "rx-fit-entry")

    def _remove(self, place: int) -> None:
        listed = self.store.selection.fits
        self.store.change(fits=listed[:place] + listed[place + 1 :])

    def _download(self) -> None:
        s = self.store.selection
        data = evaluate(fits.laid_over(s.chosen_dataset, fits.in_force(s.fits)))
        self.offer("rydexplore-data.toml", replace(data, name="own data").to_toml().encode())


def describe(s: Selection, entry: OwnData) -> str:
    if entry.is_missing:
        return "missing. The link names it, but does not hold it."
    if entry not in fits.in_force(s.fits):
        return f"from {entry.origin}. It is not in use, as a later entry replaces it."
    if not entry.series:
        return f"the whole atom, from {entry.origin}. A link cannot carry it."
    own = f"δ0 = {dict(entry.keys)['ritz'][0]:.7g}, from {entry.origin}"
    try:
        usual = BUILT_IN[s.chosen_dataset].series(entry.atom, entry.series)
    except InputError:
        return f"{own}. The built-in data lack this series."
    return f"{own}, in place of {usual.typical_defect:.7g}."
