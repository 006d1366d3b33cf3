"""The explorer: controls, read-out and tabs around one `Store`."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from ..api.pair import Pair
from ..common.errors import InputError
from ..common.notes import Kind
from ..datasets.lookup import choose_dataset, locate
from ..datasets.sets import BUILT_IN, DataSet, load_dataset
from ..datasets.states import State
from . import tabs
from .drawing import headline, readout
from .inputs import controls, idle
from .inputs.controls import box
from .inputs.guide import Guide
from .inputs.help import Help
from .panel import paragraphs
from .panels import PANELS, TAB_OF
from .sharing import share
from .sharing.connection import Connection
from .sharing.tour import Tour
from .sharing.viewlinks import ViewLinks
from .sharing.wayback import WayBack
from .startup import under_voila
from .sweeps.dialog import SweepDialog
from .tabs import Tab
from .view import fits, links, tours, worker
from .view.calls import Needs, Upload, is_ready
from .view.presets import PRESETS
from .view.selection import Changes, Selection
from .view.store import SCREEN, Store


class Explorer(widgets.VBox):
    """What `rx.explore` returns. `set`, `wait`, `pair`, `link` and `code` drive it from Python."""

    def __init__(self, selection: Selection, notices: list[str], alone: bool, linked: bool) -> None:
        super().__init__()
        self.add_class("rx-app")
        self._store = store = Store(selection)
        self._alone = alone
        self._shown = selection
        self._tabs: dict[str, Tab] = {}
        self._main = {name: make(store) for name, make in controls.MAIN.items()}
        self._readout = readout.Readout().add_class("rx-readout")
        self._headline = worker.Deferred(self._waiting, self._fail)
        self._sketch = widgets.HTML().add_class("rx-sketch")
        self._help = Help().add_class("rx-help")
        self._row = box([], "rx-row", "rx-main")
        self._options = box([], "rx-row", "rx-options")
        self._more = box([], "rx-row", "rx-more")
        self._page = box([], "rx-page")
        notice = _notice(store, notices)
        self._way_back = WayBack(store, owns_address=linked and not alone and under_voila())
        top = [self._help, self._way_back]
        if alone:
            self.add_class("rx-alone").add_class("rx-single" if selection.zoom else "rx-panel")
        else:
            self._panels = tabs.panel_buttons(store)
            self._paper = self._presets()
            title = widgets.HTML("<h1>rydexplore</h1>").add_class("rx-title")
            buttons = Guide(store, "guide"), share.Share(store, "share"), self._more
            top = [title, tabs.group_buttons(store), self._help, *buttons]
            self._help.learn([*top, self._panels, self._paper])
        self._help.learn(self._main.values())
        head = box([box([self._row, self._readout], "rx-column"), self._sketch], "rx-head")
        self._sweep = SweepDialog(store)
        connection = Connection(store, self._asked)
        tour = [] if alone else [Tour(store)]
        rows = box(top, "rx-row", "rx-top"), *tour, notice, head, self._options
        self.children = (*rows, self._page, self._sweep, ViewLinks(store, "viewlinks"), connection)
        with SCREEN:
            store.subscribe(self._update)

    def _presets(self) -> Any:
        menu = widgets.Dropdown(description="Paper", options=[("figure…", ""), *PRESETS.items()])
        figures = {links.decode(query)[0]: query for query in PRESETS.values()}

        def show(query: str) -> None:
            if query:
                self._store.show(links.beside_fits(query, self._store.selection))

        def settings(s: Selection) -> Changes:
            plain = s if s.own_data else replace(s, fits=(), use_fits=True, tour=())
            return {"value": figures.get(plain, "")}

        return controls.bind(self._store, menu, "preset", settings, show)

    def _update(self, selection: Selection) -> None:
        deadline = time.monotonic() + PANELS[selection.tab].patience
        before = self._shown
        self._shown = selection
        if selection.tab not in self._tabs:
            self._tabs[selection.tab] = tab = Tab(self._store, PANELS[selection.tab])
            self._help.learn([*tab.controls, *tab.more, tab.remedy, *tab.canvases])
        tab = self._tabs[selection.tab]
        for other in self._tabs.values():
            if other is not tab:
                other.rest()
        self._arrange(selection, tab)
        self._dim(selection, tab)
        try:
            self._headline.request(
                tabs.statement_needs(selection),
                lambda: self._readout.show(tabs.statement(selection)),
            )
            tab.update(selection)
        except Exception as error:
            self._headline.cancel()
            tab.rest()
            self._fail(error)
        for work in tab.in_turn(self._headline):
            work.start()
        for work in (self._headline, *tab.pending):
            work.deliver()  # whatever is ready goes first
        for work in (self._headline, *tab.pending):
            work.settle(deadline)
        self._look_ahead(before, selection)

    def _arrange(self, selection: Selection, tab: Tab) -> None:
        """Put each control where it applies."""
        plots = tabs.visible_plots(selection)
        self._help.about = plots[0].help if plots[0].name == selection.zoom else tab.panel.about
        single = plots[0].name == selection.zoom or bool(selection.step)
        uses = {name for plot in plots for name in plot.uses}
        names = uses if self._alone or single else controls.ALWAYS
        names = {*names, "alike"} if selection.atom2 and not self._alone else names
        self._row.children = [x for name, x in self._main.items() if name in names]
        shown = tabs.talk_controls(selection) if single and not self._alone else names
        has_angle = "theta_deg" in names and "theta_deg" in shown
        self._sketch.value = readout.sketch(selection.theta_deg) if has_angle else ""
        own = [x for x in tab.controls if not single or getattr(x, "name", "") in uses]
        # M1 and M2 stand with the panel's controls, where it has any that stay on show.
        prepared = [self._main[name] for name in ("m1", "m2") if name in uses and name not in names]
        more = [*([] if own else prepared), *tab.more]
        own = [*prepared, *own] if own else []
        if self._alone:
            self._options.children = own if single else [*own, *more]
        else:
            siblings = [] if single or len(self._panels.options) < 2 else [self._panels]
            self._options.children = [*siblings, *own]
            data = [] if "dataset" in names else [self._main["dataset"]]
            self._more.children = [self._way_back, *data, self._paper, *more]
            _set_class(self, "rx-present", single)
            for control in (*self._row.children, *own) if single else ():
                _set_class(control, "rx-spare", control.name not in shown)
        self._page.children = (tab.body,)

    def _dim(self, selection: Selection, tab: Tab) -> None:
        """Mark the controls that change nothing here, and say where they do."""
        every = [*self._main.values(), *tab.controls, *tab.more]
        named = {control.name: control for control in every if hasattr(control, "explanation")}
        reasons = idle.reasons(selection, named)
        for name, control in named.items():
            _set_class(control, "rx-idle", name in reasons)
        self._help.elsewhere = {f"rx-{name}": text for name, text in reasons.items()}

    def _waiting(self) -> None:
        s = self._store.selection
        card = headline.Card("state", s.pair.title, "working…")
        statement = headline.Statement([card], headline.source(s))
        if PANELS[s.tab].gives_shift and all(map(is_ready, tabs.statement_needs(s, False))):
            statement = tabs.statement(s, with_shift=False)
        self._readout.show(statement, busy=True)

    def _fail(self, error: Exception) -> None:
        """After a fault of our own, even the pair may be out of reach."""
        s = self._store.selection
        cards = [headline.Card("state", s.pair.title)] if isinstance(error, InputError) else []
        self._readout.show(
            headline.Statement(cards, headline.source(s), self._store.explain(error))
        )

    def _look_ahead(self, before: Selection, now: Selection) -> None:
        """After one step of n or of a tour, compute the next while the user looks at this."""
        if before.step != now.step and 0 < now.step < len(now.tour):
            self._prepare(now, tours.at_step(now, now.step + 1).as_chosen())
        if before.n == now.n or replace(before, n=now.n) != now:
            return
        levels = list(now.branch(now.first))
        if before.n not in levels:
            return
        place = levels.index(now.n)
        step = levels.index(now.n) - levels.index(before.n)
        if abs(step) == 1 and 0 <= place + step < len(levels):
            self._prepare(now, replace(now, n=levels[place + step]))

    def _prepare(self, now: Selection, ahead: Selection) -> None:
        worker.prepare(lambda: _needs(ahead), lambda: self._store.selection not in (now, ahead))

    def _work(self) -> list[worker.Deferred]:
        of_tabs = [work for tab in self._tabs.values() for work in tab.pending]
        return [self._headline, *of_tabs, self._sweep.work]

    def _asked(self, may_be_behind: bool) -> None:
        for work in self._work():
            work.deliver()
        if may_be_behind:
            _send_again(self)

    @property
    def pair(self) -> Pair:
        """The pair on show, with its data set."""
        self._store.selection.require_data()
        return self._store.selection.pair

    def set(self, *, link: str | None = None, **values: Any) -> None:
        """Move controls. An impossible value raises an error, and nothing moves.

        Args:
            link: A link, which first replaces the whole view. By default none.
            values: Named as in a link, such as n, theta_deg, efield in V/cm and bfield in gauss.

        >>> explorer = rx.explore("Sr 50 1S0", panel="channels")
        >>> explorer.set(n=60)
        >>> explorer.pair.title
        'Sr 60 ¹S₀'
        """
        start = self._store.selection if link is None else links.strictly(links.decode(str(link)))
        self._store.show(_with(start, values))

    def wait(self) -> None:
        """Return when every plot is complete. Raises any error that the page had to hide.

        >>> explorer = rx.explore("Sr 50 1S0", panel="channels")
        >>> explorer.wait()
        """
        for work in self._work():
            work.settle(None)
        if self._store.faults:
            raise self._store.faults.pop()

    def link(self) -> str:
        """The link to this view.

        Returns:
            Its parameters, from the question mark on.

        >>> explorer = rx.explore("Sr 50 1S0", panel="channels")
        >>> explorer.link()
        '?v=2&atom=Sr&series=1S0&n=50&K=0&omega=0&dataset=2025&tab=channels'
        """
        return "?" + links.encode(self._store.selection)

    def code(self) -> str:
        """Python that reproduces this view.

        Returns:
            The text of a script.

        >>> explorer = rx.explore("Sr 50 1S0", panel="channels")
        >>> "rx.plots.channels(channels)" in explorer.code()
        True
        """
        return share.code(self._store.selection)

    def __repr__(self) -> str:
        title = self._store.selection.pair.title
        return f"<rydexplore: an interactive view of {title}; run this cell to use it>"


def _set_class(widget: Any, name: str, is_on: bool) -> None:
    (widget.add_class if is_on else widget.remove_class)(name)


def _notice(store: Store, notices: list[str]) -> Any:
    """What was wrong with the link. It stands for as long as the link's own view is on show."""
    notice = widgets.HTML().add_class("rx-notice")
    opening = store.selection
    text = " ".join(["part of this link was not used.", *notices[:5]])
    html = paragraphs(Kind.INPUT.warning(text)) if notices else ""
    store.subscribe(lambda s: setattr(notice, "value", html if s == opening else ""))
    return notice


def _needs(selection: Selection) -> Needs:
    plots = tabs.visible_plots(selection)
    own = (need for plot in plots for need in plot.needs(plot.call(selection)))
    return (*headline.needs(selection), *own)


def _send_again(widget: Any) -> None:
    """Make the page show what the kernel holds, whatever was lost between them."""
    shown = ("value", "index", "frame", "scale", "step")
    widget.send_state([key for key in widget.keys if key in shown])
    for child in getattr(widget, "children", ()):
        _send_again(child)


def _with(selection: Selection, values: Changes) -> Selection:
    if "whatif" in values:
        selection = selection.changed(whatif=())
    if "frame" in values:
        selection = replace(selection, frames=())
    if values.get("atom2") == "":
        selection = selection.changed(atom2="")
    items = [
        (name, item)
        for name, value in values.items()
        for item in (value if isinstance(value, list) else [value])
        if item != "" or name not in ("whatif", "atom2", "frame")
    ]
    return links.strictly(links.apply(selection, items))


def explore(
    state: State | Pair | str | None = None,
    *,
    dataset: DataSet | str | None = None,
    panel: str | None = None,
    link: str | None = None,
    **values: Any,
) -> Explorer:
    """The explorer, in a notebook.

    Args:
        state: A name such as 'Sr 61 3S1', or a `Pair`. By default Sr 50 ¹P₁.
        dataset: As for `Pair`. By default the pair's.
        panel: One tab or one plot, to show alone with its controls. By default the whole page.
        link: A link to a view, in place of `state` and `dataset`. By default none.
        values: Starting values, named as in a link: K, omega, theta_deg, m1, m2, tab and so on.

    Returns:
        The widget, which shows as the last value of a cell. It has `.set()`, `.wait()`, `.pair`,
        `.link()` and `.code()`.

    >>> explorer = rx.explore("Sr 50 1P1", panel="composition", theta_deg=45)
    >>> explorer.pair.title
    'Sr 50 ¹P₁'
    """
    if link is not None and (state is not None or dataset is not None):
        raise InputError("Give either a link, or a state and a data set.")
    selection, notices = (Selection(), []) if link is None else links.decode(str(link))
    pair = state if state is None or isinstance(state, Pair) else Pair(state, dataset=dataset)
    if pair and dataset is None and pair.dataset is not choose_dataset([pair.a, pair.b], None):
        dataset = pair.dataset
    if dataset is not None:
        data = load_dataset(dataset)
        if BUILT_IN.get(data.name) is data:
            values = {"dataset": data.name} | values
        else:
            file = Upload("rydexplore-data.toml", data.to_toml().encode())
            name, entries = fits.of_file(file)
            selection = selection.changed(fits=fits.added((), *entries))
            values = {"dataset": name} | values
    if pair is not None:
        a, b = (locate(name, pair.dataset).state for name in (pair.a, pair.b))
        # The mass number only serves to find the data.
        one, two = (x.isotope if dataset is None else x.atom for x in (pair.a, pair.b))
        named = {"atom": one, "series": a.series, "n": a.n}
        if b != a:
            named |= {"atom2": two, "series2": b.series, "n2": b.n}
        values = named | {"symmetry": pair.symmetry} | values
    if panel is not None:
        if panel not in (*PANELS, *TAB_OF):
            raise InputError(f"There is no panel {panel!r}. Use {', '.join((*PANELS, *TAB_OF))}.")
        place = {"tab": panel} if panel in PANELS else {"tab": TAB_OF[panel], "zoom": panel}
        values = values | place
    return Explorer(_with(selection, values), notices, panel is not None, link is not None)
