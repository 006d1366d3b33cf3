"""What the errors of the quantum defects do to C5 and C6: by the paper's recipe, or sampled."""

from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np

from ...tables import Result, Table
from ...units import Floats
from . import dispersion, trust
from .multiplet import Multiplet
from .system import System

SAMPLES = 400
NEAR = 12  # a Förster defect within so many of its standard errors of zero is not linearized


def unknown(system: System, power: int) -> tuple[str, ...]:
    """The series that matter and come without uncertainties."""
    ladders = system.multiplet.involved(power)
    return tuple(dict.fromkeys(x.label for x in ladders if x.variations() is None))


def variants(multiplet: Multiplet, power: int) -> dict[str, Multiplet]:
    """The pair with each coefficient whose error is known moved by that error."""
    moves = (ladder.variations() or {} for ladder in multiplet.involved(power))
    return {name: multiplet.within(atom) for move in moves for name, atom in move.items()}


def changes(system: System, power: int) -> dict[str, Floats]:
    """How the eigenvalues [n, state] move in each of the `variants`."""
    nominal, found = system.coefficient(power), {}
    for name, varied in variants(system.multiplet, power).items():
        # Follow each eigenvector rather than its label, or a swap would pass for an error.
        matrices = dispersion.matrices(varied, system.n, power)
        found[name] = system.layout.diagonalize(matrices, nominal.vectors)[0] - nominal.values
    return found


def recipe(system: System, power: int, state: int) -> Floats | None:
    """The changes added in quadrature, for each n; None if any series has unknown errors."""
    if not system.coefficient(power).values.any():
        return np.zeros(len(system.n))
    if unknown(system, power):
        return None
    moves = system.kept(changes, power).values()
    return np.sqrt(sum((move[:, state] ** 2 for move in moves), np.zeros(len(system.n))))


def interval(system: System, state: int) -> Floats | None:
    """The central 68 % of C6 over sampled defects, as [low or high, n]; None if unknown."""
    nominal = system.coefficient(6)
    if unknown(system, 6):
        return None
    sums, angular = system.kept(_sampled_sums)
    h = np.tensordot(sums, system.layout.block(angular, state), (0, 0))  # [sample, n, row, column]
    if h.shape[-1] == 1:
        samples = h[..., 0, 0]
    else:
        values, vectors = np.linalg.eigh(h)
        overlap = np.einsum("nk,snkl->snl", nominal.vectors[:, state, : h.shape[-1]], vectors)
        samples = np.take_along_axis(values, np.abs(overlap).argmax(-1)[..., None], -1)[..., 0]
    tail = NormalDist().cdf(-1)
    return np.quantile(samples, [tail, 1 - tail], axis=0)


@cache
def _draws(count: int) -> Floats:
    """[sample, coefficient]: a seeded Latin hypercube of standard normals, in mirrored pairs."""
    random, half = np.random.default_rng(2012), SAMPLES // 2
    sizes = [NormalDist().inv_cdf(0.5 + (i + 0.5) / SAMPLES) for i in range(half)]
    shuffled = random.permuted(np.tile(sizes, (count, 1)), axis=1)
    draws = shuffled * random.choice([-1, 1], (count, half))
    return np.concatenate([draws.T, -draws.T])


def _sampled_sums(system: System) -> tuple[Floats, Floats]:
    """c6 as Σ sums[path, sample, n] · angular[path].

    Energies and dipoles are linear in the defects over their errors. So is C6, except through the
    few intermediate pairs that are near a resonance, and those are divided out for each sample.
    """
    multiplet, n = system.multiplet, system.n
    varied = [dispersion.channels(x, n, multiplet) for x in variants(multiplet, 6).values()]
    draws, sums, angular = _draws(len(varied)), [], []
    for versions in zip(dispersion.channels(multiplet, n), *varied):
        defect = np.minimum([channel.defect for channel in versions], 1e100)
        moves = defect[1:] - defect[0]
        near = defect[0] ** 2 < NEAR**2 * (moves**2).sum(axis=0)
        in_row = np.nonzero(near)[0][:, None] == np.arange(len(n))
        near_defect = defect[0][near] + draws @ moves[:, near]
        for i, path in enumerate(versions[0].paths):
            coupling = np.array([channel.paths[i].coupling for channel in versions])
            far = (coupling / defect * ~near).sum(axis=(2, 3))
            near_coupling = path.coupling[near] + draws @ (coupling[1:, near] - path.coupling[near])
            of_near = (near_coupling / near_defect) @ in_row
            sums.append(-far[0] - draws @ (far[1:] - far[0]) - of_near)
            angular.append(path.angular)
    return np.array(sums), np.array(angular)


@dataclass(frozen=True, eq=False, repr=False)
class ErrorBudget(Result):
    """Where the uncertainty of one C6 comes from, in GHz µm⁶.

    `parts` holds the known sources, largest first, and `unknown` the series without published
    errors. `undetermined` is true when a Förster defect that matters is within its own
    uncertainty of zero; `notes` then names it.
    """

    value: float
    parts: dict[str, float]
    unknown: tuple[str, ...]
    undetermined: bool

    @property
    def total(self) -> float | None:
        return None if self.unknown else float(np.linalg.norm(list(self.parts.values())))

    @property
    def dominant(self) -> str | None:
        """The coefficient that contributes most, if that can be told."""
        return None if self.unknown else next(iter(self.parts), None)

    def table(self) -> Table:
        rows = [*self.parts.items(), *((name, None) for name in self.unknown)]
        return Table.of("source c6_uncertainty_GHz_um6", rows)


def budget(system: System, state: int) -> ErrorBudget:
    parts = {name: abs(float(move[0, state])) for name, move in system.kept(changes, 6).items()}
    warnings = []
    if system.doubts.undetermined[0, state]:
        cause = max(system.doubts.suspects, key=lambda x: x.doubtful_part[state])
        warnings.append(trust.on_undetermined(system.multiplet, cause))
    return ErrorBudget(
        *system.head(*warnings),
        value=float(system.values(6, state)[0]),
        parts=dict(sorted(parts.items(), key=lambda item: -item[1])),
        unknown=unknown(system, 6),
        undetermined=bool(warnings),
    )
