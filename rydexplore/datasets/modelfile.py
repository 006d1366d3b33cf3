"""Reads the part of a data file that holds multichannel models. docs/data.md has the format."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..common.errors import InputError, number, shown
from ..common.text import fraction
from ..one_atom.isotope import Isotope
from ..one_atom.multichannel import NU_LOW, Coupled, Model, ModelChannel, Rotation
from ..one_atom.terms import LETTERS, Term, parse_half, parse_term

Entry = dict[str, Any]  # a table of the TOML file
_ORBIT = r"([spdfghi])(\d\d?/2)"


def read_isotope(symbol: str, entry: Entry, fields: Entry) -> Isotope:
    """`fields` are those of the entry that any atom has, already read."""
    spin = parse_half(entry.get("nuclear_spin", 0), "nuclear_spin", 5)
    if len(fields["isotopes"]) != 1 or bool(spin) != symbol[0].isdigit():
        raise InputError(
            f"{symbol} must have one entry in isotopes, and its mass number in its name if, and "
            "only if, it has a nuclear_spin."
        )
    thresholds = {
        parse_half(F, "The Fc of a threshold", 6): number(
            x, "A threshold", fields["limit"] - 1, fields["limit"] + 1
        )
        for F, x in entry["thresholds"].items()
    }
    if set(thresholds) != {abs(spin - 0.5), spin + 0.5}:
        raise InputError(f"{symbol} needs a threshold for each Fc of its ion, I ± 1/2.")
    errors = entry.get("uncertainties", {}).items()
    atom = Isotope(
        symbol,
        thresholds=tuple(thresholds.items()),
        models=(),
        nuclear_spin=spin,
        nuclear_moment=entry.get("nuclear_moment", 0.0),
        uncertainties=tuple((x if x == "other" else str(parse_term(x)), y) for x, y in errors),
        **fields,
    )
    models = []
    for i, model in enumerate(entry["models"], start=1):
        try:
            models.append(_read_model(atom, model))
        except InputError as error:
            raise InputError(f"{symbol}, model {i}: {error}") from None
    return replace(atom, models=tuple(models))


def _read_model(atom: Isotope, entry: Entry) -> Model:
    F = parse_half(entry["F"], "F", 12)
    channels = tuple(_read_channel(atom, F, x) for x in entry["channels"])
    rotations = []
    for rotation in entry.get("rotations", ()):
        i, j = map(int, rotation["mixes"])
        if max(i, j) >= len(channels):
            raise InputError("mixes must name two channels, counted from 0.")
        rotations.append(Rotation(i, j, _polynomial(rotation["angle"], "angle")))
    model = Model(
        F,
        channels,
        tuple(rotations),
        entry["above"],
        entry.get("argument") == "ritz",
        entry.get("status", "of unknown origin"),
        entry.get("estimate", ""),
        entry.get("sources", ()),
    )
    parities = {orbit.l % 2 for orbit in model.orbits.values()}
    if len(parities) != 1 or not np.allclose(model.frame @ model.frame.T, np.eye(len(channels))):
        raise InputError(
            "The inner and the outer channels must span the same states, of one parity."
        )
    return model


def _polynomial(terms: tuple[float, ...], what: str) -> tuple[float, ...]:
    """Of ν⁻², and of a size that a defect or an angle can have."""
    if any(abs(c) > 50 * (3 * NU_LOW) ** (2 * k) for k, c in enumerate(terms)):
        raise InputError(f"{what} has a coefficient that is far too large.")
    return terms


def _read_channel(atom: Isotope, F: float, entry: Entry) -> ModelChannel:
    defect = _polynomial(entry["defect"], "defect")
    if "perturber" in entry:
        threshold = number(entry["threshold"], "threshold", atom.limit + 100)
        above = (threshold - atom.limit) / atom.rydberg
        return ModelChannel(entry["perturber"], None, above, defect)
    inner = entry["inner"][:40]
    outer = entry["outer"][:40]
    found = re.fullmatch(rf"{_ORBIT}(?: Fc=(\S+))?", outer)
    if found:
        l = LETTERS.index(found[1].upper())
        j = parse_half(found[2], "j", 7)
        core = parse_half(found[3] or 0.5, "Fc", 6)
        for orbit in atom.orbits(l):
            if (orbit.j, orbit.core.F, orbit.F) == (j, core, F):
                return ModelChannel(_read_inner(inner), orbit, atom.ion(core)[1], defect)
    raise InputError(
        f"F = {fraction(F)} has no outer channel {shown(outer)}. Write it like 'p3/2 Fc=1'."
    )


def _read_inner(text: str) -> Term | Coupled:
    if found := re.fullmatch(rf"{_ORBIT} J=(\d)", text):
        return Coupled(LETTERS.index(found[1].upper()), parse_half(found[2], "j", 7), int(found[3]))
    if (term := parse_term(text)).S == 0.5:
        raise InputError(f"The inner channel {text} is neither a singlet nor a triplet.")
    return term
