"""The part of a data file that holds multichannel models. docs/data.md has the format."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError, number, shown, whole
from ..one_atom.isotope import Isotope
from ..one_atom.multichannel import NU_LOW, Coupled, Model, ModelChannel, Rotation
from ..one_atom.terms import LETTERS, Term, parse_half, parse_term
from ..text import fraction
from . import values

MAX_MODELS, MAX_CHANNELS, MAX_ROTATIONS, MAX_TERMS = 40, 16, 40, 8
MAX_UNCERTAINTY = 0.05  # of an eigen defect. Levels move in proportion only for a small change
_ORBIT = r"([spdfghi])(\d\d?/2)"


def read_isotope(symbol: str, entry: dict[str, Any], fields: dict[str, Any]) -> Isotope:
    """`fields` are those of the entry that any atom has, already read."""
    known = "name core isotopes rydberg limit core_polarizability radiative"
    of_isotope = "nuclear_spin nuclear_moment thresholds uncertainties models"
    required = "isotopes rydberg limit thresholds models"
    values.keys(entry, symbol, f"{known} {of_isotope}", required)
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
        for F, x in values.table(entry["thresholds"], "thresholds").items()
    }
    if set(thresholds) != {abs(spin - 0.5), spin + 0.5}:
        raise InputError(f"{symbol} needs a threshold for each Fc of its ion, I ± 1/2.")
    moment = number(entry.get("nuclear_moment", 0), "nuclear_moment")
    atom = Isotope(
        symbol,
        thresholds=tuple(thresholds.items()),
        models=(),
        nuclear_spin=spin,
        nuclear_moment=moment,
        uncertainties=_read_uncertainties(entry.get("uncertainties", {})),
        **fields,
    )
    models = []
    for i, model in enumerate(values.items(entry["models"], "models", MAX_MODELS), start=1):
        try:
            models.append(_read_model(atom, model))
        except InputError as error:
            raise InputError(f"{symbol}, model {i}: {error}") from None
    return replace(atom, models=tuple(models))


def _read_uncertainties(entry: Any) -> tuple[tuple[str, float], ...]:
    found = []
    for name, error in values.table(entry, "uncertainties").items():
        term = name if name == "other" else str(parse_term(name))
        found.append((term, number(error, f"The uncertainty of {term}", 0, MAX_UNCERTAINTY)))
    return tuple(found)


def _read_model(atom: Isotope, entry: Any) -> Model:
    known = "F above argument status estimate sources channels rotations"
    values.keys(entry, "The model", known, "F above channels")
    F, argument = parse_half(entry["F"], "F", 12), entry.get("argument", "nu")
    if argument not in ("nu", "ritz"):
        raise InputError("argument must be 'nu' or 'ritz'.")
    channels = [
        _read_channel(atom, F, x) for x in values.items(entry["channels"], "channels", MAX_CHANNELS)
    ]
    rotations = []
    for rotation in values.items(entry.get("rotations", []), "rotations", MAX_ROTATIONS):
        values.keys(rotation, "A rotation", "mixes angle", "mixes angle")
        pair = [
            whole(i, "mixes", 0, len(channels) - 1)
            for i in values.items(rotation["mixes"], "mixes")
        ]
        if len(set(pair)) != 2 or len(pair) != 2:
            raise InputError("mixes must name two channels, counted from 0.")
        rotations.append(Rotation(pair[0], pair[1], _polynomial(rotation["angle"], "angle")))
    model = Model(
        F,
        tuple(channels),
        tuple(rotations),
        number(entry["above"], "above", 0, 40),
        argument == "ritz",
        values.text(entry.get("status", "of unknown origin"), "status"),
        values.text(entry.get("estimate", ""), "estimate"),
        values.texts(entry.get("sources", []), "sources"),
    )
    parities = {orbit.l % 2 for orbit in model.orbits.values()}
    if len(parities) != 1 or not np.allclose(model.frame @ model.frame.T, np.eye(len(channels))):
        raise InputError(
            "The inner and the outer channels must span the same states, of one parity."
        )
    return model


def _polynomial(value: Any, what: str) -> tuple[float, ...]:
    """Of ν⁻², and of a size that a defect or an angle can have."""
    terms = values.floats(value, what, MAX_TERMS)
    if any(abs(c) > 50 * (3 * NU_LOW) ** (2 * k) for k, c in enumerate(terms)):
        raise InputError(f"{what} has a coefficient that is far too large.")
    return terms


def _read_channel(atom: Isotope, F: float, entry: Any) -> ModelChannel:
    if "perturber" in values.table(entry, "A channel"):
        values.keys(entry, "A perturber", *["perturber threshold defect"] * 2)
        above = (
            number(entry["threshold"], "threshold", atom.limit + 100, 1e6) - atom.limit
        ) / atom.rydberg
        name = values.text(entry["perturber"], "perturber")
        return ModelChannel(name, None, above, _polynomial(entry["defect"], "defect"))
    values.keys(entry, "A channel", *["inner outer defect"] * 2)
    inner, outer = (values.text(entry[key], key)[:40] for key in ("inner", "outer"))
    found = re.fullmatch(rf"{_ORBIT}(?: Fc=(\S+))?", outer)
    if found:
        l, j = LETTERS.index(found[1].upper()), parse_half(found[2], "j", 7)
        core = parse_half(found[3] or 0.5, "Fc", 6)
        for orbit in atom.orbits(l):
            if (orbit.j, orbit.core.F, orbit.F) == (j, core, F):
                defect = _polynomial(entry["defect"], "defect")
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


def isotope_entry(atom: Isotope) -> dict[str, Any]:
    """What `read_isotope` reads, besides the fields that any atom has."""
    errors = {"uncertainties": dict(atom.uncertainties)} if atom.uncertainties else {}
    return errors | {
        "nuclear_spin": atom.nuclear_spin,
        "nuclear_moment": atom.nuclear_moment,
        "thresholds": {fraction(F): limit for F, limit in atom.thresholds},
        "models": [
            {
                "F": model.F,
                "above": model.above,
                "argument": "ritz" if model.ritz else "nu",
                "status": model.status,
                "estimate": model.estimate,
                "sources": model.sources,
                "channels": [_channel_entry(atom, channel) for channel in model.channels],
                "rotations": [{"mixes": [i, j], "angle": angle} for i, j, angle in model.rotations],
            }
            for model in atom.models
        ],
    }


def _channel_entry(atom: Isotope, channel: ModelChannel) -> dict[str, Any]:
    inner, outer = channel.inner, channel.outer
    if outer is None:
        threshold = round(atom.limit + channel.threshold * atom.rydberg, 8)
        return {"perturber": inner, "threshold": threshold, "defect": channel.defect}
    if isinstance(inner, Coupled):
        inner = f"{LETTERS[inner.l].lower()}{fraction(inner.j)} J={inner.J}"
    core = f" Fc={fraction(outer.core.F)}" if atom.nuclear_spin else ""
    orbit = f"{LETTERS[outer.l].lower()}{fraction(outer.j)}{core}"
    return {"inner": str(inner), "outer": orbit, "defect": channel.defect}
