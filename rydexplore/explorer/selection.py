"""The explorer's whole state, as one immutable value. Field names are also link parameters."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ..api.pair import Pair
from ..datasets.sets import BUILT_IN, DEFAULT, DataSet
from ..one_atom.series import Atom
from ..one_atom.terms import Term, parse_term, steps
from ..two_atoms.coverage import own_range
from ..two_atoms.manifold import Side
from .calls import RX, Call, evaluate

UPLOADED = "uploaded"
MAX_PINS = 4
_SECOND = ("atom2", "series2", "n2", "symmetry")
PHYSICS = ("atom", "series", "n", "K", "omega", *_SECOND, "dataset", "whatif")  # what a pin keeps


@dataclass(frozen=True)
class Selection:
    atom: str = "Sr"
    series: str = "1P1"
    n: int = 50
    K: float = 99  # beyond any real value, so that the nearest is that of the stretched state
    omega: float = 99
    theta_deg: float = 0
    m1: float = 99
    m2: float = 99
    atom2: str = ""  # empty when both atoms are in the same state
    series2: str = ""
    n2: int = 0
    symmetry: int = 1
    dataset: str = DEFAULT
    whatif: tuple[tuple[str, str, float], ...] = ()  # (atom, series, δ0)
    tab: str = "overview"
    zoom: str = ""  # the plot that is enlarged
    scale: str = "auto"
    overlay: bool = False
    quadrupole: bool = False
    rmin: float = 0  # µm; 0 follows n
    rmax: float = 0
    vary: str = ""  # the series on the what-if slider, such as "Sr 3S1"
    reach: float = 0.005  # of that slider, either way
    rabi_mhz: float = 1.0
    r: float = 0  # µm, for the field; 0 follows n
    field: float = 0  # gauss
    part: str = "c6"
    pins: tuple["Selection", ...] = ()
    upload: Call | None = None  # evaluates to the uploaded data set

    # What it stands for

    @property
    def base_call(self) -> Call:
        """The data set before any what-if change."""
        if self.dataset == UPLOADED and self.upload:
            return self.upload
        return RX.call("load_dataset", self.dataset)

    @property
    def data_call(self) -> Call | str:
        if not self.whatif and self.dataset != UPLOADED:
            return self.dataset
        call = self.base_call
        for atom, series, delta0 in self.whatif:
            call = call.call("with_defect", atom, series, delta0=delta0)
        return call

    @property
    def base(self) -> DataSet:
        return evaluate(self.base_call)

    @property
    def second(self) -> tuple[str, str, int]:
        """Atom, series and n of atom 2."""
        return (
            (self.atom2, self.series2, self.n2) if self.atom2 else (self.atom, self.series, self.n)
        )

    @property
    def exchanges(self) -> bool:
        return self.atom2 == self.atom and self.second != (self.atom, self.series, self.n)

    def pair_call(self, n: int | None = None) -> Call:
        """The pair, or the one with atom 1 moved to `n` and atom 2 moved with it."""
        step = 0 if n is None else n - self.n
        states = [f"{self.atom} {self.n + step} {self.series}"]
        if self.atom2:
            states.append(f"{self.atom2} {self.n2 + step} {self.series2}")
        symmetry = -1 if self.symmetry < 0 and self.exchanges else None
        return RX.call("Pair", *states, dataset=self.data_call, symmetry=symmetry)

    @property
    def pair(self) -> Pair:
        return evaluate(self.pair_call())

    def distances(self) -> tuple[float, float]:
        """The range of R to plot."""
        low, high = self.pair.distance_range()
        return self.rmin or low, self.rmax or high

    def along_n(self, method: str) -> Call:
        """`scan` or `resonances`, as a call that stays the same while n moves within its range."""
        ns = self.pair.scan().n
        return self.pair_call(int(ns[0])).call(method, range(int(ns[0]), int(ns[-1]) + 1))

    def other_data(self) -> "Selection | None":
        """The same view in the data set to compare with, if that has these states."""
        if self.whatif:
            return replace(self, whatif=())
        name = self.base.based_on if self.dataset == UPLOADED else None
        other = replace(self, dataset=name or next(x for x in BUILT_IN if x != self.dataset))
        return other if other.valid() == other else None

    def pinned(self) -> "Selection":
        """What a pin keeps of this view."""
        upload = self.upload if self.dataset == UPLOADED else None
        return Selection(**{name: getattr(self, name) for name in PHYSICS}, upload=upload).valid()

    # What can be chosen

    def terms(self, atom: str) -> list[Term]:
        return [term for term in self.base[atom].by_term if self.levels(atom, term)]

    def atoms(self) -> list[str]:
        return [symbol for symbol in self.base.by_symbol if self.terms(symbol)]

    def levels(self, atom: str, series: str | Term) -> range:
        record: Atom = self.base[atom]
        return own_range(Side(record, parse_term(series)))

    def ks(self) -> list[float]:
        j1, j2 = parse_term(self.series).J, parse_term(self.second[1]).J
        return steps(abs(j1 - j2), j1 + j2)

    def omegas(self) -> list[float]:
        return steps(self.K % 1, self.K)

    @staticmethod
    def sublevels(series: str) -> list[float]:
        return steps(-parse_term(series).J, parse_term(series).J)

    def valid(self) -> "Selection":
        """The nearest selection that exists."""
        s = self if self.dataset != UPLOADED or self.upload else replace(self, dataset=DEFAULT)
        atom, series, n = s._nearest_state(s.atom, s.series, s.n)
        second: tuple[Any, ...] = ("", "", 0)
        if s.atom2:
            second = s._nearest_state(s.atom2, s.series2 or series, s.n2 or n)
        s = replace(
            s, atom=atom, series=series, n=n, atom2=second[0], series2=second[1], n2=second[2]
        )
        s = replace(s, K=_nearest(s.K, s.ks()))
        atoms = s.base.by_symbol
        return replace(
            s,
            omega=_nearest(abs(s.omega), s.omegas()),
            m1=_nearest(s.m1, s.sublevels(s.series)),
            m2=_nearest(s.m2, s.sublevels(s.second[1])),
            whatif=tuple(
                (a, t, delta0)
                for a, t, delta0 in s.whatif
                if a in atoms and parse_term(t) in atoms[a].by_term and s.base.series(a, t).ritz
            ),
        )

    def _nearest_state(self, atom: str, series: str, n: int) -> tuple[str, str, int]:
        if atom not in self.base.by_symbol or not self.terms(atom):
            atom = self.atoms()[0]
        want = parse_term(series)
        term = min(
            self.terms(atom),
            key=lambda t: (abs(t.L - want.L), abs(t.S - want.S), abs(t.J - want.J)),
        )
        levels = self.levels(atom, term)
        return atom, str(term), min(max(n, levels[0]), levels[-1])


def _nearest(value: float, options: Iterable[float]) -> float:
    return min(options, key=lambda option: (abs(option - value), -option))
