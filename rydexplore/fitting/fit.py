"""`fit_levels`: read the levels, fit them, judge the fit, and put it in a data set."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..common.errors import InputError, flag, number, whole
from ..common.notes import Kind
from ..common.tables import Result, Table, result
from ..common.text import rounded
from ..common.units import ELECTRON_MASS, RYDBERG, Floats, Ints
from ..datasets.datafile import check_series, read_bytes
from ..datasets.sets import NEWEST, DataSet, DataSetLike, has_nuclear_spin, load_dataset, parse_atom
from ..one_atom.isotope import Isotope
from ..one_atom.ritz import Atom
from ..one_atom.series import N_MAX, Series
from ..one_atom.terms import Term, parse_term
from . import known
from .diagnosis import DRIFT, diagnose
from .energies import Energies, Given, energies
from .files.cells import parse_unit
from .files.grid import Grid, read_grid
from .files.headings import FROM_LIMIT
from .labels import terms_allowed
from .leastsquares import Problem, Solution, solve
from .levelfile import Levels, Measured, read_levels
from .question import Question
from .reading import Reading
from .rows import check_count, check_order, chosen_rows
from .verdict import irregular, judge

EXAMPLE_LEVELS = Path(__file__).parent.parent / "data" / "sr-1S0-levels.csv"


@result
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
        if self.chi2 is None:
            lines.append("χ² is unknown without uncertainties")
        else:
            lines.append(f"χ² = {rounded(self.chi2, digits=3)} for {self.dof} degrees of freedom")
        return "\n".join(lines)

    def table(self) -> Table:
        table = Table.by_column(
            n=self.n,
            energy_per_cm=self.energy,
            uncertainty_per_cm=self.uncertainty,
            residual_per_cm=self.residuals,
            defect=self.defect,
            fitted_defect=self.fitted_defect,
        )
        digits = (("energy_per_cm", 14), ("defect", 8), ("fitted_defect", 8))
        return replace(table, digits=digits)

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
    only: Any = None,
) -> Fit:
    """Fit the Rydberg-Ritz formula to the measured levels of one series.

    If the file leaves something open, the error names the argument that settles it.

    Args:
        levels: A path, the bytes of a file, text of several lines, or rows of n, energy and
            optionally uncertainty.
        atom: Such as 'Sr'.
        series: Such as '1S0'. By default the one that the file names.
        limit: The ionization limit, in cm⁻¹ or in the file's unit. By default the file's or the
            data set's.
        unit: Of the values, such as 'cm-1', 'GHz' or 'nm'. By default the file's, or the one that
            suits the limit.
        n_range: The first and the last n to fit. By default all.
        terms: How many of δ0, δ2 and δ4 to fit. By default 3.
        mass: The atomic mass in u, for a new atom. By default the data set's.
        dataset: The data set to put the series into. By default the best data. For Yb, the fit
            then changes the single-channel model of '2025', in place of the multichannel one.
        name: That of the resulting data set. By default 'fitted'.
        fit_limit: Whether to fit the limit too. By default not.
        exclude: The n of levels to leave out. By default none.
        columns: What the columns hold, such as {'energy': 'E_obs', 'uncertainty': None}. By default
            that is read from their headings.
        lower: The energy in cm⁻¹ of the level from which transitions start. By default the ground
            state.
        medium: That of wavelengths, 'vacuum' or 'air'. By default the file must say.
        sheet: The sheet of a workbook, or the number of a LaTeX table. By default the one with
            levels.
        only: Keeps the rows with an entry in a column, such as {'F': '11/2'}. By default all.

    Returns:
        The fit, with `.coefficients`, `.errors`, `.covariance`, `.chi2`, `.residuals` in cm⁻¹ and
        `.notes`. Its `.data` is a data set for `Pair`.

    >>> fit = rx.fit_levels(rx.EXAMPLE_LEVELS, "Sr", "1S0")
    >>> round(fit.coefficients[0], 5)
    3.26896
    """
    base = load_dataset(dataset)
    owner = _atom(base, parse_atom(atom), mass)
    terms = whole(terms, "terms", 1, 3)
    fit_limit = flag(fit_limit, "fit_limit")
    given = Given(
        None if unit is None else parse_unit(unit), limit, lower, medium, fit_limit, owner
    )
    reading = Reading()
    try:
        table = _table_of(levels, sheet, as_text=columns is not None or only is not None)
        if isinstance(table, Grid):
            read = read_levels(table, str(atom), series, columns, only, reading)
        else:
            reading.word = "row"
            rows = [Measured(i, *row) for i, row in enumerate(table.tolist(), start=1)]
            read = Levels(None if series is None else parse_term(series), rows, reading)
        read = read._replace(rows=chosen_rows(read, n_range, exclude))
        read, found, problem = _prepare(read, given, terms)
        if read.term is None:
            raise _which_series(read, owner, problem)
        best, fitted = _solve(problem, read.term)
    except InputError as error:
        raise reading.added_to(error) from None
    reading.used = [row.place for row in read.rows]
    return _judged_fit(read, found, given, problem, best, fitted, base, str(name))


def _table_of(levels: Any, sheet: str | None, as_text: bool) -> Grid | Floats:
    """Rows of numbers stay an array, unless they are wanted `as_text`, like any other table."""
    if isinstance(levels, str) and "\n" in levels.strip():
        levels = levels.encode(errors="replace")
    elif isinstance(levels, str | os.PathLike):
        levels = read_bytes(levels)
    if isinstance(levels, bytes):
        return read_grid(levels, sheet)
    try:
        array = np.asarray(levels, dtype=float)
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InputError("levels must be a file, or rows of n, energy and optionally uncertainty.")
    if as_text:
        return read_grid("\n".join("\t".join(map(repr, row)) for row in array.tolist()).encode())
    return array


def _prepare(read: Levels, given: Given, terms: int) -> tuple[Levels, Energies, Problem]:
    """The levels that go into the fit, their energies, and the problem to solve."""
    if read.term is None and len({row.label._replace(n=None) for row in read.rows}) > 1:
        raise _which_series(read, given.atom)
    check_count(read, terms, given.fit_limit)
    read, found = energies(read, given)
    check_count(read, terms, given.fit_limit)  # again, without those above the limit
    check_order(read, found)
    n = np.array([row.n for row in read.rows], dtype=int)
    binding = found.limit - found.energy
    problem = Problem(n, binding, found.sigma, given.atom.rydberg, terms, given.fit_limit)
    if found.limit_is_rough and diagnose(problem).limit:
        problem = problem._replace(fit_limit=True)
        read.reading.remarks.append("The levels converge to another limit, so it was fitted.")
    return read, found, problem


def _which_series(read: Levels, atom: Atom, problem: Problem | None = None) -> Question:
    """The question for a file that does not name its series, with the likely answers."""
    allowed = {term for row in read.rows for term in terms_allowed(row.label)}
    text = "Name the series to fit. The file does not name it."
    if problem is None:  # the rows are of several series, each named only in part
        terms = sorted({series.term for series in known.known_series(atom.symbol)} & allowed)
        return Question(text, "series", list(map(str, terms)))
    defects = problem.defects()
    upper = defects[len(defects) // 2 :]
    own = f"Its quantum defect, about {np.median(upper):.3f},"
    terms = [x for x in known.likely_series(atom.symbol, problem.n, defects) if x in allowed]
    if terms:
        text += f" {own} is that of {' or '.join(map(atom.label, terms))}."
    elif np.ptp(upper) > DRIFT:
        text += (
            f" Its quantum defects run from {defects.min():.3f} to {defects.max():.3f}, so the "
            "series looks perturbed."
        )
    else:
        others = known.matches(atom.symbol, problem.n, defects).values()
        miscount = next(filter(None, (match.miscount() for match in others)), "")
        text += f" {own} matches no built-in series of {atom.symbol}. {miscount}".rstrip()
    return Question(text, "series", list(map(str, terms)))


def _solve(problem: Problem, term: Term) -> tuple[Solution, Series]:
    n = problem.n
    terms = problem.terms
    lowest = whole(n[0], "The lowest n", 1, N_MAX)
    try:
        best = solve(problem)
        if (problem.binding + best.raised).min() <= 0:
            raise InputError("The levels do not fix the limit.")
        fitted = Series(
            term,
            lowest=lowest,
            ritz=tuple(best.ritz.tolist()),
            covariance=tuple(map(tuple, best.covariance[:terms, :terms].tolist())),
            fitted=(lowest, int(n[-1])),
        )
        return best, check_series(fitted)
    except InputError as error:
        cause = f"The levels do not fix {terms} terms. {error}"
    text = " ".join([cause, *irregular(problem, diagnose(problem))])
    instead = "Check the limit and the n of each level"
    if terms == 1:
        raise Question(text, "n_range", instead=instead)
    raise Question(text, "terms", [terms - 1], instead)


def _judged_fit(
    read: Levels,
    found: Energies,
    given: Given,
    problem: Problem,
    best: Solution,
    fitted: Series,
    base: DataSet,
    name: str,
) -> Fit:
    """The result, with its notes and with the series put into a copy of the data set."""
    verdict = judge(problem, best, fitted, given.atom)
    atom = replace(given.atom, limit=_limit_to_keep(read, found, given, best))
    data = base.with_atom(atom.with_series(replace(fitted, estimate=verdict.doubt)), name)
    remarks = _about_the_errors(read, found, problem, best)
    if isinstance(model := base.by_symbol.get(atom.symbol), Isotope):
        remarks.append(
            f"This fit changes the single-channel model of {atom.symbol}, from data set {NEWEST}. "
            f"With it, that model takes the place of the multichannel one of {model.prefix}."
        )
    return Fit(
        atom.label(fitted.term),
        data.name,
        (*verdict.notes, *map(Kind.INPUT.remark, remarks)),
        data=data,
        coefficients=fitted.ritz,
        covariance=np.array(fitted.covariance),
        chi2=None if found.sigma is None else best.chi2,
        dof=problem.dof,
        n=problem.n,
        energy=found.energy,
        uncertainty=found.sigma,
        residuals=best.residuals,
        defect=problem.defects(best.raised),
        fitted_defect=fitted.defect(problem.n),
        limit=found.limit + best.raised,
        limit_error=float(np.sqrt(best.covariance[-1, -1])) if problem.fit_limit else None,
        suggested_range=verdict.good_range,
        reading=read.reading,
    )


def _limit_to_keep(read: Levels, found: Energies, given: Given, best: Solution) -> float | None:
    """A fitted limit replaces the atom's only if the levels were measured from the ground state."""
    from_ground = given.lower is None and read.quantity not in FROM_LIMIT
    if best.raised and from_ground and found.limit:
        return found.limit + best.raised
    return given.atom.limit or found.limit or None


def _about_the_errors(read: Levels, found: Energies, problem: Problem, best: Solution) -> list[str]:
    if problem.fit_limit:
        notes = ["The limit was fitted too, and the errors of the coefficients allow for it."]
    elif found.limit and read.quantity not in FROM_LIMIT:
        held = f"The ionization limit was held at {found.limit:.5f} cm⁻¹"
        notes = [f"{held}. The errors of the coefficients do not include its error."]
    else:
        notes = ["The errors do not include that of the limit from which these values were made."]
    if found.sigma is None:
        notes.append("The levels have no uncertainties, so the errors come from their scatter.")
    elif (reduced := best.chi2 / problem.dof) > 1:
        notes.append(f"The errors are scaled up by √(χ²/dof) = {np.sqrt(reduced):.3g}.")
    return notes


def _atom(base: DataSet, symbol: str, mass: float | None) -> Atom:
    is_known = symbol in base.by_symbol or has_nuclear_spin(symbol)
    atom = base.single_channel(symbol) if is_known else None
    if mass is None:
        if atom is None:
            text = f"{symbol} is a new atom, and its Rydberg constant needs its mass in u."
            raise Question(text, "mass")
        return atom
    rydberg = RYDBERG / (1 + ELECTRON_MASS / number(mass, "The mass (u)", 1, 300))
    return replace(atom, rydberg=rydberg) if atom else Atom(symbol, rydberg, ())
