"""Plain diagonalization of the package's own Hamiltonians, to test the solver against."""

import numpy as np
from scipy.linalg import eigh


def matrix(h, x):
    total = np.diag(h.energy)
    for term in h.terms:
        for rows, columns, block in term.blocks:
            total[rows, columns] += x**term.power * block
            if rows != columns:
                total[columns, rows] += x**term.power * block.T
    return total


def solve(parts, x):
    """Eigenvalues, rising, and weights, of some (Hamiltonian, prepared amplitudes)."""
    values, weights = [], []
    for h, prepared in parts:
        energies, vectors = eigh(matrix(h, x), driver="evd")
        values.append(energies)
        weights.append((prepared @ vectors[: len(prepared)]) ** 2)
    order = np.argsort(np.concatenate(values))
    return np.concatenate(values)[order], np.concatenate(weights)[order]


def of_pair(curve, r, size=None):
    """In the basis of a potential's plot, or in one of another size."""
    parts = curve._problem.parts(size or curve._problem.picture_size, np.array([r]))
    return solve([(basis.h, state[0]) for basis, state in parts], r**-3.0)
