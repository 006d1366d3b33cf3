"""The intervals of 68 % in the laboratory: of ⟨C6⟩, of the shift at R, and of the blockade radius.

They have the sources of error and the random draws of `coefficients/interval.py`. To diagonalize
for each draw would take minutes. So a small model gives only the *change* that a draw makes, which
is added to the true value. It has one line ψ of the pair and the intermediate pairs p:

    E = E₁ + Σₚ Vₚ² / (E − Δₚ),      Vₚ = ⟨p|V|ψ⟩,

where E₁ is the first order. Far out that is C6/R⁶, and at a resonance it is ±V.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...common.cache import remembered
from ...common.units import Floats, Range, from_au
from ..coefficients import dispersion, orientation
from ..coefficients.defect_errors import level_errors
from ..coefficients.interval import draws
from ..coefficients.system import System
from ..coefficients.uncertainty import unknown
from ..diagonalized import ranking
from .in_fields import DEGENERATE, Setting, oriented
from .moves import moves, of_induced_dipole
from .oriented import Oriented


class Model:
    """How large the small model is."""

    pairs = 300  # the largest parts of C6. The errors of the others are too small to count
    unfolded = 8  # that mix in most. The others are so far off that second order holds for them
    same_defect = 7  # decimals in GHz. Sublevels with one defect act as a single state
    min_rival = 1 / 4  # of the heaviest root's weight: such a root may be the true leading line
    min_say = 0.05  # in the radius, beside that of the leading line. Other lines are left out
    step = 0.01  # in ln R, for the slope of a line
    min_power = 1.0  # of 1/R. A flatter line still falls off, a little further out


class Channels(NamedTuple):
    """As [draw, intermediate pair]. Draw 0 has no errors."""

    square: Floats  # of the coupling, in (GHz µm³)²
    defect: Floats


class Line(NamedTuple):
    """An eigenstate of perturbation theory, over the pair's own states."""

    vector: Floats
    weight: float  # in the prepared state, with that of any line at the same shift


def of_c6(system: System, setting: Setting) -> Range | None:
    """Or None, if the error of a series is unknown; and so for the others."""
    if unknown(system, 6):
        return None
    pair = oriented(system, setting)
    square, defect = _channels(system, setting, pair, pair.state)
    c6 = -(square / defect).sum(axis=1)
    return _around(pair.means[6], c6[1:] - c6[0])


def of_shift(
    system: System, setting: Setting, r: float, shift: float, numerical_error: float
) -> Range | None:
    """Around the true `shift` of the heaviest line. The `numerical_error` is relative."""
    if unknown(system, 6):
        return None
    pair = oriented(system, setting, quadrupole=True)
    roots, weights = _roots(system, setting, pair, _lines(pair, r)[0], r)
    rivals = roots[0, weights[0] > Model.min_rival * weights[0].max()]
    own = rivals[np.abs(rivals - shift).argmin()]
    return _around(shift, _heaviest(roots, weights)[1:] - own, numerical_error * abs(shift))


def of_radius(
    system: System,
    setting: Setting,
    quadrupole: bool,
    rabi: float,
    radius: float,
    numerical_error: float,
) -> Range | None:
    """The radius moves so that D stays the same. The `numerical_error` is in µm.

    With x = E/f, a line has the say u = weight·x²/(1 + x²)² in D. If it falls as R⁻ᵖ,

        δ(ln R) = Σ u·δ(ln E) / Σ u·p.
    """
    if unknown(system, 6):
        return None
    shifted = setting.applied_to(system.multiplet, system.first)
    pair = Oriented(shifted, setting.theta, quadrupole, as_product=True)
    lines = _lines(pair, radius)

    def shifts(line: Line, r: float, rows: slice) -> Floats:
        return _heaviest(*_roots(system, setting, pair, line, r, rows))

    here = np.array([shifts(line, radius, slice(1))[0] for line in lines])
    x = here / rabi
    say = np.array([line.weight for line in lines]) * x**2 / (1 + x**2) ** 2
    moved = np.zeros(len(_draws(system)) - 1)
    slope = 0.0
    for k in np.flatnonzero(say >= Model.min_say * say.max()):
        further = shifts(lines[k], radius * np.exp(Model.step), slice(1))[0]
        power = np.log(abs(here[k] / further)) / Model.step
        slope += say[k] * max(power, Model.min_power)
        moved += say[k] * np.log(np.abs(shifts(lines[k], radius, slice(1, None)) / here[k]))
    return _around(radius, radius * np.expm1(moved / slope), numerical_error)


def _around(value: float, changes: Floats, numerical_error: float = 0.0) -> Range:
    """The middle 68 %, which always holds the value. The numerical error adds in quadrature."""
    tail = NormalDist().cdf(-1)
    down, up = np.quantile(changes, [tail, 1 - tail])
    below = np.hypot(min(down, 0), numerical_error)
    above = np.hypot(max(up, 0), numerical_error)
    return float(value - below), float(value + above)


def _draws(system: System) -> Floats:
    """[draw, source], after a row of zeros. The last source is the error of the model."""
    count = len(level_errors(system.multiplet).sources) + 1
    return np.vstack([np.zeros(count), draws(count)])


def _lines(pair: Oriented, r: float) -> list[Line]:
    """The eigenstates of E + c3/R³ + … + c6/R⁶ that have weight, the heaviest first."""
    h = np.diag(pair.energy) + sum(c / r**power for power, c in pair.coefficients.items())
    values, vectors = np.linalg.eigh(h)
    amplitudes = pair.state @ vectors
    is_apart = np.diff(values) > DEGENERATE * np.abs(values[1:])
    lines = []
    for same in np.split(np.arange(len(values)), np.flatnonzero(is_apart) + 1):
        part = vectors[:, same] @ amplitudes[same]
        if (weight := float(part @ part)) > Model.min_say**2:
            lines.append(Line(part / weight**0.5, weight))
    return sorted(lines, key=lambda line: -line.weight)


def _channels(
    system: System, setting: Setting, pair: Oriented, vector: Floats, rows: slice = slice(None)
) -> Channels:
    """Those of one state, in some `rows` of the draws."""
    defects = pair.pair.defects
    squares = pair.couplings(vector) ** 2
    i, j = ranking.leading(squares / np.abs(defects), Model.pairs)
    rounded = defects[i, j].round(Model.same_defect)
    _, first, group = np.unique(rounded, return_index=True, return_inverse=True)
    square = np.bincount(group, squares[i, j]).astype(float)
    i = i[first]
    j = j[first]
    defect = defects[i, j]

    drawn = _draws(system)[rows]
    moved = moves(pair.pair)
    factor = 1 + drawn[:, :-1] @ moved.of_strengths(i, j)
    factor -= np.outer(drawn[:, -1], _model_error(system, setting) * np.sign(defect))
    return Channels(square * np.maximum(factor, 0), defect + drawn[:, :-1] @ moved.of_defects(i, j))


@remembered
def _gross_c6(system: System) -> Floats:
    return system.layout.unpack(dispersion.sizes_at(system.multiplet, system.first)[0])


def _model_error(system: System, setting: Setting) -> float:
    """The share of its size by which each part of C6 rises, to give that error at zero field."""
    if (missed := system.model_error(system)) is None:
        return 0.0
    state = orientation.prepared(system.multiplet, np.array(setting.theta), setting.m1, setting.m2)
    change = state @ system.layout.unpack(missed[0]) @ state
    return float(change / (state @ _gross_c6(system) @ state))


def _first_order(system: System, pair: Oriented, vector: Floats, r: float, rows: slice) -> Floats:
    """E₁ in each draw. Only the part of the induced dipoles, μ₁μ₂(1 − 3cos²θ)/R³, is in doubt."""
    terms = (c / r**power for power, c in pair.coefficients.items() if power != 6)
    energy = vector @ (np.diag(pair.energy) + sum(terms)) @ vector
    (one, change1), (two, change2) = (of_induced_dipole(pair.pair, which) for which in (0, 1))
    induced = from_au(3) * one * two * (1 - 3 * np.cos(pair.theta) ** 2) / r**3
    return energy + induced * (_draws(system)[rows, :-1] @ (change1 + change2))


def _roots(
    system: System,
    setting: Setting,
    pair: Oriented,
    line: Line,
    r: float,
    rows: slice = slice(None),
) -> tuple[Floats, Floats]:
    """The solutions E as [draw, root], and the weight of ψ in each.

    They are the eigenvalues of a matrix with Δₚ on its diagonal, and Vₚ in the column of ψ.
    """
    square, defect = _channels(system, setting, pair, line.vector, rows)
    square = square / r**6
    order = np.argsort(-np.mean(square / defect**2, axis=0))
    near = order[: Model.unfolded]
    far = order[Model.unfolded :]
    energy = _first_order(system, pair, line.vector, r, rows)

    h = np.zeros((len(defect), len(near) + 1, len(near) + 1))  # only the lower triangle is read
    others = np.arange(1, len(near) + 1)
    h[:, 0, 0] = energy + (square[:, far] / (energy[:, None] - defect[:, far])).sum(axis=1)
    h[:, others, 0] = np.sqrt(square[:, near])
    h[:, others, others] = defect[:, near]
    values, vectors = np.linalg.eigh(h)
    return values, vectors[:, 0] ** 2


def _heaviest(roots: Floats, weights: Floats) -> Floats:
    return roots[np.arange(len(roots)), weights.argmax(axis=1)]
