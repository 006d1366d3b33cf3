"""Two atoms in the laboratory: where they are, and how large."""

import math
from dataclasses import dataclass

from ...notes import Kind
from ...one_atom.cloud import Cloud, cloud_of
from ...tables import Result, Table
from ...text import rounded
from ...units import BOHR
from .multiplet import Label
from .system import System


@dataclass(frozen=True, eq=False, repr=False)
class Atoms(Result):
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
        x, z = self.r / 2 * math.sin(self.theta), self.r / 2 * math.cos(self.theta)
        return (-x, -z), (x, z)

    def table(self) -> Table:
        columns = zip(self.names, (self.m1, self.m2), self.positions, self.mean_radius)
        rows = ((name, m, *place, size, self.le_roy_radius) for name, m, place, size in columns)
        return Table.of("level m x_um z_um mean_radius_um le_roy_radius_um", rows)


def atoms(system: System, r: float, theta: float, sublevels: Label) -> Atoms:
    one, two = system.multiplet.levels(system.first)
    names = one[0].title(one[1]), two[0].title(two[1])
    clouds = cloud_of(*one, sublevels[0]), cloud_of(*two, sublevels[1])
    notes = []
    if r < system.le_roy_radius:
        notes.append(
            Kind.OVERLAP.warning(
                f"R is inside the Le Roy radius of {rounded(system.le_roy_radius, digits=3)} µm. "
                "The clouds begin to overlap there, and C6/R⁶ does not hold."
            )
        )
    return Atoms(*system.head(*notes), r, theta, *sublevels, names, clouds, system.le_roy_radius)
