"""The plot of a fit to measured levels."""

from __future__ import annotations

from matplotlib.axes import Axes

from ..fitting.fit import Fit
from . import axis, style
from .style import Key


def fit(result: Fit, *, ax: Axes | None = None) -> Axes:
    """The residuals of a Rydberg-Ritz fit, under the quantum defects.

    Args:
        result: From `rx.fit_levels()`.
        ax: Matplotlib axes to draw in. By default a new figure is made.

    Returns:
        The axes.

    >>> ax = rx.plots.fit(rx.fit_levels(rx.EXAMPLE_LEVELS, "Sr", "1S0"))
    >>> ax.get_ylabel()
    'residual (cm⁻¹)'
    """
    ax = style.axes(ax)
    upper = style.upper_panel(ax, 0.5)
    keys = [
        Key("measured", style.COLOURS[0], kind="dots"),
        Key("Rydberg-Ritz fit", style.COLOURS[1]),
    ]
    style.draw(upper, result.n, result.fitted_defect, keys[1])
    style.draw(upper, result.n, result.defect, keys[0])
    style.draw(ax, result.n, result.residuals, keys[0])
    error = 0 if result.uncertainty is None else result.uncertainty
    ends = result.residuals - error, result.residuals + error
    style.bars(ax, result.n, *ends, keys[0].colour, 1.2)
    style.horizontal(ax)
    axis.span(ax, "x", "n", result.n[0], result.n[-1], pad=1)
    axis.fit_values(upper, "quantum defect", [result.defect, result.fitted_defect], count=3)
    axis.fit_values(ax, "residual (cm⁻¹)", ends, count=4)
    return style.legend(ax, keys, result.title)
