"""The pair without perturbation theory.

`ranking.py` finds the pair states that matter, and `basis.py` writes the Hamiltonian over them.
`potential.py` then asks the solver for the shift, and `spectrum.py` for every line of a frame.
"""
