"""The error of a CZ gate between two atoms, and the n that makes it least. Read in this order:

1. `pulse.py`: the tuned pulse, and its error for given lines of the pair.
2. `spread.py`: the mean of that error over a spread of R, with every leak; and an upper estimate.
3. `solved.py`: one or the other, for the true lines at one n.
4. `parts.py`: the other three parts of the error, which come from each atom alone.
5. `scan.py`: all four against n. `results.py` and `notes.py` hold what it returns.
"""
