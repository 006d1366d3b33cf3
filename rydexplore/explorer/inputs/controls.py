"""Widgets bound to one field of the selection each. They offer only what exists."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets

from ...common.errors import InputError, number, whole
from ...common.text import SUPERSCRIPT, fraction, span
from ...datasets import lookup
from ...datasets.sets import BUILT_IN, MULTICHANNEL, NEWEST, PAPER
from ...datasets.states import parse_series
from ...one_atom.isotope import Isotope
from ..view.named import Named, is_named_by_nu, level_symbol
from ..view.selection import MAX_PINS, RANGES, Changes, Selection
from ..view.store import Store
from .help import HELP
from .slider import Place, Scale, Slider

Options = Sequence[tuple[str, Any]]
Settings = Callable[[Selection], Changes]

ISOTOPES = ("87Sr", "88Sr", "171Yb", "174Yb")
NEAR_END = 0.5  # a typed ν may lie this far beyond the first or the last level


def box(children: list[Any], *classes: str) -> Any:
    made = widgets.Box(children)
    for name in classes:
        made.add_class(name)
    return made


def named(widget: Any, name: str, help_text: str | None = None) -> Any:
    """Give a control its class on the page, and its one-line explanation."""
    widget.add_class("rx-control")
    widget.add_class(f"rx-{name}")
    widget.name = name
    widget.tooltip = help_text or HELP[name]
    widget.explanation = {f"rx-{name}": widget.tooltip}
    return widget


def on_choice(widget: Any, action: Callable[[Any], None]) -> None:
    """Call `action` with each new value, but for those that come from `set_quietly`."""
    widget.is_quiet = False
    widget.observe(lambda change: None if widget.is_quiet else action(change["new"]), "value")


def set_quietly(widget: Any, **traits: Any) -> None:
    widget.is_quiet = True
    try:
        with widget.hold_sync():
            for trait, value in traits.items():
                if getattr(widget, trait) != value:
                    setattr(widget, trait, value)
    finally:
        widget.is_quiet = False


def bind(
    store: Store,
    widget: Any,
    name: str,
    settings: Settings | None = None,
    write: Callable[[Any], None] | None = None,
) -> Any:
    """Keep `widget` and the field `name` in step. `settings` gives its other traits."""

    def show(selection: Selection) -> None:
        wanted = settings(selection) if settings else {}
        if "value" not in wanted:
            wanted["value"] = getattr(selection, name)
        set_quietly(widget, **wanted)

    def moved(value: Any) -> None:
        if write:
            write(value)
        else:
            store.change(**{name: value})
        show(store.selection)  # the true value, should the choice have changed nothing

    on_choice(widget, moved)
    store.subscribe(show)
    return named(widget, name)


def menu(
    store: Store, name: str, label: str, options: Callable[[Selection], Options] | Options
) -> Any:
    def settings(selection: Selection) -> Changes:
        offered = tuple(options(selection) if callable(options) else options)
        return {"options": offered, "disabled": len(offered) < 2}

    return bind(store, widgets.Dropdown(description=label), name, settings)


def check(store: Store, name: str, label: str) -> Any:
    return bind(store, widgets.Checkbox(description=label, indent=False), name)


def dipoles_only(store: Store) -> Any:
    return bind(
        store,
        widgets.Checkbox(description="Dipoles only", indent=False),
        "quadrupole",
        lambda s: {"value": not s.quadrupole},
        lambda is_on: store.change(quadrupole=not is_on),
    )


def button(name: str, label: str, action: Callable[[], None], help_text: str | None = None) -> Any:
    widget = widgets.Button(description=label)
    widget.on_click(lambda _: action())
    return named(widget, name, help_text)


def pin_buttons(store: Store) -> list[Any]:
    def pin() -> None:
        pins = dict.fromkeys((*store.selection.pins, store.selection.pinned()))
        store.change(pins=tuple(pins))

    add = button("pin", "Pin this state", pin)
    clear = button("unpin", "Clear pins", lambda: store.change(pins=()))

    def enable(s: Selection) -> None:
        add.disabled = len(s.pins) >= MAX_PINS or bool(s.missing or s.pair.c6_unavailable)
        clear.disabled = not s.pins

    store.subscribe(enable)
    return [add, clear]


def slider(
    store: Store, name: str, read: Callable[[Selection], Scale], place: Place | None = None
) -> Any:
    """Without a `place`, it takes any number in the range of the field `name`."""
    place = place or (lambda s, value: with_number(s, name, value))
    return named(Slider(store, read, place), name)


def with_number(s: Selection, name: str, value: float) -> Selection:
    """With `value` in the field `name`, if it lies in that field's range."""
    symbol, unit, low, high = RANGES[name]
    number(value, f"{symbol} ({unit.strip()})", low, high)
    return s.changed(**{name: value})


def level_slider(store: Store, name: str) -> Any:
    """n of atom 1, or n2 of atom 2. It steps along one branch, and any level can be typed."""

    def level(s: Selection) -> Named:
        return s.second if name == "n2" else s.first

    def read(s: Selection) -> Scale:
        _, series, n = level(s)
        decimals = 2 if is_named_by_nu(series) else 0
        disabled = name == "n2" and not s.atom2
        return Scale(level_symbol(series) + name[1:], n, s.branch(level(s)), decimals, disabled)

    def place(s: Selection, value: float) -> Selection:
        atom, series, _ = level(s)
        every = s.levels(atom, series)
        if not is_named_by_nu(series):
            _require_n(value, every)
        elif not every[0] - NEAR_END <= value <= every[-1] + NEAR_END:
            raise InputError(f"This series has levels from ν = {span(every)}, not {value:g}.")
        return s.changed(**{name: value})  # the store then takes the nearest level

    return slider(store, name, read, place)


def _require_n(value: float, every: Sequence[float]) -> None:
    whole(value, "n", int(every[0]), int(every[-1]))
    if value not in every:
        below = max(n for n in every if n < value)
        above = min(n for n in every if n > value)
        raise InputError(
            f"No level is named n = {value}, as this series is mixed with another there. "
            f"The nearest are {below} and {above}."
        )


def atom_options(s: Selection) -> Options:
    """The elements, with the isotopes that have multichannel models after the paper's three."""
    atoms = dict.fromkeys([*BUILT_IN[PAPER].by_symbol, *s.atoms()])
    plain = [(x, x) for x in atoms if not x[0].isdigit()]
    isotopes = [(x[:-2].translate(SUPERSCRIPT) + x[-2:], x) for x in ISOTOPES]
    own = [(x, x) for x in atoms if x[0].isdigit() and x not in ISOTOPES]
    return (*plain[:3], *isotopes, *plain[3:], *own)


def atom_value(s: Selection, field: str) -> str:
    """The entry of the menu for atom 1 or 2. Yb has its multichannel model under either name."""
    atom = getattr(s, field)
    named = s.as_named(field)
    if not isinstance(s.base[atom], Isotope):
        return atom
    return "88Sr" if atom == "Sr" else named


def with_atom(s: Selection, field: str, choice: str) -> Selection:
    return s.changed(**{field: choice}, channel=1)


def series_options(s: Selection, named: Named) -> Options:
    """Those of the data set in use, then those that choosing one would take from another."""
    atom = named[0]
    found = s.series_of(named[0])
    for name in (NEWEST, MULTICHANNEL) if atom == "Yb" else (NEWEST,):
        if atom in BUILT_IN[name].by_symbol and not isinstance(s.base[atom], Isotope):
            found += lookup.series_of(BUILT_IN[name], atom)
    offered = dict.fromkeys([*found, named[1]])
    return tuple((parse_series(x, hyperfine=" " in x).symbol, x) for x in offered)


def series_menu(store: Store, name: str, label: str) -> Any:
    def settings(s: Selection) -> Changes:
        named = s.second if name == "series2" else s.first
        idle = name == "series2" and not s.atom2
        return {"options": series_options(s, named), "value": named[1], "disabled": idle}

    def choose(series: str) -> None:
        store.change(**{name: series}, channel=1)

    return bind(store, widgets.Dropdown(description=label), name, settings, choose)


def _atom_menu(store: Store) -> Any:
    return bind(
        store,
        widgets.Dropdown(description="Atom"),
        "atom",
        lambda s: {"options": atom_options(s), "value": atom_value(s, "atom")},
        lambda choice: store.show(with_atom(store.selection, "atom", choice)),
    )


def scale_menu(store: Store) -> Any:
    return menu(store, "scale", "Axes", [(x, x) for x in ("auto", "linear", "log")])


def _numbers(values: Sequence[float]) -> Options:
    return [(fraction(value).replace("-", "−"), value) for value in values]


ALWAYS = ("atom", "series", "n", "K", "omega", "theta_deg")
MAIN: dict[str, Callable[[Store], Any]] = {
    "atom": _atom_menu,
    "series": lambda store: series_menu(store, "series", "Series"),
    "n": lambda store: level_slider(store, "n"),
    "K": lambda store: menu(store, "K", "K", lambda s: _numbers(s.ks())),
    "omega": lambda store: menu(store, "omega", "Ω", lambda s: _numbers(s.omegas())),
    "theta_deg": lambda store: slider(
        store, "theta_deg", lambda s: Scale("θ (°)", s.theta_deg, range(181))
    ),
    "m1": lambda store: menu(store, "m1", "M1", lambda s: _numbers(s.sublevels(s.first))),
    "m2": lambda store: menu(store, "m2", "M2", lambda s: _numbers(s.sublevels(s.second))),
    "dataset": lambda store: menu(store, "dataset", "Data", [(x, x) for x in BUILT_IN]),
    "alike": lambda store: button("alike", "Atom 2 as atom 1", lambda: store.change(atom2="")),
}
