"""The blockade radius in fields, against the angle."""

from dataclasses import dataclass

import numpy as np

from ...tables import Result, Table
from ...units import Bools, Floats
from . import notes
from .blockade import BlockadeAtAngle
from .laser import Laser


@dataclass(frozen=True, eq=False, repr=False)
class LabBlockade(Result):
    """The blockade `radius` in µm against `theta`, by the definition in `notes`.

    `radius_c6` is (|C6|/Rabi)^(1/6), for comparison. `valid` is false where no distance that the
    basis can serve is blockaded; the radius is then the innermost that was tried.
    """

    rabi_mhz: float
    efield: float
    bfield: float
    m1: float
    m2: float
    theta: Floats
    radius: Floats
    radius_c6: Floats
    valid: Bools

    def __float__(self) -> float:
        return float(self.radius)

    def table(self) -> Table:
        columns = np.atleast_1d(np.degrees(self.theta), self.radius, self.radius_c6, self.valid)
        return Table.of("theta_deg radius_um radius_c6_only_um valid", zip(*columns))


def against_angle(laser: Laser, theta: Floats) -> LabBlockade:
    system, setting = laser.system, laser.setting
    angles = [laser.same_angle(angle) for angle in theta.ravel().tolist()]
    found, warnings = {}, []
    for angle in dict.fromkeys(angles):
        blockade = BlockadeAtAngle(laser, angle)
        from_c6 = abs(blockade.pair.mean_c6 / laser.rabi) ** (1 / 6)
        found[angle] = blockade.radius or blockade.innermost, from_c6, blockade.radius is not None
        warnings += notes.on_radius(blockade)
    columns = zip(*(found[angle] for angle in angles))
    radius, radius_c6, valid = (np.reshape(column, theta.shape)[()] for column in columns)
    if len(found) > 1:
        warnings = [note.kind.warning(f"at some angles {note.body}") for note in warnings]
    return LabBlockade(
        *system.head(*dict.fromkeys(warnings), *notes.on_model(blockade)),
        rabi_mhz=1e3 * laser.rabi,
        efield=setting.efield,
        bfield=setting.bfield,
        m1=setting.m1,
        m2=setting.m2,
        theta=theta,
        radius=radius,
        radius_c6=radius_c6,
        valid=valid,
    )
