"""The non-perturbative potential of one (K, Ω), beside the perturbative curves (Figure 2)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...tables import Table
from ...text import rounded
from ...units import Bools, Floats
from ..coefficients import laws
from ..coefficients.laws import PowerLaws
from ..coefficients.system import System
from . import basis, curves, ranking
from .curves import Curve
from .hamiltonian import Hamiltonian

if TYPE_CHECKING:
    from .solver import Solver

SIZES = (350, 1400)  # symmetrized pair states, for each ladder that shares an L
# From this tolerance on, as for a picture, these serve, and a share of the distances may miss it.
LOOSE, LOOSE_SIZES, LOOSE_SPARE = 0.01, (700, 1400), 0.45
MAX_BASIS = 10_000
MAX_DISTANCES = 5000
TOLERANCE = 1e-3
NEIGHBOURS = 4
# A shift under 1 Hz nears the rounding error of eigenvalues of many GHz. Where other pairs also mix
# in by less than 1e-5, perturbation theory is the more exact, and is what is returned.
TINY_SHIFT, TINY_MIXING = 1e-9, 1e-5


@dataclass(frozen=True, eq=False, repr=False)
class Potential(PowerLaws):
    """`PowerLaws`, with the result of diagonalizing in `basis_size` symmetrized pair states.

    At each R, `shift` is the eigenvalue whose state has the largest `overlap` (a probability) with
    the chosen one, and `error` its estimated relative numerical error. `neighbours` and
    `neighbour_overlap` hold the next four as [R, rank], and `curves` follows each eigenstate along
    R. `breakdown_radius` is the largest R at which the perturbative curve is 10 % off, or None if
    `r` does not cross that point. `incomplete` marks where the quadrupole terms, if they are left
    out, would change the shift by over 10 %.
    """

    shift: Floats
    overlap: Floats
    error: Floats
    neighbours: Floats
    neighbour_overlap: Floats
    incomplete: Bools
    _curves: Callable[[], tuple[Curve, ...]]
    breakdown_radius: float | None
    basis_size: int
    quadrupole: bool
    tolerance: float

    @cached_property
    def curves(self) -> tuple[Curve, ...]:
        return self._curves()

    @property
    def reliable(self) -> Bools:
        """Where the state is still itself, has converged, and is outside the Le Roy radius."""
        converged = self.error <= self.tolerance
        return (self.overlap > 0.5) & converged & (self.r >= self.le_roy_radius)

    def columns(self) -> dict[str, Floats | None]:
        own = {"shift_GHz": self.shift, "overlap": self.overlap, "relative_error": self.error}
        others = {
            f"neighbour{i + 1}_{name}": values[..., i]
            for i in range(self.neighbours.shape[-1])
            for name, values in (("GHz", self.neighbours), ("overlap", self.neighbour_overlap))
        }
        return {"r_um": self.r} | own | super().columns() | others

    def curve_table(self) -> Table:
        return curves.table(self.curves)


class Converged(NamedTuple):
    solver: "Solver"
    error: Floats
    notes: list[str]


def converge(
    build: Callable[[int], tuple[Hamiltonian, list[str]]],
    sizes: Sequence[int],
    r: Floats,
    reference: Floats,
    spacing: float,
    kept: int = 12,
    tolerance: float = TOLERANCE,
    spare: float = 0.0,
) -> Converged:
    """Solve in each basis in turn, until one is large enough at all but a `spare` share of `r`."""
    from .solver import solve  # here, so that C5 and C6 do not wait for SciPy to load

    for size in sizes:
        h, notes = build(size)
        solver = solve(h, r, reference, kept, tolerance / 2)
        shift = np.abs(solver.shift[:, 0]) + 1e-300
        # The part of C6 from beyond the basis is added at its far value, which fails as it mixes.
        added = np.abs((reference @ h.between[6] * reference).sum(axis=1)) / r**6
        held = (solver.vectors[:, 0, : len(h.start)] ** 2).sum(axis=1)
        doubt = added / shift * np.minimum(1, 3 * (1 - held + shift / spacing))
        basis_error = np.maximum(solver.basis_error, doubt)
        if (basis_error > tolerance / 2)[solver.whole].sum() <= spare * len(r):
            break
    return Converged(solver, np.maximum(solver.error, basis_error), notes)


def hamiltonian(
    system: System, state: int, quadrupole: bool, size: int
) -> tuple[Hamiltonian, list[str]]:
    orders = ranking.QUADRUPOLE if quadrupole else ranking.DIPOLE
    h, notes = basis.build(ranking.candidates(system.multiplet, system.first, orders), state, size)
    h.complete(system.blocks((3, 5, 6) if quadrupole else (3, 6), state))
    return h, notes


def potential(
    system: System,
    state: int,
    distances: Floats,
    quadrupole: bool,
    basis_size: int | None,
    tolerance: float,
) -> Potential:
    multiplet, powers = system.multiplet, (3, 5, 6) if quadrupole else (3, 6)
    r, back = np.unique(distances, return_inverse=True)
    limit, reference = laws.combined(system, powers, state, r)
    spacing = min(ladder.spacing(n) for ladder, n in multiplet.levels(system.first))
    sizes = [basis_size] if basis_size else _sizes(system, r[0], quadrupole, tolerance)
    spare = LOOSE_SPARE if tolerance >= LOOSE else 0.0
    terms = sum(abs(system.values(power, state)[0]) / r**power for power in powers)
    far = (terms < TINY_SHIFT) & ((system.perturbative_radii[state] / r) ** 6 / 10 < TINY_MIXING)

    def solve() -> Converged:
        build = partial(hamiltonian, system, state, quadrupole)
        found = converge(build, sizes, r, reference, spacing, tolerance=tolerance, spare=spare)
        found.solver.shift[far], found.solver.overlap[far], found.error[far] = 0.0, 0.0, 0.0
        found.solver.shift[far, 0], found.solver.overlap[far, 0] = limit[far], 1.0
        return found

    solver, error, notes = solve()
    shift, overlap = solver.shift, solver.overlap
    sound = (overlap[:, 0] > 0.5) & (r >= system.le_roy_radius)
    incomplete, warnings = np.zeros(len(r), bool), list[str]()
    if not quadrupole:
        incomplete, warnings = _left_out(system, state, r, shift[:, 0], limit, sound)
    notes = warnings + notes + unconverged(r, error, sound, tolerance)
    powers_of_r, back = laws.curves(system, state, distances), back.reshape(distances.shape)
    return Potential(
        **vars(replace(powers_of_r, notes=(*notes, *powers_of_r.notes))),
        shift=shift[back, 0],
        overlap=overlap[back, 0],
        error=error[back],
        neighbours=shift[back, 1 : NEIGHBOURS + 1],
        neighbour_overlap=overlap[back, 1 : NEIGHBOURS + 1],
        incomplete=incomplete[back],
        _curves=curves.on_demand(solver, lambda: solve().solver),
        breakdown_radius=breakdown(r, shift[:, 0], limit),
        basis_size=len(solver.h.energy),
        quadrupole=quadrupole,
        tolerance=tolerance,
    )


def _sizes(system: System, closest: float, quadrupole: bool, tolerance: float) -> list[int]:
    if tolerance >= LOOSE:
        return [(1 + quadrupole) * size for size in LOOSE_SIZES]
    scale = max(system.multiplet.a.crowding, system.multiplet.b.crowding, 1 + quadrupole)
    if closest < 1.3 * system.le_roy_radius:  # the small basis never serves there
        return [scale * SIZES[-1]]
    return [scale * size for size in SIZES]


def _left_out(
    system: System, state: int, r: Floats, shift: Floats, limit: Floats, sound: Bools
) -> tuple[Bools, list[str]]:
    """Where the quadrupole terms would matter, by perturbation theory, and a note that says so."""
    missing = laws.combined(system, (3, 5, 6), state, r)[0] - limit
    missing += system.kept(laws.c8_of_quadrupoles, state) / r**8
    matters = (np.abs(missing) > 0.1 * np.abs(shift)) & sound
    if not matters.any():
        return matters, []
    note = (
        "This curve holds the dipole-dipole term alone. The quadrupole terms that it leaves out "
        f"change the shift by over 10 % {_where(r[sound], matters[sound])}"
    )
    if (reverses := ((shift + missing) * shift < 0)[sound]).any():
        note += f", and reverse its sign {_where(r[sound], reverses)}"
    return matters, [f"{note}. Add them with quadrupole=True."]


def _where(r: Floats, chosen: Bools) -> str:
    ends = np.flatnonzero(np.diff(np.r_[0, chosen, 0])).reshape(-1, 2)
    runs = [(f"{r[first]:.3g}", f"{r[after - 1]:.3g}") for first, after in ends]
    runs = runs if len(runs) < 3 else [(runs[0][0], runs[-2][1]), runs[-1]]
    return " and ".join(f"at {a} µm" if a == b else f"from {a} to {b} µm" for a, b in runs)


def unconverged(r: Floats, error: Floats, sound: Bools, tolerance: float = TOLERANCE) -> list[str]:
    if not (poor := sound & (error > tolerance)).any():
        return []
    return [
        f"At {poor.sum()} of the distances, up to R = {r[poor].max():.3g} µm, the shift may not "
        f"have converged to {100 * tolerance:g} %: its estimated error reaches "
        f"{rounded(100 * error[poor].max(), digits=2)} %."
    ]


def breakdown(r: Floats, shift: Floats, limit: Floats) -> float | None:
    """The last of the rising distances `r` at which `limit` is 10 % off `shift`, interpolated."""
    off = (np.abs(limit - shift) / (np.abs(shift) + 1e-300))[::-1]
    i = int((off > 0.1).argmax())
    if i == 0:
        return None
    ends = np.log(off[i - 1 : i + 1] + 1e-300), np.log(r[::-1][i - 1 : i + 1])
    return float(np.exp(np.interp(np.log(0.1), *ends)))
