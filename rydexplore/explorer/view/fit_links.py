"""An entry of the user's own data as the text of a link parameter. docs/links.md has the format."""

import base64
import inspect
import json
import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote_plus

import numpy as np

from ...common.errors import InputError
from ...datasets.modelfile import Entry
from ...datasets.sets import BEST, DataSet, parse_atom
from ...one_atom.terms import parse_term
from .calls import Keywords, evaluate
from .fits import OwnData, laid_over, symmetric

# In characters of a link. Web servers take about 8000, and a Binder link encodes each twice.
MAX_ONE = 1000
MAX_ALL = 3000
TERMS_BY_COUNT = {2: 1, 5: 2, 9: 3}  # k coefficients, and the k(k + 1)/2 of their covariance
KEYS = inspect.getfullargspec(DataSet.with_series).kwonlyargs
DOUBLES = "<f8"
_NUMBERS = re.compile(r"(\d{1,4})-(\d{1,4}) ([\w-]+) ?", re.ASCII)


def texts(fits: Sequence[OwnData]) -> list[str]:
    """An entry that cannot travel is only named, so that it arrives as missing."""
    found = []
    room = MAX_ALL
    for entry in fits:
        text = _whole(entry)
        if (size := len(quote_plus(text))) > min(MAX_ONE, room):
            text = _name(entry)
        else:
            room -= size
        found.append(text)
    return found


def left_behind(fits: Sequence[OwnData]) -> list[OwnData]:
    return [entry for entry, text in zip(fits, texts(fits)) if text == _name(entry)]


def _name(entry: OwnData) -> str:
    return f"{entry.atom} {entry.series}".strip()


def _whole(entry: OwnData) -> str:
    keys = dict(entry.keys)
    parts = [_name(entry)]
    if {"covariance", "fitted"} <= keys.keys() and len(keys["ritz"]) in TERMS_BY_COUNT.values():
        ritz = keys.pop("ritz")
        covariance = np.array(keys.pop("covariance"))
        numbers = np.array([*ritz, *covariance[np.tril_indices(len(ritz))]], DOUBLES)
        first, last = keys.pop("fitted")
        parts += [
            f"{first}-{last}",
            base64.urlsafe_b64encode(numbers.tobytes()).decode().rstrip("="),
        ]
    if keys:
        parts.append(json.dumps(keys, separators=(",", ":"), ensure_ascii=False))
    return " ".join(parts)


def read(text: str) -> tuple[OwnData, str]:
    """The entry; and if that is missing, why."""
    atom, series, rest = (*text.strip().split(" ", 2), "", "")[:3]
    entry = OwnData("")
    if not atom:
        return entry, "It was cut short, and own data may be missing."
    try:
        entry = OwnData(parse_atom(atom))
        entry = OwnData(entry.atom, series and str(parse_term(series)))
        if not rest:
            return entry, f"It was made with own data for {entry.title}, which it does not hold."
        whole = OwnData(entry.atom, entry.series, _keys(rest))
        evaluate(laid_over(BEST, [whole]))
        return whole, ""
    except InputError as error:
        return entry, f"Its own data for {entry.title} cannot be used. {str(error)[:200]}"


def _keys(text: str) -> Keywords:
    if len(text) > MAX_ONE:
        raise InputError(f"They have over {MAX_ONE} characters.")
    keys: Entry = {}
    try:
        if found := _NUMBERS.match(text):
            keys = _coefficients(found[3]) | {"fitted": (int(found[1]), int(found[2]))}
            text = text[found.end() :]
        keys |= {name: _frozen(value) for name, value in json.loads(text or "{}").items()}
        hash(tuple(keys.values()))
    except (ValueError, KeyError, AttributeError, TypeError, RecursionError):
        raise InputError("The link is damaged there, or was cut short.") from None
    if "ritz" not in keys or not keys.keys() <= set(KEYS):
        raise InputError(f"They need ritz, and can have only these keys: {' '.join(KEYS)}.")
    return tuple(sorted(keys.items()))


def _coefficients(text: str) -> Entry:
    numbers = np.frombuffer(base64.urlsafe_b64decode(text + "=="), DOUBLES)
    terms = TERMS_BY_COUNT[len(numbers)]
    if not np.isfinite(numbers).all():
        raise ValueError
    lower = np.zeros((terms, terms))
    lower[np.tril_indices(terms)] = numbers[terms:]
    return {"ritz": tuple(numbers[:terms].tolist()), "covariance": symmetric(lower)}


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
