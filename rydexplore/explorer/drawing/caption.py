"""The settings behind a plot, in words. They are read from its `Call`, so none can be forgotten.

Every argument of every call on the way to the plot is a setting, given or not, unless it only says
how to draw. One that has no words here is written as it stands.
"""

import inspect
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ...api.drive import Drive
from ...api.fields import InFields
from ...api.level import Level
from ...api.pair import Pair
from ...common.text import fraction
from ...datasets.sets import DataSet
from ...datasets.states import parse_state
from ...one_atom.terms import parse_term
from ..view.calls import NP, Call, Upload, evaluate
from ..view.named import level_symbol

Arguments = dict[str, Any]  # of a call, by their names
Settings = dict[str, str]  # the words, by what they are about

CLASSES = {"Pair": Pair, "Level": Level, "in_fields": InFields, "drive": Drive}
CLASSES |= dict.fromkeys(("load_dataset", "with_defect", "with_series", "with_atom_from"), DataSet)
ALONG_N = {"scan", "resonances", "c6_map", "gate_scan"}  # the pair's own n is no setting
FROM_PRODUCT = {"drive", "gate_scan"}  # these start from |a b⟩, whatever the symmetry
COMPARED = "others", "branches"  # curves with settings of their own
HOW_TO_DRAW = (
    "self ax scale scaled window labels count with_c6 every_l atoms name min_efield max_efield"
)
IN_A_NAME = "a", "b", "K", "omega", "dataset"  # which the legend has anyway

WORDS: dict[str, Callable[[Any], str]] = {
    "n": "n = {:g}".format,
    "at": lambda x: "marked at {:g}, {:g}".format(*x),
    "K": lambda x: f"K = {fraction(x)}",
    "omega": lambda x: f"Ω = {fraction(x)}",
    "m": lambda x: f"M = {fraction(x)}",
    "m1": lambda x: f"M1 = {fraction(x)}",
    "m2": lambda x: f"M2 = {fraction(x)}",
    "symmetry": lambda x: f"ab {'+' if x > 0 else '−'} ba",
    "rank": "intermediate pair {}".format,
    "part": {"c6": "all of C6", "direct": "direct part", "exchange": "exchange part"}.__getitem__,
    "theta_deg": "θ = {:.10g}°".format,
    "r": "R = {:.10g} µm".format,
    "efield": "E = {:.10g} V/cm".format,
    "bfield": "B = {:.10g} G".format,
    "rabi_mhz": "Rabi frequency {:.10g} MHz".format,
    "detuning_mhz": "Δ = {:.10g} MHz".format,
    "hold": lambda x: f"same {'laser power' if x == 'power' else 'Rabi frequency'} at each n",
    "temperature": "{:.10g} K".format,
    "noise_mhz": "noise {:.10g} MHz".format,
    "stray_mv_cm": "stray field {:.10g} mV/cm".format,
    "spread_um": "spread of R {:.10g} µm".format,
    "lifetime_us": "own lifetime {:.3g} µs".format,
    "quadrupole": lambda x: "every multipole" if x else "dipoles only",
    "tolerance": "tolerance {:g}".format,
    "min_effect": "effects above {:g}".format,
}


def settings(call: Call) -> Settings:
    """Of a plot's own curves, or of one result. The data come last."""
    chain = list(_chain(call))
    methods = {step.name for step in chain}
    found = Settings()
    data = Settings()
    for step in chain:
        arguments = _arguments(step)
        if CLASSES.get(step.name) is DataSet:
            data |= _of_data(step.name, arguments)
            continue
        if isinstance(name := arguments.pop("dataset", None), str):
            data["dataset"] = f"data set {name}"
        if step.name in ("Pair", "Level"):
            found |= _of_states(arguments, methods)
        else:
            found |= _in_words(arguments)
        if step.name == "field_scan" and "self" in arguments:  # and not the plot of that name
            del found["efield" if arguments["bfield"] is None else "bfield"]  # it is the axis
        if step.name == "gate_scan" and "hold" in arguments:  # and not the plot of that name
            at_own_n = f" at {_level(_arguments(_pair_of(step))['a'])}"
            if arguments["hold"] == "power":
                found["rabi_mhz"] += at_own_n
            if arguments["lifetime_us"]:
                found["lifetime_us"] += at_own_n
    if "n" in found and (first := next((x for x in chain if x.name == "Pair"), None)):
        found["n"] = _level(_arguments(first)["a"])[0] + found["n"][1:]  # n, or ν
    return found | data


def telling_apart(own: Call, others: Sequence[Call]) -> tuple[str, ...]:
    """For each of the other results, the settings that are not the same for all."""
    if not others:
        return ()
    every = [settings(call) for call in (own, *others)]

    def tells(name: str, one: Settings, other: Settings) -> bool:
        """The name of a data set already says whether it has any fit, or any what-if."""
        kind = name.partition(":")[0]
        is_comparable = kind not in ("own", "what if") or any(x.startswith(kind) for x in other)
        return name not in IN_A_NAME and is_comparable and one[name] != other.get(name)

    labels = tuple(
        ", ".join(words for name, words in one.items() if any(tells(name, one, x) for x in every))
        for one in every[1:]
    )
    return labels if any(labels) else ()


def _pair_of(call: Call) -> Call:
    return next(step for step in _chain(call) if step.name == "Pair")


def _chain(call: Call) -> Iterator[Call]:
    """The calls that lead to this one, and then itself."""
    if call.args is None or call.owner == NP:
        return
    if isinstance(call.owner, Call):
        yield from _chain(call.owner)
    own = tuple(item for item in call.kwargs if item[0] not in COMPARED)
    for argument in Call(None, "", call.args, own).inputs():
        yield from _chain(argument)
    yield call


def _arguments(call: Call) -> Arguments:
    """By name, with the defaults. Nothing is computed for it."""
    assert isinstance(call.owner, Call) and call.args is not None
    kind = CLASSES.get(call.owner.name)
    function = getattr(kind or evaluate(call.owner), call.name)
    positional = (None, *call.args) if kind else call.args
    bound = inspect.signature(function).bind(*positional, **dict(call.kwargs))
    bound.apply_defaults()
    return dict(bound.arguments)


def _in_words(arguments: Arguments) -> Settings:
    found = {}
    for name, value in arguments.items():
        if isinstance(value, Call) and value.name == "radians" and value.args:
            name = f"{name}_deg"
            value = value.args[0]
        if name in (*HOW_TO_DRAW.split(), *COMPARED) or value is None or _is_an_axis(value):
            continue
        if name in WORDS:
            found[name] = WORDS[name](value).replace("-", "−")
        elif name == "levels":
            found[name] = value.name if isinstance(value, Upload) else "pasted levels"
        else:
            found[name] = f"{name} = {value}"
    return found


def _is_an_axis(value: Any) -> bool:
    """Or a result, which speaks for itself."""
    parts = value if isinstance(value, tuple) else (value,)
    return all(isinstance(part, Call | range) for part in parts)


def _level(name: str) -> str:
    state = parse_state(name)
    return f"{level_symbol(state.series)} = {state.n:g}"


def _of_states(arguments: Arguments, methods: set[str]) -> Settings:
    """The title of a plot names the atoms and their series."""
    a = arguments.get("a") or arguments["state"]
    b = arguments.get("b")
    found = {}
    if not methods & ALONG_N:
        found["a"] = _level(a)
        found |= {"b": f"atom 2 at {_level(b)}"} if b else {}
    if b and parse_state(a).atom == parse_state(b).atom and not methods & FROM_PRODUCT:
        found["symmetry"] = WORDS["symmetry"](arguments["symmetry"])
    return found


def _of_data(method: str, arguments: Arguments) -> Settings:
    if method == "load_dataset":
        return {"dataset": f"data set {arguments['source']}"}
    if method == "with_atom_from":
        return {f"own: {arguments['atom']}": f"{arguments['atom']} from {arguments['source'].name}"}
    series = f"{arguments['atom']} {parse_term(arguments['series']).symbol}"
    if method == "with_defect":
        return {f"what if: {series}": f"δ0 of {series} set to {arguments['delta0']:.10g}"}
    return {f"own: {series}": f"own {series} with δ0 = {arguments['ritz'][0]:.7g}"}
