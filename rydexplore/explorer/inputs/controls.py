"""Widgets bound to one field of the selection each. They offer only what exists.

No slider here holds a float. The browser would snap one to its step and send it back as if the
user had moved it, which changes a view that was opened from a link.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from ...datasets import lookup
from ...datasets.sets import BUILT_IN, DEFAULT, MULTICHANNEL
from ...datasets.states import parse_series
from ...one_atom.isotope import Isotope
from ...text import SUPERSCRIPT, fraction
from ..files import STATIC, script
from ..view.selection import UPLOADED, Named, Selection
from ..view.store import Store

Options = Sequence[tuple[str, Any]]
Settings = Callable[[Selection], dict[str, Any]]

ISOTOPES = {"87Sr": "87Sr", "88Sr": "Sr", "171Yb": "171Yb", "174Yb": "Yb"}  # and their symbols
RABI = [m * 10**e / 1e4 for e in range(6) for m in (10, 15, 20, 30, 50, 70)] + [1000]  # MHz

HELP = {
    "atom": (
        "The element. An isotope uses a multichannel model, and the others use quantum defects."
    ),
    "series": "The Rydberg series, named by its term. With a nuclear spin it is named by L and F.",
    "n": "The principal quantum number n, or ν = n − δ. C6 grows roughly as n¹¹.",
    "group": "Each tab answers one question about the state that is chosen below.",
    "remedy": "This data set has the levels that are missing here.",
    "efield": "The electric field along the laboratory axis, in V/cm. Its range follows n.",
    "bfield": "The magnetic field along the laboratory axis, in gauss. Its range follows n.",
    "K": "K labels the pair's eigenstate. It is close to the total angular momentum.",
    "omega": "Ω is the pair's angular momentum about the line between the atoms.",
    "theta_deg": "θ is the angle between the laboratory axis and the line between the atoms.",
    "m1": "M1 is the sublevel in which atom 1 is prepared, along the laboratory axis.",
    "m2": "M2 is the sublevel in which atom 2 is prepared, along the laboratory axis.",
    "dataset": "The data set: the paper's, later measurements, multichannel, or your own.",
    "preset": "Opens one of the paper's figures.",
    "tab": "Each of these panels shows the state that is chosen above.",
    "scale": "Logarithmic axes keep the sign. Auto chooses them where there is a resonance.",
    "overlay": "Adds the chosen curve from the other data set.",
    "quadrupole": "Adds dipole-quadrupole and quadrupole-quadrupole terms to the diagonalization.",
    "rmin": "The smallest distance plotted, in µm. Type 0 to let it follow n again.",
    "rmax": "The largest distance plotted, in µm. Type 0 to let it follow n again.",
    "pin": "Keeps this state's curves on the plots, to compare with the next.",
    "unpin": "Removes the pinned curves.",
    "vary": "The series whose quantum defect the slider changes.",
    "delta0": "δ0 is the quantum defect at high n: a level lies at −Ry/(n − δ)².",
    "exact": "The δ0 in use. Type one to go beyond the slider's range or steps.",
    "reach": "How far the slider can move δ0, either way.",
    "reset": "Returns every quantum defect to its value in the data set.",
    "rabi_mhz": "The Rabi frequency of one atom, as a frequency (Ω/2π).",
    "r": "The distance between the atoms, in µm. A click on the map sets it too.",
    "detuning_mhz": "The laser's detuning from one atom's line. A detuned laser dresses the atoms.",
    "atom2": "The element of atom 2, if it is not in the same state as atom 1.",
    "series2": "The series of atom 2.",
    "n2": "The principal quantum number of atom 2.",
    "symmetry": "Two unlike states of one element form the pairs |a b⟩ + |b a⟩ and |a b⟩ − |b a⟩.",
    "part": "The direct part leaves each atom in its level; the exchange part swaps them.",
}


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
        dragged_no_more = store.selection.frames_without("potential")
        store.change(frames=dragged_no_more, **{name: r and max(r, 0.01)})

    return bind(store, box, name, lambda s: {"value": value(s)}, write)


def button(name: str, label: str, action: Callable[[], None], help_text: str | None = None) -> Any:
    widget = widgets.Button(description=label)
    widget.on_click(lambda _: action())
    return named(widget, name, help_text)


def stops(
    store: Store,
    name: str,
    label: str,
    values: Callable[[Selection], Iterable[float]],
    read: Callable[[Selection], float] | None = None,
    write: Callable[[float], None] | None = None,
    **look: Any,
) -> Any:
    """A slider over round `values`, and the current one if it is not among them."""

    def settings(s: Selection) -> dict[str, Any]:
        value = read(s) if read else getattr(s, name)
        every = sorted({*values(s), value})
        return {"options": tuple((f"{x:g}".replace("-", "−"), x) for x in every), "value": value}

    slider = widgets.SelectionSlider(description=label, options=[0], **look)
    return bind(store, slider, name, settings, write)


def rabi_slider(store: Store) -> Any:
    return stops(store, "rabi_mhz", "Rabi (MHz)", lambda s: RABI)


def level_slider(store: Store, name: str) -> Any:
    """n of atom 1, or n2 of atom 2. Levels that are not a plain run of n get a slider of stops."""

    def levels(s: Selection) -> tuple[Named, Sequence[float]]:
        named = s.second if name == "n2" else s.first
        return named, s.levels(*named[:2])

    def whole(s: Selection) -> dict[str, Any]:
        (_, _, n), every = levels(s)
        if not isinstance(every, range):
            return {"value": run.value}
        return {
            "min": every[0],
            "max": every[-1],
            "value": n,
            "disabled": name == "n2" and not s.atom2,
        }

    def listed(s: Selection) -> dict[str, Any]:
        (_, series, n), every = levels(s)
        slot.children = (run if isinstance(every, range) else steps,)
        if isinstance(every, range):
            return {"value": steps.value}
        letter = "n" if parse_series(series, hyperfine=True).term else "ν"
        options = tuple((f"{x:.2f}" if letter == "ν" else str(x), x) for x in every)
        disabled = name == "n2" and not s.atom2
        return {
            "options": options,
            "value": n,
            "description": letter + name[1:],
            "disabled": disabled,
        }

    run, steps = widgets.IntSlider(description=name), widgets.SelectionSlider(options=[0])
    slot = box([], "rx-slot")
    bind(store, run, name, whole)
    bind(store, steps, name, listed)
    slot.name, slot.explanation = name, run.explanation
    return slot


def atom_options(s: Selection) -> Options:
    """The elements, with the isotopes that have multichannel models after the paper's three."""
    atoms = dict.fromkeys([*BUILT_IN[DEFAULT].by_symbol, *s.atoms()])
    plain = [(x, x) for x in atoms if not x[0].isdigit()]
    isotopes = [(x[:-2].translate(SUPERSCRIPT) + x[-2:], x) for x in ISOTOPES]
    own = [(x, x) for x in atoms if x[0].isdigit() and x not in ISOTOPES]
    return (*plain[:3], *isotopes, *plain[3:], *own)


def atom_value(s: Selection, atom: str) -> str:
    record = s.base[atom]
    named = f"{record.isotopes[0]}{atom}" if isinstance(record, Isotope) else atom
    return named if named in ISOTOPES else atom


def with_atom(s: Selection, field: str, choice: str) -> Selection:
    """With a choice of the menu as `field`, in a data set that has that model of the atom."""
    atom, dataset = ISOTOPES.get(choice, choice), s.dataset
    if choice in ISOTOPES and not isinstance(s.base.by_symbol.get(atom), Isotope):
        dataset = MULTICHANNEL
    elif choice not in ISOTOPES and dataset == MULTICHANNEL and atom in ISOTOPES.values():
        dataset = DEFAULT
    changes: dict[str, Any] = {field: atom, "dataset": dataset, "frames": ()}
    return replace(s, **changes).with_atoms()


def series_options(s: Selection, named: Named) -> Options:
    """Those of the data set in use, then those that choosing one would take from another."""
    atom, found = named[0], s.series_of(named[0])
    for name in ("2025", MULTICHANNEL) if atom == "Yb" else ("2025",):
        if atom in BUILT_IN[name].by_symbol and not isinstance(s.base[atom], Isotope):
            found += lookup.series_of(BUILT_IN[name], atom)
    return tuple(
        (parse_series(x, hyperfine=" " in x).symbol, x) for x in dict.fromkeys([*found, named[1]])
    )


def series_menu(store: Store, name: str, label: str) -> Any:
    def settings(s: Selection) -> dict[str, Any]:
        named = s.second if name == "series2" else s.first
        idle = name == "series2" and not s.atom2
        return {"options": series_options(s, named), "value": named[1], "disabled": idle}

    def choose(series: str) -> None:
        changes: dict[str, Any] = {name: series}
        store.show(replace(store.selection, frames=(), **changes).with_data())

    return bind(store, widgets.Dropdown(description=label), name, settings, choose)


def _atom_menu(store: Store) -> Any:
    return bind(
        store,
        widgets.Dropdown(description="Atom"),
        "atom",
        lambda s: {"options": atom_options(s), "value": atom_value(s, s.atom)},
        lambda choice: store.show(with_atom(store.selection, "atom", choice)),
    )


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


ALWAYS = ("atom", "series", "n", "K", "omega", "theta_deg")
MAIN: dict[str, Callable[[Store], Any]] = {
    "atom": _atom_menu,
    "series": lambda store: series_menu(store, "series", "Series"),
    "n": lambda store: level_slider(store, "n"),
    "K": lambda store: menu(store, "K", "K", lambda s: _numbers(s.ks())),
    "omega": lambda store: menu(store, "omega", "Ω", lambda s: _numbers(s.omegas())),
    "theta_deg": lambda store: bind(
        store,
        widgets.IntSlider(description="θ (°)", min=0, max=180),
        "theta_deg",
        lambda s: {"value": round(s.theta_deg)},
    ),
    "m1": lambda store: menu(store, "m1", "M1", lambda s: _numbers(s.sublevels(s.first))),
    "m2": lambda store: menu(store, "m2", "M2", lambda s: _numbers(s.sublevels(s.second))),
    "dataset": lambda store: menu(store, "dataset", "Data", _datasets),
}
