"""BibTeX for rydexplore, the method and the data behind a result, from `sources.toml`."""

import tomllib
import zlib
from collections.abc import Iterable
from pathlib import Path

from ..version import __version__

PROGRAM = f"""@misc{{rydexplore,
  author = {{{{The rydexplore contributors}}}},
  title = {{{{rydexplore}}: a live explorer for long-range interactions between {{Rydberg}} atoms}},
  note = {{Version {__version__}}}
}}"""
METHOD = "Vaillant, Jones, Potvliege, J. Phys. B 45, 135004 (2012)"
_TO_LATEX = {ord(c): "\\" + c for c in "&%$#_"} | {
    ord("\\"): r"\textbackslash{}",
    ord("{"): r"\textbraceleft{}",
    ord("}"): r"\textbraceright{}",
    ord("~"): r"\textasciitilde{}",
    ord("^"): r"\textasciicircum{}",
}


def bibtex(sources: Iterable[str]) -> str:
    """The entries of rydexplore and the method, then one for each source of a data file."""
    known = tomllib.loads(Path(__file__).with_name("sources.toml").read_text(encoding="utf-8"))
    works = dict.fromkeys(" ".join(source.split()) for source in (METHOD, *sources))
    entries = (known.get(work) or _as_note(work) for work in works if work)
    return "\n\n".join([PROGRAM, *entries]) + "\n"


def _as_note(source: str) -> str:
    """A source of the user's own. Its key depends on this work alone."""
    key = zlib.crc32(source.encode())
    text = source.translate(_TO_LATEX)
    return f"@misc{{source-{key:08x},\n  key = {{{text}}},\n  note = {{{text}}}\n}}"
