"""The degenerate sublevels of a pair of atoms, and their eigenstates labelled (K, Ω)."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..atoms import angular
from ..atoms.series import Atom, Series
from ..atoms.terms import Term, steps
from ..errors import InputError, number
from ..text import fraction
from ..units import Floats, Ints

Label = tuple[float, float]  # (K, Ω)


class Side(NamedTuple):
    """One atom of the pair, without its n."""

    atom: Atom
    term: Term

    @property
    def series(self) -> Series:
        return self.atom[self.term]

    @property
    def label(self) -> str:
        return self.atom.label(self.term)

    def energy(self, n: Ints | int) -> Floats:
        return self.atom.energy(self.series.nu[n])


@dataclass(frozen=True)
class Manifold:
    """Atom 1 in level n of series `a`, and atom 2 in level n + `offset` of series `b`.

    n itself is left open, so that everything can be computed for many n at once. Two unlike
    states of one species are degenerate with their exchanged pair; the manifold then consists of
    (|a M1, b M2⟩ + symmetry·|b M2, a M1⟩)/√2. Matrices are over |K, Ω⟩ on the interatomic axis.
    """

    a: Side
    b: Side
    offset: int = 0
    symmetry: int = 1

    @cached_property
    def one_species(self) -> bool:
        return self.a.atom.symbol == self.b.atom.symbol

    @cached_property
    def identical(self) -> bool:
        return self.one_species and self.a.term == self.b.term and self.offset == 0

    @property
    def exchanges(self) -> bool:
        return self.one_species and not self.identical

    @cached_property
    def layout(self) -> "Layout":
        return _layout(self.a.term.J, self.b.term.J, self.identical)

    def title(self, n: int | None = None) -> str:
        """'Sr 50 ¹P₁', or with n left open 'Sr n ³S₁ + Sr (n+1) ³S₁'."""
        moved = f"(n{self.offset:+d})".replace("-", "−") if self.offset else "n"
        ns = ("n", moved) if n is None else (n, n + self.offset)
        one, two = (f"{s.atom.symbol} {x} {s.term.symbol}" for s, x in zip((self.a, self.b), ns))
        return one if self.identical else f"{one} + {two}"

    def with_series(self, symbol: str, series: Series) -> "Manifold":
        a, b = (
            Side(side.atom.with_series(series), side.term) if side.atom.symbol == symbol else side
            for side in (self.a, self.b)
        )
        return replace(self, a=a, b=b)


@dataclass(frozen=True, eq=False)
class Layout:
    """The states |K, Ω⟩ of two angular momenta, and the blocks of them that interactions mix."""

    labels: tuple[Label, ...]
    states: Floats  # columns over |M1, M2⟩
    blocks: tuple[tuple[int, ...], ...]

    @cached_property
    def index(self) -> dict[Label, int]:
        return {label: i for i, label in enumerate(self.labels)}

    @cached_property
    def distinct(self) -> list[int]:
        """The states with Ω ≥ 0; −Ω has the same energy."""
        return [i for i, (_, omega) in enumerate(self.labels) if omega >= 0]

    def block_of(self, state: int) -> list[int]:
        return list(next(block for block in self.blocks if state in block))

    @cached_property
    def stacks(self) -> list[Ints]:
        """The blocks that need diagonalizing, stacked by size."""
        sizes = sorted({len(block) for block in self.blocks} - {1})
        return [np.array([b for b in self.blocks if len(b) == size]) for size in sizes]

    def diagonalize(self, h: Floats, reference: Floats | None = None) -> tuple[Floats, Floats]:
        """Eigenvalues [..., state] and eigenvectors [..., component, state], ordered as `labels`.

        Each eigenvector takes the label of a different |K, Ω⟩, or column of `reference`.
        """
        values = np.diagonal(h, axis1=-2, axis2=-1).copy()
        vectors = np.zeros(h.shape) + np.eye(len(self.labels))
        for stack in self.stacks:
            at = (..., stack[:, :, None], stack[:, None, :])
            values[..., stack], vectors[at] = labelled_eigh(
                h[at], None if reference is None else reference[at]
            )
        # What symmetry makes zero comes out as rounding noise.
        values[np.abs(values) < 1e-13 * np.abs(values).max(axis=-1, keepdims=True)] = 0.0
        return values, vectors


@cache
def _layout(j1: float, j2: float, identical: bool) -> Layout:
    labels, states = angular.coupled_basis(j1, j2)
    blocks: dict[tuple[float, float], list[int]] = {}
    for i, (K, omega) in enumerate(labels):
        # Exchange of identical states, and reflection when Ω = 0, keep even and odd K apart.
        blocks.setdefault((omega, K % 2 if identical or omega == 0 else 0), []).append(i)
    return Layout(labels, states, tuple(map(tuple, blocks.values())))


def labelled_eigh(h: Floats, reference: Floats | None = None) -> tuple[Floats, Floats]:
    """`eigh`, ordered so that the total squared overlap with the reference states is largest."""
    values, vectors = np.linalg.eigh(h)
    overlaps = vectors if reference is None else reference.swapaxes(-1, -2) @ vectors
    order = _assign(overlaps**2)
    vectors = np.take_along_axis(vectors, order[..., None, :], -1)
    signs = np.copysign(1.0, np.diagonal(vectors, axis1=-2, axis2=-1))
    return np.take_along_axis(values, order, -1), vectors * signs[..., None, :]


def _assign(weights: Floats) -> Ints:
    """For each row of weights[..., row, column], its column in the best one-to-one assignment."""
    size = weights.shape[-1]
    if size <= 5:  # trying every order is quicker than importing SciPy
        orders = _orders(size)
        return orders[weights[..., np.arange(size), orders].sum(-1).argmax(-1)]
    from scipy.optimize import linear_sum_assignment

    best = [linear_sum_assignment(w, maximize=True)[1] for w in weights.reshape(-1, size, size)]
    return np.reshape(best, weights.shape[:-1])


@cache
def _orders(size: int) -> Ints:
    return np.array(list(permutations(range(size))))


def find_state(manifold: Manifold, K: object, omega: object) -> int:
    """The place of (K, Ω) in the layout. K defaults to J1 + J2, and Ω to K."""
    layout = manifold.layout
    ks = steps(layout.labels[0][0], layout.labels[-1][0])
    k = ks[-1] if K is None else choice(K, f"K of {manifold.title()}", ks)
    if omega is None:
        return layout.index[k, k]
    return layout.index[k, choice(omega, f"Ω (omega) for K = {fraction(k)}", steps(-k, k))]


def find_sublevels(manifold: Manifold, m1: object, m2: object) -> Label:
    """(M1, M2), checked. Each defaults to the J of its atom."""
    one, two = (
        s.term.J if m is None else choice(m, f"{name} of {s.label}", steps(-s.term.J, s.term.J))
        for m, name, s in ((m1, "M1", manifold.a), (m2, "M2", manifold.b))
    )
    return one, two


def choice(value: object, name: str, options: list[float]) -> float:
    x = number(value, name)
    if x not in options:
        raise InputError(f"{name} cannot be {x:g}. Use {', '.join(map(fraction, options))}.")
    return options[options.index(x)]
