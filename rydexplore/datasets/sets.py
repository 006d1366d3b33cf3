"""Data sets: the built-in ones, saved ones, and changed copies of either."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from ..common.cache import Uncounted
from ..common.errors import InputError, MissingDataError, number, shown
from ..one_atom.isotope import Isotope
from ..one_atom.ritz import Atom
from ..one_atom.series import Series
from ..one_atom.terms import parse_term, plain
from . import datafile
from .datafile import AnyAtom, Atoms
from .elements import SYMBOLS
from .modelfile import Entry

FOLDER = Path(__file__).parent.parent / "data"
PAPER = "2012"
NEWEST = "2025"  # the newest quantum defects, with one channel for each series
MULTICHANNEL = "multichannel"
BEST = "2026"  # of each atom: the multichannel models, but for Sr the newest defects


@dataclass(frozen=True, repr=False)
class DataSet(Uncounted):
    """Quantum defects for some atoms. It never changes: its methods return changed copies."""

    name: str
    atoms: Sequence[AnyAtom]
    based_on: str | None = None  # the built-in data set that this one started from

    @property
    def origin(self) -> str | None:
        """The built-in data set that this one is, or else started from."""
        return self.name if self.name in BUILT_IN else self.based_on

    def contains(self, atom: AnyAtom) -> bool:
        """Whether every number of `atom` that enters a result is also here."""
        own = self.by_symbol.get(atom.symbol)
        if not (isinstance(own, Atom) and isinstance(atom, Atom)):
            return own == atom
        core = atom.core_polarizability in ((), own.core_polarizability)
        same = own.rydberg == atom.rydberg and own.radiative == atom.radiative
        return core and same and set(atom.series) <= set(own.series)

    @cached_property
    def by_symbol(self) -> Atoms:
        return {atom.symbol: atom for atom in self.atoms}

    def __getitem__(self, atom: str) -> AnyAtom:
        symbol = parse_atom(atom)
        if symbol not in self.by_symbol and has_nuclear_spin(symbol):
            raise MissingDataError(_no_isotope(symbol, self.name))
        if symbol not in self.by_symbol:
            raise MissingDataError(
                f"Data set {self.name} has no {symbol}. It has {', '.join(self.by_symbol)}."
            )
        return self.by_symbol[symbol]

    def __repr__(self) -> str:
        return f"<DataSet {self.name}: {', '.join(self.by_symbol)}>"

    def series(self, atom: str, series: str) -> Series:
        """The quantum defects of one series.

        Args:
            atom: Such as 'Sr'.
            series: Such as '3S1'.

        Returns:
            A record with `.ritz` (δ0, δ2, …), `.uncertainties`, `.fitted` (a range of n) and
            `.sources`.

        >>> rx.load_dataset().series("Sr", "3S1").fitted
        (13, 50)
        """
        return self.single_channel(atom)[parse_term(series)]

    def single_channel(self, atom: str) -> Atom:
        """The atom with a quantum defect for each series. For Yb by default, that of "2025"."""
        found = self[atom]
        if not isinstance(found, Isotope):
            return found
        if self.origin == BEST and not found.nuclear_spin:
            return BUILT_IN[NEWEST].single_channel(atom)
        element = element_of(found.symbol)
        raise InputError(
            f"{found.prefix} has multichannel models, and no quantum defect of one series to read, "
            f"change or fit. That can be done for the single-channel model of {element}, without a "
            f"nuclear spin, in data set {NEWEST}. To change a multichannel model, edit a saved "
            "copy of its data file."
        )

    def with_defect(
        self,
        atom: str,
        series: str,
        *,
        delta0: float | None = None,
        delta2: float | None = None,
        delta4: float | None = None,
    ) -> DataSet:
        """A copy with other Rydberg-Ritz coefficients for one series, and the same errors.

        A multichannel model has no such coefficients. For Yb, the default data therefore give way
        to its single-channel model of '2025'.

        Args:
            atom: Such as 'Sr'.
            series: Such as '3S1'.
            delta0, delta2, delta4: The new δ0, δ2 and δ4. By default each stays as it is.

        Returns:
            The changed `DataSet`.

        >>> data = rx.load_dataset().with_defect("Sr", "3S1", delta0=3.3705)
        >>> data.series("Sr", "3S1").ritz
        (3.3705, 0.418, -0.3)
        """
        old = self.series(atom, series)
        owner = self.single_channel(atom)
        ritz = list(old.ritz)
        for i, value in enumerate((delta0, delta2, delta4)):
            if value is not None:
                if i >= len(ritz):
                    raise InputError(f"{owner.label(old.term)} has no δ{2 * i} to change.")
                ritz[i] = number(value, f"delta{2 * i}")
        new = datafile.check_series(replace(old, ritz=tuple(ritz)))
        name = self.name.removesuffix(" (what if)") + " (what if)"
        return self.with_atom(owner.with_series(new), name)

    def with_series(
        self,
        atom: str,
        series: str,
        *,
        ritz: Sequence[float],
        covariance: Sequence[Sequence[float]] | None = None,
        uncertainties: Sequence[float] | None = None,
        fitted: Sequence[int] | None = None,
        lowest: int | None = None,
        estimate: str | None = None,
        sources: Sequence[str] | None = None,
        rydberg: float | None = None,
        limit: float | None = None,
    ) -> DataSet:
        """A copy with one series added or replaced. It is checked like a data file.

        Args:
            atom: Such as 'Sr'.
            series: Such as '3S1'.
            ritz: δ0, δ2 and so on.
            covariance, uncertainties: Either of these, for `ritz`. By default they are unknown.
            fitted, lowest: The first and last measured n, and the lowest n to use. By default that
                is the first; one of the two is needed.
            estimate: Why results from this series are only estimates. By default they are not.
            sources: References. By default none.
            rydberg, limit: The atom's Rydberg constant and ionization limit in cm⁻¹. By default
                they stay as they are. A new atom needs the first.

        Returns:
            The changed `DataSet`.

        >>> data = rx.load_dataset().with_series("Sr", "3S1", ritz=[3.371, 0.5], fitted=[20, 45])
        >>> data.name
        '2026 (own data)'
        """
        keys = {
            "ritz": ritz,
            "covariance": covariance,
            "uncertainties": uncertainties,
            "fitted": fitted,
            "lowest": lowest,
            "estimate": estimate,
            "sources": sources,
        }
        symbol = parse_atom(atom)
        term = str(parse_term(series))
        entry = _given({"rydberg": rydberg, "limit": limit}) | {"series": {term: _given(keys)}}
        is_known = symbol in self.by_symbol or has_nuclear_spin(symbol)
        start = {symbol: self.single_channel(symbol)} if is_known else {}
        document = datafile.validated({"name": "", "atoms": {symbol: entry}})
        return self.with_atom(datafile.read_atoms(document, start, start)[symbol], self._own_name)

    def with_atom_from(self, source: DataSetLike, atom: str) -> DataSet:
        """A copy with one whole atom of another data set.

        Args:
            source: That data set, as for `load_dataset`.
            atom: Such as 'Sr'.

        Returns:
            The changed `DataSet`.

        >>> rx.load_dataset().with_atom_from("2012", "Sr").series("Sr", "3S1").ritz
        (3.371, 0.5, -10.0)
        """
        return self.with_atom(load_dataset(source)[atom], self._own_name)

    @property
    def _own_name(self) -> str:
        return self.name.removesuffix(" (own data)") + " (own data)"

    def with_atom(self, atom: AnyAtom, name: str) -> DataSet:
        atoms = {**self.by_symbol, atom.symbol: atom}
        return _named(name, atoms, self.origin)

    def to_toml(self) -> str:
        """The data file: every atom that differs from the built-in base, in full."""
        base = BUILT_IN[self.based_on].atoms if self.based_on else ()
        changed = (atom for atom in self.atoms if atom not in base)
        return datafile.dumps(self.name, self.based_on, changed, _elements(self.based_on))

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write a data file for `load_dataset`. The file is written whole or not at all.

        Args:
            path: The file to write, in TOML.
            overwrite: Whether it may replace one that exists. By default not.

        >>> rx.load_dataset("2025").save("mine.toml")
        >>> rx.load_dataset("mine.toml").series("Sr", "3S1").ritz
        (3.370778, 0.418, -0.3)
        """
        datafile.write_whole(path, self.to_toml(), overwrite)


def _given(keys: Entry) -> Entry:
    return {name: value for name, value in keys.items() if value is not None}


DataSetLike = DataSet | str | os.PathLike[str] | bytes | None


def _read_built_in() -> dict[str, DataSet]:
    """The files NAME-*.toml make up the data set NAME, whose base must sort before it."""
    found: dict[str, DataSet] = {}
    for path in sorted(FOLDER.glob("*.toml")):
        name = path.name.partition("-")[0]
        document = tomllib.loads(path.read_text("utf-8"))
        based_on = document.get("based_on")
        base = found[based_on].by_symbol if based_on else {}
        so_far = found[name].by_symbol if name in found else base
        atoms = datafile.read_atoms(document, so_far, base).values()
        found[name] = DataSet(name, tuple(sorted(atoms, key=_place_in_menu)), based_on)
    best = {**found[MULTICHANNEL].by_symbol, "Sr": found[NEWEST].by_symbol["Sr"]}
    found[BEST] = DataSet(BEST, tuple(best.values()), MULTICHANNEL)
    return dict(sorted(found.items()))


def _place_in_menu(atom: AnyAtom) -> tuple[bool, int, int, str]:
    """Atoms with two valence electrons lead. Of those, isotopes do, and then the most series."""
    series = len(atom.series) if isinstance(atom, Atom) else datafile.MAX_SERIES
    return not atom.core, -series, has_nuclear_spin(atom.symbol), atom.symbol


def _elements(based_on: str | None) -> Atoms:
    """Where a saved data set finds the constants for light that it does not have."""
    return BUILT_IN[based_on or PAPER].by_symbol


def _named(name: str, atoms: Atoms, based_on: str | None) -> DataSet:
    """A result that names a built-in data set must be one that anybody can reproduce."""
    original = BUILT_IN.get(" ".join(name.split()))
    if original and not all(map(original.contains, atoms.values())):
        name = f"{original.name} (edited)"
    return DataSet(name, tuple(atoms.values()), based_on)


def load_dataset(source: DataSetLike = None) -> DataSet:
    """A built-in data set, or a saved one.

    Args:
        source: '2012', '2025' or 'multichannel'; or the path or the bytes of a data file. By
            default '2026', which has the best data of each atom.

    Returns:
        A `DataSet`, for `Pair(…, dataset=…)`.

    >>> rx.load_dataset("2025").series("Sr", "3S1").ritz
    (3.370778, 0.418, -0.3)
    """
    if isinstance(source, DataSet):
        return source
    name = BEST if source is None else str(source)[:500]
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
    base = BUILT_IN[based_on].by_symbol if based_on else {}
    atoms = datafile.read_atoms(document, base, _elements(based_on))
    if not atoms:
        raise InputError("The data file has no atoms.")
    for symbol in document.get("atoms", {}):
        atoms[symbol] = _with_built_in_errors(atoms[symbol])
    return _named(document["name"], atoms, based_on)


def _with_built_in_errors(atom: AnyAtom) -> AnyAtom:
    """Releases before 0.4.0 saved some built-in series and models without uncertainties."""
    if isinstance(atom, Isotope):
        model = BUILT_IN[MULTICHANNEL].by_symbol.get(atom.symbol)
        is_built_in = isinstance(model, Isotope) and replace(model, uncertainties=()) == atom
        return model if model and is_built_in else atom
    if not isinstance(newest := BUILT_IN[NEWEST].by_symbol.get(atom.symbol), Atom):
        return atom
    saved = (x for x in newest.series if replace(x, uncertainties=None) in atom.series)
    return atom.with_series(*saved)


def parse_atom(text: object) -> str:
    """The symbol of an element given by symbol or name, with or without its mass number.

    >>> parse_atom("⁸⁸Sr"), parse_atom("ytterbium-174"), parse_atom("Yb-171")
    ('Sr', 'Yb', '171Yb')
    """
    symbol, mass = _element_and_mass(text)
    known = BUILT_IN[PAPER].by_symbol
    if not mass or symbol not in known or mass in known[symbol].isotopes:
        return symbol
    if known[symbol].core and mass % 2:  # a nuclear spin makes it an atom of its own
        return f"{mass}{symbol}"
    raise InputError(_no_isotope(f"{mass}{symbol}"))


def parse_isotope(text: object) -> str:
    """As `parse_atom`, but with the mass number of any isotope that has a multichannel model.

    >>> parse_isotope("⁸⁸Sr"), parse_isotope("84Sr"), parse_isotope("87Rb")
    ('88Sr', 'Sr', 'Rb')
    """
    symbol = parse_atom(text)
    element, mass = _element_and_mass(text)
    model = BUILT_IN[MULTICHANNEL].by_symbol.get(symbol) if mass else None
    return f"{mass}{element}" if isinstance(model, Isotope) and mass in model.isotopes else symbol


def _element_and_mass(text: object) -> tuple[str, int]:
    """The mass number is 0 if there is none."""
    known = BUILT_IN[PAPER].by_symbol
    if isinstance(text, str) and text.capitalize() in known:
        return text.capitalize(), 0
    spelled = plain(str(text).strip()[:100]).lower()
    found = re.fullmatch(r"(\d{1,3})?[\s-]*([a-z]+)[\s-]*(\d{1,3})?", spelled)
    names = {atom.name: symbol for symbol, atom in known.items()} | {"cesium": "Cs"}
    symbol = names.get(found[2], found[2].capitalize()) if found else ""
    if not found or symbol not in SYMBOLS or (found[1] and found[3]):
        raise InputError(f"Unknown atom {shown(text)}. The built-in ones are {', '.join(known)}.")
    return symbol, int(found[1] or found[3] or 0)


def element_of(symbol: str) -> str:
    return symbol.lstrip("0123456789")


def has_nuclear_spin(symbol: str) -> bool:
    """Whether it is modelled with one, as '171Yb' is."""
    return symbol != element_of(symbol)


def _no_isotope(isotope: str, dataset: str = "") -> str:
    element = element_of(isotope)
    models = BUILT_IN[MULTICHANNEL].by_symbol
    if isotope in models:
        return f"Data set {dataset} has no {isotope}. Use '{MULTICHANNEL}', or name no data set."
    usable = [f"{a}{element}" for a in BUILT_IN[PAPER][element].isotopes]
    usable += [symbol for symbol in models if symbol != element == element_of(symbol)]
    return f"The isotope {isotope} is not modelled. Use {', '.join(usable)}."


BUILT_IN = _read_built_in()
