"""Selections as URL parameters, and the links that carry them. docs/links.md has the format."""

import re
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from fractions import Fraction
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ...common.errors import InputError, number, whole
from ...datasets.sets import BUILT_IN, NEWEST, parse_atom, parse_isotope
from ...datasets.states import parse_series
from ...one_atom.series import N_MAX, N_MIN, NU_MIN
from ...one_atom.terms import parse_term
from ...two_atoms.coefficients.level_diagram import MAX_PAIRS
from ..inputs.help import LABELS
from ..panels import PANELS, TAB_OF
from . import fit_links, tours
from .fits import MAX_FITS, OwnData, added
from .migrations import up_to_date
from .selection import (
    ATOMS,
    CHOICES,
    MAX_PINS,
    NO_CONTROLS,
    PINNED,
    RANGES,
    Changes,
    Frame,
    Selection,
    WhatIf,
)

VERSION = 2
DEFAULT_ADDRESS = "http://127.0.0.1:8866/"  # of the command rydexplore
# For a bare address. A link with parameters has none of it.
OPENING = f"v={VERSION}&series=3S1&n=61&theta_deg=45"
_NOT_OURS = {"token", "theme", "template", "voila-theme", "voila-template", "_xsrf"}
_ALIASES = {"theta": "theta_deg", "k": "K"}
_ALWAYS = ("atom", "series", "n", "K", "omega", "dataset")
_OWN_DATA = ("fit", "pinned_fit")  # in the list; and held only by a pin
_TOUR = ("view", "tour")  # one view; and all those of a tour that is shipped
MAX_LENGTH = 16_000  # characters
MAX_PARAMETERS = 200


def _real(text: str) -> float:
    if not re.fullmatch(r"[+-]?(\d{1,20}/2|(\d{1,20}\.?\d{0,20}|\.\d{1,20})(e[+-]?\d\d?)?)", text):
        raise InputError("It must be a number.")
    value = Fraction(text)
    return int(value) if value.denominator == 1 else float(value)


def _between(low: float, high: float, zero: bool = False) -> Callable[[str], float]:
    def read(text: str) -> float:
        value = _real(text)
        if value or not zero:
            number(value, "It", low, high)
        return value

    return read


def _in_range(name: str, zero: bool = False) -> Callable[[str], float]:
    return _between(RANGES[name].low, RANGES[name].high, zero)


def _among(options: Iterable[Any]) -> Callable[[str], Any]:
    by_text = {_text(option): option for option in options}

    def read(text: str) -> Any:
        if text not in by_text:
            raise InputError(f"It must be one of {', '.join(filter(None, by_text))}.")
        return by_text[text]

    return read


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _series(text: str) -> str:
    atom, _, series = text.partition(" ")
    return f"{parse_atom(atom)} {parse_term(series)}"


def _change(text: str) -> WhatIf:
    series, _, delta0 = text.rpartition(" ")
    atom, term = _series(series).split()
    return atom, term, float(_in_range("delta0")(delta0))


def _pin(text: str, own_data: list[OwnData]) -> Selection:
    """It names its fits by their places among the link's `own_data`."""
    items = [(item.partition(":")[0], item.partition(":")[2]) for item in text.split(",")]
    if strays := [name for name, _ in items if _ALIASES.get(name, name) not in PINNED]:
        raise InputError(f"A pin has no {strays[0][:40]!r}.")
    places = dict(items).get("fits", "").split()
    fits = tuple(map(_among(range(len(own_data))), places))
    start = Selection(fits=tuple(own_data[place] for place in fits))
    return strictly(apply(start, [item for item in items if item[0] != "fits"]))


def _frame(text: str) -> Frame:
    plot, *ends = text.split() or [""]
    _among(x.name for panel in PANELS.values() for x in panel.plots if x.zooms)(plot)
    if len(ends) != 4:
        raise InputError("It must be the name of a plot and its left, right, bottom and top.")
    left, right, bottom, top = (float(_between(-1e7, 1e7)(end)) for end in ends)
    if not (0 <= left < right and bottom < top):
        raise InputError("It must run from left to right, and from bottom to top.")
    return Frame(plot, left, right, bottom, top)


def _n(text: str) -> float:
    """n, or ν."""
    value = _real(text)
    return number(value, "It", NU_MIN, N_MAX) if value % 1 else whole(value, "It", N_MIN, N_MAX)


_READERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("atom", "atom2"), parse_isotope),
    **dict.fromkeys(("series", "series2"), lambda x: str(parse_series(x, hyperfine=" " in x))),
    **dict.fromkeys(("n", "n2"), _n),
    **dict.fromkeys(("K", "m1", "m2"), _real),
    **dict.fromkeys(("overlay", "quadrupole", "use_fits", "scaled"), _among([False, True])),
    **dict.fromkeys(("rmin", "rmax", "r", "gate_r"), _in_range("r", zero=True)),
    **dict.fromkeys(("rabi_n", "lifetime_n"), _between(NU_MIN, N_MAX, zero=True)),
    "lifetime_us": _in_range("lifetime_us", zero=True),
    **{x: _in_range(x) for x in ("theta_deg", "rabi_mhz", "detuning_mhz", "efield", "bfield")},
    **{x: _in_range(x) for x in ("temperature", "noise_mhz", "stray_mv_cm", "spread_um")},
    "hold": _among(["power", "rabi"]),
    "omega": lambda text: abs(_real(text)),
    "symmetry": _among([1, -1]),
    "dataset": _among(BUILT_IN),
    "whatif": _change,
    "tab": _among(PANELS),
    "zoom": _among(["", *TAB_OF]),
    "scale": _among(["auto", "linear", "log"]),
    "vary": _series,
    "reach": _among([0.005, 0.05, 0.5]),
    "part": _among(["c6", "direct", "exchange"]),
    "channel": lambda text: whole(_real(text), "It", 1, MAX_PAIRS),
    "frame": _frame,
    "tune": _among(["efield", "bfield"]),
    "controls": lambda text: " ".join(map(_among([*LABELS, NO_CONTROLS]), text.split())),
    "step": lambda text: whole(_real(text), "It", 0, tours.MAX_VIEWS),
}


def apply(start: Selection, items: Iterable[tuple[str, Any]]) -> tuple[Selection, list[str]]:
    """`start` with the parameters `items` set, and a notice for each that could not be used."""
    items = list(items)
    given, own_data, notices = _own_data(start, items)
    start = _with_tour(start, items, notices)
    readers: Changes = _READERS | {"pin": lambda text: _pin(text, own_data)}
    changes = {}
    pins = []
    frames = {}
    for name, value in items:
        name = _ALIASES.get(name, name)
        text = _text(value)
        if name == "v" and text != str(VERSION):
            notices.append(f"The link is of version {text[:20]!r}, and the newest is {VERSION}.")
        if name in (*_NOT_OURS, *_OWN_DATA, *_TOUR, "v"):
            continue
        if name not in readers:
            notices.append(f"There is no parameter {name[:40]!r}.")
            continue
        try:
            parsed = readers[name](text[:1000].strip())
        except InputError as error:
            notices.append(f"Cannot use {name} = {text[:40]!r}. {str(error)[:200]}")
            continue
        if name == "whatif":
            changes[parsed[:2]] = parsed
        elif name == "pin":
            pins.append(parsed)
        elif name == "frame":
            frames[parsed.plot] = parsed
        else:
            given[name] = parsed
    if len(pins) > MAX_PINS:
        notices.append(f"Only {MAX_PINS} states can be pinned.")
    if given.keys() & {"series2", "n2"} and not start.atom2:
        given.setdefault("atom2", given.get("atom", start.atom))
    if whatif := _possible(start, given, changes.values(), notices):
        given["whatif"] = (*(x for x in start.whatif if x[:2] not in changes), *whatif)
    if given.get("step", 0) > len(start.tour):
        notices.append(f"The tour has no view {given.pop('step')}.")
    if given.keys() == {"step"} and given["step"]:  # no view of its own, so it takes that one
        start = tours.at_step(start, given["step"])
    selection = start.changed(**given, pins=(*start.pins, *pins)[:MAX_PINS])
    frames = {frame.plot: frame for frame in selection.frames} | frames
    selection = replace(selection, frames=tuple(frames.values())).as_chosen()
    notices += [
        f"{name} = {_text(value)} does not exist here; the nearest is {_text(nearest)}."
        for name, value in given.items()
        if not _same(name, nearest := getattr(selection, name), value)
    ]
    return selection, notices


def strictly(found: tuple[Selection, list[str]]) -> Selection:
    """What `apply` or `decode` has found, or else its notices as an error."""
    selection, notices = found
    if notices:
        raise InputError(" ".join(notices))
    return selection


def _with_tour(start: Selection, items: list[tuple[str, Any]], notices: list[str]) -> Selection:
    """With more views. Each is the query of a link, a space, and a title."""
    texts = [str(text) for name, text in items if name == "view"]
    for name in (str(text) for name, text in items if name == "tour"):
        if name not in tours.SHIPPED:
            notices.append(f"There is no tour {name[:40]!r}. Use {', '.join(tours.SHIPPED)}.")
        views = tours.SHIPPED.get(name, {}).items()
        texts += [f"v={VERSION}&{query} {title}" for title, query in views]
    tour = list(start.tour)
    if len(tour) + len(texts) > tours.MAX_VIEWS:
        notices.append(f"A tour holds up to {tours.MAX_VIEWS} views.")
    for place, text in enumerate(texts[: tours.MAX_VIEWS - len(tour)], start=1):
        query, _, title = text.partition(" ")
        own = [item for item in parse_qsl(query, keep_blank_values=True) if item[0] not in _TOUR]
        selection, remarks = _from_items(own)
        try:
            tour.append(tours.view_of(selection, title))
        except InputError as error:
            remarks.append(str(error))
        notices += [f"View {place} of the tour: {remark}" for remark in remarks]
    return replace(start, tour=tuple(tour))


def _own_data(
    start: Selection, items: list[tuple[str, Any]]
) -> tuple[Changes, list[OwnData], list[str]]:
    """The change to the list of fits, every entry that a pin can name, and notices."""
    listed, pinned = ([str(text) for name, text in items if name == x] for x in _OWN_DATA)
    read = [fit_links.read(text) for text in (*listed[:MAX_FITS], *pinned[:MAX_FITS])]
    entries = [entry for entry, _ in read]
    notices = [notice for _, notice in read if notice]
    if not listed:
        return {}, [*start.fits, *entries], notices
    new = entries[: min(len(listed), MAX_FITS)]
    if len(listed) > MAX_FITS:
        notices.append(f"It has over {MAX_FITS} fits.")
        new[-1] = OwnData("")
    return {"fits": added(start.fits, *new)}, [*start.fits, *entries], notices


def _possible(
    start: Selection,
    given: Changes,
    changes: Iterable[WhatIf],
    notices: list[str],
) -> list[WhatIf]:
    """The changes of δ0 that can be made, in the data on show or else in the newest defects."""
    selection = start.changed(**given)
    possible = []
    for atom, series, delta0 in changes:
        data = selection.base if selection.has_delta0(atom, series) else BUILT_IN[NEWEST]
        try:
            data.with_defect(atom, series, delta0=delta0)
            possible.append((atom, series, delta0))
        except InputError as error:
            notices.append(f"Cannot change δ0 of {atom} {series}. {error}")
    return possible


def _same(name: str, found: Any, given: Any) -> bool:
    """A ν may be given to more figures than its level's name has."""
    if name in ATOMS:
        return found == parse_atom(given)
    return abs(found - given) <= 0.005 if name in ("n", "n2") else found == given


def decode(link: str) -> tuple[Selection, list[str]]:
    """The selection in a link, a Binder link or a bare query, and notices of what was wrong."""
    query = link.partition("#")[0].rpartition("?")[2]
    items = parse_qsl(query[:MAX_LENGTH], keep_blank_values=True)
    if inner := dict(items).get("urlpath"):
        items = parse_qsl(inner.partition("?")[2].partition("#")[0], keep_blank_values=True)
    if all(name in _NOT_OURS for name, _ in items):
        items = parse_qsl(OPENING)
    selection, notices = _from_items(items)
    if len(query) > MAX_LENGTH or len(items) > MAX_PARAMETERS:
        notices.insert(0, f"It has over {MAX_LENGTH} characters or {MAX_PARAMETERS} parameters.")
    return selection, notices


def _from_items(items: list[tuple[str, str]]) -> tuple[Selection, list[str]]:
    if "fit" in dict(items) and "dataset" not in dict(items):  # which follows the fits
        items.append(("fit", ""))  # so the link was cut short, and more of them may be missing
    selection, notices = apply(Selection(), up_to_date(items[:MAX_PARAMETERS]))
    # A link always names K and Ω, so a stretched value in it need not have been anyone's choice.
    stretched = selection.stretched()
    chosen = dict(selection.chosen)
    for name in chosen.keys() & CHOICES:
        chosen[name] = getattr(selection, name)
        if chosen[name] == stretched[name]:
            del chosen[name]
    return replace(selection, chosen=tuple(chosen.items())), notices


def _items(selection: Selection, own_data: list[OwnData]) -> list[tuple[str, str]]:
    """The parameters that differ from their defaults, and those that name the state."""
    stretched = selection.stretched()
    default = Selection(m1=stretched["m1"], m2=stretched["m2"])
    items = []
    for name in (field.name for field in fields(Selection) if field.name not in ("fits", "chosen")):
        value = getattr(selection, name)
        if name == "whatif":
            items += [(name, " ".join(map(_text, change))) for change in value]
        elif name == "frames":
            items += [("frame", " ".join(map(_text, frame))) for frame in value]
        elif name == "tour":
            items += [("view", f"{encode(view.selection)} {view.title}") for view in value]
        elif name == "pins":
            items += [("pin", _pin_text(pin, own_data)) for pin in value]
        elif name in _ALWAYS or value != getattr(default, name):
            items.append((name, _text(value)))
    return items


def _pin_text(pin: Selection, own_data: list[OwnData]) -> str:
    places = " ".join(str(own_data.index(entry)) for entry in pin.fits)
    items = [*_items(pin, []), ("fits", places)] if places else _items(pin, [])
    return ",".join(map(":".join, items))


def _all_own_data(selection: Selection) -> list[OwnData]:
    of_pins = dict.fromkeys(entry for pin in selection.pins for entry in pin.fits)
    return [*selection.fits, *(entry for entry in of_pins if entry not in selection.fits)]


def encode(selection: Selection) -> str:
    """The query of a link. The fits come first, so that a cut among them can be noticed."""
    own_data = _all_own_data(selection)
    count = len(selection.fits)
    texts = fit_links.texts(own_data)
    fits = [("fit" if i < count else "pinned_fit", text) for i, text in enumerate(texts)]
    return urlencode([("v", VERSION), *fits, *_items(selection, own_data)], safe=":,/")


def left_behind(selection: Selection) -> str:
    """The own data that the link only names; or nothing, if it holds them all."""
    views = [selection, *(view.selection for view in selection.tour)]
    lost = (x.title for view in views for x in fit_links.left_behind(_all_own_data(view)))
    return ", ".join(dict.fromkeys(lost))


def beside_fits(query: str, current: Selection) -> Selection:
    """A ready-made view. It is of built-in data, so the user's fits stay but are switched off."""
    view = decode(query)[0]
    tour = view.tour or current.tour
    return replace(view, fits=current.fits, use_fits=not current.fits, tour=tour)
