"""The explorer: controls, read-out and tabs around one `Store`."""

from concurrent import futures
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from ..api.pair import Pair
from ..datasets.sets import BUILT_IN, DataSet, load_dataset
from ..datasets.states import State
from ..errors import InputError
from . import controls, links, readout, share
from .calls import RX, Upload
from .canvas import Canvas
from .connection import Connection
from .panel import Panel, paragraphs
from .panels import PANELS
from .presets import PRESETS
from .selection import UPLOADED, Selection
from .store import SCREEN, Store


def _box(children: list[Any], *classes: str) -> Any:
    box = widgets.Box(children)
    for name in classes:
        box.add_class(name)
    return box


def _send_again(widget: Any) -> None:
    """Make the page show what the kernel holds, whatever was lost between them."""
    widget.send_state([key for key in widget.keys if key == "value" or key in ("index", "frame")])
    for child in getattr(widget, "children", ()):
        _send_again(child)


class Tab:
    """The widgets of one panel. They are made when it is first shown."""

    def __init__(self, store: Store, panel: Panel) -> None:
        self.store, self.panel = store, panel
        self.canvases = [Canvas(store, plot) for plot in panel.plots]
        self.aside = widgets.HTML().add_class("rx-aside")
        self.options = _box(panel.controls(store), "rx-row", "rx-options")
        self.body = _box([], "rx-plots")

    def update(self, selection: Selection) -> None:
        plots = share.visible_plots(selection) if selection.tab == self.panel.name else []
        shown = [canvas for canvas in self.canvases if canvas.plot in plots]
        for canvas in self.canvases:
            if canvas in shown:
                canvas.update(selection)
            else:
                canvas.rest()
        if not shown:
            self.aside.value = ""
            return
        beside = self.panel.aside is not None and not shown[0].enlarged
        if beside and self.panel.aside:
            try:
                self.aside.value = self.panel.aside(selection)
            except Exception as error:
                self.aside.value = paragraphs(self.store.explain(error))
        self.body.children = (*shown, *[self.aside] * beside)


class Explorer(widgets.VBox):
    """What `rx.explore` returns. `set`, `wait`, `pair`, `link` and `code` drive it from Python."""

    def __init__(self, selection: Selection, notices: list[str], alone: bool, linked: bool) -> None:
        super().__init__()
        self.add_class("rx-app")
        self._store = store = Store(selection)
        self._tabs: dict[str, Tab] = {}
        self._one_plot = alone and bool(selection.zoom)
        self._notice = widgets.HTML().add_class("rx-notice")
        self._readout = widgets.HTML().add_class("rx-readout")
        self._sketch = widgets.HTML().add_class("rx-sketch")
        self._help = controls.Help().add_class("rx-help")
        self._page = _box([], "rx-page")
        if notices:
            self._notice.value = paragraphs(
                "Warning: part of this link was not used. " + " ".join(notices[:5])
            )

        uses = {name for plot in share.visible_plots(selection) for name in plot.uses}
        names = [name for name in controls.MAIN if not alone or name in uses]
        made = {name: controls.MAIN[name](store) for name in names}
        self._help.learn(made.values())
        tabs = []
        if not alone:
            title = widgets.HTML("<h1>rydexplore</h1>").add_class("rx-title")
            tools = [self._presets(), made.pop("dataset"), share.Share(store)]
            top = [_box([title, self._help, *tools], "rx-row", "rx-top")]
            buttons = widgets.ToggleButtons(options=[(p.title, p.name) for p in PANELS.values()])
            tabs = [controls.bind(store, buttons, "tab")]
            self._help.learn([*tools, *tabs])
        else:
            top = [_box([self._help], "rx-row", "rx-top")]
            self.add_class("rx-alone").add_class("rx-single" if selection.zoom else "rx-panel")
        left = _box([_box(list(made.values()), "rx-row", "rx-main"), self._readout], "rx-page")
        head = _box([left, *[self._sketch] * ("theta_deg" in made)], "rx-head")
        connection = Connection(store, linked and not alone, self._asked)
        self.children = (*top, self._notice, head, *tabs, self._page, connection)
        with SCREEN:
            store.subscribe(self._update)

    def _presets(self) -> Any:
        menu = widgets.Dropdown(description="Paper", options=[("figure…", ""), *PRESETS.items()])
        figures = {links.decode(query)[0]: query for query in PRESETS.values()}

        def show(query: str) -> None:
            if query:
                self._store.show(
                    replace(links.decode(query)[0], upload=self._store.selection.upload)
                )

        def settings(s: Selection) -> dict[str, Any]:
            return {"value": figures.get(replace(s, upload=None), "")}

        return controls.bind(self._store, menu, "preset", settings, show)

    def _update(self, selection: Selection) -> None:
        try:
            self._readout.value = readout.readout(selection)
        except Exception as error:
            self._readout.value = paragraphs(f"Warning: {self._store.explain(error)}")
        self._sketch.value = readout.sketch(selection)
        if selection.tab not in self._tabs:
            self._tabs[selection.tab] = Tab(self._store, PANELS[selection.tab])
            self._help.learn(self._tabs[selection.tab].options.children)
        for tab in self._tabs.values():
            tab.update(selection)
        tab = self._tabs[selection.tab]
        self._page.children = (tab.body,) if self._one_plot else (tab.options, tab.body)

    def _canvases(self) -> list[Canvas]:
        return [canvas for tab in self._tabs.values() for canvas in tab.canvases]

    def _asked(self, returned: bool) -> None:
        for canvas in self._canvases():
            canvas.deliver()
        if returned:
            _send_again(self)

    @property
    def pair(self) -> Pair:
        """The pair on show, with its data set."""
        return self._store.selection.pair

    def set(self, **values: Any) -> None:
        """Move controls, named as in a link. An impossible value raises, and nothing moves."""
        self._store.show(_with(self._store.selection, values))

    def wait(self) -> None:
        """Return when every plot is complete. Raises any error that the page had to hide."""
        for canvas in self._canvases():
            if pending := canvas.pending:
                futures.wait([pending])
                canvas.deliver()
        if self._store.faults:
            raise self._store.faults.pop()

    def link(self) -> str:
        """The URL parameters of this view, from the question mark on."""
        return "?" + links.encode(self._store.selection)

    def code(self) -> str:
        """Python that reproduces this view."""
        return share.code(self._store.selection)

    def __repr__(self) -> str:
        return f"<rydexplore: an interactive view of {self.pair.title}; run this cell to use it>"


def _with(selection: Selection, values: dict[str, Any]) -> Selection:
    if "whatif" in values:
        selection = replace(selection, whatif=())
    if values.get("atom2") == "":
        selection = replace(selection, atom2="")
    items = [
        (name, item)
        for name, value in values.items()
        for item in (value if isinstance(value, list) else [value])
        if item != "" or name not in ("whatif", "atom2")
    ]
    selection, notices = links.apply(selection, items)
    if notices:
        raise InputError(" ".join(notices))
    return selection


def start(
    state: State | Pair | str | None,
    dataset: DataSet | str | None,
    panel: str | None,
    link: str | None,
    values: dict[str, Any],
) -> Explorer:
    """See `rx.explore`."""
    if link is not None and (state is not None or dataset is not None):
        raise InputError("Give either a link, or a state and a data set.")
    selection, notices = (Selection(), []) if link is None else links.decode(str(link))
    if isinstance(state, Pair):
        pair = state
        dataset = pair.dataset if dataset is None else dataset
    else:
        pair = None if state is None else Pair(state, dataset=dataset)  # type: ignore[assignment]
    if dataset is not None:
        data = load_dataset(dataset)
        if BUILT_IN.get(data.name) is data:
            selection = replace(selection, dataset=data.name)
        else:
            file = Upload("rydexplore-data.toml", data.to_toml().encode())
            selection = replace(selection, dataset=UPLOADED, upload=RX.call("load_dataset", file))
    if pair is not None:
        named = {"atom": pair.a.atom, "series": pair.a.series, "n": pair.a.n}
        if pair.b != pair.a:
            named |= {"atom2": pair.b.atom, "series2": pair.b.series, "n2": pair.b.n}
        values = named | {"symmetry": pair.symmetry} | values
    if panel is not None:
        homes = {plot.name: p.name for p in PANELS.values() for plot in p.plots}
        if panel not in (*PANELS, *homes):
            raise InputError(f"There is no panel {panel!r}. Use {', '.join((*PANELS, *homes))}.")
        place = {"tab": panel} if panel in PANELS else {"tab": homes[panel], "zoom": panel}
        values = values | place
    return Explorer(_with(selection, values), notices, panel is not None, link is not None)
