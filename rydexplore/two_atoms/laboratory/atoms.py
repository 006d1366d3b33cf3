"""Two atoms in the laboratory: where they are, and how large."""

import math

import numpy as np

from ...common.notes import Kind
from ...common.tables import Result, Table, result
from ...common.text import rounded
from ...common.units import BOHR
from ...one_atom.cloud import Cloud, cloud_of
from ..coefficients.layout import Label
from ..coefficients.system import System

TABLE_RADII = 500  # enough to follow the lobes over the outer half of a cloud, even at n = 150
TABLE_DEGREES = range(0, 91, 15)  # a cloud is the same above and below its equator


@result
class TwoAtoms(Result):
    """Two atoms in |M1, M2⟩ at the distance `r` and the angle `theta`. Lengths are in µm."""

    r: float
    theta: float
    m1: float
    m2: float
    names: tuple[str, str]
    clouds: tuple[Cloud, Cloud]
    le_roy_radius: float

    @property
    def mean_radius(self) -> tuple[float, float]:
        one, two = self.clouds
        return BOHR * one.mean_radius, BOHR * two.mean_radius

    @property
    def positions(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """(x, z) of each atom. The origin lies midway between them."""
        x = self.r / 2 * math.sin(self.theta)
        z = self.r / 2 * math.cos(self.theta)
        return (-x, -z), (x, z)

    def table(self) -> Table:
        """The density of each atom, over the electron's distance and angle from its own nucleus."""
        rows: list[tuple] = []
        for atom, cloud in enumerate(self.clouds, start=1):
            r, degrees = np.meshgrid(np.linspace(0, cloud.edge, TABLE_RADII + 1)[1:], TABLE_DEGREES)
            density = cloud.density(r, np.radians(degrees)) / BOHR**3
            rows += np.broadcast(atom, degrees, BOHR * r, density)
        return Table.of("atom electron_angle_deg electron_distance_um density_per_um3", rows)


def atoms(system: System, r: float, theta: float, sublevels: Label) -> TwoAtoms:
    one, two = system.levels
    names = one[0].title(one[1]), two[0].title(two[1])
    clouds = cloud_of(*one, sublevels[0]), cloud_of(*two, sublevels[1])
    notes = []
    if r < system.le_roy_radius:
        notes.append(
            Kind.OVERLAP.warning(
                f"R is inside the Le Roy radius of {rounded(system.le_roy_radius, digits=3)} µm. "
                "The clouds are too near there for C6/R⁶ to be trusted."
            )
        )
    return TwoAtoms(*system.head(*notes), r, theta, *sublevels, names, clouds, system.le_roy_radius)
