"""The eigenstates of one dispersion matrix, as users see them."""

from dataclasses import dataclass

from ...common.tables import Found, Result, Table, result
from ...common.text import fraction
from ...common.units import SIGN_CONVENTION, Floats, column_unit, converter
from .layout import Label
from .system import System


@dataclass(frozen=True, eq=False)
class Eigenstate:
    """`vector` is over |M1, M2⟩ on the interatomic axis, with M ascending and M2 fastest."""

    K: float
    omega: float
    value: float
    vector: Floats


@result
class Eigenstates(Result, Found[Eigenstate]):
    """A sequence of `Eigenstate`, with both signs of Ω. `sublevels` lists (M1, M2) in order."""

    found: tuple[Eigenstate, ...]
    sublevels: tuple[Label, ...]
    quantity: str

    def table(self) -> Table:
        rows = ((s.K, s.omega, s.value, self._ket(s.vector)) for s in self)
        return Table.of(f"K omega {self.quantity} vector", rows)

    def _ket(self, vector: Floats) -> str:
        terms = (
            f"{'−' if c < 0 else '+'} {abs(c):.4f}|{fraction(m1)},{fraction(m2)}⟩"
            for c, (m1, m2) in zip(vector[::-1], self.sublevels[::-1])
            if abs(c) >= 5e-5
        )
        return " ".join(terms).removeprefix("+ ")

    def __repr__(self) -> str:
        return f"{self.table()!r}\n{SIGN_CONVENTION}"

    def _repr_html_(self) -> str:
        return f"{self.table()._repr_html_()}<p>{SIGN_CONVENTION}</p>"


def eigenstates(system: System, power: int, unit: str) -> Eigenstates:
    values = (system.coefficient(power).values[0] * converter(power, unit)).tolist()
    vectors = (system.layout.states @ system.vectors(power)).T
    states = tuple(Eigenstate(*x, v, c) for x, v, c in zip(system.layout.labels, values, vectors))
    quantity = f"c{power}_{column_unit(power, unit)}"
    return Eigenstates(*system.head(), states, system.multiplet.sublevels, quantity)
