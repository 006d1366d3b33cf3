"""Two atoms under a laser, in fields and at an angle.

Read `dynamics.py` (what a laser does, given the lines of the pair), then `lines.py` (those lines at
any R and θ) and `blockade.py` (the radius and the leaks). `scans.py` has the results that are
plotted, and `radius.py` the radius against θ.
"""
