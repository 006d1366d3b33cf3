"""The error of a CZ gate between two atoms, and the n that makes it least. Read in this order:

1. `pulse.py`: the tuned pulse, and its error for given lines of the pair.
2. `blockade.py`: the mean of that error over a spread of R, for the true lines at one n.
3. `parts.py`: the other three parts of the error, which come from each atom alone.
4. `scan.py`: all four against n. `results.py` holds what it returns.
"""
