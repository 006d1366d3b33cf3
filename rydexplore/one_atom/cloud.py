"""The electron cloud of one sublevel: its density |ψ|² and its mean radius, in atomic units.

A level is a sum of orbits |((l s)j, core)F M⟩ with amplitudes a. Uncoupled, it reads

    ψ = Σ a · R(r) · ⟨l mₗ, s mₛ|j mⱼ⟩ ⟨j mⱼ, Fc Mc|F M⟩ · Y(l, mₗ) · |mₛ⟩ |core, Mc⟩.

Nobody sees the spin or the core, so terms with the same |mₛ⟩ |core, Mc⟩ add as amplitudes, and all
others as probabilities. That is how two channels with j = l ± ½ make the shape of a singlet.

The part of a level that has an excited core is no Rydberg cloud, so it is left out, and the rest is
normalized to 1.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from ..common.cache import kept
from ..common.units import Floats
from . import radial
from .angular import clebsch_gordan, spherical_harmonic
from .ladder import Ladder
from .orbitals import Orbitals
from .terms import steps

CORE_RADIUS = 1.0  # a Coulomb function diverges at r = 0, so inside this it keeps its value here


@dataclass(frozen=True, eq=False)
class Cloud:
    level: Orbitals  # with just this level
    m: float

    @cached_property
    def _rydberg_weight(self) -> float:
        return float((self.level.amplitude**2).sum())

    @cached_property
    def mean_radius(self) -> float:
        """⟨r⟩ = Σ a² (3ν² − l(l + 1))/2."""
        ls = np.array([orbit.l for orbit in self.level.orbits])
        of_orbits = radial.mean_radius(self.level.nu, ls)
        return float((self.level.amplitude**2 * of_orbits).sum()) / self._rydberg_weight

    @cached_property
    def edge(self) -> float:
        """The radius beyond which the cloud is too faint to see."""
        sheets = self.level.sheets
        weights = [(sheet.amplitude**2).sum() for sheet in sheets]
        return radial.visible_radius(float(sheets[np.argmax(weights)].nu[0]))

    @cached_property
    def _terms(self) -> list[dict[tuple[int, int], float]]:
        """For each state of the spin and the core, the factor of R·Y by (sheet, mₗ)."""
        terms: dict[object, dict[tuple[int, int], float]] = defaultdict(lambda: defaultdict(float))
        for i, sheet in enumerate(self.level.sheets):
            for (l, s, j, F, core), amplitude in zip(sheet.orbits, sheet.amplitude[0]):
                for ml, ms in product(range(-l, l + 1), steps(-s, s)):
                    m_core = self.m - ml - ms
                    into_j = clebsch_gordan(l, ml, s, ms, j)
                    into_f = clebsch_gordan(j, ml + ms, core.F, m_core, F)
                    if factor := amplitude * into_j * into_f:
                        terms[ms, core, m_core][i, ml] += factor
        return list(terms.values())

    def density(self, r: Floats, theta: Floats) -> Floats:
        """|ψ|², with `r` and `theta` broadcast together. It does not depend on the azimuth."""
        r = np.maximum(r, CORE_RADIUS)
        radials = [radial.at_radii(wave[:, 0], r) for wave in self.level.waves]
        ls = [sheet.orbits[0].l for sheet in self.level.sheets]
        needed = {(ls[i], ml) for term in self._terms for i, ml in term}
        harmonics = {(l, ml): spherical_harmonic(l, ml, theta) for l, ml in needed}
        total = np.zeros(np.broadcast(r, theta).shape)
        for term in self._terms:
            parts = (x * radials[i] * harmonics[ls[i], ml] for (i, ml), x in term.items())
            total += sum(parts) ** 2
        return total / self._rydberg_weight


@kept
def cloud_of(ladder: Ladder, n: int, m: float) -> Cloud:
    """It is kept, so that atoms can be moved without being computed again."""
    return Cloud(ladder.orbitals.take(slice(n, n + 1)), m)
