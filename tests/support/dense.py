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
    parts = curve.problem.parts(size or curve.problem.spectrum_size, np.array([r]))
    return solve([(basis.h, state[0]) for basis, state in parts], r**-3.0)


def assert_true(shift, overlap, values, weights, ends):
    """No false line and no missing weight, to 1 % of the window."""
    (low, high), known = ends, np.isfinite(shift)
    slack, shift, overlap = 0.01 * (high - low), shift[known], overlap[known]
    assert ((low < values) & (values < high)).any()
    for one, other in ((shift, values), (values, shift)):
        inside = one[(low < one) & (one < high)]
        assert np.abs(inside[:, None] - other).min(axis=1, initial=np.inf).max(initial=0) < slack
        assert len(inside) <= ((low - slack < other) & (other < high + slack)).sum()
    for middle in np.linspace(low + 3 * slack, high - 3 * slack, 95):
        for (a, of_a), (b, of_b) in [((shift, overlap), (values, weights))[::s] for s in (1, -1)]:
            near = of_a[np.abs(a - middle) < slack].sum()
            assert near < of_b[np.abs(b - middle) < 2 * slack].sum() + 0.02
