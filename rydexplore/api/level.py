"""`Level`: one Rydberg atom by itself."""

import numpy as np

from ..datasets.lookup import Place, choose_dataset, locate
from ..datasets.sets import DataSetLike
from ..datasets.states import State, parse_state
from ..errors import InputError, MissingDataError, energy_window, number
from ..one_atom import lu_fano
from ..one_atom.orbitals import DIPOLE
from ..one_atom.stark import shift, stark_map
from ..one_atom.terms import steps
from ..tables import Head
from ..two_atoms.coefficients.multiplet import choice
from ..two_atoms.coefficients.trust import level_notes
from . import arguments
from .arguments import Q


class Level:
    """A level, named as for `Pair`. `m` defaults to the largest; fields are in V/cm and gauss.

    >>> level = Level("Rb 70 S1/2")
    >>> round(level.nu, 4), round(level.frequency("Rb 70 P3/2"), 3)
    (66.8688, 10.654)
    """

    def __init__(self, state: State | str, dataset: DataSetLike = None) -> None:
        name = parse_state(state)
        self.dataset = choose_dataset([name], dataset)
        self._place = ladder, n = locate(name, self.dataset, high_l=True)
        self.state, self.title, self.J = (
            arguments.echo(name, self._place),
            ladder.title(n),
            ladder.J,
        )
        self.nu = float(ladder.nu[n])
        self.energy = float(ladder.energy[n])  # GHz, from the ionization limit
        self.lande = ladder.lande(n)
        self.weights = ladder.weights(n)
        self.notes = tuple(level_notes([(ladder, n, n)], with_partners=False))

    def __repr__(self) -> str:
        return f"Level('{self.state}', dataset={self.dataset.name!r})"

    def frequency(self, other: "Level | State | str") -> float:
        """From this level to another of the same atom, in GHz; negative if that lies lower."""
        ladder, n = self._other(other)
        return float(ladder.energy[n]) - self.energy

    def dipole(self, other: "Level | State | str") -> float:
        """The reduced element ⟨self‖r‖other⟩ in e·a₀; zero where it is forbidden.

        ⟨J M|r_q|J′ M′⟩ is (−1)^(J−M) times the 3j symbol (J 1 J′; −M q M′) times this.
        """
        (ladder, n), (start, n_start) = self._place, self._other(other)
        return float(ladder.element(np.array(n), DIPOLE, start, np.array(n_start)))

    def polarizability(self, m: Q = None) -> float:
        """α in MHz/(V/cm)²: in a weak field the shift is −αE²/2."""
        return 1e3 * shift.polarizability(self._coupled(), self._m(m))

    def shift(self, m: Q = None, efield: float = 0.0, bfield: float = 0.0) -> float:
        """The Stark, Zeeman and diamagnetic shift in GHz, with both fields along the axis."""
        both = arguments.fields(efield, bfield)
        return shift.shift(self._coupled() if efield else self._place, self._m(m), *both)

    def stark_map(
        self,
        m: Q = None,
        max_efield: float | None = None,
        bfield: float = 0.0,
        *,
        window: tuple[float, float] | None = None,
        min_efield: float = 0.0,
    ) -> stark_map.StarkMap:
        """Every state near this one against the field, by default well into the manifold.

        `window` is in GHz from this level at zero field.
        """
        top, bfield = arguments.top_field(max_efield), arguments.fields(0, bfield)[1]
        start = number(min_efield, "min_efield (V/cm)", 0, 1e5)
        place, ends = self._coupled(), energy_window(window)
        return stark_map.stark_map(self._head(), place, self._m(m), start, top, bfield, ends)

    def lu_fano(self) -> lu_fano.LuFano:
        """Every level with this angular momentum and parity, by its defect and its character."""
        return lu_fano.lu_fano(self._head(), *self._place)

    def _head(self) -> Head:
        return self.title, self.dataset.name, self.notes

    def _m(self, m: Q) -> float:
        return self.J if m is None else choice(m, f"m of {self.title}", steps(-self.J, self.J))

    def _coupled(self) -> Place:
        """This level, if the data have all that an electric field couples it to."""
        try:
            self._place.ladder.require(self._place.n, c6=not self._place.ladder.among_high_l)
        except MissingDataError as error:
            text = (
                str(error).replace("C6 of", "The Stark shift of").removesuffix(" C5 still works.")
            )
            raise MissingDataError(text) from None
        return self._place

    def _other(self, other: "Level | State | str") -> Place:
        place = locate(
            other.state if isinstance(other, Level) else parse_state(other),
            self.dataset,
            high_l=True,
        )
        if place.ladder.species != self._place.ladder.species:
            raise InputError(
                f"{place.ladder.title(place.n)} and {self.title} are of different atoms."
            )
        return place
