"""The intervals in the laboratory, against those of C6 and against solving with moved defects."""

import numpy as np
import pytest

import rydexplore as rx


@pytest.mark.parametrize(
    "states",
    [("Sr 61 3S1",), ("88Sr 61 3S1",), ("Yb 60 1S0",), ("Ca 50 1S0",), ("Sr 50 1S0", "Sr 51 1S0")],
)
def test_at_zero_field_the_stretched_state_has_the_interval_of_c6(states):
    pair = rx.Pair(*states)
    low, high = pair.c6_interval()
    assert pair.in_fields().c6_interval() == pytest.approx((low, high), abs=0.06 * (high - low))


@pytest.mark.quick
def test_far_out_the_intervals_follow_from_that_of_c6():
    pair = rx.Pair("Sr 50 1S0")
    low, high = pair.c6_interval()
    found = pair.in_fields().shift(10)
    assert (1e6 * found.low, 1e6 * found.high) == pytest.approx((low, high), rel=2e-3)
    far = pair.in_fields().shift(300)
    assert (far.low * 300**6, far.high * 300**6) == pytest.approx((low, high), rel=2e-3)
    radii = np.abs([1e3 * high, 1e3 * low]) ** (1 / 6)
    assert pair.in_fields().drive(1).radius_interval() == pytest.approx(radii, rel=5e-4)


def by_moving_each_defect(state, fields, result):
    """The true calculation again with each δ0 raised by its error, added in quadrature."""
    paper = rx.load_dataset("2012")
    changes = []
    for name in ("1S0", "1P1", "1D2", "1F3"):
        series = paper.series("Sr", name)
        moved = paper.with_defect("Sr", name, delta0=series.ritz[0] + series.uncertainties[0])
        pairs = (rx.Pair(*state.split(" + "), dataset=data) for data in (moved, paper))
        changes.append(np.subtract(*(result(pair.in_fields(**fields)) for pair in pairs)))
    return np.linalg.norm(changes)


@pytest.mark.parametrize(
    ("state", "fields", "r"),
    [
        ("Sr 50 1S0", {"bfield": 200}, 1.6),  # where C6/R⁶ has failed
        ("Sr 50 1S0", {"efield": 1.0}, 25),  # where the induced dipoles lead
        ("Sr 50 1S0 + Sr 50 1P1", {}, 30),  # where the exchange leads
        ("Sr 60 1P1", {"bfield": 20, "theta": 1.0}, 6),  # with a dipole-quadrupole resonance
    ],
)
def test_the_interval_of_a_shift_is_what_moved_defects_give(state, fields, r):
    pair = rx.Pair(*state.split(" + "), dataset="2012")  # which has no error of the model
    lab = pair.in_fields(**fields)
    found = lab.shift(r)
    slow = by_moving_each_defect(state, fields, lambda x: x.potential(r).shift)
    numerical = lab.potential(r).error * found.shift
    assert (found.high - found.low) / 2 == pytest.approx(np.hypot(slow, numerical), rel=0.2)


def test_the_interval_of_a_radius_with_several_lines_is_what_moved_defects_give():
    pair = rx.Pair("Sr 60 1P1", dataset="2012")
    lab = pair.in_fields(theta=np.pi / 2)
    low, high = lab.drive(1).radius_interval()
    slow = by_moving_each_defect("Sr 60 1P1", {"theta": np.pi / 2}, lambda x: x.drive(1).radius())
    assert (high - low) / 2 == pytest.approx(slow, rel=0.25)


def test_at_a_pole_the_interval_has_both_signs_and_stays_finite():
    lab = rx.Pair("88Sr 61 3S1").in_fields(bfield=335.4, theta=np.pi / 2, m1=0, m2=0)
    found = lab.shift(8)
    coupling = 7.6 / 8**3
    assert -1.5 * coupling < found.low < 0 < found.high < 1.5 * coupling
    with pytest.raises(rx.InputError, match="not defined"):
        lab.c6_interval()


@pytest.mark.quick
def test_without_errors_of_the_data_there_is_no_interval():
    lab = rx.Pair("Rb 60 S1/2").in_fields()
    found = lab.shift(8)
    assert lab.c6_interval() is None and lab.drive().radius_interval() is None
    assert np.isnan([found.low, found.high]).all() and found.shift > 0
    assert any("no intervals" in note for note in found.notes)
