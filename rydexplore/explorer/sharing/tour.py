"""The tour on the page: the dialog that makes one, and the bar that gives it."""

import traitlets

from ...common.errors import InputError
from ..files import Message, PageWidget, script
from ..inputs.help import LABELS
from ..panels import PANELS
from ..tabs import talk_controls, visible_plots
from ..view import links, tours
from ..view.selection import NO_CONTROLS, Selection, View
from ..view.store import Store


class Tour(PageWidget):
    _esm = script("tour").replace("MAX_TITLE", str(tours.MAX_TITLE))
    state = traitlets.Dict().tag(sync=True)

    def __init__(self, store: Store) -> None:
        super().__init__(store, "tour")
        store.subscribe(self._follow)

    def _follow(self, s: Selection) -> None:
        self.state = {"titles": [view.title for view in s.tour], "step": s.step}

    def on_open(self, _: Message) -> None:
        """What can be added from here: each plot or all of them, with its controls."""
        s = self.store.selection
        panel = PANELS[s.tab]
        titles = {"": "All plots of this tab"} | {plot.name: plot.title for plot in panel.plots}
        choices = []
        for zoom, title in titles.items():
            view = s.changed(zoom=zoom)
            uses = {name for plot in visible_plots(view) for name in plot.uses}
            shown = talk_controls(view)
            controls = [(x, label, x in shown) for x, label in LABELS.items() if x in uses]
            choices.append({"zoom": zoom, "title": title, "controls": controls})
        self.send({"kind": "choices", "choices": choices, "zoom": s.zoom})

    def on_add(self, message: Message) -> None:
        s = self.store.selection
        parameters = {
            "zoom": message["zoom"],
            "controls": " ".join(message["controls"]) or NO_CONTROLS,
        }
        view = links.strictly(links.apply(s, parameters.items()))
        s = tours.with_views(s, [*s.tour, tours.view_of(view, str(message["title"]))])
        steps = (tours.at_step(s, i + 1) for i in range(len(s.tour)))
        if any(len(links.encode(x)) > links.MAX_LENGTH for x in (s, *steps)):
            raise InputError("With this view, the tour would no longer fit into one link.")
        self.store.show(s)
        self.send({"kind": "added"})

    def on_remove(self, message: Message) -> None:
        self._show([x for i, x in enumerate(self.store.selection.tour) if i != message["place"]])

    def on_raise(self, message: Message) -> None:
        views = list(self.store.selection.tour)
        if 0 < (place := message["place"]) < len(views):
            views.insert(place - 1, views.pop(place))
        self._show(views)

    def _show(self, views: list[View]) -> None:
        self.store.show(tours.with_views(self.store.selection, views))

    def on_go(self, message: Message) -> None:
        self.store.show(tours.at_step(self.store.selection, int(message["step"])))

    def on_turn(self, message: Message) -> None:
        """At either end nothing happens, so a view keeps what was changed in it."""
        s = self.store.selection
        if 1 <= (step := s.step + int(message["by"])) <= len(s.tour):
            self.store.show(tours.at_step(s, step))

    def on_end(self, _: Message) -> None:
        self.store.change(zoom="", step=0)
