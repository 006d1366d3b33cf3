"""The curves and the blockade radius of a prepared |M1, M2⟩, in fields and at an angle."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...tables import Result, Table
from ...text import fraction, rounded
from ...units import Bools, Floats, from_au
from ..coefficients import laws
from ..coefficients.system import System
from ..diagonalized import curves, potential
from ..diagonalized.potential import Converged, Potential
from . import blockade
from .oriented import Oriented
from .shifted import shifted_pair

if TYPE_CHECKING:
    from ..diagonalized.solver import Solution

SIZES = (800, 2500)  # symmetrized pair states
TOLERANCE = 5e-3
MOST_CURVES = 48
SPARE = 0.25  # the share of distances that may be marked unreliable, to keep a small basis
BLOCKADE_SIZES, BLOCKADE_TOLERANCE = (300, 1200), 0.1  # a sixth root follows
TYPICAL_SHIFT = 0.05  # GHz, at the inner end of the default frame
DEFINITION = (
    "The blockade radius is the smallest R at which B(R) = (Σ wᵢ/ΔEᵢ²)^(−1/2) falls to the Rabi "
    "frequency, from well inside it. The sum runs over the non-perturbative curves, of weight wᵢ "
    "in the prepared state; a shift under a tenth of the Rabi frequency counts as a tenth."
)


class Setting(NamedTuple):
    efield: float
    bfield: float
    theta: float
    m1: float
    m2: float

    @property
    def label(self) -> str:
        ket = f"|{fraction(self.m1)}, {fraction(self.m2)}⟩".replace("-", "−")
        return f"{ket}, {self.efield:g} V/cm, {self.bfield:g} G"


def oriented(system: System, setting: Setting) -> Oriented:
    system.require(6)
    fields, sublevels = (setting.efield, setting.bfield), (setting.m1, setting.m2)
    return Oriented(shifted_pair(system.multiplet, system.first, fields, sublevels), setting.theta)


@dataclass(frozen=True, eq=False, repr=False)
class LabPotential(Potential):
    """A `Potential` of the prepared state, with shifts from the dressed pair.

    `c3` and `c6` are the laws of its mean coefficients, and `combined` the leading eigenvalue of
    the effective Hamiltonian between the pair's sublevels. `K` and `omega` are None.
    """

    efield: float
    bfield: float
    theta: float
    m1: float
    m2: float

    @property
    def label(self) -> str:
        setting = Setting(self.efield, self.bfield, self.theta, self.m1, self.m2)
        return f"{setting.label}, θ = {np.degrees(self.theta):.3g}°"

    @property
    def reliable(self) -> Bools:
        """Where the curves have converged. The prepared state may be shared among several."""
        return (self.error <= self.tolerance) & (self.r >= self.le_roy_radius)


def focus(system: System) -> laws.Focus:
    """The distances of an experiment. They are those of zero field, so that a plot holds still."""
    c6, fails = np.abs(system.coefficient(6).values[0]), system.perturbative_radii / 10 ** (1 / 6)
    by_law = np.minimum((c6 / TYPICAL_SHIFT) ** (1 / 6), (c6 / fails**3 / TYPICAL_SHIFT) ** (1 / 3))
    start = max(by_law.max(), 1.8 * system.le_roy_radius)
    top = laws.round_up(min(TYPICAL_SHIFT, c6.max() / start**6))
    return laws.Focus(laws.frame(start), (-top, top))


def _solve(pair: Oriented, r: Floats, sizes: tuple[int, ...], tolerance: float) -> Converged:
    reference, kept = np.tile(pair.state, (len(r), 1)), len(pair.state) + 8
    if sizes == SIZES:  # the blockade needs every curve, but fainter ones than these do not show
        kept = min(kept, MOST_CURVES)
    spare = potential.LOOSE_SPARE if tolerance >= potential.LOOSE else SPARE
    return potential.converge(
        pair.hamiltonian, sizes, r, reference, pair.pair.spacing, kept, tolerance, spare
    )


def _merged(solution: "Solution") -> "Solution":
    """Join eigenstates that are equal within the error, such as ±Ω at zero field.

    How the prepared state is shared among those is an accident of the basis.
    """
    order = np.argsort(np.where(solution.overlap > 1e-9, solution.shift, np.inf), axis=1)
    rows = np.arange(len(order))[:, None]
    shift, weight = solution.shift[rows, order], solution.overlap[rows, order]
    close = np.abs(np.diff(shift)) < potential.TOLERANCE * np.abs(shift[:, 1:])
    group = np.pad(np.cumsum(~close, axis=1), [(0, 0), (1, 0)])
    member = group[:, None, :] == np.arange(group.shape[1])[:, None]
    overlap = (member * weight[:, None]).sum(axis=2)
    share = member * weight[:, None] / (overlap[..., None] + 1e-300)
    vectors = np.sqrt(share).astype(np.float32) @ solution.vectors[rows, order]
    best = rows, np.argsort(-overlap, axis=1)
    mean = (share * shift[:, None]).sum(axis=2)
    return solution._replace(shift=mean[best], overlap=overlap[best], vectors=vectors[best])


def _effective(pair: Oriented, r: Floats) -> tuple[Floats, Floats]:
    """Shift and weight of the leading eigenstate, by quasi-degenerate perturbation theory."""
    h = np.diag(pair.energy) + pair.c3 / r[:, None, None] ** 3 + pair.c6 / r[:, None, None] ** 6
    values, vectors = np.linalg.eigh(h)
    same = np.abs(values[:, :, None] - values[:, None]) <= potential.TOLERANCE * np.abs(
        values[:, None]
    )
    weights = ((pair.state @ vectors)[:, None, :] ** 2 * same).sum(axis=2)
    return values[np.arange(len(r)), weights.argmax(axis=1)], weights.max(axis=1)


def notes(system: System, pair: Oriented) -> list[str]:
    lines, c5 = [], np.abs(system.coefficient(5).values).max()
    coupling = np.abs(pair.c6 @ pair.state - (pair.state @ pair.c6 @ pair.state) * pair.state)
    if (coupling * (np.abs(pair.energy) < 1e-3)).max() > 0.01 * np.abs(pair.c6).max():
        lines.append(
            "The prepared state mixes with other sublevels of the same energy, so it has several "
            "shifts. C3 and C6 are their means."
        )
    if c5:
        beyond = 0.1 * np.abs(system.coefficient(6).values).max() / c5
        lines.append(
            "These curves hold the dipole-dipole term alone. At zero field the largest C5/R⁵ is a "
            f"tenth of the largest C6/R⁶ at {rounded(beyond, digits=2)} µm, and gains beyond."
        )
    return lines


def curves_of(
    system: System, setting: Setting, distances: Floats, tolerance: float
) -> LabPotential:
    pair = oriented(system, setting)
    r, back = np.unique(distances, return_inverse=True)
    solver, error, remarks = _solve(pair, r, SIZES, tolerance)
    solution = _merged(solver.solution)
    shift, overlap, back = solution.shift, solution.overlap, back.reshape(distances.shape)
    limit, weight = _effective(pair, r)
    far = (np.abs(pair.c3).max() / r**3 + np.abs(pair.c6).max() / r**6) < potential.TINY_SHIFT
    shift[far, 0], overlap[far, 0], error[far] = limit[far], weight[far], 0.0
    remarks += potential.unconverged(
        r, error, solver.whole & (r >= system.le_roy_radius), tolerance
    )
    c3, c6 = (pair.state @ c @ pair.state / distances**p for p, c in ((3, pair.c3), (6, pair.c6)))
    return LabPotential(
        *system.head(*notes(system, pair), *remarks),
        K=None,
        omega=None,
        r=distances,
        le_roy_radius=system.le_roy_radius,
        focus=focus(system),
        c3=c3,
        c5=0 * c3,
        c6=c6,
        combined=limit[back],
        shift=shift[back, 0],
        overlap=overlap[back, 0],
        error=error[back],
        neighbours=shift[back, 1 : potential.NEIGHBOURS + 1],
        neighbour_overlap=overlap[back, 1 : potential.NEIGHBOURS + 1],
        incomplete=np.zeros(len(r), bool)[back],
        _curves=curves.on_demand(
            solver, lambda: _solve(oriented(system, setting), r, SIZES, tolerance).solver, _merged
        ),
        breakdown_radius=potential.breakdown(r, shift[:, 0], limit),
        basis_size=len(solver.h.energy),
        quadrupole=False,
        tolerance=tolerance,
        **setting._asdict(),
    )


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


def blockade_of(system: System, setting: Setting, rabi_mhz: float, theta: Floats) -> LabBlockade:
    rabi, folded = (
        rabi_mhz / 1e3,
        np.arccos(np.abs(np.cos(theta))).round(9),
    )  # θ and π − θ are alike
    angles, back = np.unique(folded, return_inverse=True)
    found = []
    for angle in angles.tolist():
        pair = oriented(system, setting._replace(theta=angle))
        from_c6 = abs(pair.state @ pair.c6 @ pair.state / rabi) ** (1 / 6)
        found.append((*_radius(pair, rabi, 1.2 * system.le_roy_radius), from_c6))
    radius, valid, rough, from_c6s = (np.array(x)[back.reshape(theta.shape)] for x in zip(*found))
    lines = [DEFINITION, *notes(system, pair)]
    if rough.any():
        lines.append(
            f"{'At some angles the' if not rough.all() else 'The'} blockade first fails where weak "
            "curves cross zero, and holds again further out. Such a radius is only a rough guide."
        )
    if not valid.all():
        lines.append(
            f"Warning: {'at some angles ' * bool(valid.any())}no distance that can be computed is "
            "blockaded, and the radius given is only an upper bound."
        )
    efield, bfield, _, m1, m2 = setting
    head = system.head(*lines)
    return LabBlockade(*head, rabi_mhz, efield, bfield, m1, m2, theta, radius, from_c6s, valid)


def _radius(pair: Oriented, rabi: float, innermost: float) -> tuple[float, bool, bool]:
    """The radius; whether any distance is blockaded; and whether crossing curves set it."""
    # B² is at most ⟨V²⟩, and away from a resonance it is at most the square of the laws.
    one, two = (
        atom.strength[:, i].sum()
        for atom, i in zip((pair.pair.one, pair.pair.two), pair.pair.prepared)
    )
    sizes = [np.linalg.norm(c @ pair.state) for c in (pair.c3, pair.c6)]
    by_laws = max((3 * size / rabi) ** (1 / p) for p, size in zip((3, 6), sizes))
    outer = max(
        min(1.1 * by_laws, (2.2 * from_au(3) * (one * two) ** 0.5 / rabi) ** (1 / 3)), 2 * innermost
    )
    for inner in (outer / 2.5, outer / 6, outer / 20):
        r = np.geomspace(max(inner, innermost), outer, 36)
        solver = _solve(pair, r, BLOCKADE_SIZES, BLOCKADE_TOLERANCE).solver
        leak = np.zeros(len(r))
        for curve in curves.join(solver.h, r, _merged(solver.solution)):
            leak[np.searchsorted(r, curve.r)] += curve.overlap * blockade.leakage(
                curve.shift / rabi
            )
        if (holds := np.flatnonzero((leak < 1) & solver.whole)).size:
            r, leak = r[holds[0] :], leak[holds[0] :] + 1e-12
            radius = float(blockade.first_leak(r, leak[:, None])[0])
            return radius, True, bool((np.diff(leak[r > radius]) < -0.05).any())
        if inner < innermost:
            break
    return float(r[0]), False, False
