"""A driven pair at one angle, against time and against R; and the notes on those."""

import math

import numpy as np

from ...common.notes import Kind, Note
from ...common.tables import Head, Result, Table, result
from ...common.text import rounded
from ...common.units import Floats
from ...one_atom import lifetime
from ..diagonalized.potential import MIN_CURVE_OVERLAP
from . import dynamics
from .blockade import BlockadeAtAngle, Checking, Leak
from .lines import Laser

DRESSED_ROOM = 1.2  # a dressed shift takes longer to fall off than D does to rise
DEFINITION = (
    "D is the probability that both atoms are excited, averaged over one Rabi period of a single "
    "atom. The blockade radius is the largest R at which D falls to 0.197, its value for a shift "
    "equal to the Rabi frequency. The atoms are at rest, and nothing decays."
)
EVERY_TERM = "The interaction has every term to R⁻⁵: dipoles and quadrupoles."
ONLY_DIPOLES = "The quadrupole terms are left out. To include them, give quadrupole=True."
AS_PRODUCT = (
    "A laser on each atom prepares |a b⟩, which is half |a b⟩ + |b a⟩ and half |a b⟩ − |b a⟩. So "
    "`symmetry` plays no part here."
)
UNCHECKED = Kind.UNCHECKED.remark(
    "This first picture has not been checked, and shows no leaks yet."
)
NO_BLOCKADE = Kind.RADIUS.warning(
    "there is no blockade at any distance that can be computed. The radius given is only an upper "
    "bound."
)
ROUGH_RADIUS = Kind.RADIUS.warning(
    "the blockade radius is only rough. At that distance many pair states lie near zero shift, and "
    "the result has not converged."
)
NOTICED = 0.1  # the share of the lifetime from which decay would show in a plot
MOST_FIGURES = 3  # of a leak's distance


@result
class Populations(Result):
    """The probabilities that `neither` atom is excited, exactly `one`, or `both`, at `t_us`.

    `free` holds the same three for atoms that do not interact. `lifetime_us` is None, unless the
    times come near to it. `double_excitation` is D at this distance, on resonance.
    """

    r: float
    theta: float
    rabi_mhz: float
    detuning_mhz: float
    t_us: Floats
    neither: Floats
    one: Floats
    both: Floats
    free: tuple[Floats, Floats, Floats]
    double_excitation: float
    converged: bool
    lifetime_us: float | None

    def table(self) -> Table:
        free = dict(zip(("free_neither", "free_one", "free_both"), self.free))
        return Table.by_column(
            t_us=self.t_us, neither=self.neither, one=self.one, both=self.both, **free
        )


@result
class DistanceScan(Result):
    """The `double_excitation` against `r`; or at a detuning the `dressed_shift`, in GHz.

    `from_c6` is the same for one line at C6/R⁶, and NaN if C6 is not defined. Inside
    `converged_from` neither has converged.
    """

    theta: float
    rabi_mhz: float
    detuning_mhz: float
    r: Floats
    double_excitation: Floats | None
    dressed_shift: Floats | None
    from_c6: Floats
    radius: float | None
    leaks: tuple[Leak, ...]
    converged_from: float

    def table(self) -> Table:
        name = "double_excitation"
        values = self.double_excitation
        if values is None:
            name = "dressed_shift_GHz"
            values = self.dressed_shift
        curves = {name: values, f"{name}_from_c6": self.from_c6}
        return Table.by_column(r_um=self.r, **curves, converged=self.r >= self.converged_from)


@result
class DrivenLevels(Result):
    """The `shift` in GHz of each line with both atoms excited, and its `overlap`, as [r, line].

    `slope` is d(shift)/d(ln R). Inside `converged_from` they have not converged.
    """

    theta: float
    rabi_mhz: float
    r: Floats
    shift: Floats
    overlap: Floats
    slope: Floats
    radius: float | None
    converged_from: float

    def table(self) -> Table:
        point, line = np.nonzero(self.overlap > MIN_CURVE_OVERLAP)
        return Table.by_column(
            r_um=self.r[point],
            shift_GHz=self.shift[point, line],
            overlap=self.overlap[point, line],
            converged=self.r[point] >= self.converged_from,
        )


def levels(head: Head, blockade: BlockadeAtAngle) -> DrivenLevels:
    """Over the distances of D."""
    r = blockade.grid(*blockade.profile.r[[0, -1]])
    shift, weight, slope = blockade.result.remembered(r)
    return DrivenLevels(
        *head,
        theta=blockade.theta,
        rabi_mhz=1e3 * blockade.laser.rabi,
        r=r,
        shift=shift,
        overlap=weight,
        slope=slope,
        radius=blockade.radius,
        converged_from=blockade.converged_from,
    )


def distance_scan(head: Head, blockade: BlockadeAtAngle, detuning: float) -> DistanceScan:
    rabi = blockade.laser.rabi
    c6 = blockade.pair.mean_c6
    if detuning:
        r = _dressed_distances(blockade, detuning)
        shift, weight, _ = blockade.result.remembered(r)
        d = None
        dressed = dynamics.dressed_shift(shift, weight, rabi, detuning)
        from_c6 = dynamics.dressed_shift(c6 / r[:, None] ** 6, np.ones((len(r), 1)), rabi, detuning)
    else:
        r, d = blockade.profile
        dressed = None
        from_c6 = dynamics.of_one_line(c6 / r**6, rabi)
    return DistanceScan(
        *head,
        theta=blockade.theta,
        rabi_mhz=1e3 * rabi,
        detuning_mhz=1e3 * detuning,
        r=r,
        double_excitation=d,
        dressed_shift=dressed,
        from_c6=from_c6,
        radius=blockade.radius,
        leaks=blockade.leaks,
        converged_from=blockade.converged_from,
    )


def _dressed_distances(blockade: BlockadeAtAngle, detuning: float) -> Floats:
    """The soft core ends where the shift is 2Δ, which lies further in by about (f/2Δ)^(1/6)."""
    inwards = min(1.0, abs(blockade.laser.rabi / (2 * detuning)) ** (1 / 6))
    core = max(inwards * blockade.scale, blockade.innermost)
    return blockade.grid(Checking.shown_from * core, DRESSED_ROOM * Checking.shown_to * core)


def on_model(blockade: BlockadeAtAngle) -> list[Note]:
    laser = blockade.laser
    lines = [DEFINITION, EVERY_TERM if laser.quadrupole else ONLY_DIPOLES]
    if laser.system.multiplet.exchanges:
        lines.append(AS_PRODUCT)
    unchecked = [] if blockade.checked else [UNCHECKED]
    return [*unchecked, *map(Kind.MODEL.remark, lines), *blockade.pair.notes]


def on_radius(blockade: BlockadeAtAngle) -> list[Note]:
    if blockade.radius is None:
        return [NO_BLOCKADE]
    if blockade.radius < blockade.converged_from:
        return [ROUGH_RADIUS]
    if ends := blockade.radius_range:
        low, high = (rounded(r, digits=3) for r in ends)
        text = (
            "the blockade radius is ill defined, because D only grazes its threshold. It could be "
            f"anywhere from {low} to {high} µm."
        )
        return [Kind.RADIUS.warning(text)]
    return []


def on_convergence(blockade: BlockadeAtAngle) -> list[Note]:
    """Why nothing holds inside the limit."""
    limit = blockade.converged_from
    cause = "the atoms are so close that many other pair states sweep through zero shift"
    if limit > blockade.least_limit:
        cause = "so many pair states lie near zero shift that a larger basis gives other leaks"
    text = f"Inside R = {limit:.3g} µm {cause}. The result has not converged there: expect leaks."
    return [Kind.CONVERGENCE.remark(text)]


def on_distance(blockade: BlockadeAtAngle, r: float) -> list[Note]:
    """Whether the result holds from the distance `r` on."""
    return on_convergence(blockade) if r < blockade.converged_from else []


def place_of(leak: Leak) -> str:
    """Its distance, to the last figure that is good to one unit."""
    deserved = math.floor(math.log10(leak.r)) - math.ceil(math.log10(leak.r_error + 1e-12)) + 1
    return f"{rounded(leak.r, digits=min(MOST_FIGURES, max(2, deserved)))} µm"


def on_leaks(blockade: BlockadeAtAngle) -> list[Note]:
    if not (leaks := blockade.leaks):
        return []
    places = [f"{place_of(x)} (D = {rounded(x.double_excitation, digits=2)})" for x in leaks]
    return [Kind.LEAKS.remark(f"Inside its radius the blockade leaks at {', '.join(places)}.")]


def near_lifetime(laser: Laser, t_us: float) -> float | None:
    """The shorter lifetime of the two atoms at room temperature, if the time nears it."""
    levels = laser.system.levels
    found = [lifetime.lifetime(*level, lifetime.ROOM) for level in levels]
    shortest = min(x.total or x.blackbody for x in found)
    return shortest if t_us >= NOTICED * shortest else None


def on_decay(t_us: float, lifetime_us: float) -> Note:
    return Kind.MODEL.warning(
        f"decay is left out, but {rounded(t_us, digits=2)} µs is not short compared with "
        f"the lifetime, which is about {rounded(lifetime_us, digits=2)} µs or less at 300 K."
    )
