"""A plot as a file: a figure at journal size, or its numbers."""

import io
import re
import textwrap
from itertools import zip_longest
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.figure import Figure

from ...common.tables import Result, Table, comment_lines
from ...common.text import NO_BREAK
from ...common.units import SIGN_CONVENTION
from ...one_atom.stark.stark_map import StarkMap
from ...pictures.potential import picture
from ...two_atoms.coefficients.resonances import Resonances
from ...two_atoms.diagonalized.potential import line_table
from ...two_atoms.diagonalized.spectrum import PairSpectrum
from ...two_atoms.laboratory.field_scan import FieldScan
from ...two_atoms.laboratory.tuning import StarkResonances
from ...version import __version__
from ..view.calls import Call, evaluate, made_by, run
from ..view.selection import Selection
from . import caption
from .typeset import typeset_figure

FORMATS = ("pdf", "svg", "png", "csv")
COLUMN = 3.375  # inches: one column of a physics journal
HEIGHT = 2.6  # without the legend and the caption
PANEL = 0.4  # more, for each further panel
TYPE = 8  # points
THINNER = 0.55  # the factor on the width of a line
DPI = 600
_N_OR_NU = {"n": "n_or_nu", "nu": "n_or_nu"}
CAPTION_LINE = 52  # characters that fit the column


def shown(call: Call) -> list[Result]:
    """The results in a plot. A potential adds its lines, and may have moved further in."""
    found = [x for x in map(evaluate, dict.fromkeys(call.inputs())) if isinstance(x, Result)]
    if (made := picture_of(call)) and (lines := evaluate(made).lines):
        return [lines.potential, *found[1:], lines]
    return found


def file_name(s: Selection, subject: str, kind: str) -> str:
    series = re.sub("[/ =]", "_", s.series)
    return f"rydexplore-{subject}-{s.atom}-{s.n}-{series}.{kind}"


def picture_of(call: Call) -> Call | None:
    """The picture that a plot of a potential makes and draws."""
    if call.name != "potential" or (curve := next(call.inputs())).name != "potential":
        return None
    options = dict(call.kwargs)
    return made_by(picture, curve, options.get("scale", "auto"), options.get("window"))


def figure_file(call: Call, kind: str, titled: bool = True) -> bytes:
    """The plot one column wide, in type of one size. Its metadata always has title and settings."""
    with style.context(["default", {"font.size": TYPE, "pdf.fonttype": 42}]):
        figure = Figure((COLUMN, HEIGHT), layout="constrained")
        run(call, ax=figure.add_subplot())
        _thin_lines(figure)
        legends = [legend for ax in figure.axes if (legend := ax.get_legend())]
        titles = [*(x.get_title() for x in legends), *(ax.title for ax in figure.axes)]
        settings = _wrapped(caption.settings(call))
        metadata = {
            "Title": "".join(x.get_text() for x in titles) or call.name,
            "Subject" if kind == "pdf" else "Description": settings.replace("\n", " "),
        }
        foot = [figure.supxlabel(settings, fontsize=TYPE)] if titled else []
        for title in titles:
            title.set(fontsize=TYPE, visible=titled and title.get_visible())
        for legend in [] if titled else legends:
            legend.set_title("")
        typeset_figure(figure)
        below = figure.axes[0].xaxis.label  # under a diagram, that is a whole sentence
        pixels = sum(part.get_window_extent().height for part in (*foot, *legends, below))
        figure.set_figheight(HEIGHT + PANEL * (len(figure.axes) - 1) + pixels / figure.dpi)
        _lay_out(figure)
        out = io.BytesIO()
        figure.savefig(out, format=kind, dpi=DPI, metadata=metadata)
    return out.getvalue()


def _lay_out(figure: Figure) -> None:
    """Matplotlib leaves too little room around axes of a fixed shape, so they are fixed after."""
    ax = figure.axes[0]
    aspect = ax.get_aspect()
    ax.set_aspect("auto")
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    ax.set_aspect(aspect)


def _thin_lines(figure: Figure) -> None:
    """They are drawn for a screen. The bars of a chart are lines too, and lose nothing by it."""
    for ax in figure.axes:
        for line in ax.lines:
            line.set(lw=THINNER * line.get_linewidth(), ms=THINNER * line.get_markersize())
            line.set_markeredgewidth(THINNER * line.get_markeredgewidth())
        for lines in ax.collections:
            lines.set_linewidth(THINNER * np.asarray(lines.get_linewidth()))
        for handle in legend.get_lines() if (legend := ax.get_legend()) else ():
            handle.set_linewidth(THINNER * handle.get_linewidth())


def _wrapped(settings: caption.Settings) -> str:
    """With the version. A line ends only after a comma, unless one setting is too long for it."""
    parts = *dict.fromkeys(settings.values()), f"rydexplore {__version__}"
    unbroken = ", ".join(part.replace(" ", NO_BREAK) for part in parts)
    return textwrap.fill(unbroken, CAPTION_LINE).replace(NO_BREAK, " ")


def numbers_file(call: Call) -> bytes:
    """The numbers behind the plot as one CSV. Each row names its curve and its data set."""
    found = shown(call)
    compared = _compared(call)
    names = {id(result): name for result, name, _ in compared}
    rows = [
        row | {"of": names.get(id(result), result.title), "dataset": result.dataset}
        for result in found
        for table in _tables(result)
        for row in table
    ]
    if call.name == "c6_vs_n":
        _add_intervals(rows, call)
    if any("n" in row for row in rows) and any("nu" in row for row in rows):  # they share an axis
        rows = [{_N_OR_NU.get(name, name): cell for name, cell in row.items()} for row in rows]
    columns = tuple(dict.fromkeys(name for row in rows for name in row))
    table = Table(columns, tuple(tuple(_plain(row.get(name)) for name in columns) for row in rows))
    comments = [
        f"rydexplore {__version__}. Data set {found[0].dataset}.",
        _with_settings(found[0].title, call),
        *(_with_settings(f"Compared with {name}", other) for _, name, other in compared),
        SIGN_CONVENTION,
        "Units are in the column names: au is atomic units and um is µm.",
        "Empty cells are unknown or not defined.",
        *dict.fromkeys(note for result in found for note in result.notes),
    ]
    # The header comes first, where NumPy and spreadsheets look for it.
    text = table.to_csv() + comment_lines(comments)
    return text.encode("utf-8-sig")  # the mark makes spreadsheets read ¹P₁


def _with_settings(name: str, call: Call) -> str:
    return ". ".join([name, *dict.fromkeys(caption.settings(call).values())])


def _compared(call: Call) -> list[tuple[Result, str, Call]]:
    """Each curve that is drawn to compare with: its result, its name and its call."""
    options = dict(call.kwargs)
    found = []
    for other, label in zip_longest(options.get("others", ()), options.get("labels", ())):
        other = other[0] if isinstance(other, tuple) else other
        result = evaluate(other)
        found.append((result, f"{result.title} ({label})" if label else result.title, other))
    return found


def _add_intervals(rows: list[dict[str, Any]], call: Call) -> None:
    """The band of the chosen state, whose scan has the first rows."""
    scan, K, omega = evaluate(call.args)
    own = [row for row in rows if (row["K"], row["omega"]) == (K, omega)]
    if (interval := scan.c6_interval(K, omega, "au")) is not None:
        for row, low, high in zip(own, *interval):
            row["c6_low_au"] = float(low)
            row["c6_high_au"] = float(high)


def _tables(result: Result) -> list[Table]:
    if isinstance(result, Resonances | StarkResonances):
        return [result.defect_table()]
    if isinstance(result, FieldScan):
        return [result.curve_table()]
    if isinstance(result, PairSpectrum):
        return [line_table(result.rows(), lambda line, r: result.states(r, line))]
    if isinstance(result, StarkMap) and result.has_spectrum:
        return [result.table(), result.spectrum.table()]
    return [result.table()]


def _plain(cell: object) -> object:
    """Text without what would need quotes, which `numpy.genfromtxt` does not know."""
    return re.sub(r'[\s,;#"]+', " ", cell) if isinstance(cell, str) else cell


def export(call: Call, kind: str, titled: bool = True) -> bytes:
    return numbers_file(call) if kind == "csv" else figure_file(call, kind, titled)
