"""`Level`: one Rydberg atom by itself."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..common.errors import InputError, MissingDataError, energy_window, number, numbers, said_of
from ..common.tables import Head
from ..common.units import BOHR, LIGHT, Q
from ..datasets.lookup import Place, choose_dataset, locate
from ..datasets.sets import DataSetLike, element_of
from ..datasets.states import State, parse_low, parse_state, split_sublevel
from ..one_atom import lasers, lifetime, lu_fano
from ..one_atom.cloud import cloud_of
from ..one_atom.lifetime import ROOM, Lifetime
from ..one_atom.lu_fano import LuFano
from ..one_atom.orbitals import DIPOLE
from ..one_atom.stark import shift, stark_map
from ..one_atom.stark.stark_map import StarkMap
from ..one_atom.terms import steps
from ..two_atoms.coefficients.multiplet import choice
from ..two_atoms.coefficients.trust import on_levels
from . import arguments, summaries

MAX_FIELDS = 1000
Other: TypeAlias = "Level | State | str"


class Level:
    """One Rydberg atom by itself, with its `nu`, `energy` in GHz, `J`, `lande` and `weights`.

    Args:
        state: Its name, as for `Pair`. A ket such as |171Yb:60.18,L=0,F=0.5,-0.5> may end with the
            m that the methods are to take.
        dataset: '2012', '2025', 'multichannel', a `DataSet`, or the path of a saved one. By default
            the best for the atom, as for `Pair`.

    >>> level = rx.Level("Rb 70 S1/2")
    >>> round(level.nu, 4), round(level.lande, 3)
    (66.8688, 2.002)
    """

    def __init__(self, state: State | str, dataset: DataSetLike = None) -> None:
        state, m = split_sublevel(state)
        if parse_low(state):
            raise InputError(
                f"A Level has n from 20 to 150. A low level such as {state!r} can only be given "
                "to its methods frequency, wavelength, dipole and rabi_mhz."
            )
        name = parse_state(state)
        self.dataset = choose_dataset([name], dataset)
        self._place = ladder, n = locate(name, self.dataset, high_l=True)
        self.state = arguments.echo(name, self._place)
        self.title = ladder.title(n)
        self.J = ladder.J
        self.nu = float(ladder.nu[n])
        self.energy = float(ladder.energy[n])  # GHz, from the ionization limit
        self.lande = ladder.lande(n)
        self.weights = ladder.weights(n)
        self.notes = tuple(on_levels([(ladder, n, n)], with_partners=False))
        self._usual_m = self.J if m is None else self._m(m)

    def __repr__(self) -> str:
        return f"Level('{self.state}', dataset={self.dataset.name!r})"

    def _repr_html_(self) -> str:
        return summaries.level_html(self._head(), *self._place)

    @property
    def mean_radius(self) -> float:
        """The size of the atom: ⟨r⟩ of the Rydberg electron, in µm."""
        return BOHR * cloud_of(*self._place, self.J).mean_radius

    def density(self, x: ArrayLike, z: ArrayLike, m: Q = None) -> Any:
        """|ψ|² of the Rydberg electron, in a plane through the laboratory axis z.

        It is the same in every such plane, and its integral over all space is 1.

        Args:
            x, z: Places in µm from the nucleus: numbers, or arrays that broadcast together.
            m: The sublevel. By default the largest, or that with which the level's name ends.

        Returns:
            The density in µm⁻³, as a number or an array.

        >>> level = rx.Level("Sr 50 1P1")
        >>> round(level.mean_radius, 4)
        0.1773
        >>> print(level.density([0.22, 0], [0, 0.22], m=1).round())  # a ring around the z axis
        [42.  0.]
        """
        x, z = arguments.plane(x, z)
        r = np.hypot(x, z)
        theta = np.arctan2(np.abs(x), z)
        density = cloud_of(*self._place, self._m(m)).density(r / BOHR, theta) / BOHR**3
        return density if density.ndim else float(density)

    def frequency(self, other: Other) -> float:
        """The frequency of the transition from this level to another.

        Args:
            other: Another level of this atom. It may be a low one, like 'Rb 5 P3/2' or 'Sr 5 3P0'.

        Returns:
            The frequency in GHz, which is negative if the other level lies lower.

        >>> level = rx.Level("Rb 70 S1/2")
        >>> round(level.frequency("Rb 70 P3/2"), 3)
        10.654
        """
        place = self._other(other)
        if isinstance(place, lasers.Low):
            return lasers.frequency(*self._place, place)
        return float(place.ladder.energy[place.n]) - self.energy

    def wavelength(self, other: Other) -> float:
        """Of the light between this level and another.

        Args:
            other: Another level of this atom. It may be a low one, like 'Rb 5 P3/2' or 'Sr 5 3P0'.

        Returns:
            The wavelength in nm, in vacuum.

        >>> level = rx.Level("Rb 70 S1/2")
        >>> round(level.wavelength("Rb 5 P3/2"), 3)
        479.623
        """
        if not (frequency := self.frequency(other)):
            raise InputError(
                f"{self.title} has the same energy as that level, so there is no wavelength "
                "between them."
            )
        return _like(frequency, LIGHT / abs(frequency))

    def dipole(self, other: Other, m: Q = None, m_other: Q = None) -> float:
        """The reduced element ⟨self‖r‖other⟩, or the element between two sublevels.

        That is ⟨m|r_q|m_other⟩ with q = m − m_other, which is (−1)^(J−M) times the 3j symbol
        (J 1 J′; −M q M′) times the reduced element.

        Args:
            other: Another level of this atom. It may be a low one, like 'Rb 5 P3/2' or 'Sr 5 3P0'.
            m, m_other: The sublevel of each. By default there are none, for the reduced element.

        Returns:
            The element in e·a₀, which is zero where it is forbidden.

        >>> level = rx.Level("Rb 70 S1/2")
        >>> round(abs(level.dipole("Rb 70 P3/2", m=0.5, m_other=1.5)))
        2934
        """
        ladder, n = self._place
        place = self._other(other)
        if isinstance(place, lasers.Low):
            reduced: float = lasers.dipole(ladder, n, place)
        else:
            reduced = float(ladder.element(np.array(n), DIPOLE, place.ladder, np.array(place.n)))
        if m is None and m_other is None:
            return reduced
        if m is None or m_other is None:
            raise InputError("Give both m and m_other, or neither for the reduced element.")
        J = lasers.total_of(place) if isinstance(place, lasers.Low) else place.ladder.J
        start = J, choice(m_other, "m_other", steps(-J, J))
        return _like(reduced, reduced * lasers.between_sublevels((self.J, self._m(m)), start))

    def rabi_mhz(self, other: Other, power_mw: float, waist_um: float, m: Q, m_other: Q) -> float:
        """The Rabi frequency at the centre of a Gaussian beam, polarized for these sublevels alone.

        Args:
            other: Another level of this atom. It may be a low one, like 'Rb 5 P3/2' or 'Sr 5 3P0'.
            power_mw: The power of the beam, in mW.
            waist_um: The radius in µm at which its intensity has fallen to 1/e².
            m, m_other: The sublevel of each.

        Returns:
            Ω/2π in MHz.

        >>> level = rx.Level("Rb 70 S1/2")
        >>> round(level.rabi_mhz("Rb 5 P3/2", 100, 50, m=0.5, m_other=1.5))
        8
        """
        for name, value in (("power_mw", power_mw), ("waist_um", waist_um)):
            arguments.one(value, name, f"[level.rabi_mhz(other, {name}=x, …) for x in values]")
        power = number(power_mw, "power_mw", 0, 1e9)
        waist = number(waist_um, "waist_um", 1e-3, 1e9)
        if m is None or m_other is None:
            raise InputError("A Rabi frequency needs both sublevels, m and m_other.")
        dipole = self.dipole(other, m, m_other)
        return _like(dipole, lasers.rabi_mhz(dipole, power, waist))

    def lifetime(self, temperature: float = ROOM) -> Lifetime:
        """The lifetime against spontaneous decay and blackbody radiation.

        Args:
            temperature: That of the radiation, in kelvin. By default 300.

        Returns:
            A result with `.total`, `.spontaneous` and `.blackbody` in µs, or None where unknown.

        >>> round(rx.Level("Rb 50 S1/2").lifetime().total)
        62
        """
        arguments.one(temperature, "temperature", "[level.lifetime(x).total for x in values]")
        found = lifetime.lifetime(*self._place, number(temperature, "temperature (K)", 0, 2000))
        return replace(found, notes=(*found.notes, *self.notes))

    def polarizability(self, m: Q = None) -> float:
        """The static polarizability α. In a weak field the shift is −αE²/2.

        Args:
            m: The sublevel. By default the largest, or that with which the level's name ends.

        Returns:
            α in MHz/(V/cm)².

        >>> level = rx.Level("Rb 70 S1/2")
        >>> round(level.polarizability())
        524
        """
        return 1e3 * shift.polarizability(self._coupled(), self._m(m))

    def shift(self, m: Q = None, efield: ArrayLike = 0.0, bfield: ArrayLike = 0.0) -> Any:
        """The Stark, Zeeman and diamagnetic shifts together, with both fields along the axis.

        Args:
            m: The sublevel. By default the largest, or that with which the level's name ends.
            efield: The electric field in V/cm. By default 0.
            bfield: The magnetic field in gauss. By default 0.

        Returns:
            The shift in GHz. It is an array if either field is one, or both are, of one length.

        >>> level = rx.Level("Rb 70 S1/2")
        >>> round(1e3 * level.shift(efield=0.1), 2)  # MHz
        -2.62
        """
        efields = numbers(efield, "efield (V/cm)", -1e5, 1e5)
        bfields = numbers(bfield, "bfield (G)", -1e5, 1e5)
        if efields.ndim and bfields.ndim and efields.size != bfields.size:
            raise InputError("Two arrays of fields must have the same length.")
        both = np.broadcast(efields, bfields)
        arguments.at_most(both.size, MAX_FIELDS, "fields", "A shift takes")
        place = self._coupled() if efields.any() else self._place
        sublevel = self._m(m)
        found = [shift.shift(place, sublevel, float(e), float(b)) for e, b in both]
        return np.array(found) if both.ndim else found[0]

    def stark_map(
        self,
        m: Q = None,
        max_efield: float | None = None,
        bfield: float = 0.0,
        *,
        window: tuple[float, float] | None = None,
        min_efield: float = 0.0,
    ) -> StarkMap:
        """Every state near this one, against the electric field.

        Args:
            m: The sublevel. By default the largest, or that with which the level's name ends.
            max_efield: The end of the map, in V/cm. By default well into the hydrogenic manifold.
            bfield: The magnetic field in gauss. By default 0.
            window: (low, high) in GHz from this level at zero field. By default it holds the level
                and the nearest manifold.
            min_efield: The start of the map, in V/cm. By default 0.

        Returns:
            A result over `.efield` in V/cm. Its `.spectrum` has `.shift` in GHz and `.overlap` as
            [field, line].

        >>> found = rx.Level("Rb 43 S1/2").stark_map(max_efield=6)
        >>> print(found.names[0], found.energy[-1, 0].round(2))
        43 ²S₁/₂ -0.33
        """
        loop = "[level.stark_map(bfield=x) for x in values]"
        top = arguments.top_field(max_efield)
        bfield = arguments.field(bfield, "bfield", "G", loop)
        start = number(min_efield, "min_efield (V/cm)", 0, 1e5)
        place = self._coupled()
        ends = energy_window(window)
        return stark_map.stark_map(self._head(), place, self._m(m), start, top, bfield, ends)

    def lu_fano(self) -> LuFano:
        """Every level with this angular momentum and parity, by its defect and its character.

        Returns:
            A result with the `.states`, and their `.nu`, `.defect` modulo 1 and `.singlet` weight.

        >>> found = rx.Level("171Yb 54.28 S F=1/2").lu_fano()
        >>> print(found.singlet[found.chosen].round(2))
        0.09
        """
        return lu_fano.lu_fano(self._head(), *self._place)

    def _head(self) -> Head:
        return self.title, self.dataset.name, self.notes

    def _m(self, m: Q) -> float:
        if m is None:
            return self._usual_m
        return choice(m, f"m of {self.title}", steps(-self.J, self.J))

    def _coupled(self) -> Place:
        """This level, if the data have all that an electric field couples it to."""
        try:
            self._place.ladder.require(self._place.n, c6=not self._place.ladder.among_high_l)
        except MissingDataError as error:
            raise said_of("The Stark shift", error) from None
        return self._place

    def _other(self, other: Other) -> Place | lasers.Low:
        if low := parse_low(other):
            atom, n, term, F = low
            if atom not in (self.state.atom, element_of(self.state.atom)):
                raise InputError(f"{other} and {self.title} are of different atoms.")
            return lasers.find(self._place.ladder, n, term, F)
        state = other.state if isinstance(other, Level) else parse_state(other)
        place = locate(state, self.dataset, high_l=True)
        if place.ladder.species != self._place.ladder.species:
            title = place.ladder.title(place.n)
            raise InputError(f"{title} and {self.title} are of different atoms.")
        return place


def _like(source: float, value: float) -> float:
    """`value`, with any notes of the number that it comes from."""
    return lasers.Noted(value, *source.notes) if isinstance(source, lasers.Noted) else value
