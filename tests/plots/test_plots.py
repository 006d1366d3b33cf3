"""What the plots draw where C6 is not defined."""

import numpy as np
import pytest
from handling import legend

import rydexplore as rx


def drawn_n(line):
    return line.get_xdata()[np.isfinite(line.get_ydata())]


def is_undetermined(pair):
    """By the manual's definition, from the list of channels alone."""
    channels = pair.channels()
    is_near_zero = np.abs(channels.defect) <= np.nan_to_num(channels.defect_uncertainty, nan=0.005)
    return (is_near_zero & (np.abs(channels.contribution) > 0.01 * abs(pair.c6()))).any()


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
    assert {n for n, pair in zip(scan.n, pairs) if is_undetermined(pair)} <= refused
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
