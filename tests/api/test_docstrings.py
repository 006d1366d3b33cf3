"""What Shift-Tab shows for each public function. Pytest runs their examples as doctests."""

import inspect
import re

import pytest

import rydexplore as rx
from rydexplore.api.drive import Drive
from rydexplore.api.fields import InFields
from rydexplore.common.tables import Result, Table
from rydexplore.explorer.app import Explorer
from rydexplore.solver.spectrum import Spectrum
from rydexplore.two_atoms.coefficients.scans import Scan
from rydexplore.two_atoms.diagonalized.potential import Curve, Potential

pytestmark = pytest.mark.quick


def methods(*classes):
    found = (x for cls in classes for x in inspect.getmembers(cls, inspect.isfunction))
    return [method for name, method in found if not name.startswith("_") and name != "derived"]


PUBLIC = [
    *(x for x in map(vars(rx).get, rx.__all__) if inspect.isfunction(x)),
    *(getattr(rx.plots, name) for name in rx.plots.__all__),
    *(rx.Pair, rx.Level, rx.State, *methods(rx.Pair, rx.Level, InFields, Drive, Scan)),
    *(rx.DataSet.series, rx.DataSet.with_defect, rx.DataSet.save, Result.table, Table.to_csv),
    *(Explorer.set, Explorer.wait, Explorer.link, Explorer.code),
    *(Potential.curve_table, Curve.states, Spectrum.states),
]
UNITS = {
    r"r|waist_um": "µm",
    r"theta|phi": "radians",
    r"theta_deg": "degrees",
    r"\w*efield": "V/cm",
    r"b?field": "gauss",
    r"\w+_mhz": "MHz",
    r"t_us": "µs",
    r"window": "GHz",
    r"limit|lower": "cm⁻¹",
    r"temperature": "kelvin",
}


def entries(docstring):
    """The text of each argument, by its name."""
    section = re.search(r"Args:\n(.*?)\n\n", docstring, re.S)
    found = re.findall(r"^    (\w[\w, ]*): (.*(?:\n {8}.*)*)", section[1] if section else "", re.M)
    return {name: " ".join(text.split()) for names, text in found for name in names.split(", ")}


@pytest.mark.parametrize("function", PUBLIC, ids=lambda x: f"{x.__module__}.{x.__qualname__}")
def test_each_argument_has_its_unit_and_its_default(function):
    signature, docstring = inspect.signature(function), inspect.getdoc(function)
    parameters = {name: x for name, x in signature.parameters.items() if name != "self"}
    texts = entries(docstring)
    assert "numpy" not in str(signature) and list(texts) == list(parameters)
    for name, parameter in parameters.items():
        assert ("default" in texts[name]) == (parameter.default is not parameter.empty), name
        units = [unit for names, unit in UNITS.items() if re.fullmatch(names, name)]
        assert all(unit in texts[name] for unit in units), name
    has_value = inspect.isfunction(function) and str(function.__annotations__["return"]) != "None"
    assert ("\nReturns:\n" in docstring) == has_value
    assert "\n>>> " in docstring and "+SKIP" not in docstring
