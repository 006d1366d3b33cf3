"""What limits the trust in the results for a driven pair, in words."""

from ...notes import Kind, Note
from ...one_atom import lifetime
from ...text import rounded
from .blockade import BlockadeAtAngle
from .laser import Laser

DEFINITION = (
    "D is the probability that both atoms are excited, averaged over one Rabi period of a single "
    "atom. The blockade radius is the largest R at which D falls to 0.197, its value for a shift "
    "equal to the Rabi frequency. The atoms are at rest, and nothing decays."
)
WITH_C5 = "C5 acts between the sublevels of the pair, with its value at zero field."
WITHOUT_C5 = "C5 is left out. To include it, give quadrupole=True."
NO_BLOCKADE = Kind.RADIUS.warning(
    "there is no blockade at any distance that can be computed. The radius given is only an upper "
    "bound."
)
ROUGH_RADIUS = Kind.RADIUS.warning(
    "the blockade radius is only rough, because many pair states lie close together at that "
    "distance."
)
NOTICED = 0.1  # the share of the lifetime from which decay would show in a plot


def on_model(laser: Laser) -> list[Note]:
    lines = [DEFINITION]
    if laser.system.coefficient(5).values.any():
        lines.append(WITH_C5 if laser.quadrupole else WITHOUT_C5)
    if laser.system.multiplet.exchanges:
        lines.append("The laser is taken to excite only the pair state |a b⟩ + symmetry·|b a⟩.")
    return [*map(Kind.MODEL.remark, lines), *laser.model.notes]


def on_radius(blockade: BlockadeAtAngle) -> list[Note]:
    if blockade.radius is None:
        return [NO_BLOCKADE]
    return [ROUGH_RADIUS] if blockade.limit_beside(blockade.radius) > blockade.radius else []


def crowded(r: float) -> Note:
    return Kind.CONVERGENCE.remark(
        f"Inside R = {r:.3g} µm many pair states lie close together, and the result has not "
        "converged. Expect leaks there."
    )


def on_convergence(blockade: BlockadeAtAngle) -> list[Note]:
    limit = blockade.converged_from
    if limit > blockade.grid[0]:
        return [crowded(limit)]
    return [Kind.LEAKS.remark(f"The search for leaks went down to R = {limit:.3g} µm.")]


def on_distance(blockade: BlockadeAtAngle, r: float) -> list[Note]:
    """Whether the result holds from the distance `r` on."""
    limit = blockade.limit_for(r)
    return [crowded(limit)] if r < limit else []


def on_leaks(blockade: BlockadeAtAngle) -> list[Note]:
    if not (leaks := blockade.leaks):
        return []
    places = [f"{x.r:.3g} µm (D = {rounded(x.double_excitation, digits=2)})" for x in leaks]
    return [Kind.LEAKS.remark(f"Inside its radius the blockade leaks at {', '.join(places)}.")]


def near_lifetime(laser: Laser, t_us: float) -> float | None:
    """The shorter lifetime of the two atoms at room temperature, if the time nears it."""
    levels = laser.system.multiplet.levels(laser.system.first)
    found = [lifetime.lifetime(*level, lifetime.ROOM) for level in levels]
    shortest = min(x.total or x.blackbody for x in found)
    return shortest if t_us >= NOTICED * shortest else None


def on_decay(t_us: float, lifetime_us: float) -> Note:
    return Kind.MODEL.warning(
        f"decay is left out, but {rounded(t_us, digits=2)} µs is not short compared with "
        f"the lifetime, which is about {rounded(lifetime_us, digits=2)} µs or less at 300 K."
    )
