"""Weighted least-squares fits of measured levels to the Rydberg-Ritz formula."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..datasets.datafile import check_series, read_bytes
from ..datasets.sets import DataSet, DataSetLike, has_nuclear_spin, load_dataset, parse_atom
from ..errors import InputError, number, whole
from ..one_atom.ritz import Atom
from ..one_atom.series import N_MAX, Series
from ..one_atom.terms import Term, parse_term
from ..tables import Result, Table
from ..text import rounded
from ..units import ELECTRON_MASS, RYDBERG, WAVENUMBER, Floats, Ints
from .levelfile import UNITS, Level, parse_unit, read_levels

EXAMPLE_LEVELS = Path(__file__).parent.parent / "data" / "sr-1S0-levels.csv"


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Result):
    """A Rydberg-Ritz fit. `data` is the data set with this series in it, for `Pair(dataset=…)`.

    Energies, their `uncertainty` (None if none was given) and `residuals` (measured − fitted) are
    in cm⁻¹. `chi2` is None without uncertainties.
    """

    data: DataSet
    coefficients: tuple[float, ...]
    covariance: Floats
    chi2: float | None
    dof: int
    n: Ints
    energy: Floats
    uncertainty: Floats | None
    residuals: Floats
    defect: Floats
    fitted_defect: Floats

    @property
    def errors(self) -> tuple[float, ...]:
        return tuple(np.sqrt(np.diag(self.covariance)).tolist())

    def summary(self) -> str:
        pairs = enumerate(zip(self.coefficients, self.errors))
        lines = [f"δ{2 * i} = {rounded(value, error, digits=9)}" for i, (value, error) in pairs]
        chi2 = "unknown" if self.chi2 is None else rounded(self.chi2, digits=3)
        return "\n".join([*lines, f"χ² = {chi2} for {self.dof} degrees of freedom"])

    def table(self) -> Table:
        errors = [None] * len(self.n) if self.uncertainty is None else self.uncertainty
        columns = self.n, self.energy, errors, self.residuals, self.defect, self.fitted_defect
        names = "n energy_per_cm uncertainty_per_cm residual_per_cm defect fitted_defect"
        return Table.of(names, zip(*columns))

    def __repr__(self) -> str:
        return "\n".join([f"Rydberg-Ritz fit of {self.title}", self.summary(), *self.notes])


def fit_levels(
    levels: Any,
    atom: str,
    series: str | None = None,
    *,
    limit: float | None = None,
    unit: str | None = None,
    n_range: tuple[int, int] | None = None,
    terms: int = 3,
    mass: float | None = None,
    dataset: DataSetLike = None,
    name: str = "fitted",
) -> Fit:
    """Fit δ0, δ2 and δ4 (or fewer `terms`) to the measured levels of one series.

    `levels` is a path, the bytes of a file, or rows of n, energy and optionally uncertainty.
    Energies count from the ground state, in `unit` (cm⁻¹ unless the file's header says otherwise).
    `limit` is the ionization limit, in cm⁻¹ or in that unit; it defaults to the data set's. An
    atom that `dataset` lacks also needs its `mass` in u. `name` names the resulting data set.
    """
    base, symbol = load_dataset(dataset), parse_atom(atom)
    terms = whole(terms, "terms", 1, 3)
    rows, unit = _read(levels, None if unit is None else parse_unit(unit))
    term, rows = _choose(rows, series, n_range)
    owner = _atom(base, symbol, mass)
    rows = _distinct(rows)
    if len(rows) <= terms:
        raise InputError(
            f"A fit of {terms} coefficients needs at least {terms + 1} levels, and there are "
            f"{len(rows)}{''.join(f', on {r.where}' for r in rows)}. Add some, or fit fewer terms."
        )
    to_cm = UNITS[unit] / WAVENUMBER
    limit = _limit(limit, owner, rows, unit)
    n = np.array([row.n for row in rows], dtype=int)
    energy = to_cm * np.array([row.energy for row in rows])
    given = rows[0].uncertainty is not None
    sigma = to_cm * np.array([row.uncertainty for row in rows]) if given else np.ones(len(n))
    defect = n - np.sqrt(owner.rydberg / (limit - energy))
    if not -1 < defect[0] < 8:
        raise InputError(
            f"{rows[0].where.capitalize()}: this level has a quantum defect of {defect[0]:.3g}, "
            f"which no atom has. Check its n, the unit ({unit}) and the limit ({limit:.4f} cm⁻¹)."
        )

    ritz, covariance, residuals = _least_squares(n, limit - energy, sigma, owner.rydberg, terms)
    chi2, dof = float(((residuals / sigma) ** 2).sum()), len(n) - terms
    notes = [f"Ionization limit {limit:.5f} cm⁻¹, held fixed: its error is not in the covariance."]
    if not given or chi2 > dof:
        covariance = covariance * max(chi2 / dof, 1e-24)
        notes.append(
            f"The errors are scaled up by √(χ²/dof) = {np.sqrt(chi2 / dof):.3g}."
            if given
            else "The levels have no uncertainties, so the errors come from their scatter."
        )
    fitted = Series(
        term,
        lowest=whole(n[0], "The lowest n", 1, N_MAX),
        ritz=tuple(ritz.tolist()),
        covariance=tuple(map(tuple, covariance.tolist())),
        fitted=(int(n[0]), int(n[-1])),
    )
    try:
        check_series(fitted)
    except InputError as error:
        raise InputError(f"The levels do not fix {terms} terms; try fewer. {error}") from None
    owner = replace(owner, limit=owner.limit or limit).with_series(fitted)
    data = base.with_atom(owner, str(name))
    return Fit(
        owner.label(term),
        data.name,
        tuple(notes),
        data=data,
        coefficients=fitted.ritz,
        covariance=covariance,
        chi2=chi2 if given else None,
        dof=dof,
        n=n,
        energy=energy,
        uncertainty=sigma if given else None,
        residuals=residuals,
        defect=defect,
        fitted_defect=fitted.defect(n),
    )


def _least_squares(
    n: Ints, binding: Floats, sigma: Floats, rydberg: float, terms: int
) -> tuple[Floats, Floats, Floats]:
    """Gauss-Newton steps on the energies: coefficients, covariance and residuals."""
    ritz, k = np.zeros(terms), np.arange(terms)
    ritz[0] = np.median(n - np.sqrt(rydberg / binding))
    with np.errstate(all="ignore"):
        for _ in range(100):
            slopes = (n[:, None] - ritz[0]) ** (-2.0 * k)  # of the defect, by coefficient
            nu = n - slopes @ ritz
            slopes[:, 0] += slopes @ (2 * k * ritz) / (n - ritz[0])
            residuals = rydberg / nu**2 - binding
            jacobian = -2 * rydberg / (nu**3 * sigma)[:, None] * slopes
            if not np.isfinite(jacobian).all():
                break
            scale = np.linalg.norm(jacobian, axis=0)
            inverse = np.linalg.pinv(jacobian / scale) / scale[:, None]
            step = inverse @ (residuals / sigma)
            if np.abs(slopes @ step).max() < 1e-10:
                covariance = inverse @ inverse.T
                return ritz, (covariance + covariance.T) / 2, residuals
            ritz = ritz + step
    raise InputError(
        "The fit does not converge. Check the limit and the n of each level, leave out perturbed "
        "levels, or fit fewer terms."
    )


def _read(levels: Any, unit: str | None) -> tuple[list[Level], str]:
    if isinstance(levels, str | os.PathLike):
        levels = read_bytes(levels)
    if isinstance(levels, bytes):
        return read_levels(levels, unit)
    try:
        array = np.asarray(levels, dtype=float)
    except (TypeError, ValueError):
        array = np.empty(0)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InputError("levels must be a file, or rows of n, energy and optionally uncertainty.")
    rows = enumerate(array.tolist(), start=1)
    return [Level(f"row {i}", r[0], r[1], (*r, None)[2], None) for i, r in rows], unit or "cm-1"


def _choose(
    rows: list[Level], series: str | None, n_range: tuple[int, int] | None
) -> tuple[Term, list[Level]]:
    """The series to fit, and its rows within `n_range`."""
    present = sorted({row.term for row in rows if row.term})
    names = ", ".join(map(str, present))
    if series is None and len(present) != 1:
        raise InputError(f"Name the series to fit{f': the file has {names}' if present else ''}.")
    term = present[0] if series is None else parse_term(series)
    if present and term not in present:
        raise InputError(f"The file has no {term} levels. It has {names}.")
    if n_range is not None and np.shape(n_range) != (2,):
        raise InputError("n_range must be (first n, last n).")
    first, last = (number(x, "n_range") for x in n_range) if n_range else (-np.inf, np.inf)
    return term, [r for r in rows if r.term in (None, term) and not (r.n < first or r.n > last)]


def _distinct(rows: list[Level]) -> list[Level]:
    """The rows in order of n and without repeats, if they are possible and agree."""
    seen: dict[float, Level] = {}
    for row in rows:
        try:
            whole(row.n, "n", 1, 1000)
            if number(row.energy, "The energy") <= 0:
                raise InputError("the energy must be positive, counted from the ground state.")
            if (row.uncertainty is None) != (rows[0].uncertainty is None):
                raise InputError(
                    f"either this level or that on {rows[0].where} lacks an uncertainty."
                )
            if row.uncertainty is not None and number(row.uncertainty, "The uncertainty") <= 0:
                raise InputError("the uncertainty must be above zero.")
            earlier = seen.setdefault(row.n, row)
            if (earlier.energy, earlier.uncertainty) != (row.energy, row.uncertainty):
                raise InputError(f"n = {row.n:g} conflicts with {earlier.where}. Keep one of them.")
        except InputError as error:
            raise InputError(f"{row.where.capitalize()}: {error}") from None
    return sorted(seen.values(), key=lambda row: row.n)


def _atom(base: DataSet, symbol: str, mass: float | None) -> Atom:
    known = symbol in base.by_symbol or has_nuclear_spin(symbol)
    atom = base.single_channel(symbol) if known else None
    if mass is None:
        if atom is None:
            raise InputError(
                f"{symbol} is a new atom: give its mass in u, for its Rydberg constant."
            )
        return atom
    rydberg = RYDBERG / (1 + ELECTRON_MASS / number(mass, "The mass (u)", 1, 300))
    return replace(atom, rydberg=rydberg) if atom else Atom(symbol, rydberg, ())


def _limit(limit: float | None, atom: Atom, rows: list[Level], unit: str) -> float:
    """The limit in cm⁻¹, checked against the levels."""
    to_cm = UNITS[unit] / WAVENUMBER
    typical = to_cm * float(np.median([row.energy for row in rows]))
    if limit is None and atom.limit is None:
        raise InputError(f"Give the ionization limit: the data set has none for {atom.symbol}.")
    value = number(atom.limit if limit is None else limit, "The limit", 0)
    # Rydberg levels lie just under the limit and the units differ thirtyfold, so one fits at most.
    readings = [value] if limit is None else [value, value * to_cm]
    near = [x for x in readings if 0.5 < x / typical < 2]
    if not near:
        raise InputError(
            f"{rows[0].where.capitalize()}: the energy {rows[0].energy:.10g} {unit} is nowhere "
            f"near the limit {value:.10g}. Check the unit; energies count from the ground state."
        )
    for row in rows:
        if row.energy * to_cm >= near[0]:
            raise InputError(
                f"{row.where.capitalize()}: the level {row.energy:.10g} {unit} is not below the "
                f"ionization limit, {near[0] / to_cm:.10g} {unit}."
            )
    for below, row in zip(rows, rows[1:]):
        if row.energy <= below.energy:
            raise InputError(
                f"{row.where.capitalize()}: n = {row.n:g} does not lie above n = {below.n:g} on "
                f"{below.where}. Check both, and that they belong to one series."
            )
    return near[0]
