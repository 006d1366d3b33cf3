"""The explorer's whole state, as one immutable value. Field names are also link parameters."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...api.gate_arguments import LIMITS
from ...api.pair import Pair, system_of
from ...api.survey import PAPER_ATOMS
from ...common.errors import InputError
from ...common.notes import Kind, Note
from ...datasets import lookup
from ...datasets.sets import (
    BEST,
    MULTICHANNEL,
    NEWEST,
    PAPER,
    DataSet,
    element_of,
    parse_atom,
)
from ...one_atom.isotope import Isotope
from ...one_atom.ritz import Atom
from ...one_atom.terms import parse_term, steps
from ...two_atoms.coefficients.system import System
from .calls import RX, Call, Keywords, evaluate
from .distances import within_blockade
from .fits import OwnData, in_force, laid_over
from .named import (
    Named,
    is_named_by_nu,
    level_symbol,
    nearest,
    nearest_level,
    place_in,
    same_level,
    series_with_levels,
    total_of,
)

MAX_PINS = 4
_SECOND = ("atom2", "series2", "n2", "symmetry")
PHYSICS = ("atom", "series", "n", "K", "omega", *_SECOND, "dataset", "whatif", "fits")
GATE = ("hold", "temperature", "noise_mhz", "stray_mv_cm", "spread_um")  # keywords of `gate_scan`
LABORATORY = ("theta_deg", "efield", "bfield", "r", "rabi_mhz", *GATE, "lifetime_us")
# All that defines a curve:
PINNED = (*PHYSICS, *LABORATORY, "m1", "m2", "rabi_n", "lifetime_n", "quadrupole")
STRETCHED = 99  # beyond any K, Ω or M, so that the nearest is that of the stretched state
CHOICES = ("K", "omega", "m1", "m2")  # they follow the stretched state until the user sets them
ATOMS = {"atom": "series", "atom2": "series2"}
NO_CONTROLS = "none"
ANY_SERIES = "1S0"  # stands in for that of a new atom, until the nearest has been found


WhatIf = tuple[str, str, float]  # atom, series and δ0
Changes = dict[str, Any]  # new values for some fields of the selection


class Limits(NamedTuple):
    symbol: str
    unit: str  # as it follows a number
    low: float
    high: float


# The numbers that a slider, a link or a sweep can give to a field of the selection.
RANGES = {
    "theta_deg": Limits("θ", "°", 0, 180),
    "r": Limits("R", " µm", 0.01, 1e4),
    "efield": Limits("E", " V/cm", 0, 1e4),
    "bfield": Limits("B", " G", -1e4, 1e4),
    "rabi_mhz": Limits("Rabi frequency", " MHz", 1e-3, 1e3),
    "detuning_mhz": Limits("Δ", " MHz", -1e3, 1e3),
    "temperature": Limits("Temperature", " K", *LIMITS["temperature"][1:]),
    "noise_mhz": Limits("Noise", " MHz", *LIMITS["noise_mhz"][1:]),
    "stray_mv_cm": Limits("Stray field", " mV/cm", *LIMITS["stray_mv_cm"][1:]),
    "spread_um": Limits("Spread of R", " µm", *LIMITS["spread_um"][1:]),
    "lifetime_us": Limits("Lifetime", " µs", *LIMITS["lifetime_us"][1:]),
    "delta0": Limits("δ0", "", -1, 10),
}


class Frame(NamedTuple):
    """The part of a plot that is on show, in the units of its axes."""

    plot: str
    left: float
    right: float
    bottom: float
    top: float


class View(NamedTuple):
    """One of a tour."""

    title: str
    selection: "Selection"


@dataclass(frozen=True)
class Selection:
    atom: str = "Sr"
    series: str = "1P1"
    n: float = 50  # ν, with a series such as "S F=1/2"
    K: float = STRETCHED
    omega: float = STRETCHED
    theta_deg: float = 0
    m1: float = STRETCHED
    m2: float = STRETCHED
    atom2: str = ""  # empty when both atoms are in the same state
    series2: str = ""
    n2: float = 0
    symmetry: int = 1
    dataset: str = NEWEST  # the best for the atoms on show, unless the user has chosen another
    fits: tuple[OwnData, ...] = ()
    use_fits: bool = True
    whatif: tuple[WhatIf, ...] = ()
    tab: str = "overview"
    zoom: str = ""  # the plot that is presented
    controls: str = ""  # the names of those that Present shows, if not the plot's usual ones
    scale: str = "auto"
    scaled: bool = True  # whether C6 is divided by n¹¹
    overlay: bool = False
    quadrupole: bool = True
    rmin: float = 0  # µm; 0 follows n
    rmax: float = 0
    frames: tuple[Frame, ...] = ()  # of the plots that are zoomed in
    vary: str = ""  # the series on the what-if slider, such as "Sr 3S1"
    reach: float = 0.005  # of that slider, either way
    rabi_mhz: float = 1.0
    rabi_n: float = 0  # the n at which a gate has that Rabi frequency; 0 until Gate is opened
    detuning_mhz: float = 0
    r: float = 0  # µm, between the two atoms; 0 lets the tab choose
    gate_r: float = 0  # what Gate chose when it was opened, and then keeps
    efield: float = 0  # V/cm
    bfield: float = 0  # gauss
    tune: str = "efield"  # the field that the tuning plot runs against
    hold: str = "power"  # this and the next four have the defaults of `gate_scan`
    temperature: float = 300
    noise_mhz: float = 0.04
    stray_mv_cm: float = 5
    spread_um: float = 0.05
    lifetime_us: float = 0  # the user's own; 0 takes that of the data
    lifetime_n: float = 0  # the n at which it was given
    part: str = "c6"
    channel: int = 1  # the intermediate pair whose transitions are shown, by its rank
    pins: tuple["Selection", ...] = ()
    step: int = 0  # the view of the tour that is being presented, from 1 on
    tour: tuple[View, ...] = ()
    # What the user has asked for, even if it is not possible now: any of CHOICES, a data set, each
    # atom as it was named, and the axes of the plots that are out of sight. No view shows them.
    chosen: Keywords = dataclasses.field(default=(), compare=False)

    # What it stands for

    def _is_on_show(self, atom: str) -> bool:
        return self.tab == "compare" or atom in ("", self.atom, self.atom2)

    @property
    def _usable_fits(self) -> list[OwnData]:
        wanted = in_force(self.fits) if self.use_fits else ()
        return [x for x in wanted if x.is_missing or x.suits(self.dataset)]

    @property
    def own_data(self) -> list[OwnData]:
        """The fits that act on what is on show."""
        return [x for x in self._usable_fits if self._is_on_show(x.atom)]

    @property
    def missing(self) -> Note | None:
        """Why nothing may be shown, if this view was made with data that its link lacks."""
        if not (titles := [x.title for x in self.own_data if x.is_missing]):
            return None
        return Kind.INPUT.warning(
            f"This view was made with own data for {', '.join(titles)}, which did not come with "
            "its link. Ask for the saved data set, and choose it under How sure? → Your data. For "
            "the numbers of the built-in data, remove the entry there."
        )

    def require_data(self) -> None:
        if reason := self.missing:
            raise InputError(reason.body)

    @property
    def changes(self) -> list[WhatIf]:
        """Those of `whatif` that act on what is on show. The others wait until they can."""
        return [x for x in self.whatif if self._is_on_show(x[0]) and self.has_delta0(*x[:2])]

    @property
    def base(self) -> DataSet:
        """With the fits of every atom, and before any what-if change."""
        return evaluate(laid_over(self.dataset, self._usable_fits))

    @property
    def data_call(self) -> Call | str:
        if not self.changes and not self.own_data:
            return self.dataset
        call = laid_over(self.dataset, self.own_data)
        for atom, series, delta0 in self.changes:
            call = call.call("with_defect", atom, series, delta0=delta0)
        return call

    @property
    def chosen_dataset(self) -> str:
        """The one for all atoms: the best, unless the user has chosen another."""
        return dict(self.chosen).get("dataset") or BEST

    @property
    def first(self) -> Named:
        return self.atom, self.series, self.n

    @property
    def second(self) -> Named:
        return (self.atom2, self.series2, self.n2) if self.atom2 else self.first

    @property
    def exchanges(self) -> bool:
        return self.atom2 == self.atom and self.second != self.first

    def symbol_of(self, control: str) -> str:
        return level_symbol(self.series) if control == "n" else RANGES[control].symbol

    def place(self, named: Named) -> lookup.Place:
        return place_in(self.base, named)

    @property
    def position(self) -> float:
        """Of atom 1 on the axis of a scan."""
        ladder, n = self.place(self.first)
        return ladder.position[n].item()

    def pair_call(self, *states: str) -> Call:
        """The pair; or other `states`, with its data and its symmetry."""
        own = [self.first, self.second] if self.atom2 else [self.first]
        states = states or tuple(f"{atom} {n} {series}" for atom, series, n in own)
        symmetry = -1 if self.symmetry < 0 and self.exchanges else None
        return RX.call("Pair", *states, dataset=self.data_call, symmetry=symmetry)

    @property
    def pair(self) -> Pair:
        return evaluate(self.pair_call())

    @property
    def system(self) -> System:
        return system_of(self.pair)

    @property
    def state(self) -> int:
        """The place of (K, Ω) in that."""
        return self.system.state(self.K, self.omega)

    def level_call(self) -> Call:
        return RX.call("Level", f"{self.atom} {self.n} {self.series}", dataset=self.data_call)

    def along_n(self, method: str) -> Call:
        """`scan` or `resonances`, as a call that stays the same while n moves within its range."""
        one = self.place(self.first)
        two = self.place(self.second)
        ns = self.pair.scan().n
        # The default range of a scan depends on the pair, so take the end that gives this one.
        n = int(np.nanargmin(np.abs(one.ladder.position - (ns[-1] if ns[-1] > 70 else ns[0]))))
        states = [one.ladder.state(n), two.ladder.state(two.n + n - one.n)]
        return self.pair_call(*states[: 2 if self.atom2 else 1]).call(method)

    def branches(self) -> list["Selection"]:
        """This view on each other branch of this series."""
        ladder, n = self.place(self.first)
        if self.atom2 or not is_named_by_nu(self.series):
            return []
        others = (x for x in ladder.kin() if x is not ladder)
        names = (x.spelling(x.nearest(ladder.nu[n])) for x in others)
        return [replace(self, n=number, series=series) for number, series in names]

    def other_data(self) -> "Selection | None":
        """The same view in the data set to compare with, if that has these states."""
        if self.changes:
            return replace(self, whatif=())
        if self.own_data:
            plain = replace(self, use_fits=False)
            return plain if plain.valid() == plain else None
        best = lookup.best_dataset(self._wanted())
        return self.in_dataset(PAPER if self.dataset in (best, BEST) else best)

    def in_dataset(self, name: str) -> "Selection | None":
        other = replace(self, dataset=name)
        return other if other.valid() == other else None

    def frame(self, plot: str) -> Frame | None:
        return next((frame for frame in self.frames if frame.plot == plot), None)

    def frames_without(self, plot: str) -> tuple[Frame, ...]:
        return tuple(frame for frame in self.frames if frame.plot != plot)

    def with_only(self, names: Sequence[str]) -> "Selection":
        """These fields, with just the fits and the changes that act on the pair."""
        s = replace(self, tab=Selection.tab)
        acting: Changes = {"fits": tuple(s.own_data), "whatif": tuple(s.changes)}
        return Selection(**{name: getattr(self, name) for name in names} | acting).valid()

    def pinned(self) -> "Selection":
        """What a pin keeps of this view."""
        return replace(self, r=self.r or self.gate_r).with_only(PINNED)

    def compared_pins(self) -> list["Selection"]:
        return [pin for pin in self.pins if not pin.missing and not pin.pair.c6_unavailable]

    # What can be chosen

    def series_of(self, atom: str) -> list[str]:
        return series_with_levels(self.base, atom)

    def atoms(self) -> list[str]:
        own = {x.atom for x in self.fits}  # each built-in atom has levels
        return [x for x in self.base.by_symbol if x not in own or self.series_of(x)]

    def levels(self, atom: str, series: str) -> Sequence[float]:
        return lookup.levels_of(self.base, atom, series)

    def branch(self, named: Named) -> Sequence[float]:
        """The levels of a series that lie on one line of the plots with this one."""
        if is_named_by_nu(named[1]):
            return lookup.branch_of(self.place(named))
        return self.levels(*named[:2])

    def plotted_levels(self) -> list[float]:
        """Those on the branch of atom 1 that lie within the plots against n."""
        shown = self.pair.scan().n
        return [n for n in self.branch(self.first) if shown[0] <= n <= shown[-1]] or [self.n]

    def ks(self) -> list[float]:
        j1 = total_of(self.first)
        j2 = total_of(self.second)
        return steps(abs(j1 - j2), j1 + j2)

    def omegas(self) -> list[float]:
        return steps(self.K % 1, self.K)

    @staticmethod
    def sublevels(named: Named) -> list[float]:
        return steps(-total_of(named), total_of(named))

    def changed(self, **changes: Any) -> "Selection":
        """With these fields set, and with the data that suit them. It remembers the user's choices.

        An atom may be named as an isotope, such as '88Sr'.
        """
        asked = {name: changes[name] for name in (*CHOICES, *ATOMS) if name in changes}
        changes |= {name: parse_atom(changes[name]) for name in ATOMS if changes.get(name)}
        changes = self._what_follows(changes) | changes
        s = replace(self, **changes)._choosing(**asked)
        if "scale" not in changes and s._axes != self._axes:
            s = s._choosing(**{self._axes: self.scale})
            s = replace(s, scale=dict(s.chosen).get(s._axes, "auto"))
        if "dataset" in changes:
            return s._with_data_as_chosen()
        if changes.keys() & {*ATOMS, *ATOMS.values(), "tab", "whatif", "fits", "use_fits"}:
            return s._with_data([x for x in ATOMS if x in changes and ATOMS[x] not in changes])
        return s

    def _what_follows(self, changes: Changes) -> Changes:
        """The fields that go along with these changes."""
        moved = {name for name, value in changes.items() if value != getattr(self, name)}
        follows: Changes = {}
        if moved & {*_SECOND, "atom", "series", "n"}:  # whose lines lie elsewhere
            follows["frames"] = ()
        if moved & {"tab", "zoom"}:  # which leaves the view of a tour
            follows |= {"controls": "", "step": 0}
        if "rabi_mhz" in changes:  # which is then that at the n on show
            follows["rabi_n"] = 0
        if moved & {*ATOMS, *ATOMS.values()}:  # for which a lifetime was not measured
            follows |= {"lifetime_us": 0, "lifetime_n": 0}
        if "lifetime_us" in changes:
            follows["lifetime_n"] = changes.get("n", self.n) if changes["lifetime_us"] else 0
        if self.tab == "gate" and self.atom2 and "n" in moved and not moved & {"atom", "series"}:
            follows["n2"] = self.n2 + changes["n"] - self.n  # as along the scan
        for atom, series, n in (("atom", "series", "n"), _SECOND[:3]):
            if atom in moved and changes[atom] and not changes.keys() & {series, n}:
                old = self.first if atom == "atom" else self.second
                follows |= dict(zip((series, n), same_level(self.base, old, changes[atom])))
        return follows

    @property
    def _axes(self) -> str:
        """Whose `scale` this is. On the first screen it is the potential's, unless C6 is alone."""
        return f"axes of {self.zoom if self.zoom == 'c6' else self.tab}"

    def _choosing(self, **asked: Any) -> "Selection":
        return replace(self, chosen=tuple((dict(self.chosen) | asked).items()))

    # Which data

    def as_named(self, field: str) -> str:
        """Atom 1 or 2, with its mass number if the user gave one."""
        atom = getattr(self, field)
        name = dict(self.chosen).get(field)
        return name if name and parse_atom(name) == atom else atom

    def _wanted(self, new: Sequence[str] = ()) -> list[tuple[str, str]]:
        """(atom, series) of each atom. Those that are `new` have no series of their own yet."""
        series = {x: ANY_SERIES if x in new else getattr(self, ATOMS[x]) for x in ATOMS}
        return [(self.as_named(x), series[x] or self.series) for x in ATOMS if getattr(self, x)]

    def best_dataset(self, new: Sequence[str] = ()) -> str:
        """For all that is on show."""
        wanted = self._wanted(new)
        if self._needs_single_channel_ytterbium(wanted):
            return NEWEST
        if self.tab == "compare":
            wanted += [(atom, ANY_SERIES) for atom in PAPER_ATOMS]
        return lookup.best_dataset(wanted)

    def _needs_single_channel_ytterbium(self, wanted: list[tuple[str, str]]) -> bool:
        """A what-if or a fit can change only that model. An isotope that is named keeps its own."""
        single = replace(self, dataset=NEWEST)
        on_show = [series for atom, series in wanted if atom == "Yb"]
        fits = [x for x in single._usable_fits if x.atom == "Yb"]
        is_fitted = any(x.enters(series) for x in fits for series in on_show)
        is_varied = self.tab == "whatif" or any(atom == "Yb" for atom, *_ in self.whatif)
        if not on_show or not (is_fitted or is_varied):
            return False
        return all(single._has(*state) for state in wanted)

    def _with_data(self, new: Sequence[str]) -> "Selection":
        """In the data set that the user has chosen, if it has these states; or else in the best."""
        if name := dict(self.chosen).get("dataset"):
            s = replace(self, dataset=name)
            if all(s._has(*state) for state in self._wanted(new)):
                return s
        return replace(self, dataset=self.best_dataset(new))

    def _has(self, name: str, series: str) -> bool:
        atom = parse_atom(name)
        record = self.base.by_symbol.get(atom)
        if record is None or (name != element_of(name) and not isinstance(record, Isotope)):
            return False
        return series == ANY_SERIES or lookup.has_series(self.base, atom, series)

    def _with_data_as_chosen(self) -> "Selection":
        """The data set stays on for other atoms, unless the page would have taken it anyway."""
        is_88sr = self.dataset == MULTICHANNEL
        s = self._choosing(
            **{x: "88Sr" if is_88sr and getattr(self, x) == "Sr" else "" for x in ATOMS}
        )
        is_usual = s.dataset in (MULTICHANNEL, BEST, s.best_dataset())
        return s._choosing(dataset="" if is_usual else s.dataset)

    # What exists

    def as_chosen(self) -> "Selection":
        """The valid selection that is nearest to the user's choices, and else stretched."""
        wanted = {name: dict(self.chosen).get(name, STRETCHED) for name in CHOICES}
        return replace(self, **wanted).valid()

    def stretched(self) -> dict[str, float]:
        """What each of CHOICES would be here, had the user not set it."""
        m1 = total_of(self.first)
        m2 = total_of(self.second)
        return {"K": m1 + m2, "omega": self.K, "m1": m1, "m2": m2}

    def valid(self) -> "Selection":
        """The nearest selection that exists."""
        atom, series, n = nearest_level(self.base, *self.first)
        second: tuple[Any, ...] = ("", "", 0)
        if self.atom2:
            second = nearest_level(self.base, self.atom2, self.series2 or series, self.n2 or n)
        s = replace(
            self, atom=atom, series=series, n=n, atom2=second[0], series2=second[1], n2=second[2]
        )
        s = replace(s, K=nearest(s.K, s.ks()))
        s = replace(
            s,
            omega=nearest(abs(s.omega), s.omegas()),
            m1=nearest(s.m1, s.sublevels(s.first)),
            m2=nearest(s.m2, s.sublevels(s.second)),
        )
        return s._with_gate_fixed() if s.tab == "gate" else s

    def _with_gate_fixed(self) -> "Selection":
        """What would follow n is taken once, so that no choice of n changes a scan."""
        s = replace(self, rabi_n=self.rabi_n or self.n)
        if not s.r and not s.gate_r:
            s = replace(s, gate_r=within_blockade(s.pair, s.m1, s.m2, s.rabi_mhz))
        return replace(s, pins=tuple(replace(x, r=x.r or s.r or s.gate_r) for x in s.pins))

    def has_delta0(self, atom: str, series: str) -> bool:
        record = self.base.by_symbol.get(atom)
        if not isinstance(record, Atom) or not lookup.has_series(self.base, atom, series):
            return False
        return bool(record[parse_term(series)].ritz)
