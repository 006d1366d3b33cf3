"""What stays only so that old programs and links keep working. New work can ignore this folder.

- `blockade.py`: the perturbative blockade radius, which the driven pair has replaced.
- `zeeman.py`: the pair in a weak magnetic field, which `Pair.in_fields` has replaced.
- `pair.py`, `plots.py` and `panels.py`: their methods, their plots, and those in the explorer.

Each of the last three is imported in one place: `Pair`, `rx.plots` and the list of panels.
"""
