"""The interval that holds the true C6 with a chance of 68 %.

Each source of error moves the levels of some series (see `defect_errors.py`). One more source moves
C6 itself, by what a fuller model of the atom would change. All are drawn at once, many times, and
the interval is the middle 68 % of the C6 that result.
"""

from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...common.cache import remembered
from ...common.units import Floats, Ints
from ...one_atom.ladder import NUDGE, Ladder
from ...one_atom.orbitals import DIPOLE
from . import dispersion
from .defect_errors import LevelErrors, defect_errors, level_errors
from .dispersion import Steps
from .system import System
from .uncertainty import unknown

SAMPLES = 400  # which fix each end to a few percent of the width
NEAR_IN_ERRORS = 12  # a Förster defect within so many of its errors of zero is not linearized
MODEL = "the mixing of series, which this model leaves out"


@remembered
def interval(system: System, state: int) -> Floats | None:
    """As [low or high, n]; or None, if the error of a series is unknown."""
    if (samples := _samples(system, state)) is None:
        return None
    tail = NormalDist().cdf(-1)
    low, high = np.quantile(samples, [tail, 1 - tail], axis=0)
    # Beside a weak resonance most samples can lie to one side of C6, which is still possible.
    c6 = system.c6(state)
    return np.array([np.fmin(low, c6), np.fmax(high, c6)])


def main_source(system: System, state: int) -> str | None:
    """The source that the samples follow most closely. Ranks serve, as a pole gives outliers."""
    if (samples := _samples(system, state)) is None:
        return None
    sources = [*level_errors(system.multiplet).sources, MODEL]
    ranks = samples[:, 0].argsort().argsort()
    return sources[np.abs(ranks @ draws(len(sources))).argmax()]


@cache
def draws(count: int) -> Floats:
    """[sample, source]: a seeded Latin hypercube of standard normals, in mirrored pairs."""
    random = np.random.default_rng(2012)
    half = SAMPLES // 2
    sizes = [NormalDist().inv_cdf(0.5 + (i + 0.5) / SAMPLES) for i in range(half)]
    shuffled = random.permuted(np.tile(sizes, (count, 1)), axis=1)
    signed = shuffled * random.choice([-1, 1], (count, half))
    return np.concatenate([signed.T, -signed.T])


def _samples(system: System, state: int) -> Floats | None:
    """C6 as [sample, n]. In each sample, it is the eigenvalue whose state is most like this one."""
    nominal = system.coefficient(6)
    layout = system.layout
    if unknown(system, 6):
        return None
    sums, angular = _sampled_sums(system)
    c6 = np.tensordot(sums, layout.block(angular, state), (0, 0))  # [sample, n, row, column]
    if (missed := system.model_error(system)) is not None:
        last_draw = draws(len(level_errors(system.multiplet).sources) + 1)[:, -1]
        c6 += np.multiply.outer(last_draw, layout.block(missed, state))
    size = c6.shape[-1]
    if size == 1:
        return c6[..., 0, 0]
    values, vectors = np.linalg.eigh(c6)
    overlap = np.einsum("nk,snkl->snl", nominal.vectors[:, state, :size], vectors)
    return np.take_along_axis(values, np.abs(overlap).argmax(-1)[..., None], -1)[..., 0]


class Moves(NamedTuple):
    """What each source does to the transitions of one atom, as [source, n, step]."""

    energy: Floats  # GHz
    strength: Floats  # the relative change of the squared dipole


def changes(errors: LevelErrors, state: Ladder, n: Ints, steps: Steps) -> Moves:
    """A dipole d follows the difference in ν of its two levels: δ(d²)/d² = 2·(d′/d)·δ(ν − ν′)."""
    nudged = steps.ladder.element(steps.n, DIPOLE, state.nudged, n[:, None])
    slope = (nudged - steps.dipole) / NUDGE
    relative = np.divide(slope, steps.dipole, np.zeros_like(slope), where=steps.dipole != 0)
    apart = errors.nu[state][:, n, None] - errors.nu[steps.ladder][:, steps.n]
    return Moves(errors.of_transitions(state, n, steps), 2 * relative * apart)


@remembered
def _sampled_sums(system: System) -> tuple[Floats, Floats]:
    """c6 as Σ sums[path, sample, n] · angular[path], where each sum is −Σ coupling/defect.

    Most parts are linear in the errors: δ(part) = part·(δ(coupling)/coupling − δ(defect)/defect).
    Only the few that are near a resonance are divided out anew for each sample.
    """
    multiplet = system.multiplet
    n = system.n
    errors = level_errors(multiplet)
    drawn = draws(len(errors.sources) + 1)[:, :-1]
    # Hundreds of paths of an isotope share a few angular matrices, and so can share a sum.
    sums: dict[int, Floats] = {}
    angular: dict[int, Floats] = {}
    for one, two, defect, paths in dispersion.channels(multiplet, n):
        first = changes(errors, multiplet.a, n, one)
        second = changes(errors, multiplet.b, n + multiplet.offset, two)
        error = np.asarray(defect_errors(multiplet, n, one, two))
        is_near = np.abs(defect) < NEAR_IN_ERRORS * error

        row, i, j = np.nonzero(is_near)
        near_defect = defect[is_near] + drawn @ (first.energy[:, row, i] + second.energy[:, row, j])
        near_factor = 1 + drawn @ (first.strength[:, row, i] + second.strength[:, row, j])
        in_row = row[:, None] == np.arange(len(n))
        for path in paths:
            near = (path.coupling[is_near] * near_factor / near_defect) @ in_row
            parts = np.where(is_near, 0.0, path.coupling / defect)
            change = _weighted(parts, first.strength, second.strength)
            change -= _weighted(parts / defect, first.energy, second.energy)
            far = parts.sum(axis=(1, 2)) + drawn @ change
            key = id(path.angular)
            sums[key] = sums.get(key, 0.0) - (near + far)
            angular[key] = path.angular
    return np.array(list(sums.values())), np.array(list(angular.values()))


def _weighted(parts: Floats, first: Floats, second: Floats) -> Floats:
    """Σᵢⱼ parts[n, i, j]·(first[source, n, i] + second[source, n, j]), as [source, n]."""
    return (first * parts.sum(axis=2)).sum(axis=2) + (second * parts.sum(axis=1)).sum(axis=2)
