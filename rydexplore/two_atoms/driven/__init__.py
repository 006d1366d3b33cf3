"""Two atoms under a laser, in fields and at an angle.

Read `dynamics.py` (what a laser does, given the lines of the pair), then `lines.py` (those lines at
any R and θ) and `blockade.py` (the radius and the leaks). That uses `crossings.py` to find the
leaks, and `convergence.py` to tell how far in it holds. `scans.py`, `excitation_map.py` and
`radius.py` make the results that are plotted.
"""
