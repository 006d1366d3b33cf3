"""The error of a gate, and its scan over n.

The fixed values are from an independent Hamiltonian with every term to R⁻⁵.
"""

import every_multipole
import numpy as np
import pytest
from handling import legend
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from numpy.testing import assert_allclose
from pytest import approx

import rydexplore as rx
from rydexplore import progress
from rydexplore.api.pair import system_of
from rydexplore.two_atoms.driven.lines import PairLines
from rydexplore.two_atoms.gate import pulse, solved
from rydexplore.two_atoms.gate.scan import usual_rungs
from rydexplore.two_atoms.laboratory.crowding import crowding_radius, hydrogenic_radius

PARTS = "blockade", "decay", "noise", "stray"


def lab_of(state, m=None, bfield=8, degrees=90, efield=0):
    return rx.Pair(state).in_fields(efield, bfield, np.radians(degrees), m, m)


@pytest.mark.parametrize(
    "state, m, bfield, r, rabi, shift, blockade, decay",
    [
        ("Rb 53 S1/2", 0.5, 8, 2.0, 4.6, 488, 1.5e-5, 1.41e-3),
        ("Rb 70 S1/2", 0.5, 8, 5.0, 3, 56.4, 5.7e-4, 1.08e-3),
        ("Rb 53 P3/2", -1.5, 20, 3.0, 3, 76.3, 5.3e-5, 1.57e-3),
        ("Rb 53 P3/2", -1.5, 20, 2.66, 3, 6.3, 4.5e-3, 1.57e-3),
    ],
)
def test_the_reference_values(state, m, bfield, r, rabi, shift, blockade, decay):
    gate = lab_of(state, m, bfield).gate(r, rabi, spread_um=0)
    assert gate.converged and 1e3 * gate.shift == approx(shift, rel=0.01)
    assert (gate.blockade, gate.decay) == approx((blockade, decay), rel=0.03)
    assert gate.error == approx(sum(getattr(gate, part) for part in PARTS))
    assert gate.noise == approx(2.87 * (0.04 / rabi) ** 2)


def test_the_spread_finds_a_leak_nearby():
    assert lab_of("Rb 53 P3/2", -1.5, 20).gate(2.66, 3).blockade == approx(0.020, rel=0.03)


@pytest.mark.parametrize("r, rabi", [(5.36, 1), (3.9, 3), (6.5, 3)])
def test_the_mean_misses_no_narrow_leak(r, rabi):
    lab, offsets = lab_of("Rb 64 D3/2", bfield=0, degrees=0), np.linspace(-4, 4, 801)
    shift, weight, _ = lab.drive(rabi)._blockade.result.lines(r + 0.05 * offsets)
    errors = pulse.errors(shift, weight, rabi / 1e3)
    even = np.average(errors, weights=np.exp(-(offsets**2) / 2))
    assert lab.gate(r, rabi).blockade == approx(even, rel=0.05)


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
        true = pulse.errors(shift[None, seen], weight[None, seen], 3e-3)[0]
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
    for part in ("decay", "stray"):
        assert getattr(both, part) == approx(np.mean([getattr(x, part) for x in alone]))
    (row,) = lab.gate_scan(9, n=[60]).table()
    assert row["lifetime2_us"] == approx(rx.Level(states[1]).lifetime().total)
    assert row["polarizability2_MHz_cm2_per_V2"] == approx(
        rx.Level(states[1]).polarizability(), 1e-4
    )


def test_it_shares_the_limit_of_the_drive():
    lab = lab_of("Rb 60 S1/2")
    just_outside = 1.001 * lab.drive(1).converged_from
    assert lab.gate(just_outside, 1, spread_um=0).converged
    assert not lab.gate(just_outside, 1, spread_um=0.05).converged
    lab = rx.Pair("Sr 60 3P1").in_fields(bfield=5, theta=np.radians(78))
    limit = lab.drive(1).converged_from
    for r, cause in ((0.999 * limit, "a larger basis"), (2, "sweep through zero")):
        gate = lab.gate(r, 1, spread_um=0)
        assert not gate.converged and gate.notes[0].startswith("Warning") and cause in gate.notes[0]
        assert 0 < gate.error < 1
    lab = lab_of("Li 37 D3/2", bfield=30, degrees=0)  # whose limit lies far out
    assert not lab.gate(0.99 * lab.drive(3).converged_from, 3, spread_um=0).converged


@pytest.mark.parametrize(
    "state, bfield, degrees, rabi",
    [
        ("Sr 73 1D2", 3, 29, 0.3),  # small bases would be far off for these two,
        ("K 29 F5/2", 0, 80, 5),
        ("Cs 66 S1/2", 20, 50, 1),  # and serve these two
        ("171Yb 54.28 S F=1/2", 10, 70, 3),
    ],
)
def test_far_out_it_has_the_lines_of_the_drive(state, bfield, degrees, rabi):
    lab = lab_of(state, bfield=bfield, degrees=degrees)
    r = 2.6 * every_multipole.crowding_radius(rx.Level(state).nu)
    larger = lab.drive(rabi)._blockade.curves.check_lines
    expected = solved.spread.mean_error(larger, rabi / 1e3, r, 0.02 * r)
    gate = lab.gate(r, rabi, spread_um=0.02 * r)
    assert gate.converged and gate.blockade == approx(expected, rel=0.25)


def test_a_faint_leak_that_the_larger_basis_moves_is_marked(monkeypatch):
    lab, errors = lab_of("Rb 61 S1/2"), iter([1e-3, 2e-3])
    monkeypatch.setattr(solved.spread, "mean_error", lambda *x: next(errors))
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


def test_a_point_that_has_not_converged_is_never_the_best():
    lab = lab_of("Sr 61 3S1")
    scan = lab.gate_scan(3, 3, [58, 62, 70], hold="rabi")
    assert scan.error.argmin() == 2 and list(scan.converged) == [True, True, False]
    assert scan.best == 62 and 70 not in scan.as_good
    assert any(x.startswith("At n = 70 the atoms are so close") for x in scan.notes)
    assert any(x.startswith("Estimate only") and "1.45" in x for x in scan.notes)
    nowhere = lab.gate_scan(3, 3, [70, 80])
    assert (
        nowhere.best is None and not len(nowhere.as_good) and "none is the best" in nowhere.notes[0]
    )


def test_fields_that_are_too_strong_for_one_n_spoil_only_that():
    scan = lab_of("Rb 50 S1/2", efield=0.5).gate_scan(12, 1, [50, 100])
    assert list(scan.converged) == [True, False] and np.isfinite(scan.error).all()
    assert any(x.startswith("At n = 100 the fields") for x in scan.notes)
    assert "fields too strong" in legend(rx.plots.gate_scan(scan, ax=Figure().add_subplot()))[-1]


@pytest.mark.parametrize("temperature", [300, 0])
def test_an_unknown_decay_is_a_lower_bound_and_says_so(temperature):
    gate = lab_of("Sr 50 1S0").gate(5, 1, temperature=temperature)
    rate = 1 / rx.Level("Sr 50 1S0").lifetime(temperature).blackbody
    assert gate.decay == approx(2.958 * rate / (2 * np.pi)) and gate.decay_is_lower_bound
    assert "lower bound" in " ".join(gate.notes) and "no prediction" in " ".join(gate.notes)


def test_a_scan_follows_one_branch():
    scan = lab_of("171Yb 54.28 S F=1/2").gate_scan(7, 1, range(53, 56))
    assert_allclose(scan.n, [53.30, 54.28, 55.27], atol=0.006)
    assert scan.variable == "ν" and "one branch" in " ".join(scan.notes)


def test_the_usual_scan_ends_where_the_atoms_are_too_close_and_is_solved_once(monkeypatch):
    scan = lab_of("Rb 60 S1/2", bfield=3).gate_scan()
    assert len(scan.n) == 41 and 3 <= (~scan.converged).sum() <= 8 and not scan.converged[-1]
    assert scan.best in scan.as_good and scan.error[scan.n == scan.best] < 0.003
    monkeypatch.setattr(PairLines, "_hamiltonian", None)
    assert lab_of("Rb 55 S1/2", bfield=3).gate_scan().best
    monkeypatch.setattr(solved, "solve", None)
    cold = lab_of("Rb 60 S1/2", bfield=3).gate_scan(temperature=4, noise_mhz=0, stray_mv_cm=50)
    assert (cold.decay < scan.decay).all() and (cold.blockade == scan.blockade).all()


def test_the_usual_scan_also_ends_where_the_pair_lies_among_states_of_high_l():
    """Li D is nearly hydrogenic, so at 3 µm its usual scan must reach down to sound points."""
    system = system_of(rx.Pair("Li 40 D3/2"))
    rungs = usual_rungs(system, 3.0)
    too_close = [hydrogenic_radius(system.multiplet, n) > 3.0 for n in rungs]
    assert crowding_radius(system.multiplet, rungs[-1]) < 3.0  # that limit alone would go on
    assert too_close[-1] and np.mean(too_close) < 0.5


def test_it_fills_in_from_the_best_outwards_and_the_first_picture_is_near():
    seen = []
    token = progress.watcher.set(lambda so_far: seen.append(so_far()))
    try:
        scan = lab_of("Rb 70 S1/2", bfield=2).gate_scan(7, 1, range(62, 92, 4))
    finally:
        progress.watcher.reset(token)
    assert [x.pending.sum() for x in seen] == list(range(8, 0, -1))
    assert scan.n[~seen[1].pending] == scan.best
    assert_allclose(seen[0].error, scan.error, rtol=0.2)

    half = seen[4]  # only its true points are drawn as a full line
    for plot, name, values in (
        (rx.plots.gate_scan, "blockade", half.blockade),
        (rx.plots.gate_causes, "shift (MHz)", 1e3 * half.shift),
    ):
        lines = {x.get_label(): x for x in plot(half, ax=Figure().add_subplot()).lines}
        assert_allclose(lines[name].get_ydata(), np.where(half.pending, np.nan, values))
        dotted = lines[f"{name}, still to come"]
        assert dotted.is_dashed() and np.isin(values[half.pending], dotted.get_ydata()).all()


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
    scan = lab_of("Rb 60 S1/2").gate_scan(3, 3, range(58, 68, 2))
    ax = rx.plots.gate_scan(scan, n=60, ax=Figure().add_subplot())
    lines = {x.get_label(): x.get_data() for x in ax.lines}
    assert_allclose(lines["error"][1], np.where(scan.converged, scan.error, np.nan))
    assert_allclose(lines["blockade"][1], np.where(scan.converged, scan.blockade, np.nan))
    assert_allclose(lines["decay"], [scan.n, scan.decay])
    assert [x.get_xdata() for x in ax.lines if x.get_marker() == "*"] == [scan.best]
    (grey,) = (x for x in ax.get_children() if type(x) is Rectangle and x is not ax.patch)
    assert 62 < grey.get_x() < 64 and f"best: n = {scan.best}" in legend(ax)
    ax = rx.plots.gate_causes(scan, ax=Figure().add_subplot())
    lines = {x.get_label(): x.get_ydata() for x in ax.lines}
    assert_allclose(lines["shift (MHz)"][:3], 1e3 * scan.shift[:3])
    assert_allclose(lines["lifetime (µs)"], scan.lifetime_us)
