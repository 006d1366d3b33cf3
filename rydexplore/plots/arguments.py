"""A plot refuses what is not its kind of result, before it makes a figure."""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from matplotlib.axes import Axes

from ..common.errors import InputError

F = TypeVar("F", bound=Callable[..., Any])


def checked(plot: F) -> F:
    """Checks each result against its annotation, and quotes the docstring on where to get one."""
    signature = inspect.signature(plot)
    hints = get_type_hints(plot)

    @functools.wraps(plot)
    def with_checks(*args: Any, **kwargs: Any) -> Any:
        for name, value in signature.bind(*args, **kwargs).arguments.items():
            if _names_a_class(hints[name]) and not _is_a(value, hints[name]):
                raise InputError(
                    f"plots.{plot.__name__} cannot take a {type(value).__name__} as {name}. "
                    f"{_described(plot, name)}"
                )
        return plot(*args, **kwargs)

    return with_checks  # type: ignore[return-value]


def _names_a_class(hint: Any) -> bool:
    """One of ours, or the axes. Numbers and words have checks of their own."""
    if parts := get_args(hint):
        return any(map(_names_a_class, parts))
    return hint is Axes or getattr(hint, "__module__", "").startswith("rydexplore")


def _is_a(value: Any, hint: Any) -> bool:
    if get_origin(hint) is Sequence:
        return isinstance(value, list | tuple) and all(_is_a(x, *get_args(hint)) for x in value)
    if get_origin(hint) is tuple:  # a result, and then numbers
        return (
            isinstance(value, list | tuple) and bool(value) and _is_a(value[0], get_args(hint)[0])
        )
    return isinstance(value, hint)


def _described(plot: Callable[..., Any], name: str) -> str:
    lines = (line.strip() for line in (plot.__doc__ or "").splitlines())
    return next((line for line in lines if line.startswith(f"{name}:")), "")
