"""Saving a sweep from Python or the command line."""

from __future__ import annotations

import os
from pathlib import Path

from tqdm import tqdm

from ...common.errors import InputError
from ...datasets.datafile import require_new, write_whole
from ..view import links
from .gif import GifWriter
from .page import PageWriter
from .plan import plan
from .recording import record

WRITERS: dict[str, type] = {"html": PageWriter, "gif": GifWriter}


def save_sweep(
    link: str,
    path: str | os.PathLike[str],
    over: str = "n",
    *,
    start: float | None = None,
    stop: float | None = None,
    frames: int | None = None,
    overwrite: bool = False,
) -> Path:
    """Save a view as a figure that moves, over a sweep of one control.

    Args:
        link: A link to the view, or its part from the question mark on.
        path: NAME.html for a page with a slider, or NAME.gif.
        over: 'n' (default), 'theta_deg', 'r', 'efield' or 'bfield'.
        start, stop: The first and last value: n, degrees, µm, V/cm or gauss. By default the range
            that the explorer shows.
        frames: How many values, at most 150. By default every level, or 21 to 37 steps.
        overwrite: Whether it may replace a file that exists. By default not.

    Returns:
        The path.

    >>> rx.save_sweep("?v=2&series=1S0&tab=channels", "parts.html", start=50, stop=51).name
    'parts.html'
    """
    # All that can be checked is checked before the work begins.
    if not isinstance(link, str) or not isinstance(path, str | os.PathLike):
        raise InputError("Give a link as text, such as '?series=3S1&n=60', and then a file name.")
    path = Path(path)
    if (kind := path.suffix.lower()[1:]) not in WRITERS:
        raise InputError(f"The name of the file must end in .html or .gif, unlike {path.name!r}.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent}.")
    require_new(path, overwrite)
    sweep = plan(links.strictly(links.decode(link)), over, start, stop, frames)
    steps = record(sweep, WRITERS[kind](sweep))
    with tqdm(total=next(steps).total, unit="step", leave=False, mininterval=0.5) as bar:
        try:
            while True:
                next(steps)
                bar.update()
        except StopIteration as end:
            write_whole(path, end.value, overwrite)
    return path
