"""Two atoms under a laser, in fields and at an angle. Read in this order:

1. `dynamics.py`: what a laser does, given the lines of the pair.
2. `bases.py` and `lines.py`: those lines at any R, for the result and for its check.
3. `profile.py`: the double excitation against R, with every peak.
4. `blockade.py`: how far in the result and its check agree; the radius and the leaks.

`results.py` and `excitation_map.py` make what is plotted.
"""
