"""Which control a sweep moves, and through which values."""

import math
from dataclasses import dataclass

import numpy as np

from ...common.errors import InputError, number, shown, whole
from ...common.units import Range
from ..inputs import lab
from ..tabs import visible_plots
from ..view.selection import RANGES, Changes, Limits, Selection

MAX_FRAMES = 150  # every n from 20 to 150 fits, and a GIF of this many takes 140 MB to write
USUAL_FRAMES = {"theta_deg": 37, "r": 31, "efield": 21, "bfield": 21}  # n takes every level


CONTROLS = {"n": Limits("n", "", 1, 1000)} | {name: RANGES[name] for name in USUAL_FRAMES}


@dataclass(frozen=True)
class Sweep:
    selection: Selection
    control: str
    values: tuple[float, ...]

    @property
    def symbol(self) -> str:
        return self.selection.symbol_of(self.control)

    def label(self, value: float) -> str:
        return f"{self.symbol} = {value:g}{CONTROLS[self.control].unit}".replace("-", "−")

    def at(self, value: float) -> Selection:
        changes: Changes = {self.control: value}
        return self.selection.changed(**changes, frames=self.selection.frames).valid()

    @property
    def opening(self) -> int:
        """The frame that is nearest to the view itself."""
        s = self.selection
        own = lab.distance(s) if self.control == "r" else getattr(s, self.control)
        return int(np.argmin(np.abs(np.subtract(self.values, own))))


def controls_of(s: Selection) -> list[str]:
    """Those that the plots on show depend on."""
    return [name for name in CONTROLS if any(name in plot.uses for plot in visible_plots(s))]


def usual_range(s: Selection, control: str) -> Range:
    """That of the plots against n, or of the control's slider. R runs inwards."""
    if control == "n":
        levels = s.plotted_levels()
        return levels[0], levels[-1]
    if control == "r":
        distances = lab.distances(s)
        return distances[-1], distances[0]
    if control == "efield":
        return 0, lab.electric_stops(s)[-1]
    if control == "bfield":
        return 0, max(lab.magnetic_stops(s))
    return 0, 180


def plan(
    s: Selection,
    control: str,
    start: float | None = None,
    stop: float | None = None,
    frames: int | None = None,
) -> Sweep:
    """A sweep in equal steps from `start` to `stop`. Over n, it takes the levels of one branch."""
    s.require_data()
    control = "theta_deg" if control == "theta" else control
    possible = controls_of(s)
    if not possible:
        raise InputError("This plot depends on neither n, θ, R nor a field, so it has no sweep.")
    if control not in possible:
        raise InputError(
            f"This view cannot be swept over {shown(control)}. Use {' or '.join(possible)}."
        )
    name, _, low, high = CONTROLS[control]
    usual = usual_range(s, control)
    first = usual[0] if start is None else number(start, f"The first {name}", low, high)
    last = usual[1] if stop is None else number(stop, f"The last {name}", low, high)
    count = None if frames is None else whole(frames, "The number of frames", 2, MAX_FRAMES)
    if control == "n":
        values = _levels(s, first, last, count)
    else:
        values = _steps(first, last, count or USUAL_FRAMES[control])
    if len(values) < 2:
        raise InputError(f"A sweep of {name} from {first:g} to {last:g} has under two frames.")
    return Sweep(s, control, tuple(values))


def _levels(s: Selection, first: float, last: float, count: int | None) -> list[float]:
    every = s.levels(s.atom, s.series)
    low, high = sorted((first, last))
    if low < math.floor(every[0]) or high > math.ceil(every[-1]):
        raise InputError(f"This series has levels from {every[0]:g} to {every[-1]:g} only.")
    levels = [n for n in s.branch(s.first) if low <= n <= high]
    if len(levels) < 2:  # so short a range can only mean the levels of the other branches too
        levels = [n for n in every if low <= n <= high]
    levels.sort(reverse=first > last)
    if count is None and len(levels) > MAX_FRAMES:
        raise InputError(
            f"That range has {len(levels)} levels, and a sweep has at most {MAX_FRAMES} frames. "
            "Give a shorter range, or a number of frames."
        )
    if count is None or count >= len(levels):
        return levels
    return [levels[round(place)] for place in np.linspace(0, len(levels) - 1, count)]


def _steps(first: float, last: float, count: int) -> list[float]:
    """Rounded to about a hundredth of a step, so that each value is short to read."""
    if first == last:
        return [first]
    digits = 2 - math.floor(math.log10(abs(last - first) / (count - 1)))
    between = np.linspace(first, last, count)[1:-1]
    return [first, *(round(float(x), digits) + 0.0 for x in between), last]
