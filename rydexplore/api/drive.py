"""What `InFields.drive` returns."""

from __future__ import annotations

import warnings
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..common.errors import ConvergenceWarning, InputError, numbers
from ..common.notes import Note, Notes, without_label
from ..common.tables import Head
from ..common.units import MHZ, Floats
from ..two_atoms.driven import dynamics, results
from ..two_atoms.driven.blockade import BlockadeAtAngle, Leak
from ..two_atoms.driven.excitation_map import ExcitationMap, excitation_map
from ..two_atoms.driven.lines import Laser
from ..two_atoms.laboratory import in_fields
from . import arguments

MAX_DISTANCES = 2000
MAX_ANGLES = 200
MAX_PLACES = 20_000
MAX_TIMES = 5000
PERIODS = 2  # of a single atom's oscillation, if no times are given
TIMES = 241  # points over those


class Drive:
    """Two atoms at rest under a laser, which drives each to its prepared sublevel.

    The Rabi frequency is Ω/2π of one atom, and a detuning counts from the line of one atom in the
    fields. A result at a distance where it has not converged comes with a `ConvergenceWarning`.
    """

    def __init__(self, laser: Laser, checked: bool = True) -> None:
        self._laser = laser
        self._blockade = BlockadeAtAngle(laser, laser.setting.theta, checked)
        self.rabi_mhz = MHZ * laser.rabi
        self.quadrupole = laser.quadrupole

    def __repr__(self) -> str:
        title = self._laser.system.head()[0]
        place = self._laser.setting.with_angle(4)
        return f"<{title} in {place}, driven at {self.rabi_mhz:g} MHz>"

    @cached_property
    def notes(self) -> Notes:
        return self._head(*self._own_notes)[2]

    @property
    def converged_from(self) -> float:
        """The distance in µm from which every result at this angle can be trusted."""
        return self._blockade.converged_from

    def radius(self) -> float:
        """The largest R at which D falls to its value for a shift of one Rabi frequency.

        Returns:
            The radius in µm.

        >>> drive = rx.Pair("Sr 50 1S0").in_fields().drive(rabi_mhz=1)
        >>> round(drive.radius(), 2)
        4.67
        """
        for text in results.on_radius(self._blockade):
            _warn(text)
        return self._blockade.radius or self._blockade.innermost

    def radius_interval(self) -> tuple[float, float] | None:
        """The interval that holds the true radius with a chance of 68 %.

        Returns:
            (low, high) in µm; or None, if the radius is rough or the error of a defect is unknown.

        >>> drive = rx.Pair("Sr 50 1S0").in_fields().drive(rabi_mhz=1)
        >>> [round(end, 2) for end in drive.radius_interval()]
        [4.65, 4.69]
        """
        return self._blockade.radius_interval

    def leaks(self) -> tuple[Leak, ...]:
        """The maxima of D over 1 %, between `converged_from` and the blockade radius.

        Returns:
            Each with its distance `.r` in µm and its `.double_excitation`, the outermost first.

        >>> lab = rx.Pair("171Yb 54.28 S F=1/2").in_fields(bfield=5, theta=np.pi / 2)
        >>> [round(leak.r, 1) for leak in lab.drive().leaks()]
        [3.1]
        """
        found = self._blockade
        if found.is_cut_short:
            _warn(results.on_convergence(found)[0])
        return found.leaks

    def double_excitation(self, r: ArrayLike, theta: ArrayLike | None = None) -> Any:
        """D, the probability that both atoms are excited on resonance, averaged over 0 ≤ t ≤ 1/f.

        Args:
            r: Distances in µm.
            theta: Angles in radians. By default the pair's own.

        Returns:
            D as [distance], or as [distance, angle] for an array `theta`.

        >>> drive = rx.Pair("Sr 50 1S0").in_fields().drive(rabi_mhz=1)
        >>> print(drive.double_excitation([3, 5, 20]).round(3))
        [0.001 0.29  0.375]
        """
        distances = self._distances(r)
        angles = arguments.angles(self._laser.setting.theta if theta is None else theta)
        if angles.size > MAX_ANGLES or angles.size * distances.size > MAX_PLACES:
            raise InputError(
                f"The double excitation takes up to {MAX_ANGLES} angles, and {MAX_PLACES} points "
                f"in all. You gave {distances.size} distances and {angles.size} angles."
            )
        columns = []
        doubts = []
        for angle in angles.ravel().tolist():
            blockade = self._blockade if theta is None else BlockadeAtAngle(self._laser, angle)
            columns.append(blockade.double_excitation(distances.ravel()))
            doubts += results.on_distance(blockade, distances.min())
        if doubts:
            _warn(doubts[0])
        found = np.transpose(columns).reshape((*distances.shape, *angles.shape))
        return found if found.ndim else float(found)

    def populations(
        self, r: float, t_us: ArrayLike | None = None, detuning_mhz: float = 0.0
    ) -> results.Populations:
        """The probabilities that no atom is excited, one or both, against time.

        Args:
            r: The distance in µm.
            t_us: Times in µs since the laser came on. By default two periods of one atom.
            detuning_mhz: The detuning from the line of one atom, in MHz. By default 0.

        Returns:
            A result with `.neither`, `.one` and `.both` over `.t_us`; and `.free`, the same three
            for atoms that do not interact.

        >>> drive = rx.Pair("Sr 50 1S0").in_fields().drive(rabi_mhz=1)
        >>> print(drive.populations(3, t_us=[0, 0.354]).one.round(2))
        [0. 1.]
        """
        r = arguments.one(r, "R", "[drive.populations(r, t_us) for r in values]")
        r = float(self._distances(r))
        detuning = arguments.detuning(detuning_mhz) / MHZ
        rabi = self._laser.rabi
        if t_us is None:
            t_us = np.linspace(0, PERIODS / np.hypot(rabi, detuning) / MHZ, TIMES)
        times = numbers(t_us, "t_us (µs)", 0, 1e6)
        arguments.at_most(times.size, MAX_TIMES, "times", "The populations take")
        (shift,), (weight,), _ = self._blockade.result.lines(np.array([r]))
        neither, one, both = dynamics.populations(shift, weight, rabi, detuning, MHZ * times)
        doubts = results.on_distance(self._blockade, r)
        remarks = [note.kind.warning(note.body) for note in doubts]
        if lifetime := results.near_lifetime(self._laser, float(times.max())):
            remarks.append(results.on_decay(float(times.max()), lifetime))
        return results.Populations(
            *self._head(*remarks),
            r=r,
            theta=self._laser.setting.theta,
            rabi_mhz=self.rabi_mhz,
            detuning_mhz=MHZ * detuning,
            t_us=times,
            neither=neither,
            one=one,
            both=both,
            free=dynamics.populations(np.zeros(1), np.ones(1), rabi, detuning, MHZ * times),
            double_excitation=float(dynamics.double_excitation(shift[None], weight[None], rabi)[0]),
            converged=not doubts,
            lifetime_us=lifetime,
        )

    def dressed_shift(self, r: ArrayLike, detuning_mhz: float) -> Any:
        """The light shift of two atoms in the ground state, less that of free atoms.

        Args:
            r: Distances in µm.
            detuning_mhz: The detuning from the line of one atom, in MHz. It must not be 0.

        Returns:
            The shift in GHz, at each distance.

        >>> drive = rx.Pair("Sr 50 1S0").in_fields().drive(rabi_mhz=1)
        >>> round(1e6 * drive.dressed_shift(2.5, detuning_mhz=5), 2)  # kHz
        -0.76
        """
        distances = self._distances(r)
        detuning = arguments.detuning(detuning_mhz) / MHZ
        if not detuning:
            raise InputError(
                "A dressed shift needs a detuning other than zero. On resonance, use populations."
            )
        for text in results.on_distance(self._blockade, distances.min()):
            _warn(text)
        shift, weight, _ = self._blockade.result.lines(distances.ravel())
        found = dynamics.dressed_shift(shift, weight, self._laser.rabi, detuning)
        return found if distances.ndim else float(found[0])

    def distance_scan(self, detuning_mhz: float = 0.0) -> results.DistanceScan:
        """D against R with every leak resolved; or at a detuning, the dressed shift.

        Args:
            detuning_mhz: The detuning from the line of one atom, in MHz. By default 0.

        Returns:
            A result over its own `.r` in µm, with `.double_excitation`, or at a detuning
            `.dressed_shift` in GHz; and `.from_c6`, the same from C6 alone.

        >>> drive = rx.Pair("Sr 50 1S0").in_fields().drive(rabi_mhz=1)
        >>> print(drive.distance_scan().double_excitation[-1].round(2))
        0.37
        """
        detuning = arguments.detuning(detuning_mhz) / MHZ
        on_c6 = in_fields.notes_on_c6(self._laser.system, self._laser.setting)
        scan = results.distance_scan(self._head(*self._own_notes, *on_c6), self._blockade, detuning)
        return replace(scan, from_c6=np.nan * scan.r) if on_c6 else scan

    def levels(self) -> results.DrivenLevels:
        """The lines with both atoms excited, against R, as far as the laser can reach them.

        Returns:
            A result with `.shift` in GHz and `.overlap` as [distance, line], over its own `.r` in
            µm; and `.radius`.

        >>> found = rx.Pair("Sr 50 1S0").in_fields().drive(rabi_mhz=1).levels()
        >>> print(round(found.radius, 2), found.overlap[-1].max().round(2))
        4.67 1.0
        """
        return results.levels(self._head(*self._own_notes), self._blockade)

    def excitation_map(self) -> ExcitationMap:
        """D at every distance and angle around one atom, with the leaks as lines.

        Returns:
            A result with `.double_excitation` over `.r` in µm and `.theta` in radians, and
            `.radius` over `.theta`.

        >>> drive = rx.Pair("Sr 50 1S0").in_fields().drive(rabi_mhz=1)
        >>> print(drive.excitation_map().radius[[0, -1]].round(2))
        [4.67 4.67]
        """
        return excitation_map(self._head(*results.on_convergence(self._blockade)), self._blockade)

    def _head(self, *remarks: Note) -> Head:
        return self._laser.system.head(*remarks, *results.on_model(self._blockade))

    @cached_property
    def _own_notes(self) -> list[Note]:
        sources = results.on_radius, results.on_leaks, results.on_convergence
        return [text for source in sources for text in source(self._blockade)]

    def _distances(self, r: ArrayLike) -> Floats:
        distances = numbers(r, "R (µm)", arguments.R_MIN, arguments.R_MAX)
        arguments.at_most(distances.size, MAX_DISTANCES, "distances", "A drive takes")
        arguments.require_apart(distances.min(), self._laser.system)
        return distances


def unchecked(drive: Drive) -> Drive | None:
    """The same without its check, for the explorer's first picture; None once that is at hand."""
    if drive._blockade.pair.has_check:
        return None
    first = Drive(drive._laser, checked=False)
    first.distance_scan()  # so that drawing it has nothing left to solve
    return first


def _warn(text: str) -> None:
    warnings.warn(without_label(text), ConvergenceWarning, stacklevel=3)
