"""The degenerate sublevels of a pair of atoms."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from ...common.errors import InputError, number
from ...common.text import fraction
from ...one_atom.ladder import Ladder, Rung
from ...one_atom.terms import steps
from .layout import Label, Layout, layout_of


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
    def layout(self) -> Layout:
        return layout_of(self.a.J, self.b.J, self.identical)

    @property
    def sublevels(self) -> tuple[Label, ...]:
        """Every (M1, M2), ascending, with M2 fastest."""
        return tuple(product(steps(-self.a.J, self.a.J), steps(-self.b.J, self.b.J)))

    def levels(self, n: int) -> tuple[Rung, Rung]:
        return (self.a, n), (self.b, n + self.offset)

    def centres(self, n: int) -> list[tuple[Rung, ...]]:
        """For each atom, the levels that its basis lies around: both, if it can take either."""
        levels = self.levels(n)
        return [tuple(dict.fromkeys(levels)) if self.one_species else (x,) for x in levels]

    def nu(self, n: int) -> list[float]:
        return [float(ladder.nu[rung]) for ladder, rung in self.levels(n)]

    def spacing(self, n: int) -> float:
        """Of the levels, in GHz, for the atom in which they lie closer."""
        return min(ladder.spacing(rung) for ladder, rung in self.levels(n))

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

    def name_of(self, *levels: Rung) -> str:
        """Of an intermediate pair, or of one level in it. Atoms are named only if they differ."""
        return " + ".join(x.name(n) if self.one_species else x.title(n) for x, n in levels)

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
