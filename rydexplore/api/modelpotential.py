"""The paper's check on the Coulomb approximation: C6 from the wavefunctions of a model potential.

It takes seconds, and nothing else depends on it.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from ..common.errors import numbers, whole
from ..common.tables import Result, Table, result
from ..common.units import Floats, Ints, from_au
from ..datasets.elements import SYMBOLS
from ..datasets.lookup import locate
from ..datasets.sets import PAPER, DataSetLike
from ..datasets.states import State
from ..one_atom.series import Series
from ..two_atoms.coefficients import dispersion
from ..two_atoms.coefficients.multiplet import Multiplet
from .pair import Pair

STEP = 0.01  # in x = √r; the core needs a far finer grid than the Coulomb region
N_HIGHEST = 60
STARTS = ([3.0, 1.3, 5.0], [1.5, 0.5, -1.5])  # (α, β, B): a compact core, and a diffuse one
BOUNDS = ([0.2, 0.02, -60], [20, 20, 60])  # the lowest and the highest (α, β, B)
MOST_TRIALS = 60  # from each start. Many cores give the same defects, so a fit hardly ends
MAX_TRIAL_ENERGY = -1e-6  # a.u.: a trial level above this still gets a finite ν


@result
class ModelCheck(Result):
    """C6 of Sr ¹S₀ in a.u. by both methods, with the measured energies in the denominators.

    `parameters` holds (α, β, B) for each series, and `rms_defect` how far the model's quantum
    defects lie from the measured ones.
    """

    n: Ints
    coulomb: Floats
    model: Floats
    parameters: dict[str, tuple[float, ...]]
    rms_defect: dict[str, float]

    @property
    def difference(self) -> Floats:
        return self.model / self.coulomb - 1

    def table(self) -> Table:
        return Table.by_column(
            n=self.n,
            c6_coulomb_au=self.coulomb,
            c6_model_au=self.model,
            relative_difference=self.difference,
        )


def _hamiltonian(p: Floats, Z: int, l: int, x: Floats) -> tuple[Floats, Floats]:
    """The radial Hamiltonian in finite differences of x = √r, as a symmetric tridiagonal."""
    r = x**2
    h = x[1] - x[0]
    potential = -(1 + (Z - 1) * np.exp(-p[0] * r) + p[2] * r * np.exp(-p[1] * r)) / r
    diagonal = (2 / h**2 + (2 * l + 0.5) * (2 * l + 1.5) / r) / (8 * r) + potential
    return diagonal, -1 / (8 * h**2 * x[1:] * x[:-1])


def _potential_slopes(p: Floats, Z: int, r: Floats) -> Floats:
    """∂V/∂α, ∂V/∂β and ∂V/∂B, as rows."""
    alpha, beta, B = p
    decay = np.exp(-beta * r)
    return np.array([(Z - 1) * np.exp(-alpha * r), B * r * decay, -decay])


def _grid(n: int, step: float) -> Floats:
    return np.arange(step, np.sqrt(2 * n * (n + 12)), step)


def model_levels(
    p: Floats, Z: int, l: int, first: int, last: int, x: Floats
) -> tuple[Floats, Floats]:
    """Energies (a.u.) and unit eigenvectors for n = first … last."""
    from scipy.linalg import eigh_tridiagonal

    nodes = first - l - 1, last - l - 1
    return eigh_tridiagonal(*_hamiltonian(p, Z, l, x), select="i", select_range=nodes, tol=1e-14)


def fit_model(series: Series, Z: int) -> tuple[Floats, float]:
    """(α, β, B) that best give the levels of the fitted range, and the rms miss in δ."""
    from scipy.optimize import least_squares

    first, last = series.fitted or (series.lowest, series.lowest + 20)
    ns = np.unique(np.linspace(first, min(last, 40), 5).round().astype(int)).tolist()

    @lru_cache(maxsize=1)
    def solved(*parameters: float) -> tuple[Floats, Floats]:
        """ν of each level, and its slopes ∂ν/∂p = ν³·⟨∂V/∂p⟩, by the Hellmann-Feynman theorem."""
        p = np.array(parameters)
        nus = []
        slopes = []
        for n in ns:
            x = _grid(n, STEP)
            (energy,), vectors = model_levels(p, Z, series.term.L, n, n, x)
            nu = (-2 * min(energy, MAX_TRIAL_ENERGY)) ** -0.5
            nus.append(nu)
            slopes.append(nu**3 * _potential_slopes(p, Z, x**2) @ vectors[:, 0] ** 2)
        return np.array(nus), np.array(slopes)

    def misses(p: Floats) -> Floats:
        return solved(*p)[0] - series.nu[ns]

    def jacobian(p: Floats) -> Floats:
        return solved(*p)[1]

    options: dict = {"bounds": BOUNDS, "x_scale": "jac", "max_nfev": MOST_TRIALS}
    fits = [least_squares(misses, start, jacobian, **options) for start in STARTS]
    fit = min(fits, key=lambda fit: fit.cost)
    return fit.x, float(np.sqrt(np.mean(fit.fun**2)))


def model_potential_check(
    n: Iterable[int] = (20, 30, 40), *, dataset: DataSetLike = PAPER
) -> ModelCheck:
    """Compare C6 of Sr ¹S₀ in the Coulomb approximation with that from the paper's model potential.

    V = −[1 + (Z − 1)e^(−αr) + B r e^(−βr)]/r is fitted to ¹S₀ and to ¹P₁ separately.

    Args:
        n: Principal quantum numbers from 20 to 60. By default 20, 30 and 40.
        dataset: '2012' (default), '2025', 'multichannel', a `DataSet`, or the path of a saved one.

    Returns:
        A result with C6 in atomic units as `.coulomb` and `.model`, and their relative
        `.difference`, over `.n`. It takes seconds.

    >>> print(abs(rx.model_potential_check([20]).difference) < 0.01)
    [ True]
    """
    ns = np.array([whole(x, "n", 20, N_HIGHEST) for x in numbers(n, "n").ravel().tolist()])
    pairs = [Pair(State("Sr", x, "1S0"), dataset=dataset) for x in ns]
    data = pairs[0].dataset
    Z = SYMBOLS.index("Sr") + 1
    fits = {term: fit_model(data.series("Sr", term), Z) for term in ("1S0", "1P1")}
    model = []
    for pair in pairs:
        ladder, rung = locate(pair.a, data)
        (channel,) = dispersion.channels(Multiplet(ladder, ladder), np.array([rung]))
        present = np.isfinite(channel.one.energy[0])
        levels = channel.one.n[0, present]
        x = _grid(levels[-1], STEP)
        s = model_levels(fits["1S0"][0], Z, 0, rung, rung, x)[1][:, 0]
        dipoles = (s * x**2) @ model_levels(fits["1P1"][0], Z, 1, levels[0], levels[-1], x)[1]
        coupling = (from_au(3) * np.outer(dipoles, dipoles)) ** 2
        radial_sum = (coupling / channel.defect[0][np.ix_(present, present)]).sum()
        model.append(-channel.paths[0].angular[0, 0] * radial_sum / from_au(6))
    return ModelCheck(
        "Sr ¹S₀",
        data.name,
        (),
        ns,
        np.array([pair.c6(unit="au") for pair in pairs]),
        np.array(model),
        {term: tuple(fit[0].tolist()) for term, fit in fits.items()},
        {term: fit[1] for term, fit in fits.items()},
    )
