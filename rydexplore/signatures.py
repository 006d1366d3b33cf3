"""Short signatures for `help` and Shift-Tab.

Python prints each annotation in full, and that of an array alone takes five lines. The docstrings
say what each argument is, and type checkers read the source, so neither needs them there.
"""

import inspect
from typing import TypeVar

T = TypeVar("T")


def short_signature(thing: T) -> T:
    """A decorator for a function, or for a class and all its methods."""
    if inspect.isclass(thing):
        for _, method in inspect.getmembers(thing, inspect.isfunction):
            short_signature(method)
    elif inspect.isfunction(thing):
        parameters = inspect.signature(thing).parameters.values()
        bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
        vars(thing)["__signature__"] = inspect.Signature(bare)
    return thing
