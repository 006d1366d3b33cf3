"""The methods that `Pair` keeps for old programs."""

from numpy.typing import ArrayLike

from ..api import arguments
from ..api.arguments import Q
from ..errors import numbers
from ..two_atoms.coefficients.multiplet import find_sublevels
from ..two_atoms.coefficients.system import System
from . import blockade, zeeman

MAX_ANGLES = 2000


class OldMethods:
    _system: System

    def blockade(
        self, rabi_mhz: float, theta: ArrayLike | None = None, m1: Q = None, m2: Q = None
    ) -> blockade.Blockade:
        """The blockade radius of |M1, M2⟩ at zero field, as a perturbative estimate.

        `in_fields(...).drive(...)` solves for the driven atoms, and gives the true radius.

        Args:
            rabi_mhz: The Rabi frequency Ω/2π of one atom, in MHz.
            theta: Angles in radians. By default every degree from 0 to 180°.
            m1, m2: The sublevel of each atom along the laboratory axis. By default its J.

        Returns:
            A result with `.radius`, `.radius_c6` and `.radius_mean` in µm, and `.valid`, over
            `.theta`.

        >>> pair = rx.Pair("Sr 50 1S0")
        >>> print(pair.blockade(rabi_mhz=1, theta=0).radius.round(2))
        4.63
        """
        rabi = arguments.rabi(rabi_mhz, "[pair.blockade(f) for f in frequencies]")
        angles = arguments.angles_or_every_degree(theta)
        arguments.at_most(angles.size, MAX_ANGLES, "angles", "A blockade takes")
        sublevels = find_sublevels(self._system.multiplet, m1, m2)
        return blockade.blockade(self._system, rabi, angles, sublevels)

    def zeeman(
        self, r: float, theta: float, field: ArrayLike | None = None, m1: Q = None, m2: Q = None
    ) -> zeeman.Zeeman:
        """The eigenstates against a weak magnetic field. `in_fields` takes any field.

        Args:
            r: The distance in µm.
            theta: The angle from the laboratory axis to the line between the atoms, in radians.
            field: Magnetic fields in gauss. By default a range that shows the passage from (K, Ω)
                to |M1, M2⟩.
            m1, m2: The sublevel of each atom along the laboratory axis. By default its J.

        Returns:
            A result with `.shifts` in GHz and `.weights` as [field, state], and the leading
            `.shift`.

        >>> pair = rx.Pair("Sr 50 1P1")
        >>> print((1e3 * pair.zeeman(4, np.pi / 2, field=[10]).shift).round(2))  # MHz
        [1.17]
        """
        fields = None if field is None else numbers(field, "The field (gauss)", -1e4, 1e4)
        arguments.one(theta, "theta", "[pair.zeeman(r, x) for x in values]")
        place = arguments.distance(r), arguments.angle(theta)
        sublevels = find_sublevels(self._system.multiplet, m1, m2)
        return zeeman.zeeman(self._system, *place, fields, sublevels)
