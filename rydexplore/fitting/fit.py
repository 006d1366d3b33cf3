"""`fit_levels`: read the levels, fit them, judge the fit, and put it in a data set."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..datasets.datafile import check_series, read_bytes
from ..datasets.sets import DataSet, DataSetLike, has_nuclear_spin, load_dataset, parse_atom
from ..errors import InputError, number, whole
from ..one_atom.ritz import Atom
from ..one_atom.series import N_MAX, Series
from ..tables import Result, Table
from ..text import rounded
from ..units import ELECTRON_MASS, RYDBERG, Floats, Ints
from .cells import parse_unit
from .diagnosis import diagnose
from .energies import Given, energies
from .grid import read_grid
from .headings import Heading
from .leastsquares import solve
from .levelfile import Levels, Measured, Reading, choose_series, read_levels
from .rows import check_count, check_order, chosen_rows
from .verdict import notes_of, warnings_of

EXAMPLE_LEVELS = Path(__file__).parent.parent / "data" / "sr-1S0-levels.csv"


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Result):
    """A Rydberg-Ritz fit. `data` is the data set with this series in it, for `Pair(dataset=…)`.

    Energies, their `uncertainty` (None if none was given), `residuals` (measured − fitted) and the
    `limit` are in cm⁻¹. `chi2` is None without uncertainties, and `limit_error` if the limit was
    held. `reading` says how the file was read. `suggested_range` is an n range that fits better.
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
    limit: float = 0.0
    limit_error: float | None = None
    suggested_range: tuple[int, int] | None = None
    reading: Reading = field(default_factory=Reading)

    @property
    def errors(self) -> tuple[float, ...]:
        return tuple(np.sqrt(np.diag(self.covariance)).tolist())

    def summary(self) -> str:
        pairs = enumerate(zip(self.coefficients, self.errors))
        lines = [f"δ{2 * i} = {rounded(value, error, digits=9)}" for i, (value, error) in pairs]
        if self.limit_error is not None:
            lines.append(f"limit = {rounded(self.limit, self.limit_error, digits=13)} cm⁻¹")
        chi2 = "unknown" if self.chi2 is None else rounded(self.chi2, digits=3)
        return "\n".join([*lines, f"χ² = {chi2} for {self.dof} degrees of freedom"])

    def table(self) -> Table:
        errors = [None] * len(self.n) if self.uncertainty is None else self.uncertainty
        columns = self.n, self.energy, errors, self.residuals, self.defect, self.fitted_defect
        names = "n energy_per_cm uncertainty_per_cm residual_per_cm defect fitted_defect"
        digits = (("energy_per_cm", 14), ("defect", 8), ("fitted_defect", 8))
        return replace(Table.of(names, zip(*columns)), digits=digits)

    def __repr__(self) -> str:
        head = f"Rydberg-Ritz fit of {self.title}"
        return "\n".join([head, self.summary(), *self.notes, "", *self.reading.lines()])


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
    fit_limit: bool = False,
    exclude: Iterable[int] = (),
    columns: Any = None,
    lower: float | None = None,
    medium: str | None = None,
    sheet: str | None = None,
) -> Fit:
    """Fit δ0, δ2 and δ4 (or fewer `terms`) to the measured levels of one series.

    `levels` is a path, the bytes of a file, text of several lines, or rows of n, energy and
    optionally uncertainty. `limit` is the ionization limit, in cm⁻¹ or in the file's unit; it
    defaults to the file's or the data set's, and `fit_limit` frees it. `n_range` and `exclude`
    choose levels by n. An atom that `dataset` lacks needs its `mass` in u. `name` names the
    resulting data set.

    What the file leaves open is settled by `unit`; by `columns`, such as {"energy": "E_obs",
    "uncertainty": None}; by the energy of the `lower` level of a transition; by the `medium` of
    wavelengths, "vacuum" or "air"; and by the `sheet` of a workbook.
    """
    base, symbol = load_dataset(dataset), parse_atom(atom)
    terms = whole(terms, "terms", 1, 3)
    unit, fit_limit = None if unit is None else parse_unit(unit), bool(fit_limit)
    read = _read(levels, str(atom), series, columns, sheet)
    owner = _atom(base, symbol, mass)
    read = read._replace(rows=chosen_rows(read, n_range, exclude))
    check_count(read, terms + fit_limit)
    found = energies(read, Given(unit, limit, lower, medium, fit_limit, owner.rydberg, owner.limit))
    check_order(read, found)
    read.reading.columns.append(found.account)
    read.reading.used = [row.place for row in read.rows]

    n, binding = np.array([row.n for row in read.rows], dtype=int), found.limit - found.energy
    sigma = np.ones(len(n)) if found.sigma is None else found.sigma
    with np.errstate(all="ignore"):
        diagnosis = diagnose(n, binding, found.sigma, owner.rydberg, terms, fit_limit)
    warnings = warnings_of(diagnosis, n, found, sigma, owner.rydberg, terms)
    try:
        best = solve(n, binding, sigma, owner.rydberg, terms, fit_limit)
        chi2, dof = float(((best.residuals / sigma) ** 2).sum()), len(n) - terms - fit_limit
        scaled = found.sigma is None or chi2 > dof
        covariance = best.covariance * (max(chi2 / dof, 1e-24) if scaled else 1)
        fitted = Series(
            read.term,
            lowest=whole(n[0], "The lowest n", 1, N_MAX),
            ritz=tuple(best.ritz.tolist()),
            covariance=tuple(map(tuple, covariance[:terms, :terms].tolist())),
            fitted=(int(n[0]), int(n[-1])),
            estimate=f"The levels of {owner.label(read.term)} do not follow the fitted formula."
            * (diagnosis.perturbed or bool(diagnosis.outliers)),
        )
        _check_fixed(fitted, (binding + best.raised).min())
    except InputError as error:
        raise InputError(" ".join([str(error), *warnings])) from None
    if found.sigma is not None and chi2 > 25 * dof and not warnings:
        warnings = ["Warning: the levels miss the formula by far more than their uncertainties."]
    ionization = found.limit + best.raised
    measured = (
        fit_limit and lower is None and read.quantity in ("energy", "frequency", "wavelength")
    )
    kept = ionization if measured and found.limit else owner.limit or found.limit or None
    data = base.with_atom(replace(owner, limit=kept).with_series(fitted), str(name))
    return Fit(
        owner.label(read.term),
        data.name,
        (*warnings, *notes_of(read, found, fit_limit, chi2 / dof)),
        data=data,
        coefficients=fitted.ritz,
        covariance=covariance[:terms, :terms],
        chi2=None if found.sigma is None else chi2,
        dof=dof,
        n=n,
        energy=found.energy,
        uncertainty=found.sigma,
        residuals=best.residuals,
        defect=n - np.sqrt(owner.rydberg / (binding + best.raised)),
        fitted_defect=fitted.defect(n),
        limit=ionization,
        limit_error=float(np.sqrt(covariance[-1, -1])) if fit_limit else None,
        suggested_range=diagnosis.good_range,
        reading=read.reading,
    )


def _read(levels: Any, atom: str, series: str | None, columns: Any, sheet: str | None) -> Levels:
    if isinstance(levels, str) and "\n" in levels.strip():
        levels = levels.encode(errors="replace")
    elif isinstance(levels, str | os.PathLike):
        levels = read_bytes(levels)
    if isinstance(levels, bytes):
        return read_levels(read_grid(levels, sheet), atom, series, columns)
    try:
        array = np.asarray(levels, dtype=float)
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InputError("levels must be a file, or rows of n, energy and optionally uncertainty.")
    if columns is not None:  # the rows are then a table like any other
        text = "\n".join("\t".join(map(repr, row)) for row in array.tolist())
        return read_levels(read_grid(text.encode()), atom, series, columns)
    rows = [Measured(i, *row) for i, row in enumerate(array.tolist(), start=1)]
    term = choose_series([], series)
    return Levels(term, rows, "energy", Heading(), Heading(), None, Reading("row"))


def _check_fixed(fitted: Series, least_binding: float) -> None:
    if least_binding <= 0:
        raise InputError("The levels do not fix the limit. Give it, or fit fewer terms.")
    try:
        check_series(fitted)
    except InputError as error:
        raise InputError(
            f"The levels do not fix {len(fitted.ritz)} terms; try fewer. {error}"
        ) from None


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
