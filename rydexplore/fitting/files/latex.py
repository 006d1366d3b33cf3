"""The tables of a LaTeX document, and their rows as plain text."""

import re

from .workbook import Numbered

_ENVIRONMENT = re.compile(r"\\(begin|end)\{(?:tabular[x*y]?|longtable|tblr|supertabular)\}")
_ARGUMENTS = re.compile(r"(?:[ ]*(?:\[[^\]\n]*\]|\{(?:[^{}]|\{[^{}]*\})*\})){0,3}")
_END_OF_ROW = re.compile(r"\\\\\*?(?:\[[\d.]+ ?[a-z]{2}\])?|\\tabularnewline")

_GREEK = {"delta": "δ", "Delta": "Δ", "sigma": "σ", "nu": "ν", "lambda": "λ", "mu": "μ"}
_SIGNS = {"pm": "±", "times": "×", "ell": "l", "dagger": "†", "ddagger": "‡", "ast": "*"}
_SIGNS |= {"star": "*", "circ": "°", "AA": "Å", "textsuperscript": "^"}
_SIUNITX = {name: name for name in ("cm", "nm", "eV", "meV", "Hz", "kHz", "MHz", "GHz", "THz")}
_SIUNITX |= {"nano": "n", "micro": "µ", "milli": "m", "centi": "c", "kilo": "k", "mega": "M"}
_SIUNITX |= {"giga": "G", "tera": "T", "per": "/", "metre": "m", "meter": "m", "hertz": "Hz"}
_SIUNITX |= {"electronvolt": "eV", "angstrom": "Å"}
_COMMANDS = _GREEK | _SIGNS | _SIUNITX  # any other command is dropped, and its argument stays


def tables(text: str) -> dict[str, Numbered]:
    """The rows of each table, with the line that each is on. The tables are named 1, 2 and so on.

    A table with the same first row as an earlier one continues it.
    """
    text = re.sub(r"(?m)(?<!\\)%.*|^ *#.*", "", text)
    by_header: dict[str, Numbered] = {}
    depth = start = line = counted = 0
    for found in _ENVIRONMENT.finditer(text):
        if found[1] == "begin":
            depth += 1
            start = found.end() if depth == 1 else start
        elif depth:
            depth -= 1
            if depth == 0:
                line += text.count("\n", counted, start)
                counted = start
                if rows := _rows(text[start : found.start()], line + 1):
                    by_header.setdefault("".join(rows[0][1].split()), []).extend(rows)
    return {str(i): rows for i, rows in enumerate(by_header.values(), start=1)}


def _rows(body: str, line: int) -> Numbered:
    """A row can take several lines. It counts as on the line of its first &."""
    arguments = _ARGUMENTS.match(body)
    skipped = arguments.end() if arguments else 0
    line += body.count("\n", 0, skipped)
    rows = []
    for row in _END_OF_ROW.split(body[skipped:]):
        before = row.partition("&")[0].rstrip()
        if row.strip():
            rows.append((line + before.count("\n"), " ".join(row.split())))
        line += row.count("\n")
    return rows


def plain(line: str) -> str:
    r"""One row without its markup.

    >>> plain(r"$n$ & $E_\text{obs}$ (\si{\per\cm}) \\")
    'n & E_obs (/cm) '
    """
    line = re.split(r"\\\\|(?<!\\)%", line)[0] if "&" in line else line
    if re.match(r"\s*\\(begin|end|caption|label|usepackage|documentclass)\b", line):
        return ""
    line = re.sub(r"\\(footnote\w*|tnote|cite\w*)(\[[^\]]{0,9}\]|\{[^{}]*\})", "*", line)
    line = re.sub(r"\\(cline|cmidrule|phantom|hspace|vspace|noalign)(\(\w*\))?\{[^{}]*\}", "", line)
    line = re.sub(r"\\multirow\{\d+\}\{[^{}]*\}", "", line)
    line = re.sub(r"\\(num|tablenum|SI|qty|si|unit)\[[^\]]*\]", r"\\\1", line)  # their options
    line = re.sub(r"\\(?:SI|qty)\{([^{}]*)\}\{[^{}]*\}", r"\1", line)
    line = re.sub(
        r"\\multicolumn\{(\d)\}\{[^{}]*\}([^&]*)", lambda m: m[2] + "&" * (int(m[1]) - 1), line
    )
    line = re.sub(r"\\[,;: ]|~", " ", line)
    line = re.sub(r"\\([a-zA-Z]+)", lambda m: _COMMANDS.get(m[1], ""), line)
    return re.sub(r"[${}\\]", "", line)
