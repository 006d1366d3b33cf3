"""BibTeX for rydexplore, the method and the data behind a result. Only recorded fields are given.

The titles of the data's publications are not recorded, and an @article is invalid without one. So
they are @misc entries, which every standard style prints as authors, journal and year.
"""

import re
import zlib
from collections.abc import Iterable

from ..version import __version__

PROGRAM = f"""@misc{{rydexplore,
  author = {{{{The rydexplore contributors}}}},
  title = {{{{rydexplore}}: a live explorer for long-range interactions between {{Rydberg}} atoms}},
  note = {{Version {__version__}}}
}}"""
METHOD = """@article{Vaillant2012,
  author = {Vaillant, C. L. and Jones, M. P. A. and Potvliege, R. M.},
  title = {Long-range {Rydberg}-{Rydberg} interactions in calcium, strontium and ytterbium},
  journal = {J. Phys. B},
  volume = {45},
  pages = {135004},
  year = {2012}
}"""
_ARTICLE = re.compile(
    r"(?P<authors>(?:[^\W\d_][\w -]*\.?, )*?)(?P<journal>[^,]*\.[^,]*?) (?P<volume>\d+), "
    r"(?P<pages>\d+|Suppl\. \d+) \((?P<year>\d{4})\)"
)
_SPECIAL = {c: "\\" + c for c in "&%$#_"} | {
    "\\": r"\textbackslash{}",
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}


def bibtex(sources: Iterable[str]) -> str:
    """The entries of rydexplore and the method, then one for each source of a data file."""
    entries = {"rydexplore": PROGRAM, "vaillant2012": METHOD}
    for source in sources:
        if source.strip() and "J. Phys. B 45, 135004" not in source:
            key, fields = _entry(" ".join(source.split()))
            lines = [f"  {name} = {{{_escape(value)}}}" for name, value in fields.items()]
            entries.setdefault(key.lower(), ",\n".join([f"@misc{{{key}", *lines]) + "\n}")
    return "\n\n".join(entries.values()) + "\n"


def _entry(source: str) -> tuple[str, dict[str, str]]:
    """The key, which depends on this work alone, and the fields. Styles sort by author or key."""
    found = _ARTICLE.fullmatch(source) if len(source) < 300 else None
    if not found:
        word = _letters(source.split()[0])[:20]
        return f"{word}-{zlib.crc32(source.encode()):08x}", {"key": source, "note": source}
    journal, volume, pages, year = found.group("journal", "volume", "pages", "year")
    names = found["authors"].rstrip(", ").replace(" et al.", ", others").split(", ")
    fields = {"author": " and ".join(names)} if names[0] else {"key": journal}
    fields |= {"howpublished": f"{journal} {volume}, {pages}", "year": year}
    initials = _letters("".join(word[0] for word in journal.split()))
    return f"{_letters(names[0])}{year}-{initials}{volume}-{_letters(pages)}", fields


def _letters(text: str) -> str:
    return re.sub("[^A-Za-z0-9]", "", text)


def _escape(text: str) -> str:
    return "".join(_SPECIAL.get(c, c) for c in text)
