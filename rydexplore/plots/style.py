"""Colours, curves, legends and panels. Nothing here changes Matplotlib's global settings."""

import re
import textwrap
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon, Rectangle
from matplotlib.text import Text
from numpy.typing import ArrayLike

from ..common.text import NO_BREAK, fraction, state_label
from ..two_atoms.coefficients.layout import Label

# Okabe and Ito's colour-blind safe set, without its yellow and black, and three from Paul Tol's.
COLOURS = "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #999933 #aa4499 #882255".split()  # noqa: SIM905
# Curves to compare with take these in turn, in every plot. No state of low Ω has one of them.
PIN_COLOURS = "#aa4499", "#999933", "#8c6d46", "#7b68ee", "#44aa99"
GREY = "#8c8c8c"
FAINT = "#8c8c8c55"  # the same, translucent
DASHES: list[tuple[float, ...]] = [(), (4, 2), (1, 1.5), (6, 1.5, 1, 1.5), (9, 3)]
DASHES += [(5, 1.2, 1, 1.2, 1, 1.2), (2, 4), (2, 1), (1, 4)]
MAX_NAMED_STATES = 6  # with more (K, Ω) than this, most of them recede
BAND_OPACITY = 0.3  # of a shaded range, and of its entry in a legend
MARKERS = {"dots": "o", "crosses": "x"}
MIN_LEGEND_LINE = 30  # characters. A longer label wraps, if it is wider than the plot
MAX_COLUMNS = 5  # of a legend
OVERHANG = 1.1  # it may be so many times as wide as its axes
HANDLE = 1.6  # the length of its lines, in font sizes
LETTER_WIDTH = 0.55  # on average, in font sizes
EXPLANATION_PAD = 2.5  # in font sizes, which leaves a line for the names of the columns
ONE_ERROR = "± 1 standard error"  # the name of such a band


class Key(NamedTuple):
    """How something is drawn, and its entry in the legend. Text has no swatch there."""

    label: str
    colour: str = GREY
    dashes: tuple[float, ...] = ()
    width: float = 2.0  # points
    kind: Literal["line", "dots", "crosses", "band", "text"] = "line"


HEADING = Key("(K, Ω):", kind="text")
ZERO_LINE = Key("", width=0.8)


class DrawnLine(Line2D):
    """A line that can be pointed at."""

    texts: Callable[[int], str] | None = None  # says what a point is, in place of the label
    targets: Callable[[int], "Target"] | None = None
    points: Any = None  # for each vertex, its place among the points, where there are gaps
    pull = 1.0  # a point that draws the pointer from further off has more
    has_values = True  # whether x and y mean something, and so follow its name


class Target(NamedTuple):
    """What a point stands for: a (K, Ω), the name of a state, or both; or an intermediate pair."""

    label: Label | None = None
    state: str | None = None
    rank: int | None = None


class LiveFigure(Figure):
    """A figure on screen. Its legend is shown as text beside it, which is quicker and wraps."""

    keys: Sequence[Key] = ()
    explanation = ""  # only a diagram has one


def axes(ax: Axes | None) -> Axes:
    """`ax`, or the axes of a new pyplot figure."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(6.4, 4.4), layout="constrained")[1]
    return ax


def upper_panel(ax: Axes, share: float = 0.35, sharex: bool = True) -> Axes:
    """A second axes above `ax`, with this share of its height."""
    return stack(ax, [share], sharex)[0]


def stack(ax: Axes, shares: list[float], sharex: bool = True) -> list[Axes]:
    """Panels from the top down to `ax`. They are made out of its space when first asked for."""
    if not hasattr(ax, "upper_panel"):
        shared = ax if sharex else None
        if spec := ax.get_subplotspec():
            gap = 0.12 if isinstance(ax.figure, LiveFigure) else 0.04
            heights = [*shares, 1 - sum(shares)]
            grid = spec.subgridspec(len(heights), 1, height_ratios=heights, hspace=gap)
            ax.set_subplotspec(grid[-1])
            above = [ax.figure.add_subplot(grid[i], sharex=shared) for i in range(len(shares))]
        else:
            boxes = [(0, 1.05 + sum(shares[i + 1 :]), 1, x) for i, x in enumerate(shares)]
            above = [ax.inset_axes(box, sharex=shared) for box in boxes]
        for panel in above:
            panel.tick_params(labelbottom=False)
            colour_axes(panel, ink(ax), ax.get_facecolor())
        vars(ax).update(upper_panel=above[0], panels_above=above)
    ax.upper_panel.wanted = True  # type: ignore[attr-defined]
    return panels(ax)


def panels(ax: Axes) -> list[Axes]:
    return [*getattr(ax, "panels_above", ()), ax]


def ink(ax: Axes) -> Any:
    """The colour of text on `ax`, which follows the theme."""
    return ax.xaxis.label.get_color()


def colour_axes(ax: Axes, text: Any, background: Any) -> None:
    ax.set_facecolor(background)
    ax.tick_params(colors=text)
    ax.spines[:].set_color(text)
    ax.xaxis.label.set_color(text)
    ax.yaxis.label.set_color(text)


def state_colour(omega: float | None) -> str:
    """It tells |Ω|. A state that is prepared in the laboratory has none, and takes the first."""
    return COLOURS[int(abs(omega or 0)) % len(COLOURS)]


def pin_key(name: str, labels: Sequence[str], i: int) -> Key:
    """Of the i-th curve to compare with: its name, and its label if it has one."""
    label = f"{name}, {labels[i]}" if i < len(labels) and labels[i] else name
    return Key(label, PIN_COLOURS[i % len(PIN_COLOURS)], DASHES[i % len(DASHES)], 2.2)


def state_key(label: Label, top_k: float, chosen: bool) -> Key:
    """Colour tells |Ω| and dashes tell K, in every plot. The chosen state is thick and solid."""
    K, omega = label
    colour = state_colour(omega)
    dashes = DASHES[round(top_k - K) % len(DASHES)]
    name = f"({fraction(K)}, {fraction(omega)})"
    return Key(name, colour, width=3.2) if chosen else Key(name, colour, dashes, 1.4)


def receded(
    ax: Axes, x: ArrayLike, rows: dict[Label, Any], joined: dict[Label, Any] | None = None
) -> DrawnLine:
    """Many states as one faint curve, which is far quicker to draw than one for each."""
    labels = list(rows)
    size = np.size(x)
    links = [np.append(joined[label] if joined else np.ones(size - 1), 0) for label in labels]
    y = np.concatenate(list(rows.values()))
    key = Key("others", FAINT, width=0.8)
    is_joined = np.concatenate(links)[:-1] > 0
    curve = draw(ax, np.tile(x, len(labels)), y, key, joined=is_joined, zorder=1.2)
    curve.texts = lambda i: state_label(*labels[i // size])
    curve.targets = lambda i: Target(labels[i // size])
    return curve


def _line(x: ArrayLike, y: ArrayLike, key: Key, **options: Any) -> DrawnLine:
    dashes: Any = (0, key.dashes) if key.dashes else "-"
    if key.kind in MARKERS:
        dashes = "none"
        options = {"marker": MARKERS[key.kind], "markersize": 5} | options
    return DrawnLine(x, y, label=key.label, color=key.colour, ls=dashes, lw=key.width, **options)


def draw(
    ax: Axes, x: ArrayLike, y: ArrayLike, key: Key, joined: ArrayLike | None = None, **options: Any
) -> DrawnLine:
    """Add a curve, with a gap wherever `joined` is false between two points."""
    x, y = np.atleast_1d(np.asarray(x, float), np.asarray(y, float))
    if joined is not None:
        gaps = np.flatnonzero(~np.asarray(joined)) + 1
        x = np.insert(x, gaps, np.nan)
        y = np.insert(y, gaps, np.nan)
    curve = _line(x, y, key, **options)
    if joined is not None and len(gaps):
        curve.points = np.insert(np.arange(len(x) - len(gaps)), gaps, 0)
    ax.add_artist(curve)  # limits are always set explicitly, so there is nothing to autoscale
    return curve


def describe(line: DrawnLine, text: str) -> None:
    """Give a line of a diagram the whole of what it says when it is pointed at."""
    line.texts = lambda _: text
    line.has_values = False


def bars(
    ax: Axes, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: Any, width: float
) -> None:
    """Vertical lines from `low` to `high`: error bars, or the bars of a chart."""
    ends = np.stack(np.broadcast_arrays(x, low, x, high), axis=-1).reshape(-1, 2, 2)
    lines = LineCollection(list(ends), colors=colour, linewidths=width, zorder=1.5)
    ax.add_collection(lines, autolim=False)


def band(ax: Axes, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: Any) -> None:
    """Shade the range from `low` to `high`."""
    x, low, high = np.broadcast_arrays(*np.atleast_1d(x, low, high))
    outline = np.column_stack([np.append(x, x[::-1]), np.append(low, high[::-1])])
    ax.add_artist(Polygon(outline, color=colour, alpha=0.25, linewidth=0.8, zorder=1.5))


def band_key(name: str, colour: str = GREY) -> Key:
    return Key(name, colour, width=8, kind="band")


def undefined_key(colour: str) -> Key:
    return Key("C6 not defined", colour, kind="crosses")


def strip(ax: Axes, left: float, right: float, colour: str = GREY, height: float = 1) -> Rectangle:
    """Shade a range of x, from the bottom of the axes."""
    shade = Rectangle((left, 0), right - left, height, color=colour, alpha=BAND_OPACITY, lw=0)
    shade.set_transform(ax.get_xaxis_transform())
    ax.add_artist(shade)
    return shade


def corner(ax: Axes, text: str, y: float, colour: Any = None) -> None:
    """A remark at the right edge. It reaches from the height `y` towards the middle."""
    side = "top" if y > 0.5 else "bottom"
    ax.text(0.98, y, text, color=colour or ink(ax), transform=ax.transAxes, ha="right", va=side)


def horizontal(ax: Axes, y: float = 0, key: Key = ZERO_LINE, right: float = 1) -> None:
    """A horizontal line across the axes, or across a share of them."""
    across = ax.get_yaxis_transform()
    ax.add_artist(_line([0, right], [y, y], key._replace(label=""), transform=across, zorder=1))


def vertical(ax: Axes, x: float, key: Key | None = None) -> None:
    """A vertical line across the axes. By default it marks the value of a control."""
    key = key._replace(label="") if key else Key("", ink(ax), width=1.2)
    ax.add_artist(_line([x, x], [0, 1], key, transform=ax.get_xaxis_transform(), zorder=1))


def ring(ax: Axes, x: float, y: float) -> None:
    """Mark the selected point."""
    key = Key("", ink(ax), kind="dots")
    draw(ax, x, y, key, markersize=11, markerfacecolor="none", mew=2, zorder=6)


def _handle(key: Key) -> DrawnLine:
    return _line([], [], key, alpha={"text": 0, "band": BAND_OPACITY}.get(key.kind))


def explain(ax: Axes, text: str) -> None:
    """Put the sentence that goes with a diagram under it, where the label of x would be."""
    text = re.sub(r"(?<=\d) (?=[GM]Hz|µm|%)", NO_BREAK, text)  # a number stays with its unit
    if isinstance(ax.figure, LiveFigure):
        ax.figure.explanation = text
        return
    size = float(ax.yaxis.label.get_fontsize())
    lines = textwrap.fill(text, round(room(ax)[0] / (LETTER_WIDTH * size)))
    ax.set_xlabel(lines, fontsize=size, labelpad=EXPLANATION_PAD * size, parse_math=False)


def room(ax: Axes) -> tuple[float, float]:
    """The width and the height that the axes may fill, in points."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return 72 * box.width / ax.figure.dpi, 72 * box.height / ax.figure.dpi


def legend(ax: Axes, keys: Sequence[Key], title: str) -> Axes:
    """Put the legend above the plot, where it hides nothing. Returns `ax`."""
    if isinstance(ax.figure, LiveFigure):
        ax.figure.keys = keys
        return ax
    top = panels(ax)[0]
    size = float(ax.yaxis.label.get_fontsize())
    line = max(MIN_LEGEND_LINE, int(room(ax)[0] / (size * LETTER_WIDTH)))
    draw_legend(top, keys, size, line, title=title, loc="lower center", bbox_to_anchor=(0.5, 1.0))
    return keep_glyphs(ax)


def draw_legend(ax: Axes, keys: Sequence[Key], size: float, line: int, **options: Any) -> Legend:
    """In type of `size` points, with `line` characters to a line, in as many columns as fit."""
    keys = [key._replace(label=textwrap.fill(key.label, line)) for key in keys]
    box = ax.legend(
        handles=[_handle(key) for key in keys],
        ncols=_columns([min(line, len(key.label)) for key in keys], room(ax)[0] / size),
        handlelength=HANDLE,
        handletextpad=0.5,
        labelspacing=0.3,
        fontsize=size,
        title_fontsize=size,
        columnspacing=1.0,
        frameon=False,
        **options,
    )
    for text in (*box.get_texts(), box.get_title()):
        text.set_parse_math(False)  # a label may hold the name of a user's data set
    return box


def _columns(letters: list[int], width: float) -> int:
    """The most that fit into a `width` in font sizes, for labels with so many letters."""
    for count in range(min(MAX_COLUMNS, len(letters)), 1, -1):
        longest = [column.max() for column in np.array_split(letters, count)]
        if LETTER_WIDTH * sum(longest) + count * (HANDLE + 1.5) <= OVERHANG * width:
            return count
    return 1


def keep_glyphs(ax: Axes) -> Axes:
    """Keep the user's font, and take what it lacks, such as the minus of n⁻¹¹, from another."""
    for panel in panels(ax):
        for text in panel.findobj(Text):
            families = list(text.get_fontfamily())
            # Matplotlib's Computer Modern has other signs in the places of µ, °, · and |.
            if get_font(findfont(text.get_fontproperties())).family_name.startswith("cm"):
                families = ["STIXGeneral"]
            text.set_fontfamily(list(dict.fromkeys([*families, "DejaVu Sans"])))
            text.set_usetex(False)  # LaTeX refuses these characters
    return ax


def title_with_state(result: Any) -> str:
    return f"{result.title}, {state_label(result.K, result.omega)}"
