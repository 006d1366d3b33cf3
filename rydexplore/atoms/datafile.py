"""The data file: TOML, the same for built-in and saved data sets. See docs/data.md."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, number, shown, whole
from ..units import RYDBERG
from .elements import SYMBOLS
from .series import N_MAX, N_TOP, Atom, Perturber, Series
from .terms import parse_term

FORMAT = 1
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
    if document.get("format") != FORMAT:
        raise InputError(
            f"The data file has format {shown(document.get('format'))}, and this release reads "
            f"format = {FORMAT}. A higher format needs a newer rydexplore."
        )
    _keys(document, "The data file", "format name based_on atoms", required="name")
    for key in ("name", "based_on"):
        _text(document.get(key, ""), key)
    return document


def read_atoms(document: Mapping[str, Any], base: Mapping[str, Atom]) -> dict[str, Atom]:
    """`base`, with the document's atoms and series laid over it."""
    atoms, count = dict(base), 0
    for symbol, entry in _table(document.get("atoms", {}), "atoms").items():
        if symbol not in SYMBOLS:
            raise InputError(f"[atoms.{symbol}] does not name an element by its symbol.")
        required = "" if symbol in base else "rydberg series"
        _keys(entry, symbol, "name core isotopes rydberg limit series", required)
        fields: dict[str, Any] = {k: _text(entry[k], k) for k in ("name", "core") if k in entry}
        if "rydberg" in entry:
            fields["rydberg"] = check_rydberg(entry["rydberg"])
        if "limit" in entry:
            fields["limit"] = number(entry["limit"], "limit (cm⁻¹)", 0, 1e6)
        if "isotopes" in entry:
            masses = _list(entry["isotopes"], "isotopes")
            fields["isotopes"] = tuple(whole(a, "An isotope", 1, 300) for a in masses)
        series = []
        count += len(_table(entry.get("series", {}), f"{symbol} series"))
        if count > MAX_SERIES:
            raise InputError(f"A data file holds up to {MAX_SERIES} series.")
        for term, values in entry.get("series", {}).items():
            try:
                series.append(_read_series(term, values))
            except InputError as error:
                raise InputError(f"{symbol} {term[:40]}: {error}") from None
        atom = replace(base.get(symbol) or Atom(symbol, RYDBERG, ()), **fields)
        atoms[symbol] = atom.with_series(*series)
        if not atoms[symbol].series:
            raise InputError(f"{symbol} has no series.")
    return atoms


def check_rydberg(value: Any) -> float:
    return number(value, "The Rydberg constant (cm⁻¹)", 0.999 * RYDBERG, 1.000001 * RYDBERG)


def _read_series(term: str, entry: Any) -> Series:
    known = "ritz defects perturber uncertainties covariance fitted lowest estimate sources"
    _keys(entry, "The series", known)
    if ("ritz" in entry) == ("defects" in entry):
        raise InputError("Give either ritz or defects.")
    fields: dict[str, Any] = {
        key: _floats(entry[key], key)
        for key in ("ritz", "defects", "uncertainties")
        if key in entry
    }
    if "covariance" in entry:
        rows = _list(entry["covariance"], "covariance")
        fields["covariance"] = tuple(_floats(row, "covariance") for row in rows)
    if "fitted" in entry:
        ends = [whole(n, "fitted", 1, 1000) for n in _list(entry["fitted"], "fitted")]
        if len(ends) != 2 or ends[0] > ends[1]:
            raise InputError("fitted must be [first n, last n].")
        fields["fitted"] = tuple(ends)
    elif "lowest" not in entry:
        raise InputError("Give lowest or fitted, so that no sum runs below the data.")
    if "perturber" in entry:
        names = " ".join(Perturber._fields)
        _keys(entry["perturber"], "perturber", names, required=names)
        fields["perturber"] = Perturber(**{k: number(v, k) for k, v in entry["perturber"].items()})
    lowest = entry["lowest"] if "lowest" in entry else entry["fitted"][0]
    return check_series(
        Series(
            parse_term(term),
            whole(lowest, "lowest", 1, N_MAX),
            estimate=_text(entry.get("estimate", ""), "estimate"),
            sources=tuple(_text(s, "A source") for s in _list(entry.get("sources", []), "sources")),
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
                f"{cause} quantum defects give no rising series of bound levels from "
                f"n = {series.lowest}. Check them, or start at a higher n."
            )
    return series


def dumps(name: str, based_on: str | None, atoms: Iterable[Atom]) -> str:
    """The text of a data file that holds `atoms` in full."""
    import tomli_w

    def filled(record: Any, *leave_out: str) -> dict[str, Any]:
        items = asdict(record).items()
        return {k: v for k, v in items if v not in (None, "", ()) and k not in leave_out}

    def series_entry(series: Series) -> dict[str, Any]:
        extra = {"perturber": series.perturber._asdict()} if series.perturber else {}
        return filled(series, "term") | extra

    entries = {
        atom.symbol: filled(atom, "symbol")
        | {"series": {str(series.term): series_entry(series) for series in atom.series}}
        for atom in atoms
    }
    head = {"format": FORMAT, "name": name} | ({"based_on": based_on} if based_on else {})
    return tomli_w.dumps(head | {"atoms": entries})


def write_whole(path: str | os.PathLike[str], text: str, overwrite: bool) -> None:
    """Write `text` beside `path` and then rename it, so that half a file is never left."""
    path = Path(path)
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Choose another name, or ask to overwrite it.")
    draft = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        try:
            with open(draft, "w", encoding="utf-8", newline="") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _table(value: Any, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a TOML table.")
    return value


def _keys(table: Any, what: str, known: str, required: str = "") -> None:
    for key in _table(table, what):
        if key not in known.split():
            raise InputError(f"{what} has an unknown key {shown(key)}. Known: {known}.")
    for key in required.split():
        if key not in table:
            raise InputError(f"{what} lacks the key {key!r}.")


def _list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} must be a list, in square brackets.")
    return value


def _floats(value: Any, what: str) -> tuple[float, ...]:
    if not _list(value, what):
        raise InputError(f"{what} is empty.")
    return tuple(number(x, what) for x in value)


def _text(value: Any, what: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{what} must be text, in quotes.")
    return value
