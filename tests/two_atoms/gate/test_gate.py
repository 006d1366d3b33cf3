"""The error of a gate, and its scan over n.

The fixed values are from an independent Hamiltonian with every term to R⁻⁵.
"""

from itertools import cycle

import every_multipole
import numpy as np
import pytest
from cases import exhaustive
from handling import legend
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from numpy.testing import assert_allclose
from pytest import approx
from scipy.linalg import expm

import rydexplore as rx
from rydexplore.api.pair import system_of
from rydexplore.common import progress
from rydexplore.two_atoms.driven.bases import SECOND_CHECK
from rydexplore.two_atoms.driven.lines import PairLines
from rydexplore.two_atoms.gate import blockade, pulse
from rydexplore.two_atoms.gate.scan import usual_rungs
from rydexplore.two_atoms.laboratory.crowding import crowding_radius, hydrogenic_radius

PARTS = "blockade", "decay", "noise", "stray"


def lab_of(state, m=None, bfield=8, degrees=90, efield=0, dataset=None):
    return rx.Pair(state, dataset=dataset).in_fields(efield, bfield, np.radians(degrees), m, m)


def error_of(shift, weight, rabi, chance=(1.0,)):
    """For lines [point, line], with the pulse of the middle point."""
    tuned = pulse.tuned(shift[len(shift) // 2], weight[len(shift) // 2], rabi)
    b = pulse.two_atoms(tuned, shift, weight, rabi)
    return pulse.error(tuned, b, np.divide(chance, sum(chance)))


@pytest.mark.parametrize(
    "state, m, bfield, r, rabi, untuned, decay",
    [
        ("Rb 53 S1/2", 0.5, 8, 2.0, 4.6, 1.5e-5, 1.41e-3),
        ("Rb 70 S1/2", 0.5, 8, 5.0, 3, 5.7e-4, 1.08e-3),
        ("Rb 53 P3/2", -1.5, 20, 3.0, 3, 5.3e-5, 1.57e-3),
    ],
)
def test_tuning_removes_the_error_of_a_finite_shift(state, m, bfield, r, rabi, untuned, decay):
    gate = lab_of(state, m, bfield).gate(r, rabi, spread_um=0)
    assert gate.converged and gate.blockade < untuned / 4
    assert gate.decay == approx(decay, rel=0.03)
    assert gate.noise == approx(6.15 * (0.04 / rabi) ** 2)


def test_the_four_parts_add_up_to_a_simulation_with_all_of_them_at_once():
    """Two atoms of three levels, with the true shift at each R, decay, and their own detunings."""
    lab = lab_of("Rb 70 S1/2", bfield=8)
    r, rabi, lifetime, noise = 6.0, 3.0, 200.0, 0.03  # µm, MHz and µs
    gate = lab.gate(r, rabi, noise_mhz=noise, stray_mv_cm=20, spread_um=0.2, lifetime_us=lifetime)
    assert all(getattr(gate, part) > gate.error / 20 for part in PARTS)

    nodes, weights = np.array([-(3**0.5), 0, 3**0.5]), np.array([1, 4, 1]) / 6  # of a Gaussian
    shifts = 1e3 * lab.potential(r + 0.2 * nodes).shift
    stark = 1e3 * np.diff(rx.Level("Rb 70 S1/2").shift(efield=[0, 0.02], bfield=8)).item()
    tuned = pulse.tuned(shifts[1:2], np.ones(1), rabi)
    times, step = np.linspace(-tuned.duration / 2, tuned.duration / 2, 200, False, retstep=True)
    raised, excited, same = np.diag([0, 1.0], -1), np.diag([0, 0, 1.0]), np.eye(3)
    first, second = np.kron(excited, same), np.kron(same, excited)
    drive = np.kron(raised, same) + np.kron(same, raised)
    qubits = [0, 1, 3, 4]

    def returning(shift, one, two, rate):
        free = (shift * first * second + one * first + two * second) / rabi
        free = free - 0.5j * rate / (2 * np.pi * rabi) * (first + second)
        evolved = expm(-1j * step * (free + (drive + drive.T) / 2))
        psi = np.eye(9)[:, qubits]
        for phase in tuned.phase(times + step / 2):
            turn = np.exp(1j * phase * np.diag(first + second))[:, None]
            psi = turn * (evolved @ (psi / turn))
        return psi[qubits, range(4)]

    chi = np.angle(returning(shifts[1], 0, 0, 0)[1])
    ideal = np.exp(1j * chi * np.array([0, 1, 1, 2])) * [1, 1, 1, -1]
    fidelity = 0
    for i, j, k in np.ndindex(3, 3, 3):
        u = returning(shifts[i], stark + noise * nodes[j], stark + noise * nodes[k], 1 / lifetime)
        chance = weights[i] * weights[j] * weights[k]
        fidelity += chance * (abs(u @ ideal.conj()) ** 2 + (abs(u) ** 2).sum()) / 20
    assert gate.error == approx(1 - fidelity, rel=0.1)


def test_no_tuning_removes_a_leak():
    """Even with χ and the sign of φ chosen anew in each shot, the error would be 0.020."""
    lab = lab_of("Rb 53 P3/2", -1.5, 20)
    gate = lab.gate(2.66, 3)
    assert gate.converged and 0.020 < gate.blockade < 0.1


@pytest.mark.parametrize(
    "state, m, bfield, r, reference, most",
    [
        ("Rb 70 S1/2", None, 8, 2.5, 1.5e-3, 0.02),
        ("Sr 75 3S1", 0, 50, 3.0, 2.0e-3, 0.02),
        ("171Yb 59.28 S F=1/2", None, 7, 2.4, 5.4e-3, 0.02),
        ("Rb 68 S1/2", None, 10, 2.5, 1.1e-5, 3e-4),
        ("Rb 60 S1/2", None, 8, 2.0, 1.8e-7, 3e-4),
    ],
)
def test_close_atoms_get_an_upper_estimate(state, m, bfield, r, reference, most):
    gate = lab_of(state, m, bfield, dataset="2012" if state[:2] == "Sr" else None).gate(r, 3)
    assert not gate.converged and reference <= gate.blockade < most
    assert gate.notes[0].startswith("Warning") and "at most about" in gate.notes[0]


def test_the_upper_estimate_is_the_mean_of_its_formula():
    lines = lab_of("Rb 53 P3/2", -1.5, 20).drive(3)._blockade.result
    offsets = np.linspace(-4, 4, 1601)
    shift, weight, _ = lines.lines(2.66 + 0.05 * offsets)
    near_zero = (weight / (1 + (shift / 3e-3) ** 2)).sum(axis=1)
    even = np.average(near_zero, weights=np.exp(-(offsets**2) / 2))
    assert blockade.upper_estimate(lines, 3e-3, 2.66, 0.05) == approx(2.3 * even, rel=0.03)
    assert blockade.upper_estimate(lines, 3e-3, 2.66, 0) == approx(2.3 * near_zero[800])


def test_the_upper_estimate_does_not_hang_on_which_lines_happen_to_cross_zero():
    """Dense diagonalization has leaks all along here, and an L of 6·10⁻⁴ to 4·10⁻³."""
    lab = lab_of("Cs 65 S1/2", degrees=45.84)
    assert all(lab.gate(r).blockade > 6e-4 for r in np.linspace(2.11, 2.125, 6))


@pytest.mark.exhaustive
@pytest.mark.parametrize("seed", range(6))
def test_the_upper_estimate_is_above_dense_diagonalization(seed, monkeypatch):
    random = np.random.default_rng(seed)
    series = "Rb {} S1/2", "Sr {} 3S1", "Cs {} S1/2", "Sr {} 1P1", "Rb {} D5/2", "Rb {} P3/2"
    state = series[seed % len(series)].format(random.integers(55, 80))
    level, depth = rx.Level(state), random.uniform(0.65, 1.0)
    r, setting = (
        depth * every_multipole.crowding_radius(level.nu),
        (0, 8, np.pi / 2, *[level.J] * 2),
    )
    monkeypatch.setattr(every_multipole, "CHOSEN_AT", (0.96 * depth, depth, 1.04 * depth))
    lines = every_multipole.Reference(rx.Pair(state), *setting).between(r - 0.15, r + 0.15, 7, 60)
    offsets = np.linspace(-3, 3, 1201)
    shift, weight = np.moveaxis([lines(x) for x in r + 0.05 * offsets], 1, 0)
    true = error_of(shift, weight, 3e-3, np.exp(-(offsets**2) / 2))
    assert true <= rx.Pair(state).in_fields(*setting).gate(r, 3).blockade


@pytest.mark.parametrize(
    "state, m, bfield, r, rabi, measured",
    [
        ("Rb 53 S1/2", None, 8.5, 2.0, 4.6, 0.48),  # Evered
        ("Sr 61 3S1", 0, 70, 3.3, 7.7, 0.29),  # Tsai
        ("171Yb 54.28 S F=1/2", None, 4.88, 2.4, 2.5, 0.56),  # Peper
        ("171Yb 59 3S1 F=3/2", None, 5.03, 2.4, 1.6, 2.0),  # Ma
        ("Cs 69 S1/2", None, 0, 6.0, 3, 0.65),  # Radnaev
    ],
)
def test_no_published_gate_gets_more_than_its_measured_error(state, m, bfield, r, rabi, measured):
    assert measured / 4 < 100 * lab_of(state, m, bfield).gate(r, rabi).error < measured


@pytest.mark.parametrize(
    "state, m, bfield, r", [("Cs 69 S1/2", 0.5, 0, 6.0), exhaustive("Sr 61 3S1", 0, 70, 3.3)]
)
def test_the_shift_is_that_of_dense_diagonalization(state, m, bfield, r):
    """For Sr, one faint line near zero would rule a mean of 1/E²."""
    reference = every_multipole.Reference(rx.Pair(state), 0, bfield, np.pi / 2, m, m, 1500)
    shift, weight = reference.lines(r)
    shots = np.sort(np.repeat(np.abs(shift), np.rint(4000 * weight).astype(int)))
    assert lab_of(state, m, bfield).gate(r).shift == approx(shots[1000:3000].mean(), rel=0.02)


@pytest.mark.parametrize("r, rabi", [(5.36, 1), (3.9, 3), (6.5, 3)])
def test_the_mean_misses_no_narrow_leak(r, rabi):
    lines = lab_of("Rb 64 D3/2", bfield=0, degrees=0).drive(rabi)._blockade.result
    offsets = np.linspace(-4, 4, 801)
    shift, weight, _ = lines.lines(r + 0.05 * offsets)
    even = error_of(shift, weight, rabi / 1e3, np.exp(-(offsets**2) / 2))
    assert blockade.mean_error(lines, rabi / 1e3, r, 0.05) == approx(even, rel=0.05)


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "states, setting, radii",
    [
        (["Sr 61 3S1"], (0, 10, 0.8, 1, 1), (1.3, 1.8, 2.6)),
        (["171Yb 54.28 S F=1/2"], (0, 10, np.pi / 2, 0.5, 0.5), (1.5, 2, 2.6)),
        (["Rb 58 D5/2"], (0, 5, 0.4, 2.5, 2.5), (1.6, 2.6, 3.2)),
        (["Rb 61 S1/2", "Cs 65 S1/2"], (0.05, 4, 1.2, 0.5, 0.5), (1.5, 2.6)),
    ],
)
def test_it_agrees_with_dense_diagonalization_near_and_far(states, setting, radii):
    pair = rx.Pair(*states)
    crowded = every_multipole.crowding_radius(max(rx.Level(x).nu for x in states))
    reference = every_multipole.Reference(pair, *setting, size=2400)
    for r in crowded * np.array(radii):
        shift, weight = reference.lines(r)
        seen = np.argsort(-weight / np.hypot(shift, 3e-3))[:300]
        true = error_of(shift[None, seen], weight[None, seen], 3e-3)
        gate = pair.in_fields(*setting).gate(r, 3, spread_um=0)
        # No basis settles the lines with weights of 10⁻⁶, which add as much to the error.
        assert gate.converged and gate.blockade == approx(true, rel=0.1, abs=1e-5)


@pytest.mark.parametrize(
    "state, efield", [("Rb 70 S1/2", 0), ("Rb 70 S1/2", 0.1), ("Sr 55 3D1", 0.1)]
)
def test_the_stray_part_is_that_of_the_true_stark_shift(state, efield):
    shifts = rx.Level(state).shift(efield=efield + np.array([-0.01, 0, 0.01]), bfield=8)
    change = 1e3 * np.abs(shifts - shifts[1]).max()
    gate = lab_of(state, efield=efield).gate(6, 2, stray_mv_cm=10)
    assert gate.stray == approx(2.87 * (change / 2) ** 2, rel=0.02)


def test_two_unlike_atoms_each_bring_their_own():
    states = "Rb 60 S1/2", "Cs 70 S1/2"
    lab = rx.Pair(*states).in_fields()
    both, alone = lab.gate(9), [rx.Pair(x).in_fields().gate(9) for x in states]
    assert both.decay == approx(np.mean([x.decay for x in alone]))
    one, two = (rx.Level(x).polarizability() * 0.005**2 / 2 for x in states)
    assert both.stray == approx((3.07 * (one**2 + two**2) - 3.28 * one * two) / 3**2, rel=0.005)
    (row,) = lab.gate_scan(9, n=[60]).table()
    assert row["lifetime2_us"] == approx(rx.Level(states[1]).lifetime().total)
    assert row["polarizability2_MHz_cm2_per_V2"] == approx(
        rx.Level(states[1]).polarizability(), 1e-4
    )


def test_polarizabilities_of_opposite_signs_add_to_the_stray_part():
    states = "Rb 60 S1/2", "Cs 60 D5/2"
    one, two = (rx.Level(x).polarizability(0.5) * 0.005**2 / 2 for x in states)
    stray = rx.Pair(*states).in_fields(m1=0.5, m2=0.5).gate(12, 1).stray
    assert one * two < 0 and stray == approx(3.07 * (one**2 + two**2) - 3.28 * one * two, rel=0.005)


def test_it_shares_the_limit_of_the_drive():
    lab = lab_of("Rb 60 S1/2")
    just_outside = 1.001 * lab.drive(1).converged_from
    assert lab.gate(just_outside, 1, spread_um=0).converged
    assert not lab.gate(just_outside, 1, spread_um=0.05).converged
    lab = rx.Pair("Sr 60 3P1").in_fields(bfield=5, theta=np.radians(78))
    limit = lab.drive(1).converged_from
    assert not lab.gate(0.99 * limit, 1, spread_um=0).converged
    gate = lab.gate(1.2, 1)
    assert gate.error is gate.blockade is gate.shift is None and 0 < gate.noise < 1
    assert gate.notes[0].startswith("Warning") and "so close" in gate.notes[0]
    lab = lab_of("Li 37 D3/2", bfield=30, degrees=0)  # whose limit lies far out
    assert not lab.gate(0.99 * lab.drive(3).converged_from, 3, spread_um=0).converged


@pytest.mark.parametrize(
    "state, bfield, degrees, rabi",
    [
        ("Sr 73 1D2", 3, 29, 0.3),
        ("K 29 F5/2", 0, 80, 5),  # each basis has other leaks
        ("Cs 66 S1/2", 20, 50, 1),
        ("171Yb 54.28 S F=1/2", 10, 70, 3),
    ],
)
def test_far_out_it_has_the_lines_of_the_drive(state, bfield, degrees, rabi):
    lab = lab_of(state, bfield=bfield, degrees=degrees)
    r = 2.6 * every_multipole.crowding_radius(rx.Level(state).nu)
    larger = lab.drive(rabi)._blockade.pair.again(SECOND_CHECK)
    expected = blockade.mean_error(larger, rabi / 1e3, r, 0.02 * r)
    gate = lab.gate(r, rabi, spread_um=0.02 * r)
    assert gate.converged == (state[0] != "K")
    assert (
        gate.blockade == approx(expected, rel=0.25) if gate.converged else gate.blockade > expected
    )


def test_a_faint_leak_that_the_larger_basis_moves_is_marked(monkeypatch):
    lab, errors = lab_of("Rb 61 S1/2"), cycle([1e-3, 2e-3])
    monkeypatch.setattr(blockade, "mean_error", lambda *x: next(errors))
    assert lab.drive(3).converged_from < 3.9 and not lab.gate(4.01).converged


@pytest.mark.parametrize("hold", ["power", "rabi"])
def test_a_scan_is_a_loop_over_gates(hold):
    ns = [44, 52, 60, 62, 66]
    scan = lab_of("Rb 60 S1/2").gate_scan(3, 3, ns, hold=hold, temperature=77)
    levels = [rx.Level(f"Rb {n} S1/2") for n in ns]
    rabi = [3 * (x.nu / levels[2].nu) ** (-1.5 * (hold == "power")) for x in levels]
    gates = [lab_of(f"Rb {n} S1/2").gate(3, f, temperature=77) for n, f in zip(ns, rabi)]
    for name in ("error", *PARTS, "shift", "converged", "rabi_mhz"):
        assert_allclose(getattr(scan, name), [getattr(x, name) for x in gates], rtol=1e-6)
    assert_allclose(scan.lifetime_us, [x.lifetime(77).total for x in levels])
    assert_allclose(scan.polarizability, [x.polarizability() for x in levels], rtol=1e-4)
    assert scan.table()["n"] == ns


def test_an_upper_estimate_that_is_small_may_be_the_best():
    scan = lab_of("Rb 60 S1/2", bfield=10).gate_scan(2.5, 3, [56, 68, 70, 90], hold="rabi")
    assert list(scan.converged) == [True, False, False, False] and np.isnan(scan.error[3])
    assert scan.best == 68 and 70 not in scan.as_good
    assert "The best is n = 68, with an error of at most about 0.25 %" in scan.notes[0]
    assert any(x.startswith("At n = 90 the atoms are so close") for x in scan.notes)


def test_a_gate_that_fails_has_an_error_of_at_most_one_and_no_best_n():
    gate = rx.Pair("Rb 110 D5/2").in_fields().gate(15, 1)
    assert gate.error == gate.stray == 1 and "the gate fails" in gate.notes[0]
    for scan in (
        lab_of("Rb 70 S1/2").gate_scan(5, 0.05, n=[68, 70]),
        lab_of("Sr 61 3S1").gate_scan(3, 3, [90, 100]),
    ):
        assert scan.best is None and not len(scan.as_good) and not (scan.error > 1).any()
        assert any("no n of this scan is the best" in x for x in scan.notes)


def test_fields_that_are_too_strong_for_one_n_spoil_only_that():
    scan = lab_of("Rb 50 S1/2", efield=0.5).gate_scan(12, 1, [50, 100])
    assert list(scan.converged) == list(np.isfinite(scan.error)) == [True, False]
    assert any(x.startswith("At n = 100 the fields") for x in scan.notes)
    assert "fields too strong" in legend(rx.plots.gate_scan(scan, ax=Figure().add_subplot()))[-1]


def test_without_a_rate_of_decay_there_is_no_total_and_no_best_n():
    lab = lab_of("Sr 50 1P1")
    gate, scan = lab.gate(3, 1), lab.gate_scan(3, 1, [50, 52])
    assert gate.error is gate.decay is None and gate.blockade > 0 and gate.noise > 0
    assert scan.best is None and np.isnan([scan.error, scan.lifetime_us]).all()
    assert all("lifetime_us" in x.notes[0] for x in (gate, scan))
    ax = rx.plots.gate_scan(scan, n=50, ax=Figure().add_subplot())
    assert legend(ax) == ["blockade", "decay: unknown", "noise", "stray fields"]
    assert lab.gate(3, 1, lifetime_us=20).decay == approx(2.958 / (2 * np.pi * 20))
    assert lab.gate_scan(3, 1, [50, 52], lifetime_us=20).best


@pytest.mark.parametrize("temperature", [0, 300])
def test_a_lifetime_that_is_given_scales_along_n_as_the_known_ones_do(temperature):
    lab, ns = lab_of("Rb 60 S1/2"), [45, 60, 80]
    known = [rx.Level(f"Rb {n} S1/2").lifetime(temperature).total for n in ns]
    scan = lab.gate_scan(12, 1, ns, temperature=temperature, lifetime_us=known[1])
    assert_allclose(scan.lifetime_us, known)
    longer = lab.gate_scan(12, 1, ns, temperature=temperature, lifetime_us=1000).lifetime_us
    assert longer[0] < longer[1] == approx(1000) and longer[2] > 1000  # beyond the blackbody limit


@pytest.mark.parametrize("state, us", [("Sr 56 1D2", 24.9), ("Sr 75 1D2", 59)])
def test_the_rates_of_the_sr_d_series_are_estimates_that_span_the_measurements(state, us):
    found = rx.Level(state).lifetime()
    assert found.range[0] < us < found.range[1] and found.notes[0].startswith("Estimate only")


def test_a_scan_follows_one_branch():
    scan = lab_of("171Yb 54.28 S F=1/2").gate_scan(7, 1, range(53, 56))
    assert_allclose(scan.n, [53.30, 54.28, 55.27], atol=0.006)
    assert scan.variable == "ν" and "one branch" in " ".join(scan.notes)


def test_the_usual_scan_has_a_true_minimum_and_is_solved_once(monkeypatch):
    scan = lab_of("Rb 60 S1/2", bfield=3).gate_scan()
    assert len(scan.n) == 41 and np.isfinite(scan.error).all() and not scan.converged[-1]
    assert scan.best in scan.as_good and scan.error.min() < 0.003
    assert scan.error[0] > 0.1 and scan.n[scan.converged][-1] > scan.best + 3
    monkeypatch.setattr(PairLines, "_hamiltonian", None)
    assert lab_of("Rb 55 S1/2", bfield=3).gate_scan(n=range(45, 63)).best
    monkeypatch.setattr(blockade, "mean_error", None)
    monkeypatch.setattr(blockade, "upper_estimate", None)
    cold = lab_of("Rb 60 S1/2", bfield=3).gate_scan(temperature=4, noise_mhz=0, stray_mv_cm=50)
    assert (cold.decay < scan.decay).all() and (cold.blockade == scan.blockade).all()


def test_the_usual_scan_also_ends_where_the_pair_lies_among_states_of_high_l():
    """Li D is nearly hydrogenic, so at 3 µm its usual scan must reach down to sound points."""
    system = system_of(rx.Pair("Li 40 D3/2"))
    rungs = usual_rungs(system, 3.0, 0, 3e-3)
    too_close = [hydrogenic_radius(system.multiplet, n) > 3.0 for n in rungs]
    assert crowding_radius(system.multiplet, rungs[-1]) < 3.0  # that limit alone would go on
    assert sum(too_close) < 3


def test_it_fills_in_with_the_upper_estimates_last():
    seen = []
    token = progress.watcher.set(lambda so_far: seen.append(so_far()))
    try:
        scan = lab_of("Rb 70 S1/2", bfield=2).gate_scan(4, 3, range(58, 82, 3))
    finally:
        progress.watcher.reset(token)
    assert [x.pending.sum() for x in seen] == list(range(8, 0, -1))
    assert list(scan.n[~scan.converged]) == list(scan.n[seen[-3].pending]) == [73, 76, 79]
    assert list(scan.n[seen[-1].pending]) == [79]
    assert np.isnan(seen[0].blockade).all() and (seen[0].decay == scan.decay).all()

    half = seen[4]
    ax = rx.plots.gate_scan(half, ax=Figure().add_subplot())
    lines = {x.get_label(): x.get_ydata() for x in ax.lines}
    assert_allclose(lines["blockade"], np.where(half.pending, np.nan, scan.blockade))
    assert legend(ax)[-2:] == [f"best so far: n = {half.best}", "4 values of n still to come"]


def test_only_a_long_scan_shows_progress(monkeypatch, capsys):
    lab = lab_of("Rb 70 S1/2", bfield=1)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 1e3)
    lab.gate_scan(9, n=[60, 61])
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    lab.gate_scan(9, n=[62, 63])
    assert "0/2" in capsys.readouterr().err


@pytest.mark.quick
@pytest.mark.parametrize(
    "method, options, message",
    [
        ("gate", {"r": [3, 4]}, r"lab.gate\(r=x\)"),
        ("gate", {"r": 0.3, "spread_um": 0}, "Le Roy"),
        ("gate", {"rabi_mhz": 0}, "Rabi frequency"),
        ("gate", {"temperature": -1}, "temperature"),
        ("gate", {"noise_mhz": np.nan}, "finite"),
        ("gate", {"stray_mv_cm": "5"}, "stray field"),
        ("gate", {"spread_um": 1}, "a fifth of R"),
        ("gate", {"lifetime_us": 0}, "lifetime"),
        ("gate_scan", {"rabi_mhz": np.ones(2)}, r"lab.gate_scan\(rabi_mhz=x\)"),
        ("gate_scan", {"hold": "laser"}, "'power' or 'rabi'"),
        ("gate_scan", {"n": [60, 50]}, "must rise"),
        ("gate_scan", {"n": [50, 500]}, "whole number"),
        ("gate_scan", {"n": []}, "flat list"),
    ],
)
def test_bad_input_names_its_cause(method, options, message):
    with pytest.raises(rx.InputError, match=message):
        getattr(lab_of("Rb 60 S1/2"), method)(**options)


def test_the_plots_draw_the_scan():
    scan = lab_of("Rb 60 S1/2").gate_scan(3, 3, [58, 60, 62, 66, 70, 90])
    ax = rx.plots.gate_scan(scan, n=60, ax=Figure().add_subplot())
    lines = {x.get_label(): x.get_data() for x in ax.lines}
    assert_allclose(lines["error"][1], np.where(scan.converged, scan.error, np.nan))
    assert_allclose(lines["blockade"][1], np.where(scan.converged, scan.blockade, np.nan))
    estimates = np.where(scan.converged, np.nan, scan.error)
    assert_allclose(lines["error, at most about"][1], estimates)
    assert np.isfinite(estimates).sum() == 2 and "at most about" in legend(ax)
    assert_allclose(lines["decay"], [scan.n, scan.decay])
    assert [x.get_xdata() for x in ax.lines if x.get_marker() == "*"] == [scan.best]
    (grey,) = (x for x in ax.get_children() if type(x) is Rectangle and x is not ax.patch)
    assert 70 < grey.get_x() < 90 and f"best: n = {scan.best}" in legend(ax)
    ax = rx.plots.gate_causes(scan, ax=Figure().add_subplot())
    panels = [*ax.panels_above, ax]
    assert [x.get_ylabel().split("\n")[0] for x in panels] == ["MHz", "MHz", "µs", "MHz cm²/V²"]
    shift, rabi, lifetime, alpha = (x.lines[0].get_ydata() for x in panels)
    assert_allclose(shift[:3], 1e3 * scan.shift[:3])
    assert_allclose([rabi, lifetime, alpha], [scan.rabi_mhz, scan.lifetime_us, scan.polarizability])
