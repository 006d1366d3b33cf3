"""The non-perturbative potential of one (K, Ω), beside the perturbative curves (Figure 2)."""

from dataclasses import dataclass

import numpy as np

from ..tables import Result, Table
from ..text import rounded
from ..units import Bools, Floats
from .interrupt import checkpoint
from .manifold import Manifold, labelled_eigh

SIZES = (350, 1400)  # the bases tried in turn, in symmetrized pair states for each 2S + 1
MAX_BASIS = 10_000
MAX_DISTANCES = 5000
TOLERANCE = 1e-3
# A shift under 1 Hz nears the rounding error of eigenvalues of many GHz. Where other pairs also mix
# in by less than 1e-5, perturbation theory is the more exact, and is what is returned.
TINY_SHIFT, TINY_MIXING = 1e-9, 1e-5


@dataclass(frozen=True, eq=False, repr=False)
class Curves(Result):
    """The perturbative shifts of one (K, Ω) in GHz, at the distances `r` in µm.

    `c3`, `c5` and `c6` are C3/R³, C5/R⁵ and C6/R⁶; `combined` diagonalizes their sum at each R.
    The last two are None where the data do not allow C6.
    """

    K: float
    omega: float
    r: Floats
    le_roy_radius: float
    c3: Floats
    c5: Floats
    c6: Floats | None
    combined: Floats | None

    def _columns(self) -> dict[str, Floats | None]:
        names = ("c3", "c5", "c6", "combined")
        return {"r_um": self.r} | {f"{name}_GHz": getattr(self, name) for name in names}

    def table(self) -> Table:
        columns = {k: np.atleast_1d(v) for k, v in self._columns().items() if v is not None}
        return Table.of(" ".join(columns), zip(*columns.values()))


@dataclass(frozen=True, eq=False, repr=False)
class Potential(Curves):
    """`Curves`, with the result of diagonalizing in `basis_size` symmetrized pair states.

    At each R, `shift` is the eigenvalue whose state has the largest `overlap` (a probability) with
    the chosen one, and `error` its estimated relative numerical error. `neighbours` and
    `neighbour_overlap` hold the next four as [R, rank]. `breakdown_radius` is the largest R at
    which the perturbative curve is 10 % off, or None if `r` does not cross that point.
    """

    shift: Floats
    overlap: Floats
    error: Floats
    neighbours: Floats
    neighbour_overlap: Floats
    breakdown_radius: float | None
    basis_size: int
    quadrupole: bool

    @property
    def reliable(self) -> Bools:
        """Where the state is still itself, has converged, and is outside the Le Roy radius."""
        return (self.overlap > 0.5) & (self.error <= TOLERANCE) & (self.r >= self.le_roy_radius)

    def _columns(self) -> dict[str, Floats | None]:
        own = {"shift_GHz": self.shift, "overlap": self.overlap, "relative_error": self.error}
        others = {
            f"neighbour{i + 1}_{name}": values[..., i]
            for i in range(self.neighbours.shape[-1])
            for name, values in (("GHz", self.neighbours), ("overlap", self.neighbour_overlap))
        }
        return {"r_um": self.r} | own | super()._columns() | others


def combined(
    manifold: Manifold, matrices: dict[int, Floats], state: int, r: Floats
) -> tuple[Floats, Floats]:
    """Eigenvalue [R] and eigenvector [R, block] with the label `state`, of Σ matrices[p]/Rᵖ."""
    block = manifold.layout.block_of(state)
    h = sum(c[np.ix_(block, block)] / r[:, None, None] ** p for p, c in matrices.items())
    values, vectors = labelled_eigh(np.asarray(h))
    return values[:, block.index(state)], vectors[:, :, block.index(state)]


def diagonalize(
    manifold: Manifold,
    n: int,
    matrices: dict[int, Floats],
    state: int,
    r: Floats,
    *,
    le_roy: float,
    mixing_radius: float,
    basis_size: int | None,
) -> tuple[dict, list[str]]:
    """The fields that `Potential` adds, and its notes. A c5 in `matrices` adds quadrupoles."""
    from . import basis, solvers  # here, so that C5 and C6 do not wait for SciPy to load

    quadrupole = 5 in matrices
    r, back = np.unique(-r, return_inverse=True)
    r = -r
    limit, reference = combined(manifold, matrices, state, r)
    shift, overlap = np.zeros((2, len(r), solvers.TRACKED))
    shift[:, 0], overlap[:, 0] = limit, 1.0
    error = np.zeros(len(r))
    size_of_terms = sum(abs(c[state, state]) / r**p for p, c in matrices.items())
    far = (size_of_terms < TINY_SHIFT) & ((mixing_radius / r) ** 6 < TINY_MIXING)
    done = int(far.sum())  # the distances are solved inwards
    size, notes = 0, []
    if done < len(r):
        candidates = basis.Candidates(manifold, n, basis.QUADRUPOLE if quadrupole else basis.DIPOLE)
        scale = max(round(2 * max(manifold.a.term.S, manifold.b.term.S) + 1), 1 + quadrupole)
        sizes = [basis_size] if basis_size else [scale * size for size in SIZES]
        smooth = True  # so far
        for wanted in sizes:
            states, final = basis.build(candidates, state, wanted), wanted == sizes[-1]
            # The basis must also give the C6 of the full sum, which it tends to at large R.
            block = np.ix_(*[manifold.layout.block_of(state)] * 2)
            missing = states.second_order() - matrices[6][block]
            lost = np.abs(((reference @ missing) * reference).sum(axis=1)) / r**6
            for solver in [solvers.sweep] * smooth + [solvers.select] * final:
                smooth = False
                for found in solver(states, r[done:], reference[done:]):
                    checkpoint()
                    here = slice(done, done + len(found.shift))
                    shift[here], overlap[here] = found.shift, found.overlap
                    basis_error = np.maximum(
                        found.basis_error, lost[here] / np.abs(found.shift[:, 0])
                    )
                    error[here] = np.maximum(found.solver_error, basis_error)
                    too_small = (basis_error > TOLERANCE / 2) & (not final)
                    done += int(np.append(too_small, True).argmax())
                    if smooth := bool(too_small.any()):
                        break
            if done == len(r):
                break
        poor = (error > TOLERANCE) & (overlap[:, 0] > 0.5) & (r >= le_roy)
        size, notes = (
            len(states.energy),
            candidates.notes(states) + _unconverged(r[poor], error[poor]),
        )
    fields = {
        "shift": shift[back, 0],
        "overlap": overlap[back, 0],
        "error": error[back],
        "neighbours": shift[back, 1:],
        "neighbour_overlap": overlap[back, 1:],
        "breakdown_radius": _breakdown(r, shift[:, 0], limit),
        "basis_size": size,
        "quadrupole": quadrupole,
    }
    return fields, notes


def _unconverged(r: Floats, error: Floats) -> list[str]:
    if not r.size:
        return []
    return [
        f"At {r.size} of the distances, up to R = {r.max():.3g} µm, the shift may not have "
        f"converged to 0.1 %: its estimated error reaches {rounded(100 * error.max(), digits=2)} %."
    ]


def _breakdown(r: Floats, shift: Floats, limit: Floats) -> float | None:
    """The first of the falling distances `r` at which `limit` is 10 % off `shift`, interpolated."""
    off = np.abs(limit - shift) / (np.abs(shift) + 1e-300)
    i = int((off > 0.1).argmax())
    if i == 0:
        return None
    ends = np.log(off[i - 1 : i + 1] + 1e-300), np.log(r[i - 1 : i + 1])
    return float(np.exp(np.interp(np.log(0.1), *ends)))
