"""What the linters cannot see in the package's source."""

import ast
from pathlib import Path

import pytest

import rydexplore as rx

PACKAGE = Path(rx.__file__).parent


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
    found = {x: hidden_by_their_class(ast.parse(x.read_bytes())) for x in PACKAGE.rglob("*.py")}
    assert {module: names for module, names in found.items() if names} == {}
