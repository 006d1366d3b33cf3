"""The rules of docs/code.md, checked on the package's source."""

import ast
import re
import sys
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from itertools import groupby
from pathlib import Path

import pytest

import rydexplore as rx

PACKAGE = Path(rx.__file__).parent
FILES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
}

# From the bottom up. A module imports only from its own layer and from those before it.
LAYERS = [
    "errors headings interrupt latest notes progress signatures tables text units version",
    "solver",
    "one_atom",
    "two_atoms.__init__ two_atoms.coefficients",
    "two_atoms.diagonalized",
    "two_atoms.laboratory",
    "two_atoms.driven",
    "two_atoms.gate",
    "datasets",
    "fitting",
    "pictures",
    "api",
    "plots",
    "explorer",
    "command cli __init__ __main__",
]
OF_PYTHON = {"_asdict", "_fields", "_replace", "_repr_html_"}  # named so, and yet public


def layer_of(module):
    (layer,) = (
        i
        for i, names in enumerate(LAYERS)
        if any(f"{module}.".startswith(f"rydexplore.{name}.") for name in names.split())
    )
    return layer


@cache
def tree_of(module):
    return ast.parse(FILES[module].read_text(encoding="utf-8"))


@cache
def imports_of(module):
    """Every module that it names, even within a function or only for the type checker."""
    found = set()
    for node in ast.walk(tree_of(module)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            for alias in node.names:
                own = (f"{base}.{alias.name}", f"{base}.{alias.name}.__init__", f"{base}.__init__")
                found.add(next((name for name in own if name in FILES), base))
    return found


def own_imports():
    return {module: imports_of(module) & FILES.keys() for module in FILES}


def test_imports_point_one_way():
    edges = [(module, other) for module, others in own_imports().items() for other in others]
    assert ("rydexplore.api.pair", "rydexplore.two_atoms.diagonalized.zero_field") in edges
    assert [(a, b) for a, b in edges if layer_of(a) < layer_of(b)] == []


def test_no_import_comes_back_to_its_module():
    order = list(TopologicalSorter(own_imports()).static_order())  # which refuses a cycle
    assert len(order) == len(FILES) > 100


def test_nothing_below_the_plots_imports_matplotlib_or_widgets():
    below = [module for module in FILES if layer_of(module) < layer_of("rydexplore.plots")]
    libraries = {name.partition(".")[0] for module in below for name in imports_of(module)}
    allowed = {"rydexplore", "numpy", "scipy", "openpyxl", "tomli_w", "tqdm"}
    assert libraries - sys.stdlib_module_names == allowed


def hidden_by_their_class(tree):
    """The names in annotations that the class around them also defines.

    From Python 3.14 on an annotation is read late, and then finds the class's own name.
    """
    hidden = set()
    for body in (node.body for node in ast.walk(tree) if isinstance(node, ast.ClassDef)):
        own = {node.name for node in body if isinstance(node, ast.FunctionDef)}
        values = (x for x in body if isinstance(x, ast.Assign | ast.AnnAssign) and x.value)
        targets = (name for node in values for name in ast.walk(node) if isinstance(name, ast.Name))
        own |= {name.id for name in targets if isinstance(name.ctx, ast.Store)}
        nodes = [node for statement in body for node in ast.walk(statement)]
        annotations = (getattr(x, key, None) for x in nodes for key in ("annotation", "returns"))
        names = (node for x in annotations if x for node in ast.walk(x))
        hidden |= own & {name.id for name in names if isinstance(name, ast.Name)}
    return hidden


@pytest.mark.quick
def test_no_class_hides_a_name_from_its_own_annotations():
    sample = "class A:\n    int = 1\n    def lines(self, n: int, r: float) -> lines.Found: ..."
    assert hidden_by_their_class(ast.parse(sample)) == {"int", "lines"}
    found = {module: hidden_by_their_class(tree_of(module)) for module in FILES}
    assert {module: names for module, names in found.items() if names} == {}


def private_names_of_others(tree):
    """The private names that a module uses, by attribute, import or string, and does not define."""
    used, own = set(), set(OF_PYTHON)
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            is_own = isinstance(node.value, ast.Name) and node.value.id == "self"
            (own if is_own else used).add(node.attr)
        elif isinstance(node, ast.alias):
            used.add(node.name)
        elif isinstance(node, ast.Call):
            used |= {keyword.arg for keyword in node.keywords}
            values = [*node.args, *(keyword.value for keyword in node.keywords)]
            used |= {x.value for x in values if isinstance(x, ast.Constant)}
        elif isinstance(node, ast.FunctionDef):
            own.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            own.add(node.id)
    return {name for name in used - own if re.fullmatch(r"_[a-zA-Z]\w*", str(name))}


def test_no_module_reaches_into_the_private_names_of_another():
    sample = ast.parse("from a import _b\nx._c, x.call('_d'), X(_e=1), self._f, other._f")
    assert private_names_of_others(sample) == {"_b", "_c", "_d", "_e"}
    found = {module: private_names_of_others(tree_of(module)) for module in FILES}
    assert {module: names for module, names in found.items() if names} == {}


def test_no_two_classes_have_one_name():
    nodes = (node for module in FILES for node in ast.walk(tree_of(module)))
    counts = Counter(node.name.lstrip("_") for node in nodes if isinstance(node, ast.ClassDef))
    assert counts["Pair"] == 1 and [name for name, count in counts.items() if count > 1] == []


def test_the_way_through_a_potential_never_comes_back_to_a_file():
    stacks = set()

    def note_stack(frame, event, _):
        files = []
        while event == "call" and frame:
            path = Path(frame.f_code.co_filename)
            files += [path.name] if path.parent.name in ("api", "diagonalized") else []
            frame = frame.f_back
        stacks.add(tuple(name for name, _ in groupby(reversed(files))))

    pair = rx.Pair("Sr 50 1S0")
    pair.potential(2.0)  # which imports SciPy, and that is slow to watch
    sys.setprofile(note_stack)
    try:
        pair.potential(3.0)
    finally:
        sys.setprofile(None)
    assert ("pair.py", "zero_field.py", "converge.py", "problem.py", "symmetrized.py") in stacks
    assert [stack for stack in stacks if len(set(stack)) < len(stack)] == []
