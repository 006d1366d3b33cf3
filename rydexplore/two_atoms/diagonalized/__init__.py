"""The pair without perturbation theory. Start at `potential_of`, in `potential.py`.

1. `zero_field.py` says what to diagonalize for one (K, Ω). `ranking.py` finds the pair states that
   matter, and `symmetrized.py` writes the Hamiltonian over them, as a `basis.py`.
2. `problem.py` asks the solver for the shift, in larger bases until that has converged.
3. `breakdown.py` finds where perturbation theory fails, and `quadrupoles.py` where dipoles do.

`spectrum.py` has every line within a window of energies.
"""
