"""BibTeX for the method and for the data behind a result. Only recorded fields are given."""

import re
from collections.abc import Iterable

METHOD = """@article{Vaillant2012,
  author = {Vaillant, C. L. and Jones, M. P. A. and Potvliege, R. M.},
  title = {Long-range {Rydberg}-{Rydberg} interactions in calcium, strontium and ytterbium},
  journal = {J. Phys. B},
  volume = {45},
  pages = {135004},
  year = {2012}
}"""
_ARTICLE = re.compile(
    r"(?P<author>(?:[\w -]+(?:\.)?, )+?)(?P<journal>[^,]*\.[^,]*?) (?P<volume>\d+), "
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
    """The method's entry, then one for each source written as in the data files."""
    entries = [METHOD]
    for i, source in enumerate(s for s in sources if "J. Phys. B 45, 135004" not in s):
        if len(source) < 300 and (found := _ARTICLE.fullmatch(source)):
            fields = found.groupdict()
            names = fields["author"].rstrip(", ").replace(" et al.", ", others").split(", ")
            fields["author"] = " and ".join(names)
            if not fields["pages"].isdigit():
                fields["number"] = fields.pop("pages")
            surname = re.sub("[^A-Za-z]", "", names[0])
            head = f"@article{{{surname}{fields['year']}v{fields['volume']}"
        else:
            fields, head = {"note": source}, f"@misc{{source{i + 1}"
        lines = (f"  {k} = {{{''.join(_SPECIAL.get(c, c) for c in v)}}}" for k, v in fields.items())
        entries.append(",\n".join([head, *lines]) + "\n}")
    return "\n\n".join(entries) + "\n"
