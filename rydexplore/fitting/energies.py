"""From what was measured, in whatever unit, to energies and a limit in cm⁻¹."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from ..common.errors import InputError, number, shown
from ..common.units import WAVENUMBER, Floats
from ..one_atom.ritz import Atom
from .files.cells import LENGTHS, UNITS
from .files.headings import FROM_LIMIT
from .levelfile import Levels
from .question import Question

MEDIA = ("vacuum", "air")
ROUGH = "from the data set, without hyperfine structure or isotope shift"
LEAST_DEFECT = -1  # every atom's quantum defects lie well within this
MOST_DEFECT = 8  # and this
MOST_SPREAD = 1.5  # of the middle half of the defects; a perturber adds 1 to those above it


class Given(NamedTuple):
    """What the user says, and the atom as the data set knows it."""

    unit: str | None
    limit: float | None
    lower: float | None
    medium: str | None
    fit_limit: bool
    atom: Atom


class Energies(NamedTuple):
    """From the ground state, or from the limit if that is 0. `account` says how they were made."""

    energy: Floats
    unit: str  # that of the file
    limit: float
    account: str
    sigma: Floats | None = None
    limit_is_rough: bool = False


def energies(levels: Levels, given: Given) -> tuple[Levels, Energies]:
    """The levels that lie below the limit, and their energies."""
    reading = levels.reading
    found, slope = _only_reading(levels, given)
    bound = found.energy < found.limit
    reading.columns.append(found.account)
    for row in compress(levels.rows, ~bound):
        reading.left_out.append((row.place, "it is not below the ionization limit"))
    levels = levels._replace(rows=list(compress(levels.rows, bound)))
    found = found._replace(energy=found.energy[bound])

    first = levels.rows[0]
    defect = first.n - np.sqrt(given.atom.rydberg / (found.limit - found.energy[0]))
    if not LEAST_DEFECT < defect < MOST_DEFECT:
        text = f"this level has a quantum defect of {defect:.3g}, which no atom has."
        raise reading.bad_level(first.place, first.n, text)
    sigma, remark = _sigma(levels, slope[bound], found.unit)
    reading.columns[-1] += remark
    return levels, found._replace(sigma=sigma)


def _only_reading(levels: Levels, given: Given) -> tuple[Energies, Floats]:
    """Try each unit and limit that is left open. A wrong one is far off, so one fits at most.

    With the energies come the cm⁻¹ in one unit of each value, for the uncertainties.
    """
    n, values = np.array([(row.n, row.value * levels.value.factor) for row in levels.rows]).T
    quantity = levels.quantity
    if quantity == "energy" and np.median(values) < 0:
        quantity = "binding"
    sign = np.sign(np.median(values)) if quantity == "binding" else 1
    for row, value in zip(levels.rows, values):
        if quantity != "defect" and sign * value <= 0:
            text = f"the {quantity} must be {'positive' if sign >= 0 else 'negative'}."
            raise levels.reading.bad_level(row.place, row.n, text)
    if given.lower is not None and quantity in FROM_LIMIT:
        raise InputError(f"A lower level has no meaning for the {quantity} column of this file.")
    options = []
    slopes = {}
    with np.errstate(all="ignore"):
        for unit in _units(levels, quantity, given):
            energy, slopes[unit], words = _convert(n, values, quantity, unit, levels, given)
            options += _placed(n, energy, unit, words, quantity, levels, given)
        fitting = [x for x in options if _plausible(n, x.limit - x.energy, given.atom.rydberg)]
    if not fitting:
        raise _implausible(levels, quantity, options[0], given)
    return fitting[0], slopes[fitting[0].unit]


def _units(levels: Levels, quantity: str, given: Given) -> list[str]:
    if quantity in ("defect", "nu"):
        return [""]
    stated = levels.value.unit
    allowed = LENGTHS if quantity == "wavelength" else UNITS
    if stated and given.unit and stated != given.unit:
        text = f"The header says {stated}, but the unit given is {given.unit}."
        raise Question(text, "unit", [stated], "Correct the header")
    if (unit := stated or given.unit) and unit not in allowed:
        raise InputError(f"{unit} is no unit for the {quantity}. Use {', '.join(allowed)}.")
    return [unit] if unit else list(allowed)


def _convert(
    n: Floats, values: Floats, quantity: str, unit: str, levels: Levels, given: Given
) -> tuple[Floats, Floats, str]:
    """The values in cm⁻¹, the cm⁻¹ in one of their own unit, and words for what they are."""
    if quantity in ("defect", "nu"):
        nu = np.where((nu := values if quantity == "nu" else n - values) > 0, nu, np.nan)
        return (
            given.atom.rydberg / nu**2,
            2 * given.atom.rydberg / nu**3,
            "Energies follow from n − δ",
        )
    told = levels.value.unit or given.unit
    words = f"Values are in {unit}" + ("" if told else " (not stated, but no other unit fits)")
    if quantity != "wavelength":
        to_cm = UNITS[unit] / WAVENUMBER
        return np.abs(values) * to_cm, np.full(len(n), to_cm), words
    headed = [x for x in MEDIA if {x, x[:3]} & levels.value.words]
    if given.medium not in (None, *MEDIA):
        raise InputError(f"medium must be 'vacuum' or 'air', not {shown(given.medium)}.")
    if headed and given.medium not in (None, *headed):
        raise InputError(f"The header says {headed[0]}, but the medium given is {given.medium}.")
    if not (medium := given.medium or next(iter(headed), None)):
        raise Question("Are the wavelengths in vacuum or in air?", "medium", MEDIA)
    energy = seen = 1 / (values * LENGTHS[unit])
    for _ in range(3 if medium == "air" else 0):
        energy = seen / air_index(energy)
    if {"two", "photon"} <= levels.value.words:
        return 2 * energy, 2 * energy / values, f"{words}, in {medium}, for each of two photons"
    return energy, energy / values, f"{words}, in {medium}"


def air_index(wavenumber: Floats) -> Floats:
    """Of standard air, by Peck and Reeder, J. Opt. Soc. Am. 62, 958 (1972), as NIST uses it."""
    squared = (wavenumber / 1e4) ** 2
    return 1 + 1e-8 * (8060.51 + 2480990 / (132.274 - squared) + 17455.7 / (39.32957 - squared))


def _placed(
    n: Floats,
    energy: Floats,
    unit: str,
    words: str,
    quantity: str,
    levels: Levels,
    given: Given,
) -> list[Energies]:
    """The levels against the limit. A limit or lower level is in cm⁻¹ or in the file's unit."""
    scales = [1.0, UNITS[unit] / WAVENUMBER] if unit in UNITS else [1.0]
    if given.limit is not None:
        limits = [(number(given.limit, "The limit", 0) * scale, "as given") for scale in scales]
    elif levels.limit is not None:
        limits = [(levels.limit * levels.value.factor * scales[-1], "from the file")]
    elif levels.noted_limit is not None:
        limits = [(levels.noted_limit, "from a comment in the file")]
    else:
        limits = [(given.atom.limit, "from the data set")] if given.atom.limit else []
    if quantity in FROM_LIMIT:
        known = given.atom.limit or 0.0  # only to print the levels from the ground state
        limit = min((x for x, _ in limits), key=lambda x: abs(x - known), default=0.0)
        return [Energies(limit - energy, unit, limit, f"{words}, below the limit.")]
    if not limits and not given.fit_limit:
        if not given.atom.radiative.limit:  # the alkalis have one only for their wavelengths
            text = f"The data set has no ionization limit for {given.atom.symbol}."
            raise Question(text, "limit", instead="Have the limit fitted")
        limits = [(given.atom.radiative.limit, ROUGH)]
    lowers = [0.0] if given.lower is None else [number(given.lower, "lower", 0) * x for x in scales]
    verb = "starts at" if given.fit_limit else "is"
    return [
        Energies(
            energy + lower,
            unit,
            limit,
            f"{words}, from {f'a level at {lower:.10g} cm⁻¹' if lower else 'the ground state'}."
            f" The limit {verb} {limit:.5f} cm⁻¹, {source}.",
            limit_is_rough=source == ROUGH,
        )
        for lower in lowers
        for limit, source in limits
        or [(series_limit(n, energy + lower, given.atom.rydberg), "from the levels")]
    ]


def _sigma(levels: Levels, slope: Floats, unit: str) -> tuple[Floats | None, str]:
    """The uncertainties in cm⁻¹, from the values' own or from their column."""
    heading = levels.error
    reading = levels.reading
    rows = levels.rows
    if heading.odd_unit:
        text = f"The uncertainties have the unknown unit {shown(heading.odd_unit)}."
        raise Question(text, "columns", [("uncertainty", None)], "Correct the heading")
    scale = slope * (
        levels.value.factor if heading.unit is None and heading.factor == 1 else heading.factor
    )
    if heading.unit in UNITS:
        scale = np.full(len(rows), heading.factor * UNITS[heading.unit] / WAVENUMBER)
    elif heading.unit:
        if unit not in LENGTHS:
            raise InputError(f"The uncertainties are in {heading.unit}, but no wavelength is read.")
        scale = scale * LENGTHS[heading.unit] / LENGTHS[unit]
    sigma = []
    for row, own, column in zip(rows, slope * levels.value.factor, scale):
        known = [x * y for x, y in ((row.error, own), (row.stated, column)) if x is not None]
        if len(known) == 2 and abs(known[0] - known[1]) > 1e-6 * known[0]:
            both = f"the value gives the uncertainty {row.error:g}, its column {row.stated:g}."
            raise reading.bad_level(row.place, row.n, both)
        sigma.append(known[-1] if known else None)
    if (lacking := sigma.count(None)) == len(rows):
        return None, ""
    for row, value in zip(rows, sigma):
        if value is None or value <= 0:
            problem = "lacks an uncertainty" if lacking else "needs an uncertainty above zero"
            text = f"this level {problem}."
            if any(x.error is not None for x in rows) or reading.word == "row":
                raise reading.bad_level(row.place, row.n, text)
            instead = "Add it, leave the level out"
            raise Question(reading.at(row.place, text), "columns", [("uncertainty", None)], instead)
    return np.array(sigma), f" Uncertainties are in {heading.unit or 'the unit of the values'}."


def _plausible(n: Floats, binding: Floats, rydberg: float) -> bool:
    """Whether most levels have quantum defects that an atom could have, and much the same."""
    defect = (n - np.sqrt(rydberg / binding))[binding > 0]
    if len(defect) < len(n) / 2:
        return False
    low, middle, high = np.quantile(defect, [0.25, 0.5, 0.75])
    return bool(LEAST_DEFECT < middle < MOST_DEFECT and high - low < MOST_SPREAD)


def series_limit(n: Floats, energy: Floats, rydberg: float) -> float:
    """Where the levels converge, if their quantum defect is constant."""
    n, energy = n[len(n) // 3 :], energy[len(n) // 3 :]
    limits = energy + rydberg / (n - np.arange(-1, min(8, n[0] - 0.5), 0.002)[:, None]) ** 2
    return float(limits[limits.std(axis=1).argmin()].mean())


def _implausible(levels: Levels, quantity: str, first: Energies, given: Given) -> InputError:
    row, n = levels.rows[0], np.array([row.n for row in levels.rows])
    where = levels.reading.where(row.place).capitalize()
    if quantity in FROM_LIMIT:
        text = (
            f"{where}: read as the {quantity}, these values give quantum defects that no atom has."
        )
        return Question(text, "columns", instead="Check n and the unit")
    with np.errstate(all="ignore"):
        own = series_limit(n, first.energy, given.atom.rydberg)
        regular = _plausible(n, own - first.energy, given.atom.rydberg)
    if quantity == "energy" and levels.rows[-1].value < row.value:
        text = f"{where}: the values fall with n, as binding energies do."
        return Question(text, "columns", [("binding", levels.column)])
    if regular and given.lower is None and first.limit - own > 100:
        return Question(
            f"{where}: the levels converge {first.limit - own:.0f} cm⁻¹ short of the limit. From "
            "which lower level were they measured? Its exact energy is needed, in cm⁻¹.",
            "lower",
        )
    text = (
        f"{where}: the {quantity} {row.value:.10g} is nowhere near what n = {row.n:g} and the "
        f"limit {first.limit:.10g} cm⁻¹ allow."
    )
    if regular:
        text += f" The levels converge near {own:.2f} cm⁻¹."
        return Question(text, "limit", instead="Check the atom")
    return Question(text, "columns", instead="Check the atom, the unit and the limit")
