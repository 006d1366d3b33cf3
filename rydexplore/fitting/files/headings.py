"""What the heading of a column says that it holds."""

import re
from typing import NamedTuple

from .cells import LENGTHS, Label, find_unit, read_label

# What a level's position can be given as, the most direct first.
QUANTITIES = ("energy", "binding", "frequency", "wavelength", "defect", "nu")
FROM_LIMIT = ("binding", "defect", "nu")  # the others count from a level below
ROLES = ("n", "series", "l", "s", "j", *QUANTITIES, "uncertainty", "atom")

_WHOLE_NAMES = {
    "n": r"n|principal( quantum number)?( n)?|pqn|quantum number n",
    "series": r"series|(term|state|level)? ?assignment|term ?(symbol|label|name)?"
    r"|conf(ig(uration)?)?|state|label|(level )?designation|level",
    "l": "l|ell",
    "s": r"s|spin|2s 1|mult(iplicity)?",
    "j": "j",
    "atom": "atom|element|species|isotope",
}
_WORDS = {
    "binding": "binding|bind|eb|ebind",
    "wavelength": "wavelength|wavelengths|λ|lambda|wl",
    "defect": "defect|defects|δ|delta|qd|μ|mu",
    "nu": "nstar|neff|effective|nu",
    "frequency": "frequency|frequencies|freq|f|transition",
    "energy": "energy|energies|energie|e|level|levels|term|wavenumber|wavenumbers|position",
}
_UNCERTAIN = r"uncertainty|uncertainties|unc|uncert|u|error|errors|err|sigma|σ|std|stdev|sd|±"
_MEASURED = r"obs|observed|exp|expt|exptl|experiment|experimental|meas|measured"
_OURS = r"present|this|ours|new"
_CALCULATED = r"calc|calculated|cal|theo|theor|theory|theoretical|th|fit|fitted|mqdt|model|pred"
_OTHER = r"diff|difference|residual|residuals|res|dev|deviation|shift|width|splitting|limit|lower"
_UNIT = re.compile(r"(?i)(?:1/|per.|inv)?cm(?:\^?\(?[-?]?[1?]\)?)?|a\.u\.?|[^\W\d_]+")
_FACTOR = re.compile(r"(?i)[x×]? ?(?:10\^|10(?=-)|1e)([+-]?\d{1,2})")


class Heading(NamedTuple):
    role: str = ""  # one of ROLES, if the name tells
    quantity: str = ""  # what it holds, or holds the uncertainty of
    words: frozenset[str] = frozenset()  # the rest of the name
    unit: str | None = None
    factor: float = 1.0  # as in 10⁻³ cm⁻¹
    rank: int = 0  # 2 for this work's measurement, 1 for a measurement, −1 for a calculation
    series: Label | None = None  # in a table with a column for each series
    odd_unit: str = ""  # what stands in the place of a unit, and is none


def read_heading(text: str) -> Heading:
    """
    >>> heading = read_heading("E_exp_unc [kHz]")
    >>> heading.role, heading.quantity, heading.unit
    ('uncertainty', 'energy', 'kHz')
    """
    text = text[:200]
    name = " ".join(re.findall(r"[^\W_]+|\*", text.lower()))
    for role, names in _WHOLE_NAMES.items():
        if re.fullmatch(names, name):
            return Heading(role, "energy" if name in ("term", "level") else "")
    if name == "f":  # without a unit, as likely the hyperfine F
        return Heading("other")
    series = None
    if term := re.search(r"(?<![\w.])(?:\^?[123] ?[SPDFG]_?\d|[SPDFG]_?\d/2)(?:/2)?", text):
        series = read_label(term[0])
        text = text.replace(term[0], " ")
    factor = _FACTOR.search(text)
    text = _FACTOR.sub(" ", text)
    units = [x[0] for x in _UNIT.finditer(text) if find_unit(x[0])]
    if units and units[-1].lower() == "rydberg" and not re.search(r"(?i)[(\[]rydberg", text):
        units.pop()
    unit = find_unit(units[-1]) if units else None
    words = _words("".join(text.rsplit(units[-1], 1)) if units else text)

    def take(pattern: str) -> bool:
        found = {word for word in words if re.fullmatch(pattern, word)}
        words.difference_update(found)
        return bool(found)

    uncertain = take(_UNCERTAIN)
    named = [quantity for quantity, pattern in _WORDS.items() if take(pattern)]
    if named[-2:] in (["defect", "energy"], ["defect", "frequency"]):  # delta E
        uncertain = True
        named = named[-1:]
    quantity = named[0] if named else ""
    if quantity in ("nu", "defect") and unit:  # ν in MHz is a frequency, δ in MHz a difference
        quantity = "frequency" if quantity == "nu" else "other"
    rank = max((r for r, p in ((1, _MEASURED), (2, _OURS)) if _has(words, p)), default=0)
    if _has(words, _CALCULATED):
        quantity = "other" if rank == 1 else quantity
        rank = -1  # obs − calc
    if _has(words, _OTHER) or quantity == "other":
        return Heading("other")
    if not (quantity or uncertain) and (unit or rank or series):
        quantity = "wavelength" if unit in LENGTHS else "energy"
    bracket = re.search(r"[(\[]([^()\[\]]*[^\W\dσ][^()\[\]]*)[)\]]", text)
    odd = bracket and not unit and _words(bracket[1]) & words and not rank
    return Heading(
        "uncertainty" if uncertain else quantity,
        quantity,
        frozenset(words),
        unit,
        10.0 ** int(factor[1]) if factor else 1.0,
        rank,
        series,
        bracket[1] if bracket and odd and not re.search("stat|sys|tot", bracket[1]) else "",
    )


def _has(words: set[str], pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words)


def _words(text: str) -> set[str]:
    text = re.sub(r"n ?\^?\*|n_eff", " nstar ", text.replace("ν", " nu "))
    text = re.sub(r"\b(?:[dDΔδ]|[uσ])([eEfλδ]|delta)(?![A-Za-z])", r" unc \1 ", text)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower().replace("e_b", "eb")
    text = re.sub(rf"\b([efδλ])({_MEASURED}|{_CALCULATED}|unc|n)(?![a-z])", r"\1 \2", text)
    return set(re.findall(r"[^\W\d_]+|±", text)) - {"in", "of", "the", "n", "quantum", "value"}
