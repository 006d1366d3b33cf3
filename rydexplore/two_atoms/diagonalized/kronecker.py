"""From the matrices of two single atoms to the matrix between chosen pair states."""

from typing import NamedTuple

import numpy as np

from ...common.progress import checkpoint
from ...common.units import Floats, Ints, Singles

ROWS_AT_ONCE = 32  # as many as stay in the processor's cache


class Factor(NamedTuple):
    """A one-atom matrix, with the row and the column of it that each pair state takes."""

    matrix: Floats | Singles
    rows: Ints
    columns: Ints


class Product(NamedTuple):
    """⟨a′ b′|·|a b⟩ = ⟨a′|one|a⟩·⟨b′|two|b⟩, times a weight for each column |a b⟩."""

    one: Factor
    two: Factor
    column_weight: Floats


def total(products: list[Product], row_weight: Floats) -> Singles:
    """The sum of some products, with each row times its weight."""
    matrix = np.zeros((len(row_weight), len(products[0].column_weight)), np.float32)
    for one, two, column_weight in products:
        # With the columns picked first, all that is left is to copy and multiply whole rows.
        left, right = _columns(one), _columns(two)
        left *= column_weight.astype(np.float32)
        for first in range(0, len(matrix), ROWS_AT_ONCE):
            rows = slice(first, first + ROWS_AT_ONCE)
            part = left[one.rows[rows]]
            part *= right[two.rows[rows]]
            matrix[rows] += part
        checkpoint()
    matrix *= row_weight[:, None].astype(np.float32)
    return matrix


def _columns(factor: Factor) -> Singles:
    return factor.matrix.astype(np.float32, copy=False).take(factor.columns, axis=1)
