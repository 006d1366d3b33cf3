"""The degenerate sublevels of a pair of atoms, and their eigenstates labelled (K, Ω)."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import permutations, product

import numpy as np

from ...common.errors import InputError, number
from ...common.text import fraction
from ...common.units import Bools, Floats, Ints
from ...one_atom import angular
from ...one_atom.ladder import Ladder
from ...one_atom.terms import steps

Label = tuple[float, float]  # (K, Ω)


@dataclass(frozen=True)
class Multiplet:
    """Atom 1 on rung n of ladder `a`, and atom 2 on rung n + `offset` of ladder `b`.

    n itself is left open, so that everything can be computed for many n at once. Two unlike
    states of one species are degenerate with their exchanged pair; the multiplet then consists of
    (|a M1, b M2⟩ + symmetry·|b M2, a M1⟩)/√2. Matrices are over |K, Ω⟩ on the interatomic axis.

    With `paper_errors`, the errors of the quantum defects count only as they are stated.
    """

    a: Ladder
    b: Ladder
    offset: int = 0
    symmetry: int = 1
    paper_errors: bool = False

    @cached_property
    def one_species(self) -> bool:
        return self.a.species == self.b.species

    @cached_property
    def identical(self) -> bool:
        return self.a is self.b and self.offset == 0

    @property
    def exchanges(self) -> bool:
        return self.one_species and not self.identical

    @cached_property
    def layout(self) -> "Layout":
        return _layout(self.a.J, self.b.J, self.identical)

    @property
    def sublevels(self) -> tuple[Label, ...]:
        """Every (M1, M2), ascending, with M2 fastest."""
        return tuple(product(steps(-self.a.J, self.a.J), steps(-self.b.J, self.b.J)))

    def levels(self, n: int) -> tuple[tuple[Ladder, int], tuple[Ladder, int]]:
        return (self.a, n), (self.b, n + self.offset)

    def are_s_states(self, n: int, top_j: float) -> bool:
        """Whether both atoms are in an S state, with J or F up to `top_j`."""
        return all(ladder.is_s_state(rung) and top_j >= ladder.J for ladder, rung in self.levels(n))

    def title(self, n: int | None = None) -> str:
        """'Sr 50 ¹P₁', or with n left open 'Sr n ³S₁ + Sr (n+1) ³S₁'."""
        if n is None:
            one = f"{self.a.prefix} {self.a.variable} {self.a.symbol}"
            two = f"{self.b.prefix} {self.beside(self.b, self.offset)}"
        else:
            one, two = (ladder.title(rung) for ladder, rung in self.levels(n))
        return one if self.identical else f"{one} + {two}"

    def beside(self, ladder: Ladder, rungs: int) -> str:
        """The level of `ladder` so many rungs from that of atom 1, such as '(n+1) ³S₁'."""
        step = round(rungs + ladder.position[50] - self.a.position[50], 1)
        place = f"({self.a.variable}{step:+g})".replace("-", "−") if step else self.a.variable
        return f"{place} {ladder.symbol}"

    def name_of(self, ladder: Ladder, n: int) -> str:
        """Of a level in an intermediate pair. It names its atom only if the two atoms differ."""
        return ladder.name(n) if self.one_species else ladder.title(n)

    def involved(self, power: int = 6) -> list[Ladder]:
        """Every ladder that C6, or else C3 and C5, depend on."""
        partners = [*self.a.partners(), *self.b.partners()] if power == 6 else []
        return list(dict.fromkeys([self.a, self.b, *partners]))

    def rungs(self, power: int = 6) -> range:
        """The n for which the data allow C6, or else C3 and C5."""
        a, b = (x.with_c6 if power == 6 else x.selectable for x in (self.a, self.b))
        return range(max(a.start, b.start - self.offset), min(a.stop, b.stop - self.offset))

    def require(self, n: int, power: int = 6) -> None:
        for ladder, rung in self.levels(n):
            ladder.require(rung, c6=power == 6)

    def moved(self, source: str) -> "Multiplet":
        """The same states, after one standard error of a source."""
        return replace(self, a=self.a.moved(source), b=self.b.moved(source))


@dataclass(frozen=True, eq=False)
class Layout:
    """The states |K, Ω⟩ of two angular momenta, and the blocks of them that interactions mix.

    Matrices are kept *packed*: row s holds only the columns `members[s]`, those of its own block.
    Eigenvectors are packed likewise, one in each row.
    """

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

    @cached_property
    def members(self) -> Ints:
        """[state, place in its block], padded with −1."""
        members = np.full((len(self.labels), max(map(len, self.blocks))), -1)
        for block in self.blocks:
            members[list(block), : len(block)] = block
        return members

    @cached_property
    def unit(self) -> Bools:
        return self.members == np.arange(len(self.labels))[:, None]

    def pack(self, matrix: Floats) -> Floats:
        return np.take_along_axis(matrix, self.members, 1) * (self.members >= 0)

    def unpack(self, packed: Floats) -> Floats:
        matrix = np.zeros((len(packed), len(packed) + 1))
        np.put_along_axis(matrix, self.members, packed, 1)
        return matrix[:, :-1]

    def block(self, packed: Floats, state: int) -> Floats:
        """The square block that holds `state`."""
        rows = self.block_of(state)
        return packed[..., rows, : len(rows)]

    def expectation(self, matrix: Floats, vectors: Floats) -> Floats:
        """Of one matrix in each of vectors[n, state]."""
        return np.einsum("nsk,skl,nsl->ns", vectors, matrix[self.members], vectors)

    def diagonalize(self, h: Floats, reference: Floats | None = None) -> tuple[Floats, Floats]:
        """Eigenvalues [n, state] and eigenvectors of h[n], ordered as `labels`.

        Each eigenvector takes the label of a different |K, Ω⟩, or vector of `reference`.
        """
        values, vectors = h[..., self.unit], np.zeros(h.shape) + self.unit
        for stack in self.stacks:
            at = (..., stack, slice(stack.shape[1]))
            known = None if reference is None else reference[at].swapaxes(-1, -2)
            values[..., stack], columns = labelled_eigh(h[at], known)
            vectors[at] = columns.swapaxes(-1, -2)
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
    best = weights.argmax(axis=-1)
    for at in map(tuple, np.argwhere((np.sort(best) != np.arange(size)).any(axis=-1))):
        from scipy.optimize import linear_sum_assignment

        best[at] = linear_sum_assignment(weights[at], maximize=True)[1]
    return best


@cache
def _orders(size: int) -> Ints:
    return np.array(list(permutations(range(size))))


def find_state(multiplet: Multiplet, K: object, omega: object) -> int:
    """The place of (K, Ω) in the layout. K defaults to J1 + J2, and Ω to K."""
    layout = multiplet.layout
    ks = steps(layout.labels[0][0], layout.labels[-1][0])
    k = ks[-1] if K is None else choice(K, f"K of {multiplet.title()}", ks)
    if omega is None:
        return layout.index[k, k]
    return layout.index[k, choice(omega, f"Ω (omega) for K = {fraction(k)}", steps(-k, k))]


def find_sublevels(multiplet: Multiplet, m1: object, m2: object) -> Label:
    """(M1, M2), checked. Each defaults to the J of its atom."""
    one, two = (
        s.J if m is None else choice(m, f"{name} of {s.label}", steps(-s.J, s.J))
        for m, name, s in ((m1, "M1", multiplet.a), (m2, "M2", multiplet.b))
    )
    return one, two


def choice(value: object, name: str, options: list[float]) -> float:
    x = number(value, name)
    if x not in options:
        raise InputError(f"{name} cannot be {x:g}. Use {', '.join(map(fraction, options))}.")
    return options[options.index(x)]
