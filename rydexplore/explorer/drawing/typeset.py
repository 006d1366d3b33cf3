"""The words of a saved figure as a journal prints them: with subscripts and italics."""

import re

from matplotlib.figure import Figure
from matplotlib.text import Text

# A letter that stands alone. After a backslash, the $ that opens it would be taken for text.
ALONE = r"(?<![A-Za-z0-9_\\/'²³¹]){}(?![A-Za-z0-9_/'])"
GREEK = {"ν": "nu", "θ": "theta", "δ": "delta", "Δ": "mathit{\\Delta}", "Ω": "mathit{\\Omega}"}
# These also name series, atoms or units, so they are variables only in such company.
IN_COMPANY = r"[FJKLMEB](?= = |=)|K(?=, Ω)|(?<=every )L|(?<=low )L|(?<=excitation )D|D(?=[,:] )"
VARIABLE = re.compile(
    "|".join(
        [
            r"(?<![A-Za-z0-9_\\])(?P<stem>C(?=[356])|M(?=[12])|δ(?=0))(?P<index>\d)(?![A-Za-z0-9_])",
            ALONE.format(f"(?:[nfrxz]|{IN_COMPANY})"),
            r"(?<![A-Za-z0-9_\\])[RνθδΔΩ](?![A-Za-z0-9_])",
            r"^D$|(?<=1/)f\b|(?<=√2 )f\b|(?<=₁)n(?=₂)",
        ]
    )
)


def typeset(text: str) -> str:
    """As Matplotlib's mathtext. Whatever else it holds stays text.

    >>> print(typeset("C6·n⁻¹¹ of K 50 ²D₅/₂ at 300 K, K = 2, for $5"))
    $C_{6}$·$n$⁻¹¹ of K 50 ²D₅/₂ at 300 K, $K$ = 2, for \\$5
    """
    return VARIABLE.sub(_as_maths, text.replace("$", r"\$"))


def _as_maths(found: re.Match[str]) -> str:
    letter = found["stem"] or found[0]
    symbol = f"\\{GREEK[letter]}" if letter in GREEK else letter
    return f"${symbol}_{{{found['index']}}}$" if found["index"] else f"${symbol}$"


def typeset_figure(figure: Figure) -> None:
    for text in set(figure.findobj(Text)):
        text.set(text=typeset(text.get_text()), parse_math=True)
