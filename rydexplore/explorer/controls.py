"""Widgets bound to one field of the selection each. They offer only what exists.

No slider here holds a float. The browser would snap one to its step and send it back as if the
user had moved it, which changes a view that was opened from a link.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from ..datasets.sets import BUILT_IN
from ..text import fraction
from .files import STATIC, script
from .selection import UPLOADED, Selection
from .store import Store

Options = Sequence[tuple[str, Any]]
Settings = Callable[[Selection], dict[str, Any]]

HELP = {
    "atom": "The element. Isotopes with a nuclear spin are not modelled, except for Rb and Cs.",
    "series": "The Rydberg series, by its term symbol: spin multiplicity, L and J.",
    "n": "The principal quantum number. C6 grows roughly as n¹¹.",
    "K": "K is the pair's total angular momentum, or the value nearest to the eigenstate.",
    "omega": "Ω is the pair's angular momentum about the line between the atoms; ±Ω are alike.",
    "theta_deg": "θ is the angle between the laboratory axis and the line between the atoms.",
    "m1": "M1 is the sublevel in which atom 1 is prepared, along the laboratory axis.",
    "m2": "M2 is the sublevel in which atom 2 is prepared, along the laboratory axis.",
    "dataset": "Which quantum defects to use: the paper's, later measurements, or your own.",
    "preset": "Opens one of the paper's figures.",
    "tab": "Every tab follows the controls above it.",
    "scale": "Logarithmic axes keep the sign. Auto turns logarithmic across a resonance.",
    "overlay": "Adds the chosen curve from the other data set.",
    "quadrupole": "Adds dipole-quadrupole and quadrupole-quadrupole terms to the full curve.",
    "rmin": "The smallest distance plotted, in µm. Type 0 to let it follow n again.",
    "rmax": "The largest distance plotted, in µm. Type 0 to let it follow n again.",
    "pin": "Keeps this state's curves on the plots, to compare with the next.",
    "unpin": "Removes the pinned curves.",
    "vary": "The series whose quantum defect the slider changes.",
    "delta0": "δ0 is the quantum defect at high n: a level lies at −Ry/(n − δ)².",
    "exact": "The δ0 in use. Type one to go beyond the slider's range or steps.",
    "reach": "How far the slider can move δ0, either way.",
    "reset": "Puts every quantum defect back.",
    "rabi_mhz": "The Rabi frequency of the excitation, over 2π.",
    "r": "The distance between the atoms in the field, in µm. Type 0 to let it follow n again.",
    "field": "The magnetic field along the laboratory axis, in gauss.",
    "atom2": "The element of atom 2, if it is not in the same state as atom 1.",
    "series2": "The series of atom 2.",
    "n2": "The principal quantum number of atom 2.",
    "symmetry": "Two unlike states of one element form the pairs |a b⟩ + |b a⟩ and |a b⟩ − |b a⟩.",
    "part": "The direct part leaves each atom in its level; the exchange part swaps them.",
}


def named(widget: Any, name: str, help_text: str | None = None) -> Any:
    """Give a control its class on the page, and its one-line explanation."""
    widget.add_class("rx-control")
    widget.add_class(f"rx-{name}")
    widget.tooltip = help_text or HELP[name]
    widget.explanation = {f"rx-{name}": widget.tooltip}
    return widget


def bind(
    store: Store,
    widget: Any,
    name: str,
    settings: Settings | None = None,
    write: Callable[[Any], None] | None = None,
) -> Any:
    """Keep `widget` and the field `name` in step. `settings` gives its other traits."""
    syncing = False

    def show(selection: Selection) -> None:
        nonlocal syncing
        wanted = settings(selection) if settings else {}
        if "value" not in wanted:
            wanted["value"] = getattr(selection, name)
        if "min" in wanted and wanted["min"] > widget.max:  # keep min ≤ max on the way
            wanted = {"max": wanted["max"]} | wanted
        syncing = True
        try:
            with widget.hold_sync():
                for trait, value in wanted.items():
                    if getattr(widget, trait) != value:
                        setattr(widget, trait, value)
        finally:
            syncing = False

    def moved(change: Any) -> None:
        if not syncing:
            (write or (lambda value: store.change(**{name: value})))(change["new"])

    widget.observe(moved, "value")
    store.subscribe(show)
    return named(widget, name)


def menu(
    store: Store, name: str, label: str, options: Callable[[Selection], Options] | Options
) -> Any:
    def settings(selection: Selection) -> dict[str, Any]:
        offered = tuple(options(selection) if callable(options) else options)
        return {"options": offered, "disabled": len(offered) < 2}

    return bind(store, widgets.Dropdown(description=label), name, settings)


def check(store: Store, name: str, label: str) -> Any:
    return bind(store, widgets.Checkbox(description=label, indent=False), name)


def distance(store: Store, name: str, label: str, value: Callable[[Selection], float]) -> Any:
    """A box that shows the distance in use, whether it is typed or follows n."""
    box = widgets.BoundedFloatText(description=label, min=0, max=1e4, step=0.1)

    def write(r: float) -> None:
        store.change(**{name: r and max(r, 0.01)})

    return bind(store, box, name, lambda s: {"value": value(s)}, write)


def button(name: str, label: str, action: Callable[[], None], help_text: str | None = None) -> Any:
    widget = widgets.Button(description=label)
    widget.on_click(lambda _: action())
    return named(widget, name, help_text)


def level_slider(store: Store, name: str, label: str) -> Any:
    """n of atom 1, or n2 of atom 2."""

    def settings(s: Selection) -> dict[str, Any]:
        atom, series, n = s.second if name == "n2" else (s.atom, s.series, s.n)
        levels, idle = s.levels(atom, series), name == "n2" and not s.atom2
        return {"min": levels[0], "max": levels[-1], "value": n, "disabled": idle}

    return bind(store, widgets.IntSlider(description=label), name, settings)


def series_options(selection: Selection, atom: str) -> Options:
    return [(term.symbol, str(term)) for term in selection.terms(atom)]


def scale_menu(store: Store) -> Any:
    return menu(store, "scale", "Axes", [(x, x) for x in ("auto", "linear", "log")])


def _numbers(values: Sequence[float]) -> Options:
    return [(fraction(value).replace("-", "−"), value) for value in values]


def _datasets(selection: Selection) -> Options:
    return [(x, x) for x in (*BUILT_IN, *([UPLOADED] if selection.upload else []))]


class Help(anywidget.AnyWidget):
    """The line that explains the control under the pointer or the focus. It brings the styles."""

    _esm = script("help")
    _css = (STATIC / "explorer.css").read_text(encoding="utf-8")
    texts = traitlets.Dict().tag(sync=True)  # by the control's class

    def learn(self, controls: Iterable[Any]) -> None:
        known = (getattr(control, "explanation", {}).items() for control in controls)
        self.texts = self.texts | {name: text for items in known for name, text in items}


MAIN: dict[str, Callable[[Store], Any]] = {
    "atom": lambda store: menu(store, "atom", "Atom", lambda s: [(x, x) for x in s.atoms()]),
    "series": lambda store: menu(store, "series", "Series", lambda s: series_options(s, s.atom)),
    "n": lambda store: level_slider(store, "n", "n"),
    "K": lambda store: menu(store, "K", "K", lambda s: _numbers(s.ks())),
    "omega": lambda store: menu(store, "omega", "Ω", lambda s: _numbers(s.omegas())),
    "theta_deg": lambda store: bind(
        store,
        widgets.IntSlider(description="θ (°)", min=0, max=180),
        "theta_deg",
        lambda s: {"value": round(s.theta_deg)},
    ),
    "m1": lambda store: menu(store, "m1", "M1", lambda s: _numbers(s.sublevels(s.series))),
    "m2": lambda store: menu(store, "m2", "M2", lambda s: _numbers(s.sublevels(s.second[1]))),
    "dataset": lambda store: menu(store, "dataset", "Data", _datasets),
}
