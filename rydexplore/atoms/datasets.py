"""Data sets: the built-in ones, saved ones, and changed copies of either."""

import os
import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from ..errors import InputError, MissingDataError, number, shown
from . import datafile
from .elements import SYMBOLS
from .series import Atom, Series
from .terms import parse_term, plain

DEFAULT = "2012"
BUILT_IN: dict[str, "DataSet"] = {}  # filled below


@dataclass(frozen=True, repr=False)
class DataSet:
    """Quantum defects for some atoms. It never changes: its methods return changed copies."""

    name: str
    atoms: tuple[Atom, ...]
    based_on: str | None = None  # the built-in data set that this one started from

    def __post_init__(self) -> None:
        original = BUILT_IN.get(" ".join(str(self.name).split()))
        if original and not all(map(original.contains, self.atoms)):
            # A result that names a built-in data set must be one that anybody can reproduce.
            object.__setattr__(self, "name", f"{original.name} (edited)")

    def contains(self, atom: Atom) -> bool:
        """Whether every number of `atom` that enters a result is also here."""
        own = self.by_symbol.get(atom.symbol)
        return bool(own and own.rydberg == atom.rydberg and set(atom.series) <= set(own.series))

    @cached_property
    def by_symbol(self) -> dict[str, Atom]:
        return {atom.symbol: atom for atom in self.atoms}

    def __getitem__(self, atom: str) -> Atom:
        symbol = parse_atom(atom)
        if symbol not in self.by_symbol:
            raise MissingDataError(
                f"Data set {self.name} has no {symbol}. It has {', '.join(self.by_symbol)}."
            )
        return self.by_symbol[symbol]

    def __repr__(self) -> str:
        return f"<DataSet {self.name}: {', '.join(self.by_symbol)}>"

    def series(self, atom: str, series: str) -> Series:
        """The record of one series, with `ritz`, `uncertainties`, `fitted` and `sources`."""
        return self[atom][parse_term(series)]

    def with_defect(
        self,
        atom: str,
        series: str,
        *,
        delta0: float | None = None,
        delta2: float | None = None,
        delta4: float | None = None,
    ) -> "DataSet":
        """A copy with other Rydberg-Ritz coefficients for one series, and the same errors.

        >>> load_dataset("2012").with_defect("Sr", "3S1", delta0=3.3705).series("Sr", "3S1").ritz
        (3.3705, 0.5, -10.0)
        """
        old = self.series(atom, series)
        ritz = list(old.ritz)
        for i, value in enumerate((delta0, delta2, delta4)):
            if value is not None:
                if i >= len(ritz):
                    raise InputError(f"{self[atom].label(old.term)} has no δ{2 * i} to change.")
                ritz[i] = number(value, f"delta{2 * i}")
        new = datafile.check_series(replace(old, ritz=tuple(ritz)))
        name = self.name.removesuffix(" (what if)") + " (what if)"
        return self.with_atom(self[atom].with_series(new), name)

    def with_atom(self, atom: Atom, name: str) -> "DataSet":
        atoms = self.by_symbol | {atom.symbol: atom}
        base = self.name if BUILT_IN.get(self.name) is self else self.based_on
        return DataSet(name, tuple(atoms.values()), base)

    def to_toml(self) -> str:
        """The data file: every atom that differs from the built-in base, in full."""
        base = BUILT_IN[self.based_on].atoms if self.based_on else ()
        return datafile.dumps(self.name, self.based_on, (a for a in self.atoms if a not in base))

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write a data file for `load_dataset`. The file is written whole or not at all."""
        datafile.write_whole(path, self.to_toml(), overwrite)


DataSetLike = DataSet | str | os.PathLike[str] | bytes | None


def _read_built_in() -> dict[str, DataSet]:
    """Files of one `name` make up one data set. A base must sort before what is based on it."""
    sets: dict[str, DataSet] = {}
    for path in sorted((Path(__file__).parent.parent / "data").glob("*.toml")):
        document = datafile.parse(path.read_bytes())
        name, based_on = document["name"], document.get("based_on")
        start = sets.get(name) or sets.get(based_on or "")
        atoms = datafile.read_atoms(document, start.by_symbol if start else {})
        # The atoms with the most series lead, since they open menus and tables.
        ordered = sorted(atoms.values(), key=lambda atom: (not atom.core, -len(atom.series)))
        sets[name] = DataSet(name, tuple(ordered), based_on)
    return sets


BUILT_IN.update(_read_built_in())


def load_dataset(source: DataSetLike = None) -> DataSet:
    """A built-in data set by name, or a saved one from its path or its bytes.

    >>> load_dataset("2025").series("Sr", "3S1").ritz
    (3.370778, 0.418, -0.3)
    """
    if isinstance(source, DataSet):
        return source
    name = DEFAULT if source is None else str(source)[:500]
    if name in BUILT_IN:
        return BUILT_IN[name]
    if not isinstance(source, bytes):
        if not isinstance(source, str | os.PathLike) or not os.path.isfile(source):
            raise InputError(
                f"Unknown data set {name!r}. Use {' or '.join(map(repr, BUILT_IN))}, "
                "or the path of a saved data file."
            )
        source = datafile.read_bytes(source)
    document = datafile.parse(source)
    based_on = document.get("based_on")
    if based_on is not None and based_on not in BUILT_IN:
        raise InputError(f"based_on must be {' or '.join(BUILT_IN)}, not {based_on!r}.")
    atoms = datafile.read_atoms(document, BUILT_IN[based_on].by_symbol if based_on else {})
    if not atoms:
        raise InputError("The data file has no atoms.")
    return DataSet(document["name"], tuple(atoms.values()), based_on)


def parse_atom(text: object) -> str:
    """The symbol of an element given by symbol or name, with or without its mass number.

    >>> parse_atom("⁸⁸Sr"), parse_atom("ytterbium-174")
    ('Sr', 'Yb')
    """
    known = BUILT_IN[DEFAULT].by_symbol
    if isinstance(text, str) and text in known:
        return text
    spelled = plain(str(text).strip()[:100]).lower()
    found = re.fullmatch(r"(\d{1,3})?[\s-]*([a-z]+)[\s-]*(\d{1,3})?", spelled)
    names = {atom.name: symbol for symbol, atom in known.items()} | {"cesium": "Cs"}
    symbol = names.get(found[2], found[2].capitalize()) if found else ""
    if not found or symbol not in SYMBOLS or (found[1] and found[3]):
        raise InputError(f"Unknown atom {shown(text)}. The built-in ones are {', '.join(known)}.")
    mass = found[1] or found[3]
    if mass and symbol in known and int(mass) not in known[symbol].isotopes:
        why = " The nuclear spin of odd isotopes mixes their series." if known[symbol].core else ""
        usable = ", ".join(f"{a}{symbol}" for a in known[symbol].isotopes)
        raise InputError(f"The isotope {mass}{symbol} is not modelled. Use {usable}.{why}")
    return symbol
