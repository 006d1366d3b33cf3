"""Links of earlier versions, rewritten so that they show what they showed."""

from collections.abc import Callable
from contextlib import suppress

from ...common.errors import InputError
from ...datasets.lookup import has_series
from ...datasets.sets import BUILT_IN, MULTICHANNEL, NEWEST, PAPER, parse_atom
from .selection import LABORATORY

Items = list[tuple[str, str]]  # of two with the same name, the later one counts

SUCCESSORS = {"zeeman": ("fields", "curves"), "radius": ("blockade", "polar")}  # tab and plot


def _name_the_data(items: Items) -> Items:
    """The default was the paper's data set, or else the first that had the states."""
    given = dict(items)
    dataset = PAPER
    with suppress(InputError):  # the parameter that is at fault gets its notice later
        atom = parse_atom(given.get("atom", "Sr"))
        series = given.get("series", "1P1")
        states = (
            (atom, series),
            (parse_atom(given.get("atom2", atom)), given.get("series2", series)),
        )
        sets = [BUILT_IN[name] for name in (PAPER, NEWEST, MULTICHANNEL)]
        fitting = [x for x in sets if all(atom in x.by_symbol for atom, _ in states)]
        if given.keys() & {"series", "series2"}:
            fitting.sort(key=lambda x: not all(has_series(x, *state) for state in states))
        dataset = fitting[0].name if fitting else PAPER
    return [("dataset", dataset), *items]


def _name_the_data_of_pins(items: Items) -> Items:
    def named(pin: str) -> str:
        parts = [(part.partition(":")[0], part.partition(":")[2]) for part in pin.split(",")]
        return ",".join(map(":".join, _name_the_data(parts)))

    return [(name, named(text) if name == "pin" else text) for name, text in items]


def _keep_dipoles_only(items: Items) -> Items:
    return [("quadrupole", "0"), *items]


def _rename_the_field(items: Items) -> Items:
    """`field` took the place of `bfield` on the tab Blockade, unless it was zero."""
    given = dict(items)
    others = [item for item in items if item[0] != "field"]
    if given.get("tab") == "blockade" and given.get("field", "").strip("0."):
        return [*others, ("bfield", given["field"])]
    return others


def _give_pins_the_laboratory(items: Items) -> Items:
    """A pin had no fields, laser or multipoles of its own."""
    names = ("theta", "quadrupole", *LABORATORY)
    shared = "".join(f",{name}:{text}" for name, text in items if name in names)
    return [(name, text + shared if name == "pin" else text) for name, text in items]


def _follow_retired_plots(items: Items) -> Items:
    if (retired := dict(items).get("zoom")) not in SUCCESSORS:
        return items
    tab, plot = SUCCESSORS[retired]
    return [*(item for item in items if item[0] != "zoom"), ("tab", tab), ("zoom", plot)]


# From each version to the next, in order.
MIGRATIONS: dict[str, tuple[Callable[[Items], Items], ...]] = {
    "1": (
        _name_the_data,
        _name_the_data_of_pins,
        _keep_dipoles_only,
        _rename_the_field,
        _give_pins_the_laboratory,
        _follow_retired_plots,
    ),
}


def up_to_date(items: Items) -> Items:
    """A link that names no version is of version 1."""
    version = dict(items).get("v", "1")
    while version in MIGRATIONS:
        for step in MIGRATIONS[version]:
            items = step(items)
        version = str(int(version) + 1)
    return [("v", version), *(item for item in items if item[0] != "v")]
