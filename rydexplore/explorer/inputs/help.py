"""What each control and each result is for, and the line on the page that says so."""

from collections.abc import Iterable
from typing import Any

import anywidget
import traitlets

from ..files import STATIC, script

HELP = {
    "atom": (
        "The element. Yb and the isotopes use multichannel models, and the others quantum defects."
    ),
    "series": "The Rydberg series, named by its term. With a nuclear spin it is named by L and F.",
    "n": "The principal quantum number n, or ν = n − δ. C6 grows roughly as n¹¹.",
    "group": "Each tab answers one question about the state that is chosen below.",
    "leave": "Ends Present.",
    "remedy": "This data set has the levels that are missing here.",
    "efield": "The electric field along the laboratory axis, in V/cm. Its range follows n.",
    "bfield": "The magnetic field along the laboratory axis, in gauss. Its range follows n.",
    "K": "K labels the pair's eigenstate. It is close to the total angular momentum.",
    "omega": "Ω is the pair's angular momentum about the line between the atoms.",
    "theta_deg": "θ is the angle between the laboratory axis and the line between the atoms.",
    "m1": "M1 is the sublevel in which atom 1 is prepared, along the laboratory axis.",
    "m2": "M2 is the sublevel in which atom 2 is prepared, along the laboratory axis.",
    "dataset": "2012 is the paper's, 2025 has the newest defects, and 2026 the best of each atom.",
    "use_fits": "Without the tick, every tab has the built-in data. The entries stay in the list.",
    "save": "Downloads a data set that has every entry in use.",
    "alike": "Puts atom 2 in the same state as atom 1 again.",
    "preset": "Opens one of the paper's figures.",
    "tab": "Each of these panels shows the state that is chosen above.",
    "scale": "Logarithmic axes keep the sign. Auto chooses them where there is a resonance.",
    "overlay": "Adds the chosen curve from the other data set.",
    "quadrupole": "The paper's approximation, which leaves the quadrupoles out of the true curves.",
    "rmin": "The smallest distance plotted, in µm. Type 0 to let it follow n again.",
    "rmax": "The largest distance plotted, in µm. Type 0 to let it follow n again.",
    "pin": "Keeps this state's curves as they are, with their fields and laser, to compare with.",
    "unpin": "Removes the pinned curves.",
    "vary": "The series whose quantum defect the slider changes.",
    "delta0": "δ0 is the quantum defect at high n: a level lies at −Ry/(n − δ)².",
    "reach": "How far the slider can move δ0, either way.",
    "reset": "Returns every quantum defect to its value in the data set.",
    "rabi_mhz": "The Rabi frequency f of one atom, as a frequency (Ω/2π).",
    "r": "The distance between the atoms, in µm. A click on a picture of them sets it too.",
    "detuning_mhz": "The laser's detuning from one atom's line. A detuned laser dresses the atoms.",
    "hold": "At a fixed laser power, the Rabi frequency falls as ν^(−3/2).",
    "temperature": "The temperature of the blackbody radiation, which shortens the lifetime.",
    "noise_mhz": "The rms detuning of each atom by itself, as from the Doppler effect.",
    "stray_mv_cm": "By how much the electric field may differ from what the laser is tuned for.",
    "spread_um": "The standard deviation of the distance, from one shot to the next.",
    "lifetime_us": "A lifetime that you have measured at this n. With 0, that of the data is used.",
    "atom2": "The element of atom 2, if it is not in the same state as atom 1.",
    "series2": "The series of atom 2.",
    "n2": "The principal quantum number of atom 2.",
    "symmetry": "Two unlike states of one element form the pairs |a b⟩ + |b a⟩ and |a b⟩ − |b a⟩.",
    "part": "The direct part leaves each atom in its level; the exchange part swaps them.",
}

# The controls that a view of a tour can show.
LABELS = {
    "atom": "Atom",
    "series": "Series",
    "n": "n",
    "K": "K",
    "omega": "Ω",
    "theta_deg": "θ",
    "m1": "M1",
    "m2": "M2",
    "atom2": "Atom 2",
    "series2": "Series 2",
    "n2": "n2",
    "symmetry": "Pair",
    "part": "Map",
    "efield": "E",
    "bfield": "B",
    "rabi_mhz": "Rabi",
    "detuning_mhz": "Δ",
    "r": "R",
    "vary": "Vary",
    "delta0": "δ0",
    "dataset": "Data",
}

# By the name of each card of the read-out.
RESULTS = {
    "data": "The data behind these numbers. Each atom has its best, unless you choose others.",
    "state": "The element, the level n and the series of the atoms; then (K, Ω), or |M1, M2⟩.",
    "c6": (
        "At a distance R in µm, the pair's energy is shifted by C6/R⁶. A positive C6 repels, and a "
        "negative one attracts."
    ),
    "mean": "⟨C6⟩ is the mean C6 of atoms that a laser prepares in |M1, M2⟩, at the angle θ.",
    "c5": "C5/R⁵ is the shift from the quadrupole moments of the two clouds. Positive repels.",
    "c3": "C3/R³ is the shift from two atoms that swap their states at no cost in energy.",
    "resonance": "The n at which an intermediate pair comes nearest to the energy of this state.",
    "potential": "The true shift at R of the eigenstate that holds most of the prepared state.",
    "radius": "Closer than the blockade radius, the laser can hardly excite both atoms.",
    "excitation": "D is the share of the time for which both atoms are excited.",
    "gate": "How often a CZ gate between the two atoms goes wrong, and which n does best.",
    "settings": "These stay as they are while you choose another n. The Rabi slider is for this n.",
    "nu": "ν = n − δ is the effective quantum number: the level lies Ry/ν² below the limit.",
    "lande": "The g factor: in a weak magnetic field B, the sublevel M is shifted by g·M·µB·B.",
    "shift": "The shift in these fields. Without them, the polarizability α: the shift is −αE²/2.",
    "defect": "δ0 is the fitted quantum defect at high n.",
}


class Help(anywidget.AnyWidget):
    """The line that explains what is under the pointer or has the focus. It brings the styles."""

    _esm = script("window", "help")
    _css = (STATIC / "explorer.css").read_text(encoding="utf-8")
    texts = traitlets.Dict().tag(sync=True)  # by the class on the page
    elsewhere = traitlets.Dict().tag(sync=True)  # likewise, for controls that are idle on this tab
    about = traitlets.Unicode().tag(sync=True)  # the view, for when nothing is pointed at

    def __init__(self) -> None:
        super().__init__(texts={f"rx-card-{name}": text for name, text in RESULTS.items()})

    def learn(self, parts: Iterable[Any]) -> None:
        known = (getattr(part, "explanation", {}).items() for part in parts)
        self.texts = self.texts | {name: text for items in known for name, text in items}
