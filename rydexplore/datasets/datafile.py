"""The data file: TOML, the same for built-in and saved data sets. See docs/data.md."""

import json
import os
import re
import shutil
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..common.errors import InputError, flag, shown, whole
from ..common.units import RYDBERG
from ..one_atom.isotope import Isotope
from ..one_atom.radiative import LowLevel, Radiative
from ..one_atom.ritz import Atom
from ..one_atom.series import N_MAX, N_MIN, N_TOP, Perturber, Series
from ..one_atom.terms import Term, parse_term
from . import modelfile
from .elements import SYMBOLS
from .modelfile import Entry

AnyAtom = Atom | Isotope
Atoms = Mapping[str, AnyAtom]  # by their symbols
# Each format only adds keys, so it reads the earlier ones as they are. The second adds `models` and
# `core_polarizability`, the third `radiative`, and the fourth an isotope's `uncertainties`.
FORMATS = (1, 2, 3, 4)
FORMAT_OF_KEY = {"models": 2, "core_polarizability": 2, "radiative": 3, "uncertainties": 4}
OF_ANY_ATOM = ("rydberg", "name", "core", "isotopes", "limit", "core_polarizability")
MAX_BYTES = 1_000_000
MAX_SERIES = 300  # in one file
MAX_KEY_PARTS = 12  # of a dotted key. The TOML parser's time grows as the square of their number
_STRING_OR_COMMENT = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.)*+"?|#[^\n]*+|'''
    r"""'''(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?""",
    re.DOTALL,
)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The content of a user's file, of which no more than the size limit is ever read."""
    try:
        with open(path, "rb") as file:
            return file.read(MAX_BYTES + 1)
    except ValueError:
        raise InputError(f"{shown(os.fspath(path))} is not the name of a file.") from None
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(path)}: {error.strerror}.") from None


def check_size(content: bytes) -> None:
    if len(content) > MAX_BYTES:
        raise InputError("The file is larger than 1 MB. Keep only the levels or series needed.")


def parse(content: bytes) -> Entry:
    """The TOML document, if it has the form of a data file."""
    check_size(content)
    try:
        text = content.decode("utf-8-sig")
        bare = _STRING_OR_COMMENT.sub("s", text)
        if max(piece.count(".") for piece in re.split(r"[\n=,]", bare)) >= MAX_KEY_PARTS:
            raise ValueError(f"it has a dotted key of over {MAX_KEY_PARTS} parts")
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not a data file (TOML, in UTF-8): {error}.") from None
    if document.get("format") not in FORMATS:
        raise InputError(
            f"The data file has format {shown(document.get('format'))}, and this release reads "
            "format = 1 to 4. A higher format needs a newer rydexplore."
        )
    return validated(document)


def validated(document: Entry) -> Entry:
    """A copy in plain Python, if it has only the keys and values of `schema.json`."""
    try:
        text = json.dumps(
            document, default=lambda x: x.tolist() if hasattr(x, "tolist") else repr(x)
        )
        return _validator()(json.loads(text, parse_constant=str))  # NaN is text
    except (ValueError, RecursionError) as error:
        raise InputError(f"In the data, {str(error).removeprefix('data.')[:300]}.") from None


@cache
def _validator() -> Callable[[Any], Any]:
    import fastjsonschema  # here, since the built-in data do not need it

    return fastjsonschema.compile(json.loads(Path(__file__).with_name("schema.json").read_bytes()))


def _as_read(value: Any) -> Any:
    """With tuples for its lists, and floats for its numbers."""
    if isinstance(value, dict):
        return {key: _as_read(item) for key, item in value.items()}
    if isinstance(value, list):
        return tuple(map(_as_read, value))
    return float(value) if isinstance(value, int) else value


def usual_radiative(symbol: str, elements: Atoms) -> Radiative:
    """The constants of an atom's element among `elements`, which all its isotopes share."""
    element = elements.get(symbol.lstrip("0123456789"))
    return element.radiative if element else Radiative()


def read_atoms(document: Mapping[str, Any], base: Atoms, elements: Atoms) -> dict[str, AnyAtom]:
    """`base`, with the document's atoms and series laid over it. Models replace a whole atom.

    An atom without a table `radiative` takes that of its element.
    """
    atoms = dict(base)
    entries = document.get("atoms", {})
    if sum(len(x.get("models") or x.get("series", ())) for x in entries.values()) > MAX_SERIES:
        raise InputError(f"A data file holds up to {MAX_SERIES} series.")
    for symbol, written in entries.items():
        entry = _as_read(written)
        has_models = "models" in entry
        if (re.sub(r"^[1-9]\d{0,2}", "", symbol) if has_models else symbol) not in SYMBOLS:
            raise InputError(f"[atoms.{symbol[:40]}] does not name an element by its symbol.")
        constants = {key: entry[key] for key in OF_ANY_ATOM if key in entry}
        if "isotopes" in entry:
            constants["isotopes"] = tuple(map(int, entry["isotopes"]))
        if "radiative" in entry:
            constants["radiative"] = _read_radiative(entry["radiative"])
        else:
            constants["radiative"] = usual_radiative(symbol, elements)
        if has_models:
            atoms[symbol] = modelfile.read_isotope(symbol, entry, constants | {"entry": written})
        else:
            atoms[symbol] = _read_atom(symbol, entry.get("series", {}), constants, base.get(symbol))
    return atoms


def _read_atom(symbol: str, series: Entry, constants: Entry, base: AnyAtom | None) -> Atom:
    if not isinstance(base, Atom):
        if "rydberg" not in constants or not series:
            raise InputError(f"{symbol} is a new atom, and needs the keys 'rydberg' and 'series'.")
        base = Atom(symbol, RYDBERG, ())
    read = []
    for term, entry in series.items():
        try:
            read.append(check_series(_read_series(term, entry)))
        except InputError as error:
            raise InputError(f"{symbol} {term[:40]}: {error}") from None
    return replace(base, **constants).with_series(*read)


def _read_series(term: str, entry: Entry) -> Series:
    if ("ritz" in entry) == ("defects" in entry):
        raise InputError("Give either ritz or defects.")
    if "fitted" in entry:
        first, last = entry["fitted"] = tuple(map(int, entry["fitted"]))
        if first > last:
            raise InputError("fitted must be [first n, last n].")
        entry.setdefault("lowest", first)
    if "lowest" not in entry:
        raise InputError("Give lowest or fitted, so that no sum runs below the data.")
    entry["lowest"] = whole(entry["lowest"], "lowest", 1, N_MAX)
    if "perturber" in entry:
        entry["perturber"] = Perturber(**entry["perturber"])
    return Series(parse_term(term), **entry)


def _read_radiative(entry: Entry) -> Radiative:
    low = []
    for name, level in entry.get("low", {}).items():
        n, _, term = name.partition(" ")
        if n not in map(str, range(1, N_MIN)):
            raise InputError(f"A low level is named like '5 P3/2', not {shown(name)}.")
        dipoles = _by_term(level.get("dipoles", {}))
        low.append(LowLevel(int(n), parse_term(term), level["energy"], dipoles))
    read: Entry = entry | {"decay": _by_term(entry.get("decay", {})), "low": tuple(low)}
    return Radiative(**read, entry=entry)


def _by_term(values: dict[str, float]) -> tuple[tuple[Term, float], ...]:
    return tuple((parse_term(term), value) for term, value in values.items())


def check_series(series: Series) -> Series:
    """`series`, if its levels are bound and in order and its errors make sense."""
    size = len(series.ritz)
    errors = series.uncertainties
    covariance = series.covariance
    if errors is not None and len(errors) != size:
        raise InputError("uncertainties needs one number for each of ritz.")
    if covariance is not None:
        square = size and [len(row) for row in covariance] == [size] * size
        if not square or not np.allclose(covariance, np.transpose(covariance), atol=0):
            raise InputError("covariance must be a symmetric matrix with a row for each of ritz.")
    try:
        with np.errstate(all="ignore"):
            moved = [s.nu for s in (series, *(series.variations or {}).values())]
    except np.linalg.LinAlgError:
        raise InputError("covariance must be positive definite.") from None
    for i, every in enumerate(moved):
        nu = every[series.lowest : series.highest + 1]
        if not (nu[0] > 0.5 and nu[-1] < N_TOP + 2 and (np.diff(nu) > 0).all()):
            cause = "Within their uncertainties, the" if i else "The"
            raise InputError(
                f"{cause} quantum defects do not give bound levels whose energy rises with n, "
                f"from n = {series.lowest} on. Check them, or start at a higher n."
            )
    return series


def dumps(name: str, based_on: str | None, atoms: Iterable[AnyAtom], elements: Atoms) -> str:
    """The text of a data file that holds `atoms` in full, in the oldest format that can."""
    import tomli_w

    def filled(record: Any, names: Iterable[str]) -> Entry:
        return {k: getattr(record, k) for k in names if getattr(record, k) not in (None, "", ())}

    def series_entry(series: Series) -> Entry:
        extra = {"perturber": series.perturber._asdict()} if series.perturber else {}
        return filled(series, (x.name for x in fields(Series) if x.name != "term")) | extra

    entries = {}
    for atom in atoms:
        entry = filled(atom, OF_ANY_ATOM)
        if isinstance(atom, Isotope):
            entry = atom.entry | entry
        else:
            entry["series"] = {str(series.term): series_entry(series) for series in atom.series}
        if atom.radiative != usual_radiative(atom.symbol, elements):
            entry["radiative"] = atom.radiative.entry
        entries[atom.symbol] = entry
    version = max((FORMAT_OF_KEY.get(key, 1) for x in entries.values() for key in x), default=1)
    head = {"format": version, "name": name} | ({"based_on": based_on} if based_on else {})
    return tomli_w.dumps(head | {"atoms": entries})


def require_new(path: Path, overwrite: bool) -> None:
    if not flag(overwrite, "overwrite") and path.exists():
        raise InputError(f"{path} exists. Choose another name, or ask to overwrite it.")


def write_whole(path: str | os.PathLike[str], content: str | bytes, overwrite: bool) -> None:
    """Write `content` beside `path` and then rename it, so that half a file is never left.

    A file that exists keeps its mode, and a symbolic link keeps leading to it.
    """
    path = Path(path)
    require_new(path, overwrite)
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{target.name}.{os.getpid()}.part"
    try:
        try:
            with open(draft, "wb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
