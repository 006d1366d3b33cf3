"""C6 over the n of both atoms, and the Förster resonances among those pairs."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass, replace

import numpy as np

from ...common.notes import Kind, Note
from ...common.progress import checkpoint
from ...common.tables import Found, Result, Table, result
from ...common.text import frequency, span
from ...common.units import Bools, Floats, Ints, from_au
from . import trust
from .channels import contributions, exchange_part
from .defect_errors import defect_error
from .multiplet import Multiplet
from .system import System

MAX_DEFECT = 1e-3  # of a resonance, in spacings of the levels. That is 30 MHz at ν = 60
MAX_ERROR = MAX_DEFECT / 3  # with a larger one, the data do not say that the defect is small
MIN_C3 = 2e-3  # in ν₁²ν₂² atomic units. The nearest levels have some 0.1 to 1
WHAT_IS_LISTED = Kind.MODEL.remark(
    "These Förster defects are under a thousandth of the spacing of the levels, at zero field. The "
    "strongest has the largest C3²/|defect|, which is its part in C6."
)


@dataclass(frozen=True)
class PairResonance:
    """The pair `n1`, `n2` lies close to the intermediate pair `channel`.

    The Förster `defect` and its uncertainty are in GHz. The two are coupled by `c3`/R³, where `c3`
    is in GHz µm³ and belongs to the (K, Ω) of the map.
    """

    n1: float
    n2: float
    channel: str
    defect: float
    defect_uncertainty: float | None
    c3: float


@result
class PairResonances(Result, Found[PairResonance]):
    """A sequence of `PairResonance`, strongest first."""

    found: tuple[PairResonance, ...]

    def table(self) -> Table:
        names = "n1 n2 intermediate_pair defect_GHz defect_uncertainty_GHz c3_GHz_um3"
        return Table.of(names, map(astuple, self.found))


@result
class C6Map(Result):
    """C6 of one (K, Ω) as [n1, n2], in GHz µm⁶: c6 = direct + symmetry·exchange.

    `is_defined` is false where a Förster defect is too near zero for C6 to mean anything, and
    all three are NaN there. `resonances` lists the small Förster defects of these pairs.
    """

    n1: Ints
    n2: Ints
    c6: Floats
    direct: Floats
    exchange: Floats
    is_defined: Bools
    resonances: PairResonances

    def table(self) -> Table:
        return Table.by_column(
            n1=self.n1[:, None],
            n2=self.n2,
            c6_GHz_um6=self.c6,
            direct_GHz_um6=self.direct,
            exchange_GHz_um6=self.exchange,
        )


def c6_map(system: System, n1: Ints, n2: Ints, state: int) -> C6Map:
    """Over the rungs `n1` and `n2`, one diagonal of the map at a time."""
    multiplet = system.multiplet
    offsets = n2 - n1[:, None]
    notes = list[Note]()
    for ladder, rungs in ((multiplet.a, n1), (multiplet.b, n2)):
        alone = System(Multiplet(ladder, ladder), rungs[[0, -1]])
        alone.require(6)
        notes += alone.notes
    c6, exchange = np.empty((2, *offsets.shape))
    is_defined = np.empty(offsets.shape, bool)
    found: list[PairResonance] = []
    unsure: list[PairResonance] = []
    for offset in np.unique(offsets).tolist():
        checkpoint()
        at = np.nonzero(offsets == offset)
        diagonal = System(replace(multiplet, offset=offset), n1[at[0]])
        c6[at] = diagonal.values(6, state)
        exchange[at] = exchange_part(diagonal, state)
        is_defined[at] = diagonal.is_defined[:, state]
        for resonance, is_known in _resonances(diagonal, state):
            (found if is_known else unsure).append(resonance)
    c6[~is_defined] = exchange[~is_defined] = np.nan
    if not is_defined.all():
        notes.insert(0, trust.undefined_for(f"{(~is_defined).sum()} of these pairs"))
    if multiplet.one_species:
        found = _each_pair_once(found)
        unsure = _each_pair_once(unsure)
    if multiplet.a is multiplet.b:
        found = _without_mirror_images(found)
        unsure = _without_mirror_images(unsure)
    found.sort(key=lambda x: -(x.c3**2) / abs(x.defect))

    title = f"{multiplet.a.label} + {multiplet.b.label}"
    remarks = (*dict.fromkeys(notes), *system.remarks())
    return C6Map(
        title,
        system.dataset,
        remarks,
        multiplet.a.position[n1],
        multiplet.b.position[n2],
        c6,
        c6 - multiplet.symmetry * exchange,
        exchange,
        is_defined,
        PairResonances(
            title, system.dataset, (*_on(unsure), WHAT_IS_LISTED, *remarks), tuple(found)
        ),
    )


def _resonances(system: System, state: int) -> Iterator[tuple[PairResonance, bool]]:
    """Along one diagonal, each with whether its error is small too.

    An intermediate pair adds −C3²/defect to C6, which gives its C3.
    """
    multiplet = system.multiplet
    n1 = system.n
    a = multiplet.a
    b = multiplet.b
    n2 = n1 + multiplet.offset
    spacing = np.array([multiplet.spacing(n) for n in n1])
    least_c3 = MIN_C3 * from_au(3) * (a.nu[n1] * b.nu[n2]) ** 2
    for (one, two, defects, _), parts in contributions(system, state):
        is_small = np.abs(defects) < MAX_DEFECT * spacing[:, None, None]
        for row, i, j in np.argwhere(is_small).tolist():
            defect = float(defects[row, i, j])
            if (c3 := float(abs(parts[row, i, j] * defect) ** 0.5)) < least_c3[row]:
                continue
            levels = one.level(row, i), two.level(row, j)
            error = defect_error(multiplet, n1[row], *levels)
            resonance = PairResonance(
                n1=a.position[n1[row]].item(),
                n2=b.position[n2[row]].item(),
                channel=multiplet.name_of(*levels),
                defect=defect,
                defect_uncertainty=error,
                c3=c3,
            )
            yield resonance, (error or 0) < MAX_ERROR * spacing[row]


def _on(unsure: list[PairResonance]) -> list[Note]:
    if not unsure:
        return []
    typical = frequency(float(np.median([x.defect_uncertainty or 0 for x in unsure])))
    text = (
        f"Small Förster defects that the data fix only to about ±{typical} are not listed as "
        f"resonances. This map has {len(unsure)}, with atom 1 at {span(x.n1 for x in unsure)}."
    )
    return [Kind.UNSURE_RESONANCES.remark(text)]


def _each_pair_once(found: list[PairResonance]) -> list[PairResonance]:
    """Within one species, p + q and q + p are one intermediate pair. Their parts of C6 add."""
    merged: dict[tuple, PairResonance] = {}
    for x in found:
        key = x.n1, x.n2, frozenset(x.channel.split(" + "))
        first = merged.get(key)
        merged[key] = replace(first, c3=float(np.hypot(first.c3, x.c3))) if first else x
    return list(merged.values())


def _without_mirror_images(found: list[PairResonance]) -> list[PairResonance]:
    """Within one series, n1 + n2 and n2 + n1 are one pair."""
    pairs = {(x.n1, x.n2) for x in found}
    return [x for x in found if x.n1 <= x.n2 or (x.n2, x.n1) not in pairs]
