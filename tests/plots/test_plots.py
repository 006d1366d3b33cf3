"""What the plots draw where C6 is not defined."""

import numpy as np
import pytest
from cases import plain_c6
from handling import legend

import rydexplore as rx
from rydexplore.plots import style


def drawn_n(line):
    return line.get_xdata()[np.isfinite(line.get_ydata())]


def is_undetermined(pair):
    """By the manual's definition, from the list of channels alone."""
    channels = pair.channels()
    is_near_zero = np.abs(channels.defect) <= np.fmax(channels.defect_uncertainty, 0.005)
    return np.abs(channels.contribution[is_near_zero]).sum() > 0.5 * abs(plain_c6(pair))


@pytest.mark.parametrize("state", ["Sr 36 3P1", "Sr 38 3D2", "171Yb 54.28 S F=1/2", "Sr 61 3S1"])
def test_a_point_is_on_the_line_just_where_the_readout_has_a_number(state):
    scan = rx.Pair(state).scan()
    ax = rx.plots.c6_vs_n(scan)
    chosen = [x for x in ax.lines if x.get_zorder() == 4]
    on_line, crossed = (
        {n for x in chosen if (x.get_marker() == "x") == is_cross for n in drawn_n(x)}
        for is_cross in (False, True)
    )
    pairs = [rx.Pair(name) for name in scan.states]
    refused = {n for n, pair in zip(scan.n, pairs) if "C6 = " not in pair._repr_html_()}
    assert crossed == refused and on_line == set(scan.n) - refused
    assert all(x.get_linestyle() == "None" for x in chosen if x.get_marker() == "x")
    assert ("C6 not defined" in legend(ax)) == bool(refused)
    assert {n for n, pair in zip(scan.n, pairs) if is_undetermined(pair)} == refused
    assert bool(refused) == (state != "Sr 61 3S1")


def test_the_composition_draws_no_mean_at_a_resonance():
    for state, has_mean in (("Sr 36 3P1", False), ("Sr 50 3P1", True)):
        figure = rx.plots.composition(rx.Pair(state).angle_scan()).figure
        assert any(x.get_label() == "⟨C6⟩" for ax in figure.axes for x in ax.lines) == has_mean


def test_a_smooth_change_of_sign_lies_in_the_linear_part_of_the_axis():
    scan = rx.Pair("Rb 43 D5/2").scan()
    ax, values = rx.plots.c6_vs_n(scan), scan.c6(unit="au") / scan.n**11.0
    assert "log beyond" in ax.get_ylabel()
    assert np.mean(np.abs(values) < ax.yaxis.get_transform().linthresh) > 0.5


@pytest.mark.parametrize(
    "quadrupole, law, radius", [(True, "C5/R⁵ + C6/R⁶", 3.29), (False, "C6/R⁶", 1.16)]
)
def test_the_mark_names_its_curve_and_does_not_depend_on_the_frame(quadrupole, law, radius):
    pair = rx.Pair("Sr 50 1P1", dataset="2012")
    for ends, scale, remark in [
        ((1, 10), "log", ""),
        ((1, 5), "linear", ""),
        ((0.9, 1.1), "linear", ", off the frame"),
        ((4, 6), "linear", ", off the frame"),
    ]:
        curve = pair.potential(np.geomspace(*ends, 12), 2, 0, quadrupole=quadrupole, tolerance=0.01)
        ax = rx.plots.potential(curve, scale=scale)
        texts = [" ".join(text.split()) for text in legend(ax)]
        assert texts[texts.index(law) + 1] == f"10 % off at {radius} µm{remark}"
        marks = [
            x.get_xdata()[0] for x in ax.lines if x.get_color() == style.GREY and x.is_dashed()
        ]
        assert marks == pytest.approx([] if remark else [radius], abs=0.01)
        (drawn,) = (line for line in ax.lines if line.get_label() == law)
        assert drawn.get_ydata() == pytest.approx(1e3 * curve.law)
    there = pair.potential(radius, 2, 0, quadrupole=quadrupole)
    assert abs(there.law / there.shift - 1) == pytest.approx(0.1, abs=0.01)


def test_a_zero_of_the_shift_is_no_breakdown():
    """C5 and C6 of this state cancel far out, where perturbation theory holds."""
    pair = rx.Pair("Sr 50 1D2")
    zero = -pair.c6(2, 0) / pair.c5(2, 0)
    assert pair.potential(9.0, 2, 0).breakdown_radius < zero / 2
