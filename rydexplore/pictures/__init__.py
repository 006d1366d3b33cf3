"""What a plot shows of a result: its frame, its paths, its pixels, and a sketch while it waits.

A result holds only physics. Each picture is a typed value that is made from one here, with NumPy
alone, so that the explorer can make it in the background. `plots/` then only draws it.

Start with `potential.py`, whose limits come from `frame.py`. `maps.py` has the two maps, and
`clouds.py` the two atoms.
"""
