"""One atom. Read `series.py` (quantum defects), `orbitals.py` (matrix elements) and `ladder.py`.

A `Ladder`, and the `Neighbours` made of ladders, are all that the code for two atoms sees.
"""
