"""The eigenstates of a large Hamiltonian H(x) at many x. It knows nothing of atoms.

For a pair x is 1/R³, and for one atom it is the electric field. Read `hamiltonian.py`, then
`folding.py`, which is the method. It answers three questions:

- `slices.py` and `window.py`: what is every eigenvalue between two energies?
- `leading.py`: which eigenstate holds most of a prepared state, and what exactly is its energy?
- `response.py`: which lines near zero does a drive on that state excite?
"""
