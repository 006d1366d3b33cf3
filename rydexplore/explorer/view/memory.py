"""Keeps the kernel within the memory that Binder guarantees."""

import ctypes
import sys

from ...latest import forget_latest
from ...one_atom.neighbours import around
from ...one_atom.orbitals import forget_waves
from ...one_atom.stark.nearby import eigenstates
from ...two_atoms.diagonalized.ranking import candidates
from ...two_atoms.gate.solved import forget_lines
from .calls import forget_large

_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


def make_room(every_pair: bool) -> None:
    """Let go of the large bases behind the last view; and perhaps of the lines of `every_pair`."""
    forget_latest()
    forget_large()
    forget_waves()
    for cache in (eigenstates, around, candidates):
        cache.cache_clear()
    if every_pair:
        forget_lines()
    trim_memory()


def trim_memory() -> None:
    """A large basis takes 100 MB for a moment, which the C library would keep for good."""
    if _trim:
        _trim(0)
