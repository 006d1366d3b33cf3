"""The data file: TOML, the same for built-in and saved data sets. See docs/data.md."""

import os
import re
import shutil
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, flag, number, shown, whole
from ..one_atom.isotope import Isotope
from ..one_atom.radiative import Radiative
from ..one_atom.ritz import Atom
from ..one_atom.series import N_MAX, N_TOP, Perturber, Series
from ..one_atom.terms import parse_term
from ..units import RYDBERG
from . import modelfile, radiativefile, values
from .elements import SYMBOLS

AnyAtom = Atom | Isotope
# Each format only adds keys, so it reads the earlier ones as they are. The second adds `models` and
# `core_polarizability`, the third `radiative`, and the fourth an isotope's `uncertainties`.
FORMATS = (1, 2, 3, 4)
FORMAT_OF_KEY = {"models": 2, "core_polarizability": 2, "radiative": 3, "uncertainties": 4}
MAX_BYTES = 1_000_000
MAX_SERIES = 300  # in one file
MAX_TERMS = 20  # Rydberg-Ritz coefficients of one series
MAX_DEPTH = 12  # of brackets, and of the parts of a dotted key
MAX_WORD = 100  # characters of a number or a bare key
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


def _check_shape(text: str) -> None:
    """Refuse what would take the TOML parser more than linear time, or exhaust its stack."""
    bare = _STRING_OR_COMMENT.sub("s", text)
    if max(map(len, re.findall(r"[\w+-]+", bare)), default=0) > MAX_WORD:
        raise InputError(f"The data file has a number or key of over {MAX_WORD} characters.")
    if max(piece.count(".") for piece in re.split(r"[\n=,]", bare)) >= MAX_DEPTH:
        raise InputError(f"The data file has a dotted key of over {MAX_DEPTH} parts.")
    steps = [1 if bracket in "[{" else -1 for bracket in re.findall(r"[][{}]", bare)]
    if np.cumsum([0, *steps]).max() > MAX_DEPTH:
        raise InputError(f"The data file nests brackets more than {MAX_DEPTH} deep.")


def parse(content: bytes) -> dict[str, Any]:
    """The TOML document, with its top level checked."""
    check_size(content)
    try:
        text = content.decode("utf-8-sig")
        _check_shape(text)
        document = tomllib.loads(text)
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"This is not a data file (TOML, in UTF-8): {error}.") from None
    if document.get("format") not in FORMATS:
        raise InputError(
            f"The data file has format {shown(document.get('format'))}, and this release reads "
            "format = 1 to 4. A higher format needs a newer rydexplore."
        )
    values.keys(document, "The data file", "format name based_on atoms", required="name")
    for key in ("name", "based_on"):
        values.text(document.get(key, ""), key)
    return document


def usual_radiative(symbol: str, elements: Mapping[str, AnyAtom]) -> Radiative:
    """The constants of an atom's element among `elements`, which all its isotopes share."""
    element = elements.get(symbol.lstrip("0123456789"))
    return element.radiative if element else Radiative()


def read_atoms(
    document: Mapping[str, Any], base: Mapping[str, AnyAtom], elements: Mapping[str, AnyAtom]
) -> dict[str, AnyAtom]:
    """`base`, with the document's atoms and series laid over it. Models replace a whole atom.

    An atom without a table `radiative` takes that of its element.
    """
    atoms, count = dict(base), 0
    for symbol, entry in values.table(document.get("atoms", {}), "atoms").items():
        has_models = "models" in values.table(entry, symbol[:40])
        if (re.sub(r"^[1-9]\d{0,2}", "", symbol) if has_models else symbol) not in SYMBOLS:
            raise InputError(f"[atoms.{symbol[:40]}] does not name an element by its symbol.")
        parts = entry.get("models" if has_models else "series")
        count += len(parts) if isinstance(parts, list | dict) else 0
        if count > MAX_SERIES:
            raise InputError(f"A data file holds up to {MAX_SERIES} series.")
        constants = _constants(entry)
        if "radiative" not in entry:
            constants["radiative"] = usual_radiative(symbol, elements)
        if has_models:
            atoms[symbol] = modelfile.read_isotope(symbol, entry, constants)
        else:
            atoms[symbol] = _read_atom(symbol, entry, constants, base.get(symbol))
    return atoms


def changed_atom(symbol: str, entry: dict[str, Any], start: Atom | None) -> Atom:
    """`start`, or a new atom, with one table of a data file laid over it."""
    return _read_atom(symbol, entry, _constants(entry), start)


def _constants(entry: dict[str, Any]) -> dict[str, Any]:
    fields: dict[str, Any] = {k: values.text(entry[k], k) for k in ("name", "core") if k in entry}
    if "rydberg" in entry:
        fields["rydberg"] = check_rydberg(entry["rydberg"])
    if "limit" in entry:
        fields["limit"] = number(entry["limit"], "limit (cm⁻¹)", 0, 1e6)
    if "isotopes" in entry:
        masses = values.items(entry["isotopes"], "isotopes")
        fields["isotopes"] = tuple(whole(a, "An isotope", 1, 300) for a in masses)
    if "core_polarizability" in entry:
        both = values.floats(entry["core_polarizability"], "core_polarizability")
        if len(both) != 2 or not 0 <= min(both) <= max(both) <= 1e4:
            raise InputError("core_polarizability must be [dipole, quadrupole], from 0 to 10⁴ a.u.")
        fields["core_polarizability"] = both
    if "radiative" in entry:
        fields["radiative"] = radiativefile.read(entry["radiative"])
    return fields


def _read_atom(
    symbol: str, entry: dict[str, Any], constants: dict[str, Any], base: AnyAtom | None
) -> Atom:
    known = "name core isotopes rydberg limit core_polarizability radiative series"
    values.keys(entry, symbol, known, "" if isinstance(base, Atom) else "rydberg series")
    series = []
    for term, record in values.table(entry.get("series", {}), f"{symbol} series").items():
        try:
            series.append(_read_series(term, record))
        except InputError as error:
            raise InputError(f"{symbol} {term[:40]}: {error}") from None
    start = base if isinstance(base, Atom) else Atom(symbol, RYDBERG, ())
    atom = replace(start, **constants).with_series(*series)
    if not atom.series:
        raise InputError(f"{symbol} has no series.")
    return atom


def check_rydberg(value: Any) -> float:
    return number(value, "The Rydberg constant (cm⁻¹)", 0.999 * RYDBERG, 1.000001 * RYDBERG)


def _read_series(term: str, entry: Any) -> Series:
    known = "ritz defects perturber uncertainties covariance fitted lowest estimate sources"
    values.keys(entry, "The series", known)
    if ("ritz" in entry) == ("defects" in entry):
        raise InputError("Give either ritz or defects.")
    fields: dict[str, Any] = {
        key: values.floats(entry[key], key)
        for key in ("ritz", "defects", "uncertainties")
        if key in entry
    }
    if "covariance" in entry:
        rows = values.items(entry["covariance"], "covariance")
        fields["covariance"] = tuple(values.floats(row, "covariance") for row in rows)
    if "fitted" in entry:
        ends = [whole(n, "fitted", 1, 1000) for n in values.items(entry["fitted"], "fitted")]
        if len(ends) != 2 or ends[0] > ends[1]:
            raise InputError("fitted must be [first n, last n].")
        fields["fitted"] = tuple(ends)
    elif "lowest" not in entry:
        raise InputError("Give lowest or fitted, so that no sum runs below the data.")
    if "perturber" in entry:
        names = " ".join(Perturber._fields)
        values.keys(entry["perturber"], "perturber", names, required=names)
        fields["perturber"] = Perturber(**{k: number(v, k) for k, v in entry["perturber"].items()})
    lowest = entry["lowest"] if "lowest" in entry else entry["fitted"][0]
    return check_series(
        Series(
            parse_term(term),
            whole(lowest, "lowest", 1, N_MAX),
            estimate=values.text(entry.get("estimate", ""), "estimate"),
            sources=values.texts(entry.get("sources", []), "sources"),
            **fields,
        )
    )


def check_series(series: Series) -> Series:
    """`series`, if its levels are bound and in order and its errors make sense."""
    size = len(series.ritz)
    if size > MAX_TERMS:
        raise InputError(f"ritz has {size} terms, and the limit is {MAX_TERMS}.")
    errors, covariance = series.uncertainties, series.covariance
    if errors is not None and (len(errors) != size or min(errors) < 0):
        raise InputError("uncertainties needs one number, zero or more, for each of ritz.")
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


def dumps(
    name: str, based_on: str | None, atoms: Iterable[AnyAtom], elements: Mapping[str, AnyAtom]
) -> str:
    """The text of a data file that holds `atoms` in full, in the oldest format that can."""
    import tomli_w

    def filled(record: Any, names: Iterable[str]) -> dict[str, Any]:
        return {k: getattr(record, k) for k in names if getattr(record, k) not in (None, "", ())}

    def series_entry(series: Series) -> dict[str, Any]:
        extra = {"perturber": series.perturber._asdict()} if series.perturber else {}
        return filled(series, (x.name for x in fields(Series) if x.name != "term")) | extra

    entries = {}
    for atom in atoms:
        entry = filled(
            atom, ("rydberg", "name", "core", "isotopes", "limit", "core_polarizability")
        )
        if isinstance(atom, Isotope):
            entry |= modelfile.isotope_entry(atom)
        else:
            entry["series"] = {str(series.term): series_entry(series) for series in atom.series}
        if atom.radiative != usual_radiative(atom.symbol, elements):
            entry["radiative"] = radiativefile.record(atom.radiative)
        entries[atom.symbol] = entry
    version = max((FORMAT_OF_KEY.get(key, 1) for x in entries.values() for key in x), default=1)
    head = {"format": version, "name": name} | ({"based_on": based_on} if based_on else {})
    return tomli_w.dumps(head | {"atoms": entries})


def write_whole(path: str | os.PathLike[str], content: str | bytes, overwrite: bool) -> None:
    """Write `content` beside `path` and then rename it, so that half a file is never left.

    A file that exists keeps its mode, and a symbolic link keeps leading to it.
    """
    path = Path(path)
    if not flag(overwrite, "overwrite") and path.exists():
        raise InputError(f"{path} exists. Choose another name, or ask to overwrite it.")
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
