"""Checks on the values of a TOML document."""

from typing import Any

import numpy as np

from ..errors import InputError, number, shown


def table(value: Any, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a TOML table.")
    return value


def keys(value: Any, what: str, known: str, required: str = "") -> None:
    for key in table(value, what):
        if key not in known.split():
            raise InputError(f"{what} has an unknown key {shown(key)}. Known: {known}.")
    for key in required.split():
        if key not in value:
            raise InputError(f"{what} lacks the key {key!r}.")


def items(value: Any, what: str, most: int | None = None) -> list[Any]:
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(value, list | tuple):
        raise InputError(f"{what} must be a list, in square brackets.")
    if most and len(value) > most:
        raise InputError(f"{what} has {len(value)} entries, and the limit is {most}.")
    return list(value)


def floats(value: Any, what: str, most: int | None = None) -> tuple[float, ...]:
    if not items(value, what, most):
        raise InputError(f"{what} is empty.")
    return tuple(number(x, what) for x in value)


def text(value: Any, what: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{what} must be text, in quotes.")
    return value


def texts(value: Any, what: str) -> tuple[str, ...]:
    return tuple(text(x, f"Each of {what}") for x in items(value, what))
