"""The user's own data: a list of fitted series, which is laid over a built-in data set."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ...common.errors import InputError
from ...datasets.modelfile import Entry
from ...datasets.sets import BEST, BUILT_IN, MULTICHANNEL, DataSet
from ...one_atom.isotope import Isotope
from ...one_atom.ritz import Atom
from ...one_atom.series import Series
from ...one_atom.terms import dipole_partners, parse_term
from .calls import RX, Call, Keywords, Upload, evaluate

MAX_FITS = 24  # in the list: every series of two atoms
MAX_SERIES_OF_FILE = 12  # for one atom. With more, the file has one entry for the whole atom
MAX_NAME = 60  # characters of a data set's name that the list shows
TWO_MODELS = ("Sr", "Yb")  # each has a single-channel and a multichannel model, under one symbol


@dataclass(frozen=True)
class OwnData:
    """One entry of the list: a series, with the `keys` of `DataSet.with_series`.

    An atom of a data file that differs in more than its Rydberg-Ritz series comes whole, from that
    `file`. An entry with neither is *missing*: it stands for data that a link did not bring. If
    even their atom is unknown, `atom` is empty.
    """

    atom: str
    series: str = ""
    keys: Keywords = ()
    file: Upload | None = None
    origin: str = field(default="a link", compare=False)
    levels: Call | None = field(default=None, compare=False)  # the fit, if it was made on this page

    @property
    def title(self) -> str:
        if not self.series:
            return self.atom or "an unknown atom"
        return f"{self.atom} {parse_term(self.series).symbol}"

    @property
    def is_missing(self) -> bool:
        return not self.keys and self.file is None

    @property
    def is_multichannel(self) -> bool:
        if self.file is None:
            return False
        return isinstance(evaluate(RX.call("load_dataset", self.file))[self.atom], Isotope)

    def suits(self, dataset: str) -> bool:
        """A single-channel series cannot change a multichannel model, nor the other way round."""
        if self.atom not in TWO_MODELS or (dataset, self.atom) == (BEST, "Yb"):
            return True
        return self.is_multichannel == (dataset == MULTICHANNEL)

    def enters(self, series: str) -> bool:
        """Whether the C6 of that series of its atom depends on it."""
        if not self.series or " " in series:
            return not self.series
        term = parse_term(series)
        return parse_term(self.series) in (term, *dipole_partners(term))

    def replaces(self, earlier: "OwnData") -> bool:
        return self.atom == earlier.atom and self.series in ("", earlier.series)


def in_force(fits: tuple[OwnData, ...]) -> tuple[OwnData, ...]:
    """Those that no later entry replaces."""
    return tuple(x for i, x in enumerate(fits) if not any(y.replaces(x) for y in fits[i + 1 :]))


def laid_over(dataset: str, fits: Iterable[OwnData]) -> Call:
    call = RX.call("load_dataset", dataset)
    for entry in fits:
        if entry.file:
            call = call.call("with_atom_from", entry.file, entry.atom)
        elif entry.keys:
            call = call.call("with_series", entry.atom, entry.series, **dict(entry.keys))
    return call


def added(fits: tuple[OwnData, ...], *new: OwnData) -> tuple[OwnData, ...]:
    """An earlier fit of the same series stays in the list, unless it is the same or was missing."""

    def stays(old: OwnData) -> bool:
        is_supplied = any(x.replaces(old) or (x.atom, "") == (old.atom, old.series) for x in new)
        return old not in new and not (old.is_missing and is_supplied)

    found = (*filter(stays, fits), *new)
    if len(found) > MAX_FITS:
        raise InputError(f"The list holds up to {MAX_FITS} entries. Remove some first.")
    return found


def of_series(atom: Atom, series: Series, base: DataSet, origin: str) -> OwnData:
    """With the constants of the atom, if they are not those of the built-in `base`."""
    keys: Entry = {"ritz": series.ritz, "fitted": series.fitted}
    if series.covariance is not None:
        keys["covariance"] = symmetric(np.array(series.covariance))
    if not series.fitted or series.lowest != series.fitted[0]:
        keys["lowest"] = series.lowest
    keys |= {name: getattr(series, name) for name in ("uncertainties", "estimate", "sources")}
    usual = _single_channel(base, atom.symbol)
    for name in ("rydberg", "limit"):
        if usual is None or getattr(atom, name) != getattr(usual, name):
            keys[name] = getattr(atom, name)
    given = sorted((name, value) for name, value in keys.items() if value)
    return OwnData(atom.symbol, str(series.term), tuple(given), origin=origin)


def symmetric(matrix: np.ndarray) -> tuple[tuple[float, ...], ...]:
    """From its lower triangle, which is all that a link or a Cholesky factor takes."""
    return tuple(map(tuple, (np.tril(matrix) + np.tril(matrix, -1).T).tolist()))


def of_file(file: Upload) -> tuple[str, list[OwnData]]:
    """The built-in data set that a data file rests on, and all that it changes there."""
    data = evaluate(RX.call("load_dataset", file))
    base = BUILT_IN[data.origin or BEST]
    found = []
    origin = f"data set “{data.name[:MAX_NAME]}”"
    for atom in data.atoms:
        if atom == base.by_symbol.get(atom.symbol):
            continue
        series = _as_series(atom, base, origin) if isinstance(atom, Atom) else []
        found += series or [OwnData(atom.symbol, file=file, origin=origin)]
    return base.name, found


def _as_series(atom: Atom, base: DataSet, origin: str) -> list[OwnData]:
    """The series that differ from the built-in ones; or none, if they are not all that differs."""
    usual = _single_channel(base, atom.symbol)
    changed = [x for x in atom.series if usual is None or x not in usual.series]
    if len(changed) > MAX_SERIES_OF_FILE or any(x.perturber or x.defects for x in changed):
        return []
    rebuilt = usual or Atom(atom.symbol, atom.rydberg, ())
    rebuilt = replace(rebuilt.with_series(*changed), rydberg=atom.rydberg, limit=atom.limit)
    is_all = atom == rebuilt and (usual or atom.symbol not in base.by_symbol)
    return [of_series(atom, x, base, origin) for x in changed] if is_all else []


def _single_channel(base: DataSet, symbol: str) -> Atom | None:
    try:
        return base.single_channel(symbol)
    except InputError:
        return None
