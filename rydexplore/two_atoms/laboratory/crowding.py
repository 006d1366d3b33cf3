"""The distances inside which a pair state lies among so many others that no basis settles it."""

from ...common.units import BOHR, HARTREE
from ...one_atom.stark import nearby
from ..coefficients.multiplet import Multiplet
from .shifted import ROUNDING

CROWDED = 0.02  # the interaction over the spacing of the levels, at the crowding radius
TYPICAL_SHIFT = 0.01  # in spacings of the levels: that of a pair at the crowding radius


def crowding_radius(multiplet: Multiplet, n: int) -> float:
    """In µm. Inside it, pair states of other manifolds sweep through zero.

    Neighbouring pair states interact by about ν⁴/R³, and levels lie 1/ν³ apart. This is the R at
    which the ratio ν⁷/R³ of the two is `CROWDED`. Of unlike atoms, the higher one sets the spacing.
    """
    nu1, nu2 = multiplet.nu(n)
    return BOHR * (nu1**2 * nu2**2 * max(nu1, nu2) ** 3 / CROWDED) ** (1 / 3)


def hydrogenic_radius(multiplet: Multiplet, n: int) -> float:
    """In µm. Inside it, the pair lies among states of high L, which no basis here includes.

    This is beyond the crowding radius only if ν is within 0.045 of a whole number, as for Li D.
    """
    gap = sum(nearby.gap_to_high_l(*level) for level in multiplet.levels(n))
    return _spread_to(multiplet, n, gap)


def manifold_radius(multiplet: Multiplet, n: int) -> float:
    """In µm. Inside it, the same pairs of high L spread as far as the pair's energy.

    The pair may couple to them only in several steps, and then they leak faintly. For Cs S this is
    0.97 crowding radii, and for Rb S it is 0.70.
    """
    gap = abs(sum((round(nu) - nu) / nu**3 for nu in multiplet.nu(n)))
    return _spread_to(multiplet, n, gap)


def _spread_to(multiplet: Multiplet, n: int, gap: float) -> float:
    """States of high L have dipoles of up to 3ν²/2, so their pairs spread by 4.5·ν₁²ν₂²/R³.

    This is the R at which that is the `gap`, in atomic units.
    """
    nu1, nu2 = multiplet.nu(n)
    gap = max(gap, ROUNDING / HARTREE)  # hydrogen has none, and its radius must stay a number
    return BOHR * (4.5 * nu1**2 * nu2**2 / gap) ** (1 / 3)
