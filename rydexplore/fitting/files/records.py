"""A table that is written as JSON."""

import json
from typing import Any

from ...common.errors import InputError
from .workbook import Numbered

MAX_COLUMNS = 100


def rows(text: str) -> Numbered:
    """Each record with its number, as cells between tabs, under a header with the number 0.

    The list is empty if `text` is not JSON.

    >>> rows('[{"n": 20, "E": 45540.2}]')
    [(0, 'n\\tE'), (1, '20\\t45540.2')]
    """
    document = _parse(text)
    if document is None:
        return []
    records = _records(document)
    if all(isinstance(record, list) for record in records):
        return [(i, _line(record)) for i, record in enumerate(records, start=1)]
    records = [record if isinstance(record, dict) else {} for record in records]
    names = list(dict.fromkeys(name for record in records for name in record))[:MAX_COLUMNS]
    table = [names, *([record.get(name) for name in names] for record in records)]
    return list(enumerate(map(_line, table)))


def _parse(text: str) -> Any:
    """One JSON document, or one on each line."""
    start = "".join(text[:200].split())
    if not start.startswith(("{", "[{", "[[")):
        return None
    problem = ""
    for attempt in (text, "[" + ",".join(text.strip().splitlines()) + "]"):
        try:
            return json.loads(attempt, parse_float=str, parse_int=str)  # keep every digit
        except (ValueError, RecursionError) as error:
            problem = problem or str(error)
    if start.startswith(('{"', '[{"')):
        raise InputError(f"The file starts as JSON does, but is not valid JSON: {problem}.")
    return None


def _records(document: Any) -> list[Any]:
    """From a list of records, an object that holds one, or an object of columns."""
    if isinstance(document, list):
        return document
    lists = {name: value for name, value in document.items() if isinstance(value, list) and value}
    tables = [value for value in lists.values() if isinstance(value[0], dict | list)]
    if len(tables) == 1:
        return tables[0]
    if lists and not tables and len({len(value) for value in lists.values()}) == 1:
        return [dict(zip(lists, values)) for values in zip(*lists.values())]
    raise InputError(
        'The JSON file must hold one list of records, such as [{"n": 20, "energy": 45540.2}, …].'
    )


def _line(cells: list[Any]) -> str:
    texts = ("" if x is None else "…" if isinstance(x, dict | list) else str(x) for x in cells)
    return "\t".join(" ".join(text.split()) for text in texts)
