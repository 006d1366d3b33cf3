"""The pair without perturbation theory. Start with `zero_field.py`, which takes these steps:

1. `problem.py` makes a basis. `ranking.py` finds the pair states that matter, and `symmetrized.py`
   writes the Hamiltonian over them.
2. `converge.py` asks the solver for the shift, in larger bases until that has converged.
3. `potential.py` holds the result, and `curves.py` follows each of its eigenstates along R.

`spectrum.py` has every line within a window of energies.
"""
