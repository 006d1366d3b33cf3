"""Calls to the public API, kept as values.

A panel describes its plot as a `Call`. The same value is evaluated to draw it, compared to skip a
plot whose inputs did not change, and printed for "Show code", so the three cannot disagree.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from ...common import cache
from ...common.errors import InputError

Keywords = tuple[tuple[str, Any], ...]  # the items of a dict, which can be hashed
MODULES = {"rx": "rydexplore", "np": "numpy"}
ATTEMPT = "<attempt>"


@dataclass(frozen=True)
class Upload:
    """A user's file: its bytes when evaluated, and its name in code."""

    name: str
    content: bytes = field(repr=False)


@dataclass(frozen=True)
class Call:
    """`owner.name(*args, **kwargs)`, or with `args` None the attribute `owner.name`."""

    owner: "Call | Callable[..., Any] | None"
    name: str
    args: tuple[Any, ...] | None = None
    kwargs: Keywords = ()

    def call(self, method: str, /, *args: Any, **kwargs: Any) -> "Call":
        """Call a method of this value. Keywords that are None or empty are left out."""
        given = tuple((k, v) for k, v in kwargs.items() if v is not None and v != ())
        return Call(self, method, args, given)

    def get(self, attribute: str) -> "Call":
        return Call(self, attribute)

    def inputs(self) -> Iterator["Call"]:
        """The calls among the arguments."""
        yield from _calls_in((*(self.args or ()), *(value for _, value in self.kwargs)))


Needs = tuple[Call, ...]  # what must be computed before something can be shown
RX = Call(None, "rx")
NP = Call(None, "np")
PLOTS = RX.get("plots")

_so_far: dict[Call, Any] = {}


def _calls_in(value: Any) -> Iterator[Call]:
    if isinstance(value, Call):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from _calls_in(item)


def made_by(function: Callable[..., Any], *args: Any) -> Call:
    """A call to a function that is not public, such as one that makes a picture."""
    return Call(function, "__call__", args)


def attempt(call: Call) -> Call:
    """A call whose value is that of `call`, or the `InputError` that it raises."""
    return Call(call, ATTEMPT)


def is_ready(call: Call) -> bool:
    return cache.has(call)


def set_so_far(call: Call, value: Any) -> None:
    """Only that of the latest call is kept."""
    _so_far.clear()
    _so_far[call] = value


def so_far(call: Call) -> Any:
    """The call itself, if it is ready. Or else what it has found so far, which may be None."""
    partial = _so_far.get(call)
    return call if is_ready(call) else partial


def evaluate(value: Any) -> Any:
    """The value, with every `Call` and `Upload` in it replaced by its result."""
    if isinstance(value, tuple):
        return tuple(map(evaluate, value))
    if isinstance(value, Upload):
        return value.content
    if not isinstance(value, Call):
        return value
    if value.owner is None:
        return import_module(MODULES[value.name])
    return cache.recall(value, lambda: run(value))


def run(call: Call, **extra: Any) -> Any:
    """Make the call itself, or get the attribute, afresh, with `extra` keywords."""
    if call.name == ATTEMPT:
        try:
            return evaluate(call.owner)
        except InputError as error:
            return error.with_traceback(None)  # which would keep large arrays alive
    function = getattr(evaluate(call.owner), call.name)
    if call.args is None:
        return function
    return function(*evaluate(call.args), **{k: evaluate(v) for k, v in call.kwargs}, **extra)


def script(calls: list[Call]) -> str:
    """Python that makes `calls`, with a variable for each result on the way."""
    names: dict[Call, str] = {}
    lines: list[str] = []

    def spell(value: Any) -> str:
        if isinstance(value, tuple):
            return f"[{', '.join(map(spell, value))}]"
        if isinstance(value, Upload):
            return repr(value.name)
        if not isinstance(value, Call):
            return repr(value)
        if value.owner is None:
            return value.name
        if value.args is None or value.owner == NP:
            return expression(value)
        if value not in names:
            text = expression(value)
            stem = _VARIABLES.get(value.name, value.name)
            taken = sum(name.rstrip("0123456789") == stem for name in names.values())
            names[value] = f"{stem}{taken + 1 if taken else ''}"
            lines.append(f"{names[value]} = {text}")
        return names[value]

    def expression(call: Call) -> str:
        target = f"{spell(call.owner)}.{call.name}"
        if call.args is None:
            return target
        arguments = [*map(spell, call.args), *(f"{k}={spell(v)}" for k, v in call.kwargs)]
        return f"{target}({', '.join(arguments)})"

    for call in calls:
        text = expression(call)
        lines.append(text if call.owner == PLOTS else f"print({text})")
    imports = ["import matplotlib.pyplot as plt", "import numpy as np", "import rydexplore as rx"]
    return "\n".join([*imports, "", *lines, "plt.show()", ""])


_VARIABLES = {
    "Pair": "pair",
    "load_dataset": "data",
    "with_defect": "data",
    "with_series": "data",
    "with_atom_from": "data",
    "fit_levels": "fit",
    "potential": "curve",
    "perturbative_curves": "curve",
    "angle_scan": "angles",
    "c6_map": "grid",
    "Level": "level",
    "level_diagram": "diagram",
    "in_fields": "lab",
    "distance_scan": "scan",
    "excitation_map": "around",
    "gate_scan": "scan",
    "field_scan": "scan",
}
