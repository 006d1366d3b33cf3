"""The data files that come with the package. Each is read when its atom is first asked for."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from . import datafile
from .datafile import AnyAtom

FOLDER = Path(__file__).parent.parent / "data"
NAMES = tuple(sorted({path.name.partition("-")[0] for path in FOLDER.glob("*.toml")}))


class Files(Mapping[str, AnyAtom]):
    """The atoms of the files NAME-*.toml by their symbols, laid over those of the set's base."""

    def __init__(self, name: str) -> None:
        self._texts: dict[str, list[str]] = {}  # of the files that have each atom
        self._atoms: dict[str, AnyAtom] = {}
        self.based_on: str | None = None
        for path in sorted(FOLDER.glob(f"{name}-*.toml")):
            text = path.read_text(encoding="utf-8")
            if base := re.search(r'^based_on *= *"(.*)"', text, re.MULTILINE):
                self.based_on = base[1]
            for symbol in dict.fromkeys(re.findall(r'^\[+atoms\."?(\w+)', text, re.MULTILINE)):
                self._texts.setdefault(symbol, []).append(text)
        self._base: Mapping[str, AnyAtom] = files(self.based_on) if self.based_on else {}

    def __contains__(self, symbol: object) -> bool:
        return symbol in self._texts or symbol in self._base

    def __getitem__(self, symbol: str) -> AnyAtom:
        if symbol not in self._texts:
            return self._base[symbol]
        if symbol not in self._atoms:
            atoms = {symbol: self._base[symbol]} if symbol in self._base else {}
            for text in self._texts[symbol]:
                document = datafile.parse(text.encode())
                alone = {"atoms": {symbol: document["atoms"][symbol]}}
                atoms = datafile.read_atoms(alone, atoms, self._base)
            self._atoms.setdefault(symbol, atoms[symbol])  # another thread may have been quicker
        return self._atoms[symbol]

    @cached_property
    def _order(self) -> list[str]:
        """Atoms with two valence electrons and the most series lead, since they open the menus."""

        def place(symbol: str) -> tuple[bool, float]:
            series = getattr(self[symbol], "series", None)
            return not self[symbol].core, -len(series) if series else -float("inf")

        return sorted(dict.fromkeys([*self._base, *self._texts]), key=place)

    def __iter__(self) -> Iterator[str]:
        return iter(self._order)

    def __len__(self) -> int:
        return len({*self._base, *self._texts})


_files: dict[str, Files] = {}


def files(name: str) -> Files:
    if name not in _files:
        _files.setdefault(name, Files(name))
    return _files[name]


class Atoms(Sequence[AnyAtom]):
    """Those atoms, in the place of a tuple."""

    def __init__(self, by_symbol: Mapping[str, AnyAtom]) -> None:
        self.by_symbol = by_symbol

    def __getitem__(self, i: Any) -> Any:
        return tuple(self.by_symbol.values())[i]

    def __len__(self) -> int:
        return len(self.by_symbol)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))
