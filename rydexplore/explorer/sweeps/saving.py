"""Saving a sweep from Python or the command line."""

import os
from collections.abc import Callable
from pathlib import Path

from tqdm import tqdm

from ...common.errors import InputError, flag
from ...datasets.datafile import write_whole
from ..view import links
from .gif import GifWriter
from .page import PageWriter
from .plan import Sweep, plan
from .recording import Writer, record

WRITERS: dict[str, Callable[[Sweep], Writer]] = {"html": PageWriter, "gif": GifWriter}


def save(
    link: str,
    path: str | os.PathLike[str],
    control: str,
    ends: tuple[float | None, float | None],
    frames: int | None,
    overwrite: bool,
) -> Path:
    """See `rx.save_sweep`. All that can be checked is checked before the work begins."""
    if not isinstance(link, str) or not isinstance(path, str | os.PathLike):
        raise InputError("Give a link as text, such as '?series=3S1&n=60', and then a file name.")
    path = Path(path)
    if (kind := path.suffix.lower()[1:]) not in WRITERS:
        raise InputError(f"The name of the file must end in .html or .gif, unlike {path.name!r}.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent}.")
    if not flag(overwrite, "overwrite") and path.exists():
        raise InputError(f"{path} exists. Choose another name, or ask to overwrite it.")
    selection, notices = links.decode(link)
    if notices:
        raise InputError(" ".join(notices))
    sweep = plan(selection, control, *ends, frames)
    steps = record(sweep, WRITERS[kind](sweep))
    with tqdm(total=next(steps).total, unit="step", leave=False, mininterval=0.5) as bar:
        try:
            while True:
                next(steps)
                bar.update()
        except StopIteration as end:
            write_whole(path, end.value, overwrite)
    return path
