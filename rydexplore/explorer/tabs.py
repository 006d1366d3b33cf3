"""The widgets of one panel, and the buttons that lead to each."""

from typing import Any

import ipywidgets as widgets

from ..common.notes import Note
from ..datasets.sets import BUILT_IN, NEWEST
from .drawing import headline, in_lab
from .drawing.canvas import Canvas
from .inputs import controls, lab
from .inputs.controls import box
from .panel import GROUPS, Panel, Plot, paragraphs
from .panels import PANELS
from .view.calls import Needs, attempt
from .view.selection import Changes, Selection
from .view.store import Store
from .view.worker import Deferred


def visible_plots(selection: Selection) -> list[Plot]:
    plots = PANELS[selection.tab].plots
    return [plot for plot in plots if plot.name == selection.zoom] or list(plots)


def talk_controls(selection: Selection) -> list[str]:
    """Those that Present shows."""
    usual = [name for plot in visible_plots(selection) for name in plot.talk]
    return selection.controls.split() or usual


def statement_needs(selection: Selection, with_shift: bool = True) -> Needs:
    """What takes time in `statement`."""
    panel = PANELS[selection.tab]
    own = () if panel.why_empty(selection) else panel.needs(selection)
    if own and panel.gives_shift and with_shift:
        own = (*own, *map(attempt, lab.shifts(selection)))
    is_about_c6 = panel.remarks is headline.remarks_on_c6 or panel.why_empty(selection)
    return (*headline.needs(selection), *own) if is_about_c6 else own


def statement(selection: Selection, with_shift: bool = True) -> headline.Statement:
    """What the read-out says of this view."""
    panel = PANELS[selection.tab]
    (plot, *others) = visible_plots(selection)
    source = headline.source(selection)
    if selection.missing and panel.mends_missing_data:
        return headline.Statement(panel.cards(selection), source, selection.missing)
    if selection.missing:
        return headline.Statement([headline.state_card(selection)], source)
    if panel.lacks(selection):  # the reason then stands in place of the plots
        details = headline.remarks_on_c6(selection).details
        return headline.Statement(headline.coefficients(selection), source, "", details)
    cards = (plot.cards if plot.cards and not others else panel.cards)(selection)
    if panel.gives_shift:
        cards[1:1] = in_lab.shift_cards(selection) if with_shift else [in_lab.SHIFT_TO_COME]
    warning, details = panel.remarks(selection)
    return headline.Statement(cards, source, panel.warning(selection) or warning, details)


class Tab:
    """They are made when the panel is first shown."""

    def __init__(self, store: Store, panel: Panel) -> None:
        self.store = store
        self.panel = panel
        self.canvases = [Canvas(store, plot) for plot in panel.plots]
        self.aside = widgets.HTML().add_class("rx-aside")
        self.work = Deferred(self._waiting, self._fail)
        self.controls = panel.controls(store)
        self.more = panel.more(store)
        self.reason = widgets.HTML().add_class("rx-reason")
        self.remedy = controls.button("remedy", "", lambda: store.change(dataset=self._remedy))
        self.leave = controls.button("leave", "Close", lambda: store.change(zoom=""))
        self.leave.add_class("rx-zoom")
        self.lacking = box([], "rx-lacking")
        self.body = box([], "rx-plots")
        self._remedy = ""

    def rest(self) -> None:
        for canvas in self.canvases:
            canvas.rest()
        self.work.cancel()
        self.aside.value = ""

    def update(self, selection: Selection) -> None:
        """Ask for everything on show. Each of `pending` must then be settled."""
        if reason := self.panel.why_empty(selection):
            self.rest()
            self._explain(selection, reason)
            return
        shown = [canvas for canvas in self.canvases if canvas.plot in visible_plots(selection)]
        for canvas in self.canvases:
            if canvas in shown:
                canvas.update(selection)
            else:
                canvas.rest()
        aside = None if shown[0].enlarged else self.panel.aside
        if aside:
            self.work.request(
                self.panel.needs(selection), lambda: setattr(self.aside, "value", aside(selection))
            )
        self.body.children = (*shown, self.aside) if aside else tuple(shown)

    @property
    def pending(self) -> list[Deferred]:
        return [*(canvas.work for canvas in self.canvases), self.work]

    def in_turn(self, readout: Deferred) -> list[Deferred]:
        """All that may be pending, in the order in which it should be computed."""
        if not self.panel.slow_readout:
            return [readout, *self.pending]
        quick = [x.work for x in self.canvases if not x.plot.slow]
        slow = [x.work for x in self.canvases if x.plot.slow]
        return [*quick, readout, *slow, self.work]

    def _explain(self, selection: Selection, reason: Note) -> None:
        """Say once why there is nothing to draw, and offer a data set in which there is."""
        names = selection.best_dataset(), NEWEST, *BUILT_IN
        others = (selection.in_dataset(name) for name in names if name != selection.dataset)
        better = next((x for x in others if x and not self.panel.why_empty(x)), None)
        self._remedy = better.dataset if better else ""
        self.reason.value = paragraphs(reason.body)
        self.remedy.description = f"Use data set {self._remedy}"
        self.remedy.layout.display = None if better else "none"
        # It is taken away and not hidden, since only then does the page hand its focus on.
        self.lacking.children = (self.reason, self.remedy, *[self.leave] * bool(selection.zoom))
        self.body.children = (self.lacking,)

    def _waiting(self) -> None:
        self.aside.value = paragraphs("Working…")

    def _fail(self, error: Exception) -> None:
        self.aside.value = paragraphs(self.store.explain(error))


def _panels(group: str) -> list[Panel]:
    return [panel for panel in PANELS.values() if panel.group == group]


def group_buttons(store: Store) -> Any:
    """One for each question. It leads to the panel that was last open there."""
    last = {group: _panels(group)[0].name for group in GROUPS}

    def settings(s: Selection) -> Changes:
        last[PANELS[s.tab].group] = s.tab
        return {"value": PANELS[s.tab].group}

    buttons = widgets.ToggleButtons(options=[(title, name) for name, title in GROUPS.items()])
    return controls.bind(
        store, buttons, "group", settings, lambda x: store.change(tab=last[x], zoom="")
    )


def panel_buttons(store: Store) -> Any:
    """One for each panel of the question on show."""

    def settings(s: Selection) -> Changes:
        return {"options": tuple((x.title, x.name) for x in _panels(PANELS[s.tab].group))}

    return controls.bind(
        store, widgets.ToggleButtons(), "tab", settings, lambda x: store.change(tab=x, zoom="")
    )
